//! A last row or column of totals beside a matrix.
//!
//! With both, the table is square too and `Total` could be an event. Then the sums decide.

use maxreach_core::{Matrix, Rational};

use super::{
    Table,
    extras::{self, is_total},
    margin::Margin,
    matrix,
    survey::{Row, Survey},
};
use crate::{ErrorKind, Result, System, named::NamedModel};

/// Reads a matrix without its units and totals.
pub(super) fn read(table: &Table<'_>) -> Result<NamedModel> {
    let (whole, units) = extras::without_units(table)?;
    let as_written = matrix::read(table, &whole).map(|model| model.with_notes(units));
    let (row, column) = (total_row(&whole), total_column(table, &whole));
    let has_both = row.is_some() && column.is_some();
    match as_written {
        _ if row.is_none() && column.is_none() => as_written,
        Ok(model) if !adds_up(&model) => {
            let note = "the last row and column are an event: they are not the sums of the others";
            Ok(model.with_notes(has_both.then(|| note.to_owned())))
        }
        // The fault could be in the row or the column of an event with that name.
        Err(error) if error.kind() == ErrorKind::Number || has_both => Err(error),
        _ => without_totals(table, column).or(as_written),
    }
}

fn without_totals(table: &Table<'_>, column: Option<usize>) -> Result<NamedModel> {
    let note = "the last column is taken as totals and skipped";
    let margin = column.map(|column| Margin::dropped(column, note));
    let table = &Table { margin: margin.or(table.margin), ..*table };
    let (mut rest, units) = extras::without_units(table)?;
    let row = total_row(&rest).map(|row| extras::skipped(rest.rows.remove(row).text, "totals"));
    let notes = [units, row, column.map(|_| note.to_owned())];
    Ok(matrix::read(table, &rest)?.with_notes(notes.into_iter().flatten()))
}

fn total_row(survey: &Survey<'_>) -> Option<usize> {
    let last = survey.rows.iter().rposition(Row::is_data)?;
    (last > 0 && is_total(survey.rows[last].lead)).then_some(last)
}

fn total_column<'a>(table: &Table<'a>, survey: &Survey<'a>) -> Option<usize> {
    let body = survey.rows.iter().position(Row::has_entries)?;
    let ends_in_total = |row: &&Row<'a>| {
        row.filled > 1 && table.filled_cells(row).unwrap_or_default().pop().is_some_and(is_total)
    };
    let header = survey.rows[..body].iter().rev().take(2).find(ends_in_total)?;
    table.margin.is_none().then_some(header.last)
}

/// Whether the last entry of every other row and column is the sum of its finite entries.
fn adds_up(model: &NamedModel) -> bool {
    let rows_add_up = |matrix: &Matrix| {
        let last = matrix.rows() - 1;
        (0..last).all(|row| {
            let signed =
                |(column, delay): (usize, Rational)| if column == last { -delay } else { delay };
            matrix.row(row).map(signed).try_fold(Rational::ZERO, Rational::checked_add)
                == Ok(Rational::ZERO)
        })
    };
    match model.system() {
        System::Matrix { lower, .. } => {
            rows_add_up(lower) && lower.transpose().is_ok_and(|t| rows_add_up(&t))
        }
        _ => false,
    }
}
