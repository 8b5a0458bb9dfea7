//! Steps of a graph on its own arcs. Each node keeps its last times in a ring, so that a step
//! costs one look at each arc however many tokens there are.
//!
//! A node's time at step `k` lies in slot `k` of its ring, modulo the length. The ring is longer
//! than any arc from the node looks back, so no time is overwritten before its last reading.

use std::sync::OnceLock;

use num_traits::PrimInt;

use super::{LOST, Raised, after};
use crate::{Control, Dynamics, Error, Rational, Result, Wait};

/// The arcs looked at between two looks at the clock.
const BETWEEN_LOOKS: usize = 1 << 16;

#[derive(Clone, Copy)]
struct Ring {
    base: u32,
    /// One less than its length, which is a power of two.
    mask: u32,
}

impl Ring {
    #[inline(always)]
    fn slot(self, step: u32) -> usize {
        (self.base + (step & self.mask)) as usize
    }
}

struct Reading<T> {
    ring: Ring,
    tokens: u32,
    /// The place in the firing order of the node that waits.
    turn: u32,
    lower: T,
}

/// The arcs that look back and those that do not, each node by node in firing order.
type Readings<T> = [Vec<Reading<T>>; 2];

pub(super) struct Rings<'a> {
    dynamics: &'a Dynamics,
    denominator: i128,
    rings: Vec<Ring>,
    slots: usize,
    /// In 64 bits and in 128, each once a run needs it.
    narrow: OnceLock<Result<Readings<i64>>>,
    wide: OnceLock<Result<Readings<i128>>>,
    /// No step moves a time further from 0 than this.
    stride: u128,
}

impl<'a> Rings<'a> {
    pub(super) fn new(dynamics: &'a Dynamics, denominator: i128) -> Result<Self> {
        let mut slots = 0;
        let ring = |node| {
            let length = (dynamics.depth(node) + 2).next_power_of_two();
            let ring = Ring { base: slots as u32, mask: length as u32 - 1 };
            // Without a gap, the slots of one step would all fall into the same few cache sets.
            slots += length + length / 8;
            ring
        };
        let rings: Vec<_> = (0..dynamics.nodes()).map(ring).collect();
        let longest = dynamics.magnitude(denominator).map_or(u128::MAX, i128::unsigned_abs);
        // A step's path meets each node once.
        let stride = longest.saturating_mul(dynamics.nodes() as u128);
        let (narrow, wide) = Default::default();
        Ok(Self { dynamics, denominator, rings, slots, narrow, wide, stride })
    }

    fn readings<T: PrimInt>(&self) -> Result<Readings<T>> {
        let mut readings = [Vec::new(), Vec::new()];
        for (turn, &node) in (0..).zip(self.dynamics.node_order()) {
            for Wait { from, tokens, lower, .. } in self.dynamics.arcs_into(node) {
                let (ring, lower) = (self.rings[from], T::from(lower.scaled(self.denominator)?));
                let lower = lower.ok_or(Error::OutOfRange)?;
                debug_assert!(tokens <= ring.mask);
                readings[usize::from(tokens == 0)].push(Reading { ring, tokens, turn, lower });
            }
        }
        Ok(readings)
    }

    /// [`Stepper::observed_steps`](super::Stepper::observed_steps), at the shortest delays.
    pub(super) fn steps(
        &self,
        state: Vec<i128>,
        steps: (u64, u64),
        raised: &[Raised],
        control: &Control,
        observe: impl FnMut(&mut dyn Iterator<Item = i128>),
    ) -> Result<Vec<i128>> {
        let mut largest = 0;
        let known = state.iter().filter(|&&time| time != LOST).map(|&time| Ok(time));
        for time in known.chain(raised.iter().map(|it| it.time.scaled(self.denominator))) {
            largest = time?.unsigned_abs().max(largest);
        }
        // The rings of a large graph outgrow the caches, so half the bytes is much of the time.
        let furthest = self.stride.saturating_mul(u128::from(steps.1) + 1).saturating_add(largest);
        match furthest >> 62 {
            0 => self.steps_in(&self.narrow, state, steps, raised, control, observe),
            _ => self.steps_in(&self.wide, state, steps, raised, control, observe),
        }
    }

