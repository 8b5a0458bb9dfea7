//! Bounds on the differences of a state's times, and bounds on the next state that follow.
//!
//! If `x_l − x_m ≤ D_lm`, the next state has `y_i − y_j ≤ max_l min_m (U_il + D_lm − L_jm)`: some
//! source of `i` decides it, and `j` waits for all of its own. A zone may hold states that no run
//! is in, so it can rule a step out but never in.

use std::{collections::VecDeque, ops::Range};

use super::{network::Network, number::Number, work::Work};
use crate::{Constraint, Result, Term, proof::unrolled::Limit};

/// Entry `(left, right)` is an upper bound on `left − right`. Time 0 is the constant, and time
/// `e + 1` is event `e`. Without differences, the rows of the events stop after the constant.
#[derive(Clone)]
pub(super) struct Zone<T> {
    times: usize,
    width: usize,
    entries: Vec<T>,
}

fn time(term: Term) -> usize {
    term.event().map_or(0, |event| event + 1)
}

impl<T: Number> Zone<T> {
    /// The tightest zone around constraints that do not contradict each other.
    pub(super) fn around(
        constraints: &[Constraint],
        differences: bool,
        network: &Network<T>,
        work: &mut Work,
    ) -> Result<Self> {
        let times = network.events() + 1;
        let (mut forth, mut back) = (vec![Vec::new(); times], vec![Vec::new(); times]);
        for c in constraints {
            let (left, right, weight) = (time(c.right()), time(c.left()), network.weight(c)?);
            forth[left].push((right, weight));
            back[right].push((left, weight));
        }
        let mut entries = shortest_paths(&forth, 0, network, work)?;
        if differences {
            for left in 1..times {
                entries.extend(shortest_paths(&forth, left, network, work)?);
            }
        } else {
            entries.extend(&shortest_paths(&back, 0, network, work)?[1..]);
        }
        Ok(Self { times, width: if differences { times } else { 1 }, entries })
    }

    #[inline]
    fn span(&self, left: usize) -> Range<usize> {
        let end = self.times + left * self.width;
        if left == 0 { 0..end } else { end - self.width..end }
    }

    #[inline]
    pub(super) fn row(&self, left: usize) -> &[T] {
        &self.entries[self.span(left)]
    }

    /// A zone that holds every state that follows one of this zone.
    pub(super) fn next(&self, network: &Network<T>, work: &mut Work) -> Result<Self> {
        // First the old times against the new ones, then the new times against each other.
        let mut across = self.clone();
        for left in 0..if self.width > 1 { self.times } else { 1 } {
            work.spend(network.arcs.len() + self.times + 16)?;
            let row = &mut across.entries[self.span(left)];
            row[1..].fill(T::INFINITE);
            wait_for_sources(row, Some(self.row(left)), network)?;
        }
        let (mut next, mut row) = (across.clone(), vec![T::ZERO; self.width]);
        for &event in network.firing_order() {
            let arcs = network.arcs_into(event);
            work.spend((arcs.len() + 1) * self.width)?;
            row.fill(-T::INFINITE);
            for arc in arcs {
                let source = if arc.same_step { &next } else { &across };
                for (most, &bound) in row.iter_mut().zip(source.row(arc.source as usize + 1)) {
                    *most = (*most).max(bound + arc.upper);
                }
            }
            if let Some(own) = row.get_mut(event + 1) {
                *own = T::ZERO;
            }
            for bound in &mut row {
                *bound = bound.stored_bound()?;
            }
            if self.width > 1 && network.has_same_step_arcs {
                work.spend(network.arcs.len())?;
                wait_for_sources(&mut row, None, network)?;
            }
            next.entries[self.span(event + 1)].copy_from_slice(&row);
        }
        Ok(next)
    }

    /// Loosens the bounds that `other` breaks, as far as needed or, to `widen`, altogether.
    /// Tells whether there were any.
    pub(super) fn admit(&mut self, other: &Self, widen: bool) -> bool {
        let mut loosened = false;
        for (own, &bound) in self.entries.iter_mut().zip(&other.entries) {
            if bound > *own {
                (*own, loosened) = (if widen { T::INFINITE } else { bound }, true);
            }
        }
        loosened
    }

    /// Linear in the entries, so zones on a line have fingerprints on a line.
    pub(super) fn fingerprint(&self) -> u64 {
        self.entries.iter().fold(0, |sum: u64, &bound| {
            sum.wrapping_mul(0x9E37_79B9_7F4A_7C15).wrapping_add(bound.into() as u64)
        })
    }

    /// The finite bounds, in the terms of a proof.
    pub(super) fn limits(&self, network: &Network<T>) -> Result<Vec<Limit>> {
        let mut limits = Vec::new();
        for left in 0..self.times {
            for (right, &bound) in self.row(left).iter().enumerate() {
                if left != right && bound != T::INFINITE {
                    let (most, strict) = network.unscaled(bound);
                    let most = crate::Rational::new(most, network.problem.denominator())?;
                    let (left, right) = (left.checked_sub(1), right.checked_sub(1));
                    limits.push(Limit { left, right, most, strict });
                }
            }
        }
        Ok(limits)
    }
}

/// Tightens the bounds of one time against the new times, each of which waits for its sources.
/// `old` holds its bounds against the old times, if they are known.
#[inline]
fn wait_for_sources<T: Number>(
    row: &mut [T],
    old: Option<&[T]>,
    network: &Network<T>,
) -> Result<()> {
    for &event in network.firing_order() {
        let mut least = row[event + 1];
        for arc in network.arcs_into(event) {
            if let Some(source) = if arc.same_step { Some(&*row) } else { old } {
                least = least.min(source[arc.source as usize + 1] - arc.lower);
            }
        }
        // An infinite bound less a delay is still infinite.
        row[event + 1] = least.stored_bound()?;
    }
    Ok(())
}

/// Bellman and Ford's search with a queue. A path with several strict bounds is just strict.
fn shortest_paths<T: Number>(
    edges: &[Vec<(usize, T)>],
    from: usize,
    network: &Network<T>,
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
            if network.scale > 1 {
                let (whole, strict) = network.unscaled(length);
                length = T::of(whole * network.scale - i128::from(strict))?;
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
