//! A first pass over a table, which keeps the shape of each row and none of its entries.

use super::{Table, cells::Class};
use crate::{Result, limits, read::rows};

/// A row with at least one filled cell.
#[derive(Clone, Debug)]
pub(super) struct Row<'a> {
    pub(super) text: &'a str,
    pub(super) cells: usize,
    /// The positions of the first and the last filled cell.
    pub(super) first: usize,
    pub(super) last: usize,
    pub(super) filled: usize,
    /// The first filled cell.
    pub(super) lead: &'a str,
    pub(super) lead_class: Class,
    pub(super) numbers: usize,
    /// Words after the first filled cell.
    pub(super) words: usize,
    epsilons: usize,
    units: usize,
    /// Rows of empty cells just above, which are a gap or rows of ε.
    pub(super) blanks_above: usize,
}

impl Row<'_> {
    pub(super) fn starts_with_word(&self) -> bool {
        self.lead_class == Class::Word
    }

    /// Whether it holds a number and something beside it.
    pub(super) fn has_entries(&self) -> bool {
        self.numbers > 0 && self.filled > 1
    }

    /// Whether it is more like a row of entries, perhaps with a slip, than like a title or a header.
    pub(super) fn is_data(&self) -> bool {
        let named = usize::from(self.starts_with_word());
        match self.numbers {
            0 => self.words == 0 && (self.epsilons > 0 || self.units > named),
            numbers => self.words + named <= numbers,
        }
    }
}

pub(super) struct Survey<'a> {
    pub(super) rows: Vec<Row<'a>>,
    pub(super) blanks_below: usize,
}

pub(super) fn survey<'a>(table: &Table<'a>) -> Result<Survey<'a>> {
    const ROOM_FOR_TITLES: usize = 100;
    let (mut records, mut cells) = (table.records(table.text), Vec::new());
    let (mut rows, mut blanks) = (Vec::new(), 0);
    while let Some(text) = records.next(&mut cells)? {
        table.margin.inspect(|margin| margin.arrange(&mut cells));
        let Some(first) = cells.iter().position(|cell| !cell.is_empty()) else {
            blanks += usize::from(cells.len() > 1 || table.is_sheet);
            continue;
        };
        if rows.len() >= limits::DENSE_EVENTS + ROOM_FOR_TITLES {
            rows::check_dense(rows.len())
                .map_err(|error| super::hint_at_arcs(error, cells.len()).at(text))?;
        }
        let mut counts = [0; 5];
        cells.iter().for_each(|cell| counts[table.class(cell) as usize] += 1);
        let lead_class = table.class(cells[first]);
        rows.push(Row {
            text,
            cells: cells.len(),
            first,
            last: cells.iter().rposition(|cell| !cell.is_empty()).unwrap_or(first),
            filled: cells.len() - counts[Class::Empty as usize],
            lead: cells[first],
            lead_class,
            numbers: counts[Class::Number as usize],
            words: counts[Class::Word as usize] - usize::from(lead_class == Class::Word),
            epsilons: counts[Class::Epsilon as usize],
            units: counts[Class::Unit as usize],
            blanks_above: std::mem::take(&mut blanks),
        });
    }
    Ok(Survey { rows, blanks_below: blanks })
}
