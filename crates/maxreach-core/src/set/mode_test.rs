//! Constraints on the mode of a step.
//!
//! `mode = A` is held as "the term that is 1 in mode A, and 0 in any other, is at least 1". So it
//! is negated, joined and moved to an earlier step as any other constraint is.

use super::{Constraint, Term};
use crate::{Rational, Result};

/// What a constraint says of the mode, so many steps `back`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub struct ModeTest {
    /// The mode that it names.
    pub mode: usize,
    /// It is above 0 only in a stage of a pattern, and never leads to a step before 1.
    pub back: usize,
    /// Whether the step is in that mode, or else in any other.
    pub is_equal: bool,
}

impl ModeTest {
    /// Whether it holds if its step is in this mode.
    pub fn holds(self, mode: usize) -> bool {
        (mode == self.mode) == self.is_equal
    }
}

impl Constraint {
    /// The step in question is in this [mode](crate::Dynamics::switching).
    pub fn in_mode(mode: usize) -> Self {
        Self::at_least(Term::Mode(mode.try_into().unwrap_or(u32::MAX), 0), Term::Zero, 1)
    }

    /// [`Self::holds`], for a run whose steps from 1 up to this one took these modes.
    #[doc(hidden)]
    #[inline]
    pub fn holds_in(
        &self,
        now: &[Rational],
        before: Option<&[Rational]>,
        modes: &[usize],
    ) -> Result<bool> {
        let passes = |test: ModeTest| Some(test.holds(*modes.iter().nth_back(test.back)?));
        self.mode_test().and_then(passes).map_or_else(|| self.holds(now, before), Ok)
    }

    /// What it says of the mode, unless it is about times.
    #[doc(hidden)]
    #[inline]
    pub fn mode_test(&self) -> Option<ModeTest> {
        let (mode, back, is_equal) = match (self.left, self.right) {
            (Term::Mode(mode, back), _) => (mode, back, true),
            (_, Term::Mode(mode, back)) => (mode, back, false),
            _ => return None,
        };
        let plain = if is_equal { *self } else { self.negated() };
        let test = ModeTest { mode: mode as usize, back: back as usize, is_equal };
        (plain == Self::at_least(plain.left, Term::Zero, 1)).then_some(test)
    }
}
