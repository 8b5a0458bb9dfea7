//! What `calamine` leaves out of an xlsx file: formats, hidden rows and some inline strings.

use std::collections::HashMap;

use crate::{
    Result,
    read::workbook::{
        archive::{Archive, Attributes, Piece},
        sheet::Sheet,
        shown::Shown,
    },
};

pub(super) fn is_set(attributes: &Attributes<'_>, flag: &str) -> bool {
    matches!(attributes.get(flag).as_deref(), Some("1" | "true"))
}

pub(super) fn styles_in(archive: &mut Archive<'_>, part: &str) -> Result<Vec<Shown>> {
    let (mut formats, mut styles, mut within) = (HashMap::new(), Vec::new(), "");
    archive.scan(part, |piece| match piece {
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
    })?;
    Ok(styles)
}

/// What the library leaves out about a sheet's cells, by their number in its part.
#[derive(Default)]
pub(super) struct Extras {
    pub(super) shown: Vec<Shown>,
    /// The inline strings that have a `<v>`. The library takes them for empty unless an `<is>` follows.
    pub(super) inline: HashMap<usize, String>,
}

impl Extras {
    /// Also tells the sheet what is hidden.
    pub(super) fn read(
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
