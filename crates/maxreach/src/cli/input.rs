//! The files that a command reads, and the flags that say how.

use std::{io, path::Path};

use clap::Args;

use super::{
    changes::Changes,
    failure::{Failure, Result},
    messages,
    values::format,
};
use crate::{Between, Charset, Date, Dates, Error, Format, Model, Note, Question, ReadOptions};

#[derive(Args)]
#[command(next_help_heading = "Model file")]
pub(crate) struct Reading {
    /// The file's format [default: told from its content and extension]
    #[arg(long, value_name = "NAME", value_parser = format())]
    format: Option<Format>,
    /// Read rows as sources: row j, column i is the delay from event j to event i
    #[arg(long)]
    transpose: bool,
    /// The matrix to read from a script, or the sheet from a workbook [default: A, else the only matrix or the first sheet]
    #[arg(long, value_name = "NAME", visible_alias = "sheet")]
    matrix: Option<String>,
    /// The text's character set, such as windows-1251 or shift_jis [default: detected]
    #[arg(long, value_name = "NAME")]
    charset: Option<Charset>,
    /// The service day to read from a GTFS feed, such as 2026-03-04
    #[arg(long, value_name = "DAY")]
    date: Option<Date>,
    /// Read only the feed's trips that start in this time, such as 07:00-09:00
    #[arg(long, value_name = "FROM-TO")]
    between: Option<Between>,
    /// Read only the feed's routes whose name or id matches, with `*`; repeatable
    #[arg(long, value_name = "PATTERN")]
    route: Vec<String>,
    #[command(flatten)]
    pub(crate) changes: Changes,
}

pub(crate) fn is_stdin(path: &Path) -> bool {
    path == Path::new("-")
}

/// What messages call a file.
pub(crate) fn label(path: &Path) -> String {
    if is_stdin(path) { "standard input".into() } else { path.display().to_string() }
}

/// The times of a flag. Each value is a list, or names a table.
pub(crate) fn dates(flag: &str, values: &[String], model: &Path) -> Result<Dates> {
    let one = |value: &String| match Path::new(value) {
        path if is_stdin(path) && is_stdin(model) => {
            Err(Failure::usage(format!("standard input cannot hold both the model and {flag}")))
        }
        path if is_stdin(path) => {
            Ok(Dates::from_reader(io::stdin().lock(), &label(path)).map_err(Error::from)?)
        }
        path if path.exists() => Ok(Dates::read(path).map_err(Error::from)?),
        _ if value.contains('=') => {
            value.parse().map_err(|error| Failure::usage(format!("in {flag}: {error}")))
        }
        _ => Err(Failure::usage(format!("in {flag}: there is no file {value}"))
            .with_help("name a table, or write an event and its times, as in y=10,20,35")),
    };
    values.iter().try_fold(Dates::default(), |all, value| Ok(all.and(one(value)?)))
}

impl Reading {
    /// Reads a command's only model, with progress, and says the reader's notes at once.
    pub(crate) fn load(&self, path: &Path, question: &mut Question) -> Result<Model> {
        self.load_saying(path, question, |_| true)
    }

    /// [`Self::load`] for a command to which it does not matter that sources lose their times.
    pub(crate) fn load_fed(&self, path: &Path, question: &mut Question) -> Result<Model> {
        self.load_saying(path, question, |note| !note.is_on_sources())
    }

    /// [`Self::load`], with only some of the notes.
    pub(crate) fn load_saying(
        &self,
        path: &Path,
        question: &mut Question,
        is_said: fn(&Note) -> bool,
    ) -> Result<Model> {
        let mut notes = Vec::new();
        let mut read = || self.read(path, question, &mut notes);
        // Someone may be typing the model, and a progress line would write over it.
        let model = match is_stdin(path) {
            true => read(),
            false => messages::with_progress(format!("reading {}", label(path)), read),
        };
        notes.retain(is_said);
        messages::notes("", &notes);
        model
    }

    /// The model as the question has it, read at the cost of its timeout. The reader's notes are
    /// kept even if a set is at fault.
    pub(crate) fn read(
        &self,
        path: &Path,
        question: &mut Question,
        notes: &mut Vec<Note>,
    ) -> Result<Model> {
        let options = ReadOptions::default()
            .with_format(self.format)
            .with_transpose(self.transpose)
            .with_period(self.changes.period)
            .with_matrix(self.matrix.clone())
            .with_charset(self.charset)
            .with_date(self.date)
            .with_between(self.between)
            .with_routes(&self.route);
        let (path, changes) = (path.to_owned(), self.changes.clone());
        let model = question.supervise_reading(options, move |options| {
            changes.apply(match is_stdin(&path) {
                true => Model::from_reader(io::stdin().lock(), &label(&path), options),
                false => Model::open_with(path, options),
            }?)
        })?;
        notes.extend(model.notes());
        let asked = question.clone();
        Ok(question.supervise(move || model.with_question(&asked))?)
    }
}
