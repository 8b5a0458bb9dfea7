//! The graph on pairs of a state of the order and a time of the system (Gaubert 1995).
//!
//! Its nodes come in *layers*. There is one for each way into a state of the order, that is for
//! each mode that enters it, and the mode's arcs lead into that layer. Where several layers come
//! before a step, arcs with no delay first join them into one. So a mode's arcs count once for
//! each state, however many transitions there are. They are stored only once, for all its layers.

use crate::{
    Control, Dynamics, Error, Order, Place, Rational, Result, Wait, algebra::lcm, system::Groups,
};

/// The nodes, or the modes' arcs, that take about a gigabyte while cycles are searched.
const MOST_HELD: usize = 1 << 23;
/// The arcs of all layers. The search passes over them some dozens of times.
const MOST_ARCS: usize = 1 << 28;

/// An arc of one mode, between two places in layers.
pub(super) struct ModeArc {
    pub(super) mode: usize,
    /// Whether it comes from the step before.
    pub(super) is_step: bool,
    /// `None` if it only moves history on.
    pub(super) place: Option<Place>,
    /// A numerator over [`Pairs::denominator`].
    pub(super) delay: i128,
    /// `None` if it comes from the timetable.
    from: Option<usize>,
    to: usize,
}

/// A mode's arc, as seen from one of its ends.
#[derive(Clone, Copy, Default)]
struct Link {
    other_end: u32,
    is_step: bool,
    /// Its position among the modes' arcs.
    arc: u32,
}

#[derive(Default)]
pub(super) struct Pairs {
    /// The arcs of all modes, mode by mode.
    pub(super) arcs: Vec<ModeArc>,
    pub(super) denominator: i128,
    /// How many times a layer has that a later step reads. They come first, and a joined layer has no others.
    carried: usize,
    /// How many a mode's layer has in all.
    width: usize,
    /// For each mode and each place in its layers.
    links_into: Groups<Link>,
    links_out: Groups<Link>,
    /// The mode of each layer. The joined ones follow these.
    modes: Vec<usize>,
    /// For each layer, the one before its step or those that it joins; and the other way round.
    sources: Groups<u32>,
    readers: Groups<u32>,
    /// For each node, if any can lose its time.
    has_time: Option<Vec<bool>>,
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
        control.proceed()?;
        let start = pairs.add_layers(order);
        let mut counts = vec![0; modes.len()];
        pairs.arcs.iter().for_each(|arc| counts[arc.mode] += 1);
        let joining = pairs.sources.items().len().saturating_mul(pairs.carried);
        let arcs =
            pairs.modes.iter().map(|&mode| counts[mode]).fold(joining, usize::saturating_add);
        require_room(
            pairs.nodes().max(modes.len() * pairs.width) <= MOST_HELD && arcs <= MOST_ARCS,
        )?;
        let links = |end: fn(usize, usize) -> (usize, usize)| {
            let link = |(arc, it): (u32, &ModeArc)| {
                let (own, other) = end(it.from?, it.to);
                let link = Link { other_end: other as u32, is_step: it.is_step, arc };
                Some((it.mode * pairs.width + own, link))
            };
            Groups::new(modes.len() * pairs.width, || (0..).zip(&pairs.arcs).filter_map(link))
        };
        (pairs.links_into, pairs.links_out) =
            (links(|from, to| (to, from)), links(|from, to| (from, to)));
        if modes.iter().any(Dynamics::loses_times) {
            pairs.has_time = Some(pairs.those_with_a_time(start, modes.len()));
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
        let mut arcs = Vec::new();
        for (mode, system) in modes.iter().enumerate() {
            for (event, &to) in places.iter().enumerate() {
                require_room(arcs.len() + depths[event] <= MOST_HELD)?;
                for arc in system.merged_arcs_into(event) {
                    let (place, back) = (arc.taking(delay(&arc.wait)), arc.wait.tokens as usize);
                    let from = places.get(place.from).map(|from| from + back.saturating_sub(1));
                    let (delay, place) = (place.delay.scaled(denominator)?, Some(place));
                    arcs.push(ModeArc { mode, is_step: back > 0, place, from, to, delay });
                }
                arcs.extend((to + 1..to + depths[event]).map(|to| ModeArc {
                    mode,
                    is_step: true,
                    place: None,
                    from: Some(to - 1),
                    to,
                    delay: 0,
                }));
            }
        }
        Ok(Self { arcs, denominator, carried, width, ..Self::default() })
    }

