//! Work without the GIL, which Ctrl-C stops.
//!
//! Only Python's main thread can run signal handlers. So the work goes to a thread of its own,
//! while the caller waits and looks for signals. A thread costs more than a small question does,
//! so such a question is first tried on the spot, for a moment.

use std::{
    process,
    sync::{
        Arc,
        atomic::{AtomicBool, AtomicU32, Ordering::Relaxed},
        mpsc::{self, RecvTimeoutError},
    },
    thread,
    time::{Duration, Instant},
};

use maxreach::Question;
use pyo3::prelude::*;

use crate::errors::{GaveUp, SolverError, caught, exception};

/// How long work is tried on the caller's thread. So much is lost if that is not enough.
const MOMENT: Duration = Duration::from_millis(3);
const POLL: Duration = Duration::from_millis(20);
/// How long cancelled work may take to stop its solvers. After that it is left to end by itself.
const GRACE: Duration = Duration::from_millis(800);
/// That of a main thread.
const STACK_BYTES: usize = 8 << 20;

static FIRST_PROCESS: AtomicU32 = AtomicU32::new(0);

pub(crate) fn remember_process() {
    FIRST_PROCESS.store(process::id(), Relaxed);
}

/// A fork has none of the shared pool's threads, and would wait for them for ever.
fn is_forked() -> bool {
    FIRST_PROCESS.load(Relaxed) != process::id()
}

/// A question, and how its work is to be run.
#[pyclass(frozen, module = "maxreach._native")]
#[derive(Clone, Default)]
pub(crate) struct Job {
    pub(crate) question: Question,
    pub(crate) timeout: Option<Duration>,
    pub(crate) threads: Option<usize>,
    /// Starting a process takes more than a moment, and must not be done twice.
    pub(crate) starts_processes: bool,
}

impl Job {
    /// Does work that heeds its timeout, and may take long even on a small model.
    pub(crate) fn search<T: Send + 'static>(
        &self,
        py: Python<'_>,
        is_small: bool,
        work: impl Fn(&Question) -> maxreach::Result<T> + Send + Sync + 'static,
    ) -> PyResult<T> {
        if is_small && self.fits_the_caller() && self.timeout.is_none_or(|it| it > MOMENT) {
            let in_time = py.detach(|| {
                let start = Instant::now();
                let result = caught(|| work(&self.question.clone().with_timeout(MOMENT)));
                // A later result may have been cut short, though it need not say so.
                (start.elapsed() < MOMENT).then_some(result)
            });
            if let Some(result) = in_time {
                return result?.map_err(exception);
            }
        }
        self.on_a_thread(py, work)
    }

    /// Does work of which it is known whether it is brief.
    pub(crate) fn finish<T: Send + 'static>(
        &self,
        py: Python<'_>,
        is_brief: bool,
        work: impl FnOnce(&Question) -> maxreach::Result<T> + Send + 'static,
    ) -> PyResult<T> {
        match is_brief && self.fits_the_caller() {
            true => py.detach(|| caught(|| work(&self.timed())))?.map_err(exception),
            false => self.on_a_thread(py, work),
        }
    }

    /// Does work that may not heed its timeout, and leaves it behind if it is late.
    pub(crate) fn supervised<T: Send + 'static>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&Question) -> maxreach::Result<T> + Send + 'static,
    ) -> PyResult<T> {
        self.on_a_thread(py, move |question| {
            let asked = question.clone();
            question.clone().supervise(move || work(&asked))
        })
    }

    fn timed(&self) -> Question {
        self.question.clone().given(self.timeout, Question::with_timeout)
    }

    fn fits_the_caller(&self) -> bool {
        !self.starts_processes && self.threads.is_none() && !is_forked()
    }

    fn on_a_thread<T: Send + 'static>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&Question) -> maxreach::Result<T> + Send + 'static,
    ) -> PyResult<T> {
        let no_thread = |error: String| GaveUp::new_err(format!("cannot start a thread: {error}"));
        // To rayon, 0 threads are one for each core.
        let pool = self.threads.or(is_forked().then_some(0)).map(|threads| {
            rayon::ThreadPoolBuilder::new().num_threads(threads).stack_size(STACK_BYTES).build()
        });
        let pool = pool.transpose().map_err(|error| no_thread(error.to_string()))?;
        let (cancelled, (sender, mut receiver)) = (Arc::<AtomicBool>::default(), mpsc::channel());
        let question = self.timed().with_cancel_flag(cancelled.clone());
        let worker = move || {
            let result = caught(|| match pool {
                Some(pool) => pool.install(|| work(&question)),
                None => work(&question),
            });
            // After Ctrl-C, nobody may be waiting.
            let _ = sender.send(result);
        };
        let thread = thread::Builder::new().name("maxreach".into()).stack_size(STACK_BYTES);
        thread.spawn(worker).map_err(|error| no_thread(error.to_string()))?;
        let mut wait = |time| {
            let receiver = &mut receiver;
            py.detach(move || receiver.recv_timeout(time))
        };
        loop {
            match wait(POLL) {
                Ok(result) => return result?.map_err(exception),
                Err(RecvTimeoutError::Timeout) => py.check_signals().inspect_err(|_| {
                    cancelled.store(true, Relaxed);
                    drop(wait(GRACE));
                })?,
                Err(RecvTimeoutError::Disconnected) => {
                    return Err(SolverError::new_err("the work ended without a result"));
                }
            }
        }
    }
}
