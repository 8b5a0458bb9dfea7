//! Sums, powers and the star of matrices.

use super::matrix::same_size;
use crate::{Error, Matrix, MatrixBuilder, Rational, Result, Scalar, Vector};

impl Matrix {
    /// `self ⊕ other`: the entry-wise maximum.
    pub fn oplus(&self, other: &Self) -> Result<Self> {
        same_size(self.rows(), other.rows())?;
        same_size(self.columns(), other.columns())?;
        let mut builder = MatrixBuilder::new(self.columns());
        let mut entries = Vec::new();
        for row in 0..self.rows() {
            entries.extend(self.row(row).chain(other.row(row)));
            entries.sort_by(|a, b| (a.0, b.1).cmp(&(b.0, a.1)));
            entries.dedup_by_key(|entry| entry.0);
            builder.push_sparse_row(entries.drain(..))?;
        }
        Ok(builder.finish())
    }

    /// `self ⊗ vector`: one step of the system.
    pub fn apply(&self, vector: &Vector) -> Result<Vector> {
        same_size(self.columns(), vector.len())?;
        let entry = |row| {
            self.row(row).try_fold(Scalar::Epsilon, |latest, (column, delay)| {
                Ok(latest.oplus(vector[column].otimes(delay.into())?))
            })
        };
        (0..self.rows()).map(entry).collect()
    }

    /// The residual `self \ limits`: the greatest `x` for which `self ⊗ x` is within the limits.
    ///
    /// In both lists `None` is +∞, so that one residual can be the limits of the next.
    ///
    /// ```
    /// use maxreach_core::Matrix;
    ///
    /// let a = Matrix::from_rows([[Some(2), None], [Some(3), None]])?;
    /// assert_eq!(a.residual(&[Some(10.into()), Some(9.into())])?, [Some(6.into()), None]);
    /// # Ok::<(), maxreach_core::Error>(())
    /// ```
    pub fn residual(&self, limits: &[Option<Scalar>]) -> Result<Vec<Option<Scalar>>> {
        same_size(self.rows(), limits.len())?;
        let mut greatest = vec![None::<Scalar>; self.columns()];
        for (row, limit) in (0..).zip(limits).filter_map(|(row, limit)| Some((row, (*limit)?))) {
            for (column, delay) in self.row(row) {
                let most = limit.otimes((-delay).into())?;
                greatest[column] = Some(greatest[column].map_or(most, |known| known.min(most)));
            }
        }
        Ok(greatest)
    }

    /// `amount ⊗ self`: every finite entry larger by `amount`.
    pub fn shifted(&self, amount: impl Into<Rational>) -> Result<Self> {
        let amount = amount.into();
        let mut builder = MatrixBuilder::new(self.columns());
        for row in 0..self.rows() {
            let entries = self.row(row).map(|(at, value)| Ok((at, value.checked_add(amount)?)));
            builder.push_sparse_row(entries.collect::<Result<Vec<_>>>()?)?;
        }
        Ok(builder.finish())
    }

    /// The product of `exponent` copies of a square matrix, by repeated squaring.
    pub fn power(&self, exponent: u64) -> Result<Self> {
        let side = self.side()?;
        let Some(top_bit) = exponent.checked_ilog2() else {
            return Self::identity(side);
        };
        (0..top_bit).rev().try_fold(self.clone(), |power, bit| {
            let square = power.otimes(&power)?;
            if exponent >> bit & 1 == 1 { square.otimes(self) } else { Ok(square) }
        })
    }

    /// The Kleene star `I ⊕ A ⊕ A² ⊕ …`: the heaviest path between any two events.
    ///
    /// It exists unless some cycle has positive weight.
    pub fn star(&self) -> Result<Self> {
        let side = self.side()?;
        let zero = Scalar::from(0);
        let mut paths = self.oplus(&Self::identity(side)?)?;
        loop {
            // Each pass doubles the length covered, so a positive cycle shows within log n.
            if let Some(event) = (0..side).find(|&event| paths.get(event, event) > zero) {
                return Err(Error::PositiveCycle(event));
            }
            let longer = paths.otimes(&paths)?;
            if longer == paths {
                return Ok(paths);
            }
            paths = longer;
        }
    }

    /// The matrix with rows and columns exchanged.
    pub fn transpose(&self) -> Result<Self> {
        if self.finite_entries() < self.rows().saturating_mul(self.columns()) / 16 {
            let entries = (0..self.rows())
                .flat_map(|row| self.row(row).map(move |(column, value)| (column, row, value)));
            return Self::from_entries(self.columns(), self.rows(), entries);
        }
        // A list of all entries would be many times the size of a dense matrix.
        let mut builder = MatrixBuilder::new(self.rows());
        for column in 0..self.columns() {
            builder.push_row((0..self.rows()).map(|row| self.get(row, column)))?;
        }
        Ok(builder.finish())
    }

    /// The matrix of the given rows, in the order given.
    pub fn select_rows(&self, rows: impl IntoIterator<Item = usize>) -> Result<Self> {
        let mut builder = MatrixBuilder::new(self.columns());
        for row in rows {
            if row >= self.rows() {
                return Err(Error::UnknownEvent { event: row, events: self.rows() });
            }
            builder.push_sparse_row(self.row(row))?;
        }
        Ok(builder.finish())
    }
}
