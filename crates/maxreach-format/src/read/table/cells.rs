//! Splits delimited text into rows of cells, and finds out what the delimiter is.
//!
//! The `csv` crate copies its cells, so an error could not point into the text, and it knows no runs
//! of spaces, trailing comments or intervals. The tests compare this splitter with it.

pub(in crate::read) use super::class::{Class, name};
use crate::{
    Result,
    read::{rows, watch},
};

/// Past any matrix that is allowed, and past the width of a spreadsheet.
const MAX_CELLS: usize = 20_000;
/// How far a closing quote is looked for, which keeps stray quotes from costing quadratic time.
const MAX_QUOTED: usize = 2_000;

/// The bytes that mean nothing to the splitting of a row.
const IS_BARE: [bool; 256] = {
    let (mut table, mut byte) = ([false; 256], 0_u8);
    while byte < 128 {
        table[byte as usize] = byte.is_ascii_alphanumeric() || matches!(byte, b'-' | b'+' | b'.');
        byte += 1;
    }
    table
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::read) enum Delimiter {
    Sign(u8),
    /// Any run of white space, so no cell is empty.
    Spaces,
}

impl Delimiter {
    /// In order of preference, where they explain a file equally well.
    pub(super) const ALL: [Self; 5] =
        [Self::Sign(b'\t'), Self::Sign(b';'), Self::Sign(b','), Self::Sign(b'|'), Self::Spaces];

    /// The delimiter that Excel's `sep=;` line states, and the text after that line.
    pub(in crate::read) fn stated(text: &str) -> (Option<Self>, &str) {
        let (first, rest) = text.split_once('\n').unwrap_or((text, ""));
        match first.trim_matches('"').as_bytes() {
            [b's' | b'S', b'e' | b'E', b'p' | b'P', b'=', sign, ..] if sign.is_ascii() => {
                (Some(Self::Sign(*sign)), rest)
            }
            _ => (None, text),
        }
    }

    /// The delimiter under which most of the first rows look like rows of numbers.
    pub(super) fn guess(text: &str) -> Self {
        let score = |delimiter| {
            let (mut records, mut cells) = (Records::new(text, delimiter), Vec::new());
            let (mut sound, mut split) = (0, 0);
            for _ in 0..40 {
                // A row that is too long to split was split by the right delimiter.
                match records.next(&mut cells) {
                    Ok(Some(_)) if cells.len() > 1 => {
                        sound += usize::from(is_row_of_numbers(&cells));
                        split += 1;
                    }
                    Ok(Some(_)) => {}
                    Ok(None) => break,
                    Err(_) => return (usize::MAX, 0),
                }
            }
            (sound, if sound == 0 { split } else { 0 })
        };
        Self::ALL
            .into_iter()
            .rev()
            .max_by_key(|&delimiter| score(delimiter))
            .unwrap_or(Self::Spaces)
    }

    /// Whether the text starts with a comment, or with a rule such as `|---|---|`.
    pub(super) fn ignores(self, text: &str) -> bool {
        let line = text.trim_start_matches(' ');
        let line = if self == Self::Spaces { line.trim_start_matches('\t') } else { line };
        let first_cell = || line.split([',', ';', '\t', '|', ' ', '\n']).next().unwrap_or_default();
        match line.as_bytes() {
            [b'#', b',' | b';' | b'\t', next, ..] if next.is_ascii_alphabetic() => false,
            [b'#' | b'%', ..] => Class::of(first_cell()) == Class::Word,
            [b'/', b'/', ..] => true,
            [b'-' | b'=' | b'|' | b'+' | b':', ..] => {
                let rest = line.trim_start_matches(['-', '=', '|', '+', ':', ' ']);
                let rule = &line[..line.len() - rest.len()];
                (rest.is_empty() || rest.starts_with('\n'))
                    && (rule.contains("---") || rule.contains("==="))
            }
            _ => false,
        }
    }
}

