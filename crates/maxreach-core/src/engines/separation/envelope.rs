//! Under a timetable: the most that each node can ever be behind the clock, from step 1 on.
//!
//! It is one longest-path computation over slacks. With it, a walk drops every path that the
//! timetable has absorbed, so that it ends after a few layers and stays near its two times.
//!
//! Invariant: each value is the length of a path from a start time, where an arc counts its longest
//! delay less a period for each token. Values only rise, by Bellman and Ford's passes. One becomes
//! infinite if a start time with no upper bound, or a cycle of positive length, leads to its vertex.

use super::{
    layout::{Layout, Spot},
    length::Length,
    start::StartSet,
};
use crate::{
    Result,
    engines::{Number, Work},
    proof::separation::{Behind, Lateness},
};

pub(super) struct Envelope<T> {
    pub(super) clock: u32,
    pub(super) period: T,
    /// Infinite if there is no bound, and none for a vertex that has no time from step 1 on.
    pub(super) worst: Vec<T>,
    /// Under modes, the same for each state of the order and each start time, the start included.
    pub(super) by_state: Vec<T>,
    /// For a vertex that a cycle slower than the period leads to, the arc toward that cycle.
    pub(super) overrun: Vec<Option<u32>>,
}

impl<T: Number> Envelope<T> {
    /// One in which no vertex has a time yet. `None` without a timetable.
    pub(super) fn empty(layout: &Layout<T>) -> Result<Option<Self>> {
        let Some((timetable, clock)) = layout.dynamics.timetable().zip(layout.dynamics.clock())
        else {
            return Ok(None);
        };
        Ok(Some(Self {
            clock: layout.vertex(clock),
            period: layout.units(timetable.period())?,
            worst: vec![T::NONE; layout.vertices()],
            by_state: Vec::new(),
            overrun: vec![None; layout.vertices()],
        }))
    }

    /// `None` without a timetable.
    pub(super) fn new(
        layout: &Layout<T>,
        set: &StartSet<T>,
        work: &mut Work,
    ) -> Result<Option<Self>> {
        let Some(mut envelope) = Self::empty(layout)? else { return Ok(None) };
        // The constant is last, and stays out: it falls behind the clock.
        let vertices = (0..layout.vertices() - 1).rev();
        let at_start = envelope.behind_at_start(layout, set, work)?;
        let mut slacks = Vec::with_capacity(layout.arcs.len());
        for arc in &layout.arcs {
            slacks.push(T::of(arc.upper.into() - envelope.periods(arc.tokens)?.into())?);
        }
        for vertex in vertices.clone() {
            for index in layout.arc_range(vertex) {
                let arc = &layout.arcs[index];
                if let Some(back) = arc.tokens.checked_sub(1) {
                    let start = at_start[layout.variable(Spot { vertex: arc.from, back })];
                    let reached = (start + slacks[index]).stored_bound()?;
                    envelope.worst[vertex] = envelope.worst[vertex].max(reached);
                }
            }
        }
        let mut parents = vec![None; layout.vertices()];
        loop {
            work.spend(2 * layout.arcs.len() + layout.vertices())?;
            let mut changed = false;
            for vertex in vertices.clone() {
                for index in layout.arc_range(vertex) {
                    let from = layout.arcs[index].from as usize;
                    if envelope.overrun[from].is_some() && envelope.overrun[vertex].is_none() {
                        envelope.overruns(vertex, index as u32);
                        changed = true;
                    } else if envelope.worst[from].exists() {
                        let reached = (envelope.worst[from] + slacks[index]).stored_bound()?;
                        if reached > envelope.worst[vertex] {
                            (envelope.worst[vertex], changed) = (reached, true);
                            parents[vertex] = Some(index as u32);
                        }
                    }
                }
            }
            if !changed {
                let mut both = envelope.overrun.iter().zip(&envelope.worst);
                debug_assert!(both.all(|(arc, &worst)| arc.is_none() || worst == T::INFINITE));
                return Ok(Some(envelope));
            }
            envelope.find_overruns(layout, &parents);
        }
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

    /// A cycle of arcs that each last raised their head has negative slack.
    fn find_overruns(&mut self, layout: &Layout<T>, parents: &[Option<u32>]) {
        let mut reached_from = vec![usize::MAX; parents.len()];
        for first in 0..parents.len() {
            let mut vertex = first;
            while let Some(arc) = parents[vertex].filter(|_| self.worst[vertex] < T::INFINITE) {
                match reached_from[vertex] {
                    usize::MAX => reached_from[vertex] = first,
                    walk if walk == first => self.overruns(vertex, arc),
                    _ => break,
                }
                vertex = layout.arcs[arc as usize].from as usize;
            }
        }
    }

    fn overruns(&mut self, vertex: usize, arc: u32) {
        (self.worst[vertex], self.overrun[vertex]) = (T::INFINITE, Some(arc));
    }

    pub(super) fn periods(&self, count: u32) -> Result<T> {
        T::of(self.period.into().saturating_mul(count.into()))
    }

    pub(super) fn worst(&self, vertex: u32) -> Option<T> {
        Some(self.worst[vertex as usize]).filter(|&worst| worst.exists() && worst < T::INFINITE)
    }

    /// The clock's own need is what the others are measured against, so it is never dropped.
    #[inline]
    pub(super) fn worst_besides_clock(&self, vertex: usize) -> Option<T> {
        self.worst(vertex as u32).filter(|_| vertex as u32 != self.clock)
    }

    /// The least that a vertex is behind the clock, if the timetable says so itself.
    pub(super) fn entry(&self, layout: &Layout<T>, vertex: u32) -> Option<T> {
        // Arcs with no token come last, and among them the clock's does.
        let last = layout.arcs[layout.arc_range(vertex as usize)].last()?;
        (last.from == self.clock && last.tokens == 0).then_some(last.lower)
    }

    pub(super) fn is_overrun(&self, vertex: u32) -> bool {
        self.overrun[vertex as usize].is_some()
    }

    /// In the terms of a proof.
    pub(super) fn stated(&self, layout: &Layout<T>, initial: usize) -> Result<Lateness> {
        let behind = |node| {
            let vertex = layout.vertex(node);
            let arc = self.overrun[vertex as usize].map(|at| layout.arcs[at as usize]);
            let cause = arc.and_then(|it| Some((layout.node(it.from)?, it.tokens)));
            Ok(match (self.worst(vertex), cause) {
                (Some(worst), _) => Behind::AtMost(layout.time(worst.into())?),
                (None, Some((from, tokens))) => Behind::Overruns { from, tokens },
                (None, None) => Behind::Open,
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
        let nodes = match self.by_state.is_empty() {
            true => (0..layout.dynamics.nodes()).map(behind).collect::<Result<_>>()?,
            false => pairs.collect::<Result<_>>()?,
        };
        Ok(Lateness { initial, nodes })
    }
}
