//! The keys `calls`, `supplement`, `headway`, `turnaround` and `link_trips` of a model file.

use std::{borrow::Cow, collections::HashMap, sync::Arc};

use maxreach_core::Rational;

use super::{
    timetable::event,
    tokens::{Cursor, Kind, Syntax},
    values::{self, Keys, Label},
};
use crate::{
    Error, ErrorKind, Longer, Result, edit,
    error::shown,
    named::{Call, Calls, NamedModel},
    number::Entries,
};

const CALL_KEYS: &[&str] = &["event", "train", "route", "block", "station", "stop"];

#[derive(Default)]
pub(super) struct TrainFields<'a> {
    /// The values of the [`CALL_KEYS`]. Each of these fields has its text in the file.
    calls: Vec<([Option<Label<'a>>; 6], &'a str)>,
    supplement: Option<(Vec<Longer>, &'a str)>,
    headway: Option<(Rational, &'a str)>,
    turnaround: Option<(Rational, &'a str)>,
    link_trips: Option<&'a str>,
}

impl<'a> TrainFields<'a> {
    pub(super) fn read(
        &mut self,
        key: &str,
        cursor: &mut Cursor<'a, impl Syntax<'a>>,
        entries: &mut Entries,
    ) -> Result<()> {
        let text = cursor.token.text;
        match key {
            "calls" => drop(cursor.sequence(Kind::OpenList, "a list", |it| self.read_call(it))?),
            "supplement" => {
                let expected = "an amount, such as \"drive=5%\"";
                self.supplement =
                    Some((values::one_or_more(cursor, |it| it.word(expected))?, text));
            }
            "headway" => self.headway = Some((values::number(cursor, entries)?, text)),
            "turnaround" => self.turnaround = Some((values::number(cursor, entries)?, text)),
            _ if text == "true" || text == "false" => {
                self.link_trips = Some(cursor.advance().text).filter(|&it| it == "true")
            }
            _ => return Err(cursor.unexpected("`true` or `false`")),
        }
        Ok(())
    }

    fn read_call(&mut self, cursor: &mut Cursor<'a, impl Syntax<'a>>) -> Result<()> {
        let (mut keys, mut fields) = (Keys::default(), [const { None }; 6]);
        let start = cursor.sequence(Kind::OpenTable, "a call in braces", |cursor| {
            let key = keys.read(cursor, CALL_KEYS)?;
            let value = Some(values::label(cursor, "a name in quotes")?);
            fields[CALL_KEYS.iter().take_while(|&&it| it != key).count()] = value;
            Ok(())
        })?;
        self.calls.push((fields, start));
        Ok(())
    }

    pub(super) fn apply(self, mut model: NamedModel) -> Result<NamedModel> {
        if !self.calls.is_empty() {
            let calls = self.calls(&model)?;
            Arc::make_mut(&mut model.events).calls = calls.into();
        }
        if let Some((amounts, text)) = &self.supplement {
            model = edit::supplement(model, amounts).map_err(|error| error.at(text))?;
        }
        if let Some((least, text)) = self.headway {
            model = edit::headway(model, least).map_err(|error| error.at(text))?;
        }
        match self.turnaround.or(self.link_trips.map(|text| (Rational::ZERO, text))) {
            Some((least, text)) => edit::turnaround(model, least, self.link_trips.is_some())
                .map_err(|error| error.at(text)),
            None => Ok(model),
        }
    }

    /// What a call leaves out is as its event's name tells.
    fn calls(&self, model: &NamedModel) -> Result<Calls> {
        let mut stated = HashMap::new();
        for ([label, rest @ ..], text) in &self.calls {
            let label =
                label.as_ref().ok_or_else(|| Error::syntax("this call has no `event`", text))?;
            if stated.insert(event(model, label)?, (rest, *text)).is_some() {
                return Err(values::given_twice(&label.0, label.1));
            }
        }
        let mut calls = Calls::default();
        for event in 0..model.events() {
            let name = model.name(event);
            let told = Call::in_name(&name);
            let Some(&(fields, text)) = stated.get(&event) else {
                calls.add(told);
                continue;
            };
            let [train, route, block, station, stop] =
                fields.each_ref().map(|it| Some(Cow::as_ref(&it.as_ref()?.0)));
            let both = train.or(told.map(|it| it.train)).zip(station.or(told.map(|it| it.station)));
            let Some((train, station)) = both else {
                let message =
                    format!("the call of {} needs a `train` and a `station`", shown(&name));
                return Err(Error::new(ErrorKind::Model, message).at(text));
            };
            let (route, stop) = (route.unwrap_or(train), stop.unwrap_or(station));
            calls.add(Some(Call { train, route, block: block.unwrap_or_default(), station, stop }));
        }
        Ok(calls)
    }
}
