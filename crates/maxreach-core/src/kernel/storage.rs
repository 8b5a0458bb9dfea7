//! The integers that a matrix is held in.

use std::ops::Range;

use super::{Cells, Lane, with_cells};

/// Numerators over one denominator, row after row.
#[derive(Debug)]
pub(crate) struct Storage {
    pub(crate) columns: usize,
    pub(crate) denominator: i128,
    /// No numerator is further from 0.
    pub(crate) magnitude: i128,
    pub(crate) finite_entries: usize,
    /// Where each row starts in `cells` and in `indices`, and where the last one ends.
    pub(crate) starts: Vec<(usize, usize)>,
    pub(crate) cells: Cells,
    /// The columns of the cells of sparse rows. A dense row has a cell for every column.
    pub(crate) indices: Vec<u32>,
}

impl Storage {
    pub(crate) fn rows(&self) -> usize {
        self.starts.len() - 1
    }

    /// The finite cells of a row as `(column, numerator)`, from the left.
    pub(crate) fn row(&self, row: usize) -> impl Iterator<Item = (usize, i128)> + '_ {
        let (cells, indices) = self.layout(row);
        cells.enumerate().filter_map(move |(nth, at)| {
            let column = indices.map_or(nth, |indices| indices[nth] as usize);
            Some((column, self.cells.get(at)?))
        })
    }

    /// Writes a row's numerators times `factor` over `out`, which has a cell for each column.
    /// The products must fit `T`.
    #[inline(always)]
    pub(crate) fn write_row<T: Lane>(&self, row: usize, factor: i128, out: &mut [T]) {
        debug_assert_eq!(out.len(), self.columns);
        let factor = T::narrow(factor);
        let (cells, indices) = self.layout(row);
        with_cells!(&self.cells, values => match indices {
            None => {
                for (out, value) in out.iter_mut().zip(&values[cells]) {
                    let scaled = T::narrow(value.wide()).times(factor);
                    *out = if value.is_finite() { scaled } else { T::EPSILON };
                }
            }
            Some(indices) => {
                out.fill(T::EPSILON);
                for (&column, value) in indices.iter().zip(&values[cells]) {
                    out[column as usize] = T::narrow(value.wide()).times(factor);
                }
            }
        });
    }

    /// The positions of a row's cells and, if it is sparse, their columns.
    #[inline]
    pub(crate) fn layout(&self, row: usize) -> (Range<usize>, Option<&[u32]>) {
        let Some(&[(cells, indices), (cells_end, indices_end), ..]) = self.starts.get(row..) else {
            return (0..0, None);
        };
        let indices = &self.indices[indices..indices_end];
        (cells..cells_end, (indices.len() == cells_end - cells).then_some(indices))
    }
}
