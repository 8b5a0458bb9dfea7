//! The runs that a question is about.

use crate::{Dynamics, Error, ModeTest, Rational, Result, Set, Term, algebra::lcm};

/// The largest first step or horizon.
pub(super) const MAX_STEP: u64 = 10_u64.pow(18);
/// The largest common denominator of a question's numbers, and the largest numerator over it.
pub(super) const MAX_NUMBER: i128 = 10_i128.pow(30);

/// All runs of a system from an initial set, and the steps of them that count.
///
/// Steps count from 1 and have no end, unless [`Self::with_steps`] says otherwise. Cloning is
/// cheap. [`bound`](crate::bound) and [`verify`](crate::verify) have examples.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Runs {
    pub(super) dynamics: Dynamics,
    initial: Set,
    first_step: u64,
    horizon: Option<u64>,
    denominator: i128,
    /// The largest numerator over the denominator.
    magnitude: i128,
}

impl Runs {
    /// The runs that start in `initial`.
    ///
    /// Under a [`Timetable`](crate::Timetable), each start time that no alternative of the
    /// initial set names is [on schedule](Dynamics::scheduled_start).
    pub fn new(dynamics: Dynamics, initial: Set) -> Result<Self> {
        dynamics.require_even_lifetimes()?;
        Self::of_any_lifetimes(dynamics, initial)
    }

    /// No engine takes these, if the modes decide whether an event has a time.
    pub(crate) fn of_any_lifetimes(dynamics: Dynamics, initial: Set) -> Result<Self> {
        if initial.uses_previous() {
            return Err(Error::NoPreviousStep);
        }
        require_known(&dynamics, initial.each_constraint().flat_map(|c| [c.left(), c.right()]))?;
        let initial = dynamics.completed(initial)?;
        Self::of_completed(dynamics, initial)
    }

    fn of_completed(dynamics: Dynamics, initial: Set) -> Result<Self> {
        let denominator = dynamics.denominator()?;
        let magnitude = dynamics.magnitude(denominator)?;
        let bounds = initial.each_constraint().map(|c| c.bound());
        let (denominator, magnitude) = admit((denominator, magnitude), bounds)?;
        Ok(Self { dynamics, initial, first_step: 1, horizon: None, denominator, magnitude })
    }

    /// Counts only the steps from `from` to `horizon`, both included. Step 0 is the start itself.
    pub fn with_steps(self, from: u64, horizon: Option<u64>) -> Result<Self> {
        let last = horizon.unwrap_or(from);
        if from.max(last) > MAX_STEP {
            return Err(Error::StepOutOfRange(from.max(last)));
        }
        if last < from {
            return Err(Error::EmptyStepRange { from, horizon: last });
        }
        Ok(Self { first_step: from, horizon, ..self })
    }

    /// The system.
    pub fn dynamics(&self) -> &Dynamics {
        &self.dynamics
    }

    /// The set that the runs start in.
    pub fn initial(&self) -> &Set {
        &self.initial
    }

    /// The first step that counts.
    pub fn first_step(&self) -> u64 {
        self.first_step
    }

    /// The last step that counts, if there is one.
    pub fn horizon(&self) -> Option<u64> {
        self.horizon
    }

    /// An error unless each term has a value at every step that counts.
    pub(crate) fn require_readable(&self, terms: impl Iterator<Item = Term> + Clone) -> Result<()> {
        require_known(&self.dynamics, terms.clone())?;
        if self.first_step == 0 && terms.clone().any(|term| matches!(term, Term::Previous(_))) {
            return Err(Error::NoPreviousStep);
        }
        terms.into_iter().try_for_each(|term| self.dynamics.require_lasting(term))
    }

    /// An error unless the system has the mode, and each step that counts can be tested for it.
    pub(super) fn require_mode(&self, ModeTest { mode, back, .. }: ModeTest) -> Result<()> {
        match self.dynamics.modes().len() {
            modes if mode >= modes => Err(Error::UnknownMode { mode, modes }),
            _ if back as u64 >= self.first_step => Err(Error::NoModeAtStart),
            _ => Ok(()),
        }
    }

    /// The same runs of a system that has the same states and timetable.
    pub(crate) fn with_dynamics(&self, dynamics: Dynamics) -> Result<Self> {
        Self::of_completed(dynamics, self.initial.clone())?
            .with_steps(self.first_step, self.horizon)
    }

    /// [`Self::denominator_with`], and the largest numerator over it.
    pub(crate) fn scale_with(
        &self,
        numbers: impl Iterator<Item = Rational> + Clone,
    ) -> Result<(i128, i128)> {
        admit((self.denominator, self.magnitude), numbers)
    }

    /// A common denominator of the delays, the initial set and some more numbers.
    pub(crate) fn denominator_with(
        &self,
        numbers: impl Iterator<Item = Rational> + Clone,
    ) -> Result<i128> {
        Ok(self.scale_with(numbers)?.0)
    }
}

fn require_known(dynamics: &Dynamics, terms: impl Iterator<Item = Term>) -> Result<()> {
    let (events, mut has_mode) = (dynamics.states(), false);
    let terms = terms.inspect(|term| has_mode |= matches!(term, Term::Mode(..)));
    match terms.filter_map(Term::event).max().filter(|&event| event >= events) {
        Some(event) => Err(Error::UnknownEvent { event, events }),
        None if has_mode => Err(Error::NoModeAtStart),
        None => Ok(()),
    }
}

/// A denominator and a largest numerator that also cover `numbers`, if they are within the limit.
fn admit(
    (old, magnitude): (i128, i128),
    numbers: impl Iterator<Item = Rational> + Clone,
) -> Result<(i128, i128)> {
    let denominator = numbers.clone().map(Rational::denominator).try_fold(old, lcm)?;
    let mut magnitude = magnitude.saturating_mul(denominator / old).max(denominator);
    for number in numbers {
        magnitude = magnitude.max(number.scaled(denominator)?.saturating_abs());
    }
    if magnitude > MAX_NUMBER { Err(Error::OutOfRange) } else { Ok((denominator, magnitude)) }
}
