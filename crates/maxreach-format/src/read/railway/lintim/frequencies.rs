//! Whether the events hold every repetition of their lines.
//!
//! With `FREQUENCY_AS_ATTRIBUTE`, one event stands for all. LinTim has that value as its default
//! even where the files were made otherwise, so the files decide where they can.

use std::collections::{BTreeMap, HashSet};

use super::rows::{self, Columns, Extra, TextFile};
use crate::{Error, ErrorKind, Result, error::shown, number, read::tally::Tally};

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
    pub(super) lines: HashSet<&'a str>,
    /// The lines with an event of a later repetition, or with a `sync` between two of their events.
    pub(super) repeated: HashSet<&'a str>,
    /// Whether a headway's bounds pass the period, as they do for a repetition that is no event.
    pub(super) has_shifted_headway: bool,
}

impl Repetitions<'_> {
    /// Refuses a network whose events stand for several trains each. Where that is in doubt, it
    /// returns a warning. `are_attributes` is what the settings say, if anything.
    pub(super) fn check(
        &self,
        concept: Option<&TextFile>,
        are_attributes: Option<bool>,
    ) -> Result<Option<String>> {
        let has_none = self.repeated.is_empty();
        let Some(concept) = concept else {
            let sign = match are_attributes {
                Some(true) => Some("`ean_model_frequency` is FREQUENCY_AS_ATTRIBUTE"),
                _ => self.has_shifted_headway.then_some("headways reach past the period"),
            };
            return Ok(sign.filter(|_| has_none).map(|sign| {
                format!(
                    "{sign}, so lines may run more often than their events; with no \
                     Line-Concept.lin, each is taken to run once in a period"
                )
            }));
        };
        let mut frequent = BTreeMap::new();
        concept.each_record(&LINE_CONCEPT, |cells| {
            let (line, frequency) = (rows::id(cells[0]), number::exact(cells[3])?);
            if frequency > 1.into() && self.lines.contains(line) && !self.repeated.contains(line) {
                frequent.entry(line).or_insert((frequency, cells[3]));
            }
            Ok(())
        })?;
        let mut tally = Tally::default();
        for (line, (frequency, _)) in &frequent {
            tally.add(|| format!("line {} has the frequency {frequency}", shown(line)));
        }
        let found = tally.message(
            "line runs more often than its events",
            "lines run more often than their events",
        );
        match found.zip(frequent.values().next()) {
            Some((found, (_, cell))) if has_none && are_attributes != Some(false) => {
                let message = format!("with FREQUENCY_AS_ATTRIBUTE, {found}; {REMEDY}");
                Err(concept.blame(Error::new(ErrorKind::Model, message).at(cell)))
            }
            found => Ok(found.map(|(found, _)| {
                format!("by the line concept, {found}; only the events are read")
            })),
        }
    }
}
