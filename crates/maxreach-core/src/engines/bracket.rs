//! Finds a greatest value by asking whether runs exceed one level after another.
//!
//! The greatest value is a sum of the question's numbers, so its numerator is a whole number.
//! Invariant: each level lies strictly inside the bracket, so each answer narrows it.

/// The greatest value exceeds `exceeded`, and does not exceed `ceiling`.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Bracket {
    pub(crate) exceeded: Option<i128>,
    pub(crate) ceiling: Option<i128>,
}

impl Bracket {
    pub(crate) fn learn(&mut self, level: i128, is_exceeded: bool) {
        match is_exceeded {
            true => self.exceeded = self.exceeded.max(Some(level)),
            false => self.ceiling = self.ceiling.into_iter().chain([level]).min(),
        }
    }

    /// The greatest value, which must exist. It strides away from `guess`, and then bisects.
    pub(crate) fn close<E>(
        &mut self,
        guess: i128,
        mut exceeds: impl FnMut(i128) -> Result<bool, E>,
    ) -> Result<i128, E> {
        let (mut level, mut stride) = (guess, 1_i128);
        loop {
            level = match (self.exceeded, self.ceiling) {
                (Some(low), Some(high)) if high - low == 1 => return Ok(high),
                (Some(low), Some(high)) if level <= low || high <= level => low.midpoint(high),
                (Some(low), None) => level.max(low + 1),
                (None, Some(high)) => level.min(high - 1),
                _ => level,
            };
            debug_assert!(self.exceeded < Some(level) && self.ceiling.is_none_or(|it| level < it));
            let is_exceeded = exceeds(level)?;
            self.learn(level, is_exceeded);
            level = level.saturating_add(if is_exceeded { stride } else { -stride });
            stride = stride.saturating_mul(4);
        }
    }
}
