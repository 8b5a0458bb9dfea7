//! A network's activities, as arcs and connections.

use maxreach_core::Rational;

use super::{
    bounds::Timed,
    events::Events,
    rows::{self, Columns, Extra, TextFile},
};
use crate::{
    Conflict, Error, ErrorKind, Result,
    error::{counted, shown},
    named::NO_TURNAROUNDS,
    number::{self, Entries},
    read::{railway::network::Network, tally::Tally},
};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Type {
    Change,
    Drive,
    Wait,
    Turnaround,
    Headway,
    Sync,
    Virtual,
}

/// In the order of [`Type`].
pub(super) const TYPES: &[(&str, Type)] = &[
    ("change", Type::Change),
    ("drive", Type::Drive),
    ("wait", Type::Wait),
    ("turnaround", Type::Turnaround),
    ("headway", Type::Headway),
    ("sync", Type::Sync),
    ("virtual", Type::Virtual),
];

impl Type {
    fn name(self) -> &'static str {
        TYPES[self as usize].0
    }
}

const ACTIVITIES: Columns = Columns {
    needed: &["id", "type", "from", "to", "lower bound", "upper bound"],
    extra: Extra::Any,
    telling: &[("type", 1), ("from", 2), ("tail", 2), ("source", 2), ("lower", 4), ("upper", 5)],
};

pub(super) fn read(
    file: &TextFile,
    events: &mut Events<'_>,
    entries: &mut Entries,
    network: &mut Network,
) -> Result<()> {
    let (mut numbers, mut passengers) = (file.numbers(4..6, entries)?, Passengers::of(file));
    let [mut violated, mut drawn_out]: [Tally; 2] = Default::default();
    let mut counts = [0; TYPES.len()];
    file.each_record(&ACTIVITIES, |cells| {
        let kind = rows::word(cells[1], "type of activity", TYPES)?;
        let ends @ [from, to] = [events.ids.event(cells[2])?, events.ids.event(cells[3])?];
        counts[kind as usize] += 1;
        if kind == Type::Virtual {
            return Ok(());
        }
        let lower = numbers.read(cells[4])?;
        let upper = match kind != Type::Headway && is_infinite(cells[5]) {
            // No activity lasts a whole period beyond its least duration.
            true => lower.checked_add(network.period())?,
            false => numbers.read(cells[5])?,
        };
        if lower > upper {
            let message = format!("the lower bound {lower} is above the upper bound {upper}");
            return Err(Error::new(ErrorKind::Number, message).at(cells[4]));
        }
        let timed = match kind {
            Type::Headway => Timed::headway(network, ends, [lower, upper])?,
            _ => Timed::nearest(network, ends, [lower, upper])?,
        };
        if !timed.is_within_bounds() {
            let Timed { lower: least, upper: most, scheduled } = timed;
            let (kind, id) = (kind.name(), shown(cells[0]));
            violated.add(|| format!("{kind} {id} takes {scheduled}, not {least} to {most}"));
            network.conflicts.push(Conflict { from, to, kind, scheduled, least, most: Some(most) });
        }
        if matches!(kind, Type::Drive | Type::Wait) && timed.may_be_too_short(network.period())? {
            let (kind, id) = (kind.name(), shown(cells[0]));
            drawn_out.add(|| format!("{kind} {id} takes {} and needs {lower}", timed.scheduled));
        }
        let activity = || network.lasting(from, to, timed.lower, timed.scheduled);
        match kind {
            Type::Drive | Type::Wait | Type::Turnaround => {
                network.add_arc(activity()?.arc, kind.name())
            }
            Type::Change => {
                let passengers = passengers.as_mut().and_then(|it| it.count(cells));
                network.add_connection(activity()?, network.period(), passengers)
            }
            Type::Headway => {
                events.repetitions.has_shifted_headway |= upper > network.period();
                add_headway(network, ends, timed)
            }
            Type::Sync | Type::Virtual => {
                let line = Some(events.lines[from]).filter(|&line| line == events.lines[to]);
                events.repetitions.repeated.extend(line);
                Ok(())
            }
        }
    })?;
    if counts == [0; TYPES.len()] {
        return Err(file.blame(Error::new(ErrorKind::Shape, "the file lists no activities")));
    }
    network.warnings.extend(violated.message(
        "activity is outside its bounds in the timetable, and is read with the duration nearest to them",
        "activities are outside their bounds in the timetable, and are read with the durations \
         nearest to them",
    ));
    network.warnings.extend(drawn_out.message(
        "activity has nearly a period of slack, unless its times are too close together",
        "activities have nearly a period of slack, unless their times are too close together",
    ));
    network.notes.extend(events.repetitions.has_shifted_headway.then(|| {
        "a headway past the period ties its own two events, although it is meant for a later \
         repetition of one"
            .to_owned()
    }));
    for (kind, reason) in [
        (Type::Sync, "spacing a line's repetitions carries no delay"),
        (Type::Virtual, "no vehicle makes such a move"),
    ] {
        if let count @ 1.. = counts[kind as usize] {
            let [one, many] =
                ["activity is", "activities are"].map(|it| format!("`{}` {it}", kind.name()));
            network.notes.push(format!("{} left out: {reason}", counted(count, &one, &many)));
        }
    }
    network.notes.extend(passengers.and_then(|it| {
        it.unread.message(
            "change has no number of passengers that can be read",
            "changes have no number of passengers that can be read",
        )
    }));
    let commented = file.commented_records(&ACTIVITIES);
    if commented > 0 {
        let rows = counted(commented, "activity is", "activities are");
        network.notes.push(format!("{rows} commented out, and skipped"));
    }
    if counts[Type::Turnaround as usize] == 0 {
        network.notes.push(NO_TURNAROUNDS.into());
    }
    Ok(())
}

/// The column that says how many make each change. It only orders reports, so no fault in it is an error.
struct Passengers {
    column: usize,
    unread: Tally,
}

impl Passengers {
    fn of(file: &TextFile) -> Option<Self> {
        let is_it = |name: &&str| name.to_lowercase().contains("passenger");
        let column = file.header().iter().position(is_it)?;
        (column >= ACTIVITIES.needed.len()).then(|| Self { column, unread: Tally::default() })
    }

    fn count(&mut self, cells: &[&str]) -> Option<Rational> {
        let cell = cells.get(self.column).copied().unwrap_or_default();
        let count = number::exact(cell).ok().filter(|&count| count >= Rational::ZERO);
        if count.is_none() {
            self.unread.add(|| format!("{} has {}", shown(cells[0]), shown(cell)));
        }
        count
    }
}

fn is_infinite(cell: &str) -> bool {
    ["inf", "infinity", "∞"]
        .iter()
        .any(|word| word.eq_ignore_ascii_case(cell.trim_start_matches('+')))
}

/// The second train keeps clear of the first, and the first one's next run keeps clear of it.
fn add_headway(network: &mut Network, [from, to]: [usize; 2], timed: Timed) -> Result<()> {
    let rest = |time| network.period().checked_sub(time);
    let ahead = network.lasting(from, to, timed.lower, timed.scheduled)?;
    let back = network.lasting(to, from, rest(timed.upper)?, rest(timed.scheduled)?)?;
    network.add_arc(ahead.arc, "headway")?;
    network.add_arc(back.arc, "headway")
}
