//! The transient, by squaring and bisection.
//!
//! With `B = A − λ` and the cyclicity `c`, the equation `B^k ⊗ B^c = B^k` stays true once it is
//! true. So square until it holds, then build the last `k` at which it fails, a bit at a time.
//! This goes for each row alone, so a few rows can show a failure and a settled row can be dropped.

use crate::{Control, Error, Matrix, MatrixBuilder, Rational, Result, algebra::lcm};

/// How the powers of a matrix repeat: `A^(k+c) = cλ ⊗ A^k` for every `k` from the transient on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Periodicity {
    transient: u64,
    cyclicity: u64,
    threshold: u64,
}

impl Periodicity {
    /// The least `k` for which the equation holds. It may be 0.
    pub fn transient(&self) -> u64 {
        self.transient
    }

    /// The least `c` for which it ever holds.
    pub fn cyclicity(&self) -> u64 {
        self.cyclicity
    }

    /// The completeness threshold `max(transient, 1) + cyclicity − 1`. If one of the two sets has
    /// no absolute bound and the target has no `prev`, no target is first reached after this step.
    pub fn threshold(&self) -> u64 {
        self.threshold
    }
}

/// The additions that all products together may take.
pub(super) const BUDGET: u64 = 100_000_000_000;

/// An entry of a product counts as this many additions, which bounds the memory too.
const ENTRY_COST: u64 = 2_000;

/// The rows that are tried first.
const SAMPLE: usize = 8;

/// Fails with [`Error::TooLarge`] if two late powers alone would exceed the budget, given the
/// size and period of each component. In those, an event waits for one in `period` of the others.
pub(super) fn is_within_reach(components: impl Iterator<Item = (u64, u64)>) -> Result<()> {
    let late_product = |(size, period): (u64, u64)| {
        (size * (size / period)).saturating_mul(size / period + ENTRY_COST)
    };
    let cost = components.map(late_product).fold(0, u64::saturating_add);
    if cost > BUDGET / 2 { Err(Error::TooLarge) } else { Ok(()) }
}

/// Fails with [`Error::TooLarge`] past the budget.
pub(super) fn periodicity(
    matrix: &Matrix,
    eigenvalue: Rational,
    cyclicity: u64,
    control: &Control,
) -> Result<Periodicity> {
    // Even the shift would be slow on a matrix that is too large to square twice.
    if cost(matrix, matrix) > BUDGET / 2 {
        return Err(Error::TooLarge);
    }
    let mut products = Products { left: BUDGET, control };
    let transient = products.transient(in_whole_numbers(matrix, eigenvalue)?, cyclicity)?;
    let threshold = transient.max(1).checked_add(cyclicity - 1).ok_or(Error::OutOfRange)?;
    Ok(Periodicity { transient, cyclicity, threshold })
}

/// A multiple of `matrix − eigenvalue` without fractions, whose rows are quick to compare.
fn in_whole_numbers(matrix: &Matrix, eigenvalue: Rational) -> Result<Matrix> {
    let denominator = lcm(matrix.denominator(), eigenvalue.denominator())?;
    let ((factor, _), shift) = (matrix.rescaling(denominator)?, eigenvalue.scaled(denominator)?);
    let entry = |(column, delay): (usize, i128)| {
        let shifted = (delay * factor).checked_sub(shift).ok_or(Error::OutOfRange)?;
        Ok((column, Rational::new(shifted, 1)?))
    };
    let mut builder = MatrixBuilder::new(matrix.columns());
    for row in 0..matrix.rows() {
        builder.push_sparse_row(matrix.scaled_row(row).map(entry).collect::<Result<Vec<_>>>()?)?;
    }
    Ok(builder.finish())
}

struct Products<'a> {
    left: u64,
    control: &'a Control,
}

impl Products<'_> {
    fn transient(&mut self, step: Matrix, cyclicity: u64) -> Result<u64> {
        let lap = self.power(&step, cyclicity)?;
        if lap == Matrix::identity(step.rows())? {
            return Ok(0);
        }
        // Item `j` is `B^(2^j)`, and the equation fails for each.
        let (mut squares, mut square) = (Vec::new(), step);
        while !self.has_settled(&square, &lap)? {
            if squares.len() == 63 {
                return Err(Error::OutOfRange);
            }
            let next = self.times(&square, &square)?;
            squares.push(std::mem::replace(&mut square, next));
        }
        let Some(mut power) = squares.pop() else { return Ok(1) };
        let mut last_failure = 1 << squares.len();
        while let Some(square) = squares.pop() {
            // `power` is `B^last_failure` less some settled rows. The bits below are still open.
            debug_assert!(power.rows() > 0 && last_failure % (2 << squares.len()) == 0);
            let later = self.times(&power, &square)?;
            let rows = self.unsettled_rows(&later, &lap)?;
            if !rows.is_empty() {
                let few = rows.len() <= later.rows() / 2;
                power = if few { later.select_rows(rows)? } else { later };
                last_failure += 1 << squares.len();
            }
        }
        Ok(last_failure + 1)
    }

    fn has_settled(&mut self, power: &Matrix, lap: &Matrix) -> Result<bool> {
        let sample = power.select_rows((0..power.rows()).step_by(power.rows().div_ceil(SAMPLE)))?;
        Ok(self.times(&sample, lap)? == sample && self.times(power, lap)? == *power)
    }

    fn unsettled_rows(&mut self, power: &Matrix, lap: &Matrix) -> Result<Vec<usize>> {
        let later = self.times(power, lap)?;
        Ok((0..power.rows()).filter(|&row| power.row(row).ne(later.row(row))).collect())
    }

    /// [`Matrix::power`], within the budget.
    fn power(&mut self, base: &Matrix, exponent: u64) -> Result<Matrix> {
        let mut power = base.clone();
        for bit in (0..exponent.ilog2()).rev() {
            power = self.times(&power, &power)?;
            if exponent & (1 << bit) != 0 {
                power = self.times(&power, base)?;
            }
        }
        Ok(power)
    }

    fn times(&mut self, left: &Matrix, right: &Matrix) -> Result<Matrix> {
        self.control.proceed()?;
        self.left = self.left.checked_sub(cost(left, right)).ok_or(Error::TooLarge)?;
        left.otimes(right)
    }
}

/// The additions in a product with a square matrix, and the charge for its entries.
fn cost(left: &Matrix, right: &Matrix) -> u64 {
    let side = right.rows();
    let lengths: Vec<_> = (0..side).map(|row| right.scaled_row(row).count() as u64).collect();
    let row_cost = |row| {
        let additions: u64 = left.scaled_row(row).map(|(middle, _)| lengths[middle]).sum();
        additions + ENTRY_COST * additions.min(side as u64)
    };
    (0..left.rows()).map(row_cost).fold(0, u64::saturating_add)
}
