//! The times that can influence a target, a layer for each step back from it.
//!
//! A node is an event so many steps back, and node 0 is the constant. An arc leads straight to the
//! layer that its tokens name. Nodes that lie as far back as the depth, or further, are the
//! *starts*: times at step 0 and in its history. All others are *inner* nodes, and have sources.

use std::{cmp::Reverse, collections::BTreeMap};

use super::graph::{UnitArc, UnitGraph};
use crate::{
    Error, Result,
    engines::{Number, Work},
};

/// The memory that layers and their games may take.
pub(super) const MOST_BYTES: usize = 1 << 30;
/// What a node and an arc take in the layers, a game, its copy and their scratch space.
const NODE_BYTES: usize = 128;
const LINK_BYTES: usize = 12;

/// An event, so many steps before the target.
#[derive(Clone, Copy)]
pub(super) struct Occurrence {
    pub(super) back: u64,
    pub(super) event: u32,
    first_link: u32,
}

pub(super) struct Layers {
    pub(super) depth: u64,
    nodes: Vec<Occurrence>,
    /// Each comes before those that it waits for.
    pub(super) inner: Vec<u32>,
    /// The source of each arc into each inner node.
    links: Vec<u32>,
    /// By their steps back and their rank, in the order in which they become inner nodes.
    starts: BTreeMap<(u64, Reverse<u32>), u32>,
    /// The nodes of events that lose their time.
    mortal: Vec<u32>,
}

impl Layers {
    /// No step and no time yet.
    pub(super) fn new() -> Self {
        let constant = Occurrence { back: 0, event: u32::MAX, first_link: 0 };
        let (inner, links, starts, mortal) = Default::default();
        Self { depth: 0, nodes: vec![constant], inner, links, starts, mortal }
    }

    pub(super) fn nodes(&self) -> usize {
        self.nodes.len()
    }

    pub(super) fn bytes(&self) -> usize {
        (self.nodes.len() + 4) * NODE_BYTES + self.links.len() * LINK_BYTES
    }

    /// The operations in one pass over the inner nodes.
    pub(super) fn size(&self) -> usize {
        self.inner.len() + self.links.len() + 4
    }

    pub(super) fn occurrence(&self, node: u32) -> Occurrence {
        debug_assert!(node != 0, "the constant is no event");
        self.nodes[node as usize]
    }

    /// The arcs into an inner node: each one's source, its position in the graph, and itself.
    #[inline]
    pub(super) fn sources<'a, T: Number>(
        &'a self,
        node: u32,
        graph: &'a UnitGraph<T>,
    ) -> impl Iterator<Item = (u32, u32, &'a UnitArc<T>)> {
        let Occurrence { back, event, first_link } = self.nodes[node as usize];
        debug_assert!(node != 0 && back < self.depth, "only inner nodes have sources");
        let range = graph.arc_range(event as usize);
        let (first, links) = (range.start as u32, &self.links[first_link as usize..]);
        let arcs = links.iter().zip(&graph.arcs[range]).enumerate();
        arcs.map(move |(nth, (&source, arc))| (source, first + nth as u32, arc))
    }

    /// The source of the `nth` arc into an inner node, if it has that many.
    pub(super) fn source<T: Number>(
        &self,
        node: u32,
        nth: usize,
        graph: &UnitGraph<T>,
    ) -> Option<u32> {
        let Occurrence { event, first_link, .. } = self.nodes[node as usize];
        (nth < graph.arc_range(event as usize).len()).then(|| self.links[first_link as usize + nth])
    }

    /// Each start, with its place in the state at step 0.
    pub(super) fn starts<T: Number>(&self, graph: &UnitGraph<T>) -> Result<Vec<(u32, usize)>> {
        let with_state = |&node: &u32| {
            let Occurrence { back, event, .. } = self.nodes[node as usize];
            let state = graph.dynamics.state(event as usize, (back - self.depth) as usize);
            Ok((node, state.ok_or(Error::Internal("a start lies before all history"))?))
        };
        self.starts.values().map(with_state).collect()
    }

    /// The nodes that have no time if the target is at `step`.
    pub(super) fn lost_by<'a, T: Number>(
        &'a self,
        step: u64,
        graph: &'a UnitGraph<T>,
    ) -> impl Iterator<Item = u32> + 'a {
        self.mortal.iter().copied().filter(move |&node| {
            let Occurrence { back, event, .. } = self.nodes[node as usize];
            !graph.dynamics.has_time(event as usize, step.saturating_sub(back))
        })
    }

    /// The node of an event among the starts, which is added if it is missing.
    pub(super) fn watch<T: Number>(&mut self, event: u32, back: u64, graph: &UnitGraph<T>) -> u32 {
        debug_assert!(back >= self.depth);
        let next = self.nodes.len() as u32;
        let node = *self.starts.entry((back, Reverse(graph.rank[event as usize]))).or_insert(next);
        if node == next {
            self.nodes.push(Occurrence { back, event, first_link: 0 });
            self.mortal.extend(graph.dynamics.last_step(event as usize).map(|_| node));
        }
        node
    }

    /// Puts steps before the start until there are `depth`, or until they take more than `bytes`.
    ///
    /// `hints` has some number for each event. It saves most searches among the starts.
    pub(super) fn deepen<T: Number>(
        &mut self,
        depth: u64,
        bytes: usize,
        graph: &UnitGraph<T>,
        hints: &mut [u32],
        work: &mut Work,
    ) -> Result<()> {
        while let Some((&(back, _), &node)) = self.starts.first_key_value()
            && back < depth
        {
            let opens_a_layer = back > self.depth;
            self.depth = back;
            if opens_a_layer && self.bytes() > bytes {
                return Ok(());
            }
            if self.bytes() > MOST_BYTES {
                return Err(Error::MemoryBudget("the unrolled steps"));
            }
            self.starts.pop_first();
            self.inner.push(node);
            self.nodes[node as usize].first_link = self.links.len() as u32;
            let arcs = graph.arcs_into(self.nodes[node as usize].event as usize);
            work.spend(2 * arcs.len() + 16)?;
            for arc in arcs {
                let (back, hint) = (back + u64::from(arc.tokens), &mut hints[arc.from as usize]);
                let hinted = self.nodes.get(*hint as usize);
                if hinted.is_none_or(|it| (it.event, it.back) != (arc.from, back)) {
                    *hint = self.watch(arc.from, back, graph);
                }
                self.links.push(*hint);
            }
        }
        self.depth = self.depth.max(depth);
        Ok(())
    }
}
