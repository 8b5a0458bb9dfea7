//! Lowers every value as far as the chosen atoms force, by Dijkstra's search on the slacks.
//!
//! The search starts at the nodes that are at their caps. A node with a single edge falls with
//! the node that it leads to, so only those that attain a maximum wait in the heap.

use std::{
    cmp::Reverse,
    collections::{BinaryHeap, VecDeque},
};

use super::{
    game::{Choice, Game, NONE},
    layers::Layers,
    network::Network,
    number::Number,
    work::Work,
};
use crate::Result;

/// Buffers that one round leaves to the next.
pub(super) struct Scratch<T> {
    pub(super) queue: VecDeque<u32>,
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
}

impl<T: Number> Scratch<T> {
    pub(super) fn new() -> Self {
        Self {
            queue: VecDeque::new(),
            falls: Vec::new(),
            first_child: Vec::new(),
            next_sibling: Vec::new(),
            fallen: Vec::new(),
            offered: Vec::new(),
            heap: BinaryHeap::new(),
        }
    }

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

    /// The waiting node with the least fall, and that fall.
    fn least_offer(&mut self) -> Option<(T, u32)> {
        let falls = &self.falls;
        let offers = self.offered.drain(..).map(|node| (falls[node as usize], node));
        self.heap.extend(offers.filter(|&(fall, _)| fall >= T::ZERO).map(Reverse));
        let mut least = std::iter::from_fn(|| self.heap.pop()).map(|Reverse(offer)| offer);
        least.find(|&(fall, node)| falls[node as usize] == fall)
    }
}

impl<T: Number> Game<T> {
    /// Returns a node that the search does not reach, if there is one. Its chosen atom mentions
    /// only such nodes, and their values stay as they were.
    pub(super) fn evaluate(
        &mut self,
        network: &Network<T>,
        layers: &Layers,
        scratch: &mut Scratch<T>,
        work: &mut Work,
    ) -> Result<Option<u32>> {
        let nodes = self.values.len();
        work.spend(2 * nodes + 16)?;
        scratch.reset(nodes);
        for node in 0..nodes as u32 {
            if let Some((parent, _)) = self.single_edge(node, network) {
                let first = &mut scratch.first_child[parent as usize];
                scratch.next_sibling[node as usize] = std::mem::replace(first, node);
            } else if self.choices[node as usize] == Choice::Free {
                scratch.mark_fallen(node);
            }
        }
        let mut level = T::ZERO;
        loop {
            while let Some(node) = scratch.fallen.pop() {
                work.spend(self.pass_on(node, level, network, layers, scratch)?)?;
            }
            let Some((fall, node)) = scratch.least_offer() else { break };
            level = fall;
            self.fall_to(node, self.values[node as usize] - fall, scratch)?;
        }
        Ok(scratch.falls.iter().position(|&fall| fall == T::INFINITE).map(|node| node as u32))
    }

    /// Offers a node's final value to the atoms that mention it, and counts the operations. No
    /// waiting node can fall by less than `level`.
    #[inline]
    fn pass_on(
        &mut self,
        node: u32,
        level: T,
        network: &Network<T>,
        layers: &Layers,
        scratch: &mut Scratch<T>,
    ) -> Result<usize> {
        let (value, mut operations) = (self.values[node as usize], 4);
        let mut child = scratch.first_child[node as usize];
        while child != NONE {
            if let Some((_, weight)) = self.single_edge(child, network) {
                self.fall_to(child, value + weight, scratch)?;
            }
            child = scratch.next_sibling[child as usize];
        }
        for layer in layers.around(node) {
            let links = layer.shape.followers(node - layer.base);
            operations += links.len();
            for link in links {
                let follower = layer.base + link.node;
                if self.choices[follower as usize] != Choice::Attains {
                    continue;
                }
                let offer = value + network.arcs[link.arc as usize].upper;
                let fall = self.values[follower as usize] - offer;
                let least = &mut scratch.falls[follower as usize];
                if fall >= *least || *least < T::ZERO {
                    continue;
                }
                if fall == level {
                    self.fall_to(follower, offer, scratch)?;
                } else {
                    *least = fall;
                    scratch.offered.push(follower);
                }
            }
        }
        Ok(operations)
    }

    #[inline]
    fn fall_to(&mut self, node: u32, value: T, scratch: &mut Scratch<T>) -> Result<()> {
        scratch.mark_fallen(node);
        if value < self.values[node as usize] { self.lower(node, value) } else { Ok(()) }
    }
}
