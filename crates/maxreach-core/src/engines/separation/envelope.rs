//! Under a timetable: the most that each node can ever be behind the clock, from step 1 on.
//!
//! It is one longest-path computation over slacks. With it, a walk drops every path that the
//! timetable has absorbed, so that it ends after a few layers and stays near its two times.
//!
//! Under a limit on incidents it has the walk's lanes: a value bounds the paths that have no more
//! than their lane leaves. So lane 0 bounds all runs.
//!
//! Invariant: each value is the length of a path from a start time, where an arc counts its longest
//! delay less a period for each token. Values only rise, by Bellman and Ford's passes. One becomes
//! infinite if a start time with no upper bound, or a cycle of positive length, leads to its vertex.

use std::ops::RangeInclusive;

use super::{
    layout::{InArc, Layout, Spot},
    length::Length,
    start::StartSet,
};
use crate::{
    Result,
    engines::{Number, Work},
    proof::separation::{Behind, Lateness},
};

/// With more values or more arcs for all lanes together, the envelope does without the limit on
/// incidents.
const MOST_IN_LANES: usize = 1 << 22;
const MOST_ARCS_IN_LANES: usize = 1 << 24;

pub(super) struct Envelope<T> {
    pub(super) clock: u32,
    pub(super) period: T,
    /// The most incidents, if it heeds a limit. Otherwise it has one lane, which bounds all.
    pub(super) most: Option<u32>,
    vertices: usize,
    /// By *pair* of a lane and a vertex. Infinite if there is no bound, and none for a vertex that
    /// has no time from step 1 on.
    pub(super) worst: Vec<T>,
    /// Under modes, the same for each lane, state of the order and start time, the start included.
    pub(super) by_state: Vec<T>,
    /// For a pair that a cycle slower than the period leads to, the way toward that cycle.
    /// Empty if there is no such cycle.
    overrun: Vec<Option<Way>>,
}

/// An arc at one end of its delay, and the pair at its source.
#[derive(Clone, Copy)]
struct Way {
    arc: u32,
    is_longest: bool,
    from: u32,
}

impl<T: Number> Envelope<T> {
    /// One in which no vertex has a time yet, and each lane would take `size` values. `None` without
    /// a timetable.
    pub(super) fn empty(layout: &Layout<T>, size: usize) -> Result<Option<Self>> {
        let Some((timetable, clock)) = layout.dynamics.timetable().zip(layout.dynamics.clock())
        else {
            return Ok(None);
        };
        let fits = |most: u32, size: usize, room| size.saturating_mul(most as usize) <= room;
        let most = layout.most.filter(|&most| {
            fits(most, size, MOST_IN_LANES) && fits(most, layout.arcs.len(), MOST_ARCS_IN_LANES)
        });
        let pairs = (most.unwrap_or(0) as usize + 1) * layout.vertices();
        Ok(Some(Self {
            clock: layout.vertex(clock),
            period: layout.units(timetable.period())?,
            most,
            vertices: layout.vertices(),
            worst: vec![T::NONE; pairs],
            by_state: Vec::new(),
            overrun: Vec::new(),
        }))
    }

    /// `None` without a timetable.
    pub(super) fn new(
        layout: &Layout<T>,
        set: &StartSet<T>,
        work: &mut Work,
    ) -> Result<Option<Self>> {
        let Some(mut envelope) = Self::empty(layout, layout.vertices())? else { return Ok(None) };
        let (at_start, mut ways) = (envelope.behind_at_start(layout, set, work)?, 0);
        envelope.for_each_way(layout, |envelope, head, way, slack| {
            let arc = &layout.arcs[way.arc as usize];
            if let Some(back) = arc.tokens.checked_sub(1) {
                let start = at_start[layout.variable(Spot::new(arc.from, back))];
                envelope.worst[head] = envelope.worst[head].max((start + slack).stored_bound()?);
            }
            ways += 1;
            Ok(())
        })?;
        drop(at_start);
        let mut parents = vec![None; envelope.worst.len()];
        loop {
            work.spend(2 * ways + parents.len())?;
            let mut changed = false;
            envelope.for_each_way(layout, |envelope, head, way, slack| {
                let from = way.from as usize;
                if envelope.overrun(from).is_some() && envelope.overrun(head).is_none() {
                    envelope.overruns(head, way);
                    changed = true;
                } else if envelope.worst[from].exists() {
                    let reached = (envelope.worst[from] + slack).stored_bound()?;
                    if reached > envelope.worst[head] {
                        (envelope.worst[head], parents[head], changed) = (reached, Some(way), true);
                    }
                }
                Ok(())
            })?;
            if !changed {
                let mut both = envelope.overrun.iter().zip(&envelope.worst);
                debug_assert!(both.all(|(way, &worst)| way.is_none() || worst == T::INFINITE));
                if envelope.most != layout.most {
                    // Such a cycle may take more incidents than there are.
                    envelope.overrun.clear();
                }
                return Ok(Some(envelope));
            }
            envelope.find_overruns(&parents);
        }
    }

    /// Visits each way with its head and its slack, in firing order. The constant is last, and stays
    /// out: it falls behind the clock.
    #[inline(always)]
    fn for_each_way(
        &mut self,
        layout: &Layout<T>,
        mut visit: impl FnMut(&mut Self, usize, Way, T) -> Result<()>,
    ) -> Result<()> {
        let periods = layout.token_counts.iter().map(|&tokens| self.periods(tokens));
        let periods = periods.collect::<Result<Vec<_>>>()?;
        for vertex in (0..layout.vertices() - 1).rev() {
            for lane in 0..self.most.unwrap_or(0) + 1 {
                for index in layout.arc_range(vertex) {
                    let (arc, head) = (&layout.arcs[index], self.pair(vertex, lane));
                    for way in arc.ways(lane, self.most) {
                        let Some((lane, is_longest)) = way else { continue };
                        let slack =
                            (arc.delay(is_longest) - periods[arc.class as usize]).stored()?;
                        let from = self.pair(arc.from as usize, lane) as u32;
                        visit(self, head, Way { arc: index as u32, is_longest, from }, slack)?;
                    }
                }
            }
        }
        Ok(())
    }

