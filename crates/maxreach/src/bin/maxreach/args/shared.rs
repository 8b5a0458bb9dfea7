//! The groups of flags that several commands take.

use std::time::{Duration, Instant};

use clap::Args;
use maxreach::{Backend, Encoding, Verifier};
use maxreach_core::{Control, Direction, Unroll, Verdict};
use maxreach_format::Format;

use super::values::{choice, count, duration, format};
use crate::{
    failure::{self, Failure, Status},
    interrupt,
    show::verdict,
};

#[derive(Args)]
#[command(next_help_heading = "Model file")]
pub(crate) struct Reading {
    /// The file's format [default: told from its content and extension]
    #[arg(long, value_name = "NAME", value_parser = format())]
    pub(crate) format: Option<Format>,
    /// Read rows as sources: row j, column i is the delay from event j to event i
    #[arg(long)]
    pub(crate) transpose: bool,
}

#[derive(Args, Default)]
#[command(next_help_heading = "Question")]
pub(crate) struct Sets {
    /// The states that runs start in [default: the model's, else every state]
    #[arg(long, value_name = "SET", allow_hyphen_values = true)]
    pub(crate) initial: Option<String>,
    /// The states to be reached [default: the model's]
    #[arg(long, value_name = "SET", allow_hyphen_values = true)]
    pub(crate) target: Option<String>,
}

#[derive(Args)]
#[command(next_help_heading = "Question")]
pub(crate) struct Question {
    #[command(flatten)]
    pub(crate) sets: Sets,
    /// The first step that counts; step 0 is the start itself
    #[arg(long, value_name = "K", default_value = "1", value_parser = count)]
    pub(crate) from: u64,
    /// The last step that counts, or `none` [default: the model's, else none]
    #[arg(long, value_name = "N", value_parser = Horizon::parse)]
    pub(crate) horizon: Option<Horizon>,
}

/// A last step, or the wish for none.
#[derive(Clone, Copy)]
pub(crate) struct Horizon(pub(crate) Option<u64>);

impl Horizon {
    fn parse(text: &str) -> Result<Self, &'static str> {
        (text != "none").then(|| count(text)).transpose().map(Self)
    }
}

pub(crate) const DIRECTIONS: [(&str, Direction); 2] =
    [("forward", Direction::Forward), ("backward", Direction::Backward)];
const UNROLLINGS: [(&str, Unroll); 2] =
    [("one-shot", Unroll::OneShot), ("sequential", Unroll::Sequential)];
pub(crate) const ENCODINGS: [(&str, Encoding); 2] =
    [("lean", Encoding::Lean), ("paper", Encoding::Paper)];

#[derive(Args)]
#[command(next_help_heading = "The paper's algorithms (explicit and SMT solvers)")]
pub(crate) struct Method {
    /// Move the initial set forward, or the target backward [default: forward]
    #[arg(long, value_parser = choice(DIRECTIONS))]
    pub(crate) direction: Option<Direction>,
    /// Get to step k by the matrix's k-th power, or one step at a time [default: one-shot for
    /// fixed delays]
    #[arg(long, value_parser = choice(UNROLLINGS))]
    pub(crate) unroll: Option<Unroll>,
    /// Send only what the question needs, or the paper's own formulas [default: lean]
    #[arg(long, value_parser = choice(ENCODINGS))]
    pub(crate) encoding: Option<Encoding>,
}

impl Method {
    /// Refuses a flag that none of the back ends would heed.
    pub(crate) fn must_apply_to(&self, backends: &[Backend]) -> failure::Result<()> {
        let stepping = !backends.iter().all(Backend::is_builtin);
        let smt = backends.iter().any(Backend::is_smt);
        let (flag, heeded_by) = match self {
            Self { direction: Some(_), .. } if !stepping => ("--direction", "explicit, z3"),
            Self { unroll: Some(_), .. } if !stepping => ("--unroll", "explicit, z3"),
            Self { encoding: Some(_), .. } if !smt => ("--encoding", "z3"),
            _ => return Ok(()),
        };
        let names: Vec<_> = backends.iter().map(Backend::name).collect();
        Err(Failure::usage(format!("{flag} does not apply to {}", names.join(" or ")))
            .with_help(format!("drop it, or choose --solver {heeded_by}, yices or cvc5")))
    }

    pub(crate) fn verifier(&self, backend: Backend) -> Verifier {
        let verifier = Verifier::new(backend)
            .with_direction(self.direction.unwrap_or_default())
            .with_encoding(self.encoding.unwrap_or_default());
        match self.unroll {
            Some(unroll) => verifier.with_unroll(unroll),
            None => verifier,
        }
    }
}

#[derive(Args, Clone, Copy)]
#[command(next_help_heading = "Limits")]
pub(crate) struct Timeout {
    /// Give up after this long, such as 500ms, 30s or 5m
    #[arg(long, value_name = "TIME", value_parser = duration)]
    pub(crate) timeout: Option<Duration>,
}

impl Timeout {
    /// Starts the clock for one piece of work, which Ctrl-C also stops.
    pub(crate) fn start(self) -> Control {
        let control = Control::default().with_cancel_flag(interrupt::cancel_flag());
        match self.timeout.and_then(|timeout| Instant::now().checked_add(timeout)) {
            Some(deadline) => control.with_deadline(deadline),
            None => control,
        }
    }
}

#[derive(Args, Clone, Copy)]
#[command(next_help_heading = "Limits")]
pub(crate) struct Limits {
    #[command(flatten)]
    pub(crate) time: Timeout,
    /// Give up after taking this many steps one at a time [default: the solver's own budget]
    #[arg(long, value_name = "N", value_parser = count)]
    max_steps: Option<u64>,
}

impl Limits {
    /// Starts the clock for one run of a solver.
    pub(crate) fn start(self) -> Control {
        self.max_steps.into_iter().fold(self.time.start(), Control::with_max_steps)
    }
}

#[derive(Args)]
pub(crate) struct Expectation {
    /// Exit with 1 unless this is the verdict; unreachable within the horizon is unreachable
    #[arg(long, value_name = "VERDICT", value_parser = ["reachable", "unreachable"])]
    expect: Option<String>,
}

impl Expectation {
    /// The exit code for a verdict, and the complaint if it is not the one expected.
    pub(crate) fn judge(&self, found: &Verdict) -> (Status, Option<Failure>) {
        let meets = match found {
            Verdict::Reachable(_) => "reachable",
            Verdict::Unreachable(_) | Verdict::UnreachableWithin { .. } => "unreachable",
            _ => return (Status::Unknown, None),
        };
        let Some(expected) = self.expect.as_ref().filter(|&expected| expected != meets) else {
            return (Status::Answered, None);
        };
        let complaint = format!("expected {expected}, but the verdict is {}", verdict::name(found));
        (Status::Unmet, Some(Failure::new(Status::Unmet, complaint)))
    }
}
