//! Dataflow graphs, whose delays are a matrix over their tokens or a graph with their firings.

use std::sync::Arc;

use maxreach_core::{EventGraph, Timetable};

use super::{Delays, Model};
use crate::{Error, ErrorKind, Result, names::Names, read::Firings};

impl Model {
    pub(crate) fn of_dataflow(firings: Firings, names: Names) -> Result<Self> {
        let delays = match firings.has_few_tokens() {
            true => Delays::Matrix { lower: firings.matrix()?.clone(), upper: None },
            false => Delays::Graph(firings.arcs()?),
        };
        Ok(Self { firings: Some(firings.into()), ..Self::new(names, delays) })
    }

    /// For a dataflow graph that has many tokens or a timetable, the graph of one iteration. Its
    /// nodes are the events and then the firings, which [`Self::node_name`] names.
    pub fn firing_graph(&self) -> Option<&EventGraph> {
        match &*self.delays {
            Delays::Graph(graph) if self.firings.is_some() => Some(graph.lower()),
            _ => None,
        }
    }

    /// The model with no state for a firing, as far as its timetable and its sets allow. A
    /// dataflow graph then needs the matrix over its tokens. Other models stay as they are.
    pub fn without_firings(self) -> Result<Self> {
        let in_use = self.firing_graph().filter(|_| self.timetable.is_none());
        let Some((_, firings)) = in_use.zip(self.firings.as_ref()) else { return Ok(self) };
        let lower = firings.matrix().map_err(|error| error.in_file(&self.file))?.clone();
        Self { delays: Arc::new(Delays::Matrix { lower, upper: None }), ..self }.rebuilt()
    }

    /// The model with delays that a timetable can refer to.
    pub(super) fn with_firings(self) -> Result<Self> {
        match self.firings.as_ref().filter(|_| self.firing_graph().is_none()) {
            Some(firings) => Ok(Self { delays: Arc::new(Delays::Graph(firings.arcs()?)), ..self }),
            None => Ok(self),
        }
    }

    /// The model in which no firing overtakes one that the timetable delays.
    pub(super) fn with_late_firings_in_order(self, timetable: &Timetable) -> Result<Self> {
        let Some(firings) = &self.firings else { return Ok(self) };
        let behind = |(node, late)| firings.queue_behind(node, late > timetable.period());
        let queues: Vec<_> = timetable.one_offs().flat_map(behind).collect();
        if queues.is_empty() {
            return Ok(self);
        }
        let graph = firings.arcs()?.with_arcs(&queues, "")?;
        Ok(Self { delays: Arc::new(Delays::Graph(graph)), ..self })
    }

    /// The node for `start(actor)` or `end(actor)`.
    pub(crate) fn firing(&self, word: &str, actor: &str) -> Result<usize> {
        let firings = self.firings.as_ref().ok_or_else(|| {
            let message = format!("`{word}` needs a dataflow graph: this model has no actors");
            Error::new(ErrorKind::Name, message)
        })?;
        let actor = firings.actor(actor)?;
        Ok(if word == "start" { firings.start(actor) } else { firings.end(actor) })
    }

    /// The same system as a plain event graph, in which the firings are events too.
    pub(super) fn with_firings_as_events(&self) -> Result<Self> {
        let nodes = self.firings.as_ref().map_or(self.events(), |firings| firings.nodes());
        let mut names = Names::clone(&self.names);
        for node in self.events()..nodes {
            let mut name = self.node_name(node).into_owned();
            while names.find_declared(&name).is_some() {
                name.push('_');
            }
            names.declare(&name)?;
        }
        Ok(Self { names: names.into(), firings: None, ..self.clone().with_firings()? })
    }
}
