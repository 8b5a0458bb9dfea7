//! A thread for each solver.
//!
//! The `z3` crate keeps one context for each thread, and an interrupted context may go on refusing
//! work. With a thread of its own, a solver can drop its context and disturb no other user of Z3.
//! Nor need its caller wait for the parts of Z3 that cannot be interrupted.

use std::{
    sync::mpsc::{self, RecvTimeoutError, Sender},
    thread::{self, JoinHandle},
    time::Duration,
};

use maxreach_logic::{Error, Limits, Result};

use crate::{NAME, engine::Engine};

/// Z3 recurses over terms, and is written for the stack of a main thread.
const STACK_BYTES: usize = 64 << 20;
/// How long exceeded limits may go unnoticed.
const POLL_INTERVAL: Duration = Duration::from_millis(10);

type Job = Box<dyn FnOnce(&mut Engine) + Send>;

#[derive(Debug)]
pub(crate) struct Worker {
    // Fields drop in this order: the thread runs out of jobs, and is then waited for.
    jobs: Sender<Job>,
    thread: Joined,
}

#[derive(Debug)]
struct Joined(Option<JoinHandle<()>>);

impl Drop for Joined {
    fn drop(&mut self) {
        self.0.take().map(JoinHandle::join);
    }
}

impl Worker {
    pub(crate) fn start() -> Result<Self> {
        let (jobs, queue) = mpsc::channel::<Job>();
        let work = move || {
            let mut engine = Engine::default();
            queue.into_iter().for_each(|job| job(&mut engine));
        };
        let thread = thread::Builder::new().name(NAME.into()).stack_size(STACK_BYTES).spawn(work);
        let thread = thread.map_err(|error| Error::failed(NAME, error))?;
        Ok(Self { jobs, thread: Joined(Some(thread)) })
    }

    /// Waits for `job` as long as `limits` allow. After a stop the thread is left to end by itself,
    /// since Z3 takes seconds to wind up a large formula and free it.
    pub(crate) fn run<T: Send + 'static>(
        &mut self,
        limits: &Limits,
        job: impl FnOnce(&mut Engine) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        let (report, reports) = mpsc::channel();
        let _ = self.jobs.send(Box::new(move |engine| drop(report.send(job(engine)))));
        let result = loop {
            match reports.recv_timeout(POLL_INTERVAL) {
                Ok(result) => break result,
                Err(RecvTimeoutError::Timeout) => {
                    if let Some(reason) = limits.exceeded() {
                        break Err(Error::Stopped(reason));
                    }
                }
                Err(RecvTimeoutError::Disconnected) => {
                    break Err(Error::failed(NAME, "its thread ended without an answer"));
                }
            }
        };
        if matches!(result, Err(Error::Stopped(_))) {
            self.thread.0 = None;
        }
        result
    }
}
