//! `TimedEventGraph EVENTS ARCS`, then lines of `FROM TO: DELAY TOKENS`, with events from 0.
//! The colon may be left out.

use maxreach_core::Place;

use crate::{
    Error, Result,
    named::{Graph, NamedModel},
    names::Names,
    number::{self, Entries},
    read::{
        arcs,
        stated::StatedSize,
        words::{event_from, words},
    },
};

const KEYWORD: &str = "TimedEventGraph";

fn statements(text: &str) -> impl Iterator<Item = &str> {
    text.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with(['#', '%']))
}

pub(in crate::read) fn recognises(text: &str) -> bool {
    statements(text).next().is_some_and(|line| {
        let ([keyword, events], _) = words(line);
        keyword.eq_ignore_ascii_case(KEYWORD) && number::is_numeral(events)
    })
}

pub(in crate::read) fn read(text: &str) -> Result<NamedModel> {
    let mut lines = statements(text);
    let first = lines.next().unwrap_or(text);
    let (([_, events, arcs], 3), true) = (words(first), recognises(first)) else {
        return Err(Error::syntax(format!("expected the line `{KEYWORD} EVENTS ARCS`"), first));
    };
    let size = StatedSize::read(first, events, arcs, "the first line")?;
    let mut entries = Entries::default();
    let places = size.places(lines, |line| {
        // A later colon is that of a time.
        let with_colon = line.split_once(':').map(|(ends, values)| (words(ends), words(values)));
        let ((Some((([from, to], 2), ([delay, tokens], 2))), _)
        | (_, ([from, to, delay, tokens], 4))) = (with_colon, words(line))
        else {
            return Err(Error::syntax("expected an arc, `FROM TO: DELAY TOKENS`", line));
        };
        let (from, to) = (event_from(0, from, size.events)?, event_from(0, to, size.events)?);
        Ok(Place::new(from, to, entries.number(delay)?, arcs::tokens(tokens)?))
    })?;
    let names = Names::with_numbers(&(0..size.events).collect::<Vec<_>>())?;
    Ok(NamedModel::of_graph(Graph::new(size.events, places, &[])?, names)?
        .with_remarks_on(&entries))
}
