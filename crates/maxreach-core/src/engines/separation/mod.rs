//! The engine for single differences: `u − v > c` on the graph itself, exactly, for all steps.
//!
//! It walks back from the two times, one layer for each step. A node's *need* is its longest path
//! to `v` at the shortest delays: with `v` at 0, the node is no later than minus its need. Its
//! *gain* is its longest path to `u` at the longest delays, less `c`, through nodes whose gain
//! exceeds their need. The best run is the greatest one under those caps, and in it `u` is reached
//! along one path. So a step is open exactly if some start time's gain exceeds what holds it down.
//!
//! The problem is the time separation of events of Hulgaard, Burns, Amon and Borriello (IEEE
//! Transactions on Computers, 1995).

mod constraint;
mod envelope;
mod layout;
mod level;
mod opening;
mod pursuit;
mod sieve;
mod start;
#[cfg(test)]
pub(crate) mod tests;
mod union;
mod vertex_set;
mod walk;
mod witness;

use std::sync::OnceLock;

use super::{Outcome, work::Work};
use crate::{
    Constraint, Control, Error, Problem, Result, Runs, Term, Verdict,
    proof::{
        Certificate,
        separation::{Lateness, Separated, Walks},
    },
};
pub(crate) use constraint::DifferenceConstraint;
use pursuit::Pursuit;
use union::Ground;
pub(crate) use union::{Hit, Inquiry, Outlook, Reply, Sighting, can_hold};

/// The operations before the verdict is `unknown`, and those for each arc if that is more.
const WORK_BUDGET: u64 = 4_000_000_000;
const WORK_BUDGET_PER_ARC: u64 = 20_000;
/// A horizon up to here is taken as a wish to go that far, whatever it costs.
const FARTHEST_STEPPED_HORIZON: u64 = 100_000_000;

/// What all questions about the same runs share. Threads can share it too.
pub(crate) struct Separator {
    runs: Runs,
    denominator: i128,
    narrow: OnceLock<Result<Ground<i64>>>,
    wide: OnceLock<Result<Ground<i128>>>,
}

/// Puts questions to a [`Separator`], one after another.
pub(crate) struct Seeker<'a> {
    pub(crate) separator: &'a Separator,
    pub(crate) work: Work<'a>,
    /// No step that counts, up to this one, is open in the last question.
    pub(crate) checked_through: u64,
    narrow: Option<Pursuit<i64>>,
    wide: Option<Pursuit<i128>>,
}

/// Runs `$body` in 64 bits, and again in 128 if a number outgrows those.
macro_rules! in_enough_bits {
    ($seeker:expr, |$ground:ident, $pursuit:ident| $body:expr) => {{
        let Separator { runs, denominator, narrow, wide } = $seeker.separator;
        let control = $seeker.work.control;
        let first_try = match narrow.get_or_init(|| Ground::new(runs, *denominator, control)) {
            Ok($ground) => {
                let $pursuit = &mut $seeker.narrow;
                $body
            }
            Err(error) => Err(error.clone()),
        };
        match first_try {
            Err(Error::OutOfRange) => {
                let ground = wide.get_or_init(|| Ground::new(runs, *denominator, control));
                let ($ground, $pursuit) =
                    (ground.as_ref().map_err(Clone::clone)?, &mut $seeker.wide);
                $body
            }
            other => other,
        }
    }};
}

impl Separator {
    /// `denominator` must be a multiple of that of the runs. Bounds are numerators over it.
    pub(crate) fn new(runs: &Runs, denominator: i128) -> Self {
        Self { runs: runs.clone(), denominator, narrow: OnceLock::new(), wide: OnceLock::new() }
    }

    pub(crate) fn runs(&self) -> &Runs {
        &self.runs
    }

    pub(crate) fn denominator(&self) -> i128 {
        self.denominator
    }

    pub(crate) fn seeker<'a>(&'a self, control: &'a Control) -> Seeker<'a> {
        let work = Work::new(control, None);
        Seeker { separator: self, work, checked_through: 0, narrow: None, wide: None }
    }
}

