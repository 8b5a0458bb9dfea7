//! Canonical DBMs that are not empty.

use std::ops::Deref;

use super::{Dbm, LowerBound};
use crate::{Control, Result};

/// A set that is not empty, as a DBM in which every bound is the tightest that holds.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct TightDbm(Dbm);

/// One row of affine dynamics: the new value is `x_variable + delay`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct AffineRow {
    pub(crate) variable: usize,
    /// Never strict, and finite unless the new variable has no time.
    pub(crate) delay: LowerBound,
}

impl AffineRow {
    /// The source of the constant.
    pub(crate) const ZERO: Self = Self { variable: 0, delay: LowerBound::ZERO };
    /// The row of a time that is lost. Its variable is left free.
    pub(crate) const LOST: Self = Self { variable: 0, delay: LowerBound::NONE };
}

impl Dbm {
    /// The same set with every bound tight, by Floyd and Warshall's method; none if it is empty.
    pub(crate) fn canonical(mut self, control: &Control) -> Result<Option<TightDbm>> {
        for middle in 0..self.variables {
            control.proceed()?;
            self.relax_through(middle)?;
            // Left in, a positive cycle would double the bounds in every pass.
            if (0..self.variables).any(|variable| self[(variable, variable)] > LowerBound::ZERO) {
                return Ok(None);
            }
        }
        Ok(Some(TightDbm(self)))
    }
}

impl TightDbm {
    /// All values of so many variables, the constant included.
    pub(crate) fn everything(variables: usize) -> Self {
        Self(Dbm::unbounded(variables))
    }

    pub(crate) fn includes(&self, other: &Self) -> bool {
        self.bounds.iter().zip(&other.bounds).all(|(own, other)| own <= other)
    }

    /// The part in which `x_left − x_right` meets `bound` for each `(right, bound)`, if any.
    ///
    /// All new edges leave `left`, so a path needs only one of them, and one quadratic pass
    /// restores the canonical form.
    pub(crate) fn constrained(
        &self,
        left: usize,
        bounds: &[(usize, LowerBound)],
    ) -> Result<Option<Self>> {
        for &(right, bound) in bounds {
            if bound.plus(self[(right, left)])? > LowerBound::ZERO {
                return Ok(None);
            }
        }
        let mut dbm = self.0.clone();
        let mut changed = false;
        for &(right, bound) in bounds {
            if bound > dbm[(left, right)] {
                dbm.relax_row(left, bound, right)?;
                changed = true;
            }
        }
        if changed {
            dbm.relax_through(left)?;
        }
        debug_assert!((0..dbm.variables).all(|at| dbm[(at, at)] == LowerBound::ZERO));
        Ok(Some(Self(dbm)))
    }

    pub(crate) fn intersection(&self, other: &Self, control: &Control) -> Result<Option<Self>> {
        let mut dbm = self.0.clone();
        for left in 0..self.variables {
            for (right, &bound) in other.row(left).iter().enumerate() {
                // Most zones that miss each other show it in a single pair of bounds.
                if bound.plus(self[(right, left)])? > LowerBound::ZERO {
                    return Ok(None);
                }
                dbm[(left, right)].tighten(bound);
            }
        }
        dbm.canonical(control)
    }

    /// The image under affine dynamics, with one source for each new variable.
    ///
    /// It selects and shifts tight bounds, so it is canonical as it stands.
    pub(crate) fn image(&self, dynamics: &[AffineRow]) -> Result<Self> {
        let mut bounds = Vec::with_capacity(dynamics.len() * dynamics.len());
        for (row, left) in dynamics.iter().enumerate() {
            for (column, right) in dynamics.iter().enumerate() {
                if !right.delay.is_finite() {
                    bounds.push(if row == column { LowerBound::ZERO } else { LowerBound::NONE });
                    continue;
                }
                let gain = left.delay.plus(right.delay.reversed()?)?;
                bounds.push(self[(left.variable, right.variable)].plus(gain)?);
            }
        }
        Ok(Self(Dbm { variables: dynamics.len(), bounds }))
    }

    /// The points of `within` that affine dynamics map into this zone, if any.
    pub(crate) fn preimage(
        &self,
        dynamics: &[AffineRow],
        within: &Self,
        control: &Control,
    ) -> Result<Option<Self>> {
        debug_assert!(dynamics.iter().all(|row| row.delay.is_finite()));
        let mut dbm = within.0.clone();
        for (row, left) in dynamics.iter().enumerate() {
            for (&bound, right) in self.row(row).iter().zip(dynamics) {
                let loss = right.delay.plus(left.delay.reversed()?)?;
                dbm[(left.variable, right.variable)].tighten(bound.plus(loss)?);
            }
        }
        dbm.canonical(control)
    }

    /// The union with `other`, if that is a zone too.
    pub(super) fn merged(&self, other: &Self) -> Result<Option<Self>> {
        let loosest = self.bounds.iter().zip(&other.bounds).map(|(a, b)| *a.min(b));
        let hull = Self(Dbm { variables: self.variables, bounds: loosest.collect() });
        for left in 0..self.variables {
            for (right, &bound) in self.row(left).iter().enumerate() {
                if bound > hull[(left, right)] {
                    let outside = hull.constrained(right, &[(left, bound.negated()?)])?;
                    if outside.is_some_and(|outside| !other.includes(&outside)) {
                        return Ok(None);
                    }
                }
            }
        }
        Ok(Some(hull))
    }
}

/// Only for reading, so that the bounds stay tight.
impl Deref for TightDbm {
    type Target = Dbm;

    #[inline]
    fn deref(&self) -> &Dbm {
        &self.0
    }
}
