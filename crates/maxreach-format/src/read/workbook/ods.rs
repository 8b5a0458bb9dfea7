//! OpenDocument spreadsheets.
//!
//! They are streamed here, because `calamine` drops their merged cells, cannot tell their durations
//! from times of day, and holds every repeated cell in memory.

use std::collections::{HashMap, HashSet};

use super::{
    Workbook,
    archive::{Archive, Attributes, Piece},
    damaged,
    sheet::{Cell, SIZE, Sheet, Value},
    shown::Shown,
};
use crate::Result;

pub(super) const CONTENT: &str = "content.xml";

pub(super) struct Ods<'a> {
    archive: Archive<'a>,
    sheets: Vec<(String, bool)>,
    styles: Styles,
    is_uncalculated: bool,
}

#[derive(Default)]
struct Styles {
    hidden: HashSet<String>,
    /// The formats that wrap around at 24 hours, and whether they have hours, minutes and seconds.
    clocks: HashMap<String, [bool; 3]>,
    /// For each cell style, its format.
    formats: HashMap<String, String>,
}

impl Styles {
    fn clock(&self, style: &str) -> Option<Shown> {
        self.clocks.get(self.formats.get(style)?).copied().map(Shown::of_fields)
    }
}

impl<'a> Ods<'a> {
    pub(super) fn open(mut archive: Archive<'a>) -> Result<Self> {
        let (mut styles, mut sheets, mut style) = (Styles::default(), Vec::new(), String::new());
        let mut clock = None;
        for part in ["styles.xml", CONTENT] {
            archive.scan(part, |piece| {
                if let Piece::End("time-style") = piece {
                    styles.clocks.extend(clock.take());
                }
                let Piece::Start(tag, attributes) = piece else { return };
                if let Some((_, fields)) = &mut clock
                    && let Some(field) =
                        ["hours", "minutes", "seconds"].iter().position(|it| *it == tag)
                {
                    fields[field] = true;
                }
                let get = |key| attributes.get(key).unwrap_or_default();
                match tag {
                    "style" => {
                        style = get("name");
                        let format = attributes.get("data-style-name");
                        styles.formats.extend(format.map(|format| (style.clone(), format)));
                    }
                    "time-style" if get("truncate-on-overflow") != "false" => {
                        clock = Some((get("name"), [false; 3]))
                    }
                    "table-properties" if get("display") == "false" => {
                        _ = styles.hidden.insert(style.clone())
                    }
                    "table" if part == CONTENT => {
                        sheets.push((get("name"), !styles.hidden.contains(&get("style-name"))))
                    }
                    _ => {}
                }
            })?;
        }
        let is_uncalculated = is_from_library(&mut archive)?;
        Ok(Self { archive, sheets, styles, is_uncalculated })
    }
}

/// Whether a library that cannot calculate wrote the file. The format has no flag for that.
fn is_from_library(archive: &mut Archive<'_>) -> Result<bool> {
    let (mut generator, mut is_inside) = (String::new(), false);
    archive.scan("meta.xml", |piece| match piece {
        Piece::Start(tag, _) => is_inside = tag == "generator",
        Piece::End(_) => is_inside = false,
        Piece::Text(text) if is_inside => generator.push_str(&text.to_lowercase()),
        Piece::Text(_) => {}
    })?;
    Ok(["odfpy", "ezodf", "odfdo"].iter().any(|library| generator.contains(library)))
}

impl Workbook for Ods<'_> {
    fn sheets(&self) -> Vec<(String, bool)> {
        self.sheets.clone()
    }

    fn fill(&mut self, sheet: &mut Sheet<'_>) -> Result<()> {
        sheet.is_uncalculated = self.is_uncalculated;
        let (mut table, mut is_inside) = (Table::default(), false);
        self.archive.stream(CONTENT, &mut |piece| {
            match piece {
                Piece::Start("table", attributes) if table.foreign == 0 => {
                    is_inside = attributes.get("name").is_some_and(|name| name == sheet.name);
                }
                Piece::End("table") if table.foreign == 0 => is_inside = false,
                piece if is_inside => table.take(&piece, &self.styles, sheet)?,
                _ => {}
            }
            Ok(())
        })
    }
}

