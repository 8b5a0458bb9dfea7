//! The system: a matrix or an event graph, with interval delays, tokens, sources, a timetable,
//! modes and a limit on incidents.
//!
//! The *nodes* are the user's events, followed by those that a timetable adds. The *states* are
//! the nodes, followed by the history that arcs with several tokens look back on.

mod arcs;
mod closure;
mod dates;
mod event_graph;
mod firing;
mod groups;
mod incidents;
mod layout;
mod modes;
mod order;
mod sequence;
mod sources;
#[cfg(test)]
mod tests;
mod timetable;

use std::sync::{Arc, OnceLock};

pub use arcs::Wait;
pub use dates::Dates;
pub use event_graph::{EventGraph, Place};
pub use incidents::Incidents;
pub use order::Order;
pub use sequence::Sequence;
pub use timetable::Timetable;

use crate::{Error, Matrix, Rational, Result, Term, algebra::lcm};
use arcs::Arcs;
use layout::Layout;
use modes::Switching;
pub(crate) use {
    arcs::MergedArc,
    event_graph::{ArcId, require_event},
    firing::{cycle_behind, firing_order},
    groups::Groups,
    incidents::Limit,
    order::least_period,
};

/// The step of a system: `x(k) = A ⊗ x(k−1)` or an event graph, with fixed delays or intervals.
///
/// A delay that is an interval is chosen afresh at each step. An event that waits for nothing is
/// a *source*: it has a time at step 0 and before, and none after. Cloning is cheap.
///
/// ```
/// use maxreach_core::{Constraint, Dynamics, EventGraph, Place, Problem, Set, Term, Verdict};
///
/// // Two pallets go round a loop of two machines.
/// let graph = EventGraph::new(2, [Place::new(0, 1, 3, 0), Place::new(1, 0, 4, 2)])?;
/// let system = Dynamics::of_graph(&graph)?;
/// let at_zero = |state| {
///     [Constraint::at_least(state, Term::Zero, 0), Constraint::at_most(state, Term::Zero, 0)]
/// };
/// let initial = Set::all_of((0..system.events()).flat_map(at_zero));
/// let target = Set::all_of([Constraint::at_least(1, Term::Zero, 20)]);
/// let verdict = Problem::with_dynamics(system, initial, target)?.solve()?;
/// assert!(matches!(verdict, Verdict::Reachable(run) if run.step() == 5));
/// # Ok::<(), maxreach_core::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Dynamics(
    Arc<Parts>,
    Option<Arc<Limit>>,
    /// The limit as it was given. With longer delays it may rule runs out that it now does not.
    Option<Incidents>,
);

#[derive(Debug)]
struct Parts {
    layout: Arc<Layout>,
    arcs: Arcs,
    fixed: bool,
    timetable: Option<Timetable>,
    /// The nodes, each after those that it waits for within a step, and then the history.
    order: Vec<usize>,
    last_steps: Vec<Option<u64>>,
    matrix: OnceLock<Option<Matrix>>,
    switching: Option<Switching>,
}

/// One thing that a state waits for, and for how long.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Delay {
    /// [`Term::Previous`], or [`Term::Event`] for an event of the same step.
    pub source: Term,
    /// The shortest that the delay can be.
    pub lower: Rational,
    /// The longest that the delay can be.
    pub upper: Rational,
}

impl Dynamics {
    /// Fixed delays. The matrix must be square.
    pub fn fixed(matrix: Matrix) -> Result<Self> {
        let events = matrix.side()?;
        Self::of_arcs(events, true, Arcs::Matrix { lower: matrix.clone(), upper: matrix }, None)
    }

    /// Delays between `lower` and `upper`, which must have ε in the same places.
    pub fn uncertain(lower: Matrix, upper: Matrix) -> Result<Self> {
        let arcs = Arcs::of_intervals(lower, upper)?;
        Self::of_arcs(arcs.nodes(), arcs.are_fixed(), arcs, None)
    }

    /// `x(k) = A ⊗ x(k−1) ⊕ W ⊗ x(k)`, with both given as `(lower, upper)` and no cycle in `W`.
    ///
    /// Its delays count as uncertain. With fixed ones, prefer [`Self::of_graph`].
    pub fn uncertain_within_step(
        between_steps: (Matrix, Matrix),
        within_step: (Matrix, Matrix),
    ) -> Result<Self> {
        let between = Arcs::of_intervals(between_steps.0, between_steps.1)?;
        let within = Arcs::of_intervals(within_step.0, within_step.1)?;
        if between.nodes() != within.nodes() {
            return Err(Error::SizeMismatch { expected: between.nodes(), found: within.nodes() });
        }
        let tokenless =
            within.all().map(|arc| MergedArc::new(arc.to, Wait { tokens: 0, ..arc.wait }));
        let arcs = Arcs::of_list(between.nodes(), between.all().chain(tokenless))?;
        Self::of_arcs(arcs.nodes(), false, arcs, None).map_err(|error| match error {
            Error::TokenlessCycle(cycle) => Error::Deadlock(cycle[0]),
            other => other,
        })
    }

