//! When a solver must stop.

use std::{
    sync::{
        Arc,
        atomic::{AtomicBool, Ordering::Relaxed},
    },
    time::Instant,
};

use crate::Reason;

/// A handle that stops a check from another thread or a signal handler. Clones share one flag,
/// which stays set.
#[derive(Clone, Debug, Default)]
pub struct Interrupt(Arc<AtomicBool>);

impl Interrupt {
    /// Stops every check that runs under this handle, now or later.
    pub fn trigger(&self) {
        self.0.store(true, Relaxed);
    }

    /// Whether the flag is set.
    pub fn is_triggered(&self) -> bool {
        self.0.load(Relaxed)
    }
}

impl From<Arc<AtomicBool>> for Interrupt {
    fn from(flag: Arc<AtomicBool>) -> Self {
        Self(flag)
    }
}

/// The deadline and the interruption handle of a check. The default has neither.
#[derive(Clone, Debug, Default)]
pub struct Limits {
    deadline: Option<Instant>,
    interrupt: Option<Interrupt>,
}

impl Limits {
    /// Gives up at `deadline`, if there is one.
    #[must_use]
    pub fn with_deadline(self, deadline: impl Into<Option<Instant>>) -> Self {
        Self { deadline: deadline.into(), ..self }
    }

    /// Gives up once `interrupt` is triggered.
    #[must_use]
    pub fn with_interrupt(self, interrupt: impl Into<Interrupt>) -> Self {
        Self { interrupt: Some(interrupt.into()), ..self }
    }

    /// The deadline, if there is one.
    pub fn deadline(&self) -> Option<Instant> {
        self.deadline
    }

    /// Why the work must stop now, if it must.
    pub fn exceeded(&self) -> Option<Reason> {
        if self.interrupt.as_ref().is_some_and(Interrupt::is_triggered) {
            return Some(Reason::Interrupted);
        }
        self.deadline.filter(|deadline| Instant::now() >= *deadline).map(|_| Reason::Timeout)
    }
}
