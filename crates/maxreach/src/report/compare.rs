//! `compare`: one question on several back ends.

use std::io::Write;

use maxreach_core::{Dynamics, Problem};
use serde::Serialize;

use super::reach::{json::AnswerJson, notes};
use crate::{
    Answer, Backend, Comparison, Model, Note, Outcome, Question, Report, Result, Verifier,
    listing::Listing,
    outcome::Case,
    render::{JSON_VERSION, renders},
    show::{
        table::Table,
        text::{duration, grouped, printable},
    },
};

/// What several solvers made of one question, and how long each took.
///
/// ```
/// use maxreach::{Backend, Model, Outcome, Question};
///
/// let question = Question::new().with_initial("x1 - x2 >= 3").with_target("x1 = x2");
/// let solvers = [Backend::builtin(), Backend::explicit()];
/// let report = Model::from_rows([[2, 5], [3, 3]])?.compare(&question, &solvers)?;
/// assert!(report.agree());
/// assert_eq!(report.outcome(), Outcome::Reachable);
/// # Ok::<(), maxreach::Error>(())
/// ```
#[derive(Debug)]
pub struct Compare {
    model: Model,
    problem: Problem,
    verifiers: Vec<Verifier>,
    comparison: Comparison,
    note: Option<Note>,
    listing: Listing,
}

#[derive(Serialize)]
struct CompareJson<'a> {
    version: u32,
    agree: bool,
    results: Vec<AnswerJson<'a>>,
}

impl Model {
    /// Puts the question to each of the solvers in turn, in place of its own. With none given,
    /// they are all that are available and take the model.
    pub fn compare(&self, question: &Question, solvers: &[Backend]) -> Result<Compare> {
        let (model, problem) = self.ask(question)?;
        let backends =
            if solvers.is_empty() { suited_to(problem.dynamics()) } else { solvers.to_vec() };
        question.must_apply_to(&backends)?;
        let verifiers: Vec<_> = backends.into_iter().map(|b| question.verifier_on(b)).collect();
        let start = |verifier: &Verifier| question.start(verifier.backend().name());
        let comparison = Comparison::run(&problem, &verifiers, start);
        let note = notes::on_question(question, &problem);
        let listing = question.listing(&question.start("listing"));
        Ok(Compare { model, problem, verifiers, comparison, note, listing })
    }
}

pub(super) fn suited_to(system: &Dynamics) -> Vec<Backend> {
    let fixed = system.is_fixed();
    let suits = |backend: &Backend| fixed || backend.name() != Backend::explicit().name();
    Backend::all().filter(|backend| suits(backend) && backend.check_available().is_ok()).collect()
}

impl Compare {
    /// Whether no solver rules out a step for which another has a witness.
    pub fn agree(&self) -> bool {
        self.comparison.contradiction().is_none()
    }

    /// The first outcome that is not unknown. It is unknown if the solvers disagree.
    pub fn outcome(&self) -> Outcome {
        let first = self.comparison.results().iter().flatten().find_map(decision);
        first.filter(|_| self.agree()).unwrap_or(Outcome::Unknown)
    }

    /// Each solver, with its answer or its failure.
    pub fn results(&self) -> impl Iterator<Item = (&Backend, &Result<Answer>)> {
        self.verifiers.iter().map(Verifier::backend).zip(self.comparison.results())
    }

    /// The answers of the solvers that did not fail, as [`Model::reach`] reports them.
    pub fn reports(&self) -> Result<Vec<super::Reach>> {
        let rows = self.verifiers.iter().zip(self.comparison.results());
        let report = |(verifier, answer): (&Verifier, &Result<Answer>)| {
            let (model, problem) = (self.model.clone(), self.problem.clone());
            let (answer, note) = (answer.as_ref().ok()?.clone(), self.note.clone());
            Some(super::Reach::new(model, problem, verifier.clone(), answer, note))
        };
        rows.filter_map(report).collect()
    }
}

fn decision(answer: &Answer) -> Option<Outcome> {
    Some(Case::of(answer.verdict()).ok()?.outcome()).filter(|&outcome| outcome != Outcome::Unknown)
}

