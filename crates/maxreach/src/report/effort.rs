//! What the reports of solvers have in common.

use std::{io::Write, time::Duration};

use maxreach_core::Dynamics;
use serde::{
    Serialize, Serializer,
    ser::{self, SerializeMap},
};

use crate::{
    Encoding, Note, Result, Run, Verifier, Via,
    listing::Listing,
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
        let encoding = if verifier.encoding() == Encoding::Paper { "paper" } else { "lean" };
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

/// Writes CSV. The caller guards the fields that hold a user's text.
pub(super) fn write_csv<const N: usize>(
    out: &mut dyn Write,
    header: [&str; N],
    rows: impl Iterator<Item = [String; N]>,
) -> Result<()> {
    let mut csv = csv::Writer::from_writer(out);
    for row in [header.map(String::from)].into_iter().chain(rows) {
        // The kind of an I/O error tells a closed pipe from a full disk.
        csv.write_record(row).map_err(|error| match error.into_kind() {
            csv::ErrorKind::Io(error) => error,
            other => std::io::Error::other(format!("{other:?}")),
        })?;
    }
    Ok(csv.flush()?)
}

/// A field of CSV or a cell of a table that may be blank.
pub(super) fn or_blank(value: Option<impl ToString>) -> String {
    value.map(|value| value.to_string()).unwrap_or_default()
}
