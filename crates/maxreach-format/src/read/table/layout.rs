//! Tells the rows of a matrix from the title, the header and the notes around them.
//!
//! The matrix must come out square, which catches a wrong guess here.

use std::{collections::HashSet, ops::Range};

use super::{
    Table,
    cells::{Class, Delimiter},
    extras,
    labels::{are_counted, counts_from, index},
    survey::Row,
};
use crate::{
    Error, ErrorKind, Result,
    error::shown,
    number::{self, clock},
};

/// How many rows above the matrix are looked at for a header.
const MOST_TITLES: usize = 30;

pub(super) struct Layout<'a> {
    /// The rows that hold entries.
    pub(super) body: Range<usize>,
    /// The row that may name the columns, and its filled cells.
    pub(super) header: Option<(usize, Vec<&'a str>)>,
    /// Whether each row of the body starts with its name.
    pub(super) named_rows: bool,
}

pub(super) fn layout<'a>(table: &Table<'a>, rows: &[Row<'a>]) -> Result<Layout<'a>> {
    let mut body = find_body(table, rows)?;
    let leads = |class| rows[body.clone()].iter().filter(|row| row.lead_class == class).count();
    let named_rows = leads(Class::Word) > leads(Class::Number);
    while body.len() > 1 && is_title_with_number(table, &rows[body.clone()], named_rows) {
        body.start += 1;
    }

    // A row that a header above it names is a row of the matrix, whatever it holds.
    for (nth, row) in
        rows[..body.start].iter().enumerate().rev().take(MOST_TITLES).filter(|_| named_rows)
    {
        let labels = table.filled_cells(row)?;
        let is_named = |below: &Row<'_>| labels.len() > 1 && labels.contains(&below.lead);
        if rows[nth + 1..=body.start].iter().all(is_named) && rows[nth + 1].first <= row.first {
            body.start = nth + 1;
        }
    }

    let (top, others) = (&rows[body.start], &rows[body.start + 1..body.end]);
    let lacks_name =
        named_rows && !others.is_empty() && others.iter().all(|row| row.first < top.first);
    if lacks_name || (!named_rows && labels_are_numbers(table, top, others)?) {
        let header = Some((body.start, table.filled_cells(top)?));
        return Ok(Layout { body: body.start + 1..body.end, header, named_rows: true });
    }

    // pandas numbers the columns from 0. With three or four of them, the rows could be arcs.
    if !named_rows && top.cells == others.len() && matches!(top.cells, 2 | 5..) && body.start == 0 {
        let labels = table.filled_cells(top)?;
        if labels.len() == top.cells && counts_from(0, labels.iter().copied()) {
            return Ok(Layout { body: 1..body.end, header: Some((0, labels)), named_rows });
        }
    }

    let header = rows[..body.start].iter().rposition(|row| row.filled > 1);
    let header = header.or(body.start.checked_sub(1).filter(|_| body.len() == 1));
    let Some(header) = header else {
        return Ok(Layout { body, header: None, named_rows });
    };
    let labels = table.filled_cells(&rows[header])?;
    // A name with nothing after it is a row of ε if the header has that name too.
    let is_bare_row = |row: &&Row<'_>| named_rows && row.numbers == 0 && labels.contains(&row.lead);
    body.start -= rows[header + 1..body.start].iter().rev().take_while(is_bare_row).count();
    body.end += rows[body.end..].iter().take_while(is_bare_row).count();
    // pandas and R number the rows in a column that the header leaves out.
    let (above, below) = (&rows[header], &rows[body.clone()]);
    let is_aside =
        |row: &Row<'_>| row.first + 1 == above.first || (row.first == 0 && row.last == above.cells);
    let has_room = match labels.len().checked_sub(body.len()) {
        Some(0) => below.iter().all(is_aside),
        Some(1) => extras::is_index(&labels[0].to_lowercase()),
        _ => false,
    };
    let has_index = has_room && are_counted(below.iter().map(|row| row.lead));
    Ok(Layout { body, header: Some((header, labels)), named_rows: named_rows || has_index })
}

fn find_body(table: &Table<'_>, rows: &[Row<'_>]) -> Result<Range<usize>> {
    let Some(last) = rows.iter().rposition(Row::is_data) else {
        return Err(no_entries(table, rows));
    };
    // Lines such as `Exported, 2024` may stand above a header.
    let leading = rows[..last]
        .iter()
        .take(MOST_TITLES)
        .take_while(|row| row.starts_with_word() || !row.is_data());
    let headers =
        leading.enumerate().filter(|(_, row)| row.filled > 1 && row.numbers == 0 && !row.is_data());
    let below_header = headers.last().map_or(0, |(header, _)| header + 1);
    let start = (below_header..last).find(|&row| rows[row].is_data()).unwrap_or(last);

    // Text below the matrix is a note, unless it is as wide as a row and holds a number.
    let is_slip = |row: &Row<'_>| row.numbers > 0 && row.cells == rows[last].cells;
    Ok(start..last + 1 + rows[last..].iter().rposition(is_slip).unwrap_or(0))
}

