//! What one cell holds.

use std::borrow::Cow;

use super::marks::Numeral;
use crate::{
    number::{self, clock},
    read::rows,
};

/// What a cell looks like.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::read) enum Class {
    Empty,
    /// A number, `-inf`, a time, an interval, or a failed number such as `nan`.
    Number,
    /// ε as a word, which could be a name too.
    Epsilon,
    /// `e`, which is zero or a name.
    Unit,
    Word,
}

impl Class {
    #[inline]
    pub(super) fn of(cell: &str) -> Self {
        match cell {
            "" => Self::Empty,
            "-inf" | "-Inf" => Self::Number,
            _ if number::short_decimal(cell).is_some() => Self::Number,
            "e" => Self::Unit,
            _ if number::narrow(cell) != cell => Self::of(&number::narrow(cell)),
            _ if number::is_epsilon(cell) && cell.starts_with(char::is_alphabetic) => Self::Epsilon,
            _ if number::is_entry(cell)
                || cell == "%1"
                || clock::is_time(cell)
                || rows::interval_ends(cell).is_some()
                || Numeral::parse(cell).is_some() =>
            {
                Self::Number
            }
            _ => Self::Word,
        }
    }
}

/// A cell as a name: doubled quotes are one, and a line break is a space.
pub(in crate::read) fn name(cell: &str) -> Cow<'_, str> {
    if cell.contains(['"', '\n', '\u{a0}']) {
        cell.replace("\"\"", "\"").replace(['\n', '\u{a0}'], " ").into()
    } else {
        cell.into()
    }
}
