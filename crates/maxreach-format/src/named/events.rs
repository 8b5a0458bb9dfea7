//! A model's events: their names, what is known of them, and those that reports leave out.

use std::{
    borrow::Cow,
    sync::{Arc, OnceLock},
};

use super::{Call, Calls, Tasks};
use crate::{
    Result,
    names::Names,
    set::{Grammar, Stated, quoted},
};

/// The events with names come first, and the hidden ones follow.
#[derive(Clone, Debug, Default)]
pub(crate) struct Events {
    pub(crate) names: Names,
    pub(crate) calls: OnceLock<Calls>,
    pub(crate) tasks: Tasks,
}

impl Events {
    /// Parses a set or an expression that is meant for these events.
    pub(crate) fn parse<T: Grammar>(&self, text: impl Into<Arc<str>>) -> Result<Stated<T>> {
        Stated::parse(text.into(), |name| self.names.require(name))
    }

    pub(crate) fn name(&self, event: usize) -> Cow<'_, str> {
        self.tasks.name(event).map_or_else(|| self.names.get(event), Cow::from)
    }

    /// A name as the set language needs it.
    pub(crate) fn name_in_sets(&self, event: usize) -> String {
        self.tasks.name(event).unwrap_or_else(|| quoted(&self.names.get(event)).into_owned())
    }

    /// The trains and stops that the file gives, or else those that the names tell.
    pub(crate) fn calls(&self) -> &Calls {
        self.calls.get_or_init(|| {
            let mut calls = Calls::default();
            (0..self.names.len()).for_each(|it| calls.add(Call::in_name(&self.names.get(it))));
            calls
        })
    }
}
