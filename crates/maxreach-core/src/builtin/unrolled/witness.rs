//! Turns a won game into a run that is easy to read: round times, and few delays stretched.

use super::{
    layers::Layers,
    network::Network,
    number::Number,
    system::{Answer, Context, Played, Premise, System},
    work::Work,
};
use crate::{Constraint, Error, Rational, Result, Term, Witness};

/// The times in the longest run that is written out: about half a gigabyte.
const MOST_TIMES: u64 = 1 << 24;
/// Each pass can let the next stretch less, but seldom by much after the first few.
const CALMING_PASSES: usize = 4;

/// The replayed witness for a solution of `system` that starts in `initial`.
pub(super) fn find<T: Number>(
    system: System<T>,
    played: Played<T>,
    initial: &[Constraint],
    context: &mut Context<T>,
) -> Result<Witness> {
    let _span = tracing::debug_span!("witness", step = system.layers.depth()).entered();
    let (problem, control) = (context.network.problem, context.work.control);
    let (target, step, exact) = (system.target, system.layers.depth(), context.network.scale);
    if exact == 1 {
        return replayed(&system, played, initial, context);
    }
    drop((system, played));
    let decimals = std::iter::successors(Some(10), |scale| Some(scale * 10));
    for scale in [1, 2].into_iter().chain(decimals).take_while(|&scale| scale <= exact) {
        let mut work = Work::new(control, None);
        let coarse = &mut Context::new(Network::<T>::new(problem, scale, &mut work)?, work, false);
        if let Answer::Solved(system) = System::new(target, coarse)?
            && let Answer::Solved(system) = system.deepened(step, usize::MAX, coarse)?
            && let Answer::Solved(played) = system.starting_in(Premise::Initial(initial), coarse)?
        {
            return replayed(&system, played, initial, coarse);
        }
    }
    Err(Error::Internal("a game that was won is lost when played again"))
}

fn replayed<T: Number>(
    system: &System<T>,
    mut played: Played<T>,
    initial: &[Constraint],
    context: &mut Context<T>,
) -> Result<Witness> {
    let (network, layers, control) = (&context.network, &system.layers, context.work.control);
    let problem = network.problem;
    let fixed = problem.dynamics().matrix().is_some();
    if !fixed {
        if (layers.depth() + 1).saturating_mul(network.events() as u64) > MOST_TIMES {
            return Err(Error::TooLarge);
        }
        for _ in 0..CALMING_PASSES {
            control.proceed()?;
            played.game.values = calmed(system, &played, network)?;
        }
    }
    let values = &played.game.values;
    let starts = &values[layers.frontier_base() as usize..];
    let earliest = starts.iter().min().copied().unwrap_or(values[0]);
    let mut constraints = initial.iter().chain(system.target);
    let anchored = constraints.any(|c| (c.left() == Term::Zero) != (c.right() == Term::Zero));
    let origin: i128 = if anchored { values[0] } else { earliest }.into();
    let unit = problem.denominator().checked_mul(network.scale).ok_or(Error::OutOfRange)?;
    let times = |state: &[T]| -> Result<Vec<_>> {
        state.iter().map(|&time| Rational::new(time.into() - origin, unit)).collect()
    };

    let mut state = vec![earliest; network.events()];
    for (&event, &time) in layers.frontier.iter().chain(&played.further_starts).zip(starts) {
        state[event as usize] = time;
    }
    if fixed {
        return Witness::from_start(problem, times(&state)?, layers.depth(), control);
    }
    let mut states = vec![times(&state)?];
    for layer in layers.steps.iter().rev() {
        control.proceed()?;
        let mut now = vec![-T::INFINITE; network.events()];
        for (&event, &time) in layer.shape.events.iter().zip(&values[layer.base as usize..]) {
            now[event as usize] = time;
        }
        // The events that cannot influence the target take their shortest delays.
        for &event in network.firing_order() {
            for arc in network.arcs_into(event) {
                let source = if arc.same_step { &now } else { &state }[arc.source as usize];
                now[event] = now[event].max(source + arc.lower);
            }
            now[event].stored()?;
        }
        states.push(times(&now)?);
        state = now;
    }
    Witness::from_states(problem, states)
}

/// A solution with the same start and no later times, in which a delay is stretched only on the
/// way to a time that the target needs late.
fn calmed<T: Number>(
    system: &System<T>,
    played: &Played<T>,
    network: &Network<T>,
) -> Result<Vec<T>> {
    let (layers, values) = (&system.layers, &played.game.values);
    let mut needed = vec![-T::INFINITE; values.len()];
    let prompt = earliest_run(layers, values, &needed, network)?;
    for bound in &played.game.bounds[..system.target.len()] {
        let need = &mut needed[bound.upper as usize];
        *need = (*need).max(values[bound.lower as usize] - bound.weight);
    }
    for layer in &layers.steps {
        for &own in layer.shape.order.iter().rev() {
            let node = (layer.base + own) as usize;
            if needed[node] <= prompt[node] {
                continue;
            }
            let ways = layer.shape.sources(own).iter().map(|link| {
                ((layer.base + link.node) as usize, network.arcs[link.arc as usize].upper)
            });
            let possible = ways.filter(|&(source, most)| values[source] + most >= needed[node]);
            if let Some((source, most)) = possible.max_by_key(|&(from, most)| prompt[from] + most) {
                needed[source] = needed[source].max(needed[node] - most);
            }
        }
    }
    earliest_run(layers, values, &needed, network)
}

/// The run from the same start in which each time is as early as its sources and `needed` allow.
fn earliest_run<T: Number>(
    layers: &Layers,
    values: &[T],
    needed: &[T],
    network: &Network<T>,
) -> Result<Vec<T>> {
    let mut run = values.to_vec();
    for layer in layers.steps.iter().rev() {
        for &own in &layer.shape.order {
            let node = (layer.base + own) as usize;
            let arrivals = layer.shape.sources(own).iter().map(|link| {
                run[(layer.base + link.node) as usize] + network.arcs[link.arc as usize].lower
            });
            run[node] = arrivals.fold(needed[node], T::max).stored()?;
        }
    }
    Ok(run)
}
