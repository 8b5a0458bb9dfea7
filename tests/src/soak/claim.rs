//! What an answer says of the first step in the target, in a form that any two can be compared in.

use maxreach_core::{Obstacle, Problem, verify::Status};

use super::Fault;

const NEVER: u128 = u128::MAX;

/// The first step in the target, horizon or not, lies between two steps.
#[derive(Clone, Debug)]
pub(super) struct Claim {
    by: &'static str,
    earliest: u128,
    latest: u128,
}

impl Claim {
    pub(super) fn of(by: &'static str, status: &Status) -> Self {
        let (earliest, latest) = match *status {
            Status::Fails(step) => (step.into(), step.into()),
            Status::Holds(_) => (NEVER, NEVER),
            Status::HoldsWithin(last) | Status::Unknown { checked_through: last @ 1.., .. } => {
                (u128::from(last) + 1, NEVER)
            }
            _ => (0, NEVER),
        };
        Self { by, earliest, latest }
    }

    /// Some step that counts is in the target.
    pub(super) fn some_step(by: &'static str, problem: &Problem) -> Self {
        Self { by, earliest: 0, latest: problem.horizon().map_or(NEVER - 1, u128::from) }
    }

    /// No step that counts is in the target.
    pub(super) fn no_step(by: &'static str, problem: &Problem) -> Self {
        let earliest = problem.horizon().map_or(NEVER, |last| u128::from(last) + 1);
        Self { by, earliest, latest: NEVER }
    }

    /// What is left of it for only some of the runs.
    pub(super) fn or_later(self) -> Self {
        Self { latest: NEVER, ..self }
    }

    pub(super) fn is_never(&self) -> bool {
        self.earliest == NEVER
    }

    fn text(&self) -> String {
        let said = match (self.earliest, self.latest) {
            (NEVER, _) => "never".into(),
            (0, NEVER) => "nothing".into(),
            (step, NEVER) => format!("not before step {step}"),
            (step, latest) if step == latest => format!("first at step {step}"),
            _ => "at some step that counts".into(),
        };
        format!("{} says {said}", self.by)
    }
}

/// A fault unless one step, or none, fits all the claims.
pub(super) fn require_agreement(claims: &[Claim]) -> Result<(), Fault> {
    let earliest = claims.iter().map(|claim| claim.earliest).max();
    if earliest <= claims.iter().map(|claim| claim.latest).min() {
        return Ok(());
    }
    Err(Fault::Disagreement(claims.iter().map(Claim::text).collect::<Vec<_>>().join("; ")))
}

/// The word for the tally.
pub(super) fn outcome(status: &Status) -> &'static str {
    match status {
        Status::Fails(_) => "reachable",
        Status::Holds(_) => "unreachable",
        Status::HoldsWithin(_) => "unreachable within the horizon",
        Status::Settles { .. } => "settles",
        Status::Unsettled { .. } => "does not settle",
        Status::Unknown { obstacle, .. } => unknown(obstacle),
        _ => "unknown",
    }
}

/// The word for the tally, with the reason.
pub(super) fn unknown(obstacle: &Obstacle) -> &'static str {
    match obstacle {
        Obstacle::StepBudget(_) => "unknown (steps)",
        Obstacle::SizeBudget(_) => "unknown (size)",
        Obstacle::OutOfRange => "unknown (range)",
        _ => "unknown",
    }
}
