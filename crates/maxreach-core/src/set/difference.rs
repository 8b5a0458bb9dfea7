//! The quantities that a bound is about.

use crate::{Constraint, Rational, Result, Set, Term};

/// `left − right + offset`, at the step in question.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Difference {
    left: Term,
    right: Term,
    offset: Rational,
}

impl Difference {
    /// `left − right`. A time by itself is its difference from [`Term::Zero`].
    pub fn new(left: impl Into<Term>, right: impl Into<Term>) -> Self {
        Self { left: left.into(), right: right.into(), offset: Rational::ZERO }
    }

    /// The same two terms with this offset.
    #[must_use]
    pub fn with_offset(self, offset: impl Into<Rational>) -> Self {
        Self { offset: offset.into(), ..self }
    }

    /// By how much a constraint's difference exceeds its bound.
    pub fn of_constraint(constraint: &Constraint) -> Self {
        Self::new(constraint.left(), constraint.right()).with_offset(-constraint.bound())
    }

    /// Its negative, whose greatest value is minus the least of this one.
    #[must_use]
    pub fn negated(self) -> Self {
        Self { left: self.right, right: self.left, offset: -self.offset }
    }

    /// The term that is added.
    pub fn left(&self) -> Term {
        self.left
    }

    /// The term that is subtracted.
    pub fn right(&self) -> Term {
        self.right
    }

    /// The constant.
    pub fn offset(&self) -> Rational {
        self.offset
    }

    /// Its value in the state `now`. [`Term::Previous`] reads the state `before`.
    pub fn value(&self, now: &[Rational], before: Option<&[Rational]>) -> Result<Rational> {
        let (left, right) = (self.left.value(now, before)?, self.right.value(now, before)?);
        left.checked_sub(right)?.checked_add(self.offset)
    }

    /// That it is at least `level`, or more if `strict`.
    pub(crate) fn reaching(self, level: Rational, strict: bool) -> Result<Constraint> {
        let compare = if strict { Constraint::more_than } else { Constraint::at_least };
        Ok(compare(self.left, self.right, level.checked_sub(self.offset)?))
    }

    /// The states in which one of the differences is at least `level`, or more if `strict`.
    pub(crate) fn any_reaching(row: &[Self], level: Rational, strict: bool) -> Result<Set> {
        let each = |it: &Self| Ok([it.reaching(level, strict)?]);
        Ok(Set::any_of(row.iter().map(each).collect::<Result<Vec<_>>>()?))
    }
}

/// Some differences or their negatives. It is no copy, since a row can have one for each event.
#[derive(Clone, Copy)]
pub(crate) struct Row<'a> {
    differences: &'a [Difference],
    is_negated: bool,
}

impl<'a> Row<'a> {
    pub(crate) fn of(differences: &'a [Difference]) -> Self {
        Self { differences, is_negated: false }
    }

    pub(crate) fn negated(self) -> Self {
        Self { is_negated: !self.is_negated, ..self }
    }

    pub(crate) fn len(self) -> usize {
        self.differences.len()
    }

    #[inline]
    pub(crate) fn at(self, position: usize) -> Difference {
        let difference = self.differences[position];
        if self.is_negated { difference.negated() } else { difference }
    }

    pub(crate) fn iter(self) -> impl Iterator<Item = Difference> + Clone + 'a {
        (0..self.len()).map(move |position| self.at(position))
    }
}
