//! Picks the differences that make a pattern hold at an open step, and joins a run for each.

use super::{PROBES_BEYOND, Search};
use crate::{
    Constraint, Error, Result, Term, Witness,
    engines::{
        Reached,
        separation::{Join, Wish},
    },
    set::Piece,
};

/// The operations for joining runs where that is only a guess.
const GUESS_BUDGET: u64 = 200_000_000;

impl Search<'_, '_> {
    /// A hit at the next step, from one run for each difference. Unless those are sure to join, it
    /// takes a `guess`, and the replay decides.
    pub(super) fn joined(&mut self, guess: bool) -> Result<Option<Reached>> {
        let (atlas, step, control) = (&self.rounds.atlas, self.next, self.control);
        let anything = [Constraint::at_least(Term::Zero, Term::Zero, 0)];
        let sets = atlas.goal.sets();
        for &initial in self.initials.iter().filter(|_| self.walks) {
            let needs = |piece: Piece| &atlas.needs[piece.set][piece.alternative];
            let is_open = |piece: Piece| {
                let at = step - piece.lag;
                atlas.can_meet(initial, needs(piece), at..at + 1, control)
            };
            let Some(way) = atlas.goal.first_way(step, is_open) else { continue };
            let of_piece = |&piece: &Piece| {
                let own = sets[piece.set].conjunctions()[piece.alternative].count();
                needs(piece)[..own]
                    .iter()
                    .map(move |&it| (&atlas.subjects[it][..], step - piece.lag))
            };
            let mut wishes: Vec<Wish> = way.iter().flat_map(of_piece).collect();
            wishes.extend(wishes.is_empty().then_some((&anything[..], step)));
            let join = match self.engine.sure_join(initial, &wishes)? {
                Some(join) if !guess => join,
                None if guess => Join::Latest,
                _ => continue,
            };
            match guess || self.is_beyond {
                true => {
                    self.engine.work.restart(Some(if guess { GUESS_BUDGET } else { PROBES_BEYOND }))
                }
                false => self.engine.renew_budget(self.horizon),
            }
            let plan = self.engine.joined((initial, &wishes), join, guess || self.extras.witnesses);
            let replay = |plan| Witness::from_plan(self.problem, plan, step, control);
            match plan.and_then(|plan| plan.map(|it| it.map(replay).transpose()).transpose()) {
                Ok(Some(run)) => return Ok(Some(Reached { step, run })),
                Ok(None) | Err(Error::WorkBudget(_) | Error::StepBudget(_) | Error::OutOfRange) => {
                }
                Err(Error::BadWitness(_) | Error::MemoryBudget(_)) if guess => {}
                Err(error) => return Err(error),
            }
        }
        Ok(None)
    }
}
