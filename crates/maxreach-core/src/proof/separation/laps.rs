//! Comparisons and maxima of affine functions that hold at every lap of a phase.
//!
//! Invariant: an outcome is returned only if it is the same at the first lap and at the last, and
//! so at all between them.

use crate::proof::{Checked, affine::Affine, reject};

/// The laps from 0 to this one, or without end.
#[derive(Clone, Copy, Debug)]
pub(super) struct LastLap(pub(super) Option<i128>);

impl LastLap {
    pub(super) const SINGLE_STEP: Self = Self(Some(0));

    /// Whether `a` is the larger at the last lap, or in the end.
    #[inline]
    pub(super) fn ends_above(self, a: Affine, b: Affine) -> Checked<bool> {
        Ok(match self.0 {
            _ if a.slope == b.slope => a.base > b.base,
            Some(lap) => a.at(lap)? > b.at(lap)?,
            None => a.slope > b.slope,
        })
    }

    /// Whether `a` exceeds `b`, which must come out the same at every lap.
    #[inline]
    pub(super) fn exceeds(self, a: Affine, b: Affine) -> Checked<bool> {
        match a.base > b.base {
            above if above == self.ends_above(a, b)? => Ok(above),
            _ => reject("a comparison turns within a phase"),
        }
    }
}

/// The largest of some lines at lap 0, and the largest at the last lap.
#[derive(Clone, Copy, Debug)]
pub(super) struct Longest {
    first: Affine,
    last: Affine,
}

impl Longest {
    #[inline]
    pub(super) fn raise(kept: &mut Option<Self>, line: Affine, laps: LastLap) -> Checked {
        let Self { first, last } = kept.get_or_insert(Self { first: line, last: line });
        *first = line.max(*first);
        if laps.ends_above(line, *last)? {
            *last = line;
        }
        Ok(())
    }

    /// The maximum, which is a line only if one line is the largest at both ends.
    #[inline]
    pub(super) fn line(kept: Option<Self>, laps: LastLap) -> Checked<Option<Affine>> {
        match kept {
            Some(Self { first, last }) if laps.ends_above(last, first)? => {
                reject("one path overtakes another within a phase")
            }
            _ => Ok(kept.map(|kept| kept.first)),
        }
    }
}
