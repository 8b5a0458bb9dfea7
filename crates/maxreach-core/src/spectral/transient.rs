//! The transient, by squaring and bisection.
//!
//! With `B = A − λ` and the cyclicity `c`, the equation `B^k ⊗ B^c = B^k` stays true once it is
//! true. So square until it holds, then build the last `k` at which it fails, a bit at a time.

use crate::{Control, Error, Matrix, Rational, Result};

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
    let transient = products.transient(matrix.shifted(-eigenvalue)?, cyclicity)?;
    let threshold = transient.max(1).checked_add(cyclicity - 1).ok_or(Error::OutOfRange)?;
    Ok(Periodicity { transient, cyclicity, threshold })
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
        while self.times(&square, &lap)? != square {
            if squares.len() == 63 {
                return Err(Error::OutOfRange);
            }
            let next = self.times(&square, &square)?;
            squares.push(std::mem::replace(&mut square, next));
        }
        let Some(mut power) = squares.pop() else { return Ok(1) };
        let mut last_failure = 1 << squares.len();
        while let Some(square) = squares.pop() {
            let later = self.times(&power, &square)?;
            if self.times(&later, &lap)? != later {
                power = later;
                last_failure += 1 << squares.len();
            }
        }
        Ok(last_failure + 1)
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

/// The additions in a product of square matrices, and the charge for its entries.
fn cost(left: &Matrix, right: &Matrix) -> u64 {
    let side = left.rows();
    let lengths: Vec<_> = (0..side).map(|row| right.scaled_row(row).count() as u64).collect();
    let row_cost = |row| {
        let additions: u64 = left.scaled_row(row).map(|(middle, _)| lengths[middle]).sum();
        additions + ENTRY_COST * additions.min(side as u64)
    };
    (0..side).map(row_cost).fold(0, u64::saturating_add)
}
