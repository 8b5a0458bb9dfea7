//! `analyze`.

use std::sync::Arc;

use maxreach::{names, report};
use pyo3::{
    prelude::*,
    types::{IntoPyDict, PyDict},
};

use super::{Report, derive, punctuality::Timetable};
use crate::{
    job::Job,
    model::{Model, is_small},
    settings::{Arguments, flag, text},
    values::{Fraction, times},
};

/// The cycle time, the bottleneck and the transient. Uncertain delays are at their longest.
///
/// A value is `None` if it does not exist, or if the search for it ran out of time or budget.
/// With modes it has the worst order's cycle time and bottleneck, and the rest is `None` or empty.
#[pyclass(frozen, extends = Report, module = "maxreach")]
pub(crate) struct Analysis {
    report: Arc<report::Analysis>,
    model: maxreach::Model,
}

#[pyfunction]
pub(crate) fn analyze(
    py: Python<'_>,
    model: &Model,
    job: &Job,
    arguments: Arguments<'_>,
) -> PyResult<Py<Analysis>> {
    let regions = arguments.get("regions", flag)?;
    let analyze =
        if regions { maxreach::Model::analyze_with_regions } else { maxreach::Model::analyze };
    let recovery = arguments.optional("recovery", text)?;
    let analyze = move |model: &maxreach::Model, question: &maxreach::Question| {
        recovery
            .iter()
            .try_fold(analyze(model, question)?, |it, event| it.with_recovery(event, question))
    };
    let (report, model) = (Arc::new(model.ask(py, job, analyze)?), model.0.clone());
    Report::of(&report, is_small(&model) && !regions).into_subclass(py, Analysis { report, model })
}

#[pymethods]
impl Analysis {
    /// The names of the events, in the order of every vector.
    #[getter]
    fn events(&self) -> &[String] {
        self.model.names()
    }

    /// The largest cycle mean: the time for each step in the long run.
    #[getter]
    fn eigenvalue(&self) -> Option<Fraction> {
        self.report.eigenvalue().map(Fraction)
    }

    /// For uncertain delays only, the eigenvalue with each at its shortest.
    #[getter]
    fn shortest_eigenvalue(&self) -> Option<Fraction> {
        self.report.shortest_eigenvalue().map(Fraction)
    }

    /// The time for each step in the long run, event by event. `None` is ε.
    #[getter]
    fn cycle_times(&self) -> Vec<Option<Fraction>> {
        times(self.report.cycle_times())
    }

    /// A state to which each step adds just the eigenvalue. `None` in it is ε.
    #[getter]
    fn eigenvector(&self) -> Option<Vec<Option<Fraction>>> {
        self.report.eigenvector().map(times)
    }

    /// The events along one cycle whose mean is the eigenvalue.
    #[getter]
    fn critical_cycle(&self) -> Option<Vec<&str>> {
        self.report.critical_cycle()
    }

    /// The modes that have the eigenvalue when they repeat.
    #[getter]
    fn critical_modes(&self) -> Option<Vec<&str>> {
        self.report.critical_modes()
    }

    /// The number of steps after which runs repeat, in the end.
    #[getter]
    fn cyclicity(&self) -> Option<u64> {
        self.report.cyclicity()
    }

    /// The step from which all runs repeat.
    #[getter]
    fn transient(&self) -> Option<u64> {
        self.report.transient()
    }

    /// The completeness threshold: `max(transient, 1) + cyclicity - 1`.
    #[getter]
    fn threshold(&self) -> Option<u64> {
        self.report.threshold()
    }

    /// With `initial`, the step from which all runs from that set repeat.
    #[getter]
    fn initial_transient(&self) -> Option<u64> {
        self.report.initial_transient()
    }

    /// With `initial`, the least number of steps after which those runs repeat.
    #[getter]
    fn initial_cyclicity(&self) -> Option<u64> {
        self.report.initial_cyclicity()
    }

    /// Whether each event depends on all the others.
    #[getter]
    fn irreducible(&self) -> bool {
        self.report.is_irreducible()
    }

    /// The events of each strongly connected component, sources first.
    #[getter]
    fn components(&self) -> Vec<Vec<&str>> {
        self.report.components()
    }

    /// Whether the timetable can be kept, if there is one and there are no modes.
    #[getter]
    fn timetable(&self) -> Option<Timetable> {
        self.report.stability().map(Timetable::new)
    }

    /// Under a timetable: `stable`, `critical` or `unstable`, in the worst order of any modes.
    #[getter]
    fn stability(&self) -> Option<&'static str> {
        self.report.standing().map(names::stability)
    }

    /// For each event that a delay at `recovery` can reach, the largest delay that does not.
    #[getter]
    fn recovery_times<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        let times = self.report.recovery_times().into_iter();
        times.map(|(event, time)| (event, Fraction(time))).into_py_dict(py)
    }

    /// The graph for Graphviz, with the critical graph in red.
    fn to_dot(&self, py: Python<'_>) -> PyResult<String> {
        derive(py, &self.report, |it| Ok(it.graph().to_string()))
    }
}
