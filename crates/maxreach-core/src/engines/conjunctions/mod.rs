//! Conjunctions and patterns: the cheap ways first, and a whole engine for what they leave.
//!
//! Charts of single differences rule steps out. At a step that they leave open, the runs for the
//! single differences may be sure to join into one. If not, exact steps on the target's cone decide
//! it. Charts and exact steps take turns with growing budgets, until those have cost about as much
//! as powers or zones would. Those know no limit on incidents, so under one they only rule steps out,
//! and a [`Placer`] decides each step that they leave.
//!
//! Invariant: each step that counts before `next` is ruled out by the charts, or lies in a part.

mod conflict;
mod joining;
mod parts;
pub(super) mod recurrence;
mod rounds;
#[cfg(test)]
pub(crate) mod tests;

use std::collections::HashSet;

use super::{
    Finding, Reached, SearchResult, beyond, placing::Placer, separation::SeparationEngine,
    unrolled::Prober,
};
use crate::{
    Argument, Constraint, Control, Error, Extras, Obstacle, Problem, Result,
    proof::{
        Certificate,
        charts::{Charted, NEVER, Part},
    },
};
use rounds::{GROWTH, Rounds};

/// The operations for exact steps in their first turn, and the most in all.
const FIRST_PROBES: u64 = 1 << 16;
const MOST_PROBES: u64 = 1 << 26;
/// The operations for each chart that come before a whole engine, even if it might not need them.
const CHARTS_BEFORE_ENGINES: u64 = 1 << 20;
/// Nobody has asked about the steps past a horizon, so exact ones get only this much there.
const PROBES_BEYOND: u64 = 1 << 21;
const PLACING_BEYOND: u64 = 1 << 23;

/// What is found, and whether a later step than the horizon is known to be in the target.
///
/// `engine` and `prober` are for the problem's runs. A hit has its run if `extras` asks for it. The
/// certificate lacks the engine's lateness.
pub(super) fn solve<'a>(
    problem: &Problem,
    (engine, prober): (&mut SeparationEngine<'a>, &Prober<'a>),
    extras: Extras,
    control: &Control,
) -> Result<(Finding, bool)> {
    let _span = tracing::debug_span!("conjunctions").entered();
    let initials = match engine.initials() {
        Ok(initials) => Some(initials),
        // The whole engine has limits of its own, and notices an interruption too.
        Err(error) => control.obstacle(error).map(|_| None)?,
    };
    let all = || (0..problem.initial().alternatives().len()).collect();
    let (walks, initials) = (initials.is_some(), initials.unwrap_or_else(all));
    let (dynamics, first) = (problem.dynamics(), problem.first_step());
    let zone_step = (dynamics.states() as u64).saturating_mul(dynamics.arc_count() as u64);
    let most_probes = zone_step.saturating_mul(if dynamics.is_fixed() { 2 } else { 16 });
    let mut search = Search {
        problem,
        engine,
        prober,
        placer: Placer::new(problem, extras.proof, control),
        extras,
        control,
        rounds: Rounds::new(problem.goal(), first, &initials),
        initials,
        walks,
        horizon: problem.horizon(),
        next: first,
        parts: Vec::new(),
        probes_left: if walks { most_probes.clamp(FIRST_PROBES / 4, MOST_PROBES) } else { 0 },
        had_engine: false,
        is_beyond: false,
        used: HashSet::new(),
        skipped: false,
        effort: [0; 2],
    };
    search.rounds.frontier = if walks { 0 } else { NEVER };
    let (mut result, mut is_reached_later) = (search.run(), false);
    if matches!(result, Ok(SearchResult::Horizon(_))) {
        match search.beyond_horizon()? {
            Some(never @ SearchResult::Never(_)) => result = Ok(never),
            later => is_reached_later = later.is_some(),
        }
    }
    Ok((search.finding(result)?, is_reached_later))
}

struct Search<'s, 'a> {
    problem: &'s Problem,
    engine: &'s mut SeparationEngine<'a>,
    prober: &'s Prober<'a>,
    placer: Placer<'s>,
    extras: Extras,
    control: &'s Control,
    rounds: Rounds,
    /// The alternatives of the initial set that hold a state, if the separation engine `walks`.
    initials: Vec<usize>,
    walks: bool,
    horizon: Option<u64>,
    next: u64,
    /// Without a proof, their evidence is empty.
    parts: Vec<Part>,
    probes_left: u64,
    had_engine: bool,
    is_beyond: bool,
    /// The constraints that the parts rest on, and whether charts ruled out anything beside them.
    used: HashSet<Constraint>,
    skipped: bool,
    /// Rounds and single steps.
    effort: [u64; 2],
}

/// Why a search ends with no answer.
enum Stop {
    Error(Error),
    Obstacle(Obstacle),
}

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        Self::Error(error)
    }
}

type End = Result<SearchResult<Reached>, Stop>;

