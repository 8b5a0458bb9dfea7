//! Times for some events at each step, such as due dates or releases.

use std::collections::BTreeMap;

use super::{Dynamics, require_event};
use crate::{Rational, Result};

/// For each of some events, a time or none at each of the steps 1, 2, ….
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Dates(BTreeMap<usize, Vec<Option<Rational>>>);

impl Dates {
    /// Gives or replaces an event's times.
    #[must_use]
    pub fn with_times(
        mut self,
        event: usize,
        times: impl IntoIterator<Item = Option<Rational>>,
    ) -> Self {
        self.0.insert(event, times.into_iter().collect());
        self
    }

    /// The length of the longest list.
    pub fn steps(&self) -> usize {
        self.0.values().map(Vec::len).max().unwrap_or(0)
    }

    /// Whether no event has a time at any step.
    pub fn is_empty(&self) -> bool {
        self.times().next().is_none()
    }

    /// The events that have a time at a step from 1 on, in order, with that time.
    #[doc(hidden)]
    pub fn at(&self, step: usize) -> impl Iterator<Item = (usize, Rational)> {
        self.0.iter().filter_map(move |(&event, times)| Some((event, (*times.get(step - 1)?)?)))
    }

    pub(crate) fn times(&self) -> impl Iterator<Item = Rational> + Clone {
        self.0.values().flatten().flatten().copied()
    }

    pub(crate) fn validate(&self, system: &Dynamics) -> Result<()> {
        self.0.keys().try_for_each(|&event| require_event(event, system.own_events()))
    }
}
