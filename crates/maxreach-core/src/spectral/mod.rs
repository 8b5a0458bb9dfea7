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
mod part;
mod ratios;
mod rewiring;
mod settling;
#[cfg(test)]
mod tests;
mod transient;
mod weight;
mod worst_order;

use std::sync::OnceLock;

pub use finding::{Absence, Finding};
pub(crate) use rewiring::{Rewiring, ScaledArc};
pub use settling::Settling;
pub use transient::Periodicity;
pub use worst_order::WorstOrder;

use crate::{
    Control, Dynamics, Error, EventGraph, Matrix, Obstacle, Place, Rational, Result, Vector, Wait,
    system::cycle_behind,
};
use components::Components;
use critical::CriticalGraph;
use graph::ScaledGraph;
use ratios::ComponentRatios;

/// The components, cycle times and critical graph of a matrix or an event graph.
///
/// The matrix may be reducible and may have rows with no finite entry. Making a spectrum takes a
/// few passes over the arcs and gives the eigenvalue; the rest is computed when asked for.
///
/// ```
/// use maxreach_core::{Control, EventGraph, Place, Rational, spectral::Spectrum};
///
/// // Two trains share a round trip of 25 + 20 minutes.
/// let trips = [Place::new(0, 1, 25, 1), Place::new(1, 0, 20, 1)];
/// let spectrum = Spectrum::of_graph(&EventGraph::new(2, trips)?, &Control::default())?;
/// assert_eq!(spectrum.eigenvalue(), Some(Rational::new(45, 2)?));
/// assert_eq!(spectrum.critical_cycle(), trips);
/// # Ok::<(), maxreach_core::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Spectrum {
    graph: ScaledGraph,
    components: Components,
    ratios: ComponentRatios,
    /// The largest ratio of all, in scaled delays.
    slowest: Option<Rational>,
    /// Each component that has a cycle, and the largest mean of one in the user's units.
    own_rates: Vec<(usize, Rational)>,
    cycle_times: OnceLock<Vector>,
    critical: OnceLock<CriticalGraph>,
}

impl Spectrum {
    /// Analyses a square matrix. Fails with [`Error::Interrupted`] if `control` says to stop.
    pub fn of_matrix(matrix: &Matrix, control: &Control) -> Result<Self> {
        Self::new(ScaledGraph::of_matrix(matrix)?, control)
    }

    /// Analyses an event graph as it stands: the mean of a cycle is its delay over its tokens.
    ///
    /// Fails with [`Error::TokenlessCycle`] if some cycle holds no token.
    pub fn of_graph(graph: &EventGraph, control: &Control) -> Result<Self> {
        let graph = ScaledGraph::of_places(graph)?;
        if graph.lists_tokens(|tokens| tokens == 0) {
            let at_once = |to| graph.arcs_into(to).filter(|a| a.tokens == 0).map(|arc| arc.from);
            let of = Components::new(graph.events(), at_once).of;
            let back = |event| at_once(event).find(|&source| of[source] == of[event]);
            if let Some(start) = (0..graph.events()).find(|&event| back(event).is_some()) {
                return Err(Error::TokenlessCycle(cycle_behind(start, back)));
            }
        }
        Self::new(graph, control)
    }

    fn new(graph: ScaledGraph, control: &Control) -> Result<Self> {
        let _span = tracing::debug_span!("spectrum", events = graph.events()).entered();
        control.proceed()?;
        let components = match graph.listed() {
            // A search over plain slices is about twice as fast.
            Some(listed) => {
                let sources = |event| listed.get(event).iter().map(|arc| arc.from);
                Components::new(graph.events(), sources)
            }
            None => {
                let sources = |event| graph.arcs_into(event).map(|arc| arc.from);
                Components::new(graph.events(), sources)
            }
        };
        let ratios = ComponentRatios::new(&graph, &components, control)?;
        let slowest = ratios.of.iter().flatten().max().copied();
        let cyclic = (0..).zip(&ratios.of).filter_map(|(at, ratio)| Some((at, (*ratio)?)));
        let own_rates = cyclic.map(|(at, ratio)| Ok((at, unscaled(ratio, &graph)?)));
        let own_rates = own_rates.collect::<Result<_>>()?;
        let (cycle_times, critical) = Default::default();
        Ok(Self { graph, components, ratios, slowest, own_rates, cycle_times, critical })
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
        self.own_rates.iter().map(|&(_, rate)| rate).max()
    }

    /// For each event, the limit of `x(k) / k`: the largest mean of a cycle that leads to it.
    /// It is ε if none does.
    pub fn cycle_times(&self) -> &Vector {
        self.cycle_times.get_or_init(|| {
            let (of, mut rates) = (&self.components.of, vec![None; self.components().len()]);
            self.own_rates.iter().for_each(|&(component, rate)| rates[component] = Some(rate));
            for (component, members) in self.components().enumerate().skip(1) {
                let arcs = members.iter().flat_map(|&to| self.graph.arcs_into(to));
                let feeders = arcs.map(|arc| of[arc.from]).filter(|&feeder| feeder != component);
                rates[component] = feeders.map(|it| rates[it]).fold(rates[component], Ord::max);
            }
            of.iter().map(|&component| rates[component]).collect()
        })
    }

