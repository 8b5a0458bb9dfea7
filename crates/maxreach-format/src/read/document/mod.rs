//! The model file, in TOML or with the same keys in JSON.

mod tokens;
mod values;

use std::borrow::Cow;

use maxreach_core::Problem;

pub(super) use self::tokens::skip_comments;
use self::{
    tokens::{Cursor, Json, Kind, Syntax, Toml},
    values::{ArcFields, Keys},
};
use super::{arcs::Arcs, rows::Rows};
use crate::{Error, ErrorKind, Model, Result, Role, error::shown, names::Names, number::Entries};

const VERSION: u64 = 1;
pub(super) const KEYS: &[&str] =
    &["version", "events", "matrix", "arcs", "initial", "target", "horizon"];

pub(super) fn read_toml(text: &str) -> Result<Model> {
    let read = || {
        let mut cursor = Cursor::new(Toml::new(text));
        let mut fields = Fields::new(Entries::verbatim());
        lines(&mut cursor, |cursor| fields.read(cursor))?;
        while cursor.token.kind != Kind::End {
            fields.read_arc_table(&mut cursor)?;
        }
        fields.into_model()
    };
    read().map_err(|error| later_version(Toml::new(text), 0).unwrap_or(error))
}

pub(super) fn read_json(text: &str) -> Result<Model> {
    let read = || {
        let mut cursor = Cursor::new(Json(text));
        let mut fields = Fields::new(Entries::default());
        let in_list = skip_comments(text).strip_prefix('[').map(skip_comments);
        if in_list.is_some_and(|items| items.starts_with('{')) {
            fields.arcs = Some(values::arcs(&mut cursor, &mut fields.entries)?);
        } else if in_list.is_some() {
            fields.matrix = Some(values::matrix(&mut cursor, &mut fields.entries)?);
        } else {
            cursor.sequence(Kind::OpenTable, "`{` or `[`", |cursor| fields.read(cursor))?;
        }
        cursor.expect(Kind::End, "the end of the file")?;
        fields.into_model()
    };
    read().map_err(|error| later_version(Json(text), 1).unwrap_or(error))
}

/// Reads TOML's `key = value` lines up to a table header or the end.
fn lines<'a>(
    cursor: &mut Cursor<'a, Toml<'a>>,
    mut line: impl FnMut(&mut Cursor<'a, Toml<'a>>) -> Result<()>,
) -> Result<()> {
    loop {
        cursor.skip_newlines();
        if matches!(cursor.token.kind, Kind::OpenList | Kind::End) {
            return Ok(());
        }
        line(cursor)?;
        if cursor.token.kind != Kind::End {
            cursor.expect(Kind::Newline, "the end of the line")?;
        }
    }
}

/// A later version explains any other fault, wherever in the file it is stated.
fn later_version<'a>(syntax: impl Syntax<'a>, top_level: isize) -> Option<Error> {
    let (mut cursor, mut depth) = (Cursor::new(syntax), 0);
    loop {
        let token = cursor.advance();
        match token.kind {
            Kind::End => return None,
            Kind::OpenList | Kind::OpenTable => depth += 1,
            Kind::CloseList | Kind::CloseTable => depth -= 1,
            _ if depth == top_level
                && token.text.trim_matches('"') == "version"
                && cursor.accept(Kind::Assign) =>
            {
                return version(&mut cursor)
                    .err()
                    .filter(|error| error.kind() == ErrorKind::Version);
            }
            _ => {}
        }
    }
}

fn version<'a>(cursor: &mut Cursor<'a, impl Syntax<'a>>) -> Result<()> {
    let text = cursor.token.text;
    let message = match values::whole(cursor, "the version")? {
        VERSION => return Ok(()),
        0 => format!("there is no version 0 of the model file; the first is {VERSION}"),
        later => format!(
            "this model file is version {later}, but this maxreach reads only version {VERSION}; \
             use a later release"
        ),
    };
    Err(Error::new(ErrorKind::Version, message).at(text))
}

#[derive(Default)]
struct Fields<'a> {
    keys: Keys,
    entries: Entries,
    events: Option<Names>,
    matrix: Option<(Rows, &'a str)>,
    arcs: Option<Arcs<'a>>,
    /// Each set's role, its content, and its text in the file.
    sets: Vec<(Role, Cow<'a, str>, &'a str)>,
    horizon: Option<u64>,
}

