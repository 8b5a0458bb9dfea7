//! The key `require` of a model file.

use std::collections::HashSet;

use super::{
    tokens::{Cursor, Syntax},
    values::{self, Keys, Label},
};
use crate::{
    Error, ErrorKind, Result, Role,
    named::{Events, StatedRequirement, When, in_requirement},
    read::source::Sets,
};

#[derive(Default)]
pub(super) struct RequireFields<'a> {
    keys: Keys,
    name: Option<String>,
    sets: Vec<(Label<'a>, When)>,
    initial: Option<Label<'a>>,
    from: Option<u64>,
    horizon: Option<u64>,
}

impl<'a> RequireFields<'a> {
    pub(super) fn read(&mut self, cursor: &mut Cursor<'a, impl Syntax<'a>>) -> Result<()> {
        self.read_key(cursor).map_err(|error| self.blame_if_named(error))
    }

    fn blame_if_named(&self, error: Error) -> Error {
        self.name
            .iter()
            .fold(error, |error, name| in_requirement(error, Some(name), When::Always, ""))
    }

    fn read_key(&mut self, cursor: &mut Cursor<'a, impl Syntax<'a>>) -> Result<()> {
        const KEYS: &[&str] =
            &["name", "always", "never", "eventually_always", "from", "horizon", "initial"];
        const SET: &str = "a set in quotes, such as \"x1 - x2 <= 3\"";
        match self.keys.read(cursor, KEYS)? {
            _ if cursor.token.text == "null" => drop(cursor.advance()),
            "name" => self.name = Some(cursor.string("a name in quotes")?.0.into_owned()),
            "from" => self.from = Some(values::step(cursor, "the first step")?),
            "horizon" => self.horizon = Some(values::step(cursor, "the horizon")?),
            "initial" => self.initial = Some(cursor.string(SET)?),
            key => {
                let when = When::ALL.into_iter().find(|when| when.key() == key);
                self.sets.extend(Some(cursor.string(SET)?).zip(when));
            }
        }
        Ok(())
    }

    fn finish(self, start: &str, events: &Events, sets: &mut Sets) -> Result<StatedRequirement> {
        let [((ref content, text), when)] = self.sets[..] else {
            let message =
                "a requirement has exactly one of `always`, `never` and `eventually_always`";
            let last = self.sets.last().map_or(start, |((_, text), _)| text);
            return Err(self.blame_if_named(Error::syntax(message, last)));
        };
        let blame = |error| in_requirement(error, self.name.as_deref(), when, content);
        let set = sets.parse(events, content, text).map_err(blame)?;
        let initial =
            self.initial.map(|(content, text)| sets.parse(events, &content, text)).transpose();
        let initial = initial.map_err(|error| blame(Role::Initial.blame(error)))?;
        let Self { name, from, horizon, .. } = self;
        Ok(StatedRequirement { name, when, set, initial, from, horizon })
    }
}

/// Takes each requirement with the text that opens it.
pub(super) fn finish(
    all: Vec<(RequireFields<'_>, &str)>,
    events: &Events,
    sets: &mut Sets,
) -> Result<Vec<StatedRequirement>> {
    let mut names = HashSet::new();
    let finish = |(fields, start): (RequireFields<'_>, &str)| {
        let stated = fields.finish(start, events, sets)?;
        if stated.name.clone().is_some_and(|name| !names.insert(name)) {
            let error = Error::new(ErrorKind::Name, "an earlier requirement has the same name");
            return Err(stated.blame(error).at(start));
        }
        Ok(stated)
    };
    all.into_iter().map(finish).collect()
}
