//! Checks the walks under modes.
//!
//! Invariant: a node claims that no run which ends in its state meets its needs and one of its gains,
//! after any number of steps that would, with its layer, be in question. The nodes are accepted only
//! if none is met at the start, and all that a mode leads to from one is covered by nodes with such a
//! claim. So the claims hold by induction over the length of the run.

use std::collections::{BTreeMap, HashMap};

use super::{
    Behind, Cycle, Decision, Explored, Lateness, PathLength, ThroughOrder, WalkChecker, Walks,
    graph::{PlainGraph, StartBounds},
    laps::LastLap,
    order_envelope::OrderEnvelope,
    walk::{PlainWalk, Track},
};
use crate::{
    Argument, Constraint, Control, Difference, Dynamics, Error, ModeTest, Order, Result, Runs, Set,
    Term,
    problem::{Lap, Steps},
    proof::{Checked, affine::Affine, derived, each_in_parallel, reject, require},
};

/// Needs or gains.
type Lengths = BTreeMap<Track, i128>;

pub(super) enum Orders<'a> {
    /// The lap of an order with no choice, and the checker of its copies.
    Only(Lap, Box<WalkChecker<'a>>),
    Any(AnyOrder),
}

pub(super) struct AnyOrder {
    order: Order,
    modes: Vec<PlainGraph>,
    /// By the position of an alternative of the initial set.
    envelopes: HashMap<usize, OrderEnvelope>,
}

impl<'a> Orders<'a> {
    pub(super) fn new(
        (runs, order): (&Runs, &Order),
        denominator: i128,
        (starts, lateness): (&BTreeMap<usize, (StartBounds, impl Sized)>, &[Lateness]),
        control: &'a Control,
    ) -> Checked<Self> {
        if let Some(lap) = Lap::of_only_order(runs.dynamics())? {
            derived::order_and_lifetimes(&lap.system)?;
            let copies =
                WalkChecker::new(&lap.runs(runs.initial())?, denominator, lateness, control)?;
            return Ok(Self::Only(lap, copies.into()));
        }
        let graph = |mode| PlainGraph::new(mode, runs, denominator);
        let modes = runs.dynamics().modes().iter().map(graph).collect::<Checked<Vec<_>>>()?;
        let claims: HashMap<_, &[Behind]> =
            lateness.iter().map(|it| (it.initial, &it.nodes[..])).collect();
        let mut envelopes = HashMap::new();
        for (&initial, (start, _)) in starts {
            if let Some(claims) = claims.get(&initial) {
                envelopes
                    .insert(initial, OrderEnvelope::new((&modes, order), start, claims, control)?);
            }
        }
        Ok(Self::Any(AnyOrder { order: order.clone(), modes, envelopes }))
    }

    /// As [`WalkChecker::refutes_with`] of the `whole`.
    pub(super) fn refutes(
        &self,
        whole: &WalkChecker,
        (tests, differences): (&[ModeTest], &[Constraint]),
        walks: &Walks,
        steps: Steps,
    ) -> Checked<Option<Argument>> {
        let any = match self {
            Self::Any(any) => any,
            Self::Only(lap, copies) => {
                return lap.refuted(steps, |position, laps| {
                    copies.refutes(
                        &lap.constraints(differences, position),
                        of_position(walks, position)?,
                        laps,
                    )
                });
            }
        };
        let mut argument = Some(Argument::EmptyTarget);
        let all: HashMap<_, _> = match walks.order.as_deref() {
            Some(ThroughOrder::Explored(all)) => {
                all.iter().map(|it| ((it.initial, it.target), it)).collect()
            }
            _ => HashMap::new(),
        };
        for initial in whole.initials() {
            for (target, group) in whole.groups(differences) {
                let Some(explored) = all.get(&(initial, target)) else {
                    return reject("the evidence leaves out a difference or a start");
                };
                let root = whole.seeded(initial, group[0].right(), &group)?;
                let own = any.closes(explored, (&root, tests), steps)?;
                argument = argument.zip(own).map(|(all, own)| all.joined(own));
            }
        }
        Ok(argument)
    }

