//! Conjunctions and patterns under modes, stage by stage.
//!
//! An order with no choice is one system with no modes. Under any other, each alternative is first
//! screened by the single differences that it implies. What they leave goes to a tree of the *last*
//! modes of a run, breadth first. A branch ends if no state at all leads through its modes into the
//! target. If not, and its modes can be the first too, they are decided from the initial set.
//!
//! Invariant: every step that counts before the depth in hand is ruled out, and each longer order
//! that can be in the target ends in the modes of a branch of that depth.

use super::{
    Finding, Method, Outcome, Reached, SearchResult, Solver,
    placing::{PER_ARC, PER_BRANCH, Placer, stopped_by},
    separation::{Query, SeparationEngine},
};
use crate::{
    Argument, Constraint, Control, Error, Extras, Obstacle, Problem, Result, Verdict, Witness,
    problem::Lap,
    proof::{
        Certificate,
        branches::{Branch, Ending, ModeScreen, Stage, Tree, subjects},
    },
};

/// The operations for each single difference of a conjunction.
const SCREEN_BUDGET: u64 = 1 << 26;

impl Solver<'_> {
    pub(super) fn branch(&mut self, problem: &Problem, extras: Extras) -> Result<Finding> {
        let _span = tracing::debug_span!("branching").entered();
        let (control, mut stages) = (self.control, Vec::new());
        let verdict = match self.separation.initials() {
            Ok(initials) if initials.is_empty() => Verdict::Unreachable(Argument::EmptyInitialSet),
            _ => problem.solve_by_stages(control, |stage| {
                let mut checked_through = 0;
                let found = Lap::of_only_order(stage.dynamics()).and_then(|lap| match lap {
                    Some(lap) => by_laps(stage, &lap, extras.proof, control),
                    None => by_branches(stage, extras.proof, control, &mut checked_through),
                });
                match found {
                    Ok((verdict, evidence)) => {
                        stages.push(evidence);
                        Ok(verdict)
                    }
                    Err(error) => {
                        Outcome::of(Err(error), checked_through, control).map(Outcome::into_verdict)
                    }
                }
            })?,
        };
        Ok(Outcome::new(verdict, extras.proof.then_some(Certificate::Stages(stages))).into())
    }
}

fn by_laps(
    problem: &Problem,
    lap: &Lap,
    proof: bool,
    control: &Control,
) -> Result<(Verdict, Stage)> {
    let (runs, inner) = (lap.runs(problem.initial())?, &control.without_progress());
    let (extras, mut evidence) = (Extras { witnesses: true, proof }, vec![None; lap.modes().len()]);
    let first = problem.first_step();
    let found = lap.first_step((first, problem.horizon()), |position, (first, last)| {
        let solve = || {
            let own = runs.clone().with_steps(first, last.map(|it| it.min(Problem::MAX_STEP)))?;
            let own = own.reaching(lap.set(problem.target(), position))?;
            Solver::of(&own, extras, inner).find(&own, extras, true)
        };
        let Finding { result, certificate, .. } = solve().map_err(|error| (Err(error), 0))?;
        evidence[position] = certificate;
        let result =
            result.map_err(|(obstacle, checked)| (Ok::<Obstacle, _>(obstacle), checked))?;
        Ok(result.map(|Reached { step, run }| (step.into(), run)))
    });
    let verdict = match found {
        Ok(SearchResult::Reached((step, _, run))) => {
            let run = run.ok_or(Error::Internal("a run was asked for"))?;
            let run = lap.witness(&run, (problem, step), control).map(SearchResult::Reached);
            Outcome::of(run, problem.checked_before(step.min(u64::MAX.into()) as u64), control)?
                .verdict
        }
        Ok(SearchResult::Never(argument)) => Verdict::Unreachable(argument),
        Ok(SearchResult::Horizon(checked_through)) => {
            Verdict::UnreachableWithin { checked_through }
        }
        Err((stop, checked_through)) => {
            Verdict::Unknown { obstacle: stop.or_else(|it| control.obstacle(it))?, checked_through }
        }
    };
    Ok((verdict, Stage::Laps(evidence)))
}

