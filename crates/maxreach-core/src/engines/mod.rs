//! The engines, side by side, and the choice among those of the built-in solver.

mod beyond;
mod choice;
pub mod explicit;
pub(crate) mod number;
mod period;
pub(crate) mod powers;
mod screening;
pub(crate) mod separation;
pub(crate) mod unrolled;
pub(crate) mod work;

use crate::{Argument, Constraint, Control, Obstacle, Problem, Result, Verdict, proof::Evidence};
pub use choice::Method;
use choice::{Engine, Plan};

/// What an engine finds.
#[derive(Clone, Debug)]
pub(crate) struct Conclusion {
    pub(crate) verdict: Verdict,
    pub(crate) conflict: Vec<Constraint>,
    pub(crate) evidence: Option<Evidence>,
    pub(crate) rounds: u64,
    pub(crate) single_steps: u64,
}

pub(crate) fn find(problem: &Problem, control: &Control, keep_proof: bool) -> Result<Conclusion> {
    let _span = tracing::info_span!("builtin", events = problem.events()).entered();
    let plan @ Plan { engine, screens, why } = choice::choose(problem);
    tracing::debug!(why, "chose an engine");
    let run = |problem: &Problem| run(engine, problem, control, keep_proof);
    let mut conclusion = match with_empty_set(problem, engine, control) {
        Ok(Some(conclusion)) => conclusion,
        Ok(None) if screens => screening::solve(problem, control, keep_proof, run)?,
        Ok(None) => run(problem)?,
        Err(error) => Conclusion::at_once(
            Verdict::Unknown { obstacle: control.obstacle(error)?, checked_through: 0 },
            None,
        ),
    };
    if matches!(conclusion.verdict, Verdict::UnreachableWithin { .. }) {
        conclusion = beyond::settle(problem, plan, control, keep_proof)?.unwrap_or(conclusion);
    }
    tracing::info!(rounds = conclusion.rounds, single_steps = conclusion.single_steps, "finished");
    Ok(conclusion)
}

/// What one engine finds, with no screening and no second try.
pub(crate) fn find_by(
    method: Method,
    problem: &Problem,
    control: &Control,
) -> Option<Result<Conclusion>> {
    let engine = method.engine(problem)?;
    let at_once = with_empty_set(problem, engine, control).transpose();
    Some(at_once.unwrap_or_else(|| run_alone(engine, problem, control, true)))
}

fn run_alone(
    engine: Engine,
    problem: &Problem,
    control: &Control,
    keep_proof: bool,
) -> Result<Conclusion> {
    match engine {
        Engine::Powers(matrix) => powers::solve(problem, matrix, control, keep_proof),
        Engine::Separation => separation::solve(problem, control, keep_proof),
        Engine::Unrolled => unrolled::solve(problem, control, keep_proof),
    }
}

fn run(
    engine: Engine,
    problem: &Problem,
    control: &Control,
    keep_proof: bool,
) -> Result<Conclusion> {
    let conclusion = run_alone(engine, problem, control, keep_proof)?;
    // The unrolled form has no phases, so fixed delays get a second try, at the matrix's price.
    if let Verdict::Unknown { obstacle: Obstacle::StepBudget(_) | Obstacle::SizeBudget(_), .. } =
        conclusion.verdict
        && matches!(engine, Engine::Unrolled)
        && let Some(matrix) = choice::matrix_for_powers(problem)
    {
        return powers::solve(problem, matrix, control, keep_proof);
    }
    Ok(conclusion)
}

fn with_empty_set(
    problem: &Problem,
    engine: Engine,
    control: &Control,
) -> Result<Option<Conclusion>> {
    let never =
        |argument, evidence| Conclusion::at_once(Verdict::Unreachable(argument), Some(evidence));
    // The separation engine notices this itself, in linear time for a box.
    if !matches!(engine, Engine::Separation)
        && let Some(cycles) = powers::contradictions(problem.initial(), control)?
    {
        return Ok(Some(never(Argument::EmptyInitialSet, Evidence::EmptyInitialSet(cycles))));
    }
    let cycles = powers::contradictions(problem.target(), control)?;
    Ok(cycles.map(|cycles| never(Argument::EmptyTarget, Evidence::EmptyTarget(cycles))))
}

impl Conclusion {
    fn at_once(verdict: Verdict, evidence: Option<Evidence>) -> Self {
        Self { verdict, conflict: Vec::new(), evidence, rounds: 0, single_steps: 0 }
    }
}