    /// Whether a difference of the `group` is past its bound at a step, in the order that `walks` names.
    pub(super) fn decision(
        &self,
        whole: &WalkChecker,
        (differences, group): (&[Constraint], &[Constraint]),
        walks: &Walks,
        (initial, target, step): (usize, usize, u128),
    ) -> Checked<Decision> {
        match self {
            Self::Only(lap, copies) => {
                let (laps, position) = lap.place(step);
                let (own, walks) =
                    (lap.constraints(differences, position), of_position(walks, position)?);
                let start_time = |(node, back)| {
                    let copy = lap.system.term(node, back).unwrap_or(Term::Zero);
                    whole.graph.past(lap.start_time(copy))
                };
                Ok(match copies.decision(&own, walks, (initial, target, laps))?.0 {
                    Decision::Free { ahead, behind } => {
                        Decision::Free { ahead: start_time(ahead), behind: start_time(behind) }
                    }
                    other => other,
                })
            }
            Self::Any(any) => {
                let modes = match walks.order.as_deref() {
                    Some(ThroughOrder::Modes(modes)) => &modes[..],
                    _ => &[],
                };
                let is_allowed = modes.len() as u128 == step && any.order.allows(modes);
                require(is_allowed, "the order does not allow the modes cited")?;
                let root = whole.seeded(initial, group[0].right(), group)?;
                let paths = modes.iter().rev().try_fold(paths_of(&root)?, |paths, &mode| {
                    any.advanced(&root, [&paths[0], &paths[1]], mode)
                })?;
                loaded(&root, root.graph, [&paths[0], &paths[1]])?.decide(LastLap::SINGLE_STEP)
            }
        }
    }
}

impl AnyOrder {
    /// `root` is the walk at layer 0. It returns an argument if the nodes settle all steps.
    fn closes(
        &self,
        Explored { initial, needs, nodes, roots, .. }: &Explored,
        (root, tests): (&PlainWalk, &[ModeTest]),
        (first, last): Steps,
    ) -> Checked<Option<Argument>> {
        let read = |all: &Vec<PathLength>| {
            all.iter().map(|it| it.read(root.graph)).collect::<Checked<Lengths>>()
        };
        let needs = needs.iter().map(read).collect::<Checked<Vec<_>>>()?;
        let gains = nodes.iter().map(|it| read(&it.gains)).collect::<Checked<Vec<_>>>()?;
        let is_known = |cited: &[usize]| cited.iter().all(|&it| it < nodes.len());
        require(needs.iter().flatten().all(|it| it.0.1 == 0), "a need has used an incident")?;
        let is_whole =
            is_known(roots) && nodes.iter().all(|it| it.needs < needs.len() && is_known(&it.next));
        require(is_whole, "the proof cites a node that it does not have")?;
        let is_covered = |[own, open]: &[Lengths; 2],
                          (state, layer): (usize, u64),
                          cited: &[usize]| {
            let envelope = self.envelopes.get(initial);
            let is_live = |&(&(time, used), &gain): &(&Track, &i128)| {
                own.get(&(time, 0)).is_none_or(|&need| gain > need)
                    && open.range((time, 0)..(time, used)).all(|(_, &other)| gain > other)
                    && envelope.is_none_or(|it| it.can_fill(state, own, ((time, used), gain)))
            };
            let mut open: Vec<_> = open.iter().filter(is_live).collect();
            for &other in cited {
                let node = &nodes[other];
                let counts = node.layer == layer || (first..layer).contains(&node.layer);
                if node.state == state
                    && counts
                    && let Some(shift) = greatest_shift(&needs[node.needs], own)
                {
                    open.retain(|&(&(time, used), &gain)| {
                        gains[other].range((time, 0)..=(time, used)).all(|it| it.1 + shift < gain)
                    });
                }
            }
            require(open.is_empty(), &format!("some order is not ruled out from step {layer} on"))
        };
        let at_end = paths_of(root)?;
        (0..self.order.states()).try_for_each(|state| is_covered(&at_end, (state, 0), roots))?;
        each_in_parallel(nodes.len(), |nth| {
            let (node, paths) = (&nodes[nth], [&needs[nodes[nth].needs], &gains[nth]]);
            if node.state == 0 && (first..=last.unwrap_or(u64::MAX)).contains(&node.layer) {
                let decision = loaded(root, root.graph, paths)?.decide(LastLap::SINGLE_STEP)?;
                require(
                    decision == Decision::Unsat,
                    &format!("step {}: it is not ruled out", node.layer),
                )?;
            }
            let passes =
                |mode| tests.iter().all(|it| it.back as u64 != node.layer || it.holds(mode));
            let mut entering: Vec<_> = self.order.entering(node.state).collect();
            entering.retain(|&(_, mode)| passes(mode) && last.is_none_or(|last| node.layer < last));
            for same in entering.chunk_by(|a, b| a.1 == b.1) {
                let (paths, layer) =
                    (self.advanced(root, paths, same[0].1)?, node.layer.saturating_add(1));
                same.iter()
                    .try_for_each(|&(from, _)| is_covered(&paths, (from, layer), &node.next))?;
            }
            Ok(())
        })?;
        let deepest = nodes.iter().map(|it| it.layer).max();
        let is_closed = last.is_none_or(|last| deepest < Some(last));
        Ok(is_closed
            .then_some(Argument::Covered { step: deepest.map_or(0, |it| it.saturating_add(1)) }))
    }