impl Seeker<'_> {
    /// Starts a new budget of work, for questions that end at `horizon`.
    pub(crate) fn renew_budget(&mut self, horizon: Option<u64>) {
        let (control, arcs) = (self.work.control, self.separator.runs.dynamics().arc_count());
        let is_near = horizon.is_some_and(|last| last <= FARTHEST_STEPPED_HORIZON);
        let budget = WORK_BUDGET.max(WORK_BUDGET_PER_ARC * arcs as u64);
        self.work =
            Work::new(control, (!is_near && control.max_steps().is_none()).then_some(budget));
    }

    /// The first step at which some run has one of the differences past its bound.
    pub(crate) fn ask(&mut self, inquiry: Inquiry) -> Result<Reply> {
        self.checked_through = 0;
        in_enough_bits!(self, |ground, pursuit| {
            ground.ask(inquiry, pursuit, &mut self.work, &mut self.checked_through)
        })
    }

    /// The walk of the needs of one time alone, whose last jump has no end.
    pub(crate) fn phase_of_needs(&mut self, earlier: Term) -> Result<Walks> {
        in_enough_bits!(self, |ground, pursuit| ground.phase_of_needs(
            earlier,
            pursuit,
            &mut self.work
        ))
    }

    /// What the timetable says of `later − earlier` in the long run, if there is one.
    pub(crate) fn outlook(&mut self, later: Term, earlier: Term) -> Result<Option<Outlook>> {
        in_enough_bits!(self, |ground, _pursuit| ground.outlook(later, earlier))
    }

    /// Whether the initial set holds a state.
    pub(crate) fn has_runs(&mut self) -> Result<bool> {
        in_enough_bits!(self, |ground, _pursuit| Ok(ground.has_runs()))
    }

    /// The envelopes that the walks rest on, for a proof.
    pub(crate) fn lateness(&mut self) -> Result<Vec<Lateness>> {
        in_enough_bits!(self, |ground, _pursuit| ground.lateness())
    }
}

/// Answers a question whose target is a union of single differences.
pub(super) fn solve(problem: &Problem, control: &Control, keep_proof: bool) -> Result<Outcome> {
    let _span = tracing::debug_span!("separation").entered();
    let mut checked_through = 0;
    find(problem, control, keep_proof, &mut checked_through).or_else(|error| {
        let obstacle = control.obstacle(error)?;
        Ok(Outcome::new(Verdict::Unknown { obstacle, checked_through }, None))
    })
}

fn find(
    problem: &Problem,
    control: &Control,
    keep_proof: bool,
    checked_through: &mut u64,
) -> Result<Outcome> {
    let excesses = DifferenceConstraint::of_union(problem.target(), problem.denominator())?;
    let (first, last) = (problem.first_step(), problem.horizon());
    // The walk's memory is freed before the replay takes its own.
    let (Reply { sighting, walks }, lateness) = {
        let separator = Separator::new(problem.runs(), problem.denominator());
        let mut seeker = separator.seeker(control);
        seeker.renew_budget(last);
        let reply = seeker.ask(Inquiry { excesses: &excesses, first, last, wants_run: true });
        *checked_through = seeker.checked_through;
        (reply?, keep_proof.then(|| seeker.lateness()).transpose()?)
    };
    let verdict = match sighting {
        Sighting::Seen(hit) => {
            let step = Hit::reported(hit.step)?;
            let plan = hit.run.ok_or(Error::Internal("a run was asked for"))?;
            Verdict::Reachable(plan.replayed(problem, step, control)?)
        }
        Sighting::Never(argument) => Verdict::Unreachable(argument),
        Sighting::Horizon(checked_through) => Verdict::UnreachableWithin { checked_through },
    };
    Ok(concluded(problem, verdict, walks, lateness))
}

/// Shows that no run is ever in such a target, whatever the horizon. `None` if one is.
pub(super) fn for_ever(
    problem: &Problem,
    control: &Control,
    budget: u64,
    keep_proof: bool,
) -> Result<Option<Outcome>> {
    let excesses = &DifferenceConstraint::of_union(problem.target(), problem.denominator())?;
    let separator = Separator::new(problem.runs(), problem.denominator());
    let mut seeker = separator.seeker(control);
    seeker.work = Work::new(control, Some(budget));
    let inquiry = Inquiry { excesses, first: problem.first_step(), last: None, wants_run: false };
    let Reply { sighting: Sighting::Never(argument), walks } = seeker.ask(inquiry)? else {
        return Ok(None);
    };
    let lateness = keep_proof.then(|| seeker.lateness()).transpose()?;
    Ok(Some(concluded(problem, Verdict::Unreachable(argument), walks, lateness)))
}

fn concluded(
    problem: &Problem,
    verdict: Verdict,
    walks: Walks,
    lateness: Option<Vec<Lateness>>,
) -> Outcome {
    let conflict: Vec<Constraint> = problem.target().constraints().copied().collect();
    let single_steps = walks.single_steps;
    let evidence = lateness.map(|lateness| Certificate::Separation(Separated { lateness, walks }));
    Outcome { conflict, single_steps, ..Outcome::new(verdict, evidence) }
}
