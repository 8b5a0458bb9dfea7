//! The ways to get a model.

use std::path::PathBuf;

use maxreach::{
    Family, ReadOptions,
    maxreach_format::{self as format, GivenArcs, GivenMatrix, Value},
};
use pyo3::{prelude::*, pybacked::PyBackedBytes};

use crate::{
    errors::{InputTypeError, caught, described, exception, mistyped},
    job::Job,
    model::Model,
    settings::{Arguments, count, flag, parsed, size, text, texts},
    values::{items, list, number, value},
};

type Optional<'a, 'py> = Option<&'a Bound<'py, PyAny>>;

/// The names of a data frame's index and of its columns, and whether its rows have labels.
type Frame = Option<(Option<String>, Option<String>, bool)>;

/// Up to so many bytes or entries are read in less time than a thread takes to start.
const BRIEF: usize = 10_000;

fn built(model: format::Result<format::Model>) -> maxreach::Result<maxreach::Model> {
    Ok(maxreach::Model::from_parsed(model?, "model"))
}

fn empty_matrix(frame: Frame) -> GivenMatrix {
    frame.map_or_else(GivenMatrix::default, |(rows, columns, has_named_rows)| {
        GivenMatrix::of_frame([rows, columns], has_named_rows)
    })
}

fn row_items<'py>(
    what: &str,
    nth: usize,
    row: &Bound<'py, PyAny>,
) -> PyResult<impl Iterator<Item = PyResult<Value<'static>>> + use<'py>> {
    row.py().check_signals()?;
    let refuse = || format!("{what} {nth} must be a list, not {}", described(row));
    let items = items(row).ok_or_else(|| InputTypeError::new_err(refuse()))?;
    Ok(items.map(|item| value(&item?)))
}

/// Reads the file at `path`, or else `content` as if it were that file.
#[pyfunction]
pub(crate) fn read(
    py: Python<'_>,
    job: &Job,
    path: PathBuf,
    content: Option<PyBackedBytes>,
    arguments: Arguments<'_>,
) -> PyResult<Model> {
    let options = ReadOptions::default()
        .with_format(arguments.optional("format", parsed)?)
        .with_transpose(arguments.get("transpose", flag)?)
        .with_matrix(arguments.optional("matrix", text)?)
        .with_charset(arguments.optional("charset", parsed)?)
        .with_date(arguments.optional("date", parsed)?)
        .with_between(arguments.optional("between", parsed)?)
        .with_routes(arguments.optional("route", texts)?.unwrap_or_default())
        .with_period(arguments.optional("period", number)?);
    let content = content.map(|bytes| std::sync::Arc::<[u8]>::from(&*bytes));
    let is_small = content.as_ref().is_some_and(|bytes| bytes.len() <= BRIEF);
    let model = job.search(py, is_small, move |question| {
        let options = options.clone().with_control(question.start("reading"));
        let path = path.clone();
        match &content {
            Some(bytes) => {
                maxreach::Model::from_reader(&bytes[..], &path.to_string_lossy(), &options)
            }
            // A pipe can block where no clock is watched.
            None => question.clone().supervise(move || maxreach::Model::open_with(path, &options)),
        }
    });
    model.map(Model)
}

/// A matrix from rows of Python's values.
#[pyfunction]
pub(crate) fn from_rows(
    rows: &Bound<'_, PyAny>,
    events: Optional<'_, '_>,
    transpose: &Bound<'_, PyAny>,
    frame: Frame,
) -> PyResult<Model> {
    let wanted = "a list of rows, an array, a data frame or a graph";
    let events = events.map(|it| list("events", it)).transpose()?;
    caught(|| {
        let mut matrix = empty_matrix(frame);
        for (nth, row) in (1..).zip(items(rows).ok_or_else(|| mistyped("matrix", wanted, rows))?) {
            row_items("row", nth, &row?)?
                .try_for_each(|entry| matrix.push(&entry?).map_err(exception))?;
            matrix.end_row().map_err(exception)?;
        }
        let model = matrix.into_model(events.as_deref(), flag("transpose", transpose)?);
        built(model).map(Model).map_err(exception)
    })?
}

