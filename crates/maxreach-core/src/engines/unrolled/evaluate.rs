//! Lowers every value as far as the chosen atoms force, by Dijkstra's search on the slacks.
//!
//! The search starts at the nodes that are at their caps. A node with a single edge falls with
//! the node that it leads to, so only those that attain a maximum wait in the heap.

use std::{
    cmp::Reverse,
    collections::{BinaryHeap, VecDeque},
};

use super::{
    game::{LayerGame, NONE, NodeChoice},
    graph::UnitGraph,
    layers::Layers,
};
use crate::{
    Result,
    engines::{Number, Work},
};

/// Buffers that one round leaves to the next.
#[derive(Default)]
pub(super) struct GameBuffers<T: Number> {
    queue: VecDeque<u32>,
    /// The least fall offered to each node: infinite before any, and negative once it has fallen.
    falls: Vec<T>,
    /// For each node, the list of those whose single edge leads to it.
    first_child: Vec<u32>,
    next_sibling: Vec<u32>,
    /// Fallen nodes that have yet to pass it on.
    fallen: Vec<u32>,
    /// Nodes with a new offer. Most get a tight one before the heap is needed.
    offered: Vec<u32>,
    heap: BinaryHeap<Reverse<(T, u32)>>,
    /// The arcs into the nodes that attain a maximum, as `(follower, arc)` and by their source.
    attainers: Vec<(u32, u32)>,
    /// Where each source's part of that list starts, and where the last one's ends.
    first_attainer: Vec<u32>,
}

impl<T: Number> GameBuffers<T> {
    fn reset(&mut self, nodes: usize) {
        self.falls.clear();
        self.falls.resize(nodes, T::INFINITE);
        self.first_child.clear();
        self.first_child.resize(nodes, NONE);
        self.next_sibling.resize(nodes, NONE);
        self.fallen.clear();
        self.offered.clear();
        self.heap.clear();
    }

    #[inline]
    fn mark_fallen(&mut self, node: u32) {
        self.falls[node as usize] = -T::LIMIT;
        self.fallen.push(node);
    }

    /// A counting sort, which leaves each source's entry at the start of its part.
    fn list_attainers(&mut self, choices: &[NodeChoice], graph: &UnitGraph<T>, layers: &Layers) {
        let attains = |&&node: &&u32| choices[node as usize] == NodeChoice::Attains;
        let (places, mut total) = (&mut self.first_attainer, 0);
        places.clear();
        places.resize(choices.len() + 1, 0);
        for &node in layers.inner.iter().filter(attains) {
            layers.sources(node, graph).for_each(|(source, ..)| places[source as usize] += 1);
        }
        for place in places.iter_mut() {
            total += *place;
            *place = total;
        }
        self.attainers.resize(total as usize, (NONE, NONE));
        for &node in layers.inner.iter().filter(attains) {
            for (source, arc, _) in layers.sources(node, graph) {
                places[source as usize] -= 1;
                self.attainers[places[source as usize] as usize] = (node, arc);
            }
        }
    }

    /// The waiting node with the least fall, and that fall.
    fn least_offer(&mut self) -> Option<(T, u32)> {
        let falls = &self.falls;
        let offers = self.offered.drain(..).map(|node| (falls[node as usize], node));
        self.heap.extend(offers.filter(|&(fall, _)| fall >= T::ZERO).map(Reverse));
        let mut least = std::iter::from_fn(|| self.heap.pop()).map(|Reverse(offer)| offer);
        least.find(|&(fall, node)| falls[node as usize] == fall)
    }
}