fn no_entries(table: &Table<'_>, rows: &[Row<'_>]) -> Error {
    let Some(row) = rows.last() else {
        return Error::new(
            ErrorKind::Shape,
            "the file holds no matrix: all its rows are blank or comments; a name that starts with \
             a comment sign needs quotes",
        );
    };
    let cells = table.filled_cells(row).unwrap_or_default();
    let word =
        cells.iter().skip(1).find(|cell| Class::of(cell) == Class::Word).unwrap_or(&row.lead);
    let message = format!(
        "found no row of numbers ({} is not a number); if this is no plain matrix, name its format with the setting `format`",
        shown(word)
    );
    Error::new(ErrorKind::Syntax, message).at(word)
}

/// A first row such as `Timetable 2024`, which does not go with the rows below it.
fn is_title_with_number(table: &Table<'_>, body: &[Row<'_>], named_rows: bool) -> bool {
    // A sheet's rows differ in length whenever they end in ε.
    if table.is_sheet && named_rows {
        return false;
    }
    let (top, last) = (&body[0], &body[body.len() - 1]);
    let is_full = !named_rows && body[1..].iter().any(|row| row.last + 1 == row.cells);
    let columns = last.cells.saturating_sub(usize::from(named_rows));
    top.starts_with_word() && body.len() > columns && (top.cells != last.cells || is_full)
}

/// Whether the first row and the first column are the same list of numbers or times, used as names.
fn labels_are_numbers(table: &Table<'_>, top: &Row<'_>, others: &[Row<'_>]) -> Result<bool> {
    let cells = table.filled_cells(top)?;
    let labels = &cells[usize::from(top.starts_with_word())..];
    let is_column = others.iter().all(|row| row.first == others[0].first);
    if others.len() < 2 || !is_column || labels.len() != others.len() {
        return Ok(false);
    }
    let key = |label: &str| {
        index(label)
            .map(|it| it.to_string())
            .or_else(|| clock::is_time(label).then(|| label.into()))
    };
    let columns: HashSet<_> = labels.iter().filter_map(|label| key(label)).collect();
    if columns.len() < labels.len()
        || columns != others.iter().filter_map(|row| key(row.lead)).collect()
    {
        return Ok(false);
    }
    if top.starts_with_word()
        || (top.cells + 1 == others[0].cells && table.delimiter == Delimiter::Spaces)
    {
        return Ok(true);
    }
    if top.first != others[0].first + 1 {
        return Ok(false);
    }
    // An empty corner is no ε in a file that spells ε out, nor in what pandas writes.
    let is_full = others.iter().all(|row| row.filled == others.len() + 1);
    let mut spells_epsilon = false;
    for row in others {
        spells_epsilon =
            spells_epsilon || table.filled_cells(row)?.into_iter().any(number::is_epsilon);
    }
    let counts_from_zero =
        counts_from(0, labels.iter().copied()) && counts_from(0, others.iter().map(|row| row.lead));
    if is_full && (spells_epsilon || counts_from_zero) {
        return Ok(true);
    }
    let message = "the first row and the first column hold the same numbers, which could be names or \
                   delays; in the empty corner, write a word if they are names, or -inf if they are delays";
    Err(Error::new(ErrorKind::Ambiguous, message).at(top.text))
}
