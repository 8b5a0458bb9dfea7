//! The product of dense rows with a sparse right operand.
//!
//! Several left rows are interleaved, so that each entry of the operand is one vector add and max.
//! The entries form one flat list, which leaves no branch to mispredict.

use super::{Block, Lane, Storage, passes};

/// The most left rows that share a pass over the entries.
pub(super) const WIDEST_PASS: usize = 16;
/// Interleaved rows larger than this fall out of the second-level cache.
const BYTES_IN_CACHE: usize = 1 << 20;

#[derive(Debug)]
pub(crate) struct Entries<T> {
    depth: usize,
    columns: usize,
    /// Row, column and value, row after row.
    entries: Vec<(u32, u32, T)>,
}

impl<T: Lane> Entries<T> {
    /// Packs the numerators of `matrix` times `factor`.
    pub(super) fn new(matrix: &Storage, factor: i128) -> Self {
        let mut entries = Vec::with_capacity(matrix.finite_entries);
        for row in 0..matrix.rows() {
            let entry = |(column, value)| (row as u32, column as u32, T::narrow(value * factor));
            entries.extend(matrix.row(row).map(entry));
        }
        Self { depth: matrix.rows(), columns: matrix.columns, entries }
    }

    /// Only the entries at most `slack` below the largest of their column, unless those are more
    /// than `most`. `slack` must be an operand.
    pub(super) fn near_top(matrix: &Storage, factor: i128, slack: T, most: usize) -> Option<Self> {
        let (depth, columns) = (matrix.rows(), matrix.columns);
        let (mut line, mut least) = (vec![T::EPSILON; columns], vec![T::FLOOR; columns]);
        let (mut entries, mut kept) = (Vec::new(), vec![0; columns]);
        passes::vectorised(
            #[inline(always)]
            || {
                for row in 0..depth {
                    matrix.write_row(row, factor, &mut line);
                    for (least, &cell) in least.iter_mut().zip(&line) {
                        *least = cell.minus(slack).max(*least);
                    }
                }
                for row in 0..depth {
                    matrix.write_row(row, factor, &mut line);
                    let mut count = 0_usize;
                    for (column, (cell, least)) in line.iter().zip(&least).enumerate() {
                        kept[count] = column as u32;
                        count = count.wrapping_add((cell >= least).into());
                    }
                    let entry = |&column: &u32| (row as u32, column, line[column as usize]);
                    entries.extend(kept[..count].iter().map(entry));
                    if entries.len() > most {
                        return None;
                    }
                }
                Some(Self { depth, columns, entries })
            },
        )
    }

    pub(super) fn len(&self) -> usize {
        self.entries.len()
    }

    /// `out = left ⊗ self`, for rows of the given strides.
    pub(super) fn multiply(&self, left: (&[T], usize), out: (&mut [T], usize)) {
        let rows = left.0.len() / left.1;
        let widest_fits =
            (self.depth + self.columns) * size_of::<[T; WIDEST_PASS]>() <= BYTES_IN_CACHE;
        passes::vectorised(
            #[inline(always)]
            || match rows {
                1 => self.in_passes::<1>(left, out),
                5.. if widest_fits => self.in_passes::<WIDEST_PASS>(left, out),
                _ => self.in_passes::<4>(left, out),
            },
        );
    }

    #[inline(always)]
    fn in_passes<const ROWS: usize>(&self, left: (&[T], usize), out: (&mut [T], usize)) {
        let ((left, left_stride), (out, out_stride)) = (left, out);
        // A block is aligned. Vectors that straddle cache lines make this several times as slow.
        let mut buffer = Block::new(1, (self.depth + self.columns) * ROWS);
        let (terms, sums) = buffer.cells_mut().as_chunks_mut::<ROWS>().0.split_at_mut(self.depth);
        let groups = left.chunks(ROWS * left_stride).zip(out.chunks_mut(ROWS * out_stride));
        for (nth, (left, out)) in groups.enumerate() {
            // Lanes past a short last group keep old operands, and their sums are not stored.
            for (lane, row) in (0..ROWS).zip(left.chunks(left_stride)) {
                terms.iter_mut().zip(row).for_each(|(terms, &cell)| terms[lane] = cell);
            }
            // A new block is full of ε already, and few rows make only one group.
            if nth > 0 {
                sums.fill([T::EPSILON; ROWS]);
            }
            for &(middle, column, value) in &self.entries {
                raise(&mut sums[column as usize], &terms[middle as usize], value);
            }
            for (lane, row) in (0..ROWS).zip(out.chunks_mut(out_stride)) {
                row.iter_mut().zip(&*sums).for_each(|(cell, sums)| *cell = sums[lane]);
            }
        }
    }
}

/// Taking references tells the compiler that the two do not overlap, so this is one vector.
#[inline(always)]
fn raise<T: Lane, const ROWS: usize>(sums: &mut [T; ROWS], terms: &[T; ROWS], value: T) {
    for (sum, term) in sums.iter_mut().zip(terms) {
        *sum = term.plus(value).max(*sum);
    }
}