/// Up to two names, then entries.
fn is_row_of_numbers(cells: &[&str]) -> bool {
    let is_list =
        |name: &&str| name.split([' ', '\t', ',', ';']).all(|part| Class::of(part) != Class::Word);
    let filled: Vec<_> = cells.iter().copied().filter(|cell| !cell.is_empty()).collect();
    let names =
        filled.iter().rposition(|cell| Class::of(cell) == Class::Word).map_or(0, |last| last + 1);
    let is_name = |name| Class::of(name) != Class::Word || !is_list(&name);
    names <= 2 && names < filled.len() && filled[..names].iter().copied().all(is_name)
}

/// The rows of a text that are no comments.
pub(in crate::read) struct Records<'a, 'r> {
    rest: &'a str,
    delimiter: Delimiter,
    /// The lines that are rows although they start with a comment sign, in the order of the text.
    signed_rows: &'r [&'a str],
}

impl<'a, 'r> Records<'a, 'r> {
    pub(in crate::read) fn new(text: &'a str, delimiter: Delimiter) -> Self {
        Self { rest: text, delimiter, signed_rows: &[] }
    }

    pub(super) fn with_signed_rows(self, signed_rows: &'r [&'a str]) -> Self {
        Self { signed_rows, ..self }
    }

    /// The cells of each row, up to one that cannot be split. It is for a look at the first few.
    pub(in crate::read) fn rows(mut self) -> impl Iterator<Item = Vec<&'a str>> {
        std::iter::from_fn(move || {
            let mut cells = Vec::new();
            self.next(&mut cells).ok()?.map(|_| cells)
        })
    }

    /// Replaces `cells` by those of the next row, trimmed and unquoted, and returns the row's text.
    pub(in crate::read) fn next(&mut self, cells: &mut Vec<&'a str>) -> Result<Option<&'a str>> {
        cells.clear();
        let signed_rows = self.signed_rows;
        let is_row = |rest: &str| {
            signed_rows.binary_search_by_key(&rest.as_ptr(), |row| row.as_ptr()).is_ok()
        };
        while self.delimiter.ignores(self.rest) && !is_row(self.rest) {
            self.skip_line();
        }
        if self.rest.is_empty() {
            return Ok(None);
        }
        let start = self.rest;
        loop {
            self.bare_cells(cells);
            let cell = self.cell();
            if !cell.is_empty() || self.delimiter != Delimiter::Spaces || self.was_quoted(start) {
                cells.push(cell);
            }
            if cells.len() > MAX_CELLS {
                rows::check_dense(cells.len()).map_err(|error| error.at(cell))?;
            }
            match (self.rest.as_bytes().first(), self.delimiter) {
                (Some(&next), Delimiter::Sign(sign)) if next == sign => self.rest = &self.rest[1..],
                (Some(&next), Delimiter::Spaces) if next != b'\n' && !starts_comment(self.rest) => {
                }
                _ => break,
            }
        }
        watch::proceed(1 + cells.len())?;
        let row = &start[..start.len() - self.rest.len()];
        self.skip_line();
        // MATLAB's habit of ending a row with a semicolon.
        if self.delimiter == Delimiter::Spaces
            && let Some(last) = cells.pop_if(|last| last.ends_with(';'))
        {
            cells.extend(Some(&last[..last.len() - 1]).filter(|last| !last.is_empty()));
        }
        Ok(Some(row))
    }

    /// Reads the cells ahead that need no trimming or unquoting, which are nearly all of a large file.
    fn bare_cells(&mut self, cells: &mut Vec<&'a str>) {
        let (sign, keeps_empty) = match self.delimiter {
            Delimiter::Sign(sign) => (sign, true),
            Delimiter::Spaces => (b' ', false),
        };
        let mut start = 0;
        for (at, byte) in self.rest.bytes().enumerate() {
            if byte == sign && cells.len() < MAX_CELLS && (start < at || keeps_empty) {
                cells.push(&self.rest[start..at]);
                start = at + 1;
            } else if !IS_BARE[usize::from(byte)] {
                break;
            }
        }
        self.rest = &self.rest[start..];
    }

    /// Whether the empty cell just read was `""`.
    fn was_quoted(&self, start: &str) -> bool {
        start[..start.len() - self.rest.len()].trim_end().ends_with("\"\"")
    }

    fn skip_line(&mut self) {
        self.rest =
            self.rest.split_once('\n').map_or(&self.rest[self.rest.len()..], |(_, rest)| rest);
    }

    /// Reads up to the next delimiter, line end or comment.
    #[inline]
    fn cell(&mut self) -> &'a str {
        let sign = match self.delimiter {
            Delimiter::Sign(sign) => sign,
            Delimiter::Spaces => b'\n',
        };
        let is_padding = |c: char| c.is_whitespace() && c != '\n' && c != char::from(sign);
        let text = self.rest.trim_start_matches(is_padding);
        if let Some((cell, rest)) = enclosed(text) {
            let after = rest.trim_start_matches(is_padding);
            let at_end = after.bytes().next().is_none_or(|next| next == sign || next == b'\n');
            if at_end
                || (after.len() < rest.len()
                    && (self.delimiter == Delimiter::Spaces || starts_comment(after)))
            {
                self.rest = after;
                return cell.trim();
            }
        }
        let end = match self.delimiter {
            Delimiter::Spaces if starts_comment(text) => Some(0),
            Delimiter::Spaces => text.find(char::is_whitespace),
            Delimiter::Sign(_) => {
                let padded = text.len() < self.rest.len();
                let bytes = text.as_bytes();
                (0..bytes.len()).find(|&at| match bytes[at] {
                    b'#' | b'%' | b'/' => {
                        let after_space =
                            if at == 0 { padded } else { matches!(bytes[at - 1], b' ' | b'\t') };
                        // In `Gate # 2,depot,5` the sign is part of a name.
                        let is_in_name = || {
                            let mut line = bytes[at..].iter().take_while(|&&byte| byte != b'\n');
                            line.any(|&byte| byte == sign)
                                && Class::of(text[..at].trim_end()) == Class::Word
                        };
                        after_space && starts_comment(&text[at..]) && !is_in_name()
                    }
                    byte => byte == sign || byte == b'\n',
                })
            }
        };
        let (cell, rest) = text.split_at(end.unwrap_or(text.len()));
        self.rest = rest;
        cell.trim_end()
    }
}

