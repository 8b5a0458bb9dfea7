//! Timetables, as two more nodes of the graph.
//!
//! The *clock* is 0 at step 0 and gains the period at each step, and an arc with no token leads
//! from it to each event that has an entry. One-off delays come from a source that is 0 at step 0,
//! over arcs with one token, so they act at step 1 alone. No engine needs to know more.

use std::{collections::BTreeMap, sync::Arc};

use super::{Arcs, Dynamics, MergedArc, Wait, require_event};
use crate::{Constraint, Error, Rational, Result, Set, Term, algebra::Column};

/// From step 1 on, an event with an entry does not happen before `entry + step × period`.
///
/// ```
/// use maxreach_core::{Dynamics, EventGraph, Place, Timetable};
///
/// // A shuttle takes 25 minutes each way, every hour. Its first departure is 12 minutes late.
/// let graph = EventGraph::new(2, [Place::new(0, 1, 25, 0), Place::new(1, 0, 25, 1)])?;
/// let timetable = Timetable::new(60).with_entry(0, 0).with_entry(1, 30).with_one_off(0, 12);
/// let system = Dynamics::of_graph(&graph)?.with_timetable(timetable)?;
/// let start = system.scheduled_start()?.expect("it has a timetable");
/// let run = system.run(start).take(3).collect::<Result<Vec<_>, _>>()?;
/// assert_eq!(run[1][..2], [72.into(), 97.into()]);
/// assert_eq!(run[2][..2], [122.into(), 150.into()]);
/// # Ok::<(), maxreach_core::Error>(())
/// ```
#[derive(Clone, Debug, Eq)]
pub struct Timetable {
    period: Rational,
    /// The entries of the first events, for as long as they came in order and were no windows.
    /// A large timetable is given so, and a map takes sixteen times the room.
    leading: Arc<Column<Rational>>,
    /// Those of later events.
    windows: BTreeMap<usize, (Rational, Rational)>,
    one_offs: BTreeMap<usize, Rational>,
}

impl PartialEq for Timetable {
    fn eq(&self, other: &Self) -> bool {
        (self.period, &self.one_offs) == (other.period, &other.one_offs)
            && self.windows().eq(other.windows())
    }
}

impl Timetable {
    /// A timetable with no entries. The period must be positive.
    pub fn new(period: impl Into<Rational>) -> Self {
        let (leading, windows, one_offs) = Default::default();
        Self { period: period.into(), leading, windows, one_offs }
    }

    /// The same entries with another period.
    #[must_use]
    pub fn with_period(self, period: impl Into<Rational>) -> Self {
        Self { period: period.into(), ..self }
    }

    /// Gives or replaces an event's entry.
    #[must_use]
    pub fn with_entry(self, event: usize, time: impl Into<Rational>) -> Self {
        let time = time.into();
        self.with_window(event, time, time)
    }

    /// An entry that lies anywhere in a window, anew at each step. Its schedule is the low end.
    #[must_use]
    pub fn with_window(
        mut self,
        event: usize,
        earliest: impl Into<Rational>,
        latest: impl Into<Rational>,
    ) -> Self {
        let (earliest, latest) = (earliest.into(), latest.into());
        if event == self.leading.len() && earliest == latest && self.windows.is_empty() {
            Arc::make_mut(&mut self.leading).push(earliest);
            return self;
        }
        if event < self.leading.len() {
            let leading = std::mem::take(&mut self.leading);
            self.windows.extend(leading.iter().map(|time| (time, time)).enumerate());
        }
        self.windows.insert(event, (earliest, latest));
        self
    }

    /// At step 1 the event, which needs an entry, does not happen before `late` after its schedule.
    #[must_use]
    pub fn with_one_off(mut self, event: usize, late: impl Into<Rational>) -> Self {
        let late = late.into();
        let kept = self.one_offs.entry(event).or_insert(late);
        *kept = late.max(*kept);
        self
    }

    /// The time from one step's schedule to the next.
    pub fn period(&self) -> Rational {
        self.period
    }

    /// An event's schedule at step 0, if it has an entry.
    pub fn entry(&self, event: usize) -> Option<Rational> {
        self.leading.get(event).or_else(|| Some(self.windows.get(&event)?.0))
    }

    /// Each event that has an entry, in order, with the two ends of its window.
    pub fn windows(&self) -> impl ExactSizeIterator<Item = (usize, Rational, Rational)> + '_ {
        let mut later = self.windows.iter();
        (0..self.leading.len() + later.len()).map(move |nth| match self.leading.get(nth) {
            Some(time) => (nth, time, time),
            None => {
                let (&event, &(earliest, latest)) = later.next().expect("they were counted");
                (event, earliest, latest)
            }
        })
    }

    /// Each event that has a one-off delay, in order, with that delay.
    pub fn one_offs(&self) -> impl ExactSizeIterator<Item = (usize, Rational)> + '_ {
        self.one_offs.iter().map(|(&event, &late)| (event, late))
    }

    /// An event's schedule at a step, which is negative for history.
    pub fn schedule(&self, event: usize, step: i64) -> Result<Rational> {
        let entry = self.entry(event).ok_or(Error::NoEntry(event))?;
        self.period.checked_mul(step.into())?.checked_add(entry)
    }

    /// The number of nodes that it adds.
    pub(super) fn nodes(&self) -> usize {
        1 + usize::from(!self.one_offs.is_empty())
    }

    /// The arcs that it adds to a system of so many events.
    pub(super) fn arcs(&self, events: usize) -> Result<impl Iterator<Item = MergedArc> + '_> {
        if self.period <= Rational::ZERO {
            return Err(Error::BadPeriod);
        }
        let (clock, one_off) = (events, events + 1);
        let fixed = |from, delay| Wait { from, tokens: 1, lower: delay, upper: delay };
        let mut arcs = vec![MergedArc::new(clock, fixed(clock, self.period))];
        for (event, lower, upper) in self.windows() {
            require_event(event, events)?;
            if lower > upper {
                return Err(Error::BadWindow(event));
            }
        }
        for (event, late) in self.one_offs() {
            let time = self.schedule(event, 1)?.checked_add(late)?;
            arcs.push(MergedArc::new(event, fixed(one_off, time)));
        }
        let entry = move |(event, lower, upper)| {
            MergedArc::new(event, Wait { from: clock, tokens: 0, lower, upper })
        };
        Ok(self.windows().map(entry).chain(arcs))
    }
}

