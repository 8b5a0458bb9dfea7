//! The elements of the max-plus semiring.

use std::fmt;

use crate::{Rational, Result};

/// A number or ε. The order is the usual one, with ε below every number.
///
/// ```
/// use maxreach_core::Scalar;
///
/// let (two, five) = (Scalar::from(2), Scalar::from(5));
/// assert_eq!((two.oplus(five), two.otimes(five)?), (five, Scalar::from(7)));
/// assert_eq!(two.oplus(Scalar::Epsilon), two);
/// assert_eq!(two.otimes(Scalar::Epsilon)?, Scalar::Epsilon);
/// # Ok::<(), maxreach_core::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Scalar {
    /// −∞: neutral for ⊕ and absorbing for ⊗. In a matrix it means "no arc".
    Epsilon,
    /// A number.
    Finite(Rational),
}

impl Scalar {
    /// The number, unless this is ε.
    #[inline]
    pub fn finite(self) -> Option<Rational> {
        match self {
            Self::Epsilon => None,
            Self::Finite(value) => Some(value),
        }
    }

    /// `self ⊕ other`: the maximum.
    #[must_use]
    pub fn oplus(self, other: Self) -> Self {
        self.max(other)
    }

    /// `self ⊗ other`: the sum.
    pub fn otimes(self, other: Self) -> Result<Self> {
        match (self, other) {
            (Self::Finite(a), Self::Finite(b)) => a.checked_add(b).map(Self::Finite),
            _ => Ok(Self::Epsilon),
        }
    }
}

impl From<Rational> for Scalar {
    #[inline]
    fn from(value: Rational) -> Self {
        Self::Finite(value)
    }
}

impl From<i32> for Scalar {
    fn from(value: i32) -> Self {
        Self::Finite(value.into())
    }
}

impl From<i64> for Scalar {
    #[inline]
    fn from(value: i64) -> Self {
        Self::Finite(value.into())
    }
}

/// `None` is ε.
impl<T: Into<Rational>> From<Option<T>> for Scalar {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Epsilon, |value| Self::Finite(value.into()))
    }
}

impl fmt::Display for Scalar {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Epsilon => formatter.pad("-inf"),
            Self::Finite(value) => value.fmt(formatter),
        }
    }
}
