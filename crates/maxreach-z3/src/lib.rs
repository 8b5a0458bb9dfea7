//! Difference logic on Z3, linked into the process.
//!
//! Needs the library of Z3 4.13.3 or later when it is built and when it runs.
//!
//! ```
//! use maxreach_logic::{Formula, Limits, Outcome, Real, Solver};
//!
//! let mut solver = maxreach_z3::Z3Solver::new();
//! solver.assert(&Formula::less(Real::new(0), Real::new(0), 0))?;
//! assert_eq!(solver.check(&Limits::default())?, Outcome::Unsat);
//! # Ok::<(), maxreach_logic::Error>(())
//! ```

mod engine;
mod solver;
mod worker;

pub use solver::Z3Solver;

/// The solver's name in messages.
const NAME: &str = "Z3";

/// The version of the linked library, such as `4.15.3`.
pub fn version() -> String {
    let mut parts = z3::full_version().split(|c: char| !c.is_ascii_digit() && c != '.');
    let number = parts.find(|part| part.contains('.')).unwrap_or_default();
    number.split('.').take(3).collect::<Vec<_>>().join(".")
}
