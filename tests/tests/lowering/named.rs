//! The reference: a model as plain data, its edits, and its runs by names and steps.

use std::collections::BTreeMap;

use crate::sets::{Sum, Tree};

pub(crate) type Name = &'static str;
/// In quarters, so that half of a half is exact.
pub(crate) type Time = i64;
/// The time of each event at each step. One that is absent is ε.
pub(crate) type Times = BTreeMap<(Name, i64), Time>;
/// The shortest and the longest.
pub(crate) type Interval = [Time; 2];

/// No arc and no set looks further back than this.
pub(crate) const FURTHEST: i64 = 4;

#[derive(Clone, Debug, Default)]
pub(crate) struct Named {
    pub(crate) events: Vec<Name>,
    pub(crate) is_matrix: bool,
    pub(crate) modes: Vec<Name>,
    /// The modes that the reference's runs take, again and again. The file allows any.
    pub(crate) taken: Vec<Name>,
    pub(crate) arcs: Vec<Arc>,
    pub(crate) period: Option<Time>,
    pub(crate) entries: BTreeMap<Name, Interval>,
    pub(crate) one_offs: Vec<(Name, Time)>,
    pub(crate) connections: Vec<Connection>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Arc {
    pub(crate) from: Name,
    pub(crate) to: Name,
    pub(crate) delay: Interval,
    pub(crate) tokens: i64,
    pub(crate) kind: Option<&'static str>,
    pub(crate) mode: Option<Name>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Connection {
    pub(crate) arc: Arc,
    pub(crate) slack: Option<Time>,
}

/// The flags that change a model, in the order in which they apply.
#[derive(Clone, Debug, Default)]
pub(crate) struct Edits {
    /// The most slack of a connection that is held. [`Time::MAX`] is `all`.
    pub(crate) hold: Option<Time>,
    pub(crate) longer: Vec<(Option<&'static str>, Amount)>,
    pub(crate) period: Option<Time>,
    pub(crate) late: Vec<(Name, Time)>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Amount {
    Plus(Time),
    Percent(i64),
}

#[derive(Clone, Debug)]
pub(crate) struct Requirement {
    pub(crate) is_always: bool,
    pub(crate) set: Tree,
    pub(crate) initial: Option<Tree>,
    pub(crate) from: Option<u64>,
    pub(crate) horizon: Option<u64>,
}

/// A file, the flags that it is read with, and all that is asked of it.
#[derive(Clone, Debug)]
pub(crate) struct Case {
    pub(crate) written: Named,
    pub(crate) edits: Edits,
    pub(crate) initial: Option<Tree>,
    pub(crate) target: Tree,
    pub(crate) horizon: Option<u64>,
    pub(crate) requirements: Vec<Requirement>,
    pub(crate) expressions: Vec<Sum>,
    /// Whether the sets are in the file, or else given after the edits.
    pub(crate) are_sets_written: bool,
}

impl Named {
    /// What a file means once it is read with these flags.
    pub(crate) fn edited(mut self, edits: &Edits) -> Self {
        if let Some(period) = self.period.filter(|_| self.entries.is_empty()) {
            self.feed_sources(period);
        }
        for connection in std::mem::take(&mut self.connections) {
            if edits.hold.is_some_and(|most| self.slack(connection) <= most) {
                self.arcs.push(Arc { kind: Some("change"), ..connection.arc });
            } else {
                self.connections.push(connection);
            }
        }
        for arc in &mut self.arcs {
            let apply = edits.longer.iter().filter(|(kind, _)| kind.is_none() || *kind == arc.kind);
            let extras = apply.map(|&(_, amount)| match amount {
                Amount::Plus(extra) => extra,
                Amount::Percent(share) => arc.delay[1].abs() * share / 100,
            });
            arc.delay[1] += extras.max().unwrap_or(0);
        }
        match (self.period, edits.period) {
            (None, Some(period)) => self.feed_sources(period),
            (written, given) => self.period = given.or(written),
        }
        self.one_offs.extend(&edits.late);
        self
    }

    fn feed_sources(&mut self, period: Time) {
        self.entries = self.sources().into_iter().map(|source| (source, [0, 0])).collect();
        self.period = Some(period);
    }

    pub(crate) fn sources(&self) -> Vec<Name> {
        let waits = |it| self.entries.contains_key(it) || self.arcs.iter().any(|arc| arc.to == it);
        self.events.iter().copied().filter(|&event| !waits(event)).collect()
    }

    fn slack(&self, Connection { arc, slack }: Connection) -> Time {
        let at = |event, step| self.schedule(event, step).unwrap();
        slack.unwrap_or_else(|| at(arc.to, arc.tokens) - at(arc.from, 0) - arc.delay[0])
    }

    pub(crate) fn schedule(&self, event: Name, step: i64) -> Option<Time> {
        Some(self.entries.get(event)?[0] + step * self.period?)
    }

    /// How many earlier times of an event its arcs hold.
    pub(crate) fn depth(&self, event: Name) -> i64 {
        let leaving = self.arcs.iter().filter(|arc| arc.from == event);
        leaving.map(|arc| arc.tokens - 1).fold(0, i64::max)
    }

    /// Each event on schedule at step 0 and before, or at 0 if it has no entry.
    pub(crate) fn scheduled_start(&self) -> Times {
        let steps = |&event| (-FURTHEST..=0).map(move |step| (event, step));
        let time = |(event, step)| ((event, step), self.schedule(event, step).unwrap_or(0));
        self.events.iter().flat_map(steps).map(time).collect()
    }

    /// The run in which each delay and each window is at one `end` of its interval.
    pub(crate) fn run(&self, start: &Times, end: usize, steps: i64) -> Times {
        let mut times = start.clone();
        for step in 1..=steps {
            for &event in &self.events {
                let time = self.time(&times, event, step, end);
                times.extend(time.map(|time| ((event, step), time)));
            }
        }
        times
    }

    fn time(&self, earlier: &Times, event: Name, step: i64, end: usize) -> Option<Time> {
        let in_any_mode = self.arcs.iter().filter(|arc| arc.to == event);
        let arcs =
            in_any_mode.clone().filter(|arc| arc.mode.is_none() || arc.mode == self.mode(step));
        if in_any_mode.count() > 0 && arcs.clone().count() == 0 && !self.entries.contains_key(event)
        {
            return earlier.get(&(event, step - 1)).copied();
        }
        let arrivals = arcs.filter_map(|arc| {
            let departure = match arc.tokens {
                0 => self.time(earlier, arc.from, step, end)?,
                tokens => *earlier.get(&(arc.from, step - tokens))?,
            };
            Some(departure + arc.delay[end])
        });
        let release =
            self.entries.get(event).map(|window| window[end] + step * self.period.unwrap());
        let one_offs = self.one_offs.iter().filter(|&&(late, _)| late == event && step == 1);
        let one_offs = one_offs.map(|(_, late)| self.schedule(event, 1).unwrap() + late);
        arrivals.chain(release).chain(one_offs).max()
    }

    pub(crate) fn mode(&self, step: i64) -> Option<Name> {
        self.taken.iter().copied().cycle().nth(step as usize - 1)
    }

    /// The numbers of the modes of steps 1 to `steps`.
    pub(crate) fn mode_numbers(&self, steps: i64) -> Vec<usize> {
        let number = |step| self.modes.iter().position(|&it| Some(it) == self.mode(step));
        (1..=steps).filter_map(number).collect()
    }

    /// Whether an event has a time at some step in one mode, and none in another.
    pub(crate) fn loses_unevenly(&self) -> bool {
        let timed = |&mode: &Name| {
            let alone = Self { taken: vec![mode], ..self.clone() };
            let run = alone.run(&self.scheduled_start(), 0, FURTHEST * self.events.len() as i64);
            run.into_keys().collect::<Vec<_>>()
        };
        self.modes.iter().any(|mode| timed(mode) != timed(&self.modes[0]))
    }

    /// The events that have no time from some step on.
    pub(crate) fn lost(&self) -> Vec<Name> {
        let last = FURTHEST * self.events.len() as i64;
        let run = self.run(&self.scheduled_start(), 0, last);
        self.events.iter().copied().filter(|&event| !run.contains_key(&(event, last))).collect()
    }
}
