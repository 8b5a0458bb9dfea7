//! The edits of a model.

use maxreach_core::{Incidents, Rational, random::RandomDelay};

use super::Model;
use crate::{Hold, Longer, Random, Result, Unit, Wildcard, edit, named::NamedModel};

impl Model {
    fn edited(self, edit: impl FnOnce(NamedModel) -> Result<NamedModel>) -> Result<Self> {
        let file = self.named().file.clone();
        self.changed(|model| edit(model).map_err(|error| error.in_file(&file)))
    }

    /// Makes trains wait for some connections: each becomes an arc of the kind `change`.
    pub fn with_hold(self, hold: Hold) -> Result<Self> {
        self.edited(|model| edit::hold(model, hold))
    }

    /// Makes trains wait for the connections whose name, or one of whose ends, matches a pattern
    /// with `*`. A pattern that matches none is an error.
    pub fn with_hold_on(self, patterns: &[&str]) -> Result<Self> {
        let patterns: Vec<_> = patterns.iter().map(|it| Wildcard::new(it)).collect();
        self.edited(|model| edit::hold_named(model, &patterns))
    }

    /// Takes so much of each delay for reserve, so that it is that much shorter, but not below 0.
    /// An interval keeps its longest. Where several amounts apply to an arc, the largest counts.
    pub fn with_supplement(self, amounts: &[Longer]) -> Result<Self> {
        self.edited(|model| edit::supplement(model, amounts))
    }

    /// Keeps successive trains from one stop to the same next one in order and so far apart, or as
    /// far as the timetable does. Sections that have arcs of the kind `headway` keep those alone.
    pub fn with_headway(self, least: Rational) -> Result<Self> {
        self.edited(|model| edit::headway(model, least))
    }

    /// Gives this time to each turnaround that takes none, but at most what the timetable leaves it.
    /// In a timetable that repeats, this also [links trips](Self::with_linked_trips).
    pub fn with_turnaround(self, least: Rational) -> Result<Self> {
        self.edited(|model| edit::turnaround(model, least, false))
    }

    /// [`Self::with_turnaround`], and each trip with no turnaround at either end is followed by the
    /// next free one of its route from that station.
    pub fn with_linked_trips(self, least: Rational) -> Result<Self> {
        self.edited(|model| edit::turnaround(model, least, true))
    }

    /// Gives or replaces the unit that reports say. No number changes.
    pub fn with_unit(self, unit: Unit) -> Result<Self> {
        self.edited(|model| edit::unit(model, unit))
    }

    /// Lets delays take longer than their longest, anew at each step. Where several amounts apply
    /// to an arc, the largest counts. Connections count only once they are [held](Self::with_hold).
    ///
    /// In a dataflow graph each firing takes its own time. An actor whose firings may overlap gets
    /// an event for its last end, after the other events.
    pub fn with_longer(self, amounts: &[Longer]) -> Result<Self> {
        self.edited(|model| edit::longer(model, amounts))
    }

    /// Gives, replaces or lifts the limit on how many delays are longer than their shortest.
    pub fn with_at_most(self, incidents: Option<Incidents>) -> Result<Self> {
        self.edited(|model| Ok(NamedModel { incidents, ..model }))
    }

    /// Replaces the extras that delays have in random runs. Where several apply to an arc, the
    /// largest counts.
    pub fn with_random(self, extras: &[Random]) -> Result<Self> {
        let random = extras.iter().map(Random::to_string).collect();
        self.edited(|model| Ok(NamedModel { random, ..model }))
    }

    /// The model that random runs are made on, and each of its arcs that they draw on its own.
    #[doc(hidden)]
    pub fn random_delays(self) -> Result<(Self, Vec<RandomDelay>)> {
        let mut drawn = Vec::new();
        let model = self.edited(|model| {
            edit::random_delays(model).map(|(model, delays)| {
                drawn = delays;
                model
            })
        })?;
        Ok((model, drawn))
    }

    /// Gives or replaces the period. In a model with no timetable, each source gets the entry 0.
    /// In a dataflow graph, so does each firing of an actor that no other feeds.
    ///
    /// Tokens, entries and the slack of connections stay as they are.
    pub fn with_period(self, period: Rational) -> Result<Self> {
        self.changed(|model| edit::period(model, period))
    }

    /// A one-off delay: at step 1, the event does not happen before `late` after its schedule.
    /// Words that fit one arrival or departure alone, such as `IC1 from Bern 8:04`, name it too.
    pub fn with_late(self, event: &str, late: Rational) -> Result<Self> {
        self.edited(|model| edit::late(model, event, late))
    }

    /// Replaces the order of the [modes](Self::modes) by a pattern that repeats for ever, such as
    /// `A | B A`. It has names, `|`, `*`, `+`, `?`, `{n}`, `{n,m}`, `{n,}` and parentheses.
    pub fn with_order(self, pattern: &str) -> Result<Self> {
        self.changed(|model| edit::order(model, pattern))
    }

    /// The [node](Self::node_name) at which a delay of this name starts. In a dataflow graph only
    /// firings have entries, so the name is an actor's.
    pub fn delayed_node(&self, name: &str) -> Result<usize> {
        edit::delayed_event(self.named(), name)
    }

    /// The model with no state for a firing, as far as its timetable, its sets and times that vary
    /// allow. A dataflow graph then needs the matrix over its tokens. Other models stay as they are.
    pub fn without_firings(self) -> Result<Self> {
        self.edited(edit::eliminate_hidden)
    }

    /// For a dataflow graph, the matrix over its tokens with times at their longest, if it has one.
    #[doc(hidden)]
    pub fn longest_matrix(&self) -> Option<Self> {
        edit::longest_matrix(self.named()).map(Self::without_sets)
    }

    /// The names, the delays and the modes alone, with no timetable and no question.
    #[must_use]
    pub fn bare(&self) -> Self {
        Self::without_sets(edit::bare(self.named().clone()))
    }
}
