//! Exact spectral theory: how fast a system runs, what holds it back, and when it settles.
//!
//! ```
//! use maxreach_core::{Control, Matrix, spectral::Spectrum};
//!
//! let control = Control::default();
//! let spectrum = Spectrum::of_matrix(&Matrix::from_rows([[2, 5], [3, 3]])?, &control)?;
//! assert_eq!(spectrum.eigenvalue(), Some(4.into()));
//! assert_eq!(spectrum.critical_cycle().len(), 2);
//! let periodicity = spectrum.periodicity(&control)?.found();
//! assert_eq!(periodicity.map(|found| found.threshold()), Some(3));
//! # Ok::<(), maxreach_core::Error>(())
//! ```

mod components;
mod critical;
mod eigenvector;
mod finding;
mod graph;
mod howard;
#[cfg(test)]
mod tests;
mod transient;

use std::collections::HashMap;

pub use finding::{Absence, Finding};
pub use transient::Periodicity;

use crate::{Control, Error, EventGraph, Matrix, Obstacle, Place, Rational, Result, Vector};
use components::Components;
use graph::Graph;
use howard::{Iteration, Policy};

/// The components, cycle times and critical graph of a matrix or an event graph.
///
/// The matrix may be reducible and may have rows with no finite entry. Making a spectrum takes a
/// few passes over the arcs; the eigenvectors and the transient are computed when asked for.
#[derive(Clone, Debug)]
pub struct Spectrum {
    graph: Graph,
    components: Components,
    policy: Policy,
    /// The largest ratio of a cycle in each component, and in the whole graph, in scaled delays.
    ratios: Vec<Option<Rational>>,
    slowest: Option<Rational>,
    eigenvalue: Option<Rational>,
    cycle_times: Vector,
    /// Each event's component in the graph of tight arcs, and those components that have a cycle.
    class_of: Vec<usize>,
    critical: Vec<Vec<usize>>,
}

impl Spectrum {
    /// Analyses a square matrix. Fails with [`Error::Interrupted`] if `control` says to stop.
    pub fn of_matrix(matrix: &Matrix, control: &Control) -> Result<Self> {
        Self::new(Graph::of_matrix(matrix)?, control)
    }

    /// Analyses an event graph as it stands: the mean of a cycle is its delay over its tokens.
    ///
    /// Fails with [`Error::TokenlessCycle`] if some cycle holds no token.
    pub fn of_graph(graph: &EventGraph, control: &Control) -> Result<Self> {
        let graph = Graph::of_places(graph)?;
        if graph.lists_tokens(|tokens| tokens == 0) {
            let at_once = |to| graph.arcs_into(to).filter(|a| a.tokens == 0).map(|arc| arc.from);
            let components = Components::new(graph.events(), at_once, control)?;
            if let Some(cycle) = components.any_cycle(at_once) {
                return Err(Error::TokenlessCycle(cycle));
            }
        }
        Self::new(graph, control)
    }

    fn new(graph: Graph, control: &Control) -> Result<Self> {
        let _span = tracing::debug_span!("spectrum", events = graph.events()).entered();
        let sources = |event| graph.arcs_into(event).map(|arc| arc.from);
        let components = Components::new(graph.events(), sources, control)?;
        let mut iteration = Iteration::new(&graph, Policy::new(graph.events()), control);
        let (mut ratios, mut rates) = (Vec::new(), Vec::<Option<Rational>>::new());
        for (component, members) in components.members.iter().enumerate() {
            let inside = |event: usize| components.of[event] == component;
            let ratio = iteration.best_ratio(members, inside)?;
            let own = ratio.map(|ratio| unscaled(ratio, &graph)).transpose()?;
            let feeders = members.iter().filter(|_| component > 0).flat_map(|&to| sources(to));
            let inherited = feeders.filter_map(|source| *rates.get(components.of[source])?).max();
            rates.push(own.max(inherited));
            ratios.push(ratio);
        }
        let spectrum = Self {
            policy: iteration.policy,
            slowest: ratios.iter().flatten().max().copied(),
            eigenvalue: rates.iter().flatten().max().copied(),
            cycle_times: components.of.iter().map(|&component| rates[component]).collect(),
            class_of: Vec::new(),
            critical: Vec::new(),
            graph,
            components,
            ratios,
        };
        spectrum.with_critical_graph(control)
    }

    /// The number of events.
    pub fn events(&self) -> usize {
        self.graph.events()
    }

    /// The events of each strongly connected component. A component comes after all those that
    /// it waits for.
    pub fn components(&self) -> impl ExactSizeIterator<Item = &[usize]> + Clone {
        self.components.members.iter()
    }

    /// Whether every event waits, in the end, for every event and for itself.
    pub fn is_irreducible(&self) -> bool {
        self.components.members.len() == 1 && self.slowest.is_some()
    }

    /// The largest cycle mean, unless the graph has no cycle.
    pub fn eigenvalue(&self) -> Option<Rational> {
        self.eigenvalue
    }

