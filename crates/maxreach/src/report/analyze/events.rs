//! What a spectrum says about the user's events, where its graph has hidden ones too.

use std::collections::BTreeSet;

use maxreach_core::{
    Control, Obstacle, Place, Runs, Set, Vector,
    spectral::{Finding, Periodicity, Settling},
};

use super::{Analysis, actors::Actors};
use crate::{Model, Question, Result, report::graph::Graph, text::grouped};

/// The transient needs the matrix over the user's events, which is quadratic in them.
const MOST_EVENTS: usize = 2_000;

/// The graph and a dataflow graph's bottleneck. Hidden events stay in the graph, unless it has a
/// transient to find.
pub(super) fn graph_to_analyse(
    model: &Model,
    control: &Control,
) -> Result<(Graph, Option<Actors>)> {
    let whole = if model.parsed().hides_events() { model.bare() } else { model.clone() };
    let graph = Graph::of(whole, control)?;
    let actors = Actors::of(&graph, control)?;
    if graph.model.parsed().hides_events()
        && model.events() <= MOST_EVENTS
        && graph.spectrum.cyclicity().found().is_some()
        && let Some(matrix) = model.parsed().longest_matrix()
    {
        return Ok((Graph::of(model.with_states_of(matrix), control)?, actors));
    }
    Ok((graph, actors))
}

pub(super) fn eigenvector(graph: &Graph, control: &Control) -> Result<Option<Vector>> {
    let (whole, events) = (graph.spectrum.eigenvector(control)?, graph.model.events());
    let Some(vector) = whole.as_ref().filter(|_| graph.spectrum.events() > events) else {
        return Ok(whole);
    };
    let times = vector.iter().take(events).map(|time| time.finite());
    let least = times.clone().flatten().min().unwrap_or_default();
    let shifted = times.map(|time| time.map(|time| time.checked_sub(least)).transpose());
    Ok(Some(shifted.collect::<maxreach_core::Result<_>>()?))
}

pub(super) fn periodicity(graph: &Graph, control: &Control) -> Result<Finding<Periodicity>> {
    if graph.model.parsed().hides_events()
        && !matches!(graph.spectrum.cyclicity(), Finding::Absent(_))
    {
        let events = grouped(graph.model.events());
        let why = format!("it needs a matrix over {events} events, which is too large");
        return Ok(Finding::NotReached(Obstacle::SizeBudget(why)));
    }
    Ok(graph.spectrum.periodicity(control)?)
}

/// When the user's events settle from the question's initial set, if it has one.
pub(super) fn settling(
    model: &Model,
    question: &Question,
    control: &Control,
) -> Result<Option<Finding<Settling>>> {
    let Some(set) = &question.initial else { return Ok(None) };
    let model = model.clone().with_question(&Question::new().with_initial(set))?;
    let initial = model.parsed().initial().cloned().unwrap_or_else(Set::everything);
    let runs = Runs::new(model.parsed().dynamics()?, initial)?;
    // A dataflow graph with no initial token has only its firings.
    let events = Some(model.events()).filter(|&events| events > 0);
    Ok(Some(Settling::of(&runs, events.unwrap_or(runs.dynamics().own_events()), control)?))
}

impl Analysis {
    fn is_event(&self, node: usize) -> bool {
        node < self.graph.model.events()
    }

    pub(super) fn components_of_events(&self) -> impl Iterator<Item = impl Iterator<Item = usize>> {
        let with_events =
            self.spectrum().components().filter(|all| all.iter().any(|&it| self.is_event(it)));
        with_events.map(|all| all.iter().copied().filter(|&it| self.is_event(it)))
    }

    /// Whether each of the user's events depends on all the others.
    #[doc(hidden)]
    pub fn is_irreducible(&self) -> bool {
        self.spectrum().eigenvalue().is_some() && self.components_of_events().nth(1).is_none()
    }

    pub(super) fn critical_events(&self) -> BTreeSet<usize> {
        let nodes = self.spectrum().critical_components().flatten().copied();
        nodes.filter(|&node| self.is_event(node)).collect()
    }

    /// A critical cycle, with each path through hidden events as one arc. It starts at an event.
    pub(super) fn cycle_of_events(&self) -> Result<Vec<Place>> {
        let mut cycle: Vec<Place> = Vec::new();
        for arc in self.spectrum().critical_cycle() {
            match cycle.last_mut().filter(|_| !self.is_event(arc.from)) {
                Some(path) => {
                    let delay = path.delay.checked_add(arc.delay)?;
                    *path = Place::new(path.from, arc.to, delay, path.tokens + arc.tokens);
                }
                None => cycle.push(arc),
            }
        }
        Ok(cycle)
    }
}
