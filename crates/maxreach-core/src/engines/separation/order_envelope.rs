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
        let in_a_lane = slots.saturating_mul(order.states());
        let envelope = Self::empty(layout, in_a_lane)?.filter(|_| in_a_lane <= MOST_PAIRS);
        let Some(mut envelope) = envelope else { return Ok(None) };
        let mut worst = vec![T::NONE; in_a_lane * envelope.lanes().count()];
        let floors = set.floors([(layout.variable(layout.zero()), T::ZERO)].into_iter(), work)?;
        for variable in (0..layout.zero().vertex).flat_map(|vertex| layout.variables(vertex)) {
            let floor = floors.of(variable, T::NONE);
            let latest = if floor.exists() { layout.latest(floor)? } else { T::INFINITE };
            worst[variable..].iter_mut().step_by(in_a_lane).for_each(|it| *it = latest);
        }
        let (mut parents, mut waits) = (vec![NO_PARENT; worst.len()], vec![false; order.states()]);
        let (mut queue, mut turns) = (VecDeque::from([0]), 0);
        while let Some(state) = queue.pop_front() {
            waits[state] = false;
            let mut raised = Vec::new();
            let leaving: Vec<_> = order.leaving(state).collect();
            for same in leaving.chunk_by(|a, b| a.0 == b.0) {
                let mode = &modes[same[0].0];
                work.spend(
                    (mode.layout.arcs.len() + slots * same.len()) * envelope.lanes().count(),
                )?;
                let after = envelope.step(mode, layout, (&worst[state * slots..], in_a_lane))?;
                for &(_, to) in same {
                    let firsts = (to * slots..).step_by(in_a_lane);
                    let pairs = firsts.flat_map(|first| first..first + slots);
                    for (pair, &(value, source)) in pairs.zip(&after) {
                        if value > worst[pair] {
                            (worst[pair], parents[pair]) = (value, (state * slots + source) as u32);
                            raised.push(to);
                        }
                    }
                }
            }
            turns += 1;
            if turns % order.states() == 0 {
                let pairs = overruns(&mut worst, &parents).into_iter();
                raised.extend(pairs.map(|pair| pair % in_a_lane / slots));
            }
            queue.extend(raised.into_iter().filter(|&it| !std::mem::replace(&mut waits[it], true)));
        }
        for vertex in 0..layout.zero().vertex {
            let own = worst[layout.variable(Spot::new(vertex, 0))..in_a_lane].iter().step_by(slots);
            envelope.worst[vertex as usize] = own.copied().fold(T::NONE, T::max);
        }
        envelope.by_state = worst;
        Ok(Some(envelope))
    }

    /// The values after a step in a mode, lane by lane, each with the place in `before` that it comes
    /// from. There the lanes lie `in_a_lane` apart.
    fn step(
        &self,
        mode: &Mode<T>,
        layout: &Layout<T>,
        (before, in_a_lane): (&[T], usize),
    ) -> Result<Vec<(T, usize)>> {
        let mut after = vec![(T::NONE, 0); layout.slots * self.lanes().count()];
        let shared = |vertex: u32| layout.variables(mode.shared[vertex as usize]);
        let plus = |(value, source): (T, usize), delay: T| -> Result<_> {
            Ok((if value.exists() { (value + delay).stored_bound()? } else { value }, source))
        };
        let earlier = |variable: usize, lane: u32| {
            let place = lane as usize * in_a_lane + variable;
            plus((before[place], place), -self.period)
        };
        let now = |variable: usize, lane: u32| lane as usize * layout.slots + variable;
        for (vertex, lane) in
            (0..layout.zero().vertex).rev().flat_map(|it| self.lanes().map(move |lane| (it, lane)))
        {
            let (own, head) = (shared(vertex), now(shared(vertex).start, lane));
            for arc in &mode.layout.arcs[mode.layout.arc_range(vertex as usize)] {
                for (lane, is_longest) in arc.ways(lane, self.most).into_iter().flatten() {
                    let source = match (shared(arc.from).start, arc.tokens as usize) {
                        (variable, 0) => after[now(variable, lane)],
                        (variable, tokens) => earlier(variable + tokens - 1, lane)?,
                    };
                    after[head] = plus(source, arc.delay(is_longest))?.max(after[head]);
                }
            }
            for variable in own.skip(1) {
                after[now(variable, lane)] = earlier(variable - 1, lane)?;
            }
        }
        Ok(after)
    }

    /// Drops the needs that no run in a state of the order can offend, and the gains that none can fill.
    pub(super) fn trim(&self, layout: &Layout<T>, state: usize, paths: &mut [Lengths<T>; 2]) {
        let (clock, in_a_lane) =
            (Spot::new(self.clock, 0), self.by_state.len() / self.lanes().count());
        let Some(&(_, anchor)) = paths[0].iter().find(|it| it.0 == clock) else { return };
        let matters = |&(spot, length): &(Spot, T)| {
            let is_held = layout.variables(spot.vertex).len() > spot.back as usize;
            let first = self.lane(spot.lane) * in_a_lane + state * layout.slots;
            let worst = self.by_state[first + layout.variable(spot)];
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
