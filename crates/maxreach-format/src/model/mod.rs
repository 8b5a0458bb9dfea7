//! A system with names for its events and, perhaps, a question.

mod dataflow;
mod expressions;
mod graph;
mod kinds;
mod longer;
mod question;
mod requirements;
mod states;
mod timetable;
mod write;

use std::{
    borrow::Cow,
    sync::{Arc, OnceLock},
};

use maxreach_core::{Dynamics, EventGraph, Matrix, Timetable};

use self::question::StatedSet;
pub use self::{
    expressions::{Difference, Expression, Expressions},
    longer::Longer,
    requirements::{Requirement, Requirements},
    timetable::{Conflict, Connection, Hold},
};
pub(crate) use self::{
    graph::{Graph, describe_cycle},
    kinds::Kinds,
    requirements::StatedRequirement,
    timetable::no_timetable,
};
use crate::{
    Error, ErrorKind, Result, error::counted, names::Names, number::Entries, read::Firings,
    set::Needs,
};

/// What a file describes: a system, the names of its events, and perhaps a timetable, sets, a
/// horizon and requirements.
///
/// The *states* of its [`Dynamics`] are the events, in order, then any firings and nodes of a timetable,
/// and then the history that arcs with several tokens, or the sets, look back on.
#[derive(Clone, Debug)]
pub struct Model {
    pub(crate) names: Arc<Names>,
    delays: Arc<Delays>,
    /// The dataflow graph that the delays are derived from.
    pub(crate) firings: Option<Arc<Firings>>,
    timetable: Option<Arc<Timetable>>,
    /// Those that are not held.
    connections: Arc<[Connection]>,
    conflicts: Arc<[Conflict]>,
    requirements: Vec<StatedRequirement>,
    /// The system with the history that its arcs need.
    base: Arc<OnceLock<Result<Dynamics>>>,
    /// The system with the history that the sets and `asked` need, if that is more.
    deep: Option<Dynamics>,
    /// What requirements or expressions need.
    asked: Needs,
    initial: Option<StatedSet>,
    target: Option<StatedSet>,
    horizon: Option<u64>,
    pub(crate) notes: Vec<String>,
    pub(crate) warnings: Vec<String>,
    pub(crate) file: String,
}

#[derive(Clone, Debug, PartialEq)]
enum Delays {
    Matrix { lower: Matrix, upper: Option<Matrix> },
    Graph(Graph),
}

/// A model's delays as they were given, at their shortest and at their longest.
///
/// With fixed delays `lower` and `upper` are the same. An event may wait for nothing.
#[derive(Clone, Copy, Debug)]
pub enum System<'a> {
    /// A square matrix.
    Matrix {
        /// The shortest delays.
        lower: &'a Matrix,
        /// The longest delays.
        upper: &'a Matrix,
    },
    /// A timed event graph, in which every cycle holds a token.
    Graph {
        /// The arcs with their shortest delays.
        lower: &'a EventGraph,
        /// The same arcs with their longest delays.
        upper: &'a EventGraph,
    },
}

impl Model {
    /// The model of a square matrix, with the events `x1`, `x2`, … and no question.
    pub fn from_matrix(matrix: Matrix) -> Result<Self> {
        Self::of_matrix(matrix, None, None)
    }

    pub(crate) fn of_matrix(
        lower: Matrix,
        upper: Option<Matrix>,
        names: Option<Names>,
    ) -> Result<Self> {
        let rows = lower.rows();
        if rows == 0 {
            return Err(Error::new(ErrorKind::Shape, "the matrix is empty"));
        }
        if rows != lower.columns() {
            return Err(not_square(rows, lower.columns()));
        }
        let names = names.unwrap_or_else(|| Names::numbered(rows));
        if names.len() != rows {
            let (named, rows) =
                (counted(names.len(), "name", "names"), counted(rows, "row", "rows"));
            let message = format!("the events have {named}, but the matrix has {rows}");
            return Err(Error::new(ErrorKind::Shape, message));
        }
        Ok(Self::new(names, Delays::Matrix { lower, upper }))
    }

    pub(crate) fn of_graph(graph: Graph, names: Names) -> Result<Self> {
        graph.require_live(&names)?;
        Ok(Self::new(names, Delays::Graph(graph)))
    }

    fn new(names: Names, delays: Delays) -> Self {
        Self {
            notes: names.look_alikes(),
            names: names.into(),
            delays: delays.into(),
            firings: None,
            timetable: None,
            connections: Arc::default(),
            conflicts: Arc::default(),
            requirements: Vec::new(),
            base: Arc::default(),
            deep: None,
            asked: Needs::default(),
            initial: None,
            target: None,
            horizon: None,
            warnings: Vec::new(),
            file: String::new(),
        }
    }

    pub(crate) fn with_notes(mut self, notes: impl IntoIterator<Item = String>) -> Self {
        self.notes.extend(notes);
        self
    }

    pub(crate) fn with_warnings(mut self, warnings: impl IntoIterator<Item = String>) -> Self {
        self.warnings.extend(warnings);
        self
    }

