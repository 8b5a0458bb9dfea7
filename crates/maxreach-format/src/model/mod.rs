//! A system with names for its events and, perhaps, a question.

mod closure;
mod graph;
mod history;
mod write;

use std::{borrow::Cow, sync::OnceLock};

use maxreach_core::{Dynamics, EventGraph, Matrix, Problem, Rational, Set};

pub(crate) use self::{
    graph::{Graph, describe_cycle},
    history::History,
};
use crate::{
    Error, ErrorKind, Result, Role,
    error::{counted, shown},
    names::Names,
    set::{self, Scope},
};

/// What a file describes: a system, the names of its events, and perhaps sets and a horizon.
///
/// The *states* of its [`Dynamics`] are the events, in order, followed by the history that arcs with
/// several tokens look back on.
#[derive(Clone, Debug)]
pub struct Model {
    names: Names,
    delays: Delays,
    history: History,
    dynamics: OnceLock<Result<Dynamics>>,
    initial: Option<(String, Set)>,
    target: Option<(String, Set)>,
    horizon: Option<u64>,
    pub(crate) notes: Vec<String>,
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
        Ok(Self::new(names, Delays::Matrix { lower, upper }, History::none(rows)))
    }

    pub(crate) fn of_graph(graph: Graph, names: Names) -> Result<Self> {
        graph.firing_order(&names)?;
        let history = History::of(graph.lower());
        Ok(Self::new(names, Delays::Graph(graph), history))
    }

    fn new(names: Names, delays: Delays, history: History) -> Self {
        let (dynamics, notes, file) = Default::default();
        let (initial, target, horizon) = (None, None, None);
        Self { names, delays, history, dynamics, initial, target, horizon, notes, file }
    }

    pub(crate) fn with_notes(mut self, notes: impl IntoIterator<Item = String>) -> Self {
        self.notes.extend(notes);
        self
    }

    pub(crate) fn transposed(self) -> Result<Self> {
        let Delays::Matrix { lower, upper } = &self.delays else {
            let message =
                "only a matrix can be transposed: a graph says itself which way its arcs run";
            return Err(Error::new(ErrorKind::Model, message));
        };
        let upper = upper.as_ref().map(Matrix::transpose).transpose()?;
        let delays = Delays::Matrix { lower: lower.transpose()?, upper };
        Ok(Self { delays, dynamics: OnceLock::new(), ..self })
    }

    /// What the user should know about how the file was read.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// The number of the user's events.
    pub fn events(&self) -> usize {
        self.names.len()
    }

    /// The number of events and history states together.
    pub fn states(&self) -> usize {
        self.history.states()
    }

    /// The name of an event, or `prev(e, 2)` for a history state.
    pub fn name(&self, state: usize) -> Cow<'_, str> {
        match self.history(state) {
            Some(_) => self.scope().term(state.into()).into(),
            None => self.names.get(state),
        }
    }

    /// The names of the events.
    pub fn names(&self) -> Vec<String> {
        (0..self.events()).map(|event| self.names.get(event).into_owned()).collect()
    }

    /// The event with a declared name, or with a positional one such as `x3`.
    pub fn event(&self, name: &str) -> Option<usize> {
        self.names.find(name)
    }

    /// For a history state, its event and how many steps back it lies.
    pub fn history(&self, state: usize) -> Option<(usize, usize)> {
        self.history.origin(state)
    }

    /// Whether some delay is an interval.
    pub fn is_uncertain(&self) -> bool {
        match &self.delays {
            Delays::Matrix { upper, .. } => upper.is_some(),
            Delays::Graph(graph) => graph.is_uncertain(),
        }
    }

    /// The delays as they were given. A graph is not expanded for this.
    pub fn system(&self) -> System<'_> {
        match &self.delays {
            Delays::Matrix { lower, upper } => {
                System::Matrix { lower, upper: upper.as_ref().unwrap_or(lower) }
            }
            Delays::Graph(graph) => System::Graph { lower: graph.lower(), upper: graph.upper() },
        }
    }

    /// The step over all [states](Self::states). The first call expands a graph.
    pub fn dynamics(&self) -> Result<Dynamics> {
        let build = || match &self.delays {
            Delays::Graph(graph) => graph.expand(&self.names, &self.history),
            Delays::Matrix { lower, upper } => match upper {
                Some(upper) => Dynamics::uncertain(lower.clone(), upper.clone()),
                None => Dynamics::fixed(lower.clone()),
            }
            .map_err(|error| self.explain(error)),
        };
        self.dynamics.get_or_init(|| build().map_err(|error| error.in_file(&self.file))).clone()
    }

    fn explain(&self, error: maxreach_core::Error) -> Error {
        let maxreach_core::Error::EmptyRow(row) = error else {
            return error.into();
        };
        let event = shown(&self.name(row));
        let message = format!("row {} has no finite entry, so {event} has no next time", row + 1);
        Error::new(ErrorKind::Model, message)
    }

    /// The initial set, if one is given.
    pub fn initial(&self) -> Option<&Set> {
        self.initial.as_ref().map(|(_, set)| set)
    }

    /// The target, if one is given.
    pub fn target(&self) -> Option<&Set> {
        self.target.as_ref().map(|(_, set)| set)
    }

    /// The initial set in the user's words.
    pub fn initial_text(&self) -> Option<&str> {
        self.initial.as_ref().map(|(text, _)| text.as_str())
    }

    /// The target in the user's words.
    pub fn target_text(&self) -> Option<&str> {
        self.target.as_ref().map(|(text, _)| text.as_str())
    }

    /// The last step that counts, if one is given.
    pub fn horizon(&self) -> Option<u64> {
        self.horizon
    }

    /// Replaces the initial set.
    pub fn with_initial(self, text: &str) -> Result<Self> {
        self.with_set(text, Role::Initial).map_err(|error| error.located(text))
    }

    /// Replaces the target.
    pub fn with_target(self, text: &str) -> Result<Self> {
        self.with_set(text, Role::Target).map_err(|error| error.located(text))
    }

    pub(crate) fn with_set(mut self, text: &str, role: Role) -> Result<Self> {
        let stated = Some((text.to_owned(), set::parse(text, self.scope(), role)?));
        match role {
            Role::Initial => self.initial = stated,
            Role::Target => self.target = stated,
        }
        Ok(self)
    }

    /// Replaces the horizon.
    #[must_use]
    pub fn with_horizon(self, horizon: Option<u64>) -> Self {
        Self { horizon, ..self }
    }

    /// The model's question, counting steps from `from`. No initial set means every state.
    pub fn problem(&self, from: u64) -> Result<Problem> {
        let dynamics = self.dynamics()?;
        let target = self.target().cloned().ok_or_else(|| {
            let message =
                "there is no target: give one with --target, or as `target` in a model file";
            Error::new(ErrorKind::Model, message).in_file(&self.file)
        })?;
        let initial = self.initial().cloned().unwrap_or_else(Set::everything);
        Problem::with_dynamics(dynamics, initial, target)
            .and_then(|problem| problem.with_steps(from, self.horizon))
            .map_err(|error| Error::from(error).in_file(&self.file))
    }

    /// Reads a set over this model's states.
    pub fn parse_set(&self, text: &str, role: Role) -> Result<Set> {
        set::parse(text, self.scope(), role).map_err(|error| error.located(text))
    }

    /// Writes a set on one line, in a form that [`Self::parse_set`] reads back.
    pub fn write_set(&self, set: &Set) -> String {
        set::write(set, self.scope())
    }

    /// The history states that a run from `start` has used by `step`, although the initial set says
    /// nothing about them.
    pub fn free_history(&self, problem: &Problem, start: &[Rational], step: u64) -> Vec<usize> {
        match &self.delays {
            Delays::Graph(graph) => self.history.free(graph.lower(), problem, start, step),
            Delays::Matrix { .. } => Vec::new(),
        }
    }

    fn scope(&self) -> Scope<'_> {
        Scope { names: &self.names, history: &self.history }
    }
}

/// Models are equal when their names, delays, sets and horizons are, whatever they were read from.
impl PartialEq for Model {
    fn eq(&self, other: &Self) -> bool {
        (self.initial(), self.target(), self.horizon)
            == (other.initial(), other.target(), other.horizon)
            && self.delays == other.delays
            && (0..self.events()).all(|event| self.name(event) == other.name(event))
    }
}

pub(crate) const NOT_SQUARE: &str = "the matrix must be square";

pub(crate) fn not_square(rows: usize, columns: usize) -> Error {
    let (rows, columns) = (counted(rows, "row", "rows"), counted(columns, "column", "columns"));
    Error::new(ErrorKind::Shape, format!("{NOT_SQUARE}, but it has {rows} and {columns}"))
}
