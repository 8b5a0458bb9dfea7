//! An answer as JSON. Times are exact strings; steps and counts are integers.

use maxreach::{Answer, Backend, Verifier};
use maxreach_core::{Problem, Rational, Term, Verdict, Witness};
use serde::{Serialize, Serializer, ser::Error};

use crate::{delays, failure::Result, input::Input, show::verdict};

/// The version of every command's JSON. Fields may be added without a new one.
pub(crate) const VERSION: u32 = 1;
/// A run with fixed delays is listed in full up to this step.
const LONGEST_LISTED_RUN: u64 = 1_000;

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
    witness: Option<WitnessJson<'a>>,
    solver: &'a str,
    via: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    algorithm: Option<u8>,
    seconds: Option<f64>,
    model: &'a str,
}

#[derive(Serialize)]
struct WitnessJson<'a> {
    start: &'a [Rational],
    end: &'a [Rational],
    #[serde(skip_serializing_if = "Option::is_none")]
    run: Option<Run<'a>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    history: Vec<HistoryJson<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    delays: Option<Vec<DelayJson<'a>>>,
}

#[derive(Serialize)]
struct HistoryJson<'a> {
    event: &'a str,
    steps_back: u64,
    time: Rational,
}

#[derive(Serialize)]
struct DelayJson<'a> {
    step: u64,
    from: &'a str,
    to: &'a str,
    tokens: u64,
    delay: Rational,
}

/// The states of a witness, computed while they are written.
struct Run<'a> {
    witness: &'a Witness,
    events: usize,
}

impl Serialize for Run<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        use serde::ser::SerializeSeq;
        let mut states = serializer.serialize_seq(None)?;
        for state in self.witness.states() {
            states.serialize_element(&state.map_err(S::Error::custom)?[..self.events])?;
        }
        states.end()
    }
}

impl<'a> AnswerJson<'a> {
    pub(crate) fn new(
        input: &'a Input,
        problem: &Problem,
        verifier: &'a Verifier,
        answer: &'a Answer,
    ) -> Result<Self> {
        let backend = verifier.backend();
        let algorithm = verifier.algorithm(problem).map(|algorithm| match backend.is_smt() {
            true => algorithm.symbolic_number(),
            false => algorithm.explicit_number(),
        });
        let mut json = Self {
            verdict: verdict::name(answer.verdict()),
            algorithm,
            seconds: Some(answer.elapsed().as_secs_f64()),
            ..Self::blank(input, backend)
        };
        match answer.verdict() {
            Verdict::Reachable(witness) => {
                json.step = Some(witness.step());
                json.witness = Some(WitnessJson::new(input, problem, witness)?);
            }
            Verdict::Unreachable(argument) => json.reason = Some(argument.to_string()),
            Verdict::UnreachableWithin { checked_through } => {
                json.checked_through = Some(*checked_through);
            }
            Verdict::Unknown { obstacle, checked_through } => {
                json.reason = Some(obstacle.to_string());
                json.checked_through = Some(*checked_through);
            }
            _ => {}
        }
        Ok(json)
    }

    /// A back end that failed knows nothing.
    pub(crate) fn failed(input: &'a Input, backend: &'a Backend, error: String) -> Self {
        Self {
            verdict: "unknown",
            reason: Some(error.clone()),
            checked_through: Some(0),
            error: Some(error),
            ..Self::blank(input, backend)
        }
    }

    fn blank(input: &'a Input, backend: &'a Backend) -> Self {
        Self {
            version: VERSION,
            events: input.names(),
            solver: backend.name(),
            via: backend.via().to_string(),
            model: input.label(),
            ..Self::default()
        }
    }
}

impl<'a> WitnessJson<'a> {
    fn new(input: &'a Input, problem: &Problem, witness: &'a Witness) -> Result<Self> {
        let events = input.names().len();
        let uncertain = problem.dynamics().matrix().is_none();
        let listed = uncertain || witness.step() <= LONGEST_LISTED_RUN;
        let past = |state| {
            let (event, steps_back) = input.meaning(Term::Event(state))?;
            Some(HistoryJson { event: input.name(event), steps_back, time: witness.start()[state] })
        };
        let named = |delays::Chosen { step, from, to, tokens, delay, .. }| DelayJson {
            step,
            from: input.name(from),
            to: input.name(to),
            tokens,
            delay,
        };
        let delays =
            uncertain.then(|| delays::longer_delays(input, problem, witness)).transpose()?;
        Ok(Self {
            start: &witness.start()[..events],
            end: &witness.end()[..events],
            run: listed.then_some(Run { witness, events }),
            history: input.history().filter_map(past).collect(),
            delays: delays.map(|delays| delays.into_iter().map(named).collect()),
        })
    }
}
