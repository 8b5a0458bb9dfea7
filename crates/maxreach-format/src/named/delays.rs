//! Who waits for whom, and for how long.

use std::{borrow::Cow, fmt::Debug, panic::RefUnwindSafe, sync::Arc};

use maxreach_core::{EventGraph, Matrix, Rational, design::Buffer};

use super::{Events, Graph, Kinds};
use crate::Result;

/// Clones are cheap.
#[derive(Clone, Debug)]
pub(crate) struct Delays {
    pub(crate) form: Arc<Form>,
    pub(crate) derivation: Option<Arc<dyn Derivation>>,
}

#[derive(Debug, PartialEq)]
pub(crate) enum Form {
    Matrix {
        lower: Matrix,
        upper: Option<Matrix>,
    },
    /// An arc's id is its position.
    Graph(Graph),
}

/// The two forms of a model with hidden events, in which the other events have the same times.
///
/// Either may be far too large where the other is not, so each is made only when it is needed.
pub(crate) trait Derivation: Debug + Send + Sync + RefUnwindSafe {
    /// The arcs between all events.
    fn graph(&self) -> Result<Graph>;
    /// The matrix over the events that are not hidden, with all times at their longest. Where times
    /// vary no matrix is exact, because one time is a part of several entries.
    fn matrix(&self) -> Result<&Matrix>;
    fn prefers_matrix(&self) -> bool;
    /// Replaces each task's longest time, given its name. Events may be added after the named ones.
    fn with_longest(&self, longest: &dyn Fn(&str, Rational) -> Result<Rational>)
    -> Result<Derived>;
    /// The queues between two tasks, by name, over the nodes of [`Self::graph`].
    fn buffers(&self) -> Result<Vec<(String, Buffer)>>;
    /// Bounds some of those, by their positions. No capacity is below a buffer's least.
    fn with_capacities(&self, capacities: &[(usize, u64)]) -> Result<Derived>;
    /// The file that it could have come from.
    fn to_xml(&self) -> String;
}

pub(crate) struct Derived {
    pub(crate) events: Events,
    pub(crate) delays: Delays,
    pub(crate) notes: Vec<String>,
}

/// A model's delays as they were given, at their shortest and at their longest.
///
/// With fixed delays `lower` and `upper` are the same. An event may wait for nothing.
///
/// With [modes](crate::Model::modes), a graph has the arcs of them all, and so is the step of none.
#[derive(Clone, Copy, Debug)]
pub enum System<'a> {
    /// A square matrix.
    Matrix {
        /// The shortest delays.
        lower: &'a Matrix,
        /// The longest delays.
        upper: &'a Matrix,
    },
    /// A timed event graph, in which every cycle within one mode holds a token.
    Graph {
        /// The arcs with their shortest delays.
        lower: &'a EventGraph,
        /// The same arcs with their longest delays.
        upper: &'a EventGraph,
    },
}

impl Delays {
    pub(crate) fn of(form: Form) -> Self {
        Self { form: form.into(), derivation: None }
    }

    /// In the form that the derivation prefers.
    pub(crate) fn derived(derivation: Arc<dyn Derivation>) -> Result<Self> {
        let form = match derivation.prefers_matrix() {
            true => Form::Matrix { lower: derivation.matrix()?.clone(), upper: None },
            false => Form::Graph(derivation.graph()?),
        };
        Ok(Self { form: form.into(), derivation: Some(derivation) })
    }

    /// Another form of the same delays.
    pub(crate) fn in_form(&self, form: Form) -> Self {
        Self { form: form.into(), derivation: self.derivation.clone() }
    }

    /// Whether there are hidden events, and this form leaves them out.
    pub(crate) fn omit_hidden(&self) -> bool {
        self.derivation.is_some() && self.graph().is_none()
    }

    pub(crate) fn with_hidden(&self) -> Result<Self> {
        match self.derivation.as_ref().filter(|_| self.omit_hidden()) {
            Some(derivation) => Ok(self.in_form(Form::Graph(derivation.graph()?))),
            None => Ok(self.clone()),
        }
    }

    /// They stay where times vary.
    pub(crate) fn without_hidden(&self) -> Result<Self> {
        match self.derivation.as_ref().filter(|_| !self.omit_hidden() && !self.are_uncertain()) {
            Some(it) => Ok(self.in_form(Form::Matrix { lower: it.matrix()?.clone(), upper: None })),
            None => Ok(self.clone()),
        }
    }

    pub(crate) fn graph(&self) -> Option<&Graph> {
        match &*self.form {
            Form::Graph(graph) => Some(graph),
            Form::Matrix { .. } => None,
        }
    }

    /// A matrix gives the graph of its entries.
    pub(crate) fn as_graph(&self) -> Result<Cow<'_, Graph>> {
        match &*self.form {
            Form::Graph(graph) => Ok(Cow::Borrowed(graph)),
            Form::Matrix { lower, upper } => {
                Graph::of_matrix(lower, upper.as_ref()).map(Cow::Owned)
            }
        }
    }

    pub(crate) fn kinds(&self) -> Option<&Kinds> {
        self.graph().map(Graph::kinds).filter(|kinds| !kinds.names().is_empty())
    }

    pub(crate) fn system(&self) -> System<'_> {
        match &*self.form {
            Form::Matrix { lower, upper } => {
                System::Matrix { lower, upper: upper.as_ref().unwrap_or(lower) }
            }
            Form::Graph(graph) => System::Graph { lower: graph.lower(), upper: graph.upper() },
        }
    }

    pub(crate) fn are_uncertain(&self) -> bool {
        match &*self.form {
            Form::Matrix { upper, .. } => upper.is_some(),
            Form::Graph(graph) => graph.is_uncertain(),
        }
    }
}
