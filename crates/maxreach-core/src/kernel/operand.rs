//! A right operand, packed once for many products.

use rayon::prelude::*;

use super::{
    Block, Isa, Lane, Storage, Width,
    dense::{Panels, TILE_ROWS},
    sparse::{Entries, WIDEST_PASS},
};

/// Below about this many cycles, waking another thread costs more than it saves.
const CYCLES_WORTH_SHARING: usize = 400_000;
/// Left rows for each task: enough to reuse a panel, few enough to stay in cache beside it.
const ROWS_AT_ONCE: usize = 64;
/// The speed of the sparse loop for each of the rows that share a pass.
const ENTRIES_PER_CYCLE: usize = 3;

#[derive(Debug)]
pub(crate) struct Operand<T> {
    layout: Packing<T>,
    cycles_per_row: usize,
}

#[derive(Debug)]
enum Packing<T> {
    Dense(Panels<T>),
    Sparse(Entries<T>),
}

impl<T: Lane> Operand<T> {
    /// Packs the numerators of `matrix` times `factor`, which must be operands of type `T`.
    pub(crate) fn new(matrix: &Storage, factor: i128) -> Self {
        debug_assert!(matrix.magnitude * factor <= T::WIDTH.limit());
        let cells = matrix.rows().saturating_mul(Block::<T>::padded(matrix.columns));
        // A vector does 64 bytes of cells in about the time that the sparse loop does one entry.
        let dense_cycles = cells / (64 / size_of::<T>());
        if T::WIDTH != Width::I128 && dense_cycles < matrix.finite_entries + 2 * matrix.columns {
            Self::dense(Isa::best(), matrix, factor)
        } else {
            Self::sparse(matrix, factor)
        }
    }

    pub(super) fn dense(isa: Isa, matrix: &Storage, factor: i128) -> Self {
        let cycles_per_row = matrix.rows() * matrix.columns / (64 / size_of::<T>());
        Self { layout: Packing::Dense(Panels::new(isa, matrix, factor)), cycles_per_row }
    }

    pub(super) fn sparse(matrix: &Storage, factor: i128) -> Self {
        Self::of_entries(matrix, Entries::new(matrix, factor))
    }

    /// The entries at most `slack` below the top of their column, if multiplying by those alone
    /// takes at most half as long as by `self`.
    pub(super) fn near_top(&self, matrix: &Storage, factor: i128, slack: T) -> Option<Self> {
        let spare_cycles = (self.cycles_per_row / 2).checked_sub(interleaving_cycles(matrix))?;
        let entries = Entries::near_top(matrix, factor, slack, spare_cycles * ENTRIES_PER_CYCLE)?;
        Some(Self::of_entries(matrix, entries))
    }

    fn of_entries(matrix: &Storage, entries: Entries<T>) -> Self {
        let cycles_per_row = interleaving_cycles(matrix) + entries.len() / ENTRIES_PER_CYCLE;
        Self { layout: Packing::Sparse(entries), cycles_per_row }
    }

    pub(super) fn is_dense(&self) -> bool {
        matches!(self.layout, Packing::Dense(_))
    }

    /// Whether a product with this many left rows should use rayon's threads.
    pub(crate) fn is_worth_sharing(&self, rows: usize) -> bool {
        self.cycles_per_row.saturating_mul(rows) >= CYCLES_WORTH_SHARING
    }

    /// `out = left ⊗ self`. Cells of `out` below [`Lane::FLOOR`] are ε, but not yet the sentinel.
    ///
    /// `stop` is asked between tasks; once it says yes, `out` is left unfinished.
    pub(crate) fn multiply(
        &self,
        left: &Block<T>,
        out: &mut Block<T>,
        stop: impl Fn() -> bool + Sync,
    ) {
        debug_assert_eq!(left.rows(), out.rows());
        if left.rows() <= TILE_ROWS || !self.is_worth_sharing(left.rows()) {
            return self.multiply_here(left, out);
        }
        let (left_stride, out_stride) = (left.stride(), out.stride());
        let share = left.rows().div_ceil(4 * rayon::current_num_threads());
        let unit = if share > WIDEST_PASS { WIDEST_PASS } else { TILE_ROWS };
        let rows = share.next_multiple_of(unit).min(ROWS_AT_ONCE);
        let outs = out.cells_mut().par_chunks_mut(rows * out_stride);
        let tasks = left.cells().par_chunks(rows * left_stride).zip(outs).with_max_len(1);
        tasks
            .filter(|_| !stop())
            .for_each(|(left, out)| self.multiply_rows((left, left_stride), (out, out_stride)));
    }

    /// [`Self::multiply`] on this thread.
    pub(crate) fn multiply_here(&self, left: &Block<T>, out: &mut Block<T>) {
        let out_stride = out.stride();
        self.multiply_rows((left.cells(), left.stride()), (out.cells_mut(), out_stride));
    }

    fn multiply_rows(&self, left: (&[T], usize), out: (&mut [T], usize)) {
        match &self.layout {
            Packing::Dense(panels) => panels.multiply(left, out),
            Packing::Sparse(entries) => entries.multiply(left, out),
        }
    }
}

/// What the sparse loop spends on a row before and after its pass over the entries.
fn interleaving_cycles(matrix: &Storage) -> usize {
    2 * (matrix.rows() + matrix.columns)
}
