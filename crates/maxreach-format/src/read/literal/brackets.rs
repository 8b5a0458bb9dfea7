//! A matrix in brackets: `[2 5; 3 3]`, or `[[2, 5], [3, 3]]` with or without the commas.

use std::collections::HashMap;

use maxreach_core::Scalar;

use crate::{
    Error, ErrorKind, Result,
    error::shown,
    number::{self, Entries},
    read::rows::{Delay, Rows},
};

/// The scalars that a script has named, as in `e = -Inf`. `None` is a value that is not understood.
pub(super) type Constants<'a> = HashMap<&'a str, Option<Scalar>>;

/// Skips spaces and comments, but no line end.
pub(super) fn skip_space(mut text: &str) -> &str {
    loop {
        text = text.trim_start_matches(|c: char| c.is_whitespace() && c != '\n');
        let closing = match text.as_bytes() {
            [b'/', b'*', ..] => "*/",
            [b'#', b'=', b' ' | b'\n', ..] => "=#",
            [b'%', b'{', b'\n', ..] => "%}",
            [b'%', ..] if is_scilab_constant(text) => return text,
            [b'#' | b'%', ..] | [b'/', b'/', ..] => {
                return &text[text.find('\n').unwrap_or(text.len())..];
            }
            _ => return text,
        };
        text = text[2..].split_once(closing).map_or(&text[text.len()..], |(_, rest)| rest);
    }
}

pub(super) fn skip_lines(mut text: &str) -> &str {
    loop {
        text = skip_space(text);
        match text.strip_prefix('\n') {
            Some(rest) => text = rest,
            None => return text,
        }
    }
}

fn is_scilab_constant(text: &str) -> bool {
    matches!(&text[..word_length(text)], "%0" | "%1" | "%inf" | "%nan" | "%eps")
}

/// The length of an entry, with the parentheses of `float("-inf")`.
pub(super) fn word_length(text: &str) -> usize {
    let mut depth = 0;
    let ends = |character: char| match character {
        '(' => {
            depth += 1;
            false
        }
        ')' => {
            depth -= 1;
            depth < 0
        }
        '\n' | '[' | ']' => true,
        ',' | ';' => depth == 0,
        other => depth == 0 && other.is_whitespace(),
    };
    text.find(ends).unwrap_or(text.len())
}

/// Reads one entry, through quotes, conversions and named constants.
pub(super) fn scalar(
    word: &str,
    constants: &Constants<'_>,
    entries: &mut Entries,
) -> Result<Scalar> {
    if let Ok(integer) = word.parse::<i64>() {
        return Ok(integer.into());
    }
    let (negated, unsigned) = word.strip_prefix('-').map_or((false, word), |rest| (true, rest));
    match (constants.get(unsigned), negated) {
        (Some(&Some(value)), false) => return Ok(value),
        (Some(&Some(Scalar::Finite(value))), true) => return Ok((-value).into()),
        (Some(_), _) if !number::is_failed_number(unsigned) => {
            let message = format!("the value of {} is not a plain number or -inf", shown(word));
            return Err(Error::new(ErrorKind::Number, message).at(word));
        }
        _ => {}
    }
    let call = unsigned.strip_suffix(')').and_then(|call| call.split_once('('));
    let plain = match call {
        Some(("float" | "np.float64" | "np.int64" | "MP" | "Decimal", inner)) => {
            unquoted(inner.trim()).to_owned()
        }
        Some(("Fraction", inner)) => unquoted(inner.trim()).replace(',', "/"),
        _ if matches!(word, "..." | "…" | "⋮" | "⋱") => return Err(elided(word)),
        _ if word == "np.NINF" => return Ok(Scalar::Epsilon),
        _ => return entries.scalar(unquoted(word)),
    };
    entries
        .scalar(&format!("{}{plain}", if negated { "-" } else { "" }))
        .map_err(|error| error.at(word))
}

pub(super) fn elided(at: &str) -> Error {
    let message = "this printout leaves out entries; print the matrix in full, or save it as CSV";
    Error::new(ErrorKind::Shape, message).at(at)
}

pub(super) fn unquoted(word: &str) -> &str {
    let within = |quote| word.strip_prefix(quote)?.strip_suffix(quote);
    within('"').or_else(|| within('\'')).unwrap_or(word)
}

struct Brackets<'a, 'c> {
    rest: &'a str,
    constants: &'c Constants<'a>,
    entries: &'c mut Entries,
    rows: Rows,
}

/// Reads the matrix whose `[` starts the text.
pub(super) fn read<'a>(
    text: &'a str,
    constants: &Constants<'a>,
    entries: &mut Entries,
) -> Result<Rows> {
    let (open, rest) = text.split_at(1);
    let mut brackets = Brackets { rest, constants, entries, rows: Rows::default() };
    if skip_lines(rest).starts_with('[') { brackets.nested(open) } else { brackets.flat(open) }?;
    Ok(brackets.rows)
}

