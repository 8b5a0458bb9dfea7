//! What the user says about a file that the file does not say itself.

use maxreach_core::{Control, Rational};

use super::{Between, Charset, Format, watch::Watch};
use crate::{Date, Wildcard};

/// How to read a file. By default its format is recognised and its rows are the events that wait.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct ReadOptions {
    pub(super) format: Option<Format>,
    pub(super) transpose: bool,
    pub(super) matrix: Option<String>,
    pub(super) charset: Option<Charset>,
    pub(super) period: Option<Rational>,
    pub(super) date: Option<Date>,
    pub(super) between: Option<Between>,
    pub(super) routes: Vec<Wildcard>,
    pub(super) watch: Watch,
}

impl ReadOptions {
    /// Reads the file in this format, whatever it looks like.
    #[must_use]
    pub fn with_format(self, format: Option<Format>) -> Self {
        Self { format, ..self }
    }

    /// Takes a matrix's rows as the sources of the delays.
    #[must_use]
    pub fn with_transpose(self, transpose: bool) -> Self {
        Self { transpose, ..self }
    }

    /// Reads the matrix of this name from a script or an `.mpm` file, or the sheet of this name
    /// from a workbook. With any other file, a name is an error.
    #[must_use]
    pub fn with_matrix(self, name: Option<String>) -> Self {
        Self { matrix: name, ..self }
    }

    /// Reads text in this character set, unless it starts with a byte-order mark.
    #[must_use]
    pub fn with_charset(self, charset: Option<Charset>) -> Self {
        Self { charset, ..self }
    }

    /// The period of a timetable whose file states none. To replace one, use
    /// [`Model::with_period`](crate::Model::with_period).
    #[must_use]
    pub fn with_period(self, period: Option<Rational>) -> Self {
        Self { period, ..self }
    }

    /// The service day to read from a GTFS feed. With any other file, this and the next two settings
    /// are errors.
    #[must_use]
    pub fn with_date(self, date: Option<Date>) -> Self {
        Self { date, ..self }
    }

    /// Reads only the trips that start in this time.
    #[must_use]
    pub fn with_between(self, between: Option<Between>) -> Self {
        Self { between, ..self }
    }

    /// Reads only the routes whose short name, long name or id matches one of these patterns, in
    /// which `*` stands for any text. With none, it reads all.
    #[must_use]
    pub fn with_routes(self, patterns: impl IntoIterator<Item: AsRef<str>>) -> Self {
        Self { routes: patterns.into_iter().map(|it| Wildcard::new(it.as_ref())).collect(), ..self }
    }

    /// Gives up with [`ErrorKind::Interrupted`](crate::ErrorKind::Interrupted) once `control` is
    /// cancelled or past its deadline. A stream that blocks is waited for.
    #[must_use]
    pub fn with_control(self, control: Control) -> Self {
        Self { watch: Watch::of(control), ..self }
    }
}
