//! One file of a network, row by row.

use std::{ops::Range, path::Path};

use maxreach_core::Rational;

use crate::{
    Error, ErrorKind, ReadOptions, Result,
    error::{counted, shown},
    number::{self, Entries},
    read::{
        decode,
        load::load_file,
        table::{
            self, Evidence, Marks,
            cells::{Delimiter, Records},
        },
    },
};

/// What the rows of a file hold. They are read by position, as headers vary or are absent.
pub(super) struct Columns {
    /// Those that every row needs.
    pub(super) needed: &'static [&'static str],
    pub(super) extra: Extra,
    /// Words by which a header shows a column, each with the position that it must have.
    pub(super) telling: &'static [(&'static str, usize)],
}

/// What may follow the columns that a row needs.
#[derive(PartialEq, Eq)]
pub(super) enum Extra {
    Any,
    /// A number could be a part of the last value, or another one.
    Remarks,
}

/// Reads the times of one file.
pub(super) struct Numbers<'e> {
    marks: Marks,
    entries: &'e mut Entries,
}

impl Numbers<'_> {
    pub(super) fn read(&mut self, cell: &str) -> Result<Rational> {
        self.entries.number(&self.marks.plain(cell)).map_err(|error| error.at(cell))
    }
}

pub(super) struct TextFile {
    name: String,
    text: String,
}

impl TextFile {
    pub(super) fn open(
        path: &Path,
        options: &ReadOptions,
        notes: &mut Vec<String>,
    ) -> Result<Self> {
        let name = path.display().to_string();
        let decoded = load_file(path).and_then(|bytes| decode::decode(bytes, options.charset));
        let (text, note) = decoded.map_err(|error| error.in_file(&name))?;
        notes.extend(note.map(|note| format!("{name}: {note}")));
        Ok(Self { name, text })
    }

    /// Places an error that blames a slice of this file.
    pub(super) fn blame(&self, error: Error) -> Error {
        error.located(&self.text).in_file(&self.name)
    }

    /// Calls `read` with the cells of each row that is not blank.
    pub(super) fn each_row<'a>(
        &'a self,
        mut read: impl FnMut(&[&'a str]) -> Result<()>,
    ) -> Result<()> {
        let (mut records, mut cells) = (records(&self.text), Vec::new());
        while let Some(row) = records.next(&mut cells).map_err(|error| self.blame(error))? {
            cells.iter_mut().for_each(|cell| *cell = without_kept_quotes(cell));
            while cells.pop_if(|cell| cell.is_empty()).is_some() {}
            if !cells.is_empty() {
                read(&cells).map_err(|error| self.blame(error.at_least(row)))?;
            }
        }
        Ok(())
    }

    /// [`Self::each_row`] below the header, for rows that have these columns.
    pub(super) fn each_record<'a>(
        &'a self,
        columns: &Columns,
        mut read: impl FnMut(&[&'a str]) -> Result<()>,
    ) -> Result<()> {
        columns.check_order(&self.header()).map_err(|error| self.blame(error))?;
        let mut has_begun = false;
        self.each_row(|cells| {
            has_begun = has_begun || !is_heading(cells);
            if has_begun { columns.check_count(cells).and_then(|()| read(cells)) } else { Ok(()) }
        })
    }

    /// For the numbers in these columns, which a spreadsheet may have given decimal commas.
    pub(super) fn numbers<'e>(
        &self,
        columns: Range<usize>,
        entries: &'e mut Entries,
    ) -> Result<Numbers<'e>> {
        let mut evidence = Evidence::default();
        if self.text.contains(',') {
            self.each_row(|cells| {
                let numbers = cells.iter().take(columns.end).skip(columns.start);
                numbers.for_each(|cell| evidence.add(cell));
                Ok(())
            })?;
        }
        Ok(Numbers { marks: marks(evidence).map_err(|error| self.blame(error))?, entries })
    }

    /// The number of comments that would be records without their `#`.
    pub(super) fn commented_records(&self, columns: &Columns) -> usize {
        let comments = self.text.lines().filter_map(|line| line.trim_start().strip_prefix('#'));
        let is_record = |comment: &&str| {
            let mut cells = comment.split([';', ',', '\t']);
            cells.next().is_some_and(|id| number::is_numeral(id.trim()))
                && cells.count() + 1 >= columns.needed.len()
        };
        comments.filter(is_record).count()
    }

