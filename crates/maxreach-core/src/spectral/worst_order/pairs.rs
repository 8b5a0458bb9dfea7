//! The graph on pairs of a state of the order and a time of the system (Gaubert 1995).
//!
//! Its nodes come in *layers*. There is one for each way into a state of the order, that is for
//! each mode that enters it, and the mode's arcs lead into that layer. Where several layers come
//! before a step, arcs with no delay first join them into one. So a mode's arcs are there once for
//! each state, however many transitions there are.

use crate::{
    Control, Dynamics, Error, Order, Place, Rational, Result, Wait,
    algebra::lcm,
    spectral::graph::{ArcInto, ScaledGraph},
    system::{ArcId, Groups},
};

/// The nodes and arcs that take about a gigabyte while their cycles are searched.
const MOST_SIZE: usize = 1 << 23;

/// An arc of one mode, between two places in layers.
pub(super) struct ModeArc {
    pub(super) mode: usize,
    /// Whether it comes from the step before.
    pub(super) is_step: bool,
    /// `None` if it only moves history on.
    pub(super) place: Option<Place>,
    /// `None` if it comes from the timetable.
    from: Option<usize>,
    to: usize,
    delay: i128,
}

#[derive(Clone, Copy)]
struct Link {
    from: u32,
    to: u32,
    /// Its position among the modes' arcs. An arc that joins layers has none.
    id: ArcId,
}

pub(super) struct Pairs {
    /// The arcs of all modes, mode by mode.
    pub(super) arcs: Vec<ModeArc>,
    denominator: i128,
    /// How many times a layer has that a later step reads. They come first.
    carried: usize,
    /// How many it has in all.
    width: usize,
    nodes: usize,
    links: Vec<Link>,
}

impl Pairs {
    /// A timetable's nodes are left out.
    pub(super) fn of(
        modes: &[Dynamics],
        order: &Order,
        delay: fn(&Wait) -> Rational,
        control: &Control,
    ) -> Result<Self> {
        let mut pairs = Self::of_arcs(modes, delay)?;
        let mut ways_in: Vec<_> = order.transitions().map(|(from, m, to)| (to, m, from)).collect();
        ways_in.sort_unstable();
        let ways_in = || ways_in.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1));
        let mut layers = Vec::new();
        for way in ways_in() {
            layers.push((way[0].0, pairs.layer(pairs.width)?));
        }
        let by_state = Groups::new(order.states(), || layers.iter().copied());
        let after = by_state.iter().map(|all| pairs.joined(all)).collect::<Result<Vec<_>>>()?;
        let mut timed = Vec::from_iter(after[0]..after[0] + pairs.carried);
        for (way, &(_, now)) in ways_in().zip(&layers) {
            control.proceed()?;
            let before = pairs.joined(&Vec::from_iter(way.iter().map(|it| after[it.2])))?;
            let position = |mode| pairs.arcs.partition_point(|arc| arc.mode < mode);
            for id in position(way[0].1)..position(way[0].1 + 1) {
                let ModeArc { from, to, is_step, .. } = pairs.arcs[id];
                let layer = if is_step { before } else { now };
                match from {
                    Some(from) => pairs.link(layer + from, now + to, ArcId::at(id))?,
                    None => timed.push(now + to),
                }
            }
        }
        if modes.iter().any(Dynamics::loses_times) {
            pairs.keep_those_with_a_time(timed);
        }
        Ok(pairs)
    }

    fn of_arcs(modes: &[Dynamics], delay: fn(&Wait) -> Rational) -> Result<Self> {
        let events = modes[0].own_events();
        let denominator = modes.iter().try_fold(1, |all, mode| lcm(all, mode.denominator()?))?;
        let mut depths = vec![0; events];
        for wait in modes.iter().flat_map(|mode| (0..events).flat_map(|to| mode.arcs_into(to))) {
            if let Some(depth) = depths.get_mut(wait.from) {
                *depth = (wait.tokens as usize).max(*depth);
            }
        }
        // An event's history follows it.
        let carried = depths.iter().sum();
        let (mut next_carried, mut width) = (0, carried);
        let place_of = |&depth: &usize| {
            let next = if depth > 0 { &mut next_carried } else { &mut width };
            std::mem::replace(next, *next + depth.max(1))
        };
        let places: Vec<_> = depths.iter().map(place_of).collect();
        let mut pairs =
            Self { arcs: Vec::new(), denominator, carried, width, nodes: 0, links: Vec::new() };
        for (mode, system) in modes.iter().enumerate() {
            for (event, &to) in places.iter().enumerate() {
                pairs.require_room(pairs.arcs.len() + depths[event])?;
                for arc in system.merged_arcs_into(event) {
                    let (place, back) = (arc.taking(delay(&arc.wait)), arc.wait.tokens as usize);
                    let from = places.get(place.from).map(|from| from + back.saturating_sub(1));
                    let (delay, place) = (place.delay.scaled(denominator)?, Some(place));
                    pairs.arcs.push(ModeArc { mode, is_step: back > 0, place, from, to, delay });
                }
                pairs.arcs.extend((to + 1..to + depths[event]).map(|to| ModeArc {
                    mode,
                    is_step: true,
                    place: None,
                    from: Some(to - 1),
                    to,
                    delay: 0,
                }));
            }
        }
        Ok(pairs)
    }

    fn require_room(&self, more: usize) -> Result<()> {
        match self.nodes + self.links.len() + more <= MOST_SIZE {
            true => Ok(()),
            false => Err(Error::MemoryBudget("the pairs of an event and a state of the order")),
        }
    }

    /// The first node of a new layer.
    fn layer(&mut self, width: usize) -> Result<usize> {
        self.require_room(width)?;
        self.nodes += width;
        Ok(self.nodes - width)
    }

    fn link(&mut self, from: usize, to: usize, id: ArcId) -> Result<()> {
        self.require_room(1)?;
        self.links.push(Link { from: from as u32, to: to as u32, id });
        Ok(())
    }

    /// A layer with the latest of these layers' carried times.
    fn joined(&mut self, layers: &[usize]) -> Result<usize> {
        if let &[only] = layers {
            return Ok(only);
        }
        let joined = self.layer(self.carried)?;
        for time in 0..self.carried {
            for layer in layers {
                self.link(layer + time, joined + time, ArcId::default())?;
            }
        }
        Ok(joined)
    }

    /// A cycle holds nothing up if its events have lost their times before the order gets to it.
    fn keep_those_with_a_time(&mut self, mut open: Vec<usize>) {
        let ends = || self.links.iter().map(|link| (link.from as usize, link.to as usize));
        let (followers, mut has_time) = (Groups::new(self.nodes, ends), vec![false; self.nodes]);
        while let Some(node) = open.pop() {
            if !std::mem::replace(&mut has_time[node], true) {
                open.extend(followers.get(node));
            }
        }
        self.links.retain(|link| has_time[link.from as usize]);
    }

    /// The graph in which a step holds its mode's tokens. A mode with `None` is left out.
    pub(super) fn graph(&self, tokens: impl Fn(usize) -> Option<u32>) -> ScaledGraph {
        let arc_into = |&Link { from, to, id }: &Link| {
            let (delay, tokens) = match id.position().map(|position| &self.arcs[position]) {
                Some(arc) => (arc.delay, tokens(arc.mode)? * u32::from(arc.is_step)),
                None => (0, 0),
            };
            Some((to as usize, ArcInto { from: from as usize, delay, tokens, id }))
        };
        let arcs = Groups::new(self.nodes, || self.links.iter().filter_map(arc_into));
        ScaledGraph::of_lists(arcs, self.denominator)
    }
}
