//! One sheet as comma-separated text, with a line for each row and quotes around each text.

use std::{borrow::Cow, collections::BTreeMap, fmt::Write, ops::Range};

use calamine::DataType;

use super::{
    damaged,
    hidden::Hidden,
    shown::{SECONDS_A_DAY, is_share_of_day},
};
use crate::{
    Error, ErrorKind, Result,
    error::shown,
    invisible, limits,
    named::NamedModel,
    number::{self, clock},
    read::{table, watch},
};

/// The rows and the columns of a sheet in Excel.
pub(super) const SIZE: Position = (1 << 20, 1 << 14);
/// What stands for a date. Its number counts days, which is not what the user sees.
const DATE: &str = "a date or a time";

/// A row and a column, from 0.
pub(super) type Position = (u32, u32);

#[derive(Clone, Debug, Default, PartialEq)]
pub(super) enum Value<'v> {
    #[default]
    Empty,
    Number(f64),
    Seconds(f64),
    /// A time of day, such as `6:04`.
    Clock(String),
    Text(Cow<'v, str>),
    /// Such as `#NAME?`.
    Failure(String),
    Date,
}

impl<'v> Value<'v> {
    pub(super) fn of(data: &'v impl DataType) -> Self {
        let truth = || data.get_bool().map(|value| if value { "TRUE" } else { "FALSE" });
        if let Some(number) = data.get_float().or(data.get_int().map(|number| number as f64)) {
            Self::Number(number)
        } else if let Some(text) = data.get_string().or_else(truth) {
            Self::Text(text.into())
        } else if let Some(error) = data.get_error() {
            Self::Failure(error.to_string())
        } else if let Some(days) = data.get_datetime().filter(|it| it.is_duration()) {
            Self::Seconds(days.as_f64() * SECONDS_A_DAY)
        } else if data.is_empty() {
            Self::Empty
        } else {
            Self::Date
        }
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Cell<'v> {
    pub(super) value: Value<'v>,
    /// Without its `=`.
    pub(super) formula: Option<String>,
    /// If it is the first of merged cells, how many rows they span.
    pub(super) merged_rows: Option<u32>,
}

#[derive(Default)]
pub(super) struct Sheet<'a> {
    pub(super) name: &'a str,
    /// Whether the workbook says that its formulas are yet to be worked out.
    pub(super) is_uncalculated: bool,
    pub(super) hidden_rows: Hidden,
    pub(super) hidden_columns: Hidden,
    /// The first number that is taken as days, and the first that only could be.
    pub(super) days: Option<(Position, f64)>,
    pub(super) perhaps_days: Option<(Position, f64)>,
    text: String,
    /// By column, each text that is merged with cells below it, and the rows of those.
    merged: BTreeMap<u32, (Range<u32>, String)>,
    /// Where such texts have been repeated in this row. They stay only if it holds a number.
    repeated: Vec<Range<usize>>,
    row_has_number: bool,
    /// Whether it holds a number other than a time such as `6:04`, and whether it holds a time.
    pub(super) has_number: bool,
    pub(super) has_time: bool,
    merged_time: Option<Position>,
    dates: usize,
    has_formula: bool,
    /// The last cell that was seen, and the last that was written.
    previous: Option<Position>,
    end: Position,
    /// The first number that is read as another, with its cell.
    rounded: Option<(Position, f64, String)>,
}

impl<'a> Sheet<'a> {
    pub(super) fn new(name: &'a str) -> Self {
        Self { name, ..Self::default() }
    }

    /// Reads the cells as a table. `choice` is the note on the other sheets.
    pub(super) fn read(&self, as_arcs: bool, choice: Option<String>) -> Result<NamedModel> {
        let model = table::read_sheet(&self.text, self.merged_time.is_some(), as_arcs);
        let model = model.map_err(|error| self.locate(error))?;
        if self.dates > 1 && model.names().iter().any(|name| name == DATE) {
            let message = "an event is named by a date; format the names as text";
            return Err(self.locate(Error::new(ErrorKind::Name, message)));
        }
        Ok(model.with_notes(choice).with_notes(self.notes()).with_warnings(self.warning()))
    }