    /// The paths one step of a mode further back.
    fn advanced(
        &self,
        root: &PlainWalk,
        paths: [&Lengths; 2],
        mode: usize,
    ) -> Checked<[Lengths; 2]> {
        let mut walk = loaded(root, &self.modes[mode], paths)?;
        walk.advance(LastLap::SINGLE_STEP)?;
        paths_of(&walk)
    }
}

fn of_position(walks: &Walks, position: usize) -> Checked<&Walks> {
    match walks.order.as_deref() {
        Some(ThroughOrder::Laps(laps)) if position < laps.len() => Ok(&laps[position]),
        _ => reject("the evidence leaves out a step of the order"),
    }
}

/// A walk like `root`, on a graph and with these needs and gains.
fn loaded<'a>(
    root: &PlainWalk<'a>,
    graph: &'a PlainGraph,
    paths: [&Lengths; 2],
) -> Checked<PlainWalk<'a>> {
    let mut walk = PlainWalk { graph, pending: BTreeMap::new(), chart: None, ..*root };
    for (side, lengths) in paths.into_iter().enumerate() {
        for (&time, &length) in lengths {
            let both = std::array::from_fn(|own| (own == side).then_some(Affine::flat(length)));
            walk.add(time, both, LastLap::SINGLE_STEP)?;
        }
    }
    Ok(walk)
}

/// They leave room for a few sums.
fn paths_of(walk: &PlainWalk) -> Checked<[Lengths; 2]> {
    let all = walk.lengths(LastLap::SINGLE_STEP)?;
    let side =
        |side: usize| all.iter().filter_map(move |(time, both)| Some((*time, both[side]?.base)));
    if side(0).chain(side(1)).any(|(_, length)| length.unsigned_abs() >= 1 << 125) {
        return Err(Error::OutOfRange.into());
    }
    Ok([side(0).collect(), side(1).collect()])
}

/// The most that can be added to the `lower` needs with none passing its `upper` one, if all have one.
fn greatest_shift(lower: &Lengths, upper: &Lengths) -> Option<i128> {
    let room = lower.iter().map(|(time, need)| Some(upper.get(time)? - need));
    room.min().flatten()
}

impl PathLength {
    fn read(&self, graph: &PlainGraph) -> Checked<(Track, i128)> {
        let (&Self(node, back, length, is_weak, used), nodes) = (self, graph.dynamics.nodes());
        require(
            used <= graph.most.unwrap_or(0),
            "a path has more incidents than the limit allows",
        )?;
        require(
            node.is_none_or(|node| node < nodes),
            "the proof cites an event that the model lacks",
        )?;
        let time = (node.unwrap_or(nodes), back as usize);
        Ok(((time, used), graph.units(length)? + i128::from(is_weak)))
    }
}

impl Cycle {
    /// Whether a row has a bound at the end of these modes, in runs of the laps from all times at 0.
    ///
    /// If it has none, it has none in the whole system. The order allows any number of laps, after
    /// boundedly many steps. Those only give another start, and with the same delays two runs stay
    /// as near to each other as their starts are.
    pub(crate) fn question(
        &self,
        whole: &Dynamics,
        row: &[Difference],
    ) -> Result<(Runs, Vec<Difference>)> {
        let lap = Lap::repeating(whole, &self.modes, self.period)?;
        let (cycle, tail) = self.modes.split_at(self.period);
        let ends =
            |it: &Order| it.after(it.after_all_laps((0..it.states()).collect(), cycle), tail);
        if whole.order().is_none_or(|order| ends(order).is_empty()) {
            return Err(Error::BadWitness("the order does not allow its modes"));
        }
        let pins = |state| {
            [Constraint::at_least, Constraint::at_most].map(|pin| pin(state, Term::Zero, 0))
        };
        let runs = lap.runs(&Set::all_of((0..whole.states()).flat_map(pins)))?;
        let term = |term| lap.term(term, self.modes.len() - 1);
        let moved = |it: &Difference| {
            Difference::new(term(it.left()), term(it.right())).with_offset(it.offset())
        };
        Ok((runs, row.iter().map(moved).collect()))
    }
}
