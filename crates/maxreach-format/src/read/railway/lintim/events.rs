//! A network's events, with their times and their names.

use std::collections::{HashMap, HashSet};

use maxreach_core::Rational;

use super::{
    frequencies::Repetitions,
    rows::{self, Columns, Extra, TextFile},
};
use crate::{
    Error, ErrorKind, Result, limits,
    named::Call,
    number::{self, Entries},
    read::{railway::network::Network, table::cells, tally::Tally},
};

pub(super) const TYPES: &[(&str, &str)] =
    &[("departure", "dep"), ("arrival", "arr"), ("virtual", "virtual")];

const EVENTS: Columns = Columns {
    needed: &["id", "type", "stop", "line"],
    extra: Extra::Any,
    telling: &[("type", 1), ("stop", 2)],
};
const TIMES: Columns =
    Columns { needed: &["event", "time"], extra: Extra::Remarks, telling: &[("time", 1)] };

struct Event<'a> {
    id: &'a str,
    kind: &'static str,
    stop: &'a str,
    line: &'a str,
    direction: &'a str,
    repetition: &'a str,
    time: Option<Rational>,
}

/// What the activities need to know about the events.
pub(super) struct Events<'a> {
    pub(super) ids: Ids,
    /// The line of each.
    pub(super) lines: Vec<&'a str>,
    pub(super) repetitions: Repetitions<'a>,
}

/// The position of each event, by its id.
#[derive(Default)]
pub(super) struct Ids {
    /// The first so many events have the ids 1, 2, 3, …, and in most files that is all of them.
    in_order: usize,
    others: HashMap<u64, usize>,
}

impl Ids {
    pub(super) fn event(&self, id: &str) -> Result<usize> {
        self.position(number::whole(id, "an event's id")?)
            .ok_or_else(|| Error::new(ErrorKind::Name, format!("no event has the id {id}")).at(id))
    }

    fn position(&self, id: u64) -> Option<usize> {
        match (1..=self.in_order as u64).contains(&id) {
            true => Some(id as usize - 1),
            false => self.others.get(&id).copied(),
        }
    }

    /// Gives the next position to an id.
    fn add(&mut self, id: &str) -> Result<()> {
        let number = number::whole(id, "an event's id")?;
        if self.position(number).is_some() {
            return Err(Error::new(ErrorKind::Name, format!("two events have the id {id}")).at(id));
        }
        if self.others.is_empty() && number == self.in_order as u64 + 1 {
            self.in_order += 1;
        } else {
            self.others.insert(number, self.in_order + self.others.len());
        }
        Ok(())
    }
}

/// Adds the events to a network, in the order of their file.
pub(super) fn read<'a>(
    [file, timetable]: [&'a TextFile; 2],
    stops: Option<&TextFile>,
    entries: &mut Entries,
    network: &mut Network,
) -> Result<Events<'a>> {
    let (mut events, ids) = list(file, &mut network.notes)?;
    read_times(timetable, &mut events, &ids, entries, network)?;
    let stops = stops.map(stop_names).transpose()?.unwrap_or_default();
    let is_repeat = |event: &&Event<'_>| !matches!(rows::id(event.repetition), "" | "1");
    let numbered: HashSet<_> = events.iter().filter(is_repeat).map(|event| event.line).collect();
    let lines: Vec<_> = events.iter().map(|event| rows::id(event.line)).collect();
    let repetitions =
        Repetitions::of(lines.iter().copied().zip(events.iter().map(|it| rows::id(it.repetition))));
    for event in &events {
        let Event { id, kind, stop, line, direction, repetition, time } = *event;
        let [train, stop_id] = [["line ", line, direction].concat(), ["stop ", stop].concat()];
        let station = stops.get(rows::id(stop)).unwrap_or(&stop_id);
        let trip = (numbered.contains(line) && !repetition.is_empty()).then_some(repetition);
        let route = &train[..train.len() - direction.len()];
        let call = Call { train: &train, route, block: "", station, stop: &stop_id };
        let untimed =
            || Error::new(ErrorKind::Model, format!("event {id} has no time in the timetable"));
        let added =
            time.ok_or_else(untimed).and_then(|time| network.add_event(call, (kind, trip), time));
        added.map_err(|error| file.blame(error.at(id)))?;
    }
    if !ids.others.is_empty() {
        let note = "the events' ids are not 1, 2, 3, …: `x1` is the first event of the file, \
                    whatever its id";
        network.notes.push(note.to_owned());
    }
    Ok(Events { ids, lines, repetitions })
}

