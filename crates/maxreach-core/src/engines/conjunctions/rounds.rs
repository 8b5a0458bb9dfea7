//! Charts the subjects of an atlas in rounds, each with a larger budget than the one before.
//!
//! So a difference that is soon settled is not held up by one that takes long, and a question with
//! an early answer does not pay for later steps.

use std::collections::{BTreeMap, HashMap};

use crate::{
    Error, Pattern, Result,
    engines::separation::SeparationEngine,
    proof::charts::{Atlas, Chart, NEVER},
};

/// The operations for each chart in the first round, and how they grow from round to round.
const FIRST_BUDGET: u64 = 1 << 11;
pub(super) const GROWTH: u64 = 8;
/// Those for each chart in the last round, and for each arc if that is more.
const LAST_BUDGET: u64 = 50_000_000;
const LAST_BUDGET_PER_ARC: u64 = 20_000;
/// All charts together may take as much as this many of those.
const MOST_LONG_CHARTS: u64 = 4;
/// So many charts get a round's whole budget. Each time their count grows as budgets do, the rest
/// are a round behind.
const CHARTS_IN_FRONT: u64 = 16;

pub(super) struct Rounds {
    pub(super) atlas: Atlas,
    /// The first step that a chart has to decide.
    first: u64,
    /// By the alternative of the initial set and the subject.
    records: BTreeMap<(usize, usize), Chart>,
    /// The budget that each has had. A finished one has had all.
    tried: HashMap<(usize, usize), u64>,
    /// No further round can tell more about a step before this one.
    pub(super) frontier: u64,
    /// That of the last round, and all that was spent.
    budget: u64,
    spent: u64,
}

impl Rounds {
    pub(super) fn new(goal: Pattern, first_step: u64, initials: &[usize]) -> Self {
        let (first, atlas) =
            (goal.first_read(first_step), Atlas::new(goal, initials.iter().copied()));
        let (records, tried) = Default::default();
        Self { atlas, first, records, tried, frontier: 0, budget: 0, spent: 0 }
    }

    /// Goes another round for the charts that have not come past `step`, unless none is left that
    /// gives each `most` operations or fewer.
    pub(super) fn deepen(
        &mut self,
        engine: &mut SeparationEngine,
        step: u64,
        most: u64,
    ) -> Result<bool> {
        let arcs = engine.runs.dynamics().arc_count() as u64;
        let last_budget = LAST_BUDGET.max(LAST_BUDGET_PER_ARC * arcs);
        let budget = (GROWTH * self.budget).clamp(FIRST_BUDGET, last_budget);
        if self.frontier > step.min(NEVER - 1) || budget > most {
            return Ok(false);
        }
        let _span = tracing::debug_span!("charts", budget).entered();
        let (mut frontier, mut count, control) = (NEVER, 0, engine.work.control);
        let allowance = last_budget.saturating_mul(MOST_LONG_CHARTS);
        let initials: Vec<_> = self.atlas.charts.keys().copied().collect();
        let alternatives = self.atlas.needs.concat();
        for (initial, needs) in
            initials.iter().flat_map(|&it| alternatives.iter().map(move |own| (it, own)))
        {
            let mut own_frontier = NEVER;
            for (known, &subject) in (1_usize..).zip(needs) {
                // Looks thin out, so that a long conjunction is not read again for each constraint.
                let seen = if known == 1 { needs } else { &needs[..known - 1] };
                let looks = known < 8 || known.is_power_of_two();
                if looks && !self.atlas.can_meet(initial, seen, self.first..NEVER, control) {
                    own_frontier = NEVER;
                    break;
                }
                let (key, behind) = ((initial, subject), (GROWTH * count / CHARTS_IN_FRONT).max(1));
                let share = (budget / GROWTH.pow(behind.ilog(GROWTH))).max(FIRST_BUDGET);
                let is_due = self.tried.get(&key).is_none_or(|&tried| tried < share);
                if is_due && self.end(key) <= step && self.spent < allowance {
                    self.chart(key, engine, share)?;
                    count += 1;
                }
                if self.tried.get(&key) != Some(&u64::MAX) {
                    own_frontier = own_frontier.min(self.end(key));
                }
            }
            frontier = frontier.min(own_frontier);
        }
        let is_last = budget == last_budget || self.spent >= allowance;
        (self.budget, self.frontier) = (budget, if is_last { NEVER } else { frontier });
        Ok(true)
    }

    fn end(&self, (initial, subject): (usize, usize)) -> u64 {
        self.atlas.charts_of(initial, &[subject]).pop().map_or(0, |chart| chart.end())
    }

    fn chart(
        &mut self,
        key @ (initial, subject): (usize, usize),
        engine: &mut SeparationEngine,
        budget: u64,
    ) -> Result<()> {
        engine.work.restart(Some(budget));
        let found = match engine.chart((initial, &self.atlas.subjects[subject]), self.first) {
            Ok(found) => Some(found),
            Err(Error::OutOfRange | Error::MemoryBudget(_) | Error::TooLarge) => None,
            Err(error) => return Err(error),
        };
        self.spent += engine.work.done();
        let ran_out = found.as_ref().is_some_and(|it| it.ran_out);
        self.tried.insert(key, if ran_out { budget } else { u64::MAX });
        if let Some(found) = found.filter(|it| it.steps.end() > self.first) {
            let through = Some(found.steps.end()).filter(|&end| end != NEVER).map(|end| end - 1);
            self.records.insert(key, Chart { initial, subject, through, walks: found.walks });
            self.atlas.charts.entry(initial).or_default().insert(subject, found.steps);
        }
        Ok(())
    }

    /// For a proof.
    pub(super) fn charts(&self) -> Vec<Chart> {
        self.records.values().cloned().collect()
    }
}
