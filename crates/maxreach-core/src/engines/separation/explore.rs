//! The walk under modes: back through the order's automaton, breadth first.
//!
//! A *node* is a state of the order with needs and gains, some layers back. It stands for the ways
//! to end a run from that state. Paths with the same needs, but for a shift, share a node: the walk
//! is linear in its gains, so their maximum answers for all of them. That makes a lateness, whose
//! only need is the clock's, take polynomial time.
//!
//! A node *covers* a gain of another if one shift puts its needs at or under the other's, and its
//! own gain there, in no later lane, at or over it. Any run that meets the other then meets it, in no
//! more steps.
//!
//! Invariant: each gain that a mode leads to from a node of an earlier layer is in a node, or is
//! covered by one of the same layer, or by one of an earlier layer that counts.

use std::collections::{BTreeMap, HashMap};

use super::{
    layout::Spot,
    modes::{Lengths, Mode},
    sat_start::SatStart,
    search::{Subproblem, reported},
    walk::{Observer, Walk},
};
use crate::{
    Argument, Error, ModeTest, Order, Result,
    engines::{Number, SearchResult, Work},
};

/// The lengths that all nodes may hold, and what a node counts as beside its own.
const MOST_HELD: usize = 1 << 24;
const PER_NODE: usize = 12;

pub(super) struct Node<T> {
    pub(super) state: usize,
    pub(super) layer: u64,
    pub(super) class: usize,
    pub(super) gains: Lengths<T>,
    /// The nodes that lead to it, each with the mode in which it does.
    pub(super) ways: Vec<(usize, usize)>,
    /// For a proof: the nodes that cover all that it leads to.
    pub(super) next: Vec<usize>,
}

/// The nodes with the same state and needs.
pub(super) struct Class<T> {
    pub(super) needs: Lengths<T>,
    /// Of the nodes that may cover: the greatest gain at each spot, and its node.
    best: BTreeMap<Spot, (T, usize)>,
}

/// Which runs an exploration follows.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Scope<T> {
    Exact,
    /// More: a need that lies more than this under the greatest is forgotten.
    Forgetting(T),
    /// Fewer: each state keeps so many nodes of a layer, with the greatest gains. Only a hit means anything.
    Narrow(usize),
}

/// What the modes lead to in the next layer: by state and needs, the gains and the ways there.
type Arrivals<T> = BTreeMap<(usize, Lengths<T>), (Lengths<T>, Vec<(usize, usize)>)>;

pub(super) struct Exploration<'a, T: Number> {
    pub(super) part: Subproblem<'a, T>,
    pub(super) modes: &'a [Mode<T>],
    order: &'a Order,
    pub(super) nodes: Vec<Node<T>>,
    pub(super) classes: Vec<Class<T>>,
    /// For a proof: the nodes that cover the paths of layer 0.
    pub(super) roots: Option<Vec<usize>>,
    /// By state, the classes that may cover.
    covering: HashMap<usize, Vec<usize>>,
    scope: Scope<T>,
    pub(super) has_forgotten: bool,
    held: usize,
}

impl<'a, T: Number> Exploration<'a, T> {
    pub(super) fn new(
        part: Subproblem<'a, T>,
        (modes, order): (&'a [Mode<T>], &'a Order),
        scope: Scope<T>,
        keeps_proof: bool,
    ) -> Self {
        let (nodes, classes, covering) = Default::default();
        let (roots, has_forgotten) = (keeps_proof.then(Vec::new), false);
        Self { part, modes, order, nodes, classes, roots, covering, scope, has_forgotten, held: 0 }
    }

