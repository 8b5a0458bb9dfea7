//! The part of a graph that policy iteration runs on, with its events numbered from 0.
//!
//! It comes in two forms: a view of the graph, which takes any numbers and no memory, and a
//! compact copy in 64 bits, which is several times as fast.

use super::{
    graph::{ArcInto, ScaledGraph},
    weight::Weight,
};
use crate::system::Groups;

/// An arc within a part, as seen from the event that waits.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct PartArc<W> {
    pub(super) from: u32,
    pub(super) tokens: u32,
    pub(super) delay: W,
}

pub(super) trait Part {
    type Weight: Weight;

    fn events(&self) -> usize;
    fn for_each_arc_into(&self, event: usize, visit: impl FnMut(PartArc<Self::Weight>));
    /// Visits each event that waits for this one, at least once.
    fn for_each_follower(&self, event: usize, visit: impl FnMut(usize));
    /// The events, each after those that it waits for within a step, if that is at hand.
    fn firing_order(&self) -> Option<&[usize]> {
        None
    }
}

pub(super) struct PartView<'a, F> {
    pub(super) graph: &'a ScaledGraph,
    pub(super) members: &'a [usize],
    /// An event's place among the members, if it is one.
    pub(super) place: F,
}

impl<F: Fn(usize) -> Option<u32>> Part for PartView<'_, F> {
    type Weight = i128;

    fn events(&self) -> usize {
        self.members.len()
    }

    #[inline]
    fn for_each_arc_into(&self, event: usize, mut visit: impl FnMut(PartArc<i128>)) {
        self.graph.for_each_arc_into(
            self.members[event],
            #[inline(always)]
            |ArcInto { from, delay, tokens, .. }| {
                if let Some(from) = (self.place)(from) {
                    visit(PartArc { from, tokens, delay });
                }
            },
        );
    }

    #[inline]
    fn for_each_follower(&self, event: usize, mut visit: impl FnMut(usize)) {
        let within = |to| (self.place)(to).into_iter().for_each(|to| visit(to as usize));
        self.graph.for_each_follower(self.members[event], within);
    }
}

/// Its buffers serve one part after another.
#[derive(Default)]
pub(super) struct PartCopy {
    arcs: Groups<PartArc<i64>>,
    followers: Groups<u32>,
    /// The two ends of each arc.
    ends: Vec<(u32, u32)>,
}

impl PartCopy {
    /// Copies a part, and tells whether all its delays fit.
    pub(super) fn fill(&mut self, part: &impl Part<Weight = i128>) -> bool {
        let Self { arcs, followers, ends } = self;
        let mut fits = true;
        arcs.clear();
        ends.clear();
        for event in 0..part.events() {
            part.for_each_arc_into(
                event,
                #[inline(always)]
                |PartArc { from, tokens, delay }| {
                    fits &= i64::try_from(delay).is_ok();
                    arcs.push(PartArc { from, tokens, delay: delay as i64 });
                    ends.push((from, event as u32));
                },
            );
            arcs.end_group();
        }
        followers.refill(part.events(), || ends.iter().map(|&(from, to)| (from as usize, to)));
        fits
    }
}

impl Part for PartCopy {
    type Weight = i64;

    fn events(&self) -> usize {
        self.arcs.len()
    }

    #[inline]
    fn for_each_arc_into(&self, event: usize, visit: impl FnMut(PartArc<i64>)) {
        self.arcs.get(event).iter().copied().for_each(visit);
    }

    #[inline]
    fn for_each_follower(&self, event: usize, mut visit: impl FnMut(usize)) {
        self.followers.get(event).iter().for_each(|&to| visit(to as usize));
    }
}
