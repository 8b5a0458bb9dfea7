//! Numbers and names, to and from Python.

use std::borrow::Cow;

use maxreach::{Dates, Rational, maxreach_format::Value};
use pyo3::{
    prelude::*,
    sync::PyOnceLock,
    types::{
        PyBool, PyByteArray, PyBytes, PyFloat, PyFrozenSet, PyInt, PyIterator, PyList, PyMapping,
        PySet, PyString, PyTuple, PyType,
    },
};

use crate::errors::{GaveUp, bad, described, exception, mistyped};

/// The most times in a list of states: about 2 GB of `Fraction`s.
const MOST_LISTED_TIMES: u64 = 20_000_000;

static FRACTION: PyOnceLock<Py<PyType>> = PyOnceLock::new();
static NUMBER: PyOnceLock<Py<PyType>> = PyOnceLock::new();

/// A number that reaches Python as a `Fraction`.
#[derive(Clone, Copy)]
pub(crate) struct Fraction(pub(crate) Rational);

impl<'py> IntoPyObject<'py> for Fraction {
    type Target = PyAny;
    type Output = Bound<'py, PyAny>;
    type Error = PyErr;

    fn into_pyobject(self, py: Python<'py>) -> PyResult<Self::Output> {
        let class = FRACTION.import(py, "fractions", "Fraction")?;
        match (i64::try_from(self.0.numerator()), self.0.denominator()) {
            (Ok(whole), 1) => class.call1((whole,)),
            _ => class.call1((self.0.numerator(), self.0.denominator())),
        }
    }
}

/// Times, with `None` for ε.
pub(crate) fn times(times: Vec<Option<Rational>>) -> Vec<Option<Fraction>> {
    times.into_iter().map(|time| time.map(Fraction)).collect()
}

/// The states of a run from step 0 to `last_step`, as lists.
pub(crate) fn states(
    py: Python<'_>,
    (last_step, events): (u64, usize),
    states: impl Iterator<Item = maxreach::Result<Vec<Option<Rational>>>>,
) -> PyResult<Py<PyList>> {
    if last_step.saturating_mul(events as u64) > MOST_LISTED_TIMES {
        let message = format!("a run to step {last_step} is too long to list; it has an `end`");
        return Err(GaveUp::new_err(message));
    }
    let list = PyList::empty(py);
    for state in states {
        py.check_signals()?;
        list.append(times(state.map_err(exception)?))?;
    }
    Ok(list.unbind())
}

/// An entry, a delay or a name. What is none of those is refused where it is read.
pub(crate) fn value(object: &Bound<'_, PyAny>) -> PyResult<Value<'static>> {
    let found = scalar(object)?;
    if matches!(found, Value::Other(_))
        && object.len().is_ok_and(|length| length == 2)
        && let Some(ends) = items(object)
        && let [lower, upper] = &ends.take(3).collect::<PyResult<Vec<_>>>()?[..]
    {
        return Ok(Value::Interval([scalar(lower)?, scalar(upper)?].into()));
    }
    Ok(found)
}

fn scalar(object: &Bound<'_, PyAny>) -> PyResult<Value<'static>> {
    Ok(if let Ok(float) = object.cast::<PyFloat>() {
        Value::Double(float.value())
    } else if object.is_none() {
        Value::Missing
    } else if object.is_instance_of::<PyBool>() {
        Value::Other(described(object))
    } else if object.is_instance_of::<PyInt>() {
        let small = object.extract::<i64>().map(i128::from);
        let integer = small.or_else(|_| object.extract());
        integer.map_or_else(|_| Value::Other("an integer past 128 bits".into()), Value::Integer)
    } else if let Ok(string) = object.cast::<PyString>() {
        match string.to_cow() {
            Ok(text) => Value::Text(text.into_owned().into()),
            Err(_) => Value::Other("a string with a lone surrogate".into()),
        }
    } else if object.is_instance(NUMBER.import(object.py(), "numbers", "Number")?)? {
        // Fractions and decimals print exactly, and NumPy's floats as their shortest decimals.
        Value::Text(Cow::Owned(object.str()?.to_cow()?.into_owned()))
    } else {
        Value::Other(described(object))
    })
}

/// The items of anything that has them in an order, other than text and tables.
pub(crate) fn items<'py>(object: &Bound<'py, PyAny>) -> Option<Bound<'py, PyIterator>> {
    let is_plain = object.is_instance_of::<PyList>() || object.is_instance_of::<PyTuple>();
    let is_refused = !is_plain
        && (object.is_instance_of::<PyString>()
            || object.is_instance_of::<PyBytes>()
            || object.is_instance_of::<PyByteArray>()
            || object.is_instance_of::<PySet>()
            || object.is_instance_of::<PyFrozenSet>()
            || object.cast::<PyMapping>().is_ok()
            // A table gives its headings or its columns.
            || object.hasattr("columns").unwrap_or(true));
    if is_refused { None } else { object.try_iter().ok() }
}

/// The items of a list that is the value of a keyword argument.
pub(crate) fn list(setting: &str, object: &Bound<'_, PyAny>) -> PyResult<Vec<Value<'static>>> {
    let items = items(object).ok_or_else(|| mistyped(setting, "a list", object))?;
    items.map(|item| object.py().check_signals().and_then(|()| value(&item?))).collect()
}

pub(crate) fn number(setting: &str, object: &Bound<'_, PyAny>) -> PyResult<Rational> {
    scalar(object)?.number().map_err(|error| bad(setting, error.message()))
}

/// The number as it would be read anywhere else. `place` stands for it in an error.
#[pyfunction]
pub(crate) fn exact(place: &str, value: &Bound<'_, PyAny>) -> PyResult<Fraction> {
    number(place, value).map(Fraction)
}

/// One number, or a list of them.
pub(crate) fn numbers(setting: &str, object: &Bound<'_, PyAny>) -> PyResult<Vec<Rational>> {
    if items(object).is_none() {
        return Ok(vec![number(setting, object)?]);
    }
    let number = |(nth, time): (usize, Value<'_>)| {
        time.number().map_err(|error| bad(setting, format!("time {nth}: {}", error.message())))
    };
    (1..).zip(list(setting, object)?).map(number).collect()
}

/// Due dates or releases: the path of a table, the content of one, or pairs of an event and its times.
pub(crate) fn dates(setting: &str, object: &Bound<'_, PyAny>) -> PyResult<Dates> {
    if let Ok(path) = object.extract::<String>() {
        return object.py().detach(|| Dates::read(path)).map_err(exception);
    }
    if let Ok(content) = object.cast::<PyBytes>() {
        return Dates::from_bytes(content.as_bytes(), &format!("`{setting}`")).map_err(exception);
    }
    let columns: Vec<(String, Bound<'_, PyAny>)> = object.extract()?;
    columns.into_iter().try_fold(Dates::default(), |all, (event, times)| {
        let time = |(step, time): (usize, Value<'_>)| match time {
            Value::Missing => Ok(None),
            Value::Double(float) if float.is_nan() => Ok(None),
            _ => time.number().map(Some).map_err(|error| {
                bad(setting, format!("step {step} of `{event}`: {}", error.message()))
            }),
        };
        let times = (1..).zip(list(setting, &times)?).map(time).collect::<PyResult<Vec<_>>>()?;
        Ok(all.with_times(event, times))
    })
}
