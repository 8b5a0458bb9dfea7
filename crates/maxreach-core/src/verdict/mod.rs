//! The answers, in the same form from every engine and from the checker.

mod extreme;
mod status;

use std::fmt;

use crate::{Obstacle, Witness, algebra::common_period};
pub use extreme::{Escape, Extreme, Range};
pub use status::{Ruling, Status};

/// The answer to a [`Problem`](crate::Problem).
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// Some run gets there. The witness's step is the first at which any does.
    Reachable(Witness),
    /// No run gets there at any step that counts, however late.
    Unreachable(Argument),
    /// No run gets there up to the horizon. Later steps are open.
    UnreachableWithin {
        /// The horizon.
        checked_through: u64,
    },
    /// The engine stopped without an answer.
    Unknown {
        /// What stopped it.
        obstacle: Obstacle,
        /// No step that counts, up to this one, is in the target. It is 0 if none was checked.
        checked_through: u64,
    },
}

/// Why finitely many checks settle all steps.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Argument {
    /// No state lies in the initial set.
    EmptyInitialSet,
    /// No state lies in the target.
    EmptyTarget,
    /// No run at all, wherever it starts, is in the target at this step or later.
    EmptyBackwardSet {
        /// The number of steps back at which the set is empty.
        step: u64,
    },
    /// The question repeats, and every step up to the end of its first period is refuted. This may
    /// be so only for some constraints of the target, which alone rule it out.
    Periodic {
        /// The step at which the first period starts.
        from: u64,
        /// The length of a period.
        period: u64,
    },
    /// The times that rule the target out grow linearly from lap to lap, and every lap is refuted.
    LinearPhase {
        /// The step at which the first lap starts.
        from: u64,
        /// The length of a lap.
        period: u64,
    },
    /// Runs enter a set that misses the target and that no step leaves.
    ClosedSet {
        /// The step from which all runs are in that set.
        from: u64,
    },
    /// Under modes: a long run could be in the target only if a shorter one could, and none is.
    #[non_exhaustive]
    Covered {
        /// The steps from which on a run is long.
        step: u64,
    },
}

impl Argument {
    /// The argument for a whole question, if this one is for its steps after `checked`.
    pub(crate) fn after(self, checked: u64) -> Self {
        if checked == 0 { self } else { self.joined(Self::EmptyBackwardSet { step: checked + 1 }) }
    }

    /// The same, if each of its steps is a lap of so many.
    pub(crate) fn in_steps(mut self, lap: usize) -> Self {
        let scale = |laps: &mut u64| *laps = laps.saturating_mul(lap as u64);
        match &mut self {
            Self::EmptyInitialSet | Self::EmptyTarget => {}
            Self::EmptyBackwardSet { step }
            | Self::Covered { step }
            | Self::ClosedSet { from: step } => scale(step),
            Self::Periodic { from, period } | Self::LinearPhase { from, period } => {
                [from, period].into_iter().for_each(scale);
            }
        }
        self
    }

    /// One argument for two parts of a question, each of which has its own.
    pub(crate) fn joined(self, other: Self) -> Self {
        let outline = |argument: &Self| match *argument {
            Self::EmptyTarget | Self::EmptyInitialSet => (0, None),
            Self::EmptyBackwardSet { step: from }
            | Self::ClosedSet { from }
            | Self::Covered { step: from } => (from, None),
            Self::Periodic { from, period } | Self::LinearPhase { from, period } => {
                (from, Some(period))
            }
        };
        let ((a, first), (b, second)) = (outline(&self), outline(&other));
        let from = a.max(b);
        match (self, other, first.into_iter().chain(second).reduce(common_period)) {
            (Self::EmptyTarget, only, _) | (only, Self::EmptyTarget, _) => only,
            (Self::EmptyInitialSet, ..) | (_, Self::EmptyInitialSet, _) => Self::EmptyInitialSet,
            (Self::Covered { .. }, ..) | (_, Self::Covered { .. }, _) => {
                Self::Covered { step: from }
            }
            (_, _, Some(period)) => Self::LinearPhase { from, period },
            (Self::EmptyBackwardSet { .. }, Self::EmptyBackwardSet { .. }, _) => {
                Self::EmptyBackwardSet { step: from }
            }
            _ => Self::ClosedSet { from },
        }
    }
}

impl fmt::Display for Argument {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::EmptyInitialSet => write!(formatter, "the initial set is empty"),
            Self::EmptyTarget => write!(formatter, "the target is empty"),
            Self::EmptyBackwardSet { step } => {
                write!(formatter, "no run from any state is in the target from step {step} on")
            }
            Self::Periodic { from, period } => {
                write!(
                    formatter,
                    "from step {from} on, the times that decide it repeat with period {period}"
                )
            }
            Self::LinearPhase { from, period } => write!(
                formatter,
                "from step {from} on, the times that decide it advance at fixed rates with period {period}"
            ),
            Self::Covered { step } => {
                write!(formatter, "from step {step} on, no order opens a new way into the target")
            }
            Self::ClosedSet { from } => {
                write!(
                    formatter,
                    "from step {from} on, the runs stay in a set that misses the target"
                )
            }
        }
    }
}
