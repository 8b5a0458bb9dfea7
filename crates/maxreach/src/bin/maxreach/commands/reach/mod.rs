//! `reach`: answers the question.

mod batch;

use std::{
    io::Write,
    path::{Path, PathBuf},
};

use clap::Args;
use maxreach::{Answer, Backend, Verifier};
use maxreach_core::{Control, Problem, Verdict};

use crate::{
    advice,
    args::{Expectation, Limits, Method, Question, Reading, values::SolverName},
    failure::{Failure, Result, Status, conclude},
    input::Input,
    json::AnswerJson,
    messages::{self, Remarks},
    output::{self, Destination},
    show::{excerpt::Excerpt, plot, text::grouped, verdict},
};

const EXAMPLES: &str = "\
Examples:
  maxreach reach railway.toml
  maxreach reach railway.toml --target 'x1 - prev(x1) > 60' --expect unreachable
  maxreach reach delays.csv --initial '0 <= all <= 1' --target 'x1 >= 500' --plot run.svg
  maxreach reach railway.toml --solver z3 --direction backward --timeout 30s
  maxreach reach monday.toml tuesday.toml --json";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Reach {
    /// Model files, answered in parallel; `-` is standard input
    #[arg(value_name = "MODEL", required = true)]
    models: Vec<PathBuf>,
    /// builtin, explicit, z3, yices, cvc5, or smtlib:COMMAND for any SMT-LIB2 solver
    #[arg(long, value_name = "NAME", default_value = "builtin", value_parser = SolverName)]
    #[arg(hide_possible_values = true)]
    solver: Backend,
    /// Write a proof of the verdict, for `maxreach check`
    #[arg(long, value_name = "FILE")]
    proof: Option<PathBuf>,
    /// Draw the witness as a timing diagram
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,
    /// Print one line of JSON for each model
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

/// A model with its answer.
struct Solved {
    input: Input,
    problem: Problem,
    answer: Answer,
}

impl Reach {
    pub(crate) fn run(self) -> Result<Status> {
        self.method.must_apply_to(std::slice::from_ref(&self.solver))?;
        if self.proof.is_some() && !self.solver.is_builtin() {
            let refusal =
                Failure::usage(format!("--proof does not apply to {}", self.solver.name()));
            return Err(refusal.with_help("only the builtin solver writes proofs: drop --solver"));
        }
        self.solver.check_available()?;
        let verifier = self.method.verifier(self.solver.clone());
        match &self.models[..] {
            [model] => self.run_one(model, &verifier),
            _ => batch::run(&self, &verifier),
        }
    }

    fn run_one(&self, model: &Path, verifier: &Verifier) -> Result<Status> {
        let mut taken = vec![model];
        let proof = self.proof.as_deref().map(|path| Destination::new(path, &taken)).transpose()?;
        taken.extend(self.proof.as_deref());
        let plot = self.plot.as_deref().map(|path| Destination::svg(path, &taken)).transpose()?;

        let (input, problem) = Input::load(model, &self.reading)?.ask(&self.question)?;
        let control = self.limits.start();
        let mut remarks = Remarks::default();
        let solved = messages::with_progress(
            || messages::steps_status("solving", &control),
            || self.solve(input, problem, verifier, &control, &mut remarks),
        )?;
        // The files go first, so that a reader who leaves early costs none of them.
        let saved = proof.map_or(Ok(()), |file| solved.save_proof(&file, &mut remarks));
        let drawn = plot.map_or(Ok(()), |file| solved.save_plot(&file, &mut remarks));
        let (status, unmet) = self.expectation.judge(solved.answer.verdict());
        let write = |out: &mut dyn Write| self.write(out, &solved, verifier);
        let printed = output::print_as(self.json, status, write);
        remarks.say();
        saved.and(drawn).and(conclude(printed, unmet))
    }

    fn solve(
        &self,
        input: Input,
        problem: Problem,
        verifier: &Verifier,
        control: &Control,
        remarks: &mut Remarks,
    ) -> Result<Solved> {
        let solve = if self.proof.is_some() { Verifier::prove } else { Verifier::solve };
        let answer = solve(verifier, &problem, control)?;
        advice::on_question(&problem, remarks);
        advice::on_verdict(&input, &problem, answer.verdict(), remarks);
        Ok(Solved { input, problem, answer })
    }

    fn write(&self, out: &mut dyn Write, solved: &Solved, verifier: &Verifier) -> Result<()> {
        let Solved { input, problem, answer } = solved;
        if self.json {
            Ok(output::json_line(out, &AnswerJson::new(input, problem, verifier, answer)?)?)
        } else {
            verdict::write(out, input, problem, verifier, answer)
        }
    }
}

impl Solved {
    fn save_proof(&self, file: &Destination, remarks: &mut Remarks) -> Result<()> {
        let Some(proof) = self.answer.proof() else {
            remarks.warning(format!("{file} is not written: an unknown verdict has no proof"));
            return Ok(());
        };
        file.write(|out| output::json_line(out, proof))
    }

    fn save_plot(&self, file: &Destination, remarks: &mut Remarks) -> Result<()> {
        let Verdict::Reachable(witness) = self.answer.verdict() else {
            remarks.warning(format!("{file} is not written: there is no witness to draw"));
            return Ok(());
        };
        let run = Excerpt::of_witness(&self.input, self.problem.target(), witness, plot::ROOM)?;
        let title =
            format!("{}: in the target at step {}", self.input.title(), grouped(witness.step()));
        file.write(|out| plot::write(out, &title, &run, Some(witness.step())))
    }
}
