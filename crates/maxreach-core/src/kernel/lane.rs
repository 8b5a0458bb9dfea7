//! The integer types that kernels run in, and the headroom that makes their ε sound.
//!
//! For a type of `b` bits, ε is `−2^(b−2)` and an operand's magnitude is at most
//! `L = ⌊2^(b−2) / 3⌋`. Then no sum of two wraps, a sum of two numbers is at least `−2L`, and a
//! sum with ε is at most `−2^(b−2) + L < −2L`. One comparison tells them apart afterwards.

use std::fmt::Debug;

/// A signed integer type with a sentinel for ε.
pub(crate) trait Lane: Copy + Ord + Default + Debug + Send + Sync + 'static {
    const WIDTH: Width;
    const EPSILON: Self;
    /// The least sum of two finite operands. Whatever is below it is ε.
    const FLOOR: Self;

    /// Keeps the low bits; the caller has shown that the value fits.
    fn narrow(value: i128) -> Self;
    fn wide(self) -> i128;
    /// These wrap, so that loops vectorise; the caller has shown that the result fits.
    fn plus(self, other: Self) -> Self;
    fn minus(self, other: Self) -> Self;
    fn times(self, other: Self) -> Self;

    #[inline(always)]
    fn is_finite(self) -> bool {
        self >= Self::FLOOR
    }

    #[inline(always)]
    fn finite(self) -> Option<i128> {
        self.is_finite().then(|| self.wide())
    }
}

/// Names a [`Lane`] type at run time.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Width {
    I16,
    I32,
    I64,
    I128,
}

impl Width {
    pub(crate) const ALL: [Self; 4] = [Self::I16, Self::I32, Self::I64, Self::I128];

    /// The largest magnitude of an operand. A stored result may be twice that.
    pub(crate) const fn limit(self) -> i128 {
        (1 << ((16 << self as u32) - 2)) / 3
    }

    /// The narrowest type for operands up to `magnitude`.
    pub(crate) fn for_operands(magnitude: i128) -> crate::Result<Self> {
        let fitting = Self::ALL.into_iter().find(|width| magnitude <= width.limit());
        fitting.ok_or(crate::Error::OutOfRange)
    }
}

/// One of four things, by the [`Lane`] type that it is made of.
#[derive(Clone, Debug)]
pub(crate) enum ByWidth<A, B, C, D> {
    I16(A),
    I32(B),
    I64(C),
    I128(D),
}

impl<A, B, C, D> ByWidth<A, B, C, D> {
    pub(crate) fn width(&self) -> Width {
        match self {
            Self::I16(_) => Width::I16,
            Self::I32(_) => Width::I32,
            Self::I64(_) => Width::I64,
            Self::I128(_) => Width::I128,
        }
    }
}

/// Evaluates `$body` with `$inner` bound to whatever a [`ByWidth`] holds.
macro_rules! with_cells {
    ($by_width:expr, $inner:ident => $body:expr) => {
        match $by_width {
            $crate::kernel::ByWidth::I16($inner) => $body,
            $crate::kernel::ByWidth::I32($inner) => $body,
            $crate::kernel::ByWidth::I64($inner) => $body,
            $crate::kernel::ByWidth::I128($inner) => $body,
        }
    };
}
pub(crate) use with_cells;

/// Makes a [`ByWidth`] of `$body`, in which `$lane` stands for the type that `$width` names.
macro_rules! in_lane {
    ($width:expr, $lane:ident => $body:expr) => {
        $crate::kernel::in_lane!($width, $lane => $body; I16 i16, I32 i32, I64 i64, I128 i128)
    };
    ($width:expr, $lane:ident => $body:expr; $($name:ident $type:ty),*) => {
        match $width {
            $($crate::kernel::Width::$name => {
                type $lane = $type;
                $crate::kernel::ByWidth::$name($body)
            })*
        }
    };
}
pub(crate) use in_lane;

/// Numbers and ε in a type chosen at run time.
pub(crate) type Cells = ByWidth<Vec<i16>, Vec<i32>, Vec<i64>, Vec<i128>>;

impl Cells {
    pub(crate) fn len(&self) -> usize {
        with_cells!(self, values => values.len())
    }

    #[inline]
    pub(crate) fn get(&self, index: usize) -> Option<i128> {
        with_cells!(self, values => values[index].finite())
    }

    /// The same contents in a type that can hold them.
    pub(crate) fn converted(&self, width: Width) -> Self {
        in_lane!(width, T => with_cells!(self, values => {
            values.iter().map(|value| value.finite().map_or(T::EPSILON, T::narrow)).collect()
        }))
    }
}

macro_rules! lane {
    ($type:ty, $width:ident) => {
        impl Lane for $type {
            const WIDTH: Width = Width::$width;
            const EPSILON: Self = <$type>::MIN / 2;
            const FLOOR: Self = (-2 * Width::$width.limit()) as Self;

            #[inline(always)]
            fn narrow(value: i128) -> Self {
                value as Self
            }
            #[inline(always)]
            fn wide(self) -> i128 {
                self.into()
            }
            #[inline(always)]
            fn plus(self, other: Self) -> Self {
                self.wrapping_add(other)
            }
            #[inline(always)]
            fn minus(self, other: Self) -> Self {
                self.wrapping_sub(other)
            }
            #[inline(always)]
            fn times(self, other: Self) -> Self {
                self.wrapping_mul(other)
            }
        }
    };
}
lane!(i16, I16);
lane!(i32, I32);
lane!(i64, I64);
lane!(i128, I128);
