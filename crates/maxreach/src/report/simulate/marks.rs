//! Which steps of a run are in the target, as they go by.

use std::collections::VecDeque;

use maxreach_core::{Pattern, Rational, Result, Set};

pub(super) struct Marks<'a> {
    target: &'a Pattern,
    /// Each of its sets, and whether the run was in it, from the latest step backward.
    sets: Vec<(&'a Set, VecDeque<bool>)>,
    lookback: usize,
}

impl<'a> Marks<'a> {
    pub(super) fn new(target: &'a Pattern) -> Self {
        let sets = target.sets().into_iter().map(|set| (set, VecDeque::new())).collect();
        Self { target, sets, lookback: target.lookback() as usize }
    }

    /// Takes the steps in order, from 0. That one is unmarked if the target needs a mode or the
    /// step before.
    pub(super) fn next(
        &mut self,
        step: u64,
        now: &[Rational],
        before: Option<&[Rational]>,
        mode: Option<usize>,
    ) -> Result<bool> {
        if step == 0 && self.sets.iter().any(|(set, _)| set.uses_previous() || set.tests_modes()) {
            return Ok(false);
        }
        for (set, seen) in &mut self.sets {
            seen.truncate(self.lookback);
            seen.push_front(set.contains_in(now, before, mode.as_slice())?);
        }
        let truth = self.target.truth(step..step + 1, &mut |nth, steps| {
            steps.map(|at| self.sets[nth].1[(step - at) as usize]).collect()
        });
        Ok(truth == [true])
    }
}
