//! The engines, side by side, and the choice among those of the built-in solver.

mod beyond;
mod choice;
pub mod explicit;
pub(crate) mod number;
mod outcome;
mod period;
pub(crate) mod powers;
mod screening;
pub(crate) mod separation;
pub(crate) mod unrolled;
pub(crate) mod work;

use crate::{Argument, Control, Obstacle, Problem, Result, Verdict, proof::Certificate};
pub use choice::Method;
use choice::{Engine, Plan};
pub use outcome::Outcome;

/// Answers the question.
///
/// With fixed delays, or a target that is a union of single differences, the verdict is unknown
/// only if `control` stops the work, a number outgrows 128 bits, or no period shows within a
/// budget. Conjunctions with uncertain delays or on a large graph are unrolled step by step;
/// without a horizon, that search can fail to settle all steps.
pub fn solve(problem: &Problem, control: &Control) -> Result<Outcome> {
    find(problem, control, false)
}

/// [`solve`], with a [`Proof`] of the verdict. This can take longer and more memory.
pub fn prove(problem: &Problem, control: &Control) -> Result<Outcome> {
    find(problem, control, true)?.with_proof()
}

/// [`prove`] by one engine alone, if that engine takes the question.
///
/// It is public only to test the engines against each other, and may change in any release.
#[doc(hidden)]
pub fn prove_by(method: Method, problem: &Problem, control: &Control) -> Option<Result<Outcome>> {
    Some(find_by(method, problem, control)?.and_then(Outcome::with_proof))
}

fn find(problem: &Problem, control: &Control, keep_proof: bool) -> Result<Outcome> {
    let _span = tracing::info_span!("builtin", events = problem.events()).entered();
    let plan @ Plan { engine, screens, why } = choice::choose(problem);
    tracing::debug!(why, "chose an engine");
    let run = |problem: &Problem| run(engine, problem, control, keep_proof);
    let mut outcome = match with_empty_set(problem, engine, control) {
        Ok(Some(outcome)) => outcome,
        Ok(None) if screens => screening::solve(problem, control, keep_proof, run)?,
        Ok(None) => run(problem)?,
        Err(error) => Outcome::new(
            Verdict::Unknown { obstacle: control.obstacle(error)?, checked_through: 0 },
            None,
        ),
    };
    if matches!(outcome.verdict, Verdict::UnreachableWithin { .. }) {
        outcome = beyond::settle(problem, plan, control, keep_proof)?.unwrap_or(outcome);
    }
    tracing::info!(rounds = outcome.rounds, single_steps = outcome.single_steps, "finished");
    Ok(outcome)
}

/// What one engine finds, with no screening and no second try.
fn find_by(method: Method, problem: &Problem, control: &Control) -> Option<Result<Outcome>> {
    let engine = method.engine(problem)?;
    let at_once = with_empty_set(problem, engine, control).transpose();
    Some(at_once.unwrap_or_else(|| run_alone(engine, problem, control, true)))
}

fn run_alone(
    engine: Engine,
    problem: &Problem,
    control: &Control,
    keep_proof: bool,
) -> Result<Outcome> {
    match engine {
        Engine::Powers(matrix) => powers::solve(problem, matrix, control, keep_proof),
        Engine::Separation => separation::solve(problem, control, keep_proof),
        Engine::Unrolled => unrolled::solve(problem, control, keep_proof),
    }
}

fn run(engine: Engine, problem: &Problem, control: &Control, keep_proof: bool) -> Result<Outcome> {
    let outcome = run_alone(engine, problem, control, keep_proof)?;
    // The unrolled form has no phases, so fixed delays get a second try, at the matrix's price.
    if let Verdict::Unknown { obstacle: Obstacle::StepBudget(_) | Obstacle::SizeBudget(_), .. } =
        outcome.verdict
        && matches!(engine, Engine::Unrolled)
        && let Some(matrix) = choice::matrix_for_powers(problem)
    {
        return powers::solve(problem, matrix, control, keep_proof);
    }
    Ok(outcome)
}

fn with_empty_set(problem: &Problem, engine: Engine, control: &Control) -> Result<Option<Outcome>> {
    let never = |argument, evidence| Outcome::new(Verdict::Unreachable(argument), Some(evidence));
    // The separation engine notices this itself, in linear time for a box.
    if !matches!(engine, Engine::Separation)
        && let Some(cycles) = powers::contradictions(problem.initial(), control)?
    {
        return Ok(Some(never(Argument::EmptyInitialSet, Certificate::EmptyInitialSet(cycles))));
    }
    let cycles = powers::contradictions(problem.target(), control)?;
    Ok(cycles.map(|cycles| never(Argument::EmptyTarget, Certificate::EmptyTarget(cycles))))
}
