//! Max-plus reachability as difference logic, on any solver: Algorithms 5 to 8 of Mufid, Adzkiya
//! and Abate, *Symbolic Reachability Analysis of High Dimensional Max-Plus Linear Systems* (2020).
//!
//! [`solve`] answers a problem with a [`Solver`]. [`script`] writes the question at one step.
//!
//! ```
//! use maxreach_core::{Algorithm, Constraint, Control, Matrix, Problem, Set};
//! use maxreach_symbolic::Encoding;
//!
//! let gap = |least| Set::all_of([Constraint::at_least(0, 1, least)]);
//! let problem = Problem::new(Matrix::from_rows([[2, 5], [3, 3]])?, gap(3), gap(5))?;
//! let (algorithm, control) = (Algorithm::default(), Control::default());
//! let script = maxreach_symbolic::script(&problem, algorithm, Encoding::Paper, 3, &[], &control)?;
//! assert!(script.to_string().contains("(>= (- x1_3 x2_0) 13)"));
//! # Ok::<(), maxreach_symbolic::Error>(())
//! ```

mod counting;
mod encoding;
mod engine;
mod error;
mod export;
mod ordering;
mod pruning;
mod timeline;
mod unrolling;
mod variables;

use maxreach_core::{Algorithm, Control, Problem, Verdict, steps};
use maxreach_logic::Solver;

pub use encoding::Encoding;
pub use error::{Error, Result};
pub use export::{script, script_with_modes};

/// Answers `problem` with `solver`, whose earlier assertions are forgotten.
///
/// A model of the solver becomes a witness only by an exact replay, and is an
/// [`Error::BadModel`] if it fails. If the solver gives up at any step, the verdict is
/// [`Verdict::Unknown`]. Uncertain delays, a limit on their incidents and modes need a sequential `algorithm`.
///
/// It proves [`Verdict::Unreachable`] by an empty set, an empty backward set, or a repeat of the
/// rows of `A^k` that the target watches. Failing that and a horizon, it gives up at a budget of
/// steps, which [`Control::with_max_steps`] replaces.
pub fn solve(
    problem: &Problem,
    algorithm: Algorithm,
    encoding: Encoding,
    solver: &mut dyn Solver,
    control: &Control,
) -> Result<Verdict> {
    problem.solve_by_stages(control, |problem| {
        let unrolling = unrolling::Unrolling::new(problem, algorithm, encoding, control);
        let mut engine = engine::Symbolic::new(unrolling, solver);
        steps::run(problem, algorithm, &mut engine, control)
    })
}
