//! Runs the search for a system with fixed delays, and turns its end into a verdict.

use super::{
    Finding,
    game::{Answer, Game, exact_scale},
    question::Question,
    record::Record,
    search::{End, Engine, Hit, Search},
    stepper::Stepper,
};
use crate::{Control, Error, Matrix, Problem, Rational, Result, Verdict, Witness, proof::Evidence};

/// The steps taken one at a time before the verdict is `unknown`.
const STEP_BUDGET: u64 = 1_000_000;
/// A horizon up to here is taken as a wish to step that far if need be.
const FARTHEST_STEPPED_HORIZON: u64 = 100_000_000;

pub(super) fn solve(
    problem: &Problem,
    matrix: &Matrix,
    control: &Control,
    keep_proof: bool,
) -> Result<Finding> {
    let question = Question::new(problem)?;
    let near_horizon = problem.horizon().filter(|&horizon| horizon <= FARTHEST_STEPPED_HORIZON);
    let own_budget = near_horizon.map_or(STEP_BUDGET, |horizon| STEP_BUDGET.max(horizon + 1));
    let mut engine = Engine {
        problem,
        control,
        stepper: Stepper::new(matrix, problem.denominator(), control)?,
        game: Game::default(),
        record: keep_proof.then(|| Record::new(problem.denominator())),
        used: Default::default(),
        checked_through: 0,
        single_steps: 0,
        step_budget: control.max_steps().unwrap_or(own_budget),
    };
    let first_step = problem.first_step().min(1);
    let verdict = match engine.verdict(&question, first_step) {
        Ok(verdict) => verdict,
        Err(error) => Verdict::Unknown {
            obstacle: control.obstacle(error)?,
            checked_through: engine.checked_through,
        },
    };
    let alternatives: Vec<_> = problem.target().alternatives().collect();
    Ok(Finding {
        verdict,
        conflict: engine
            .used
            .iter()
            .map(|&(goal, position)| alternatives[goal][position])
            .collect(),
        evidence: engine
            .record
            .map(|record| Evidence::Phases { first_step, stretches: record.stretches }),
        rounds: engine.game.rounds,
        single_steps: engine.single_steps,
    })
}

impl Engine<'_> {
    fn verdict(&mut self, question: &Question, first_step: u64) -> Result<Verdict> {
        let (problem, control) = (self.problem, self.control);
        let rows = self.stepper.first_rows(&question.watched, first_step)?;
        Ok(match Search::new(self, question, problem.first_step()).run(rows, first_step)? {
            End::Reached(hit) => {
                let step = hit.step;
                let start = self.round_start(question, hit)?;
                let _span = tracing::debug_span!("replay", step).entered();
                Verdict::Reachable(Witness::from_start(problem, start, step, control)?)
            }
            End::Never(argument) => Verdict::Unreachable(argument),
            End::PastHorizon => {
                Verdict::UnreachableWithin { checked_through: self.checked_through }
            }
            End::Stuck(obstacle) => {
                Verdict::Unknown { obstacle, checked_through: self.checked_through }
            }
        })
    }

    /// Start times for a hit, in the coarsest of whole units, halves and decimals that has some.
    fn round_start(&mut self, question: &Question, hit: Hit) -> Result<Vec<Rational>> {
        let pair = question.pair(hit.pair);
        let (mut scale, mut solution) = (exact_scale(pair), hit.solution);
        let decimals = std::iter::successors(Some(10), |scale| Some(scale * 10));
        if scale > 1 {
            let exact = scale;
            for coarse in [1, 2].into_iter().chain(decimals).take_while(|&coarse| coarse < exact) {
                // A game of its own, so that the count of rounds is the search's.
                if let Answer::Solution(found) =
                    Game::default().solve(pair, Some(&hit.rows), coarse, self.control)?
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
