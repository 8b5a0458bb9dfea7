//! The engine for a matrix of fixed delays.
//!
//! Each step is a max-atom problem, decided by strategy iteration. The watched rows of `A^k` pass
//! through linear phases, and a phase is searched as a whole, so late steps cost no stepping and
//! the last phase settles all steps. So does a refutation that holds for any start.

mod any_start;
mod empty;
mod fingerprint;
mod game;
mod laps;
mod phase;
mod question;
mod record;
mod refutation;
mod rows;
mod search;
mod stepper;
#[cfg(test)]
pub(crate) mod tests;

pub(super) use self::empty::contradictions;
use self::{
    game::DenseGame,
    question::IntegerQuestion,
    search::{PowersEngine, SolvedStep},
};
use super::{GameResult, Outcome, is_near, round_scales};
use crate::{Control, Error, Problem, Rational, Result, Witness};

/// The steps taken one at a time before the verdict is `unknown`.
const STEP_BUDGET: u64 = 1_000_000;

pub(super) fn solve(problem: &Problem, control: &Control, keep_proof: bool) -> Result<Outcome> {
    let question = IntegerQuestion::new(problem)?;
    let near_horizon = problem.horizon().filter(|&horizon| is_near(horizon));
    let own_budget = near_horizon.map_or(STEP_BUDGET, |horizon| STEP_BUDGET.max(horizon + 1));
    let mut engine = PowersEngine::new(problem, &question, control, keep_proof)?;
    let first_step = problem.first_step().min(1);
    let result = engine.search(first_step, control.max_steps().unwrap_or(own_budget));
    let result = result.and_then(|result| result.try_map(|hit| engine.witness(hit)));
    Ok(Outcome {
        certificate: engine.record.map(|record| record.finish(first_step)),
        rounds: engine.game.rounds,
        single_steps: engine.single_steps,
        ..Outcome::of(result, engine.checked_through, control)?.with_conflict(problem, &engine.used)
    })
}

impl PowersEngine<'_> {
    fn witness(&self, hit: SolvedStep) -> Result<Witness> {
        let (step, start) = (hit.step, self.round_start(hit)?);
        let _span = tracing::debug_span!("replay", step).entered();
        Witness::from_start(self.problem, start, step, self.control)
    }

    /// Start times for a hit, in the coarsest of whole units, halves and decimals that has some.
    fn round_start(&self, hit: SolvedStep) -> Result<Vec<Rational>> {
        let pair = self.question.pair(hit.pair);
        let exact = pair.deciding_scale();
        let (mut scale, mut solution) = (exact, hit.solution);
        for coarse in round_scales().take_while(|&coarse| coarse < exact) {
            // A game of its own, so that the count of rounds is the search's.
            let result = DenseGame::default().solve(pair, Some(&hit.rows), coarse, self.control)?;
            if let GameResult::Sat(found) = result {
                (scale, solution) = (coarse, found);
                break;
            }
        }
        let (starts, zero) = (&solution[..pair.events], pair.zero());
        let anchored = pair.bounds().any(|bound| bound.lower == zero || bound.upper == zero);
        let origin =
            if anchored { solution[zero] } else { starts.iter().copied().min().unwrap_or(0) };
        let denominator = self.problem.denominator().checked_mul(scale).ok_or(Error::OutOfRange)?;
        starts.iter().map(|start| Rational::new(start - origin, denominator)).collect()
    }
}
