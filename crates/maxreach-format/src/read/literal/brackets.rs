//! A matrix in brackets: `[2 5; 3 3]`, or `[[2, 5], [3, 3]]` with or without the commas.
//! In Python, a row may be a tuple.

use maxreach_core::Scalar;

use super::{
    dialect::{Dialect, Source},
    entry::{Notation, elided},
};
use crate::{
    Error, ErrorKind, Result,
    error::shown,
    read::rows::{Delay, Rows},
};

/// The length of an entry, with the parentheses of `float("-inf")`.
pub(super) fn word_length<'a>(source: Source<'a>, text: &'a str) -> usize {
    let mut depth = 0_usize;
    for (at, character) in text.char_indices() {
        let ends = match character {
            '0'..='9' => false,
            '(' => {
                depth += 1;
                false
            }
            ')' => depth.checked_sub(1).map(|outer| depth = outer).is_none(),
            '\n' | '[' | ']' => true,
            ',' | ';' => depth == 0,
            '.' => at > 0 && source.continued(&text[at..]).is_some(),
            // In an unknown language, `5%` could be anything.
            '#' | '%' | '/' if at > 0 && source.dialect != Dialect::Plain => {
                source.after_comment(&text[at..]).is_some()
            }
            other => depth == 0 && other.is_whitespace(),
        };
        if ends {
            return at;
        }
    }
    text.len()
}

struct Brackets<'a, 'n, 's> {
    source: Source<'a>,
    /// The language whose rules part the rows and the entries.
    grammar: Dialect,
    rest: &'a str,
    notation: &'n mut Notation<'a, 's>,
    rows: Rows,
}

/// Reads the matrix whose `[` starts `text`, and returns what follows it too.
pub(super) fn read<'a>(
    source: Source<'a>,
    grammar: Dialect,
    text: &'a str,
    notation: &mut Notation<'a, '_>,
) -> Result<(Rows, &'a str)> {
    let (open, rest) = text.split_at(1);
    let inside = source.skip_lines(rest);
    let is_nested =
        inside.starts_with('[') || (inside.starts_with('(') && source.dialect.has_tuples());
    // Python has no matrix in one pair of brackets.
    notation.has_double_slash |= source.dialect == Dialect::Plain && !is_nested;
    let mut brackets = Brackets { source, grammar, rest, notation, rows: Rows::default() };
    if is_nested { brackets.nested(open) } else { brackets.flat(open) }?;
    Ok((brackets.rows, brackets.rest))
}

