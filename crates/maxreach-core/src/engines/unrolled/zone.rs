//! Bounds that hold all runs at one step: on all differences, or on each time alone.
//!
//! A zone may hold states that no run is in, so it can rule a step out but never in.

use std::collections::VecDeque;

use super::{differences::DifferenceZone, graph::UnitGraph, spans::SpanZone};
use crate::{
    Constraint, Rational, Result, Term,
    engines::{Number, Work},
    proof::unrolled::ZoneLimit,
};

#[derive(Clone)]
pub(super) struct RunZone<T> {
    /// It tells which times exist.
    pub(super) step: u64,
    pub(super) bounds: ZoneBounds<T>,
}

#[derive(Clone)]
pub(super) enum ZoneBounds<T> {
    Differences(DifferenceZone<T>),
    Spans(SpanZone<T>),
}

impl<T: Number> RunZone<T> {
    /// The tightest zone at step 0 around constraints that do not contradict each other.
    pub(super) fn around(
        constraints: &[Constraint],
        differences: bool,
        graph: &UnitGraph<T>,
        work: &mut Work,
    ) -> Result<Self> {
        let times = graph.dynamics.states() + 1;
        let time = |term: Term| term.event().map_or(0, |state| state + 1);
        let edges = |ends: fn(&Constraint) -> (Term, Term)| -> Result<_> {
            let mut edges = vec![Vec::new(); times];
            for c in constraints {
                let (from, to) = ends(c);
                edges[time(from)].push((time(to), graph.weight(c)?));
            }
            Ok(edges)
        };
        let forth = edges(|c| (c.right(), c.left()))?;
        let bounds = if differences {
            let rows = (0..times).map(|left| shortest_paths(&forth, left, graph, work));
            ZoneBounds::Differences(DifferenceZone::from_rows(rows.collect::<Result<_>>()?))
        } else {
            let early = shortest_paths(&forth, 0, graph, work)?;
            drop(forth);
            let late = shortest_paths(&edges(|c| (c.left(), c.right()))?, 0, graph, work)?;
            ZoneBounds::Spans(SpanZone::new(graph, |state| [early[state + 1], late[state + 1]]))
        };
        Ok(Self { step: 0, bounds })
    }

    /// Becomes a zone that holds every state that follows one of this zone.
    pub(super) fn advance(&mut self, graph: &UnitGraph<T>, work: &mut Work) -> Result<()> {
        self.step += 1;
        match &mut self.bounds {
            ZoneBounds::Differences(zone) => *zone = zone.next(self.step, graph, work)?,
            ZoneBounds::Spans(spans) => spans.advance(self.step, graph, work)?,
        }
        Ok(())
    }

    /// Loosens the bounds that `other` breaks, as far as needed or, to `widen`, altogether.
    /// Tells whether there were any.
    pub(super) fn admit(&mut self, other: &Self, widen: bool) -> bool {
        let mut loosened = false;
        let mut loosen = |own: &mut T, bound: T| {
            if bound > *own {
                (*own, loosened) = (if widen { T::INFINITE } else { bound }, true);
            }
        };
        match (&mut self.bounds, &other.bounds) {
            (ZoneBounds::Differences(own), ZoneBounds::Differences(other)) => {
                own.entries.iter_mut().zip(&other.entries).for_each(|(a, &b)| loosen(a, b));
            }
            (ZoneBounds::Spans(own), ZoneBounds::Spans(other)) => own.pair_with(other, loosen),
            _ => {
                debug_assert!(false, "the zones of one search are of one kind");
                return true;
            }
        }
        loosened
    }

    /// Linear in the bounds, so zones on a line have fingerprints on a line.
    pub(super) fn fingerprint(&self) -> u64 {
        let add = |sum: u64, &bound: &T| {
            sum.wrapping_mul(0x9E37_79B9_7F4A_7C15).wrapping_add(bound.into() as u64)
        };
        match &self.bounds {
            ZoneBounds::Differences(zone) => zone.entries.iter().fold(0, add),
            ZoneBounds::Spans(spans) => spans.present().flatten().fold(0, add),
        }
    }

    /// Visits the finite bounds `left − right ≤ most` among the constant and some states. Each
    /// goes by its label.
    pub(super) fn for_each_bound<L: Copy>(
        &self,
        constant: L,
        states: &[(L, usize)],
        graph: &UnitGraph<T>,
        mut visit: impl FnMut(L, L, T),
    ) {
        let mut finite = |left, right, most| {
            if most != T::INFINITE {
                visit(left, right, most);
            }
        };
        match &self.bounds {
            ZoneBounds::Differences(zone) => {
                let times = states.iter().map(|&(label, state)| (label, state + 1));
                let times = std::iter::once((constant, 0)).chain(times);
                for (left, row) in times.clone() {
                    let others = times.clone().filter(|&(_, column)| column != row);
                    others.for_each(|(right, column)| finite(left, right, zone.row(row)[column]));
                }
            }
            ZoneBounds::Spans(spans) => {
                for &(label, state) in states {
                    let [early, late] = spans.of_state(state, graph);
                    finite(constant, label, early);
                    finite(label, constant, late);
                }
            }
        }
    }

    /// The finite bounds, in the terms of a proof.
    pub(super) fn limits(&self, graph: &UnitGraph<T>) -> Result<Vec<ZoneLimit>> {
        let states: Vec<_> = (0..graph.dynamics.states()).map(|it| (Some(it), it)).collect();
        let mut limits = Vec::new();
        self.for_each_bound(None, &states, graph, |left, right, bound| {
            let (most, strict) = graph.unscaled(bound);
            let most = Rational::new(most, graph.problem.denominator());
            limits.push(most.map(|most| ZoneLimit { left, right, most, strict }));
        });
        limits.into_iter().collect()
    }
}

/// Bellman and Ford's search with a queue. A path with several strict bounds is just strict.
fn shortest_paths<T: Number>(
    edges: &[Vec<(usize, T)>],
    from: usize,
    graph: &UnitGraph<T>,
    work: &mut Work,
) -> Result<Vec<T>> {
    let (mut lengths, mut queued) = (vec![T::INFINITE; edges.len()], vec![false; edges.len()]);
    let mut queue = VecDeque::from([from]);
    lengths[from] = T::ZERO;
    while let Some(node) = queue.pop_front() {
        queued[node] = false;
        work.spend(4 * edges[node].len() + 1)?;
        for &(next, weight) in &edges[node] {
            let mut length = lengths[node] + weight;
            if graph.scale > 1 {
                let (whole, strict) = graph.unscaled(length);
                length = T::of(whole * graph.scale - i128::from(strict))?;
            }
            if length < lengths[next] {
                lengths[next] = length.stored()?;
                if !std::mem::replace(&mut queued[next], true) {
                    queue.push_back(next);
                }
            }
        }
    }
    Ok(lengths)
}
