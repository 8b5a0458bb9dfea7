//! The model file, in TOML or with the same keys in JSON.

mod census;
mod modes;
mod require;
mod timetable;
mod tokens;
mod trains;
mod values;

use std::borrow::Cow;

use maxreach_core::{Incidents, Rational};

pub(super) use self::tokens::{Cursor, Json, Kind, skip_comments};
use self::{
    census::count_arcs,
    modes::ModeFields,
    require::RequireFields,
    timetable::{CONNECTION_KEYS, TimetableFields},
    tokens::{Syntax, Toml},
    trains::TrainFields,
    values::{ArcFields, Keys},
};
use super::{arcs::Arcs, rows::Rows, source::Sets};
use crate::{
    Error, ErrorKind, Random, Result, Role, Unit,
    error::shown,
    named::{Modes, NamedModel},
    names::Names,
    number::Entries,
};

/// Each version has all of the one before. A file need not state that it uses more.
const VERSION: u64 = 3;
/// The keys by which a model file is recognised. A script may well set a `period`.
pub(super) const TELLING_KEYS: &[&str] = KEYS.split_at(7).0;
const KEYS: &[&str] = &[
    "version",
    "events",
    "matrix",
    "arcs",
    "initial",
    "target",
    "horizon",
    "period",
    "timetable",
    "late",
    "connections",
    "require",
    "modes",
    "matrices",
    "order",
    "automaton",
    "rewards",
    "at_most",
    "random",
    "unit",
    "date",
    "calls",
    "supplement",
    "headway",
    "turnaround",
    "link_trips",
];
/// The keys that may stand as `[key]`, and as `[[key]]`.
const TABLES: [&[&str]; 2] = [
    &["timetable", "late", "matrices", "automaton", "rewards"],
    &["arcs", "connections", "require"],
];

pub(super) fn read_toml(
    text: &str,
    period: Option<Rational>,
    sets: &mut Sets,
) -> Result<NamedModel> {
    let mut read = || {
        count_arcs(text, Toml::new(text))?;
        let mut cursor = Cursor::new(Toml::new(text));
        let mut fields = Fields::new(Entries::verbatim());
        lines(&mut cursor, |cursor| fields.read(cursor))?;
        while cursor.token.kind != Kind::End {
            fields.read_table(&mut cursor)?;
        }
        fields.into_model(period, sets)
    };
    read().map_err(|error| later_version(text, Toml::new(text), 0).unwrap_or(error))
}

pub(super) fn read_json(
    text: &str,
    period: Option<Rational>,
    sets: &mut Sets,
) -> Result<NamedModel> {
    let mut read = || {
        count_arcs(text, Json(text))?;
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
        fields.into_model(period, sets)
    };
    read().map_err(|error| later_version(text, Json(text), 1).unwrap_or(error))
}

/// Reads a JSON object with any keys but those for events and delays.
pub(super) fn read_keys(model: NamedModel, json: &str, sets: &mut Sets) -> Result<NamedModel> {
    let (mut cursor, mut fields) = (Cursor::new(Json(json)), Fields::default());
    cursor.sequence(Kind::OpenTable, "`{`", |cursor| fields.read(cursor))?;
    cursor.expect(Kind::End, "the end of the object")?;
    if fields.events.is_some() || fields.matrix.is_some() || fields.arcs.is_some() {
        return Err(Error::new(ErrorKind::Model, "the model has its events and delays"));
    }
    if fields.modes.names.is_some() || fields.modes.table("matrices").is_some() {
        return Err(Error::new(ErrorKind::Model, "a model gets its modes with its delays"));
    }
    fields.apply(model, None, sets)
}

/// Adds a hint to the fault of a key in a table, if that is one of the model's own.
fn misplaced(error: Error, key: &str) -> Error {
    let hint = "the model's own keys go above the first table";
    if KEYS.contains(&key) { error.with_hint(hint) } else { error }
}

