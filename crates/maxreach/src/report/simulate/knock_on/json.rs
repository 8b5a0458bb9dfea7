//! The field `knock_on` in the JSON of `simulate`.

use maxreach_core::punctuality::LateEvent;
use serde::Serialize;

use super::Spread;
use crate::{Rational, report::activity::ActivityJson};

#[derive(Serialize)]
pub(in crate::report::simulate) struct KnockOnJson<'a> {
    late_times: u64,
    total: Rational,
    last_step: Option<u64>,
    on_time_again: Option<bool>,
    on_time_after: Option<Rational>,
    trains: Option<usize>,
    reason: String,
    late_events: Vec<LateEventJson<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    held_up: Option<HeldUpJson>,
}

#[derive(Serialize)]
struct HeldUpJson {
    events: Vec<String>,
    last_step: Option<u64>,
}

#[derive(Serialize)]
struct LateEventJson<'a> {
    event: String,
    worst: Rational,
    worst_step: u64,
    through: Option<ActivityJson<'a>>,
    total: Rational,
    first_step: u64,
    last_step: u64,
}

impl<'a> Spread<'a> {
    pub(in crate::report::simulate) fn json(self) -> KnockOnJson<'a> {
        let (found, model) = (self.found, &self.run.model);
        let late_event = |it: &LateEvent| LateEventJson {
            event: model.parsed().node_name(it.event).into(),
            worst: it.worst,
            worst_step: it.worst_step,
            through: it.through.map(|arc| model.activity(&arc, None)),
            total: it.total,
            first_step: it.first_step,
            last_step: it.last_step,
        };
        KnockOnJson {
            late_times: found.late_times(),
            total: found.total(),
            last_step: found.last_step_unless_endless(),
            on_time_again: found.is_on_time_again(),
            on_time_after: self.run.on_time_after(),
            trains: self.run.late_trains(),
            reason: self.outlook(),
            late_events: found
                .late_events()
                .iter()
                .filter(|it| self.run.lists(it.event))
                .map(late_event)
                .collect(),
            held_up: found.held_up().map(|it| HeldUpJson {
                events: it.events.iter().map(|&it| model.parsed().node_name(it).into()).collect(),
                last_step: it.is_over.then_some(it.last_step),
            }),
        }
    }
}
