//! Yardsticks for the product: what the vector units can do, and what a plain loop does.

use std::hint::black_box;

use pulp::{Arch, Simd, WithSimd};

use crate::timing::timed;

/// Independent enough to hide any latency, and few enough for AVX2's sixteen registers.
const CHAINS: usize = 14;
const TURNS: usize = 4_000_000;

/// Declares a function that measures one core's add-and-max pairs a second, in registers alone.
macro_rules! peak {
    ($name:ident, $lane:ty, $splat:ident, $add:ident, $max:ident) => {
        pub(crate) fn $name() -> f64 {
            struct Chains;
            impl WithSimd for Chains {
                type Output = usize;

                #[inline(always)]
                fn with_simd<S: Simd>(self, simd: S) -> usize {
                    let [step, floor] = black_box([simd.$splat(-1), simd.$splat(-100)]);
                    let mut chains = black_box([floor; CHAINS]);
                    for _ in 0..black_box(TURNS) {
                        for chain in &mut chains {
                            *chain = simd.$max(simd.$add(*chain, step), floor);
                        }
                    }
                    size_of_val(&black_box(chains)) / size_of::<$lane>() * TURNS
                }
            }
            let rate = |_| {
                let (pairs, seconds) = timed(|| Arch::new().dispatch(Chains));
                pairs as f64 / seconds
            };
            (0..9).map(rate).fold(0.0, f64::max)
        }
    };
}
peak!(peak_i16, i16, splat_i16s, add_i16s, max_i16s);
peak!(peak_i32, i32, splat_i32s, add_i32s, max_i32s);

/// Stands for ε in [`plain_product`].
pub(crate) const PLAIN_EPSILON: i32 = i32::MIN / 2;

/// `left ⊗ right` for rows of length `size`, as three loops that the compiler vectorises for the
/// best instruction set here.
pub(crate) fn plain_product(left: &[i32], right: &[i32], size: usize) -> Vec<i32> {
    let mut out = vec![PLAIN_EPSILON; left.len()];
    Arch::new().dispatch(
        #[inline(always)]
        || {
            for (left, out) in left.chunks(size).zip(out.chunks_mut(size)) {
                for (&a, right) in left.iter().zip(right.chunks(size)) {
                    for (out, &b) in out.iter_mut().zip(right) {
                        *out = a.wrapping_add(b).max(*out);
                    }
                }
            }
        },
    );
    out
}
