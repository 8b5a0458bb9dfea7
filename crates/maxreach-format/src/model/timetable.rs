//! A model's timetable and its connections.

use std::{str::FromStr, sync::Arc};

use maxreach_core::{Place, Rational, Timetable};

use super::{Delays, Graph, Model};
use crate::{Error, ErrorKind, Result, error::shown, limits, number};

/// The kind of the arc that a held connection becomes.
const HELD: &str = "change";

/// Passengers need `delay` from `from(k − tokens)` to `to(k)`, and `to` does not wait for them.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Connection {
    /// The arrival.
    pub from: usize,
    /// The departure.
    pub to: usize,
    /// The least time between the two.
    pub delay: Rational,
    /// How many steps before the departure the arrival lies.
    pub tokens: u32,
    /// The time to spare in the timetable that it was read with.
    pub slack: Rational,
    /// What the file calls it.
    pub name: Option<String>,
}

impl Connection {
    /// The time to spare on an arc under a timetable. Both its events need an entry.
    pub(crate) fn slack_of(arc: Place, timetable: &Timetable) -> maxreach_core::Result<Rational> {
        let ready = timetable.schedule(arc.from, -i64::from(arc.tokens))?.checked_add(arc.delay)?;
        timetable.schedule(arc.to, 0)?.checked_sub(ready)
    }

    pub(super) fn arc(&self) -> Place {
        Place::new(self.from, self.to, self.delay, self.tokens)
    }
}

/// An activity that a railway network's own timetable puts outside its bounds.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Conflict {
    /// The event at which it starts.
    pub from: usize,
    /// The event at which it ends.
    pub to: usize,
    /// Such as `headway` or `drive`.
    pub kind: &'static str,
    /// What the timetable gives it.
    pub scheduled: Rational,
    /// The least that it needs.
    pub least: Rational,
    /// The most that it may take, if the file says.
    pub most: Option<Rational>,
}

/// The connections that trains wait for. It is read from a number or `all`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Hold {
    /// Those with at most this much slack.
    UpTo(Rational),
    /// Every one.
    All,
}

impl FromStr for Hold {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text.trim() {
            "all" => Ok(Self::All),
            slack => number::time(slack)
                .map(Self::UpTo)
                .map_err(|error| error.with_hint("or write `all` for every connection")),
        }
    }
}

pub(crate) fn no_timetable(what: &str) -> Error {
    Error::new(ErrorKind::NoSchedule, format!("{what} needs a timetable, and the model has none"))
}

impl Model {
    /// The timetable, if there is one.
    pub fn timetable(&self) -> Option<&Timetable> {
        self.timetable.as_deref()
    }

    /// The connections that are not held.
    pub fn connections(&self) -> &[Connection] {
        &self.connections
    }

    /// The activities of a LinTim or Netzgrafik network that its timetable violates, as it was read.
    pub fn conflicts(&self) -> &[Conflict] {
        &self.conflicts
    }

    pub(crate) fn with_conflicts(self, conflicts: Vec<Conflict>) -> Self {
        Self { conflicts: conflicts.into(), ..self }
    }

    /// For readers: the model under a timetable, whose entries must be events of the model.
    pub(crate) fn with_timetable(self, timetable: Timetable) -> Result<Self> {
        if timetable.period() <= Rational::ZERO {
            return Err(Error::new(ErrorKind::Number, "the period must be more than 0"));
        }
        let ordered = self.with_late_firings_in_order(&timetable)?;
        Self { timetable: Some(timetable.into()), ..ordered }.rebuilt()
    }

    /// For readers: the model with these connections, none of which is held.
    pub(crate) fn with_connections(self, connections: Vec<Connection>) -> Self {
        Self { connections: connections.into(), ..self }
    }

    /// Gives or replaces the period. In a model with no timetable, each source gets the entry 0.
    /// In a dataflow graph, so does each firing of an actor that no other feeds.
    ///
    /// Tokens, entries and the slack of connections stay as they are.
    pub fn with_period(self, period: Rational) -> Result<Self> {
        let timetable = match self.timetable() {
            Some(timetable) if timetable.period() == period => return Ok(self),
            Some(timetable) => timetable.clone().with_period(period),
            None => {
                let inputs = match &self.firings {
                    Some(firings) => firings.inputs().flat_map(|(nodes, _)| nodes).collect(),
                    None => self.sources(),
                };
                inputs.into_iter().fold(Timetable::new(period), |it, node| it.with_entry(node, 0))
            }
        };
        let note = (self.timetable.is_none() && timetable.windows().len() == 0).then_some(
            "the model has no source and no timetable, so the period holds nothing back",
        );
        self.with_firings()?.with_notes(note.map(String::from)).with_timetable(timetable)
    }

    /// A one-off delay: at step 1, the event does not happen before `late` after its schedule.
    pub fn with_late(self, event: &str, late: Rational) -> Result<Self> {
        let delayed = || {
            let timetable = self.timetable().ok_or_else(|| no_timetable("a one-off delay"))?;
            let event = self.delayed_node(event)?;
            self.entry(event)?;
            if late < Rational::ZERO {
                let message = "a one-off delay cannot be negative: nothing happens early";
                return Err(Error::new(ErrorKind::Number, message));
            }
            Ok(timetable.clone().with_one_off(event, late))
        };
        let timetable = delayed().map_err(|error| error.in_file(&self.file))?;
        self.with_timetable(timetable)
    }

    /// The [node](Self::node_name) at which a delay of this name starts. In a dataflow graph only
    /// firings have entries, so the name is an actor's.
    pub fn delayed_node(&self, name: &str) -> Result<usize> {
        let actor = name.strip_prefix("start(").and_then(|rest| rest.strip_suffix(')'));
        match self.firings {
            Some(_) => self.firing("start", actor.unwrap_or(name)),
            None => self.names.require(name),
        }
    }

    /// An event's schedule at step 0.
    pub(crate) fn entry(&self, event: usize) -> Result<Rational> {
        self.timetable().ok_or_else(|| no_timetable("`late`"))?.entry(event).ok_or_else(|| {
            let name = shown(&self.node_name(event));
            let message = format!("{name} has no entry in the timetable, so it cannot be late");
            Error::new(ErrorKind::Model, message)
        })
    }

    /// Makes trains wait for some connections: each becomes an arc of the kind `change`.
    pub fn with_hold(self, hold: Hold) -> Result<Self> {
        let is_held = |connection: &Connection| match hold {
            Hold::UpTo(slack) => connection.slack <= slack,
            Hold::All => true,
        };
        let held: Vec<_> =
            self.connections.iter().filter(|it| is_held(it)).map(Connection::arc).collect();
        if held.is_empty() {
            let note = match self.connections.iter().map(|it| it.slack).min() {
                Some(least) => format!("no connection is held: the least slack is {least}"),
                None => "the model has no connections to hold".to_owned(),
            };
            return Ok(self.with_notes([note]));
        }
        let graph = match &*self.delays {
            Delays::Graph(graph) => graph.with_arcs(&held, HELD)?,
            Delays::Matrix { lower, upper } => {
                Graph::of_matrix(lower, upper.as_ref())?.with_arcs(&held, HELD)?
            }
        };
        limits::check(graph.lower().places().len(), limits::ARCS, "arcs")
            .and_then(|()| graph.require_live(&self.names))
            .map_err(|error| error.prefixed("with connections held").in_file(&self.file))?;
        let connections = self.connections.iter().filter(|it| !is_held(it)).cloned().collect();
        Self { delays: Arc::new(Delays::Graph(graph)), connections, ..self }.rebuilt()
    }
}
