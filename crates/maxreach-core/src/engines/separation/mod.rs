//! The engine for single differences: `u − v > c` on the graph itself, exactly, for all steps.
//!
//! It walks back from the two times, one layer for each step. A node's *need* is its longest path
//! to `v` at the shortest delays: with `v` at 0, the node is no later than minus its need. Its
//! *gain* is its longest path to `u` at the longest delays, less `c`, through nodes whose gain
//! exceeds their need. The best run is the greatest one under those caps, and in it `u` is reached
//! along one path. So a step is sat exactly if some start time's gain exceeds its *floor*, which is
//! what the needs make of it through the bounds of the initial set.
//!
//! The problem is the time separation of events of Hulgaard, Burns, Amon and Borriello (IEEE
//! Transactions on Computers, 1995).

mod envelope;
mod greatest;
mod instance;
mod layout;
mod length;
mod sat_start;
mod search;
mod sieve;
mod start;
#[cfg(test)]
pub(crate) mod tests;
mod vertex_set;
mod walk;
mod witness;

use std::sync::{Arc, OnceLock};

use super::{Outcome, SearchResult, Work, a_priori::APrioriBound, is_near};
use crate::{
    Constraint, Control, Error, Problem, Result, Runs, Set, Term,
    proof::{
        Certificate,
        separation::{Lateness, Separated, Walks},
    },
    spectral::Spectrum,
};
pub(super) use instance::{Hit, Query, can_hold};
use instance::{Instance, LongRun};
use search::Search;

/// The operations before the verdict is `unknown`, and those for each arc if that is more.
const WORK_BUDGET: u64 = 4_000_000_000;
const WORK_BUDGET_PER_ARC: u64 = 20_000;

/// Answers queries about the same runs, one after another.
pub(super) struct SeparationEngine<'a> {
    pub(super) runs: &'a Runs,
    /// A multiple of that of the runs. Levels are numerators over it.
    denominator: i128,
    pub(super) work: Work<'a>,
    shared: Arc<Shared>,
    narrow: Option<Search<i64>>,
    wide: Option<Search<i128>>,
}

/// What an engine and its forks build once, when a query first needs it.
#[derive(Default)]
struct Shared {
    narrow: OnceLock<Result<Instance<i64>>>,
    wide: OnceLock<Result<Instance<i128>>>,
    a_priori: OnceLock<Result<APrioriBound>>,
    /// The cycle times at the longest delays.
    slowest: OnceLock<Option<Spectrum>>,
}

/// Runs `$body` in 64 bits, and again in 128 if a number outgrows those.
macro_rules! in_enough_bits {
    ($engine:expr, |$instance:ident, $search:ident| $body:expr) => {{
        let (runs, denominator, control) =
            ($engine.runs, $engine.denominator, $engine.work.control);
        let narrow =
            $engine.shared.narrow.get_or_init(|| Instance::new(runs, denominator, control));
        let $search = &mut $engine.narrow;
        match narrow.as_ref().map_err(Clone::clone).and_then(|$instance| $body) {
            Err(Error::OutOfRange) => {
                let wide =
                    $engine.shared.wide.get_or_init(|| Instance::new(runs, denominator, control));
                let $search = &mut $engine.wide;
                wide.as_ref().map_err(Clone::clone).and_then(|$instance| $body)
            }
            other => other,
        }
    }};
}

impl<'a> SeparationEngine<'a> {
    pub(super) fn new(runs: &'a Runs, denominator: i128, control: &'a Control) -> Self {
        let work = Work::new(control, None);
        Self { runs, denominator, work, shared: Arc::default(), narrow: None, wide: None }
    }

    pub(super) fn of(problem: &'a Problem, control: &'a Control) -> Self {
        Self::new(problem.runs(), problem.denominator(), control)
    }

    pub(super) fn fork(&self) -> Self {
        let (work, shared) = (Work::new(self.work.control, None), Arc::clone(&self.shared));
        Self { work, shared, narrow: None, wide: None, ..*self }
    }

