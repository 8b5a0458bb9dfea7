//! All estimates, as JSON and CSV. They are floats, where exact figures are strings.

use std::io::Write;

use maxreach_core::random::{Estimate, Lateness};
use serde::Serialize;

use super::Estimates;
use crate::{
    Rational, Result,
    render::JSON_VERSION,
    show::csv,
    text::{approximately, or_blank, spreadsheet},
};

type Interval = Option<[f64; 2]>;

#[derive(Serialize)]
struct EstimatesJson<'a> {
    version: u32,
    random: RandomJson,
    model: &'a str,
}

#[derive(Serialize)]
struct RandomJson {
    runs: u64,
    seed: u64,
    steps: u64,
    warm_up: u64,
    threshold: Rational,
    confidence: f64,
    time_per_step: Option<f64>,
    time_per_step_interval: Interval,
    overall: Option<LatenessJson>,
    lateness: Vec<LatenessJson>,
    requirements: Vec<FrequencyJson>,
}

#[derive(Serialize)]
struct LatenessJson {
    #[serde(skip_serializing_if = "Option::is_none")]
    event: Option<String>,
    mean: f64,
    mean_interval: Interval,
    punctuality: f64,
    punctuality_interval: Interval,
    worst: f64,
}

#[derive(Serialize)]
struct FrequencyJson {
    name: String,
    number: usize,
    frequency: Option<f64>,
    interval: Interval,
}

pub(super) fn json(report: &Estimates) -> impl Serialize {
    let lateness = |event, Lateness { mean, punctuality, worst, .. }| LatenessJson {
        event,
        mean: mean.value,
        mean_interval: mean.interval,
        punctuality: punctuality.value,
        punctuality_interval: punctuality.interval,
        worst: approximately(worst),
    };
    let frequency = |(number, (name, share)): (_, (_, Option<Estimate>))| FrequencyJson {
        name,
        number,
        frequency: share.map(|it| it.value),
        interval: share.and_then(|it| it.interval),
    };
    let random = RandomJson {
        runs: report.runs(),
        seed: report.seed(),
        steps: report.steps,
        warm_up: report.warm_up(),
        threshold: report.sampling.threshold,
        confidence: 0.95,
        time_per_step: report.time_per_step().map(|it| it.value),
        time_per_step_interval: report.time_per_step().and_then(|it| it.interval),
        overall: report.overall().map(|it| lateness(None, it)),
        lateness: report.lateness().map(|(name, it)| lateness(Some(name), it)).collect(),
        requirements: report.numbers().zip(report.frequencies()).map(frequency).collect(),
    };
    EstimatesJson { version: JSON_VERSION, random, model: report.model.label() }
}

impl Estimates {
    /// Writes a line of CSV for each estimate, under a header. One with no name is about all events.
    pub fn write_csv(&self, out: &mut dyn Write) -> Result<()> {
        let events =
            self.overall().map(|all| (String::new(), all)).into_iter().chain(self.lateness());
        let events = events.flat_map(|(name, it)| {
            [
                ("mean_lateness", name.clone(), Some(it.mean)),
                ("punctuality", name, Some(it.punctuality)),
            ]
        });
        let broken = self.frequencies().map(|(name, share)| ("frequency", name, share));
        let all = [("time_per_step", String::new(), self.time_per_step())]
            .into_iter()
            .chain(events)
            .chain(broken);
        let fields = |(figure, name, found): (&str, String, Option<Estimate>)| {
            let end = |side: usize| or_blank(found.and_then(|it| Some(it.interval?[side])));
            [figure.into(), spreadsheet(&name), or_blank(found.map(|it| it.value)), end(0), end(1)]
        };
        Ok(csv::write(out, ["figure", "name", "estimate", "low", "high"], all.map(fields))?)
    }
}
