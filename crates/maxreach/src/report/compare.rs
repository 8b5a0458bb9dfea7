//! `compare`: one question on several back ends.

use maxreach_core::{Problem, Verdict};
use serde::Serialize;

use super::{
    contest::{self, CompareJson, Entry},
    reach::{json::AnswerJson, notes},
};
use crate::{
    Answer, Backend, Comparison, Model, Note, Outcome, Question, Report, Result, Verifier,
    listing::Listing,
    render::{JSON_VERSION, renders},
    show::{Page, numbers, words},
    text::grouped,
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

impl Model {
    /// Puts the question to each of the solvers in turn, in place of its own. With none given,
    /// they are all that are available and take the model.
    pub fn compare(&self, question: &Question, solvers: &[Backend]) -> Result<Compare> {
        let (model, problem) = self.ask(question)?;
        let verifiers = contest::verifiers(question, solvers, problem.dynamics())?;
        let start = |verifier: &Verifier| question.start(verifier.backend().name());
        let comparison = Comparison::run(&problem, &verifiers, start);
        let note = notes::on_question(question, &problem);
        let listing = question.listing(&question.start("listing"));
        Ok(Compare { model, problem, verifiers, comparison, note, listing })
    }
}

impl Compare {
    /// Whether no solver rules out a step for which another has a witness.
    pub fn agree(&self) -> bool {
        self.comparison.contradiction().is_none()
    }

    /// The first outcome that is not unknown. It is unknown if the solvers disagree.
    pub fn outcome(&self) -> Outcome {
        let mut outcomes = self.comparison.results().iter().flatten().map(Answer::outcome);
        let first = outcomes.find(|&outcome| outcome != Outcome::Unknown);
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
        Ok(rows.filter_map(report).collect())
    }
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

    fn describe<'a>(&'a self, page: &mut Page<'a>) -> Result<()> {
        let results =
            Vec::from_iter(self.results().map(|(it, result)| (it, result.as_ref().map(entry))));
        let contradiction = self.comparison.contradiction().map(|(right, wrong)| {
            let [right, wrong] = [right, wrong].map(|nth| self.verifiers[nth].backend().name());
            format!("{wrong} rules out a step for which {right} has a replayed witness")
        });
        contest::describe(page, [words("verdict"), numbers("step")], &results, contradiction);
        Ok(())
    }

    fn notes(&self) -> &[Note] {
        self.note.as_slice()
    }

    fn note_on_listing(&self) -> Option<Note> {
        self.listing.note()
    }
}

fn entry(answer: &Answer) -> Entry<2> {
    let through = |step: &u64| format!("none through step {}", grouped(step));
    let remark = match answer.verdict() {
        Verdict::UnreachableWithin { checked_through } => through(checked_through),
        Verdict::Unknown { obstacle, checked_through: 0 } => obstacle.to_string(),
        Verdict::Unknown { obstacle, checked_through } => {
            format!("{}; {obstacle}", through(checked_through))
        }
        _ => String::new(),
    };
    let (outcome, step) = (answer.outcome(), answer.witness().map(|run| grouped(run.step())));
    let cells = [outcome.to_string(), step.unwrap_or("-".into())];
    Entry { cells, remark, is_decided: outcome != Outcome::Unknown, elapsed: answer.elapsed() }
}
