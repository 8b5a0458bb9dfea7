//! The step loop: checks single steps until a phase appears, and then whole phases.
//!
//! Invariant: the rows in hand are the watched rows of `A^step`, and every earlier step that counts
//! is refuted for every pair of alternatives.

use std::collections::BTreeSet;

use super::{
    fingerprint::ColumnKeys,
    game::{DenseGame, DenseResult},
    phase::Phase,
    question::{IntegerQuestion, Pair},
    record::StretchWriter,
    refutation::{CycleTest, RefutingAtoms},
    rows::WatchedRows,
    stepper::RowStepper,
};
use crate::{
    Argument, Control, Error, Problem, Result,
    engines::{GameResult, PeriodGuesser, SearchResult},
};

/// Bounds the memory for fingerprints, and with it the longest period that can be guessed.
const MOST_REMEMBERED_STEPS: usize = 1 << 21;
/// Past this many atoms in all, remembering each pair's last refutation takes too much memory.
const MOST_REMEMBERED_ATOMS: usize = 1 << 22;
/// Testing a refutation with more attained rows than this costs more than a new game.
const CHEAP_TO_RETEST: usize = 2;

pub(super) type SearchEnd = SearchResult<SolvedStep>;

/// A step at which a pair has a solution.
pub(super) struct SolvedStep {
    pub(super) step: u64,
    pub(super) pair: usize,
    pub(super) rows: WatchedRows,
    /// At the pair's exact scale.
    pub(super) solution: Vec<i128>,
}

/// A search for the first step at which a question has a solution.
pub(super) struct PowersEngine<'a> {
    pub(super) problem: &'a Problem,
    pub(super) question: &'a IntegerQuestion,
    pub(super) control: &'a Control,
    pub(super) stepper: RowStepper<'a>,
    pub(super) game: DenseGame,
    /// The proof so far, if one is wanted.
    pub(super) record: Option<StretchWriter>,
    /// The alternative and position of each target constraint that a refutation has used.
    pub(super) used: BTreeSet<(usize, usize)>,
    pub(super) checked_through: u64,
    pub(super) single_steps: u64,
    last_refutations: Vec<Option<RefutingAtoms>>,
}

impl<'a> PowersEngine<'a> {
    pub(super) fn new(
        problem: &'a Problem,
        question: &'a IntegerQuestion,
        control: &'a Control,
        keep_proof: bool,
    ) -> Result<Self> {
        let matrix = problem.dynamics().matrix().ok_or(Error::Internal("there is no matrix"))?;
        let remembered = question.pair_count().min(MOST_REMEMBERED_ATOMS / question.events + 1);
        Ok(Self {
            problem,
            question,
            control,
            stepper: RowStepper::new(matrix, problem.denominator(), control)?,
            game: DenseGame::default(),
            record: keep_proof.then(StretchWriter::default),
            used: BTreeSet::new(),
            checked_through: 0,
            single_steps: 0,
            last_refutations: vec![None; remembered],
        })
    }

    /// Searches from `step`, which is 0 or 1, and takes at most `budget` steps one at a time.
    pub(super) fn search(&mut self, mut step: u64, budget: u64) -> Result<SearchEnd> {
        let mut rows = self.stepper.first_rows(&self.question.watched, step)?;
        let keys = ColumnKeys::new(self.question.events);
        let mut guesser = PeriodGuesser::new(MOST_REMEMBERED_STEPS);
        loop {
            debug_assert!(step <= self.problem.first_step() || step == self.checked_through + 1);
            if self.problem.horizon().is_some_and(|horizon| step > horizon) {
                return Ok(SearchEnd::Horizon(self.checked_through));
            }
            if let Some(period) = guesser.observe(keys.fingerprint(&rows)) {
                match Phase::prove(&rows, period, &self.stepper, self.control)? {
                    None => guesser.back_off(),
                    Some(phase) => {
                        if let Some(end) = self.search_phase(&phase, step)? {
                            return Ok(end);
                        }
                        let laps = phase.laps.ok_or(Error::Internal("an endless phase ended"))?;
                        (rows, step) = (phase.line.rows(laps)?, step + laps * period);
                        guesser.restart(laps);
                        continue;
                    }
                }
            }
            if self.single_steps == budget {
                return Err(Error::StepBudget(budget));
            }
            self.single_steps += 1;
            if let Some(end) = self.single_step(&rows, step)? {
                return Ok(end);
            }
            (rows, step) = (self.stepper.step(&rows)?, step + 1);
        }
    }

