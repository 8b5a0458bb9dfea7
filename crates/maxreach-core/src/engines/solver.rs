//! The built-in solver: prepared once for some runs, and then asked about them.

use super::{
    Method, Outcome, SearchResult, beyond,
    choice::{self, Plan},
    powers, screening,
    separation::{self, Query, SeparationEngine},
};
use crate::{
    Argument, Control, Difference, Error, Extras, Obstacle, Problem, Result, Runs, Verdict,
    problem::Requirement,
    proof::{
        Certificate, bounds::EndCertificate, requirements::StatusCertificate, separation::Lateness,
        starts::StartTable,
    },
    verdict::{Extreme, Ruling, Status},
};

/// Answers the question.
///
/// With fixed delays, or a target that is a union of single differences, the verdict is unknown
/// only if `control` stops the work, a number outgrows 128 bits, or no period shows within a
/// budget. Conjunctions with uncertain delays or on a large graph are unrolled step by step;
/// without a horizon, that search can fail to settle all steps.
pub fn solve(problem: &Problem, control: &Control) -> Result<Outcome> {
    Solver::of(problem, Extras::default(), control).reach(problem)
}

/// [`solve`], with a [`Proof`](crate::Proof) of the verdict. This can take longer and more memory.
pub fn prove(problem: &Problem, control: &Control) -> Result<Outcome> {
    Solver::of(problem, Extras::default().with_proof(true), control).reach(problem)
}

/// [`prove`] by one engine alone, with no screening and no second try, if it takes the question.
///
/// It is public only to test the engines against each other, and may change in any release.
#[doc(hidden)]
pub fn prove_by(method: Method, problem: &Problem, control: &Control) -> Option<Result<Outcome>> {
    method.takes(problem).then(|| {
        let at_once = with_empty_set(problem, method, control).transpose();
        at_once.unwrap_or_else(|| method.solve(problem, control, true))?.with_proof()
    })
}

/// Answers queries about some runs, one after another.
///
/// What queries share is built by the first that needs it, so a new solver costs next to nothing.
/// A query that leaves a run in a proof of many answers keeps its start in `starts`.
pub(crate) struct Solver<'a> {
    separation: SeparationEngine<'a>,
    extras: Extras,
    control: &'a Control,
}

impl<'a> Solver<'a> {
    /// `denominator` must be a multiple of that of the runs, and of every number in a query.
    pub(crate) fn new(
        runs: &'a Runs,
        denominator: i128,
        extras: Extras,
        control: &'a Control,
    ) -> Self {
        Self { separation: SeparationEngine::new(runs, denominator, control), extras, control }
    }

    fn of(problem: &'a Problem, extras: Extras, control: &'a Control) -> Self {
        Self::new(problem.runs(), problem.denominator(), extras, control)
    }

    /// A solver for another thread, which shares with this one all that either builds.
    pub(crate) fn fork(&self) -> Self {
        Self { separation: self.separation.fork(), ..*self }
    }

    /// The verdict on any problem. It shares nothing with other queries, so that each engine's
    /// memory is free before the next engine, or the replay, takes its own.
    fn reach(&self, problem: &Problem) -> Result<Outcome> {
        let _span = tracing::info_span!("builtin", events = problem.events()).entered();
        let (control, keep_proof) = (self.control, self.extras.proof);
        let plan @ Plan { method, screens, why } = choice::choose(problem);
        tracing::debug!(why, "chose an engine");
        let run = |problem: &Problem| {
            let outcome = method.solve(problem, control, keep_proof)?;
            let second_try = method.fallback(problem, &outcome.verdict);
            second_try.map_or(Ok(outcome), |method| method.solve(problem, control, keep_proof))
        };
        let mut outcome = match with_empty_set(problem, method, control) {
            Ok(Some(outcome)) => outcome,
            Ok(None) if screens => screening::solve(problem, control, keep_proof, run)?,
            Ok(None) => run(problem)?,
            Err(error) => Outcome::of(Err(error), 0, control)?,
        };
        if matches!(outcome.verdict, Verdict::UnreachableWithin { .. }) {
            outcome = beyond::settle(problem, plan, control, keep_proof)?.unwrap_or(outcome);
        }
        tracing::info!(rounds = outcome.rounds, single_steps = outcome.single_steps, "finished");
        if keep_proof { outcome.with_proof() } else { Ok(outcome) }
    }

