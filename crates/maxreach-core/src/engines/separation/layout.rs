//! The graph as the walk reads it: in integers, and in reverse firing order.
//!
//! The constant 0 is one more vertex, which waits only for itself and never moves.

use std::ops::Range;

use crate::{
    Dynamics, Error, Rational, Result, Term, algebra::times, engines::Number, system::Limit,
};

/// The slots of one vertex. They hold its pending layers, and number its start times.
#[derive(Clone, Copy)]
pub(super) struct Ring {
    pub(super) base: u32,
    /// One less than its length, which is a power of two.
    pub(super) mask: u32,
}

impl Ring {
    #[inline(always)]
    pub(super) fn slot(self, layer: u32) -> usize {
        self.base as usize + (layer & self.mask) as usize
    }
}

/// A vertex, some steps before the step in question.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Spot {
    pub(super) vertex: u32,
    pub(super) back: u32,
    /// For a gain under a limit: the incidents that its path has used. All else is in lane 0.
    pub(super) lane: u32,
}

impl Spot {
    pub(super) fn new(vertex: u32, back: u32) -> Self {
        Self { vertex, back, lane: 0 }
    }
}

#[derive(Clone, Copy)]
pub(super) struct InArc<T> {
    pub(super) from: u32,
    /// The ring of `from`, kept here to save a look-up.
    pub(super) ring: Ring,
    pub(super) tokens: u32,
    /// The position of `tokens` in [`Layout::token_counts`].
    pub(super) class: u32,
    pub(super) lower: T,
    pub(super) upper: T,
    /// Under a limit: whether a longer delay is an incident, and whether the count starts anew at `from`.
    counts: bool,
    counts_anew: bool,
}

impl<T: Copy> InArc<T> {
    /// The ways back across it from a lane, with `most` incidents or with no limit: the lane at its
    /// source, and whether it takes its longest.
    #[inline(always)]
    pub(super) fn ways(&self, lane: u32, most: Option<u32>) -> [Option<(u32, bool)>; 2] {
        let Some(most) = most else { return [Some((0, true)), None] };
        let after = |lane| if self.counts_anew { 0 } else { lane };
        let incident = (self.counts && lane < most).then(|| (after(lane + 1), true));
        [Some((after(lane), !self.counts)), incident]
    }

    #[inline(always)]
    pub(super) fn delay(&self, is_longest: bool) -> T {
        if is_longest { self.upper } else { self.lower }
    }
}

pub(super) struct Layout<T> {
    pub(super) dynamics: Dynamics,
    /// The integers count steps of one over `denominator × scale`.
    pub(super) denominator: i128,
    pub(super) scale: i128,
    /// The most incidents, which is the last lane, if there is a limit.
    pub(super) most: Option<u32>,
    pub(super) rings: Vec<Ring>,
    /// Those of one lane.
    pub(super) slots: usize,
    pub(super) arcs: Vec<InArc<T>>,
    /// The numbers of tokens that occur, in rising order.
    pub(super) token_counts: Vec<u32>,
    /// Where the arcs of each vertex start, and where the last ones end.
    starts: Vec<u32>,
    vertex_of_node: Vec<u32>,
}

impl<T: Number> Layout<T> {
    /// Unless it `looks_back`, it has no slot for a [`Term::Previous`].
    pub(super) fn new(
        (dynamics, limit): (&Dynamics, Option<&Limit>),
        (denominator, scale): (i128, i128),
        looks_back: bool,
    ) -> Result<Self> {
        i32::try_from(dynamics.arc_count() + 1).map_err(|_| Error::TooLarge)?;
        let mut layout = Self {
            dynamics: dynamics.clone(),
            denominator,
            scale,
            most: limit.map(Limit::most),
            rings: Vec::with_capacity(dynamics.nodes() + 1),
            slots: 0,
            arcs: Vec::with_capacity(dynamics.arc_count() + 1),
            token_counts: Vec::new(),
            starts: vec![0],
            vertex_of_node: vec![0; dynamics.nodes()],
        };
        let nodes = || dynamics.node_order().iter().rev().copied();
        (0..).zip(nodes()).for_each(|(vertex, node)| layout.vertex_of_node[node] = vertex);
        // An arc with tokens reads at most one step further back than the states reach.
        let mut is_read_back = vec![looks_back; dynamics.nodes()];
        for node in (0..dynamics.nodes()).filter(|_| !looks_back) {
            dynamics.for_each_scaled_arc(node, |from, tokens, _| {
                is_read_back[from] |= tokens > 0;
                Ok(())
            })?;
        }
        let furthest = |node| dynamics.depth(node) + usize::from(is_read_back[node]);
        for furthest in nodes().map(furthest).chain([1]) {
            let length = (furthest + 1).next_power_of_two();
            layout.rings.push(Ring { base: layout.slots as u32, mask: length as u32 - 1 });
            // Without a gap, the slots of one layer would all fall into the same few cache sets.
            layout.slots += length + length / 8;
        }
        let factor = (denominator / dynamics.denominator()?).checked_mul(scale);
        let factor = factor.ok_or(Error::OutOfRange)?;
        let units = |delay| T::of(times(delay, factor)?);
        for node in nodes() {
            dynamics.for_each_scaled_arc(node, |from, tokens, [lower, upper]| {
                let arc = layout.push(
                    layout.vertex_of_node[from],
                    tokens,
                    (units(lower)?, units(upper)?),
                );
                if let Some(limit) = limit {
                    arc.counts = lower < upper && !limit.is_clock(from);
                    arc.counts_anew = limit.counts_anew([from, node], tokens);
                }
                Ok(())
            })?;
            layout.starts.push(layout.arcs.len() as u32);
        }
        layout.push(layout.zero().vertex, 1, (T::ZERO, T::ZERO));
        layout.starts.push(layout.arcs.len() as u32);

        // A ring is longer than its arcs have tokens, so this table is no larger than a walk.
        let most = layout.arcs.iter().map(|arc| arc.tokens).max().unwrap_or(0);
        let mut classes = vec![0; most as usize + 1];
        layout.arcs.iter().for_each(|arc| classes[arc.tokens as usize] = 1);
        for (tokens, class) in (0..).zip(&mut classes).filter(|(_, occurs)| **occurs == 1) {
            *class = layout.token_counts.len() as u32;
            layout.token_counts.push(tokens);
        }
        layout.arcs.iter_mut().for_each(|it| it.class = classes[it.tokens as usize]);
        Ok(layout)
    }

