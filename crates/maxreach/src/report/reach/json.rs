//! An answer as JSON. Times are exact strings; steps and counts are integers.

use maxreach_core::Problem;
use serde::Serialize;

use crate::{
    Answer, Backend, Model, Outcome, Result, Run, Verifier, listing::Listing, outcome::Case,
    render::JSON_VERSION, run::RunJson,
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
        let backend = verifier.backend();
        let algorithm = verifier.algorithm(problem).map(|algorithm| match backend.is_smt() {
            true => algorithm.symbolic_number(),
            false => algorithm.explicit_number(),
        });
        let verdict = Case::of(answer.verdict())?;
        let run = verdict.witness().map(|witness| Run::new(model, problem.dynamics(), witness));
        Ok(Self {
            verdict: verdict.outcome().name(),
            step: run.map(Run::step),
            reason: verdict.reason(),
            checked_through: verdict.checked_through(),
            witness: run.map(|run| run.json(listing)).transpose()?,
            algorithm,
            seconds: Some(answer.elapsed().as_secs_f64()),
            ..Self::blank(model.label(), model.names(), backend)
        })
    }

    /// A back end that failed knows nothing.
    pub(crate) fn failed(model: &'a Model, backend: &'a Backend, error: String) -> Self {
        Self {
            verdict: Outcome::Unknown.name(),
            reason: Some(error.clone()),
            checked_through: Some(0),
            error: Some(error),
            ..Self::blank(model.label(), model.names(), backend)
        }
    }

    /// Nothing is known of a model that was not read to its end, not even its events.
    pub(crate) fn unread(label: &'a str, backend: &'a Backend, reason: &str) -> Self {
        Self {
            verdict: Outcome::Unknown.name(),
            reason: Some(reason.into()),
            checked_through: Some(0),
            ..Self::blank(label, &[], backend)
        }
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
