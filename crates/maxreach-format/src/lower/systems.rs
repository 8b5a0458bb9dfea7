//! A model's arcs, modes, timetable and limit on incidents as a system of the core, built when it is first needed.

use std::sync::OnceLock;

use maxreach_core::Dynamics;

use crate::{
    Error, Result, System, limits,
    named::{Delays, Form, Modes, NamedModel},
};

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
    let system = match model.modes.as_deref() {
        Some(modes) => switching(delays, modes)?,
        None => of_one_mode(delays)?,
    };
    let system = match model.timetable.as_deref() {
        Some(timetable) => system.with_timetable(timetable.clone()).map_err(too_much_history)?,
        None => system,
    };
    Ok(model.incidents.into_iter().try_fold(system, |it, limit| it.with_incidents(limit))?)
}

fn of_one_mode(delays: &Delays) -> Result<Dynamics> {
    let system = match delays.system() {
        System::Graph { lower, upper } => Dynamics::of_uncertain_graph(lower, upper),
        System::Matrix { lower, upper } if delays.are_uncertain() => {
            Dynamics::uncertain(lower.clone(), upper.clone())
        }
        System::Matrix { lower, .. } => Dynamics::fixed(lower.clone()),
    };
    system.map_err(too_much_history)
}

fn switching(delays: &Delays, modes: &Modes) -> Result<Dynamics> {
    let (graph, count) = (delays.as_graph()?, modes.names.all().len());
    graph.require_room(count)?;
    let own = |mode| of_one_mode(&Delays::of(Form::Graph(graph.in_mode(mode)?)));
    let each = (0..count).map(own).collect::<Result<Vec<_>>>()?;
    Dynamics::switching(each, modes.order.clone()).map_err(too_much_history)
}

pub(super) fn too_much_history(error: maxreach_core::Error) -> Error {
    match error {
        maxreach_core::Error::TooLarge => limits::passed(limits::EVENTS, STATES),
        other => other.into(),
    }
}
