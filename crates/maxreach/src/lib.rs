//! Exact reachability for max-plus linear systems, on a back end chosen at run time.
