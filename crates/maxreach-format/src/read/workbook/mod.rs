//! Excel workbooks. A sheet is written out as text, and then read like any other table.

mod sheet;

use std::io::{self, Cursor, Read};

use calamine::{Reader, SheetType, SheetVisible, Xlsx};

use self::sheet::Sheet;
use super::table;
use crate::{Error, ErrorKind, Model, Result, error::shown, limits};

type Workbook<'a> = Xlsx<Cursor<&'a [u8]>>;

pub(super) fn recognises(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04")
}

/// Reads the sheet named `A`, else the first visible one that holds a number.
pub(super) fn read(bytes: &[u8], as_arcs: bool) -> Result<Model> {
    check_unpacked_size(bytes)?;
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
    let visible = workbook.sheets_metadata().iter().filter(|sheet| {
        sheet.typ == SheetType::WorkSheet && sheet.visible == SheetVisible::Visible
    });
    let mut names: Vec<_> = visible.map(|sheet| sheet.name.clone()).collect();
    names.sort_by_key(|name| name != "A");
    for name in &names {
        let sheet = Sheet::read(&mut workbook, name)?;
        if !sheet.has_number {
            continue;
        }
        let choice = (names.len() > 1)
            .then(|| format!("only the sheet {} is read; to read another, name it A", shown(name)));
        return match table::read_sheet(&sheet.text, as_arcs) {
            Ok(model) => Ok(model.with_notes(choice).with_notes(sheet.note())),
            Err(error) => Err(choice.into_iter().fold(sheet.locate(error), Error::with_hint)),
        };
    }
    Err(Error::new(ErrorKind::Shape, "no visible sheet of the workbook holds a number"))
}

fn damaged(cause: impl std::fmt::Display) -> Error {
    let message = format!(
        "this is no xlsx workbook, or a damaged one ({}); save it as xlsx or CSV",
        shown(&cause.to_string())
    );
    Error::new(ErrorKind::Syntax, message)
}

/// Sheets are streamed, but the other parts are held in memory. The stated sizes are checked first,
/// and then that they are true.
fn check_unpacked_size(bytes: &[u8]) -> Result<()> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    let (mut all, mut held) = (0_usize, 0_usize);
    for index in 0..archive.len() {
        let part = archive.by_index_raw(index).map_err(damaged)?;
        let size = usize::try_from(part.size()).unwrap_or(usize::MAX);
        let name = String::from_utf8_lossy(part.name_raw()).to_lowercase();
        all = all.saturating_add(size);
        if ["sharedstrings", "styles", "workbook", "theme"].iter().any(|kind| name.contains(kind)) {
            held = held.saturating_add(size);
        }
    }
    limits::check(all, limits::FILE_BYTES, "bytes in the unpacked workbook")?;
    limits::check(held, limits::WORKBOOK_TEXT_BYTES, "bytes of texts and styles in the workbook")?;
    for index in 0..archive.len() {
        let part = archive.by_index(index).map_err(damaged)?;
        let stated = part.size();
        if io::copy(&mut part.take(stated + 1), &mut io::sink()).map_err(damaged)? > stated {
            return Err(damaged("a part is larger than it says"));
        }
    }
    Ok(())
}
