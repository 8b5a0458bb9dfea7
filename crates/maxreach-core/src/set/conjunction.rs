//! One alternative of a set, in which long runs of like constraints take no room.
//!
//! `0 <= all <= 1` bounds each state in turn, so its constraints differ only in indices that grow
//! evenly. Such a run is held as its first four constraints and its length. The start of a
//! timetable differs in the bounds too, and its run keeps just those.

use std::{
    hash::{Hash, Hasher},
    sync::OnceLock,
};

use super::{Constraint, Term};
use crate::{Rational, algebra::Column};

/// Two patterns may take turns, as in `all = 0`. Two of each fix a run.
const SEEDS: usize = 4;
/// Shorter runs are listed, so that small sets are plain slices.
const SHORTEST_RUN: usize = 256;

/// Constraints that all hold, in the order in which they were pushed.
#[derive(Clone, Debug, Default)]
pub struct Conjunction {
    listed: Vec<Constraint>,
    runs: Vec<Run>,
    /// How many of the last listed constraints each go on from the four before them.
    streak: usize,
    expanded: OnceLock<Box<[Constraint]>>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
struct Run {
    /// The position of its seeds among the listed constraints.
    first: usize,
    length: usize,
    /// Those of its first members, up to the last whose bound is not that of its seed.
    bounds: Column<Rational>,
}

impl Run {
    #[inline]
    fn member(&self, seeds: &[Constraint], nth: usize) -> Constraint {
        let like = continued(seeds, nth);
        Constraint { bound: self.bounds.get(nth).unwrap_or(like.bound), ..like }
    }

    fn push(&mut self, seeds: &[Constraint], bound: Rational) {
        if bound != seeds[self.length % 2].bound {
            (self.bounds.len()..self.length).for_each(|nth| self.bounds.push(seeds[nth % 2].bound));
            self.bounds.push(bound);
        }
        self.length += 1;
    }
}

impl Conjunction {
    /// Adds a constraint at the end.
    pub fn push(&mut self, constraint: Constraint) {
        self.expanded.take();
        let free = self.runs.last().map_or(0, |run| run.first + SEEDS);
        if let Some(run) = self.runs.last_mut().filter(|_| free == self.listed.len())
            && goes_on(&self.listed[run.first..], run.length, constraint)
        {
            run.push(&self.listed[run.first..], constraint.bound);
            return;
        }
        let seeds = self.listed[free..].last_chunk::<SEEDS>();
        let is_next = seeds.is_some_and(|it| are_seeds(it) && goes_on(it, SEEDS, constraint));
        self.streak = if is_next { self.streak + 1 } else { 0 };
        self.listed.push(constraint);
        if self.streak + SEEDS == SHORTEST_RUN {
            let first = self.listed.len() - SHORTEST_RUN;
            let mut run = Run { first, length: 0, bounds: Column::default() };
            let members = &self.listed[first..];
            members.iter().for_each(|member| run.push(members, member.bound));
            self.listed.truncate(first + SEEDS);
            self.runs.push(run);
            self.streak = 0;
        }
    }

    /// The constraints, one by one.
    pub fn iter(&self) -> impl Iterator<Item = Constraint> + Clone + '_ {
        let after = |run: &Run| run.first + SEEDS;
        let starts = std::iter::once(0).chain(self.runs.iter().map(after));
        let through_run = move |(start, nth): (usize, usize)| {
            let run = &self.runs[nth];
            let seeds = &self.listed[run.first..];
            let members = (0..run.length).map(move |nth| run.member(seeds, nth));
            self.listed[start..run.first].iter().copied().chain(members)
        };
        let rest = &self.listed[self.runs.last().map_or(0, after)..];
        starts.zip(0..self.runs.len()).flat_map(through_run).chain(rest.iter().copied())
    }

    /// The number of constraints.
    pub fn count(&self) -> usize {
        self.listed.len() + self.runs.iter().map(|run| run.length - SEEDS).sum::<usize>()
    }

    /// The first call lists every constraint of the runs.
    pub(super) fn as_slice(&self) -> &[Constraint] {
        if self.runs.is_empty() {
            return &self.listed;
        }
        self.expanded.get_or_init(|| {
            let mut all = Vec::with_capacity(self.count());
            self.iter().for_each(|constraint| all.push(constraint));
            all.into()
        })
    }

