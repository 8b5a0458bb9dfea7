//! Collects a matrix that is written out in full, entry by entry.

use maxreach_core::{Matrix, MatrixBuilder, Rational, Scalar};

use super::watch;
use crate::{
    Error, ErrorKind, Result,
    error::counted,
    limits,
    named::NamedModel,
    names::Names,
    number::{self, Entries, clock::Clock},
};

/// One entry or one arc's delay: a scalar, and the upper end if it is an interval.
#[derive(Clone, Copy, Debug)]
pub(super) struct Delay {
    pub(super) lower: Scalar,
    pub(super) upper: Option<Rational>,
}

impl Delay {
    pub(super) fn interval(lower: Rational, upper: Rational) -> Result<Self> {
        if lower > upper {
            let message =
                format!("the interval [{lower}, {upper}] is empty: the lower end comes first");
            return Err(Error::new(ErrorKind::Number, message));
        }
        Ok(Self { lower: lower.into(), upper: (lower < upper).then_some(upper) })
    }

    /// Reads a scalar, or an interval such as `[3, 4.5]`.
    #[inline]
    pub(super) fn parse(text: &str, entries: &mut Entries) -> Result<Self> {
        match interval_ends(text) {
            Some((lower, upper)) => Self::interval(entries.number(lower)?, entries.number(upper)?),
            None => entries.scalar(text).map(Self::from),
        }
    }
}

impl From<Scalar> for Delay {
    #[inline]
    fn from(lower: Scalar) -> Self {
        Self { lower, upper: None }
    }
}

/// The two numbers of `[3, 4.5]`.
#[inline]
pub(super) fn interval_ends(text: &str) -> Option<(&str, &str)> {
    let (lower, upper) = text.strip_prefix('[')?.strip_suffix(']')?.split_once(',')?;
    let is_number = |end| number::is_numeral(end) || Clock::parse(end).is_some();
    Some((lower.trim(), upper.trim())).filter(|ends| is_number(ends.0) && !ends.1.is_empty())
}

pub(super) fn check_dense(events: usize) -> Result<()> {
    limits::check(events, limits::DENSE_EVENTS, "events for a matrix written out in full")
        .map_err(|error| error.with_hint("a list of arcs or a Matrix Market file can be larger"))
}

pub(super) fn ragged(row: usize, found: usize, other: &str, expected: usize) -> Error {
    let found = counted(found, "entry", "entries");
    Error::new(ErrorKind::Shape, format!("row {} has {found}, but {other} has {expected}", row + 1))
}

#[derive(Debug, Default)]
pub(super) struct Rows {
    /// The shortest delays and the intervals' upper ends, once the first row has set the width.
    builders: Option<[MatrixBuilder; 2]>,
    pending: [Vec<(usize, Rational)>; 2],
    rows: usize,
    column: usize,
    width: usize,
}

impl Rows {
    /// Adds the next entry of the row, or blames its failure on that cell and on `text`.
    #[inline]
    pub(super) fn push(&mut self, delay: Result<Delay>, text: &str) -> Result<()> {
        let delay = delay.map_err(|error| error.in_cell(self.rows, self.column).at(text))?;
        if self.column >= limits::DENSE_EVENTS {
            check_dense(self.column + 1).map_err(|error| error.at(text))?;
        }
        if let Scalar::Finite(lower) = delay.lower {
            self.pending[0].push((self.column, lower));
        }
        if let Some(upper) = delay.upper {
            self.pending[1].push((self.column, upper));
        }
        self.column += 1;
        Ok(())
    }

    /// [`Self::push`] for the text of a scalar, with a short way for ε and integers.
    #[inline]
    pub(super) fn push_text(&mut self, text: &str, entries: &mut Entries) -> Result<()> {
        let has_room = self.column < limits::DENSE_EVENTS;
        match number::short_decimal(text) {
            Some((integer, 0)) if has_room => self.pending[0].push((self.column, integer.into())),
            None if has_room && text == "-inf" => {}
            _ => return self.push(entries.scalar(text).map(Delay::from), text),
        }
        self.column += 1;
        Ok(())
    }

    /// Whether the row at hand has an entry.
    pub(super) fn in_row(&self) -> bool {
        self.column > 0
    }

    /// The numbers of rows and of columns.
    pub(super) fn shape(&self) -> (usize, usize) {
        (self.rows, self.width)
    }

    /// Ends the row, which `text` stands for in errors.
    pub(super) fn end_row(&mut self, text: &str) -> Result<()> {
        watch::proceed(self.column)?;
        check_dense(self.rows + 1).map_err(|error| error.at(text))?;
        let builders = self.builders.get_or_insert_with(|| {
            self.width = self.column;
            [(); 2].map(|()| MatrixBuilder::new(self.column))
        });
        if self.column != self.width {
            return Err(ragged(self.rows, self.column, "the first row", self.width).at(text));
        }
        for (builder, pending) in builders.iter_mut().zip(&mut self.pending) {
            let blame = |error| {
                Error::from(error).prefixed(format_args!("in row {}", self.rows + 1)).at(text)
            };
            builder.push_sparse_row(pending.drain(..)).map_err(blame)?;
        }
        (self.rows, self.column) = (self.rows + 1, 0);
        Ok(())
    }

    /// The shortest delays and, if some are intervals, the longest.
    pub(super) fn finish(self) -> Result<(Matrix, Option<Matrix>)> {
        let builders = self.builders.unwrap_or_else(|| [0; 2].map(MatrixBuilder::new));
        let [lower, ends] = builders.map(MatrixBuilder::finish);
        let upper = (ends.finite_entries() > 0).then(|| lower.oplus(&ends)).transpose()?;
        Ok((lower, upper))
    }

    pub(super) fn into_model(self, names: Option<Names>) -> Result<NamedModel> {
        let (lower, upper) = self.finish()?;
        NamedModel::of_matrix(lower, upper, names)
    }
}
