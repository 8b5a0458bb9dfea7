//! Any matrix of bounds on differences.

use std::ops::{Index, IndexMut};

use super::bound::LowerBound;
use crate::Result;

/// A conjunction of bounds on differences. It may be empty, and its bounds may be slack.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Dbm {
    pub(crate) variables: usize,
    pub(super) bounds: Vec<LowerBound>,
}

impl Dbm {
    /// No bounds on so many variables, the constant included.
    pub(crate) fn unbounded(variables: usize) -> Self {
        let mut dbm = Self { variables, bounds: vec![LowerBound::NONE; variables * variables] };
        (0..variables).for_each(|variable| dbm[(variable, variable)] = LowerBound::ZERO);
        dbm
    }

    /// The bounds on `x_left` minus each variable.
    pub(crate) fn row(&self, left: usize) -> &[LowerBound] {
        &self.bounds[left * self.variables..][..self.variables]
    }

    /// Tightens every bound by the path through `middle`.
    pub(super) fn relax_through(&mut self, middle: usize) -> Result<()> {
        for left in (0..self.variables).filter(|&left| left != middle) {
            self.relax_row(left, self[(left, middle)], middle)?;
        }
        Ok(())
    }

    /// Tightens the bounds of `left` by those of `middle`, given `bound` on `x_left − x_middle`.
    #[inline]
    pub(super) fn relax_row(
        &mut self,
        left: usize,
        bound: LowerBound,
        middle: usize,
    ) -> Result<()> {
        if bound.is_finite() {
            for right in 0..self.variables {
                let through = bound.plus(self[(middle, right)])?;
                self[(left, right)].tighten(through);
            }
        }
        Ok(())
    }
}

impl Index<(usize, usize)> for Dbm {
    type Output = LowerBound;

    #[inline]
    fn index(&self, (left, right): (usize, usize)) -> &LowerBound {
        &self.bounds[left * self.variables + right]
    }
}

impl IndexMut<(usize, usize)> for Dbm {
    #[inline]
    fn index_mut(&mut self, (left, right): (usize, usize)) -> &mut LowerBound {
        &mut self.bounds[left * self.variables + right]
    }
}
