//! What the reports of solvers have in common.

use std::time::Duration;

use maxreach_core::Dynamics;
use serde::{
    Serialize, Serializer,
    ser::{self, SerializeMap},
};

use crate::{
    Note, Run, Verifier, Via,
    listing::Listing,
    names,
    show::{Page, Tone},
    text::{duration, grouped},
};

pub(super) const NO_RUNS: &str = "the initial set is empty: no state meets its constraints";

pub(super) fn run_left_out(step: u64) -> Note {
    Note::new(format!("the run to step {} is too long to replay, so it is left out", grouped(step)))
}

/// Who found the answers, and how long that took.
#[derive(Clone, Debug)]
pub(super) struct Effort {
    pub(super) verifier: Verifier,
    pub(super) elapsed: Duration,
}

#[derive(Serialize)]
pub(super) struct EffortJson<'a> {
    solver: &'a str,
    via: String,
    seconds: f64,
}

impl Effort {
    /// Adds the last line of a report: the back end, how it is reached, the paper's algorithm if it
    /// runs one, and the time.
    pub(super) fn describe(&self, page: &mut Page<'_>, system: &Dynamics) {
        let Self { verifier, elapsed } = self;
        let (backend, name) = (verifier.backend(), verifier.backend().name());
        let route = match (backend.via(), backend.executable()) {
            (Via::Pipe, Some(executable)) => format!("pipe to {executable}"),
            (via, _) => via.to_string(),
        };
        let encoding = names::of(names::ENCODINGS, verifier.encoding());
        let solver = match verifier.algorithm_number(system) {
            None => name.to_owned(),
            Some(number) if !backend.is_smt() => format!("{name}, Algorithm {number}"),
            Some(number) => format!("{name} ({route}), Algorithm {number}, {encoding} encoding"),
        };
        page.lead(Tone::Quiet, &format!("Solver: {solver}, {}", duration(*elapsed)), "");
    }

    pub(super) fn json(&self) -> EffortJson<'_> {
        let (backend, seconds) = (self.verifier.backend(), self.elapsed.as_secs_f64());
        EffortJson { solver: backend.name(), via: backend.via().to_string(), seconds }
    }
}

/// The field `witness` of one of many answers, which is spelt out only as it is written.
pub(super) struct WitnessJson<'a>(pub(super) Option<Run<'a>>, pub(super) &'a Listing);

impl Serialize for WitnessJson<'_> {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        let (Self(run, listing), mut fields) = (self, to.serialize_map(None)?);
        match run {
            Some(run) if run.fits(listing) => {
                fields
                    .serialize_entry("witness", &run.json(listing).map_err(ser::Error::custom)?)?;
            }
            Some(_) => fields.serialize_entry("witness_left_out", &true)?,
            None => {}
        }
        fields.end()
    }
}
