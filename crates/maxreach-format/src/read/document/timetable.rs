//! The keys `unit`, `date`, `period`, `timetable`, `late` and `connections` of a model file.

use maxreach_core::{Place, Rational, Scalar, Timetable};

use super::{
    tokens::{Cursor, Kind, Syntax},
    values::{self, ArcFields, Label},
};
use crate::{
    Connection, Date, Error, ErrorKind, Result, Unit, edit,
    error::shown,
    named::NamedModel,
    names::plain_number,
    number::{self, Entries},
    read::rows::Delay,
};

pub(super) const CONNECTION_KEYS: &[&str] =
    &["from", "to", "delay", "tokens", "name", "slack", "passengers", "just_missed_by"];

#[derive(Default)]
pub(super) struct TimetableFields<'a> {
    pub(super) unit: Option<Unit>,
    /// Each with its text in the file.
    pub(super) date: Option<(Date, &'a str)>,
    pub(super) period: Option<(Rational, &'a str)>,
    pub(super) start: Option<&'a str>,
    pub(super) connections: Vec<(ArcFields<'a>, &'a str)>,
    entries: Vec<(Label<'a>, Delay)>,
    /// The first entry such as `8:04`.
    without_seconds: Option<&'a str>,
    one_offs: Vec<(Label<'a>, Rational)>,
}

impl<'a> TimetableFields<'a> {
    /// Reads `event = value` in the table `timetable` or `late`.
    pub(super) fn read_line<S: Syntax<'a>>(
        &mut self,
        table: &str,
        cursor: &mut Cursor<'a, S>,
        entries: &mut Entries,
    ) -> Result<()> {
        let event = cursor.word("an event's name")?;
        cursor.expect(Kind::Assign, S::ASSIGN)?;
        if table == "late" {
            self.one_offs.push((event, values::number(cursor, entries)?));
            return Ok(());
        }
        let (time, text) = values::delay(cursor, entries)?;
        let is_short = number::lacks_seconds(text.trim_matches(['"', '\'']));
        self.without_seconds = self.without_seconds.or(is_short.then_some(text));
        self.entries.push((event, time.map_err(|error| error.at(text))?));
        Ok(())
    }

    /// `fallback` is the period for a file that states none.
    pub(super) fn apply(
        self,
        mut model: NamedModel,
        fallback: Option<Rational>,
    ) -> Result<NamedModel> {
        let mut period = self.period.map(|(period, _)| period).or(fallback);
        model.unit = self.unit.or(model.unit);
        if let Some((date, text)) = self.date {
            let Some(unit) = model.unit.filter(|_| self.period.is_none() && self.start.is_some())
            else {
                let message = "a `date` needs a `unit` and a `timetable`, and takes no `period`";
                return Err(Error::new(ErrorKind::Model, message).at(text));
            };
            if let Some(text) = self.without_seconds.filter(|_| unit == Unit::Seconds) {
                let message = "this would be minutes and seconds; for a time of day, add `:00`";
                return Err(Error::new(ErrorKind::Ambiguous, message).at(text));
            }
            (model.date, period) = (Some(date), Some(unit.in_a_day()));
        }
        let at_period = |error: Error| self.period.iter().fold(error, |it, (_, text)| it.at(text));
        model = match (period, self.start) {
            (Some(period), Some(_)) => {
                let timetable = self.timetable(&model, period)?;
                edit::timetable(model, timetable).map_err(at_period)?
            }
            (Some(period), None) => edit::period(model, period).map_err(at_period)?,
            (None, Some(text)) => {
                let message = "the timetable has no `period`; it goes above `[timetable]`";
                return Err(Error::new(ErrorKind::NoSchedule, message).at(text));
            }
            (None, None) => model,
        };
        for (label, late) in &self.one_offs {
            let name = model.name(event(&model, label)?).into_owned();
            model = edit::late(model, &name, *late).map_err(|error| error.at(label.1))?;
        }
        let read = |(it, text): &(ArcFields<'_>, &str)| {
            connection(&model, it).map_err(|e| e.at_least(text))
        };
        let connections = self.connections.iter().map(read).collect::<Result<_>>()?;
        let model = NamedModel { connections, ..model };
        self.date
            .iter()
            .try_for_each(|date| require_one_day(&model).map_err(|it| it.at(date.1)))?;
        Ok(model)
    }

    fn timetable(&self, model: &NamedModel, period: Rational) -> Result<Timetable> {
        let mut timetable = Timetable::new(period);
        // A day's times are written as they are at step 1.
        let lead = if model.date.is_some() { period } else { Rational::ZERO };
        for (label, time) in &self.entries {
            let event = event(model, label)?;
            let refuse = |kind, complaint| {
                Err(Error::new(kind, format!("{} {complaint}", shown(&label.0))).at(label.1))
            };
            let Scalar::Finite(earliest) = time.lower else {
                return refuse(ErrorKind::Number, "needs a finite time, or no entry");
            };
            if timetable.entry(event).is_some() {
                return refuse(ErrorKind::Name, "has two entries in the timetable");
            }
            let latest = time.upper.unwrap_or(earliest).checked_sub(lead)?;
            timetable = timetable.with_window(event, earliest.checked_sub(lead)?, latest);
        }
        Ok(timetable)
    }
}

/// An arc has a token unless it says otherwise, and would then quietly wait for the day before.
fn require_one_day(model: &NamedModel) -> Result<()> {
    let graph = model.delays.as_graph()?;
    let connections = model.connections.iter().map(Connection::arc);
    let mut arcs = graph.lower().arcs().chain(connections);
    let Some(arc) = arcs.find(|arc| arc.tokens > 0) else { return Ok(()) };
    let [from, to] = [arc.from, arc.to].map(|event| shown(&model.name(event)));
    let message = format!("all happens on this one day, so from {from} to {to} needs `tokens = 0`");
    Err(Error::new(ErrorKind::Model, message))
}

/// As in an arc, `7` is `x7`.
pub(super) fn event(model: &NamedModel, (label, text): &Label<'_>) -> Result<usize> {
    let by_number = || model.event(&format!("x{}", plain_number(label)?));
    model
        .event(label)
        .or_else(by_number)
        .map_or_else(|| model.events.names.require(label), Ok)
        .map_err(|error| super::misplaced(error, label).at(text))
}

fn connection(model: &NamedModel, fields: &ArcFields<'_>) -> Result<Connection> {
    let ([from, to], delay, tokens) = fields.parts("connection")?;
    let (from, to) = (event(model, from)?, event(model, to)?);
    let Some(Delay { lower: Scalar::Finite(delay), upper: None }) = delay else {
        return Err(Error::new(ErrorKind::Number, "a connection's `delay` is one finite number"));
    };
    let scheduled =
        model.timetable.as_deref().filter(|it| it.entry(from).and(it.entry(to)).is_some());
    let slack = match (fields.slack, scheduled) {
        (Some(slack), _) => slack,
        (None, Some(it)) => Connection::slack_of(Place::new(from, to, delay, tokens), it)?,
        (None, None) => {
            let message = "a connection needs entries in the timetable for both its events, or \
                           else a `slack`";
            return Err(Error::new(ErrorKind::Model, message));
        }
    };
    let mut connection = Connection::new(Place::new(from, to, delay, tokens), slack);
    connection.name = fields.word.as_deref().map(str::to_owned);
    let lacking = fields.just_missed_by.or(model.implied_near_miss(&connection));
    Ok(connection.with_passengers(fields.passengers).with_just_missed_by(lacking))
}