impl Dynamics {
    /// The system under a timetable, in place of any that it had.
    ///
    /// This numbers the history anew, so call [`Self::with_history`] and make sets afterwards.
    pub fn with_timetable(&self, timetable: Timetable) -> Result<Self> {
        if let Some(switching) = &self.0.switching {
            return Ok(switching.with_timetable(timetable)?.limited_like(self));
        }
        let (events, added) = (self.own_events(), timetable.arcs(self.own_events())?);
        let arcs = Arcs::of_list(events + timetable.nodes(), self.own_arcs().chain(added))?;
        Ok(Self::of_arcs(events, arcs.are_fixed(), arcs, Some(timetable))?.limited_like(self))
    }

    /// The arcs that no timetable has added.
    pub(super) fn own_arcs(&self) -> impl Iterator<Item = MergedArc> + '_ {
        self.0.arcs.all().filter(|arc| arc.wait.from.max(arc.to) < self.own_events())
    }

    /// The timetable, if there is one.
    pub fn timetable(&self) -> Option<&Timetable> {
        self.0.timetable.as_ref()
    }

    /// The node whose time is `step × period`, if there is a timetable.
    ///
    /// An event's lateness is its time less the clock's, less its [entry](Timetable::entry).
    pub fn clock(&self) -> Option<usize> {
        self.0.layout.added_nodes()[0]
    }

    /// The source that one-off delays come from, if there are any.
    pub(crate) fn one_off_source(&self) -> Option<usize> {
        self.0.layout.added_nodes()[1]
    }

    /// The start in which every state is on schedule, or 0 if its event has no entry.
    /// `None` without a timetable.
    pub fn scheduled_start(&self) -> Result<Option<Vec<Rational>>> {
        let Some(timetable) = self.timetable() else { return Ok(None) };
        let time = |state| match self.origin(state) {
            Some((node, back)) if Some(node) == self.clock() => {
                timetable.period.checked_mul((-(back as i64)).into())
            }
            Some((node, back)) if timetable.entry(node).is_some() => {
                timetable.schedule(node, -(back as i64))
            }
            _ => Ok(Rational::ZERO),
        };
        (0..self.states()).map(time).collect::<Result<_>>().map(Some)
    }

    /// The states at any step in which the clock's history fits it, and each time is at most its
    /// `worst` behind the clock. With no timetable, these are all.
    pub(crate) fn no_later_than(&self, worst: impl Fn(usize) -> Option<Rational>) -> Result<Set> {
        let Some((timetable, clock)) = self.timetable().zip(self.clock()) else {
            return Ok(Set::everything());
        };
        let mut bounds = Vec::new();
        for state in 0..self.states() {
            bounds.extend(worst(state).map(|most| Constraint::at_most(state, clock, most)));
            if let Some((_, back)) = self.origin(state).filter(|it| it.0 == clock) {
                let periods = timetable.period().checked_mul((back as i64).into())?;
                bounds.push(Constraint::at_most(clock, state, periods));
            }
        }
        Ok(Set::all_of(bounds))
    }

    /// The initial set under a timetable: the timetable's own nodes, and the states that no
    /// alternative names, are as in [`Self::scheduled_start`].
    pub(crate) fn completed(&self, initial: Set) -> Result<Set> {
        let Some(start) = self.scheduled_start()? else { return Ok(initial) };
        let is_own = |state| self.origin(state).is_some_and(|(node, _)| node < self.own_events());
        let mut named = vec![false; start.len()];
        let terms = initial.each_constraint().flat_map(|c| [c.left(), c.right()]);
        terms.filter_map(Term::event).for_each(|state| named[state] = is_own(state));
        let complete = |given: &[Constraint]| {
            let unnamed = start.iter().enumerate().filter(|&(state, _)| !named[state]);
            let pins = unnamed.flat_map(|(state, &time)| {
                [Constraint::at_least, Constraint::at_most]
                    .map(|bound| bound(state, Term::Zero, time))
            });
            // Completing a completed set must change nothing.
            let is_new = |pin: &Constraint| {
                let state = pin.left().event().or(pin.right().event());
                state.is_some_and(is_own) || !given.contains(pin)
            };
            given.iter().copied().chain(pins.filter(is_new)).collect()
        };
        Ok(Set::of_conjunctions(initial.alternatives().map(complete)))
    }
}
