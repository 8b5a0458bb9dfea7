//! A model, and the changes to it.

use std::borrow::Cow;

use maxreach::{
    Changes, Question, Rational, Unit,
    maxreach_format::{System, Value},
};
use pyo3::{prelude::*, types::PyString};

use crate::{
    errors::in_keywords,
    job::Job,
    settings::{Arguments, all_parsed, at_most, flag, parsed, text},
    values::{Fraction, items, number, value},
};

/// With at most so many events, no stretch of work between two looks at the clock is long.
const FEW_EVENTS: usize = 256;

/// The library's model, which `maxreach.Model` wraps.
#[pyclass(frozen, module = "maxreach._native")]
pub(crate) struct Model(pub(crate) maxreach::Model);

pub(crate) fn is_small(model: &maxreach::Model) -> bool {
    model.parsed().events() <= FEW_EVENTS
}

/// Each note's text, and whether it is a warning.
pub(crate) fn notes(notes: &[maxreach::Note]) -> Vec<(String, bool)> {
    notes.iter().map(|note| (in_keywords(note, note.setting()), note.is_warning())).collect()
}

/// Pairs of an event and its one-off delay.
fn lateness(setting: &str, pairs: &Bound<'_, PyAny>) -> PyResult<Vec<(String, Rational)>> {
    let pairs: Vec<(Bound<'_, PyAny>, Bound<'_, PyAny>)> = pairs.extract()?;
    pairs.iter().map(|(event, by)| Ok((text(setting, event)?, number(setting, by)?))).collect()
}

/// A slack, `all` or a pattern, or a list of those, as the values of `--hold`.
fn holds(setting: &str, given: &Bound<'_, PyAny>) -> PyResult<Vec<String>> {
    let one = |it: &Bound<'_, PyAny>| match value(it)? {
        Value::Text(text) if it.is_instance_of::<PyString>() => Ok(text.into_owned()),
        _ => number(setting, it).map(|slack| slack.to_string()),
    };
    match items(given) {
        Some(items) => items.map(|item| one(&item?)).collect(),
        None => Ok(vec![one(given)?]),
    }
}

impl Model {
    /// Puts a question to the model.
    pub(crate) fn ask<T: Send + 'static>(
        &self,
        py: Python<'_>,
        job: &Job,
        ask: impl Fn(&maxreach::Model, &Question) -> maxreach::Result<T> + Send + Sync + 'static,
    ) -> PyResult<T> {
        let model = self.0.clone();
        job.search(py, is_small(&model), move |question| ask(&model, question))
    }

    fn apply<T: Send + 'static>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(maxreach::Model) -> maxreach::Result<T> + Send + 'static,
    ) -> PyResult<T> {
        let model = self.0.clone();
        Job::default().finish(py, is_small(&model), move |_| work(model))
    }
}

#[pymethods]
impl Model {
    #[getter]
    fn events(&self) -> &[String] {
        self.0.names()
    }

    #[getter]
    fn modes(&self) -> &[String] {
        self.0.modes()
    }

    #[getter]
    fn unit(&self) -> Option<&'static str> {
        self.0.unit().map(Unit::symbol)
    }

    /// The service day, as `2026-03-04`.
    #[getter]
    fn date(&self) -> Option<String> {
        self.0.date().map(|date| date.to_string())
    }

    /// The number of events, and the names of the first few. A day may have millions.
    fn first_events(&self, most: usize) -> (usize, Vec<Cow<'_, str>>) {
        let parsed = self.0.parsed();
        (parsed.events(), (0..parsed.events().min(most)).map(|it| parsed.name(it)).collect())
    }

    /// Whether an event has just this name.
    fn __contains__(&self, name: &str) -> bool {
        self.position(name).is_some_and(|event| self.0.parsed().name(event) == name)
    }

    /// The position of the event that a set would mean by this name.
    fn position(&self, name: &str) -> Option<usize> {
        self.0.parsed().event(name)
    }

    fn notes(&self, py: Python<'_>) -> PyResult<Vec<(String, bool)>> {
        self.apply(py, |model| Ok(notes(&model.notes())))
    }

    /// The finite entries as `(from, to, (shortest, longest))`, if it is a matrix.
    fn entries(&self) -> Option<Vec<(&str, &str, [Fraction; 2])>> {
        let System::Matrix { lower, upper } = self.0.parsed().system() else { return None };
        let name = |event: usize| &*self.0.names()[event];
        let row = |to| {
            let ends = lower.row(to).zip(upper.row(to));
            ends.map(move |((from, low), (_, high))| {
                (name(from), name(to), [low, high].map(Fraction))
            })
        };
        Some((0..lower.rows()).flat_map(row).collect())
    }

    /// The notes that hold whatever model it becomes a mode of.
    fn reading_notes(&self) -> Vec<(&str, bool)> {
        let (warnings, notes) = (self.0.parsed().warnings(), self.0.parsed().notes());
        warnings
            .iter()
            .map(|it| (&**it, true))
            .chain(notes.iter().map(|it| (&**it, false)))
            .collect()
    }

    fn lost_in_toml(&self) -> Vec<(String, bool)> {
        notes(&self.0.lost_in_toml())
    }

    /// The model file with the job's sets and horizon, and the notes on what that cannot hold.
    fn to_toml(&self, py: Python<'_>, job: &Job) -> PyResult<(String, Vec<(String, bool)>)> {
        let model = self.0.clone();
        let is_brief = is_small(&model);
        let write = move |question: &Question| {
            let model = model.with_question(question)?;
            Ok((model.to_toml(), notes(&model.lost_in_toml())))
        };
        match job.timeout {
            Some(_) => job.supervised(py, write),
            None => job.finish(py, is_brief, write),
        }
    }

    /// The model with a timetable, sets and requirements, given as in a model file in JSON.
    fn with_keys(&self, json: &Bound<'_, PyAny>) -> PyResult<Self> {
        let (py, json) = (json.py(), text("keys", json)?);
        let with_keys = move |model: maxreach::Model| {
            let parsed = model.parsed().clone().with_keys(&json)?;
            Ok(maxreach::Model::from_parsed(parsed, model.label()))
        };
        self.apply(py, with_keys).map(Self)
    }

    /// The model with the changes of the command line's flags.
    fn changed(&self, py: Python<'_>, given: Arguments<'_>) -> PyResult<Self> {
        let changes = Changes {
            order: given.optional("order", text)?,
            unit: given.optional("unit", parsed)?,
            supplement: given.optional("supplement", all_parsed)?.unwrap_or_default(),
            headway: given.optional("headway", number)?,
            turnaround: given.optional("turnaround", number)?,
            link_trips: given.optional("link_trips", flag)?.unwrap_or_default(),
            hold: given.optional("hold", holds)?.unwrap_or_default(),
            longer: given.optional("longer", all_parsed)?.unwrap_or_default(),
            at_most: given.optional("at_most", at_most)?,
            random: given.optional("random", all_parsed)?,
            period: given.optional("period", number)?,
            late: given.optional("late", lateness)?.unwrap_or_default(),
        };
        self.apply(py, move |model| changes.apply(model)).map(Self)
    }
}
