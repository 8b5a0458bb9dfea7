//! Where a batch keeps each time, and constraints on the times there.

use crate::{Constraint, Result, Term};

/// A time so many steps back, in a ring of slots whose length is a power of two.
#[derive(Clone, Copy)]
pub(super) struct Read {
    pub(super) base: u32,
    pub(super) mask: u32,
    pub(super) back: u32,
}

impl Read {
    #[inline(always)]
    pub(super) fn slot(self, step: u32) -> usize {
        self.base.wrapping_add(step.wrapping_sub(self.back) & self.mask) as usize
    }
}

/// `left − right ≥ least`, in ticks.
#[derive(Clone, Copy)]
pub(super) struct Gap<L> {
    pub(super) left: Read,
    pub(super) right: Read,
    pub(super) least: L,
}

impl Gap<i128> {
    /// Times are whole ticks, so a strict bound is one tick more.
    pub(super) fn of(it: &Constraint, unit: i128, read: impl Fn(Term) -> Read) -> Result<Self> {
        let least = it.bound().scaled(unit)?.saturating_add(it.is_strict().into());
        Ok(Self { left: read(it.left()), right: read(it.right()), least })
    }
}
