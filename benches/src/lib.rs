//! Benchmarks of maxreach.
