//! The way back from the core's states to names.

use maxreach_core::{Dynamics, Term};

use crate::{Error, ErrorKind, Result, error::shown, named::NamedModel};

/// What the states of a lowered model stand for.
#[derive(Clone, Copy)]
pub(crate) struct States<'a> {
    pub(crate) model: &'a NamedModel,
    /// A model that is too large for a question has none, and its events still have their names.
    pub(crate) system: Option<&'a Dynamics>,
}

impl States<'_> {
    /// The node that a state holds, and how many steps ago.
    pub(crate) fn origin(self, state: usize) -> Option<(usize, usize)> {
        if state < self.model.events() { Some((state, 0)) } else { self.system?.origin(state) }
    }

    /// An error that names the event, if it depends on the modes whether it has a time.
    pub(crate) fn require_even_lifetimes(self) -> Result<()> {
        let found = self.system.map(Dynamics::require_even_lifetimes);
        let Some(Err(maxreach_core::Error::LosesItsTimeInMode { event, mode, .. })) = found else {
            return Ok(());
        };
        let (event, mode) = (shown(&self.model.name(event)), shown(&self.model.mode_names()[mode]));
        let message = format!(
            "{event} loses its time sooner in the mode {mode} than in another, because only \
             sources feed it there"
        );
        Err(Error::new(ErrorKind::NoSchedule, message).in_file(&self.model.file))
    }

    /// An error that names the source, if one of the terms loses its time.
    pub(crate) fn require_lasting(self, terms: impl IntoIterator<Item = Term>) -> Result<()> {
        let Some(system) = self.system else { return Ok(()) };
        terms.into_iter().try_for_each(|term| system.require_lasting(term)).map_err(|error| {
            let maxreach_core::Error::LosesItsTime { event, origin, .. } = error else {
                return error.into();
            };
            let [named, source] = [event, origin].map(|node| shown(&self.model.events.name(node)));
            let message = if event == origin {
                format!("{named} is a source: it waits for nothing, so it has no time after step 0")
            } else {
                format!("{named} loses its time, because only sources such as {source} feed it")
            };
            Error::new(ErrorKind::NoSchedule, message)
        })
    }
}
