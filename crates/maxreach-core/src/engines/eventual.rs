//! Requirements that need hold only from some step on.
//!
//! Without a horizon, the search for the last breach ends only if there is one. So a single
//! difference is first charted to its end, and now and then single runs are tried for a recurrence.

use super::{
    Solver,
    conjunctions::recurrence,
    settling,
    solver::{Decided, Shared, undecided},
};
use crate::{
    Extras, Problem, Result, Set, Witness,
    problem::Lap,
    proof::{charts::Recurrence, requirements::StatusCertificate},
    verdict::{Ruling, Status},
};

/// Each try at a recurrence is at a step that is this many times as late as the one before.
const BETWEEN_TRIES: u64 = 16;
/// Under modes: the longest run whose modes are repeated, and the single steps for each search there.
const LONGEST_ORDER: u64 = 1 << 10;
const STEPS_IN_AN_ORDER: u64 = 1 << 10;

/// The status of a requirement that never settles, and its evidence.
type Endless = (Status, StatusCertificate);

impl Solver<'_> {
    pub(super) fn decide_eventually(
        &mut self,
        problem: &Problem,
        shared: Option<Shared>,
    ) -> Result<Decided> {
        let (status, recurs) = self.settling(problem, shared)?;
        let asked = self.extras;
        let mut decide = |step, extras| {
            self.decide_always(
                &problem.clone().with_steps(step, problem.horizon())?,
                extras,
                shared,
            )
        };
        // A recurrence is its own evidence, so its run is only for show.
        let extras = asked.with_proof(asked.proof && recurs.is_none());
        let breach = status.breach(problem.first_step()).filter(|_| extras != Extras::default());
        let before = breach.map(|step| decide(step, extras)).transpose()?;
        let after = match status {
            Status::Settles { step, .. } if extras.proof => Some(decide(step, extras)?),
            _ => None,
        };
        let is_open = |it: &&Decided| extras.proof && matches!(it.0.status, Status::Unknown { .. });
        if let Some((Ruling { status: Status::Unknown { obstacle, .. }, .. }, _)) =
            before.iter().chain(&after).find(is_open)
        {
            return Ok(undecided(obstacle.clone(), 0));
        }
        let (shown, before) = before.map(|(it, failure)| (it, Box::new(failure))).unzip();
        let certificate = match (&status, after) {
            (&Status::Settles { step, .. }, Some((_, after))) => {
                Some(StatusCertificate::Settles { step, before, after: after.into() })
            }
            _ => recurs.or(before.filter(|_| extras.proof).map(StatusCertificate::Unsettled)),
        };
        let ruling = Ruling::new(status, shown.and_then(|it| it.witness));
        Ok((ruling, certificate.unwrap_or(StatusCertificate::Unknown)))
    }

    fn settling(
        &mut self,
        problem: &Problem,
        shared: Option<Shared>,
    ) -> Result<(Status, Option<StatusCertificate>)> {
        let (control, is_endless) = (self.control, problem.horizon().is_none());
        // What stops a try leaves the requirement to the search.
        let stopped = |error| control.obstacle(error).map(|_| None);
        let has_modes = problem.dynamics().order().is_some();
        if is_endless && !has_modes {
            let found = recurrence::of_a_difference(problem, &mut self.separation, control);
            if let Some((status, evidence)) = found.map(|it| it.map(recurring)).or_else(stopped)? {
                return Ok((status, Some(evidence)));
            }
        }
        let is_union = problem.pattern().is_none() && problem.target().is_union_of_differences();
        let (mut next_try, mut recurs) =
            ((is_endless && (has_modes || !is_union)).then_some(0), None);
        let settled = settling::settle(problem, |from| {
            let tries = next_try.is_some_and(|distance| from - problem.first_step() >= distance);
            let later = problem.clone().with_steps(from, problem.horizon())?;
            let (found, _) =
                self.decide_always(&later, Extras::default().with_witnesses(tries), shared)?;
            match found.status {
                Status::Fails(step) if tries => {
                    next_try =
                        Some((step - problem.first_step() + 1).saturating_mul(BETWEEN_TRIES));
                    let endless = match has_modes {
                        true => self.in_some_order(problem, (step, found.witness)),
                        false => self.in_some_run(problem, found.witness),
                    };
                    let endless = endless.or_else(stopped)?;
                    let (status, evidence) = endless.unzip();
                    recurs = evidence;
                    return Ok(status.unwrap_or(found.status));
                }
                Status::Fails(_) => {}
                _ => next_try = None,
            }
            Ok::<_, crate::Error>(found.status)
        })?;
        Ok((settled, recurs))
    }

    /// Tries the order that repeats the modes of a run which is in the bad set at `step`.
    fn in_some_order(
        &self,
        problem: &Problem,
        (step, run): (u64, Option<Witness>),
    ) -> Result<Option<Endless>> {
        let Some(order) = problem.dynamics().order() else { return Ok(None) };
        let tried = match Lap::of_only_order(problem.dynamics())? {
            Some(lap) => Some((lap.modes().to_vec(), lap.place(step.into()).1)),
            None => {
                let run = run.filter(|_| (1..=LONGEST_ORDER).contains(&step));
                run.and_then(|run| Some((order.completed(run.modes())?, step as usize - 1)))
            }
        };
        let Some((modes, position)) = tried else { return Ok(None) };
        let steps = self.control.max_steps().unwrap_or(u64::MAX).min(STEPS_IN_AN_ORDER);
        let control = &self.control.without_progress().with_max_steps(steps);
        let (lap, own) = problem.in_repeating(&modes, position)?;
        let (status, recurs) = Solver::of(&own, Extras::default(), control).settling(&own, None)?;
        let Some(recurs) = recurs.map(Box::new) else { return Ok(None) };
        Ok(Some((
            status.in_steps(&lap, position)?,
            StatusCertificate::InOrder { modes, position, recurs },
        )))
    }

    /// Tries runs like a witness, or those from any start if it is too long to have.
    fn in_some_run(&mut self, problem: &Problem, run: Option<Witness>) -> Result<Option<Endless>> {
        let start = match &run {
            Some(run) => run.start().to_vec(),
            None => {
                let at_start =
                    problem.runs().clone().with_steps(0, Some(0))?.reaching(Set::everything())?;
                let (any, _) =
                    self.decide_always(&at_start, Extras::default().with_witnesses(true), None)?;
                let Some(any) = any.witness else { return Ok(None) };
                any.start().to_vec()
            }
        };
        if let Some(found) = recurrence::in_one_run(problem, &start, self.control)? {
            return Ok(Some(recurring(found)));
        }
        let lasso = run.map(|run| recurrence::by_coming_round(problem, &run, self.control));
        Ok(lasso.transpose()?.flatten().map(|it| {
            let status = Status::Unsettled { step: it.step, period: Some(it.period) };
            (status, StatusCertificate::Repeats(it.into()))
        }))
    }
}

fn recurring(it: Recurrence) -> Endless {
    (
        Status::Unsettled { step: it.step, period: Some(it.period) },
        StatusCertificate::Recurs(it.into()),
    )
}
