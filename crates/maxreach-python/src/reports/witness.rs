//! A run that has been replayed.

use std::sync::Arc;

use maxreach::{Run, report};
use pyo3::{prelude::*, sync::PyOnceLock, types::PyList};

use super::derive;
use crate::{
    errors::{SolverError, caught},
    values::{Fraction, states, times},
};

/// Where a run lies. It borrows from its report, so that is kept.
pub(super) enum Owner {
    Reach(Arc<report::Reach>),
    End { bounds: Arc<report::Bounds>, row: usize, is_max: bool },
    Requirement { verification: Arc<report::Verification>, nth: usize },
    Allowance { slack: Arc<report::Slack>, nth: usize },
}

impl Owner {
    fn run(&self) -> Option<Run<'_>> {
        match self {
            Self::Reach(report) => report.witness(),
            Self::End { bounds, row, is_max: true } => bounds.row(*row)?.max().witness(),
            Self::End { bounds, row, is_max: false } => bounds.row(*row)?.min().witness(),
            Self::Requirement { verification, nth } => verification.rulings().nth(*nth)?.witness(),
            Self::Allowance { slack, nth } => slack.rows().nth(*nth)?.witness(),
        }
    }

    fn model(&self) -> Option<&maxreach::Model> {
        match self {
            Self::Reach(report) => Some(report.model()),
            Self::End { bounds, .. } => Some(bounds.model()),
            Self::Requirement { verification, .. } => Some(verification.model()),
            Self::Allowance { slack, nth } => slack.rows().nth(*nth).map(|it| it.model()),
        }
    }
}

/// A run that has been replayed exactly. A state has a time for each event, or `None` for ε.
#[pyclass(frozen, module = "maxreach")]
pub(crate) struct Witness {
    owner: Arc<Owner>,
    run: PyOnceLock<Py<PyList>>,
}

/// A delay that a run needs longer than its shortest. It counts against `at_most`.
#[pyclass(frozen, get_all, module = "maxreach")]
pub(crate) struct Incident {
    /// The step of the event that waits.
    step: u64,
    /// The event that is waited for, or in a dataflow graph the start of a firing.
    from_: String,
    /// The event that waits, or the end of that firing.
    to: String,
    /// The arc's kind, if it has one.
    kind: Option<String>,
    /// The steps between the two.
    tokens: u64,
    /// The delay in this run.
    delay: Fraction,
    /// By how much that exceeds its shortest.
    extra: Fraction,
}

impl From<maxreach::Incident<'_>> for Incident {
    fn from(it: maxreach::Incident<'_>) -> Self {
        Self {
            step: it.step,
            from_: it.from.into(),
            to: it.to.into(),
            kind: it.kind.map(String::from),
            tokens: it.tokens,
            delay: Fraction(it.delay),
            extra: Fraction(it.extra),
        }
    }
}

#[pymethods]
impl Incident {
    fn __repr__(&self) -> String {
        let Self { step, from_, to, extra, .. } = self;
        format!("<Incident at step {step}: {from_:?} to {to:?}, {} longer>", extra.0)
    }
}

type Delay = (u64, String, String, u64, Fraction);

impl Witness {
    /// `owner` must have a run.
    pub(super) fn new(py: Python<'_>, owner: Owner) -> PyResult<Py<Self>> {
        Py::new(py, Self { owner: owner.into(), run: PyOnceLock::new() })
    }

    fn replayed(&self) -> PyResult<Run<'_>> {
        self.owner.run().ok_or_else(|| SolverError::new_err("the report has no such run"))
    }
}

#[pymethods]
impl Witness {
    /// The names of the events, in the order of every state.
    #[getter]
    fn events(&self) -> &[String] {
        self.owner.model().map_or(&[], maxreach::Model::names)
    }

    /// Its last step.
    #[getter]
    fn step(&self) -> PyResult<u64> {
        Ok(self.replayed()?.step())
    }

    /// The state at step 0.
    #[getter]
    fn start(&self) -> PyResult<Vec<Fraction>> {
        Ok(self.replayed()?.start().iter().copied().map(Fraction).collect())
    }

    /// The state at its last step.
    #[getter]
    fn end(&self) -> PyResult<Vec<Option<Fraction>>> {
        Ok(times(self.replayed()?.end()))
    }

    /// The states from step 0 to its last step.
    #[getter]
    fn run(&self, py: Python<'_>) -> PyResult<&Py<PyList>> {
        let run = self.replayed()?;
        let size = (run.step(), self.owner.model().map_or(0, |it| it.parsed().events()));
        self.run.get_or_try_init(py, || caught(|| states(py, size, run.states()))?)
    }

    /// The modes of steps 1 to its last. There are none if the model has none.
    #[getter]
    fn modes(&self) -> PyResult<Vec<&str>> {
        Ok(self.replayed()?.modes())
    }

    /// The times before step 0, as `(event, steps_back, time)`.
    #[getter]
    fn history(&self) -> PyResult<Vec<(&str, u64, Fraction)>> {
        let history = self.replayed()?.history().into_iter();
        Ok(history.map(|it| (it.event, it.steps_back, Fraction(it.time))).collect())
    }

    /// The delays that are longer than their shortest, as `(step, from, to, tokens, delay)`.
    #[getter]
    fn delays(&self, py: Python<'_>) -> PyResult<Vec<Delay>> {
        derive(py, &self.owner, |owner| {
            let delays = owner.run().map(Run::delays).transpose()?.flatten().into_iter().flatten();
            let delay = |it: maxreach::ChosenDelay<'_>| {
                (it.step, it.from.into(), it.to.into(), it.tokens, Fraction(it.delay))
            };
            Ok(delays.map(delay).collect())
        })
    }

    /// The fewest longer delays that give the run, step by step.
    #[getter]
    fn incidents(&self, py: Python<'_>) -> PyResult<Vec<Incident>> {
        derive(py, &self.owner, |owner| {
            let incidents = owner.run().map(Run::incidents).transpose()?.into_iter().flatten();
            Ok(incidents.map(Incident::from).collect())
        })
    }

    /// The events that are released after their windows open, as `(step, event, late)`.
    #[getter]
    fn releases(&self, py: Python<'_>) -> PyResult<Vec<(u64, String, Fraction)>> {
        derive(py, &self.owner, |owner| {
            let releases = owner.run().map(Run::releases).transpose()?.into_iter().flatten();
            Ok(releases.map(|it| (it.step, it.event.into(), Fraction(it.late))).collect())
        })
    }

    /// If the run is too large to go through, the last step that `delays` and `releases` cover.
    #[getter]
    fn cut_after(&self) -> PyResult<Option<u64>> {
        Ok(self.replayed()?.cut_after())
    }

    fn __repr__(&self) -> PyResult<String> {
        Ok(format!("<Witness to step {}>", self.step()?))
    }
}
