//! The question: a system, two sets, and the steps that count.

mod dynamics;
mod event_graph;
mod set;

pub use dynamics::{Delay, Dynamics};
pub use event_graph::{EventGraph, Place};
pub use set::{Constraint, Set, Term};

use crate::{Error, Matrix, Result, algebra::lcm};

/// "Can a run that starts in the initial set be in the target at some step, and at which first?"
///
/// Steps count from 1 and have no end, unless [`Self::with_steps`] says otherwise.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Problem {
    dynamics: Dynamics,
    initial: Set,
    target: Set,
    first_step: u64,
    horizon: Option<u64>,
    denominator: i128,
}

impl Problem {
    /// The largest first step or horizon: 10¹⁸.
    pub const MAX_STEP: u64 = 10_u64.pow(18);

    /// The largest common denominator of a problem's numbers, and the largest numerator over it:
    /// 10³⁰. The rest of 128 bits is room to compute in.
    pub const MAX_NUMBER: i128 = 10_i128.pow(30);

    /// The question for `x(k) = matrix ⊗ x(k−1)`.
    pub fn new(matrix: Matrix, initial: Set, target: Set) -> Result<Self> {
        Self::with_dynamics(Dynamics::fixed(matrix)?, initial, target)
    }

    /// The question for a system whose delays may be uncertain.
    pub fn with_dynamics(dynamics: Dynamics, initial: Set, target: Set) -> Result<Self> {
        if initial.uses_previous() {
            return Err(Error::NoPreviousStep);
        }
        let events = dynamics.events();
        let constraints = || initial.constraints().chain(target.constraints());
        let named = constraints().flat_map(|c| [c.left(), c.right()]).filter_map(Term::event).max();
        if let Some(event) = named.filter(|&event| event >= events) {
            return Err(Error::UnknownEvent { event, events });
        }
        let denominator = constraints()
            .map(|c| c.bound().denominator())
            .try_fold(dynamics.denominator()?, lcm)?;
        let mut magnitude = dynamics.magnitude(denominator)?.max(denominator);
        for constraint in constraints() {
            magnitude = magnitude.max(constraint.bound().scaled(denominator)?.saturating_abs());
        }
        if magnitude > Self::MAX_NUMBER {
            return Err(Error::OutOfRange);
        }
        Ok(Self { dynamics, initial, target, first_step: 1, horizon: None, denominator })
    }

    /// Counts only the steps from `from` to `horizon`, both included. Step 0 is the start itself.
    pub fn with_steps(self, from: u64, horizon: Option<u64>) -> Result<Self> {
        let last = horizon.unwrap_or(from);
        if from.max(last) > Self::MAX_STEP {
            return Err(Error::StepOutOfRange(from.max(last)));
        }
        if last < from {
            return Err(Error::EmptyStepRange { from, horizon: last });
        }
        if from == 0 && self.target.uses_previous() {
            return Err(Error::NoPreviousStep);
        }
        Ok(Self { first_step: from, horizon, ..self })
    }

    /// The system's step.
    pub fn dynamics(&self) -> &Dynamics {
        &self.dynamics
    }

    /// The number of events.
    pub fn events(&self) -> usize {
        self.dynamics.events()
    }

    /// The set that runs start in.
    pub fn initial(&self) -> &Set {
        &self.initial
    }

    /// The set to be reached.
    pub fn target(&self) -> &Set {
        &self.target
    }

    /// The first step that counts.
    pub fn first_step(&self) -> u64 {
        self.first_step
    }

    /// The last step that counts, if there is one.
    pub fn horizon(&self) -> Option<u64> {
        self.horizon
    }

    /// A common denominator of all delays and bounds. No numerator over it exceeds
    /// [`Self::MAX_NUMBER`].
    pub(crate) fn denominator(&self) -> i128 {
        self.denominator
    }
}
