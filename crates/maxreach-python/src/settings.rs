//! Keyword arguments, as the library's settings.

use std::{fmt::Display, str::FromStr, time::Duration};

use maxreach::{Backend, Incidents, Question, names};
use pyo3::{
    prelude::*,
    types::{PyBool, PyDict, PyString},
};

use crate::{
    errors::{bad, exception, mistyped},
    job::Job,
    values::{items, number},
};

const MOST_THREADS: u64 = 1024;

/// All arguments of a call, by their names.
#[derive(FromPyObject)]
pub(crate) struct Arguments<'py>(Bound<'py, PyDict>);

impl<'py> Arguments<'py> {
    pub(crate) fn get<T>(
        &self,
        setting: &str,
        read: impl FnOnce(&str, &Bound<'py, PyAny>) -> PyResult<T>,
    ) -> PyResult<T> {
        read(setting, &self.0.as_any().get_item(setting)?)
    }

    /// An argument that may be `None`.
    pub(crate) fn optional<T>(
        &self,
        setting: &str,
        read: impl FnOnce(&str, &Bound<'py, PyAny>) -> PyResult<T>,
    ) -> PyResult<Option<T>> {
        self.get(setting, |_, value| (!value.is_none()).then(|| read(setting, value)).transpose())
    }
}

#[pymethods]
impl Job {
    /// Takes the settings that commands share. One that is `None` keeps its default.
    #[new]
    fn new(arguments: Arguments<'_>) -> PyResult<Self> {
        let mut given = arguments.0.iter().filter(|(_, value)| !value.is_none());
        given.try_fold(Self::default(), |job, (name, value)| {
            job.with(&name.cast::<PyString>()?.to_cow()?, &value)
        })
    }
}

impl Job {
    fn with(mut self, setting: &str, value: &Bound<'_, PyAny>) -> PyResult<Self> {
        let it = self.question;
        self.question = match setting {
            "initial" => it.with_initial(text(setting, value)?),
            "target" => it.with_target(text(setting, value)?),
            "always" => texts(setting, value)?.into_iter().fold(it, Question::with_always),
            "never" => texts(setting, value)?.into_iter().fold(it, Question::with_never),
            "eventually_always" => {
                texts(setting, value)?.into_iter().fold(it, Question::with_eventually_always)
            }
            "only" => texts(setting, value)?.into_iter().fold(it, Question::with_only),
            "show" => it.with_show(text(setting, &value.str()?.into_any())?),
            "from_" => it.with_from(count(setting, value)?),
            "horizon" if value.eq("none").unwrap_or(false) || is_infinite(value) => {
                it.with_horizon(None)
            }
            "horizon" => it.with_horizon(Some(count(setting, value)?)),
            "direction" => it.with_direction(choice(setting, value, &names::DIRECTIONS)?),
            "unroll" => it.with_unroll(choice(setting, value, &names::UNROLLINGS)?),
            "encoding" => it.with_encoding(choice(setting, value, &names::ENCODINGS)?),
            "proof" => it.with_proof(flag(setting, value)?),
            "witnesses" => it.with_witnesses(flag(setting, value)?),
            "max_steps" => it.with_max_steps(count(setting, value)?),
            "solver" => {
                let solver = Backend::named(&text(setting, value)?).map_err(exception)?;
                self.starts_processes = solver.is_smt();
                it.with_solver(solver)
            }
            "timeout" => {
                self.timeout = Some(duration(value)?);
                it
            }
            "threads" => match count(setting, value)? {
                threads @ 1..=MOST_THREADS => {
                    self.threads = Some(threads as usize);
                    it
                }
                _ => return Err(bad(setting, format!("choose from 1 to {MOST_THREADS}"))),
            },
            // The others are the command's own, or changes to the model.
            _ => it,
        };
        Ok(self)
    }
}

pub(crate) fn text(setting: &str, value: &Bound<'_, PyAny>) -> PyResult<String> {
    let string = value.cast::<PyString>().map_err(|_| mistyped(setting, "a string", value))?;
    Ok(string.to_cow().map_err(|_| bad(setting, "the string has a lone surrogate"))?.into_owned())
}

/// One string, or a list of them.
pub(crate) fn texts(setting: &str, value: &Bound<'_, PyAny>) -> PyResult<Vec<String>> {
    match items(value) {
        Some(items) => items.map(|item| text(setting, &item?)).collect(),
        None => Ok(vec![text(setting, value)?]),
    }
}

/// A string, as the command line would read it.
pub(crate) fn parsed<T: FromStr<Err: Display>>(
    setting: &str,
    value: &Bound<'_, PyAny>,
) -> PyResult<T> {
    text(setting, value)?.parse().map_err(|error| bad(setting, error))
}

/// Each string of a list, as the command line would read it.
pub(crate) fn all_parsed<T: FromStr<Err: Display>>(
    setting: &str,
    value: &Bound<'_, PyAny>,
) -> PyResult<Vec<T>> {
    value.try_iter()?.map(|item| parsed(setting, &item?)).collect()
}

pub(crate) fn flag(setting: &str, value: &Bound<'_, PyAny>) -> PyResult<bool> {
    value.extract().map_err(|_| mistyped(setting, "True or False", value))
}

/// A whole number up to 10¹⁸. `1e9` is one.
pub(crate) fn count(setting: &str, value: &Bound<'_, PyAny>) -> PyResult<u64> {
    let whole = number(setting, value).ok().filter(|number| number.denominator() == 1);
    let count = whole.and_then(|number| u64::try_from(number.numerator()).ok());
    count
        .filter(|&count| count <= Question::MAX_STEP)
        .ok_or_else(|| bad(setting, "give a whole number from 0 to 10**18"))
}

/// A count of things that are held in memory.
pub(crate) fn size(setting: &str, value: &Bound<'_, PyAny>) -> PyResult<usize> {
    usize::try_from(count(setting, value)?).map_err(|_| bad(setting, "that is too large"))
}

/// Whether it is an integer of Python's or of NumPy's, other than a bool.
fn is_integer(value: &Bound<'_, PyAny>) -> bool {
    !value.is_instance_of::<PyBool>() && value.call_method0("__index__").is_ok()
}

/// The seed of random runs, which has 64 bits.
pub(crate) fn seed(setting: &str, value: &Bound<'_, PyAny>) -> PyResult<u64> {
    if !is_integer(value) {
        return Err(mistyped(setting, "an int", value));
    }
    value.extract().map_err(|_| bad(setting, "give a whole number from 0 to 2**64 - 1"))
}

/// A limit on incidents, or the wish for none.
pub(crate) fn at_most(setting: &str, value: &Bound<'_, PyAny>) -> PyResult<Option<Incidents>> {
    let limit = match value.is_instance_of::<PyString>() {
        true => match &*text(setting, value)? {
            "none" => return Ok(None),
            limit => limit.parse().ok(),
        },
        false if is_integer(value) => value.extract().ok().map(Incidents::at_most),
        false => return Err(mistyped(setting, "an int, or a string such as '2/step'", value)),
    };
    let wanted = "give a whole number from 0 to 2**32 - 1, a string such as '2/step', or 'none'";
    limit.map(Some).ok_or_else(|| bad(setting, wanted))
}

pub(crate) fn choice<T: Copy>(
    setting: &str,
    value: &Bound<'_, PyAny>,
    [first, second]: &[(&str, T); 2],
) -> PyResult<T> {
    let given = text(setting, value)?;
    let chosen = [first, second].into_iter().find(|(name, _)| *name == given);
    let refuse = || bad(setting, format!("choose '{}' or '{}'", first.0, second.0));
    chosen.map(|&(_, choice)| choice).ok_or_else(refuse)
}

fn is_infinite(value: &Bound<'_, PyAny>) -> bool {
    value.extract::<f64>().is_ok_and(|float| float == f64::INFINITY)
}

/// Seconds, a `timedelta`, or a string such as `500ms`.
fn duration(value: &Bound<'_, PyAny>) -> PyResult<Duration> {
    let seconds = |seconds: f64| Duration::try_from_secs_f64(seconds.clamp(0.0, 1e18)).ok();
    let time = match (value.extract::<f64>(), value.extract::<String>()) {
        _ if value.is_instance_of::<PyBool>() => None,
        (Ok(float), _) => seconds(float),
        (_, Ok(text)) => text.parse().map_or(humantime::parse_duration(&text).ok(), seconds),
        _ => value.extract().ok(),
    };
    let refuse = || bad("timeout", "give seconds above 0, a timedelta, or a string such as '5m'");
    time.filter(|time| !time.is_zero()).ok_or_else(refuse)
}
