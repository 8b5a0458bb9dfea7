//! Looks for an argument that a target stays out of reach past the horizon too.
//!
//! The powers and the unrolled engine find such arguments on their way to the horizon. A walk of
//! the separation engine can get there long before it ends, and charts then hide the steps from
//! those two. Nobody has asked about later steps, so each look has a small budget.

use super::{Method, Outcome, choice, powers, separation, unrolled};
use crate::{Control, Error, Problem, Result, Verdict};

/// The operations for walking on, and for an engine that takes the target as a whole.
const WALK_BUDGET: u64 = 10_000_000;
const WHOLE_BUDGET: u64 = 100_000_000;

pub(super) const DISAGREEMENT: Error = Error::Internal("two engines disagree within the horizon");

/// For a target that is ruled out up to the horizon, by a `direct` engine or else as conjunctions:
/// an outcome for all steps, if one is found.
pub(super) fn settle(
    problem: &Problem,
    direct: Option<Method>,
    control: &Control,
    keep_proof: bool,
) -> Result<Option<Outcome>> {
    let _span = tracing::debug_span!("beyond the horizon").entered();
    let control = &control.without_progress();
    let as_a_whole = || as_a_whole(problem, control, keep_proof);
    let found = match direct {
        Some(Method::Separation) => separation::for_ever(problem, control, WALK_BUDGET, keep_proof)
            .or_else(|error| control.obstacle(error).and_then(|_| as_a_whole())),
        None if problem.pattern().is_none() => as_a_whole(),
        _ => Ok(None),
    };
    match found {
        Ok(found) => Ok(found.filter(|it| matches!(it.verdict, Verdict::Unreachable(_)))),
        Err(error) => control.obstacle(error).map(|_| None),
    }
}

fn as_a_whole(problem: &Problem, control: &Control, keep_proof: bool) -> Result<Option<Outcome>> {
    // Zones and phases must hold the clock too, and seldom succeed where its envelope has not.
    // They take no modes.
    if problem.dynamics().timetable().is_some() || problem.dynamics().order().is_some() {
        return Ok(None);
    }
    let (is_limited, problem) = (problem.dynamics().limit().is_some(), &problem.without_limit());
    let found = match choice::affordable_matrix(problem) {
        Some(matrix) => {
            let watched = problem.target().terms().len().max(1);
            let step = watched.saturating_mul(matrix.finite_entries() + problem.events());
            let steps = (WHOLE_BUDGET / step as u64).min(control.max_steps().unwrap_or(u64::MAX));
            powers::solve(problem, &control.clone().with_max_steps(steps), keep_proof)?
        }
        None if problem.events() > choice::SOME_STATES => return Ok(None),
        None => unrolled::solve_within(problem, control, Some(WHOLE_BUDGET), keep_proof)?,
    };
    match found.verdict {
        Verdict::Reachable(_) if !is_limited => Err(DISAGREEMENT),
        _ => Ok(Some(found)),
    }
}
