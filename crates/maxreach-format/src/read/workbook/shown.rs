//! What a cell's format says about its number, where that counts days.

use super::sheet::Value;

pub(super) const SECONDS_A_DAY: f64 = 86_400.0;

/// How a format shows a number.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Shown {
    #[default]
    Otherwise,
    /// With no decimals, as pandas formats a duration.
    Whole,
    HoursAndMinutes,
    MinutesAndSeconds,
    HoursToSeconds,
}

impl Shown {
    /// That of a format that Excel knows by its number.
    pub(super) fn built_in(id: &str) -> Self {
        match id {
            "1" => Self::Whole,
            "18" | "20" => Self::HoursAndMinutes,
            "19" | "21" => Self::HoursToSeconds,
            "45" | "47" => Self::MinutesAndSeconds,
            _ => Self::Otherwise,
        }
    }

    /// That of a code such as `[$-F400]h:mm:ss\ AM/PM`.
    pub(super) fn of_code(code: &str) -> Self {
        if code == "0" {
            return Self::Whole;
        }
        let unquoted: String = code.to_lowercase().split('"').step_by(2).collect();
        let letters: String = unquoted.split(['[', ']']).step_by(2).collect();
        match letters.contains(['y', 'd']) {
            true => Self::Otherwise,
            false => Self::of_fields(['h', 'm', 's'].map(|field| letters.contains(field))),
        }
    }

    /// That of a clock with or without hours, minutes and seconds.
    pub(super) fn of_fields(fields: [bool; 3]) -> Self {
        match fields {
            [true, true, false] => Self::HoursAndMinutes,
            [false, true, true] => Self::MinutesAndSeconds,
            [true, true, true] => Self::HoursToSeconds,
            _ => Self::Otherwise,
        }
    }

    /// A time of day as it would be typed, unless the format hides a part of it.
    pub(super) fn clock(self, seconds: f64) -> Value<'static> {
        // No format shows less than a millisecond.
        let millis = (seconds * 1e3).round();
        if !(0.0..SECONDS_A_DAY * 1e3).contains(&millis) {
            return Value::Date;
        }
        let (minutes, millis) = (millis as u32 / 60_000, millis as u32 % 60_000);
        let start = format!("{}:{:02}", minutes / 60, minutes % 60);
        let end = format!(":{:02}.{:03}", millis / 1_000, millis % 1_000);
        let end = end.strip_suffix(".000").unwrap_or(&end);
        match self {
            Self::HoursAndMinutes if millis == 0 => Value::Clock(start),
            Self::MinutesAndSeconds if minutes < 60 => Value::Clock(start + end),
            Self::HoursToSeconds => Value::Clock(start + end),
            _ => Value::Date,
        }
    }
}

/// Whether the number is a duration of under 12 hours in days, and little that someone would type or
/// get from minutes in hours.
pub(super) fn is_share_of_day(number: f64) -> bool {
    let counts = |units: f64| (number * units - (number * units).round()).abs() < 1e-5;
    let is_long = || format!("{number:.9e}").parse() != Ok(number);
    number.abs() < 0.5
        && !counts(60.0)
        && !counts(1e3)
        && (counts(SECONDS_A_DAY) || (counts(SECONDS_A_DAY * 1e3) && is_long()))
}
