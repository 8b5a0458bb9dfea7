//! The quantities that a bound is about.

use std::fmt;

use crate::{Constraint, Rational, Result, Set, Term};

/// `left − right + offset`, at the step in question.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Difference {
    left: Word,
    right: Word,
    offset: Rational,
}

/// A term in half the room, as a row can have millions: its variant in the top two bits. An event
/// past the rest is held as the last that fits, which no system has either.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Word(u64);

impl Word {
    const REST: u64 = u64::MAX >> 2;

    fn of(term: Term) -> Self {
        let (variant, rest) = match term {
            Term::Zero => (0, 0),
            Term::Event(event) => (1, event as u64),
            Term::Previous(event) => (2, event as u64),
            Term::Mode(mode, back) => (3, u64::from(mode) << 32 | u64::from(back)),
        };
        Self(variant << 62 | rest.min(Self::REST))
    }

    #[inline]
    fn term(self) -> Term {
        let rest = self.0 & Self::REST;
        match self.0 >> 62 {
            0 => Term::Zero,
            1 => Term::Event(rest as usize),
            2 => Term::Previous(rest as usize),
            _ => Term::Mode((rest >> 32) as u32, rest as u32),
        }
    }
}

impl fmt::Debug for Word {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.term().fmt(formatter)
    }
}

impl Difference {
    /// `left − right`. A time by itself is its difference from [`Term::Zero`].
    pub fn new(left: impl Into<Term>, right: impl Into<Term>) -> Self {
        Self { left: Word::of(left.into()), right: Word::of(right.into()), offset: Rational::ZERO }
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
        self.left.term()
    }

    /// The term that is subtracted.
    pub fn right(&self) -> Term {
        self.right.term()
    }

    /// The constant.
    pub fn offset(&self) -> Rational {
        self.offset
    }

    /// Its value in the state `now`. [`Term::Previous`] reads the state `before`.
    pub fn value(&self, now: &[Rational], before: Option<&[Rational]>) -> Result<Rational> {
        let (left, right) = (self.left().value(now, before)?, self.right().value(now, before)?);
        left.checked_sub(right)?.checked_add(self.offset)
    }

    /// That it is at least `level`, or more if `strict`.
    pub(crate) fn reaching(self, level: Rational, strict: bool) -> Result<Constraint> {
        let compare = if strict { Constraint::more_than } else { Constraint::at_least };
        Ok(compare(self.left(), self.right(), level.checked_sub(self.offset)?))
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn terms_come_back_as_they_were_given() {
        for term in [
            Term::Zero,
            Term::Event(0),
            Term::Previous(u32::MAX as usize),
            Term::Mode(99_999, u32::MAX),
        ] {
            let difference = Difference::new(term, 7).negated();
            assert_eq!([difference.left(), difference.right()], [Term::Event(7), term]);
        }
        assert!(Difference::new(usize::MAX, Term::Zero).value(&[Rational::ZERO], None).is_err());
    }
}
