//! From a periodic timetable to an event graph, after Goverde (2007).
//!
//! An event's entry is its time within the period. An activity's tokens are the starts of a period
//! that pass while it lasts in the timetable.

use maxreach_core::{Place, Rational, Timetable};

use crate::{
    Conflict, Connection, Error, ErrorKind, Result, Unit,
    error::shown,
    limits,
    named::{Call, Calls, Delays, Events, Form, Graph, Kinds, NamedModel, periods_to_reach},
    names::Names,
};

pub(super) struct Network {
    period: Rational,
    names: Names,
    calls: Calls,
    /// Each is at least 0 and less than the period.
    times: Vec<Rational>,
    places: Vec<Place>,
    kinds: Kinds,
    connections: Vec<Connection>,
    pub(super) unit: Option<Unit>,
    pub(super) conflicts: Vec<Conflict>,
    pub(super) notes: Vec<String>,
    pub(super) warnings: Vec<String>,
}

/// An activity as the timetable has it.
#[derive(Clone, Copy)]
pub(super) struct Activity {
    pub(super) arc: Place,
    /// What the timetable gives it beyond its least duration, which may be less than nothing.
    pub(super) slack: Rational,
}

impl Network {
    pub(super) fn new(period: Rational) -> Result<Self> {
        if period <= Rational::ZERO {
            return Err(Error::new(ErrorKind::Number, "the period must be more than 0"));
        }
        Ok(Self {
            period,
            names: Names::default(),
            calls: Calls::default(),
            times: Vec::new(),
            places: Vec::new(),
            kinds: Kinds::default(),
            connections: Vec::new(),
            unit: None,
            conflicts: Vec::new(),
            notes: Vec::new(),
            warnings: Vec::new(),
        })
    }

    pub(super) fn period(&self) -> Rational {
        self.period
    }

    pub(super) fn time(&self, event: usize) -> Rational {
        self.times[event]
    }

    /// An event's name as a message shows it.
    pub(super) fn shown(&self, event: usize) -> String {
        shown(&self.names.get(event))
    }

    /// Adds an event of a `kind` such as `dep`, on one of several `trip`s of a period or on the only
    /// one. If its name is taken, its position from 1 tells it apart.
    pub(super) fn add_event(
        &mut self,
        call: Call<'_>,
        (kind, trip): (&str, Option<&str>),
        time: Rational,
    ) -> Result<usize> {
        let mut name = String::new();
        call.write_name(&mut name, kind, trip);
        self.calls.add(Some(call));
        while self.names.find_declared(&name).is_some() {
            name = format!("{name} (x{})", self.times.len() + 1);
        }
        self.times.push(periods_to_reach(-time, self.period)?.1);
        self.names.declare(&name)
    }

    /// The time from an event to the first of another that is at least `least` later.
    pub(super) fn time_to_next(&self, from: usize, to: usize, least: Rational) -> Result<Rational> {
        let lacking = least.checked_add(self.times[from])?.checked_sub(self.times[to])?;
        Ok(least.checked_add(periods_to_reach(lacking, self.period)?.1)?)
    }

    /// The activity from an event to the first time of another that is at least `least` later.
    pub(super) fn activity(&self, from: usize, to: usize, least: Rational) -> Result<Activity> {
        self.lasting(from, to, least, self.time_to_next(from, to, least)?)
    }

    /// The activity that takes `scheduled` in the timetable, which must lead to a time of `to`.
    pub(super) fn lasting(
        &self,
        from: usize,
        to: usize,
        least: Rational,
        scheduled: Rational,
    ) -> Result<Activity> {
        let beyond = scheduled.checked_add(self.times[from])?.checked_sub(self.times[to])?;
        let (tokens, rest) = periods_to_reach(beyond, self.period)?;
        debug_assert_eq!(rest, Rational::ZERO);
        let Ok(tokens) = usize::try_from(tokens) else {
            let message = format!(
                "with a least duration of {least} and {scheduled} in the timetable, this ends before \
                 it starts, and {} would wait for an event of a later period; correct its times",
                self.shown(to)
            );
            return Err(Error::new(ErrorKind::Number, message));
        };
        limits::check(tokens, limits::TOKENS, "periods in one activity")?;
        Ok(Activity {
            arc: Place::new(from, to, least, tokens as u32),
            slack: scheduled.checked_sub(least)?,
        })
    }

    pub(super) fn add_arc(&mut self, arc: Place, kind: &str) -> Result<()> {
        self.make_room()?;
        self.kinds.set(self.places.len(), kind);
        self.places.push(arc);
        Ok(())
    }

    /// The onward train runs every `interval`.
    pub(super) fn add_connection(
        &mut self,
        Activity { arc, slack }: Activity,
        interval: Rational,
        passengers: Option<Rational>,
    ) -> Result<()> {
        self.make_room()?;
        let connection = Connection::new(arc, slack).with_passengers(passengers);
        let lacking = connection.near_miss(interval)?;
        self.connections.push(connection.with_just_missed_by(lacking));
        Ok(())
    }

    fn make_room(&self) -> Result<()> {
        limits::check(self.places.len() + self.connections.len() + 1, limits::ARCS, "activities")
    }

    pub(super) fn into_model(self) -> Result<NamedModel> {
        if self.times.is_empty() {
            return Err(Error::new(ErrorKind::Shape, "the network has no events"));
        }
        let graph = Graph::new(self.times.len(), self.places, &[])?.with_kinds(self.kinds);
        let entries = self.times.into_iter().enumerate();
        let timetable = entries
            .fold(Timetable::new(self.period), |it, (event, time)| it.with_entry(event, time));
        graph.require_live(&self.names, &[])?;
        let events = Events { names: self.names, calls: self.calls.into(), ..Events::default() };
        let model = NamedModel {
            timetable: Some(timetable.into()),
            connections: self.connections.into(),
            unit: self.unit,
            conflicts: self.conflicts.into(),
            ..NamedModel::new(events, Delays::of(Form::Graph(graph)))
        };
        Ok(model.with_notes(self.notes).with_warnings(self.warnings))
    }
}
