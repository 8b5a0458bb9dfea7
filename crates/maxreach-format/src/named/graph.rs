//! Timed event graphs as a file gives them: with intervals, and with kinds of arcs.

use maxreach_core::{EventGraph, Matrix, Place, Rational};

use super::Kinds;
use crate::{Error, ErrorKind, Result, error::shown, names::Names};

/// An event graph whose delays may be intervals.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Graph {
    lower: EventGraph,
    upper: Option<EventGraph>,
    kinds: Kinds,
}

impl Graph {
    /// `longest` gives, by their position, the arcs whose delay is an interval and its upper end.
    pub(crate) fn new(
        events: usize,
        places: Vec<Place>,
        longest: &[(usize, Rational)],
    ) -> Result<Self> {
        let mut upper = None;
        if !longest.is_empty() {
            let mut places = places.clone();
            longest.iter().for_each(|&(arc, delay)| places[arc].delay = delay);
            upper = Some(EventGraph::new(events, places)?);
        }
        Ok(Self { lower: EventGraph::new(events, places)?, upper, kinds: Kinds::default() })
    }

    pub(crate) fn of_matrix(lower: &Matrix, upper: Option<&Matrix>) -> Result<Self> {
        let upper = upper.map(EventGraph::from_matrix).transpose()?;
        Ok(Self { lower: EventGraph::from_matrix(lower)?, upper, kinds: Kinds::default() })
    }

    pub(crate) fn with_kinds(self, kinds: Kinds) -> Self {
        Self { kinds, ..self }
    }

    /// The graph with more arcs, all of one kind and with fixed delays.
    pub(crate) fn with_arcs(&self, arcs: &[Place], kind: &str) -> Result<Self> {
        let extended = |graph: &EventGraph| {
            EventGraph::new(graph.events(), graph.places().iter().chain(arcs).copied())
        };
        let (mut kinds, first) = (self.kinds.clone(), self.lower.places().len());
        (first..first + arcs.len()).for_each(|arc| kinds.set(arc, kind));
        let upper = self.upper.as_ref().map(extended).transpose()?;
        Ok(Self { lower: extended(&self.lower)?, upper, kinds })
    }

    /// The graph with each longest delay replaced, given its arc's kind.
    pub(crate) fn with_longest(
        &self,
        longest: impl Fn(Option<&str>, Rational) -> Result<Rational>,
    ) -> Result<Self> {
        let mut places = self.upper().places().to_vec();
        for (arc, place) in places.iter_mut().enumerate() {
            place.delay = longest(self.kinds.of(arc), place.delay)?;
        }
        let upper = Some(EventGraph::new(self.lower.events(), places)?);
        let upper = upper.filter(|upper| *upper != self.lower);
        Ok(Self { lower: self.lower.clone(), upper, kinds: self.kinds.clone() })
    }

    pub(crate) fn lower(&self) -> &EventGraph {
        &self.lower
    }

    pub(crate) fn upper(&self) -> &EventGraph {
        self.upper.as_ref().unwrap_or(&self.lower)
    }

    pub(crate) fn kinds(&self) -> &Kinds {
        &self.kinds
    }

    pub(crate) fn is_uncertain(&self) -> bool {
        self.upper.is_some()
    }

    /// Refuses a cycle that holds no token, by the names of its events.
    pub(crate) fn require_live(&self, names: &Names) -> Result<()> {
        self.lower.require_live().map_err(|error| {
            let maxreach_core::Error::TokenlessCycle(cycle) = error else { return error.into() };
            let cycle = describe_cycle(&cycle, |event| shown(&names.get(event)));
            let message = format!(
                "deadlock: the cycle {cycle} holds no token, so none of its events can happen"
            );
            Error::new(ErrorKind::Deadlock, message)
        })
    }
}

/// `a → b → a`.
pub(crate) fn describe_cycle(cycle: &[usize], name: impl Fn(usize) -> String) -> String {
    const SHOWN: usize = 20;
    let mut parts: Vec<_> = cycle.iter().take(SHOWN).map(|&at| name(at)).collect();
    if cycle.len() > SHOWN {
        parts.push(format!("{} more", cycle.len() - SHOWN));
    }
    parts.extend(cycle.first().map(|&first| name(first)));
    parts.join(" → ")
}
