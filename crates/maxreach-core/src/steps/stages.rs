//! Answers a question about a pattern with any solver of questions about sets.
//!
//! Invariant: every step that counts before the stage in hand is ruled out.

use crate::{Argument, Control, Error, Problem, Result, Verdict};

impl Problem {
    /// Answers the question with a solver that takes no [pattern](Self::pattern), by asking it about
    /// one range of steps after another. A question with no pattern goes to it as it is.
    ///
    /// If a pattern has too many ways to hold, the verdict may be unknown.
    pub fn solve_by_stages<E: From<Error>>(
        &self,
        control: &Control,
        mut solve: impl FnMut(&Self) -> Result<Verdict, E>,
    ) -> Result<Verdict, E> {
        let Some(pattern) = self.pattern() else { return solve(self) };
        let mut from = self.first_step();
        loop {
            let (end, expansion) = (pattern.stage_end(from), pattern.expansion(from, |_| true));
            let last = end.into_iter().chain(self.horizon()).min();
            let last = if expansion.is_whole { last } else { Some(from) };
            let stage = control.proceed().and_then(|()| self.stage(&expansion, from, last));
            let verdict = match stage {
                Ok(stage) => solve(&stage)?,
                Err(error) => return Ok(self.stopped_at(from, error, control)?),
            };
            match verdict {
                Verdict::Reachable(run) => {
                    let run = run.replayed_for(self, control).map(Verdict::Reachable);
                    return Ok(run.or_else(|error| self.stopped_at(from, error, control))?);
                }
                Verdict::Unreachable(Argument::EmptyInitialSet) => return Ok(verdict),
                _ if !expansion.is_whole => {
                    return Ok(self.stopped_at(from, Error::TooManyWays, control)?);
                }
                Verdict::Unknown { obstacle, checked_through } => {
                    let checked_through = checked_through.max(self.checked_before(from));
                    return Ok(Verdict::Unknown { obstacle, checked_through });
                }
                Verdict::Unreachable(argument) if end.is_none() => {
                    return Ok(Verdict::Unreachable(argument.after(self.checked_before(from))));
                }
                _ => {}
            }
            match last.ok_or(Error::Internal("a solver stopped at a horizon that is not there"))? {
                last if self.horizon() == Some(last) => {
                    return Ok(Verdict::UnreachableWithin { checked_through: last });
                }
                last => from = last + 1,
            }
        }
    }

    fn stopped_at(&self, step: u64, error: Error, control: &Control) -> Result<Verdict> {
        let checked_through = self.checked_before(step);
        Ok(Verdict::Unknown { obstacle: control.obstacle(error)?, checked_through })
    }
}
