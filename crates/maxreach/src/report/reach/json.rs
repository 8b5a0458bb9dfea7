//! An answer as JSON. Times are exact strings; steps and counts are integers.

use maxreach_core::Problem;
use serde::Serialize;

use crate::{
    Answer, Backend, Model, Outcome, Result, Run, Verifier, listing::Listing, render::JSON_VERSION,
    run::RunJson,
};

#[derive(Default, Serialize)]
pub(crate) struct AnswerJson<'a> {
    version: u32,
    verdict: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    step: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    checked_through: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    error: Option<String>,
    events: &'a [String],
    #[serde(skip_serializing_if = "Option::is_none")]
    witness: Option<RunJson<'a>>,
    solver: &'a str,
    via: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    algorithm: Option<u8>,
    seconds: Option<f64>,
    model: &'a str,
}

impl<'a> AnswerJson<'a> {
    pub(crate) fn new(
        model: &'a Model,
        problem: &'a Problem,
        verifier: &'a Verifier,
        answer: &'a Answer,
        listing: &Listing,
    ) -> Result<Self> {
        let run = answer.witness().map(|witness| Run::new(model, witness));
        Ok(Self {
            verdict: answer.outcome().name(),
            step: run.map(Run::step),
            reason: answer.reason(),
            checked_through: answer.checked_through(),
            witness: run.map(|run| run.json(listing)).transpose()?,
            algorithm: verifier.algorithm_number(problem.dynamics()),
            seconds: Some(answer.elapsed().as_secs_f64()),
            ..Self::blank(model.label(), model.names(), verifier.backend())
        })
    }

    /// A back end that failed knows nothing.
    pub(crate) fn failed(model: &'a Model, backend: &'a Backend, error: String) -> Self {
        let unknown = Self::unread(model.label(), backend, &error);
        Self { error: Some(error), events: model.names(), ..unknown }
    }

    /// Nothing is known of a model that was not read to its end, not even its events.
    pub(crate) fn unread(label: &'a str, backend: &'a Backend, reason: &str) -> Self {
        let (verdict, reason) = (Outcome::Unknown.name(), Some(reason.into()));
        Self { verdict, reason, checked_through: Some(0), ..Self::blank(label, &[], backend) }
    }

    fn blank(label: &'a str, events: &'a [String], backend: &'a Backend) -> Self {
        Self {
            version: JSON_VERSION,
            events,
            solver: backend.name(),
            via: backend.via().to_string(),
            model: label,
            ..Self::default()
        }
    }
}
