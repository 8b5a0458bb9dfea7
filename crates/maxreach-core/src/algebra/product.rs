//! The matrix product: picks a kernel and a lane type, and packs and unpacks for it.

use std::sync::Arc;

use rayon::prelude::*;

use super::{
    lcm,
    matrix::{Matrix, same_size},
};
use crate::{
    Control, Error, MatrixBuilder, Rational, Result,
    kernel::{Block, Lane, Operand, Storage, Width, in_lane, passes},
};

/// The most cells that a dense result may have.
const MOST_CELLS: usize = 1 << 31;
/// Left rows that are unpacked, multiplied and stored in one go, so that they stay in cache.
const ROWS_AT_ONCE: usize = 32;

impl Matrix {
    /// `self ⊗ other`: the max-plus product.
    ///
    /// It runs in the narrowest integers that are safe, on the widest vectors that the processor
    /// has, and on rayon's threads when it is large.
    pub fn otimes(&self, other: &Self) -> Result<Self> {
        self.otimes_within(other, None)
    }

    /// [`Self::otimes`], given up between rows once `control` says so. One large product can
    /// outlast any timeout.
    pub(crate) fn otimes_within(&self, other: &Self, control: Option<&Control>) -> Result<Self> {
        same_size(self.columns(), other.rows())?;
        let denominator = lcm(self.denominator(), other.denominator())?;
        let (left_factor, left_magnitude) = self.rescaling(denominator)?;
        let (right_factor, right_magnitude) = other.rescaling(denominator)?;
        let width = Width::for_operands(left_magnitude.max(right_magnitude))?;
        let product =
            Product { left: self, right: other, left_factor, right_factor, denominator, control };
        if product.is_sparse() {
            return product.row_by_row();
        }
        let (rows, columns) = (self.rows(), other.columns());
        if rows.saturating_mul(columns) > MOST_CELLS {
            return Err(Error::TooLarge);
        }
        let mut summary = Summary::default();
        let cells = in_lane!(width, T => product.dense::<T>(&mut summary)?);
        let Summary { magnitude, finite_entries } = summary;
        let starts = (0..=rows).map(|row| (row * columns, 0)).collect();
        let indices = Vec::new();
        let storage =
            Storage { columns, denominator, magnitude, finite_entries, starts, cells, indices };
        Ok(Matrix(Arc::new(storage)))
    }
}

struct Product<'a> {
    left: &'a Matrix,
    right: &'a Matrix,
    left_factor: i128,
    right_factor: i128,
    denominator: i128,
    control: Option<&'a Control>,
}

#[derive(Default)]
struct Summary {
    magnitude: i128,
    finite_entries: usize,
}

impl Summary {
    fn merge(self, other: Self) -> Self {
        let magnitude = self.magnitude.max(other.magnitude);
        Self { magnitude, finite_entries: self.finite_entries + other.finite_entries }
    }
}

impl Product<'_> {
    fn proceed(&self) -> Result<()> {
        self.control.map_or(Ok(()), Control::proceed)
    }

    /// Whether visiting the pairs of finite entries beats even writing out a dense result.
    fn is_sparse(&self) -> bool {
        let (left, right) = (self.left, self.right);
        let pairs = left.finite_entries() as u128 * right.finite_entries() as u128;
        let cells = left.rows() as u128 * (left.columns() + right.columns()) as u128;
        pairs == 0 || 4 * pairs < cells * right.rows() as u128
    }

    /// Gustavson's product: each output row gathers the right rows that its left row selects.
    fn row_by_row(&self) -> Result<Matrix> {
        let mut builder = MatrixBuilder::new(self.right.columns());
        let mut sums = Vec::new();
        for row in 0..self.left.rows() {
            if row % ROWS_AT_ONCE == 0 {
                self.proceed()?;
            }
            for (middle, a) in self.left.scaled_row(row) {
                let sum = |(column, b)| (column, a * self.left_factor + b * self.right_factor);
                sums.extend(self.right.scaled_row(middle).map(sum));
            }
            sums.sort_unstable_by(|a, b| (a.0, b.1).cmp(&(b.0, a.1)));
            sums.dedup_by_key(|sum| sum.0);
            let exact = |(column, sum)| (column, Rational::reduced(sum, self.denominator));
            builder.push_sparse_row(sums.drain(..).map(exact))?;
        }
        Ok(builder.finish())
    }

    fn dense<T: Lane>(&self, summary: &mut Summary) -> Result<Vec<T>> {
        let operand = Operand::<T>::new(&self.right.0, self.right_factor);
        let columns = self.right.columns();
        let mut cells = vec![T::default(); self.left.rows() * columns];
        let band =
            |(nth, cells)| self.proceed().map(|()| self.band(&operand, nth * ROWS_AT_ONCE, cells));
        *summary = if operand.is_worth_sharing(self.left.rows()) {
            let bands = cells.par_chunks_mut(ROWS_AT_ONCE * columns).enumerate().with_max_len(1);
            bands.map(band).try_reduce(Summary::default, |a, b| Ok(a.merge(b)))?
        } else {
            let bands = cells.chunks_mut(ROWS_AT_ONCE * columns).enumerate();
            bands
                .map(band)
                .try_fold(Summary::default(), |all, one| one.map(|one| all.merge(one)))?
        };
        Ok(cells)
    }

    /// Fills `cells` with the rows of the product from `first_row` on.
    fn band<T: Lane>(&self, operand: &Operand<T>, first_row: usize, cells: &mut [T]) -> Summary {
        let (depth, columns) = (self.left.columns(), self.right.columns());
        let rows = cells.len() / columns;
        let (mut left, mut out) = (Block::new(rows, depth), Block::new(rows, columns));
        passes::vectorised(
            #[inline(always)]
            || {
                for row in 0..rows {
                    self.left.0.write_row(
                        first_row + row,
                        self.left_factor,
                        &mut left.row_mut(row)[..depth],
                    );
                }
                operand.multiply_here(&left, &mut out);
                let (zero, mut magnitude, mut finite_entries) =
                    (T::default(), T::default(), 0_usize);
                for (row, cells) in cells.chunks_mut(columns).enumerate() {
                    for (cell, &sum) in cells.iter_mut().zip(out.row(row)) {
                        *cell = if sum.is_finite() { sum } else { T::EPSILON };
                        let number = if sum.is_finite() { sum } else { zero };
                        magnitude = magnitude.max(number.max(zero.minus(number)));
                        finite_entries = finite_entries.wrapping_add(sum.is_finite().into());
                    }
                }
                Summary { magnitude: magnitude.wide(), finite_entries }
            },
        )
    }
}
