//! A matrix as MATLAB, Octave, Scilab or Julia prints it, with a heading and no brackets, or as Sage
//! does, with brackets around each row.

use maxreach_core::{Rational, Scalar};

use super::{
    dialect::{Source, after_prompt, identifier},
    entry::Notation,
};
use crate::{
    Error, ErrorKind, Result,
    named::NamedModel,
    number,
    read::{
        rows::{self, Delay, Rows},
        words::words,
    },
};

pub(super) const ROUNDED: &str = "a printout may round its entries; they are read as printed";

#[derive(Clone, Copy, PartialEq)]
enum Line<'a> {
    /// Blank, or a comment.
    Ignored,
    /// What follows a prompt.
    Command(&'a str),
    /// `A =`; or `A = 2×2` or `2×2 Matrix{Float64}:`, with the number of rows.
    Heading(Option<usize>),
    /// `1.0e+03 *` or `10^3 ×`.
    Scale(&'a str),
    /// `Columns 9 through 12`, with the first of them.
    Columns(usize),
    Row,
}

fn classify(line: &str) -> Line<'_> {
    let line = Source::plain(line).skip_space(line).trim_end();
    if line.is_empty() {
        return Line::Ignored;
    }
    if let Some(command) = after_prompt(line) {
        return Line::Command(command.trim());
    }
    match identifier(line).1.trim_start().strip_prefix('=').map(str::trim) {
        Some("") => return Line::Heading(None),
        // MATLAB's Live Editor writes `2×2`, and Scilab `[2x2 double]`.
        Some(size) => {
            let size =
                size.strip_prefix('[').and_then(|it| it.strip_suffix(" double]")).unwrap_or(size);
            if let Some(rows) = stated_rows(size) {
                return Line::Heading(Some(rows));
            }
        }
        None => {}
    }
    match words::<3>(line) {
        ([scale, "*" | "×", _], 2) => Line::Scale(scale),
        (["Columns" | "Column" | "column", first, _], 2..) => {
            first.trim_end_matches(':').parse().map_or(Line::Row, Line::Columns)
        }
        (first, _) if line.ends_with(':') && (line.contains("atrix") || line.contains("Array")) => {
            let size = first.into_iter().find_map(stated_rows);
            size.map_or(Line::Row, |rows| Line::Heading(Some(rows)))
        }
        _ => Line::Row,
    }
}

/// The rows of a size such as `2×3`.
fn stated_rows(size: &str) -> Option<usize> {
    let (rows, columns) = size.split_once(['×', 'x'])?;
    columns.parse::<usize>().and(rows.parse()).ok()
}

fn factor(text: &str) -> Result<Rational> {
    match text.strip_prefix("10^") {
        Some(power) => number::exact(&format!("1e{power}")).map_err(|error| error.at(text)),
        None => number::exact(text),
    }
}

fn is_min_plus(heading: &str) -> bool {
    let letters: String = heading.chars().filter(|c| c.is_alphabetic() || *c == '+').collect();
    ["min+", "minplus"].iter().any(|sign| letters.to_lowercase().contains(sign))
        || heading.contains("{MI}")
}

/// The entries of a row such as `[2 5]`.
fn bracketed(line: &str) -> Option<&str> {
    let inside = line.trim().strip_prefix('[')?.strip_suffix(']')?;
    let has_entry = inside.split_whitespace().any(number::is_entry);
    (has_entry && !inside.contains(['[', ']', ',', ';'])).then_some(inside)
}

/// The `A` of the heading `A =`.
pub(super) fn name(text: &str) -> Option<&str> {
    let is_named = |line: &&str| matches!(classify(line), Line::Heading(_)) && line.contains('=');
    let heading = text.lines().find(is_named)?;
    Some(identifier(heading.trim()).0)
}

pub(super) fn recognises(text: &str) -> bool {
    let lines = text.lines().take(200).map(|line| (classify(line), line));
    let mut lines = lines.filter(|line| !matches!(line.0, Line::Ignored | Line::Command(_)));
    let is_code = |line: &str| line.contains(['[', ',', ';']);
    let is_sage =
        |line: Option<(Line<'_>, &str)>| line.is_some_and(|line| bracketed(line.1).is_some());
    match lines.next() {
        Some((Line::Heading(_), _)) => match lines.next() {
            Some((_, line)) if !is_code(line) => true,
            first => is_sage(first) && is_sage(lines.next()),
        },
        first @ Some((Line::Row, _)) => is_sage(first) && is_sage(lines.next()),
        Some((Line::Scale(_) | Line::Columns(_), _)) => true,
        _ => false,
    }
}

pub(super) fn read(text: &str) -> Result<NamedModel> {
    // A wide matrix is printed in blocks of columns; each row gathers its line of each block.
    let mut parts: Vec<Vec<&str>> = Vec::new();
    let (mut next_row, mut blocks, mut scale, mut stated) = (0, 0, None, None);
    for line in text.lines() {
        match classify(line) {
            Line::Command(command)
                if !parts.is_empty() && (command.contains('=') || command.contains("!(")) =>
            {
                let message = "this command could change the matrix that is printed above it; print \
                               the matrix last";
                return Err(Error::syntax(message, command));
            }
            Line::Ignored | Line::Command(_) => {}
            Line::Heading(_) | Line::Scale(_) if !parts.is_empty() => {
                let message = "a second matrix starts here; keep only one in the file";
                return Err(Error::new(ErrorKind::Ambiguous, message).at(line.trim()));
            }
            Line::Heading(_) if is_min_plus(line) => {
                let message = "this is a min-plus matrix, and only max-plus ones are read";
                return Err(Error::new(ErrorKind::Model, message).at(line.trim()));
            }
            Line::Heading(rows) => stated = rows.map(|rows| (rows, line)),
            Line::Scale(text) => scale = Some(factor(text)?),
            Line::Columns(first) => {
                let top = parts.first().into_iter().flatten();
                let so_far = top.flat_map(|part| part.split_whitespace()).count();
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
                parts[next_row].push(bracketed(line).unwrap_or(line));
                next_row += 1;
            }
        }
    }

    let (mut rows, mut notation) = (Rows::default(), Notation::of_data());
    let mut is_rounded = scale.is_some();
    for row in &parts {
        for word in row.iter().flat_map(|part| part.split_whitespace()) {
            // TropicalNumbers marks each entry.
            let word = word.trim_end_matches('ₜ');
            is_rounded |= may_be_rounded(word);
            let value = notation.scalar(word).and_then(|value| scaled(value, scale));
            rows.push(value.map(Delay::from), word)?;
        }
        rows.end_row(row[0])?;
    }
    if let Some((stated, heading)) = stated.filter(|&(stated, _)| stated != parts.len()) {
        let message = format!("the heading announces {stated} rows, but {} follow", parts.len());
        return Err(Error::new(ErrorKind::Shape, message).at(heading));
    }
    let note = is_rounded.then(|| ROUNDED.to_owned());
    Ok(rows.into_model(None)?.with_notes(note).with_notes(notation.notes()))
}

/// Whether an entry has as many places as MATLAB shows, which is the fewest of all.
pub(super) fn may_be_rounded(word: &str) -> bool {
    word.split_once('.').is_some_and(|(_, places)| places.len() >= 4)
}

fn scaled(value: Scalar, scale: Option<Rational>) -> Result<Scalar> {
    Ok(match (value, scale) {
        (Scalar::Finite(value), Some(scale)) => value.checked_mul(scale)?.into(),
        _ => value,
    })
}
