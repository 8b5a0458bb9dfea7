//! Excel's binary xls, through `calamine`.

use std::io::Cursor;

use calamine::{Data, DataRef, Reader, XlsError, XlsOptions};

use super::{
    Workbook, damaged,
    sheet::{Cell, Sheet},
    spans, worksheets,
};
use crate::{Result, limits};

pub(super) struct Xls<'a>(calamine::Xls<Cursor<&'a [u8]>>);

impl<'a> Xls<'a> {
    pub(super) fn open(bytes: &'a [u8]) -> Result<Self> {
        let mut options = XlsOptions::default();
        options.max_cells = limits::XLS_CELLS;
        match calamine::Xls::new_with_options(Cursor::new(bytes), options) {
            Ok(workbook) => Ok(Self(workbook)),
            Err(XlsError::CellLimitExceeded { .. }) => {
                Err(limits::passed(limits::XLS_CELLS, "cells in an xls workbook"))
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
        // Nothing in this format tells a placeholder from a result, but a library saves no other.
        let is_blank = |at| {
            values
                .get_value(at)
                .is_none_or(|value| *value == Data::Empty || *value == 0.0 || *value == "")
        };
        let (top, left) = formulas.start().unwrap_or_default();
        let mut computed =
            formulas.used_cells().map(|(row, column, _)| (top + row as u32, left + column as u32));
        sheet.is_uncalculated = computed.all(is_blank);

        let corners = [values.start(), values.end(), formulas.start(), formulas.end()];
        let span = |axis: fn(&(u32, u32)) -> u32| {
            let ends = || corners.iter().flatten().map(axis);
            ends().min().unwrap_or(1)..=ends().max().unwrap_or(0)
        };
        let (rows, columns) = (span(|at| at.0), span(|at| at.1));
        limits::check(
            rows.clone().count().saturating_mul(columns.clone().count()),
            limits::XLS_CELLS,
            "cells in an xls workbook",
        )?;
        for at in rows.flat_map(|row| columns.clone().map(move |column| (row, column))) {
            let value = match values.get_value(at).unwrap_or(&Data::Empty) {
                Data::Empty => DataRef::Empty,
                Data::Int(number) => DataRef::Int(*number),
                Data::Float(number) => DataRef::Float(*number),
                Data::String(text) => DataRef::SharedString(text),
                Data::Bool(value) => DataRef::Bool(*value),
                Data::Error(error) => DataRef::Error(error.clone()),
                Data::DateTime(time) => DataRef::DateTime(*time),
                other => DataRef::DateTimeIso(other.to_string()),
            };
            let formula = formulas.get_value(at).filter(|formula| !formula.is_empty()).cloned();
            sheet.push(
                at,
                &Cell { value: value.into(), formula, merged_rows: merged.get(&at).copied() },
            )?;
        }
        Ok(())
    }
}
