//! Whether a set holds no state at all.

use super::{game::DenseGame, question::IntegerQuestion};
use crate::{
    Constraint, Control, Rational, Result, Set, algebra::lcm, engines::GameResult, proof::Cover,
};

impl Set {
    /// Whether the constraints of every alternative contradict each other. Those on modes are
    /// taken to hold.
    pub fn is_empty(&self) -> Result<bool> {
        Ok(contradictions(&self.without_mode_tests(), &Control::default())?.is_some())
    }
}

/// A negative cycle in each alternative, if all have one. The set plays the target's part.
pub(crate) fn contradictions(set: &Set, control: &Control) -> Result<Option<Vec<Cover>>> {
    let holds_at_zero = |c: &Constraint| {
        if c.is_strict() { c.bound() < Rational::ZERO } else { c.bound() <= Rational::ZERO }
    };
    if set.alternatives().any(|constraints| constraints.iter().all(holds_at_zero)) {
        return Ok(None);
    }
    let denominator = set.constraints().map(|c| c.bound().denominator()).try_fold(1, lcm)?;
    let question = IntegerQuestion::of(0, &Set::everything(), set, denominator)?;
    let (mut game, mut cycles) = (DenseGame::default(), Vec::new());
    for pair in (0..question.pair_count()).map(|nth| question.pair(nth)) {
        match game.solve(pair, None, pair.deciding_scale(), control)? {
            GameResult::Sat(_) => return Ok(None),
            GameResult::Unsat(cycle) => cycles.push(question.step_cover(pair, &cycle, None)?),
        }
    }
    Ok(Some(cycles))
}
