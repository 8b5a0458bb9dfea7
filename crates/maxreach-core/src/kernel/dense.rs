//! The register-tiled product with a dense right operand.
//!
//! The operand is cut into panels a few vectors wide, each contiguous. A tile of four left rows
//! by one panel keeps its sums in registers while it runs down the panel, so each loaded vector
//! serves four rows and the loop is bound by the add and max units.

use super::{Block, Isa, Lane, Simd, Storage, with_simd};

pub(super) const TILE_ROWS: usize = 4;
/// Keeps the part of a panel in use within the second-level cache.
const DEPTH_AT_ONCE: usize = 1024;

#[derive(Debug)]
pub(crate) struct Panels<T> {
    isa: Isa,
    depth: usize,
    /// Each panel's first column and width. It starts at `column * depth` in `packed`.
    spans: Vec<(usize, usize)>,
    packed: Block<T>,
}

impl<T: Lane> Panels<T> {
    /// Packs the numerators of `matrix` times `factor`.
    pub(super) fn new(isa: Isa, matrix: &Storage, factor: i128) -> Self {
        with_simd!(isa, T, simd => Self::pack(simd, isa, matrix, factor))
    }

    #[inline(always)]
    fn pack<S: Simd>(_: S, isa: Isa, matrix: &Storage, factor: i128) -> Self {
        let (depth, lanes) = (matrix.rows(), S::lanes::<T>());
        let mut spans = Vec::new();
        let mut column = 0;
        while column < matrix.columns {
            let vectors = (matrix.columns - column).div_ceil(lanes).min(S::TILE_VECTORS);
            let width = lanes << vectors.ilog2();
            spans.push((column, width));
            column += width;
        }
        let mut packed = Block::new(1, column * depth);
        let mut line = vec![T::EPSILON; column];
        for row in 0..depth {
            matrix.write_row(row, factor, &mut line[..matrix.columns]);
            for &(column, width) in &spans {
                let to = &mut packed.cells_mut()[column * depth + row * width..][..width];
                to.copy_from_slice(&line[column..][..width]);
            }
        }
        Self { isa, depth, spans, packed }
    }

    /// `out = left ⊗ self`, for rows of the given strides.
    pub(super) fn multiply(&self, left: (&[T], usize), out: (&mut [T], usize)) {
        with_simd!(self.isa, T, simd => self.multiply_with(simd, left, out));
    }

    #[inline(always)]
    fn multiply_with<S: Simd>(&self, simd: S, left: (&[T], usize), out: (&mut [T], usize)) {
        let ((left, left_stride), (out, out_stride)) = (left, out);
        for start in (0..self.depth).step_by(DEPTH_AT_ONCE) {
            let depth = DEPTH_AT_ONCE.min(self.depth - start);
            for &(column, width) in &self.spans {
                let panel = &self.packed.cells()[column * self.depth + start * width..];
                let tiles = left.chunks(TILE_ROWS * left_stride);
                for (left, out) in tiles.zip(out.chunks_mut(TILE_ROWS * out_stride)) {
                    // A short last tile repeats its last row, and `Tile` stores only the real ones.
                    let last = left.len() - left_stride;
                    let row = |nth: usize| &left[(nth * left_stride).min(last) + start..][..depth];
                    let left = [row(0), row(1), row(2), row(3)];
                    let tile = Tile { left, panel, out, out_stride, column, resume: start > 0 };
                    match width / S::lanes::<T>() {
                        4 if S::TILE_VECTORS >= 4 => tile.run::<S, 4>(simd),
                        2 if S::TILE_VECTORS >= 2 => tile.run::<S, 2>(simd),
                        _ => tile.run::<S, 1>(simd),
                    }
                }
            }
        }
    }
}

struct Tile<'a, T> {
    left: [&'a [T]; TILE_ROWS],
    panel: &'a [T],
    out: &'a mut [T],
    out_stride: usize,
    column: usize,
    /// Whether `out` holds the result of an earlier part of the panel.
    resume: bool,
}

impl<T: Lane> Tile<'_, T> {
    #[inline(always)]
    fn run<S: Simd, const VECTORS: usize>(self, simd: S) {
        let lanes = S::lanes::<T>();
        let mut sums = [[simd.splat(T::EPSILON); VECTORS]; TILE_ROWS];
        let [a, b, c, d] = self.left;
        let lines = self.panel.chunks_exact(VECTORS * lanes);
        for ((((line, &a), &b), &c), &d) in lines.zip(a).zip(b).zip(c).zip(d) {
            let left = [simd.splat(a), simd.splat(b), simd.splat(c), simd.splat(d)];
            for vector in 0..VECTORS {
                let right = simd.load(&line[vector * lanes..]);
                for (sums, left) in sums.iter_mut().zip(left) {
                    sums[vector] = simd.max::<T>(sums[vector], simd.add::<T>(left, right));
                }
            }
        }
        for (row, sums) in sums.into_iter().enumerate() {
            let Some(out) = self.out.get_mut(row * self.out_stride..(row + 1) * self.out_stride)
            else {
                break;
            };
            for (vector, sum) in sums.into_iter().enumerate() {
                let out = &mut out[self.column + vector * lanes..];
                simd.store(if self.resume { simd.max::<T>(sum, simd.load(out)) } else { sum }, out);
            }
        }
    }
}