    /// The names of the columns, if a line above the first record gives any, be it a comment.
    pub(super) fn header(&self) -> Vec<&str> {
        let lines = self.text.lines().take(20).map(|line| line.split([';', ',', '\t']));
        let rows = lines.map(|cells| cells.map(|it| it.trim_matches([' ', '"', '#'])).collect());
        let above = rows.take_while(|cells: &Vec<_>| is_heading(cells));
        let named = |cells: &Vec<&str>| cells.iter().filter(|cell| !cell.is_empty()).count();
        let is_header = |cells: &Vec<&str>| {
            named(cells) > 1 && cells.iter().all(|cell| cell.split(' ').count() <= 2)
        };
        above.filter(is_header).last().unwrap_or_default()
    }
}

/// To a spreadsheet, quotes after a space are a part of the cell, so it saves them doubled.
pub(super) fn without_kept_quotes(cell: &str) -> &str {
    cell.strip_prefix("\"\"").and_then(|rest| rest.strip_suffix("\"\"")).unwrap_or(cell)
}

/// The formats have decimal points, although their delimiter is `;`.
pub(super) fn marks(evidence: Evidence<'_>) -> Result<Marks> {
    evidence.conclude(Delimiter::Sign(b','))
}

/// A spreadsheet may have made `7.0` of `7`.
pub(super) fn id(cell: &str) -> &str {
    cell.strip_suffix(".0").unwrap_or(cell)
}

/// The first cells of a row, if all others are text.
pub(super) fn without_remarks<'c, 'a>(cells: &'c [&'a str], needed: usize) -> &'c [&'a str] {
    match cells.split_at_checked(needed) {
        Some((own, more)) if !more.iter().any(|cell| table::is_number(cell)) => own,
        _ => cells,
    }
}

fn is_heading(cells: &[&str]) -> bool {
    !cells.iter().any(|cell| number::is_numeral(cell))
}

/// The formats part cells by `;`, and a spreadsheet may save them with another sign.
pub(super) fn records(text: &str) -> Records<'_, '_> {
    let (stated, text) = Delimiter::stated(text);
    let rows = || text.lines().filter_map(|line| line.split('#').next()).take(200);
    let rows_with = |sign: &u8| rows().filter(|row| row.as_bytes().contains(sign)).count();
    let sign = [b'\t', b',', b';'].into_iter().max_by_key(rows_with).unwrap_or(b';');
    Records::new(text, stated.unwrap_or(Delimiter::Sign(sign)))
}

impl Columns {
    fn check_count(&self, cells: &[&str]) -> Result<()> {
        let needed = self.needed.len();
        if without_remarks(cells, needed).len() == needed
            || (self.extra == Extra::Any && cells.len() > needed)
        {
            return Ok(());
        }
        let (found, needed) = (counted(cells.len(), "cell", "cells"), self.needed.join("; "));
        Err(Error::new(ErrorKind::Shape, format!("this row has {found}, but must hold: {needed}")))
    }

    fn check_order(&self, header: &[&str]) -> Result<()> {
        for &(word, position) in self.telling {
            let tells = |cell: &&&str| cell.to_lowercase().starts_with(word);
            if let Some(cell) = header.iter().find(tells)
                && header.get(position).filter(tells).is_none()
            {
                let (name, needed) = (shown(cell), self.needed.join("; "));
                let message =
                    format!("the column {name} is out of place: the order must be {needed}");
                return Err(Error::new(ErrorKind::Shape, message).at(cell));
            }
        }
        Ok(())
    }
}

/// The meaning of a cell that holds one of these words, in any case.
pub(super) fn word<T: Copy>(cell: &str, what: &str, known: &[(&str, T)]) -> Result<T> {
    let found = known.iter().find(|(word, _)| word.eq_ignore_ascii_case(cell));
    found.map(|&(_, meaning)| meaning).ok_or_else(|| {
        let words: Vec<_> = known.iter().map(|(word, _)| *word).collect();
        let message = format!("unknown {what} {}; it is one of {}", shown(cell), words.join(", "));
        Error::new(ErrorKind::Name, message).at(cell)
    })
}
