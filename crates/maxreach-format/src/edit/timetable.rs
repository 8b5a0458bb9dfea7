//! The timetable, its period and its one-off delays.

use std::collections::HashSet;

use maxreach_core::{Place, Rational, Timetable};

use crate::{
    Error, ErrorKind, Result,
    named::{Form, NamedModel, Tasks, no_timetable},
};

/// Gives or replaces the timetable, whose entries must be events of the model.
pub(crate) fn timetable(mut model: NamedModel, timetable: Timetable) -> Result<NamedModel> {
    if timetable.period() <= Rational::ZERO {
        return Err(Error::new(ErrorKind::Number, "the period must be more than 0"));
    }
    let tasks = &model.events.tasks;
    let before = model.timetable.iter().flat_map(|it| queues(tasks, it));
    let known: HashSet<_> = before.collect();
    let added = queues(tasks, &timetable).filter(|arc| !known.contains(arc));
    let added: Vec<_> = added.map(|(from, to, tokens)| Place::new(from, to, 0, tokens)).collect();
    if let Some(graph) = model.delays.graph().filter(|_| !added.is_empty()) {
        model.delays = model.delays.in_form(Form::Graph(graph.with_arcs(&added, "")?));
    }
    Ok(NamedModel { timetable: Some(timetable.into()), ..model })
}

/// The ends and the tokens of the arcs by which a task's later starts wait for a late one. Those of
/// the next step are due a period later, and wait only for a longer delay.
fn queues(tasks: &Tasks, timetable: &Timetable) -> impl Iterator<Item = (usize, usize, u32)> {
    let late = timetable.one_offs().filter_map(|(event, late)| Some((tasks.at(event)?.0, late)));
    late.filter(|(task, _)| !task.is_sequential).flat_map(|(task, late)| {
        let (first, last) = (task.starts.start, task.starts.end - 1);
        let within = (first..last).map(|start| (start, start + 1, 0));
        within.chain((late > timetable.period()).then_some((last, first, 1)))
    })
}

/// Gives or replaces the period. With no timetable yet, it releases the inputs.
pub(crate) fn period(model: NamedModel, period: Rational) -> Result<NamedModel> {
    let (tasks, is_first) = (&model.events.tasks, model.timetable.is_none());
    let new = match model.timetable.as_deref() {
        Some(old) if old.period() == period => return Ok(model),
        Some(old) => old.clone().with_period(period),
        None => {
            let starts = tasks.iter().filter(|it| it.is_input).flat_map(|it| it.starts.clone());
            let inputs = starts.chain(model.sources());
            inputs.fold(Timetable::new(period), |it, event| it.with_entry(event, 0))
        }
    };
    let note = (is_first && new.windows().len() == 0)
        .then_some("the model has no source and no timetable, so the period holds nothing back");
    let model = NamedModel { delays: model.delays.with_hidden()?, ..model };
    timetable(model.with_notes(note.map(String::from)), new)
}

/// At step 1, the event does not happen before `late` after its schedule.
pub(crate) fn late(model: NamedModel, event: &str, late: Rational) -> Result<NamedModel> {
    let old = model.timetable.as_deref().ok_or_else(|| no_timetable("a one-off delay"))?;
    let event = delayed_event(&model, event)?;
    model.entry(event)?;
    if late < Rational::ZERO {
        let message = "a one-off delay cannot be negative: nothing happens early";
        return Err(Error::new(ErrorKind::Number, message));
    }
    let new = old.clone().with_one_off(event, late);
    timetable(model, new)
}

/// The event at which a delay of this name starts. Where there are tasks, only their starts have
/// entries.
pub(crate) fn delayed_event(model: &NamedModel, name: &str) -> Result<usize> {
    if model.events.tasks.is_empty() {
        return model.events.names.require(name);
    }
    let task = name.strip_prefix("start(").and_then(|rest| rest.strip_suffix(')'));
    Ok(model.events.tasks.require("start", task.unwrap_or(name))?.starts.start)
}
