//! The step loop: checks single steps until a phase appears, and then whole phases.

use std::collections::BTreeSet;

use super::{
    game::{Answer, Game, exact_scale},
    history::History,
    phase::Phase,
    question::{Pair, Question},
    record::Record,
    refutation::{Refutation, Test},
    rows::Rows,
    stepper::Stepper,
};
use crate::{Argument, Control, Error, Obstacle, Problem, Result};

/// Past this many atoms in all, remembering each pair's last refutation takes too much memory.
const MOST_REMEMBERED_ATOMS: usize = 1 << 22;
/// Testing a refutation with more attained rows than this costs more than a new game.
const CHEAP_TO_RETEST: usize = 2;

/// How a search ends.
#[derive(Debug)]
pub(super) enum End {
    Reached(Hit),
    Never(Argument),
    PastHorizon,
    Stuck(Obstacle),
}

/// A step at which a pair has a solution.
#[derive(Debug)]
pub(super) struct Hit {
    pub(super) step: u64,
    pub(super) pair: usize,
    pub(super) rows: Rows,
    /// At the pair's exact scale.
    pub(super) solution: Vec<i128>,
}

/// What all searches for one problem share.
pub(super) struct Engine<'a> {
    pub(super) problem: &'a Problem,
    pub(super) control: &'a Control,
    pub(super) stepper: Stepper<'a>,
    pub(super) game: Game,
    /// The proof so far, if one is wanted.
    pub(super) record: Option<Record>,
    /// The alternative and position of each target constraint that a refutation has used.
    pub(super) used: BTreeSet<(usize, usize)>,
    pub(super) checked_through: u64,
    pub(super) single_steps: u64,
    pub(super) step_budget: u64,
}

/// A search for the first step at which one question has a solution.
pub(super) struct Search<'s, 'a> {
    pub(super) engine: &'s mut Engine<'a>,
    pub(super) question: &'s Question,
    /// Earlier steps do not count or are refuted already.
    pub(super) from: u64,
    last_refutations: Vec<Option<Refutation>>,
}

impl<'s, 'a> Search<'s, 'a> {
    pub(super) fn new(engine: &'s mut Engine<'a>, question: &'s Question, from: u64) -> Self {
        let remembered = question.pair_count().min(MOST_REMEMBERED_ATOMS / question.events + 1);
        Self { engine, question, from, last_refutations: vec![None; remembered] }
    }

    /// Searches on from `rows`, which are those of `step`.
    pub(super) fn run(mut self, mut rows: Rows, mut step: u64) -> Result<End> {
        let mut history = History::new(self.question.events);
        let mut budget = self.engine.step_budget;
        loop {
            if self.engine.problem.horizon().is_some_and(|horizon| step > horizon) {
                return Ok(End::PastHorizon);
            }
            if let Some(period) = history.observe(&rows) {
                match Phase::prove(&rows, period, &self.engine.stepper, self.engine.control)? {
                    None => history.back_off(),
                    Some(phase) => {
                        if let Some(end) = self.search_phase(&phase, step)? {
                            return Ok(end);
                        }
                        let laps = phase.laps.ok_or(Error::Internal("an endless phase ended"))?;
                        (rows, step) = (phase.line.rows(laps)?, step + laps * period);
                        history.restart(laps);
                        continue;
                    }
                }
            }
            let Some(left) = budget.checked_sub(1) else {
                return Ok(End::Stuck(Obstacle::StepBudget(self.engine.step_budget)));
            };
            (budget, self.engine.single_steps) = (left, self.engine.single_steps + 1);
            if let Some(record) = &mut self.engine.record {
                record.begin_stretch(1, Some(1));
            }
            if step >= self.from {
                if let Some((pair, solution)) = self.check_step(&rows)? {
                    return Ok(End::Reached(Hit { step, pair, rows, solution }));
                }
                self.engine.finish_step(step);
                if self.engine.problem.horizon() == Some(step) {
                    return Ok(End::PastHorizon);
                }
                if let Some(end) = self.look_ahead(&rows, step)? {
                    return Ok(end);
                }
            }
            (rows, step) = (self.engine.stepper.step(&rows)?, step + 1);
        }
    }

