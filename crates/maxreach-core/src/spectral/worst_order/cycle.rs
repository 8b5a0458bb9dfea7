//! The slowest cycle of the [`Pairs`], once each mode's steps hold some tokens.

use std::collections::{HashMap, VecDeque};

use super::pairs::{ModeArc, Pairs};
use crate::{
    Control, Error, Rational, Result,
    spectral::{
        components::Components,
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
}

impl<'a> Slowest<'a> {
    /// A mode with `None` for its tokens is left out. There is none if no cycle holds a token.
    pub(super) fn of(
        pairs: &'a Pairs,
        tokens: impl Fn(usize) -> Option<u32>,
        control: &Control,
    ) -> Result<Option<Self>> {
        let (graph, mut values) = (Weighted::new(pairs, &tokens)?, vec![0; pairs.nodes()]);
        let mut store = |node: usize, value| values[node] = value;
        let narrow = Weighted::<i64>::new(pairs, &tokens)
            .and_then(|graph| PolicyIteration::new(control).best_ratio(&graph, &mut store));
        let ratio = match narrow {
            Err(Error::OutOfRange) => PolicyIteration::new(control).best_ratio(&graph, store)?,
            ratio => ratio?,
        };
        Ok(ratio.map(|ratio| Self { graph, ratio, values }))
    }

    /// The delay for each token.
    pub(super) fn ratio(&self) -> Result<Rational> {
        self.ratio.checked_div(Rational::new(self.graph.pairs.denominator, 1)?)
    }

    /// The arcs of a shortest cycle with that ratio through its first arc that holds a token, from
    /// that arc on. A cycle has the ratio if all its arcs are tight, and some hold a token.
    pub(super) fn cycle(&self) -> Option<Vec<&'a ModeArc>> {
        let (Self { graph, values, .. }, price) = (self, TokenPrice::new(self.ratio).ok()?);
        let tight_into = |to: usize| {
            graph.arcs_into(to).filter(move |(arc, _)| {
                price.extended(values[arc.from as usize], arc.delay, arc.tokens) == Some(values[to])
            })
        };
        let sources = |to| tight_into(to).map(|(arc, _)| arc.from as usize);
        let class = &Components::new(graph.events(), sources).of;
        let critical_into = |to: usize| {
            tight_into(to).filter(move |(arc, _)| class[arc.from as usize] == class[to])
        };
        let with_token = |to| Some((critical_into(to).find(|(arc, _)| arc.tokens > 0)?, to));
        let ((first, position), start) = (0..graph.events()).find_map(with_token)?;
        // From each node, the next arc on the way to the tail of the first.
        let (tail, mut onward) = (first.from as usize, HashMap::new());
        onward.insert(tail, (position, start));
        let mut open = VecDeque::from([tail]);
        while !onward.contains_key(&start) {
            let to = open.pop_front()?;
            for (arc, position) in critical_into(to) {
                onward.entry(arc.from as usize).or_insert_with(|| {
                    open.push_back(arc.from as usize);
                    (position, to)
                });
            }
        }
        let next = |&(_, to): &(_, usize)| (to != tail).then(|| onward[&to]);
        let positions = std::iter::successors(Some((position, start)), next).filter_map(|it| it.0);
        Some(positions.map(|position| &graph.pairs.arcs[position]).collect())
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