fn list<'a>(file: &'a TextFile, notes: &mut Vec<String>) -> Result<(Vec<Event<'a>>, Ids)> {
    // A title such as `periodic events, period 60` has too few cells for a header.
    let header = Some(file.header()).filter(|header| header.len() >= EVENTS.needed.len());
    if let Some(cell) = header.into_iter().flatten().find(|cell| names_period(cell)) {
        let message = "events with periods of their own are not read; list each repetition within \
                       one common period as an event";
        return Err(file.blame(Error::syntax(message, cell)));
    }
    let (mut events, mut ids, mut has_more) = (Vec::new(), Ids::default(), false);
    file.each_record(&EVENTS, |cells| {
        let (id, stop, line) = (cells[0], cells[2], cells[3]);
        limits::check(events.len() + 1, limits::EVENTS, "events")?;
        ids.add(id)?;
        // LinTim has the passengers before these two, and its older files end with them.
        let mut last = cells[4..].iter().copied().skip_while(|cell| !matches!(*cell, "<" | ">"));
        let direction = last.next().unwrap_or_default();
        let repetition = last.next().filter(|cell| number::is_numeral(cell)).unwrap_or_default();
        has_more |= last.any(number::is_numeral);
        let kind = rows::word(cells[1], "type of event", TYPES)?;
        events.push(Event { id, kind, stop, line, direction, repetition, time: None });
        Ok(())
    })?;
    if events.is_empty() {
        return Err(file.blame(Error::new(ErrorKind::Shape, "the file lists no events")));
    }
    if has_more {
        let note = "the events' numbers after the repetition are ignored: each event happens once \
                    in the network's period";
        notes.push(note.to_owned());
    }
    Ok((events, ids))
}

/// Whether a column's name is like `period` or `event_period`.
fn names_period(name: &str) -> bool {
    let name = name.to_lowercase();
    name.contains("periodicity") || name.replace("periodic", "").contains("period")
}

fn read_times(
    file: &TextFile,
    events: &mut [Event<'_>],
    ids: &Ids,
    entries: &mut Entries,
    network: &mut Network,
) -> Result<()> {
    let (mut numbers, period) = (file.numbers(1..2, entries)?, network.period());
    let (mut outside, mut has_remarks) = (Tally::default(), false);
    file.each_record(&TIMES, |cells| {
        let (id, time) = (cells[0], numbers.read(cells[1])?);
        has_remarks |= cells.len() > TIMES.needed.len();
        if events[ids.event(id)?].time.replace(time).is_some() {
            return Err(Error::new(ErrorKind::Name, format!("event {id} has two times")).at(id));
        }
        if time < Rational::ZERO || time > period {
            outside.add(|| format!("event {id} at {time}"));
        }
        Ok(())
    })?;
    let one = format!("time lies outside the period of {period}, and is taken modulo it");
    let many = format!("times lie outside the period of {period}, and are taken modulo it");
    network.warnings.extend(outside.message(&one, &many).map(|it| it + "; is the period right?"));
    network
        .notes
        .extend(has_remarks.then(|| "the text after the events' times is ignored".to_owned()));
    Ok(())
}

/// Rows are `id; short name; long name; …`. A name that is only a number says no more than the id.
fn stop_names(file: &TextFile) -> Result<HashMap<&str, String>> {
    let mut names = HashMap::new();
    file.each_row(|row| {
        let mut given = row.iter().take(3).skip(1).rev();
        let name = given.find(|name| !name.is_empty() && !number::is_numeral(name));
        names.extend(name.map(|name| (rows::id(row[0]), cells::name(name).into_owned())));
        Ok(())
    })?;
    Ok(names)
}
