//! The few vector operations that kernels need, and the choice of instruction set at run time.

use super::Lane;
#[cfg(target_arch = "x86_64")]
use super::x86::{Avx2, Avx512};

/// An instruction set. Holding a value of the type shows that this processor has it.
pub(crate) trait Simd: Copy {
    type Vector<T: Lane>: Copy;
    /// How many vectors wide a tile of four rows can be and still stay in registers.
    const TILE_VECTORS: usize;

    fn lanes<T: Lane>() -> usize;
    /// Runs `work`, which must be inlined, with this instruction set enabled.
    fn enter<R>(self, work: impl FnOnce() -> R) -> R;
    fn splat<T: Lane>(self, value: T) -> Self::Vector<T>;
    /// The first vector of `from`.
    fn load<T: Lane>(self, from: &[T]) -> Self::Vector<T>;
    fn store<T: Lane>(self, vector: Self::Vector<T>, to: &mut [T]);
    fn add<T: Lane>(self, a: Self::Vector<T>, b: Self::Vector<T>) -> Self::Vector<T>;
    fn sub<T: Lane>(self, a: Self::Vector<T>, b: Self::Vector<T>) -> Self::Vector<T>;
    fn max<T: Lane>(self, a: Self::Vector<T>, b: Self::Vector<T>) -> Self::Vector<T>;
    /// In each lane, `then` if `a < b` and else `otherwise`.
    fn if_less<T: Lane>(
        self,
        a: Self::Vector<T>,
        b: Self::Vector<T>,
        then: Self::Vector<T>,
        otherwise: Self::Vector<T>,
    ) -> Self::Vector<T>;

    #[inline(always)]
    fn largest_lane<T: Lane>(self, vector: Self::Vector<T>) -> T {
        let mut lanes = [T::EPSILON; 32];
        self.store(vector, &mut lanes);
        lanes[..Self::lanes::<T>()].iter().fold(lanes[0], |most, &lane| most.max(lane))
    }
}

/// Plain arrays, which the compiler maps to whatever vectors the target always has.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Portable;

impl Simd for Portable {
    type Vector<T: Lane> = [T; 8];
    const TILE_VECTORS: usize = 1;

    #[inline(always)]
    fn lanes<T: Lane>() -> usize {
        8
    }
    #[inline(always)]
    fn enter<R>(self, work: impl FnOnce() -> R) -> R {
        work()
    }
    #[inline(always)]
    fn splat<T: Lane>(self, value: T) -> [T; 8] {
        [value; 8]
    }
    #[inline(always)]
    fn load<T: Lane>(self, from: &[T]) -> [T; 8] {
        let mut vector = [T::EPSILON; 8];
        vector.copy_from_slice(&from[..8]);
        vector
    }
    #[inline(always)]
    fn store<T: Lane>(self, vector: [T; 8], to: &mut [T]) {
        to[..8].copy_from_slice(&vector);
    }
    #[inline(always)]
    fn add<T: Lane>(self, a: [T; 8], b: [T; 8]) -> [T; 8] {
        std::array::from_fn(|lane| a[lane].plus(b[lane]))
    }
    #[inline(always)]
    fn sub<T: Lane>(self, a: [T; 8], b: [T; 8]) -> [T; 8] {
        std::array::from_fn(|lane| a[lane].minus(b[lane]))
    }
    #[inline(always)]
    fn max<T: Lane>(self, a: [T; 8], b: [T; 8]) -> [T; 8] {
        std::array::from_fn(|lane| a[lane].max(b[lane]))
    }
    #[inline(always)]
    fn if_less<T: Lane>(self, a: [T; 8], b: [T; 8], then: [T; 8], otherwise: [T; 8]) -> [T; 8] {
        std::array::from_fn(|lane| if a[lane] < b[lane] { then[lane] } else { otherwise[lane] })
    }
}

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

/// Evaluates `$body` with `$simd` bound to an [`Isa`]'s [`Simd`] for lanes of type `$lane`.
/// No instruction set has 128-bit lanes.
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
