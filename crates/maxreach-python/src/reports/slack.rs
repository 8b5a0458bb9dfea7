//! `slack`.

use std::sync::Arc;

use maxreach::report::{self, SlackOf};
use pyo3::{
    prelude::*,
    sync::PyOnceLock,
    types::{PyIterator, PyTuple},
};

use super::{
    Report, derive, row,
    witness::{Owner, Witness},
    written,
};
use crate::{
    errors::bad,
    job::Job,
    model::Model,
    settings::{Arguments, flag, texts},
    values::Fraction,
};

/// How much longer delays may get. It is a sequence of `Allowance`, by position or by kind.
#[pyclass(frozen, extends = Report, module = "maxreach")]
pub(crate) struct Slack {
    report: Arc<report::Slack>,
    rows: PyOnceLock<Py<PyTuple>>,
}

/// How much longer one group of delays may get.
#[pyclass(frozen, get_all, module = "maxreach")]
pub(crate) struct Allowance {
    /// The kind of its arcs, or its actor, if there is just one.
    kind: Option<String>,
    /// For a single arc, the event that is waited for.
    from_: Option<String>,
    /// For a single arc, the event that waits.
    to: Option<String>,
    /// For a single arc, its mode unless it is in all.
    mode: Option<String>,
    /// `limited`, `unlimited`, `unknown`, or `broken` if something fails as it is.
    status: &'static str,
    /// The exact limit, if the status is `limited`.
    amount: Option<Fraction>,
    /// Whether that amount is safe itself.
    attained: bool,
    /// Where the limit is unknown, an amount that is safe.
    at_least: Option<Fraction>,
    /// Where the limit is unknown, an amount above which none is safe.
    at_most: Option<Fraction>,
    /// Why it is unknown.
    reason: Option<String>,
    /// The requirement that a greater amount breaks, or `the period` or `the cycle time`.
    limited_by: Option<String>,
    /// With nothing to verify, the events or actors along the cycle that gets too slow.
    cycle: Vec<String>,
    /// An amount that breaks the requirement.
    broken_by: Option<Fraction>,
    /// The step at which it does.
    step: Option<u64>,
    /// The run that does it. With more than 20 rows, it needs `witnesses=True`.
    witness: Option<Py<Witness>>,
}

#[pyfunction]
pub(crate) fn slack(
    py: Python<'_>,
    model: &Model,
    job: &Job,
    arguments: Arguments<'_>,
) -> PyResult<Py<Slack>> {
    let of = arguments.get("kinds", texts)?.into_iter().fold(SlackOf::new(), SlackOf::with_kind);
    let of = if arguments.get("percent", flag)? { of.in_percent() } else { of };
    let of = match (arguments.get("each", flag)?, arguments.get("together", flag)?) {
        (true, true) => return Err(bad("together", "it does not go with `each`")),
        (true, false) => of.each(),
        (false, true) => of.together(),
        (false, false) => of,
    };
    let report = Arc::new(model.ask(py, job, move |model, question| model.slack(question, &of))?);
    Report::of(&report, false).into_subclass(py, Slack { report, rows: PyOnceLock::new() })
}

impl Slack {
    fn allowance(
        &self,
        py: Python<'_>,
        nth: usize,
        it: report::Allowance<'_>,
    ) -> PyResult<Allowance> {
        py.check_signals()?;
        let owner = |_| Owner::Allowance { slack: self.report.clone(), nth };
        let [at_least, at_most] = it.range().map(|amount| amount.map(Fraction));
        Ok(Allowance {
            kind: it.kind().map(String::from),
            from_: it.ends().map(|ends| ends[0].into()),
            to: it.ends().map(|ends| ends[1].into()),
            mode: it.mode().map(String::from),
            status: it.leeway().name(),
            amount: it.amount().map(Fraction),
            attained: it.is_attained(),
            at_least,
            at_most,
            reason: it.reason(),
            limited_by: it.limited_by().map(String::from),
            cycle: it.cycle().into_iter().map(String::from).collect(),
            broken_by: it.breaks_at().map(|at| Fraction(at.0)),
            step: it.breaks_at().map(|at| at.1),
            witness: it.witness().map(owner).map(|it| Witness::new(py, it)).transpose()?,
        })
    }
}

#[pymethods]
impl Slack {
    /// The gravest status of its rows: `broken`, `unknown`, `limited` or `unlimited`.
    #[getter]
    fn status(&self) -> &'static str {
        self.report.leeway().name()
    }

    /// The kinds in the order given, or else in that of the model. Single arcs come tightest first.
    #[getter]
    fn rows<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        let rows = || {
            let all = self.report.rows().enumerate().map(|(nth, it)| self.allowance(py, nth, it));
            PyTuple::new(py, all.collect::<PyResult<Vec<_>>>()?).map(Bound::unbind)
        };
        Ok(self.rows.get_or_try_init(py, rows)?.bind(py).clone())
    }

    /// Every row as CSV.
    fn to_csv(&self, py: Python<'_>) -> PyResult<String> {
        derive(py, &self.report, |it| written(|out| it.write_csv(out)))
    }

    fn __len__(&self) -> usize {
        self.report.rows().len()
    }

    fn __iter__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyIterator>> {
        self.rows(py)?.try_iter()
    }

    fn __getitem__<'py>(&self, key: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
        row(&self.rows(key.py())?, key, |name| {
            self.report.rows().position(|it| it.kind() == Some(name))
        })
    }
}

#[pymethods]
impl Allowance {
    fn __repr__(&self) -> String {
        let subject = match (self.from_.as_ref().zip(self.to.as_ref()), &self.kind) {
            (Some((from, to)), _) => format!(" {from:?} to {to:?}"),
            (_, kind) => kind.iter().map(|kind| format!(" {kind:?}")).collect(),
        };
        let bound = if self.attained { "up to" } else { "below" };
        let room = self.amount.map_or(self.status.into(), |it| format!("{bound} {}", it.0));
        format!("<Allowance{subject}: {room}>")
    }
}
