//! Where a delay hurts most: the same one-off delay on each event in turn.

use rayon::prelude::*;

use super::{
    Ending,
    choice::Choice,
    deadlines::{Deadlines, steady_timetable},
    spread::{Marked, Slacks, Spread},
};
use crate::{Control, Dynamics, Error, Place, Rational, Result};

/// What to rank by: a delay, and what it can hit.
///
/// ```
/// use maxreach_core::punctuality::Ranker;
/// use maxreach_core::{Control, Dynamics, EventGraph, Place, Timetable};
///
/// // A shuttle has 5 minutes to spare on the way out, and 1 on the way back.
/// let graph = EventGraph::new(2, [Place::new(0, 1, 25, 0), Place::new(1, 0, 29, 1)])?;
/// let timetable = Timetable::new(60).with_entry(0, 0).with_entry(1, 30);
/// let system = Dynamics::of_graph(&graph)?.with_timetable(timetable)?;
/// let ranking = Ranker::new(&system, 6).rank(&Control::default())?;
/// let totals: Vec<_> = ranking.impacts().iter().map(|it| (it.event, it.total)).collect();
/// assert_eq!(totals, [(1, (6 + 5).into()), (0, (6 + 1).into())]);
/// # Ok::<(), maxreach_core::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Ranker {
    system: Dynamics,
    delay: Rational,
    choose: Choice,
    connections: Vec<Place>,
    trains: Vec<Option<u32>>,
    /// In order, unless all are ranked.
    events: Option<Vec<usize>>,
}

/// What a [one-off delay](crate::Timetable::with_one_off) at one event does to a run that starts on
/// schedule, as a [`KnockOn`](super::KnockOn) would count it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Impact {
    /// The event that is delayed.
    pub event: usize,
    /// The lateness, summed over all events with an entry and all steps.
    pub total: Rational,
    /// The pairs of such an event and a step at which it is late.
    pub late_times: u64,
    /// The last step at which one is.
    pub last_step: Option<u64>,
    /// The time at which the last of them happens.
    pub last_time: Option<Rational>,
    /// The events that are late at some step.
    pub late_events: usize,
    /// The trains that they belong to.
    pub trains: usize,
    /// The connections that are missed at some step.
    pub missed: usize,
    /// Unless all is on time again, the figures count only up to this step.
    pub steps: u64,
    /// What comes after that.
    pub ending: Ending,
}

/// The [`Impact`] of a delay at each event that has an entry.
#[derive(Clone, Debug)]
pub struct Ranking {
    impacts: Vec<Impact>,
    slacks: Slacks,
    unkept: Vec<usize>,
}

/// Who is hit by one delay.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Victims {
    /// The events that are late, in the order in which the delay comes to them.
    pub events: Vec<usize>,
    /// The positions of the connections that are missed, likewise.
    pub connections: Vec<usize>,
}

impl Ranker {
    /// For a system with a timetable and no modes, with uncertain delays at their shortest.
    pub fn new(system: &Dynamics, delay: impl Into<Rational>) -> Self {
        let (system, delay, choose) = (system.clone(), delay.into(), Choice::Shortest);
        Self { system, delay, choose, connections: Vec::new(), trains: Vec::new(), events: None }
    }

    /// With each delay at its longest. Windows still release their events as they open.
    #[must_use]
    pub fn at_longest(self) -> Self {
        Self { choose: Choice::Longest, ..self }
    }

    /// Arcs between events with entries, which nothing waits for. One is missed if it is not kept.
    #[must_use]
    pub fn with_connections(self, connections: impl IntoIterator<Item = Place>) -> Self {
        Self { connections: connections.into_iter().collect(), ..self }
    }

    /// For each event, the number of its train, if it has one. The numbers start at 0.
    #[must_use]
    pub fn with_trains(self, trains: impl IntoIterator<Item = Option<u32>>) -> Self {
        Self { trains: trains.into_iter().collect(), ..self }
    }

    /// Puts the delay on these events alone. It still hits all others.
    #[must_use]
    pub fn with_events(self, events: impl IntoIterator<Item = usize>) -> Self {
        let mut events = Vec::from_iter(events);
        events.sort_unstable();
        Self { events: Some(events), ..self }
    }

