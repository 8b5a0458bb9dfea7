//! A model's arcs and timetable as a system of the core, built when it is first needed.

use std::sync::{Arc, OnceLock};

use maxreach_core::{Dynamics, Timetable};

use crate::{
    Error, Result, System, limits,
    named::{Delays, NamedModel},
};

pub(super) const STATES: &str = "events and steps of history for their tokens";

#[derive(Debug)]
pub(super) struct Systems {
    delays: Delays,
    timetable: Option<Arc<Timetable>>,
    /// With no more history than the arcs need.
    base: OnceLock<Result<Dynamics>>,
    /// The same with a state for each hidden event, if that is more.
    whole: OnceLock<Result<Dynamics>>,
}

impl Systems {
    pub(super) fn of(model: &NamedModel) -> Self {
        let (delays, timetable) = (model.delays.clone(), model.timetable.clone());
        Self { delays, timetable, base: OnceLock::new(), whole: OnceLock::new() }
    }

    /// Whether no edit has touched the arcs or the timetable since.
    pub(super) fn are_of(&self, model: &NamedModel) -> bool {
        let timetables = [&self.timetable, &model.timetable].map(|it| it.as_ref().map(Arc::as_ptr));
        Arc::ptr_eq(&self.delays.form, &model.delays.form) && timetables[0] == timetables[1]
    }

    pub(super) fn base(&self) -> Result<&Dynamics> {
        self.base.get_or_init(|| self.build(&self.delays)).as_ref().map_err(Error::clone)
    }

    pub(super) fn whole(&self) -> Result<&Dynamics> {
        if !self.delays.omit_hidden() {
            return self.base();
        }
        let build = || self.build(&self.delays.with_hidden()?);
        self.whole.get_or_init(build).as_ref().map_err(Error::clone)
    }

    fn build(&self, delays: &Delays) -> Result<Dynamics> {
        let system = match delays.system() {
            System::Graph { lower, upper } => Dynamics::of_uncertain_graph(lower, upper),
            System::Matrix { lower, upper } if delays.are_uncertain() => {
                Dynamics::uncertain(lower.clone(), upper.clone())
            }
            System::Matrix { lower, .. } => Dynamics::fixed(lower.clone()),
        };
        let scheduled = match self.timetable.as_deref() {
            Some(timetable) => system.and_then(|it| it.with_timetable(timetable.clone())),
            None => system,
        };
        scheduled.map_err(too_much_history)
    }
}

pub(super) fn too_much_history(error: maxreach_core::Error) -> Error {
    match error {
        maxreach_core::Error::TooLarge => limits::passed(limits::EVENTS, STATES),
        other => other.into(),
    }
}
