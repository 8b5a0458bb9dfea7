//! Reads a table with a column of times for each event, and a row for each step.

use maxreach_core::Rational;

use super::{
    cells::{self, Class, Delimiter, Records},
    marks::{Evidence, Marks},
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

struct Row<'a> {
    text: &'a str,
    cells: Vec<&'a str>,
}

/// The columns before those of the times.
#[derive(Clone, Copy)]
struct Lead {
    /// The numbers that pandas and R give the rows, under no name.
    has_index: bool,
    has_steps: bool,
}

pub(in crate::read) fn read(text: &str) -> Result<DateColumns> {
    let (stated, text) = Delimiter::stated(text);
    let delimiter = stated.unwrap_or_else(|| delimiter_of(text));
    let all = rows(text, delimiter)?;
    let (first, rows) =
        all.split_first().ok_or_else(|| Error::new(ErrorKind::Syntax, "the file is empty"))?;
    let header =
        &first.cells[..first.cells.iter().rposition(|cell| !cell.is_empty()).unwrap_or(0) + 1];
    if header.iter().all(|cell| cell.is_empty() || number::is_numeral(cell)) || rows.is_empty() {
        let message = "the table needs a row that names the events, and below it one for each step";
        return Err(Error::new(ErrorKind::Shape, message).at(first.text));
    }
    let has_index = header[0].is_empty();
    let has_steps =
        matches!(&header[has_index.into()..], [name, _, ..] if name.eq_ignore_ascii_case("step"));
    let (lead, skip) =
        (Lead { has_index, has_steps }, usize::from(has_index) + usize::from(has_steps));

    let mut evidence = Evidence::default();
    rows.iter().flat_map(|row| row.cells.iter().skip(skip)).for_each(|cell| evidence.add(cell));
    let (marks, mut entries) = (evidence.conclude(delimiter)?, Entries::default());
    let (mut columns, mut steps) = (vec![Vec::new(); header.len() - skip], 0);
    let first_index = usize::from(rows[0].cells.first() == Some(&"1"));
    for row in rows {
        let is_line_empty = row.is_empty() && row.cells.len() <= 1;
        if (is_line_empty && header.len() > 1) || (row.is_empty() && has_steps) {
            continue;
        }
        row.require_fit(header, skip)?;
        let step = row.step(lead, (steps, first_index), &marks)?;
        limits::check(step.saturating_mul(columns.len()), limits::DATES, "times")
            .map_err(|it| it.at(row.text))?;
        for (column, &cell) in columns.iter_mut().zip(&row.cells[skip..]) {
            column.resize(step - 1, None);
            column.push(entries.date(&marks.plain(cell)).map_err(|error| error.at(cell))?);
        }
        steps = step;
    }
    let counted = (has_index && !has_steps)
        .then(|| "the first column has no name, so the rows are the steps from 1".into());
    let notes =
        counted.into_iter().chain(marks.note()).chain(entries.notes()).chain(entries.warning());
    let named = header[skip..].iter().zip(columns).filter(|(name, _)| !name.is_empty());
    Ok(DateColumns {
        columns: named.map(|(name, times)| (event(name), times)).collect(),
        notes: notes.collect(),
    })
}

/// From the first that is filled to the last. To skip a line would move all later steps, so only one
/// that is plainly a comment is skipped: a spreadsheet's `#NV` is none.
fn rows(text: &str, delimiter: Delimiter) -> Result<Vec<Row<'_>>> {
    let is_comment = |line: &str| matches!(line.split_whitespace().next(), Some("#" | "%" | "//"));
    let signed: Vec<_> =
        text.lines().filter(|it| delimiter.ignores(it) && !is_comment(it)).collect();
    let mut records = Records::new(text, delimiter).with_signed_rows(&signed);
    let (mut rows, mut cells) = (Vec::new(), Vec::new());
    while let Some(text) = records.next(&mut cells)? {
        rows.extend(
            Some(Row { text, cells: cells.clone() })
                .filter(|row| !(row.is_empty() && rows.is_empty())),
        );
        limits::check(rows.len(), limits::DATES, "rows")?;
    }
    while rows.pop_if(|row| row.is_empty()).is_some() {}
    Ok(rows)
}

impl Row<'_> {
    fn is_empty(&self) -> bool {
        self.cells.iter().all(|cell| cell.is_empty())
    }

    fn require_fit(&self, header: &[&str], skip: usize) -> Result<()> {
        if header.len() == 1 && self.text.trim().is_empty() {
            let message =
                "this empty line could be a step; write - for one with no time, or remove it";
            return Err(Error::new(ErrorKind::Ambiguous, message).at(self.text));
        }
        if self.cells.len() < header.len() {
            let [found, wanted] =
                [self.cells.len(), header.len()].map(|it| counted(it, "cell", "cells"));
            let message = format!("this row has {found}, but the header has {wanted}");
            return Err(Error::new(ErrorKind::Shape, message).at(self.text));
        }
        let is_stray = |&at: &usize| {
            header.get(at).is_none_or(|it| it.is_empty()) && !self.cells[at].is_empty()
        };
        (skip..self.cells.len())
            .find(is_stray)
            .map_or(Ok(()), |at| Err(unnamed_column(self.cells[at])))
    }

    /// Its step, after the one `before`.
    fn step(
        &self,
        lead: Lead,
        (before, first_index): (usize, usize),
        marks: &Marks,
    ) -> Result<usize> {
        let cell = self.cells[usize::from(lead.has_index && lead.has_steps)];
        let number = || number::count(&marks.plain(cell), "a step").map_err(|error| error.at(cell));
        let fault = |message| Err(Error::new(ErrorKind::Shape, message).at(cell));
        match lead {
            Lead { has_steps: true, .. } if number()? > before => number(),
            Lead { has_steps: true, .. } => fault(format!("the steps must rise from 1, so this one must be above {before}")),
            Lead { has_index: true, .. } if number().ok() != Some(first_index + before) => {
                fault("a first column with no name must count the rows; call it `step` if it has the steps".into())
            }
            _ => Ok(before + 1),
        }
    }
}

/// The first sign that parts the header. With none, spaces do if they part a row of times.
fn delimiter_of(text: &str) -> Delimiter {
    let is_time = |cell: &&str| Class::of(cell) != Class::Word || number::is_blank(cell);
    let splits = |&delimiter: &Delimiter| {
        let mut rows =
            Records::new(text, delimiter).rows().filter(|row| row.iter().any(|it| !it.is_empty()));
        rows.next().is_some_and(|header| header.len() > 1)
            && (delimiter != Delimiter::Spaces
                || rows.next().is_some_and(|row| row.len() > 1 && row.iter().all(is_time)))
    };
    Delimiter::ALL.into_iter().find(splits).unwrap_or(Delimiter::Sign(b'\t'))
}

/// Without the sign that keeps a spreadsheet from taking a name for a formula.
fn event(cell: &str) -> String {
    let guarded = cell.strip_prefix('\'').filter(|it| it.starts_with(['=', '+', '-', '@']));
    cells::name(guarded.unwrap_or(cell)).into_owned()
}