impl<'a> Fields<'a> {
    fn new(entries: Entries) -> Self {
        Self { entries, ..Self::default() }
    }

    fn read(&mut self, cursor: &mut Cursor<'a, impl Syntax<'a>>) -> Result<()> {
        let key = self.keys.read(cursor, KEYS)?;
        if key != "matrix" && cursor.token.text == "null" {
            cursor.advance();
            return Ok(());
        }
        match key {
            "version" => version(cursor)?,
            "events" => self.events = Some(values::names(cursor)?),
            "matrix" => self.matrix = Some(values::matrix(cursor, &mut self.entries)?),
            "arcs" => self.arcs = Some(values::arcs(cursor, &mut self.entries)?),
            "horizon" => {
                let text = cursor.token.text;
                let horizon = values::whole(cursor, "the horizon")?;
                if horizon > Problem::MAX_STEP {
                    return Err(Error::from(maxreach_core::Error::StepOutOfRange(horizon)).at(text));
                }
                self.horizon = Some(horizon);
            }
            _ => {
                let role = if key == "initial" { Role::Initial } else { Role::Target };
                let (set, text) = cursor.string("a set in quotes, such as \"x1 - x2 >= 3\"")?;
                self.sets.push((role, set, text));
            }
        }
        Ok(())
    }

    /// Reads `[[arcs]]` and the lines below it.
    fn read_arc_table(&mut self, cursor: &mut Cursor<'a, Toml<'a>>) -> Result<()> {
        cursor.advance();
        let is_list = cursor.accept(Kind::OpenList);
        let (name, text) = cursor.word("a table's name")?;
        if !is_list || name != "arcs" {
            let message = format!(
                "unknown table {}; the only tables of a model file are `[[arcs]]`",
                shown(&name)
            );
            return Err(Error::new(ErrorKind::Name, message).at(text));
        }
        if self.keys.contains("arcs", KEYS) {
            return Err(Error::new(ErrorKind::Name, "`arcs` is given twice").at(text));
        }
        cursor.expect(Kind::CloseList, "`]]`")?;
        cursor.expect(Kind::CloseList, "`]]`")?;
        let arcs = self.arcs.get_or_insert_default();
        let mut arc = ArcFields::default();
        lines(cursor, |cursor| {
            let key = cursor.token.text;
            arc.read(cursor, &mut self.entries).map_err(|error| {
                let hint = "the model's own keys go above the first `[[arcs]]`";
                if KEYS.contains(&key) { error.with_hint(hint) } else { error }
            })
        })?;
        arc.finish(arcs).map_err(|error| error.at(text))
    }

    fn into_model(self) -> Result<Model> {
        let mut model = match (self.matrix, self.arcs) {
            (Some((rows, text)), None) => {
                rows.into_model(self.events).map_err(|error| error.at(text))?
            }
            (None, Some(arcs)) => arcs.into_model(self.events)?,
            (Some((_, text)), Some(_)) => {
                return Err(
                    Error::new(ErrorKind::Model, "give `matrix` or `arcs`, not both").at(text)
                );
            }
            (None, None) => {
                return Err(Error::new(
                    ErrorKind::Model,
                    "the model has neither `matrix` nor `arcs`",
                ));
            }
        };
        for (role, set, text) in self.sets {
            model =
                model.with_set(&set, role).map_err(|error| blame_in_string(error, &set, text))?;
        }
        Ok(model.with_horizon(self.horizon).with_notes(self.entries.note()))
    }
}

/// Moves the blame from a string's content to its text in the file, where escapes may shift it.
fn blame_in_string(mut error: Error, content: &str, text: &str) -> Error {
    let Some(span) = error.take_span(content) else { return error.at(text) };
    let fault = &content[span.clone()];
    let narrow = match text.find(content) {
        Some(start) => text.get(start + span.start..start + span.end),
        None => {
            let earlier = content[..span.start].matches(fault).count();
            text.matches(fault).nth(earlier).filter(|_| !fault.is_empty())
        }
    };
    error.at(narrow.unwrap_or(text))
}
