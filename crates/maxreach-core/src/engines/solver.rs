//! The built-in solver: prepared once for some runs, and then asked about them.

use std::sync::Arc;

use super::{
    Finding, Method, Outcome, Reached, SearchResult, beyond,
    choice::{self, with_empty_set},
    conjunctions,
    separation::{self, Approach, Query, SeparationEngine},
    unrolled::Prober,
};
use crate::{
    Control, Difference, Error, Extras, Obstacle, Problem, Result, Runs,
    problem::Requirement,
    proof::{
        Certificate, bounds::EndCertificate, requirements::StatusCertificate, separation::Lateness,
        starts::StartTable,
    },
    replay::RunPlan,
    set::Row,
    verdict::{Extreme, Ruling, Status},
};

/// Answers the question.
///
/// With fixed delays, or a target that is a union of single differences, the verdict is unknown
/// only if `control` stops the work, a number outgrows 128 bits, or no period shows within a
/// budget. With uncertain delays or on a large graph, the steps of a conjunction that its single
/// differences leave open are unrolled; without a horizon, that search can fail to settle all steps.
/// A [pattern](crate::Pattern) can also have too many ways to hold.
pub fn solve(problem: &Problem, control: &Control) -> Result<Outcome> {
    Solver::of(problem, Extras::default(), control).reach(problem)
}

/// [`solve`], with a [`Proof`](crate::Proof) of the verdict. This can take longer and more memory.
pub fn prove(problem: &Problem, control: &Control) -> Result<Outcome> {
    Solver::of(problem, Extras::default().with_proof(true), control).reach(problem)
}

/// [`prove`] by one engine alone, with no charts and no second try, if it takes the question.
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
    pub(super) separation: SeparationEngine<'a>,
    prober: Arc<Prober<'a>>,
    pub(super) extras: Extras,
    pub(super) control: &'a Control,
}

pub(super) type Decided = (Ruling, StatusCertificate);

/// For a requirement whose certificate may rest on what a list of them shares.
#[derive(Clone, Copy)]
pub(super) struct Shared<'a> {
    starts: &'a StartTable,
    /// It is a union of single differences that the separation engine takes.
    walks: bool,
}

impl<'a> Solver<'a> {
    /// `denominator` must be a multiple of that of the runs, and of every number in a query.
    pub(crate) fn new(
        runs: &'a Runs,
        denominator: i128,
        extras: Extras,
        control: &'a Control,
    ) -> Self {
        let separation = SeparationEngine::new(runs, denominator, control).with_proof(extras.proof);
        Self { separation, prober: Prober::new(runs).into(), extras, control }
    }

    pub(super) fn of(problem: &'a Problem, extras: Extras, control: &'a Control) -> Self {
        Self::new(problem.runs(), problem.denominator(), extras, control)
    }

    /// Names the differences that queries will be about one by one, so that they can share work.
    pub(crate) fn expect(&self, differences: impl Iterator<Item = Difference>) {
        self.separation.expect(differences);
    }

    /// Before any query: none will have a [`Term::Previous`](crate::Term::Previous).
    pub(crate) fn never_look_back(&mut self) {
        self.separation.looks_back = false;
    }

    /// A solver for another thread, which shares with this one all that either builds.
    pub(crate) fn fork(&self) -> Self {
        Self { separation: self.separation.fork(), prober: Arc::clone(&self.prober), ..*self }
    }

    /// The verdict on a problem about these runs, with a proof that stands alone.
    fn reach(&mut self, problem: &Problem) -> Result<Outcome> {
        let found = self.find(problem, self.extras.with_witnesses(true), true)?.into_outcome()?;
        if self.extras.proof { found.with_proof() } else { Ok(found) }
    }

    /// Unless the certificate is to stand `alone`, it may rest on [`Self::lateness`].
    pub(super) fn find(
        &mut self,
        problem: &Problem,
        extras: Extras,
        alone: bool,
    ) -> Result<Finding> {
        let _span = tracing::info_span!("builtin", events = problem.events()).entered();
        let (control, direct) = (self.control, choice::direct(problem));
        let (mut found, is_reached_later) = match direct {
            Some(_) => (choice::solve_whole(problem, control, extras.proof)?.into(), false),
            None if problem.dynamics().order().is_some() => return self.branch(problem, extras),
            None => self.find_conjunctions(problem, extras)?,
        };
        if matches!(found.result, Ok(SearchResult::Horizon(_))) && !is_reached_later {
            found = beyond::settle(problem, direct, control, extras.proof)?
                .map_or(found, Finding::from);
        }
        if let Some(Certificate::Charted(charted)) = found.certificate.as_mut().filter(|_| alone) {
            // If the lateness cannot be found, no chart rests on it.
            let lateness = (!charted.charts.is_empty()).then(|| self.lateness().ok()).flatten();
            charted.lateness = Some(lateness.unwrap_or_default());
        }
        tracing::info!(rounds = found.rounds, single_steps = found.single_steps, "finished");
        Ok(found)
    }

    fn find_conjunctions(&mut self, problem: &Problem, extras: Extras) -> Result<(Finding, bool)> {
        let has_runs = !self.separation.initials().is_ok_and(|it| it.is_empty());
        match with_empty_set(problem, Method::Separation, self.control) {
            Ok(Some(empty)) if has_runs => Ok((empty.into(), false)),
            Ok(_) => conjunctions::solve(
                problem,
                (&mut self.separation, &self.prober),
                extras,
                self.control,
            ),
            Err(error) => Ok((Finding::new(Err(error), 0, self.control)?, false)),
        }
    }

