//! Numbers, and rows of them, that grow by a fixed amount from lap to lap.

use super::{Checked, product::PlainRow, reject};
use crate::Error;

/// `base + lap × slope`. Outside a phase, the slope is 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Affine {
    pub(super) base: i128,
    pub(super) slope: i128,
}

impl Affine {
    pub(super) fn flat(base: i128) -> Self {
        Self { base, slope: 0 }
    }

    #[inline]
    pub(super) fn plus(self, weight: i128) -> Checked<Self> {
        match self.base.checked_add(weight) {
            Some(base) => Ok(Self { base, ..self }),
            None => Err(Error::OutOfRange.into()),
        }
    }

    #[inline]
    pub(super) fn at(self, lap: i128) -> Checked<i128> {
        Ok(self.plus(self.slope.checked_mul(lap).ok_or(Error::OutOfRange)?)?.base)
    }
}

/// An [`Affine`] for each finite entry of the watched rows.
pub(super) struct AffineRows {
    pub(super) base: Vec<PlainRow>,
    pub(super) slope: Vec<PlainRow>,
}

impl AffineRows {
    /// Those that have these rows at laps 0 and 1.
    pub(super) fn through(base: Vec<PlainRow>, second: &[PlainRow]) -> Checked<Self> {
        let entry = |pair: (&Option<i128>, &Option<i128>)| match pair {
            (&Some(a), &Some(b)) => Ok(Some(b.checked_sub(a).ok_or(Error::OutOfRange)?)),
            (None, None) => Ok(None),
            _ => reject("the rows of a phase have ε in different places from lap to lap"),
        };
        let row = |(a, b): (&PlainRow, &PlainRow)| a.iter().zip(b).map(entry).collect();
        Ok(Self { slope: base.iter().zip(second).map(row).collect::<Checked<_>>()?, base })
    }

    pub(super) fn at(&self, lap: u64) -> Checked<Vec<PlainRow>> {
        let row =
            |row: usize| (0..self.base[row].len()).map(|at| self.entry(lap, row, at)).collect();
        (0..self.base.len()).map(row).collect()
    }

    #[inline]
    pub(super) fn entry(&self, lap: u64, row: usize, column: usize) -> Checked<Option<i128>> {
        let parts = self.base[row][column].zip(self.slope[row][column]);
        parts.map(|(base, slope)| Affine { base, slope }.at(lap.into())).transpose()
    }
}
