//! Counts an engine's work, so that a budget and a deadline are noticed in mid-step.
//!
//! [`Control::obstacle`] turns the error that ends the work into the reason for `unknown`.

use crate::{Control, Error, Result};

/// The operations between two looks at the clock: well under a millisecond.
const BETWEEN_LOOKS: u64 = 1 << 16;

/// A horizon up to 10⁸ is taken as a wish to go that far, whatever it costs.
pub(super) fn is_near(horizon: u64) -> bool {
    horizon <= 100_000_000
}

pub(super) struct Work<'a> {
    pub(super) control: &'a Control,
    pub(super) rounds: u64,
    /// No step that counts, up to this one, is in the target.
    pub(super) checked_through: u64,
    /// The operations allowed. One is about one arc or one bound looked at.
    pub(super) budget: Option<u64>,
    done: u64,
    next_look: u64,
}

impl<'a> Work<'a> {
    pub(super) fn new(control: &'a Control, budget: Option<u64>) -> Self {
        Self { control, rounds: 0, checked_through: 0, budget, done: 0, next_look: 0 }
    }

    /// Starts again, for another query.
    pub(super) fn restart(&mut self, budget: Option<u64>) {
        *self = Self::new(self.control, budget);
    }

    /// Does a part of the work, with at most a `share` of what is left. It returns the part's own
    /// `checked_through` too.
    pub(super) fn apart<R>(
        &mut self,
        control: &Control,
        share: Option<u64>,
        part: impl FnOnce(&mut Work) -> Result<R>,
    ) -> (Result<R>, u64) {
        let left = self.budget.map(|budget| budget.saturating_sub(self.done));
        let mut own = Work::new(control, left.into_iter().chain(share).min());
        let result = part(&mut own);
        self.done = self.done.saturating_add(own.done);
        (result.map_err(|error| self.require_budget().err().unwrap_or(error)), own.checked_through)
    }

    pub(super) fn require_budget(&self) -> Result<()> {
        match self.budget {
            Some(budget) if self.done > budget => Err(Error::WorkBudget(budget)),
            _ => Ok(()),
        }
    }

    pub(super) fn done(&self) -> u64 {
        self.done
    }

    /// Notes and reports that no step that counts, up to this one, is in the target.
    pub(super) fn finish_step(&mut self, step: u64) {
        self.checked_through = step;
        self.control.report_progress(step);
    }

    /// [`Error::Interrupted`] if the control says to stop, and [`Error::WorkBudget`] if the budget
    /// is spent.
    #[inline]
    pub(super) fn spend(&mut self, operations: usize) -> Result<()> {
        self.done = self.done.saturating_add(operations as u64);
        if self.done < self.next_look {
            return Ok(());
        }
        let past_budget = self.budget.map_or(u64::MAX, |budget| budget.saturating_add(1));
        self.next_look = self.done.saturating_add(BETWEEN_LOOKS).min(past_budget);
        self.control.proceed()?;
        self.require_budget()
    }
}