    /// Starts a new budget of work, for queries that end at `horizon`.
    pub(super) fn renew_budget(&mut self, horizon: Option<u64>) {
        let budget = WORK_BUDGET.max(WORK_BUDGET_PER_ARC * self.runs.dynamics().arc_count() as u64);
        let is_bounded = horizon.is_some_and(is_near) || self.work.control.max_steps().is_some();
        self.work.restart((!is_bounded).then_some(budget));
    }

    /// The first step at which some run meets one of the constraints, and the walks that rule out
    /// the steps before it.
    pub(super) fn ask(&mut self, query: Query) -> Result<(SearchResult<Hit>, Walks)> {
        self.work.checked_through = 0;
        in_enough_bits!(self, |instance, search| instance.ask(query, search, &mut self.work))
    }

    /// The walk of the needs of one time alone, whose last jump has no end.
    fn phase_of_needs(&mut self, earlier: Term) -> Result<Walks> {
        in_enough_bits!(self, |it, search| it.phase_of_needs(earlier, search, &mut self.work))
    }

    /// What the timetable says of `later − earlier` in the long run, if there is one.
    fn long_run(&mut self, later: Term, earlier: Term) -> Result<Option<LongRun>> {
        in_enough_bits!(self, |instance, _search| instance.long_run(later, earlier))
    }

    /// Whether the initial set holds a state.
    fn has_runs(&mut self) -> Result<bool> {
        in_enough_bits!(self, |instance, _search| Ok(!instance.initials.is_empty()))
    }

    /// The envelopes that the walks rest on, for a proof.
    pub(super) fn lateness(&mut self) -> Result<Vec<Lateness>> {
        in_enough_bits!(self, |instance, _search| instance.lateness())
    }
}

/// One constraint for each alternative of a union of single differences.
pub(super) fn constraints_of(union: &Set) -> Result<Vec<Constraint>> {
    let each = |constraints: &[Constraint]| match constraints {
        [] => Ok(Constraint::at_least(Term::Zero, Term::Zero, 0)),
        [constraint] => Ok(*constraint),
        _ => Err(Error::Internal("the target is no union of single differences")),
    };
    union.alternatives().map(each).collect()
}

/// Answers a question whose target is a union of single differences.
pub(super) fn solve(problem: &Problem, control: &Control, keep_proof: bool) -> Result<Outcome> {
    let _span = tracing::debug_span!("separation").entered();
    let union = constraints_of(problem.target())?;
    let mut engine = SeparationEngine::of(problem, control);
    engine.renew_budget(problem.horizon());
    let found = engine.ask(Query { wants_run: true, ..Query::new(&union, problem.runs()) });
    let checked_through = engine.work.checked_through;
    let outcome =
        found.and_then(|(result, walks)| concluded(problem, engine, result, walks, keep_proof));
    outcome.or_else(|error| Outcome::of(Err(error), checked_through, control))
}

/// Shows that no run is ever in such a target, whatever the horizon. `None` if one is.
pub(super) fn for_ever(
    problem: &Problem,
    control: &Control,
    budget: u64,
    keep_proof: bool,
) -> Result<Option<Outcome>> {
    let union = constraints_of(problem.target())?;
    let mut engine = SeparationEngine::of(problem, control);
    engine.work.restart(Some(budget));
    let (result, walks) = engine.ask(Query { last: None, ..Query::new(&union, problem.runs()) })?;
    let is_never = matches!(result, SearchResult::Never(_));
    is_never.then(|| concluded(problem, engine, result, walks, keep_proof)).transpose()
}

fn concluded(
    problem: &Problem,
    mut engine: SeparationEngine,
    result: SearchResult<Hit>,
    walks: Walks,
    keep_proof: bool,
) -> Result<Outcome> {
    let (control, lateness) =
        (engine.work.control, keep_proof.then(|| engine.lateness()).transpose()?);
    // The walk's memory is freed before the replay takes its own.
    drop(engine);
    let replay =
        |hit: Hit| hit.replayed(problem, control)?.ok_or(Error::Internal("a run was asked for"));
    Ok(Outcome {
        conflict: problem.target().constraints().copied().collect(),
        single_steps: walks.single_steps,
        certificate: lateness
            .map(|lateness| Certificate::Separation(Separated { lateness, walks })),
        ..Outcome::of(Ok(result.try_map(replay)?), 0, control)?
    })
}
