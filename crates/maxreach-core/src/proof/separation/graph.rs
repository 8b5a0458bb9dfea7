//! The arcs and the initial set in plain integers, as the checker reads them.
//!
//! Invariant: a floor is the length of the longest path from a need through the initial bounds.

use std::collections::HashMap;

use crate::{
    Constraint, Control, Dynamics, Error, Rational, Runs, Term, Wait,
    proof::{Checked, affine::Affine, numerator, require},
};

/// A node and a number of steps back. The constant 0 is the node after the last.
pub(super) type Past = (usize, usize);

#[derive(Clone, Copy, Default)]
pub(super) struct PlainArc {
    pub(super) from: usize,
    pub(super) tokens: u32,
    pub(super) lower: i128,
    pub(super) upper: i128,
    /// Under a limit: whether a longer delay is an incident, and whether `from` has a count of its own.
    counts: bool,
    counts_anew: bool,
}

impl PlainArc {
    /// For a path that has `used` so many of the `most` incidents since its head: how many it has used
    /// at the source, and the delay. It takes the `shortest` or the longest, unless it may not.
    pub(super) fn crossed(
        &self,
        used: u32,
        most: Option<u32>,
        shortest: bool,
    ) -> Option<(u32, i128)> {
        let delay = if shortest { self.lower } else { self.upper };
        let Some(most) = most else { return Some((0, delay)) };
        let used = used.checked_add((self.counts && !shortest).into()).filter(|&it| it <= most)?;
        Some((if self.counts_anew { 0 } else { used }, delay))
    }

    /// All ways to cross it that matter.
    pub(super) fn crossings(
        &self,
        used: u32,
        most: Option<u32>,
    ) -> impl Iterator<Item = (u32, i128)> {
        let spared = self.crossed(used, most, true).filter(|_| self.counts && most.is_some());
        spared.into_iter().chain(self.crossed(used, most, false))
    }
}

pub(super) struct PlainGraph {
    pub(super) dynamics: Dynamics,
    denominator: i128,
    /// More than the strict bounds of any alternative, so that each can count as one unit tighter.
    scale: i128,
    pub(super) arcs: Vec<Vec<PlainArc>>,
    /// A node's turn within a layer: after all that wait for it.
    pub(super) turn: Vec<usize>,
    /// In either sign.
    pub(super) longest_delay: u128,
    pub(super) most_tokens: u32,
    /// The most incidents, if there is a limit.
    pub(super) most: Option<u32>,
}

impl PlainGraph {
    /// For the system of the runs, or one of its modes.
    pub(super) fn new(dynamics: &Dynamics, runs: &Runs, denominator: i128) -> Checked<Self> {
        let (dynamics, initial, limit) =
            (dynamics.clone(), runs.initial(), runs.dynamics().limit());
        let strict = |all: &[Constraint]| all.iter().filter(|c| c.is_strict()).count();
        let scale = 1 + initial.alternatives().map(strict).max().unwrap_or(0) as i128;
        let zero = dynamics.nodes();
        let mut turn = vec![zero; zero + 1];
        (0..).zip(dynamics.node_order().iter().rev()).for_each(|(nth, &node)| turn[node] = nth);
        let (mut arcs, mut longest_delay, mut most_tokens) = (Vec::new(), 0, 1);
        for node in 0..zero {
            let arc = |wait @ Wait { from, tokens, lower, upper }| {
                let counts = limit.is_some_and(|it| it.counts(&wait));
                let counts_anew = limit.is_some_and(|it| it.counts_anew([from, node], tokens));
                let (lower, upper) =
                    (units(lower, denominator, scale)?, units(upper, denominator, scale)?);
                longest_delay = lower.unsigned_abs().max(upper.unsigned_abs()).max(longest_delay);
                most_tokens = tokens.max(most_tokens);
                Ok(PlainArc { from, tokens, lower, upper, counts, counts_anew })
            };
            arcs.push(dynamics.arcs_into(node).map(arc).collect::<Checked<_>>()?);
        }
        arcs.push(vec![PlainArc { from: zero, tokens: 1, ..PlainArc::default() }]);
        let most = limit.map(|it| it.most());
        Ok(Self { dynamics, denominator, scale, arcs, turn, longest_delay, most_tokens, most })
    }

    /// The most incidents that so many claims of lateness heed, where each count takes `each`.
    /// `None` if they hold with no limit.
    pub(super) fn heeded_by(&self, claims: usize, each: usize) -> Checked<Option<u32>> {
        let most = self.most.filter(|&most| each.checked_mul(most as usize + 1) == Some(claims));
        require(most.is_some() || claims == each, "the proof has the lateness of other events")?;
        Ok(most)
    }

    pub(super) fn past(&self, term: Term) -> Past {
        self.dynamics.term_origin(term).unwrap_or((self.dynamics.nodes(), 0))
    }

    pub(super) fn units(&self, value: Rational) -> Checked<i128> {
        units(value, self.denominator, self.scale)
    }
}

