//! The unrolled form of the built-in solver: one layer of variables for each step.
//!
//! With delays between `L` and `U`, a state `y` can follow `x` exactly when `L ⊗ x ≤ y ≤ U ⊗ x`,
//! because no two events share a delay. Both sides are max-atoms: `x_l ≤ y_i − L_il`, and
//! `y_i ≤ max_l (x_l + U_il)`. So any number of steps, with both sets, is one max-atom system.
//! It reads a graph's arcs with their tokens and needs no matrix, so it also takes fixed delays
//! when the matrix or its powers would be too large.

mod differences;
mod evaluate;
mod flowpipe;
mod forever;
mod game;
mod graph;
mod initial;
mod layers;
mod premise;
mod probe;
mod record;
mod refutation;
mod search;
mod spans;
#[cfg(test)]
pub(crate) mod tests;
mod unrolling;
mod witness;
mod zone;

use super::{Number, Outcome, Work, is_near};
use crate::{Control, Matrix, Obstacle, Problem, Result, Verdict, proof::Certificate};
use flowpipe::ZonePlan;
use graph::{UnitGraph, exact_scale, has_strict_start};
use initial::InitialAlternative;
pub(super) use probe::Prober;
use record::CertificateWriter;
use search::StepSearch;
use unrolling::Context;

/// The steps examined before the verdict is `unknown`.
const STEP_BUDGET: u64 = 100_000;
/// The operations before the verdict is `unknown`, and those for each arc if that is more.
const WORK_BUDGET: u64 = 1_000_000_000;
const WORK_BUDGET_PER_ARC: u64 = 5_000;

/// Whether the rows that the target watches, which fill up as steps go by, would be too large.
pub(super) fn suits_fixed_delays(problem: &Problem, matrix: &Matrix) -> bool {
    let affordable = matrix.finite_entries().saturating_mul(8).max(1 << 25);
    let are_too_many = |watched: usize| watched.saturating_mul(problem.events()) > affordable;
    // Each state has two terms, so a small model needs no count.
    are_too_many(2 * problem.events())
        && are_too_many(problem.target().terms().iter().filter_map(|term| term.event()).count())
}

pub(crate) fn solve(problem: &Problem, control: &Control, keep_proof: bool) -> Result<Outcome> {
    let budget = work_budget(problem, control, problem.dynamics().arc_count());
    solve_within(problem, control, budget, keep_proof)
}

/// [`solve`], with this budget of operations.
pub(super) fn solve_within(
    problem: &Problem,
    control: &Control,
    budget: Option<u64>,
    keep_proof: bool,
) -> Result<Outcome> {
    let _span = tracing::debug_span!("unrolled").entered();
    let outcome = solve_in::<i64>(problem, control, budget, keep_proof)?;
    match outcome.verdict {
        Verdict::Unknown { obstacle: Obstacle::OutOfRange, .. } => {
            solve_in::<i128>(problem, control, budget, keep_proof)
        }
        _ => Ok(outcome),
    }
}

fn solve_in<T: Number>(
    problem: &Problem,
    control: &Control,
    budget: Option<u64>,
    keep_proof: bool,
) -> Result<Outcome> {
    let (mut work, plan) = (Work::new(control, budget), ZonePlan::new(problem));
    let scale = exact_scale(problem, has_strict_start(problem.runs()));
    let initials: Vec<_> = problem.initial().alternatives().map(InitialAlternative::new).collect();
    let graph = match UnitGraph::<T>::new(problem, scale, plan.differences, &mut work) {
        Ok(graph) => graph,
        Err(error) => return Outcome::of(Err(error), 0, control),
    };
    let own_budget = if has_near_horizon(problem) { u64::MAX } else { STEP_BUDGET };
    let context = Context::new(graph, work, keep_proof);
    let record = CertificateWriter::new(keep_proof, plan.differences);
    let mut search = StepSearch { context, record, single_steps: 0, kept_bytes: 0 };
    let result = search.run(plan, (&initials, &[]), control.max_steps().unwrap_or(own_budget));
    let run = |(unrolling, initial)| witness::find(unrolling, initial, &mut search.context);
    let result = result.and_then(|result| result.try_map(run));
    let StepSearch { context: Context { work, .. }, record, single_steps, .. } = search;
    Ok(Outcome {
        certificate: record.certificate.map(Certificate::Unrolled),
        rounds: work.rounds,
        single_steps,
        ..Outcome::of(result, work.checked_through, control)?.with_conflict(problem, &record.used)
    })
}

fn has_near_horizon(problem: &Problem) -> bool {
    problem.horizon().is_some_and(is_near)
}

/// A budget of steps replaces that of operations only if it would also cover the way to the first
/// step that counts. Otherwise nothing would bound that way.
fn work_budget(problem: &Problem, control: &Control, arcs: usize) -> Option<u64> {
    let in_steps = control.max_steps().is_some_and(|steps| steps >= problem.first_step());
    let budget = WORK_BUDGET.max(WORK_BUDGET_PER_ARC * arcs as u64);
    (!in_steps && !has_near_horizon(problem)).then_some(budget)
}