fn by_branches(
    problem: &Problem,
    proof: bool,
    control: &Control,
    checked_through: &mut u64,
) -> Result<(Verdict, Stage)> {
    let inner = &control.without_progress();
    let engine = SeparationEngine::of(problem, inner).with_proof(proof);
    let mut search = Branching {
        problem,
        engine,
        placer: Placer::new(problem, proof, inner),
        last: problem.horizon(),
        hit: None,
        guesses: Vec::new(),
        screened: problem.horizon().unwrap_or(u64::MAX),
        argument: Some(Argument::EmptyTarget),
    };
    let (initials, lateness) = (search.engine.initials()?, search.engine.lateness()?);
    let mut screens =
        problem.target().alternatives().map(|it| search.screen(it)).collect::<Result<Vec<_>>>()?;
    // No step after a hit is in question.
    let is_past = |step: &mut u64| search.last.is_some_and(|last| *step > last);
    screens.iter_mut().for_each(|it| _ = it.open_from.take_if(is_past));
    let tree = Tree::new(problem, &screens, (&initials, &lateness));
    *checked_through = search.screened;
    let branches = search.grow(&tree, |step| {
        *checked_through = problem.checked_before(step).max(*checked_through);
        control.report_progress(*checked_through);
    })?;
    let verdict = match (search.hit, search.argument, problem.horizon()) {
        (Some(run), ..) => Verdict::Reachable(run),
        (None, Some(argument), _) => Verdict::Unreachable(argument),
        (None, None, Some(checked_through)) => Verdict::UnreachableWithin { checked_through },
        (None, None, None) => return Err(Error::Internal("a tree stopped at no horizon")),
    };
    Ok((verdict, Stage::Tree { lateness, screens, branches }))
}

struct Branching<'a> {
    problem: &'a Problem,
    engine: SeparationEngine<'a>,
    placer: Placer<'a>,
    /// The last step in question: the horizon, or the one before the hit.
    last: Option<u64>,
    hit: Option<Witness>,
    /// For each alternative that is open, the modes in which its last difference first holds.
    guesses: Vec<Vec<usize>>,
    /// The screens rule out all steps up to this one, though a proof may not cover them.
    screened: u64,
    /// Why all steps are ruled out, while they may be.
    argument: Option<Argument>,
}

