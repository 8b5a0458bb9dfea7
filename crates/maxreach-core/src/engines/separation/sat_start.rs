//! The test that decides a step: it is sat exactly if some start time's gain exceeds its floor.

use super::{
    layout::{Layout, Spot},
    length::Length,
    start::StartSet,
    walk::Walk,
};
use crate::{
    Result,
    engines::{Number, Work},
};

/// A start time whose gain carries the later time past the bound.
#[derive(Clone, Copy, Debug)]
pub(super) struct SatStart {
    pub(super) spot: Spot,
    /// Nothing holds it down, so it carries the later time past any bound.
    pub(super) is_free: bool,
}

impl<T: Number> StartSet<T> {
    /// Whether some run of `walk.layer` steps from this set has the difference past its bound.
    /// With affine lengths, `walk.laps` learns for how long the answer stays no.
    pub(super) fn sat_start<L: Length<Number = T>>(
        &self,
        layout: &Layout<T>,
        walk: &mut Walk<L>,
        work: &mut Work,
    ) -> Result<Option<SatStart>> {
        work.spend(2 * walk.pending_slots(layout))?;
        let needs = walk.pending(layout).map(|(spot, paths)| (layout.variable(spot), paths.need));
        let (floors, mut laps, mut found) = (self.floors(needs, work)?, walk.laps, None);
        for (spot, paths) in walk.pending(layout).filter(|(_, paths)| paths.gain.exists()) {
            let floor = floors.of(layout.variable(spot), walk.need(layout, spot));
            if paths.gain.exceeds(floor, &mut laps) && found.is_none_or(|_| !floor.exists()) {
                found = Some(SatStart { spot, is_free: !floor.exists() });
                if !floor.exists() {
                    break;
                }
            }
        }
        walk.laps = laps;
        Ok(found)
    }
}
