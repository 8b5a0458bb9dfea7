//! One side of a comparison: a linear form of times, a constant and perhaps one `abs`.

use maxreach_core::Rational;

use crate::{Error, ErrorKind, Result, set::not_a_difference};

/// A time, or a word that stands for each of many in turn.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Time {
    /// A node, so many steps ago.
    One(usize, usize),
    /// The timetable's clock, which `late` subtracts.
    Clock,
    Many(Group),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Group {
    /// `all`, or `prev(all, back)`.
    Events { back: usize },
    /// `history`.
    History,
    /// `late(all)`, or else `late(any)`.
    Lateness { all: bool },
}

/// A sum whose names are resolved, and whose like terms are collected.
#[derive(Clone, Debug, Default)]
pub(super) struct Linear {
    /// The times with their coefficients, none of which is 0.
    pub(super) times: Vec<(Time, i64)>,
    pub(super) constant: Rational,
    /// `abs(…)`, and whether it is added or subtracted.
    pub(super) magnitude: Option<(Box<Linear>, bool)>,
}

impl Linear {
    pub(super) fn of(time: Time) -> Self {
        Self { times: vec![(time, 1)], ..Self::default() }
    }

    /// The words that stand for many times.
    pub(super) fn groups(&self) -> impl Iterator<Item = Group> + '_ {
        let inner = self.magnitude.iter().flat_map(|(inner, _)| &inner.times);
        self.times.iter().chain(inner).filter_map(|&(time, _)| match time {
            Time::Many(group) => Some(group),
            Time::One(..) | Time::Clock => None,
        })
    }

    pub(super) fn abs(self) -> Result<Self> {
        if self.magnitude.is_some() {
            return Err(not_a_difference("it has one `abs` inside another"));
        }
        Ok(Self { magnitude: Some((Box::new(self), true)), ..Self::default() })
    }

    pub(super) fn negated(mut self) -> Self {
        self.times.iter_mut().for_each(|(_, coefficient)| *coefficient = -*coefficient);
        self.constant = -self.constant;
        self.magnitude = self.magnitude.map(|(inner, added)| (inner, !added));
        self
    }

    pub(super) fn plus(mut self, other: Self) -> Result<Self> {
        for (time, coefficient) in other.times {
            match self.times.iter_mut().find(|known| known.0 == time) {
                None => self.times.push((time, coefficient)),
                Some((Time::One(..) | Time::Clock, known)) => *known += coefficient,
                Some(_) => {
                    let message = "`all`, `any` or `history` twice could mean each one or each pair; \
                                   compare them with one event";
                    return Err(Error::new(ErrorKind::Ambiguous, message));
                }
            }
        }
        self.times.retain(|&(_, coefficient)| coefficient != 0);
        // Some room is left for times that cancel later; the bound keeps a long sum linear.
        if self.times.len() > 8 {
            return Err(not_a_difference("it has more than two times"));
        }
        if self.magnitude.is_some() && other.magnitude.is_some() {
            return Err(not_a_difference("it has more than one `abs`"));
        }
        self.constant = self.constant.checked_add(other.constant)?;
        self.magnitude = self.magnitude.or(other.magnitude);
        Ok(self)
    }
}
