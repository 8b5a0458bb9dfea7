//! One step of a run with uncertain delays, from the times that an engine asks for.

use crate::{Dynamics, Error, Rational, Result};

/// The state after `before` in which each event is as near to its `wanted` time as its delays
/// allow. An event with no such time is as early as it can be.
pub fn nearest_state(
    dynamics: &Dynamics,
    before: &[Rational],
    wanted: &[Option<Rational>],
) -> Result<Vec<Rational>> {
    let mut now = vec![Rational::ZERO; dynamics.events()];
    for &event in dynamics.firing_order() {
        let (mut earliest, mut latest) = (None, None);
        for delay in dynamics.delays_into(event) {
            let source = delay.source.value(&now, Some(before))?;
            earliest = earliest.max(Some(source.checked_add(delay.lower)?));
            latest = latest.max(Some(source.checked_add(delay.upper)?));
        }
        let time = wanted.get(event).copied().flatten().max(earliest).min(latest);
        now[event] = time.ok_or(Error::EmptyRow(event))?;
    }
    Ok(now)
}
