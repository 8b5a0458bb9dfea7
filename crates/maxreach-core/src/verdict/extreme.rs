//! The answer to "how large at most, and how small at least?".

use crate::{Obstacle, Rational, Term, Witness};

/// The least and the greatest value of a quantity, over all runs and all steps that count.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Range {
    /// The least value.
    pub min: Extreme,
    /// The greatest value.
    pub max: Extreme,
    /// Modes that take the least value past any bound when they repeat, if that is why it has none.
    pub falls_in: Vec<usize>,
    /// The same for the greatest value.
    pub grows_in: Vec<usize>,
}

/// One end of a [`Range`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Extreme {
    /// No run goes beyond the value, and runs come as close to it as one likes.
    #[non_exhaustive]
    Finite {
        /// The value.
        value: Rational,
        /// The first step at which a run has it. `None` if a strict bound of the initial set
        /// keeps every run short of it.
        step: Option<u64>,
        /// That run, if there is one, it was asked for, and it fits in memory.
        witness: Option<Witness>,
    },
    /// Runs go beyond any value.
    Unbounded(Escape),
    /// The search stopped without an answer.
    #[non_exhaustive]
    Unknown {
        /// What stopped it.
        obstacle: Obstacle,
        /// No run goes beyond `seen` up to this step. It is 0 if no step was settled.
        checked_through: u64,
        /// The most extreme value that runs were seen to reach or approach.
        seen: Option<Rational>,
    },
    /// The initial set holds no state, or the quantity has no difference in it.
    NoValue,
}

/// Why a quantity has no bound.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Escape {
    /// The initial set lets one start time be any amount later than another.
    #[non_exhaustive]
    FreeStart {
        /// The start time that leads to the later time. It may be [`Term::Zero`].
        ahead: Term,
        /// A start time that the earlier time waits for. It may be [`Term::Zero`].
        behind: Term,
    },
    /// It moves further out as the steps go by.
    #[non_exhaustive]
    Drift {
        /// About how far for each step, as a positive number. A proof does not cover it.
        rate: Option<Rational>,
    },
}

impl Range {
    pub(crate) fn new(min: Extreme, max: Extreme) -> Self {
        Self { min, max, falls_in: Vec::new(), grows_in: Vec::new() }
    }

    /// That of a quantity whose turn never came.
    #[doc(hidden)]
    pub fn unknown(obstacle: Obstacle) -> Self {
        let end = Extreme::Unknown { obstacle, checked_through: 0, seen: None };
        Self::new(end.clone(), end)
    }
}

impl Extreme {
    /// The value, if it is finite.
    pub fn value(&self) -> Option<Rational> {
        match self {
            Self::Finite { value, .. } => Some(*value),
            Self::Unbounded(_) | Self::Unknown { .. } | Self::NoValue => None,
        }
    }

    /// The least value of a quantity, given the greatest of its negative.
    pub(crate) fn negated(mut self) -> Self {
        if let Self::Finite { value, .. } | Self::Unknown { seen: Some(value), .. } = &mut self {
            *value = -*value;
        }
        self
    }

    /// For a greatest value: if it is still unknown, it keeps what an `earlier` search learned.
    pub(crate) fn after(mut self, earlier: &Self) -> Self {
        if let Self::Unknown { checked_through, seen, .. } = &mut self
            && let Self::Unknown { checked_through: steps, seen: value, .. } = *earlier
        {
            (*checked_through, *seen) = (steps.max(*checked_through), value.max(*seen));
        }
        self
    }
}
