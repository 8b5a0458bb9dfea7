//! One alternative of the initial set.
//!
//! A need caps a start time, and through the set's bounds it caps others. Nearly all bounds of a
//! large set are against one *hub*, usually the constant, so those are kept apart and cost one
//! look at each pending time. Only the *linked* times, which have other bounds too, need a search.
//!
//! Invariant: a start time's floor is the greatest need less the shortest path from that need's
//! time through the set's bounds. The set holds a state, so they have no negative cycle.

use std::collections::HashMap;

use super::{layout::Layout, length::Length};
use crate::{
    Conjunction, Result, Term,
    engines::{Number, Work},
};

pub(super) struct StartSet<T> {
    /// Its position among the alternatives of the initial set.
    pub(super) position: usize,
    pub(super) has_absolute_bound: bool,
    /// For each start time `x`: `x ≤ hub + above` and `hub ≤ x + below`. They may be infinite.
    above: Vec<T>,
    below: Vec<T>,
    /// For each vertex, the largest of each over its start times.
    pub(super) loosest: Vec<(T, T)>,
    /// The position of each linked time. The hub has position 0.
    linked: HashMap<usize, usize>,
    /// `(a, b, w)` says that `b ≤ a + w`, for positions of linked times.
    links: Vec<(usize, usize, T)>,
    /// A state of the set, for the linked times.
    sample: Vec<T>,
}

/// The floor of each start time: with the earlier time at 0, it is no later than minus that.
pub(super) struct Floors<'a, T, L> {
    set: &'a StartSet<T>,
    linked: Vec<L>,
}

/// The term that most constraints mention.
pub(super) fn hub(constraints: &Conjunction) -> Term {
    // Only a term of one of the first constraints can be in all of them.
    let candidates = constraints.iter().take(2).flat_map(|c| [c.left(), c.right()]);
    let mentions =
        |&term: &Term| constraints.iter().filter(|c| c.left() == term || c.right() == term).count();
    candidates.chain([Term::Zero]).max_by_key(mentions).unwrap_or(Term::Zero)
}

impl<T: Number> StartSet<T> {
    /// `None` if the constraints contradict each other.
    pub(super) fn new(
        layout: &Layout<T>,
        position: usize,
        constraints: &Conjunction,
        work: &mut Work,
    ) -> Result<Option<Self>> {
        let variable = |term| layout.variable(layout.spot(term));
        let hub = variable(hub(constraints));
        let (mut above, mut below) =
            (vec![T::INFINITE; layout.slots], vec![T::INFINITE; layout.slots]);
        (above[hub], below[hub]) = (T::ZERO, T::ZERO);
        let (mut linked, mut links) = (HashMap::from([(hub, 0)]), Vec::new());
        let mut has_absolute_bound = false;
        for c in constraints.iter() {
            // A strict bound is one unit tighter, which the scale makes exact.
            let weight = T::of(layout.units(-c.bound())?.into() - i128::from(c.is_strict()))?;
            has_absolute_bound |= c.is_absolute();
            match (variable(c.left()), variable(c.right())) {
                (left, right) if left == hub => above[right] = above[right].min(weight),
                (left, right) if right == hub => below[left] = below[left].min(weight),
                (left, right) => {
                    let [left, right] = [left, right].map(|variable| {
                        let next = linked.len();
                        *linked.entry(variable).or_insert(next)
                    });
                    links.push((left, right, weight));
                }
            }
        }
        work.spend(layout.slots + 8 * constraints.count())?;
        if above
            .iter()
            .zip(&below)
            .any(|(&up, &down)| up.max(down) < T::INFINITE && up + down < T::ZERO)
        {
            return Ok(None);
        }
        for (&variable, &at) in linked.iter().filter(|&(_, &at)| at > 0) {
            let ways = [(0, at, above[variable]), (at, 0, below[variable])];
            links.extend(ways.into_iter().filter(|&(_, _, weight)| weight < T::INFINITE));
        }
        links.sort_unstable();
        let mut floors = vec![T::ZERO; linked.len()];
        if !spread(&links, &mut floors, work)? {
            return Ok(None);
        }
        let widest = |bounds: &[T]| bounds.iter().copied().fold(-T::INFINITE, T::max);
        let of_vertex = |vertex| {
            let own = layout.variables(vertex);
            (widest(&above[own.clone()]), widest(&below[own]))
        };
        let loosest = (0..layout.vertices() as u32).map(of_vertex).collect();
        let sample = floors.into_iter().map(|floor| -floor).collect();
        Ok(Some(Self {
            position,
            has_absolute_bound,
            above,
            below,
            loosest,
            linked,
            links,
            sample,
        }))
    }

