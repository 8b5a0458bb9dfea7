//! Requirements that only a late event can break, such as a timetable's connections.
//!
//! Invariant: from step 1 on, no event is before its schedule. So one time with an entry exceeds
//! another by a bound only if it is so late itself, and most of thousands never need a look.

use std::collections::BTreeMap;

use super::slots::{Gap, Read};
use crate::{Dynamics, Rational, Result, Set, Term};

/// An event with an entry, and the requirements that its lateness can break.
pub(super) struct Feeder<L> {
    pub(super) time: Read,
    pub(super) entry: L,
    /// With the least slack first.
    pub(super) changes: Vec<Change<L>>,
}

/// A requirement that is broken if the `gap` of an arrival over a departure holds.
#[derive(Clone, Copy)]
pub(super) struct Change<L> {
    pub(super) requirement: usize,
    pub(super) gap: Gap<L>,
    /// The least lateness of the arrival that can break it, unless it reads a start time.
    pub(super) slack: L,
}

/// Those of a plan in the making, by their events.
#[derive(Default)]
pub(super) struct Feeders {
    all: BTreeMap<usize, Feeder<i128>>,
    /// The last step at which a change reads a start time.
    pub(super) deepest: u32,
}

impl Feeders {
    /// Takes a requirement's bad set if it is one such difference, and tells whether it is.
    pub(super) fn take(
        &mut self,
        (requirement, bad): (usize, &Set),
        system: &Dynamics,
        (unit, read): (i128, impl Fn(Term) -> Read),
    ) -> Result<bool> {
        let mut alternatives = bad.alternatives();
        let (Some([only]), None, Some(timetable)) =
            (alternatives.next(), alternatives.next(), system.timetable())
        else {
            return Ok(false);
        };
        let scheduled = |term| {
            let (event, back) = system.term_origin(term)?;
            Some((event, back as u32, timetable.entry(event)?))
        };
        let Some(((event, back, entry), (_, other_back, other_entry))) =
            scheduled(only.left()).zip(scheduled(only.right()))
        else {
            return Ok(false);
        };
        let periods = Rational::from(i64::from(back) - i64::from(other_back));
        let ahead = periods.checked_mul(timetable.period())?.checked_add(other_entry)?;
        let gap = Gap::of(only, unit, &read)?;
        let slack = gap.least.saturating_add(ahead.checked_sub(entry)?.scaled(unit)?);
        let (time, entry) = (read(event.into()), entry.scaled(unit)?);
        let feeder = self.all.entry(event).or_insert(Feeder { time, entry, changes: Vec::new() });
        feeder.changes.push(Change { requirement, gap, slack });
        self.deepest = self.deepest.max(back).max(other_back);
        Ok(true)
    }

    pub(super) fn finish(mut self) -> Vec<Feeder<i128>> {
        self.all.values_mut().for_each(|it| it.changes.sort_by_key(|change| change.slack));
        self.all.into_values().collect()
    }
}
