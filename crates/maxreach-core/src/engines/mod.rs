//! The engines, side by side, and the built-in solver that puts questions to them.
//!
//! [`Solver`] is the one way in for `reach`, `bound` and `verify`. [`choice`] lists its engines.

pub(crate) mod a_priori;
mod beyond;
pub(crate) mod bracket;
mod branching;
mod choice;
pub(crate) mod conjunctions;
mod eventual;
pub mod explicit;
mod laps;
mod number;
mod outcome;
mod period;
mod placing;
pub(crate) mod powers;
pub(crate) mod separation;
pub(crate) mod settling;
mod solver;
pub(crate) mod unrolled;
mod work;

pub use choice::Method;
use number::{Number, round_scales, strict_scale};
pub use outcome::Outcome;
use outcome::{Finding, Reached, SearchResult};
use period::{Fingerprint, PeriodGuesser, scramble};
pub(crate) use solver::Solver;
pub use solver::{prove, prove_by, solve};
use work::{Work, is_near};

/// A max-atom system has a solution, or a refutation.
enum GameResult<S, R> {
    Sat(S),
    Unsat(R),
}