/// The reading of one sheet.
#[derive(Default)]
struct Table {
    /// The style of each run of columns, after the column at which the run ends.
    column_styles: Vec<(u32, String)>,
    row: u32,
    row_repeats: u32,
    column: u32,
    /// The row's cells, each after its columns.
    cells: Vec<(std::ops::Range<u32>, Cell<'static>)>,
    /// The paragraphs of the cell at hand, if they are its value.
    text: Option<String>,
    in_paragraph: bool,
    /// The depth within a comment or a drawing in a cell.
    foreign: usize,
    in_cell: bool,
}

fn repeats(attributes: &Attributes<'_>, key: &str) -> Result<u32> {
    attributes.get(key).map_or(Ok(1), |count| count.parse().map_err(damaged))
}

fn is_hidden(line: &Attributes<'_>) -> bool {
    line.get("visibility").is_some_and(|it| it != "visible")
}

impl Table {
    fn take(&mut self, piece: &Piece<'_>, styles: &Styles, sheet: &mut Sheet<'_>) -> Result<()> {
        match *piece {
            Piece::Start(..) if self.foreign > 0 => self.foreign += 1,
            Piece::End(_) if self.foreign > 0 => self.foreign -= 1,
            Piece::Text(text) if self.in_paragraph && self.foreign == 0 => self.write(text),
            Piece::Start("p" | "h", _) if self.in_cell => {
                self.in_paragraph = true;
                self.write(" ");
            }
            Piece::End("p" | "h") => self.in_paragraph = false,
            Piece::Start("s" | "tab" | "line-break", _) if self.in_paragraph => self.write(" "),
            Piece::Start(tag, _) if self.in_cell => {
                self.foreign = usize::from(!self.in_paragraph || tag == "annotation")
            }
            Piece::Start("table-column", column) if self.column_styles.len() < SIZE.1 as usize => {
                let start = self.column_styles.last().map_or(0, |run| run.0);
                let end = start.saturating_add(repeats(column, "number-columns-repeated")?);
                if is_hidden(column) {
                    sheet.hidden_columns.add(start..end);
                }
                self.column_styles
                    .push((end, column.get("default-cell-style-name").unwrap_or_default()));
            }
            Piece::Start("table-row", row) => {
                (self.row_repeats, self.column) = (repeats(row, "number-rows-repeated")?, 0);
                if is_hidden(row) {
                    sheet.hidden_rows.add(self.row..self.row.saturating_add(self.row_repeats));
                }
            }
            Piece::Start(tag @ ("table-cell" | "covered-table-cell"), cell) => {
                let start = self.column;
                self.column = start.saturating_add(repeats(cell, "number-columns-repeated")?);
                // What a merged cell covers is not seen.
                let cell = match tag {
                    "table-cell" => self.cell(cell, start, styles)?,
                    _ => Cell::default(),
                };
                self.cells.push((start..self.column, cell));
                self.in_cell = true;
            }
            Piece::End("table-cell" | "covered-table-cell") => {
                self.in_cell = false;
                if let (Some(text), Some((_, cell))) = (self.text.take(), self.cells.last_mut()) {
                    cell.value = match cell.value {
                        Value::Failure(_) => Value::Failure(text.trim().to_owned()),
                        _ if text.trim().is_empty() && cell.value == Value::Empty => Value::Empty,
                        _ => Value::Text(text.into()),
                    };
                }
                self.cells.pop_if(|(columns, cell)| {
                    columns.start == columns.end
                        || (cell.value == Value::Empty && cell.formula.is_none())
                });
                if self.cells.len() > SIZE.1 as usize {
                    return Err(damaged("a row is too long"));
                }
            }
            Piece::End("table-row") => {
                let rows = self.row..self.row.saturating_add(self.row_repeats);
                self.row = rows.end;
                for row in rows.take_while(|_| !self.cells.is_empty()) {
                    for (columns, cell) in &self.cells {
                        columns.clone().try_for_each(|column| sheet.push((row, column), cell))?;
                    }
                }
                self.cells.clear();
            }
            _ => {}
        }
        Ok(())
    }

    fn write(&mut self, part: &str) {
        if let Some(text) = &mut self.text {
            text.push_str(part);
        }
    }

    fn cell(
        &mut self,
        cell: &Attributes<'_>,
        column: u32,
        styles: &Styles,
    ) -> Result<Cell<'static>> {
        let get = |key| cell.get(key).ok_or_else(|| damaged(format_args!("a cell has no {key}")));
        let clock = || {
            let run = self.column_styles.iter().find(|run| column < run.0);
            cell.get("style-name")
                .or(run.map(|run| run.1.clone()))
                .and_then(|style| styles.clock(&style))
        };
        let kind = cell.all("value-type").max_by_key(|kind| kind == "error");
        let stated = cell.get("string-value").filter(|text| !text.is_empty());
        let value = match kind.as_deref() {
            Some("float" | "percentage" | "currency") => {
                Value::Number(get("value")?.trim().parse().map_err(damaged)?)
            }
            Some("time") => match (seconds(&get("time-value")?), clock()) {
                (Some(seconds), None) => Value::Seconds(seconds),
                (Some(seconds), Some(shown)) => shown.clock(seconds),
                (None, _) => Value::Date,
            },
            Some("date") => Value::Date,
            Some("boolean") => Value::Text(get("boolean-value")?.to_uppercase().into()),
            Some("string") if stated.is_some() => Value::Text(stated.unwrap_or_default().into()),
            kind => {
                self.text = Some(String::new());
                match kind {
                    Some("error") => Value::Failure(String::new()),
                    Some("string") => Value::Text("".into()),
                    _ => Value::Empty,
                }
            }
        };
        let (rows, columns) =
            (repeats(cell, "number-rows-spanned")?, repeats(cell, "number-columns-spanned")?);
        let after_equals = |text: String| text.split_once('=').map_or(&*text, |it| it.1).to_owned();
        let formula = cell.get("formula").map(after_equals);
        Ok(Cell { value, formula, merged_rows: (rows > 1 || columns > 1).then_some(rows) })
    }
}

/// The length of an ISO 8601 duration such as `PT01H30M00.5S`, if it has no months or years.
fn seconds(duration: &str) -> Option<f64> {
    let (sign, unsigned) = duration.strip_prefix('-').map_or((1.0, duration), |rest| (-1.0, rest));
    let unsigned = unsigned.strip_prefix('P')?;
    let (days, time) = unsigned.split_once('T').unwrap_or((unsigned, ""));
    let mut total = 0.0;
    for (mut rest, units) in
        [(days, &[('D', 86_400.0)][..]), (time, &[('H', 3_600.0), ('M', 60.0), ('S', 1.0)])]
    {
        for &(letter, length) in units {
            if let Some((count, after)) = rest.split_once(letter) {
                (total, rest) =
                    (total + length * count.replace(',', ".").parse::<f64>().ok()?, after);
            }
        }
        if !rest.is_empty() {
            return None;
        }
    }
    Some(sign * total)
}