    /// The greatest value of any of the differences, over all runs and all steps that count.
    /// With no `budget` of operations, it gets the engine's own.
    pub(crate) fn greatest(
        &mut self,
        row: Row,
        (approach, budget): (Approach, Option<u64>),
        starts: &StartTable,
    ) -> Result<(Extreme, EndCertificate)> {
        let (runs, Extras { witnesses, proof }) = (self.separation.runs, self.extras);
        match budget {
            Some(_) => self.separation.work.restart(budget),
            None => self.separation.renew_budget(runs.horizon()),
        }
        self.separation.greatest((row, runs), approach, witnesses, proof.then_some(starts))
    }

    /// Whether a requirement holds. The ruling has no excess yet.
    pub(crate) fn decide(
        &mut self,
        requirement: &Requirement,
        starts: &StartTable,
    ) -> Result<Decided> {
        // Even an engine that stops at once first lays the whole system out.
        if let Some(obstacle) = self.control.interruption() {
            return Ok(undecided(obstacle, 0));
        }
        let problem = &requirement.problem(self.separation.runs)?;
        let is_ours =
            !requirement.has_own_runs() && self.separation.denominator % problem.denominator() == 0;
        let mut own = (!is_ours).then(|| Solver::of(problem, self.extras, self.control));
        match &mut own {
            Some(own) => own.rule(requirement, problem, None),
            None => self.rule(requirement, problem, Some(starts)),
        }
    }

    fn rule(
        &mut self,
        requirement: &Requirement,
        problem: &Problem,
        starts: Option<&StartTable>,
    ) -> Result<Decided> {
        let starts =
            starts.map(|starts| Shared { starts, walks: self.shares_work_with(requirement) });
        match requirement.is_eventual {
            true => self.decide_eventually(problem, starts),
            false => self.decide_always(problem, self.extras, starts),
        }
    }

    /// Whether no run is in the target of a problem about these runs.
    pub(super) fn decide_always(
        &mut self,
        problem: &Problem,
        extras: Extras,
        shared: Option<Shared>,
    ) -> Result<Decided> {
        let mut decide = |wants_run| match shared {
            Some(Shared { starts, walks: true }) => {
                self.decide_by_walks(problem, extras, wants_run, starts)
            }
            _ => self.decide_alone(problem, extras, wants_run, shared.is_none()),
        };
        let decided = match decide(extras.witnesses || extras.proof) {
            // Only a proof needs the run, and the status must not hang on whether it is shown.
            Err(Error::MemoryBudget(_)) if !extras.proof => decide(false),
            Ok((Ruling { status: Status::Unknown { obstacle, .. }, .. }, _))
                if extras.witnesses && !extras.proof && is_for_a_run(&obstacle) =>
            {
                decide(false)
            }
            decided => decided,
        };
        let has_walked = shared.is_some_and(|it| it.walks);
        let checked_through = if has_walked { self.separation.work.checked_through } else { 0 };
        decided.or_else(|error| Ok(undecided(self.control.obstacle(error)?, checked_through)))
    }

    fn decide_alone(
        &mut self,
        problem: &Problem,
        extras: Extras,
        wants_run: bool,
        alone: bool,
    ) -> Result<Decided> {
        let found = self.find(problem, extras.with_witnesses(wants_run), alone)?;
        if let Ok(SearchResult::Reached(Reached { step, run: None })) = found.result {
            return Ok((Ruling::new(Status::Fails(step), None), StatusCertificate::Unknown));
        }
        let found = found.into_outcome()?;
        let Outcome { verdict, proof, .. } = if extras.proof { found.with_proof()? } else { found };
        let own = proof.map(Box::new).map_or(StatusCertificate::Unknown, StatusCertificate::Own);
        Ok((Ruling::of(verdict, extras), own))
    }

    fn decide_by_walks(
        &mut self,
        problem: &Problem,
        extras: Extras,
        wants_run: bool,
        starts: &StartTable,
    ) -> Result<Decided> {
        self.separation.renew_budget(problem.horizon());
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
        let certificate = match (&status, witness.as_ref().filter(|_| extras.proof)) {
            (_, Some(run)) => StatusCertificate::Fails { run: starts.keep(run)?, before: walks },
            (Status::Fails(_), None) => StatusCertificate::Unknown,
            _ => StatusCertificate::Holds(walks),
        };
        Ok((Ruling::new(status, witness.filter(|_| extras.witnesses)), certificate))
    }

    /// The [excess](Ruling::excess) of a requirement that has one, within a budget of operations.
    pub(crate) fn excess(&mut self, requirement: &Requirement, budget: u64) -> Result<Extreme> {
        let problem = &requirement.problem(self.separation.runs)?;
        let row: Vec<_> = problem.target().constraints().map(Difference::of_constraint).collect();
        let greatest = |engine: &mut SeparationEngine| {
            let mut by = |approach| {
                engine.work.restart(Some(budget));
                Ok::<_, Error>(
                    engine.greatest((Row::of(&row), problem.runs()), approach, false, None)?.0,
                )
            };
            let found = by(Approach::Bisect)?;
            let Extreme::Unknown { obstacle, .. } = &found else { return Ok(found) };
            Ok(by(Approach::Cover(obstacle))?.after(&found))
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

pub(super) fn undecided(obstacle: Obstacle, checked_through: u64) -> Decided {
    (Ruling::new(Status::Unknown { obstacle, checked_through }, None), StatusCertificate::Unknown)
}

/// Whether it was only a run that could not be written out.
fn is_for_a_run(obstacle: &Obstacle) -> bool {
    *obstacle == Obstacle::SizeBudget(RunPlan::TOO_LONG.to_string())
}