    /// Follows the steps from `first` to `last`, whose last modes must pass the `tests`. If one is
    /// sat, it stops at the node that shows it, which is the last. `checked` is told of each other.
    pub(super) fn run(
        &mut self,
        walk: &mut Walk<T>,
        ((first, last), tests): ((u128, Option<u128>), &[ModeTest]),
        work: &mut Work,
        mut checked: impl FnMut(&mut Work, u64),
    ) -> Result<SearchResult<SatStart>> {
        self.part.begin(walk);
        let (paths, mut arrivals) = (self.modes[0].unload(walk), Arrivals::new());
        for state in 0..self.order.states() {
            self.arrive(&mut arrivals, state, paths.clone(), None, work)?;
        }
        for layer in 0.. {
            let (newest, counts) = (self.nodes.len(), u128::from(layer) >= first);
            // The fewest and lowest needs first, since those cover the most.
            let mut arrived: Vec<_> = std::mem::take(&mut arrivals).into_iter().collect();
            let sum = |needs: &Lengths<T>| {
                needs.iter().map(|it| it.1.into()).fold(0, i128::saturating_add)
            };
            arrived.sort_by_cached_key(|((_, needs), _)| (needs.len(), sum(needs)));
            if let Scope::Narrow(_) = self.scope {
                arrived.sort_by_cached_key(|(_, (gains, _))| gains.iter().map(|it| -it.1).min());
            }
            for ((state, needs), (gains, ways)) in arrived {
                if !counts
                    && self.scope == Scope::Narrow(self.covering.get(&state).map_or(0, Vec::len))
                {
                    continue;
                }
                let is_new = self.keep(
                    Node { state, layer, class: 0, gains, ways, next: Vec::new() },
                    needs,
                    work,
                )?;
                if is_new
                    && counts
                    && state == 0
                    && let Some(sat) = self.sat_start(walk, work)?
                {
                    return Ok(SearchResult::Reached(sat));
                }
            }
            if self.nodes.len() == newest {
                return Ok(SearchResult::Never(Argument::Covered { step: layer }));
            }
            match counts {
                true => checked(work, layer),
                false => self.covering.clear(),
            }
            if let Some(last) = last.filter(|&last| u128::from(layer) >= last) {
                return Ok(SearchResult::Horizon(reported(last)));
            }
            let passes = |mode| tests.iter().all(|it| it.back as u64 != layer || it.holds(mode));
            for node in newest..self.nodes.len() {
                if work.control.max_steps().is_some_and(|most| node as u64 >= most) {
                    return Err(Error::StepBudget(node as u64));
                }
                let entering: Vec<_> = self.order.entering(self.nodes[node].state).collect();
                for same in entering.chunk_by(|a, b| a.1 == b.1).filter(|same| passes(same[0].1)) {
                    let paths = self.advance(walk, (node, same[0].1), &mut (), work)?;
                    for &(from, mode) in same {
                        self.arrive(&mut arrivals, from, paths.clone(), Some((node, mode)), work)?;
                    }
                }
            }
        }
        Err(Error::OutOfRange)
    }

    pub(super) fn advance(
        &self,
        walk: &mut Walk<T>,
        (node, mode): (usize, usize),
        observer: &mut impl Observer<T, T>,
        work: &mut Work,
    ) -> Result<[Lengths<T>; 2]> {
        let Node { class, gains, .. } = &self.nodes[node];
        self.modes[mode].advance(walk, (&self.classes[*class].needs, gains), observer, work)
    }

    /// Drops what does not matter in a state, and shifts the greatest need to 0.
    pub(super) fn normal(
        &self,
        state: usize,
        mut paths: [Lengths<T>; 2],
    ) -> Result<[Lengths<T>; 2]> {
        if let Some(envelope) = &self.part.initial.envelope {
            envelope.trim(self.part.layout, state, &mut paths);
        }
        let top = paths[0].iter().map(|it| it.1).max().unwrap_or(T::ZERO).stored()?;
        for (_, length) in paths.iter_mut().flatten() {
            *length = (length.stored()? - top).stored()?;
        }
        Ok(paths)
    }

