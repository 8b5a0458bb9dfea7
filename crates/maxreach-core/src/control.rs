//! Limits on a run, and a window into it.

use std::{
    sync::{
        Arc,
        atomic::{AtomicBool, AtomicU64, Ordering::Relaxed},
    },
    time::Instant,
};

use crate::{Error, Obstacle, Result};

/// Stops an engine, bounds its work and shows its progress. Clones share the flag and the progress.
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

    /// [`Error::Interrupted`] if the work must stop now.
    pub(crate) fn proceed(&self) -> Result<()> {
        self.interruption().map_or(Ok(()), |_| Err(Error::Interrupted))
    }

    /// The obstacle that an error in mid-search stands for; any other error comes back.
    pub(crate) fn obstacle(&self, error: Error) -> Result<Obstacle> {
        match error {
            Error::OutOfRange => Ok(Obstacle::OutOfRange),
            Error::Interrupted => Ok(self.interruption().unwrap_or(Obstacle::Cancelled)),
            Error::TooLarge => Ok(Obstacle::SizeBudget(error.to_string())),
            other => Err(other),
        }
    }
}
