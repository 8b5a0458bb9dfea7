//! Estimates from random runs: how late on average, how punctual, and how often a requirement is broken.
//!
//! These are samples, and no verdict rests on them. The same seed gives the same figures on any
//! machine and any number of threads.
//!
//! ```
//! use maxreach_core::random::Trials;
//! use maxreach_core::{Control, Dynamics, EventGraph, Place, Timetable};
//!
//! // A trip takes 20 to 30 minutes, and the timetable gives it 25.
//! let [shortest, longest] = [20, 30].map(|trip| EventGraph::new(2, [Place::new(0, 1, trip, 0)]));
//! let timetable = Timetable::new(60).with_entry(0, 0).with_entry(1, 25);
//! let system = Dynamics::of_uncertain_graph(&shortest?, &longest?)?.with_timetable(timetable)?;
//! let start = system.scheduled_start()?.expect("it has a timetable");
//! let found = Trials::new(&system, start, 10_000, 5).run(&Control::default())?;
//! let (_, arrival) = found.lateness[1];
//! assert!((arrival.mean.value - 1.25).abs() < 0.03 && arrival.worst < 5.into());
//! # Ok::<(), maxreach_core::Error>(())
//! ```

mod batch;
mod draws;
mod estimate;
mod feeders;
mod plan;
mod slots;
mod tally;
#[cfg(test)]
mod tests;

use std::{
    ops::Range,
    sync::{
        OnceLock,
        atomic::{AtomicU8, Ordering::Relaxed},
    },
};

pub use estimate::Estimate;
pub use plan::RandomDelay;

use crate::{Control, Dynamics, Error, Rational, Result, kernel::Lane, problem::Requirement};
use batch::Batch;
use draws::LANES;
use plan::{Plan, Setting};
use tally::Tally;

/// So many batches share their memory, and are summed in a row.
const BATCHES_IN_A_ROW: u64 = 16;

/// Runs from one start, in which each interval is uniform and each choice of mode equally likely.
///
/// A timetable's windows are intervals too. A limit on incidents plays no part.
#[derive(Clone, Debug)]
pub struct Trials {
    runs: u64,
    seed: u64,
    setting: Setting,
}

/// What [`Trials`] find, over the steps after the warm-up.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Estimates {
    /// For each event that has an entry, in order.
    pub lateness: Vec<(usize, Lateness)>,
    /// For all of those together, if there are any.
    pub overall: Option<Lateness>,
    /// For each requirement, the share of its steps at which it is broken. `None` if it has none.
    pub frequencies: Vec<Option<Estimate>>,
    /// How far the latest event moves on in a step, unless all lose their times.
    pub time_per_step: Option<Estimate>,
}

/// How late an event is.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Lateness {
    /// On average.
    pub mean: Estimate,
    /// The share of its times that are late by no more than the threshold.
    pub punctuality: Estimate,
    /// The most in any run.
    pub worst: Rational,
}

impl Trials {
    /// The most steps of a run.
    pub const MAX_STEPS: u64 = 1_000_000_000;

    /// So many runs from `start` to the step `steps`, with the seed 0, no warm-up and a threshold of 0.
    pub fn new(system: &Dynamics, start: Vec<Rational>, runs: u64, steps: u64) -> Self {
        let (system, threshold) = (system.clone(), Rational::ZERO);
        let (warm_up, delays, requirements) = Default::default();
        Self {
            runs,
            seed: 0,
            setting: Setting { system, start, steps, warm_up, threshold, delays, requirements },
        }
    }

    /// Other runs.
    #[must_use]
    pub fn with_seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// The steps up to this one do not count.
    #[must_use]
    pub fn with_warm_up(mut self, steps: u64) -> Self {
        self.setting.warm_up = steps;
        self
    }

    /// A time that is no later than this counts as punctual.
    #[must_use]
    pub fn with_threshold(mut self, late: impl Into<Rational>) -> Self {
        self.setting.threshold = late.into();
        self
    }

