//! Reads a table with a column of times for each event, and a row for each step.

use maxreach_core::Rational;

use super::{
    cells::{self, Class, Delimiter, Records},
    marks::Evidence,
    unnamed_column,
};
use crate::{
    Error, ErrorKind, Result,
    error::counted,
    limits,
    number::{self, Entries},
};

pub(crate) struct DateColumns {
    pub(crate) columns: Vec<(String, Vec<Option<Rational>>)>,
    pub(crate) notes: Vec<String>,
}

/// What the first column holds.
#[derive(Clone, Copy, PartialEq)]
enum Lead {
    Times,
    Steps,
    /// The numbers that pandas and R give the rows, under no name.
    Index,
}

pub(in crate::read) fn read(text: &str) -> Result<DateColumns> {
    let (stated, text) = Delimiter::stated(text);
    let delimiter = stated.unwrap_or_else(|| delimiter_of(text));
    let (mut records, mut cells, mut rows) =
        (Records::new(text, delimiter), Vec::new(), Vec::new());
    while let Some(row) = records.next(&mut cells)? {
        rows.push((row, cells.clone()));
        limits::check(rows.len(), limits::DATES, "rows")?;
    }
    let is_empty = |row: &(&str, Vec<&str>)| row.1.iter().all(|cell| cell.is_empty());
    let first = rows.iter().position(|row| !is_empty(row));
    let first = first.ok_or_else(|| Error::new(ErrorKind::Syntax, "the file is empty"))?;
    let end = rows.iter().rposition(|row| !is_empty(row)).unwrap_or(first) + 1;
    let ((line, header), rows) = (&rows[first], &rows[first + 1..end]);
    let header = &header[..header.iter().rposition(|cell| !cell.is_empty()).unwrap_or(0) + 1];
    let lead = match header {
        ["", _, ..] => Lead::Index,
        [first, _, ..] if first.eq_ignore_ascii_case("step") => Lead::Steps,
        _ => Lead::Times,
    };
    let skip = usize::from(lead != Lead::Times);
    if header.iter().all(|cell| cell.is_empty() || number::is_numeral(cell)) || rows.is_empty() {
        let message = "the table needs a row that names the events, and below it one for each step";
        return Err(Error::new(ErrorKind::Shape, message).at(line));
    }

    let mut evidence = Evidence::default();
    rows.iter().flat_map(|row| row.1.iter().skip(skip)).for_each(|cell| evidence.add(cell));
    let (marks, mut entries) = (evidence.conclude(delimiter)?, Entries::default());
    let (mut columns, mut steps, mut notes) =
        (vec![Vec::new(); header.len() - skip], 0, Vec::new());
    let mut indices = None;
    for (row, cells) in rows {
        if row.trim().is_empty() {
            if header.len() > 1 {
                continue;
            }
            let message =
                "this empty line could be a step; write - for one with no time, or remove it";
            return Err(Error::new(ErrorKind::Ambiguous, message).at(row));
        }
        if cells.len() < header.len() {
            let [found, wanted] =
                [cells.len(), header.len()].map(|it| counted(it, "cell", "cells"));
            let message = format!("this row has {found}, but the header has {wanted}");
            return Err(Error::new(ErrorKind::Shape, message).at(row));
        }
        let mut unnamed =
            (skip..cells.len()).filter(|&at| header.get(at).is_none_or(|it| it.is_empty()));
        if let Some(at) = unnamed.find(|&at| !cells[at].is_empty()) {
            return Err(unnamed_column(cells[at]));
        }
        let number =
            || number::count(&marks.plain(cells[0]), "a step").map_err(|it| it.at(cells[0]));
        let step = match lead {
            Lead::Steps if cells.iter().all(|cell| cell.is_empty()) => continue,
            Lead::Steps => number()?,
            _ => steps + 1,
        };
        if lead == Lead::Index
            && number().ok() != Some(*indices.get_or_insert(usize::from(cells[0] == "1")) + steps)
        {
            let message = "a first column with no name must count the rows; call it `step` if it has the steps";
            return Err(Error::new(ErrorKind::Shape, message).at(cells[0]));
        }
        if step <= steps {
            let message = format!("the steps must rise from 1, so this one must be above {steps}");
            return Err(Error::new(ErrorKind::Shape, message).at(cells[0]));
        }
        limits::check(step.saturating_mul(columns.len()), limits::DATES, "times")
            .map_err(|it| it.at(row))?;
        for (column, &cell) in columns.iter_mut().zip(&cells[skip..]) {
            let time = || number::date(&marks.plain(cell), |text| entries.number(text));
            column.resize(step - 1, None);
            column
                .push((!number::is_blank(cell)).then(time).transpose().map_err(|it| it.at(cell))?);
        }
        steps = step;
    }
    notes.extend(
        (lead == Lead::Index)
            .then(|| "the first column has no name, so the rows are the steps from 1".into()),
    );
    notes.extend(marks.note().into_iter().chain(entries.notes()).chain(entries.warning()));
    let named = header[skip..].iter().zip(columns).filter(|(name, _)| !name.is_empty());
    Ok(DateColumns { columns: named.map(|(name, times)| (event(name), times)).collect(), notes })
}

/// The first sign that parts the header. With none, spaces do if they part a row of numbers.
fn delimiter_of(text: &str) -> Delimiter {
    let filled = |delimiter| {
        Records::new(text, delimiter).rows().filter(|row| row.iter().any(|it| !it.is_empty()))
    };
    let splits = |&delimiter: &Delimiter| match delimiter {
        Delimiter::Sign(_) => filled(delimiter).next().is_some_and(|header| header.len() > 1),
        Delimiter::Spaces => {
            let widths: Vec<_> = filled(delimiter).take(2).collect();
            matches!(&widths[..], [header, row] if header.len() > 1 && row.len() > 1 && row.iter().all(|it| Class::of(it) != Class::Word || *it == "-"))
        }
    };
    Delimiter::ALL.into_iter().find(splits).unwrap_or(Delimiter::Sign(b'\t'))
}

/// Without the sign that keeps a spreadsheet from taking a name for a formula.
fn event(cell: &str) -> String {
    let guarded = cell.strip_prefix('\'').filter(|it| it.starts_with(['=', '+', '-', '@']));
    cells::name(guarded.unwrap_or(cell)).into_owned()
}
