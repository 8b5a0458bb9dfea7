//! Refutes the target for every start, which settles all later steps too.
//!
//! A run that is in the target at step `k + j` is there `k` steps after its own state at step `j`.
//! So if no start at all leads there in `k` steps, no run is there at step `k` or later. A time
//! that a source has made ε by step `j` does not matter: one that is early enough does the same.

use super::{refutation::RefutingAtoms, rows::WatchedRows, search::PowersEngine};
use crate::{Error, Result, engines::GameResult};

impl PowersEngine<'_> {
    /// Whether no start at all gives these rows times in the target.
    ///
    /// `missed` has the [missed bound](super::question::Pair::missed_bound) of each alternative of
    /// the target. Those with none need a game, which is played only if `may_play`.
    pub(super) fn refutes_any_start(
        &mut self,
        rows: &WatchedRows,
        missed: &[Option<usize>],
        may_play: bool,
    ) -> Result<bool> {
        if !may_play && missed.contains(&None) {
            return Ok(false);
        }
        let mut refutations = Vec::new();
        for (goal, missed) in missed.iter().enumerate() {
            let pair = self.question.with_any_start(goal);
            let result = match missed.and_then(|bound| RefutingAtoms::of_lead(pair, bound, rows)) {
                Some(refutation) => Ok(GameResult::Unsat(refutation)),
                None => self.game.solve(pair, Some(rows), pair.deciding_scale(), self.control),
            };
            match result {
                Ok(GameResult::Unsat(refutation)) => refutations.push((pair, refutation)),
                // The initial set may keep the numbers of the question itself in range.
                Ok(GameResult::Sat(_)) | Err(Error::OutOfRange) => return Ok(false),
                Err(error) => return Err(error),
            }
        }
        for (pair, refutation) in refutations {
            self.note_use(pair, &refutation);
            if let Some(record) = &mut self.record {
                record.any_start.push(self.question.step_cover(pair, &refutation, Some(rows))?);
            }
        }
        Ok(true)
    }
}
