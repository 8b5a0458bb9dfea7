//! A column beside a matrix that holds no entries: the rows' names, remarks, totals or an index.

use super::{
    Table,
    cells::Class,
    labels::are_counted,
    survey::{Row, survey},
};

#[derive(Clone, Copy, Debug)]
pub(super) struct Margin {
    column: usize,
    /// Whether it holds the rows' names. Any other is dropped.
    has_names: bool,
    pub(super) note: &'static str,
}

impl Margin {
    /// The last column, if no row of numbers has anything but text in it.
    pub(super) fn find(table: &Table<'_>) -> Option<Self> {
        let rows = survey(table).ok()?.rows;
        let first = rows.iter().position(Row::has_entries)?;
        let body = || rows[first..].iter().filter(|row| row.numbers > 0);
        let column = body().map(|row| row.last).max()?;
        let text =
            |row| table.filled_cells(row).ok()?.pop().filter(|it| table.class(it) == Class::Word);
        let texts: Vec<_> =
            body().filter(|row| row.last == column).map(text).collect::<Option<_>>()?;
        let lacks_names = !body().all(Row::starts_with_word);
        let note = "the text in the last column is taken as the rows' names";
        let names = Self { column, has_names: true, note };
        // With no header, a stray word at the end of one row would pass for a remark.
        let Some(header) = rows[..first].iter().rfind(|row| row.filled > 1) else {
            return (lacks_names && texts.len() == body().count()).then_some(names);
        };
        let labels = table.filled_cells(header).ok()?;
        if lacks_names && texts.iter().any(|text| labels.contains(text)) {
            return Some(names);
        }
        let remarks = Self::dropped(column, "the text in the last column is ignored");
        (header.last == column).then_some(remarks)
    }

    /// A first column that counts the rows, before another that names them.
    pub(super) fn find_index(table: &Table<'_>) -> Option<Self> {
        let rows = survey(table).ok()?.rows;
        let body = || rows.iter().filter(|row| row.has_entries());
        let column = body().next()?.first;
        let is_named = |row: &Row<'_>| {
            let second = table.filled_cells(row).unwrap_or_default().get(1).copied();
            let class = table.class(second.unwrap_or_default());
            row.first == column && matches!(class, Class::Word | Class::Unit)
        };
        let index = Self::dropped(column, "the first column only numbers the rows, and is skipped");
        (are_counted(body().map(|row| row.lead)) && body().all(is_named)).then_some(index)
    }

    pub(super) fn dropped(column: usize, note: &'static str) -> Self {
        Self { column, has_names: false, note }
    }

    /// Moves a name to the front of its row, or drops the column's cell.
    pub(super) fn arrange(self, cells: &mut Vec<&str>) {
        if self.has_names {
            cells.resize(cells.len().max(self.column + 1), "");
            cells[..=self.column].rotate_right(1);
        } else if self.column < cells.len() {
            cells.remove(self.column);
        }
    }
}
