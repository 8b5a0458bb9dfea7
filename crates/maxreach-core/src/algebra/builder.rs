//! The ways to make a matrix.

use std::sync::Arc;

use super::{Matrix, lcm};
use crate::{
    Error, Rational, Result, Scalar,
    kernel::{Cells, Lane, Storage, Width, with_cells},
};

/// Builds a [`Matrix`] a row at a time, in little more memory than the result takes.
///
/// A row that is refused leaves the builder as it was.
///
/// ```
/// use maxreach_core::{Matrix, MatrixBuilder};
///
/// let mut builder = MatrixBuilder::new(3);
/// builder.push_row([Some(2), None, Some(5)])?;
/// assert!(builder.push_row([1, 1]).is_err()); // too short
/// builder.push_sparse_row([(1, 4.into())])?;
/// let expected = Matrix::from_rows([[Some(2), None, Some(5)], [None, Some(4), None]])?;
/// assert_eq!(builder.finish(), expected);
/// # Ok::<(), maxreach_core::Error>(())
/// ```
#[derive(Debug)]
pub struct MatrixBuilder {
    storage: Storage,
    row: Vec<(usize, Rational)>,
}

impl MatrixBuilder {
    const MAX_SIDE: usize = 1 << 28;

    /// A builder for rows of the given length.
    pub fn new(columns: usize) -> Self {
        let storage = Storage {
            columns,
            denominator: 1,
            magnitude: 0,
            finite_entries: 0,
            starts: vec![(0, 0)],
            cells: Cells::I16(Vec::new()),
            indices: Vec::new(),
        };
        Self { storage, row: Vec::new() }
    }

    /// Adds a row given in full.
    pub fn push_row(&mut self, entries: impl IntoIterator<Item = impl Into<Scalar>>) -> Result<()> {
        self.row.clear();
        let mut found = 0;
        for entry in entries {
            if let Scalar::Finite(value) = entry.into() {
                self.row.push((found, value));
            }
            found += 1;
        }
        let (row, expected) = (self.storage.starts.len() - 1, self.storage.columns);
        if found != expected {
            return Err(Error::RaggedRow { row, expected, found });
        }
        self.store_row()
    }

    /// Adds a row given by its finite entries `(column, value)`, from the left.
    pub fn push_sparse_row(
        &mut self,
        entries: impl IntoIterator<Item = (usize, Rational)>,
    ) -> Result<()> {
        self.row.clear();
        let mut free_from = 0;
        for (column, value) in entries {
            if !(free_from..self.storage.columns).contains(&column) {
                let row = self.storage.starts.len() - 1;
                return Err(Error::MisplacedEntry { row, column });
            }
            free_from = column + 1;
            self.row.push((column, value));
        }
        self.store_row()
    }

    /// The matrix of the rows added so far.
    pub fn finish(mut self) -> Matrix {
        with_cells!(&mut self.storage.cells, values => values.shrink_to_fit());
        self.storage.indices.shrink_to_fit();
        Matrix(Arc::new(self.storage))
    }

    fn store_row(&mut self) -> Result<()> {
        if self.storage.columns.max(self.storage.starts.len()) > Self::MAX_SIDE {
            return Err(Error::TooLarge);
        }
        self.make_room()?;
        let Self { storage, row } = self;
        // Four bytes of index for each sparse cell make a dense row the smaller from about here.
        let dense = row.len() * 3 >= storage.columns;
        let start = storage.cells.len();
        with_cells!(&mut storage.cells, values => {
            values.resize(start + if dense { storage.columns } else { row.len() }, Lane::EPSILON);
            for (nth, &(column, value)) in row.iter().enumerate() {
                let at = start + if dense { column } else { nth };
                values[at] = Lane::narrow(value.scaled(storage.denominator)?);
            }
        });
        if !dense {
            storage.indices.extend(row.iter().map(|&(column, _)| column as u32));
        }
        storage.finite_entries += row.len();
        storage.starts.push((storage.cells.len(), storage.indices.len()));
        Ok(())
    }

    /// Moves to a denominator and an integer type that suit the pending row too.
    fn make_room(&mut self) -> Result<()> {
        let Self { storage, row } = self;
        let mut fractions = row.iter().map(|(_, value)| value.denominator()).filter(|&it| it != 1);
        let denominator = fractions.try_fold(storage.denominator, lcm)?;
        let factor = denominator / storage.denominator;
        let mut magnitude = storage.magnitude.checked_mul(factor).ok_or(Error::OutOfRange)?;
        for (_, value) in row {
            magnitude = magnitude.max(value.scaled(denominator)?.saturating_abs());
        }
        let width = Width::for_operands(magnitude)?;
        if width > storage.cells.width() {
            storage.cells = storage.cells.converted(width);
        }
        if factor > 1 {
            with_cells!(&mut storage.cells, values => {
                for value in values.iter_mut().filter(|value| value.is_finite()) {
                    *value = Lane::narrow(value.wide() * factor);
                }
            });
        }
        (storage.denominator, storage.magnitude) = (denominator, magnitude);
        Ok(())
    }
}

impl Matrix {
    /// A matrix from all its entries, row by row. Write `None` for ε.
    ///
    /// ```
    /// use maxreach_core::{Matrix, Scalar};
    ///
    /// let a = Matrix::from_rows([[None, Some(7)], [Some(1), None]])?;
    /// assert_eq!(a.power(2)?.get(0, 0), Scalar::from(8));
    /// # Ok::<(), maxreach_core::Error>(())
    /// ```
    pub fn from_rows<R, S>(rows: impl IntoIterator<Item = R>) -> Result<Self>
    where
        R: IntoIterator<Item = S>,
        S: Into<Scalar>,
    {
        let mut rows = rows.into_iter();
        let Some(first) = rows.next() else {
            return Ok(MatrixBuilder::new(0).finish());
        };
        let first: Vec<Scalar> = first.into_iter().map(Into::into).collect();
        let mut builder = MatrixBuilder::new(first.len());
        builder.push_row(first)?;
        for row in rows {
            builder.push_row(row)?;
        }
        Ok(builder.finish())
    }

    /// A matrix from its finite entries `(row, column, value)`, in any order.
    ///
    /// Of several entries for one place, the largest counts.
    pub fn from_entries(
        rows: usize,
        columns: usize,
        entries: impl IntoIterator<Item = (usize, usize, Rational)>,
    ) -> Result<Self> {
        if rows > MatrixBuilder::MAX_SIDE {
            return Err(Error::TooLarge);
        }
        let mut entries: Vec<_> = entries.into_iter().collect();
        if let Some(&(row, column, _)) = entries.iter().find(|entry| entry.0 >= rows) {
            return Err(Error::MisplacedEntry { row, column });
        }
        entries.sort_unstable_by(|a, b| (a.0, a.1, b.2).cmp(&(b.0, b.1, a.2)));
        entries.dedup_by_key(|entry| (entry.0, entry.1));
        let mut builder = MatrixBuilder::new(columns);
        let mut entries = entries.into_iter().peekable();
        for row in 0..rows {
            let in_row = std::iter::from_fn(|| entries.next_if(|entry| entry.0 == row));
            builder.push_sparse_row(in_row.map(|(_, column, value)| (column, value)))?;
        }
        Ok(builder.finish())
    }

    /// The neutral matrix for ⊗: 0 on the diagonal and ε elsewhere.
    pub fn identity(size: usize) -> Result<Self> {
        let mut builder = MatrixBuilder::new(size);
        for row in 0..size {
            builder.push_sparse_row([(row, Rational::ZERO)])?;
        }
        Ok(builder.finish())
    }
}
