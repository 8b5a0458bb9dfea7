//! What a model itself asks.

use std::borrow::Cow;

use crate::{Error, Role, error::shown, set::StatedSet};

#[derive(Clone, Debug, Default)]
pub(crate) struct Question {
    pub(crate) initial: Option<StatedSet>,
    pub(crate) target: Option<StatedSet>,
    pub(crate) horizon: Option<u64>,
    pub(crate) requirements: Vec<StatedRequirement>,
}

impl Question {
    pub(crate) fn set(&self, role: Role) -> Option<&StatedSet> {
        match role {
            Role::Initial => self.initial.as_ref(),
            Role::Target => self.target.as_ref(),
        }
    }

    pub(crate) fn replace(&mut self, role: Role, set: StatedSet) {
        match role {
            Role::Initial => self.initial = Some(set),
            Role::Target => self.target = Some(set),
        }
    }
}

/// A `[[require]]`.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct StatedRequirement {
    pub(crate) name: Option<String>,
    /// Whether runs must stay in the set, or else out of it.
    pub(crate) always: bool,
    pub(crate) set: StatedSet,
    pub(crate) initial: Option<StatedSet>,
    pub(crate) from: Option<u64>,
    pub(crate) horizon: Option<u64>,
}

impl StatedRequirement {
    pub(crate) fn label(&self) -> Cow<'_, str> {
        label(self.name.as_deref(), self.always, &self.set.text)
    }

    pub(crate) fn blame(&self, error: Error) -> Error {
        in_requirement(error, self.name.as_deref(), self.always, &self.set.text)
    }
}

/// A requirement with no name is called by its set.
fn label<'a>(name: Option<&'a str>, always: bool, set: &str) -> Cow<'a, str> {
    let word = if always { "always" } else { "never" };
    name.map_or_else(|| format!("{word} {}", set.trim()).into(), Cow::from)
}

pub(crate) fn in_requirement(error: Error, name: Option<&str>, always: bool, set: &str) -> Error {
    error.prefixed(format!("in the requirement {}", shown(&label(name, always, set))))
}
