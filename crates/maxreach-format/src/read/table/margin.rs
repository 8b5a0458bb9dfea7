//! A column of text to the right of a matrix, which holds the rows' names or remarks.

use super::{Table, cells::Class, survey::survey};

#[derive(Clone, Copy, Debug)]
pub(super) struct Margin {
    column: usize,
    holds_names: bool,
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
                    .filter(|cell| Class::of(cell) == Class::Word)?,
            );
        }
        let header = rows[..first].iter().rfind(|row| row.filled > 1);
        let holds_names = !body().all(|row| row.starts_with_word());
        // With no header, a stray word at the end of one row would pass for a remark.
        match header {
            None => (holds_names && texts.len() == body().count())
                .then_some(Self { column, holds_names }),
            Some(header) => {
                let labels = table.filled_cells(header).ok()?;
                let holds_names = holds_names && texts.iter().any(|text| labels.contains(text));
                (holds_names || header.last == column).then_some(Self { column, holds_names })
            }
        }
    }

    /// Moves a name to the front of its row, or drops a remark.
    pub(super) fn arrange(self, cells: &mut Vec<&str>) {
        if self.holds_names {
            cells.resize(cells.len().max(self.column + 1), "");
            cells[..=self.column].rotate_right(1);
        } else if self.column < cells.len() {
            cells.remove(self.column);
        }
    }

    pub(super) fn note(self) -> String {
        let meaning = if self.holds_names { "taken as the rows' names" } else { "ignored" };
        format!("the text in the last column is {meaning}")
    }
}
