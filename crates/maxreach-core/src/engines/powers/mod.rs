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
    game::{DenseGame, GameResult},
    question::IntegerQuestion,
    search::{PowersEngine, SearchEnd, SolvedStep},
};
use super::Outcome;
use crate::{Control, Error, Matrix, Problem, Rational, Result, Verdict, Witness};

/// The steps taken one at a time before the verdict is `unknown`.
const STEP_BUDGET: u64 = 1_000_000;
/// A horizon up to here is taken as a wish to step that far if need be.
const FARTHEST_STEPPED_HORIZON: u64 = 100_000_000;

pub(super) fn solve(
    problem: &Problem,
    matrix: &Matrix,
    control: &Control,
    keep_proof: bool,
) -> Result<Outcome> {
    let question = IntegerQuestion::new(problem)?;
    let near_horizon = problem.horizon().filter(|&horizon| horizon <= FARTHEST_STEPPED_HORIZON);
    let own_budget = near_horizon.map_or(STEP_BUDGET, |horizon| STEP_BUDGET.max(horizon + 1));
    let mut engine = PowersEngine::new(problem, &question, matrix, control, keep_proof)?;
    let first_step = problem.first_step().min(1);
    let verdict = match engine.verdict(first_step, control.max_steps().unwrap_or(own_budget)) {
        Ok(verdict) => verdict,
        Err(error) => Verdict::Unknown {
            obstacle: control.obstacle(error)?,
            checked_through: engine.checked_through,
        },
    };
    let alternatives: Vec<_> = problem.target().alternatives().collect();
    Ok(Outcome {
        verdict,
        conflict: engine
            .used
            .iter()
            .map(|&(goal, position)| alternatives[goal][position])
            .collect(),
        evidence: engine.record.map(|record| record.finish(first_step)),
        proof: None,
        rounds: engine.game.rounds,
        single_steps: engine.single_steps,
    })
}

impl PowersEngine<'_> {
    fn verdict(&mut self, first_step: u64, budget: u64) -> Result<Verdict> {
        let end = self.search(first_step, budget)?;
        let checked_through = self.checked_through;
        Ok(match end {
            SearchEnd::Reached(hit) => {
                let (step, start) = (hit.step, self.round_start(hit)?);
                let _span = tracing::debug_span!("replay", step).entered();
                Verdict::Reachable(Witness::from_start(self.problem, start, step, self.control)?)
            }
            SearchEnd::Never(argument) => Verdict::Unreachable(argument),
            SearchEnd::PastHorizon => Verdict::UnreachableWithin { checked_through },
            SearchEnd::Stuck(obstacle) => Verdict::Unknown { obstacle, checked_through },
        })
    }

    /// Start times for a hit, in the coarsest of whole units, halves and decimals that has some.
    fn round_start(&self, hit: SolvedStep) -> Result<Vec<Rational>> {
        let pair = self.question.pair(hit.pair);
        let (mut scale, mut solution) = (pair.deciding_scale(), hit.solution);
        let decimals = std::iter::successors(Some(10), |scale| Some(scale * 10));
        if scale > 1 {
            let exact = scale;
            for coarse in [1, 2].into_iter().chain(decimals).take_while(|&coarse| coarse < exact) {
                // A game of its own, so that the count of rounds is the search's.
                if let GameResult::Solution(found) =
                    DenseGame::default().solve(pair, Some(&hit.rows), coarse, self.control)?
                {
                    (scale, solution) = (coarse, found);
                    break;
                }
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
