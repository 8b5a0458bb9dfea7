//! What each state holds. A layout knows no arcs, so several sets of them can share one.
//!
//! The nodes come first: the own events, then a timetable's clock and its source of one-off delays.
//! The history follows in *spans*, in the order in which they were asked for, so deepening a layout
//! renumbers nothing. A node's spans hold it from one step back to its depth, with no gap.

use super::{Groups, event_graph::require_event};
use crate::{Error, Result};

/// One vector of this many times takes a gigabyte.
pub(super) const MOST_STATES: usize = 1 << 25;

#[derive(Debug)]
pub(super) struct Layout {
    pub(super) own_events: usize,
    pub(super) nodes: usize,
    pub(super) states: usize,
    /// In the order of their states.
    spans: Vec<Span>,
    by_node: Groups<Span>,
}

/// Consecutive states that hold one node from `nearest` to `furthest` steps back.
#[derive(Clone, Copy, Debug, Default)]
struct Span {
    first_state: u32,
    node: u32,
    nearest: u32,
    furthest: u32,
}

impl Layout {
    /// A layout with no history.
    pub(super) fn new(own_events: usize, nodes: usize) -> Self {
        Self { own_events, nodes, states: nodes, spans: Vec::new(), by_node: Groups::default() }
    }

    /// The layout that also holds each given node at least so many steps back.
    pub(super) fn deepened(&self, depths: impl Iterator<Item = (usize, usize)>) -> Result<Self> {
        let (mut states, mut spans, mut held) = (self.states, self.spans.clone(), Vec::new());
        for (node, depth) in depths {
            require_event(node, self.nodes)?;
            held.extend((held.len()..=node).map(|node| self.depth(node)));
            if depth > held[node] {
                let [first_state, nearest, furthest] =
                    [states, held[node] + 1, depth].map(|it| it as u32);
                spans.push(Span { first_state, node: node as u32, nearest, furthest });
                (states, held[node]) = (states.saturating_add(depth - held[node]), depth);
            }
        }
        // Within this limit, all numbers of the spans fit.
        if states > MOST_STATES {
            return Err(Error::TooLarge);
        }
        let of_nodes = || spans.iter().map(|&span| (span.node as usize, span));
        let by_node = Groups::new(held.len().max(self.by_node.len()), of_nodes);
        Ok(Self { states, spans, by_node, ..*self })
    }

    /// The clock and the source of one-off delays, where a timetable has added them.
    pub(super) fn added_nodes(&self) -> [Option<usize>; 2] {
        [self.own_events, self.own_events + 1].map(|node| (node < self.nodes).then_some(node))
    }

    pub(super) fn depth(&self, node: usize) -> usize {
        self.by_node.get(node).last().map_or(0, |span| span.furthest as usize)
    }

    #[inline]
    pub(super) fn state(&self, node: usize, back: usize) -> Option<usize> {
        if back == 0 {
            return (node < self.nodes).then_some(node);
        }
        let spans = self.by_node.get(node);
        let span = spans.get(spans.partition_point(|span| (span.furthest as usize) < back))?;
        Some(span.first_state as usize + back - span.nearest as usize)
    }

    #[inline]
    pub(super) fn origin(&self, state: usize) -> Option<(usize, usize)> {
        if state < self.nodes {
            return Some((state, 0));
        }
        (state < self.states).then(|| {
            let state = state as u32;
            let span = self.spans[self.spans.partition_point(|it| it.first_state <= state) - 1];
            (span.node as usize, (span.nearest + state - span.first_state) as usize)
        })
    }
}
