//! Times as a clock shows them, and durations as pandas writes them.

use maxreach_core::Rational;

use super::{exact, split_sign};
use crate::{Error, Result};

const SECONDS_A_DAY: i64 = 86_400;

/// `6:04` or `0:06:04.5`, which counts its last field.
#[derive(Clone, Copy)]
pub(crate) struct Clock<'a> {
    text: &'a str,
    is_negative: bool,
    fields: &'a str,
}

fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

impl<'a> Clock<'a> {
    pub(crate) fn parse(text: &'a str) -> Option<Self> {
        let (is_negative, fields) = split_sign(text);
        let (whole, fraction) = fields.split_once('.').unwrap_or((fields, "0"));
        let (first, later) = whole.split_once(':')?;
        let is_sixtieths = |field: &str| field.len() == 2 && is_digits(field) && field < "60";
        let is_clock =
            is_digits(first) && is_digits(fraction) && later.splitn(2, ':').all(is_sixtieths);
        is_clock.then_some(Self { text, is_negative, fields })
    }

    /// Whether it has three fields, so that the last one is seconds for certain.
    pub(crate) fn has_seconds(self) -> bool {
        self.fields.matches(':').count() == 2
    }

    pub(crate) fn count(self) -> Result<Rational> {
        let carry = |sum: Rational, field| -> Result<_> {
            Ok(sum.checked_mul(60.into())?.checked_add(exact(field)?)?)
        };
        let count = self.fields.split(':').try_fold(Rational::ZERO, carry);
        count.map(|it| if self.is_negative { -it } else { it }).map_err(|it| it.at(self.text))
    }
}

/// `2 days`, `0 days 00:06:04` or `-1 days +23:59:00`, and Python's own `1 day, 2:00:00`.
#[derive(Clone, Copy)]
pub(crate) struct Timedelta<'a> {
    days: &'a str,
    rest: Option<Clock<'a>>,
}

impl<'a> Timedelta<'a> {
    pub(crate) fn parse(text: &'a str) -> Option<Self> {
        let (days, rest) = text.split_once(" day")?;
        let rest = match rest.strip_prefix('s').unwrap_or(rest) {
            "" => None,
            rest => {
                let clock = rest.strip_prefix(',').unwrap_or(rest).strip_prefix(' ')?;
                Some(Clock::parse(clock).filter(|it| it.has_seconds() && !it.is_negative)?)
            }
        };
        is_digits(days.strip_prefix('-').unwrap_or(days)).then_some(Self { days, rest })
    }

    pub(crate) fn seconds(self) -> Result<Rational> {
        let rest = self.rest.map_or(Ok(Rational::ZERO), Clock::count)?;
        let days = exact(self.days)?.checked_mul(SECONDS_A_DAY.into());
        days.and_then(|days| days.checked_add(rest)).map_err(Error::from)
    }
}

/// Whether the text is a [`Clock`] or a [`Timedelta`].
pub(crate) fn is_time(text: &str) -> bool {
    Clock::parse(text).is_some() || Timedelta::parse(text).is_some()
}
