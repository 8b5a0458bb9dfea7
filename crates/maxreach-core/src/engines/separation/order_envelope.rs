//! The [`Envelope`] under modes: the most that each time can be behind the clock, for each state of
//! the order. It is one longest-path computation over pairs of such a state and a start time.
//!
//! Invariant: each value is the length of a path from the start, and a state waits in the queue
//! unless its values have been passed along all its transitions. A cycle of pairs that each last
//! raised the next is slower than the period, so its values become infinite.

use std::collections::VecDeque;

use super::{
    envelope::Envelope,
    layout::{Layout, Spot},
    length::Length,
    modes::{Lengths, Mode},
    start::StartSet,
};
use crate::{
    Order, Result,
    engines::{Number, Work},
};

/// With more pairs, the search does without an envelope.
const MOST_PAIRS: usize = 1 << 24;
const NO_PARENT: u32 = u32::MAX;

impl<T: Number> Envelope<T> {
    /// `None` without a timetable.
    pub(super) fn in_any_order(
        (modes, order): (&[Mode<T>], &Order),
        set: &StartSet<T>,
        work: &mut Work,
    ) -> Result<Option<Self>> {
        let (layout, slots) = (&modes[0].layout, modes[0].layout.slots);
        let fits = slots.saturating_mul(order.states()) <= MOST_PAIRS;
        let Some(mut envelope) = Self::empty(layout)?.filter(|_| fits) else { return Ok(None) };
        let mut worst = vec![T::NONE; slots * order.states()];
        let floors = set.floors([(layout.variable(layout.zero()), T::ZERO)].into_iter(), work)?;
        for variable in (0..layout.zero().vertex).flat_map(|vertex| layout.variables(vertex)) {
            let floor = floors.of(variable, T::NONE);
            worst[variable] = if floor.exists() { layout.latest(floor)? } else { T::INFINITE };
        }
        let (mut parents, mut waits) = (vec![NO_PARENT; worst.len()], vec![false; order.states()]);
        let (mut queue, mut turns) = (VecDeque::from([0]), 0);
        while let Some(state) = queue.pop_front() {
            waits[state] = false;
            let mut raised = Vec::new();
            let leaving: Vec<_> = order.leaving(state).collect();
            for same in leaving.chunk_by(|a, b| a.0 == b.0) {
                let mode = &modes[same[0].0];
                work.spend(mode.layout.arcs.len() + slots * same.len())?;
                let after = envelope.step(mode, layout, &worst[state * slots..])?;
                for &(_, to) in same {
                    for (pair, &(value, source)) in (to * slots..).zip(&after) {
                        if value > worst[pair] {
                            (worst[pair], parents[pair]) = (value, (state * slots + source) as u32);
                            raised.push(to);
                        }
                    }
                }
            }
            turns += 1;
            if turns % order.states() == 0 {
                raised.extend(overruns(&mut worst, &parents).into_iter().map(|pair| pair / slots));
            }
            queue.extend(raised.into_iter().filter(|&it| !std::mem::replace(&mut waits[it], true)));
        }
        for vertex in 0..layout.zero().vertex {
            let own = worst[layout.variable(Spot { vertex, back: 0 })..].iter().step_by(slots);
            envelope.worst[vertex as usize] = own.copied().fold(T::NONE, T::max);
        }
        Ok(Some(Self { by_state: worst, ..envelope }))
    }

    /// The values after a step in a mode, each with the start time that it comes from.
    fn step(&self, mode: &Mode<T>, layout: &Layout<T>, before: &[T]) -> Result<Vec<(T, usize)>> {
        let mut after = vec![(T::NONE, 0); layout.slots];
        let shared = |vertex: u32| layout.variables(mode.shared[vertex as usize]);
        let plus = |(value, source): (T, usize), delay: T| -> Result<_> {
            Ok((if value.exists() { (value + delay).stored_bound()? } else { value }, source))
        };
        let earlier = |variable: usize| plus((before[variable], variable), -self.period);
        for vertex in (0..layout.zero().vertex).rev() {
            let own = shared(vertex);
            for arc in &mode.layout.arcs[mode.layout.arc_range(vertex as usize)] {
                let source = match (shared(arc.from).start, arc.tokens as usize) {
                    (now, 0) => after[now],
                    (now, tokens) => earlier(now + tokens - 1)?,
                };
                after[own.start] = plus(source, arc.upper)?.max(after[own.start]);
            }
            for variable in own.skip(1) {
                after[variable] = earlier(variable - 1)?;
            }
        }
        Ok(after)
    }

    /// Drops the needs that no run in a state of the order can offend, and the gains that none can fill.
    pub(super) fn trim(&self, layout: &Layout<T>, state: usize, paths: &mut [Lengths<T>; 2]) {
        let clock = Spot { vertex: self.clock, back: 0 };
        let Some(&(_, anchor)) = paths[0].iter().find(|it| it.0 == clock) else { return };
        let matters = |&(spot, length): &(Spot, T)| {
            let is_held = layout.variables(spot.vertex).len() > spot.back as usize;
            let worst = self.by_state[state * layout.slots + layout.variable(spot)];
            spot.vertex == layout.zero().vertex || !is_held || length + worst > anchor
        };
        paths[0].retain(|it| it.0 == clock || matters(it));
        paths[1].retain(matters);
    }
}

/// Makes one pair of each cycle of parents infinite, and returns those.
fn overruns<T: Number>(worst: &mut [T], parents: &[u32]) -> Vec<usize> {
    let (mut reached_from, mut found) = (vec![usize::MAX; parents.len()], Vec::new());
    for first in 0..parents.len() {
        let mut pair = first;
        while parents[pair] != NO_PARENT && worst[pair] < T::INFINITE {
            match reached_from[pair] {
                usize::MAX => reached_from[pair] = first,
                walk if walk == first => {
                    worst[pair] = T::INFINITE;
                    found.push(pair);
                }
                _ => break,
            }
            pair = parents[pair] as usize;
        }
    }
    found
}
