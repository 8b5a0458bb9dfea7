//! Sets of steps that are periodic piece by piece, and the search through several at once.

use std::ops::Range;

use crate::{Argument, Control, Result, algebra::common_period};

/// The steps that a search looks at one by one, between two changes of a period.
pub(super) const MOST_SCANNED: u64 = 1 << 24;
/// The end of a range of steps that has none.
pub(crate) const NEVER: u64 = u64::MAX;

/// A walk that has come this far makes no valid set.
pub(crate) const LAST_CHARTED: u64 = 1 << 62;

/// The steps that a walk leaves open. Those that it has not come to are all in the set.
#[derive(Clone, Debug, Default)]
pub(crate) struct StepSet {
    /// From each of these steps to the next, its marks repeat.
    segments: Vec<(u64, Vec<bool>)>,
    /// The first step that the walk has not come to.
    end: u64,
    /// Why it has come to all of them.
    argument: Option<Argument>,
}

impl StepSet {
    /// Adds the step after the last that is known.
    pub(crate) fn push(&mut self, step: u128, is_open: bool) {
        let step = narrowed(step);
        match self.segments.last_mut() {
            Some((start, marks)) if *start + marks.len() as u64 == step => marks.push(is_open),
            _ => self.segments.push((step, vec![is_open])),
        }
        self.end = step + 1;
    }

    /// Adds a phase from `start` on. It takes the place of what is known of that step.
    pub(crate) fn push_laps(&mut self, start: u128, mut marks: Vec<bool>, landing: Option<u128>) {
        let start = narrowed(start);
        if marks.iter().all(|&mark| mark == marks[0]) {
            marks.truncate(1);
        }
        self.segments.pop_if(|last| last.0 == start);
        self.segments.push((start, marks));
        self.end = landing.map_or(NEVER, narrowed);
    }

    /// The walk has settled all steps. Those that it has not come to are all open, or none is.
    pub(crate) fn finish(&mut self, argument: Argument, rest_is_open: bool) {
        if self.end != NEVER {
            self.push_laps(self.end.into(), vec![rest_is_open], None);
        }
        self.argument = Some(argument);
    }

    pub(crate) fn end(&self) -> u64 {
        self.end
    }

    pub(crate) fn argument(&self) -> Option<&Argument> {
        self.argument.as_ref()
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.end == NEVER && self.segments.iter().all(|(_, marks)| !marks.contains(&true))
    }

    /// The step from which its last period repeats, and that period.
    pub(crate) fn last_phase(&self) -> (u64, u64) {
        let last = self.segments.last().filter(|_| self.end == NEVER);
        last.map_or((self.end, 1), |(start, marks)| (*start, marks.len() as u64))
    }

    pub(crate) fn contains(&self, step: u64) -> bool {
        let (start, marks, _) = self.segment(step);
        marks[((step - start) % marks.len() as u64) as usize]
    }

    /// The start of the segment that holds a step, its marks and its end.
    fn segment(&self, step: u64) -> (u64, &[bool], u64) {
        if step >= self.end {
            return (step, &[true], NEVER);
        }
        let next = self.segments.partition_point(|segment| segment.0 <= step);
        let end = self.segments.get(next).map_or(self.end, |segment| segment.0);
        let own = next.checked_sub(1).map(|at| &self.segments[at]);
        own.map_or((step, &[true], end), |(start, marks)| (*start, marks, end))
    }
}

fn narrowed(step: u128) -> u64 {
    step.min(LAST_CHARTED.into()) as u64
}

/// The first of some steps at which `truth` holds, or an earlier one if periods are too long.
///
/// The truth at a step must depend only on the `sets` there and up to `lookback` steps before, on
/// which of those come before step 1, and on the step modulo `modulus`. So it repeats with their
/// common period, from `lookback` steps after one of them changes its segment until the next does.
pub(super) fn first_true(
    steps: Range<u64>,
    (sets, lookback, modulus): (&[&StepSet], u64, u64),
    control: &Control,
    mut truth: impl FnMut(Range<u64>) -> Vec<bool>,
) -> Result<Option<u64>> {
    let mut start = steps.start;
    while start < steps.end {
        let (mut change, mut period) = (steps.end, modulus);
        for (_, marks, end) in sets.iter().map(|set| set.segment(start)) {
            (change, period) = (change.min(end), common_period(period, marks.len() as u64));
        }
        let stop = change.min(start.saturating_add(lookback + 1).saturating_add(period));
        let (mut step, mut length) = (start, lookback + 4);
        while step < stop {
            control.proceed()?;
            if step - start > MOST_SCANNED {
                return Ok(Some(step));
            }
            let end = stop.min(step.saturating_add(length));
            if let Some(offset) = truth(step..end).iter().position(|&holds| holds) {
                return Ok(Some(step + offset as u64));
            }
            (step, length) = (end, (2 * length).min(lookback + (1 << 16)));
        }
        start = change;
    }
    Ok(None)
}
