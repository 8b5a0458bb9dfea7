//! Limits on a run, and a window into it.

use std::{
    fmt,
    sync::{
        Arc,
        atomic::{AtomicBool, AtomicU64, Ordering::Relaxed},
    },
    time::Instant,
};

use crate::{Error, Result};

/// Stops an engine, bounds its work and shows its progress. Clones share the flag and the progress.
///
/// ```
/// use std::time::{Duration, Instant};
///
/// use maxreach_core::{Constraint, Control, Matrix, Obstacle, Problem, Set, Term};
/// use maxreach_core::{Algorithm, Verdict, explicit};
///
/// // One event every 2 minutes, from 0 at the latest, needs 500 steps to get to 1,000.
/// let initial = Set::all_of([Constraint::at_most(0, Term::Zero, 0)]);
/// let target = Set::all_of([Constraint::at_least(0, Term::Zero, 1000)]);
/// let problem = Problem::new(Matrix::from_rows([[2]])?, initial, target)?;
///
/// let deadline = Instant::now() + Duration::from_secs(60);
/// let control = Control::default().with_deadline(deadline).with_max_steps(10);
/// let verdict = explicit::solve(&problem, Algorithm::default(), &control)?;
/// let obstacle = Obstacle::StepBudget(10);
/// assert_eq!(verdict, Verdict::Unknown { obstacle, checked_through: 10 });
/// assert_eq!(control.progress(), 10);
/// # Ok::<(), maxreach_core::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Control {
    deadline: Option<Instant>,
    max_steps: Option<u64>,
    cancelled: Arc<AtomicBool>,
    progress: Arc<AtomicU64>,
}

impl Control {
    /// Gives up at `deadline`.
    #[must_use]
    pub fn with_deadline(self, deadline: Instant) -> Self {
        Self { deadline: Some(deadline), ..self }
    }

    /// Gives up once `flag` is set, from any thread or a signal handler.
    #[must_use]
    pub fn with_cancel_flag(self, flag: Arc<AtomicBool>) -> Self {
        Self { cancelled: flag, ..self }
    }

    /// Replaces the engine's own budget of steps taken one at a time.
    #[must_use]
    pub fn with_max_steps(self, steps: u64) -> Self {
        Self { max_steps: Some(steps), ..self }
    }

    /// The deadline, if there is one.
    pub fn deadline(&self) -> Option<Instant> {
        self.deadline
    }

    /// The flag that cancels the work.
    pub fn cancel_flag(&self) -> &Arc<AtomicBool> {
        &self.cancelled
    }

    /// The last step that the engine has finished with.
    pub fn progress(&self) -> u64 {
        self.progress.load(Relaxed)
    }

    /// Why the work must stop now, if it must.
    pub fn interruption(&self) -> Option<Obstacle> {
        if self.cancelled.load(Relaxed) {
            return Some(Obstacle::Cancelled);
        }
        let late = self.deadline.is_some_and(|deadline| Instant::now() >= deadline);
        late.then_some(Obstacle::Timeout)
    }

    pub(crate) fn max_steps(&self) -> Option<u64> {
        self.max_steps
    }

    pub(crate) fn report_progress(&self, step: u64) {
        self.progress.store(step, Relaxed);
    }

    pub(crate) fn add_progress(&self, done: u64) {
        self.progress.fetch_add(done, Relaxed);
    }

    /// The same limits, for a part of the work whose own progress is of no interest.
    pub(crate) fn without_progress(&self) -> Self {
        Self { progress: Arc::default(), ..self.clone() }
    }

    /// [`Error::Interrupted`] if the work must stop now.
    pub(crate) fn proceed(&self) -> Result<()> {
        self.interruption().map_or(Ok(()), |_| Err(Error::Interrupted))
    }

    /// The obstacle that an error in mid-search stands for; any other error comes back.
    #[doc(hidden)]
    pub fn obstacle(&self, error: Error) -> Result<Obstacle> {
        match error {
            Error::OutOfRange => Ok(Obstacle::OutOfRange),
            Error::Interrupted => Ok(self.interruption().unwrap_or(Obstacle::Cancelled)),
            Error::StepBudget(steps) => Ok(Obstacle::StepBudget(steps)),
            Error::TooLarge
            | Error::TooManyWays
            | Error::TooManyBuffers
            | Error::ExplicitBudget(_)
            | Error::WorkBudget(_)
            | Error::MemoryBudget(_) => Ok(Obstacle::SizeBudget(error.to_string())),
            other => Err(other),
        }
    }
}

/// Why an engine stopped without an answer.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Obstacle {
    /// The deadline passed.
    Timeout,
    /// The work was cancelled.
    Cancelled,
    /// This many steps were taken one at a time, and no argument for the rest was found.
    StepBudget(u64),
    /// A number grew past 128 bits, or a step past 63.
    OutOfRange,
    /// The work outgrew a budget of size, which the text names.
    SizeBudget(String),
    /// An outside solver gave up, with this reason.
    SolverGaveUp(String),
    /// A proof of many answers says nothing of this one.
    Unproved,
}

impl fmt::Display for Obstacle {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Timeout => write!(formatter, "the time ran out"),
            Self::Cancelled => write!(formatter, "the work was cancelled"),
            Self::StepBudget(steps) => write!(
                formatter,
                "the budget of single steps ({steps}) ran out before a period or another argument for all later steps was found"
            ),
            Self::OutOfRange => write!(formatter, "a time or a step grew past the exact range"),
            Self::SizeBudget(what) => write!(formatter, "{what}"),
            Self::SolverGaveUp(why) => write!(formatter, "the solver gave up: {why}"),
            Self::Unproved => write!(formatter, "the proof says nothing of it"),
        }
    }
}

/// What to produce beside the answers to many questions. By default, nothing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Extras {
    pub(crate) witnesses: bool,
    pub(crate) proof: bool,
}

impl Extras {
    /// A replayed run for each answer that has one. Each holds a few vectors of all states.
    #[must_use]
    pub fn with_witnesses(self, witnesses: bool) -> Self {
        Self { witnesses, ..self }
    }

    /// One proof of all answers.
    #[must_use]
    pub fn with_proof(self, proof: bool) -> Self {
        Self { proof, ..self }
    }
}
