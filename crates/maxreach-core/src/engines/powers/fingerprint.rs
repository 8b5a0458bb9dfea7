//! Fingerprints of the watched rows, from which a period is guessed.

use super::rows::WatchedRows;
use crate::{
    engines::{Fingerprint, scramble},
    kernel::{Isa, passes, with_cells},
};

/// A weight for each column.
pub(super) struct ColumnKeys(Vec<u32>);

impl ColumnKeys {
    pub(super) fn new(columns: usize) -> Self {
        Self((0..columns).map(|column| scramble(column as u64) as u32).collect())
    }

    /// The shape leaves out the offsets, so it repeats when each row does up to its own shift.
    pub(super) fn fingerprint(&self, rows: &WatchedRows) -> Fingerprint {
        let _span = tracing::trace_span!("guess_period").entered();
        let (isa, mut shape, mut linear) = (Isa::best(), 0_u64, 0_u64);
        let sums = with_cells!(&rows.block, block => {
            block.map_rows(|row| passes::keyed_sums(isa, row, &self.0))
        });
        for (row, (&offset, (pattern, cells))) in rows.offsets.iter().zip(sums).enumerate() {
            let row_key = scramble(!(row as u64)) | 1;
            let own = cells.wrapping_add(scramble(pattern)).wrapping_mul(row_key);
            let shift = pattern.wrapping_mul(offset as u64).wrapping_mul(row_key);
            shape = shape.wrapping_add(own);
            linear = linear.wrapping_add(own).wrapping_add(shift);
        }
        Fingerprint { linear, shape: Some(shape) }
    }
}
