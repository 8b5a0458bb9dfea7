//! Excel's binary xls, through `calamine`.

use std::io::Cursor;

use calamine::{Data, Reader, XlsError, XlsOptions};

use super::{
    Workbook, damaged,
    sheet::{Cell, Sheet, Value},
    spans, worksheets,
};
use crate::{Result, limits};

const CELLS: &str = "cells in an xls workbook";

pub(super) struct Xls<'a>(calamine::Xls<Cursor<&'a [u8]>>);

impl<'a> Xls<'a> {
    pub(super) fn open(bytes: &'a [u8]) -> Result<Self> {
        let mut options = XlsOptions::default();
        options.max_cells = limits::XLS_CELLS;
        match calamine::Xls::new_with_options(Cursor::new(bytes), options) {
            Ok(workbook) => Ok(Self(workbook)),
            Err(XlsError::CellLimitExceeded { .. }) => {
                Err(limits::passed(limits::XLS_CELLS, CELLS))
            }
            Err(error) => Err(damaged(error)),
        }
    }
}

impl Workbook for Xls<'_> {
    fn sheets(&self) -> Vec<(String, bool)> {
        worksheets(self.0.sheets_metadata())
    }

    fn fill(&mut self, sheet: &mut Sheet<'_>) -> Result<()> {
        let merged = spans(&self.0.merge_cells_by_sheet_name(sheet.name).map_err(damaged)?);
        let values = self.0.worksheet_range(sheet.name).map_err(damaged)?;
        let formulas = self.0.worksheet_formula(sheet.name).map_err(damaged)?;
        let value = |at| values.get_value(at).unwrap_or(&Data::Empty);
        // Nothing in this format tells a placeholder from a result, but a library saves no other.
        let is_blank = |value: &Data| *value == Data::Empty || *value == 0.0 || *value == "";
        let (top, left) = formulas.start().unwrap_or_default();
        let computed =
            formulas.used_cells().map(|(row, column, _)| (top + row as u32, left + column as u32));
        sheet.is_uncalculated = computed.map(value).all(is_blank);

        let corners = [values.start(), values.end(), formulas.start(), formulas.end()];
        let span = |axis: fn(&(u32, u32)) -> u32| {
            let ends = || corners.iter().flatten().map(axis);
            ends().min().unwrap_or(1)..=ends().max().unwrap_or(0)
        };
        let (rows, columns) = (span(|at| at.0), span(|at| at.1));
        let cells = rows.clone().count().saturating_mul(columns.clone().count());
        limits::check(cells, limits::XLS_CELLS, CELLS)?;
        for at in rows.flat_map(|row| columns.clone().map(move |column| (row, column))) {
            let formula = formulas.get_value(at).filter(|formula| !formula.is_empty()).cloned();
            let merged_rows = merged.get(&at).copied();
            sheet.push(at, &Cell { value: Value::of(value(at)), formula, merged_rows })?;
        }
        Ok(())
    }
}
