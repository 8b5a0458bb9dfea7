//! Confirms what `verify` finds of a requirement that need hold only eventually.

use maxreach_core::{
    Extras, Problem, Runs,
    verify::{Requirement, Ruling, Status, ruling_with},
};

use super::{
    Fault,
    claim::{Claim, outcome},
    panel::{Engine, FOLLOW_UP, NO_ANSWER, Panel},
};

const BY: &str = "verify";

impl Panel<'_> {
    pub(super) fn confirm_settling(
        &mut self,
        runs: &Runs,
        requirement: &Requirement,
        ruling: &Ruling,
    ) -> Result<(), Fault> {
        let (problem, status) =
            (requirement.problem(runs).map_err(Fault::refused)?, &ruling.status);
        let (first, horizon) = (problem.first_step(), problem.horizon());
        let misfit = || Fault::Disagreement(format!("{BY} says {status:?}, but other steps count"));
        let from = |step| problem.clone().with_steps(step, horizon).map_err(|_| misfit());
        self.count("eventually", Engine::Builtin, outcome(status));
        let broken_at = match *status {
            Status::Settles { step, through, .. }
                if step >= first && [None, horizon].contains(&through) =>
            {
                let rest = from(step)?.with_steps(step, through).map_err(Fault::refused)?;
                self.compare(
                    FOLLOW_UP,
                    &rest,
                    Engine::INDEPENDENT,
                    vec![Claim::no_step(BY, &rest)],
                )?;
                Vec::from_iter((step > first).then(|| step - 1))
            }
            Status::Unsettled { step, period: None, .. } if Some(step) == horizon => vec![step],
            Status::Unsettled { step, period: Some(period @ 1..), .. }
                if step >= first && horizon.is_none() =>
            {
                [0, 1, 2, 7].map(|laps| step.saturating_add(period.saturating_mul(laps))).into()
            }
            Status::Unknown { .. } => return Ok(()),
            _ => return Err(misfit()),
        };
        if ruling.witness.as_ref().is_some_and(|run| Some(&run.step()) != broken_at.first()) {
            return Err(Fault::Disagreement(format!("{BY} says {status:?}, but its run does not")));
        }
        for step in broken_at.into_iter().filter(|&step| step <= Problem::MAX_STEP) {
            let claims = vec![Claim::of(BY, &Status::Fails(step))];
            self.compare(FOLLOW_UP, &from(step)?, Engine::INDEPENDENT, claims)?;
        }
        // With no horizon, the search of an engine that only steps goes on to steps that are too late.
        for &engine in Engine::INDEPENDENT.iter().filter(|_| horizon.is_some()) {
            let solve =
                |it: &Problem| Ok::<_, Fault>(self.ask(engine, it)?.map_or(NO_ANSWER, |it| it.0));
            let other = ruling_with(runs, requirement, Extras::default(), solve)?.status;
            self.count("eventually", engine, outcome(&other));
            if !matches!(other, Status::Unknown { .. }) && !settles_alike(status, &other) {
                let name = engine.name();
                return Err(Fault::Disagreement(format!("{BY} says {status:?}; {name} {other:?}")));
            }
        }
        Ok(())
    }
}

/// One of the two may also know of the steps past the horizon.
pub(super) fn settles_alike(one: &Status, other: &Status) -> bool {
    match (one, other) {
        (Status::Settles { step, .. }, Status::Settles { step: same, .. }) => step == same,
        _ => one == other,
    }
}
