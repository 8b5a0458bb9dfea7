//! What people add to a table beside its delays: a row of units, totals, and an index.

use super::{
    Table,
    cells::{Class, Delimiter},
    survey::{Row, Survey, survey},
};
use crate::{Error, ErrorKind, Result, error::shown, named::NamedModel, number::narrow};

const UNITS: &[&str] = &[
    "ns", "us", "µs", "μs", "ms", "s", "sec", "secs", "second", "seconds", "min", "mins", "minute",
    "minutes", "h", "hr", "hrs", "hour", "hours", "d", "day", "days", "week", "weeks", "cycles",
    "ticks", "sek", "sekunden", "minuten", "std", "stunden", "tage", "minutos", "minuti", "с",
    "сек", "мин", "ч", "秒", "分", "分钟", "時間", "小时", "초", "분",
];
const TOTALS: &[&str] = &[
    "total",
    "totals",
    "grand total",
    "subtotal",
    "sum",
    "σ",
    "∑",
    "summe",
    "gesamt",
    "totaal",
    "som",
    "somme",
    "totale",
    "suma",
    "summa",
    "razem",
    "celkem",
    "toplam",
    "итого",
    "всего",
    "сумма",
    "合計",
    "計",
    "合计",
    "总计",
    "總計",
    "합계",
];
const INDEXES: &[&str] =
    &["", "#", "id", "index", "no", "no.", "nr", "nr.", "row", "unnamed: 0", "...1"];

/// `min` for `[Min.]`.
fn bare(cell: &str) -> String {
    narrow(cell).trim_matches(['(', ')', '[', ']', '.', ':', ' ']).to_lowercase()
}

fn is_unit(cell: &str) -> bool {
    cell.len() <= 24 && UNITS.contains(&bare(cell).trim_start_matches("in "))
}

pub(super) fn is_total(cell: &str) -> bool {
    cell.len() <= 24 && TOTALS.contains(&&*bare(cell))
}

/// Whether a column with this heading, in lower case, may number the rows.
pub(super) fn is_index(heading: &str) -> bool {
    INDEXES.contains(&heading)
}

pub(super) fn skipped(row: &str, role: &str) -> String {
    let line = shown(row.trim_matches([',', ';', '\t', ' ']));
    format!("the line {line} is taken as {role} and skipped")
}

/// A row of a list that is no arc.
pub(super) enum Extra<'a> {
    Units,
    /// With the cell that says so.
    Total(&'a str),
}

impl<'a> Extra<'a> {
    #[inline]
    pub(super) fn of(
        cells: &[&'a str],
        columns: [usize; 3],
        is_below_header: bool,
    ) -> Option<Self> {
        let [from, to, delay] = columns.map(|at| cells.get(at).copied().unwrap_or_default());
        let is_blank = |end: &str| matches!(end, "" | "-" | "–");
        let has_units = || {
            (is_unit(delay) || (is_blank(from) && is_blank(to) && !delay.is_empty()))
                && cells.iter().all(|cell| Class::of(cell) != Class::Number)
        };
        if is_below_header && has_units() {
            return Some(Self::Units);
        }
        // Where spaces part the cells, the sum moves up beside its label.
        let is_moved_up = from.starts_with(|c: char| !c.is_ascii_digit())
            && to.starts_with(|c: char| c.is_ascii_digit());
        let lacks_end =
            is_blank(from) || is_blank(to) || (is_moved_up && Class::of(to) == Class::Number);
        let label = cells.iter().find(|cell| lacks_end && !is_blank(cell))?;
        is_total(label).then_some(Self::Total(label))
    }

    /// The note on the row, unless it could be an arc that lacks an end.
    pub(super) fn note(&self, row: &str, model: &NamedModel) -> Result<String> {
        match *self {
            Self::Units => Ok(skipped(row, "units")),
            Self::Total(label) if model.event(label).is_none() => Ok(skipped(row, "a total")),
            Self::Total(label) => {
                let message = format!(
                    "this could be a total or an arc of the event {}; remove it, or rename the event",
                    shown(label)
                );
                Err(Error::new(ErrorKind::Ambiguous, message).at(row))
            }
        }
    }
}

/// Surveys a matrix without the row of units under its header, and notes any such row.
pub(super) fn without_units<'a>(table: &Table<'a>) -> Result<(Survey<'a>, Option<String>)> {
    let mut survey = survey(table)?;
    let body = survey.rows.iter().take(30).position(Row::has_entries).unwrap_or(0);
    let [.., header, row] = &survey.rows[..body] else { return Ok((survey, None)) };
    let cells = table.filled_cells(row)?;
    let has_label = row.first <= header.first && !is_unit(row.lead);
    let units = &cells[usize::from(has_label)..];
    let is_below = header.last == row.last || table.delimiter == Delimiter::Spaces;
    if !(is_below
        && (2..=header.filled).contains(&units.len())
        && units.iter().all(|it| is_unit(it)))
    {
        return Ok((survey, None));
    }
    if let Some(other) = units.iter().find(|unit| bare(unit) != bare(units[0])) {
        let message = format!(
            "the columns have different units, {} and {}; give all delays in one",
            shown(units[0]),
            shown(other)
        );
        return Err(Error::new(ErrorKind::Ambiguous, message).at(other));
    }
    let note = skipped(survey.rows.remove(body - 1).text, "units");
    Ok((survey, Some(note)))
}
