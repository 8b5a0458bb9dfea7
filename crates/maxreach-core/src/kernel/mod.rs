//! Max-plus products and row passes on plain integers, tuned for the machine at hand.

mod block;
mod dense;
mod isa;
mod lane;
mod operand;
pub(crate) mod passes;
mod pruning;
mod simd;
mod sparse;
mod storage;
#[cfg(test)]
mod tests;
mod vertex_set;
#[cfg(target_arch = "x86_64")]
mod x86;

pub(crate) use block::{AnyBlock, Block};
pub(crate) use isa::Isa;
use isa::with_simd;
pub(crate) use lane::{ByWidth, Cells, Lane, Width, in_lane, with_cells};
pub(crate) use operand::Operand;
pub(crate) use pruning::Pruning;
use simd::Simd;
pub(crate) use storage::Storage;
pub(crate) use vertex_set::VertexSet;

/// Runs `work`, which must be inlined, so that its loops may use the best vectors at hand.
#[inline(always)]
pub(crate) fn vectorised<R>(work: impl FnOnce() -> R) -> R {
    with_simd!(Isa::best(), i32, _simd => work())
}

/// Starts to bring a value into the cache, and does not wait for it.
#[inline(always)]
pub(crate) fn prefetch<T>(value: &T) {
    #[cfg(target_arch = "x86_64")]
    x86::prefetch(value);
    #[cfg(not(target_arch = "x86_64"))]
    let _ = value;
}
