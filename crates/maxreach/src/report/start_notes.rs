//! Notes on an answer that comes of the start times, and so may say little about the system.

use maxreach_core::{
    Dynamics, Problem, Set, Term, Witness,
    bound::{Escape, Extreme},
};

use super::{excerpt, path::own_origin};
use crate::{
    Model, Note,
    show::Page,
    text::{grouped, listed},
};

const MOST_LISTED: usize = 4;

/// Says if the witness leans on history that the initial set leaves free.
pub(super) fn on_free_history(model: &Model, problem: &Problem, witness: &Witness) -> Option<Note> {
    let model = model.parsed();
    let free = model.free_history(problem, witness.start(), witness.step());
    let &first = free.first()?;
    let times =
        free.iter().map(|&state| format!("{} = {}", model.name(state), witness.start()[state]));
    Some(Note::new(format!(
        "this run leans on history that the initial set leaves free: {}; if that cannot happen, \
         bound it there, as in `{} <= 0`",
        listed(times, MOST_LISTED),
        model.name(first),
    )))
}

/// The terms of the target's alternative that a witness meets.
pub(super) fn terms_met(target: &Set, witness: &Witness) -> Vec<Term> {
    let met = excerpt::met(target, witness).next().unwrap_or_default();
    met.iter().flat_map(|it| [it.left(), it.right()]).collect()
}

/// Says if `subject`, which is found at `step`, has a `prev` that lies before step 1.
pub(super) fn on_looking_back(
    model: &Model,
    system: &Dynamics,
    subject: &str,
    (terms, step): (impl IntoIterator<Item = Term>, u64),
) -> Option<Note> {
    let depth = |term| Some((own_origin(system, term)?.1 as u64, term));
    let (back, term) =
        terms.into_iter().filter_map(depth).max().filter(|it| it.0 >= step.max(1))?;
    let message = format!(
        "{subject} rests on the start: at step {}, {} is a time from before step 1; with `from` {}, \
         only times of the run itself are compared",
        grouped(step),
        model.term_text(term),
        back + 1
    );
    Some(Note::new(message).about("from"))
}

/// Gives the remedy, if a start time that is free takes one of the extremes beyond any bound.
pub(super) fn remedy<'a>(
    page: &mut Page<'_>,
    model: &Model,
    mut extremes: impl Iterator<Item = &'a Extreme>,
) {
    if !extremes.any(|it| matches!(it, Extreme::Unbounded(Escape::FreeStart { .. }))) {
        return;
    }
    let example = match (model.parsed().timetable(), model.history().next()) {
        (Some(_), _) => "from both sides, or leave it out to start it on schedule",
        (None, Some(_)) => "as in `all = 0 and history = 0`",
        (None, None) => "as in `all = 0`",
    };
    page.say(&format!("A start time is free. Bound it in the initial set, {example}."));
}
