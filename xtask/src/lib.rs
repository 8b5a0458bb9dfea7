//! Set-up, test, benchmark and release tasks.
