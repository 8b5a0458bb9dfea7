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

mod chart;
mod drift;
mod envelope;
mod explore;
mod forward;
mod greatest;
mod growth;
mod instance;
mod join;
mod layout;
mod length;
mod modes;
mod order_envelope;
mod orders;
mod packed;
mod sat_start;
mod search;
mod sieve;
mod start;
mod survey;
#[cfg(test)]
pub(crate) mod tests;
mod trace;
mod walk;
mod witness;

use std::sync::{Arc, OnceLock};

use super::{Outcome, SearchResult, Work, a_priori::APrioriBound, is_near};
use crate::{
    Constraint, Control, Difference, Error, Problem, Result, Runs, Set, Term,
    proof::{
        Certificate,
        separation::{Cycle, Lateness, Separated, Walks},
    },
};
pub(crate) use greatest::Approach;
use growth::Growth;
pub(super) use instance::{Hit, Query, can_hold};
use instance::{Instance, LongRun};
pub(super) use join::{Join, Wish};
use search::Search;
use survey::{Course, Surveys};

/// The operations before the verdict is `unknown`, and those for each arc if that is more.
const WORK_BUDGET: u64 = 4_000_000_000;
const WORK_BUDGET_PER_ARC: u64 = 20_000;
/// Under modes. No horizon lifts it, since a few steps can have very many orders.
const WORK_BUDGET_UNDER_MODES: u64 = 2_000_000_000;

/// Answers queries about the same runs, one after another.
pub(super) struct SeparationEngine<'a> {
    pub(super) runs: &'a Runs,
    /// A multiple of that of the runs. Levels are numerators over it.
    pub(super) denominator: i128,
    pub(super) work: Work<'a>,
    /// Whether the walks that it returns are to go into a proof.
    pub(super) keeps_proof: bool,
    /// Whether a query may have a [`Term::Previous`]. Without one, most rings have a single slot.
    pub(super) looks_back: bool,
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
    growth: Growth,
    overrunning_order: OnceLock<Option<Cycle>>,
    surveys: OnceLock<Surveys>,
}

/// Runs `$body` in 64 bits, and again in 128 if a number outgrows those.
macro_rules! in_enough_bits {
    ($engine:expr, |$instance:ident, $search:ident| $body:expr) => {{
        let (runs, denominator, control) =
            (($engine.runs, $engine.looks_back), $engine.denominator, $engine.work.control);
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
        Self {
            runs,
            denominator,
            work,
            keeps_proof: false,
            looks_back: true,
            shared: Arc::default(),
            narrow: None,
            wide: None,
        }
    }

    pub(super) fn of(problem: &'a Problem, control: &'a Control) -> Self {
        Self::new(problem.runs(), problem.denominator(), control)
    }

    pub(super) fn with_proof(self, keeps_proof: bool) -> Self {
        Self { keeps_proof, ..self }
    }

    pub(super) fn fork(&self) -> Self {
        let (work, shared) = (Work::new(self.work.control, None), Arc::clone(&self.shared));
        Self { work, shared, narrow: None, wide: None, ..*self }
    }

    /// Starts a new budget of work, for queries that end at `horizon`.
    pub(super) fn renew_budget(&mut self, horizon: Option<u64>) {
        let (dynamics, has_modes) = (self.runs.dynamics(), self.runs.dynamics().order().is_some());
        let budget = if has_modes { WORK_BUDGET_UNDER_MODES } else { WORK_BUDGET };
        let budget = budget.max(WORK_BUDGET_PER_ARC * dynamics.arc_count() as u64);
        let is_bounded =
            (horizon.is_some_and(is_near) && !has_modes) || self.work.control.max_steps().is_some();
        self.work.restart((!is_bounded).then_some(budget));
    }

    /// The first step at which some run meets one of the constraints, and the walks that rule out
    /// the steps before it.
    pub(super) fn ask(&mut self, query: Query) -> Result<(SearchResult<Hit>, Walks)> {
        self.work.checked_through = 0;
        let query = Query { wants_proof: self.keeps_proof, ..query };
        match self.surveyed(query) {
            // A walk that is ruled out up to a horizon may go on to settle all steps.
            None | Some((SearchResult::Horizon(_), _)) => {
                in_enough_bits!(self, |it, search| it.ask(query, search, &mut self.work))
            }
            Some(answer) => Ok(answer),
        }
    }

    /// Names the differences that queries will be about one by one, so that they can share work.
    pub(super) fn expect(&self, differences: impl Iterator<Item = Difference>) {
        // A survey takes all steps to be alike, and all delays to be at their longest together.
        if self.runs.dynamics().order().is_none() && self.runs.dynamics().limit().is_none() {
            self.shared.surveys.get_or_init(|| Surveys::new(differences, self.keeps_proof));
        }
    }

    /// What a survey found of `later − earlier`, from the step `first` on.
    fn course(&mut self, terms: [Term; 2], first: u64) -> Option<(&Instance<i64>, &Course)> {
        let (runs, shared, control) = (self.runs, &*self.shared, self.work.control);
        let surveys = shared.surveys.get().filter(|_| first == runs.first_step())?;
        let narrow = shared
            .narrow
            .get_or_init(|| Instance::new((runs, self.looks_back), self.denominator, control));
        let instance = narrow.as_ref().ok()?;
        let drift = |later| shared.growth.drift(runs.dynamics(), [later, terms[1]], control);
        Some((instance, surveys.course((instance, runs, control), terms, &mut self.narrow, drift)?))
    }

    /// The answer to a query, if a survey has it.
    fn surveyed(&mut self, query: Query) -> Option<(SearchResult<Hit>, Walks)> {
        let only = (query.union.len() == 1).then(|| query.union.at(0))?;
        let keeps_proof = self.shared.surveys.get()?.keeps_proof;
        let (instance, course) = self.course([only.left(), only.right()], query.first)?;
        course.answer(instance, query).filter(|(result, _)| match result {
            SearchResult::Reached(_) => !query.wants_run,
            _ => !keeps_proof,
        })
    }

    /// All steps from `first` on at which a run from an alternative of the initial set meets one of
    /// some differences with the same earlier time.
    pub(super) fn chart(
        &mut self,
        subject: (usize, &[Constraint]),
        first: u64,
    ) -> Result<chart::Charting> {
        in_enough_bits!(self, |it, search| it.chart(subject, first, search, &mut self.work))
    }

    /// Frees the memory of the walks, which the next query takes anew.
    fn drop_walks(&mut self) {
        (self.narrow, self.wide) = (None, None);
    }

    /// The way to join a run for each wish into one that meets them all, if one is sure to.
    pub(super) fn sure_join(&mut self, initial: usize, wishes: &[Wish]) -> Result<Option<Join>> {
        in_enough_bits!(self, |instance, _search| instance.sure_join(initial, wishes))
    }

    /// The positions of the alternatives of the initial set that hold a state.
    pub(super) fn initials(&mut self) -> Result<Vec<usize>> {
        in_enough_bits!(self, |instance, _search| Ok(instance.positions()))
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
    let mut engine = SeparationEngine::of(problem, control).with_proof(keep_proof);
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
    let mut engine = SeparationEngine::of(problem, control).with_proof(keep_proof);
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
