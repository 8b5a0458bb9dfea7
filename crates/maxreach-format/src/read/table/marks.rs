//! How a file writes its numbers: decimal commas, thousands separators and durations.
//!
//! Only a lone mark before exactly three digits, as in `1,250` or `1.250`, has two readings. The
//! rest of the file decides it, or else it is refused.

use std::borrow::Cow;

use maxreach_core::Scalar;

use super::{DURATION, Table, Times, cells::Delimiter};
use crate::{
    Error, ErrorKind, Result,
    error::shown,
    number::{
        Entries, IN_SECONDS,
        clock::{Clock, Timedelta},
        narrow, short_decimal, split_sign,
    },
    read::rows::{Delay, interval_ends},
};

const MARKS: [char; 2] = ['.', ','];
/// Separators that can only group thousands.
const GROUPERS: [char; 5] = ['\u{a0}', '\u{202f}', '\u{2009}', '\'', '’'];

/// What the marks in one number say. A mark is its index in [`MARKS`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Numeral {
    /// One mark, which must be the decimal one.
    Decimal(usize),
    /// One mark, which could be either.
    Unsure(usize),
    /// Thousands are grouped for certain, so that this mark is the decimal one.
    Grouped(usize),
    /// Thousands are grouped by a space or an apostrophe.
    Spaced,
}

impl Numeral {
    pub(super) fn parse(cell: &str) -> Option<Self> {
        let unsigned = split_sign(cell).1;
        let length = unsigned
            .find(|c: char| !c.is_ascii_digit() && !MARKS.contains(&c) && !GROUPERS.contains(&c));
        let (digits, exponent) = unsigned.split_at(length.unwrap_or(unsigned.len()));
        let is_exponent =
            || exponent.strip_prefix(['e', 'E']).is_some_and(|size| size.parse::<i32>().is_ok());
        if !(exponent.is_empty() || is_exponent())
            || !digits.starts_with(|c: char| c.is_ascii_digit())
        {
            return None;
        }
        let first = digits.chars().find(|c| !c.is_ascii_digit())?;
        let last_mark = digits.rfind(MARKS).filter(|&at| !digits[at..].starts_with(first));
        let (whole, fraction) =
            last_mark.map_or((digits, ""), |at| (&digits[..at], &digits[at + 1..]));
        let all_digits = |part: &str| part.bytes().all(|byte| byte.is_ascii_digit());
        let mut groups = whole.split(first);
        let leads = groups.next().is_some_and(|lead| lead.len() <= 3 && !lead.starts_with('0'));
        let is_grouped =
            leads && all_digits(fraction) && groups.clone().all(|g| g.len() == 3 && all_digits(g));
        let is_lone = last_mark.is_none() && groups.clone().count() == 1 && groups.all(all_digits);
        match MARKS.iter().position(|&mark| mark == first) {
            Some(mark) if is_lone && is_grouped && exponent.is_empty() => Some(Self::Unsure(mark)),
            Some(mark) if is_lone => Some(Self::Decimal(mark)),
            Some(mark) if is_grouped => Some(Self::Grouped(1 - mark)),
            None if is_grouped => Some(Self::Spaced),
            _ => None,
        }
    }
}

/// What a file's numbers have shown, for each mark.
#[derive(Debug, Default)]
pub(in crate::read) struct Evidence<'a> {
    decimal: [bool; 2],
    grouped: [bool; 2],
    unsure: [Option<&'a str>; 2],
    /// The first duration in seconds, and the first other delay that needs a unit.
    duration: Option<&'a str>,
    unitless: Option<&'a str>,
    /// Whether a delay is a time with seconds, and whether one is a plain number.
    has_seconds: bool,
    has_plain: bool,
}

impl<'a> Evidence<'a> {
    pub(super) fn add_delay(&mut self, cell: &'a str, table: &Table<'_>) {
        let (is_numeric, has_times) = (table.is_numeric(cell), table.times == Times::Delays);
        if (is_numeric && cell.starts_with(DURATION))
            || (has_times && Timedelta::parse(cell).is_some())
        {
            self.duration.get_or_insert(cell);
        } else if table.is_sheet || has_times {
            let ends = interval_ends(cell).map_or([cell, ""], <[_; 2]>::from);
            for end in ends.into_iter().filter(|end| end.contains(|c| ('1'..='9').contains(&c))) {
                if has_times && Clock::parse(end).is_some_and(Clock::has_seconds) {
                    self.has_seconds = true;
                } else {
                    self.unitless.get_or_insert(cell);
                    self.has_plain |= !end.contains(':');
                }
            }
        }
        if !is_numeric {
            self.add(cell);
        }
    }

