//! A window into work that runs on another thread.

use std::{
    fmt,
    sync::{Arc, Mutex, MutexGuard, PoisonError},
};

use maxreach_core::Control;

use crate::text::grouped;

/// What the work on a [`Question`](crate::Question) is at. It prints as one line, such as
/// `solving: through step 1,200`. Clones watch the same work.
#[derive(Clone, Debug, Default)]
pub struct Progress(Arc<Mutex<Shown>>);

#[derive(Debug, Default)]
struct Shown {
    activity: String,
    /// It counts steps, unless there is a `count`.
    control: Control,
    count: Option<Count>,
}

/// The answers that the built-in solver counts in its control, or those that are added one by one.
#[derive(Debug)]
struct Count {
    before: u64,
    added: u64,
    total: usize,
    /// What a second pass over all answers does, if there is one.
    afterwards: Option<&'static str>,
}

impl Progress {
    /// Shows `activity`, and how far the engine under `control` has got.
    pub(crate) fn follow(&self, activity: impl Into<String>, control: &Control) {
        *self.shown() = Shown { activity: activity.into(), control: control.clone(), count: None };
    }

    /// Shows `activity`, and how many of `total` answers `control` counts from here on.
    pub(crate) fn count(&self, activity: &str, total: usize, control: Control) {
        let count = Some(Count { before: control.progress(), added: 0, total, afterwards: None });
        *self.shown() = Shown { activity: activity.into(), control, count };
    }

    /// Counts an answer that the control does not.
    pub(crate) fn add_one(&self) {
        if let Some(count) = &mut self.shown().count {
            count.added += 1;
        }
    }

    /// Shows `activity` once the count has passed its total, and counts again from there.
    pub(crate) fn afterwards(&self, activity: &'static str) {
        if let Some(count) = &mut self.shown().count {
            count.afterwards = Some(activity);
        }
    }

    pub(crate) fn show(&self, activity: impl Into<String>) {
        self.follow(activity, &Control::default());
    }

    fn shown(&self) -> MutexGuard<'_, Shown> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl fmt::Display for Progress {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Shown { activity, control, count } = &*self.shown();
        match (count, control.progress()) {
            (None, 0) => formatter.write_str(activity),
            (None, step) => write!(formatter, "{activity}: through step {}", grouped(step)),
            (Some(Count { before, added, total, afterwards }), counted) => {
                let done = counted.saturating_sub(*before) + added;
                let second_pass = afterwards.zip(done.checked_sub(*total as u64));
                let (activity, done) = second_pass.unwrap_or((activity, done));
                write!(formatter, "{activity}: {} of {}", grouped(done), grouped(total))
            }
        }
    }
}