    /// The arcs of one cycle whose mean is the eigenvalue, in the order of travel from its lowest
    /// event. There are none if the graph has no cycle.
    pub fn critical_cycle(&self) -> Vec<Place> {
        let Some(class) = self.critical().classes.first() else { return Vec::new() };
        let arc_into = |to| Some(self.graph.place(self.critical_arcs_into(to).next()?, to));
        let cycle = cycle_behind(class[0], |to| Some(self.critical_arcs_into(to).next()?.from));
        cycle.iter().skip(1).chain(cycle.first()).copied().filter_map(arc_into).collect()
    }

    /// The events of each component of the critical graph, which is the union of all cycles whose
    /// mean is the eigenvalue.
    pub fn critical_components(&self) -> impl ExactSizeIterator<Item = &[usize]> + Clone {
        self.critical().classes.iter().map(Vec::as_slice)
    }

    /// The arcs of the critical graph.
    pub fn critical_arcs(&self) -> impl Iterator<Item = Place> + '_ {
        let into = move |&to| self.critical_arcs_into(to).map(move |arc| self.graph.place(arc, to));
        self.critical().classes.iter().flatten().flat_map(into)
    }

    /// A vector `v` with `A ⊗ v = λ ⊗ v` for the eigenvalue `λ`, unless the graph has no cycle.
    ///
    /// Its least finite entry is 0. It is ε exactly at the events whose cycle time is not `λ`.
    pub fn eigenvector(&self, control: &Control) -> Result<Option<Vector>> {
        let roots = self.critical().classes.iter().map(|class| class[0]);
        self.slowest.map(|ratio| self.paths_from(roots, ratio, control)).transpose()
    }

    /// One eigenvector for each critical component, in their order. Every eigenvector for the
    /// eigenvalue is a max-plus combination of these.
    pub fn eigenvectors(&self, control: &Control) -> impl Iterator<Item = Result<Vector>> {
        self.critical().classes.iter().filter_map(move |class| {
            Some(self.paths_from(std::iter::once(class[0]), self.slowest?, control))
        })
    }

    /// The eigenvector for the critical component of this event, which must lie in one.
    pub(crate) fn eigenvector_from(&self, event: usize, control: &Control) -> Result<Vector> {
        let ratio =
            self.slowest.ok_or(Error::Internal("a graph with no cycle has no eigenvector"))?;
        self.paths_from(std::iter::once(event), ratio, control)
    }

    /// The number of steps after which every run repeats in the end, but for a shift in time.
    pub fn cyclicity(&self) -> Finding<u64> {
        let Some(slowest) = self.slowest else { return Finding::Absent(Absence::NoCycle) };
        if self.ratios.of.iter().flatten().any(|&ratio| ratio != slowest) {
            return Finding::Absent(Absence::SeveralRates);
        }
        self.critical_cyclicity().map_or(Finding::NotReached(Obstacle::OutOfRange), Finding::Found)
    }

    /// The transient and the completeness threshold. They exist when all components with a cycle
    /// have the same eigenvalue, and no arc holds several tokens. With arcs that hold none, they
    /// are those of the graph's [matrix](Dynamics::matrix).
    ///
    /// This takes up to `3·log₂(transient)` matrix products. It gives up when `control` says so,
    /// or before they would exceed 10¹¹ additions, with each entry of a product counted as 2,000.
    /// If the size of a component shows that they would, it gives up at once.
    pub fn periodicity(&self, control: &Control) -> Result<Finding<Periodicity>> {
        let (eigenvalue, cyclicity) = match (self.eigenvalue(), self.cyclicity()) {
            (None, _) => return Ok(Finding::Absent(Absence::NoCycle)),
            (_, Finding::Absent(absence)) => return Ok(Finding::Absent(absence)),
            _ if self.graph.lists_tokens(|tokens| tokens > 1) => {
                return Ok(Finding::Absent(Absence::NotAMatrix));
            }
            (_, Finding::NotReached(obstacle)) => return Ok(Finding::NotReached(obstacle)),
            (Some(eigenvalue), Finding::Found(cyclicity)) => (eigenvalue, cyclicity),
        };
        let _span = tracing::debug_span!("transient", cyclicity).entered();
        let found = self
            .matrix_to_raise()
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

    /// That of a system's nodes, with each arc at one end of its delay. A timetable's clock is one
    /// of them, so its period is among the cycle times.
    pub(crate) fn of_nodes(
        system: &Dynamics,
        delay: fn(&Wait) -> Rational,
        control: &Control,
    ) -> Result<Self> {
        system.require_one_mode("a spectrum")?;
        let place = |to, it: Wait| Place::new(it.from, to, delay(&it), it.tokens);
        let into = |to| system.arcs_into(to).map(move |arc| place(to, arc));
        Self::of_graph(
            &EventGraph::new(system.nodes(), (0..system.nodes()).flat_map(into))?,
            control,
        )
    }

    /// Fails with [`Error::TooLarge`] if its powers are plainly past the budget.
    fn matrix_to_raise(&self) -> Result<Matrix> {
        transient::is_within_reach(self.component_periods())?;
        if !self.graph.lists_tokens(|tokens| tokens == 0) {
            return self.graph.to_matrix();
        }
        let into = |to| self.graph.arcs_into(to).map(move |arc| self.graph.place(arc, to));
        let graph = EventGraph::new(self.events(), (0..self.events()).flat_map(into))?;
        Dynamics::of_graph(&graph)?.matrix().cloned().ok_or(Error::TooLarge)
    }
}

/// A number in the graph's scaled delays, in the user's units.
fn unscaled(value: Rational, graph: &ScaledGraph) -> Result<Rational> {
    match graph.denominator() {
        1 => Ok(value),
        denominator => value.checked_div(Rational::new(denominator, 1)?),
    }
}
