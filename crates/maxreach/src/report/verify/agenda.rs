//! The requirements that are to be verified, in the user's words and in the core's.

use maxreach_core::{Control, Runs, verify::Requirement};
use maxreach_format::{Requirement as Stated, Requirements};

use crate::{
    Error, Model, Question, Result,
    text::{counted, shortened},
};

const LONGEST_NAME: usize = 100;

#[derive(Clone, Debug)]
pub(crate) struct Agenda {
    pub(crate) model: Model,
    pub(crate) runs: Runs,
    all: Requirements,
    /// The positions in `all` of those that the question picks, if it does.
    chosen: Option<Vec<usize>>,
    /// Whether it singles them out, to be shown with their runs.
    pub(super) is_in_full: bool,
    /// Which it picks by a pattern.
    pub(crate) only: Option<String>,
}

impl Agenda {
    pub(crate) fn new(model: &Model, question: &Question, control: &Control) -> Result<Self> {
        let model = model.clone().with_question(question)?;
        let all = question.requirements_of(&model, control)?;
        if all.iter().len() == 0 {
            return Err(Error::NothingToVerify(model.label().into()));
        }
        let matches = |by: &_, nth| all.get(nth).is_some_and(|it| it.matches(by));
        let mut chosen = question.pick(
            (all.iter().len(), "requirement or connection"),
            question.added_to(&all),
            matches,
        )?;
        if let Some(name) = &question.show {
            let mut shown = called(&all, name)?;
            shown.retain(|nth| chosen.as_ref().is_none_or(|it| it.binary_search(nth).is_ok()));
            if shown.is_empty() {
                return Err(Error::bad_setting("only", "leaves out the requirement to be shown"));
            }
            chosen = Some(shown);
        }
        Ok(Self {
            runs: question.runs(&model, all.dynamics(), all.initial())?,
            chosen,
            is_in_full: question.show.is_some(),
            only: question.only_text().map(|it| {
                it + if question.added_to(&all).is_empty() { "" } else { " or are added" }
            }),
            model: model.with_states_of(all.model().clone()),
            all,
        })
    }

    /// The position among all requirements of the `nth` on the agenda.
    pub(super) fn position(&self, nth: usize) -> Option<usize> {
        self.chosen.as_ref().map_or(Some(nth), |chosen| chosen.get(nth).copied())
    }

    pub(crate) fn requirement(&self, nth: usize) -> Option<Stated<'_>> {
        self.all.get(self.position(nth)?)
    }

    pub(crate) fn count(&self) -> usize {
        self.chosen.as_ref().map_or(self.all.iter().len(), Vec::len)
    }

    pub(crate) fn in_core(&self) -> Vec<Requirement> {
        (0..).map_while(|nth| self.requirement(nth)).map(Stated::in_core).collect()
    }

    /// Names the requirement that cannot be asked, if `error` comes of one.
    pub(crate) fn blame(&self, requirements: &[Requirement], error: Error) -> Error {
        let at_fault = requirements.iter().enumerate().find_map(|(nth, requirement)| {
            let cause = requirement.problem(&self.runs).err()?;
            Some(Error::InRequirement { name: self.requirement(nth)?.name().into(), cause })
        });
        at_fault.unwrap_or(error)
    }
}

/// Those with this name or, if there is none, the one with this number.
fn called(all: &Requirements, name: &str) -> Result<Vec<usize>> {
    let total = all.iter().len();
    let named = all.iter().enumerate().filter(|(_, it)| it.name() == name).map(|(nth, _)| nth);
    let mut chosen: Vec<_> = named.collect();
    if chosen.is_empty() {
        let number = name.parse::<usize>().ok().filter(|number| (1..=total).contains(number));
        chosen.extend(number.map(|number| number - 1));
    }
    if chosen.is_empty() {
        let (name, total) = (shortened(name, LONGEST_NAME), counted(total, "requirement"));
        let complaint = format!("takes a name or a number, and of {total} none is `{name}`");
        return Err(Error::bad_setting("show", complaint));
    }
    Ok(chosen)
}
