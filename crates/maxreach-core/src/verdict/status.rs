//! Whether one requirement holds.

use super::Extreme;
use crate::{Argument, Error, Extras, Obstacle, Problem, Result, Verdict, Witness, problem::Lap};

/// The [`Verdict`] on a requirement's bad set, without its run.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// It holds at every step that counts, however late.
    Holds(Argument),
    /// It holds up to its horizon, which is this step. Later steps are open.
    HoldsWithin(u64),
    /// Some run breaks it at this step, and none does sooner.
    Fails(u64),
    /// It need hold only [eventually](crate::verify::Requirement::eventually), and does.
    #[non_exhaustive]
    Settles {
        /// The first step that counts from which on no run breaks it.
        step: u64,
        /// Its horizon, if later steps are open.
        through: Option<u64>,
    },
    /// It need hold only eventually, and does not.
    #[non_exhaustive]
    Unsettled {
        /// Some run breaks it at this step.
        step: u64,
        /// It is broken again after every so many steps, for ever. `None` if `step` is its horizon.
        period: Option<u64>,
    },
    /// The search stopped without an answer.
    #[non_exhaustive]
    Unknown {
        /// What stopped it.
        obstacle: Obstacle,
        /// It holds up to this step. It is 0 if none was checked.
        checked_through: u64,
    },
}

/// What is found of one requirement.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Ruling {
    /// Whether it holds.
    pub status: Status,
    /// A run that breaks it, if there is one, it was asked for, and it fits in memory. For one that
    /// settles, it does so at the last step at which any does.
    pub witness: Option<Witness>,
    /// For a bad set that is a union of single differences: the most by which one of them exceeds
    /// its bound. A negative value is room to spare. A proof does not cover it, and it is not
    /// looked for once the work is stopped.
    pub excess: Option<Extreme>,
}

impl Ruling {
    /// A ruling with no excess yet.
    #[doc(hidden)]
    pub fn new(status: Status, witness: Option<Witness>) -> Self {
        Self { status, witness, excess: None }
    }

    /// The ruling that the verdict on a requirement's bad set makes.
    #[doc(hidden)]
    pub fn of(verdict: Verdict, extras: Extras) -> Self {
        match (Status::from(&verdict), verdict) {
            (status, Verdict::Reachable(run)) if extras.witnesses => Self::new(status, Some(run)),
            (status, _) => Self::new(status, None),
        }
    }
}

impl Status {
    /// For one that recurs at a position of a lap: the same in steps.
    pub(crate) fn in_steps(self, lap: &Lap, position: usize) -> Result<Self> {
        let Self::Unsettled { step, period: Some(period) } = self else { return Ok(self) };
        let step = u64::try_from(lap.step(step.into(), position))
            .ok()
            .filter(|&it| it <= Problem::MAX_STEP);
        let both = step.zip(period.checked_mul(lap.modes().len() as u64));
        both.map(|(step, period)| Self::Unsettled { step, period: Some(period) })
            .ok_or(Error::OutOfRange)
    }

    /// The step, from `first` on, at which a run shows that an eventual requirement is broken.
    pub(crate) fn breach(&self, first: u64) -> Option<u64> {
        match *self {
            Self::Settles { step, .. } => (step > first).then(|| step - 1),
            Self::Unsettled { step, .. } => Some(step),
            _ => None,
        }
    }
}

impl From<&Verdict> for Status {
    fn from(verdict: &Verdict) -> Self {
        match verdict {
            Verdict::Reachable(witness) => Self::Fails(witness.step()),
            Verdict::Unreachable(argument) => Self::Holds(argument.clone()),
            Verdict::UnreachableWithin { checked_through } => Self::HoldsWithin(*checked_through),
            Verdict::Unknown { obstacle, checked_through } => {
                Self::Unknown { obstacle: obstacle.clone(), checked_through: *checked_through }
            }
        }
    }
}
