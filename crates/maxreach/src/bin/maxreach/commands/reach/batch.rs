//! Several models at once, reported in the order given.

use std::{
    collections::BTreeMap,
    path::Path,
    sync::{
        Barrier, Mutex,
        atomic::{AtomicUsize, Ordering::Relaxed},
        mpsc,
    },
};

use maxreach::Verifier;
use serde::Serialize;

use super::Reach;
use crate::{
    failure::{Failure, Result, Status},
    input::{self, Input},
    interrupt, json,
    messages::{self, Remarks},
    output,
    show::{HEADING, text::printable},
};

/// All that is said about one model, held until its turn.
struct Report {
    text: Vec<u8>,
    remarks: Remarks,
    status: Status,
    failure: Option<Failure>,
}

/// The line of a model that has no answer, which keeps lines and models in step.
#[derive(Serialize)]
struct ErrorJson<'a> {
    version: u32,
    error: &'a str,
    model: &'a str,
}

pub(super) fn run(reach: &Reach, verifier: &Verifier) -> Result<Status> {
    let models = &reach.models;
    for (flag, file) in [("--proof", &reach.proof), ("--plot", &reach.plot)] {
        if file.is_some() {
            return Err(Failure::usage(format!("{flag} writes one file, so it takes one model")));
        }
    }
    if models.iter().filter(|model| input::is_stdin(model)).count() > 1 {
        return Err(Failure::usage("standard input can be read only once, but `-` is given twice"));
    }
    let (taken, done) = (AtomicUsize::new(0), AtomicUsize::new(0));
    let threads = rayon::current_num_threads();
    let all_started = Barrier::new(threads);
    let (sender, reports) = mpsc::channel();
    // Each thread takes one, so that the reports end when the last thread does, however it ends.
    let senders = Mutex::new(vec![sender; threads]);
    let work = || {
        all_started.wait();
        let Some(sender) = senders.lock().ok().and_then(|mut spare| spare.pop()) else { return };
        while !interrupt::is_cancelled() {
            let nth = taken.fetch_add(1, Relaxed);
            let Some(model) = models.get(nth) else { break };
            // If nobody listens any more, the work has been cancelled too.
            let _ = sender.send((nth, report(reach, verifier, model)));
            done.fetch_add(1, Relaxed);
        }
    };
    let status = || format!("solving: {} of {} models done", done.load(Relaxed), models.len());
    messages::with_progress(status, || {
        rayon::in_place_scope(|scope| {
            // One job for each thread takes model after model. With a job for each model, a thread
            // that waits inside a product could steal a second one while it holds a solver's lock.
            scope.spawn_broadcast(|_, _| work());
            print_in_order(reach, reports.iter()).inspect_err(|_| interrupt::cancel())
        })
    })
}

fn print_in_order(reach: &Reach, reports: impl Iterator<Item = (usize, Report)>) -> Result<Status> {
    let (mut waiting, mut next, mut gravest) = (BTreeMap::new(), 0, Status::Answered);
    for (nth, report) in reports {
        waiting.insert(nth, report);
        while let Some(Report { text, remarks, status, failure }) = waiting.remove(&next) {
            gravest = gravest.max(status);
            let gap: &[u8] = if next > 0 && !reach.json && !text.is_empty() { b"\n" } else { b"" };
            messages::aside(|| {
                output::print_as(reach.json, gravest, |out| {
                    Ok(out.write_all(&[gap, &text].concat())?)
                })
            })?;
            remarks.say();
            failure.iter().for_each(Failure::report);
            next += 1;
        }
    }
    Ok(gravest)
}

fn report(reach: &Reach, verifier: &Verifier, model: &Path) -> Report {
    let label = input::label(model);
    let (mut text, mut remarks) = (Vec::new(), Remarks::about(&label));
    let mut answer = || -> Result<_> {
        let input = Input::read(model, &reach.reading, &mut remarks)?;
        let (input, problem) = input.ask(&reach.question)?;
        let solved = reach.solve(input, problem, verifier, &reach.limits.start(), &mut remarks)?;
        if !reach.json {
            text.extend(format!("{HEADING}{}{HEADING:#}\n", printable(&label)).bytes());
        }
        reach.write(&mut text, &solved, verifier)?;
        Ok(reach.expectation.judge(solved.answer.verdict()))
    };
    let (status, failure) = answer().unwrap_or_else(|failure| {
        text.clear();
        if reach.json {
            let line = ErrorJson { version: json::VERSION, error: &failure.message, model: &label };
            // Writing strings to memory cannot fail.
            let _ = output::json_line(&mut text, &line);
        }
        (failure.status, Some(failure))
    });
    Report { text, remarks, status, failure: failure.map(|failure| failure.about(&label)) }
}
