//! A question about a pattern at some of its steps, as a question about a set.

use std::collections::BTreeMap;

use super::{Lap, Problem, Runs};
use crate::{
    Constraint, Error, Order, Result, Set, Term,
    set::{Expansion, Piece},
};

impl Problem {
    /// The question about one step alone, with a set in place of any pattern. Its states may hold
    /// more history, after those that this one has.
    pub fn at_step(&self, step: u64) -> Result<Self> {
        let Some(pattern) = self.pattern() else {
            return self.clone().with_steps(step, Some(step));
        };
        let expansion = Some(pattern.expansion(step, |_| true)).filter(|it| it.is_whole);
        self.stage(&expansion.ok_or(Error::TooManyWays)?, step, Some(step))
    }

    /// The question whether a run meets an expansion of the goal, at some steps of its stage.
    pub(crate) fn stage(
        &self,
        expansion: &Expansion,
        from: u64,
        last: Option<u64>,
    ) -> Result<Self> {
        let (goal, dynamics) = (self.goal(), self.dynamics());
        let sets = goal.sets();
        let constraints = |piece: &Piece| sets[piece.set].conjunctions()[piece.alternative].iter();
        let mut depths = BTreeMap::new();
        for piece in expansion.alternatives.iter().flatten().filter(|piece| piece.lag > 0) {
            let terms = constraints(piece).flat_map(|it| [it.left(), it.right()]);
            for (node, back) in terms.filter_map(|term| dynamics.term_origin(term)) {
                // A term reaches one step beyond the states.
                let depth = depths.entry(node).or_insert(0);
                *depth = (back + piece.lag as usize - 1).max(*depth);
            }
        }
        depths.retain(|&node, depth| *depth > dynamics.depth(node));
        let runs = match depths.is_empty() {
            true => self.runs.clone(),
            false => Runs::new(dynamics.with_history(depths)?, self.initial().clone())?,
        };
        let earlier = |term: Term, lag: u64| {
            if let Term::Mode(mode, back) = term {
                return Term::Mode(mode, back.saturating_add(lag as u32));
            }
            let origin = dynamics.term_origin(term).filter(|_| lag > 0);
            origin
                .and_then(|(node, back)| runs.dynamics.term(node, back + lag as usize))
                .unwrap_or(term)
        };
        let of_piece = |piece: &Piece| {
            let lag = piece.lag;
            constraints(piece).map(move |it: Constraint| it.with_terms(|term| earlier(term, lag)))
        };
        let target =
            Set::any_of(expansion.alternatives.iter().map(|it| it.iter().flat_map(of_piece)));
        runs.with_steps(from, last)?.reaching(target)
    }

    /// The question about one position of some modes that repeat from step 1 on, in the last stage.
    /// Each of its runs is one of this question's, which has no horizon.
    pub(crate) fn in_repeating(&self, modes: &[usize], position: usize) -> Result<(Lap, Self)> {
        let goes_on = |order: &Order| !order.after_all_laps(vec![0], modes).is_empty();
        if position >= modes.len()
            || self.horizon().is_some()
            || !self.dynamics().order().is_some_and(goes_on)
        {
            return Err(Error::BadWitness("the order does not allow its modes"));
        }
        let goal = self.goal();
        let from = self.first_step().max(goal.lookback() + 1);
        let stage = self.stage(&goal.expansion(from, |_| true), from, None)?;
        let lap = Lap::repeating(stage.dynamics(), modes, modes.len())?.on_time()?;
        let (first, _) = lap.laps((from, None), position).ok_or(Error::OutOfRange)?;
        let runs = lap.runs(stage.initial())?.with_steps(first, None)?;
        let own = runs.reaching(lap.set(stage.target(), position))?;
        Ok((lap, own))
    }

    /// What `checked_through` is once the steps before this one are ruled out.
    pub(crate) fn checked_before(&self, step: u64) -> u64 {
        if step > self.first_step() { step - 1 } else { 0 }
    }
}
