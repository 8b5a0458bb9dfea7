//! Runs ahead on a few of the target's constraints.
//!
//! Dropping constraints only makes the target larger, so every step that the relaxed question
//! refutes is refuted. It watches few rows, which makes its steps cheap, and if it is never
//! reached the other rows are never computed.

use std::cmp::Reverse;

use super::{
    rows::Rows,
    search::{End, Search, shortfall},
};
use crate::Result;

/// The constraints kept of each alternative.
const KEPT: usize = 4;
/// Looking ahead must watch at most one row in this many, which bounds the work that it can waste.
const SAVING: usize = 3;

impl Search<'_, '_> {
    /// Ends the search, or moves `from` to the first step that the relaxed question leaves open.
    pub(super) fn look_ahead(&mut self, rows: &Rows, step: u64) -> Result<Option<End>> {
        // A proof follows one block of rows from start to end.
        if self.engine.record.is_some() || self.question.watched.len() < SAVING * 2 * KEPT {
            return Ok(None);
        }
        let problem = self.engine.problem;
        let mut target = Vec::new();
        for (goal, constraints) in problem.target().alternatives().enumerate() {
            let pair = self.question.first_pair_with(goal);
            let failing = pair.goal_bounds().filter_map(|nth| {
                let missed_by = shortfall(pair, nth, rows).filter(|&missed_by| missed_by > 0)?;
                Some((Reverse(missed_by), pair.bound(nth).position))
            });
            let mut failing: Vec<_> = failing.collect();
            if failing.is_empty() {
                return Ok(None);
            }
            // Those that miss by most are the likeliest to go on missing.
            failing.sort_unstable();
            target.push(failing.iter().take(KEPT).map(|&(_, at)| (at, &constraints[at])).collect());
        }
        let relaxed = self.question.relaxed(target, problem.denominator())?;
        if relaxed.watched.len() * SAVING > self.question.watched.len() {
            return Ok(None);
        }
        let _span =
            tracing::debug_span!("look_ahead", step, rows = relaxed.watched.len()).entered();
        let kept = relaxed
            .watched
            .iter()
            .filter_map(|term| self.question.watched.binary_search(term).ok());
        let rows = rows.select(&kept.collect::<Vec<_>>());
        match Search::new(self.engine, &relaxed, step + 1).run(rows, step)? {
            End::Reached(hit) => {
                self.from = hit.step;
                Ok(None)
            }
            end => Ok(Some(end)),
        }
    }
}
