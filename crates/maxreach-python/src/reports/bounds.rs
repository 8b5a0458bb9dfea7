//! `bound`.

use std::sync::Arc;

use maxreach::report;
use pyo3::{
    exceptions::PyAttributeError,
    prelude::*,
    sync::PyOnceLock,
    types::{PyIterator, PyTuple},
};

use super::{
    Report, derive, proof_text, row, shown,
    witness::{Owner, Witness},
    written,
};
use crate::{
    job::Job,
    model::{Model, is_small},
    settings::texts,
    values::Fraction,
};

type Object<'py, T = PyAny> = pyo3::Bound<'py, T>;

/// The least and the greatest value of each expression. It is a sequence of `Bound`.
#[pyclass(frozen, extends = Report, module = "maxreach")]
pub(crate) struct Bounds {
    report: Arc<report::Bounds>,
    /// For the plot, which bounds each step anew.
    job: Job,
    rows: PyOnceLock<Py<PyTuple>>,
}

/// The range of one expression.
#[pyclass(frozen, get_all, module = "maxreach")]
pub(crate) struct Bound {
    /// The expression, with an event's name in place of `all`.
    of: String,
    /// The least value.
    min: Py<End>,
    /// The greatest value.
    max: Py<End>,
}

/// One end of a range.
#[pyclass(frozen, get_all, module = "maxreach")]
pub(crate) struct End {
    /// `finite`, `unbounded` or `unknown`, or `empty` if there is no run.
    kind: &'static str,
    /// The value, if it is finite.
    value: Option<Fraction>,
    /// Whether some run has the value. A strict initial bound can keep all short of it.
    attained: bool,
    /// The first step at which a run has the value.
    step: Option<u64>,
    /// Such a run. With more than 20 rows, it needs `witnesses=True`.
    witness: Option<Py<Witness>>,
    /// Why it has no value.
    reason: Option<String>,
    /// If it is unknown, the step up to which no run goes beyond `seen`.
    checked_through: Option<u64>,
    /// If it is unknown, the most extreme value that was seen.
    seen: Option<Fraction>,
    /// If it is unbounded under modes, those in which it drifts away when they repeat.
    drifts_in: Vec<String>,
}

#[pyfunction]
pub(crate) fn bound(model: &Model, job: &Job, expressions: &Object<'_>) -> PyResult<Py<Bounds>> {
    let (py, expressions) = (expressions.py(), texts("expressions", expressions)?);
    let report = model
        .ask(py, job, move |model, question| model.bound(question, &borrowed(&expressions)))?;
    Bounds::new(py, report, job)
}

pub(super) fn borrowed(texts: &[String]) -> Vec<&str> {
    texts.iter().map(String::as_str).collect()
}

impl Bounds {
    pub(super) fn new(py: Python<'_>, report: report::Bounds, job: &Job) -> PyResult<Py<Self>> {
        let steps = report.rows().flat_map(|row| [row.min().step(), row.max().step()]);
        let last_step = steps.flatten().max().unwrap_or(0);
        let is_brief = is_small(report.model()) && last_step <= 100;
        let (report, job, rows) = (Arc::new(report), job.clone(), PyOnceLock::new());
        Report::of(&report, is_brief).into_subclass(py, Self { report, job, rows })
    }

    fn end(&self, py: Python<'_>, end: report::End<'_>, at: (usize, bool)) -> PyResult<Py<End>> {
        let owner = |_| Owner::End { bounds: self.report.clone(), row: at.0, is_max: at.1 };
        let end = End {
            kind: end.kind().name(),
            value: end.value().map(Fraction),
            attained: end.is_attained(),
            step: end.step(),
            witness: end.witness().map(owner).map(|it| Witness::new(py, it)).transpose()?,
            reason: end.reason(),
            checked_through: end.checked_through(),
            seen: end.seen().map(Fraction),
            drifts_in: end.drifts_in().into_iter().map(String::from).collect(),
        };
        Py::new(py, end)
    }

    fn only_row<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        match self.__len__() {
            1 => self.bounds(py)?.get_item(0),
            rows => Err(PyAttributeError::new_err(format!(
                "there are {rows} rows: pick one by its position or its expression"
            ))),
        }
    }
}

#[pymethods]
impl Bounds {
    /// A row for each expression. Those of `late(all)` come worst first.
    #[getter]
    fn bounds<'py>(&self, py: Python<'py>) -> PyResult<Object<'py, PyTuple>> {
        let row = |(nth, row): (usize, report::Bound<'_>)| {
            let min = self.end(py, row.min(), (nth, false))?;
            Ok(Bound { of: row.of().into(), min, max: self.end(py, row.max(), (nth, true))? })
        };
        let rows = self.rows.get_or_try_init(py, || {
            let rows = self.report.rows().enumerate().map(row).collect::<PyResult<Vec<_>>>()?;
            PyTuple::new(py, rows).map(Object::unbind)
        });
        Ok(rows?.bind(py).clone())
    }

    /// The least value, where there is one row.
    #[getter]
    fn min<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        self.only_row(py)?.getattr("min")
    }

    /// The greatest value, where there is one row.
    #[getter]
    fn max<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        self.only_row(py)?.getattr("max")
    }

    /// The text of the proof's file, if a proof was asked for.
    #[getter]
    fn proof(&self, py: Python<'_>) -> PyResult<Option<String>> {
        derive(py, &self.report, |it| proof_text(it.proof()))
    }

    /// Every row as CSV.
    fn to_csv(&self, py: Python<'_>) -> PyResult<String> {
        derive(py, &self.report, |it| written(|out| it.write_csv(out)))
    }

    /// A plot of the least and the greatest value at each step. Each step is bounded anew.
    fn to_svg(&self, py: Python<'_>) -> PyResult<String> {
        let report = self.report.clone();
        self.job.finish(py, false, move |question| report.to_svg(question))
    }

    fn __len__(&self) -> usize {
        self.report.rows().len()
    }

    fn __iter__<'py>(&self, py: Python<'py>) -> PyResult<Object<'py, PyIterator>> {
        self.bounds(py)?.try_iter()
    }

    fn __getitem__<'py>(&self, key: &Object<'py>) -> PyResult<Object<'py>> {
        row(&self.bounds(key.py())?, key, |name| self.report.rows().position(|it| it.of() == name))
    }
}

#[pymethods]
impl Bound {
    fn __repr__(&self) -> String {
        format!("<Bound of {}: {} to {}>", self.of, self.min.get().text(), self.max.get().text())
    }
}

impl End {
    fn text(&self) -> String {
        self.value.map_or(self.kind.into(), |value| value.0.to_string())
    }
}

#[pymethods]
impl End {
    fn __repr__(&self) -> String {
        format!("<End: {}, step {}>", self.text(), shown(self.step))
    }
}