    /// Adds a cell. They come row by row.
    pub(super) fn push(&mut self, at: Position, cell: &Cell<'_>) -> Result<()> {
        watch::proceed(1)?;
        if self.previous.replace(at) >= Some(at) || at.0 >= SIZE.0 || at.1 >= SIZE.1 {
            return Err(damaged("its cells are out of order"));
        }
        if at.0 != self.end.0 {
            self.end_row();
        }
        // What merged cells cover is not seen.
        if self.merged.get(&at.1).is_some_and(|(rows, _)| rows.contains(&at.0)) {
            return Ok(());
        }
        let name = self.name;
        let value = self.worked_out(cell).map_err(|error| in_cell(error, name, at))?;
        let text = match &value {
            Value::Empty => return Ok(()),
            Value::Text(text) => Some(&**text),
            _ => None,
        };
        let holds = |test: fn(&str) -> bool| text.is_some_and(|text| test(text.trim()));
        let is_number =
            matches!(value, Value::Number(_) | Value::Seconds(_)) || holds(table::is_number);
        let is_time = holds(clock::is_time);
        if is_time && cell.merged_rows.is_some() {
            self.merged_time.get_or_insert(at);
        } else if is_number && cell.merged_rows.is_some() && !holds(number::is_epsilon) {
            let message =
                "this number is in merged cells, and could stand for one or for each; unmerge them";
            return Err(in_cell(Error::new(ErrorKind::Ambiguous, message), name, at));
        }
        self.has_number |= is_number && !is_time;
        self.has_time |= is_time;
        self.dates += usize::from(value == Value::Date);
        self.row_has_number |= is_number;
        self.hidden_rows.fill(at.0);
        self.hidden_columns.fill(at.1);
        let written = if at.0 == self.end.0 { self.end.1 + 1 } else { 0 };
        self.repeat_merged(at.0, written..at.1);
        self.write(at, &value);
        if let (Some(text), Some(rows @ 2..)) = (text, cell.merged_rows) {
            self.merged.insert(at.1, (at.0 + 1..at.0.saturating_add(rows), text.into()));
        }
        limits::check(self.text.len(), limits::FILE_BYTES, "bytes of text in the sheet")
    }

    /// The cell's value, or what its formula says where no value was saved. A time is its text.
    fn worked_out<'v>(&mut self, cell: &'v Cell<'_>) -> Result<Value<'v>> {
        let lacks_value = match &cell.value {
            Value::Number(number) | Value::Seconds(number) => {
                self.is_uncalculated && *number == 0.0
            }
            Value::Text(text) => self.is_uncalculated && matches!(&**text, "" | "0"),
            Value::Clock(text) => self.is_uncalculated && matches!(&**text, "0:00" | "0:00:00"),
            value => *value == Value::Empty,
        };
        if let Some(formula) = cell.formula.as_deref().map(str::trim) {
            // A spreadsheet takes a typed -inf for a formula, and shows #NAME?.
            let has_failed = lacks_value || matches!(cell.value, Value::Failure(_));
            if has_failed && formula.starts_with('-') && number::is_epsilon(formula) {
                return Ok(Value::Text("-inf".into()));
            }
            if lacks_value {
                let is_time = matches!(cell.value, Value::Seconds(_) | Value::Clock(_));
                let typed =
                    formula.parse().ok().filter(|_| number::is_numeral(formula) && !is_time);
                let message = "this formula has no saved value, or only a placeholder for one; \
                               open the workbook, recalculate it and save it again";
                return typed
                    .map(Value::Number)
                    .ok_or_else(|| Error::new(ErrorKind::Number, message));
            }
            self.has_formula = true;
        }
        Ok(match &cell.value {
            Value::Text(text) => Value::Text(invisible::unmarked(&**text)),
            Value::Clock(text) => Value::Text(text.into()),
            value => value.clone(),
        })
    }

    /// A text that is merged over several rows stands in each.
    fn repeat_merged(&mut self, row: u32, columns: Range<u32>) {
        let covering = self.merged.range(columns).filter(|(_, (rows, _))| rows.contains(&row));
        let texts: Vec<_> = covering.map(|(&column, (_, text))| (column, text.clone())).collect();
        for (column, text) in texts {
            self.write((row, column), &Value::Empty);
            let start = self.text.len();
            self.write((row, column), &Value::Text(text.into()));
            self.repeated.push(start..self.text.len());
        }
    }

    /// Completes the row at hand. In the second row of a header, merged texts would be another header.
    pub(super) fn end_row(&mut self) {
        if std::mem::take(&mut self.row_has_number) {
            self.repeat_merged(self.end.0, self.end.1 + 1..SIZE.1);
            self.repeated.clear();
        }
        while let Some(text) = self.repeated.pop() {
            self.text.replace_range(text, "");
        }
    }