    fn steps_in<T: PrimInt + Into<i128>>(
        &self,
        readings: &OnceLock<Result<Readings<T>>>,
        mut state: Vec<i128>,
        (done, count): (u64, u64),
        mut raised: &[Raised],
        control: &Control,
        mut observe: impl FnMut(&mut dyn Iterator<Item = i128>),
    ) -> Result<Vec<i128>> {
        // A first step alone would not repay a list of the arcs.
        let (is_listed, none) = (done + count > 1, Ok([Vec::new(), Vec::new()]));
        let readings = if is_listed { readings.get_or_init(|| self.readings()) } else { &none };
        let [earlier, same_step] = readings.as_ref().map_err(Clone::clone)?;
        let mut ready = vec![T::min_value(); self.rings.len()];
        let mut times = vec![T::min_value(); self.slots];
        for (at, slot) in self.slots_of_states(0) {
            times[slot] = narrowed(state[at])?;
        }
        let between_looks = (BETWEEN_LOOKS / (self.dynamics.arc_count() + 1)).max(1) as u64;
        for step in 1..=count {
            if step % between_looks == 0 {
                control.proceed()?;
            }
            // Rings are shorter than 2³², so the low bits of a step find its slot.
            let (now, mut waiting) = (step as u32, &same_step[..]);
            // In one plain loop over the arcs that look back, their cache misses overlap.
            for &Reading { ring, tokens, turn, lower } in earlier {
                let arrival = after(times[ring.slot(now.wrapping_sub(tokens))], lower)?;
                let time = &mut ready[turn as usize];
                *time = std::hint::select_unpredictable(arrival > *time, arrival, *time);
            }
            for (turn, &node) in self.dynamics.node_order().iter().enumerate() {
                let mut time = std::mem::replace(&mut ready[turn], T::min_value());
                while let [reading, rest @ ..] = waiting
                    && reading.turn as usize == turn
                {
                    time = time.max(after(times[reading.ring.slot(now)], reading.lower)?);
                    waiting = rest;
                }
                if !is_listed {
                    time = narrowed(self.arrival(node, |wait| wait.lower, &times, now)?)?;
                }
                if let [next, rest @ ..] = raised
                    && (next.step, next.node) == (done + step, node)
                {
                    time = time.max(narrowed(self.allowed(next, &times, now)?)?);
                    raised = rest;
                }
                times[self.rings[node].slot(now)] = time;
            }
            observe(&mut self.rings.iter().map(|ring| widened(times[ring.slot(now)])));
        }
        if !raised.is_empty() {
            return Err(Error::BadWitness("its late times are out of order"));
        }
        for (at, slot) in self.slots_of_states(count as u32) {
            state[at] = widened(times[slot]);
        }
        Ok(state)
    }

    /// A raised time, if the longest delays allow it.
    fn allowed<T: PrimInt + Into<i128>>(
        &self,
        raised: &Raised,
        times: &[T],
        now: u32,
    ) -> Result<i128> {
        let time = raised.time.scaled(self.denominator)?;
        match self.arrival(raised.node, |wait| wait.upper, times, now)? {
            latest if latest != LOST && time <= latest => Ok(time),
            _ => Err(Error::BadWitness("a time is later than its delays allow")),
        }
    }

    /// When the last thing that a node waits for arrives, if each delay takes the given end.
    fn arrival<T: PrimInt + Into<i128>>(
        &self,
        node: usize,
        end: impl Fn(&Wait) -> Rational,
        times: &[T],
        now: u32,
    ) -> Result<i128> {
        self.dynamics.arcs_into(node).try_fold(LOST, |latest, wait| {
            let source = widened(times[self.rings[wait.from].slot(now.wrapping_sub(wait.tokens))]);
            Ok(latest.max(after(source, end(&wait).scaled(self.denominator)?)?))
        })
    }

    /// Each state, and the slot that holds it after step `now`.
    fn slots_of_states(&self, now: u32) -> impl Iterator<Item = (usize, usize)> + '_ {
        self.rings.iter().enumerate().flat_map(move |(node, ring)| {
            let states = (0..).map_while(move |back| self.dynamics.state(node, back));
            states.zip(0..).map(move |(at, back)| (at, ring.slot(now.wrapping_sub(back))))
        })
    }
}

/// In any width, the least integer is ε.
fn narrowed<T: PrimInt>(time: i128) -> Result<T> {
    match time {
        LOST => Ok(T::min_value()),
        _ => T::from(time).filter(|&time| time != T::min_value()).ok_or(Error::OutOfRange),
    }
}

#[inline(always)]
fn widened<T: PrimInt + Into<i128>>(time: T) -> i128 {
    if time == T::min_value() { LOST } else { time.into() }
}
