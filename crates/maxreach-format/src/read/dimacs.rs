//! DIMACS graphs: `p NAME EVENTS ARCS`, then `a FROM TO DELAY [TOKENS]`, with `c` for comments.

use maxreach_core::Place;

use super::{
    arcs,
    words::{event, words},
};
use crate::{
    Error, ErrorKind, Model, Result, limits,
    model::Graph,
    names::Names,
    number::{self, Entries},
};

fn statements(text: &str) -> impl Iterator<Item = &str> {
    let is_comment = |line: &str| {
        line.starts_with(['#', '%']) || (line.starts_with('c') && words(line).0 == ["c"])
    };
    text.lines().map(str::trim).filter(move |line| !line.is_empty() && !is_comment(line))
}

pub(super) fn recognises(text: &str) -> bool {
    let mut lines = statements(text).map(words::<5>);
    let is_problem = matches!(lines.next(), Some((["p", name, events, _, _], 4))
        if !number::is_numeral(name) && !number::is_epsilon(name) && number::is_numeral(events));
    is_problem && lines.next().is_none_or(|(words, _)| words[0] == "a")
}

pub(super) fn read(text: &str) -> Result<Model> {
    let mut lines = statements(text);
    let problem = lines.next().unwrap_or(text);
    let ((["p", _, events, stated], 4) | (["p", events, stated, _], 3)) = words(problem) else {
        return Err(Error::syntax("expected the line `p NAME EVENTS ARCS`", problem));
    };
    let (events, stated) = (
        number::count(events, "the number of events")?,
        number::count(stated, "the number of arcs")?,
    );
    limits::check(events, limits::EVENTS, "events")
        .and(limits::check(stated, limits::ARCS, "arcs"))
        .map_err(|error| error.at(problem))?;
    if events == 0 {
        return Err(Error::new(ErrorKind::Shape, "the graph has no events").at(problem));
    }

    let mut places = Vec::with_capacity(stated.min(text.len() / "a 1 1 1\n".len()));
    let mut entries = Entries::default();
    let miscounted = |found: &str| {
        Error::new(
            ErrorKind::Shape,
            format!("the `p` line announces {stated} arcs, but the file has {found}"),
        )
    };
    for line in lines {
        let (["a", from, to, delay, tokens], count @ (4 | 5)) = words(line) else {
            return Err(Error::syntax("expected an arc, `a FROM TO DELAY TOKENS`", line));
        };
        if places.len() == stated {
            return Err(miscounted("more").at(line));
        }
        let tokens = if count == 5 { arcs::tokens(tokens)? } else { 1 };
        places.push(Place::new(
            event(from, events)?,
            event(to, events)?,
            entries.number(delay)?,
            tokens,
        ));
    }
    if places.len() < stated {
        return Err(miscounted(&places.len().to_string()).at(problem));
    }
    Ok(Model::of_graph(Graph::new(events, places, &[])?, Names::numbered(events))?
        .with_notes(entries.note()))
}
