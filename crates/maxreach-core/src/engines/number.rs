//! The integers that a search runs in: 64 bits first, and 128 if a number outgrows those.
//!
//! Every stored number is within `±LIMIT`, so a sum of a few of them cannot overflow.

use std::ops::{Add, Neg, Sub};

use crate::{Error, Result};

pub(crate) trait Number:
    Copy
    + Default
    + Ord
    + Add<Output = Self>
    + Sub<Output = Self>
    + Neg<Output = Self>
    + Into<i128>
    + From<i32>
    + TryFrom<i128>
{
    const ZERO: Self;
    const LIMIT: Self;
    /// No bound. It stays far above `LIMIT` when a stored number is added or taken away.
    const INFINITE: Self;
    const NEGATIVE_INFINITE: Self;

    fn of(value: i128) -> Result<Self> {
        Self::try_from(value).map_err(|_| Error::OutOfRange)?.stored()
    }

    /// The number, if it may be stored.
    #[inline(always)]
    fn stored(self) -> Result<Self> {
        if -Self::LIMIT <= self && self <= Self::LIMIT { Ok(self) } else { Err(Error::OutOfRange) }
    }

    /// [`Self::stored`] for the sum of a bound, which may be infinite, and a stored number.
    #[inline(always)]
    fn stored_bound(self) -> Result<Self> {
        if self >= Self::INFINITE - Self::LIMIT { Ok(Self::INFINITE) } else { self.stored() }
    }
}

impl Number for i64 {
    const ZERO: Self = 0;
    const LIMIT: Self = Self::MAX / 16;
    const INFINITE: Self = Self::MAX / 2;
    const NEGATIVE_INFINITE: Self = -Self::INFINITE;
}

impl Number for i128 {
    const ZERO: Self = 0;
    const LIMIT: Self = Self::MAX / 16;
    const INFINITE: Self = Self::MAX / 2;
    const NEGATIVE_INFINITE: Self = -Self::INFINITE;
}

/// The least power of ten above the number of strict bounds on a cycle. In units that much finer,
/// a strict bound is the weak bound one unit tighter, and no solution is lost.
pub(super) fn strict_scale(strict_bounds: usize) -> i128 {
    10_i128.pow(strict_bounds.checked_ilog10().map_or(0, |digits| digits + 1))
}

/// The scales at which a witness is tried, so that its times are round: 1, 2, 10, 100 and so on.
pub(super) fn round_scales() -> impl Iterator<Item = i128> {
    [1, 2].into_iter().chain((1..=i128::MAX.ilog10()).map(|digits| 10_i128.pow(digits)))
}
