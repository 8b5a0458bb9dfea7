//! A model's events: their names, what is known of them, and those that reports leave out.

use std::{borrow::Cow, sync::Arc};

use super::Tasks;
use crate::{
    Result,
    names::{Names, tidy},
    set::{Grammar, Stated, quoted},
};

/// The events with names come first, and the hidden ones follow.
#[derive(Clone, Debug, Default)]
pub(crate) struct Events {
    pub(crate) names: Names,
    /// One for each name, if the file is a railway network.
    pub(crate) calls: Vec<Call>,
    pub(crate) tasks: Tasks,
}

/// An arrival or a departure.
#[derive(Clone, Debug)]
pub(crate) struct Call {
    /// With its direction.
    pub(crate) line: String,
    /// Which of the line's trains in a period, if it has several.
    pub(crate) trip: Option<String>,
    pub(crate) stop: String,
    /// `arr` or `dep`, or LinTim's `virtual`.
    pub(crate) kind: &'static str,
}

impl Call {
    /// `IC1 to Bern dep Olten #2`.
    pub(crate) fn name(&self) -> String {
        let mut name = [&self.line, " ", self.kind, " ", &self.stop].concat();
        name.extend(self.trip.iter().flat_map(|trip| [" #", trip]));
        name
    }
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

    /// The line whose train arrives or departs. A file that has no place for it can state it in
    /// the event's name, as [`Call::name`] does.
    pub(crate) fn line(&self, event: usize) -> Option<Cow<'_, str>> {
        let in_name = || {
            let name = self.names.get(event);
            let end = [" arr ", " dep "].into_iter().filter_map(|word| name.find(word)).min()?;
            Some(name[..end].to_owned().into())
        };
        self.calls.get(event).map(|call| tidy(&call.line)).or_else(in_name)
    }
}
