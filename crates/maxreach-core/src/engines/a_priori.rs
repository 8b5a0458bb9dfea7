//! Levels that a difference cannot exceed unless it has no bound at all.

use crate::{Error, Result, Runs, proof::separation::Jump, set::Row};

/// The sizes that those levels rest on, as numerators.
#[derive(Clone, Copy, Debug)]
pub(crate) struct APrioriBound {
    denominator: i128,
    /// The nodes, with the constant.
    nodes: i128,
    /// The counts of incidents that a path can have.
    lanes: i128,
    /// The longest that a path within one layer can be, in either sign.
    layer: i128,
    /// One more than the most steps that an arc or a term looks back.
    span: i128,
    /// The longest that a path through the initial set's bounds can be, in either sign.
    start: i128,
    /// Whether a greatest value can be one that no run has.
    pub(super) has_strict_start: bool,
}

impl APrioriBound {
    pub(crate) fn of(runs: &Runs, denominator: i128) -> Result<Self> {
        let dynamics = runs.dynamics();
        let nodes = dynamics.nodes() as i128 + 1;
        let layer = dynamics.magnitude(denominator)?.max(1).saturating_mul(nodes);
        let span = (0..dynamics.nodes()).map(|node| dynamics.depth(node)).max().unwrap_or(0) + 2;
        let (mut start, mut has_strict_start) = (0_i128, false);
        for constraint in runs.initial().each_constraint() {
            start = start.saturating_add(constraint.bound().scaled(denominator)?.saturating_abs());
            has_strict_start |= constraint.is_strict();
        }
        let lanes = dynamics.limit().map_or(1, |limit| i128::from(limit.most()) + 1);
        Ok(Self { denominator, nodes, lanes, layer, span: span as i128, start, has_strict_start })
    }

    /// Steps enough for any arc to act.
    pub(crate) fn turn(&self) -> u64 {
        self.span as u64
    }

    /// A finite greatest value up to a step is a gain less a need, each a path through that many
    /// layers, plus at most one path through the initial set's bounds.
    pub(crate) fn within(&self, steps: i128, row: Row) -> Result<i128> {
        let mut level = steps.saturating_add(1).saturating_mul(2).saturating_mul(self.layer);
        let offsets =
            row.iter().map(|it| it.offset().scaled(self.denominator).map(i128::saturating_abs));
        let offset =
            offsets.into_iter().try_fold(0, |most, offset| offset.map(|it| it.max(most)))?;
        level = level.saturating_add(self.start).saturating_add(offset);
        if level < i128::MAX { Ok(level) } else { Err(Error::OutOfRange) }
    }

    /// The same for all steps, given the endless phase of the earlier time's needs.
    ///
    /// It exceeds all that the steps before the phase can add, and a path that meets each node once
    /// for each place in the period and each lane. `docs/separation.md` proves that this is enough.
    pub(crate) fn for_ever(&self, phase: &Jump, row: Row) -> Result<i128> {
        let (at, period) =
            (i128::try_from(phase.at).unwrap_or(i128::MAX), i128::from(phase.period));
        let skeleton = (self.nodes * self.lanes).saturating_mul(period).saturating_mul(self.span);
        let before = at.saturating_add(period + self.span).saturating_mul(2);
        self.within(before.saturating_add(skeleton), row)
    }
}
