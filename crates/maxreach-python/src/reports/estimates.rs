//! `simulate --runs`.

use std::sync::Arc;

use maxreach::{
    Rational,
    maxreach_core::random as core,
    report::{self, Sampling},
};
use pyo3::{
    prelude::*,
    sync::PyOnceLock,
    types::{IntoPyDict, PyDict, PyTuple},
};

use super::{Report, derive, shown, simulation::scenario, with_plot, written};
use crate::{
    job::Job,
    model::Model,
    settings::{Arguments, count, seed},
    values::{Fraction, number},
};

/// What random runs give, over the steps after the warm-up. These are samples, and no verdicts.
#[pyclass(frozen, extends = Report, module = "maxreach")]
pub(crate) struct Estimates {
    report: Arc<report::Estimates>,
    /// An event that is no later than this counts as punctual.
    #[pyo3(get)]
    threshold: Fraction,
    lateness: PyOnceLock<Py<PyDict>>,
    requirements: PyOnceLock<Py<PyTuple>>,
}

/// A figure from random runs. `float` gives its value.
#[pyclass(frozen, get_all, module = "maxreach")]
#[derive(Clone, Copy)]
pub(crate) struct Estimate {
    /// What the runs give.
    value: f64,
    /// The ends of its 95% confidence interval. A mean has none if all runs gave the same.
    interval: Option<(f64, f64)>,
}

/// How late an event is in random runs, or all events together.
#[pyclass(frozen, get_all, module = "maxreach")]
pub(crate) struct Lateness {
    /// On average.
    mean: Estimate,
    /// The share of its times that are late by no more than the threshold.
    punctuality: Estimate,
    /// The most that was seen. Only `bound` can tell the most that there can be.
    worst: f64,
}

/// How often random runs break one requirement.
#[pyclass(frozen, get_all, module = "maxreach")]
pub(crate) struct Frequency {
    /// The requirement's name, as in `verify`.
    name: String,
    /// Its place among all requirements, from 1, whichever of them `only` picks.
    number: usize,
    /// The share of its steps at which it is broken. It is `None` if none of them counts.
    frequency: Option<Estimate>,
}

#[pyfunction]
pub(crate) fn simulate_runs(
    py: Python<'_>,
    model: &Model,
    job: &Job,
    arguments: Arguments<'_>,
) -> PyResult<Py<Estimates>> {
    let (scenario, threshold) = (scenario(&arguments)?, arguments.get("threshold", number)?);
    let sampling = Sampling::new(arguments.get("runs", count)?)
        .with_seed(arguments.get("seed", seed)?)
        .with_threshold(threshold);
    let warm_up = arguments.optional("warm_up", count)?;
    let sampling = warm_up.into_iter().fold(sampling, Sampling::with_warm_up);
    let report = model
        .ask(py, job, move |model, question| model.simulate_runs(question, &scenario, &sampling))?;
    let (report, threshold) = (Arc::new(report), Fraction(threshold));
    let (lateness, requirements) = (PyOnceLock::new(), PyOnceLock::new());
    Report::of(&report, false)
        .into_subclass(py, Estimates { report, threshold, lateness, requirements })
}

impl From<core::Estimate> for Estimate {
    fn from(it: core::Estimate) -> Self {
        Self { value: it.value, interval: it.interval.map(Into::into) }
    }
}

impl From<core::Lateness> for Lateness {
    fn from(it: core::Lateness) -> Self {
        Self { mean: it.mean.into(), punctuality: it.punctuality.into(), worst: float(it.worst) }
    }
}

fn float(time: Rational) -> f64 {
    time.numerator() as f64 / time.denominator() as f64
}

#[pymethods]
impl Estimates {
    /// The number of runs.
    #[getter]
    fn runs(&self) -> u64 {
        self.report.runs()
    }

    /// The seed that gives them again.
    #[getter]
    fn seed(&self) -> u64 {
        self.report.seed()
    }

    /// The last step of each run.
    #[getter]
    fn steps(&self) -> u64 {
        self.report.steps()
    }

    /// The steps up to this one do not count.
    #[getter]
    fn warm_up(&self) -> u64 {
        self.report.warm_up()
    }

    /// The lateness of each event that has an entry, by its name.
    #[getter]
    fn lateness(&self, py: Python<'_>) -> PyResult<&Py<PyDict>> {
        self.lateness.get_or_try_init(py, || {
            let all = self.report.lateness().map(|(event, it)| (event, Lateness::from(it)));
            all.into_py_dict(py).map(Bound::unbind)
        })
    }

    /// That of all those events together, if there are any.
    #[getter]
    fn overall(&self) -> Option<Lateness> {
        self.report.overall().map(Into::into)
    }

    /// The model's requirements, those of the call, and then the connections.
    #[getter]
    fn requirements(&self, py: Python<'_>) -> PyResult<&Py<PyTuple>> {
        self.requirements.get_or_try_init(py, || {
            let all = self.report.numbers().zip(self.report.frequencies());
            let all = all.map(|(number, (name, it))| Frequency {
                name,
                number,
                frequency: it.map(Into::into),
            });
            PyTuple::new(py, all.collect::<Vec<_>>()).map(Bound::unbind)
        })
    }

    /// How far the latest event moves on in a step, unless all lose their times.
    #[getter]
    fn time_per_step(&self) -> Option<Estimate> {
        self.report.time_per_step().map(Into::into)
    }

    /// Every estimate as CSV.
    fn to_csv(&self, py: Python<'_>) -> PyResult<String> {
        derive(py, &self.report, |it| written(|out| it.write_csv(out)))
    }

    /// The worst events' mean lateness as bars or, with no timetable, how often requirements are
    /// broken. It is `None` if there are neither.
    fn to_svg(&self, py: Python<'_>) -> PyResult<Option<String>> {
        derive(py, &self.report, |it| Ok(it.to_svg()))
    }

    fn _repr_html_(this: PyRef<'_, Self>, py: Python<'_>) -> PyResult<String> {
        Ok(with_plot(this.as_super().to_html(py)?, this.to_svg(py)?))
    }
}

#[pymethods]
impl Estimate {
    fn __float__(&self) -> f64 {
        self.value
    }

    fn __repr__(&self) -> String {
        let interval =
            self.interval.map(|(low, high)| format!(", {} to {}", rounded(low), rounded(high)));
        format!("<Estimate: {}{}>", rounded(self.value), interval.unwrap_or_default())
    }
}

#[pymethods]
impl Lateness {
    fn __repr__(&self) -> String {
        let [mean, punctuality] = [self.mean, self.punctuality].map(|it| rounded(it.value));
        format!("<Lateness: mean {mean}, punctuality {punctuality}>")
    }
}

#[pymethods]
impl Frequency {
    fn __repr__(&self) -> String {
        let share = shown(self.frequency.map(|it| rounded(it.value)));
        format!("<Frequency {:?}: {share}>", self.name)
    }
}

/// Four significant digits, for a `repr`.
fn rounded(figure: f64) -> f64 {
    format!("{figure:.3e}").parse().unwrap_or(figure)
}
