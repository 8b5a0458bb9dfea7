//! The choice of instruction set at run time.

#[cfg(target_arch = "x86_64")]
use super::x86::{Avx2, Avx512};

/// An instruction set that this processor has.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Isa {
    #[cfg(target_arch = "x86_64")]
    Avx512(Avx512),
    #[cfg(target_arch = "x86_64")]
    Avx2(Avx2),
    Portable,
}

impl Isa {
    /// Best first.
    pub(crate) fn available() -> impl Iterator<Item = Self> {
        #[cfg(target_arch = "x86_64")]
        let vector_sets = [Avx512::detect().map(Self::Avx512), Avx2::detect().map(Self::Avx2)];
        #[cfg(not(target_arch = "x86_64"))]
        let vector_sets: [Option<Self>; 0] = [];
        vector_sets.into_iter().flatten().chain([Self::Portable])
    }

    pub(crate) fn best() -> Self {
        Self::available().next().unwrap_or(Self::Portable)
    }
}

/// Evaluates `$body` with `$simd` bound to an [`Isa`]'s [`Simd`](super::Simd) for lanes of type
/// `$lane`. No instruction set has 128-bit lanes.
macro_rules! with_simd {
    ($isa:expr, $lane:ty, $simd:ident => $body:expr) => {
        match $isa {
            #[cfg(target_arch = "x86_64")]
            $crate::kernel::Isa::Avx512($simd) if const { size_of::<$lane>() <= 8 } => $simd.enter(
                #[inline(always)]
                || $body,
            ),
            #[cfg(target_arch = "x86_64")]
            $crate::kernel::Isa::Avx2($simd) if const { size_of::<$lane>() <= 8 } => $simd.enter(
                #[inline(always)]
                || $body,
            ),
            _ => {
                let $simd = $crate::kernel::simd::Portable;
                $simd.enter(|| $body)
            }
        }
    };
}
pub(super) use with_simd;
