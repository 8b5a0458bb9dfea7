//! Vectors over the max-plus semiring.

use std::ops::Deref;

use super::matrix::same_size;
use crate::{Result, Scalar};

/// A column of [`Scalar`]s. Collect one from an iterator, and read it as a slice.
///
/// ```
/// use maxreach_core::{Scalar, Vector};
///
/// let times = Vector::from_iter([Some(1), None]).shifted(10)?;
/// assert_eq!(times[..], [Scalar::from(11), Scalar::Epsilon]);
/// assert_eq!(times.oplus(&Vector::from_iter([3, 3]))?, Vector::from_iter([11, 3]));
/// # Ok::<(), maxreach_core::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Vector(Vec<Scalar>);

impl Vector {
    /// `self ⊕ other`: the entry-wise maximum.
    pub fn oplus(&self, other: &Self) -> Result<Self> {
        same_size(self.len(), other.len())?;
        Ok(self.iter().zip(other.iter()).map(|(a, b)| a.oplus(*b)).collect())
    }

    /// `amount ⊗ self`: every entry later by `amount`.
    pub fn shifted(&self, amount: impl Into<Scalar>) -> Result<Self> {
        let amount = amount.into();
        self.iter().map(|entry| entry.otimes(amount)).collect()
    }
}

impl Deref for Vector {
    type Target = [Scalar];

    fn deref(&self) -> &[Scalar] {
        &self.0
    }
}

impl<T: Into<Scalar>> FromIterator<T> for Vector {
    fn from_iter<I: IntoIterator<Item = T>>(entries: I) -> Self {
        Self(entries.into_iter().map(Into::into).collect())
    }
}
