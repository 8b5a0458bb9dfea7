//! Times for some events at each step, by the events' names.

use std::{io::Read, path::Path, str::FromStr};

use maxreach_core::Rational;

use crate::{Error, ErrorKind, Result, error::shown, number::Entries, read};

/// Due dates or releases: for each of some events, a time or none at the steps 1, 2, ….
///
/// It is read from `y=10,20,,35`, or from [a table](Self::read). In a dataflow graph, a name may be
/// that of an actor, `start(ACTOR)` or `end(ACTOR)`.
///
/// ```
/// use maxreach_format::Dates;
///
/// let typed: Dates = "y=10,,35".parse()?;
/// assert_eq!(typed, Dates::default().with_times("y", [Some(10), None, Some(35)]));
/// assert_eq!(typed, Dates::from_bytes(b"step,y\n1,10\n3,35\n", "due.csv")?);
/// # Ok::<(), maxreach_format::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Dates {
    pub(crate) columns: Vec<(String, Vec<Option<Rational>>)>,
    pub(crate) notes: Vec<String>,
}

impl Dates {
    /// Reads delimited text with a column for each event, under its name, and a row for each step. A
    /// first column `step` may number the rows.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        read::dates_at(path.as_ref()).map(Self::of_columns)
    }

    /// [`Self::read`] for a file's content. `name` is shown in errors.
    pub fn from_bytes(bytes: &[u8], name: &str) -> Result<Self> {
        Self::from_reader(bytes, name)
    }

    /// [`Self::read`] for a stream, to its end.
    pub fn from_reader(reader: impl Read, name: &str) -> Result<Self> {
        read::dates_in(reader, name).map(Self::of_columns)
    }

    fn of_columns(read::DateColumns { columns, notes }: read::DateColumns) -> Self {
        Self { columns, notes }
    }

    /// Adds an event.
    #[must_use]
    pub fn with_times<T: Into<Rational>>(
        mut self,
        event: impl Into<String>,
        times: impl IntoIterator<Item = Option<T>>,
    ) -> Self {
        self.columns
            .push((event.into(), times.into_iter().map(|time| time.map(Into::into)).collect()));
        self
    }

    /// Adds the events of another.
    #[must_use]
    pub fn and(mut self, other: Self) -> Self {
        self.columns.extend(other.columns);
        self.notes.extend(other.notes);
        self
    }

    /// What the user should know about how they were read.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }
}

impl FromStr for Dates {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        // A name may hold `=`, and a number cannot.
        let Some((event, list)) = text.rsplit_once('=') else {
            return Err(Error::new(
                ErrorKind::Syntax,
                "write an event and its times, as in y=10,20,35",
            ));
        };
        let (event, list) = (event.trim(), list.trim());
        let event = event.strip_prefix('"').and_then(|it| it.strip_suffix('"')).unwrap_or(event);
        let list = list.strip_prefix('[').and_then(|it| it.strip_suffix(']')).unwrap_or(list);
        let mut entries = Entries::verbatim();
        let time = |(step, word): (usize, &str)| {
            let time = entries.date(word.trim().trim_matches('"'));
            time.map_err(|it| it.located("").prefixed(format!("step {step} of {}", shown(event))))
        };
        let times = (1..).zip(list.split(',')).map(time).collect::<Result<Vec<_>>>()?;
        Ok(Self { columns: vec![(event.into(), times)], notes: Vec::from_iter(entries.warning()) })
    }
}
