//! The unrolled form of the built-in solver: one layer of variables for each step.
//!
//! With delays between `L` and `U`, a state `y` can follow `x` exactly when `L ⊗ x ≤ y ≤ U ⊗ x`,
//! because no two events share a delay. Both sides are max-atoms: `x_l ≤ y_i − L_il`, and
//! `y_i ≤ max_l (x_l + U_il)`. So any number of steps, with both sets, is one max-atom system.
//! It needs no power of a matrix, so it also takes fixed delays when the powers would be too large.

mod evaluate;
mod forever;
mod game;
mod layers;
mod network;
mod number;
mod record;
mod refutation;
mod search;
mod system;
#[cfg(test)]
pub(crate) mod tests;
mod track;
mod witness;
mod work;
mod zone;

use super::Finding;
use crate::{Control, Error, Matrix, Obstacle, Problem, Result, Verdict, proof::Evidence};
use network::{Network, exact_scale};
use number::Number;
use search::Search;
use system::Context;
use work::Work;

/// The steps examined before the verdict is `unknown`.
const STEP_BUDGET: u64 = 100_000;
/// The operations before the verdict is `unknown`, and those for each arc if that is more.
const WORK_BUDGET: u64 = 1_000_000_000;
const WORK_BUDGET_PER_ARC: u64 = 5_000;
/// A horizon up to here is taken as a wish to go that far, whatever it costs.
const FARTHEST_STEPPED_HORIZON: u64 = 100_000_000;

/// Whether the rows that the target watches, which fill up as steps go by, would be too large.
pub(super) fn suits_fixed_delays(problem: &Problem, matrix: &Matrix) -> bool {
    let watched = problem.target().terms().iter().filter(|term| term.event().is_some()).count();
    let affordable = matrix.finite_entries().saturating_mul(8).max(1 << 25);
    watched.saturating_mul(problem.events()) > affordable
}

pub(super) fn solve(problem: &Problem, control: &Control, keep_proof: bool) -> Result<Finding> {
    let _span = tracing::debug_span!("unrolled").entered();
    let finding = solve_in::<i64>(problem, control, keep_proof)?;
    match finding.verdict {
        Verdict::Unknown { obstacle: Obstacle::OutOfRange, .. } => {
            solve_in::<i128>(problem, control, keep_proof)
        }
        _ => Ok(finding),
    }
}

fn solve_in<T: Number>(problem: &Problem, control: &Control, keep_proof: bool) -> Result<Finding> {
    let mut work = Work::new(control, None);
    let network = match Network::<T>::new(problem, exact_scale(problem), &mut work) {
        Ok(network) => network,
        Err(error) => return Ok(Finding::at_once(unknown(error, &work, 0)?, None)),
    };
    let step_budget = control.max_steps().unwrap_or(if has_near_horizon(problem) {
        u64::MAX
    } else {
        STEP_BUDGET
    });
    work.budget = work_budget(problem, control, network.arcs.len());
    let mut search = Search::new(Context::new(network, work, keep_proof));
    let verdict = search.run(step_budget);
    let Search { context, record, checked_through, single_steps, .. } = search;
    let alternatives: Vec<_> = problem.target().alternatives().collect();
    Ok(Finding {
        conflict: record.used.iter().map(|&(goal, nth)| alternatives[goal][nth]).collect(),
        rounds: context.work.rounds,
        single_steps,
        ..Finding::at_once(
            verdict.or_else(|error| unknown(error, &context.work, checked_through))?,
            record.evidence.map(Evidence::Unrolled),
        )
    })
}

fn has_near_horizon(problem: &Problem) -> bool {
    problem.horizon().is_some_and(|last| last <= FARTHEST_STEPPED_HORIZON)
}

/// A budget of steps replaces that of operations only if it would also cover the way to the first
/// step that counts. Otherwise nothing would bound that way.
fn work_budget(problem: &Problem, control: &Control, arcs: usize) -> Option<u64> {
    let in_steps = control.max_steps().is_some_and(|steps| steps >= problem.first_step());
    let budget = WORK_BUDGET.max(WORK_BUDGET_PER_ARC * arcs as u64);
    (!in_steps && !has_near_horizon(problem)).then_some(budget)
}

/// The verdict that an error in mid-search stands for; any other error comes back.
fn unknown(error: Error, work: &Work, checked_through: u64) -> Result<Verdict> {
    let obstacle = match (error, work.spent_budget()) {
        (Error::Interrupted, Some(budget)) => Obstacle::SizeBudget(format!(
            "the budget of {budget} operations ran out before an argument for all later steps was found"
        )),
        (Error::TooLarge, _) => Obstacle::SizeBudget(
            "the unrolled steps, their run or their proof would outgrow a gigabyte of memory"
                .into(),
        ),
        (error, _) => work.control.obstacle(error)?,
    };
    Ok(Verdict::Unknown { obstacle, checked_through })
}
