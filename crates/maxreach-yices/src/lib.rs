//! Difference logic on Yices 2, linked into the process.
//!
//! Yices and its binding are under the GPL, version 3, and so is any program that links them.
//!
//! ```
//! use maxreach_logic::{Formula, Limits, Outcome, Real, Solver};
//!
//! let mut solver = maxreach_yices::YicesSolver::new();
//! solver.assert(&Formula::less(Real::new(0), Real::new(0), 0))?;
//! assert_eq!(solver.check(&Limits::default())?, Outcome::Unsat);
//! # Ok::<(), maxreach_logic::Error>(())
//! ```

mod context;
mod engine;
mod library;
mod solver;
mod terms;

pub use library::version;
pub use solver::YicesSolver;

/// The solver's name in messages.
const NAME: &str = "Yices";
