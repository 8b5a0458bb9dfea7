//! `check`: verifies a proof against the model and the question as the user states them.

use std::{
    fs::File,
    io::{self, BufReader, Read},
    path::{Path, PathBuf},
};

use clap::Args;
use maxreach_core::{Proof, ProofError, Verdict};
use serde::Serialize;

use crate::{
    args::{Expectation, Question, Reading, Timeout},
    failure::{Failure, Result, Status, conclude},
    input::{self, Input},
    json, messages, output,
    show::{
        HEADING,
        text::{printable, shortened},
        verdict,
    },
};

const EXAMPLES: &str = "\
A proof holds no copy of the question, so state it here as you did for `reach`.

Examples:
  maxreach check railway.toml proof.json
  maxreach check railway.toml proof.json --target 'x1 - x2 > 60' --expect unreachable";

/// The parser quotes what it does not understand, and that can be the whole file.
const LONGEST_COMPLAINT: usize = 240;

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Check {
    /// The model file; `-` is standard input
    model: PathBuf,
    /// The file that `reach --proof` wrote; `-` is standard input
    proof: PathBuf,
    /// Print JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    expectation: Expectation,
    #[command(flatten)]
    question: Question,
    #[command(flatten)]
    timeout: Timeout,
    #[command(flatten)]
    reading: Reading,
}

#[derive(Default, Serialize)]
struct CheckJson<'a> {
    version: u32,
    valid: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    verdict: Option<&'static str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    step: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    checked_through: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<&'a str>,
}

impl Check {
    pub(crate) fn run(self) -> Result<Status> {
        if input::is_stdin(&self.model) && input::is_stdin(&self.proof) {
            return Err(Failure::usage("the model and the proof cannot both be standard input"));
        }
        let proof = read_proof(&self.proof)?;
        let (_, problem) = Input::load(&self.model, &self.reading)?.ask(&self.question)?;
        let control = self.timeout.start();
        let status = || messages::steps_status("checking", &control);
        let proved = match messages::with_progress(status, || proof.check(&problem, &control)) {
            Ok(verdict) => verdict,
            Err(stop @ ProofError::Interrupted) => {
                return Err(Failure::new(Status::Unknown, stop).or_stopped_by(&control));
            }
            Err(fault) => return self.reject(&fault.to_string()),
        };
        let (status, unmet) = self.expectation.judge(&proved);
        let printed = output::print_as(self.json, status, |out| {
            if self.json {
                return Ok(output::json_line(out, &CheckJson::of(&proved))?);
            }
            writeln!(out, "{HEADING}The proof holds.{HEADING:#}")?;
            verdict::write_sentence(out, &problem, &proved)
        });
        conclude(printed, unmet)
    }

    fn reject(&self, why: &str) -> Result<Status> {
        output::print_as(self.json, Status::Unmet, |out| {
            if self.json {
                let json =
                    CheckJson { version: json::VERSION, reason: Some(why), ..<_>::default() };
                return Ok(output::json_line(out, &json)?);
            }
            writeln!(
                out,
                "{HEADING}The proof is rejected{HEADING:#} for this model and question."
            )?;
            Ok(writeln!(out, "Why: {}.", printable(why))?)
        })
    }
}

impl CheckJson<'_> {
    fn of(proved: &Verdict) -> Self {
        let verdict = Some(verdict::name(proved));
        let valid = Self { version: json::VERSION, valid: true, verdict, ..Self::default() };
        match *proved {
            Verdict::Reachable(ref witness) => Self { step: Some(witness.step()), ..valid },
            Verdict::UnreachableWithin { checked_through } => {
                Self { checked_through: Some(checked_through), ..valid }
            }
            _ => valid,
        }
    }
}

/// Parses as it reads, so that a file of something else is refused at its first bytes.
fn read_proof(path: &Path) -> Result<Proof> {
    let label = input::label(path);
    let unreadable = |error: io::Error| Failure::usage(format!("cannot read {label}: {error}"));
    let file: Box<dyn Read> = match input::is_stdin(path) {
        true => Box::new(io::stdin()),
        false => Box::new(File::open(path).map_err(unreadable)?),
    };
    serde_json::from_reader(BufReader::new(file)).map_err(|error| {
        if error.is_io() {
            return unreadable(error.into());
        }
        let complaint = error.to_string();
        Failure::usage(format!("{label} is no proof: {}", shortened(&complaint, LONGEST_COMPLAINT)))
            .with_help("a proof is the file that `maxreach reach MODEL --proof FILE` writes")
    })
}
