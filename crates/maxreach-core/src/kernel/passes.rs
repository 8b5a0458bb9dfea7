//! Vector passes over the padded rows of a [`Block`].

use super::{Block, Isa, Lane, Simd, with_simd};

/// Calls `found` with `max_l (row_l + values_l)` for each of the given rows.
#[inline]
pub(crate) fn latest<T: Lane>(
    isa: Isa,
    block: &Block<T>,
    rows: impl Iterator<Item = usize>,
    values: &[T],
    mut found: impl FnMut(usize, T),
) {
    with_simd!(isa, T, simd => for row in rows {
        let mut most = simd.splat(T::EPSILON);
        for (cells, values) in vectors(simd, block.row(row)).zip(vectors(simd, values)) {
            most = simd.max::<T>(most, simd.add::<T>(simd.load(cells), simd.load(values)));
        }
        found(row, simd.largest_lane(most));
    });
}

/// `max_l (a_l − b_l)`. For operands, it exceeds their limit if only `b` has ε somewhere.
pub(crate) fn largest_gap<T: Lane>(isa: Isa, a: &[T], b: &[T]) -> T {
    with_simd!(isa, T, simd => {
        let mut most = simd.splat(T::EPSILON);
        for (a, b) in vectors(simd, a).zip(vectors(simd, b)) {
            most = simd.max::<T>(most, simd.sub::<T>(simd.load(a), simd.load(b)));
        }
        simd.largest_lane(most)
    })
}

/// Lowers each `caps_l` to `ceiling − row_l`, over the given `(row, ceiling)`, and notes in
/// `causes_l` the row that did it.
#[inline]
pub(crate) fn cap<T: Lane>(
    isa: Isa,
    block: &Block<T>,
    rows: impl Iterator<Item = (usize, T)>,
    caps: &mut [T],
    causes: &mut [T],
) {
    with_simd!(isa, T, simd => for (row, ceiling) in rows {
        let (cause, ceiling) = (simd.splat(T::narrow(row as i128)), simd.splat(ceiling));
        let outputs = vectors_mut(simd, caps).zip(vectors_mut(simd, causes));
        for (cells, (caps, causes)) in vectors(simd, block.row(row)).zip(outputs) {
            let (new, old) = (simd.sub::<T>(ceiling, simd.load(cells)), simd.load(caps));
            simd.store(simd.if_less::<T>(new, old, cause, simd.load(causes)), causes);
            simd.store(simd.if_less::<T>(new, old, new, old), caps);
        }
    });
}

/// The least and the greatest number among cells, if there is one.
pub(crate) fn range<T: Lane>(isa: Isa, cells: &[T]) -> Option<(i128, i128)> {
    with_simd!(isa, T, simd => {
        let [zero, floor, epsilon] = [T::default(), T::FLOOR, T::EPSILON];
        let (zero, floor, epsilon) = (simd.splat(zero), simd.splat(floor), simd.splat(epsilon));
        let (mut most, mut most_negated) = (epsilon, epsilon);
        for cells in vectors(simd, cells) {
            let cells = simd.load(cells);
            let negated = simd.if_less::<T>(cells, floor, epsilon, simd.sub::<T>(zero, cells));
            (most, most_negated) = (simd.max::<T>(most, cells), simd.max::<T>(most_negated, negated));
        }
        let most = simd.largest_lane::<T>(most).finite()?;
        Some((-simd.largest_lane::<T>(most_negated).wide(), most))
    })
}

/// Subtracts `amount` from every number, and makes every ε the sentinel.
pub(crate) fn lower<T: Lane>(isa: Isa, cells: &mut [T], amount: T) {
    with_simd!(isa, T, simd => {
        let (floor, epsilon) = (simd.splat(T::FLOOR), simd.splat(T::EPSILON));
        let amount = simd.splat(amount);
        for cells in vectors_mut(simd, cells) {
            let old = simd.load(cells);
            simd.store(simd.if_less::<T>(old, floor, epsilon, simd.sub::<T>(old, amount)), cells);
        }
    });
}

/// Whether some cell outside the padding is ε.
pub(super) fn has_epsilon<T: Lane>(block: &Block<T>) -> bool {
    let least = |row: &[T]| {
        vectorised(
            #[inline(always)]
            || row[..block.columns()].iter().copied().fold(T::FLOOR, T::min),
        )
    };
    block.map_rows(least).iter().any(|least| !least.is_finite())
}

/// Over the finite cells, `Σ keys_l` and `Σ keys_l · cells_l`, both modulo 2⁶⁴.
pub(crate) fn keyed_sums<T: Lane>(isa: Isa, cells: &[T], keys: &[u32]) -> (u64, u64) {
    with_simd!(isa, T, _simd => {
        let (mut key_sum, mut value_sum) = (0_u64, 0_u64);
        for (cell, &key) in cells.iter().zip(keys) {
            // A signed 32-bit key lets narrow lanes use the widening multiply.
            let key = if cell.is_finite() { i64::from(key as i32) } else { 0 };
            key_sum = key_sum.wrapping_add(key as u64);
            value_sum = value_sum.wrapping_add(key.wrapping_mul(cell.wide() as i64) as u64);
        }
        (key_sum, value_sum)
    })
}

/// Runs a plain loop with the best instruction set enabled. `work` must be inlined.
#[inline(always)]
pub(crate) fn vectorised<R>(work: impl FnOnce() -> R) -> R {
    with_simd!(Isa::best(), i32, _simd => work())
}

#[inline(always)]
fn vectors<S: Simd, T: Lane>(_: S, cells: &[T]) -> std::slice::ChunksExact<'_, T> {
    cells.chunks_exact(S::lanes::<T>())
}

#[inline(always)]
fn vectors_mut<S: Simd, T: Lane>(_: S, cells: &mut [T]) -> std::slice::ChunksExactMut<'_, T> {
    cells.chunks_exact_mut(S::lanes::<T>())
}
