//! Puts errors at their place in a file, also those in a set that only lowering finds.

use std::{ops::Range, sync::Arc};

use super::Reading;
use crate::{
    Error, Result,
    named::{Events, NamedModel},
    set::StatedSet,
};

/// The text of a file, for as long as its sets may turn out to be at fault.
#[derive(Default)]
pub(crate) struct Source {
    text: String,
    /// The note on a character set that was guessed. A wrong guess may be the cause of any error.
    guess: Option<String>,
    sets: Sets,
}

/// The content of each string that holds a set, and that string's place in the file.
#[derive(Default)]
pub(super) struct Sets {
    /// The address of the file's text.
    origin: usize,
    strings: Vec<(Arc<str>, Range<usize>)>,
}

impl Sets {
    /// `written` is the slice of the file that has this content.
    pub(super) fn parse(
        &mut self,
        events: &Events,
        content: &str,
        written: &str,
    ) -> Result<StatedSet> {
        events.parse(self.hold(content, written))
    }

    /// The text of a set or an order, whose faults will be shown where it is `written`.
    pub(super) fn hold(&mut self, content: &str, written: &str) -> Arc<str> {
        let start = written.as_ptr().addr().wrapping_sub(self.origin);
        let content = Arc::<str>::from(content);
        self.strings.push((content.clone(), start..start.wrapping_add(written.len())));
        content
    }
}

impl Source {
    pub(super) fn read(
        text: String,
        guess: Option<String>,
        reader: impl FnOnce(&str, &mut Sets) -> Result<NamedModel>,
    ) -> Result<Reading> {
        let sets = Sets { origin: text.as_ptr().addr(), strings: Vec::new() };
        let mut source = Self { text, guess, sets };
        let model = reader(&source.text, &mut source.sets).map_err(|error| source.blame(error))?;
        Ok(Reading { model: model.with_notes(source.guess.clone()), source })
    }

    pub(crate) fn blame(&self, error: Error) -> Error {
        let error = error.requoted(|set, fault| {
            let (_, place) = self.sets.strings.iter().find(|it| Arc::ptr_eq(&it.0, set))?;
            let written = self.text.get(place.clone())?;
            fault.and_then(|fault| as_written(set, fault, written)).or(Some(written))
        });
        self.guess.iter().fold(error.located(&self.text), Error::with_hint)
    }
}

/// A part of a string's content as it is written in the file, where escapes may shift it.
fn as_written<'a>(content: &str, part: Range<usize>, written: &'a str) -> Option<&'a str> {
    if let Some(start) = written.find(content) {
        return written.get(start + part.start..start + part.end);
    }
    let (before, fault) = (&content[..part.start], &content[part]);
    written.matches(fault).nth(before.matches(fault).count()).filter(|_| !fault.is_empty())
}
