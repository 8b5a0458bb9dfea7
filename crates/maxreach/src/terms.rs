//! A planner's terms: units, clock times, trains, and a service day in place of its one step.

use std::collections::HashSet;

use maxreach_core::{Dates, Set, Term};
use maxreach_format::Connection;
use serde::Serialize;
use unicode_width::UnicodeWidthStr;

use crate::{
    Model, Note, Rational, Unit,
    show::{Column, numbers},
    text::{
        NAME_COLUMNS, counted, cut_off, grouped, short_name, shortened, steps_from, with_decimal,
    },
};

pub(crate) const REQUIREMENT_COLUMNS: usize = 90;
/// The columns for a train up to ` to `, for its destination, and for the call.
const PARTS: [usize; 3] = [28, 16, 32];

/// What the numbers of a report mean, as far as the model says.
#[derive(Serialize)]
pub(crate) struct ClockJson {
    #[serde(skip_serializing_if = "Option::is_none")]
    unit: Option<&'static str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    date: Option<String>,
}

impl Model {
    pub(crate) fn clock_json(&self) -> ClockJson {
        ClockJson {
            unit: self.unit().map(Unit::symbol),
            date: self.date().map(|it| it.to_string()),
        }
    }

    /// Whether step 1 is a day, and the only step that counts.
    pub(crate) fn is_one_day(&self) -> bool {
        self.date().is_some() && self.parsed().horizon() == Some(1)
    }

    /// A length of time in a sentence: `95 minutes`, `9 min 42 s`, or the bare number.
    pub(crate) fn span(&self, time: Rational) -> String {
        let (exact, sign) = (with_decimal(time), if time < Rational::ZERO { "-" } else { "" });
        let size = exact.trim_start_matches('-');
        let (whole, fraction) = size.split_at(size.find('.').unwrap_or(size.len()));
        match (self.unit(), whole.parse::<u128>()) {
            (None, _) => exact,
            (Some(Unit::Minutes), _) if size == "1" => exact + " minute",
            (Some(Unit::Minutes), _) => exact + " minutes",
            (Some(Unit::Seconds), Ok(all @ 60..)) => {
                let parts = [
                    (grouped(all / 3600), "h"),
                    ((all / 60 % 60).to_string(), "min"),
                    (format!("{}{fraction}", all % 60), "s"),
                ];
                let parts =
                    parts.iter().filter(|it| it.0 != "0").map(|(it, of)| format!("{it} {of}"));
                format!("{sign}{}", parts.collect::<Vec<_>>().join(" "))
            }
            (Some(unit), _) => format!("{exact} {}", unit.symbol()),
        }
    }

    /// The same with no gloss, where a sentence has never had one.
    pub(crate) fn exact_span(&self, time: Rational) -> String {
        if self.unit().is_some() { self.span(time) } else { time.to_string() }
    }

    /// The unit of its clock. Only a timetable ties times to one.
    pub(crate) fn clock(&self) -> Option<Unit> {
        self.unit().filter(|_| self.parsed().timetable().is_some())
    }

    /// When something happens: `08:04:00`, or the bare number.
    pub(crate) fn instant(&self, time: Rational) -> String {
        self.clock().map_or_else(|| time.to_string(), |unit| unit.on_clock(time))
    }

    /// A column of lengths of time.
    pub(crate) fn spans(&self, name: &str) -> Column {
        numbers(self.unit().map_or(name.into(), |unit| format!("{name} ({})", unit.symbol())))
    }

    /// A column of steps, which one day does without.
    pub(crate) fn steps(&self, name: &str) -> Column {
        numbers(name).only_if(!self.is_one_day())
    }

    /// `at step 3`, unless that is the one day.
    pub(crate) fn at_step(&self, step: u64) -> Option<String> {
        (step != 1 || !self.is_one_day()).then(|| format!("at step {}", grouped(step)))
    }

    /// `At step 3, it is late.`
    pub(crate) fn sentence_at(&self, step: u64, clause: &str) -> String {
        self.at_step(step).map_or(format!("{clause}."), |at| format!("A{}, {clause}.", &at[1..]))
    }

    /// `on 2026-03-04`, or else [`steps_from`].
    pub(crate) fn during(&self, first: u64, last: Option<u64>) -> String {
        match self.date().filter(|_| self.is_one_day() && first == 1) {
            Some(date) => format!("on {date}"),
            None => steps_from(first, last),
        }
    }

    /// In seconds, `8:30` is 510. So for a later event, a time in the day's first hour is probably a slip.
    fn note_on_short_time(&self, (event, time): (usize, Rational)) -> Option<Note> {
        let timetable = self.parsed().timetable().filter(|_| self.date().is_some())?;
        let hour = (self.unit() == Some(Unit::Seconds)).then(|| Rational::from(3600))?;
        let due = timetable.schedule(event, 1).ok().filter(|&due| due >= hour)?;
        (Rational::ZERO < time && time < hour).then(|| {
            let (name, [time, due]) = (self.short_name(event), [time, due].map(|it| self.instant(it)));
            Note::warning(format!(
                "{name} is due at {due}, and its time is held against {time}; a time of day needs its \
                 seconds, as in 8:30:00"
            ))
        })
    }

