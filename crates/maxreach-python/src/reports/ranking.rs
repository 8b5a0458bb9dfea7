//! `rank`.

use std::sync::Arc;

use maxreach::report::{self, Delays, RankBy};
use pyo3::{
    prelude::*,
    sync::PyOnceLock,
    types::{PyIterator, PyTuple},
};

use super::{Report, derive, row, shown, with_plot, written};
use crate::{
    job::Job,
    model::{Model, is_small},
    settings::{Arguments, choice, size},
    values::{Fraction, number},
};

/// What one delay does at each event that has an entry. It is a sequence of `Ranked`, the worst first.
#[pyclass(frozen, extends = Report, module = "maxreach")]
pub(crate) struct Ranking {
    report: Arc<report::Ranking>,
    /// The delay that was put on each event.
    #[pyo3(get)]
    delay: Fraction,
    rows: PyOnceLock<Py<PyTuple>>,
}

/// What the delay does at one event. Unless all is on time again, it counts up to `checked_through`.
#[pyclass(frozen, get_all, module = "maxreach")]
pub(crate) struct Ranked {
    /// The event that is delayed.
    event: String,
    /// When it is due at step 1.
    due: Option<Fraction>,
    /// The lateness, summed over all events and steps. It is `None` if it never dies out.
    total: Option<Fraction>,
    /// The number of pairs of an event and a step at which it is late, unless it never dies out.
    late_times: Option<u64>,
    /// The last step at which something is late, if there is one.
    last_step: Option<u64>,
    /// How many connections are missed at some step.
    missed: usize,
    /// How many events are late at some step.
    late_events: usize,
    /// How many trains are, if the model names any.
    trains: Option<usize>,
    /// Whether all is on time again in the end. It is `None` if the budget of steps ran out.
    on_time_again: Option<bool>,
    /// If so, how long after `due` the last late event happens.
    on_time_after: Option<Fraction>,
    /// The last step that was followed, unless all is on time again.
    checked_through: Option<u64>,
    /// In the first `top` rows, the trains in the order in which they are hit.
    hit_trains: Option<Vec<String>>,
    /// In the first `top` rows, the names of the connections that are missed.
    missed_connections: Option<Vec<String>>,
}

#[pyfunction]
pub(crate) fn rank(
    py: Python<'_>,
    model: &Model,
    job: &Job,
    arguments: Arguments<'_>,
) -> PyResult<Py<Ranking>> {
    let delay = arguments.get("delay", number)?;
    let delays = arguments.optional("delays", |setting, it| choice(setting, it, &Delays::NAMES))?;
    let by = delays.into_iter().fold(RankBy::delay(delay), RankBy::with_delays);
    let by = arguments.optional("top", size)?.into_iter().fold(by, RankBy::with_top);
    let report = Arc::new(model.ask(py, job, move |model, question| model.rank(question, &by))?);
    let base = Report::of(&report, is_small(&model.0));
    base.into_subclass(py, Ranking { report, delay: Fraction(delay), rows: PyOnceLock::new() })
}

impl Ranked {
    fn new(it: report::Ranked<'_>) -> Self {
        Self {
            event: it.event().into(),
            due: it.due().map(Fraction),
            total: it.total().map(Fraction),
            late_times: it.late_times(),
            last_step: it.last_step(),
            missed: it.missed(),
            late_events: it.late_events(),
            trains: it.trains(),
            on_time_again: it.is_on_time_again(),
            on_time_after: it.on_time_after().map(Fraction),
            checked_through: it.checked_through(),
            hit_trains: it.hit_trains().map(Vec::from),
            missed_connections: it.missed_connections().map(Vec::from),
        }
    }
}

#[pymethods]
impl Ranking {
    /// First the delays that never die out, then any that outlast the budget of steps, and then the
    /// others by their total.
    #[getter]
    fn rows<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        let rows = || PyTuple::new(py, self.report.rows().map(Ranked::new)).map(Bound::unbind);
        Ok(self.rows.get_or_try_init(py, rows)?.bind(py).clone())
    }

    /// The events that cannot keep their entries. Lateness then counts from the times that can be kept.
    #[getter]
    fn unkept(&self) -> Vec<&str> {
        self.report.unkept().collect()
    }

    /// Whether the budget of steps ran out on some delay.
    #[getter]
    fn gave_up(&self) -> bool {
        self.report.gave_up()
    }

    /// Every row as CSV.
    fn to_csv(&self, py: Python<'_>) -> PyResult<String> {
        derive(py, &self.report, |it| written(|out| it.write_csv(out)))
    }

    /// The total lateness of the first `top` rows, as bars.
    fn to_svg(&self, py: Python<'_>) -> PyResult<String> {
        derive(py, &self.report, |it| Ok(it.to_svg()))
    }

    fn _repr_html_(this: PyRef<'_, Self>, py: Python<'_>) -> PyResult<String> {
        Ok(with_plot(this.as_super().to_html(py)?, Some(this.to_svg(py)?)))
    }

    fn __len__(&self) -> usize {
        self.report.rows().len()
    }

    fn __iter__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyIterator>> {
        self.rows(py)?.try_iter()
    }

    fn __getitem__<'py>(&self, key: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
        row(&self.rows(key.py())?, key, |name| self.report.rows().position(|it| it.event() == name))
    }
}

#[pymethods]
impl Ranked {
    fn __repr__(&self) -> String {
        let total = shown(self.total.map(|it| it.0));
        let outcome = match self.on_time_again {
            Some(true) => format!("{total} in all"),
            Some(false) => "never dies out".into(),
            None => format!("over {total}"),
        };
        format!("<Ranked {:?}: {outcome}, {} missed>", self.event, self.missed)
    }
}
