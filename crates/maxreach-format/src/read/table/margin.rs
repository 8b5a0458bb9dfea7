//! A column beside a matrix that holds no entries: the rows' names, remarks, totals or an index.

use super::{
    Table,
    cells::Class,
    labels::counts_from,
    survey::{Row, survey},
};

#[derive(Clone, Copy, Debug)]
pub(super) struct Margin {
    column: usize,
    holds: Holds,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Holds {
    Names,
    Remarks,
    Totals,
    Index,
}

impl Margin {
    /// The last column, if no row of numbers has anything but text in it.
    pub(super) fn find(table: &Table<'_>) -> Option<Self> {
        let rows = survey(table).ok()?.rows;
        let first = rows.iter().position(|row| row.numbers > 0 && row.filled > 1)?;
        let body = || rows[first..].iter().filter(|row| row.numbers > 0);
        let column = body().map(|row| row.last).max()?;
        let mut texts = Vec::new();
        for row in body().filter(|row| row.last == column) {
            texts.push(
                table
                    .filled_cells(row)
                    .ok()?
                    .pop()
                    .filter(|cell| table.class(cell) == Class::Word)?,
            );
        }
        let header = rows[..first].iter().rfind(|row| row.filled > 1);
        let holds_names = !body().all(|row| row.starts_with_word());
        // With no header, a stray word at the end of one row would pass for a remark.
        match header {
            None => (holds_names && texts.len() == body().count())
                .then_some(Self { column, holds: Holds::Names }),
            Some(header) => {
                let labels = table.filled_cells(header).ok()?;
                let holds_names = holds_names && texts.iter().any(|text| labels.contains(text));
                let holds = if holds_names { Holds::Names } else { Holds::Remarks };
                (holds_names || header.last == column).then_some(Self { column, holds })
            }
        }
    }

    /// A first column that counts the rows, before another that names them.
    pub(super) fn find_index(table: &Table<'_>) -> Option<Self> {
        let rows = survey(table).ok()?.rows;
        let body = || rows.iter().filter(|row| row.numbers > 0 && row.filled > 1);
        let column = body().next()?.first;
        let counts = (0..2).any(|start| counts_from(start, body().map(|row| row.lead)));
        let is_named = |row: &Row<'_>| {
            let cells = table.filled_cells(row).unwrap_or_default();
            row.first == column
                && cells
                    .get(1)
                    .is_some_and(|cell| matches!(table.class(cell), Class::Word | Class::Unit))
        };
        (counts && body().all(is_named)).then_some(Self { column, holds: Holds::Index })
    }

    pub(super) fn of_totals(column: usize) -> Self {
        Self { column, holds: Holds::Totals }
    }

    /// Moves a name to the front of its row, or drops the column's cell.
    pub(super) fn arrange(self, cells: &mut Vec<&str>) {
        if self.holds == Holds::Names {
            cells.resize(cells.len().max(self.column + 1), "");
            cells[..=self.column].rotate_right(1);
        } else if self.column < cells.len() {
            cells.remove(self.column);
        }
    }

    pub(super) fn note(self) -> String {
        let note = match self.holds {
            Holds::Names => "the text in the last column is taken as the rows' names",
            Holds::Remarks => "the text in the last column is ignored",
            Holds::Totals => "the last column is taken as totals and skipped",
            Holds::Index => "the first column only numbers the rows, and is skipped",
        };
        note.to_owned()
    }
}