    fn write(&mut self, (row, column): Position, value: &Value<'_>) {
        let filled = if row == self.end.0 { self.end.1 } else { 0 };
        self.text.extend((self.end.0..row).map(|_| '\n').chain((filled..column).map(|_| ',')));
        self.end = (row, column);
        let text = match value {
            Value::Empty => return,
            &Value::Number(number) => {
                let meant = as_meant(number);
                if meant != number && self.rounded.is_none() && number.is_finite() {
                    self.rounded = Some((self.end, number, meant.to_string()));
                }
                if self.perhaps_days.is_none() && is_share_of_day(number) {
                    self.perhaps_days = Some((self.end, number));
                }
                let _infallible = write!(self.text, "{meant}");
                return;
            }
            // A fraction of a day is never exact. No format shows less than a millisecond.
            Value::Seconds(seconds) if *seconds >= 0.0 => {
                let _infallible = write!(self.text, "{}{:.6}", table::DURATION, seconds.abs());
                return;
            }
            Value::Seconds(_) => "a negative duration",
            Value::Text(text) => text.trim(),
            Value::Failure(text) | Value::Clock(text) => text,
            Value::Date => DATE,
        };
        let text = text.replace("\r\n", " ").replace(['\n', '\r'], " ").replace('"', "\"\"");
        self.text.extend(["\"", &text, "\""]);
    }

    fn notes(&self) -> impl Iterator<Item = String> {
        let formulas = self.has_formula.then_some(match self.is_uncalculated {
            true => "formulas are read at the values that were last saved, although the workbook was saved uncalculated or asks for them to be recalculated",
            false => "formulas are read at the values that were last saved",
        });
        let rounded = self.rounded.as_ref().map(|(at, stored, meant)| {
            let rule = if meant == "0" {
                "a residue of binary arithmetic is 0"
            } else {
                "a spreadsheet's numbers have 15 significant digits"
            };
            format!("{rule}: the {stored:?} in cell {} is read as {meant}", cell_name(*at))
        });
        let days = self.days.map(|(at, days)| {
            let cell = cell_name(at);
            format!("the {days} in cell {cell} is taken as days, as pandas saves a duration")
        });
        let hidden_rows = self.hidden_rows.note("row", |row| (row + 1).to_string());
        let hidden_columns = self.hidden_columns.note("column", letters);
        [formulas.map(str::to_owned), rounded, days, hidden_rows, hidden_columns]
            .into_iter()
            .flatten()
    }

    fn warning(&self) -> Option<String> {
        let (at, number) = self.perhaps_days?;
        Some(format!(
            "the {number} in cell {} is read as it stands, but pandas saves a duration so, in days; \
             if it is one, give it the format [h]:mm:ss",
            cell_name(at)
        ))
    }

    /// Turns a place in the text into the name of its cell.
    fn locate(&self, mut error: Error) -> Error {
        if error.message().contains(DATE) {
            error = error.with_hint("if it is a duration, give it a format such as [mm]:ss");
        }
        if let Some(at) = self.merged_time.map(cell_name) {
            error = error
                .with_hint(format!("no time is a delay while that in {at} is in merged cells"));
        }
        let Some(span) = error.take_span(&self.text) else {
            return error.prefixed(format_args!("sheet {}", shown(self.name)));
        };
        let before = &self.text[..span.start];
        let line = before.rsplit('\n').next().unwrap_or_default();
        let column: usize =
            line.split('"').step_by(2).map(|unquoted| unquoted.matches(',').count()).sum();
        in_cell(error, self.name, (before.matches('\n').count() as u32, column as u32))
    }
}

/// The number as a spreadsheet shows and compares it: to 15 significant digits.
fn as_meant(number: f64) -> f64 {
    // Up to here a whole number is exact, and a program may have written all its digits.
    const EXACT: f64 = (1_u64 << f64::MANTISSA_DIGITS) as f64;
    if number.fract() == 0.0 && number.abs() <= EXACT {
        return number;
    }
    let rounded = format!("{number:.14e}").parse().unwrap_or(number);
    // What is left when equal numbers cancel is a few last bits of theirs: tiny, short in binary, and
    // long in decimal. A number that someone typed is short in decimal.
    let bits = f64::MANTISSA_DIGITS.saturating_sub(number.to_bits().trailing_zeros());
    let is_long = || format!("{number:.11e}").parse() != Ok(number);
    if number.abs() < 1e-9 && bits <= 12 && is_long() { 0.0 } else { rounded }
}

fn in_cell(error: Error, sheet: &str, at: Position) -> Error {
    error.in_place(format_args!("sheet {}, cell {}", shown(sheet), cell_name(at)))
}

fn cell_name((row, column): Position) -> String {
    format!("{}{}", letters(column), row + 1)
}

/// `A` for 0, `AA` for 26.
fn letters(column: u32) -> String {
    let lead = (column / 26).checked_sub(1).map(letters).unwrap_or_default();
    format!("{lead}{}", char::from(b'A' + (column % 26) as u8))
}
