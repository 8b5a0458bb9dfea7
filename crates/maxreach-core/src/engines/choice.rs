//! The engines of the built-in solver, and which of them answers a question. A new one goes here.

use super::{Outcome, powers, separation, unrolled};
use crate::{Control, Matrix, Obstacle, Problem, Result, Verdict};

/// Up to here, a graph's matrix costs nothing to build and its rows fit the fastest cache.
const FEW_STATES: usize = 256;
/// Up to here, a graph's matrix is still worth trying for a conjunction.
pub(super) const SOME_STATES: usize = 4_096;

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
    /// Whether the engine can be asked this question.
    pub(super) fn takes(self, problem: &Problem) -> bool {
        match self {
            Self::Powers => matrix_for_powers(problem).is_some(),
            Self::Separation => {
                separation::can_hold(problem.runs()) && problem.target().is_union_of_differences()
            }
            Self::Unrolled => true,
        }
    }

    pub(super) fn solve(
        self,
        problem: &Problem,
        control: &Control,
        keep_proof: bool,
    ) -> Result<Outcome> {
        match self {
            Self::Powers => powers::solve(problem, control, keep_proof),
            Self::Separation => separation::solve(problem, control, keep_proof),
            Self::Unrolled => unrolled::solve(problem, control, keep_proof),
        }
    }

    /// The unrolled form has no phases, so fixed delays get a second try, at the matrix's price.
    pub(super) fn fallback(self, problem: &Problem, verdict: &Verdict) -> Option<Self> {
        let Verdict::Unknown { obstacle, .. } = verdict else { return None };
        let ran_out = matches!(obstacle, Obstacle::StepBudget(_) | Obstacle::SizeBudget(_));
        (self == Self::Unrolled && ran_out && Self::Powers.takes(problem)).then_some(Self::Powers)
    }
}

/// The engine, and whether single constraints should first rule steps out.
#[derive(Clone, Copy, Debug)]
pub(super) struct Plan {
    pub(super) method: Method,
    pub(super) screens: bool,
    pub(super) why: &'static str,
}

pub(super) fn choose(problem: &Problem) -> Plan {
    let (dynamics, states) = (problem.dynamics(), problem.events());
    let is_dense =
        dynamics.given_matrix().is_some() && dynamics.arc_count() >= states * (states / 64);
    let is_small = states <= FEW_STATES && dynamics.timetable().is_none();
    let separates = separation::can_hold(problem.runs());
    let plan = |method, screens, why| Plan { method, screens: screens && separates, why };
    if (is_dense || is_small) && Method::Powers.takes(problem) {
        plan(Method::Powers, false, "fixed delays, and a matrix that is small or dense")
    } else if Method::Separation.takes(problem) {
        plan(Method::Separation, false, "the target is a union of single differences")
    } else if affordable_matrix(problem).is_some() {
        plan(Method::Powers, true, "conjunctions, and a matrix that can be held")
    } else {
        plan(Method::Unrolled, true, "conjunctions, with uncertain delays or on a large graph")
    }
}

/// The matrix, if delays are fixed and neither it nor its watched rows are too large.
fn matrix_for_powers(problem: &Problem) -> Option<&Matrix> {
    problem.dynamics().matrix().filter(|matrix| !unrolled::suits_fixed_delays(problem, matrix))
}

/// The same, unless it would first have to be built for a large graph.
pub(super) fn affordable_matrix(problem: &Problem) -> Option<&Matrix> {
    let is_at_hand = problem.events() <= SOME_STATES || problem.dynamics().given_matrix().is_some();
    is_at_hand.then(|| matrix_for_powers(problem)).flatten()
}
