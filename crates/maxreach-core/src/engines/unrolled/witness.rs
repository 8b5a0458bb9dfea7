//! Turns a won game into a run that is easy to read: round times, and few delays stretched.

use super::{
    graph::UnitGraph,
    layers::Layers,
    premise::{Attempt, Premise},
    unrolling::{Context, Unrolling},
};
use crate::{
    Constraint, Error, Rational, Result, Witness,
    engines::{GameResult, Number, Work, round_scales},
    replay::{Raised, RunPlan},
};

/// Each pass can let the next stretch less, but seldom by much after the first few.
const CALMING_PASSES: usize = 4;

/// The replayed witness of an unrolling that has a solution which starts in `initial`.
pub(super) fn find<T: Number>(
    unrolling: Unrolling<T>,
    initial: &[Constraint],
    context: &mut Context<T>,
) -> Result<Witness> {
    let (target, step, exact) = (unrolling.target, unrolling.layers.depth, context.graph.scale);
    let _span = tracing::debug_span!("witness", step).entered();
    let (problem, control) = (context.graph.problem, context.work.control);
    if !problem.dynamics().is_fixed() {
        // The replay takes every step, however few of them the layers needed.
        let operations = step.saturating_mul(context.graph.arcs.len() as u64 + 1);
        context.work.spend(operations.min(isize::MAX as u64) as usize)?;
    }
    let lost_again = Error::Internal("a game that was won is lost when played again");
    if exact == 1 {
        return replayed(&unrolling, initial, context)?.ok_or(lost_again);
    }
    drop(unrolling);
    for scale in round_scales().take_while(|&scale| scale <= exact) {
        let mut work = Work::new(control, None);
        let graph = UnitGraph::<T>::new(problem, scale, false, &mut work)?;
        let coarse = &mut Context::new(graph, work, false);
        if let GameResult::Sat(shallow) = Unrolling::new(target, coarse)?
            && let GameResult::Sat(deep) = shallow.deepened(step, usize::MAX, coarse)?
            && let Some(witness) = replayed(&deep, initial, coarse)?
        {
            return Ok(witness);
        }
    }
    Err(lost_again)
}

fn replayed<T: Number>(
    unrolling: &Unrolling<T>,
    initial: &[Constraint],
    context: &mut Context<T>,
) -> Result<Option<Witness>> {
    let premise = Premise::WholeInitial(initial);
    let GameResult::Sat(mut attempt) = unrolling.starting_in(premise, context)? else {
        return Ok(None);
    };
    let (graph, layers, control) = (&context.graph, &unrolling.layers, context.work.control);
    let fixed = graph.dynamics.is_fixed();
    for _ in 0..if fixed { 0 } else { CALMING_PASSES } {
        control.proceed()?;
        attempt.game.values = calmed(unrolling, &attempt, graph)?;
    }
    let (values, mut starts) = (&attempt.game.values, layers.starts(graph)?);
    starts.extend((layers.nodes() as u32..).zip(attempt.further_starts.iter().copied()));
    let earliest = starts.iter().map(|&(node, _)| values[node as usize]).min().unwrap_or(values[0]);
    let anchored = initial.iter().chain(unrolling.target).any(Constraint::is_absolute);
    let origin: i128 = if anchored { values[0] } else { earliest }.into();
    let unit = graph.problem.denominator().checked_mul(graph.scale).ok_or(Error::OutOfRange)?;
    let exact = |time: T| Rational::new(time.into() - origin, unit);

    let mut start = vec![exact(earliest)?; graph.dynamics.states()];
    for (node, state) in starts {
        start[state] = exact(values[node as usize])?;
    }
    // Every other time, and all that cannot influence the target, takes the shortest delays.
    let mut raised = Vec::new();
    for &node in layers.inner.iter().rev().filter(|&&node| !attempt.game.is_lost(node)) {
        if values[node as usize] > arrival(node, values, layers, graph) {
            let (at, time) = (layers.occurrence(node), exact(values[node as usize])?);
            raised.push(Raised { step: layers.depth - at.back, node: at.event as usize, time });
        }
    }
    debug_assert!(!fixed || raised.is_empty());
    Witness::from_plan(graph.problem, RunPlan::new(start, raised), layers.depth, control).map(Some)
}

/// A solution with the same start and no later times, in which a delay is stretched only on the
/// way to a time that the target needs late.
fn calmed<T: Number>(
    unrolling: &Unrolling<T>,
    attempt: &Attempt<T>,
    graph: &UnitGraph<T>,
) -> Result<Vec<T>> {
    let (layers, values) = (&unrolling.layers, &attempt.game.values);
    let mut needed = vec![-T::INFINITE; values.len()];
    let prompt = earliest_run(layers, attempt, &needed, graph)?;
    for bound in &attempt.game.bounds[..unrolling.target.len()] {
        let need = &mut needed[bound.upper as usize];
        *need = (*need).max(values[bound.lower as usize] - bound.weight);
    }
    for &node in &layers.inner {
        let need = needed[node as usize];
        if need <= prompt[node as usize] {
            continue;
        }
        let ways = layers.sources(node, graph).map(|(from, _, arc)| (from as usize, arc.upper));
        let possible = ways.filter(|&(source, most)| values[source] + most >= need);
        if let Some((source, most)) = possible.max_by_key(|&(from, most)| prompt[from] + most) {
            needed[source] = needed[source].max(need - most);
        }
    }
    earliest_run(layers, attempt, &needed, graph)
}

/// The run from the same start in which each time is as early as its sources and `needed` allow.
fn earliest_run<T: Number>(
    layers: &Layers,
    attempt: &Attempt<T>,
    needed: &[T],
    graph: &UnitGraph<T>,
) -> Result<Vec<T>> {
    let mut run = attempt.game.values.clone();
    for &node in layers.inner.iter().rev().filter(|&&node| !attempt.game.is_lost(node)) {
        let time = arrival(node, &run, layers, graph).max(needed[node as usize]);
        run[node as usize] = time.stored()?;
    }
    Ok(run)
}

/// When the last source of a node arrives with the shortest delays.
fn arrival<T: Number>(node: u32, times: &[T], layers: &Layers, graph: &UnitGraph<T>) -> T {
    let arrivals =
        layers.sources(node, graph).map(|(from, _, arc)| times[from as usize] + arc.lower);
    arrivals.fold(-T::INFINITE, T::max)
}
