//! The built-in solver: complete answers without SAT search.

#[doc(hidden)]
pub use crate::engines::{Method, prove_by};
pub use crate::engines::{Outcome, prove, solve};
use crate::{Control, Problem, Result, Verdict};

impl Problem {
    /// Answers the question with the built-in solver and its default budget.
    pub fn solve(&self) -> Result<Verdict> {
        solve(self, &Control::default()).map(Outcome::into_verdict)
    }
}
