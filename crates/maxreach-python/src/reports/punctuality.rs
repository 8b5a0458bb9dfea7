//! What `analyze` and `simulate` add under a timetable.

use std::collections::HashSet;

use maxreach::{maxreach_core::punctuality as core, names, report::Simulation};
use pyo3::prelude::*;

use super::shown;
use crate::values::Fraction;

/// Whether a timetable can be kept, and with how much to spare.
#[pyclass(frozen, get_all, module = "maxreach")]
pub(crate) struct Timetable {
    /// Its period.
    period: Fraction,
    /// `stable`, `critical` or `unstable`, as the eigenvalue is below, at or above the period.
    stability: &'static str,
    /// The most that every delay can grow at once. It is `None` with no cycle.
    margin: Option<Fraction>,
    /// Whether a run can keep every entry at every step.
    realisable: bool,
}

/// Who is late after a one-off delay, by how much, and until when.
#[pyclass(frozen, get_all, module = "maxreach")]
pub(crate) struct KnockOn {
    /// The number of pairs of an event and a step at which it is late, the cause included.
    late_times: u64,
    /// The lateness, summed over those pairs.
    total: Fraction,
    /// The last step of the run at which something is late, unless that is so for ever.
    last_step: Option<u64>,
    /// Whether all is on time again in the end. It is `None` if the run is too short to tell.
    on_time_again: Option<bool>,
    /// If so, how long after the first delayed event is due the last late one happens.
    on_time_after: Option<Fraction>,
    /// How many trains are late, if the model names any of them.
    trains: Option<usize>,
    /// The events that are late at some step, the worst first. `only` picks among these.
    late_events: Vec<LateEvent>,
    /// If the lateness ends, the events with no entry that the delay holds up.
    held_up: Vec<String>,
    /// The last step at which one of those is, unless that is not known.
    held_up_until: Option<u64>,
}

/// An event that is late at some step.
#[pyclass(frozen, get_all, module = "maxreach")]
#[derive(Clone)]
pub(crate) struct LateEvent {
    /// Its name.
    event: String,
    /// Its greatest lateness.
    worst: Fraction,
    /// The step of that.
    worst_step: u64,
    /// Its lateness, summed over the steps.
    total: Fraction,
    /// The first step at which it is late.
    first_step: u64,
    /// The last such step.
    last_step: u64,
}

impl Timetable {
    pub(super) fn new(found: &core::Stability) -> Self {
        Self {
            period: Fraction(found.period()),
            stability: names::stability(found.standing()),
            margin: found.margin().map(Fraction),
            realisable: found.is_realisable(),
        }
    }
}

impl KnockOn {
    /// `only` has the events that the run lists, unless those are all.
    pub(super) fn of(
        run: &Simulation,
        model: &maxreach::Model,
        only: Option<&[String]>,
    ) -> Option<Self> {
        let (found, only) = (run.knock_on()?, only.map(HashSet::<_>::from_iter));
        let is_listed = |it: &LateEvent| only.as_ref().is_none_or(|all| all.contains(&it.event));
        let name = |event| model.parsed().node_name(event).into_owned();
        let late_event = |it: &core::LateEvent| LateEvent {
            event: name(it.event),
            worst: Fraction(it.worst),
            worst_step: it.worst_step,
            total: Fraction(it.total),
            first_step: it.first_step,
            last_step: it.last_step,
        };
        Some(Self {
            late_times: found.late_times(),
            total: Fraction(found.total()),
            last_step: found.last_step_unless_endless(),
            on_time_again: found.is_on_time_again(),
            on_time_after: run.on_time_after().map(Fraction),
            trains: run.late_trains(),
            late_events: found.late_events().iter().map(late_event).filter(is_listed).collect(),
            held_up: found.held_up().iter().flat_map(|it| &it.events).map(|&it| name(it)).collect(),
            held_up_until: found.held_up().filter(|it| it.is_over).map(|it| it.last_step),
        })
    }
}

#[pymethods]
impl Timetable {
    fn __repr__(&self) -> String {
        format!("<Timetable: {}, margin {}>", self.stability, shown(self.margin.map(|it| it.0)))
    }
}

#[pymethods]
impl KnockOn {
    fn __repr__(&self) -> String {
        format!("<KnockOn: {} in all, last step {}>", self.total.0, shown(self.last_step))
    }
}

#[pymethods]
impl LateEvent {
    fn __repr__(&self) -> String {
        format!("<LateEvent {:?}: {} at step {}>", self.event, self.worst.0, self.worst_step)
    }
}
