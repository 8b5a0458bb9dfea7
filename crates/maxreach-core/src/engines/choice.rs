//! The engines of the built-in solver, and which of them answers a question. A new one goes here.

use super::{Outcome, powers, separation, unrolled};
use crate::{Argument, Control, Matrix, Obstacle, Problem, Result, Verdict, proof::Certificate};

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
    /// For any question with no modes and no limit on incidents.
    Unrolled,
}

impl Method {
    /// Whether the engine can be asked this question.
    pub(super) fn takes(self, problem: &Problem) -> bool {
        match self {
            _ if problem.pattern().is_some() => false,
            Self::Powers => matrix_for_powers(problem).is_some(),
            Self::Separation => {
                separation::can_hold(problem.runs()) && problem.target().is_union_of_differences()
            }
            Self::Unrolled => {
                problem.dynamics().order().is_none() && problem.dynamics().limit().is_none()
            }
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
    fn fallback(self, problem: &Problem, verdict: &Verdict) -> Option<Self> {
        let Verdict::Unknown { obstacle, .. } = verdict else { return None };
        let ran_out = matches!(obstacle, Obstacle::StepBudget(_) | Obstacle::SizeBudget(_));
        (self == Self::Unrolled && ran_out && Self::Powers.takes(problem)).then_some(Self::Powers)
    }
}

/// The engine for a question that needs no other. The rest go to [`super::conjunctions`] first.
pub(super) fn direct(problem: &Problem) -> Option<Method> {
    let (dynamics, states) = (problem.dynamics(), problem.events());
    let is_dense =
        dynamics.given_matrix().is_some() && dynamics.arc_count() >= states * (states / 64);
    let is_small = states <= FEW_STATES && dynamics.timetable().is_none();
    let powers = (is_dense || is_small).then_some(Method::Powers);
    powers.into_iter().chain([Method::Separation]).find(|method| method.takes(problem))
}

/// Answers a question with no pattern by the one engine that suits it best. Only a [`direct`] one
/// takes a limit on incidents.
pub(super) fn solve_whole(
    problem: &Problem,
    control: &Control,
    keep_proof: bool,
) -> Result<Outcome> {
    let method = direct(problem).unwrap_or_else(|| match affordable_matrix(problem) {
        Some(_) => Method::Powers,
        None => Method::Unrolled,
    });
    tracing::debug!(?method, "chose an engine");
    let outcome = match with_empty_set(problem, method, control) {
        Ok(Some(outcome)) => outcome,
        Ok(None) => method.solve(problem, control, keep_proof)?,
        Err(error) => return Outcome::of(Err(error), 0, control),
    };
    let second_try = method.fallback(problem, &outcome.verdict);
    second_try.map_or(Ok(outcome), |method| method.solve(problem, control, keep_proof))
}

pub(super) fn with_empty_set(
    problem: &Problem,
    method: Method,
    control: &Control,
) -> Result<Option<Outcome>> {
    let never = |argument, cycles| Outcome::new(Verdict::Unreachable(argument), Some(cycles));
    // The separation engine notices this itself, in linear time for a box.
    if method != Method::Separation
        && let Some(cycles) = powers::contradictions(problem.initial(), control)?
    {
        return Ok(Some(never(Argument::EmptyInitialSet, Certificate::EmptyInitialSet(cycles))));
    }
    let cycles = powers::contradictions(problem.target(), control)?;
    Ok(cycles.map(|cycles| never(Argument::EmptyTarget, Certificate::EmptyTarget(cycles))))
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
