//! Connections that trains wait for.

use std::str::FromStr;

use maxreach_core::Rational;

use crate::{
    Connection, Error, ErrorKind, Result, Wildcard,
    error::shown,
    limits,
    named::{Delays, Form, NamedModel},
    number,
};

/// The kind of the arc that a held connection becomes.
const HELD: &str = "change";

/// The connections that trains wait for. It is read from a number or `all`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Hold {
    /// Those with at most this much slack.
    UpTo(Rational),
    /// Every one.
    All,
}

impl FromStr for Hold {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text.trim() {
            "all" => Ok(Self::All),
            slack => number::time(slack)
                .map(Self::UpTo)
                .map_err(|error| error.with_hint("or write `all` for every connection")),
        }
    }
}

pub(crate) fn hold(model: NamedModel, hold: Hold) -> Result<NamedModel> {
    let is_held = |connection: &Connection| match hold {
        Hold::UpTo(slack) => connection.slack <= slack,
        Hold::All => true,
    };
    if !model.connections.iter().any(is_held) {
        let note = match model.connections.iter().map(|it| it.slack).min() {
            Some(least) => format!("no connection is held: the least slack is {least}"),
            None => "the model has no connections to hold".to_owned(),
        };
        return Ok(model.with_notes([note]));
    }
    hold_those(model, is_held)
}

/// Holds the connections whose name, or one of whose ends, matches a pattern. Each must match some.
pub(crate) fn hold_named(model: NamedModel, patterns: &[Wildcard]) -> Result<NamedModel> {
    if patterns.is_empty() {
        return Ok(model);
    }
    let (events, mut notes) = (model.events.clone(), Vec::new());
    for pattern in patterns {
        let mut held = model.connections.iter().filter(|it| it.matches(pattern, &events));
        let Some(first) = held.next().map(|it| shown(&it.label(&events))) else {
            let (text, advice) = (shown(pattern.text()), pattern.advice());
            let message =
                format!("no connection to hold has a name or an end that matches {text}; {advice}");
            return Err(Error::new(ErrorKind::Name, message));
        };
        let more = Some(held.count()).filter(|&it| it > 0).map(|it| format!(" and {it} more"));
        let (text, more) = (shown(pattern.text()), more.unwrap_or_default());
        notes.push(format!("{text} holds {first}{more}, however late the feeder is"));
    }
    hold_those(model.with_notes(notes), |it| patterns.iter().any(|by| it.matches(by, &events)))
}

fn hold_those(model: NamedModel, is_held: impl Fn(&Connection) -> bool) -> Result<NamedModel> {
    let held = model.connections.iter().filter(|it| is_held(it));
    let held: Vec<_> = held.map(Connection::arc).collect();
    let graph = model.delays.as_graph()?.with_arcs(&held, HELD)?;
    limits::check(graph.lower().arcs().len(), limits::ARCS, "arcs")
        .and_then(|()| graph.require_live(&model.events.names, model.mode_names()))
        .map_err(|error| error.prefixed("with connections held"))?;
    let connections = model.connections.iter().filter(|it| !is_held(it)).cloned().collect();
    Ok(NamedModel { delays: Delays::of(Form::Graph(graph)), connections, ..model })
}