    /// The greatest value of any of the differences, over all runs and all steps that count.
    pub(crate) fn greatest(
        &mut self,
        row: &[Difference],
        starts: &StartTable,
    ) -> Result<(Extreme, EndCertificate)> {
        let (runs, Extras { witnesses, proof }) = (self.separation.runs, self.extras);
        self.separation.renew_budget(runs.horizon());
        self.separation.greatest(row, runs, witnesses, proof.then_some(starts))
    }

    /// Whether a requirement holds. The ruling has no excess yet.
    pub(crate) fn decide(
        &mut self,
        requirement: &Requirement,
        starts: &StartTable,
    ) -> Result<(Ruling, StatusCertificate)> {
        // Even an engine that stops at once first lays the whole system out.
        if let Some(obstacle) = self.control.interruption() {
            return Ok(undecided(obstacle, 0));
        }
        let problem = &requirement.problem(self.separation.runs)?;
        if !self.shares_work_with(requirement) {
            let Outcome { verdict, proof, .. } = self.reach(problem)?;
            let own =
                proof.map(Box::new).map_or(StatusCertificate::Unknown, StatusCertificate::Own);
            return Ok((Ruling::of(verdict, self.extras), own));
        }
        self.separation.renew_budget(problem.horizon());
        let Extras { witnesses, proof } = self.extras;
        let decided = match self.decide_by_walks(problem, witnesses || proof, starts) {
            // Only a proof needs the run, and the status must not hang on whether it is shown.
            Err(Error::MemoryBudget(_)) if !proof => self.decide_by_walks(problem, false, starts),
            decided => decided,
        };
        let checked_through = self.separation.work.checked_through;
        decided.or_else(|error| Ok(undecided(self.control.obstacle(error)?, checked_through)))
    }

    fn decide_by_walks(
        &mut self,
        problem: &Problem,
        wants_run: bool,
        starts: &StartTable,
    ) -> Result<(Ruling, StatusCertificate)> {
        let union = separation::constraints_of(problem.target())?;
        let (result, walks) =
            self.separation.ask(Query { wants_run, ..Query::new(&union, problem.runs()) })?;
        let (status, witness) = match result {
            SearchResult::Never(argument) => (Status::Holds(argument), None),
            SearchResult::Horizon(last) => (Status::HoldsWithin(last), None),
            SearchResult::Reached(hit) => {
                (Status::Fails(hit.reported_step()?), hit.replayed(problem, self.control)?)
            }
        };
        let certificate = match (&status, witness.as_ref().filter(|_| self.extras.proof)) {
            (_, Some(run)) => StatusCertificate::Fails { run: starts.keep(run)?, before: walks },
            (Status::Fails(_), None) => StatusCertificate::Unknown,
            _ => StatusCertificate::Holds(walks),
        };
        Ok((Ruling::new(status, witness.filter(|_| self.extras.witnesses)), certificate))
    }

    /// The [excess](Ruling::excess) of a requirement that has one, within a budget of operations.
    pub(crate) fn excess(&mut self, requirement: &Requirement, budget: u64) -> Result<Extreme> {
        let problem = &requirement.problem(self.separation.runs)?;
        let row: Vec<_> = problem.target().constraints().map(Difference::of_constraint).collect();
        let greatest = |engine: &mut SeparationEngine| {
            engine.work.restart(Some(budget));
            Ok(engine.greatest(&row, problem.runs(), false, None)?.0)
        };
        match self.shares_work_with(requirement) {
            true => greatest(&mut self.separation),
            false => greatest(&mut SeparationEngine::of(problem, self.control)),
        }
    }

    fn shares_work_with(&self, requirement: &Requirement) -> bool {
        requirement.shares_walks() && separation::can_hold(self.separation.runs)
    }

    /// What the certificates of all queries rest on, beside their starts.
    pub(crate) fn lateness(&mut self) -> Result<Vec<Lateness>> {
        self.separation.lateness()
    }
}

fn undecided(obstacle: Obstacle, checked_through: u64) -> (Ruling, StatusCertificate) {
    (Ruling::new(Status::Unknown { obstacle, checked_through }, None), StatusCertificate::Unknown)
}

fn with_empty_set(problem: &Problem, method: Method, control: &Control) -> Result<Option<Outcome>> {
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
