//! `latest`.

use std::sync::Arc;

use maxreach::report::{self, Deadline, Due};
use pyo3::{
    prelude::*,
    sync::PyOnceLock,
    types::{IntoPyDict, PyDict, PyTuple},
};

use super::{Report, derive, written};
use crate::{
    job::Job,
    model::Model,
    settings::{Arguments, texts},
    values::{Fraction, dates},
};

/// The latest releases that meet some due dates. It is true only if none of those is impossible.
#[pyclass(frozen, extends = Report, module = "maxreach")]
pub(crate) struct Latest {
    report: Arc<report::Latest>,
    releases: PyOnceLock<Py<PyDict>>,
    bound_by: PyOnceLock<Py<PyDict>>,
}

/// A due date that some run misses, however early the inputs come.
#[pyclass(frozen, get_all, module = "maxreach")]
pub(crate) struct Impossible {
    /// The event that is due.
    event: String,
    /// The step at which it is.
    step: u64,
    /// The due date.
    due: Fraction,
    /// The earliest that all runs can keep. The releases are for this one.
    earliest: Fraction,
    /// The one less the other.
    by: Fraction,
}

#[pyfunction]
pub(crate) fn latest(
    py: Python<'_>,
    model: &Model,
    job: &Job,
    arguments: Arguments<'_>,
) -> PyResult<Py<Latest>> {
    let inputs = arguments.optional("release", texts)?.into_iter().flatten();
    let due = inputs.fold(Due::new(arguments.get("due", dates)?), Due::with_release);
    let report = Arc::new(model.ask(py, job, move |model, question| model.latest(question, &due))?);
    let (releases, bound_by) = (PyOnceLock::new(), PyOnceLock::new());
    Report::of(&report, false).into_subclass(py, Latest { report, releases, bound_by })
}

impl Latest {
    fn by_input<'py, T: IntoPyObject<'py>>(
        &self,
        py: Python<'py>,
        item: fn(Deadline<'_>) -> T,
    ) -> PyResult<Py<PyDict>> {
        let list = |input| self.report.releases(input).into_iter().flatten().map(|it| it.map(item));
        Ok(self
            .report
            .inputs()
            .map(|input| (input, Vec::from_iter(list(input))))
            .into_py_dict(py)?
            .unbind())
    }
}

#[pymethods]
impl Latest {
    /// For each input, its latest time at the steps 1, 2, …, or `None` for any. `simulate` takes it
    /// as its `input`.
    #[getter]
    fn releases(&self, py: Python<'_>) -> PyResult<&Py<PyDict>> {
        self.releases.get_or_try_init(py, || self.by_input(py, |it| Fraction(it.time)))
    }

    /// For each of those, the event and the step of the due date that allows no later.
    #[getter]
    fn bound_by(&self, py: Python<'_>) -> PyResult<&Py<PyDict>> {
        self.bound_by
            .get_or_try_init(py, || self.by_input(py, |it| (String::from(it.bound_by), it.step)))
    }

    /// The due dates that the initial set or the timetable lets no release meet.
    #[getter]
    fn impossible<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        let all = self.report.impossible().map(|it| {
            let [due, earliest, by] = [it.due, it.earliest, it.by].map(Fraction);
            Impossible { event: it.event.into(), step: it.step, due, earliest, by }
        });
        PyTuple::new(py, all)
    }

    /// The start times that the initial set lets be any amount late, each with the latest it may be.
    #[getter]
    fn start_by<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        self.report.starts().map(|(name, it)| (name, Fraction(it.time))).into_py_dict(py)
    }

    /// The releases as CSV.
    fn to_csv(&self, py: Python<'_>) -> PyResult<String> {
        derive(py, &self.report, |it| written(|out| it.write_csv(out)))
    }

    fn __bool__(&self) -> bool {
        self.report.impossible().len() == 0
    }
}

#[pymethods]
impl Impossible {
    fn __repr__(&self) -> String {
        format!("<Impossible {:?} at step {}: late by {}>", self.event, self.step, self.by.0)
    }
}
