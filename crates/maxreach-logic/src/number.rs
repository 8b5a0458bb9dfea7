//! Exact fractions.

use std::{cmp::Ordering, fmt, ops::Neg, str::FromStr};

use num_bigint::BigInt;
use num_integer::Integer;

use crate::{Error, Result};

/// A fraction in lowest terms with a positive denominator. Neither part is `i128::MIN`, so every
/// number has a negative.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Number {
    numerator: i128,
    denominator: i128,
}

impl Number {
    /// The number 0.
    pub const ZERO: Self = Self { numerator: 0, denominator: 1 };

    /// `numerator / denominator`. Fails on a zero denominator and on `i128::MIN`.
    pub fn new(numerator: i128, denominator: i128) -> Result<Self> {
        if denominator == 0 {
            return Err(Error::NotANumber(format!("{numerator}/0")));
        }
        if numerator == i128::MIN || denominator == i128::MIN {
            return Err(Error::OutOfRange(format!("{numerator}/{denominator}")));
        }
        if denominator == 1 {
            return Ok(Self { numerator, denominator });
        }
        let common = numerator.gcd(&denominator) * denominator.signum();
        Ok(Self { numerator: numerator / common, denominator: denominator / common })
    }

    /// The numerator, which carries the sign.
    pub fn numerator(self) -> i128 {
        self.numerator
    }

    /// The denominator, which is positive.
    pub fn denominator(self) -> i128 {
        self.denominator
    }

    /// `self / divisor`.
    pub fn checked_div(self, divisor: Self) -> Result<Self> {
        let numerator = BigInt::from(self.numerator) * divisor.denominator;
        Self::reduced(numerator, BigInt::from(self.denominator) * divisor.numerator)
    }

    /// Compares `self − subtrahend` with `bound`, however large the difference is.
    pub(crate) fn compare_difference(self, subtrahend: Self, bound: Self) -> Ordering {
        let integers = [self, subtrahend, bound].iter().all(|number| number.denominator == 1);
        if integers && let Some(difference) = self.numerator.checked_sub(subtrahend.numerator) {
            return difference.cmp(&bound.numerator);
        }
        let scaled =
            |a: Self, b: Self, c: Self| BigInt::from(a.numerator) * b.denominator * c.denominator;
        let difference = scaled(self, subtrahend, bound) - scaled(subtrahend, self, bound);
        difference.cmp(&scaled(bound, self, subtrahend))
    }

    fn reduced(numerator: BigInt, denominator: BigInt) -> Result<Self> {
        if denominator == BigInt::ZERO {
            return Err(Error::NotANumber(format!("{numerator}/0")));
        }
        let common = numerator.gcd(&denominator);
        match (i128::try_from(&numerator / &common), i128::try_from(&denominator / &common)) {
            (Ok(numerator), Ok(denominator)) => Self::new(numerator, denominator),
            _ => Err(Error::OutOfRange(format!("{numerator}/{denominator}"))),
        }
    }
}

impl Neg for Number {
    type Output = Self;

    fn neg(self) -> Self {
        Self { numerator: -self.numerator, ..self }
    }
}

impl From<i32> for Number {
    fn from(value: i32) -> Self {
        Self { numerator: value.into(), denominator: 1 }
    }
}

impl From<i64> for Number {
    fn from(value: i64) -> Self {
        Self { numerator: value.into(), denominator: 1 }
    }
}

/// Reads `3`, `-7/3` or `0.25`.
impl FromStr for Number {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let natural = |digits: &str| {
            let plain = digits.bytes().all(|byte| byte.is_ascii_digit());
            let value = digits.parse::<BigInt>().ok().filter(|_| plain);
            value.ok_or_else(|| Error::NotANumber(format!("{text:?}")))
        };
        let unsigned = text.strip_prefix('-').unwrap_or(text);
        let magnitude = if let Some((numerator, denominator)) = unsigned.split_once('/') {
            Self::reduced(natural(numerator)?, natural(denominator)?)?
        } else {
            let (whole, decimals) = unsigned.split_once('.').unwrap_or((unsigned, ""));
            let scale = natural(&format!("1{}", "0".repeat(decimals.len())))?;
            Self::reduced(natural(&format!("{whole}{decimals}"))?, scale)?
        };
        Ok(if text.starts_with('-') { -magnitude } else { magnitude })
    }
}

/// Writes `3` or `-7/3`.
impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.denominator {
            1 => write!(f, "{}", self.numerator),
            denominator => write!(f, "{}/{denominator}", self.numerator),
        }
    }
}

impl fmt::Debug for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
