//! The set language: text → tokens → a syntax tree over names. It knows no model.

mod lexer;
mod operand;
mod order;
mod parser;
mod past;
pub(crate) mod syntax;

use std::sync::Arc;

pub use self::lexer::quoted;
pub(crate) use self::order::parse_order;
use self::{
    parser::Parser,
    syntax::{Condition, Span, Sum},
};
use crate::{Error, ErrorKind, Result};

/// The word for a step's mode.
pub(crate) const MODE: &str = "mode";

/// What a set is for, which decides how far back `prev` may look.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Role {
    /// The set that runs start in. It can name only the history that the states hold.
    Initial,
    /// The set to be reached. It can look one step further back.
    Target,
}

impl Role {
    pub(crate) fn blame(self, error: Error) -> Error {
        error.prefixed(match self {
            Self::Initial => "in the initial set",
            Self::Target => "in the target",
        })
    }
}

/// The user's words, and their tree. Clones are cheap.
#[derive(Clone, Debug)]
pub(crate) struct Stated<T> {
    pub(crate) text: Arc<str>,
    pub(crate) tree: Arc<T>,
}

pub(crate) type StatedSet = Stated<Condition>;
/// A time or a difference of two, with or without a constant.
pub(crate) type StatedExpression = Stated<Sum>;

/// What a whole text can be read as.
pub(crate) trait Grammar: Sized {
    fn read(parser: &mut Parser<'_>) -> Result<Self>;
}

impl<T: Grammar> Stated<T> {
    /// A name of several words with no quotes is a syntax error, but `require` on its first word
    /// explains it better.
    pub(crate) fn parse(text: Arc<str>, require: impl Fn(&str) -> Result<usize>) -> Result<Self> {
        let tree = Parser::new(&text).and_then(|mut parser| {
            T::read(&mut parser).map_err(|error| {
                let is_event = |name: &Span| {
                    let before = text[..name.start as usize].trim_end_matches(['=', '!', '≠', ' ']);
                    !matches!(name.of(&text), "all" | "history" | MODE) && !before.ends_with(MODE)
                };
                let unknown =
                    |name: Span| Some(require(&name.name(&text)).err()?.at(name.of(&text)));
                parser.names.into_iter().filter(is_event).find_map(unknown).unwrap_or(error)
            })
        });
        Ok(Self { tree: tree.map_err(|error| error.in_set(&text))?.into(), text })
    }
}

impl<T> PartialEq for Stated<T> {
    fn eq(&self, other: &Self) -> bool {
        self.text == other.text
    }
}

pub(crate) fn not_a_difference(cause: &str) -> Error {
    let message = format!(
        "this is no difference constraint: {cause}; compare one time, or the difference of two, \
         with a number"
    );
    Error::new(ErrorKind::NotADifference, message)
}
