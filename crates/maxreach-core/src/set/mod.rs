//! Sets of states, as unions of conjunctions of difference constraints.

mod closure;
mod conjunction;
mod difference;
mod expansion;
mod mode_test;
mod pattern;

use std::sync::Arc;

use crate::{Error, Rational, Result};
pub(crate) use closure::implied;
pub use conjunction::Conjunction;
pub use difference::Difference;
pub(crate) use difference::Row;
pub(crate) use expansion::{Expansion, Piece};
pub use mode_test::ModeTest;
pub use pattern::Pattern;

/// One side of a difference constraint. Events count from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Term {
    /// The constant 0, for absolute bounds.
    Zero,
    /// The time of an event at the step in question.
    Event(usize),
    /// The time of an event one step earlier.
    Previous(usize),
    /// A mode, and a number of steps back. Only [`Constraint::in_mode`] gives it a meaning.
    #[doc(hidden)]
    Mode(u32, u32),
}

impl Term {
    /// The event that the term speaks of, unless it is the constant.
    pub fn event(self) -> Option<usize> {
        match self {
            Self::Zero | Self::Mode(..) => None,
            Self::Event(event) | Self::Previous(event) => Some(event),
        }
    }

    /// Its value, given the state `now` and the one `before`.
    pub(crate) fn value(self, now: &[Rational], before: Option<&[Rational]>) -> Result<Rational> {
        let (state, event) = match self {
            Self::Zero => return Ok(Rational::ZERO),
            Self::Mode(..) => return Err(Error::NeedsOneMode("a state by itself")),
            Self::Event(event) => (now, event),
            Self::Previous(event) => (before.ok_or(Error::NoPreviousStep)?, event),
        };
        let events = state.len();
        state.get(event).copied().ok_or(Error::UnknownEvent { event, events })
    }
}

/// A bare index is that event.
impl From<usize> for Term {
    fn from(event: usize) -> Self {
        Self::Event(event)
    }
}

/// `left − right ≥ bound`, or `>` if it is strict.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Constraint {
    left: Term,
    right: Term,
    bound: Rational,
    strict: bool,
}

impl Constraint {
    /// `left − right ≥ bound`.
    pub fn at_least(
        left: impl Into<Term>,
        right: impl Into<Term>,
        bound: impl Into<Rational>,
    ) -> Self {
        Self { left: left.into(), right: right.into(), bound: bound.into(), strict: false }
    }

    /// `left − right > bound`.
    pub fn more_than(
        left: impl Into<Term>,
        right: impl Into<Term>,
        bound: impl Into<Rational>,
    ) -> Self {
        Self { strict: true, ..Self::at_least(left, right, bound) }
    }

    /// `left − right ≤ bound`, which is kept as `right − left ≥ −bound`.
    pub fn at_most(
        left: impl Into<Term>,
        right: impl Into<Term>,
        bound: impl Into<Rational>,
    ) -> Self {
        Self::more_than(left, right, bound).negated()
    }

    /// `left − right < bound`, which is kept as `right − left > −bound`.
    pub fn less_than(
        left: impl Into<Term>,
        right: impl Into<Term>,
        bound: impl Into<Rational>,
    ) -> Self {
        Self::at_least(left, right, bound).negated()
    }

    /// The constraint that holds exactly where this one does not.
    #[must_use]
    pub fn negated(self) -> Self {
        Self { left: self.right, right: self.left, bound: -self.bound, strict: !self.strict }
    }

    pub(crate) fn with_terms(self, replace: impl Fn(Term) -> Term) -> Self {
        Self { left: replace(self.left), right: replace(self.right), ..self }
    }

    /// The term that must be late enough.
    pub fn left(&self) -> Term {
        self.left
    }

    /// The term that is subtracted.
    pub fn right(&self) -> Term {
        self.right
    }

    /// The lower bound on the difference.
    pub fn bound(&self) -> Rational {
        self.bound
    }

    /// Whether the difference must exceed the bound.
    pub fn is_strict(&self) -> bool {
        self.strict
    }

    /// Whether it bounds a time itself, so that shifting a state can break it.
    pub(crate) fn is_absolute(&self) -> bool {
        self.left.event().is_some() != self.right.event().is_some()
    }

