//! What a model itself asks.

use std::{borrow::Cow, fmt};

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

    /// Whether it has a pattern or a requirement that may take time to hold.
    pub(crate) fn is_over_time(&self) -> bool {
        let mut sets = self.requirements.iter().map(|it| &it.set).chain(&self.target);
        sets.any(|set| set.tree.is_pattern())
            || self.requirements.iter().any(|it| it.when == When::EventuallyAlways)
    }

    pub(crate) fn replace(&mut self, role: Role, set: StatedSet) {
        match role {
            Role::Initial => self.initial = Some(set),
            Role::Target => self.target = Some(set),
        }
    }
}

/// At which steps runs must be in a set.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum When {
    /// At every step that counts.
    Always,
    /// At no step that counts.
    Never,
    /// From some step on.
    EventuallyAlways,
}

impl When {
    pub(crate) const ALL: [Self; 3] = [Self::Always, Self::Never, Self::EventuallyAlways];

    /// Its key in a model file.
    pub(crate) fn key(self) -> &'static str {
        match self {
            Self::Always => "always",
            Self::Never => "never",
            Self::EventuallyAlways => "eventually_always",
        }
    }
}

/// The words that stand before the set.
impl fmt::Display for When {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(&self.key().replace('_', " "))
    }
}

/// A `[[require]]`.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct StatedRequirement {
    pub(crate) name: Option<String>,
    pub(crate) when: When,
    pub(crate) set: StatedSet,
    pub(crate) initial: Option<StatedSet>,
    pub(crate) from: Option<u64>,
    pub(crate) horizon: Option<u64>,
}

impl StatedRequirement {
    pub(crate) fn label(&self) -> Cow<'_, str> {
        label(self.name.as_deref(), self.when, &self.set.text)
    }

    pub(crate) fn blame(&self, error: Error) -> Error {
        in_requirement(error, self.name.as_deref(), self.when, &self.set.text)
    }
}

/// A requirement with no name is called by its set.
fn label<'a>(name: Option<&'a str>, when: When, set: &str) -> Cow<'a, str> {
    name.map_or_else(|| format!("{when} {}", set.trim()).into(), Cow::from)
}

pub(crate) fn in_requirement(error: Error, name: Option<&str>, when: When, set: &str) -> Error {
    error.prefixed(format!("in the requirement {}", shown(&label(name, when, set))))
}
