//! Workbooks. A sheet is written out as text, and then read like any other table.

mod archive;
mod hidden;
mod ods;
mod sheet;
mod shown;
mod xls;
mod xlsx;

use std::collections::HashMap;

use calamine::{SheetType, SheetVisible};

use self::{
    archive::Archive,
    ods::Ods,
    sheet::{Position, Sheet},
    xls::Xls,
    xlsx::Xlsx,
};
use super::{Format, ReadOptions};
use crate::{Error, ErrorKind, Result, error::shown, named::NamedModel, names::not_among};

pub(super) const ZIP: &[u8] = b"PK\x03\x04";
const COMPOUND_FILE: &[u8] = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1";

trait Workbook {
    /// The name of each sheet, and whether it is visible.
    fn sheets(&self) -> Vec<(String, bool)>;

    /// Writes the cells of the sheet with that one's name into it.
    fn fill(&mut self, sheet: &mut Sheet<'_>) -> Result<()>;
}

pub(super) fn recognises(bytes: &[u8]) -> bool {
    bytes.starts_with(ZIP) || bytes.starts_with(COMPOUND_FILE)
}

pub(super) fn read(bytes: &[u8], options: &ReadOptions) -> Result<NamedModel> {
    if bytes.starts_with(COMPOUND_FILE) {
        return read_sheet(&mut Xls::open(bytes)?, options);
    }
    let archive = Archive::open(bytes)?;
    match archive.has(ods::CONTENT) && archive.has("mimetype") {
        true => read_sheet(&mut Ods::open(archive)?, options),
        false => read_sheet(&mut Xlsx::open(bytes, archive)?, options),
    }
}

/// Reads the sheet that is asked for or named `A`, else the first visible one that holds a number, else
/// the first that holds a time.
fn read_sheet(workbook: &mut dyn Workbook, options: &ReadOptions) -> Result<NamedModel> {
    let sheets = workbook.sheets();
    let all = || sheets.iter().map(|sheet| &*sheet.0);
    let mut names: Vec<_> = sheets.iter().filter(|sheet| sheet.1).map(|sheet| &*sheet.0).collect();
    names.sort_by_key(|&name| name != "A");
    if let Some(picked) = &options.matrix {
        // Spreadsheets ignore the case of a sheet's name.
        let alike = || all().find(|name| name.trim().to_lowercase() == picked.to_lowercase());
        let name = all().find(|name| name == picked).or_else(alike);
        names = vec![name.ok_or_else(|| not_among("sheet", picked, all()))?];
    }
    let mut chosen = None;
    for name in &names {
        let mut sheet = Sheet::new(name);
        workbook.fill(&mut sheet)?;
        sheet.end_row();
        let is_final =
            sheet.has_number || options.matrix.is_some() || (sheet.has_time && *name == "A");
        if is_final || (sheet.has_time && chosen.is_none()) {
            chosen = Some(sheet);
        }
        if is_final {
            break;
        }
    }
    let Some(sheet) = chosen else {
        let message = "no visible sheet of the workbook holds a number; a date is none, so \
                       give a duration a format such as [mm]:ss";
        return Err(Error::new(ErrorKind::Shape, message));
    };
    let choice = (names.len() > 1).then(|| {
        format!("only the sheet {} is read; the setting `sheet` names another", shown(sheet.name))
    });
    let model = sheet.read(options.format == Some(Format::Arcs), choice.clone());
    model.map_err(|error| choice.into_iter().fold(error, Error::with_hint))
}

fn worksheets(sheets: &[calamine::Sheet]) -> Vec<(String, bool)> {
    let sheets = sheets.iter().filter(|sheet| sheet.typ == SheetType::WorkSheet);
    sheets.map(|sheet| (sheet.name.clone(), sheet.visible == SheetVisible::Visible)).collect()
}

/// For the first cell of each merged region, how many rows it spans.
fn spans(merged: &[calamine::Dimensions]) -> HashMap<Position, u32> {
    let rows = |it: &calamine::Dimensions| it.end.0.saturating_sub(it.start.0).saturating_add(1);
    merged.iter().map(|it| (it.start, rows(it))).collect()
}

fn damaged(cause: impl std::fmt::Display) -> Error {
    let message = format!(
        "this is no xlsx workbook and no ods or xls one, or it is damaged or has a password ({}); \
         save it as xlsx or CSV",
        shown(&cause.to_string())
    );
    Error::new(ErrorKind::Syntax, message)
}
