//! A model's own question, and the states that it speaks of.

use maxreach_core::{Dynamics, Problem, Rational, Set, Term};

use super::Model;
use crate::{Goal, Result, Role, lower};

impl Model {
    /// The initial set, if one is given.
    pub fn initial(&self) -> Option<&Set> {
        self.0.set(Role::Initial)
    }

    /// The target, if one is given and it is a set of states. One with `count` or with `prev` of a
    /// set is the [pattern](Problem::pattern) of [`Self::problem`].
    pub fn target(&self) -> Option<&Set> {
        self.0.set(Role::Target)
    }

    /// The target, be it a set or a pattern.
    #[doc(hidden)]
    pub fn goal(&self) -> Option<&Goal> {
        self.0.goal(Role::Target)
    }

    /// The initial set in the user's words.
    pub fn initial_text(&self) -> Option<&str> {
        self.text(Role::Initial)
    }

    /// The target in the user's words.
    pub fn target_text(&self) -> Option<&str> {
        self.text(Role::Target)
    }

    pub(super) fn text(&self, role: Role) -> Option<&str> {
        self.named().question.set(role).map(|stated| &*stated.text)
    }

    /// The last step that counts, if one is given.
    pub fn horizon(&self) -> Option<u64> {
        self.named().question.horizon
    }

    /// Replaces the initial set.
    pub fn with_initial(self, text: &str) -> Result<Self> {
        self.with_set(text, Role::Initial)
    }

    /// Replaces the target. If it looks further back than the arcs do, the states grow.
    pub fn with_target(self, text: &str) -> Result<Self> {
        self.with_set(text, Role::Target)
    }

    fn with_set(self, text: &str, role: Role) -> Result<Self> {
        self.changed(|mut model| {
            let set = model.events.parse(text).map_err(|error| role.blame(error))?;
            model.question.replace(role, set);
            Ok(model)
        })
    }

    /// Replaces the horizon.
    #[must_use]
    pub fn with_horizon(self, horizon: Option<u64>) -> Self {
        Self(self.0.with_horizon(horizon))
    }

    /// The model's question, counting steps from `from`. No initial set means every state or,
    /// under a timetable, the start on schedule.
    pub fn problem(&self, from: u64) -> Result<Problem> {
        self.0.problem(from).map_err(|error| error.in_file(&self.named().file))
    }

    /// Reads a set over this model's states, as they are. A pattern is an error.
    pub fn parse_set(&self, text: &str, role: Role) -> Result<Set> {
        let stated = self.named().events.parse(text).map_err(|error| role.blame(error))?;
        Ok(self.0.scope()?.set(&stated, role)?.0)
    }

    /// Writes a set on one line, in a form that [`Self::parse_set`] reads back.
    pub fn write_set(&self, set: &Set) -> String {
        self.way_back().set_text(set)
    }

    /// A term in the set language. The nodes of a timetable have no name there, and get one in
    /// parentheses.
    pub fn term_text(&self, term: Term) -> String {
        self.way_back().term_text(term)
    }

    /// The step over all [states](Self::states).
    pub fn dynamics(&self) -> Result<Dynamics> {
        self.0.dynamics()
    }

    /// The number of events, history states, firings and nodes of a timetable together.
    pub fn states(&self) -> usize {
        self.way_back().system.map_or(self.events(), Dynamics::states)
    }

    /// For a state of an event's history, that event and how many steps back it lies.
    pub fn history(&self, state: usize) -> Option<(usize, usize)> {
        self.way_back().origin(state).filter(|&(event, back)| event < self.events() && back > 0)
    }

    /// An error that names the source, if one of the terms loses its time. With modes, there is
    /// one too if it depends on them whether any event has a time.
    pub fn require_lasting(&self, terms: impl IntoIterator<Item = Term>) -> Result<()> {
        self.way_back().require_even_lifetimes()?;
        self.0.scope()?.require_lasting(terms)
    }

    /// The history states that a run from `start` has used by `step`, although the initial set says
    /// nothing about them. With modes, those that it may have used.
    pub fn free_history(&self, problem: &Problem, start: &[Rational], step: u64) -> Vec<usize> {
        let is_ours = problem.dynamics().states() == self.states();
        if is_ours { lower::free_history(problem, start, step) } else { Vec::new() }
    }
}
