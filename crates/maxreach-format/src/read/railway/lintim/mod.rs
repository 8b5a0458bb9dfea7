//! The event-activity networks of LinTim and TimPassLib, which differ in little but file names.

mod activities;
mod bounds;
mod config;
mod events;
mod folder;
mod frequencies;
mod rows;

use std::path::Path;

pub(in crate::read) use self::folder::{Folder, is_part};
use self::{config::Config, rows::TextFile};
use super::network::Network;
use crate::{ReadOptions, Result, named::NamedModel, number::Entries};

pub(in crate::read) fn read(folder: &Folder, options: &ReadOptions) -> Result<NamedModel> {
    let (mut config, mut notes) = (Config::default(), Vec::new());
    if let Some(path) = &folder.config {
        config.read(path, options, &mut notes)?;
    }
    let mut network = Network::new(config.period(options.period)?)?;
    network.warnings.extend(config.warning());
    let inputs = [&folder.events, &folder.activities, &folder.timetable].map(|path| &**path);
    network.warnings.extend(config.other_inputs(inputs));
    let (unit, note) = config.unit(network.period());
    network.unit = unit;
    notes.extend(note);

    let mut open = |path: &Path| TextFile::open(path, options, &mut notes);
    let (events, timetable) = (open(&folder.events)?, open(&folder.timetable)?);
    let stops = folder.stops.as_deref().map(&mut open).transpose()?;
    let concept = folder.line_concept(config.line_concept.as_deref());
    let concept = concept.as_deref().map(&mut open);
    let mut entries = Entries::default();
    let mut events =
        events::read([&events, &timetable], stops.as_ref(), &mut entries, &mut network)?;
    activities::read(&open(&folder.activities)?, &mut events, &mut entries, &mut network)?;
    events.repetitions.check(concept, config.frequencies_are_attributes, &mut network)?;
    Ok(network.into_model()?.with_notes(notes).with_remarks_on(&entries))
}
