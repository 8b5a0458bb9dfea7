//! The slowest cycle of the [`Pairs`], once each mode's steps hold some tokens.

use std::{
    collections::{HashMap, VecDeque},
    iter::successors,
};

use super::pairs::{ModeArc, Pairs};
use crate::{
    Control, Error, Rational, Result,
    spectral::{
        howard::PolicyIteration,
        part::{Part, PartArc},
        weight::{TokenPrice, Weight},
    },
};

/// The greatest ratio of a cycle, and values under which no arc gains weight at that ratio.
pub(super) struct Slowest<'a> {
    graph: Weighted<'a, i128>,
    /// In scaled delays.
    ratio: Rational,
    values: Vec<i128>,
    /// Those of an arc that holds a token, on such a cycle.
    ends: [u32; 2],
}

impl<'a> Slowest<'a> {
    /// A mode with `None` for its tokens is left out. There is none if no cycle holds a token.
    pub(super) fn of(
        pairs: &'a Pairs,
        tokens: impl Fn(usize) -> Option<u32>,
        control: &Control,
    ) -> Result<Option<Self>> {
        let (graph, mut values) = (Weighted::new(pairs, &tokens)?, vec![0; pairs.nodes()]);
        let narrow =
            Weighted::<i64>::new(pairs, &tokens).and_then(|it| it.search(&mut values, control));
        let found = match narrow {
            Err(Error::OutOfRange) => graph.search(&mut values, control)?,
            found => found?,
        };
        Ok(found.map(|(ratio, ends)| Self { graph, ratio, values, ends }))
    }

    /// The delay for each token.
    pub(super) fn ratio(&self) -> Result<Rational> {
        self.ratio.checked_div(Rational::new(self.graph.pairs.denominator, 1)?)
    }

    /// The arcs of a shortest cycle through `ends` that has the ratio, as one of tight arcs does.
    /// It begins with the step into its lowest node.
    pub(super) fn cycle(&self) -> Option<Vec<&'a ModeArc>> {
        let (Self { graph, values, .. }, price) = (self, TokenPrice::new(self.ratio).ok()?);
        let tight_into = |to: u32| {
            graph.arcs_into(to as usize).filter(move |(arc, _)| {
                let offer = price.extended(values[arc.from as usize], arc.delay, arc.tokens);
                offer == Some(values[to as usize])
            })
        };
        let [tail, head] = self.ends;
        let (_, first) = tight_into(head).find(|(arc, _)| arc.from == tail && arc.tokens > 0)?;
        // From each node, the next node on the way to the tail, and the arc there.
        let (mut onward, mut open) =
            (HashMap::from([(tail, (head, first))]), VecDeque::from([tail]));
        while !onward.contains_key(&head) {
            let to = open.pop_front()?;
            for (arc, position) in tight_into(to) {
                onward.entry(arc.from).or_insert_with(|| {
                    open.push_back(arc.from);
                    (to, position)
                });
            }
        }
        let next = |&(to, _): &(u32, _)| (to != tail).then(|| onward[&to]);
        let of_mode =
            |(to, position): (u32, Option<usize>)| Some((to, &graph.pairs.arcs[position?]));
        let mut arcs = Vec::from_iter(successors(Some((head, first)), next).filter_map(of_mode));
        let lowest = (0..arcs.len()).min_by_key(|&at| (!arcs[at].1.is_step, arcs[at].0))?;
        arcs.rotate_left(lowest);
        Some(arcs.into_iter().map(|(_, arc)| arc).collect())
    }
}

struct Weighted<'a, W> {
    pairs: &'a Pairs,
    /// The delay and the tokens of each of the modes' arcs, unless it is left out.
    weights: Vec<Option<(W, u32)>>,
}

impl<'a, W: Weight> Weighted<'a, W> {
    fn new(pairs: &'a Pairs, tokens: impl Fn(usize) -> Option<u32>) -> Result<Self> {
        let weight = |arc: &ModeArc| {
            let delay = W::try_from(arc.delay).map_err(|_| Error::OutOfRange)?;
            Ok(tokens(arc.mode).map(|tokens| (delay, tokens * u32::from(arc.is_step))))
        };
        Ok(Self { pairs, weights: pairs.arcs.iter().map(weight).collect::<Result<_>>()? })
    }

    fn search(
        &self,
        values: &mut [i128],
        control: &Control,
    ) -> Result<Option<(Rational, [u32; 2])>> {
        let mut iteration = PolicyIteration::new(control);
        let ratio = iteration.best_ratio(self, |node, value| values[node] = value)?;
        Ok(ratio.map(|ratio| (ratio, iteration.on_best_cycle)))
    }

    /// Each with its position among the modes' arcs, unless it joins layers.
    #[inline]
    fn arcs_into(&self, node: usize) -> impl Iterator<Item = (PartArc<W>, Option<usize>)> {
        self.pairs.arcs_into(node).filter_map(|(from, position)| {
            let (delay, tokens) = position.map_or(Some((W::zero(), 0)), |it| self.weights[it])?;
            Some((PartArc { from: from as u32, tokens, delay }, position))
        })
    }
}

impl<W: Weight> Part for Weighted<'_, W> {
    type Weight = W;

    fn events(&self) -> usize {
        self.pairs.nodes()
    }

    #[inline]
    fn for_each_arc_into(&self, event: usize, mut visit: impl FnMut(PartArc<W>)) {
        self.arcs_into(event).for_each(|(arc, _)| visit(arc));
    }

    #[inline]
    fn for_each_follower(&self, event: usize, visit: impl FnMut(usize)) {
        self.pairs.for_each_follower(event, visit);
    }
}