impl Search<'_, '_> {
    fn run(&mut self) -> End {
        let (mut allowance, mut left, mut joined_at) = (0, 0, None);
        loop {
            let Some(step) = self.rounds.atlas.first_open(self.next..NEVER, self.control)? else {
                self.skipped = true;
                return Ok(self.never(Argument::EmptyTarget));
            };
            self.skipped |= step > self.next && self.horizon.is_none_or(|last| self.next <= last);
            if let Some(horizon) = self.horizon.filter(|&horizon| step > horizon) {
                self.next = horizon + 1;
                return Ok(SearchResult::Horizon(horizon));
            }
            if self.next > Problem::MAX_STEP {
                return Err(Error::OutOfRange.into());
            }
            self.next = step.min(Problem::MAX_STEP);
            if step < self.rounds.frontier
                && joined_at.replace(self.next) != Some(self.next)
                && let Some(hit) = self.joined(false)?
            {
                return Ok(SearchResult::Reached(hit));
            }
            left = left.min(self.probes_left);
            if left > 0 {
                let (end, spent) = self.probe(left)?;
                (left, self.probes_left) = (left - spent, self.probes_left - spent);
                match end {
                    Some(end) => return Ok(end),
                    None => continue,
                }
            }
            if self.rounds.deepen(self.engine, NEVER, CHARTS_BEFORE_ENGINES)?
                || self.probes_left > 0
                || self.rounds.deepen(self.engine, step, self.most_charts())?
            {
                allowance = FIRST_PROBES.max(GROWTH.saturating_mul(allowance));
                left = allowance;
            } else if self.is_beyond {
                return Err(Error::WorkBudget(PROBES_BEYOND).into());
            } else if let Some(hit) = self.joined(true)? {
                return Ok(SearchResult::Reached(hit));
            } else if let Some(end) = self.by_whole_engine()? {
                return Ok(end);
            }
        }
    }

    /// The most operations that a round may give each chart.
    fn most_charts(&self) -> u64 {
        if self.is_beyond { CHARTS_BEFORE_ENGINES } else { u64::MAX }
    }

    /// For a target that is ruled out up to the horizon: how it ends later, if that is soon found.
    fn beyond_horizon(&mut self) -> Result<Option<SearchResult<Reached>>> {
        let (horizon, next, count) = (self.horizon.take(), self.next, self.parts.len());
        let is_plain =
            self.problem.pattern().is_none() && self.problem.dynamics().limit().is_none();
        let was_probed = !self.had_engine && count > 0 && is_plain;
        self.placer.work.restart(Some(PLACING_BEYOND));
        let (extras, used, skipped) = (self.extras, self.used.clone(), self.skipped);
        self.probes_left = if self.walks { PROBES_BEYOND } else { 0 };
        (self.extras, self.is_beyond) = (extras.with_witnesses(false), true);
        let mut end = self.run();
        if end.is_err() && was_probed {
            // On their way to the horizon, powers and zones may settle all steps.
            let (from, parts) = (self.parts[0].from, std::mem::take(&mut self.parts));
            (self.horizon, self.next, self.probes_left, self.is_beyond) = (horizon, from, 0, false);
            end = self.run();
            match end {
                Ok(SearchResult::Never(_)) => {}
                Ok(SearchResult::Reached(_)) => return Err(beyond::DISAGREEMENT),
                _ => self.parts = parts,
            }
        }
        if !matches!(end, Ok(SearchResult::Never(_))) {
            self.parts.truncate(count);
            (self.next, self.used, self.skipped) = (next, used, skipped);
        }
        match end {
            Ok(SearchResult::Horizon(_)) | Err(Stop::Obstacle(_)) => Ok(None),
            Ok(end) => Ok(Some(end)),
            Err(Stop::Error(error)) => self.control.obstacle(error).map(|_| None),
        }
    }

    fn never(&self, last: Argument) -> SearchResult<Reached> {
        SearchResult::Never(match self.is_one_part() {
            true => last,
            false => self.rounds.atlas.argument(last, &self.parts),
        })
    }

    /// Whether one engine's evidence is all that it takes.
    fn is_one_part(&self) -> bool {
        self.problem.pattern().is_none() && !self.skipped && self.parts.len() == 1
    }

    fn finding(mut self, end: End) -> Result<Finding> {
        let checked_through = self.problem.checked_before(self.next);
        let result = match end {
            Ok(result) => Ok(result),
            Err(Stop::Obstacle(obstacle)) => Err((obstacle, checked_through)),
            Err(Stop::Error(error)) => Err((self.control.obstacle(error)?, checked_through)),
        };
        let end = if matches!(result, Ok(SearchResult::Never(_))) { NEVER } else { self.next };
        let conflict = self.conflict(self.problem.first_step()..end);
        let (is_plain, rules_out) = (self.is_one_part(), end > self.problem.first_step());
        let certificate = self.extras.proof.then(|| match self.parts.pop_if(|_| is_plain) {
            Some(only) => only.evidence,
            None => Certificate::Charted(Charted {
                lateness: None,
                charts: if rules_out { self.rounds.charts() } else { Vec::new() },
                parts: self.parts,
            }),
        });
        let [rounds, single_steps] = self.effort;
        Ok(Finding { result, conflict, certificate, rounds, single_steps })
    }
}
