//! One value of a program, as a number, a delay or a name.

use std::borrow::Cow;

use maxreach_core::{Rational, Scalar};

use crate::{
    Error, ErrorKind, Result,
    number::{self, Entries},
    read::rows::Delay,
};

/// A value as a program holds it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Value<'a> {
    /// No value. In a matrix it is ε.
    Missing,
    /// A whole number.
    Integer(i128),
    /// The shortest decimal that gives this double, so `0.1` is one tenth. −∞ is ε.
    Double(f64),
    /// The shortest decimal that gives this single-precision number.
    Single(f32),
    /// A name, or an entry as a file would have it, such as `7/3`.
    Text(Cow<'a, str>),
    /// The shortest and the longest delay.
    Interval(Box<[Self; 2]>),
    /// Anything else, in words such as `a bool`. It is refused wherever it is read.
    Other(String),
}

impl Value<'_> {
    /// The number that it is, exactly.
    pub fn number(&self) -> Result<Rational> {
        match self {
            Self::Integer(integer) => Ok(Rational::new(*integer, 1)?),
            Self::Double(double) => match few_digits(*double) {
                Some((digits, power)) => Ok(Rational::new(digits.into(), power.into())?),
                None => number::shortest(*double),
            },
            // Up to 2²⁴, no other whole number gives the same single.
            Self::Single(single) if single.fract() == 0.0 && single.abs() <= 16_777_216.0 => {
                Ok((*single as i32).into())
            }
            Self::Single(single) => number::shortest(*single),
            Self::Text(text) => number::time(text.trim()),
            _ => Err(self.is_no("number")),
        }
    }

    #[inline]
    pub(super) fn delay(&self) -> Result<Delay> {
        match self {
            Self::Missing | Self::Double(f64::NEG_INFINITY) | Self::Single(f32::NEG_INFINITY) => {
                Ok(Scalar::Epsilon.into())
            }
            Self::Text(text) => Delay::parse(text.trim(), &mut Entries::verbatim()),
            Self::Interval(ends) => Self::interval(ends),
            _ => Ok(Scalar::Finite(self.number()?).into()),
        }
    }

    /// An array of intervals has no other way to leave an arc out than with ε at both ends.
    fn interval(ends: &[Self; 2]) -> Result<Delay> {
        if ends.iter().all(|end| end.delay().is_ok_and(|it| it.lower == Scalar::Epsilon)) {
            return Ok(Scalar::Epsilon.into());
        }
        Delay::interval(ends[0].number()?, ends[1].number()?)
    }

    pub(super) fn label(&self) -> Result<Cow<'_, str>> {
        match self {
            Self::Text(text) => Ok(Cow::Borrowed(text)),
            Self::Integer(integer) => Ok(integer.to_string().into()),
            Self::Double(double) if double.fract() == 0.0 => Ok(double.to_string().into()),
            _ => Err(self.is_no("name")),
        }
    }

    /// Whether it stands for a cell left empty, which a table of floats marks with NaN.
    pub(super) fn is_blank(&self) -> bool {
        matches!(self, Self::Missing) || matches!(self, Self::Double(double) if double.is_nan())
    }

    fn is_no(&self, what: &str) -> Error {
        let subject = match self {
            Self::Missing => "a missing value".into(),
            Self::Integer(integer) => integer.to_string(),
            Self::Double(double) => double.to_string(),
            Self::Single(single) => single.to_string(),
            Self::Text(_) => "a text".into(),
            Self::Interval(_) => "a pair".into(),
            Self::Other(words) => words.clone(),
        };
        Error::new(ErrorKind::Number, format!("{subject} is not a {what}"))
    }
}

/// The double as digits over a power of ten, if 15 digits and 6 places give it.
///
/// No two decimals of 15 digits give the same double, so this one is the shortest. Both parts are
/// exact as doubles, so their quotient is rounded just as the decimal would be.
#[inline]
fn few_digits(double: f64) -> Option<(i64, i64)> {
    [1, 100, 1_000_000].into_iter().find_map(|power| {
        let digits = (double * power as f64 + 0.5_f64.copysign(double)) as i64;
        let is_exact = digits.unsigned_abs() < 10_u64.pow(15);
        (is_exact && digits as f64 / power as f64 == double).then_some((digits, power))
    })
}
