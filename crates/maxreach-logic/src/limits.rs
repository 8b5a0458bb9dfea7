//! When a solver must stop.

use std::{
    sync::{
        Arc,
        atomic::{AtomicBool, Ordering::Relaxed},
        mpsc::{self, RecvTimeoutError},
    },
    thread,
    time::{Duration, Instant},
};

use crate::{Error, Reason, Result};

/// How long exceeded limits may go unnoticed.
const WATCH_INTERVAL: Duration = Duration::from_millis(10);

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

    /// [`Error::Stopped`] if the work must stop now.
    pub fn proceed(&self) -> Result<()> {
        self.exceeded().map_or(Ok(()), |reason| Err(Error::Stopped(reason)))
    }

    /// Runs `work`, for a library that cannot look at the limits itself. Once they are exceeded,
    /// another thread calls `stop` until `work` returns, since a library may miss a request that
    /// comes too early. The result is then [`Error::Stopped`], whatever `work` came to.
    pub fn supervise<T>(&self, stop: impl Fn() + Send, work: impl FnOnce() -> T) -> Result<T> {
        if self.deadline.is_none() && self.interrupt.is_none() {
            return Ok(work());
        }
        let (running, finished) = mpsc::channel::<()>();
        let watch = move || {
            let mut outcome = Ok(());
            while finished.recv_timeout(WATCH_INTERVAL) == Err(RecvTimeoutError::Timeout) {
                outcome = outcome.and_then(|()| self.proceed());
                if outcome.is_err() {
                    stop();
                }
            }
            outcome
        };
        thread::scope(|scope| {
            let watcher = thread::Builder::new().spawn_scoped(scope, watch).map_err(|error| {
                Error::Stopped(Reason::GaveUp(format!("no thread to watch the time: {error}")))
            })?;
            let result = work();
            drop(running);
            watcher.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))?;
            Ok(result)
        })
    }
}
