//! Which steps of a run are in the target, as they go by.

use std::collections::VecDeque;

use maxreach_core::{Constraint, Pattern, Rational, Result, Set, Term};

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
    /// step before. A comparison with a time that the run lacks does not hold.
    pub(super) fn next(
        &mut self,
        step: u64,
        now: &[Option<Rational>],
        before: Option<&[Option<Rational>]>,
        mode: Option<usize>,
    ) -> Result<bool> {
        if step == 0 && self.sets.iter().any(|(set, _)| set.uses_previous() || set.tests_modes()) {
            return Ok(false);
        }
        let has_time = |term: Term| {
            let state = if matches!(term, Term::Previous(_)) { before.unwrap_or(now) } else { now };
            term.event().is_none_or(|at| state[at].is_some())
        };
        let is_timed = |it: &Constraint| has_time(it.left()) && has_time(it.right());
        let filled = |state: &[Option<Rational>]| {
            Vec::from_iter(state.iter().map(|it| it.unwrap_or_default()))
        };
        let (times, earlier) = (filled(now), before.map(filled));
        for (set, seen) in &mut self.sets {
            let readable = || {
                Set::any_of(
                    set.alternatives().filter(|all| all.iter().all(is_timed)).map(<[_]>::to_vec),
                )
            };
            let set = if set.constraints().all(is_timed) { set.clone() } else { readable() };
            seen.truncate(self.lookback);
            seen.push_front(set.contains_in(&times, earlier.as_deref(), mode.as_slice())?);
        }
        let truth = self.target.truth(step..step + 1, &mut |nth, steps| {
            steps.map(|at| self.sets[nth].1[(step - at) as usize]).collect()
        });
        Ok(truth == [true])
    }
}
