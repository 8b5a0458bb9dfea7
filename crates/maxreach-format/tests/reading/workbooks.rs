use std::io::{Cursor, Write};

use maxreach_format::ErrorKind;
use zip::{CompressionMethod, ZipWriter, write::SimpleFileOptions};

use crate::{assert_noted, assert_refused, delays, model};

pub(crate) fn zipped(parts: &[(String, String)]) -> Vec<u8> {
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in parts {
        zip.start_file(
            name,
            SimpleFileOptions::default().compression_method(CompressionMethod::Stored),
        )
        .unwrap();
        zip.write_all(content.as_bytes()).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

/// The files of a workbook with these names and contents of sheets. The styles from 1 on are a date,
/// a duration, `h:mm`, `h:mm:ss` and `0`.
pub(crate) fn parts(sheets: &[(&str, String)]) -> Vec<(String, String)> {
    const KINDS: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    let link = |id: usize, kind, to: &str| {
        format!(r#"<Relationship Id="r{id}" Type="{KINDS}/{kind}" Target="{to}"/>"#)
    };
    let (mut parts, mut listed, mut links) = (Vec::new(), String::new(), String::new());
    for (id, (name, content)) in sheets.iter().enumerate() {
        listed += &format!(r#"<sheet name="{name}" sheetId="{id}" r:id="r{id}"/>"#);
        links += &link(id, "worksheet", &format!("worksheets/{id}.xml"));
        parts
            .push((format!("xl/worksheets/{id}.xml"), format!("<worksheet>{content}</worksheet>")));
    }
    let styles = r#"<styleSheet><numFmts><numFmt numFmtId="164" formatCode="[mm]:ss"/>
        <numFmt numFmtId="165" formatCode="[$-F400]h:mm:ss\ AM/PM"/></numFmts>
        <cellXfs><xf numFmtId="0"/><xf numFmtId="14"/><xf numFmtId="164"/>
        <xf numFmtId="20"/><xf numFmtId="165"/><xf numFmtId="1"/></cellXfs></styleSheet>"#;
    parts.extend([
        (
            "_rels/.rels".into(),
            format!(
                "<Relationships>{}</Relationships>",
                link(0, "officeDocument", "xl/workbook.xml")
            ),
        ),
        (
            "xl/workbook.xml".into(),
            format!(r#"<workbook xmlns:r="{KINDS}"><sheets>{listed}</sheets></workbook>"#),
        ),
        ("xl/_rels/workbook.xml.rels".into(), format!("<Relationships>{links}</Relationships>")),
        ("xl/styles.xml".into(), styles.into()),
    ]);
    parts
}

/// Lines of cells parted by `|`. A cell that starts with a space is the rest of its XML tag.
pub(crate) fn sheet(rows: &str) -> String {
    let mut xml = String::from("<sheetData>");
    for (row, line) in (1..).zip(rows.lines()) {
        xml += &format!(r#"<row r="{row}">"#);
        for (column, cell) in ('A'..).zip(line.split('|')).filter(|(_, cell)| !cell.is_empty()) {
            xml += &format!(r#"<c r="{column}{row}""#);
            xml += &match cell.parse::<f64>() {
                _ if cell.starts_with(' ') => format!("{cell}</c>"),
                Ok(number) if number.is_finite() => format!("><v>{cell}</v></c>"),
                _ => format!(r#" t="inlineStr"><is><t>{cell}</t></is></c>"#),
            };
        }
        xml += "</row>";
    }
    xml + "</sheetData>"
}

pub(crate) fn workbook_of(rows: &str) -> Vec<u8> {
    zipped(&parts(&[("Sheet1", sheet(rows))]))
}

#[test]
fn a_matrix_may_lie_anywhere_on_the_sheet() {
    let model =
        model(workbook_of("|Timetable\n\n||a, \"b\"|c\n|a, \"b\"|3.7999999999999998\n|c|7/3|-inf"));
    assert_eq!(
        (delays(&model), model.names()),
        ("3.8 .; 7/3 .".into(), vec!["a, \"b\"".into(), "c".into()])
    );
}

#[test]
fn a_sheet_may_hold_arcs() {
    assert_eq!(delays(&model(workbook_of("From|To|Delay\na|b|2\nb|a|1.5"))), "a b 2 1; b a 1.5 1");
    assert_refused(
        workbook_of("from|delay|tokens\na|2|0\nb|3|1\nc|4|1"),
        ErrorKind::Shape,
        "square",
    );
}

#[test]
fn a_typed_minus_inf_is_epsilon_although_excel_takes_it_for_a_formula() {
    let model = model(workbook_of("2| t=\"e\"><f>-inf</f><v>#NAME?</v>\n ><f>1+2</f><v>3</v>|3"));
    assert_eq!(delays(&model), "2 .; 3 3");
    assert_noted(&model, "last saved");
}

#[test]
fn a_cell_that_is_no_delay_is_named() {
    for (cell, cause) in [
        (" ><f>1+2</f>", "cell B2: this formula has no saved value"),
        (" t=\"e\"><f>1/0</f><v>#DIV/0!</v>", "cell B2: `#DIV/0!` is not a number"),
        (" s=\"1\"><v>0.25</v>", "cell B2: `a date or a time` is not a number"),
        (" t=\"b\"><v>1</v>", "cell B2: `TRUE` is not a number"),
    ] {
        assert_refused(workbook_of(&format!("2|5\n3|{cell}")), ErrorKind::Number, cause);
    }
    let merged = sheet("2\n3|3") + r#"<mergeCells><mergeCell ref="A1:B1"/></mergeCells>"#;
    assert_refused(zipped(&parts(&[("Sheet1", merged)])), ErrorKind::Ambiguous, "cell A1");
}

#[test]
fn the_sheet_named_a_comes_before_the_first_with_a_number() {
    let with_last = |name| {
        model(zipped(&parts(&[
            ("Notes", sheet("Read me")),
            ("Old", sheet("1")),
            (name, sheet("2")),
        ])))
    };
    assert_eq!((delays(&with_last("New")), delays(&with_last("A"))), ("1".into(), "2".into()));
    assert_noted(&with_last("New"), "only the sheet `Old` is read");
}

#[test]
fn other_archives_are_refused() {
    assert_refused(
        zipped(&[("content.xml".into(), "<a/>".into())]),
        ErrorKind::Syntax,
        "no xlsx workbook",
    );
    assert_refused(&workbook_of("1")[..100], ErrorKind::Syntax, "damaged");
}

pub(crate) fn with_merged(rows: &str, regions: &[&str]) -> Vec<u8> {
    let regions: String = regions.iter().map(|it| format!(r#"<mergeCell ref="{it}"/>"#)).collect();
    zipped(&parts(&[("A", format!("{}<mergeCells>{regions}</mergeCells>", sheet(rows)))]))
}

#[test]
fn a_text_in_merged_cells_counts_for_each_row() {
    let kinds = |bytes| {
        let model = model(bytes);
        assert_eq!(delays(&model), "a b 2 1; a c 5 1; c a 3 1");
        [0, 1, 2].map(|arc| model.arc_kind(arc).unwrap_or("-").to_owned())
    };
    let first = "kind|from|to|delay\ndrive|a|b|2\n||c|5\nwait|c|a|3";
    assert_eq!(kinds(with_merged(first, &["A2:A3", "B2:B3"])), ["drive", "drive", "wait"]);
    let last = "from|to|delay|kind\na|b|2|wait\na|c|5|drive\nc|a|3";
    assert_eq!(kinds(with_merged(last, &["D3:D4"])), ["wait", "drive", "drive"]);
    let covered = format!("{last}|old");
    assert_eq!(kinds(with_merged(&covered, &["D3:D4"])), ["wait", "drive", "drive"]);
    let tall_header = "from|to|delay|kind\n||min\na|b|2|wait\na|c|5\nc|a|3";
    let regions = ["A1:A2", "B1:B2", "D1:D2", "D3:D4"];
    assert_eq!(kinds(with_merged(tall_header, &regions)), ["wait", "wait", "-"]);
}

#[test]
fn hidden_rows_and_columns_count_with_a_note() {
    let rows = sheet("2|5\n3|4\n\n").replace(r#"<row r="2">"#, r#"<row r="2" hidden="1">"#);
    let rows = rows.replace(r#"<row r="3">"#, r#"<row r="3" hidden="true">"#);
    let columns = r#"<cols><col min="2" max="9" hidden="1"/></cols>"#;
    let model = model(zipped(&parts(&[("A", format!("{columns}{rows}"))])));
    assert_eq!(delays(&model), "2 5; 3 4");
    assert_noted(&model, "1 hidden row is read like any other: row 2");
    assert_noted(&model, "1 hidden column is read like any other: column B");
}
