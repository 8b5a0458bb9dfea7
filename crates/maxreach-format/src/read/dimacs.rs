//! DIMACS graphs: `p NAME EVENTS ARCS`, then `a FROM TO DELAY [TOKENS]`, with `c` for comments.

use maxreach_core::Place;

use super::{
    arcs,
    stated::StatedSize,
    words::{event, words},
};
use crate::{
    Error, Result,
    named::{Graph, NamedModel},
    names::Names,
    number::{self, Entries},
};

fn statements(text: &str) -> impl Iterator<Item = &str> {
    // The first letter alone tells the kind of a line, so `c-----` is a comment.
    let is_comment = |line: &str| line.starts_with(['c', '#', '%']);
    text.lines().map(str::trim).filter(move |line| !line.is_empty() && !is_comment(line))
}

pub(super) fn recognises(text: &str) -> bool {
    let mut lines = statements(text).map(words::<5>);
    let is_problem = matches!(lines.next(), Some((["p", name, events, _, _], 4))
        if !number::is_numeral(name) && !number::is_epsilon(name) && number::is_numeral(events));
    is_problem && lines.next().is_none_or(|(words, _)| words[0] == "a")
}

pub(super) fn read(text: &str) -> Result<NamedModel> {
    let mut lines = statements(text);
    let problem = lines.next().unwrap_or(text);
    let ((["p", _, events, stated], 4) | (["p", events, stated, _], 3)) = words(problem) else {
        return Err(Error::syntax("expected the line `p NAME EVENTS ARCS`", problem));
    };
    let size = StatedSize::read(problem, events, stated, "the `p` line")?;
    let (events, mut entries) = (size.events, Entries::default());
    let places = size.places(lines, |line| {
        let (["a", from, to, delay, tokens], count @ (4 | 5)) = words(line) else {
            return Err(Error::syntax("expected an arc, `a FROM TO DELAY TOKENS`", line));
        };
        let tokens = if count == 5 { arcs::tokens(tokens)? } else { 1 };
        Ok(Place::new(event(from, events)?, event(to, events)?, entries.number(delay)?, tokens))
    })?;
    Ok(NamedModel::of_graph(Graph::new(events, places, &[])?, Names::numbered(events))?
        .with_remarks_on(&entries))
}
