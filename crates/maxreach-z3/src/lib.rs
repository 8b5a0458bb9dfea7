//! Difference logic on Z3, in process.