    /// Adds what the user should hear about the numbers that were read.
    pub(crate) fn with_remarks_on(self, entries: &Entries) -> Self {
        self.with_notes(entries.notes()).with_warnings(entries.warning())
    }

    pub(crate) fn transposed(self) -> Result<Self> {
        let (Delays::Matrix { lower, upper }, None) = (&*self.delays, &self.firings) else {
            let message =
                "only a matrix can be transposed: a graph says itself which way its arcs run";
            return Err(Error::new(ErrorKind::Model, message));
        };
        let upper = upper.as_ref().map(Matrix::transpose).transpose()?;
        let delays = Delays::Matrix { lower: lower.transpose()?, upper };
        Self { delays: delays.into(), ..self }.rebuilt()
    }

    /// What the user should know about how the file was read.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// What is probably a mistake in the file, although it could be read.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The number of the user's events.
    pub fn events(&self) -> usize {
        self.names.len()
    }

    /// The name of an event, or `prev(e, 2)` for a history state.
    pub fn name(&self, state: usize) -> Cow<'_, str> {
        if (self.events()..).contains(&state) && state < self.states() {
            return self.term_text(state.into()).into();
        }
        self.names.get(state)
    }

    /// The name of an event or, in [`Self::firing_graph`], of a firing.
    pub fn node_name(&self, node: usize) -> Cow<'_, str> {
        let firing = self.firings.as_ref().and_then(|firings| firings.name(node));
        firing.map_or_else(|| self.names.get(node), Cow::from)
    }

    /// The names of the events.
    pub fn names(&self) -> Vec<String> {
        (0..self.events()).map(|event| self.names.get(event).into_owned()).collect()
    }

    /// The event with a declared name, or with a positional one such as `x3`.
    pub fn event(&self, name: &str) -> Option<usize> {
        self.names.find(name)
    }

    /// Whether some delay is an interval, or some entry of the timetable a window.
    pub fn is_uncertain(&self) -> bool {
        let mut windows = self.timetable.iter().flat_map(|timetable| timetable.windows());
        let has_interval = match &*self.delays {
            Delays::Matrix { upper, .. } => upper.is_some(),
            Delays::Graph(graph) => graph.is_uncertain(),
        };
        has_interval || windows.any(|(_, earliest, latest)| earliest != latest)
    }

    /// The delays as they were given. A graph is not expanded for this.
    ///
    /// A dataflow graph gives the matrix over its tokens. If that is too large, or if there is a
    /// timetable, it gives its [firings](Self::firing_graph).
    pub fn system(&self) -> System<'_> {
        let dataflow = self.firings.as_ref().filter(|_| self.timetable.is_none());
        if let Some(Ok(matrix)) = dataflow.map(|firings| firings.matrix()) {
            return System::Matrix { lower: matrix, upper: matrix };
        }
        match &*self.delays {
            Delays::Matrix { lower, upper } => {
                System::Matrix { lower, upper: upper.as_ref().unwrap_or(lower) }
            }
            Delays::Graph(graph) => System::Graph { lower: graph.lower(), upper: graph.upper() },
        }
    }

    /// The kind of the arc at this position in [`System::Graph`], if it has one.
    pub fn arc_kind(&self, arc: usize) -> Option<&str> {
        self.kinds()?.of(arc)
    }

    fn kinds(&self) -> Option<&Kinds> {
        match &*self.delays {
            Delays::Graph(graph) => Some(graph.kinds()).filter(|kinds| !kinds.names().is_empty()),
            Delays::Matrix { .. } => None,
        }
    }

    /// The names and the delays alone, with no timetable and no question.
    #[must_use]
    pub fn bare(&self) -> Self {
        let few = self.firings.as_ref().filter(|firings| firings.has_few_tokens());
        let matrix = few.and_then(|firings| firings.matrix().ok().cloned());
        let matrix = matrix.map(|lower| Arc::new(Delays::Matrix { lower, upper: None }));
        Self {
            delays: matrix.unwrap_or_else(|| self.delays.clone()),
            timetable: None,
            connections: Arc::default(),
            conflicts: Arc::default(),
            requirements: Vec::new(),
            base: Arc::default(),
            deep: None,
            asked: Needs::default(),
            initial: None,
            target: None,
            horizon: None,
            ..self.clone()
        }
    }
}

/// Models are equal when all that they state is, whatever they were read from.
impl PartialEq for Model {
    fn eq(&self, other: &Self) -> bool {
        (self.initial(), self.target(), self.horizon)
            == (other.initial(), other.target(), other.horizon)
            && (&self.delays, &self.timetable) == (&other.delays, &other.timetable)
            && (&self.connections, &self.requirements) == (&other.connections, &other.requirements)
            && self.events() == other.events()
            && (0..self.events()).all(|event| self.name(event) == other.name(event))
    }
}

pub(crate) const NOT_SQUARE: &str = "the matrix must be square";

pub(crate) fn not_square(rows: usize, columns: usize) -> Error {
    let (rows, columns) = (counted(rows, "row", "rows"), counted(columns, "column", "columns"));
    Error::new(ErrorKind::Shape, format!("{NOT_SQUARE}, but it has {rows} and {columns}"))
}