    /// Each of these is drawn on its own, in place of the system's arc with its ends and tokens. A
    /// system holds parallel arcs as one, so name them all.
    #[must_use]
    pub fn with_delays(mut self, delays: impl IntoIterator<Item = RandomDelay>) -> Self {
        self.setting.delays = delays.into_iter().collect();
        self
    }

    /// Each counts at its own steps. Its own initial set plays no part, nor whether it need hold
    /// only eventually.
    #[must_use]
    pub fn with_requirements(mut self, all: impl IntoIterator<Item = Requirement>) -> Self {
        self.setting.requirements = all.into_iter().collect();
        self
    }

    /// Makes the runs, in parallel. [`Control::progress`] counts those that are done.
    pub fn run(&self, control: &Control) -> Result<Estimates> {
        let _span = tracing::info_span!("random", runs = self.runs).entered();
        let Setting { steps, warm_up, .. } = self.setting;
        if self.runs == 0 || warm_up >= steps || steps > Self::MAX_STEPS {
            return Err(Error::NoSamples);
        }
        let widest = Plan::new(&self.setting)?;
        let (narrow, wide, overflows, failure) = Default::default();
        let sampler = Sampler { trials: self, control, widest, narrow, wide, overflows, failure };
        sampler.tally(0..self.runs.div_ceil(LANES as u64))?.estimates(&sampler.widest, self.runs)
    }
}

/// Makes batches of runs in the narrowest integers that hold their times. Those change no figure.
struct Sampler<'a> {
    trials: &'a Trials,
    control: &'a Control,
    widest: Plan<i128>,
    narrow: OnceLock<Option<Plan<i32>>>,
    wide: OnceLock<Option<Plan<i64>>>,
    /// How many of the widths some batch has outgrown.
    overflows: AtomicU8,
    /// Once a batch has ended in an error, no further half is begun.
    failure: OnceLock<Error>,
}

impl Sampler<'_> {
    /// The halves depend only on the count, so floats are summed in one order.
    fn tally(&self, batches: Range<u64>) -> Result<Tally> {
        if let Some(error) = self.failure.get() {
            return Err(error.clone());
        }
        if batches.end - batches.start > BATCHES_IN_A_ROW {
            let middle = batches.start.midpoint(batches.end);
            let (first, second) = rayon::join(
                || self.tally(batches.start..middle),
                || self.tally(middle..batches.end),
            );
            return Ok(first?.joined(&second?));
        }
        self.in_narrowest(batches).map_err(|error| self.failure.get_or_init(|| error).clone())
    }

    fn in_narrowest(&self, batches: Range<u64>) -> Result<Tally> {
        loop {
            let (overflows, all) = (self.overflows.load(Relaxed), batches.clone());
            let found = match overflows {
                0 => {
                    self.in_a_row(self.narrow.get_or_init(|| self.widest.narrowed()).as_ref(), all)
                }
                1 => self.in_a_row(self.wide.get_or_init(|| self.widest.narrowed()).as_ref(), all),
                _ => return self.in_a_row(Some(&self.widest), all),
            };
            match found {
                Err(Error::OutOfRange) => self.overflows.fetch_max(overflows + 1, Relaxed),
                found => return found,
            };
        }
    }

    fn in_a_row<L: Lane>(&self, plan: Option<&Plan<L>>, batches: Range<u64>) -> Result<Tally> {
        let plan = plan.ok_or(Error::OutOfRange)?;
        let (mut batch, mut tally, mut done) = (Batch::new(plan), Tally::new(plan), 0);
        for number in batches {
            let runs = (self.trials.runs - number * LANES as u64).min(LANES as u64);
            batch.run((self.trials.seed, number), self.control)?;
            batch.add_to(&mut tally, runs as usize);
            done += runs;
        }
        self.control.add_progress(done);
        Ok(tally)
    }
}