    /// The first pair that has a solution on these rows, and that solution.
    fn check_step(&mut self, rows: &Rows) -> Result<Option<(usize, Vec<i128>)>> {
        for nth in 0..self.question.pair_count() {
            let pair = self.question.pair(nth);
            let missed = missed_bound(pair, rows);
            // Writing out the atoms would cost more than the step itself.
            if let (Some(bound), None) = (missed, &self.engine.record) {
                self.engine.control.proceed()?;
                self.engine.used.insert((pair.indices.1, pair.bound(bound).position));
                continue;
            }
            let refutation = match self.decide(nth, rows, missed)? {
                Answer::Solution(solution) => return Ok(Some((nth, solution))),
                Answer::Refuted(refutation) => refutation,
            };
            if let Some(record) = &mut self.engine.record {
                let values =
                    refutation.potentials(pair, Test::Refutes, |r, c| Ok(rows.entry(r, c)))?;
                let values = values.ok_or(Error::Internal("a refutation fails its own test"))?;
                record.add_step(self.question, pair, &refutation, &values)?;
            }
            self.remember(nth, refutation);
        }
        Ok(None)
    }

    /// Solves a pair on these rows, trying the cheap ways first. `missed` is its [`missed_bound`].
    pub(super) fn decide(
        &mut self,
        nth: usize,
        rows: &Rows,
        missed: Option<usize>,
    ) -> Result<Answer> {
        self.engine.control.proceed()?;
        let pair = self.question.pair(nth);
        if let Some(refutation) = missed.and_then(|bound| Refutation::of_lead(pair, bound, rows)) {
            return Ok(Answer::Refuted(refutation));
        }
        if let Some(last) = self.last_refutations.get_mut(nth).and_then(Option::take)
            && last.rows_attained() <= CHEAP_TO_RETEST
            && last.potentials(pair, Test::Refutes, |r, c| Ok(rows.entry(r, c)))?.is_some()
        {
            return Ok(Answer::Refuted(last));
        }
        self.engine.game.solve(pair, Some(rows), exact_scale(pair), self.engine.control)
    }

    pub(super) fn remember(&mut self, nth: usize, refutation: Refutation) {
        let pair = self.question.pair(nth);
        let used = refutation.target_constraints(pair).map(|position| (pair.indices.1, position));
        self.engine.used.extend(used);
        if let Some(slot) = self.last_refutations.get_mut(nth) {
            *slot = Some(refutation);
        }
    }
}

impl Engine<'_> {
    /// No step that counts, up to this one, is in the target.
    pub(super) fn finish_step(&mut self, step: u64) {
        self.checked_through = self.checked_through.max(step);
        self.control.report_progress(self.checked_through);
    }
}

/// How far a bound between two rows is from holding, whatever the start. It is positive if the
/// bound can never hold, and `None` if the bound is of another kind or the lead is unbounded.
pub(super) fn shortfall(pair: Pair, nth: usize, rows: &Rows) -> Option<i128> {
    let bound = pair.bound(nth);
    let (low, high) = (pair.row_of(bound.lower)?, pair.row_of(bound.upper)?);
    let lead =
        rows.largest_lead(pair.goal.rows[high], pair.goal.rows[low]).filter(|_| low != high)?;
    Some((-bound.weight - lead).saturating_mul(2).saturating_add(bound.strict.into()))
}

/// A bound of the goal that no start can meet. It takes one vector pass for each bound, and there
/// usually is one once the rows have nearly the same shape.
pub(super) fn missed_bound(pair: Pair, rows: &Rows) -> Option<usize> {
    pair.goal_bounds().find(|&nth| shortfall(pair, nth, rows) > Some(0))
}
