//! Difference logic on Yices 2, in process.
