//! Canonical DBMs that are not empty.

use std::ops::Index;

use super::{Bound, Dbm};
use crate::{Control, Result};

/// A set that is not empty, as a DBM in which every bound is the tightest that holds.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Zone(Dbm);

/// One row of affine dynamics: the new value is `x_variable + delay`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Source {
    pub(crate) variable: usize,
    /// Finite and never strict.
    pub(crate) delay: Bound,
}

impl Source {
    /// The source of the constant.
    pub(crate) const ZERO: Self = Self { variable: 0, delay: Bound::ZERO };
}

impl Zone {
    /// All values of so many variables, the constant included.
    pub(crate) fn everything(variables: usize) -> Self {
        Self(Dbm::unbounded(variables))
    }

    /// For a DBM that is known to be canonical and not empty.
    pub(super) fn trusted(dbm: Dbm) -> Self {
        Self(dbm)
    }

    pub(crate) fn variables(&self) -> usize {
        self.0.variables
    }

    /// The bounds on `x_left` minus each variable.
    pub(crate) fn row(&self, left: usize) -> &[Bound] {
        self.0.row(left)
    }

    pub(crate) fn includes(&self, other: &Self) -> bool {
        self.0.bounds.iter().zip(&other.0.bounds).all(|(own, other)| own <= other)
    }

    /// The part in which `x_left − x_right` meets `bound` for each `(right, bound)`, if any.
    ///
    /// All new edges leave `left`, so a path needs only one of them, and one quadratic pass
    /// restores the canonical form.
    pub(crate) fn constrained(
        &self,
        left: usize,
        bounds: &[(usize, Bound)],
    ) -> Result<Option<Self>> {
        for &(right, bound) in bounds {
            if bound.plus(self[(right, left)])? > Bound::ZERO {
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
        Ok(Some(Self(dbm)))
    }

    pub(crate) fn intersection(&self, other: &Self, control: &Control) -> Result<Option<Self>> {
        let mut dbm = self.0.clone();
        for left in 0..self.variables() {
            for (right, &bound) in other.row(left).iter().enumerate() {
                // Most zones that miss each other show it in a single pair of bounds.
                if bound.plus(self[(right, left)])? > Bound::ZERO {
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
    pub(crate) fn image(&self, dynamics: &[Source]) -> Result<Self> {
        let mut bounds = Vec::with_capacity(dynamics.len() * dynamics.len());
        for left in dynamics {
            for right in dynamics {
                let gain = left.delay.plus(right.delay.reversed()?)?;
                bounds.push(self[(left.variable, right.variable)].plus(gain)?);
            }
        }
        Ok(Self(Dbm { variables: dynamics.len(), bounds }))
    }

    /// The points of `within` that affine dynamics map into this zone, if any.
    pub(crate) fn preimage(
        &self,
        dynamics: &[Source],
        within: &Self,
        control: &Control,
    ) -> Result<Option<Self>> {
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
        let loosest = self.0.bounds.iter().zip(&other.0.bounds).map(|(a, b)| *a.min(b));
        let hull = Self(Dbm { variables: self.variables(), bounds: loosest.collect() });
        for left in 0..self.variables() {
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

impl Index<(usize, usize)> for Zone {
    type Output = Bound;

    #[inline]
    fn index(&self, at: (usize, usize)) -> &Bound {
        &self.0[at]
    }
}
