//! Delays that may take longer than the file says.

use std::str::FromStr;

use maxreach_core::{Matrix, MatrixBuilder, Rational, Timetable};

use super::timetable::timetable;
use crate::{
    Error, ErrorKind, Result,
    error::shown,
    named::{Delays, Derived, Form, NamedModel},
    names::{identity, not_among, outline},
    number,
};

/// How much longer delays may take. It is read from `5%`, `2`, `drive=5%` or `wait=2`. In a
/// dataflow graph the name is an actor's.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Longer {
    pub(super) kind: Option<String>,
    pub(super) amount: Rational,
    pub(super) is_percentage: bool,
}

impl FromStr for Longer {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let (kind, amount) = match text.rsplit_once('=') {
            Some((kind, amount)) => (Some(identity(kind).into_owned()), amount.trim()),
            None => (None, text.trim()),
        };
        let (amount, is_percentage) = match amount.strip_suffix('%') {
            Some(percentage) => (number::exact(percentage.trim_end())?, true),
            None => (number::time(amount)?, false),
        };
        if amount < Rational::ZERO {
            return Err(Error::new(ErrorKind::Number, "the amount cannot be negative"));
        }
        Ok(Self { kind, amount, is_percentage })
    }
}

impl Longer {
    pub(super) fn extra_on(&self, delay: Rational) -> Result<Rational> {
        Ok(match self.is_percentage {
            true => delay.max(-delay).checked_mul(self.amount.checked_div(100.into())?)?,
            false => self.amount,
        })
    }
}

/// Where several amounts apply to an arc, the largest counts.
pub(crate) fn longer(model: NamedModel, amounts: &[Longer]) -> Result<NamedModel> {
    if amounts.is_empty() {
        return Ok(model);
    }
    model.refuse_scenarios("longer times")?;
    if !model.events.tasks.is_empty() {
        return longer_tasks(model, amounts);
    }
    let kind_of = |it: &Longer| it.kind.as_deref().map(|kind| kind_named(&model, kind)).transpose();
    let kinds = amounts.iter().map(kind_of).collect::<Result<Vec<_>>>()?;
    let longest = |kind: Option<&str>, delay| longest(amounts, &kinds, kind, delay);
    let form = match &*model.delays.form {
        Form::Graph(graph) => Form::Graph(graph.with_longest(longest)?),
        Form::Matrix { lower, upper } => {
            let upper = mapped(upper.as_ref().unwrap_or(lower), |delay| longest(None, delay))?;
            Form::Matrix { lower: lower.clone(), upper: Some(upper).filter(|it| it != lower) }
        }
    };
    Ok(NamedModel { delays: Delays::of(form), ..model })
}

/// `kinds` has the kind that each amount is for.
fn longest(
    amounts: &[Longer],
    kinds: &[Option<&str>],
    kind: Option<&str>,
    delay: Rational,
) -> Result<Rational> {
    let mut apply = amounts.iter().zip(kinds).filter(|it| it.1.is_none() || *it.1 == kind);
    apply.try_fold(delay, |most, (longer, _)| {
        Ok(most.max(delay.checked_add(longer.extra_on(delay)?)?))
    })
}

/// The delays are derived anew, since a task's time is a part of several. A kind is a task's name.
fn longer_tasks(model: NamedModel, amounts: &[Longer]) -> Result<NamedModel> {
    let message = "in a dataflow graph, give longer times before any connection is held";
    let derivation = model.delays.derivation.as_ref();
    let derivation = derivation.ok_or_else(|| Error::new(ErrorKind::Model, message))?;
    let task = |name| model.events.tasks.require("longer", name).map(|task| &*task.name);
    let tasks = amounts.iter().map(|it| it.kind.as_deref().map(task).transpose());
    let tasks = tasks.collect::<Result<Vec<_>>>()?;
    let Derived { events, delays, mut notes } =
        derivation.with_longest(&|task, time| longest(amounts, &tasks, Some(task), time))?;
    if !delays.are_uncertain() {
        return Ok(model);
    }
    notes.retain(|note| !model.notes.contains(note));
    // Of the hidden events only starts have entries, and those follow the named events.
    let (before, after, old) = (model.events(), events.names.len(), model.timetable.clone());
    let moved = |event| if event < before { event } else { event - before + after };
    let model = NamedModel { events: events.into(), delays, timetable: None, ..model };
    let model = model.with_notes(notes);
    let Some(old) = old else { return Ok(model) };
    let new = Timetable::new(old.period());
    let new = old.windows().fold(new, |it, (at, low, high)| it.with_window(moved(at), low, high));
    timetable(model, old.one_offs().fold(new, |it, (at, late)| it.with_one_off(moved(at), late)))
}

/// The kind that is spelt so, or else the only one that looks like it.
pub(super) fn kind_named<'a>(model: &'a NamedModel, kind: &str) -> Result<&'a str> {
    let kinds = model.delays.kinds().map_or(&[][..], |kinds| kinds.names());
    let alike: Vec<_> = kinds.iter().filter(|known| outline(known) == outline(kind)).collect();
    if let Some(known) = alike.iter().find(|known| alike.len() == 1 || **known == kind) {
        return Ok(known);
    }
    if kinds.is_empty() {
        let message = format!("no arc has a kind, so none is of the kind {}", shown(kind));
        return Err(Error::new(ErrorKind::Name, message));
    }
    Err(not_among("kind of arc", kind, kinds.iter().map(String::as_str)))
}

fn mapped(matrix: &Matrix, change: impl Fn(Rational) -> Result<Rational>) -> Result<Matrix> {
    let mut builder = MatrixBuilder::new(matrix.columns());
    for row in 0..matrix.rows() {
        let entries = matrix.row(row).map(|(column, delay)| Ok((column, change(delay)?)));
        builder.push_sparse_row(entries.collect::<Result<Vec<_>>>()?)?;
    }
    Ok(builder.finish())
}
