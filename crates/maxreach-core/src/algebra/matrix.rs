//! Matrices, and how they are stored.

use std::{fmt, sync::Arc};

use crate::{
    Error, Rational, Result, Scalar,
    kernel::{Cells, Storage},
};

/// An immutable max-plus matrix. Cloning one is cheap.
///
/// Entry `(i, j)` is the delay from event `j` to event `i`; indices count from 0. Each row is
/// stored densely or sparsely, whichever suits it, in the narrowest integers that hold it.
///
/// ```
/// use maxreach_core::{Matrix, Vector};
///
/// let a = Matrix::from_rows([[2, 5], [3, 3]])?;
/// assert_eq!(a.otimes(&a)?, Matrix::from_rows([[8, 8], [6, 8]])?);
/// assert_eq!(a.apply(&Vector::from_iter([0, 1]))?, Vector::from_iter([6, 4]));
/// # Ok::<(), maxreach_core::Error>(())
/// ```
#[derive(Clone)]
pub struct Matrix(pub(super) Arc<Storage>);

/// A cell for each column. Those below minus the [`Matrix::magnitude`] are ε.
pub(crate) enum NarrowRow<'a> {
    I16(&'a [i16]),
    I32(&'a [i32]),
}

impl Matrix {
    /// The number of rows.
    pub fn rows(&self) -> usize {
        self.0.rows()
    }

    /// The number of columns.
    pub fn columns(&self) -> usize {
        self.0.columns
    }

    /// The number of entries that are not ε.
    pub fn finite_entries(&self) -> usize {
        self.0.finite_entries
    }

    /// One entry; ε outside the matrix.
    pub fn get(&self, row: usize, column: usize) -> Scalar {
        let position = match self.0.layout(row) {
            (cells, None) => (column < cells.len()).then(|| cells.start + column),
            (cells, Some(indices)) => {
                let found = indices.binary_search_by(|&index| (index as usize).cmp(&column));
                found.ok().map(|at| cells.start + at)
            }
        };
        let numerator = position.and_then(|at| self.0.cells.get(at));
        numerator.map(|value| Rational::reduced(value, self.denominator())).into()
    }

    /// The finite entries of a row as `(column, value)`, from the left; none outside the matrix.
    pub fn row(&self, row: usize) -> impl Iterator<Item = (usize, Rational)> + '_ {
        self.scaled_row(row)
            .map(|(column, value)| (column, Rational::reduced(value, self.denominator())))
    }

    /// A common denominator of all entries.
    pub(crate) fn denominator(&self) -> i128 {
        self.0.denominator
    }

    /// A bound on the magnitude of the numerators over [`Self::denominator`].
    pub(crate) fn magnitude(&self) -> i128 {
        self.0.magnitude
    }

    /// The factor that puts the numerators over `denominator`, a multiple of the matrix's own,
    /// and their magnitude there.
    pub(crate) fn rescaling(&self, denominator: i128) -> Result<(i128, i128)> {
        debug_assert_eq!(denominator % self.denominator(), 0);
        let factor = denominator / self.denominator();
        let magnitude = self.magnitude().checked_mul(factor);
        Ok((factor, magnitude.ok_or(Error::OutOfRange)?))
    }

    /// [`Self::row`], as numerators over [`Self::denominator`].
    pub(crate) fn scaled_row(&self, row: usize) -> impl Iterator<Item = (usize, i128)> + '_ {
        self.0.row(row)
    }

    /// The numerators, for the kernels.
    pub(crate) fn storage(&self) -> &Storage {
        &self.0
    }

    /// A row's numerators as they are stored, if they are 16 or 32 bits wide and it is dense.
    pub(crate) fn narrow_row(&self, row: usize) -> Option<NarrowRow<'_>> {
        match (self.0.layout(row), &self.0.cells) {
            ((cells, None), Cells::I16(values)) => Some(NarrowRow::I16(&values[cells])),
            ((cells, None), Cells::I32(values)) => Some(NarrowRow::I32(&values[cells])),
            _ => None,
        }
    }

    /// The side of a square matrix.
    pub(crate) fn side(&self) -> Result<usize> {
        let (rows, columns) = (self.rows(), self.columns());
        if rows == columns { Ok(rows) } else { Err(Error::NotSquare { rows, columns }) }
    }
}

pub(super) fn same_size(expected: usize, found: usize) -> Result<()> {
    if expected == found { Ok(()) } else { Err(Error::SizeMismatch { expected, found }) }
}

impl PartialEq for Matrix {
    fn eq(&self, other: &Self) -> bool {
        (self.rows(), self.columns()) == (other.rows(), other.columns())
            && (0..self.rows()).all(|row| self.row(row).eq(other.row(row)))
    }
}

impl Eq for Matrix {}

impl fmt::Debug for Matrix {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("[")?;
        for row in 0..self.rows() {
            formatter.write_str(if row > 0 { "; " } else { "" })?;
            for column in 0..self.columns() {
                let gap = if column > 0 { " " } else { "" };
                write!(formatter, "{gap}{}", self.get(row, column))?;
            }
        }
        formatter.write_str("]")
    }
}
