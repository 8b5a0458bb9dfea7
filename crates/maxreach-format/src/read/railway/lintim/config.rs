//! The settings of a network. As in LinTim, a later line overrides an earlier one.

use std::path::Path;

use maxreach_core::Rational;

use super::rows::{self, TextFile};
use crate::{
    Error, ErrorKind, ReadOptions, Result, Unit, error::shown, limits, named::ASSUMED_UNIT, number,
    read::table::Evidence,
};

const INPUTS: [&str; 3] = [
    "default_events_periodic_file",
    "default_activities_periodic_file",
    "default_timetable_periodic_file",
];

#[derive(Default)]
pub(super) struct Config {
    period: Option<Rational>,
    units_per_minute: Option<Rational>,
    /// An included file that is missing, and that could have set the period anew.
    missing: Option<String>,
    files: usize,
    /// The file that LinTim would take the events, the activities and the timetable from.
    inputs: [Option<String>; 3],
    pub(super) line_concept: Option<String>,
    pub(super) frequencies_are_attributes: Option<bool>,
}

impl Config {
    pub(super) fn read(
        &mut self,
        path: &Path,
        options: &ReadOptions,
        notes: &mut Vec<String>,
    ) -> Result<()> {
        self.files += 1;
        limits::check(self.files, limits::INCLUDES, "included files")
            .map_err(|error| error.with_hint("does one include itself?"))?;
        let file = TextFile::open(path, options, notes)?;
        file.each_row(|cells| {
            let value = cells.get(1).copied().unwrap_or_default();
            let file = value.replace('\\', "/");
            let file_name = || file.rsplit('/').next().map(str::to_owned);
            match &*cells[0].to_lowercase() {
                "period_length" => (self.period, self.missing) = (Some(period(cells)?), None),
                "time_units_per_minute" => self.units_per_minute = number::exact(value).ok(),
                "default_lines_file" => self.line_concept = file_name(),
                "ean_model_frequency" => {
                    self.frequencies_are_attributes =
                        Some(!value.eq_ignore_ascii_case("FREQUENCY_AS_MULTIPLICITY"));
                }
                key @ ("include" | "include_if_exists") => {
                    let included = path.with_file_name("").join(&file);
                    if included.is_file() {
                        self.read(&included, options, notes)?;
                    } else if key == "include" {
                        self.missing = Some(shown(value));
                    }
                }
                key if is_run_on(key) => {
                    let message = "a setting and its value are parted by `;`";
                    return Err(Error::syntax(message, cells[0]));
                }
                key => {
                    if let Some(nth) = INPUTS.iter().position(|&input| input == key) {
                        self.inputs[nth] = file_name();
                    }
                }
            }
            Ok(())
        })
    }

    /// The period that the files state, or else the user's.
    pub(super) fn period(&self, given: Option<Rational>) -> Result<Rational> {
        self.period.or(given).ok_or_else(|| {
            let message = "the period is not known: no `period_length` is in Config.csv, or in \
                           LinTim's ../basis/Config.cnf";
            let error = Error::new(ErrorKind::NoSchedule, message);
            let hint = |file| format!("the included file {file} is missing");
            self.missing.iter().map(hint).fold(error, Error::with_hint)
        })
    }

    pub(super) fn warning(&self) -> Option<String> {
        let (period, file) = self.period.zip(self.missing.as_ref())?;
        Some(format!(
            "the included file {file} is missing, so the period is taken to stay {period}"
        ))
    }

    /// A warning for each of these files that is not the one that the settings name.
    pub(super) fn other_inputs(&self, read: [&Path; 3]) -> impl Iterator<Item = String> {
        self.inputs.iter().zip(read).filter_map(|(named, read)| {
            let (named, read) = (named.as_ref()?, read.file_name()?.to_string_lossy());
            (!read.eq_ignore_ascii_case(named)).then(|| {
                format!("{} is read, although the settings name {}", shown(&read), shown(named))
            })
        })
    }

    /// The unit of the network's times, and what is to say of it.
    pub(super) fn unit(&self, period: Rational) -> (Option<Unit>, Option<String>) {
        let Some(units) = self.units_per_minute else {
            let is_hours = period == 60.into() || period == 120.into();
            return (is_hours.then_some(Unit::Minutes), is_hours.then(|| ASSUMED_UNIT.into()));
        };
        let is_it = |unit: &Unit| units.checked_mul(unit.seconds().into()) == Ok(60.into());
        let note = format!("times are in the network's own unit, of which a minute has {units}");
        (Unit::ALL.into_iter().find(is_it), (units != 1.into()).then_some(note))
    }
}

/// Whether a cell holds a setting that matters together with its value, as in `period_length = 60`.
fn is_run_on(cell: &str) -> bool {
    let key = cell.split(|c: char| !c.is_alphanumeric() && c != '_').next().unwrap_or_default();
    matches!(key, "period_length" | "include" | "include_if_exists")
}

fn period(cells: &[&str]) -> Result<Rational> {
    let &[_, value] = rows::without_remarks(cells, 2) else {
        return Err(Error::new(ErrorKind::Shape, "`period_length` takes one value"));
    };
    let mut evidence = Evidence::default();
    evidence.add(value);
    let period =
        number::time(&rows::marks(evidence)?.plain(value)).map_err(|error| error.at(value))?;
    if period <= Rational::ZERO {
        return Err(Error::new(ErrorKind::Number, "the period must be more than 0").at(value));
    }
    Ok(period)
}
