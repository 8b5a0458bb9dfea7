//! Edits: functions from a named model to another. None looks at the model's sets.

mod buffers;
mod hold;
mod longer;
mod order;
mod random;
mod selection;
mod stretches;
mod supplement;
mod timetable;
mod traffic;

use std::sync::Arc;

use maxreach_core::Matrix;

pub use self::{
    buffers::Buffers,
    hold::Hold,
    longer::Longer,
    random::Random,
    stretches::{Group, Grouping},
};
pub(crate) use self::{
    buffers::{buffers, capacities},
    hold::{hold, hold_named},
    longer::longer,
    order::order,
    random::random_delays,
    stretches::stretches,
    supplement::supplement,
    timetable::{delayed_event, late, period, timetable, unit},
    traffic::{headway, turnaround},
};
use crate::{
    Error, ErrorKind, Result,
    named::{Delays, Events, Form, NamedModel, Question},
};

pub(crate) fn transpose(model: NamedModel) -> Result<NamedModel> {
    let (Form::Matrix { lower, upper }, None) = (&*model.delays.form, &model.delays.derivation)
    else {
        let message = match model.modes {
            Some(_) => "only a single matrix can be transposed, and not the delays of modes",
            None => "only a matrix can be transposed: a graph says itself which way its arcs run",
        };
        return Err(Error::new(ErrorKind::Model, message));
    };
    let upper = upper.as_ref().map(Matrix::transpose).transpose()?;
    let delays = Delays::of(Form::Matrix { lower: lower.transpose()?, upper });
    Ok(NamedModel { delays, ..model })
}

/// The events and the delays alone, as a matrix if that is their better form.
pub(crate) fn bare(model: NamedModel) -> NamedModel {
    let as_matrix = model.delays.derivation.as_ref().is_some_and(|it| it.prefers_matrix());
    NamedModel {
        delays: as_matrix
            .then(|| model.delays.without_hidden().ok())
            .flatten()
            .unwrap_or(model.delays),
        timetable: None,
        date: None,
        connections: Arc::default(),
        conflicts: Arc::default(),
        incidents: None,
        question: Question::default(),
        ..model
    }
}

/// Leaves the hidden events out of the delays, unless a timetable speaks of them.
pub(crate) fn eliminate_hidden(model: NamedModel) -> Result<NamedModel> {
    match model.timetable {
        Some(_) => Ok(model),
        None => Ok(NamedModel { delays: model.delays.without_hidden()?, ..model }),
    }
}

/// The matrix over the events that are not hidden, with times at their longest, and nothing else.
pub(crate) fn longest_matrix(model: &NamedModel) -> Option<NamedModel> {
    let matrix = model.delays.derivation.as_ref()?.matrix().ok()?.clone();
    NamedModel::of_matrix(matrix, None, Some(model.events.names.clone())).ok()
}

/// Makes the hidden events ordinary ones. All events keep their numbers.
pub(crate) fn reveal_hidden(model: NamedModel) -> Result<NamedModel> {
    let mut names = model.events.names.clone();
    for event in model.events.tasks.events() {
        let mut name = model.name(event).into_owned();
        while names.find_declared(&name).is_some() {
            name.push('_');
        }
        names.declare(&name)?;
    }
    let delays = Delays { derivation: None, ..model.delays.with_hidden()? };
    Ok(NamedModel { events: Events { names, ..Events::default() }.into(), delays, ..model })
}
