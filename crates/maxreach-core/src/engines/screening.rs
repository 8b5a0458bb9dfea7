//! Rules steps out for conjunctions, one constraint at a time.
//!
//! A conjunction cannot hold before each of its constraints has, and never if one of them never
//! does. What is left is a question of its own, for an engine that takes conjunctions.
//!
//! Invariant: an alternative's screen is false at every step that counts before `from` if the
//! alternative stays open, and otherwise at all of them.

use super::{
    Outcome, SearchResult,
    separation::{Hit, Query, SeparationEngine},
};
use crate::{
    Argument, Constraint, Control, Error, Problem, Result, Set, Verdict,
    proof::{
        Certificate,
        separation::{Screen, Screened},
    },
};

/// The operations that screening may take in all, and those for each arc if that is more.
const WORK_BUDGET: u64 = 50_000_000;
const WORK_BUDGET_PER_ARC: u64 = 20_000;

/// Answers `problem`, and leaves to `solve` what single constraints do not settle.
pub(super) fn solve(
    problem: &Problem,
    control: &Control,
    keep_proof: bool,
    solve: impl FnOnce(&Problem) -> Result<Outcome>,
) -> Result<Outcome> {
    let span = tracing::debug_span!("screening").entered();
    let mut engine = SeparationEngine::of(problem, control);
    let budget = WORK_BUDGET.max(WORK_BUDGET_PER_ARC * problem.dynamics().arc_count() as u64);
    engine.work.restart(Some(budget));
    let (mut screens, mut from, mut argument) = (Vec::new(), None, Some(Argument::EmptyTarget));
    for constraints in problem.target().alternatives() {
        let (screen, result) = screen(problem, constraints, &mut engine)?;
        match result {
            Some(SearchResult::Never(own)) => argument = argument.map(|all| all.joined(own)),
            Some(SearchResult::Horizon(_)) => argument = None,
            Some(SearchResult::Reached(hit)) => from = from.into_iter().chain([hit.step]).min(),
            None => from = Some(problem.first_step().into()),
        }
        screens.push(screen);
    }
    let from = from.map(|step| step.min(Problem::MAX_STEP.into()) as u64);
    debug_assert_eq!(from.is_some(), screens.iter().any(|screen| screen.is_open));
    debug_assert!(from.is_none_or(|from| from >= problem.first_step()));
    if from == Some(problem.first_step()) && screens.iter().all(|screen| screen.is_open) {
        drop((engine, span));
        return solve(problem);
    }
    let lateness = keep_proof.then(|| engine.lateness()).transpose()?;
    let mut screened =
        Screened { lateness: Vec::new(), screens, from: from.unwrap_or(0), rest: None };
    drop((engine, span));
    let mut outcome = match from {
        Some(_) => solve(&remainder(problem, &screened)?)?,
        None => Outcome::new(Verdict::Unreachable(Argument::EmptyTarget), None),
    };
    outcome.verdict = match (outcome.verdict, argument, problem.horizon()) {
        (Verdict::Unreachable(own), Some(all), _) => Verdict::Unreachable(all.joined(own)),
        (Verdict::Unreachable(_), None, Some(checked_through)) => {
            Verdict::UnreachableWithin { checked_through }
        }
        (Verdict::Unknown { obstacle, checked_through }, ..)
            if screened.from > problem.first_step() =>
        {
            Verdict::Unknown { obstacle, checked_through: checked_through.max(screened.from - 1) }
        }
        (verdict, ..) => verdict,
    };
    let cited = problem.target().alternatives().zip(&screened.screens);
    let cited = cited.filter_map(|(constraints, screen)| Some(constraints[screen.constraint?]));
    let used: std::collections::HashSet<_> = cited.chain(outcome.conflict).collect();
    outcome.conflict =
        problem.target().constraints().filter(|c| used.contains(c)).copied().collect();
    screened.rest = outcome.certificate.map(Box::new);
    outcome.certificate =
        lateness.map(|lateness| Certificate::Screened(Screened { lateness, ..screened }));
    Ok(outcome)
}

/// The question that is left.
fn remainder(problem: &Problem, screened: &Screened) -> Result<Problem> {
    let both = problem.target().alternatives().zip(&screened.screens);
    let open = both.filter(|(_, screen)| screen.is_open).map(|(all, _)| all.iter().copied());
    problem.runs().clone().with_steps(screened.from, problem.horizon())?.reaching(Set::any_of(open))
}

/// The constraint that keeps a conjunction false for longest, unless none was seen to at all.
fn screen(
    problem: &Problem,
    constraints: &[Constraint],
    engine: &mut SeparationEngine,
) -> Result<(Screen, Option<SearchResult<Hit>>)> {
    let (mut best, mut latest) = ((Screen::NONE, None), u128::from(problem.first_step()));
    for (position, constraint) in constraints.iter().enumerate() {
        let (result, walks) = match engine.ask(Query::new(&[*constraint], problem.runs())) {
            Ok(found) => found,
            Err(error @ Error::Internal(_)) => return Err(error),
            // The next engine has a budget of its own, and notices an interruption too.
            Err(_) => break,
        };
        let screen = |is_open| Screen { constraint: Some(position), is_open, walks };
        match &result {
            SearchResult::Reached(hit) if hit.step <= latest => {}
            SearchResult::Reached(hit) => (latest, best) = (hit.step, (screen(true), Some(result))),
            _ => return Ok((screen(false), Some(result))),
        }
    }
    Ok(best)
}