    /// Whether it holds in the state `now`. [`Term::Previous`] reads the state `before`.
    pub fn holds(&self, now: &[Rational], before: Option<&[Rational]>) -> Result<bool> {
        let (left, right) = (self.left.value(now, before)?, self.right.value(now, before)?);
        let difference = left.checked_sub(right)?;
        Ok(if self.strict { difference > self.bound } else { difference >= self.bound })
    }
}

/// A set of states: a union of alternatives, each a conjunction of [`Constraint`]s.
///
/// Cloning is cheap.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Set {
    alternatives: Arc<[Conjunction]>,
}

impl Set {
    /// Every state.
    pub fn everything() -> Self {
        Self::all_of([])
    }

    /// The states that meet all the constraints.
    pub fn all_of(constraints: impl IntoIterator<Item = Constraint>) -> Self {
        Self::any_of([constraints])
    }

    /// The states that meet all the constraints of at least one alternative.
    pub fn any_of<A>(alternatives: impl IntoIterator<Item = A>) -> Self
    where
        A: IntoIterator<Item = Constraint>,
    {
        Self::of_conjunctions(alternatives.into_iter().map(|all| all.into_iter().collect()))
    }

    #[doc(hidden)]
    pub fn of_conjunctions(alternatives: impl Iterator<Item = Conjunction>) -> Self {
        Self { alternatives: alternatives.map(Conjunction::shrunk).collect() }
    }

    /// The alternatives as they are held. Unlike [`Self::alternatives`], it takes no memory.
    #[doc(hidden)]
    pub fn conjunctions(&self) -> &[Conjunction] {
        &self.alternatives
    }

    /// [`Self::constraints`], taking no memory.
    pub(crate) fn each_constraint(&self) -> impl Iterator<Item = Constraint> + Clone + '_ {
        self.alternatives.iter().flat_map(Conjunction::iter)
    }

    /// The alternatives, in the order given.
    pub fn alternatives(&self) -> impl ExactSizeIterator<Item = &[Constraint]> + Clone {
        self.alternatives.iter().map(Conjunction::as_slice)
    }

    /// The constraints of all alternatives.
    pub fn constraints(&self) -> impl Iterator<Item = &Constraint> + Clone {
        self.alternatives().flatten()
    }

    /// The terms that the constraints mention, in order and without repeats.
    pub fn terms(&self) -> Vec<Term> {
        let mut terms: Vec<_> = self.each_constraint().flat_map(|c| [c.left, c.right]).collect();
        terms.sort_unstable();
        terms.dedup();
        terms
    }

    /// Whether some constraint bounds a time itself, so that shifting a state can leave the set.
    pub fn has_absolute_bound(&self) -> bool {
        self.each_constraint().any(|c| c.is_absolute())
    }

    /// Whether no alternative has more than one constraint, and none is about modes.
    pub(crate) fn is_union_of_differences(&self) -> bool {
        self.alternatives().all(|constraints| constraints.len() <= 1) && !self.tests_modes()
    }

    /// Whether some constraint is about the mode.
    #[doc(hidden)]
    pub fn tests_modes(&self) -> bool {
        self.each_constraint().any(|c| c.mode_test().is_some())
    }

    /// The set with only its constraints on times.
    #[doc(hidden)]
    #[must_use]
    pub fn without_mode_tests(&self) -> Self {
        let on_times = |all: &Conjunction| all.iter().filter(|c| c.mode_test().is_none()).collect();
        match self.tests_modes() {
            true => Self::of_conjunctions(self.alternatives.iter().map(on_times)),
            false => self.clone(),
        }
    }

    /// Whether some constraint looks at the step before.
    pub fn uses_previous(&self) -> bool {
        let looks_back = |term| matches!(term, Term::Previous(_));
        self.each_constraint().any(|c| looks_back(c.left) || looks_back(c.right))
    }

    /// Whether the state `now` lies in the set. [`Term::Previous`] reads the state `before`.
    pub fn contains(&self, now: &[Rational], before: Option<&[Rational]>) -> Result<bool> {
        self.contains_in(now, before, &[])
    }

    /// [`Self::contains`], for a run whose steps from 1 up to this one took these modes.
    pub fn contains_in(
        &self,
        now: &[Rational],
        before: Option<&[Rational]>,
        modes: &[usize],
    ) -> Result<bool> {
        'alternatives: for alternative in self.conjunctions() {
            for constraint in alternative.iter() {
                if !constraint.holds_in(now, before, modes)? {
                    continue 'alternatives;
                }
            }
            return Ok(true);
        }
        Ok(false)
    }
}
