//! Difference logic on any SMT-LIB2 solver, through a pipe.
