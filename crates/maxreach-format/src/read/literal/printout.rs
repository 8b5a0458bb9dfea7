//! A matrix as MATLAB, Octave, Scilab or Julia prints it: a heading, and rows with no brackets.

use maxreach_core::{Rational, Scalar};

use super::{
    brackets::{self, Constants, skip_space},
    script::{identifier, without_prompt},
};
use crate::{
    Error, ErrorKind, Model, Result,
    number::{self, Entries},
    read::{
        rows::{self, Delay, Rows},
        words::words,
    },
};

#[derive(Clone, Copy, PartialEq)]
enum Line<'a> {
    /// Blank, a comment, or a command after a prompt.
    Ignored,
    /// `A =`, or `2×2 Matrix{Float64}:` with its number of rows.
    Heading(Option<usize>),
    /// `1.0e+03 *`.
    Scale(&'a str),
    /// `Columns 9 through 12`, with the first of them.
    Columns(usize),
    Row,
}

fn classify(line: &str) -> Line<'_> {
    let line = skip_space(line).trim_end();
    if line.is_empty() || without_prompt(line).len() < line.len() {
        return Line::Ignored;
    }
    let line = line
        .strip_suffix('=')
        .map_or(line, |name| if identifier(name).1.trim().is_empty() { "=" } else { line });
    match words::<3>(line) {
        (["=", ..], 1) => Line::Heading(None),
        ([scale, "*", _], 2) => Line::Scale(scale),
        (["Columns" | "Column" | "column", first, _], 2..) => {
            first.trim_end_matches(':').parse().map_or(Line::Row, Line::Columns)
        }
        (first, _) if line.ends_with(':') && (line.contains("atrix") || line.contains("Array")) => {
            let size = first.iter().find_map(|word| word.split_once(['×', 'x'])?.0.parse().ok());
            size.map_or(Line::Row, |rows| Line::Heading(Some(rows)))
        }
        _ => Line::Row,
    }
}

pub(super) fn recognises(text: &str) -> bool {
    let mut lines = text
        .lines()
        .take(200)
        .map(|line| (classify(line), line))
        .filter(|line| line.0 != Line::Ignored);
    let is_code = |line: &str| line.contains(['[', ',', ';']);
    match lines.next() {
        Some((Line::Heading(_), _)) => lines.next().is_some_and(|(_, line)| !is_code(line)),
        Some((Line::Scale(_) | Line::Columns(_), _)) => true,
        _ => false,
    }
}

pub(super) fn read(text: &str) -> Result<Model> {
    // A wide matrix is printed in blocks of columns; each row gathers its line of each block.
    let mut parts: Vec<Vec<&str>> = Vec::new();
    let (mut next_row, mut blocks, mut scale, mut stated) = (0, 0, None, None);
    for line in text.lines() {
        match classify(line) {
            Line::Ignored => {}
            Line::Heading(_) | Line::Scale(_) if !parts.is_empty() => {
                let message = "a second matrix starts here; keep only one in the file";
                return Err(Error::new(ErrorKind::Ambiguous, message).at(line.trim()));
            }
            Line::Heading(rows) => stated = rows.map(|rows| (rows, line)),
            Line::Scale(factor) => scale = Some(number::exact(factor)?),
            Line::Columns(first) => {
                let so_far: usize = parts
                    .first()
                    .map_or(0, |row| row.iter().map(|part| part.split_whitespace().count()).sum());
                rows::check_dense(so_far.max(blocks)).map_err(|error| error.at(line))?;
                if first != so_far + 1 {
                    let message = format!("expected column {} next", so_far + 1);
                    return Err(Error::new(ErrorKind::Shape, message).at(line.trim()));
                }
                (next_row, blocks) = (0, blocks + 1);
            }
            Line::Row => {
                rows::check_dense(next_row + 1).map_err(|error| error.at(line))?;
                if next_row == parts.len() {
                    parts.push(Vec::new());
                }
                parts[next_row].push(line);
                next_row += 1;
            }
        }
    }

    let (mut rows, mut entries, constants) =
        (Rows::default(), Entries::default(), Constants::new());
    let mut is_rounded = scale.is_some();
    for row in &parts {
        for word in row.iter().flat_map(|part| part.split_whitespace()) {
            is_rounded |= word
                .split_once('.')
                .is_some_and(|(_, places)| places.len() >= 4 && !places.ends_with('0'));
            let value = brackets::scalar(word, &constants, &mut entries)
                .and_then(|value| scaled(value, scale));
            rows.push(value.map(Delay::from), word)?;
        }
        rows.end_row(row[0])?;
    }
    if let Some((stated, heading)) = stated.filter(|&(stated, _)| stated != parts.len()) {
        let message = format!("the heading announces {stated} rows, but {} follow", parts.len());
        return Err(Error::new(ErrorKind::Shape, message).at(heading));
    }
    let note =
        is_rounded.then(|| "a printout may round its entries; they are read as printed".to_owned());
    Ok(rows.into_model(None)?.with_notes(note).with_notes(entries.note()))
}

fn scaled(value: Scalar, scale: Option<Rational>) -> Result<Scalar> {
    Ok(match (value, scale) {
        (Scalar::Finite(value), Some(scale)) => value.checked_mul(scale)?.into(),
        _ => value,
    })
}
