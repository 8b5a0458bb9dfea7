//! Excel's xlsx, through `calamine`, with a look of our own at what that leaves out.

mod extras;

use std::{
    collections::{HashMap, HashSet},
    io::Cursor,
};

use calamine::{DataRef, Reader};

use self::extras::{Extras, is_set, styles_in};
use super::{
    Workbook,
    archive::{Archive, Piece},
    damaged,
    sheet::{Cell, Position, Sheet, Value},
    shown::{SECONDS_A_DAY, Shown, is_share_of_day},
    spans, worksheets,
};
use crate::Result;

pub(super) struct Xlsx<'a> {
    workbook: calamine::Xlsx<Cursor<&'a [u8]>>,
    archive: Archive<'a>,
    /// For each sheet's name, its part of the archive.
    parts: HashMap<String, String>,
    /// How each style shows a number.
    styles: Vec<Shown>,
    /// Libraries that cannot calculate save 0 for every formula. They set `fullCalcOnLoad`, or turn
    /// `calcOnSave` off if calculation is manual.
    is_uncalculated: bool,
}

impl<'a> Xlsx<'a> {
    pub(super) fn open(bytes: &'a [u8], mut archive: Archive<'a>) -> Result<Self> {
        let workbook = calamine::Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
        let roots = links(&mut archive, "")?;
        let main = roots.values().find(|link| link.0.ends_with("/officeDocument"));
        let main = main.map_or("xl/workbook.xml", |link| &link.1);
        let links = links(&mut archive, main)?;
        let (mut parts, mut is_uncalculated) = (HashMap::new(), false);
        archive.stream(main, &mut |piece| {
            match piece {
                Piece::Start("sheet", sheet) => {
                    let part = sheet.get("id").and_then(|id| Some(links.get(&id)?.1.clone()));
                    parts.extend(sheet.get("name").zip(part));
                }
                Piece::Start("calcPr", settings) => {
                    is_uncalculated = is_set(settings, "fullCalcOnLoad")
                        || matches!(settings.get("calcOnSave").as_deref(), Some("0" | "false"));
                }
                _ => {}
            }
            Ok(())
        })?;
        let styles = links.values().find(|link| link.0.ends_with("/styles"));
        let styles = styles_in(&mut archive, styles.map_or("xl/styles.xml", |link| &link.1))?;
        Ok(Self { workbook, archive, parts, styles, is_uncalculated })
    }

    /// Calls `visit` with each cell of a sheet, and how it is shown.
    fn each_cell(
        &mut self,
        name: &str,
        extras: &Extras,
        mut visit: impl FnMut(Position, Cell<'_>, Shown) -> Result<()>,
    ) -> Result<()> {
        let mut cells = self.workbook.worksheet_cells_reader(name).map_err(damaged)?;
        let mut nth = 0;
        while let Some(cell) = cells.next_cell_with_formula().map_err(damaged)? {
            let shown = extras.shown.get(nth).copied().unwrap_or_default();
            let value = match (&cell.value, extras.inline.get(&nth)) {
                (DataRef::Empty, Some(text)) => Value::Text(text.into()),
                (DataRef::DateTime(days), _) if !days.is_duration() => {
                    shown.clock(days.as_f64() * SECONDS_A_DAY)
                }
                (value, _) => Value::of(value),
            };
            visit(cell.pos, Cell { value, formula: cell.formula, merged_rows: None }, shown)?;
            nth += 1;
        }
        Ok(())
    }

    /// The columns that hold durations as pandas saves them: as days, in a format that hides the
    /// fraction. A library must have written the file, and one of them can hardly be anything else.
    fn columns_of_days(&mut self, sheet: &mut Sheet<'_>, extras: &Extras) -> Result<HashSet<u32>> {
        let (mut columns, mut first) = (HashSet::new(), None);
        if extras.shown.contains(&Shown::Whole) {
            self.each_cell(sheet.name, extras, |at, cell, shown| {
                if let (Value::Number(number), None, Shown::Whole) =
                    (cell.value, cell.formula, shown)
                    && number.fract() != 0.0
                {
                    columns.insert(at.1);
                    first = first.or((number.abs() < 0.5).then_some((at, number)));
                    let is_days = sheet.is_uncalculated && is_share_of_day(number);
                    sheet.days = sheet.days.or(is_days.then_some((at, number)));
                }
                Ok(())
            })?;
        }
        if sheet.days.is_none() {
            sheet.perhaps_days = first;
            columns.clear();
        }
        Ok(columns)
    }
}

/// The type and the path of what a part links to, by the links' ids.
fn links(archive: &mut Archive<'_>, part: &str) -> Result<HashMap<String, (String, String)>> {
    let (folder, file) = part.split_at(part.rfind('/').map_or(0, |slash| slash + 1));
    let (path, mut links) = (format!("{folder}_rels/{file}.rels"), HashMap::new());
    archive.scan(&path, |piece| {
        let Piece::Start("Relationship", link) = piece else { return };
        let [id, kind, target] =
            ["Id", "Type", "Target"].map(|key| link.get(key).unwrap_or_default());
        let base = if target.starts_with('/') || target.starts_with(folder) { "" } else { folder };
        links.insert(id, (kind, format!("{base}{}", target.trim_start_matches('/'))));
    })?;
    Ok(links)
}

impl Workbook for Xlsx<'_> {
    fn sheets(&self) -> Vec<(String, bool)> {
        worksheets(self.workbook.sheets_metadata())
    }

    fn fill(&mut self, sheet: &mut Sheet<'_>) -> Result<()> {
        sheet.is_uncalculated = self.is_uncalculated;
        let merged = spans(&self.workbook.merge_cells_by_sheet_name(sheet.name).map_err(damaged)?);
        let part = self.parts.get(sheet.name).ok_or_else(|| damaged("a sheet has no part"))?;
        let extras = Extras::read(&mut self.archive, part, &self.styles, sheet)?;
        let days = self.columns_of_days(sheet, &extras)?;
        self.each_cell(sheet.name, &extras, |at, cell, shown| {
            let value = match cell.value {
                Value::Number(number) if shown == Shown::Whole && days.contains(&at.1) => {
                    Value::Seconds(number * SECONDS_A_DAY)
                }
                value => value,
            };
            sheet.push(at, &Cell { value, merged_rows: merged.get(&at).copied(), ..cell })
        })
    }
}
