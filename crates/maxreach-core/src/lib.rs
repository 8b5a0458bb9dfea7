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
//! | state a question | [`Problem`], [`Set`], and [`Dynamics`] for an [`EventGraph`], uncertain delays or a [`Timetable`] |
//! | let the arcs change from step to step | [`Dynamics::switching`], [`Order`] |
//! | let only a few delays run long | [`Incidents`] |
//! | ask about several steps at once, such as two misses in five | [`Pattern`] |
//! | answer it with a deadline, or with a [`Proof`] | [`builtin`], [`Control`] |
//! | ask how late at most, or check many requirements | [`bound`], [`verify`], [`Runs`] |
//! | find cycle times, bottlenecks and transients | [`spectral`] |
//! | judge a timetable, follow a delay through it, or find where one hurts most | [`punctuality`] |
//! | size buffers, find the room in a delay, or release just in time | [`design`] |
//! | estimate how late and how often | [`random`] |
//! | compute reach sets and regions | [`explicit`] |
//!
//! No float decides anything. A number that outgrows 128 bits is an [`Error`] or an unknown
//! verdict, and a [`Witness`] exists only once its run has been replayed.

mod algebra;
pub mod bound;
pub mod builtin;
mod control;
mod dbm;
pub mod design;
mod engines;
mod error;
mod kernel;
mod problem;
mod proof;
pub mod punctuality;
pub mod random;
mod replay;
mod set;
pub mod spectral;
pub mod steps;
mod stored;
mod system;
mod verdict;
pub mod verify;

pub use algebra::{Matrix, MatrixBuilder, Rational, Scalar, Vector};
pub use control::{Control, Extras, Obstacle};
pub use engines::explicit;
pub use error::{Error, Result};
pub use problem::{Problem, Runs};
pub use proof::{Proof, ProofError};
pub use replay::{CriticalPath, Leg, Witness};
#[doc(hidden)]
pub use set::{Conjunction, ModeTest};
pub use set::{Constraint, Difference, Pattern, Set, Term};
pub use steps::algorithm::{Algorithm, Direction, Unroll};
pub use system::{
    Dates, Delay, Dynamics, EventGraph, Incidents, Order, Place, Sequence, Timetable, Wait,
};
pub use verdict::{Argument, Verdict};