    /// Searches one step. `None` means that the search goes on after it.
    fn single_step(&mut self, rows: &WatchedRows, step: u64) -> Result<Option<SearchEnd>> {
        let (question, counts) = (self.question, step >= self.problem.first_step());
        // What is refuted for any start stays so, and a game now and then will come upon it.
        let may_play = step > 0 && self.single_steps.is_power_of_two();
        let goals = (0..question.goals.len()).filter(|_| counts || may_play);
        let missed: Vec<_> =
            goals.map(|goal| question.with_any_start(goal).missed_bound(rows)).collect();
        if !missed.is_empty() && self.refutes_any_start(rows, &missed, may_play)? {
            return Ok(Some(SearchEnd::Never(Argument::EmptyBackwardSet { step })));
        }
        if let Some(record) = &mut self.record {
            record.begin_stretch(1, Some(1));
        }
        if !counts {
            return Ok(None);
        }
        for nth in 0..question.pair_count() {
            let pair = question.pair(nth);
            let missed = missed[pair.indices.1];
            // Writing out the atoms would cost more than the step itself.
            if let (Some(position), None) = (missed, &self.record) {
                self.control.proceed()?;
                self.used.insert((pair.indices.1, position));
                continue;
            }
            let refutation = match self.decide(nth, rows, missed)? {
                GameResult::Sat(solution) => {
                    let hit = SolvedStep { step, pair: nth, rows: rows.clone(), solution };
                    return Ok(Some(SearchEnd::Reached(hit)));
                }
                GameResult::Unsat(refutation) => refutation,
            };
            if let Some(record) = &mut self.record {
                record.add(0, question.step_cover(pair, &refutation, Some(rows))?);
            }
            self.remember(nth, refutation);
        }
        self.finish_step(step);
        Ok((self.problem.horizon() == Some(step)).then_some(SearchEnd::Horizon(step)))
    }

    /// Solves a pair on these rows, trying the cheap ways first. `missed` is its [`Pair::missed_bound`].
    pub(super) fn decide(
        &mut self,
        nth: usize,
        rows: &WatchedRows,
        missed: Option<usize>,
    ) -> Result<DenseResult> {
        self.control.proceed()?;
        let pair = self.question.pair(nth);
        if let Some(refutation) = missed.and_then(|bound| RefutingAtoms::of_lead(pair, bound, rows))
        {
            return Ok(GameResult::Unsat(refutation));
        }
        if let Some(last) = self.last_refutations.get_mut(nth).and_then(Option::take)
            && last.rows_attained() <= CHEAP_TO_RETEST
            && last.potentials(pair, CycleTest::Refutes, |r, c| Ok(rows.entry(r, c)))?.is_some()
        {
            return Ok(GameResult::Unsat(last));
        }
        self.game.solve(pair, Some(rows), pair.deciding_scale(), self.control)
    }

    pub(super) fn remember(&mut self, nth: usize, refutation: RefutingAtoms) {
        self.note_use(self.question.pair(nth), &refutation);
        if let Some(slot) = self.last_refutations.get_mut(nth) {
            *slot = Some(refutation);
        }
    }

    pub(super) fn note_use(&mut self, pair: Pair, refutation: &RefutingAtoms) {
        let used = refutation.target_constraints(pair).map(|position| (pair.indices.1, position));
        self.used.extend(used);
    }

    /// No step that counts, up to this one, is in the target.
    pub(super) fn finish_step(&mut self, step: u64) {
        self.checked_through = self.checked_through.max(step);
        self.control.report_progress(self.checked_through);
    }
}
