//! Finds the step from which the question repeats.
//!
//! Let `R(k)` be the watched rows at step `k`, so that `R(k+1) = R(k) ⊗ A`. If `R(k) = s ⊗ R(j)`
//! for one number `s`, the same holds for all later pairs of steps at that distance. The shift
//! changes no answer if it is 0 or if one set has no absolute bound, for that set absorbs it.
//! This is the paper's completeness threshold, without its need for an irreducible matrix.
//!
//! Only steps that count are compared, so a whole period of them is refuted before a repeat shows.

use std::{
    collections::HashMap,
    hash::{DefaultHasher, Hash, Hasher},
};

use super::Power;
use crate::{Argument, Control, Matrix, Problem, Rational, Result, spectral::Spectrum};

pub(super) struct Repeats {
    first: Power,
    pub(super) watched: Power,
    shift_is_free: bool,
    /// A step for each fingerprint. A hit is only a hint: the rows are computed again and compared.
    seen: HashMap<u64, u64>,
}

impl Repeats {
    /// Starts at the first step that counts.
    pub(super) fn new(problem: &Problem, control: &Control) -> Result<Self> {
        let first = Power::watched(problem, problem.first_step(), control)?;
        let (watched, shift_is_free) = (first.clone(), problem.shift_is_free());
        let mut repeats = Self { first, watched, shift_is_free, seen: HashMap::new() };
        repeats.record()?;
        Ok(repeats)
    }

    /// Goes one step on, and says so if that step's question is an earlier one's.
    pub(super) fn advance(&mut self, control: &Control) -> Result<Option<Argument>> {
        self.watched = self.watched.next(control)?;
        let Some(from) = self.record()? else {
            return Ok(None);
        };
        let earlier = self.first.rows_after(from - self.first.step(), control)?;
        let normalised = |rows: &Matrix| rows.shifted(-self.offset(rows));
        let same = normalised(&earlier)? == normalised(self.watched.rows())?;
        Ok(same.then(|| Argument::Periodic { from, period: self.watched.step() - from }))
    }

    /// Notes the present rows, and returns an earlier step with the same fingerprint.
    fn record(&mut self) -> Result<Option<u64>> {
        let rows = self.watched.rows();
        let offset = self.offset(rows);
        let mut hasher = DefaultHasher::new();
        for row in 0..rows.rows() {
            for (column, value) in rows.row(row) {
                let value = value.checked_sub(offset)?;
                (row, column, value.numerator(), value.denominator()).hash(&mut hasher);
            }
        }
        Ok(self.seen.insert(hasher.finish(), self.watched.step()))
    }

    fn offset(&self, rows: &Matrix) -> Rational {
        let first_entry = rows.row(0).next().filter(|_| self.shift_is_free);
        first_entry.map_or(Rational::ZERO, |(_, value)| value)
    }
}

/// Whether the paper's threshold holds, so that a repeat is sure to come.
pub(super) fn must_repeat(problem: &Problem, control: &Control) -> Result<bool> {
    match problem.dynamics().matrix() {
        Some(matrix) if problem.shift_is_free() => {
            Ok(Spectrum::of_matrix(matrix, control)?.is_irreducible())
        }
        _ => Ok(false),
    }
}
