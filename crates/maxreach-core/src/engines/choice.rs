//! Which engine answers a question, and why.

use super::{separation, unrolled};
use crate::{Matrix, Problem};

/// Up to here, a graph's matrix costs nothing to build and its rows fit the fastest cache.
const FEW_STATES: usize = 256;
/// Up to here, a graph's matrix is still worth trying for a conjunction.
pub(super) const SOME_STATES: usize = 4_096;

#[derive(Clone, Copy, Debug)]
pub(super) enum Engine<'a> {
    Powers(&'a Matrix),
    Separation,
    Unrolled,
}

/// An engine of the built-in solver, by name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    /// For fixed delays.
    Powers,
    /// For a union of single differences.
    Separation,
    /// For any question.
    Unrolled,
}

impl Method {
    /// `None` if the engine does not take the question.
    pub(super) fn engine(self, problem: &Problem) -> Option<Engine<'_>> {
        match self {
            Self::Powers => matrix_for_powers(problem).map(Engine::Powers),
            Self::Separation => (separation::can_hold(problem.runs())
                && problem.target().is_union_of_differences())
            .then_some(Engine::Separation),
            Self::Unrolled => Some(Engine::Unrolled),
        }
    }
}

/// The engine, and whether single constraints should first rule steps out.
#[derive(Clone, Copy, Debug)]
pub(super) struct Plan<'a> {
    pub(super) engine: Engine<'a>,
    pub(super) screens: bool,
    pub(super) why: &'static str,
}

pub(super) fn choose(problem: &Problem) -> Plan<'_> {
    let (dynamics, states) = (problem.dynamics(), problem.events());
    let is_dense =
        dynamics.given_matrix().is_some() && dynamics.arc_count() >= states * (states / 64);
    let is_small = states <= FEW_STATES && dynamics.timetable().is_none();
    let separates = separation::can_hold(problem.runs());
    let plan = |engine, screens, why| Plan { engine, screens: screens && separates, why };
    if let Some(matrix) = (is_dense || is_small).then(|| matrix_for_powers(problem)).flatten() {
        plan(Engine::Powers(matrix), false, "fixed delays, and a matrix that is small or dense")
    } else if separates && problem.target().is_union_of_differences() {
        plan(Engine::Separation, false, "the target is a union of single differences")
    } else if let Some(matrix) = affordable_matrix(problem) {
        plan(Engine::Powers(matrix), true, "conjunctions, and a matrix that can be held")
    } else {
        plan(Engine::Unrolled, true, "conjunctions, with uncertain delays or on a large graph")
    }
}

/// The matrix, if delays are fixed and neither it nor its watched rows are too large.
pub(super) fn matrix_for_powers(problem: &Problem) -> Option<&Matrix> {
    problem.dynamics().matrix().filter(|matrix| !unrolled::suits_fixed_delays(problem, matrix))
}

/// The same, unless it would first have to be built for a large graph.
pub(super) fn affordable_matrix(problem: &Problem) -> Option<&Matrix> {
    let is_at_hand = problem.events() <= SOME_STATES || problem.dynamics().given_matrix().is_some();
    is_at_hand.then(|| matrix_for_powers(problem)).flatten()
}