    fn arrive(
        &mut self,
        arrivals: &mut Arrivals<T>,
        state: usize,
        paths: [Lengths<T>; 2],
        way: Option<(usize, usize)>,
        work: &mut Work,
    ) -> Result<()> {
        let [mut needs, gains] = self.normal(state, paths)?;
        work.spend(4 * (needs.len() + gains.len()) + 64)?;
        if gains.is_empty() {
            return Ok(());
        }
        if let Scope::Forgetting(window) = self.scope {
            let (all, clock) =
                (needs.len(), self.part.initial.envelope.as_ref().map(|it| it.clock));
            needs.retain(|&(spot, need)| -need <= window || Some(spot.vertex) == clock);
            self.has_forgotten |= needs.len() < all;
        }
        let size = needs.len() + gains.len() + PER_NODE;
        if self.held + arrivals.len() * size > MOST_HELD {
            return Err(Error::MemoryBudget("the search through the orders"));
        }
        let (all, ways) = arrivals.entry((state, needs)).or_default();
        ways.extend(way);
        all.extend(gains);
        all.sort_by_key(|&(spot, gain)| (spot, -gain));
        all.dedup_by_key(|it| it.0);
        Ok(())
    }

    /// Adds a node with those of its gains that nothing covers, and tells whether there are any.
    fn keep(&mut self, mut node: Node<T>, needs: Lengths<T>, work: &mut Work) -> Result<bool> {
        let (mut own, mut cited, mut looks) = (None, Vec::new(), 0);
        let covering = self.covering.entry(node.state).or_default();
        for &class in covering.iter() {
            let Class { needs: theirs, best } = &self.classes[class];
            looks += theirs.len();
            let Some(shift) = greatest_shift(theirs, &needs) else { continue };
            own = own.or((*theirs == needs).then_some(class));
            looks += 2 * node.gains.len();
            node.gains.retain(|(spot, gain)| {
                let mut lanes = best.range(Spot { lane: 0, ..*spot }..=*spot).map(|it| it.1);
                let cover = lanes.find(|it| it.0 + shift >= *gain);
                cover.map(|it| cited.push(it.1)).is_none()
            });
            if node.gains.is_empty() {
                break;
            }
        }
        work.spend(looks)?;
        let (is_new, number) = (!node.gains.is_empty(), self.nodes.len());
        if let Some(roots) = &mut self.roots {
            cited.extend(is_new.then_some(number));
            cited.sort_unstable();
            cited.dedup();
            roots.extend(cited.iter().filter(|_| node.layer == 0));
            node.ways.iter().for_each(|&(from, _)| self.nodes[from].next.extend(&cited));
            self.held += node.ways.len() * cited.len();
        }
        if is_new {
            node.class = own.unwrap_or_else(|| {
                self.held += needs.len() + node.gains.len() + PER_NODE;
                covering.push(self.classes.len());
                self.classes.push(Class { needs, best: BTreeMap::new() });
                self.classes.len() - 1
            });
            let best = &mut self.classes[node.class].best;
            best.extend(node.gains.iter().map(|&(spot, gain)| (spot, (gain, number))));
            self.held += node.gains.len() + node.ways.len() + PER_NODE;
            self.nodes.push(node);
        }
        Ok(is_new)
    }

    /// The test of the start, for the newest node.
    fn sat_start(&self, walk: &mut Walk<T>, work: &mut Work) -> Result<Option<SatStart>> {
        let (Node { class, gains, .. }, layout) =
            (&self.nodes[self.nodes.len() - 1], self.part.layout);
        self.modes[0].load(walk, &self.classes[*class].needs, gains);
        let found = self.part.initial.set.sat_start(layout, walk, work);
        walk.restart(layout, 0);
        found
    }
}

/// The most that can be added to all `lower` needs with none passing its `upper` one, which must exist.
fn greatest_shift<T: Number>(lower: &Lengths<T>, upper: &Lengths<T>) -> Option<T> {
    let mut upper = upper.iter();
    lower.iter().try_fold(T::LIMIT, |shift, &(spot, need)| {
        let (_, other) = upper.find(|it| it.0 >= spot).filter(|it| it.0 == spot)?;
        Some(shift.min(*other - need))
    })
}
