//! The product of dense rows with a sparse right operand.

use super::{Lane, dense::TILE_ROWS};
use crate::Matrix;

/// A matrix by columns, so that each output cell is written once.
#[derive(Debug)]
pub(crate) struct Columns<T> {
    /// Where each column starts in `entries`, and where the last one ends.
    starts: Vec<usize>,
    /// Row and value.
    entries: Vec<(u32, T)>,
}

impl<T: Lane> Columns<T> {
    /// Packs the numerators of `matrix` times `factor`.
    pub(super) fn new(matrix: &Matrix, factor: i128) -> Self {
        let mut starts = vec![0; matrix.columns() + 1];
        for row in 0..matrix.rows() {
            matrix.scaled_row(row).for_each(|(column, _)| starts[column] += 1);
        }
        let mut total = 0;
        for start in &mut starts {
            total += *start;
            *start = total;
        }
        let mut entries = vec![(0, T::EPSILON); total];
        for row in (0..matrix.rows()).rev() {
            for (column, value) in matrix.scaled_row(row) {
                starts[column] -= 1;
                entries[starts[column]] = (row as u32, T::narrow(value * factor));
            }
        }
        Self { starts, entries }
    }

    /// `out = left ⊗ self`, for rows of the given strides.
    pub(super) fn multiply(&self, left: (&[T], usize), out: (&mut [T], usize)) {
        let ((left, left_stride), (out, out_stride)) = (left, out);
        let tiles = left.chunks(TILE_ROWS * left_stride);
        for (left, out) in tiles.zip(out.chunks_mut(TILE_ROWS * out_stride)) {
            match left.len() / left_stride {
                1 => self.multiply_rows::<1>(left, out),
                2 => self.multiply_rows::<2>(left, out),
                3 => self.multiply_rows::<3>(left, out),
                _ => self.multiply_rows::<TILE_ROWS>(left, out),
            }
        }
    }

    /// Several rows share each pass over the entries.
    fn multiply_rows<const ROWS: usize>(&self, left: &[T], out: &mut [T]) {
        let (left_stride, out_stride) = (left.len() / ROWS, out.len() / ROWS);
        let left: [&[T]; ROWS] =
            std::array::from_fn(|row| &left[row * left_stride..][..left_stride]);
        for (column, span) in self.starts.windows(2).enumerate() {
            let mut sums = [T::EPSILON; ROWS];
            for &(middle, value) in &self.entries[span[0]..span[1]] {
                for (sum, left) in sums.iter_mut().zip(left) {
                    *sum = left[middle as usize].plus(value).max(*sum);
                }
            }
            for (row, sum) in sums.into_iter().enumerate() {
                out[row * out_stride + column] = sum;
            }
        }
    }
}
