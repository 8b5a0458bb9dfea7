//! Notes on an answer that comes of the start times, and so may say little about the system.

use maxreach_core::{
    Constraint, Control, Dynamics, Problem, Rational, Term, Witness,
    bound::{Escape, Extreme},
};
use maxreach_format::Goal;

use super::{excerpt, path::own_origin};
use crate::{
    Model, Note,
    show::Page,
    text::{grouped, listed, short_name},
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

/// [`on_looking_back`], for the sets of a target at the steps at which a witness meets them.
pub(super) fn on_meeting(
    model: &Model,
    subject: &str,
    target: &Goal,
    run: &Witness,
) -> Option<Note> {
    let (system, pattern) = (run.dynamics(), target.pattern());
    if let Some(set) = pattern.as_set() {
        let met = excerpt::met(set, run).next().unwrap_or_default();
        let terms = met.iter().flat_map(|it| [it.left(), it.right()]);
        return on_looking_back(model, system, subject, (terms, run.step()));
    }
    let since = excerpt::first_read(target, run);
    target.parts().iter().take(MOST_LISTED).find_map(|part| {
        let (back, term) = deepest(system, part.set.terms()).filter(|it| it.0 >= since)?;
        let steps = run.steps_in(&part.set, since, &Control::default()).ok()?;
        let step = *steps.first().filter(|&&step| step <= back)?;
        Some(resting_on_start(model, subject, (term, step), back + 1 + pattern.lookback()))
    })
}

/// Says if `subject`, which is found at `step`, has a `prev` that lies before step 1.
pub(super) fn on_looking_back(
    model: &Model,
    system: &Dynamics,
    subject: &str,
    (terms, step): (impl IntoIterator<Item = Term>, u64),
) -> Option<Note> {
    let (back, term) = deepest(system, terms).filter(|it| it.0 >= step.max(1))?;
    Some(resting_on_start(model, subject, (term, step), back + 1))
}

/// The term that lies furthest back, and by how many steps.
fn deepest(system: &Dynamics, terms: impl IntoIterator<Item = Term>) -> Option<(u64, Term)> {
    terms.into_iter().filter_map(|term| Some((own_origin(system, term)?.1 as u64, term))).max()
}

fn resting_on_start(model: &Model, subject: &str, (term, step): (Term, u64), from: u64) -> Note {
    let message = format!(
        "{subject} rests on the start: at step {}, {} is a time from before step 1; with `from` \
         {from}, only times of the run itself are compared",
        grouped(step),
        model.term_text(term),
    );
    Note::new(message).about("from")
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

/// Warns if the initial set lets a dataflow graph's firings get their tokens out of order.
pub(super) fn on_uneven_tokens(model: &Model) -> Option<Note> {
    let (parsed, tokens) = (model.parsed(), model.events());
    let (actor, initial) = (parsed.overlapping_actor()?, parsed.initial()?);
    let is_even = |all: &[Constraint]| {
        let (mut earliest, mut latest) = (vec![None; tokens], vec![None; tokens]);
        for it in all {
            let (side, token, time) = match (it.left(), it.right()) {
                (Term::Event(token), Term::Zero) => (&mut earliest, token, it.bound()),
                (Term::Zero, Term::Event(token)) => (&mut latest, token, -it.bound()),
                _ => continue,
            };
            side.get_mut(token).into_iter().for_each(|known| *known = Some(time));
        }
        let is_early = |time| parsed.timetable().is_none() || time <= Rational::ZERO;
        earliest.iter().chain(&latest).all(|&it| it == earliest[0] && it.is_some_and(is_early))
    };
    (!initial.alternatives().all(is_even)).then(|| {
        Note::new(format!(
            "this start may make a token later than a newer one on its channel; each firing waits \
             only for its own tokens, so one of {} may then overtake the one before it",
            short_name(actor)
        ))
    })
}
