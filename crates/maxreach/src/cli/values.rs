//! Parsers for the values of flags.

use std::{ffi::OsStr, time::Duration};

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};

use crate::{Backend, Format, Question, Rational, parse_number};

/// One of a few named values.
pub(crate) fn choice<T: Copy + Send + Sync + 'static>(
    choices: impl IntoIterator<Item = (&'static str, T)>,
) -> impl TypedValueParser<Value = T> {
    let choices: Vec<_> = choices.into_iter().collect();
    PossibleValuesParser::new(choices.iter().map(|&(name, _)| name)).try_map(move |given| {
        let chosen = choices.iter().find(|(name, _)| *name == given);
        chosen.map(|&(_, value)| value).ok_or("no such value")
    })
}

/// A format, by its name or by another that the help does not list.
pub(crate) fn format() -> impl TypedValueParser<Value = Format> {
    let names = |format: &Format| PossibleValue::new(format.name()).aliases(format.aliases());
    PossibleValuesParser::new(Format::ALL.iter().map(names)).try_map(|name| name.parse::<Format>())
}

/// A back end. Shells complete the known names, though `smtlib:COMMAND` is allowed too.
#[derive(Clone)]
pub(crate) struct SolverName;

impl TypedValueParser for SolverName {
    type Value = Backend;

    fn parse_ref(
        &self,
        command: &clap::Command,
        flag: Option<&clap::Arg>,
        value: &OsStr,
    ) -> Result<Backend, clap::Error> {
        Backend::named.parse_ref(command, flag, value)
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
        Some(Box::new(Backend::all().map(|backend| PossibleValue::new(backend.name().to_owned()))))
    }
}

/// A whole number up to 10¹⁸: `1000000`, `1_000_000`, `1e6` or `10^6`.
pub(crate) fn count(text: &str) -> Result<u64, &'static str> {
    let text = text.replace('_', "");
    let (digits, zeros) = match text.strip_prefix("10^") {
        Some(zeros) => ("1", zeros),
        None => text.split_once(['e', 'E']).unwrap_or((&text, "0")),
    };
    let is_digits = |part: &str| !part.is_empty() && part.bytes().all(|b| b.is_ascii_digit());
    if !is_digits(digits) || !is_digits(zeros) {
        return Err("write a whole number from 0 up, such as 30, 1e9 or 10^9");
    }
    let value =
        || digits.parse::<u64>().ok()?.checked_mul(10_u64.checked_pow(zeros.parse().ok()?)?);
    value().filter(|&value| value <= Question::MAX_STEP).ok_or("the largest allowed is 10^18")
}

/// [`count`], for things that are held in memory.
pub(crate) fn size(text: &str) -> Result<usize, &'static str> {
    count(text)?.try_into().map_err(|_| "that is too large")
}

/// A time in the model's own unit.
pub(crate) fn time(text: &str) -> Result<Rational, String> {
    parse_number(text.trim()).map_err(|error| error.message().to_owned())
}

/// A length of time. A bare number is in seconds.
pub(crate) fn duration(text: &str) -> Result<Duration, &'static str> {
    let parsed = match text.parse() {
        Ok(seconds) => Duration::try_from_secs_f64(seconds).ok(),
        Err(_) => humantime::parse_duration(text).ok(),
    };
    parsed.filter(|time| !time.is_zero()).ok_or("write a time above 0, such as 500ms, 30s or 5m")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn counts_are_exact_and_bounded() {
        for text in ["1000000", "1_000_000", "1e6", "10^6", "10E5"] {
            assert_eq!(count(text), Ok(1_000_000));
        }
        assert_eq!(count("1e18"), Ok(Question::MAX_STEP));
        for text in ["", "-1", "1.5", "1e", "e3", "1e-3", "2e18", "1e99999999999", "2^3"] {
            assert!(count(text).is_err(), "{text}");
        }
    }

    #[test]
    fn durations_take_units_or_seconds() {
        for text in ["1.5", "1.5s", "1500ms", "1s 500ms"] {
            assert_eq!(duration(text), Ok(Duration::from_millis(1500)));
        }
        for text in ["", "0", "-1", "nan", "inf", "1e400", "soon"] {
            assert!(duration(text).is_err(), "{text}");
        }
    }
}
