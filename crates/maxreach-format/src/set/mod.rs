//! The set language: text → tokens → a formula with no negation → a union of conjunctions.

mod comparison;
mod formula;
mod lexer;
mod parser;
mod sum;
mod write;

use maxreach_core::Set;

pub(crate) use self::write::{quoted, write};
use crate::{Result, model::History, names::Names};

/// What a set is for, which decides how far back `prev` may look.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Role {
    /// The set that runs start in. It can name only the history that tokens hold.
    Initial,
    /// The set to be reached. It can look one step further back.
    Target,
}

/// The states that a set may speak of.
#[derive(Clone, Copy)]
pub(crate) struct Scope<'a> {
    pub(crate) names: &'a Names,
    pub(crate) history: &'a History,
}

pub(crate) fn parse(text: &str, scope: Scope<'_>, role: Role) -> Result<Set> {
    let context = match role {
        Role::Initial => "in the initial set",
        Role::Target => "in the target",
    };
    let formula = parser::parse(text, scope, role).map_err(|error| error.prefixed(context))?;
    Ok(formula.into_set())
}
