//! The library's errors and panics, as the exceptions of `_errors.py`.

use std::{
    fmt::Display,
    panic::{self, AssertUnwindSafe},
};

use maxreach::{Error, ErrorKind, maxreach_format as format};
use pyo3::{import_exception, prelude::*};

import_exception!(maxreach._errors, InputError);
import_exception!(maxreach._errors, InputTypeError);
import_exception!(maxreach._errors, FileError);
import_exception!(maxreach._errors, GaveUp);
import_exception!(maxreach._errors, SolverError);

/// An error of the library's, on its way to Python.
pub(crate) fn exception(error: impl Into<Error>) -> PyErr {
    let error = &error.into();
    let message = in_keywords(error, error.setting());
    match (error, error.kind()) {
        (Error::Model(cause), _) => match cause.kind() {
            format::ErrorKind::Interrupted => GaveUp::new_err(message),
            format::ErrorKind::Io => FileError::new_err(message),
            format::ErrorKind::NoSchedule => {
                placed(format!("{message}\nhelp: `period` gives the period"), cause)
            }
            _ => placed(message, cause),
        },
        (Error::NoTarget(_), _) => InputError::new_err(format!("{message}: give `target`")),
        (Error::NothingToVerify(_), _) => {
            InputError::new_err(format!("{message}: give `always`, `never` or `eventually_always`"))
        }
        (Error::EndlessFront, _) => {
            InputError::new_err(format!("{message}: give `max_size` or `cycle_time`"))
        }
        (Error::Unreadable { .. }, _) => FileError::new_err(message),
        // The only writer is one that refuses to fill the memory.
        (Error::Write(_), _) | (_, ErrorKind::GaveUp) => GaveUp::new_err(message),
        (_, ErrorKind::BadInput) => InputError::new_err((message, error.setting().map(keyword))),
        _ => SolverError::new_err(message),
    }
}

fn placed(message: String, cause: &format::Error) -> PyErr {
    let (line, column) = cause.location().map(|at| (at.line(), at.column())).unzip();
    InputError::new_err((message, None::<&str>, line, column, cause.cell()))
}

/// `from` is a word of Python's.
fn keyword(setting: &str) -> &str {
    if setting == "from" { "from_" } else { setting }
}

/// A message of the library's, with the setting that it names spelt as its keyword.
pub(crate) fn in_keywords(message: &impl Display, setting: Option<&str>) -> String {
    let rename = |text: String, it| text.replace(&format!("`{it}`"), &format!("`{}`", keyword(it)));
    setting.into_iter().fold(message.to_string(), rename)
}

/// Refuses the value of a keyword argument.
pub(crate) fn bad(setting: &str, complaint: impl Display) -> PyErr {
    InputError::new_err((format!("`{setting}`: {complaint}"), setting.to_owned()))
}

/// Refuses the type of a keyword argument.
pub(crate) fn mistyped(setting: &str, wanted: &str, value: &Bound<'_, PyAny>) -> PyErr {
    let message = format!("`{setting}` must be {wanted}, not {}", described(value));
    InputTypeError::new_err((message, setting.to_owned()))
}

/// `a value of type dict`.
pub(crate) fn described(value: &Bound<'_, PyAny>) -> String {
    let name = value.get_type().name().map(|name| name.to_string()).unwrap_or_default();
    format!("a value of type {name}")
}

/// Does work of the library's. PyO3 would raise a panic past every `except Exception`.
pub(crate) fn caught<T>(work: impl FnOnce() -> T) -> PyResult<T> {
    panic::catch_unwind(AssertUnwindSafe(work)).map_err(|panic| {
        let text = panic.downcast_ref::<String>().map(String::as_str);
        let cause = text.or(panic.downcast_ref::<&str>().copied()).unwrap_or("no cause is known");
        SolverError::new_err(format!("a fault in maxreach itself: {cause}"))
    })
}
