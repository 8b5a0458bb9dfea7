//! `reach`: can a run get into the target, and at which step first?

pub(super) mod json;
pub(super) mod notes;

use std::io::Write;

use maxreach_core::{Problem, Witness};
use serde::Serialize;

use super::start_notes;
use crate::{
    Answer, Model, Note, Outcome, Proof, Question, Report, Result, Run, Verifier,
    listing::Listing,
    outcome::Case,
    render::{renders, written},
    show::{excerpt::Excerpt, plot, text::grouped, verdict},
};

/// The verdict on a question, with its evidence.
///
/// ```
/// use maxreach::{Model, Outcome, Question};
///
/// let model = Model::from_rows([[2, 5], [3, 3]])?;
/// let question = Question::new().with_initial("x1 - x2 >= 3");
///
/// let never = model.reach(&question.clone().with_target("x1 - x2 >= 5"))?;
/// assert_eq!(never.outcome(), Outcome::Unreachable);
/// assert!(never.to_string().contains("Why: the times of x1 and x2 never meet `x1 - x2 >= 5`."));
///
/// let level = model.reach(&question.with_target("x1 = x2"))?;
/// assert!(level.to_svg()?.unwrap().starts_with("<svg"));
/// # Ok::<(), maxreach::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Reach {
    model: Model,
    problem: Problem,
    verifier: Verifier,
    answer: Answer,
    outcome: Outcome,
    notes: Vec<Note>,
    listing: Listing,
}

impl Model {
    /// Decides whether a run can get into the target, and at which step first.
    ///
    /// A timeout or a cancellation is no error: the outcome is unknown.
    pub fn reach(&self, question: &Question) -> Result<Reach> {
        let verifier = question.verifier()?;
        let control = question.start("solving");
        let (model, problem) = self.ask(question)?;
        let solve = if question.proof { Verifier::prove } else { Verifier::solve };
        let answer = solve(&verifier, &problem, &control)?;
        let note = notes::on_question(question, &problem);
        let report = Reach::new(model, problem, verifier, answer, note)?;
        Ok(Reach { listing: question.listing(&control), ..report })
    }
}

impl Reach {
    pub(super) fn new(
        model: Model,
        problem: Problem,
        verifier: Verifier,
        answer: Answer,
        note: Option<Note>,
    ) -> Result<Self> {
        let verdict = Case::of(answer.verdict())?;
        let mut notes = Vec::from_iter(note);
        if let Some(run) = verdict.witness() {
            let met = (start_notes::terms_met(problem.target(), run), run.step());
            notes.extend(start_notes::on_free_history(&model, &problem, run));
            notes.extend(start_notes::on_looking_back(&model, problem.dynamics(), "this run", met));
        }
        let (outcome, listing) = (verdict.outcome(), Listing::default());
        Ok(Self { model, problem, verifier, answer, outcome, notes, listing })
    }

    /// The solver that answered.
    pub fn solver(&self) -> &crate::Backend {
        self.verifier.backend()
    }

    /// The kind of verdict.
    pub fn outcome(&self) -> Outcome {
        self.outcome
    }

    /// The first step at which a run is in the target.
    pub fn step(&self) -> Option<u64> {
        self.witness().map(Run::step)
    }

    /// A run that is in the target at that step.
    pub fn witness(&self) -> Option<Run<'_>> {
        Some(Run::new(&self.model, self.problem.dynamics(), self.replayed()?))
    }

    /// Why the target is unreachable for ever, or why the verdict is unknown.
    pub fn reason(&self) -> Option<String> {
        self.verdict()?.reason()
    }

    /// The last step that is ruled out, where later ones are open. It is 0 if none is.
    pub fn checked_through(&self) -> Option<u64> {
        self.verdict()?.checked_through()
    }

    /// The proof, if the question asked for one and the verdict is not unknown.
    pub fn proof(&self) -> Option<&Proof> {
        self.answer.proof()
    }

    /// The model, with the sets that were asked about.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// The verdict in the core's terms, and the time that it took.
    pub fn answer(&self) -> &Answer {
        &self.answer
    }

    /// The witness as a timing diagram, if there is one.
    pub fn to_svg(&self) -> Result<Option<String>> {
        let Some(witness) = self.replayed() else { return Ok(None) };
        let run = Excerpt::of_witness(&self.model, self.problem.target(), witness, plot::ROOM)?;
        let step = witness.step();
        let title = format!("{}: in the target at step {}", self.model.title(), grouped(step));
        written(|out| Ok(plot::write(out, &title, &run, Some(step))?)).map(Some)
    }

    fn verdict(&self) -> Option<Case<'_>> {
        Case::of(self.answer.verdict()).ok()
    }

    fn replayed(&self) -> Option<&Witness> {
        self.verdict()?.witness()
    }
}

renders!(Reach);

impl Report for Reach {
    fn json(&self) -> Result<impl Serialize> {
        json::AnswerJson::new(
            &self.model,
            &self.problem,
            &self.verifier,
            &self.answer,
            &self.listing,
        )
    }

    fn write_styled(&self, out: &mut dyn Write) -> Result<()> {
        verdict::write(out, &self.model, &self.problem, &self.verifier, &self.answer, &self.listing)
    }

    fn notes(&self) -> &[Note] {
        &self.notes
    }

    fn note_on_listing(&self) -> Option<Note> {
        self.listing.note()
    }
}
