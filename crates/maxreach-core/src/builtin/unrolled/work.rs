//! Counts the work, so that a budget and a deadline are noticed in mid-step.

use crate::{Control, Error, Result};

/// The operations between two looks at the clock: well under a millisecond.
const BETWEEN_LOOKS: u64 = 1 << 16;

pub(super) struct Work<'a> {
    pub(super) control: &'a Control,
    pub(super) rounds: u64,
    /// The operations allowed. One is about one arc or one bound looked at.
    pub(super) budget: Option<u64>,
    done: u64,
    next_look: u64,
}

impl<'a> Work<'a> {
    pub(super) fn new(control: &'a Control, budget: Option<u64>) -> Self {
        Self { control, rounds: 0, budget, done: 0, next_look: 0 }
    }

    /// [`Error::Interrupted`] if the budget is spent or the control says to stop.
    #[inline]
    pub(super) fn spend(&mut self, operations: usize) -> Result<()> {
        self.done += operations as u64;
        if self.done < self.next_look {
            return Ok(());
        }
        self.next_look = self.done + BETWEEN_LOOKS;
        self.control.proceed()?;
        self.spent_budget().map_or(Ok(()), |_| Err(Error::Interrupted))
    }

    /// The budget, if the work has gone past it.
    pub(super) fn spent_budget(&self) -> Option<u64> {
        self.budget.filter(|&budget| self.done > budget)
    }
}
