//! What a walk carries: plain numbers, or affine functions of the lap, which stand for every lap of
//! a phase at once.

use crate::{Result, engines::Number};

/// The number of laps, from lap 0, for which every comparison so far comes out the same.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct StableLaps(pub(super) Option<u128>);

impl StableLaps {
    pub(super) fn limit(&mut self, laps: u128) {
        self.0 = Some(self.0.map_or(laps, |before| before.min(laps)));
    }
}

/// The length of a path, or [`Self::NONE`] where there is no path.
pub(super) trait Length: Copy {
    type Number: Number;

    const NONE: Self;

    fn exists(self) -> bool;

    /// Its value at lap 0.
    fn base(self) -> Self::Number;

    /// Only for a length that exists and is in range.
    fn plus(self, weight: Self::Number) -> Self;

    /// An error if it exists and is too large to add to.
    fn in_range(self) -> Result<()>;

    /// Whether it is the larger at lap 0. `laps` learns for how long that stays so.
    fn exceeds(self, other: Self, laps: &mut StableLaps) -> bool;

    /// Whether it is the larger at lap 0 or, if they tie there, from lap 1 on.
    fn starts_above(self, other: Self) -> bool;
}

impl<T: Number> Length for T {
    type Number = T;

    const NONE: Self = T::NEGATIVE_INFINITE;

    #[inline(always)]
    fn exists(self) -> bool {
        self != Self::NONE
    }

    #[inline(always)]
    fn base(self) -> T {
        self
    }

    #[inline(always)]
    fn plus(self, weight: T) -> Self {
        self + weight
    }

    #[inline(always)]
    fn in_range(self) -> Result<()> {
        if self.exists() { self.stored().map(drop) } else { Ok(()) }
    }

    #[inline(always)]
    fn exceeds(self, other: Self, _: &mut StableLaps) -> bool {
        self > other
    }

    #[inline(always)]
    fn starts_above(self, other: Self) -> bool {
        self > other
    }
}

/// `base + lap × slope`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Affine<T> {
    pub(super) base: T,
    pub(super) slope: T,
}

impl<T: Number> Length for Affine<T> {
    type Number = T;

    const NONE: Self = Self { base: T::NEGATIVE_INFINITE, slope: T::ZERO };

    fn exists(self) -> bool {
        self.base.exists()
    }

    fn base(self) -> T {
        self.base
    }

    fn plus(self, weight: T) -> Self {
        Self { base: self.base + weight, ..self }
    }

    fn in_range(self) -> Result<()> {
        self.base.in_range()
    }

    fn exceeds(self, other: Self, laps: &mut StableLaps) -> bool {
        if self.exists() && other.exists() && self.slope != other.slope {
            let lead: i128 = (self.base - other.base).into();
            let drift: i128 = (self.slope - other.slope).into();
            let (distance, speed) = (lead.unsigned_abs(), drift.unsigned_abs());
            match (lead > 0, drift > 0) {
                (true, false) => laps.limit(distance.div_ceil(speed)),
                (false, true) => laps.limit(distance / speed + 1),
                _ => {}
            }
        }
        self.base > other.base
    }

    fn starts_above(self, other: Self) -> bool {
        (self.base, self.slope) > (other.base, other.slope)
    }
}
