//! Exact max-plus algebra, spectral theory and reachability, with no solver, C library or I/O.
//!
//! For `x(k) = A ⊗ x(k−1)`, can a run that starts in one set ever be in another, and at which
//! step first? Entry `(i, j)` of `A` is the delay from event `j` to event `i`.
//!
//! ```
//! use maxreach_core::{Constraint, Matrix, Problem, Set, Verdict};
//!
//! let a = Matrix::from_rows([[2, 5], [3, 3]])?;
//! let initial = Set::all_of([Constraint::at_least(0, 1, 3)]); // x0 − x1 ≥ 3
//!
//! let target = Set::all_of([Constraint::at_least(0, 1, 2)]);
//! let verdict = Problem::new(a.clone(), initial.clone(), target)?.solve()?;
//! assert!(matches!(verdict, Verdict::Reachable(run) if run.step() == 2));
//!
//! let target = Set::all_of([Constraint::at_least(0, 1, 5)]);
//! let verdict = Problem::new(a, initial, target)?.solve()?;
//! assert!(matches!(verdict, Verdict::Unreachable(_)));
//! # Ok::<(), maxreach_core::Error>(())
//! ```
//!
//! | To | Use |
//! | --- | --- |
//! | compute with ⊕, ⊗, powers and star | [`Matrix`], [`Vector`], [`Scalar`], [`Rational`] |
//! | state a question | [`Problem`], [`Set`], and [`Dynamics`] for uncertain delays |
//! | answer it with a deadline, or with a [`Proof`] | [`builtin`], [`Control`] |
//! | find cycle times, bottlenecks and transients | [`spectral`] |
//! | compute reach sets and regions | [`explicit`] |
//!
//! No float decides anything. A number that outgrows 128 bits is an [`Error`] or an unknown
//! verdict, and a [`Witness`] exists only once its run has been replayed.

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
pub mod spectral;
pub mod steps;
mod verdict;

pub use algebra::{Matrix, MatrixBuilder, Rational, Scalar, Vector};
pub use control::Control;
pub use error::{Error, Result};
pub use problem::{Constraint, Delay, Dynamics, EventGraph, Place, Problem, Set, Term};
pub use proof::{Proof, ProofError};
pub use replay::Witness;
pub use steps::algorithm::{Algorithm, Direction, Unroll};
pub use verdict::{Argument, Obstacle, Verdict};
