//! Whether the events hold every repetition of their lines.
//!
//! With `FREQUENCY_AS_ATTRIBUTE`, one event stands for all. LinTim has that value as its default
//! even where the files were made otherwise, so the files decide where they can.

use std::collections::{BTreeMap, HashMap, HashSet};

use maxreach_core::Rational;

use super::rows::{self, Columns, Extra, TextFile};
use crate::{
    Error, ErrorKind, Result,
    error::shown,
    number::Entries,
    read::{railway::network::Network, tally::Tally},
};

const LINE_CONCEPT: Columns = Columns {
    needed: &["line", "edge order", "edge", "frequency"],
    extra: Extra::Any,
    telling: &[("freq", 3)],
};

const REMEDY: &str = "set `ean_model_frequency` to FREQUENCY_AS_MULTIPLICITY, and let LinTim make the \
                      network and its timetable again";

/// What the events and the activities show about the repetitions of lines.
#[derive(Default)]
pub(super) struct Repetitions<'a> {
    /// Each line, with the repetition of its first event.
    lines: HashMap<&'a str, &'a str>,
    /// The lines with events of several repetitions, or with a `sync` between two of their events.
    pub(super) repeated: HashSet<&'a str>,
    /// Whether a headway's bounds pass the period, as they do for a repetition that is no event.
    pub(super) has_shifted_headway: bool,
}

/// By line: its greatest frequency, and the cell that says so.
type Frequencies<'c> = BTreeMap<&'c str, (Rational, &'c str)>;

impl<'a> Repetitions<'a> {
    /// From the line and the repetition of each event.
    pub(super) fn of(events: impl Iterator<Item = (&'a str, &'a str)>) -> Self {
        let (mut found, mut previous) = (Self::default(), None);
        for (line, repetition) in events.filter(|&it| previous.replace(it) != Some(it)) {
            if *found.lines.entry(line).or_insert(repetition) != repetition {
                found.repeated.insert(line);
            }
        }
        found
    }

    /// Refuses a network whose events stand for several trains each, and warns where that is in doubt.
    /// `are_attributes` is what the settings say, if anything.
    pub(super) fn check(
        &self,
        concept: Option<Result<TextFile>>,
        are_attributes: Option<bool>,
        network: &mut Network,
    ) -> Result<()> {
        // The network does not need the line concept, so a fault in that costs only this check.
        let mut or_note =
            |error: Error| network.notes.push(format!("the line concept is skipped: {error}"));
        let concept = concept.and_then(|file| file.map_err(&mut or_note).ok());
        let stated = concept.as_ref().and_then(|file| frequencies(file).map_err(or_note).ok());
        let mut stated = stated.unwrap_or_default();

        let has_none = self.repeated.is_empty();
        if has_none && self.lines.keys().any(|line| !stated.contains_key(line)) {
            let sign = match are_attributes {
                Some(true) => Some("`ean_model_frequency` is FREQUENCY_AS_ATTRIBUTE"),
                _ => self.has_shifted_headway.then_some("headways reach past the period"),
            };
            network.warnings.extend(sign.map(|sign| {
                format!(
                    "{sign}, so lines may run more often than their events; where no \
                     Line-Concept.lin has them, each is taken to run once in a period"
                )
            }));
        }
        stated.retain(|line, (frequency, _)| {
            *frequency > 1.into() && self.lines.contains_key(line) && !self.repeated.contains(line)
        });
        let mut tally = Tally::default();
        for (line, (frequency, _)) in &stated {
            tally.add(|| format!("line {} has the frequency {frequency}", shown(line)));
        }
        let found = tally.message(
            "line runs more often than its events",
            "lines run more often than their events",
        );
        let (Some(found), Some(concept), Some((_, cell))) =
            (found, &concept, stated.values().next())
        else {
            return Ok(());
        };
        if has_none && are_attributes != Some(false) {
            let message = format!("with FREQUENCY_AS_ATTRIBUTE, {found}; {REMEDY}");
            return Err(concept.blame(Error::new(ErrorKind::Model, message).at(cell)));
        }
        network.warnings.push(format!("by the line concept, {found}; only the events are read"));
        Ok(())
    }
}

fn frequencies(concept: &TextFile) -> Result<Frequencies<'_>> {
    let (mut entries, mut found) = (Entries::default(), Frequencies::new());
    let mut numbers = concept.numbers(3..4, &mut entries)?;
    concept.each_record(&LINE_CONCEPT, |cells| {
        let stated = (numbers.read(cells[3])?, cells[3]);
        let known = found.entry(rows::id(cells[0])).or_insert(stated);
        *known = if stated.0 > known.0 { stated } else { *known };
        Ok(())
    })?;
    Ok(found)
}