    /// For each event, the limit of `x(k) / k`: the largest mean of a cycle that leads to it.
    /// It is ε if none does.
    pub fn cycle_times(&self) -> &Vector {
        &self.cycle_times
    }

    /// The arcs of one cycle whose mean is the eigenvalue, in the order of travel from its lowest
    /// event. There are none if the graph has no cycle.
    pub fn critical_cycle(&self) -> Vec<Place> {
        let (mut walk, mut left_at) = (Vec::new(), HashMap::new());
        let mut next = self.critical.first().map(|class| class[0]);
        while let Some(to) = next.filter(|to| !left_at.contains_key(to)) {
            left_at.insert(to, walk.len());
            let arc = self.critical_arcs_into(to).next();
            walk.extend(arc.map(|arc| self.graph.place(arc, to)));
            next = arc.map(|arc| arc.from);
        }
        let mut cycle = walk.split_off(next.map_or(0, |event| left_at[&event]));
        cycle.reverse();
        let lowest = (0..cycle.len()).min_by_key(|&at| cycle[at].from);
        cycle.rotate_left(lowest.unwrap_or(0));
        cycle
    }

    /// The events of each component of the critical graph, which is the union of all cycles whose
    /// mean is the eigenvalue.
    pub fn critical_components(&self) -> impl ExactSizeIterator<Item = &[usize]> + Clone {
        self.critical.iter().map(Vec::as_slice)
    }

    /// The arcs of the critical graph.
    pub fn critical_arcs(&self) -> impl Iterator<Item = Place> + '_ {
        let into = move |&to| self.critical_arcs_into(to).map(move |arc| self.graph.place(arc, to));
        self.critical.iter().flatten().flat_map(into)
    }

    /// A vector `v` with `A ⊗ v = λ ⊗ v` for the eigenvalue `λ`, unless the graph has no cycle.
    ///
    /// Its least finite entry is 0. It is ε exactly at the events whose cycle time is not `λ`.
    pub fn eigenvector(&self, control: &Control) -> Result<Option<Vector>> {
        let roots = self.critical.iter().map(|class| class[0]);
        self.slowest.map(|ratio| self.paths_from(roots, ratio, control)).transpose()
    }

    /// One eigenvector for each critical component, in their order. Every eigenvector for the
    /// eigenvalue is a max-plus combination of these.
    pub fn eigenvectors(&self, control: &Control) -> impl Iterator<Item = Result<Vector>> {
        self.critical.iter().filter_map(move |class| {
            Some(self.paths_from(std::iter::once(class[0]), self.slowest?, control))
        })
    }

    /// The number of steps after which every run repeats in the end, but for a shift in time.
    pub fn cyclicity(&self) -> Finding<u64> {
        let Some(slowest) = self.slowest else { return Finding::Absent(Absence::NoCycle) };
        if self.ratios.iter().flatten().any(|&ratio| ratio != slowest) {
            return Finding::Absent(Absence::SeveralRates);
        }
        self.critical_cyclicity().map_or(Finding::NotReached(Obstacle::OutOfRange), Finding::Found)
    }

    /// The transient and the completeness threshold. They exist when all components with a cycle
    /// have the same eigenvalue.
    ///
    /// This takes up to `3·log₂(transient)` matrix products. It gives up when `control` says so,
    /// or before they would exceed 10¹¹ additions, with each entry of a product counted as 2,000.
    /// If the size of a component shows that they would, it gives up at once.
    pub fn periodicity(&self, control: &Control) -> Result<Finding<Periodicity>> {
        let (eigenvalue, cyclicity) = match (self.eigenvalue, self.cyclicity()) {
            (None, _) => return Ok(Finding::Absent(Absence::NoCycle)),
            (_, Finding::Absent(absence)) => return Ok(Finding::Absent(absence)),
            _ if self.graph.lists_tokens(|tokens| tokens != 1) => {
                return Ok(Finding::Absent(Absence::NotAMatrix));
            }
            (_, Finding::NotReached(obstacle)) => return Ok(Finding::NotReached(obstacle)),
            (Some(eigenvalue), Finding::Found(cyclicity)) => (eigenvalue, cyclicity),
        };
        let _span = tracing::debug_span!("transient", cyclicity).entered();
        let found = transient::is_within_reach(self.component_periods())
            .and_then(|()| self.graph.to_matrix())
            .and_then(|matrix| transient::periodicity(&matrix, eigenvalue, cyclicity, control));
        match found {
            Ok(periodicity) => Ok(Finding::Found(periodicity)),
            Err(Error::TooLarge) => Ok(Finding::NotReached(Obstacle::SizeBudget(format!(
                "the powers of the matrix would exceed the budget of 10^{} additions",
                transient::BUDGET.ilog10()
            )))),
            Err(error) => control.obstacle(error).map(Finding::NotReached),
        }
    }
}

/// A number in the graph's scaled delays, in the user's units.
fn unscaled(value: Rational, graph: &Graph) -> Result<Rational> {
    match graph.denominator() {
        1 => Ok(value),
        denominator => value.checked_div(Rational::new(denominator, 1)?),
    }
}
