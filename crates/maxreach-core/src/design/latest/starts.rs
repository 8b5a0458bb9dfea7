//! The start times that due dates must be met from.

use std::collections::VecDeque;

use num_integer::Integer;

use super::passes::{NEVER, sum};
use crate::{
    Constraint, Control, Error, Rational, Result, Set,
    algebra::times,
    spectral::{Rewiring, ScaledArc},
    system::Groups,
};

/// A bound `left − right ≥ c`, as `([left, right], c)`.
type Bound = ([usize; 2], i128);

/// For each state, its latest time in the initial set, and whether some alternative has none for it.
/// There it counts at the earliest that it can be when the others are at their latest.
///
/// All bounds are even numerators over `denominator`. A time is odd if it must be just above such a one.
pub(super) fn latest(
    initial: &Set,
    states: usize,
    denominator: i128,
    control: &Control,
) -> Result<(Vec<i128>, Vec<bool>)> {
    let (mut start, mut is_open, mut has_runs) = (vec![NEVER; states], vec![false; states], false);
    // A strict bound is tighter by 1 in these units, and no two paths add up to an old unit.
    let (zero, scale) = (states, 2 * states as i128 + 4);
    for constraints in initial.alternatives() {
        let scaled = |it: &Constraint| {
            let bound = sum(times(it.bound().scaled(denominator)?, scale)?, it.is_strict().into())?;
            Ok(([it.left(), it.right()].map(|term| term.event().unwrap_or(zero)), bound))
        };
        let bounds = constraints.iter().map(scaled).collect::<Result<Vec<Bound>>>()?;
        let arcs =
            bounds.iter().map(|&([to, from], delay)| ScaledArc { from, to, tokens: 1, delay });
        let mut cycles = Rewiring::new(zero + 1, &Vec::from_iter(arcs), control)?;
        if cycles.slowest(Some(Rational::ZERO))?.is_some() {
            continue;
        }
        // A bound holds the negative of `right` up, and `left` too.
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
        for state in 0..states {
            let rounded = Some(latest[state])
                .filter(|&it| it != NEVER)
                .map(|it| Integer::div_ceil(&it, &scale));
            start[state] = start[state].max(rounded.unwrap_or(NEVER));
            is_open[state] |= negated[state] == NEVER;
        }
        has_runs = true;
    }
    if has_runs { Ok((start, is_open)) } else { Err(Error::NoRuns) }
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