impl<T: Number> LayerGame<T> {
    /// Plays until the values are a solution, or returns a node that nothing holds up.
    pub(super) fn settle(
        &mut self,
        graph: &UnitGraph<T>,
        layers: &Layers,
        buffers: &mut GameBuffers<T>,
        work: &mut Work,
    ) -> Result<Option<u32>> {
        let mut changed = self.follow_bounds(&mut buffers.queue, work)?;
        loop {
            work.rounds += 1;
            work.spend(layers.size())?;
            changed |= self.sweep_back(graph, layers)?;
            changed |= self.follow_bounds(&mut buffers.queue, work)?;
            work.spend(layers.size())?;
            changed |= self.sweep_forth(graph, layers)?;
            changed |= self.follow_bounds(&mut buffers.queue, work)?;
            if !std::mem::take(&mut changed) {
                let value = |node: u32| self.values[node as usize];
                debug_assert!(
                    self.bounds.iter().all(|b| value(b.lower) <= value(b.upper) + b.weight)
                );
                return Ok(None);
            }
            if let Some(node) = self.evaluate(graph, layers, buffers, work)? {
                return Ok(Some(node));
            }
        }
    }

    /// Returns a node that the search does not reach, if there is one. Its chosen atom mentions
    /// only such nodes, and their values stay as they were.
    fn evaluate(
        &mut self,
        graph: &UnitGraph<T>,
        layers: &Layers,
        buffers: &mut GameBuffers<T>,
        work: &mut Work,
    ) -> Result<Option<u32>> {
        let nodes = self.values.len();
        work.spend(2 * nodes + 16)?;
        buffers.reset(nodes);
        buffers.list_attainers(&self.choices, graph, layers);
        for node in 0..nodes as u32 {
            if let Some((parent, _)) = self.single_edge(node, graph) {
                let first = &mut buffers.first_child[parent as usize];
                buffers.next_sibling[node as usize] = std::mem::replace(first, node);
            } else if self.choices[node as usize] == NodeChoice::Free {
                buffers.mark_fallen(node);
            } else if self.is_lost(node) {
                buffers.falls[node as usize] = -T::LIMIT;
            }
        }
        let mut level = T::ZERO;
        loop {
            while let Some(node) = buffers.fallen.pop() {
                work.spend(self.pass_on(node, level, graph, buffers)?)?;
            }
            let Some((fall, node)) = buffers.least_offer() else { break };
            level = fall;
            self.fall_to(node, self.values[node as usize] - fall, buffers)?;
        }
        Ok(buffers.falls.iter().position(|&fall| fall == T::INFINITE).map(|node| node as u32))
    }

    /// Offers a node's final value to the atoms that mention it, and counts the operations. No
    /// waiting node can fall by less than `level`.
    #[inline]
    fn pass_on(
        &mut self,
        node: u32,
        level: T,
        graph: &UnitGraph<T>,
        buffers: &mut GameBuffers<T>,
    ) -> Result<usize> {
        let value = self.values[node as usize];
        let mut child = buffers.first_child[node as usize];
        while child != NONE {
            if let Some((_, weight)) = self.single_edge(child, graph) {
                self.fall_to(child, value + weight, buffers)?;
            }
            child = buffers.next_sibling[child as usize];
        }
        let [first, end] = [node, node + 1].map(|at| buffers.first_attainer[at as usize] as usize);
        for nth in first..end {
            let (follower, arc) = buffers.attainers[nth];
            let offer = value + graph.arcs[arc as usize].upper;
            let fall = self.values[follower as usize] - offer;
            let least = &mut buffers.falls[follower as usize];
            if fall >= *least || *least < T::ZERO {
                continue;
            }
            debug_assert!(fall >= level, "a chosen atom has negative slack");
            if fall == level {
                self.fall_to(follower, offer, buffers)?;
            } else {
                *least = fall;
                buffers.offered.push(follower);
            }
        }
        Ok(4 + end - first)
    }

    #[inline]
    fn fall_to(&mut self, node: u32, value: T, buffers: &mut GameBuffers<T>) -> Result<()> {
        buffers.mark_fallen(node);
        if value < self.values[node as usize] { self.lower(node, value) } else { Ok(()) }
    }
}
