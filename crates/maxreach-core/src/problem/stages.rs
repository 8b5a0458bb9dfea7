//! A question about a pattern at some of its steps, as a question about a set.

use std::collections::BTreeMap;

use super::{Problem, Runs};
use crate::{
    Constraint, Error, Result, Set, Term,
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

    /// What `checked_through` is once the steps before this one are ruled out.
    pub(crate) fn checked_before(&self, step: u64) -> u64 {
        if step > self.first_step() { step - 1 } else { 0 }
    }
}
