//! The start times that due dates must be met from.

use std::collections::VecDeque;

use super::passes::{NEVER, sum};
use crate::{
    Constraint, Control, Error, Rational, Result, Runs, Term,
    algebra::times,
    spectral::{Rewiring, ScaledArc},
    system::Groups,
};

/// For each state, its latest time in the initial set, and whether some alternative has none for it.
/// There it counts at the earliest that it can be when the others are at their latest.
pub(super) fn latest(
    runs: &Runs,
    denominator: i128,
    control: &Control,
) -> Result<(Vec<i128>, Vec<bool>)> {
    let zero = runs.dynamics().states();
    let (mut start, mut is_open, mut has_runs) = (vec![NEVER; zero], vec![false; zero], false);
    for constraints in runs.initial().alternatives() {
        let variable = |term: Term| term.event().unwrap_or(zero);
        let scaled = |it: &Constraint| {
            Ok(([it.left(), it.right()].map(variable), it.bound().scaled(denominator)?))
        };
        let bounds = constraints.iter().map(scaled).collect::<Result<Vec<_>>>()?;
        if contradict(&bounds, constraints, zero + 1, control)? {
            continue;
        }
        // `left − right ≥ c` bounds the negative of `right` from below, and `left` too.
        let mut negated = vec![NEVER; zero + 1];
        negated[zero] = 0;
        raise(
            &mut negated,
            || bounds.iter().map(|&([left, right], c)| (left, (right, c))),
            control,
        )?;
        let mut latest: Vec<_> =
            negated.iter().map(|&it| if it == NEVER { it } else { -it }).collect();
        raise(
            &mut latest,
            || bounds.iter().map(|&([left, right], c)| (right, (left, c))),
            control,
        )?;
        for state in 0..zero {
            start[state] = start[state].max(latest[state]);
            is_open[state] |= negated[state] == NEVER;
        }
        has_runs = true;
    }
    if has_runs { Ok((start, is_open)) } else { Err(Error::NoRuns) }
}

/// Whether some cycle of the bounds is positive, or is 0 and has a strict one.
fn contradict(
    bounds: &[([usize; 2], i128)],
    given: &[Constraint],
    variables: usize,
    control: &Control,
) -> Result<bool> {
    let arc = |(&([to, from], bound), given): (&([usize; 2], i128), &Constraint)| {
        let delay = sum(times(bound, variables as i128 + 1)?, given.is_strict().into())?;
        Ok(ScaledArc { from, to, tokens: 1, delay })
    };
    let arcs = bounds.iter().zip(given).map(arc).collect::<Result<Vec<_>>>()?;
    Ok(Rewiring::new(variables, &arcs, control)?.slowest(Some(Rational::ZERO))?.is_some())
}

/// Raises the values until each arc `(from, (to, length))` has `to ≥ from + length`. No cycle of them
/// is positive.
fn raise<I: Iterator<Item = (usize, (usize, i128))>>(
    values: &mut [i128],
    arcs: impl Fn() -> I,
    control: &Control,
) -> Result<()> {
    let leaving = Groups::new(values.len(), arcs);
    let mut is_queued: Vec<_> = values.iter().map(|&it| it != NEVER).collect();
    let mut queue: VecDeque<_> = (0..values.len()).filter(|&it| is_queued[it]).collect();
    while let Some(from) = queue.pop_front() {
        control.proceed()?;
        is_queued[from] = false;
        for &(to, length) in leaving.get(from) {
            let offer = sum(values[from], length)?;
            if offer > values[to] {
                values[to] = offer;
                queue.extend((!std::mem::replace(&mut is_queued[to], true)).then_some(to));
            }
        }
    }
    Ok(())
}