impl<'a> Brackets<'a, '_, '_> {
    /// The next sign or word.
    fn token(&mut self, open: &str, joins_lines: bool) -> Result<&'a str> {
        let mut text = self.source.skip_space(self.rest);
        while let Some(below) = self.source.continued(text).filter(|_| joins_lines) {
            text = self.source.skip_space(below);
        }
        if text.is_empty() {
            return Err(unclosed(open));
        }
        let is_sign = text.starts_with(['[', ']', ',', ';', '\n', ')'])
            || (text.starts_with('(') && self.source.dialect.has_tuples());
        let (token, rest) = text.split_at(if is_sign { 1 } else { word_length(self.source, text) });
        // Python's prompt for a statement that goes on.
        let is_prompted = token == "\n" && self.grammar.is_python();
        self.rest = rest.strip_prefix("... ").filter(|_| is_prompted).unwrap_or(rest);
        Ok(token)
    }

    fn entry(&mut self, word: &'a str) -> Result<()> {
        let value = self.notation.scalar(word);
        self.rows.push(value.map(Delay::from), word)
    }

    /// Two commas in a row would be an empty cell in a table, but no language writes ε so.
    fn comma(&self, comma: &str) -> Result<()> {
        if self.rows.in_row() && !self.source.skip_lines(self.rest).starts_with(',') {
            return Ok(());
        }
        let message = "an entry is missing beside this comma; write -inf where there is no arc";
        Err(Error::syntax(message, comma))
    }

    /// Rows that end at a semicolon or a line end.
    fn flat(&mut self, open: &str) -> Result<()> {
        let (mut row, mut is_list) = (open, self.grammar.is_python());
        loop {
            match self.token(open, true)? {
                ";" if self.rest.starts_with(';') && !self.rest.starts_with(";]") => {
                    return Err(by_columns(&self.rest[..1]));
                }
                "\n" if is_list => {}
                end @ (";" | "\n" | "]") => {
                    if self.rows.in_row() {
                        self.rows.end_row(row)?;
                    }
                    if end == "]" {
                        return Ok(());
                    }
                }
                comma @ "," => {
                    is_list |= self.grammar == Dialect::Julia;
                    self.comma(comma)?;
                }
                inner @ "[" => {
                    return Err(Error::syntax("expected an entry, but found `[`", inner));
                }
                word => {
                    row = if self.rows.in_row() { row } else { word };
                    self.entry(word)?;
                }
            }
        }
    }

    /// Rows in brackets of their own, which may run over several lines.
    fn nested(&mut self, open: &str) -> Result<()> {
        // Whether the last row has commas, and whether a comma or a row's end has come since.
        let (mut previous, mut comma, mut below) = (None, false, false);
        loop {
            match self.token(open, self.source.dialect != Dialect::Plain)? {
                "]" => return Ok(()),
                "," => comma = true,
                ";" | "\n" => below = true,
                row @ ("[" | "(") => {
                    let is_next_row = previous.is_none_or(|has_commas: bool| match self.grammar {
                        Dialect::Matlab | Dialect::Scilab => below,
                        Dialect::Julia => comma || (below && !has_commas),
                        Dialect::Python | Dialect::Sage => comma,
                        Dialect::Plain => comma || below || !has_commas,
                    });
                    if !is_next_row {
                        return Err(by_columns(row));
                    }
                    (previous, comma, below) = (Some(self.nested_row(row)?), false, false);
                }
                word @ ("..." | "…") => return Err(elided(word)),
                word => {
                    let message = format!("expected a row in brackets, but found {}", shown(word));
                    return Err(Error::syntax(message, word));
                }
            }
        }
    }

    /// Returns whether the row has commas, which in Julia make it a column.
    fn nested_row(&mut self, open: &str) -> Result<bool> {
        let (mut has_commas, mut after_comma, mut unparted) = (false, true, None);
        let close = if open == "(" { ")" } else { "]" };
        loop {
            match self.token(open, self.source.dialect != Dialect::Plain)? {
                // With no comma, parentheses only group.
                ")" if close == ")" && !has_commas => {
                    return Err(Error::syntax("a row in parentheses needs a comma", open));
                }
                end if end == close => break,
                "\n" if !self.grammar.copies() => {}
                comma @ "," => {
                    (has_commas, after_comma) = (true, true);
                    self.comma(comma)?;
                }
                end @ (";" | "\n") => return Err(by_columns(end)),
                word => {
                    if !std::mem::take(&mut after_comma) {
                        unparted.get_or_insert(word);
                    }
                    if word == "[" { self.interval(word) } else { self.entry(word) }?;
                }
            }
        }
        // Among commas, `1 -2` is a subtraction.
        let needs_commas = self.grammar.is_python() || (has_commas && !self.grammar.copies());
        if let Some(word) = unparted.filter(|_| needs_commas) {
            let message = "a comma is missing before this entry, and nothing is computed here";
            return Err(Error::syntax(message, word));
        }
        self.rows.end_row(open).map(|()| has_commas)
    }

    fn interval(&mut self, open: &'a str) -> Result<()> {
        let ends =
            self.rest.split_once(']').and_then(|(ends, rest)| Some((ends.split_once(',')?, rest)));
        let ((lower, upper), rest) =
            ends.ok_or_else(|| Error::syntax("an interval has two ends, as in [3, 4.5]", open))?;
        self.rest = rest;
        let [lower, upper] = [lower, upper].map(|end| match self.notation.scalar(end.trim())? {
            Scalar::Finite(end) => Ok(end),
            Scalar::Epsilon => {
                Err(Error::new(ErrorKind::Number, "an interval's ends are numbers").at(end))
            }
        });
        self.rows.push(lower.and_then(|lower| Delay::interval(lower, upper?)), open)
    }
}

pub(super) fn unclosed(bracket: &str) -> Error {
    Error::syntax("this bracket is never closed", bracket)
}

fn by_columns(at: &str) -> Error {
    let message = "this could join columns, as in Julia and MATLAB, or rows; write the matrix row by \
                   row, as in [2 5; 3 3]";
    Error::new(ErrorKind::Ambiguous, message).at(at)
}

/// What follows the bracket that closes the `[` at the start of `text`, in data without strings.
pub(super) fn skip<'a>(source: Source<'a>, text: &'a str) -> Result<&'a str> {
    let (mut rest, mut depth) = (text, 0_usize);
    while let Some(at) = rest.bytes().position(|byte| b"[]#%/".contains(&byte)) {
        let from = &rest[at..];
        rest = &from[1..];
        match from.as_bytes()[0] {
            b'[' => depth += 1,
            b']' if depth == 1 => return Ok(rest),
            b']' => depth -= 1,
            _ => rest = source.after_comment(from).unwrap_or(rest),
        }
    }
    Err(unclosed(&text[..1]))
}
