//! Finds the step from which a requirement holds, by asking about one first step after another.
//!
//! Invariant: some run breaks the requirement after the low end of the bracket, and none after its
//! ceiling. The step before the first that counts is taken as broken, so there is a last such step.

use super::bracket::Bracket;
use crate::{Error, Obstacle, Problem, Result, verdict::Status};

/// `status_from` decides the requirement for the steps from a given one on. It may end the search
/// with [`Status::Unsettled`].
pub(crate) fn settle<E: From<Error>>(
    problem: &Problem,
    mut status_from: impl FnMut(u64) -> Result<Status, E>,
) -> Result<Status, E> {
    let (first, mut through, mut latest) = (i128::from(problem.first_step()), None, None);
    let mut is_broken_after = |level: i128| {
        let Some(from) = u64::try_from(level + 1).ok().filter(|&it| it <= Problem::MAX_STEP) else {
            return Err(Ok(gave_up(Obstacle::OutOfRange, latest)));
        };
        match status_from(from).map_err(Err)? {
            Status::Fails(step) if Some(step) == problem.horizon() => {
                return Err(Ok(Status::Unsettled { step, period: None }));
            }
            Status::Fails(step) => latest = latest.max(Some(step)),
            Status::Holds(_) => through = None,
            Status::HoldsWithin(last) => through = Some(last),
            Status::Unknown { obstacle, .. } => return Err(Ok(gave_up(obstacle, latest))),
            other => return Err(Ok(other)),
        }
        Ok(latest >= Some(from))
    };
    let mut search = || {
        let mut bracket = Bracket { exceeded: Some(first - 2), ceiling: None };
        if let Some(level) = problem.horizon().map(|horizon| i128::from(horizon) - 1) {
            bracket.learn(level, is_broken_after(level)?);
        }
        bracket.close(first - 1, &mut is_broken_after)
    };
    search().map_or_else(|end| end, |last| Ok(Status::Settles { step: (last + 1) as u64, through }))
}

fn gave_up(obstacle: Obstacle, latest: Option<u64>) -> Status {
    let obstacle = match (obstacle, latest) {
        (stop @ (Obstacle::Timeout | Obstacle::Cancelled), _) | (stop, None) => stop,
        (Obstacle::OutOfRange, Some(step)) => Obstacle::SizeBudget(format!(
            "runs break it as late as step {step}, but none was shown to go on doing so for ever"
        )),
        (stop, Some(step)) => Obstacle::SizeBudget(format!(
            "a run breaks it as late as step {step}, and later steps are open: {stop}"
        )),
    };
    Status::Unknown { obstacle, checked_through: 0 }
}
