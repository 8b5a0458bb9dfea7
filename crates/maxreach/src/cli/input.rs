//! The files that a command reads, and the flags that say how.

use std::{io, path::Path};

use clap::Args;

use super::{changes::Changes, failure::Result, messages, values::format};
use crate::{Charset, Format, Model, Note, Question, ReadOptions};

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

impl Reading {
    /// Reads a command's only model, with progress, and says the reader's notes at once.
    pub(crate) fn load(&self, path: &Path, question: &mut Question) -> Result<Model> {
        let mut notes = Vec::new();
        let mut read = || self.read(path, question, &mut notes);
        // Someone may be typing the model, and a progress line would write over it.
        let model = match is_stdin(path) {
            true => read(),
            false => messages::with_progress(format!("reading {}", label(path)), read),
        };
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
            .with_charset(self.charset);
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
