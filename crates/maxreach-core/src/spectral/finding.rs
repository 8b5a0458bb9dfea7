//! Results that may not exist, or may cost too much.

use std::fmt;

use crate::Obstacle;

/// A value, the reason why there is none, or what stopped the search for it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Finding<T> {
    /// The value.
    Found(T),
    /// There is no such value.
    Absent(Absence),
    /// There is such a value, but the work stopped before it was known.
    NotReached(Obstacle),
}

impl<T> Finding<T> {
    /// The value, if it was found.
    pub fn found(self) -> Option<T> {
        match self {
            Self::Found(value) => Some(value),
            Self::Absent(_) | Self::NotReached(_) => None,
        }
    }
}

/// Why a system has no cyclicity or no transient.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Absence {
    /// The graph has no cycle.
    NoCycle,
    /// Two components have different eigenvalues, so no power is a shift of an earlier one.
    SeveralRates,
    /// The transient belongs to a matrix, and some arc holds several tokens.
    NotAMatrix,
    /// Some delay is an interval, so a run need not repeat.
    UncertainDelays,
    /// The initial set is empty.
    NoStart,
    /// Each run settles, but the initial set has starts from which that takes as long as one likes.
    NoLatestStep,
    /// The system has modes, so a run need not repeat.
    Modes,
}

impl fmt::Display for Absence {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::NoCycle => "the graph has no cycle",
            Self::SeveralRates => "the components have different cycle times of their own",
            Self::NotAMatrix => "it is defined only where no arc holds several tokens",
            Self::UncertainDelays => "runs need not repeat where delays vary",
            Self::Modes => "it is defined only for a system with no modes",
            Self::NoStart => "the set is empty",
            Self::NoLatestStep => {
                "the set lets start times or history be any distance apart, and runs settle the \
                 later the further they are"
            }
        })
    }
}
