//! The two sets as integer bounds between the variables of the game.
//!
//! With `n` events, variables `0..n` are the start times, `n` is the constant 0, and `n + 1 + i`
//! is the time that the target alternative's `i`-th row gives.

use super::rows::WatchedRows;
use crate::{Constraint, Problem, Result, Set, Term};

/// `lower ≤ upper + weight`, or `<` if strict.
#[derive(Clone, Copy, Debug)]
pub(super) struct Inequality {
    pub(super) lower: usize,
    pub(super) upper: usize,
    pub(super) weight: i128,
    pub(super) strict: bool,
}

/// An alternative of the target.
#[derive(Debug)]
pub(super) struct TargetAlternative {
    /// One for each constraint, in their order.
    pub(super) bounds: Vec<Inequality>,
    /// The watched rows that it mentions, in order.
    pub(super) rows: Vec<usize>,
}

#[derive(Debug)]
pub(super) struct IntegerQuestion {
    pub(super) events: usize,
    pub(super) denominator: i128,
    /// What each watched row stands for, in order.
    pub(super) watched: Vec<Term>,
    initial: Vec<Vec<Inequality>>,
    pub(super) goals: Vec<TargetAlternative>,
}

/// An alternative of each set: one max-atom system, once rows are given.
#[derive(Clone, Copy, Debug)]
pub(super) struct Pair<'a> {
    pub(super) events: usize,
    pub(super) initial: &'a [Inequality],
    pub(super) goal: &'a TargetAlternative,
    /// Which alternatives of the initial set and of the target these are.
    pub(super) indices: (usize, usize),
}

impl IntegerQuestion {
    pub(super) fn new(problem: &Problem) -> Result<Self> {
        Self::of(problem.events(), problem.initial(), problem.target(), problem.denominator())
    }

    pub(super) fn of(
        events: usize,
        initial: &Set,
        target: &Set,
        denominator: i128,
    ) -> Result<Self> {
        let start = |term: Term| term.event().unwrap_or(events);
        let initial = initial.alternatives().map(|all| bounds(all, denominator, start));
        let ranks: Vec<_> = target.alternatives().map(ranks).collect();
        let all = sorted(ranks.concat());
        let goal = |(constraints, own): (&[Constraint], &Vec<Rank>)| {
            let row = |term| own.binary_search(&Rank::of(term)?).ok();
            let variable = |term| row(term).map_or(events, |row| events + 1 + row);
            let bounds = bounds(constraints, denominator, variable)?;
            let rows = own.iter().map(|rank| all.partition_point(|it| it < rank)).collect();
            Ok(TargetAlternative { bounds, rows })
        };
        let goals = target.alternatives().zip(&ranks).map(goal).collect::<Result<_>>()?;
        let watched = all.into_iter().map(Rank::term).collect();
        Ok(Self { events, denominator, initial: initial.collect::<Result<_>>()?, watched, goals })
    }

    pub(super) fn pair_count(&self) -> usize {
        self.initial.len().saturating_mul(self.goals.len())
    }

    /// An alternative of the target, with no constraint on the start.
    pub(super) fn with_any_start(&self, goal: usize) -> Pair<'_> {
        Pair { events: self.events, initial: &[], goal: &self.goals[goal], indices: (0, goal) }
    }

    pub(super) fn pair(&self, nth: usize) -> Pair<'_> {
        let indices = (nth % self.initial.len(), nth / self.initial.len());
        let (initial, goal) = (&self.initial[indices.0], &self.goals[indices.1]);
        Pair { events: self.events, initial, goal, indices }
    }
}

impl Pair<'_> {
    pub(super) fn zero(&self) -> usize {
        self.events
    }

    pub(super) fn variables(&self) -> usize {
        self.events + 1 + self.goal.rows.len()
    }

    /// The variable of the goal's `row`-th row.
    pub(super) fn variable_of(&self, row: usize) -> usize {
        self.events + 1 + row
    }

    /// The goal's row that a variable stands for, if it stands for one.
    pub(super) fn row_of(&self, variable: usize) -> Option<usize> {
        variable.checked_sub(self.events + 1)
    }

    /// The initial set's bounds, then the goal's.
    pub(super) fn bounds(&self) -> impl Iterator<Item = &Inequality> {
        self.initial.iter().chain(&self.goal.bounds)
    }

    /// The position of a constraint of the goal that no start can meet, because one row cannot
    /// lead another by that much. It takes one vector pass for each constraint.
    pub(super) fn missed_bound(&self, rows: &WatchedRows) -> Option<usize> {
        let is_missed = |bound: &Inequality| {
            let (low, high) = (self.row_of(bound.lower)?, self.row_of(bound.upper)?);
            let lead = rows.largest_lead(self.goal.rows[high], self.goal.rows[low])?;
            Some(low != high && lead < -bound.weight + i128::from(bound.strict))
        };
        self.goal.bounds.iter().position(|bound| is_missed(bound) == Some(true))
    }

    /// The scale that decides the pair exactly when 1 is taken off each strict bound.
    ///
    /// The number of strict bounds would do, as a cycle uses each at most once. The rest keeps
    /// those 1s from ever outweighing a whole unit in mid-game, so that units cannot steer it.
    pub(super) fn deciding_scale(&self) -> i128 {
        (32 * self.bounds().filter(|bound| bound.strict).count() as i128).max(1)
    }

    pub(super) fn bound(&self, nth: usize) -> &Inequality {
        self.initial.get(nth).unwrap_or_else(|| &self.goal.bounds[nth - self.initial.len()])
    }
}

/// A term other than the constant, as one integer with the same order, which is quicker to sort.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Rank(u128);

impl Rank {
    const PREVIOUS: u128 = 1 << 64;

    fn of(term: Term) -> Option<Self> {
        let step = if matches!(term, Term::Previous(_)) { Self::PREVIOUS } else { 0 };
        Some(Self(step | term.event()? as u128))
    }

    fn term(self) -> Term {
        let event = self.0 as usize;
        if self.0 < Self::PREVIOUS { Term::Event(event) } else { Term::Previous(event) }
    }
}

/// Those of the constraints' terms, in order and without repeats.
fn ranks(constraints: &[Constraint]) -> Vec<Rank> {
    let mut all = Vec::with_capacity(2 * constraints.len());
    for constraint in constraints {
        all.extend(Rank::of(constraint.right()));
        all.extend(Rank::of(constraint.left()));
    }
    sorted(all)
}

fn sorted(mut ranks: Vec<Rank>) -> Vec<Rank> {
    ranks.sort_unstable();
    ranks.dedup();
    ranks
}

fn bounds(
    constraints: &[Constraint],
    denominator: i128,
    variable: impl Fn(Term) -> usize,
) -> Result<Vec<Inequality>> {
    let mut all = Vec::with_capacity(constraints.len());
    for constraint in constraints {
        let (lower, upper) = (variable(constraint.right()), variable(constraint.left()));
        let weight = (-constraint.bound()).scaled(denominator)?;
        all.push(Inequality { lower, upper, weight, strict: constraint.is_strict() });
    }
    Ok(all)
}
