//! The one run in which every delay takes the same end of its interval.

use crate::{Delay, Dynamics, Rational, Result, Term};

#[derive(Clone, Copy, Debug)]
pub(super) enum Choice {
    Shortest,
    Longest,
}

impl Choice {
    pub(super) fn between(self, shortest: Rational, longest: Rational) -> Rational {
        match self {
            Self::Shortest => shortest,
            Self::Longest => longest,
        }
    }

    /// A window is no delay: its event is released as it opens.
    pub(super) fn length(self, system: &Dynamics, delay: &Delay) -> Rational {
        let is_window = Some(delay.source) == system.clock().map(Term::Event);
        if is_window { delay.lower } else { self.between(delay.lower, delay.upper) }
    }

    pub(super) fn next_state(
        self,
        system: &Dynamics,
        step: u64,
        before: &[Rational],
    ) -> Result<Vec<Rational>> {
        system.next_state(step, before, |delay| self.length(system, delay), |_, time| time)
    }
}
