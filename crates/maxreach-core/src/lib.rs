//! Exact max-plus algebra, spectral theory and reachability.

mod algebra;
pub mod builtin;
mod control;
mod dbm;
mod error;
pub mod explicit;
mod kernel;
mod problem;
mod proof;
mod replay;
pub mod steps;
pub mod spectral;
mod verdict;

pub use algebra::{Matrix, MatrixBuilder, Rational, Scalar, Vector};
pub use control::Control;
pub use error::{Error, Result};
pub use problem::{Constraint, Delay, Dynamics, EventGraph, Place, Problem, Set, Term};
pub use proof::{Proof, ProofError};
pub use replay::Witness;
pub use steps::algorithm::{Algorithm, Direction, Unroll};
pub use verdict::{Argument, Obstacle, Verdict};
