//! Lines that start with a comment sign and look like rows, such as `#2,depot,5`.
//!
//! Such a line is a row whose first name has that sign, or a row that someone has commented out.
//! The rest of the table decides, and else the line is refused.

use std::collections::HashMap;

use super::{
    Table,
    cells::{Class, Delimiter, Records},
};
use crate::{
    Error, ErrorKind, Result,
    error::{counted, shown},
    limits,
    named::NamedModel,
    read::watch,
};

const SIGNS: [&str; 3] = ["#", "%", "//"];

/// The name without one comment sign, if it starts with one.
fn unsigned(name: &str) -> Option<&str> {
    SIGNS.iter().find_map(|sign| name.strip_prefix(sign)).map(str::trim_start)
}

/// The comments whose cells pass `is_row`.
fn like_rows(
    text: &str,
    delimiter: Delimiter,
    is_row: impl Fn(&[&str]) -> bool,
) -> Result<Vec<&str>> {
    let (mut found, mut cells) = (Vec::new(), Vec::new());
    let has_sign = text.contains('#') || text.contains('%') || text.contains("//");
    for line in text.lines().take_while(|_| has_sign) {
        watch::proceed(1)?;
        if unsigned(line.trim_start()).is_some() && delimiter.ignores(line) {
            split(text, line, delimiter, &mut cells);
            found.extend((cells.len() > 1 && is_row(&cells)).then_some(line));
            limits::check(found.len(), limits::ARCS, "rows").map_err(|error| error.at(line))?;
        }
    }
    Ok(found)
}

/// Splits the row that starts on this line of the text. A quoted cell may run past the line.
fn split<'a>(text: &'a str, line: &'a str, delimiter: Delimiter, cells: &mut Vec<&'a str>) {
    let rest = &text[line.as_ptr().addr() - text.as_ptr().addr()..];
    if Records::new(rest, delimiter).with_signed_rows(&[line]).next(cells).is_err() {
        cells.clear();
    }
}

fn commented_note(lines: &[&str]) -> Option<String> {
    let more = match lines.len().checked_sub(1)? {
        0 => String::new(),
        more => format!(", with {} like it", counted(more, "other", "others")),
    };
    Some(format!("the line {} is taken as a comment and skipped{more}", shown(lines[0].trim())))
}

fn ambiguous(line: &str, row: &str) -> Error {
    let message = format!(
        "this could be a comment or {row}; put the name in quotes, or remove the line if it is a comment"
    );
    Error::new(ErrorKind::Ambiguous, message).at(line.trim())
}

/// The comments that are arcs, and a note on those that only look so.
pub(super) fn arcs(
    text: &str,
    delimiter: Delimiter,
    columns: [usize; 3],
) -> Result<(Vec<&str>, Option<String>)> {
    let [from, to, _] = columns;
    let lines = like_rows(text, delimiter, |cells| {
        let [from, to, delay] = columns.map(|at| cells.get(at).copied().unwrap_or_default());
        // Where spaces part the cells, a lone sign is a cell of its own.
        !from.is_empty()
            && !to.is_empty()
            && Class::of(delay) == Class::Number
            && (delimiter != Delimiter::Spaces || unsigned(cells[0]) != Some(""))
    })?;
    if lines.is_empty() {
        return Ok((lines, None));
    }
    // For the first cells with and without their sign: whether an end of an arc has that name.
    let (mut is_event, mut cells) = (HashMap::new(), Vec::new());
    for line in &lines {
        split(text, line, delimiter, &mut cells);
        is_event
            .extend([cells[0], unsigned(cells[0]).unwrap_or_default()].map(|name| (name, false)));
    }
    let mut records = Records::new(text, delimiter).with_signed_rows(&lines);
    while let Some(row) = records.next(&mut cells)? {
        let ends = [from, to].into_iter().filter(|&end| end > 0 || !delimiter.ignores(row));
        for name in ends.filter_map(|end| cells.get(end)) {
            is_event.entry(name).and_modify(|is_event| *is_event = true);
        }
    }
    let (mut rows, mut comments) = (Vec::new(), Vec::new());
    for &line in &lines {
        split(text, line, delimiter, &mut cells);
        let (name, bare) = (cells[0], unsigned(cells[0]).unwrap_or_default());
        let is_spaced = name.trim_start_matches(['#', '%', '/']).starts_with(' ');
        match (is_event[name], is_event[bare] || bare.is_empty()) {
            (true, false) => rows.push(line),
            (false, true) => comments.push(line),
            (false, false) if is_spaced => comments.push(line),
            _ if from > 0 && to > 0 => {
                return Err(ambiguous(line, &format!("the arc {}", shown(name))));
            }
            _ => return Err(ambiguous(line, &format!("an arc of the event {}", shown(name)))),
        }
    }
    Ok((rows, commented_note(&comments)))
}

/// Reads a matrix with such lines and without. It must come out square in one way only.
pub(super) fn read_matrix(
    table: &Table<'_>,
    read: fn(&Table<'_>) -> Result<NamedModel>,
) -> Result<NamedModel> {
    let lines = like_rows(table.text, table.delimiter, |cells| {
        let (lead, rest) = (cells[0], &cells[1..]);
        let is_entries = rest.iter().all(|cell| Class::of(cell) != Class::Word)
            && rest.iter().any(|cell| Class::of(cell) == Class::Number);
        let is_header = rest.iter().all(|cell| unsigned(cell).is_some_and(|name| !name.is_empty()));
        unsigned(lead) != Some("") && (is_entries || is_header)
    })?;
    let without = read(table);
    if lines.is_empty() {
        return without;
    }
    let is_named = |model: &NamedModel| {
        (0..model.events()).any(|event| unsigned(&model.name(event)).is_some())
    };
    match (read(&Table { signed_rows: &lines, ..*table }).ok().filter(is_named), without) {
        (Some(with), Ok(without)) if with.events() != without.events() => {
            Err(ambiguous(lines[0], "a row of the matrix"))
        }
        (Some(with), _) => {
            let note =
                format!("the line {} is taken as a row, not as a comment", shown(lines[0].trim()));
            Ok(with.with_notes([note]))
        }
        (None, Ok(without)) => Ok(without.with_notes(commented_note(&lines))),
        (None, Err(error)) => Err(commented_note(&lines).into_iter().fold(error, Error::with_hint)),
    }
}
