//! Where a batch keeps each time.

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
