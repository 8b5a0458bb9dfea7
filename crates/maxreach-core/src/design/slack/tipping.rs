//! The least amount at which a run like a given one breaks its requirement.
//!
//! The run meets some constraints `left − right ≥ c`. Keep its modes, and for each left time a path of
//! waits that explains it. Now take any numbers in which the start is in the initial set, the right
//! times and all that they wait for are no earlier than their shortest delays allow, each time on a
//! path is no later than its wait allows, and those constraints hold. The run from that start in which
//! only the paths are raised, to those numbers, has its left times at least as late and its right times
//! no later. So it breaks the requirement too, with no more incidents.
//!
//! Those are difference constraints, and a wait that grows holds the amount. They can be met unless a
//! cycle of them is positive, so the least amount is a greatest cycle ratio, with gains as tokens.
//! Strict bounds are taken as weak: the run meets them at its own amount, so every amount above the
//! least has a solution that does.

use super::{
    stretch::Affine,
    trace::{Cause, Spot, Trace},
};
use crate::{
    Control, Error, Rational, Result,
    algebra::{lcm, whole_multiples},
    spectral::{Rewiring, ScaledArc},
};

/// `None` if the gains are too far apart to stand for tokens.
pub(super) fn least_amount(trace: &Trace, control: &Control) -> Result<Option<Rational>> {
    let (states, nodes) = (trace.system().states(), trace.system().nodes());
    let variables = states + 1 + trace.run.step() as usize * nodes;
    let variable = |spot: Option<Spot>| match spot {
        Some((node, step @ 1..)) => states + 1 + (step as usize - 1) * nodes + node,
        start => start
            .and_then(|(node, step)| trace.system().state(node, step.unsigned_abs() as usize))
            .unwrap_or(states),
    };
    let mut starts = trace.problem.initial().alternatives();
    let start = starts.find(|all| all.iter().all(|it| trace.holds(it, 0)));
    let start = start.ok_or(Error::Internal("a run starts outside the initial set"))?;

    // Each is `to ≥ from + base − gain × amount`.
    let mut bounds = Vec::new();
    let (mut is_capped, mut is_on_path) = (vec![false; variables], vec![false; variables]);
    let first_visit = |seen: &mut [bool], spot: Spot| {
        spot.1 > 0 && !std::mem::replace(&mut seen[variable(Some(spot))], true)
    };
    for (constraint, step) in start.iter().map(|&it| (it, 0)).chain(trace.met.iter().copied()) {
        let [mut left, right] =
            [constraint.left(), constraint.right()].map(|it| trace.spot(it, step));
        bounds.push((variable(right), variable(left), Affine::fixed(constraint.bound())));
        while let Some(spot) = left.filter(|&it| first_visit(&mut is_on_path, it)) {
            let Cause { from, delay, .. } = trace.cause(spot)?;
            bounds.push((
                variable(left),
                variable(Some(from)),
                Affine { base: -delay.base, ..delay },
            ));
            left = Some(from);
        }
        let mut open = Vec::from_iter(right);
        while let Some(spot) = open.pop() {
            for (from, _, wait) in
                first_visit(&mut is_capped, spot).then(|| trace.waits(spot)).into_iter().flatten()
            {
                bounds.push((
                    variable(Some(from)),
                    variable(Some(spot)),
                    Affine::fixed(wait.lower),
                ));
                open.push(from);
            }
        }
    }

    let gains: Vec<_> = bounds.iter().map(|it| it.2.gain).collect();
    let Some((tokens, unit)) = whole_multiples(&gains) else { return Ok(None) };
    let denominator = bounds.iter().map(|it| it.2.base.denominator()).try_fold(1, lcm)?;
    let arc = |(&(from, to, bound), tokens): (&(_, _, Affine), _)| {
        Ok(ScaledArc { from, to, tokens, delay: bound.base.scaled(denominator)? })
    };
    let arcs = bounds.iter().zip(tokens).map(arc).collect::<Result<Vec<_>>>()?;
    let slowest = Rewiring::new(variables, &arcs, control)?.slowest(Some(Rational::ZERO))?;
    let ratio = slowest.map_or(Rational::ZERO, |it| it.0);
    ratio.checked_div(unit)?.checked_div(Rational::new(denominator, 1)?).map(Some)
}