    pub(super) fn shrunk(mut self) -> Self {
        self.listed.shrink_to_fit();
        self
    }
}

fn are_seeds(seeds: &[Constraint; SEEDS]) -> bool {
    goes_on(seeds, 2, seeds[2]) && goes_on(seeds, 3, seeds[3])
}

/// Whether a constraint is the `nth` of a run, whatever its bound.
fn goes_on(seeds: &[Constraint], nth: usize, constraint: Constraint) -> bool {
    Constraint { bound: constraint.bound, ..continued(seeds, nth) } == constraint
}

/// The `nth` constraint of the run that starts with these seeds. Indices wrap, so they may fall.
#[inline]
fn continued(seeds: &[Constraint], nth: usize) -> Constraint {
    let (first, second, laps) = (seeds[nth % 2], seeds[nth % 2 + 2], nth / 2);
    let index = |a: usize, b: usize| a.wrapping_add(b.wrapping_sub(a).wrapping_mul(laps));
    let term = |first, second| match (first, second) {
        (Term::Event(a), Term::Event(b)) => Term::Event(index(a, b)),
        (Term::Previous(a), Term::Previous(b)) => Term::Previous(index(a, b)),
        _ => first,
    };
    let (left, right) = (term(first.left, second.left), term(first.right, second.right));
    Constraint { left, right, ..first }
}

impl FromIterator<Constraint> for Conjunction {
    fn from_iter<I: IntoIterator<Item = Constraint>>(constraints: I) -> Self {
        let constraints = constraints.into_iter();
        let listed = Vec::with_capacity(constraints.size_hint().0.min(SHORTEST_RUN));
        let mut all = Self { listed, ..Self::default() };
        constraints.for_each(|constraint| all.push(constraint));
        all
    }
}

/// The same constraints are always held in the same way.
impl PartialEq for Conjunction {
    fn eq(&self, other: &Self) -> bool {
        (&self.listed, &self.runs) == (&other.listed, &other.runs)
    }
}

impl Eq for Conjunction {}

impl Hash for Conjunction {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (&self.listed, self.count()).hash(state);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn constraints_come_back_in_their_order() {
        let (mut rng, mut compacted) = (fastrand::Rng::with_seed(1), 0);
        for _ in 0..300 {
            let mut given = Vec::new();
            for _ in 0..rng.usize(..6) {
                let (patterns, stride, bound) = (rng.usize(1..4), rng.isize(-2..3), rng.i64(0..2));
                let rarity = [1, 300, u32::MAX][rng.usize(..3)];
                for nth in 0..[3, 255, 256, 257, 700][rng.usize(..5)] {
                    let bound = if rng.u32(..rarity) == 0 { rng.i64(-9..9) } else { bound };
                    let at = 5_000_usize.wrapping_add_signed(stride * (nth / patterns) as isize);
                    given.push(match nth % patterns {
                        _ if rng.u32(..2_000) == 0 => Constraint::more_than(at, Term::Zero, bound),
                        0 => Constraint::at_least(at, Term::Zero, bound),
                        1 => Constraint::at_most(at, 7, bound),
                        _ => Constraint::at_most(Term::Previous(at), at + 1, bound),
                    });
                }
            }
            let held: Conjunction = given.iter().copied().collect();
            assert_eq!((held.as_slice(), held.count()), (&given[..], given.len()));
            compacted += usize::from(!held.runs.is_empty());
        }
        assert!(compacted > 100, "{compacted}");
    }

    #[test]
    fn a_box_takes_no_room() {
        let bounds =
            |at| [Constraint::at_least, Constraint::at_most].map(|it| it(at, Term::Zero, 0));
        assert_eq!((0..10_000).flat_map(bounds).collect::<Conjunction>().listed.len(), SEEDS);
    }

    #[test]
    fn a_schedule_lists_only_its_bounds() {
        let pins = |at: usize| {
            [Constraint::at_least, Constraint::at_most].map(|it| it(at, Term::Zero, at as i64 % 7))
        };
        assert_eq!((0..10_000).flat_map(pins).collect::<Conjunction>().listed.len(), SEEDS);
    }
}