/// A matrix from the bytes of its entries, row by row. `dtype` is `f8`, `f4` or `i8`.
#[pyfunction]
pub(crate) fn from_array(
    bytes: PyBackedBytes,
    dtype: String,
    columns: usize,
    events: Optional<'_, '_>,
    transpose: &Bound<'_, PyAny>,
    frame: Frame,
) -> PyResult<Model> {
    let (py, transpose) = (transpose.py(), flag("transpose", transpose)?);
    let events = events.map(|it| list("events", it)).transpose()?;
    let model = Job::default().finish(py, bytes.len() <= 8 * BRIEF, move |question| {
        let (mut matrix, control) = (empty_matrix(frame), question.start("reading"));
        let size = if dtype == "f4" { 4 } else { 8 };
        for row in bytes.chunks(size * columns.max(1)) {
            if control.interruption().is_some() {
                return Err(maxreach::maxreach_core::Error::Interrupted.into());
            }
            match &*dtype {
                "f8" => push(&mut matrix, row, |it| Value::Double(f64::from_ne_bytes(it))),
                "f4" => push(&mut matrix, row, |it| Value::Single(f32::from_ne_bytes(it))),
                _ => push(&mut matrix, row, |it| Value::Integer(i64::from_ne_bytes(it).into())),
            }?;
            matrix.end_row()?;
        }
        built(matrix.into_model(events.as_deref(), transpose))
    });
    model.map(Model)
}

fn push<const SIZE: usize>(
    matrix: &mut GivenMatrix,
    row: &[u8],
    value: impl Fn([u8; SIZE]) -> Value<'static>,
) -> format::Result<()> {
    row.as_chunks().0.iter().try_for_each(|&entry| matrix.push(&value(entry)))
}

/// Whether a table with these headings is a list of arcs.
#[pyfunction]
pub(crate) fn is_arc_table(headings: Vec<String>) -> bool {
    GivenArcs::fit(&headings.iter().map(String::as_str).collect::<Vec<_>>())
}

/// An event graph from the rows of a table. With `by_mode`, its column `mode` holds a dict's keys.
#[pyfunction]
#[pyo3(signature = (headings, rows, events, by_mode = false))]
pub(crate) fn from_arcs(
    headings: Vec<String>,
    rows: &Bound<'_, PyAny>,
    events: Optional<'_, '_>,
    by_mode: bool,
) -> PyResult<Model> {
    let headings: Vec<_> = headings.iter().map(String::as_str).collect();
    let events = events.map(|it| list("events", it)).transpose()?;
    caught(|| {
        let arcs = GivenArcs::new(&headings, events.as_deref()).map_err(exception)?;
        let mut arcs = arcs.with_stated_modes(by_mode);
        for (nth, row) in (1..).zip(rows.try_iter()?) {
            let row = row_items("arc", nth, &row?)?.take(headings.len() + 1);
            arcs.push(&row.collect::<PyResult<Vec<_>>>()?).map_err(exception)?;
        }
        rows.py().detach(|| built(arcs.into_model())).map(Model).map_err(exception)
    })?
}

/// A random model of the paper's family.
#[pyfunction]
pub(crate) fn generate(py: Python<'_>, arguments: Arguments<'_>) -> PyResult<Model> {
    let (events, seed) = (arguments.get("size", size)?, arguments.get("seed", count)?);
    let finite = arguments.optional("finite", size)?.unwrap_or(events.div_ceil(2));
    let family = Family::new(events, finite).with_max_weight(arguments.get("max_weight", count)?);
    let family = arguments.optional("chain", size)?.into_iter().fold(family, Family::with_chain);
    Job::default().finish(py, false, move |_| family.model(seed)).map(Model)
}
