//! The problem's arcs and constraints as integers.
//!
//! The unit is one over `denominator × scale`. A strict bound is the weak bound one unit tighter,
//! which loses no solution if `scale` exceeds the number of strict bounds on any cycle.

use std::{
    ops::{Deref, Range},
    sync::Arc,
};

use crate::{
    Constraint, Dynamics, Error, Problem, Result, Runs,
    algebra::times,
    engines::{Number, Work, strict_scale},
};

/// With the layers made of them, this many arcs fill about a gigabyte.
const MOST_ARCS: usize = 1 << 25;

#[derive(Clone, Copy)]
pub(super) struct UnitArc<T> {
    pub(super) from: u32,
    pub(super) tokens: u32,
    /// The state that it reads: of the same step if it holds no token, else of the step before.
    pub(super) state: u32,
    pub(super) lower: T,
    pub(super) upper: T,
}

pub(super) struct UnitGraph<'a, T> {
    pub(super) problem: &'a Problem,
    pub(super) dynamics: &'a Dynamics,
    pub(super) scale: i128,
    shared: Arc<UnitArcs<T>>,
}

/// What a graph shares with those of other targets in the same unit.
pub(super) struct UnitArcs<T> {
    pub(super) arcs: Vec<UnitArc<T>>,
    /// Where the arcs into each event start, and where the last ones end.
    starts: Vec<usize>,
    /// Each event's place in the firing order.
    pub(super) rank: Vec<u32>,
    pub(super) has_tokenless_arcs: bool,
}

impl<T> Deref for UnitGraph<'_, T> {
    type Target = UnitArcs<T>;

    fn deref(&self) -> &UnitArcs<T> {
        &self.shared
    }
}

pub(super) fn has_strict_start(runs: &Runs) -> bool {
    runs.initial().each_constraint().any(|it| it.is_strict())
}

/// The least power of ten that decides strict bounds exactly.
pub(super) fn exact_scale(problem: &Problem, has_strict_start: bool) -> i128 {
    let strict = |all: &[Constraint]| all.iter().filter(|c| c.is_strict()).count();
    let in_target = problem.target().alternatives().map(strict).max().unwrap_or(0);
    // Zones pass one strict bound of the start on to any number of their own, one for each time.
    strict_scale(in_target + if has_strict_start { problem.events() + 1 } else { 0 })
}

impl<T: Number> UnitArcs<T> {
    /// Only zones of differences need the arcs `with_history`, which copy its states.
    pub(super) fn new(
        problem: &Problem,
        scale: i128,
        with_history: bool,
        work: &mut Work,
    ) -> Result<Self> {
        let dynamics = problem.dynamics();
        if dynamics.arc_count() > MOST_ARCS {
            return Err(Error::MemoryBudget("the arcs"));
        }
        let mut graph = Self {
            arcs: Vec::with_capacity(dynamics.arc_count()),
            starts: vec![0],
            rank: vec![0; dynamics.nodes()],
            has_tokenless_arcs: false,
        };
        let factor = problem.denominator() / dynamics.denominator()?;
        let units = |delay| T::of(times(times(delay, factor)?, scale)?);
        for event in 0..if with_history { dynamics.states() } else { dynamics.nodes() } {
            match dynamics.origin(event) {
                // A state of the history copies the nearer one.
                Some((node, back @ 1..)) => {
                    graph.push(dynamics, node, back as u32, [T::ZERO; 2])?
                }
                _ => dynamics.for_each_scaled_arc(event, |from, tokens, [lower, upper]| {
                    graph.push(dynamics, from, tokens, [units(lower)?, units(upper)?])
                })?,
            }
            graph.starts.push(graph.arcs.len());
            work.spend(graph.arc_range(event).len())?;
        }
        for (rank, &event) in (0..).zip(dynamics.node_order()) {
            graph.rank[event] = rank;
        }
        Ok(graph)
    }

    fn push(
        &mut self,
        dynamics: &Dynamics,
        from: usize,
        tokens: u32,
        [lower, upper]: [T; 2],
    ) -> Result<()> {
        let state = dynamics.state(from, tokens.saturating_sub(1) as usize);
        let state = state.ok_or(Error::Internal("a delay has no source"))? as u32;
        self.arcs.push(UnitArc { from: from as u32, tokens, state, lower, upper });
        self.has_tokenless_arcs |= tokens == 0;
        Ok(())
    }

    #[inline]
    pub(super) fn arc_range(&self, event: usize) -> Range<usize> {
        self.starts[event]..self.starts[event + 1]
    }

    #[inline]
    pub(super) fn arcs_into(&self, event: usize) -> &[UnitArc<T>] {
        &self.arcs[self.arc_range(event)]
    }
}

impl<'a, T: Number> UnitGraph<'a, T> {
    pub(super) fn new(
        problem: &'a Problem,
        scale: i128,
        with_history: bool,
        work: &mut Work,
    ) -> Result<Self> {
        Ok(Self::over(problem, scale, UnitArcs::new(problem, scale, with_history, work)?.into()))
    }

    pub(super) fn over(problem: &'a Problem, scale: i128, shared: Arc<UnitArcs<T>>) -> Self {
        Self { problem, dynamics: problem.dynamics(), scale, shared }
    }

    /// Whether what an arc reads at a step has a time.
    #[inline]
    pub(super) fn carries(&self, arc: &UnitArc<T>, step: u64) -> bool {
        self.dynamics.has_time(arc.from as usize, step.saturating_sub(arc.tokens.into()))
    }

    /// The `weight` with which a constraint reads `right ≤ left + weight`.
    pub(super) fn weight(&self, constraint: &Constraint) -> Result<T> {
        let weak = times((-constraint.bound()).scaled(self.problem.denominator())?, self.scale)?;
        T::of(T::of(weak)?.into() - i128::from(constraint.is_strict()))
    }

    /// A bound as a whole number over the problem's denominator, and whether it is strict.
    pub(super) fn unscaled(&self, bound: T) -> (i128, bool) {
        let bound: i128 = bound.into();
        let strict = bound % self.scale != 0;
        (bound.div_euclid(self.scale) + i128::from(strict), strict)
    }
}