    /// Follows each delay, in parallel. [`Control::progress`] counts those that are done.
    ///
    /// If some entries [cannot be kept](Ranking::unkept), lateness counts from the times that can.
    pub fn rank(&self, control: &Control) -> Result<Ranking> {
        let _span = tracing::info_span!("rank").entered();
        let Self { system, choose, .. } = self;
        system.require_one_mode("following a one-off delay")?;
        let stated = system.timetable().ok_or(Error::NoEntry(0))?;
        let mut ends = self.connections.iter().flat_map(|it| [it.from, it.to]);
        ends.try_for_each(|event| stated.entry(event).map(drop).ok_or(Error::NoEntry(event)))?;
        let (mut deadlines, mut unkept) =
            (Deadlines::of(system, stated, *choose, control)?, Vec::new());
        if deadlines.is_none() {
            let steady = steady_timetable(system, stated, *choose, control)?;
            unkept.extend(
                steady.windows().filter(|it| Some(it.1) > stated.entry(it.0)).map(|it| it.0),
            );
            deadlines = Deadlines::of(system, &steady, *choose, control)?;
        }
        let deadlines = deadlines.ok_or(Error::Internal("the steady times cannot be kept"))?;
        let slacks = Slacks::new((system, stated), &deadlines, &self.connections, self.delay)?;

        let trains = self.trains.iter().flatten().max().map_or(0, |&last| last as usize + 1);
        let impact = |(spread, trains): &mut (Spread, Marked), turn: usize| {
            let sums = spread.follow(turn, control)?;
            trains.clear();
            let train = |&turn: &u32| *self.trains.get(slacks.events[turn as usize])?;
            spread.late.members.iter().filter_map(train).for_each(|train| trains.mark(train));
            control.add_progress(1);
            Ok(Impact {
                event: slacks.events[turn],
                total: Rational::new(sums.total, slacks.denominator)?,
                late_times: sums.late_times,
                last_step: sums.last_step,
                last_time: sums.last_time,
                late_events: spread.late.members.len(),
                trains: trains.members.len(),
                missed: spread.missed.members.len(),
                steps: sums.steps,
                ending: sums.ending,
            })
        };
        let is_ranked = |&turn: &usize| {
            let is_chosen = |all: &Vec<_>| all.binary_search(&slacks.events[turn]).is_ok();
            slacks.delayed[turn].is_some() && self.events.as_ref().is_none_or(is_chosen)
        };
        let turns = (0..slacks.events.len()).into_par_iter().filter(is_ranked);
        let impacts = turns.map_init(|| (Spread::new(&slacks), Marked::new(trains)), impact);
        let mut impacts = impacts.collect::<Result<Vec<_>>>()?;
        let place = |it: &Impact| {
            (it.ending == Ending::OnTime, it.ending == Ending::Open, -it.total, it.event)
        };
        impacts.sort_unstable_by_key(place);
        Ok(Ranking { impacts, slacks, unkept })
    }
}

impl Ranking {
    /// First those that never die out, then those that are left open, each by their total.
    pub fn impacts(&self) -> &[Impact] {
        &self.impacts
    }

    /// The events that are late at every step even with no delay.
    pub fn unkept(&self) -> &[usize] {
        &self.unkept
    }

    /// How many connections are missed even with no delay.
    pub fn always_missed(&self) -> usize {
        self.slacks.short.len()
    }

    /// Follows the delay at one event again, for those whom its [`Impact`] counts.
    pub fn victims(&self, event: usize, control: &Control) -> Result<Victims> {
        let events = &self.slacks.events;
        let turn = events.iter().position(|&it| it == event);
        let turn =
            turn.filter(|&it| self.slacks.delayed[it].is_some()).ok_or(Error::NoEntry(event))?;
        let mut spread = Spread::new(&self.slacks);
        spread.follow(turn, control)?;
        Ok(Victims {
            events: spread.late.members.iter().map(|&turn| events[turn as usize]).collect(),
            connections: spread.missed.members.iter().map(|&it| it as usize).collect(),
        })
    }
}
