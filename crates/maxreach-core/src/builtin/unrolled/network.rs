//! The problem's delays and constraints as integers.
//!
//! The unit is one over `denominator × scale`. A strict bound is the weak bound one unit tighter,
//! which loses no solution if `scale` exceeds the number of strict bounds on any cycle.

use std::ops::Range;

use super::{number::Number, work::Work};
use crate::{Constraint, Error, Problem, Rational, Result, Term};

/// With the layers made of them, this many arcs fill about a gigabyte.
const MOST_ARCS: usize = 1 << 25;

#[derive(Clone, Copy)]
pub(super) struct Arc<T> {
    pub(super) source: u32,
    pub(super) same_step: bool,
    pub(super) lower: T,
    pub(super) upper: T,
}

pub(super) struct Network<'a, T> {
    pub(super) problem: &'a Problem,
    pub(super) scale: i128,
    pub(super) arcs: Vec<Arc<T>>,
    /// Where the arcs into each event start, and where the last ones end.
    starts: Vec<usize>,
    /// Each event's place in the firing order.
    pub(super) rank: Vec<u32>,
    pub(super) has_same_step_arcs: bool,
}

/// The least power of ten that decides strict bounds exactly.
pub(super) fn exact_scale(problem: &Problem) -> i128 {
    let strict = |all: &[Constraint]| all.iter().filter(|c| c.is_strict()).count();
    let in_target = problem.target().alternatives().map(strict).max().unwrap_or(0);
    // Zones pass one strict bound of the start on to any number of their own, one for each time.
    let inherited = problem.initial().constraints().any(Constraint::is_strict);
    let on_a_cycle = in_target + if inherited { problem.events() + 1 } else { 0 };
    10_i128.pow(on_a_cycle.checked_ilog10().map_or(0, |digits| digits + 1))
}

impl<'a, T: Number> Network<'a, T> {
    pub(super) fn new(problem: &'a Problem, scale: i128, work: &mut Work) -> Result<Self> {
        let (dynamics, events) = (problem.dynamics(), problem.events());
        let mut network = Self {
            problem,
            scale,
            arcs: Vec::new(),
            starts: vec![0],
            rank: vec![0; events],
            has_same_step_arcs: false,
        };
        for event in 0..events {
            for delay in dynamics.delays_into(event) {
                let source =
                    delay.source.event().ok_or(Error::Internal("a delay has no source"))?;
                let same_step = matches!(delay.source, Term::Event(_));
                let (lower, upper) = (network.units(delay.lower)?, network.units(delay.upper)?);
                network.arcs.push(Arc { source: source as u32, same_step, lower, upper });
                network.has_same_step_arcs |= same_step;
            }
            if network.arcs.len() > MOST_ARCS {
                return Err(Error::TooLarge);
            }
            network.starts.push(network.arcs.len());
            work.spend(network.arc_range(event).len())?;
        }
        for (rank, &event) in (0..).zip(dynamics.firing_order()) {
            network.rank[event] = rank;
        }
        Ok(network)
    }

    pub(super) fn events(&self) -> usize {
        self.rank.len()
    }

    pub(super) fn firing_order(&self) -> &'a [usize] {
        self.problem.dynamics().firing_order()
    }

    #[inline]
    pub(super) fn arc_range(&self, event: usize) -> Range<usize> {
        self.starts[event]..self.starts[event + 1]
    }

    #[inline]
    pub(super) fn arcs_into(&self, event: usize) -> &[Arc<T>] {
        &self.arcs[self.arc_range(event)]
    }

    /// The `weight` with which a constraint reads `right ≤ left + weight`.
    pub(super) fn weight(&self, constraint: &Constraint) -> Result<T> {
        let weak: i128 = self.units(-constraint.bound())?.into();
        T::of(weak - i128::from(constraint.is_strict()))
    }

    /// A bound as a whole number over the problem's denominator, and whether it is strict.
    pub(super) fn unscaled(&self, bound: T) -> (i128, bool) {
        let bound: i128 = bound.into();
        let strict = bound % self.scale != 0;
        (bound.div_euclid(self.scale) + i128::from(strict), strict)
    }

    fn units(&self, value: Rational) -> Result<T> {
        let scaled = value.scaled(self.problem.denominator())?.checked_mul(self.scale);
        T::of(scaled.ok_or(Error::OutOfRange)?)
    }
}
