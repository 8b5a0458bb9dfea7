//! A last row or column of totals beside a matrix.
//!
//! With both, the table is square too and `Total` could be an event. Then the sums decide.

use maxreach_core::{Matrix, Rational};

use super::{
    Table,
    extras::{self, is_total},
    margin::Margin,
    matrix,
    survey::{Row, Survey, survey},
};
use crate::{ErrorKind, Result, System, named::NamedModel};

/// Reads a matrix without its units and totals.
pub(super) fn read(table: &Table<'_>) -> Result<NamedModel> {
    let mut whole = survey(table)?;
    let units = extras::take_units(table, &mut whole)?;
    let as_written = matrix::read(table, &whole).map(|model| model.with_notes(units));
    let (row, column) = (total_row(&whole), total_column(table, &whole));
    let is_event = match &as_written {
        _ if row.is_none() && column.is_none() => return as_written,
        Ok(model) => !adds_up(model),
        // The fault could be in the row or the column of an event with that name.
        Err(error) => error.kind() == ErrorKind::Number || (row.is_some() && column.is_some()),
    };
    match as_written {
        Ok(model) if is_event && row.is_some() && column.is_some() => {
            let note = "the last row and column are an event: they are not the sums of the others";
            Ok(model.with_notes([note.to_owned()]))
        }
        _ if is_event => as_written,
        _ => without_totals(table, column).or(as_written),
    }
}

fn without_totals(table: &Table<'_>, column: Option<usize>) -> Result<NamedModel> {
    let margin = column.map(Margin::of_totals);
    let table = &Table { margin: margin.or(table.margin), ..*table };
    let mut rest = survey(table)?;
    let units = extras::take_units(table, &mut rest)?;
    let row = total_row(&rest).map(|row| extras::skipped(rest.rows.remove(row).text, "totals"));
    Ok(matrix::read(table, &rest)?
        .with_notes([units, row, margin.map(Margin::note)].into_iter().flatten()))
}

fn total_row(survey: &Survey<'_>) -> Option<usize> {
    survey
        .rows
        .iter()
        .rposition(Row::is_data)
        .filter(|&last| last > 0 && is_total(survey.rows[last].lead))
}

fn total_column<'a>(table: &Table<'a>, survey: &Survey<'a>) -> Option<usize> {
    let body = survey.rows.iter().position(|row| row.numbers > 0 && row.filled > 1)?;
    let ends_in_total = |row: &&Row<'a>| {
        row.filled > 1
            && table
                .filled_cells(row)
                .is_ok_and(|cells| cells.last().is_some_and(|last| is_total(last)))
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