/// A comment that follows a row. `Gate #1`, `#N/A`, `%0` and `5 %` are none.
fn starts_comment(text: &str) -> bool {
    match text.as_bytes() {
        [b'#'] | [b'#', b' ' | b'\n' | b'a'..=b'z', ..] => true,
        [b'%', b' ', next, ..] | [b'/', b'/', b' ', next, ..] => next.is_ascii_alphabetic(),
        _ => false,
    }
}

/// A leading quoted cell without its quotes, or a leading interval, and what follows.
#[inline]
fn enclosed(text: &str) -> Option<(&str, &str)> {
    let bytes = text.as_bytes();
    match *bytes.first()? {
        quote @ (b'"' | b'\'') => {
            let mut at = 1;
            while at < MAX_QUOTED {
                match (*bytes.get(at)?, bytes.get(at + 1)) {
                    (b'"', Some(b'"')) if quote == b'"' => at += 2,
                    (byte, _) if byte == quote => return Some((&text[1..at], &text[at + 1..])),
                    (b'\n', _) if quote == b'\'' => return None,
                    _ => at += 1,
                }
            }
            None
        }
        b'[' => {
            let close = bytes.iter().take(100).position(|&byte| byte == b']')?;
            Some(text.split_at(close + 1)).filter(|(cell, _)| rows::interval_ends(cell).is_some())
        }
        _ => None,
    }
}