    /// What the `needs` of some start times do to all of them.
    ///
    /// Of two affine lengths it keeps the one that starts higher. Either is a bound at every lap.
    pub(super) fn floors<L: Length<Number = T>>(
        &self,
        needs: impl Iterator<Item = (usize, L)>,
        work: &mut Work,
    ) -> Result<Floors<'_, T, L>> {
        let mut linked = vec![L::NONE; self.linked.len()];
        for (variable, need) in needs.filter(|(_, need)| need.exists()) {
            need.in_range()?;
            match self.link(variable) {
                Some(at) => linked[at] = higher(linked[at], need),
                None => linked[0] = higher(linked[0], less(need, self.below[variable])),
            }
        }
        let settled = spread(&self.links, &mut linked, work)?;
        debug_assert!(settled, "a set that holds a state has no negative cycle");
        linked[0].in_range()?;
        Ok(Floors { set: self, linked })
    }

    /// Whether a time is the same distance from the hub in all states.
    pub(super) fn is_tied(&self, variable: usize) -> bool {
        self.above[variable] == -self.below[variable]
    }

    /// A time in one state of the set.
    pub(super) fn sample(&self, variable: usize) -> T {
        let own = || {
            let earliest = Some(self.below[variable]).filter(|&below| below < T::INFINITE);
            self.sample[0] + earliest.map_or(self.above[variable].min(T::ZERO), |below| -below)
        };
        self.link(variable).map_or_else(own, |at| self.sample[at])
    }

    #[inline(always)]
    fn link(&self, variable: usize) -> Option<usize> {
        if self.links.is_empty() { None } else { self.linked.get(&variable).copied() }
    }
}

impl<T: Number, L: Length<Number = T>> Floors<'_, T, L> {
    /// For a start time with a `need` of its own. It does not exist if nothing caps the time.
    #[inline(always)]
    pub(super) fn of(&self, variable: usize, need: L) -> L {
        match self.set.link(variable) {
            Some(at) => self.linked[at],
            None => higher(need, less(self.linked[0], self.set.above[variable])),
        }
    }
}

/// Bellman and Ford's passes, forth and back so that a chain takes two. False on a negative cycle.
fn spread<T: Number, L: Length<Number = T>>(
    links: &[(usize, usize, T)],
    floors: &mut [L],
    work: &mut Work,
) -> Result<bool> {
    for _ in 0..=floors.len() {
        let mut changed = false;
        work.spend(2 * links.len())?;
        for &(from, to, weight) in links.iter().chain(links.iter().rev()) {
            let length = less(floors[from], weight);
            if length.starts_above(floors[to]) {
                length.in_range()?;
                (floors[to], changed) = (length, true);
            }
        }
        if !changed {
            return Ok(true);
        }
    }
    Ok(false)
}

#[inline(always)]
fn less<T: Number, L: Length<Number = T>>(length: L, bound: T) -> L {
    if length.exists() && bound < T::INFINITE { length.plus(-bound) } else { L::NONE }
}

#[inline(always)]
fn higher<L: Length>(first: L, second: L) -> L {
    std::hint::select_unpredictable(second.starts_above(first), second, first)
}