    pub(crate) fn note_on_times_in(&self, set: &Set) -> Option<Note> {
        self.date()?;
        set.constraints().find_map(|it| match (it.left(), it.right()) {
            (Term::Event(event), Term::Zero) => self.note_on_short_time((event, it.bound())),
            (Term::Zero, Term::Event(event)) => self.note_on_short_time((event, -it.bound())),
            _ => None,
        })
    }

    pub(crate) fn note_on_dates(&self, dates: &Dates) -> Option<Note> {
        dates.at(1).find_map(|it| self.note_on_short_time(it))
    }

    /// How many trains some events belong to, if any does.
    pub(crate) fn trains_of(&self, events: impl Iterator<Item = usize>) -> Option<usize> {
        let trains = events.filter_map(|event| Some(self.parsed().train(event)?.0));
        Some(trains.collect::<HashSet<_>>().len()).filter(|&count| count > 0)
    }

    pub(crate) fn is_departure(&self, event: usize) -> bool {
        let call = self.parsed().train(event).and_then(|it| self.name(event).strip_prefix(it.1));
        call.is_some_and(|call| call.starts_with(" dep "))
    }

    /// `12 events of 3 trains`, or `12 events`.
    pub(crate) fn events_and_trains(&self, events: impl ExactSizeIterator<Item = usize>) -> String {
        let count = counted(events.len(), "event");
        self.trains_of(events)
            .map_or(count.clone(), |it| format!("{count} of {}", counted(it, "train")))
    }

    /// The name of an event, hidden or not, cut to fit a table.
    pub(crate) fn short_name(&self, event: usize) -> String {
        match self.long_call(event) {
            Some((train, call)) => format!("{} {}", short_train(train), shortened(call, PARTS[2])),
            None => short_name(&self.parsed().node_name(event)).into_owned(),
        }
    }

    /// [`Self::short_name`] for an event's whole name.
    pub(crate) fn fitted(&self, name: &str) -> String {
        let event = self.parsed().event(name).filter(|&event| self.name(event) == name);
        event.map_or_else(|| short_name(name).into(), |event| self.short_name(event))
    }

    /// [`Self::short_name`] beside another event. A long name does not repeat that one's train.
    pub(crate) fn short_name_beside(&self, event: usize, other: usize) -> String {
        let train = self.parsed().train(other).map(|it| it.1);
        match self.long_call(event).filter(|it| Some(it.0) == train) {
            Some((_, call)) => format!("its {}", shortened(call, PARTS[2])),
            None => self.short_name(event),
        }
    }

    /// A connection's name, or else its ends. Long ones do not repeat the station.
    pub(crate) fn short_connection(
        &self,
        &Connection { from, to, ref name, .. }: &Connection,
    ) -> String {
        let by_ends =
            || format!("{} → {}", self.parsed().node_name(from), self.parsed().node_name(to));
        let whole = name.clone().unwrap_or_else(by_ends);
        if name.is_some() || whole.width() <= REQUIREMENT_COLUMNS {
            return shortened(&whole, REQUIREMENT_COLUMNS).into();
        }
        let station = |event| self.long_call(event)?.1.split_once(' ').map(|it| it.1);
        let onward = self.long_call(to).filter(|_| station(from) == station(to));
        let onward = onward.map_or_else(|| self.short_name(to), |it| short_train(it.0));
        format!("{} → {onward}", self.short_name(from))
    }

    /// The train and the rest of a name that is too long to be cut in the middle alone.
    fn long_call(&self, event: usize) -> Option<(&str, &str)> {
        let name = (event < self.events()).then(|| self.name(event))?;
        let train = (name.width() > NAME_COLUMNS).then(|| self.parsed().train(event))??.1;
        Some((train, name.strip_prefix(train)?.trim_start()))
    }
}

pub(crate) fn short_train(train: &str) -> String {
    match train.rsplit_once(" to ").filter(|_| train.width() > NAME_COLUMNS) {
        Some((line, end)) => format!("{} to {}", cut_off(line, PARTS[0]), cut_off(end, PARTS[1])),
        None => short_name(train).into(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lengths_of_time_stay_exact() {
        let spans = |unit, times: [&str; 5]| {
            let model = Model::from_rows([[1]]).unwrap().with_unit(unit).unwrap();
            times.map(|time| model.span(time.parse().unwrap())).join("; ")
        };
        assert_eq!(
            spans(Unit::Seconds, ["42", "591.3", "-300", "3600.5", "200/3"]),
            "42 s; 9 min 51.3 s; -5 min; 1 h 0.5 s; 200/3 (about 66.67) s"
        );
        assert_eq!(
            spans(Unit::Minutes, ["95", "1", "-1", "0", "0.5"]),
            "95 minutes; 1 minute; -1 minute; 0 minutes; 0.5 minutes"
        );
    }
}
