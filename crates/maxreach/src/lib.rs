//! Exact reachability for max-plus linear systems, on a back end chosen at run time.

mod error;
mod family;

pub use error::{Error, Result};
pub use family::Family;
