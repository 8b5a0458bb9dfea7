//! Exact reachability for max-plus linear systems, on a back end chosen at run time.
//!
//! A [`Problem`](maxreach_core::Problem) comes from [`maxreach_core`], from a file through
//! `maxreach-format`, or from a [`Family`]. A [`Verifier`] answers it on a [`Backend`], and a
//! [`Comparison`] holds several answers against each other.
//!
//! ```
//! use maxreach::maxreach_core::{Constraint, Control, Direction, Matrix, Problem, Set, Verdict};
//! use maxreach::{Backend, Verifier};
//!
//! let matrix = Matrix::from_rows([[2, 5], [3, 3]])?;
//! let initial = Set::all_of([Constraint::at_least(0, 1, 3)]);
//! let target = Set::all_of([Constraint::at_least(0, 1, 2)]);
//! let problem = Problem::new(matrix, initial, target)?;
//!
//! let verifier = Verifier::new(Backend::named("explicit")?).with_direction(Direction::Backward);
//! let answer = verifier.solve(&problem, &Control::default())?;
//! assert!(matches!(answer.verdict(), Verdict::Reachable(witness) if witness.step() == 2));
//! # Ok::<(), maxreach::Error>(())
//! ```
//!
//! # Features
//!
//! | Feature | Adds |
//! | --- | --- |
//! | `cli` (default) | The `maxreach` binary. The library does not need it. |
//! | `z3` | Z3 as a linked library, in place of a pipe to its executable. |
//! | `yices` | Yices likewise. It is under the GPL, and so is a binary that links it. |

mod backend;
mod comparison;
mod error;
mod family;
mod verifier;

pub use backend::{Backend, Via};
pub use comparison::Comparison;
pub use error::{Error, Result};
pub use family::Family;
pub use maxreach_symbolic::Encoding;
pub use verifier::{Answer, Verifier};
pub use {maxreach_core, maxreach_logic};
