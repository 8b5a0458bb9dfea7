//! The timetable, its period and its one-off delays.

use maxreach_core::{Place, Rational, Timetable};

use crate::{
    Error, ErrorKind, Result, Unit,
    error::shown,
    named::{ASSUMED_UNIT, Form, NamedModel, Tasks, no_timetable},
};

/// Gives or replaces the timetable, whose entries must be events of the model.
pub(crate) fn timetable(mut model: NamedModel, timetable: Timetable) -> Result<NamedModel> {
    if timetable.period() <= Rational::ZERO {
        return Err(Error::new(ErrorKind::Number, "the period must be more than 0"));
    }
    let wanted = queues(&model.events.tasks, Some(&timetable));
    if wanted != queues(&model.events.tasks, model.timetable.as_deref()) {
        let message = "in a dataflow graph, give the period and one-off delays before any \
                       connection is held";
        let derivation = model.delays.derivation.as_ref();
        let graph = derivation.ok_or_else(|| Error::new(ErrorKind::Model, message))?.graph()?;
        model.delays = model.delays.in_form(Form::Graph(graph.with_arcs(&wanted, "")?));
    }
    Ok(NamedModel { timetable: Some(timetable.into()), ..model })
}

/// The arcs by which a task's later starts wait for a late one. Those of the next step are due a
/// period later, and wait only for a longer delay.
fn queues(tasks: &Tasks, timetable: Option<&Timetable>) -> Vec<Place> {
    let (Some(timetable), mut arcs) = (timetable, Vec::new()) else { return Vec::new() };
    for (event, late) in timetable.one_offs() {
        if let Some((task, _)) = tasks.at(event).filter(|(task, _)| !task.is_sequential) {
            let (first, last) = (task.starts.start, task.starts.end - 1);
            arcs.extend((first..last).map(|start| Place::new(start, start + 1, 0, 0)));
            arcs.extend((late > timetable.period()).then(|| Place::new(last, first, 0, 1)));
        }
    }
    arcs
}

/// Gives or replaces the period. With no timetable yet, it releases the inputs.
pub(crate) fn period(model: NamedModel, period: Rational) -> Result<NamedModel> {
    let (tasks, is_first) = (&model.events.tasks, model.timetable.is_none());
    let new = match model.timetable.as_deref() {
        Some(old) if old.period() == period => return Ok(model),
        Some(_) if model.date.is_some() => {
            let message = "a service day happens once, so it takes no period";
            return Err(Error::new(ErrorKind::Model, message));
        }
        Some(old) => old.clone().with_period(period),
        None => {
            model.refuse_scenarios("a period")?;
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
pub(crate) fn late(model: NamedModel, name: &str, late: Rational) -> Result<NamedModel> {
    let old = model.timetable.as_deref().ok_or_else(|| no_timetable("a one-off delay"))?;
    let event = delayed_event(&model, name)?;
    model.entry(event)?;
    if late < Rational::ZERO {
        let message = "a one-off delay cannot be negative: nothing happens early";
        return Err(Error::new(ErrorKind::Number, message));
    }
    let is_described = model.events.tasks.is_empty() && model.event(name).is_none();
    let note = is_described.then(|| format!("{} is {}", shown(name), model.with_due(event)));
    let new = old.clone().with_one_off(event, late);
    timetable(model.with_notes(note), new)
}

/// Gives or replaces the unit that reports say.
pub(crate) fn unit(model: NamedModel, unit: Unit) -> Result<NamedModel> {
    if let Some(own) = model.unit.filter(|&own| own != unit && model.date.is_some()) {
        let message = format!("the times of this service day are in {}", own.symbol());
        return Err(Error::new(ErrorKind::Model, message));
    }
    Ok(NamedModel { unit: Some(unit), ..model }.without_note(ASSUMED_UNIT))
}

/// The event at which a delay of this name starts. Where there are tasks, only their starts have
/// entries.
pub(crate) fn delayed_event(model: &NamedModel, name: &str) -> Result<usize> {
    if model.events.tasks.is_empty() {
        return model.described_event(name);
    }
    let task = name.strip_prefix("start(").and_then(|rest| rest.strip_suffix(')'));
    Ok(model.events.tasks.require("start", task.unwrap_or(name))?.starts.start)
}
