//! What some runs add up to. Each figure is a run's sum over the steps that count, in ticks.

use super::{Estimates, Lateness, estimate::Moments, plan::Plan};
use crate::{Rational, Result};

#[derive(Clone, Copy, Default)]
pub(super) struct Punctuality {
    pub(super) lateness: Moments,
    /// The times that are later than the threshold.
    pub(super) unpunctual: Moments,
    pub(super) worst: i128,
}

impl Punctuality {
    fn join(&mut self, other: &Self) {
        self.lateness.join(&other.lateness);
        self.unpunctual.join(&other.unpunctual);
        self.worst = self.worst.max(other.worst);
    }
}

pub(super) struct Tally {
    /// For each entry, and for their sums, which have no worst.
    pub(super) events: Vec<Punctuality>,
    pub(super) overall: Punctuality,
    /// For each requirement, the steps at which it is broken.
    pub(super) broken: Vec<Moments>,
    pub(super) advance: Moments,
}

impl Tally {
    pub(super) fn new<L>(plan: &Plan<L>) -> Self {
        let (overall, advance) = Default::default();
        let (events, broken) =
            (vec![overall; plan.entries.len()], vec![advance; plan.frame.steps_of.len()]);
        Self { events, overall, broken, advance }
    }

    pub(super) fn joined(mut self, other: &Self) -> Self {
        self.events.iter_mut().zip(&other.events).for_each(|(own, other)| own.join(other));
        self.broken.iter_mut().zip(&other.broken).for_each(|(own, other)| own.join(other));
        self.overall.join(&other.overall);
        self.advance.join(&other.advance);
        self
    }

    pub(super) fn estimates(
        &self,
        Plan { frame, entries, .. }: &Plan<i128>,
        runs: u64,
    ) -> Result<Estimates> {
        let (steps, unit) = (frame.counted.len() as f64, frame.unit as f64);
        let lateness = |it: &Punctuality, times: f64| {
            Ok(Lateness {
                mean: it.lateness.mean(runs, times * unit, 0.0),
                punctuality: it.unpunctual.share(runs, times).rest(),
                worst: Rational::new(it.worst, frame.unit)?,
            })
        };
        let of_event =
            |(&(event, ..), own): (&(usize, _, _), _)| Ok((event, lateness(own, steps)?));
        let worst = self.events.iter().map(|it| it.worst).max();
        let overall =
            |worst| lateness(&Punctuality { worst, ..self.overall }, steps * entries.len() as f64);
        let frequency = |(own, steps): (&Moments, &std::ops::Range<u32>)| {
            (!steps.is_empty()).then(|| own.share(runs, steps.len() as f64))
        };
        let time_per_step = self.advance.mean(runs, steps * unit, f64::NEG_INFINITY);
        Ok(Estimates {
            lateness: entries.iter().zip(&self.events).map(of_event).collect::<Result<_>>()?,
            overall: worst.map(overall).transpose()?,
            frequencies: self.broken.iter().zip(&frame.steps_of).map(frequency).collect(),
            time_per_step: (!frame.lasting.is_empty()).then_some(time_per_step),
        })
    }
}
