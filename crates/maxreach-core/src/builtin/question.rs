//! The two sets as integer bounds between the variables of the game.
//!
//! With `n` events, variables `0..n` are the start times, `n` is the constant 0, and `n + 1 + i`
//! is the time that the target alternative's `i`-th row gives.

use std::{ops::Range, rc::Rc};

use crate::{Constraint, Problem, Result, Term};

/// `lower ≤ upper + weight`, or `<` if strict.
#[derive(Clone, Copy, Debug)]
pub(super) struct Bound {
    pub(super) lower: usize,
    pub(super) upper: usize,
    pub(super) weight: i128,
    pub(super) strict: bool,
    /// The place of its constraint in the alternative as the user stated it.
    pub(super) position: usize,
}

/// An alternative of the target.
#[derive(Debug)]
pub(super) struct Goal {
    pub(super) bounds: Vec<Bound>,
    /// The watched rows that it mentions, in order.
    pub(super) rows: Vec<usize>,
}

#[derive(Debug)]
pub(super) struct Question {
    pub(super) events: usize,
    /// What each watched row stands for, in order.
    pub(super) watched: Vec<Term>,
    initial: Rc<[Vec<Bound>]>,
    pub(super) goals: Vec<Goal>,
}

/// An alternative of each set: one max-atom system, once rows are given.
#[derive(Clone, Copy, Debug)]
pub(super) struct Pair<'a> {
    pub(super) events: usize,
    pub(super) initial: &'a [Bound],
    pub(super) goal: &'a Goal,
    /// Which alternatives of the initial set and of the target these are.
    pub(super) indices: (usize, usize),
}

/// Constraints of one alternative, each with its position there.
pub(super) type Selection<'a> = Vec<(usize, &'a Constraint)>;

impl Question {
    pub(super) fn new(problem: &Problem) -> Result<Self> {
        let events = problem.events();
        let variable = |term: Term| term.event().unwrap_or(events);
        let initial = problem.initial().alternatives().map(|constraints| {
            bounds(constraints.iter().enumerate(), problem.denominator(), variable)
        });
        let target = problem.target().alternatives().map(|all| all.iter().enumerate().collect());
        Self::of(events, initial.collect::<Result<_>>()?, target.collect(), problem.denominator())
    }

    /// The question with only some constraints of the target, which makes the target larger.
    pub(super) fn relaxed(&self, target: Vec<Selection>, denominator: i128) -> Result<Self> {
        Self::of(self.events, self.initial.clone(), target, denominator)
    }

    pub(super) fn of(
        events: usize,
        initial: Rc<[Vec<Bound>]>,
        target: Vec<Selection>,
        denominator: i128,
    ) -> Result<Self> {
        let watched = terms(target.iter().flatten());
        let goal = |selection: &Selection| {
            let own = terms(selection.iter());
            let variable = |term| own.binary_search(&term).map_or(events, |row| events + 1 + row);
            let bounds = bounds(selection.iter().copied(), denominator, variable)?;
            let rows = own.iter().filter_map(|term| watched.binary_search(term).ok()).collect();
            Ok(Goal { bounds, rows })
        };
        let goals = target.iter().map(goal).collect::<Result<_>>()?;
        Ok(Self { events, watched, initial, goals })
    }

    pub(super) fn pair_count(&self) -> usize {
        self.initial.len().saturating_mul(self.goals.len())
    }

    pub(super) fn first_pair_with(&self, goal: usize) -> Pair<'_> {
        self.pair(goal * self.initial.len())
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
    pub(super) fn bounds(&self) -> impl Iterator<Item = &Bound> {
        self.initial.iter().chain(&self.goal.bounds)
    }

    /// Where the goal's bounds are among [`Self::bounds`].
    pub(super) fn goal_bounds(&self) -> Range<usize> {
        self.initial.len()..self.initial.len() + self.goal.bounds.len()
    }

    pub(super) fn bound(&self, nth: usize) -> &Bound {
        self.initial.get(nth).unwrap_or_else(|| &self.goal.bounds[nth - self.initial.len()])
    }
}

/// The terms other than the constant, in order and without repeats.
fn terms<'a>(selection: impl Iterator<Item = &'a (usize, &'a Constraint)>) -> Vec<Term> {
    let all = selection.flat_map(|(_, constraint)| [constraint.right(), constraint.left()]);
    let mut terms: Vec<_> = all.filter(|&term| term != Term::Zero).collect();
    terms.sort_unstable();
    terms.dedup();
    terms
}

fn bounds<'a>(
    constraints: impl Iterator<Item = (usize, &'a Constraint)>,
    denominator: i128,
    variable: impl Fn(Term) -> usize,
) -> Result<Vec<Bound>> {
    let bound = |(position, constraint): (usize, &Constraint)| {
        let (lower, upper) = (variable(constraint.right()), variable(constraint.left()));
        let weight = (-constraint.bound()).scaled(denominator)?;
        Ok(Bound { lower, upper, weight, strict: constraint.is_strict(), position })
    };
    constraints.map(bound).collect()
}
