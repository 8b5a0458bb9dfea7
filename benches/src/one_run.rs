//! Random runs of a timetable as one would first write them: in floats, one run after the other.

use std::path::Path;

use anyhow::{Context, Result};
use fastrand::Rng;
use maxreach::{Model, Rational};
use maxreach_core::{Dynamics, Term};

/// How a drive gets its extra, which is 5% of it at most or on average.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Law {
    Uniform,
    Exponential,
}

impl Law {
    pub(crate) fn model(self, path: &Path) -> Result<Model> {
        Ok(match self {
            Self::Uniform => Model::open(path)?.with_longer(&["drive=5%".parse()?])?,
            Self::Exponential => Model::open(path)?.with_random(&["drive=exp:5%".parse()?])?,
        })
    }
}

/// An arc or a connection. `from` and `to` are places in a row of the last few steps' times.
struct Arc {
    from: usize,
    to: usize,
    least: f64,
    extra: f64,
}

pub(crate) struct OneRunAtATime {
    law: Law,
    /// In an order in which the events can fire.
    arcs: Vec<Arc>,
    connections: Vec<Arc>,
    entries: Vec<f64>,
    period: f64,
    steps_kept: usize,
}

fn float(number: Rational) -> f64 {
    number.numerator() as f64 / number.denominator() as f64
}

/// The events by their longest chain of arcs with no token.
fn firing_order(system: &Dynamics, events: usize) -> Vec<usize> {
    let mut depths = vec![0; events];
    loop {
        let depth = |to| {
            let arcs = system.arcs_into(to).filter(|it| it.tokens == 0 && it.from < events);
            arcs.map(|it| depths[it.from] + 1).max().unwrap_or(0)
        };
        let deeper = Vec::from_iter((0..events).map(depth));
        if deeper == depths {
            let mut order = Vec::from_iter(0..events);
            order.sort_by_key(|&it| depths[it]);
            return order;
        }
        depths = deeper;
    }
}

impl OneRunAtATime {
    /// For a network in which every event has an entry, and no activity spans two periods.
    pub(crate) fn new(path: &Path, law: Law) -> Result<Self> {
        let model = Law::Uniform.model(path)?;
        let (system, events) = (model.parsed().dynamics()?, model.parsed().events());
        let timetable = system.timetable().context("there is no timetable")?;
        let mut arcs = Vec::new();
        for to in firing_order(&system, events) {
            for delay in system.delays_into(to) {
                let Some(event) = delay.source.event().filter(|&it| it < events) else { continue };
                let from = event + events * usize::from(!matches!(delay.source, Term::Event(_)));
                let least = float(delay.lower);
                arcs.push(Arc { from, to, least, extra: float(delay.upper) - least });
            }
        }
        let connections = Vec::from_iter(model.parsed().connections().iter().map(|it| {
            let from = it.from + events * it.tokens as usize;
            Arc { from, to: it.to, least: float(it.delay), extra: 0.0 }
        }));
        let steps_kept = connections.iter().map(|it| it.from / events + 1).fold(2, usize::max);
        let entries = timetable.windows().map(|it| float(it.1)).collect();
        Ok(Self { law, arcs, connections, entries, period: float(timetable.period()), steps_kept })
    }

    /// The mean lateness, and the connections that are missed in a step. It keeps the same sums for
    /// each event and connection as maxreach does, but none for intervals.
    pub(crate) fn sample(&self, runs: u64, steps: u64) -> [f64; 2] {
        let (mut rng, events) = (Rng::with_seed(0), self.entries.len());
        let mut sums = vec![(0.0, 0_u64, 0.0_f64); events];
        let mut missed = vec![0_u64; self.connections.len()];
        let mut times = vec![0.0; events * self.steps_kept];
        for _ in 0..runs {
            for (back, row) in times.chunks_mut(events).enumerate() {
                self.schedule(row, -(back as f64));
            }
            for step in 1..=steps {
                times.copy_within(..events * (self.steps_kept - 1), events);
                self.schedule(&mut times, step as f64);
                for arc in &self.arcs {
                    let extra = match self.law {
                        _ if arc.extra == 0.0 => 0.0,
                        Law::Uniform => arc.extra * rng.f64(),
                        Law::Exponential => -arc.extra * (1.0 - rng.f64()).ln(),
                    };
                    times[arc.to] = times[arc.to].max(times[arc.from] + arc.least + extra);
                }
                for ((time, entry), sums) in times.iter().zip(&self.entries).zip(&mut sums) {
                    let late = time - (entry + step as f64 * self.period);
                    *sums = (sums.0 + late, sums.1 + u64::from(late > 0.0), sums.2.max(late));
                }
                for (change, missed) in self.connections.iter().zip(&mut missed) {
                    *missed += u64::from(times[change.to] - times[change.from] < change.least);
                }
            }
        }
        let lateness: f64 = std::hint::black_box(sums).iter().map(|it| it.0).sum();
        [lateness / events as f64, missed.iter().sum::<u64>() as f64]
            .map(|sum| sum / (runs * steps) as f64)
    }

    fn schedule(&self, times: &mut [f64], step: f64) {
        for (time, entry) in times.iter_mut().zip(&self.entries) {
            *time = entry + step * self.period;
        }
    }
}
