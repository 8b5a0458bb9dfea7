//! What a timetable promises beyond its arcs, and where it breaks its own rules.

use std::borrow::Cow;

use maxreach_core::{Place, Rational, Timetable};

use super::Events;
use crate::Wildcard;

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
    /// Boxed, as most of a million connections have none.
    remarks: Option<Box<Remarks>>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
struct Remarks {
    passengers: Option<Rational>,
    just_missed_by: Option<Rational>,
}

impl Connection {
    pub(crate) fn new(Place { from, to, delay, tokens, .. }: Place, slack: Rational) -> Self {
        Self { from, to, delay, tokens, slack, name: None, remarks: None }
    }

    pub(crate) fn with_passengers(mut self, passengers: Option<Rational>) -> Self {
        if passengers.is_some() {
            self.remarks.get_or_insert_default().passengers = passengers;
        }
        self
    }

    pub(crate) fn with_just_missed_by(mut self, lacking: Option<Rational>) -> Self {
        if lacking.is_some() {
            self.remarks.get_or_insert_default().just_missed_by = lacking;
        }
        self
    }

    /// By how much the timetable misses a departure that is `interval` before this one, if that is
    /// at most a tenth of the interval.
    pub(crate) fn near_miss(&self, interval: Rational) -> maxreach_core::Result<Option<Rational>> {
        let lacking = interval.checked_sub(self.slack)?;
        let is_near = lacking > Rational::ZERO && lacking.checked_mul(10.into())? <= interval;
        Ok(is_near.then_some(lacking))
    }

    /// How many change here, if the file says.
    pub fn passengers(&self) -> Option<Rational> {
        self.remarks.as_ref()?.passengers
    }

    /// If the timetable just misses the onward train before this one: the time that it lacks. Such
    /// a connection has much slack only because its passengers wait for the next.
    pub fn just_missed_by(&self) -> Option<Rational> {
        self.remarks.as_ref()?.just_missed_by
    }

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

    /// Whether its label does, or the name of one of its ends.
    pub(crate) fn matches(&self, pattern: &Wildcard, events: &Events) -> bool {
        [self.from, self.to].into_iter().any(|end| pattern.matches(&events.name(end)))
            || pattern.matches(&self.label(events))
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
