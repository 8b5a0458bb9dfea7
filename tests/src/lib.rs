//! End-to-end and adapter conformance tests.
