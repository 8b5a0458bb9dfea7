//! The least amount above which a cycle on the path of a run falls ever further behind.
//!
//! Say that `left − right > c` alone breaks the requirement, and the path to `left` comes back to a
//! node in the same state of the order. That closed walk and its modes can be repeated at will. If the
//! node does not lead to `right`, its long delays leave `right` at the pace of the shortest ones. So once
//! the walk takes longer than that, some number of repetitions exceeds `c`, and so do all greater ones.
//!
//! A walk starts with an arc that holds a token, so its steps have only its own incidents.

use std::collections::HashMap;

use super::{
    stretch::{Affine, reached},
    trace::{Spot, Trace},
};
use crate::{
    Constraint, Control, Dynamics, EventGraph, Place, Rational, Result, spectral::Spectrum,
    system::least_period,
};

/// With modes, so many different walks are held against the pace of `right`.
const MOST_PACES: usize = 8;

pub(super) fn least_amount(trace: &Trace, control: &Control) -> Result<Option<Rational>> {
    let limit = trace.system().incidents();
    if trace.problem.horizon().is_some() || limit.is_some_and(|it| !it.is_per_step()) {
        return Ok(None);
    }
    let Some(&(constraint, step)) = trace.met.iter().find(|it| is_enough(trace, &it.0)) else {
        return Ok(None);
    };
    let (system, [left, right]) =
        (trace.system(), [constraint.left(), constraint.right()].map(|it| trace.spot(it, step)));
    let sources = |node| system.arcs_into(node).map(|arc| arc.from);
    let feeds_right = reached(system.nodes(), right.iter().map(|it| it.0), sources);
    let (places, mut paces) = (places_in_order(trace), HashMap::new());

    // For a node and a place in the order: its later step on the path, and the way from there on.
    let mut met = HashMap::<_, (i64, Affine)>::new();
    let (mut at, mut way, mut least) = (left, Affine::fixed(Rational::ZERO), None::<Rational>);
    while let Some(spot) = at.filter(|&(node, step): &Spot| step > 0 && !feeds_right[node]) {
        let ((node, step), delay) = trace.cause(spot)?;
        (at, way) = (Some((node, step)), way.plus(delay)?);
        if step < spot.1
            && let Ok(first) = usize::try_from(step)
            && let Some((later, rest)) = met.insert((node, places.get(first)), (step, way))
        {
            let modes = trace.run.modes().get(first..later as usize).unwrap_or(&[0]);
            let lap = &modes[..least_period(modes)];
            if !paces.contains_key(lap) && paces.len() < MOST_PACES {
                paces.insert(lap, pace(system, &feeds_right, lap, control)?);
            }
            let Some(pace) = paces.get(lap) else { continue };
            let walk = way.plus(Affine { base: -rest.base, gain: -rest.gain })?;
            let amount = walk.reaches(pace.checked_mul((later - step).into())?)?;
            least = least.into_iter().chain(amount).min();
        }
    }
    Ok(least.map(|amount| amount.max(Rational::ZERO)))
}

/// Whether the requirement breaks once this difference is large enough. With no modes and no limit
/// the cycle can be long at every step, so that all steps of a pattern have that.
fn is_enough(trace: &Trace, constraint: &Constraint) -> bool {
    let (pattern, system) = (trace.problem.goal(), trace.system());
    let terms = |it: &Constraint| (it.left(), it.right());
    let is_alone = |all: &[Constraint]| all.iter().all(|it| terms(it) == terms(constraint));
    let is_met: Vec<_> =
        pattern.sets().iter().map(|set| set.alternatives().any(is_alone)).collect();
    let late = pattern.lookback() + 1;
    (pattern.as_set().is_some() || (system.order().is_none() && system.limit().is_none()))
        && pattern.truth(late..late + 1, &mut |set, steps| steps.map(|_| is_met[set]).collect())
            == [true]
}

/// A state of the order after each step from 0 on, along the modes of the run. None without an order.
fn places_in_order(trace: &Trace) -> Vec<usize> {
    let (Some(order), modes) = (trace.system().order(), trace.run.modes()) else {
        return Vec::new();
    };
    let mut possible = vec![vec![0]];
    modes.iter().for_each(|&mode| {
        possible.push(order.after(possible[possible.len() - 1].clone(), &[mode]))
    });
    let mut places = vec![possible[modes.len()][0]];
    for (&mode, before) in modes.iter().zip(&possible).rev() {
        let leading = order.before(&places[places.len() - 1..], mode);
        places.extend(leading.into_iter().find(|it| before.binary_search(it).is_ok()));
    }
    places.reverse();
    places
}

/// The most that some nodes, which wait for no others, gain in a step when a lap of modes repeats and
/// all delays are at their shortest. The constant has no nodes, and gains nothing.
fn pace(system: &Dynamics, nodes: &[bool], lap: &[usize], control: &Control) -> Result<Rational> {
    let (count, mut arcs) = (nodes.len(), Vec::new());
    for (position, &mode) in lap.iter().enumerate() {
        for to in (0..count).filter(|&node| nodes[node]) {
            arcs.extend(system.each_mode()[mode].arcs_into(to).map(|arc| {
                let from = (position as i64 - i64::from(arc.tokens)).rem_euclid(lap.len() as i64);
                Place::new(
                    from as usize * count + arc.from,
                    position * count + to,
                    arc.lower,
                    arc.tokens,
                )
            }));
        }
    }
    let spectrum = Spectrum::of_graph(&EventGraph::new(count * lap.len(), arcs)?, control)?;
    Ok(spectrum.eigenvalue().unwrap_or_default())
}
