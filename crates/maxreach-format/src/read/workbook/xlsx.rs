//! Excel's xlsx, through `calamine`, with a look of our own at what that leaves out.

use std::{
    collections::{HashMap, HashSet},
    io::Cursor,
};

use calamine::{DataRef, Reader};

use super::{
    Workbook,
    archive::{Archive, Attributes, Piece},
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
            let value = match (cell.value, extras.inline.get(&nth)) {
                (DataRef::Empty, Some(text)) => Value::Text(text.into()),
                (DataRef::DateTime(days), _) if !days.is_duration() => {
                    shown.clock(days.as_f64() * SECONDS_A_DAY)
                }
                (value, _) => value.into(),
            };
            visit(cell.pos, Cell { value, formula: cell.formula, merged_rows: None }, shown)?;
            nth += 1;
        }
        Ok(())
    }

    /// The columns that hold durations as pandas saves them: as days, in a format that hides the
    /// fraction. One number of the sheet must be nothing else for certain.
    fn columns_of_days(&mut self, sheet: &mut Sheet<'_>, extras: &Extras) -> Result<HashSet<u32>> {
        let (mut columns, mut first) = (HashSet::new(), None);
        if extras.shown.contains(&Shown::Whole) {
            self.each_cell(sheet.name, extras, |at, cell, shown| {
                if let (Value::Number(number), None, Shown::Whole) =
                    (cell.value, cell.formula, shown)
                    && number.fract() != 0.0
                {
                    columns.insert(at.1);
                    first.get_or_insert((at, number));
                    sheet.days = sheet.days.or(is_share_of_day(number).then_some((at, number)));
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

fn is_set(attributes: &Attributes<'_>, flag: &str) -> bool {
    matches!(attributes.get(flag).as_deref(), Some("1" | "true"))
}

fn styles_in(archive: &mut Archive<'_>, part: &str) -> Result<Vec<Shown>> {
    let (mut formats, mut styles, mut within) = (HashMap::new(), Vec::new(), "");
    if archive.has(part) {
        archive.stream(part, &mut |piece| {
            match piece {
                Piece::Start("numFmts", _) => within = "numFmts",
                Piece::Start("cellXfs", _) => within = "cellXfs",
                Piece::End(tag) if tag == within => within = "",
                Piece::Start("numFmt", format) if within == "numFmts" => {
                    let shown = format.get("formatCode").map(|code| Shown::of_code(&code));
                    formats.extend(format.get("numFmtId").zip(shown));
                }
                Piece::Start("xf", style) if within == "cellXfs" => {
                    let id = style.get("numFmtId").unwrap_or_default();
                    styles.push(formats.get(&id).copied().unwrap_or_else(|| Shown::built_in(&id)));
                }
                _ => {}
            }
            Ok(())
        })?;
    }
    Ok(styles)
}

/// The type and the path of what a part links to, by the links' ids.
fn links(archive: &mut Archive<'_>, part: &str) -> Result<HashMap<String, (String, String)>> {
    let (folder, file) = part.split_at(part.rfind('/').map_or(0, |slash| slash + 1));
    let (path, mut links) = (format!("{folder}_rels/{file}.rels"), HashMap::new());
    if archive.has(&path) {
        archive.stream(&path, &mut |piece| {
            if let Piece::Start("Relationship", link) = piece {
                let [id, kind, target] =
                    ["Id", "Type", "Target"].map(|key| link.get(key).unwrap_or_default());
                let is_whole = target.starts_with('/') || target.starts_with(folder);
                let target = if is_whole {
                    target.trim_start_matches('/').to_owned()
                } else {
                    format!("{folder}{target}")
                };
                links.insert(id, (kind, target));
            }
            Ok(())
        })?;
    }
    Ok(links)
}

/// What the library leaves out about a sheet's cells, by their number in its part.
#[derive(Default)]
struct Extras {
    shown: Vec<Shown>,
    /// The inline strings that have a `<v>`. The library takes them for empty unless an `<is>` follows.
    inline: HashMap<usize, String>,
}

impl Extras {
    /// Also tells the sheet what is hidden.
    fn read(
        archive: &mut Archive<'_>,
        part: &str,
        styles: &[Shown],
        sheet: &mut Sheet<'_>,
    ) -> Result<Self> {
        let (mut extras, mut row) = (Self::default(), 0_u32);
        let (mut in_data, mut is_inline, mut in_value) = (false, false, false);
        let number = |tag: &Attributes<'_>, key| tag.get(key)?.parse::<u32>().ok();
        archive.stream(part, &mut |piece| {
            match piece {
                Piece::Start("sheetData", _) => in_data = true,
                Piece::End("sheetData") => in_data = false,
                Piece::Start("col", columns) if is_set(columns, "hidden") => {
                    let [first, last] = ["min", "max"].map(|key| number(columns, key).unwrap_or(0));
                    sheet.hidden_columns.add(first.saturating_sub(1)..last);
                }
                Piece::Start("row", tag) if in_data => {
                    row = number(tag, "r").unwrap_or(row.saturating_add(1));
                    if is_set(tag, "hidden") {
                        sheet.hidden_rows.add(row.saturating_sub(1)..row);
                    }
                }
                Piece::Start("c", cell) if in_data => {
                    let style = styles.get(number(cell, "s").unwrap_or(0) as usize);
                    extras.shown.push(style.copied().unwrap_or_default());
                    is_inline = matches!(cell.get("t").as_deref(), Some("inlineStr" | "is"));
                }
                Piece::Start("v", _) => in_value = in_data && is_inline,
                Piece::End("v") => in_value = false,
                Piece::Text(text) if in_value => {
                    extras.inline.entry(extras.shown.len() - 1).or_default().push_str(text);
                }
                _ => {}
            }
            Ok(())
        })?;
        Ok(extras)
    }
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