/// Reads TOML's `key = value` lines up to a table header or the end.
fn lines<'a>(
    cursor: &mut Cursor<'a, Toml<'a>>,
    mut line: impl FnMut(&mut Cursor<'a, Toml<'a>>) -> Result<()>,
) -> Result<()> {
    loop {
        super::watch::proceed(1)?;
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
fn later_version<'a>(text: &str, syntax: impl Syntax<'a>, top_level: isize) -> Option<Error> {
    if !text.contains("version") {
        return None;
    }
    let (mut cursor, mut depth) = (Cursor::new(syntax), 0);
    loop {
        super::watch::proceed(1).ok()?;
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
        1..=VERSION => return Ok(()),
        0 => "there is no version 0 of the model file; the first is 1".to_owned(),
        later => format!(
            "this model file is version {later}, but this maxreach reads up to version {VERSION}; \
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
    incidents: Option<Incidents>,
    random: Vec<String>,
    timetable: TimetableFields<'a>,
    trains: TrainFields<'a>,
    modes: ModeFields<'a>,
    requirements: Vec<(RequireFields<'a>, &'a str)>,
    /// The tables that were read under a header.
    headers: Vec<&'static str>,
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
            "events" => {
                let names = self.events.insert(Names::default());
                values::each_name(cursor, |name| names.declare(name))?;
            }
            "modes" => self.modes.read_names(cursor)?,
            "order" => {
                self.modes.order = Some(cursor.string("an order in quotes, such as \"A A B\"")?)
            }
            "matrices" | "automaton" | "rewards" => {
                let start = cursor.sequence(Kind::OpenTable, "a table in braces", |cursor| {
                    self.modes.read_line(key, cursor, &mut self.entries)
                })?;
                self.modes.tables.push((key, start));
            }
            "matrix" => self.matrix = Some(values::matrix(cursor, &mut self.entries)?),
            "arcs" => self.arcs = Some(values::arcs(cursor, &mut self.entries)?),
            "horizon" => self.horizon = Some(values::step(cursor, "the horizon")?),
            "at_most" => {
                let (limit, text) =
                    cursor.word("a number of incidents, such as 2 or \"2/step\"")?;
                self.incidents = Some(limit.parse().map_err(|error| Error::from(error).at(text))?);
            }
            "random" => {
                let expected = "an extra in quotes, such as \"drive=exp:5%\"";
                let extras: Vec<Random> = values::one_or_more(cursor, |it| it.string(expected))?;
                self.random = extras.iter().map(Random::to_string).collect();
            }
            "unit" => {
                self.timetable.unit = Some(values::parsed(cursor.string("\"s\" or \"min\"")?)?)
            }
            "date" => {
                let date = cursor.word("a date, such as \"2026-03-04\"")?;
                self.timetable.date = Some((values::parsed(date.clone())?, date.1));
            }
            "calls" | "supplement" | "headway" | "turnaround" | "link_trips" => {
                self.trains.read(key, cursor, &mut self.entries)?
            }
            "period" => {
                let text = cursor.token.text;
                self.timetable.period = Some((values::number(cursor, &mut self.entries)?, text));
            }
            "timetable" | "late" => {
                let expected = "a table, such as { north = 0, south = 17 }";
                let start = cursor.sequence(Kind::OpenTable, expected, |cursor| {
                    self.timetable.read_line(key, cursor, &mut self.entries)
                })?;
                self.timetable.start = self.timetable.start.or((key != "late").then_some(start));
            }
            "connections" => drop(cursor.sequence(Kind::OpenList, "a list", |cursor| {
                let mut it = ArcFields::default();
                let start =
                    cursor.sequence(Kind::OpenTable, "a connection in braces", |cursor| {
                        it.read_among(CONNECTION_KEYS, cursor, &mut self.entries)
                    })?;
                self.timetable.connections.push((it, start));
                Ok(())
            })?),
            "require" => drop(cursor.sequence(Kind::OpenList, "a list", |cursor| {
                let mut it = RequireFields::default();
                let start =
                    cursor.sequence(Kind::OpenTable, "a requirement in braces", |c| it.read(c))?;
                self.requirements.push((it, start));
                Ok(())
            })?),
            _ => {
                let role = if key == "initial" { Role::Initial } else { Role::Target };
                let (set, text) = cursor.string("a set in quotes, such as \"x1 - x2 >= 3\"")?;
                self.sets.push((role, set, text));
            }
        }
        Ok(())
    }

    /// Reads a table's header, and gives its name and that name's text.
    fn read_header(
        &mut self,
        cursor: &mut Cursor<'a, Toml<'a>>,
    ) -> Result<(&'static str, &'a str)> {
        cursor.advance();
        let is_list = cursor.accept(Kind::OpenList);
        let (name, text) = cursor.word("a table's name")?;
        let Some(&name) = TABLES[usize::from(is_list)].iter().find(|&&it| it == name) else {
            let message = format!(
                "unknown table {}; the tables of a model file are `[[{}]]`, `[{}]`",
                shown(&name),
                TABLES[1].join("]]`, `[["),
                TABLES[0].join("]`, `[")
            );
            return Err(Error::new(ErrorKind::Name, message).at(text));
        };
        if self.keys.contains(name, KEYS) || self.headers.contains(&name) {
            return Err(values::given_twice(name, text));
        }
        cursor.expect(Kind::CloseList, if is_list { "`]]`" } else { "`]`" })?;
        match is_list {
            true => drop(cursor.expect(Kind::CloseList, "`]]`")?),
            false => self.headers.push(name),
        }
        Ok((name, text))
    }

    /// Reads a header and the lines below it.
    fn read_table(&mut self, cursor: &mut Cursor<'a, Toml<'a>>) -> Result<()> {
        let (name, text) = self.read_header(cursor)?;
        let (mut arc, mut requirement) = (ArcFields::default(), RequireFields::default());
        lines(cursor, |cursor| {
            let (key, entries) = (cursor.token.text, &mut self.entries);
            let line = match name {
                "arcs" => arc.read(cursor, entries),
                "connections" => arc.read_among(CONNECTION_KEYS, cursor, entries),
                "require" => requirement.read(cursor),
                "timetable" | "late" => self.timetable.read_line(name, cursor, entries),
                _ => self.modes.read_line(name, cursor, entries),
            };
            line.map_err(|error| misplaced(error, key))
        })?;
        match name {
            "arcs" => {
                arc.finish(self.arcs.get_or_insert_default()).map_err(|it| it.at_least(text))?
            }
            "connections" => self.timetable.connections.push((arc, text)),
            "require" => self.requirements.push((requirement, text)),
            "timetable" => self.timetable.start = Some(text),
            "late" => {}
            _ => self.modes.tables.push((name, text)),
        }
        Ok(())
    }

    fn into_model(mut self, period: Option<Rational>, sets: &mut Sets) -> Result<NamedModel> {
        let (events, fault) = (self.events.take(), |message| Error::new(ErrorKind::Model, message));
        let model = match (self.matrix.take(), self.arcs.take(), self.modes.table("matrices")) {
            (Some((rows, text)), None, None) => {
                let model = rows.into_model(events).map_err(|error| error.at(text))?;
                let modes = self.modes.names.take().map(Modes::new).transpose()?;
                modes.into_iter().fold(model, NamedModel::with_modes)
            }
            (None, Some(arcs), None) => arcs.into_model(events, self.modes.names.take())?,
            (None, None, Some(text)) => {
                self.modes.of_matrices(events).map_err(|error| error.at_least(text))?
            }
            (Some((_, text)), Some(_), None) => {
                return Err(fault("give `matrix` or `arcs`, not both").at(text));
            }
            (_, _, Some(text)) => {
                return Err(fault("`matrices` stands in place of `matrix` and `arcs`").at(text));
            }
            (None, None, None) => return Err(fault("the model has neither `matrix` nor `arcs`")),
        };
        self.apply(model, period, sets)
    }

    fn apply(
        mut self,
        model: NamedModel,
        period: Option<Rational>,
        sets: &mut Sets,
    ) -> Result<NamedModel> {
        if let Some(unit) = self.timetable.unit {
            self.entries.settle_unit(unit == Unit::Seconds)?;
        }
        let model = self.timetable.apply(self.modes.apply(model, sets)?, period)?;
        let mut model = self.trains.apply(model)?;
        model.question.requirements = require::finish(self.requirements, &model.events, sets)?;
        model.question.horizon = self.horizon.or(model.date.map(|_| 1));
        (model.incidents, model.random) = (self.incidents, self.random);
        for (role, set, text) in self.sets {
            let set = sets.parse(&model.events, &set, text).map_err(|error| role.blame(error))?;
            model.question.replace(role, set);
        }
        Ok(model.with_remarks_on(&self.entries))
    }
}
