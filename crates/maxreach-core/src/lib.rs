//! Exact max-plus algebra, spectral theory and reachability.