    /// Takes in the marks of a number that is written as text.
    pub(in crate::read) fn add(&mut self, cell: &'a str) {
        if cell.bytes().all(|byte| byte.is_ascii() && byte != b'.' && byte != b',') {
            return;
        }
        if let Some((_, 1 | 2 | 4..)) = short_decimal(cell) {
            self.decimal[0] = true;
            return;
        }
        match Numeral::parse(&narrow(cell)) {
            Some(Numeral::Decimal(mark)) => self.decimal[mark] = true,
            Some(Numeral::Grouped(mark)) => {
                (self.decimal[mark], self.grouped[1 - mark]) = (true, true)
            }
            Some(Numeral::Unsure(mark)) => _ = self.unsure[mark].get_or_insert(cell),
            Some(Numeral::Spaced) | None => {}
        }
    }

    pub(in crate::read) fn conclude(self, delimiter: Delimiter) -> Result<Marks> {
        if let (Some(_), Some(cell)) = (self.duration, self.unitless) {
            let message = "this delay has no unit, but others are durations; format all as durations, or none";
            return Err(Error::new(ErrorKind::Ambiguous, message).at(cell));
        }
        // Semicolons go with decimal commas, and all else with points.
        let usual = usize::from(delimiter == Delimiter::Sign(b';'));
        let mut groups = [false; 2];
        for (mark, cell) in self.unsure.iter().enumerate() {
            let Some(cell) = cell else { continue };
            match (self.decimal[mark], self.decimal[1 - mark]) {
                (true, false) => {}
                (false, false) if mark == usual && self.unsure[1 - mark].is_none() => {}
                (false, true) if self.grouped[mark] => groups[mark] = true,
                _ => {
                    let (decimal, whole) = (cell.replace(',', "."), cell.replace(MARKS, ""));
                    let message = format!(
                        "{} could be {decimal} or {whole}; write it as {decimal}0 if it is a decimal, \
                         and else save the file without thousands separators",
                        shown(cell)
                    );
                    return Err(Error::new(ErrorKind::Ambiguous, message).at(cell));
                }
            }
        }
        // A spreadsheet writes tabs in every locale.
        let is_point_assumed = delimiter == Delimiter::Sign(b'\t')
            && self.unsure[0].is_some()
            && self.decimal == [false; 2];
        let (has_durations, mixes_units) =
            (self.duration.is_some(), self.has_seconds && self.has_plain);
        Ok(Marks { groups, has_durations, mixes_units, is_point_assumed })
    }
}

/// How one file writes its numbers.
#[derive(Clone, Copy, Debug, Default)]
pub(in crate::read) struct Marks {
    /// Whether a mark that could be either groups thousands.
    groups: [bool; 2],
    has_durations: bool,
    mixes_units: bool,
    /// Whether every point could group thousands, and the delimiter does not tell the locale.
    is_point_assumed: bool,
}

impl Marks {
    pub(super) fn note(&self) -> Option<String> {
        let point = "each point stands before three digits, and is taken as a decimal point; if it \
                     groups thousands, save the file without it";
        let durations = || format!("durations are read in seconds, so {IN_SECONDS}");
        self.has_durations.then(durations).or(self.is_point_assumed.then(|| point.into()))
    }

    pub(super) fn warning(&self) -> Option<String> {
        let mixed =
            "some delays are times with seconds, so those that are plain numbers are seconds too";
        self.mixes_units.then(|| mixed.into())
    }

    #[inline]
    pub(super) fn delay(
        &self,
        cell: &str,
        table: &Table<'_>,
        entries: &mut Entries,
    ) -> Result<Delay> {
        if table.is_time_as_name(cell) {
            return Err(Error::new(ErrorKind::Number, "this is a name, and no delay").at(cell));
        }
        match self.has_durations.then(|| Timedelta::parse(cell)).flatten() {
            Some(duration) => Ok(Scalar::Finite(duration.seconds()?).into()),
            None => Delay::parse(&self.of_cell(cell, table), entries),
        }
    }

    /// [`Self::plain`], for a cell that may be a sheet's number.
    #[inline]
    pub(super) fn of_cell<'a>(&self, cell: &'a str, table: &Table<'_>) -> Cow<'a, str> {
        if table.is_numeric(cell) { cell.into() } else { self.plain(cell) }
    }

    /// The cell with a decimal point and no grouping.
    #[inline]
    pub(in crate::read) fn plain<'a>(&self, cell: &'a str) -> Cow<'a, str> {
        let mut points = 0;
        let is_plain = cell.bytes().all(|byte| {
            points += usize::from(byte == b'.');
            byte.is_ascii() && byte != b',' && byte != b'\''
        });
        if is_plain && points <= usize::from(!self.groups[0]) {
            return cell.into();
        }
        let cell = narrow(cell);
        let dropped: &[char] = match Numeral::parse(&cell) {
            None => return cell,
            Some(Numeral::Unsure(mark)) if self.groups[mark] => &MARKS,
            Some(Numeral::Grouped(mark)) => &MARKS[1 - mark..][..1],
            Some(Numeral::Spaced) => &GROUPERS,
            Some(Numeral::Decimal(_) | Numeral::Unsure(_)) => &[],
        };
        cell.replace(dropped, "").replace(',', ".").into()
    }
}