    fn push(&mut self, from: u32, tokens: u32, (lower, upper): (T, T)) -> &mut InArc<T> {
        let ring = self.rings[from as usize];
        debug_assert!(tokens <= ring.mask && lower <= upper);
        debug_assert!(tokens > 0 || from as usize >= self.starts.len(), "not in firing order");
        let (at, counts, counts_anew) = (self.arcs.len(), false, false);
        self.arcs.push(InArc { from, ring, tokens, class: 0, lower, upper, counts, counts_anew });
        &mut self.arcs[at]
    }

    pub(super) fn vertices(&self) -> usize {
        self.rings.len()
    }

    #[inline(always)]
    pub(super) fn arc_range(&self, vertex: usize) -> Range<usize> {
        self.starts[vertex] as usize..self.starts[vertex + 1] as usize
    }

    /// The vertex that an arc leads to.
    pub(super) fn head(&self, arc: u32) -> u32 {
        self.starts.partition_point(|&start| start <= arc) as u32 - 1
    }

    pub(super) fn zero(&self) -> Spot {
        Spot::new(self.vertex_of_node.len() as u32, 0)
    }

    pub(super) fn vertex(&self, node: usize) -> u32 {
        self.vertex_of_node[node]
    }

    /// The node of any vertex but the constant.
    pub(super) fn node(&self, vertex: u32) -> Option<usize> {
        let order = self.dynamics.node_order();
        order.len().checked_sub(vertex as usize + 1).map(|rank| order[rank])
    }

    /// The constant for [`Term::Zero`]. Other terms must name a state.
    pub(super) fn spot(&self, term: Term) -> Spot {
        let spot = |(node, back)| Spot::new(self.vertex(node), back as u32);
        self.dynamics.term_origin(term).map_or(self.zero(), spot)
    }

    /// The slot of a spot, in a walk that stands at a layer with these low bits.
    #[inline(always)]
    pub(super) fn slot(&self, Spot { vertex, back, lane }: Spot, layer: u32) -> usize {
        lane as usize * self.slots + self.rings[vertex as usize].slot(layer.wrapping_add(back))
    }

    /// The number of a start time.
    #[inline(always)]
    pub(super) fn variable(&self, spot: Spot) -> usize {
        (self.rings[spot.vertex as usize].base + spot.back) as usize
    }

    /// The numbers of a vertex's start times, nearest first.
    pub(super) fn variables(&self, vertex: u32) -> Range<usize> {
        let first = self.variable(Spot::new(vertex, 0));
        first..first + 1 + self.node(vertex).map_or(0, |node| self.dynamics.depth(node))
    }

    pub(super) fn units(&self, value: Rational) -> Result<T> {
        self.scaled(value.scaled(self.denominator)?)
    }

    /// A numerator over the denominator, in the layout's finer units.
    pub(super) fn scaled(&self, numerator: i128) -> Result<T> {
        T::of(times(numerator, self.scale)?)
    }

    /// The latest that a time with this floor can be. A strict bound counts as the weak one.
    pub(super) fn latest(&self, floor: T) -> Result<T> {
        self.scaled(-floor.into().div_euclid(self.scale))
    }

    pub(super) fn time(&self, units: i128) -> Result<Rational> {
        Rational::new(units, self.denominator.checked_mul(self.scale).ok_or(Error::OutOfRange)?)
    }
}
