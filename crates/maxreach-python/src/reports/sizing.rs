//! `size`.

use std::sync::Arc;

use maxreach::report::{self, SizeBy};
use pyo3::{
    prelude::*,
    sync::PyOnceLock,
    types::{IntoPyDict, PyDict, PyIterator, PyTuple},
};

use super::{Report, derive, with_plot, written};
use crate::{
    errors::SolverError,
    job::Job,
    model::{Model, is_small},
    settings::{Arguments, count, text, texts},
    values::{Fraction, number},
};

/// The least buffer space for each cycle time. It is a sequence of `Design`, by rising size.
#[pyclass(frozen, extends = Report, module = "maxreach")]
pub(crate) struct Sizing {
    report: Arc<report::Sizing>,
    front: PyOnceLock<Py<PyTuple>>,
}

/// Capacities, and the cycle time that they give.
#[pyclass(frozen, module = "maxreach")]
pub(crate) struct Design {
    /// The sum of the capacities, by their weights.
    #[pyo3(get)]
    size: u64,
    /// The time for each step in the long run.
    #[pyo3(get)]
    cycle_time: Fraction,
    /// Whether no smaller size is as fast. Otherwise it is only the best so far.
    #[pyo3(get)]
    proved: bool,
    report: Arc<report::Sizing>,
    nth: usize,
}

#[pyfunction]
pub(crate) fn size(
    py: Python<'_>,
    model: &Model,
    job: &Job,
    arguments: Arguments<'_>,
) -> PyResult<Py<Sizing>> {
    let names = |setting| Ok::<_, PyErr>(arguments.optional(setting, texts)?.into_iter().flatten());
    let by = names("buffer")?
        .fold(names("kind")?.fold(SizeBy::new(), SizeBy::with_kind), SizeBy::with_buffer);
    let weights = arguments.optional("weight", |setting, pairs| {
        let pairs: Vec<(Bound<'_, PyAny>, Bound<'_, PyAny>)> = pairs.extract()?;
        pairs
            .iter()
            .map(|(name, it)| Ok((text(setting, name)?, count(setting, it)?)))
            .collect::<PyResult<Vec<_>>>()
    })?;
    let by =
        weights.into_iter().flatten().fold(by, |by, (name, weight)| by.with_weight(name, weight));
    let by =
        arguments.optional("cycle_time", number)?.into_iter().fold(by, SizeBy::with_cycle_time);
    let by = arguments.optional("max_size", count)?.into_iter().fold(by, SizeBy::with_max_size);
    let report = Arc::new(model.ask(py, job, move |model, question| model.size(question, &by))?);
    Report::of(&report, is_small(&model.0))
        .into_subclass(py, Sizing { report, front: PyOnceLock::new() })
}

#[pymethods]
impl Sizing {
    /// The points that are proved, and after a timeout the best so far.
    #[getter]
    fn front<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        let all = self.report.front().enumerate().map(|(nth, it)| Design {
            size: it.size(),
            cycle_time: Fraction(it.cycle_time()),
            proved: it.is_proved(),
            report: self.report.clone(),
            nth,
        });
        Ok(self
            .front
            .get_or_try_init(py, || PyTuple::new(py, all).map(Bound::unbind))?
            .bind(py)
            .clone())
    }

    /// Whether all points that were asked for are there and proved.
    #[getter]
    fn complete(&self) -> bool {
        self.report.is_complete()
    }

    /// Why it is not complete.
    #[getter]
    fn reason(&self) -> Option<String> {
        self.report.reason()
    }

    /// The cycle time with no bound on any buffer. It is `None` if more space always helps.
    #[getter]
    fn unbounded_cycle_time(&self) -> Option<Fraction> {
        self.report.unbounded_cycle_time().map(Fraction)
    }

    /// Every point as CSV.
    fn to_csv(&self, py: Python<'_>) -> PyResult<String> {
        derive(py, &self.report, |it| written(|out| it.write_csv(out)))
    }

    /// The cycle time over the size, if there is a point.
    fn to_svg(&self, py: Python<'_>) -> PyResult<Option<String>> {
        derive(py, &self.report, |it| Ok(it.to_svg()))
    }

    fn _repr_html_(this: PyRef<'_, Self>, py: Python<'_>) -> PyResult<String> {
        Ok(with_plot(this.as_super().to_html(py)?, this.to_svg(py)?))
    }

    fn __len__(&self) -> usize {
        self.report.front().len()
    }

    fn __iter__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyIterator>> {
        self.front(py)?.try_iter()
    }

    fn __getitem__<'py>(&self, key: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
        self.front(key.py())?.as_any().get_item(key)
    }
}

impl Design {
    fn derive<T: Send + 'static>(
        &self,
        py: Python<'_>,
        make: fn(report::Design<'_>) -> maxreach::Result<T>,
    ) -> PyResult<T> {
        let nth = self.nth;
        let made = derive(py, &self.report, move |it| it.front().nth(nth).map(make).transpose())?;
        made.ok_or_else(|| SolverError::new_err("the front has lost a point"))
    }
}

#[pymethods]
impl Design {
    /// The capacity of each buffer, by its name.
    #[getter]
    fn capacities<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        let capacities = self.report.front().nth(self.nth).map_or(&[][..], |it| it.capacities());
        self.report.buffers().iter().zip(capacities).into_py_dict(py)
    }

    /// The model with these capacities.
    fn model<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        let model = Model(self.derive(py, |it| it.model())?);
        let is_new = [("is_new", false)].into_py_dict(py)?;
        py.import("maxreach._model")?.call_method("wrapped", (model,), Some(&is_new))
    }

    /// That model as a file: SDF3's XML for a dataflow graph, and otherwise a model file.
    fn to_file(&self, py: Python<'_>) -> PyResult<String> {
        self.derive(py, |it| it.to_file())
    }

    fn __repr__(&self) -> String {
        let remark = if self.proved { "" } else { ", best so far" };
        format!("<Design of size {}: cycle time {}{remark}>", self.size, self.cycle_time.0)
    }
}
