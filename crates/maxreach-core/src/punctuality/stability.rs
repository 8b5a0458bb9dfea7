//! A timetable against the cycles and the arcs of its graph.

use std::cmp::Ordering;

use super::pace::{self, Pace};
use crate::{
    Control, Error, EventGraph, Place, Rational, Result, Timetable, spectral::Spectrum,
    system::require_event,
};

/// How the shortest possible period compares with the timetable's.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Standing {
    /// It is shorter, or there is no cycle: every delay dies out.
    Stable,
    /// They are equal: a delay that reaches a critical cycle stays.
    Critical,
    /// It is longer: some events fall ever further behind.
    Unstable,
}

/// Whether a timetable can be kept, and with how much to spare.
///
/// Entries count at the low ends of their windows, and one-off delays play no part. An event with
/// no entry is taken at the earliest time that the entries before it allow.
#[derive(Clone, Debug)]
pub struct Stability {
    pub(super) graph: EventGraph,
    period: Rational,
    shortest_period: Option<Rational>,
    margin: Option<Rational>,
    is_realisable: bool,
    /// The times within the period that an undisturbed run comes to keep.
    pub(super) steady: Vec<Option<Rational>>,
    /// The entries, and the steady times of the other events.
    planned: Vec<Option<Rational>>,
}

impl Stability {
    /// Analyses a graph with fixed delays. Every cycle must hold a token.
    pub fn of(graph: &EventGraph, timetable: &Timetable, control: &Control) -> Result<Self> {
        let (events, period) = (graph.events(), timetable.period());
        if period <= Rational::ZERO {
            return Err(Error::BadPeriod);
        }
        let entries = || timetable.windows().map(|(event, entry, _)| (event, entry));
        entries().try_for_each(|(event, _)| require_event(event, events))?;
        let shortest_period = Spectrum::of_graph(graph, control)?.eigenvalue();
        let arcs = graph.places().iter().copied();
        let steady = Pace::of(events, arcs, entries(), period, control)?.times;
        Ok(Self {
            graph: graph.clone(),
            period,
            shortest_period,
            margin: margin(graph, period, control)?,
            is_realisable: entries().all(|(event, entry)| steady[event] == Some(entry)),
            planned: (0..events).map(|event| timetable.entry(event).or(steady[event])).collect(),
            steady,
        })
    }

    /// The graph that was analysed.
    pub fn graph(&self) -> &EventGraph {
        &self.graph
    }

    /// The timetable's period.
    pub fn period(&self) -> Rational {
        self.period
    }

    /// The least period of any timetable on this graph, which is its eigenvalue. `None` with no cycle.
    pub fn shortest_period(&self) -> Option<Rational> {
        self.shortest_period
    }

    /// Whether delays die out.
    pub fn standing(&self) -> Standing {
        match self.shortest_period.cmp(&Some(self.period)) {
            Ordering::Less => Standing::Stable,
            Ordering::Equal => Standing::Critical,
            Ordering::Greater => Standing::Unstable,
        }
    }

    /// The most that every delay can grow at once before the timetable is unstable: the least
    /// over cycles of `(period × tokens − delay) / arcs`. `None` with no cycle.
    pub fn margin(&self) -> Option<Rational> {
        self.margin
    }

    /// Whether a run can keep every entry at every step.
    pub fn is_realisable(&self) -> bool {
        self.is_realisable
    }

    /// The time within the period that an undisturbed run comes to keep. It is `None` if no entry
    /// leads to the event, or if the event falls ever further behind.
    pub fn steady_time(&self, event: usize) -> Option<Rational> {
        *self.steady.get(event)?
    }

    /// What the timetable gives an arc beyond its delay; below 0, what it lacks. It is `None` if
    /// one end has neither an entry nor a [steady time](Self::steady_time).
    pub fn slack(&self, arc: &Place) -> Result<Option<Rational>> {
        require_event(arc.from.max(arc.to), self.planned.len())?;
        pace::slack(arc, &self.planned, self.period)
    }

    /// The positions of the arcs that have a slack, each with that slack. The least comes first,
    /// and of equals the one with the longest delay.
    pub fn tightest_arcs(&self) -> Result<Vec<(usize, Rational)>> {
        let (arcs, mut slacks) = (self.graph.places(), Vec::new());
        for (position, arc) in arcs.iter().enumerate() {
            slacks.extend(self.slack(arc)?.map(|slack| (position, slack)));
        }
        slacks.sort_by_key(|&(position, slack)| (slack, -arcs[position].delay));
        Ok(slacks)
    }
}

/// With one token on each arc, a cycle's mean is over its arcs.
fn margin(graph: &EventGraph, period: Rational, control: &Control) -> Result<Option<Rational>> {
    let priced = |arc: &Place| Ok(Place::new(arc.from, arc.to, pace::excess(arc, period)?, 1));
    let arcs = graph.places().iter().map(priced).collect::<Result<Vec<_>>>()?;
    let spectrum = Spectrum::of_graph(&EventGraph::new(graph.events(), arcs)?, control)?;
    Ok(spectrum.eigenvalue().map(|excess| -excess))
}
