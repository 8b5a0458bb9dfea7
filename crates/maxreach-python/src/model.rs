//! A model, and the changes to it.

use maxreach::{
    Hold, Longer, Question, Random, Rational,
    maxreach_format::{System, Value},
};
use pyo3::prelude::*;

use crate::{
    errors::{bad, in_keywords},
    job::Job,
    settings::{Arguments, all_parsed, at_most, text},
    values::{Fraction, number, value},
};

/// With at most so many events, no stretch of work between two looks at the clock is long.
const FEW_EVENTS: usize = 256;

/// The library's model, which `maxreach.Model` wraps.
#[pyclass(frozen, module = "maxreach._native")]
pub(crate) struct Model(pub(crate) maxreach::Model);

pub(crate) fn is_small(model: &maxreach::Model) -> bool {
    model.names().len() <= FEW_EVENTS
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

    fn to_toml(&self, py: Python<'_>) -> PyResult<String> {
        self.apply(py, |model| Ok(model.to_toml()))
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

    /// The model with the changes of the command line's flags, in their order.
    fn changed(&self, py: Python<'_>, changes: Arguments<'_>) -> PyResult<Self> {
        let hold = changes.optional("hold", |setting, it| match value(it)? {
            Value::Text(text) => text.parse().map_err(|error| bad(setting, error)),
            _ => number(setting, it).map(Hold::UpTo),
        })?;
        let longer: Vec<Longer> = changes.optional("longer", all_parsed)?.unwrap_or_default();
        let at_most = changes.optional("at_most", at_most)?;
        let random: Option<Vec<Random>> = changes.optional("random", all_parsed)?;
        let period = changes.optional("period", number)?;
        let late = changes.optional("late", lateness)?.unwrap_or_default();
        let order = changes.optional("order", text)?;
        let change = move |model: maxreach::Model| {
            let model = order.iter().try_fold(model, |model, order| model.with_order(order))?;
            let model = hold.into_iter().try_fold(model, maxreach::Model::with_hold)?;
            let model = model.with_longer(&longer)?;
            let model = at_most.into_iter().try_fold(model, maxreach::Model::with_at_most)?;
            let model = random.iter().try_fold(model, |model, extras| model.with_random(extras))?;
            let model = period.into_iter().try_fold(model, maxreach::Model::with_period)?;
            late.iter().try_fold(model, |model, (event, by)| model.with_late(event, *by))
        };
        self.apply(py, change).map(Self)
    }
}
