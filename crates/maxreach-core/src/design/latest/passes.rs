//! The passes through the steps, in integers and with delays at their longest.
//!
//! With modes, each state of the order has times of its own. Invariant: forward, a time is the latest
//! over all orders that lead to that state; backward, it is the least limit over all that go on from it.

use crate::{Control, Dates, Dynamics, Error, Order, Result, Term};

/// ε, going forward.
pub(super) const NEVER: i128 = i128::MIN;
/// No limit, and no due date that sets it.
const UNLIMITED: Limit = (i128::MAX, usize::MAX);
/// The most pairs of a state of the order and a step or a state of the system.
const MOST_PAIRS: usize = 1 << 25;

/// The latest time for something, and the position of the due date that sets it.
pub(super) type Limit = (i128, usize);

pub(super) struct Date {
    pub(super) event: usize,
    pub(super) step: usize,
    pub(super) time: i128,
}

/// `to ≥ from + delay`, where `from` is of the step before unless it `is_within` the step.
struct StateArc {
    from: usize,
    to: usize,
    is_within: bool,
    delay: i128,
}

pub(super) struct Passes<'a> {
    /// For each mode, in firing order.
    arcs: Vec<Vec<StateArc>>,
    order: Order,
    states: usize,
    steps: usize,
    inputs: &'a [usize],
    /// By their steps.
    pub(super) dates: Vec<Date>,
    /// For each step from 0 on and each state of the order, whether a run can be in it.
    is_reached: Vec<bool>,
    control: &'a Control,
}

impl<'a> Passes<'a> {
    pub(super) fn new(
        system: &Dynamics,
        inputs: &'a [usize],
        due: &Dates,
        denominator: i128,
        control: &'a Control,
    ) -> Result<Self> {
        let of_mode = |mode: &Dynamics| {
            let into = |&to: &usize| {
                mode.delays_into(to).filter_map(move |it| Some((it.source.event()?, to, it)))
            };
            let arcs = mode.firing_order().iter().flat_map(into).map(|(from, to, it)| {
                let is_within = matches!(it.source, Term::Event(_));
                Ok(StateArc { from, to, is_within, delay: it.upper.scaled(denominator)? })
            });
            arcs.collect::<Result<_>>()
        };
        let (order, steps) =
            (system.order().cloned().map_or_else(|| Order::any(1), Ok)?, due.steps());
        let places = order.states();
        if places.saturating_mul(system.states().max(steps / 16)) > MOST_PAIRS {
            return Err(Error::MemoryBudget("the times in all states of the order"));
        }
        let (mut dates, mut is_reached) = (Vec::new(), vec![false; (steps + 1) * places]);
        is_reached[0] = true;
        for step in 1..=steps {
            for (event, time) in due.at(step) {
                dates.push(Date { event, step, time: time.scaled(denominator)? });
            }
            for (from, _, to) in order.transitions() {
                is_reached[step * places + to] |= is_reached[(step - 1) * places + from];
            }
        }
        let arcs = system.each_mode().iter().map(of_mode).collect::<Result<_>>()?;
        Ok(Self { arcs, order, states: system.states(), steps, inputs, dates, is_reached, control })
    }

    /// The transitions that a step can take.
    fn transitions(&self, step: usize) -> impl Iterator<Item = (usize, usize, usize)> {
        let reached = &self.is_reached[(step - 1) * self.order.states()..];
        self.order.transitions().filter(|&(from, ..)| reached[from])
    }

    /// The due dates that are missed, by their positions, each with the latest time that its event has.
    pub(super) fn forward(
        &self,
        start: &[i128],
        releases: Option<&[Vec<Limit>]>,
    ) -> Result<Vec<(usize, i128)>> {
        let (states, mut missed) = (self.states, Vec::new());
        let (mut before, mut own) =
            (vec![NEVER; states * self.order.states()], vec![NEVER; states]);
        before[..states].copy_from_slice(start);
        let (mut now, mut dates) = (before.clone(), self.dates.iter().enumerate().peekable());
        for step in 1..=self.steps {
            self.watch(step)?;
            now.fill(NEVER);
            for (from, mode, to) in self.transitions(step) {
                own.fill(NEVER);
                for (&input, times) in self.inputs.iter().zip(releases.unwrap_or_default()) {
                    own[input] =
                        if times[step - 1] == UNLIMITED { NEVER } else { times[step - 1].0 };
                }
                for arc in &self.arcs[mode] {
                    let source = if arc.is_within {
                        own[arc.from]
                    } else {
                        before[from * states + arc.from]
                    };
                    if source != NEVER {
                        own[arc.to] = own[arc.to].max(sum(source, arc.delay)?);
                    }
                }
                now[to * states..]
                    .iter_mut()
                    .zip(&own)
                    .for_each(|(all, &own)| *all = own.max(*all));
            }
            while let Some((nth, date)) = dates.next_if(|(_, date)| date.step == step) {
                let time = now[date.event..].iter().step_by(states).max();
                missed.extend(time.filter(|&&time| time > date.time).map(|&time| (nth, time)));
            }
            std::mem::swap(&mut before, &mut now);
        }
        Ok(missed)
    }

    /// The limits of each input at each step, and of each state at the start. Of two due dates that set
    /// the same, it names the first.
    pub(super) fn backward(&self) -> Result<(Vec<Vec<Limit>>, Vec<Limit>)> {
        let (states, mut dates) = (self.states, &self.dates[..]);
        let mut releases = vec![vec![UNLIMITED; self.steps]; self.inputs.len()];
        let (mut now, mut own) =
            (vec![UNLIMITED; states * self.order.states()], vec![UNLIMITED; states]);
        let mut before = now.clone();
        for step in (1..=self.steps).rev() {
            self.watch(step)?;
            let first =
                dates.len() - dates.iter().rev().take_while(|date| date.step == step).count();
            before.fill(UNLIMITED);
            for (from, mode, to) in self.transitions(step) {
                own.copy_from_slice(&now[to * states..][..states]);
                for (nth, date) in dates.iter().enumerate().skip(first) {
                    own[date.event] = own[date.event].min((date.time, nth));
                }
                for arc in self.arcs[mode].iter().rev() {
                    let (time, date) = own[arc.to];
                    if (time, date) != UNLIMITED {
                        let source = if arc.is_within {
                            &mut own[arc.from]
                        } else {
                            &mut before[from * states + arc.from]
                        };
                        *source = (sum(time, -arc.delay)?, date).min(*source);
                    }
                }
                for (&input, times) in self.inputs.iter().zip(&mut releases) {
                    times[step - 1] = times[step - 1].min(own[input]);
                }
            }
            dates = &dates[..first];
            std::mem::swap(&mut before, &mut now);
        }
        now.truncate(states);
        Ok((releases, now))
    }

    fn watch(&self, step: usize) -> Result<()> {
        // A look at the clock costs more than a step of a small system.
        if self.states * self.order.states() < 256 && !step.is_multiple_of(256) {
            return Ok(());
        }
        self.control.proceed()
    }
}

#[inline]
pub(super) fn sum(a: i128, b: i128) -> Result<i128> {
    match a.checked_add(b) {
        Some(sum) if sum != NEVER => Ok(sum),
        _ => Err(Error::OutOfRange),
    }
}
