//! Errors that name the place and the cause.
//!
//! Readers work on slices of one text and never count lines. An error remembers the address of the
//! slice at fault, and whoever owns the text turns that into a [`Location`].

use std::{fmt, ops::Range, sync::Arc};

/// A result whose error is this crate's [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// The kind of fault that an [`Error`] reports.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The file could not be read.
    Io,
    /// The text does not follow its format.
    Syntax,
    /// A value is no number, or is out of range.
    Number,
    /// Rows, columns and names do not fit together.
    Shape,
    /// An unknown or repeated key, event, actor or port.
    Name,
    /// The input has more than one reading.
    Ambiguous,
    /// A comparison that is no difference constraint.
    NotADifference,
    /// The model file is of a later version.
    Version,
    /// Events or actors wait for each other.
    Deadlock,
    /// The rates of a dataflow graph allow no iteration.
    InconsistentRates,
    /// A limit on size or on work is passed.
    Limit,
    /// The input is well formed, but does not make a system or a question.
    Model,
    /// A source is named, or a schedule is needed, and no timetable gives it.
    NoSchedule,
    /// The reading was cancelled, or its time ran out.
    Interrupted,
}

/// A place in a text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Location {
    line: usize,
    column: usize,
    excerpt: String,
    /// The characters of the excerpt that are at fault.
    marked: Range<usize>,
}

impl Location {
    /// The line, from 1.
    pub fn line(&self) -> usize {
        self.line
    }

    /// The character in the line, from 1.
    pub fn column(&self) -> usize {
        self.column
    }

    /// The line's text around the place.
    pub fn excerpt(&self) -> &str {
        &self.excerpt
    }

    fn new(text: &str, span: Range<usize>) -> Self {
        const CONTEXT: usize = 40;
        let (before, rest) = text.split_at(span.start);
        let lead = before.rsplit('\n').next().unwrap_or_default();
        let rest = rest.split('\n').next().unwrap_or_default();
        let column = lead.chars().count();
        let mut excerpt = String::from(if column > CONTEXT { "…" } else { "" });
        excerpt.extend(lead.chars().skip(column.saturating_sub(CONTEXT)).map(printable));
        let start = excerpt.chars().count();
        let width = rest.char_indices().take(CONTEXT).take_while(|c| c.0 < span.len()).count();
        let mut rest = rest.chars().map(printable);
        excerpt.extend(rest.by_ref().take(width + CONTEXT));
        excerpt.extend(rest.next().map(|_| '…'));
        let line = before.bytes().filter(|&byte| byte == b'\n').count() + 1;
        Self { line, column: column + 1, excerpt, marked: start..start + width.max(1) }
    }
}

/// Bad input. It prints as `file:line:column: cause`, followed by the text at fault.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error(Box<Details>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Details {
    kind: ErrorKind,
    message: String,
    file: Option<String>,
    cell: Option<(usize, usize)>,
    addresses: Option<Range<usize>>,
    location: Option<Location>,
    /// The text of the set at fault, and the part of it that is blamed.
    set: Option<(Arc<str>, Option<Range<usize>>)>,
}

impl Error {
    /// The kind of fault.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The cause, without the place.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// The place in the file, or in the text of a set.
    pub fn location(&self) -> Option<&Location> {
        self.0.location.as_ref()
    }