impl<'a> Brackets<'a, '_> {
    /// The next sign or word.
    fn token(&mut self, open: &str) -> Result<&'a str> {
        let text = skip_space(self.rest);
        if text.is_empty() {
            return Err(Error::syntax("this bracket is never closed", open));
        }
        let length =
            if text.starts_with(['[', ']', ',', ';', '\n', ')']) { 1 } else { word_length(text) };
        let (token, rest) = text.split_at(length);
        self.rest = rest;
        Ok(token)
    }

    fn entry(&mut self, word: &'a str) -> Result<()> {
        let value = scalar(word, self.constants, self.entries);
        self.rows.push(value.map(Delay::from), word)
    }

    /// Two commas in a row would be an empty cell in a table, but no language writes ε so.
    fn comma(&self, comma: &str) -> Result<()> {
        if self.rows.in_row() && !skip_lines(self.rest).starts_with(',') {
            return Ok(());
        }
        Err(Error::syntax(
            "an entry is missing beside this comma; write -inf where there is no arc",
            comma,
        ))
    }

    /// Rows that end at a semicolon or a line end.
    fn flat(&mut self, open: &str) -> Result<()> {
        let mut row = open;
        loop {
            match self.token(open)? {
                ";" if self.rest.starts_with(';') && !self.rest.starts_with(";]") => {
                    return Err(by_columns(&self.rest[..1]));
                }
                end @ (";" | "\n" | "]") => {
                    if self.rows.in_row() {
                        self.rows.end_row(row)?;
                    }
                    if end == "]" {
                        return Ok(());
                    }
                }
                comma @ "," => self.comma(comma)?,
                inner @ "[" => {
                    return Err(Error::syntax("expected an entry, but found `[`", inner));
                }
                word => {
                    // MATLAB continues a row on the next line after three points.
                    let continued = word
                        .strip_suffix("...")
                        .filter(|_| skip_space(self.rest).starts_with('\n'));
                    if continued.is_some() {
                        self.rest = &skip_space(self.rest)[1..];
                    }
                    if continued != Some("") {
                        row = if self.rows.in_row() { row } else { word };
                        self.entry(continued.unwrap_or(word))?;
                    }
                }
            }
        }
    }

    /// Rows in brackets of their own, which may run over several lines.
    fn nested(&mut self, open: &str) -> Result<()> {
        let mut side_by_side_is_unclear = false;
        loop {
            match self.token(open)? {
                "]" => return Ok(()),
                "," | ";" | "\n" => side_by_side_is_unclear = false,
                row @ "[" if side_by_side_is_unclear => return Err(by_columns(row)),
                row @ "[" => side_by_side_is_unclear = self.nested_row(row)?,
                word @ ("..." | "…") => return Err(elided(word)),
                word => {
                    return Err(Error::syntax(
                        format!("expected a row in brackets, but found {}", shown(word)),
                        word,
                    ));
                }
            }
        }
    }

    /// Returns whether the row has commas, which in Julia make it a column.
    fn nested_row(&mut self, open: &str) -> Result<bool> {
        let mut has_commas = false;
        loop {
            match self.token(open)? {
                "]" => return self.rows.end_row(open).map(|()| has_commas),
                "\n" => {}
                comma @ "," => {
                    has_commas = true;
                    self.comma(comma)?;
                }
                semicolon @ ";" => return Err(by_columns(semicolon)),
                inner @ "[" => {
                    let ends = self
                        .rest
                        .split_once(']')
                        .and_then(|(ends, rest)| Some((ends.split_once(',')?, rest)));
                    let ((lower, upper), rest) = ends.ok_or_else(|| {
                        Error::syntax("an interval has two ends, as in [3, 4.5]", inner)
                    })?;
                    self.rest = rest;
                    let [lower, upper] =
                        [lower, upper].map(|end| self.entries.number(unquoted(end.trim())));
                    self.rows
                        .push(lower.and_then(|lower| Delay::interval(lower, upper?)), inner)?;
                }
                word => self.entry(word)?,
            }
        }
    }
}

fn by_columns(at: &str) -> Error {
    let message = "this could join columns, as in Julia, or rows; write the matrix row by row, as in [2 5; 3 3]";
    Error::new(ErrorKind::Ambiguous, message).at(at)
}

/// What follows the bracket that closes the `[` at the start of the text.
pub(super) fn skip(text: &str) -> Result<&str> {
    let (mut rest, mut depth) = (text, 0_usize);
    while let Some(at) =
        rest.bytes().position(|byte| matches!(byte, b'[' | b']' | b'#' | b'%' | b'/'))
    {
        let (before, from) = rest.split_at(at);
        rest = &from[1..];
        match from.as_bytes()[0] {
            b'[' => depth += 1,
            b']' if depth == 1 => return Ok(rest),
            b']' => depth -= 1,
            // A comment starts only between entries; Julia's 7//3 is none.
            _ if before.ends_with(|c: char| c.is_ascii_digit()) => {}
            _ => {
                rest =
                    Some(skip_space(from)).filter(|after| after.len() < from.len()).unwrap_or(rest)
            }
        }
    }
    Err(Error::syntax("this bracket is never closed", &text[..1]))
}
