//! Connections that trains wait for.

use std::str::FromStr;

use maxreach_core::Rational;

use crate::{
    Connection, Error, Result, limits,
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
    let is_held = |connection: &&Connection| match hold {
        Hold::UpTo(slack) => connection.slack <= slack,
        Hold::All => true,
    };
    let held: Vec<_> = model.connections.iter().filter(is_held).map(Connection::arc).collect();
    if held.is_empty() {
        let note = match model.connections.iter().map(|it| it.slack).min() {
            Some(least) => format!("no connection is held: the least slack is {least}"),
            None => "the model has no connections to hold".to_owned(),
        };
        return Ok(model.with_notes([note]));
    }
    let graph = model.delays.as_graph()?.with_arcs(&held, HELD)?;
    limits::check(graph.lower().places().len(), limits::ARCS, "arcs")
        .and_then(|()| graph.require_live(&model.events.names, model.mode_names()))
        .map_err(|error| error.prefixed("with connections held"))?;
    let connections = model.connections.iter().filter(|it| !is_held(it)).cloned().collect();
    Ok(NamedModel { delays: Delays::of(Form::Graph(graph)), connections, ..model })
}