/// It leaves room for a few sums.
fn units(value: Rational, denominator: i128, scale: i128) -> Checked<i128> {
    let units = numerator(value, denominator)?.checked_mul(scale);
    Ok(units.filter(|it| it.unsigned_abs() < 1 << 124).ok_or(Error::OutOfRange)?)
}

/// One alternative of the initial set. `(a, b, w)` stands for `b ≤ a + w`.
pub(super) struct StartBounds {
    hub: Past,
    /// For the times whose only bounds are against the hub: the one above it, and the one below.
    leaves: HashMap<Past, [Option<i128>; 2]>,
    rest: Vec<(Past, Past, i128)>,
    /// No path along the bounds is longer, in either sign, unless it repeats one.
    pub(super) total: u128,
}

/// For each start time that is capped, minus its cap.
pub(super) struct Floors<'a> {
    bounds: &'a StartBounds,
    known: HashMap<Past, Affine>,
}

impl StartBounds {
    /// `None` if no state meets the constraints.
    pub(super) fn new(
        graph: &PlainGraph,
        constraints: &[Constraint],
        control: &Control,
    ) -> Checked<Option<Self>> {
        let mut bounds = Vec::with_capacity(constraints.len());
        let mut mentions = HashMap::<_, usize>::new();
        for c in constraints {
            let (a, b) = (graph.past(c.left()), graph.past(c.right()));
            [a, b].into_iter().for_each(|time| *mentions.entry(time).or_default() += 1);
            bounds.push((a, b, graph.units(-c.bound())? - i128::from(c.is_strict())));
        }
        let hub = mentions.into_iter().max_by_key(|&(time, count)| (count, time));
        let hub = hub.map_or(graph.past(Term::Zero), |(time, _)| time);
        let off_hub = bounds.iter().filter(|&&(a, b, _)| (a == hub) == (b == hub));
        let inner: std::collections::HashSet<_> =
            off_hub.flat_map(|&(a, b, _)| [a, b]).chain([hub]).collect();
        let total = bounds.iter().map(|bound| bound.2.unsigned_abs()).fold(0, u128::saturating_add);
        let mut set = Self { hub, leaves: HashMap::new(), rest: Vec::new(), total };
        for (a, b, weight) in bounds {
            let (leaf, side) = if a == hub { (b, 0) } else { (a, 1) };
            if inner.contains(&leaf) {
                set.rest.push((a, b, weight));
            } else {
                let kept = set.leaves.entry(leaf).or_default()[side].get_or_insert(weight);
                *kept = weight.min(*kept);
            }
        }
        let crossed =
            set.leaves.values().any(|&[up, down]| up.zip(down).is_some_and(|(a, b)| a + b < 0));
        let mut floors = inner.into_iter().map(|time| (time, Affine::flat(0))).collect();
        Ok((!crossed && set.settle(&mut floors, control)?).then_some(set))
    }

    /// What some needs do to all start times. Each floor is the length of a real path, so it
    /// holds at every lap, and it is the highest at lap 0.
    pub(super) fn floors(
        &self,
        needs: impl Iterator<Item = (Past, Affine)>,
        control: &Control,
    ) -> Checked<Floors<'_>> {
        let (mut known, mut at_hub) = (HashMap::new(), None);
        for (time, need) in needs {
            match self.leaves.get(&time) {
                Some([_, Some(below)]) => at_hub = at_hub.max(Some(need.plus(-below)?)),
                Some(_) => {}
                None => _ = known.insert(time, need),
            }
        }
        known.extend(at_hub.max(known.get(&self.hub).copied()).map(|floor| (self.hub, floor)));
        require(self.settle(&mut known, control)?, "the initial set's bounds do not settle")?;
        Ok(Floors { bounds: self, known })
    }

    /// Raises floors along the bounds until none moves. False if they never stop.
    fn settle(&self, floors: &mut HashMap<Past, Affine>, control: &Control) -> Checked<bool> {
        for _ in 0..=self.rest.len() {
            let mut moved = false;
            for &(a, b, weight) in self.rest.iter().chain(self.rest.iter().rev()) {
                let Some(floor) = floors.get(&a).map(|floor| floor.plus(-weight)).transpose()?
                else {
                    continue;
                };
                if floors.get(&b).is_none_or(|&old| floor > old) {
                    floors.insert(b, floor);
                    moved = true;
                }
            }
            if !moved {
                return Ok(true);
            }
            control.proceed()?;
        }
        Ok(false)
    }
}

impl Floors<'_> {
    /// For a start time with a `need` of its own.
    pub(super) fn of(&self, time: Past, need: Option<Affine>) -> Checked<Option<Affine>> {
        let floor = match self.bounds.leaves.get(&time) {
            Some([above, _]) => {
                let from_hub = self.known.get(&self.bounds.hub).zip(*above);
                from_hub.map(|(hub, above)| hub.plus(-above)).transpose()?
            }
            None => self.known.get(&time).copied(),
        };
        Ok(floor.max(need))
    }
}
