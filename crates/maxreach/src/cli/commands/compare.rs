//! The flags of `compare`.

use std::path::PathBuf;

use clap::Args;

use crate::{
    Backend, Report,
    cli::{
        failure::{Failure, Result, Status},
        flags::{self, Expectation, Sets, Solving, Steps},
        input::Reading,
        interrupt, output,
        values::SolverName,
    },
};

const EXAMPLES: &str = "\
Examples:
  maxreach compare railway.toml --timeout 30s
  maxreach compare railway.toml --solver z3 --solver yices --encoding paper
  maxreach compare railway.toml 'x1 - prev(x1)' --horizon 30";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Compare {
    /// The model file; `-` is standard input
    model: PathBuf,
    /// Compare the bounds of these, as `bound` finds them, in place of a verdict
    #[arg(value_name = "EXPRESSION", conflicts_with_all = ["target", "expect"])]
    expressions: Vec<String>,
    /// A solver to run, as for `reach`; give one for each row [default: all that are available]
    #[arg(long = "solver", value_name = "NAME", value_parser = SolverName)]
    #[arg(hide_possible_values = true)]
    solvers: Vec<Backend>,
    /// Print JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    expectation: Expectation,
    #[command(flatten)]
    sets: Sets,
    #[command(flatten)]
    steps: Steps,
    #[command(flatten)]
    solving: Solving,
    #[command(flatten)]
    reading: Reading,
}

impl Compare {
    pub(crate) fn run(self) -> Result<Status> {
        let mut question = flags::question(&[&self.sets, &self.steps, &self.solving]);
        let model = self.reading.load(&self.model, &mut question)?;
        if self.expressions.is_empty() {
            let report = interrupt::work(&question, |it| model.compare(it, &self.solvers))?;
            let judged = self.expectation.judge(report.outcome());
            return self.conclude(&report, report.results(), report.agree(), judged);
        }
        let expressions: Vec<_> = self.expressions.iter().map(String::as_str).collect();
        let report =
            interrupt::work(&question, |it| model.compare_bounds(it, &expressions, &self.solvers))?;
        let status = if report.is_decided() { Status::Answered } else { Status::Unknown };
        self.conclude(&report, report.results(), report.agree(), (status, None))
    }

    fn conclude<'a, T: 'a>(
        &self,
        report: &impl Report,
        results: impl Iterator<Item = (&'a Backend, &'a crate::Result<T>)>,
        agree: bool,
        (status, unmet): (Status, Option<Failure>),
    ) -> Result<Status> {
        let failures = results.filter_map(|(_, result)| result.as_ref().err());
        let status = failures.map(|error| error.kind().into()).fold(status, Status::max);
        let status = if agree { status } else { Status::SolverFailed };
        output::conclude(report, self.json, report.notes(), (status, unmet))
    }
}