impl Branching<'_> {
    fn is_over(&self) -> bool {
        self.hit.as_ref().is_some_and(|run| run.step() == self.problem.first_step())
    }

    fn found(&mut self, run: Witness) {
        (self.last, self.hit) = (Some(run.step().saturating_sub(1)), Some(run));
    }

    /// The difference that keeps an alternative false for the longest.
    fn screen(&mut self, alternative: &[Constraint]) -> Result<ModeScreen> {
        let (problem, control) = (self.problem, self.engine.work.control);
        let (tests, subjects) = subjects(alternative);
        let (is_exact, mut guess, mut checked) = (subjects.len() == 1, None, 0);
        let mut best = ModeScreen {
            subject: 0,
            open_from: Some(problem.first_step()),
            walks: Default::default(),
        };
        for (subject, difference) in subjects.chunks(1).enumerate() {
            if self.is_over() {
                break;
            }
            match is_exact {
                true => self.engine.renew_budget(None),
                false => self.engine.work.restart(Some(SCREEN_BUDGET)),
            }
            let query = Query::new(difference, problem.runs());
            let query = Query { tests: &tests, last: self.last, wants_run: is_exact, ..query };
            let (result, walks) = match self.engine.ask(query) {
                Ok(answer) => answer,
                Err(error) => {
                    control.obstacle(error).and_then(|_| control.proceed())?;
                    checked = self.engine.work.checked_through.max(checked);
                    continue;
                }
            };
            let hit = match result {
                SearchResult::Reached(hit) => hit,
                SearchResult::Never(own) => {
                    self.argument = self.argument.take().map(|all| all.joined(own));
                    return Ok(ModeScreen { subject, open_from: None, walks });
                }
                SearchResult::Horizon(_) => {
                    self.argument = None;
                    return Ok(ModeScreen { subject, open_from: None, walks });
                }
            };
            let open_from = Some(hit.reported_step()?);
            if open_from >= best.open_from {
                (best, guess) = (ModeScreen { subject, open_from, walks }, Some(hit.modes.clone()));
            }
            if let Some(run) = hit.replayed(problem, control)? {
                self.found(run);
            }
        }
        self.guesses.extend(guess);
        let checked = problem.checked_before(best.open_from.unwrap_or(0)).max(checked);
        self.screened = self.screened.min(checked);
        Ok(best)
    }

    /// The branches that rule out the steps in question. `reach` learns of each step up to which they do.
    fn grow(&mut self, tree: &Tree, mut reach: impl FnMut(u64)) -> Result<Vec<Branch>> {
        let Some(first) = tree.first_open().filter(|_| !self.is_over()) else {
            return Ok(Vec::new());
        };
        reach(first);
        self.engine.renew_budget(None);
        for modes in std::mem::take(&mut self.guesses) {
            if self.last.is_none_or(|last| modes.len() as u64 <= last) && !self.is_over() {
                self.decide(tree, &Ending { modes, states: vec![0] })?;
            }
        }
        let (mut branches, mut endings, mut grown) = (Vec::new(), vec![tree.root()], 0);
        for depth in 0.. {
            reach(depth);
            if endings.is_empty() {
                let own = Argument::Covered { step: depth };
                self.argument = self.argument.take().map(|all| all.joined(own));
                break;
            }
            if self.is_over() || self.last.is_some_and(|last| last < depth.max(first)) {
                self.argument = None;
                break;
            }
            for ending in std::mem::take(&mut endings) {
                if self.engine.work.control.max_steps() == Some(grown) {
                    return Err(Error::StepBudget(grown));
                }
                grown += 1;
                let branch = self.decide(tree, &ending)?;
                if self.hit.as_ref().is_some_and(|run| run.step() == depth) {
                    return Ok(branches);
                }
                let Some((branch, goes_on)) = branch else { continue };
                branches.extend(self.engine.keeps_proof.then_some(branch));
                endings.extend(tree.longer(&ending).into_iter().filter(|_| goes_on));
            }
        }
        Ok(branches)
    }

    /// The branch for an ending, and whether it goes on. `None` if it fails all tests of modes.
    fn decide(&mut self, tree: &Tree, ending: &Ending) -> Result<Option<(Branch, bool)>> {
        let (dynamics, control) = (self.problem.dynamics(), self.engine.work.control);
        let size = (dynamics.arc_count() + dynamics.states()) * ending.modes.len();
        self.engine.work.spend(PER_BRANCH + PER_ARC * size)?;
        let Some(lap) = tree.lap(ending)? else { return Ok(None) };
        let mut solve = |own: Problem| match own.dynamics().limit() {
            Some(_) => self.placer.first_step(&own),
            None => Method::Unrolled.solve(&own, control, self.engine.keeps_proof),
        };
        let mut branch =
            Branch { modes: ending.modes.clone(), from_anywhere: None, from_start: None };
        if let Some(found) =
            tree.question_from_anywhere(ending, &lap)?.map(&mut solve).transpose()?
            && matches!(found.verdict, Verdict::Unreachable(_) | Verdict::UnreachableWithin { .. })
        {
            return Ok(Some((Branch { from_anywhere: found.certificate, ..branch }, false)));
        }
        if let Some(found) = tree.question_from_start(ending, &lap)?.map(solve).transpose()? {
            match found.verdict {
                Verdict::Reachable(run) => {
                    self.found(lap.witness(
                        &run,
                        (self.problem, ending.modes.len() as u128),
                        control,
                    )?);
                }
                Verdict::Unknown { obstacle, .. } => return Err(stopped_by(&obstacle)),
                _ => branch.from_start = found.certificate,
            }
        }
        Ok(Some((branch, true)))
    }
}
