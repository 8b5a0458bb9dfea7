//! One sheet as comma-separated text, with a line for each row and quotes around each text.

use std::{collections::HashSet, fmt::Write};

use calamine::{DataRef, XlsxFormulaMetadata};

use super::{Workbook, damaged};
use crate::{Error, ErrorKind, Result, error::shown, limits, number};

/// The rows and the columns of a sheet in Excel.
const SIZE: (u32, u32) = (1 << 20, 1 << 14);

pub(super) struct Sheet<'a> {
    name: &'a str,
    pub(super) text: String,
    pub(super) has_number: bool,
    has_formula: bool,
    /// The row and the column in which the text ends.
    end: (u32, u32),
}

impl<'a> Sheet<'a> {
    pub(super) fn read(workbook: &mut Workbook<'_>, name: &'a str) -> Result<Self> {
        let merged = workbook.merge_cells_by_sheet_name(name).map_err(damaged)?;
        let merged: HashSet<_> = merged.iter().map(|region| region.start).collect();
        let mut cells = workbook.worksheet_cells_reader(name).map_err(damaged)?;
        let mut sheet =
            Self { name, text: String::new(), has_number: false, has_formula: false, end: (0, 0) };
        let mut previous = None;
        while let Some(cell) = cells.next_cell_with_formula_metadata().map_err(damaged)? {
            if previous.replace(cell.pos) >= Some(cell.pos)
                || cell.pos.0 >= SIZE.0
                || cell.pos.1 >= SIZE.1
            {
                return Err(damaged("its cells are out of order"));
            }
            let refuse = |kind, message| Err(in_cell(Error::new(kind, message), name, cell.pos));
            match (&cell.value, &cell.formula) {
                // Excel takes a typed -inf for a formula, and shows #NAME?.
                (DataRef::Error(_) | DataRef::Empty, Some(formula)) if is_epsilon(formula) => {
                    sheet.push(cell.pos, &DataRef::SharedString("-inf"))?;
                }
                (DataRef::Empty, Some(_)) => {
                    let message =
                        "this formula has no saved value; open the workbook and save it again";
                    return refuse(ErrorKind::Number, message);
                }
                (DataRef::Empty, None) => {}
                (DataRef::Int(_) | DataRef::Float(_), _) if merged.contains(&cell.pos) => {
                    let message = "this number is in merged cells, and could stand for one or for each; unmerge them";
                    return refuse(ErrorKind::Ambiguous, message);
                }
                (value, formula) => {
                    sheet.has_formula |= formula.is_some();
                    sheet.push(cell.pos, value)?;
                }
            }
        }
        Ok(sheet)
    }

    fn push(&mut self, (row, column): (u32, u32), value: &DataRef<'_>) -> Result<()> {
        let filled = if row == self.end.0 { self.end.1 } else { 0 };
        self.text.extend((self.end.0..row).map(|_| '\n').chain((filled..column).map(|_| ',')));
        self.end = (row, column);
        match value {
            DataRef::Int(number) => self.push_number(number),
            DataRef::Float(number) => self.push_number(number),
            DataRef::String(text) => self.push_text(text),
            DataRef::SharedString(text) => self.push_text(text),
            DataRef::Bool(value) => self.push_text(if *value { "TRUE" } else { "FALSE" }),
            DataRef::Error(error) => self.push_text(&error.to_string()),
            // Its number counts days, which is not what the user sees.
            _ => self.push_text("a date or a time"),
        }
        limits::check(self.text.len(), limits::FILE_BYTES, "bytes of text in the sheet")
    }

    fn push_number(&mut self, number: impl std::fmt::Display) {
        self.has_number = true;
        let _infallible = write!(self.text, "{number}");
    }

    fn push_text(&mut self, text: &str) {
        let text = text.trim();
        self.has_number = self.has_number || crate::read::table::is_number(text);
        let text = text.replace("\r\n", " ").replace(['\n', '\r'], " ").replace('"', "\"\"");
        self.text.extend(["\"", &text, "\""]);
    }

    pub(super) fn note(&self) -> Option<String> {
        self.has_formula.then(|| "formulas are read at the values that were last saved".to_owned())
    }

    /// Turns a place in the text into the name of its cell.
    pub(super) fn locate(&self, mut error: Error) -> Error {
        let Some(span) = error.take_span(&self.text) else {
            return error.prefixed(format_args!("sheet {}", shown(self.name)));
        };
        let before = &self.text[..span.start];
        let line = before.rsplit('\n').next().unwrap_or_default();
        let column: usize =
            line.split('"').step_by(2).map(|unquoted| unquoted.matches(',').count()).sum();
        in_cell(error, self.name, (before.matches('\n').count() as u32, column as u32))
    }
}

fn is_epsilon(formula: &XlsxFormulaMetadata) -> bool {
    matches!(formula, XlsxFormulaMetadata::Normal { formula } if formula.starts_with('-') && number::is_epsilon(formula))
}

fn in_cell(error: Error, sheet: &str, (row, column): (u32, u32)) -> Error {
    error.in_place(format_args!("sheet {}, cell {}{}", shown(sheet), letters(column), row + 1))
}

/// `A` for 0, `AA` for 26.
fn letters(column: u32) -> String {
    let lead = (column / 26).checked_sub(1).map(letters).unwrap_or_default();
    format!("{lead}{}", char::from(b'A' + (column % 26) as u8))
}