    /// Returns the layer that step 1 reads.
    fn add_layers(&mut self, order: &Order) -> usize {
        // For each mode's layer, the states that lead to it; and for each state, its first layer.
        let (mut ways, mut firsts) = (Groups::default(), vec![0]);
        for state in 0..order.states() {
            let mut entering = order.entering(state).peekable();
            while let Some((from, mode)) = entering.next() {
                ways.push(from);
                if entering.peek().is_none_or(|next| next.1 != mode) {
                    ways.end_group();
                    self.modes.push(mode);
                }
            }
            firsts.push(self.modes.len() as u32);
        }
        let mut joins = Groups::default();
        let mut joined = |layers: &mut dyn ExactSizeIterator<Item = u32>| {
            if layers.len() == 1
                && let Some(only) = layers.next()
            {
                return only;
            }
            layers.for_each(|layer| joins.push(layer));
            joins.end_group();
            (self.modes.len() + joins.len() - 1) as u32
        };
        let after: Vec<_> = firsts.windows(2).map(|it| joined(&mut (it[0]..it[1]))).collect();
        for states in ways.iter() {
            self.sources.push(joined(&mut states.iter().map(|&state| after[state])));
            self.sources.end_group();
        }
        for layers in joins.iter() {
            layers.iter().for_each(|&layer| self.sources.push(layer));
            self.sources.end_group();
        }
        let read =
            |layer| self.sources.get(layer).iter().map(move |&it| (it as usize, layer as u32));
        self.readers = Groups::new(self.sources.len(), || (0..self.sources.len()).flat_map(read));
        after[0] as usize
    }

    /// A cycle holds nothing up if its events have lost their times before the order gets to it.
    fn those_with_a_time(&self, start: usize, modes: usize) -> Vec<bool> {
        let from_timetable = || self.arcs.iter().filter(|it| it.from.is_none());
        let entries = Groups::new(modes, || from_timetable().map(|it| (it.mode, it.to)));
        let mut open = Vec::from_iter(self.first(start)..self.first(start) + self.carried);
        for (layer, &mode) in self.modes.iter().enumerate() {
            open.extend(entries.get(mode).iter().map(|time| self.first(layer) + time));
        }
        let mut has_time = vec![false; self.nodes()];
        open.iter().for_each(|&node| has_time[node] = true);
        while let Some(node) = open.pop() {
            self.for_each_follower(node, |follower| {
                if !std::mem::replace(&mut has_time[follower], true) {
                    open.push(follower);
                }
            });
        }
        has_time
    }

    pub(super) fn nodes(&self) -> usize {
        self.first(self.sources.len())
    }

    /// A layer's first node.
    #[inline]
    fn first(&self, layer: usize) -> usize {
        layer * self.carried + layer.min(self.modes.len()) * (self.width - self.carried)
    }

    /// A node's layer, and its place there.
    #[inline]
    fn position(&self, node: usize) -> (usize, usize) {
        let (skipped, node, width) = match node.checked_sub(self.modes.len() * self.width) {
            None => (0, node as u32, self.width as u32),
            Some(node) => (self.modes.len(), node as u32, self.carried as u32),
        };
        (skipped + (node / width) as usize, (node % width) as usize)
    }

    /// Those of a layer's mode at one place. A joined layer has none.
    #[inline]
    fn links<'a>(&self, all: &'a Groups<Link>, layer: usize, time: usize) -> &'a [Link] {
        self.modes.get(layer).map_or(&[], |mode| all.get(mode * self.width + time))
    }

    /// The node that each comes from, and its position among the modes' arcs unless it joins layers.
    #[inline]
    pub(super) fn arcs_into(&self, node: usize) -> impl Iterator<Item = (usize, Option<usize>)> {
        let (layer, time) = self.position(node);
        let (links, sources) = (self.links(&self.links_into, layer, time), self.sources.get(layer));
        let (links, joined, before) = match sources {
            _ if self.has_time.as_ref().is_some_and(|it| !it[node]) => (&[][..], &[][..], 0),
            &[before] => (links, &[][..], self.first(before as usize)),
            _ => (links, sources, 0),
        };
        let own = links.iter().map(move |&Link { other_end, is_step, arc }| {
            ((if is_step { before } else { node - time }) + other_end as usize, Some(arc as usize))
        });
        own.chain(joined.iter().map(move |&layer| (self.first(layer as usize) + time, None)))
    }

    #[inline]
    pub(super) fn for_each_follower(&self, node: usize, mut visit: impl FnMut(usize)) {
        let (layer, time) = self.position(node);
        let along = |layer, is_step| {
            let (links, first) = (self.links(&self.links_out, layer, time), self.first(layer));
            let links = links.iter().filter(move |it| it.is_step == is_step);
            links.map(move |it| first + it.other_end as usize)
        };
        along(layer, false).for_each(&mut visit);
        for &reader in if time < self.carried { self.readers.get(layer) } else { &[] } {
            match (reader as usize) < self.modes.len() {
                true => along(reader as usize, true).for_each(&mut visit),
                false => visit(self.first(reader as usize) + time),
            }
        }
    }
}

fn require_room(fits: bool) -> Result<()> {
    fits.then_some(()).ok_or(Error::MemoryBudget("the pairs of an event and a state of the order"))
}
