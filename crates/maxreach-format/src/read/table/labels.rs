//! Makes one list of names from those of the rows and those of the columns.

use std::collections::{HashMap, HashSet};

use super::cells;
use crate::{
    Error, ErrorKind, Result,
    error::shown,
    names::{Names, identity, plain_number},
    number,
    read::doubts::{self, Axis},
};

/// What the labels say about a matrix.
pub(super) struct Labels {
    pub(super) names: Option<Names>,
    /// For each event, its column.
    pub(super) order: Vec<usize>,
    pub(super) note: Option<String>,
    pub(super) warning: Option<String>,
}

/// `header` may start with a corner cell.
pub(super) fn reconcile(
    rows: Option<&[&str]>,
    header: Option<&[&str]>,
    events: usize,
) -> Result<Labels> {
    let (corner, columns) =
        header.map(|cells| cells.split_at(cells.len().saturating_sub(events))).unzip();
    let heading = corner.filter(|cells| cells.len() == 1).map(|cells| cells[0]);
    let note = doubts::note_on_direction(
        Axis { heading, labels: rows.unwrap_or_default() },
        Axis { heading: None, labels: columns.unwrap_or_default() },
    );
    let in_order = |names, doubt: Option<String>| {
        let warning = doubt.map(|sign| doubts::no_matrix(&sign));
        Ok(Labels { names, order: (0..events).collect(), note: note.clone(), warning })
    };
    let (rows, columns) = match (rows, columns) {
        (None, None) => return in_order(None, None),
        (Some(only), None) | (None, Some(only)) => {
            // The numbers of trains pass for a first row of delays.
            let corner = only.first().filter(|first| doubts::heads_timetable(first));
            let doubt = corner.map(|it| format!("{} is taken as an event", shown(it)));
            return in_order(Some(names(only)?), doubt);
        }
        (Some(rows), Some(columns)) => (rows, columns),
    };
    let mismatch = |at: usize| {
        let (row, column) = (shown(rows[at]), shown(columns[at]));
        Some(format!("row {} is named {row} but its column {column}", at + 1))
    };

    let are_numbers = |labels: &[&str]| labels.iter().all(|label| index(label).is_some());
    if are_numbers(rows) != are_numbers(columns) {
        let (numbers, words) = if are_numbers(rows) { (rows, columns) } else { (columns, rows) };
        refuse_shuffled(numbers)?;
        let only_count = are_counted(numbers.iter().copied());
        return in_order(Some(names(words)?), mismatch(0).filter(|_| !only_count));
    }
    let (row_names, _) = (names(rows)?, names(columns)?);
    let matched = |key: fn(&str) -> String| {
        let positions: HashMap<_, _> = columns.iter().map(|label| key(label)).zip(0..).collect();
        let order: Vec<_> = rows.iter().map(|label| positions.get(&key(label)).copied()).collect();
        let mut taken = HashSet::new();
        let is_injective = order.iter().flatten().all(|&column: &usize| taken.insert(column));
        (positions.len() == events && is_injective).then_some(order)
    };
    let order = matched(loosely)
        .or_else(|| matched(|label| identity(label).into_owned()))
        .unwrap_or_default();
    if let Some(order) = order.iter().copied().collect() {
        return Ok(Labels { names: Some(row_names), order, note, warning: None });
    }
    let odd = order.iter().position(Option::is_none).unwrap_or(0);
    if order.iter().enumerate().any(|(row, column)| column.is_some_and(|column| column != row)) {
        let message = format!(
            "no column is named {}, and the other columns are not in the order of the rows",
            shown(rows[odd])
        );
        return Err(Error::new(ErrorKind::Name, message).at(rows[odd]));
    }
    in_order(Some(row_names), mismatch(odd))
}

/// Beside names, `3, 1, 2` could say which of them each row or column is, or be a mere label.
fn refuse_shuffled(labels: &[&str]) -> Result<()> {
    let numbers: Vec<_> = labels.iter().filter_map(|label| index(label)).collect();
    if numbers.is_sorted() || numbers.iter().any(|&number| number > labels.len()) {
        return Ok(());
    }
    let message = "these numbers are out of order, and no name says which event each stands for; \
                   give the rows and the columns the same names";
    Err(Error::new(ErrorKind::Ambiguous, message).at(labels[0]))
}

/// The number that a label is, also where a spreadsheet has made `1.0` or `1E+00` of it.
pub(super) fn index(label: &str) -> Option<usize> {
    let label = &*number::narrow(label);
    let reformatted = || label.contains(['.', '+']).then(|| number::count(label, "").ok())?;
    plain_number(label).or_else(reformatted)
}

pub(super) fn counts_from<'a>(start: usize, labels: impl IntoIterator<Item = &'a str>) -> bool {
    labels.into_iter().zip(start..).all(|(label, nth)| index(label) == Some(nth))
}

/// Whether the labels count up from 0 or from 1.
pub(super) fn are_counted<'a>(labels: impl IntoIterator<Item = &'a str> + Clone) -> bool {
    counts_from(0, labels.clone()) || counts_from(1, labels)
}

/// A name without case, spacing, and the `to` or `from` that tells a row from a column.
fn loosely(label: &str) -> String {
    if let Some(index) = index(label) {
        return index.to_string();
    }
    let name = identity(&cells::name(label)).to_lowercase();
    let bare = name.strip_prefix("to ").or(name.strip_prefix("from ")).unwrap_or(&name);
    bare.split_whitespace().collect()
}

fn names(labels: &[&str]) -> Result<Names> {
    let mut names = Names::default();
    for label in labels {
        names.declare(&cells::name(label)).map_err(|error| error.at(label))?;
    }
    let numbers: Option<Vec<_>> = labels.iter().map(|label| index(label)).collect();
    numbers.map_or(Ok(names), |numbers| Names::with_numbers(&numbers))
}