renders!(Compare);

impl Report for Compare {
    fn json(&self) -> Result<impl Serialize> {
        let rows = self.verifiers.iter().zip(self.comparison.results());
        let results = rows.map(|(verifier, result)| match result {
            Ok(answer) => {
                AnswerJson::new(&self.model, &self.problem, verifier, answer, &self.listing)
            }
            Err(error) => {
                Ok(AnswerJson::failed(&self.model, verifier.backend(), error.to_string()))
            }
        });
        let results = results.collect::<Result<_>>()?;
        Ok(CompareJson { version: JSON_VERSION, agree: self.agree(), results })
    }

    fn write_styled(&self, out: &mut dyn Write) -> Result<()> {
        write_table(out, &self.verifiers, self.comparison.results())?;
        write_conclusion(out, &self.verifiers, &self.comparison)
    }

    fn notes(&self) -> &[Note] {
        self.note.as_slice()
    }

    fn note_on_listing(&self) -> Option<Note> {
        self.listing.note()
    }
}

fn write_table(
    out: &mut dyn Write,
    verifiers: &[Verifier],
    results: &[Result<Answer>],
) -> Result<()> {
    let decided = results.iter().flatten().filter(|answer| decision(answer).is_some());
    let fastest = decided.map(Answer::elapsed).min().filter(|time| !time.is_zero());
    let mut table =
        Table::new(["solver", "via", "verdict", "step", "time", "ratio"], &[0, 1, 2, 6]);
    for (verifier, result) in verifiers.iter().zip(results) {
        let cells = match result {
            Ok(answer) => {
                let verdict = Case::of(answer.verdict())?;
                let (step, remark) = step_and_remark(verdict);
                let fastest = fastest.filter(|_| decision(answer).is_some());
                let ratio =
                    fastest.map(|fastest| ratio(answer.elapsed().div_duration_f64(fastest)));
                let name = verdict.outcome().to_string();
                [name, step, duration(answer.elapsed()), ratio.unwrap_or("-".into()), remark]
            }
            Err(error) => ["failed", "-", "-", "-", &error.to_string()].map(String::from),
        };
        let backend = verifier.backend();
        table.push([backend.name().to_owned(), backend.via().to_string()].iter().chain(&cells));
    }
    Ok(table.write(out)?)
}

fn step_and_remark(verdict: Case<'_>) -> (String, String) {
    let through = |step: u64| format!("none through step {}", grouped(step));
    match verdict {
        Case::Reachable(witness) => (grouped(witness.step()), String::new()),
        Case::UnreachableWithin(checked_through) => ("-".into(), through(checked_through)),
        Case::Unknown(obstacle, 0) => ("-".into(), obstacle.to_string()),
        Case::Unknown(obstacle, checked_through) => {
            ("-".into(), format!("{}; {obstacle}", through(checked_through)))
        }
        Case::Unreachable(_) => ("-".into(), String::new()),
    }
}

pub(super) fn ratio(ratio: f64) -> String {
    if ratio < 9.95 { format!("{ratio:.1}×") } else { format!("{}×", grouped(ratio.round())) }
}

fn write_conclusion(out: &mut dyn Write, verifiers: &[Verifier], all: &Comparison) -> Result<()> {
    let decided =
        all.results().iter().flatten().filter(|answer| decision(answer).is_some()).count();
    let name = |nth: usize| verifiers[nth].backend().name();
    let conclusion = match (all.contradiction(), decided) {
        (Some((right, wrong)), _) => format!(
            "The solvers disagree: {} rules out a step for which {} has a replayed witness.",
            name(wrong),
            name(right)
        ),
        (None, decided) => agreement(decided),
    };
    Ok(writeln!(out, "\n{}", printable(&conclusion))?)
}

/// The conclusion where so many answers do not contradict each other.
pub(super) fn agreement(answers: usize) -> String {
    match answers {
        0 => "No solver has an answer.".into(),
        1 => "One solver has an answer.".into(),
        _ => format!("The {answers} answers agree."),
    }
}
