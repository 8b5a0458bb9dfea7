//! `compare`.

use std::sync::Arc;

use maxreach::Backend;
use pyo3::{prelude::*, types::PyDict};

use super::{
    Report,
    bounds::{Bounds, borrowed},
    reach::Reach,
};
use crate::{errors::exception, job::Job, model::Model, settings::texts};

/// What several solvers made of one question. It is true if they agree.
#[pyclass(frozen, get_all, extends = Report, module = "maxreach")]
pub(crate) struct Comparison {
    /// Whether no solver contradicts another.
    agree: bool,
    /// The first verdict that is not unknown, if they agree. Bounds have none.
    verdict: Option<&'static str>,
    /// The report of each solver that did not fail, by its name.
    results: Py<PyDict>,
    /// What went wrong with each of the others.
    failures: Py<PyDict>,
}

/// Compares bounds if there are expressions, and else verdicts.
#[pyfunction]
pub(crate) fn compare(
    model: &Model,
    job: &Job,
    solvers: &Bound<'_, PyAny>,
    expressions: &Bound<'_, PyAny>,
) -> PyResult<Py<Comparison>> {
    let (py, expressions) = (solvers.py(), texts("expressions", expressions)?);
    let named = |name: String| Backend::named(&name).map_err(exception);
    let solvers =
        texts("solvers", solvers)?.into_iter().map(named).collect::<PyResult<Vec<_>>>()?;
    let job = &Job { starts_processes: true, ..job.clone() };
    let (results, failures) = (PyDict::new(py), PyDict::new(py));
    let (report, agree, verdict) = if expressions.is_empty() {
        let found = model.ask(py, job, move |model, question| model.compare(question, &solvers))?;
        for report in found.reports().map_err(exception)? {
            results.set_item(report.solver().name().to_owned(), Reach::new(py, report)?)?;
        }
        for (solver, result) in found.results() {
            if let Err(error) = result {
                failures.set_item(solver.name(), error.to_string())?;
            }
        }
        let (agree, verdict) = (found.agree(), found.outcome().name());
        (Report::of(&Arc::new(found), false), agree, Some(verdict))
    } else {
        let found = model.ask(py, job, move |model, question| {
            model.compare_bounds(question, &borrowed(&expressions), &solvers)
        })?;
        for (solver, result) in found.results() {
            let own = Job { question: job.question.clone().with_solver(solver.clone()), ..*job };
            match result {
                Ok(it) => results.set_item(solver.name(), Bounds::new(py, it.clone(), &own)?)?,
                Err(error) => failures.set_item(solver.name(), error.to_string())?,
            }
        }
        let agree = found.agree();
        (Report::of(&Arc::new(found), false), agree, None)
    };
    let (results, failures) = (results.unbind(), failures.unbind());
    report.into_subclass(py, Comparison { agree, verdict, results, failures })
}

#[pymethods]
impl Comparison {
    fn __bool__(&self) -> bool {
        self.agree
    }
}
