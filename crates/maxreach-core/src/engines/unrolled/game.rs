//! Strategy iteration on the unrolled max-atom system.
//!
//! Each node has a cap, and the game looks for the greatest solution below the caps. Invariants:
//! no value is below that solution; no edge of a chosen atom has negative slack; and every cycle
//! of chosen atoms is negative, because a node chooses an atom only when that lowers its value.
//! New nodes and new atoms break none of these, so a finished game can go on with more. Nor does a
//! node that loses its time: it falls to ε, where it meets every atom and holds nothing up.
//!
//! A round sweeps back and forth through the layers, so that one change crosses all of them, and
//! then [evaluates](super::evaluate) the choices.

use std::collections::VecDeque;

use super::{graph::UnitGraph, layers::Layers};
use crate::{
    Result,
    engines::{Number, Work},
};

pub(super) const NONE: u32 = u32::MAX;

/// Marks of a node whose value fell since its sources, or the bounds below it, last saw it.
const FOR_SOURCES: u8 = 1;
const FOR_BOUNDS: u8 = 2;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum NodeChoice {
    /// The node is at its cap.
    Free,
    /// It has no time. Neither has anything that it waits for.
    Lost,
    /// No later than the last of its sources with their longest delays.
    Attains,
    /// Early enough for this follower with the arc's shortest delay.
    Feeds {
        follower: u32,
        arc: u32,
    },
    Bound(u32),
}

/// `lower ≤ upper + weight`.
#[derive(Clone, Copy)]
pub(super) struct DifferenceAtom<T> {
    pub(super) lower: u32,
    pub(super) upper: u32,
    pub(super) weight: T,
    /// The next bound with the same `upper`.
    next: u32,
}

#[derive(Clone, Default)]
pub(super) struct LayerGame<T> {
    pub(super) values: Vec<T>,
    pub(super) choices: Vec<NodeChoice>,
    pub(super) bounds: Vec<DifferenceAtom<T>>,
    first_bound: Vec<u32>,
    /// The nodes that are the `upper` of some bound.
    uppers: Vec<u32>,
    marks: Vec<u8>,
}

impl<T: Number> LayerGame<T> {
    /// Adds nodes with the given cap until there are `nodes`.
    pub(super) fn grow(&mut self, nodes: usize, cap: T) {
        self.values.resize(nodes, cap);
        self.choices.resize(nodes, NodeChoice::Free);
        self.first_bound.resize(nodes, NONE);
        self.marks.resize(nodes, FOR_SOURCES);
    }

    /// These nodes have been given sources.
    pub(super) fn reopen(&mut self, nodes: &[u32]) {
        nodes.iter().for_each(|&node| self.marks[node as usize] |= FOR_SOURCES);
    }

    /// These nodes have no time.
    pub(super) fn lose(&mut self, nodes: impl Iterator<Item = u32>) {
        for node in nodes.map(|node| node as usize) {
            debug_assert!(self.first_bound[node] == NONE, "no set names a time that is lost");
            (self.values[node], self.choices[node]) = (-T::INFINITE, NodeChoice::Lost);
            self.marks[node] = 0;
        }
    }

    #[inline]
    pub(super) fn is_lost(&self, node: u32) -> bool {
        self.choices[node as usize] == NodeChoice::Lost
    }

    #[inline]
    pub(super) fn add_bound(&mut self, lower: u32, upper: u32, weight: T) {
        let first = &mut self.first_bound[upper as usize];
        let next = std::mem::replace(first, self.bounds.len() as u32);
        if next == NONE {
            self.uppers.push(upper);
        }
        self.marks[upper as usize] |= FOR_BOUNDS;
        self.bounds.push(DifferenceAtom { lower, upper, weight, next });
    }

    /// The one edge of a node's chosen atom, unless it has none or may have several.
    #[inline]
    pub(super) fn single_edge(&self, node: u32, graph: &UnitGraph<T>) -> Option<(u32, T)> {
        match self.choices[node as usize] {
            NodeChoice::Free | NodeChoice::Lost | NodeChoice::Attains => None,
            NodeChoice::Feeds { follower, arc } => {
                Some((follower, -graph.arcs[arc as usize].lower))
            }
            NodeChoice::Bound(nth) => {
                let bound = &self.bounds[nth as usize];
                Some((bound.upper, bound.weight))
            }
        }
    }

    #[inline]
    pub(super) fn lower(&mut self, node: u32, value: T) -> Result<()> {
        self.values[node as usize] = value.stored()?;
        self.marks[node as usize] = FOR_SOURCES | FOR_BOUNDS;
        Ok(())
    }

    /// Makes the node choose the atom if it violates it, and tells whether it does.
    #[inline]
    fn offer(&mut self, node: u32, value: T, atom: NodeChoice) -> Result<bool> {
        let violated = value < self.values[node as usize];
        if violated {
            self.lower(node, value)?;
            self.choices[node as usize] = atom;
        }
        Ok(violated)
    }

    #[inline]
    fn take_mark(&mut self, node: u32, mark: u8) -> bool {
        let marks = &mut self.marks[node as usize];
        std::mem::replace(marks, *marks & !mark) & mark != 0
    }

    /// Passes changes along the bounds at once, so that one crosses a long chain in one round. A
    /// negative cycle would pass them on for ever, so this stops after a few looks at each bound.
    pub(super) fn follow_bounds(
        &mut self,
        queue: &mut VecDeque<u32>,
        work: &mut Work,
    ) -> Result<bool> {
        queue.clear();
        queue.extend(
            self.uppers.iter().filter(|&&node| self.marks[node as usize] & FOR_BOUNDS != 0),
        );
        let (mut changed, mut looks) = (false, 0);
        while let Some(upper) = queue.pop_front().filter(|_| looks <= 3 * self.bounds.len()) {
            self.take_mark(upper, FOR_BOUNDS);
            let mut nth = self.first_bound[upper as usize];
            while let Some(&DifferenceAtom { lower, weight, next, .. }) =
                self.bounds.get(nth as usize)
            {
                let queued = self.marks[lower as usize] & FOR_BOUNDS != 0;
                if self.offer(
                    lower,
                    self.values[upper as usize] + weight,
                    NodeChoice::Bound(nth),
                )? {
                    changed = true;
                    if !queued {
                        queue.push_back(lower);
                    }
                }
                (nth, looks) = (next, looks + 1);
            }
        }
        work.spend(looks + self.uppers.len() + 4)?;
        Ok(changed)
    }

    pub(super) fn sweep_back(&mut self, graph: &UnitGraph<T>, layers: &Layers) -> Result<bool> {
        let mut changed = false;
        for &follower in &layers.inner {
            if !self.take_mark(follower, FOR_SOURCES) {
                continue;
            }
            debug_assert!(!self.is_lost(follower));
            let time = self.values[follower as usize];
            for (source, position, arc) in layers.sources(follower, graph) {
                let atom = NodeChoice::Feeds { follower, arc: position };
                changed |= self.offer(source, time - arc.lower, atom)?;
            }
        }
        Ok(changed)
    }

    pub(super) fn sweep_forth(&mut self, graph: &UnitGraph<T>, layers: &Layers) -> Result<bool> {
        let mut changed = false;
        for &node in layers.inner.iter().rev() {
            if self.is_lost(node) {
                continue;
            }
            let latest =
                layers.sources(node, graph).fold(-T::INFINITE, |latest, (from, _, arc)| {
                    latest.max(self.values[from as usize] + arc.upper)
                });
            changed |= self.offer(node, latest, NodeChoice::Attains)?;
        }
        Ok(changed)
    }
}
