//! A model's arcs and timetable as a system of the core, built when it is first needed.

use std::sync::OnceLock;

use maxreach_core::Dynamics;

use crate::{Error, Result, System, limits, named::NamedModel};

pub(super) const STATES: &str = "events and steps of history for their tokens";

/// Without the hidden events that its delays leave out, and with them.
#[derive(Debug, Default)]
pub(super) struct Systems([OnceLock<Result<Dynamics>>; 2]);

impl Systems {
    /// The system with no more history than the arcs need.
    pub(super) fn get(&self, model: &NamedModel, with_hidden: bool) -> Result<&Dynamics> {
        let with_hidden = with_hidden && model.delays.omit_hidden();
        let built = self.0[usize::from(with_hidden)].get_or_init(|| build(model, with_hidden));
        built.as_ref().map_err(|error| error.clone().in_file(&model.file))
    }
}

fn build(model: &NamedModel, with_hidden: bool) -> Result<Dynamics> {
    let delays = if with_hidden { &model.delays.with_hidden()? } else { &model.delays };
    let system = match delays.system() {
        System::Graph { lower, upper } => Dynamics::of_uncertain_graph(lower, upper),
        System::Matrix { lower, upper } if delays.are_uncertain() => {
            Dynamics::uncertain(lower.clone(), upper.clone())
        }
        System::Matrix { lower, .. } => Dynamics::fixed(lower.clone()),
    };
    let scheduled = match model.timetable.as_deref() {
        Some(timetable) => system.and_then(|it| it.with_timetable(timetable.clone())),
        None => system,
    };
    scheduled.map_err(too_much_history)
}

pub(super) fn too_much_history(error: maxreach_core::Error) -> Error {
    match error {
        maxreach_core::Error::TooLarge => limits::passed(limits::EVENTS, STATES),
        other => other.into(),
    }
}
