//! Difference logic on any solver that speaks SMT-LIB2 on its standard input and output.
//!
//! ```no_run
//! use maxreach_logic::{Formula, Limits, Outcome, Real, Solver};
//! use maxreach_smtlib::{PipeSolver, Program};
//!
//! let mut solver = PipeSolver::start(Program::cvc5())?;
//! solver.assert(&Formula::less(Real::new(0), Real::new(0), 0))?;
//! assert_eq!(solver.check(&Limits::default())?, Outcome::Unsat);
//! # Ok::<(), maxreach_logic::Error>(())
//! ```

mod dialogue;
mod framing;
mod process;
mod program;
mod reply;
mod solver;

pub use program::Program;
pub use solver::PipeSolver;
