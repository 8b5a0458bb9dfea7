//! A thread for each solver.
//!
//! The `z3` crate keeps one context for each thread, and an interrupted context may go on refusing
//! work. With a thread of its own, a solver can drop its context and disturb no other user of Z3.

use std::{
    sync::mpsc::{self, Sender},
    thread::{self, JoinHandle},
};

use maxreach_logic::{Error, Result};

use crate::{NAME, engine::Engine};

/// Z3 recurses over terms, and is written for the stack of a main thread.
const STACK_BYTES: usize = 64 << 20;

type Job = Box<dyn FnOnce(&mut Engine) + Send>;

#[derive(Debug)]
pub(crate) struct Worker {
    // Fields drop in this order: the thread runs out of jobs, and is then waited for.
    jobs: Sender<Job>,
    _thread: Joined,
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
        Ok(Self { jobs, _thread: Joined(Some(thread)) })
    }

    pub(crate) fn run<T: Send + 'static>(
        &self,
        job: impl FnOnce(&mut Engine) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        let (report, result) = mpsc::channel();
        let _ = self.jobs.send(Box::new(move |engine| drop(report.send(job(engine)))));
        result.recv().map_err(|_| Error::failed(NAME, "its thread ended without an answer"))?
    }
}