    /// The row and the column of the matrix entry at fault, from 1.
    pub fn cell(&self) -> Option<(usize, usize)> {
        self.0.cell
    }

    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        let message = message.into();
        let (file, cell, addresses, location, set) = (None, None, None, None, None);
        Self(Box::new(Details { kind, message, file, cell, addresses, location, set }))
    }

    pub(crate) fn syntax(message: impl Into<String>, at: &str) -> Self {
        Self::new(ErrorKind::Syntax, message).at(at)
    }

    /// Blames a slice of the text, unless a narrower one is blamed already.
    pub(crate) fn at(mut self, slice: &str) -> Self {
        let outer = addresses(slice);
        if !self.0.addresses.as_ref().is_some_and(|inner| encloses(&outer, inner)) {
            self.0.addresses = Some(outer);
        }
        self
    }

    /// Blames a slice of the text, unless any is blamed already.
    pub(crate) fn at_least(self, slice: &str) -> Self {
        if self.0.addresses.is_some() { self } else { self.at(slice) }
    }

    /// Blames a matrix entry, counted from 0.
    pub(crate) fn in_cell(mut self, row: usize, column: usize) -> Self {
        self.0.cell = Some((row + 1, column + 1));
        self
    }

    /// Names the place in another way than by its row and column.
    pub(crate) fn in_place(mut self, place: impl fmt::Display) -> Self {
        self.0.cell = None;
        self.prefixed(place)
    }

    /// Blames a file, unless one is blamed already.
    pub(crate) fn in_file(mut self, file: &str) -> Self {
        self.0.file = self.0.file.or_else(|| (!file.is_empty()).then(|| file.to_owned()));
        self
    }

    pub(crate) fn prefixed(mut self, context: impl fmt::Display) -> Self {
        self.0.message = format!("{context}: {}", self.0.message);
        self
    }

    pub(crate) fn with_hint(mut self, hint: impl fmt::Display) -> Self {
        self.0.message = format!("{}; {hint}", self.0.message);
        self
    }

    /// Takes the blamed slice's place in `text`, if it is a part of it.
    pub(crate) fn take_span(&mut self, text: &str) -> Option<Range<usize>> {
        let whole = addresses(text);
        let part = self.0.addresses.take().filter(|part| encloses(&whole, part))?;
        let span = part.start - whole.start..part.end - whole.start;
        text.get(span.clone()).map(|_| span)
    }

    /// Blames a set or an expression, unless one is blamed already.
    pub(crate) fn in_set(mut self, text: &Arc<str>) -> Self {
        if self.0.set.is_none() {
            let span = self.take_span(text);
            self.0.location = span.clone().map(|span| Location::new(text, span));
            self.0.set = Some((text.clone(), span));
        }
        self
    }

    /// Moves the blame from a set to the slice of a file that `find` gives for it.
    pub(crate) fn requoted<'a>(
        mut self,
        find: impl FnOnce(&Arc<str>, Option<Range<usize>>) -> Option<&'a str>,
    ) -> Self {
        let Some(slice) = self.0.set.take().and_then(|(text, span)| find(&text, span)) else {
            return self;
        };
        self.0.location = None;
        self.at(slice)
    }

    /// [`Self::located`], for a text that starts at this line of its file.
    pub(crate) fn located_from_line(self, text: &str, line: usize) -> Self {
        let mut error = self.located(text);
        error.0.location.iter_mut().for_each(|location| location.line += line - 1);
        error
    }

    pub(crate) fn located(mut self, text: &str) -> Self {
        if let Some(span) = self.take_span(text) {
            self.0.location = Some(Location::new(text, span));
        }
        self
    }
}

fn addresses(slice: &str) -> Range<usize> {
    slice.as_ptr().addr()..slice.as_ptr().addr() + slice.len()
}

fn encloses(outer: &Range<usize>, inner: &Range<usize>) -> bool {
    outer.start <= inner.start && inner.end <= outer.end
}

/// Keeps a file's control characters away from the terminal.
fn printable(character: char) -> char {
    if crate::invisible::steers(character) { ' ' } else { character }
}

/// A user's text as a message shows it: in backticks, and cut short.
pub(crate) fn shown(text: &str) -> String {
    let mut characters = text.chars().map(printable);
    let start: String = characters.by_ref().take(60).collect();
    format!("`{start}{}`", if characters.next().is_some() { "…" } else { "" })
}

/// `1 row`, `2 rows`.
pub(crate) fn counted(count: usize, one: &str, many: &str) -> String {
    format!("{count} {}", if count == 1 { one } else { many })
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Details { message, file, cell, location, .. } = &*self.0;
        match (file, location) {
            (Some(file), Some(at)) => write!(out, "{file}:{}:{}: ", at.line, at.column)?,
            (Some(file), None) => write!(out, "{file}: ")?,
            (None, Some(at)) if at.line > 1 => write!(out, "line {}: ", at.line)?,
            (None, _) => {}
        }
        if let Some((row, column)) = cell {
            write!(out, "row {row}, column {column}: ")?;
        }
        out.write_str(message)?;
        if let Some(Location { excerpt, marked, .. }) = location {
            let (indent, carets) = (" ".repeat(marked.start), "^".repeat(marked.len()));
            write!(out, "\n  | {excerpt}\n  | {indent}{carets}")?;
        }
        Ok(())
    }
}

impl std::error::Error for Error {}

impl From<maxreach_core::Error> for Error {
    fn from(error: maxreach_core::Error) -> Self {
        use maxreach_core::Error::*;
        let kind = match error {
            OutOfRange | NotANumber(_) | NotIncidents | ZeroDenominator | StepOutOfRange(_) => {
                ErrorKind::Number
            }
            RaggedRow { .. } | NotSquare { .. } | SizeMismatch { .. } => ErrorKind::Shape,
            Interrupted => ErrorKind::Interrupted,
            TooLarge | OrderTooLarge => ErrorKind::Limit,
            _ => ErrorKind::Model,
        };
        Self::new(kind, error.to_string())
    }
}
