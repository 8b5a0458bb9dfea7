//! Max-plus reachability as difference logic, on any solver.