    /// An event graph with fixed delays. Every cycle must hold a token.
    pub fn of_graph(graph: &EventGraph) -> Result<Self> {
        Self::of_uncertain_graph(graph, graph)
    }

    /// An event graph, given twice: with its shortest delays, and the same arcs with their longest.
    pub fn of_uncertain_graph(lower: &EventGraph, upper: &EventGraph) -> Result<Self> {
        let arcs = Arcs::of_graphs(lower, upper)?;
        Self::of_arcs(arcs.nodes(), arcs.are_fixed(), arcs, None)
    }

    /// With just the history that the arcs read, node by node.
    fn of_arcs(events: usize, fixed: bool, arcs: Arcs, table: Option<Timetable>) -> Result<Self> {
        if events == 0 {
            return Err(Error::NoEvents);
        }
        let depths = arcs.depths().into_iter().enumerate();
        Self::over(Layout::new(events, arcs.nodes()).deepened(depths)?.into(), fixed, arcs, table)
    }

    /// The layout must hold all that the arcs read.
    fn over(
        layout: Arc<Layout>,
        fixed: bool,
        arcs: Arcs,
        timetable: Option<Timetable>,
    ) -> Result<Self> {
        let mut order = firing::firing_order(layout.nodes, &arcs.tokenless())?;
        order.extend(layout.nodes..layout.states);
        let (last_steps, matrix, switching) = (sources::last_steps(&arcs), OnceLock::new(), None);
        let parts = Parts { layout, arcs, fixed, timetable, order, last_steps, matrix, switching };
        Ok(Self(parts.into(), None, None))
    }

    /// The same system, whose states also hold each given node at least so many steps back.
    ///
    /// A question needs this to look further back than the arcs do. States keep their numbers.
    pub fn with_history(&self, depths: impl IntoIterator<Item = (usize, usize)>) -> Result<Self> {
        let deeper = self.0.layout.deepened(depths.into_iter())?;
        if deeper.states == self.states() {
            return Ok(self.clone());
        }
        let Parts { fixed, arcs, timetable, switching, .. } = &*self.0;
        let deeper = match switching {
            Some(switching) => switching.over(&self.0, deeper.into()),
            None => Self::over(deeper.into(), *fixed, arcs.clone(), timetable.clone()),
        };
        Ok(deeper?.limited_like(self))
    }

    /// The system whose delays are all fixed at their longest, or else at their shortest.
    pub(crate) fn at_one_end(&self, is_longest: bool) -> Result<Self> {
        self.require_one_mode("a run at one end of the delays")?;
        let Parts { layout, arcs, timetable, .. } = &*self.0;
        Self::over(Arc::clone(layout), true, arcs.at_one_end(is_longest), timetable.clone())
    }

    /// The system with other delays on its arcs, given the mode of each, and with the same states.
    pub(crate) fn with_delays(
        &self,
        change: impl Fn(usize, &mut MergedArc) -> Result<()>,
    ) -> Result<Self> {
        let changed = |mode: usize, arcs: &Arcs| {
            let all = arcs.all().map(|mut arc| change(mode, &mut arc).map(|()| arc));
            Arcs::of_list(arcs.nodes(), all.collect::<Result<Vec<_>>>()?.into_iter())
        };
        let Parts { layout, arcs, timetable, switching, .. } = &*self.0;
        let system = match switching {
            Some(switching) => switching.with_arcs(&self.0, changed)?,
            None => {
                let arcs = changed(0, arcs)?;
                Self::over(Arc::clone(layout), arcs.are_fixed(), arcs, timetable.clone())?
            }
        };
        self.given_incidents().into_iter().try_fold(system, |it, limit| it.with_incidents(limit))
    }

    /// The number of states, which is the length of every vector of times.
    ///
    /// For a matrix these are its events. A graph has its [nodes](Self::nodes) and their history.
    pub fn events(&self) -> usize {
        self.states()
    }

    /// [`Self::events`], by the name of what it counts.
    #[doc(hidden)]
    pub fn states(&self) -> usize {
        self.0.layout.states
    }

    /// The number of events in the matrix or graph that was given. They are the first states.
    pub fn own_events(&self) -> usize {
        self.0.layout.own_events
    }

    /// The number of [own events](Self::own_events) and of those that a [`Timetable`] adds.
    pub fn nodes(&self) -> usize {
        self.0.layout.nodes
    }

    /// How many earlier steps of a node the states hold.
    pub fn depth(&self, node: usize) -> usize {
        self.0.layout.depth(node)
    }

    /// The state that holds a node `back` steps ago, if there is one.
    pub fn state(&self, node: usize, back: usize) -> Option<usize> {
        self.0.layout.state(node, back)
    }

    /// The node that a state holds, and how many steps ago. It undoes [`Self::state`].
    pub fn origin(&self, state: usize) -> Option<(usize, usize)> {
        self.0.layout.origin(state)
    }

