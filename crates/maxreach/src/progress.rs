//! A window into work that runs on another thread.

use std::{
    fmt,
    sync::{
        Arc, Mutex, PoisonError,
        atomic::{AtomicU64, Ordering::Relaxed},
    },
};

use maxreach_core::Control;

use crate::text::grouped;

/// What the work on a [`Question`](crate::Question) is at. It prints as one line, such as
/// `solving: through step 1,200`. Clones watch the same work.
#[derive(Clone, Debug, Default)]
pub struct Progress(Arc<Mutex<(String, Measure)>>);

#[derive(Debug)]
enum Measure {
    Steps(Control),
    /// The answers that the built-in solver counts in its control, or those of a tally.
    Answers {
        control: Control,
        before: u64,
        tally: Tally,
        total: usize,
        /// What a second pass over all answers does, if there is one.
        afterwards: Option<&'static str>,
    },
}

impl Default for Measure {
    fn default() -> Self {
        Self::Steps(Control::default())
    }
}

/// Counts the answers of a solver whose control counts steps.
#[derive(Clone, Debug, Default)]
pub(crate) struct Tally(Arc<AtomicU64>);

impl Tally {
    pub(crate) fn add_one(&self) {
        self.0.fetch_add(1, Relaxed);
    }
}

impl Progress {
    /// Shows `activity`, and how far the engine under `control` has got.
    pub(crate) fn follow(&self, activity: impl Into<String>, control: &Control) {
        self.set(activity.into(), Measure::Steps(control.clone()));
    }

    /// Shows `activity`, and how many of `total` answers `control` and the tally have counted.
    pub(crate) fn count(&self, activity: &str, total: usize, control: Control) -> Tally {
        let (before, tally) = (control.progress(), Tally::default());
        self.set(
            activity.into(),
            Measure::Answers { control, before, tally: tally.clone(), total, afterwards: None },
        );
        tally
    }

    /// Shows `activity` once the count has passed its total, and counts again from there.
    pub(crate) fn afterwards(&self, activity: &'static str) {
        let mut shown = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Measure::Answers { afterwards, .. } = &mut shown.1 {
            *afterwards = Some(activity);
        }
    }

    pub(crate) fn show(&self, activity: impl Into<String>) {
        self.set(activity.into(), Measure::default());
    }

    fn set(&self, activity: String, measure: Measure) {
        *self.0.lock().unwrap_or_else(PoisonError::into_inner) = (activity, measure);
    }
}

impl fmt::Display for Progress {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (activity, measure) = &*self.0.lock().unwrap_or_else(PoisonError::into_inner);
        match measure {
            Measure::Steps(control) => match control.progress() {
                0 => formatter.write_str(activity),
                step => write!(formatter, "{activity}: through step {}", grouped(step)),
            },
            Measure::Answers { control, before, tally, total, afterwards } => {
                let done = control.progress().saturating_sub(*before) + tally.0.load(Relaxed);
                let second_pass = afterwards.zip(done.checked_sub(*total as u64));
                let (activity, done) = second_pass.unwrap_or((activity, done));
                write!(formatter, "{activity}: {} of {}", grouped(done), grouped(total))
            }
        }
    }
}
