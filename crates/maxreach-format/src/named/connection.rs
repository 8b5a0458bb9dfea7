//! What a timetable promises beyond its arcs, and where it breaks its own rules.

use std::borrow::Cow;

use maxreach_core::{Place, Rational, Timetable};

use super::Events;

/// Passengers need `delay` from `from(k − tokens)` to `to(k)`, and `to` does not wait for them.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Connection {
    /// The arrival.
    pub from: usize,
    /// The departure.
    pub to: usize,
    /// The least time between the two.
    pub delay: Rational,
    /// How many steps before the departure the arrival lies.
    pub tokens: u32,
    /// The time to spare in the timetable that it was read with.
    pub slack: Rational,
    /// What the file calls it.
    pub name: Option<String>,
}

impl Connection {
    /// The time to spare on an arc under a timetable. Both its events need an entry.
    pub(crate) fn slack_of(arc: Place, timetable: &Timetable) -> maxreach_core::Result<Rational> {
        let ready = timetable.schedule(arc.from, -i64::from(arc.tokens))?.checked_add(arc.delay)?;
        timetable.schedule(arc.to, 0)?.checked_sub(ready)
    }

    /// Its name, or else its ends.
    pub(crate) fn label(&self, events: &Events) -> Cow<'_, str> {
        let by_ends = || format!("{} → {}", events.name(self.from), events.name(self.to)).into();
        self.name.as_deref().map_or_else(by_ends, Cow::from)
    }

    pub(crate) fn arc(&self) -> Place {
        Place::new(self.from, self.to, self.delay, self.tokens)
    }
}

/// An activity that a railway network's own timetable puts outside its bounds.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Conflict {
    /// The event at which it starts.
    pub from: usize,
    /// The event at which it ends.
    pub to: usize,
    /// Such as `headway` or `drive`.
    pub kind: &'static str,
    /// What the timetable gives it.
    pub scheduled: Rational,
    /// The least that it needs.
    pub least: Rational,
    /// The most that it may take, if the file says.
    pub most: Option<Rational>,
}
