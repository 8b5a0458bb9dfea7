//! `compare`: one question on several back ends.

use std::{io::Write, path::PathBuf, sync::Mutex};

use clap::Args;
use maxreach::{Answer, Backend, Comparison, Verifier};
use maxreach_core::{Control, Problem, Verdict};
use serde::Serialize;

use crate::{
    advice,
    args::{Expectation, Limits, Method, Question, Reading, values::SolverName},
    failure::{Failure, Result, Status, conclude},
    input::Input,
    json::{self, AnswerJson},
    messages::{self, Remarks},
    output,
    show::{
        table::Table,
        text::{duration, grouped, printable},
        verdict,
    },
};

const EXAMPLES: &str = "\
Examples:
  maxreach compare railway.toml --timeout 30s
  maxreach compare railway.toml --solver z3 --solver yices --encoding paper";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Compare {
    /// The model file; `-` is standard input
    model: PathBuf,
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
    question: Question,
    #[command(flatten)]
    limits: Limits,
    #[command(flatten)]
    method: Method,
    #[command(flatten)]
    reading: Reading,
}

#[derive(Serialize)]
struct ComparisonJson<'a> {
    version: u32,
    agree: bool,
    results: Vec<AnswerJson<'a>>,
}

impl Compare {
    pub(crate) fn run(self) -> Result<Status> {
        let (input, problem) = Input::load(&self.model, &self.reading)?.ask(&self.question)?;
        let backends = self.backends(&problem);
        self.method.must_apply_to(&backends)?;
        let verifiers: Vec<_> = backends.into_iter().map(|b| self.method.verifier(b)).collect();
        let comparison = self.compare(&problem, &verifiers);

        let mut remarks = Remarks::default();
        advice::on_question(&problem, &mut remarks);
        let (status, unmet) = self.judge(&comparison);
        let printed = output::print_as(self.json, status, |out| {
            if self.json {
                return write_json(out, &input, &problem, &verifiers, &comparison);
            }
            write_table(out, &verifiers, comparison.results())?;
            write_conclusion(out, &verifiers, &comparison)
        });
        remarks.say();
        conclude(printed, unmet)
    }

    fn backends(&self, problem: &Problem) -> Vec<Backend> {
        if !self.solvers.is_empty() {
            return self.solvers.clone();
        }
        let fixed = problem.dynamics().matrix().is_some();
        let suits = |backend: &Backend| fixed || backend.name() != Backend::explicit().name();
        Backend::all()
            .filter(|backend| suits(backend) && backend.check_available().is_ok())
            .collect()
    }

    fn compare(&self, problem: &Problem, verifiers: &[Verifier]) -> Comparison {
        let running = Mutex::new((String::new(), Control::default()));
        let status =
            || running.lock().map(|now| messages::steps_status(&now.0, &now.1)).unwrap_or_default();
        let start = |verifier: &Verifier| {
            let control = self.limits.start();
            if let Ok(mut running) = running.lock() {
                *running = (verifier.backend().name().to_owned(), control.clone());
            }
            control
        };
        messages::with_progress(status, || Comparison::run(problem, verifiers, start))
    }

    /// A row that is unknown does not count against one that has an answer.
    fn judge(&self, comparison: &Comparison) -> (Status, Option<Failure>) {
        if comparison.contradiction().is_some() {
            return (Status::SolverFailed, None);
        }
        let results = comparison.results().iter();
        let failures = results.clone().filter_map(|result| result.as_ref().err());
        let gravest = failures.map(|error| Failure::from(error).status).max();
        let (status, unmet) = match results.flatten().find(|answer| is_decided(answer)) {
            Some(answer) => self.expectation.judge(answer.verdict()),
            None => (Status::Unknown, None),
        };
        let status = gravest.unwrap_or(status).max(status);
        (status, unmet.map(|failure| failure.at_least(status)))
    }
}

fn is_decided(answer: &Answer) -> bool {
    !matches!(answer.verdict(), Verdict::Unknown { .. })
}

fn write_json(
    out: &mut dyn Write,
    input: &Input,
    problem: &Problem,
    verifiers: &[Verifier],
    comparison: &Comparison,
) -> Result<()> {
    let rows = verifiers.iter().zip(comparison.results());
    let results = rows.map(|(verifier, result)| match result {
        Ok(answer) => AnswerJson::new(input, problem, verifier, answer),
        Err(error) => Ok(AnswerJson::failed(input, verifier.backend(), error.to_string())),
    });
    let agree = comparison.contradiction().is_none();
    let results = results.collect::<Result<_>>()?;
    Ok(output::json_line(out, &ComparisonJson { version: json::VERSION, agree, results })?)
}

fn write_table(
    out: &mut dyn Write,
    verifiers: &[Verifier],
    results: &[maxreach::Result<Answer>],
) -> Result<()> {
    let decided = results.iter().flatten().filter(|answer| is_decided(answer));
    let fastest = decided.map(Answer::elapsed).min().filter(|time| !time.is_zero());
    let mut table =
        Table::new(["solver", "via", "verdict", "step", "time", "ratio"], &[0, 1, 2, 6]);
    for (verifier, result) in verifiers.iter().zip(results) {
        let cells = match result {
            Ok(answer) => {
                let (step, remark) = step_and_remark(answer.verdict());
                let fastest = fastest.filter(|_| is_decided(answer));
                let ratio =
                    fastest.map(|fastest| ratio(answer.elapsed().div_duration_f64(fastest)));
                let name = verdict::name(answer.verdict()).into();
                [name, step, duration(answer.elapsed()), ratio.unwrap_or("-".into()), remark]
            }
            Err(error) => ["failed", "-", "-", "-", &error.to_string()].map(String::from),
        };
        let backend = verifier.backend();
        table.push([backend.name().to_owned(), backend.via().to_string()].iter().chain(&cells));
    }
    Ok(table.write(out)?)
}

fn step_and_remark(verdict: &Verdict) -> (String, String) {
    let through = |step: &u64| format!("none through step {}", grouped(step));
    match verdict {
        Verdict::Reachable(witness) => (grouped(witness.step()), String::new()),
        Verdict::UnreachableWithin { checked_through } => ("-".into(), through(checked_through)),
        Verdict::Unknown { obstacle, checked_through: 0 } => ("-".into(), obstacle.to_string()),
        Verdict::Unknown { obstacle, checked_through } => {
            ("-".into(), format!("{}; {obstacle}", through(checked_through)))
        }
        _ => ("-".into(), String::new()),
    }
}

fn ratio(ratio: f64) -> String {
    if ratio < 9.95 { format!("{ratio:.1}×") } else { format!("{}×", grouped(ratio.round())) }
}

fn write_conclusion(out: &mut dyn Write, verifiers: &[Verifier], all: &Comparison) -> Result<()> {
    let decided = all.results().iter().flatten().filter(|answer| is_decided(answer)).count();
    let name = |nth: usize| verifiers[nth].backend().name();
    let conclusion = match (all.contradiction(), decided) {
        (Some((right, wrong)), _) => format!(
            "The solvers disagree: {} rules out a step for which {} has a replayed witness.",
            name(wrong),
            name(right)
        ),
        (None, 0) => "No solver has an answer.".into(),
        (None, 1) => "One solver has an answer.".into(),
        (None, _) => format!("The {decided} answers agree."),
    };
    Ok(writeln!(out, "\n{}", printable(&conclusion))?)
}
