//! How late each node can be without ever making an entry late.
//!
//! A node's *deadline* is the least, over paths to an entry, of that entry less the path's weight,
//! where each token costs the period. So a run stays on time for ever exactly if nothing that is
//! under way arrives after a deadline.

use super::{
    choice::Choice,
    pace::{self, Pace},
};
use crate::{Control, Dynamics, Error, Place, Rational, Result, Timetable, system::Groups};

pub(super) struct Deadlines {
    period: Rational,
    /// Within the period, and `None` for an event that leads to no entry.
    pub(super) times: Vec<Option<Rational>>,
    /// Whether a missed deadline comes back to the event undiminished.
    pub(super) is_critical: Vec<bool>,
    /// The arcs between the events that have a deadline, and their positions by origin.
    pub(super) arcs: Vec<Place>,
    leaving: Groups<usize>,
}

impl Deadlines {
    /// `None` if some entry is missed again and again, whatever the start.
    pub(super) fn of(
        system: &Dynamics,
        timetable: &Timetable,
        choose: Choice,
        control: &Control,
    ) -> Result<Option<Self>> {
        let (events, period) = (system.own_events(), timetable.period());
        let arcs = arcs_that_lead_to_entries(system, timetable, choose);
        let reversed = arcs.iter().map(|arc| Place::new(arc.to, arc.from, arc.delay, arc.tokens));
        let seeds = timetable.windows().map(|(event, entry, _)| (event, -entry));
        let Pace { times, drifts, is_critical } =
            Pace::of(events, reversed, seeds, period, control)?;
        let times: Vec<_> = times.into_iter().map(|time| time.map(|time| -time)).collect();
        let is_kept = |(event, opens, _): (usize, _, _)| times[event] >= Some(opens);
        if drifts.contains(&true) || !timetable.windows().all(is_kept) {
            return Ok(None);
        }
        let leaving = Groups::new(events, || arcs.iter().map(|arc| arc.from).zip(0..));
        Ok(Some(Self { period, times, is_critical, arcs, leaving }))
    }

    /// Whether an event at this time within its period makes some entry late, be it its own.
    pub(super) fn is_missed(&self, event: usize, time: Rational) -> bool {
        self.times[event].is_some_and(|deadline| time > deadline)
    }

    /// The most tokens on an arc over which an event at this time makes a deadline be missed.
    pub(super) fn furthest_miss(&self, event: usize, time: Rational) -> Result<u32> {
        let mut most = 0;
        for arc in self.leaving.get(event).iter().map(|&position| &self.arcs[position]) {
            if self.is_missed(arc.to, time.checked_add(pace::excess(arc, self.period)?)?) {
                most = most.max(arc.tokens);
            }
        }
        Ok(most)
    }
}

/// The earliest timetable that can be kept and has no entry before the given one's.
pub(super) fn steady_timetable(
    system: &Dynamics,
    timetable: &Timetable,
    choose: Choice,
    control: &Control,
) -> Result<Timetable> {
    let (arcs, period) = (arcs_that_lead_to_entries(system, timetable, choose), timetable.period());
    let seeds = timetable.windows().map(|(event, entry, _)| (event, entry));
    let Pace { times, .. } =
        Pace::of(system.own_events(), arcs.into_iter(), seeds, period, control)?;
    timetable.windows().try_fold(Timetable::new(period), |steady, (event, ..)| {
        Ok(steady.with_entry(event, times[event].ok_or(Error::FallsBehind(event))?))
    })
}

fn arcs_that_lead_to_entries(
    system: &Dynamics,
    timetable: &Timetable,
    choose: Choice,
) -> Vec<Place> {
    let (events, mut arcs) = (system.own_events(), Vec::new());
    let mut is_seen: Vec<_> = (0..events).map(|event| timetable.entry(event).is_some()).collect();
    let mut open: Vec<_> = (0..events).filter(|&event| is_seen[event]).collect();
    while let Some(to) = open.pop() {
        for arc in system.merged_arcs_into(to).filter(|arc| arc.wait.from < events) {
            arcs.push(arc.taking(choose.between(arc.wait.lower, arc.wait.upper)));
            if !std::mem::replace(&mut is_seen[arc.wait.from], true) {
                open.push(arc.wait.from);
            }
        }
    }
    arcs
}