    pub(super) fn lanes(&self) -> RangeInclusive<u32> {
        0..=self.most.unwrap_or(0)
    }

    /// Its own lane for one of a walk.
    #[inline(always)]
    pub(super) fn lane(&self, lane: u32) -> usize {
        if self.most.is_some() { lane as usize } else { 0 }
    }

    #[inline(always)]
    fn pair(&self, vertex: usize, lane: u32) -> usize {
        self.lane(lane) * self.vertices + vertex
    }

    /// For each start time, the most that it or a nearer one of its vertex is behind the clock.
    fn behind_at_start(
        &self,
        layout: &Layout<T>,
        set: &StartSet<T>,
        work: &mut Work,
    ) -> Result<Vec<T>> {
        let zero = layout.variable(layout.zero());
        let floors = set.floors([(zero, T::ZERO)].into_iter(), work)?;
        let mut behind = vec![T::INFINITE; layout.slots];
        for vertex in 0..layout.vertices() as u32 {
            let mut most = T::NONE;
            for (back, variable) in (0..).zip(layout.variables(vertex)) {
                let floor = floors.of(variable, T::NONE);
                if !floor.exists() {
                    break;
                }
                most = most.max((layout.latest(floor)? + self.periods(back)?).stored()?);
                behind[variable] = most;
            }
        }
        Ok(behind)
    }

    /// A cycle of ways that each last raised their head has negative slack.
    fn find_overruns(&mut self, parents: &[Option<Way>]) {
        let mut reached_from = vec![usize::MAX; parents.len()];
        for first in 0..parents.len() {
            let mut pair = first;
            while let Some(way) = parents[pair].filter(|_| self.worst[pair] < T::INFINITE) {
                match reached_from[pair] {
                    usize::MAX => reached_from[pair] = first,
                    walk if walk == first => self.overruns(pair, way),
                    _ => break,
                }
                pair = way.from as usize;
            }
        }
    }

    fn overruns(&mut self, pair: usize, way: Way) {
        self.overrun.resize(self.worst.len(), None);
        (self.worst[pair], self.overrun[pair]) = (T::INFINITE, Some(way));
    }

    #[inline(always)]
    fn overrun(&self, pair: usize) -> Option<Way> {
        *self.overrun.get(pair)?
    }

    pub(super) fn periods(&self, count: u32) -> Result<T> {
        T::of(self.period.into().saturating_mul(count.into()))
    }

    pub(super) fn worst(&self, vertex: u32) -> Option<T> {
        self.worst_of(vertex as usize)
    }

    #[inline(always)]
    fn worst_of(&self, pair: usize) -> Option<T> {
        Some(self.worst[pair]).filter(|&worst| worst.exists() && worst < T::INFINITE)
    }

    /// The clock's own need is what the others are measured against, so it is never dropped.
    #[inline]
    pub(super) fn worst_besides_clock(&self, vertex: usize, lane: u32) -> Option<T> {
        self.worst_of(self.pair(vertex, lane)).filter(|_| vertex as u32 != self.clock)
    }

    /// The least that a vertex is behind the clock, if the timetable says so itself.
    pub(super) fn entry(&self, layout: &Layout<T>, vertex: u32) -> Option<T> {
        // Arcs with no token come last, and among them the clock's does.
        let last = layout.arcs[layout.arc_range(vertex as usize)].last()?;
        (last.from == self.clock && last.tokens == 0).then_some(last.lower)
    }

    pub(super) fn is_overrun(&self, vertex: u32) -> bool {
        self.overrun(vertex as usize).is_some()
    }

    /// In the terms of a proof.
    pub(super) fn stated(&self, layout: &Layout<T>, initial: usize) -> Result<Lateness> {
        let behind = |(lane, node)| {
            let pair = self.pair(layout.vertex(node) as usize, lane);
            let cause = self.overrun(pair).and_then(|Way { arc, is_longest, .. }| {
                let InArc { from, tokens, .. } = layout.arcs[arc as usize];
                Some(Behind::Overruns { from: layout.node(from)?, tokens, shortest: !is_longest })
            });
            Ok(match (self.worst_of(pair), cause) {
                (Some(worst), _) => Behind::AtMost(layout.time(worst.into())?),
                (None, cause) => cause.unwrap_or(Behind::Open),
            })
        };
        let in_state = |values: &[T], state: usize| {
            Ok(match values[layout.variable(layout.spot(state.into()))] {
                worst if !worst.exists() => Behind::Lost,
                worst if worst == T::INFINITE => Behind::Open,
                worst => Behind::AtMost(layout.time(worst.into())?),
            })
        };
        let states = layout.dynamics.states();
        let pairs = self
            .by_state
            .chunks(layout.slots)
            .flat_map(|it| (0..states).map(move |state| in_state(it, state)));
        let nodes =
            self.lanes().flat_map(|it| (0..layout.dynamics.nodes()).map(move |node| (it, node)));
        let nodes = match self.by_state.is_empty() {
            true => nodes.map(behind).collect::<Result<_>>()?,
            false => pairs.collect::<Result<_>>()?,
        };
        Ok(Lateness { initial, nodes })
    }
}