    /// The term for a node `back` steps before the step in question, if the states reach that far.
    pub fn term(&self, node: usize, back: usize) -> Option<Term> {
        let one_further = || self.state(node, back.checked_sub(1)?).map(Term::Previous);
        self.state(node, back).map(Term::Event).or_else(one_further)
    }

    /// The node that a term reads, and how many steps back. It undoes [`Self::term`].
    pub fn term_origin(&self, term: Term) -> Option<(usize, usize)> {
        let (node, back) = self.origin(term.event()?)?;
        Some((node, back + usize::from(matches!(term, Term::Previous(_)))))
    }

    /// Whether no delay is an interval and there are no modes, so that a start has only one run.
    pub fn is_fixed(&self) -> bool {
        self.0.fixed
    }

    /// The matrix `A` over all states, if all delays are fixed and it is not too large to hold.
    ///
    /// For a graph, the first call builds it. A short graph can have a quadratic matrix.
    pub fn matrix(&self) -> Option<&Matrix> {
        let build = || self.is_fixed().then(|| closure::matrix(self).ok()).flatten();
        self.given_matrix().or_else(|| self.0.matrix.get_or_init(build).as_ref())
    }

    /// The matrix, if the system was given as one with fixed delays.
    pub(crate) fn given_matrix(&self) -> Option<&Matrix> {
        let Arcs::Matrix { lower, .. } = &self.0.arcs else { return None };
        (self.is_fixed() && self.states() == self.nodes()).then_some(lower)
    }

    /// The arcs into a node. Of arcs that differ only in their delays, one stands for all.
    pub fn arcs_into(&self, node: usize) -> impl Iterator<Item = Wait> + '_ {
        self.0.arcs.leading_to(node)
    }

    /// [`Self::arcs_into`], each with the given arcs that it stands for.
    pub(crate) fn merged_arcs_into(&self, node: usize) -> impl Iterator<Item = MergedArc> + '_ {
        self.0.arcs.merged_into(node)
    }

    /// [`Self::arcs_into`] in integers: the delays are numerators over [`Self::denominator`].
    #[inline]
    pub(crate) fn for_each_scaled_arc(
        &self,
        node: usize,
        visit: impl FnMut(usize, u32, [i128; 2]) -> Result<()>,
    ) -> Result<()> {
        debug_assert!(self.order().is_none(), "each mode has a denominator of its own");
        self.0.arcs.for_each_scaled(node, visit)
    }

    /// The number of arcs into all nodes.
    pub fn arc_count(&self) -> usize {
        self.0.arcs.count()
    }

    /// What a state waits for. Its time is the latest of `source + delay` over these.
    ///
    /// A state of the history waits for the nearer one at the step before, with no delay.
    pub fn delays_into(&self, event: usize) -> impl Iterator<Item = Delay> + '_ {
        let earlier = |node, back| self.state(node, back).map(Term::Previous);
        let arcs = self.arcs_into(event).filter_map(move |Wait { from, tokens, lower, upper }| {
            let source = match tokens {
                0 => Term::Event(from),
                _ => earlier(from, tokens as usize - 1)?,
            };
            Some(Delay { source, lower, upper })
        });
        let nearer =
            self.origin(event).and_then(|(node, back)| earlier(node, back.checked_sub(1)?));
        let copy = |source| Delay { source, lower: Rational::ZERO, upper: Rational::ZERO };
        arcs.chain(nearer.map(copy))
    }

    /// The states, each after those that it waits for within a step. The nodes come first.
    pub(crate) fn firing_order(&self) -> &[usize] {
        &self.0.order
    }

    /// The nodes, each after those that it waits for within a step.
    pub(crate) fn node_order(&self) -> &[usize] {
        &self.0.order[..self.nodes()]
    }

    /// A common denominator of all delays.
    pub(crate) fn denominator(&self) -> Result<i128> {
        self.modes()
            .iter()
            .map(Self::denominator)
            .try_fold(self.0.arcs.denominator()?, |all, own| lcm(all, own?))
    }

    /// A bound on the magnitude of the delays' numerators over `denominator`.
    pub(crate) fn magnitude(&self, denominator: i128) -> Result<i128> {
        self.0.arcs.magnitude(denominator)
    }
}

/// Systems are equal when their states wait for the same things, however they were given.
impl PartialEq for Dynamics {
    fn eq(&self, other: &Self) -> bool {
        let outline = |it: &Self| (it.states(), it.is_fixed());
        let same_waits = |state| self.delays_into(state).eq(other.delays_into(state));
        let same_steps = || {
            outline(self) == outline(other)
                && self.timetable() == other.timetable()
                && (self.order(), self.modes()) == (other.order(), other.modes())
                && (0..self.states()).all(same_waits)
        };
        self.limit() == other.limit() && (Arc::ptr_eq(&self.0, &other.0) || same_steps())
    }
}

impl Eq for Dynamics {}
