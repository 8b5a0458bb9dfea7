//! One row of a report on bounds, and its two ends.

use maxreach_core::{
    Difference, Term, Witness,
    bound::{Escape, Extreme, Range},
};

use super::Quantities;
use crate::{Rational, Run, report::path::own_origin};

/// The range of one expression.
#[derive(Clone, Copy, Debug)]
pub struct Bound<'a> {
    pub(super) asked: &'a Quantities,
    pub(super) row: usize,
    pub(super) range: &'a Range,
}

/// The least or the greatest value of an expression.
#[derive(Clone, Copy, Debug)]
pub struct End<'a> {
    pub(super) of: Bound<'a>,
    pub(super) is_greatest: bool,
}

/// What is known of an [`End`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum EndKind {
    /// It has a value.
    Finite,
    /// Runs go beyond any value.
    Unbounded,
    /// The solver stopped without an answer.
    Unknown,
    /// There is no run, so the expression has no value at all.
    Empty,
}

impl EndKind {
    /// Its name in JSON and in tables.
    pub fn name(self) -> &'static str {
        match self {
            Self::Finite => "finite",
            Self::Unbounded => "unbounded",
            Self::Unknown => "unknown",
            Self::Empty => "empty",
        }
    }
}

impl<'a> Bound<'a> {
    /// The expression, with an event's name in place of `all`.
    pub fn of(self) -> &'a str {
        &self.asked.labels[self.row]
    }

    /// One of its values in a sentence. That of a single event's time is a moment, and no length.
    pub(super) fn in_words(self, value: Rational) -> String {
        let model = &self.asked.model;
        match self.is_moment() {
            true if model.clock().is_some() => model.instant(value),
            _ => model.exact_span(value),
        }
    }

    fn is_moment(self) -> bool {
        self.asked.differences[self.row].iter().any(|it| it.right() == Term::Zero)
    }

    /// The least value.
    pub fn min(self) -> End<'a> {
        End { of: self, is_greatest: false }
    }

    /// The greatest value.
    pub fn max(self) -> End<'a> {
        End { of: self, is_greatest: true }
    }
}

impl<'a> End<'a> {
    fn extreme(self) -> &'a Extreme {
        if self.is_greatest { &self.of.range.max } else { &self.of.range.min }
    }

    /// What is known of it.
    pub fn kind(self) -> EndKind {
        match self.extreme() {
            Extreme::Finite { .. } => EndKind::Finite,
            Extreme::Unbounded(_) => EndKind::Unbounded,
            Extreme::NoValue => EndKind::Empty,
            _ => EndKind::Unknown,
        }
    }

    /// The value, if it is finite.
    pub fn value(self) -> Option<Rational> {
        self.extreme().value()
    }

    /// Whether some run has the value. A strict bound of the initial set can keep all short of it.
    pub fn is_attained(self) -> bool {
        self.step().is_some()
    }

    /// The first step at which a run has the value.
    pub fn step(self) -> Option<u64> {
        let Extreme::Finite { step, .. } = self.extreme() else { return None };
        *step
    }

    /// That run, if there are few rows or [`with_witnesses`](crate::Question::with_witnesses)
    /// asks for it.
    pub fn witness(self) -> Option<Run<'a>> {
        Some(Run::new(&self.of.asked.model, self.replayed()?))
    }

    /// Why it has no value.
    pub fn reason(self) -> Option<String> {
        Some(match self.extreme() {
            Extreme::Unbounded(escape) => self.escape(escape),
            Extreme::Unknown { obstacle, .. } => obstacle.to_string(),
            Extreme::NoValue if self.differences().is_empty() => {
                "no event has an entry in the timetable".into()
            }
            Extreme::NoValue => "the initial set is empty".into(),
            _ => return None,
        })
    }

    /// If it is unbounded under modes, those in which it drifts away when they repeat.
    pub fn drifts_in(self) -> Vec<&'a str> {
        self.of.asked.model.mode_names(self.drifting_modes())
    }

    fn drifting_modes(self) -> &'a [usize] {
        if self.is_greatest { &self.of.range.grows_in } else { &self.of.range.falls_in }
    }

    /// If it is unknown, the step up to which no run goes beyond [`Self::seen`], or 0.
    pub fn checked_through(self) -> Option<u64> {
        let Extreme::Unknown { checked_through, .. } = self.extreme() else { return None };
        Some(*checked_through)
    }

    /// If it is unknown, the most extreme value that runs were seen to reach or approach.
    pub fn seen(self) -> Option<Rational> {
        let Extreme::Unknown { seen, .. } = self.extreme() else { return None };
        *seen
    }

    pub(super) fn replayed(self) -> Option<&'a Witness> {
        let Extreme::Finite { witness, .. } = self.extreme() else { return None };
        witness.as_ref()
    }

    pub(super) fn differences(self) -> &'a [Difference] {
        &self.of.asked.differences[self.of.row]
    }

    /// The value, or else the kind.
    pub(super) fn in_a_word(self) -> String {
        self.value().map_or(self.kind().name().into(), |value| value.to_string())
    }

    fn escape(self, escape: &Escape) -> String {
        let Quantities { model, runs, .. } = self.of.asked;
        let name = |term: Term| own_origin(runs.dynamics(), term).map(|_| model.term_text(term));
        let moves = if self.is_greatest { "grows" } else { "falls" };
        let order = match self.drifting_modes() {
            [] => String::new(),
            modes => format!(", in the order {}, again and again", model.order_text(modes)),
        };
        match *escape {
            Escape::FreeStart { ahead, behind, .. } => match (name(ahead), name(behind)) {
                (Some(ahead), Some(behind)) => {
                    format!("the initial set lets {ahead} start any amount later than {behind}")
                }
                (Some(late), None) => format!("the initial set lets {late} start however late"),
                (None, Some(early)) => format!("the initial set lets {early} start however early"),
                (None, None) => "the initial set leaves a start time free".into(),
            },
            Escape::Drift { rate: Some(rate), .. } => {
                format!("it {moves} by about {rate} per step{order}")
            }
            _ => format!("it {moves} without end as the steps go by{order}"),
        }
    }
}
