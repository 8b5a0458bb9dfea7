//! Exact max-plus algebra, spectral theory and reachability.

mod algebra;
mod control;
mod error;
mod kernel;
mod problem;
mod replay;
mod verdict;

pub use algebra::{Matrix, MatrixBuilder, Rational, Scalar, Vector};
pub use control::Control;
pub use error::{Error, Result};
pub use problem::{Constraint, Delay, Dynamics, EventGraph, Place, Problem, Set, Term};
pub use replay::Witness;
pub use verdict::{Argument, Obstacle, Verdict};
