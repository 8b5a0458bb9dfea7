//! The words and signs of the set language.

use std::borrow::Cow;

use crate::{Error, Result, error::shown, number::MINUS};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Relation {
    AtLeast,
    MoreThan,
    AtMost,
    LessThan,
    Equal,
    Unequal,
}

impl Relation {
    /// The same with its two sides exchanged.
    pub(super) fn mirrored(self) -> Self {
        match self {
            Self::AtLeast => Self::AtMost,
            Self::MoreThan => Self::LessThan,
            Self::AtMost => Self::AtLeast,
            Self::LessThan => Self::MoreThan,
            Self::Equal | Self::Unequal => self,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Word,
    Quoted,
    Number,
    Relation(Relation),
    Truth(bool),
    Plus,
    Minus,
    Times,
    And,
    Comma,
    Or,
    Not,
    Open,
    Close,
    Ellipsis,
    End,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Token<'a> {
    pub(super) kind: Kind,
    pub(super) text: &'a str,
}

/// A name as a set or an order needs it.
pub fn quoted(name: &str) -> Cow<'_, str> {
    let is_word = name.starts_with(starts_word) && name.chars().all(continues_word);
    if is_word && keyword(name).is_none() && name != "all" {
        return name.into();
    }
    let escaped = name.replace('\\', "\\\\").replace('"', "\\\"");
    format!("\"{}\"", escaped.replace('\n', "\\n").replace('\r', "\\r").replace('\t', "\\t")).into()
}

/// A word as it is, or what stands in quotes without its escapes.
pub(super) fn unquoted(name: &str) -> Cow<'_, str> {
    if name.starts_with(starts_word) {
        return name.into();
    }
    let mut inner = name.chars();
    inner.next();
    inner.next_back();
    if !inner.as_str().contains('\\') {
        return inner.as_str().into();
    }
    let mut plain = String::new();
    while let Some(character) = inner.next() {
        let escaped = if character == '\\' { inner.next() } else { None };
        match escaped {
            None => plain.push(character),
            Some('n') => plain.push('\n'),
            Some('r') => plain.push('\r'),
            Some('t') => plain.push('\t'),
            Some(escaped @ ('\\' | '"' | '\'')) => plain.push(escaped),
            Some(other) => plain.extend(['\\', other]),
        }
    }
    plain.into()
}

/// The signs that open a name in quotes.
pub(super) const QUOTES: [char; 4] = ['"', '\'', '“', '‘'];

/// Longer signs come before those that they start with.
const SIGNS: &[(&str, Kind)] = &[
    (">=", Kind::Relation(Relation::AtLeast)),
    ("<=", Kind::Relation(Relation::AtMost)),
    ("==", Kind::Relation(Relation::Equal)),
    ("!=", Kind::Relation(Relation::Unequal)),
    (">", Kind::Relation(Relation::MoreThan)),
    ("<", Kind::Relation(Relation::LessThan)),
    ("=", Kind::Relation(Relation::Equal)),
    ("≥", Kind::Relation(Relation::AtLeast)),
    ("≤", Kind::Relation(Relation::AtMost)),
    ("⩾", Kind::Relation(Relation::AtLeast)),
    ("⩽", Kind::Relation(Relation::AtMost)),
    ("≠", Kind::Relation(Relation::Unequal)),
    ("(", Kind::Open),
    (")", Kind::Close),
    ("+", Kind::Plus),
    (",", Kind::Comma),
    ("&&", Kind::And),
    ("&", Kind::And),
    ("∧", Kind::And),
    ("||", Kind::Or),
    ("|", Kind::Or),
    ("∨", Kind::Or),
    ("!", Kind::Not),
    ("¬", Kind::Not),
    ("...", Kind::Ellipsis),
    ("…", Kind::Ellipsis),
    ("*", Kind::Times),
    ("×", Kind::Times),
    ("/", Kind::Times),
    ("^", Kind::Times),
];

fn keyword(word: &str) -> Option<Kind> {
    Some(match word {
        "and" | "AND" => Kind::And,
        "or" | "OR" => Kind::Or,
        "not" | "NOT" => Kind::Not,
        "true" => Kind::Truth(true),
        "false" => Kind::Truth(false),
        _ => return None,
    })
}

fn starts_word(character: char) -> bool {
    character.is_alphabetic() || character == '_'
}

pub(super) fn continues_word(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

/// The first token of the text, and what follows it.
pub(super) fn next(text: &str) -> Result<(Token<'_>, &str)> {
    let text = text.trim_start();
    let (kind, length) = match text.chars().next() {
        None => (Kind::End, 0),
        Some(first) if starts_word(first) => {
            let length = text.find(|c| !continues_word(c)).unwrap_or(text.len());
            (keyword(&text[..length]).unwrap_or(Kind::Word), length)
        }
        Some(_) if starts_number(text) => (Kind::Number, number_length(text)),
        Some(first) if MINUS.contains(&first) => (Kind::Minus, first.len_utf8()),
        Some(quote @ ('"' | '\'')) => (Kind::Quoted, quoted_length(text, quote)?),
        Some('“') => (Kind::Quoted, quoted_length(text, '”')?),
        Some('‘') => (Kind::Quoted, quoted_length(text, '’')?),
        Some(first) => match SIGNS.iter().find(|(sign, _)| text.starts_with(sign)) {
            Some(&(sign, kind)) => (kind, sign.len()),
            None => {
                let sign = &text[..first.len_utf8()];
                let message =
                    format!("unexpected {}; a name that holds it needs quotes", shown(sign));
                return Err(Error::syntax(message, sign));
            }
        },
    };
    let (text, rest) = text.split_at(length);
    Ok((Token { kind, text }, rest))
}

fn starts_number(text: &str) -> bool {
    text.strip_prefix('.').unwrap_or(text).starts_with(|c: char| c.is_ascii_digit())
}

/// The length of a decimal or a time, or of a fraction of two decimals.
fn number_length(text: &str) -> usize {
    let top = decimal_length(text);
    match text[top..].trim_start().strip_prefix('/').map(str::trim_start) {
        Some(bottom) if starts_number(bottom) => text.len() - bottom.len() + decimal_length(bottom),
        _ => top,
    }
}

fn decimal_length(text: &str) -> usize {
    let rest = text.trim_start_matches(|c: char| c.is_ascii_digit() || c == '.' || c == ':');
    let exponent = rest.strip_prefix(['e', 'E']).map(|e| e.strip_prefix(['+', '-']).unwrap_or(e));
    let exponent = exponent.filter(|digits| digits.starts_with(|c: char| c.is_ascii_digit()));
    let rest =
        exponent.map_or(rest, |digits| digits.trim_start_matches(|c: char| c.is_ascii_digit()));
    text.len() - rest.len()
}

fn quoted_length(text: &str, close: char) -> Result<usize> {
    let mut characters = text.char_indices().skip(1);
    while let Some((at, character)) = characters.next() {
        if character == close {
            return Ok(at + close.len_utf8());
        }
        if character == '\\' {
            characters.next();
        }
    }
    Err(Error::syntax("this quote is never closed", text))
}
