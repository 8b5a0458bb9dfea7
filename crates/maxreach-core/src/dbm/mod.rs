//! Difference-bound matrices (Dill, 1990), over integers in units of one common denominator.
//!
//! Variable 0 is the constant 0. As in the paper, entry `(i, j)` is a *lower* bound on
//! `x_i − x_j`, so bounds combine as a max-plus product does. A [`Dbm`] is any such matrix.
//! A [`Zone`] is one that is canonical and not empty, and only that type can be compared or mapped.

mod bound;
mod frame;
mod sample;
#[cfg(test)]
pub(crate) mod tests;
mod union;
mod zone;

pub(crate) use bound::Bound;
pub(crate) use frame::Frame;
pub(crate) use union::Union;
pub(crate) use zone::{Source, Zone};

use std::ops::{Index, IndexMut};

use crate::{Control, Result};

/// A conjunction of bounds on differences. It may be empty, and its bounds may be slack.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Dbm {
    variables: usize,
    bounds: Vec<Bound>,
}

impl Dbm {
    /// No bounds on so many variables, the constant included.
    pub(crate) fn unbounded(variables: usize) -> Self {
        let mut dbm = Self { variables, bounds: vec![Bound::NONE; variables * variables] };
        (0..variables).for_each(|variable| dbm[(variable, variable)] = Bound::ZERO);
        dbm
    }

    /// The same set with every bound tight, by Floyd and Warshall's method; none if it is empty.
    pub(crate) fn canonical(mut self, control: &Control) -> Result<Option<Zone>> {
        for middle in 0..self.variables {
            control.proceed()?;
            self.relax_through(middle)?;
            // Left in, a positive cycle would double the bounds in every pass.
            if (0..self.variables).any(|variable| self[(variable, variable)] > Bound::ZERO) {
                return Ok(None);
            }
        }
        Ok(Some(Zone::trusted(self)))
    }

    fn row(&self, left: usize) -> &[Bound] {
        &self.bounds[left * self.variables..][..self.variables]
    }

    /// Tightens every bound by the path through `middle`.
    fn relax_through(&mut self, middle: usize) -> Result<()> {
        for left in (0..self.variables).filter(|&left| left != middle) {
            self.relax_row(left, self[(left, middle)], middle)?;
        }
        Ok(())
    }

    /// Tightens the bounds of `left` by those of `middle`, given `bound` on `x_left − x_middle`.
    #[inline]
    fn relax_row(&mut self, left: usize, bound: Bound, middle: usize) -> Result<()> {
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
    type Output = Bound;

    #[inline]
    fn index(&self, (left, right): (usize, usize)) -> &Bound {
        &self.bounds[left * self.variables + right]
    }
}

impl IndexMut<(usize, usize)> for Dbm {
    #[inline]
    fn index_mut(&mut self, (left, right): (usize, usize)) -> &mut Bound {
        &mut self.bounds[left * self.variables + right]
    }
}
