//! Strategy iteration on the unrolled max-atom system.
//!
//! Each node has a cap, and the game looks for the greatest solution below the caps. Invariants:
//! no value is below that solution; no edge of a chosen atom has negative slack; and every cycle
//! of chosen atoms is negative, because a node chooses an atom only when that lowers its value.
//! New nodes and new atoms break none of these, so a finished game can go on with more.
//!
//! A round sweeps back and forth through the layers, so that one change crosses all of them, and
//! then [evaluates](super::evaluate) the choices.

use std::collections::VecDeque;

use super::{evaluate::Scratch, layers::Layers, network::Network, number::Number, work::Work};
use crate::Result;

pub(super) const NONE: u32 = u32::MAX;

/// Marks of a node whose value fell since its sources, or the bounds below it, last saw it.
const FOR_SOURCES: u8 = 1;
const FOR_BOUNDS: u8 = 2;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Choice {
    /// The node is at its cap.
    Free,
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
pub(super) struct Bound<T> {
    pub(super) lower: u32,
    pub(super) upper: u32,
    pub(super) weight: T,
    /// The next bound with the same `upper`.
    next: u32,
}

#[derive(Clone)]
pub(super) struct Game<T> {
    pub(super) values: Vec<T>,
    pub(super) choices: Vec<Choice>,
    pub(super) bounds: Vec<Bound<T>>,
    first_bound: Vec<u32>,
    /// The nodes that are the `upper` of some bound.
    uppers: Vec<u32>,
    marks: Vec<u8>,
}

impl<T: Number> Game<T> {
    pub(super) fn new() -> Self {
        let (values, choices, bounds) = (Vec::new(), Vec::new(), Vec::new());
        Self { values, choices, bounds, first_bound: vec![], uppers: vec![], marks: vec![] }
    }

    /// Adds nodes with the given cap until there are `nodes`.
    pub(super) fn grow(&mut self, nodes: usize, cap: T) {
        self.values.resize(nodes, cap);
        self.choices.resize(nodes, Choice::Free);
        self.first_bound.resize(nodes, NONE);
        self.marks.resize(nodes, FOR_SOURCES);
    }

    /// The nodes from `first` on have been given sources.
    pub(super) fn reopen(&mut self, first: u32) {
        self.marks[first as usize..].iter_mut().for_each(|mark| *mark |= FOR_SOURCES);
    }

    #[inline]
    pub(super) fn add_bound(&mut self, lower: u32, upper: u32, weight: T) {
        let first = &mut self.first_bound[upper as usize];
        let next = std::mem::replace(first, self.bounds.len() as u32);
        if next == NONE {
            self.uppers.push(upper);
        }
        self.marks[upper as usize] |= FOR_BOUNDS;
        self.bounds.push(Bound { lower, upper, weight, next });
    }

    /// The one edge of a node's chosen atom, unless it has none or may have several.
    #[inline]
    pub(super) fn single_edge(&self, node: u32, network: &Network<T>) -> Option<(u32, T)> {
        match self.choices[node as usize] {
            Choice::Free | Choice::Attains => None,
            Choice::Feeds { follower, arc } => Some((follower, -network.arcs[arc as usize].lower)),
            Choice::Bound(nth) => {
                let bound = &self.bounds[nth as usize];
                Some((bound.upper, bound.weight))
            }
        }
    }

    /// Plays until the values are a solution, or returns a node that nothing holds up.
    pub(super) fn settle(
        &mut self,
        network: &Network<T>,
        layers: &Layers,
        scratch: &mut Scratch<T>,
        work: &mut Work,
    ) -> Result<Option<u32>> {
        let mut changed = self.follow_bounds(&mut scratch.queue, work)?;
        loop {
            work.rounds += 1;
            changed |= self.sweep_back(network, layers, work)?;
            changed |= self.follow_bounds(&mut scratch.queue, work)?;
            changed |= self.sweep_forth(network, layers, work)?;
            changed |= self.follow_bounds(&mut scratch.queue, work)?;
            if !std::mem::take(&mut changed) {
                return Ok(None);
            }
            if let Some(node) = self.evaluate(network, layers, scratch, work)? {
                return Ok(Some(node));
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
    fn offer(&mut self, node: u32, value: T, atom: Choice) -> Result<bool> {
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
    fn follow_bounds(&mut self, queue: &mut VecDeque<u32>, work: &mut Work) -> Result<bool> {
        queue.clear();
        queue.extend(
            self.uppers.iter().filter(|&&node| self.marks[node as usize] & FOR_BOUNDS != 0),
        );
        let (mut changed, mut looks) = (false, 0);
        while let Some(upper) = queue.pop_front().filter(|_| looks <= 3 * self.bounds.len()) {
            self.take_mark(upper, FOR_BOUNDS);
            let mut nth = self.first_bound[upper as usize];
            while let Some(&Bound { lower, weight, next, .. }) = self.bounds.get(nth as usize) {
                let queued = self.marks[lower as usize] & FOR_BOUNDS != 0;
                if self.offer(lower, self.values[upper as usize] + weight, Choice::Bound(nth))? {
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

    fn sweep_back(
        &mut self,
        network: &Network<T>,
        layers: &Layers,
        work: &mut Work,
    ) -> Result<bool> {
        let mut changed = false;
        for layer in &layers.steps {
            work.spend(layer.shape.size())?;
            for &own in layer.shape.order.iter().rev() {
                let follower = layer.base + own;
                if !self.take_mark(follower, FOR_SOURCES) {
                    continue;
                }
                let time = self.values[follower as usize];
                for link in layer.shape.sources(own) {
                    let latest = time - network.arcs[link.arc as usize].lower;
                    let atom = Choice::Feeds { follower, arc: link.arc };
                    changed |= self.offer(layer.base + link.node, latest, atom)?;
                }
            }
        }
        Ok(changed)
    }

    fn sweep_forth(
        &mut self,
        network: &Network<T>,
        layers: &Layers,
        work: &mut Work,
    ) -> Result<bool> {
        let mut changed = false;
        for layer in layers.steps.iter().rev() {
            work.spend(layer.shape.size())?;
            for &own in &layer.shape.order {
                let values = &self.values[layer.base as usize..];
                let latest = layer.shape.sources(own).iter().fold(-T::INFINITE, |latest, link| {
                    latest.max(values[link.node as usize] + network.arcs[link.arc as usize].upper)
                });
                changed |= self.offer(layer.base + own, latest, Choice::Attains)?;
            }
        }
        Ok(changed)
    }
}
