//! Searches a whole phase without visiting its steps.
//!
//! Under a fixed refutation each cycle's weight is linear in the lap, so the refutation holds on
//! an interval of laps. Bisection finds its end, a new game decides the lap after it, and so on.
//! No refutation comes twice, so this ends.
//!
//! Invariant: at the residues and pairs done so far, every step that counts is refuted up to the
//! `last` step that still matters. A solution lowers that step, so the one found last is the first.

use std::ops::RangeInclusive;

use super::{
    phase::{AffineRows, Phase},
    refutation::CycleTest,
    rows::WatchedRows,
    search::{PowersEngine, SearchEnd, SolvedStep},
};
use crate::{Argument, Error, Result, engines::GameResult};

/// The last step that can be reported.
const LAST_STEP: u64 = i64::MAX as u64;

/// The rows at a lap and a solution there; or the last lap that a refutation covers, if it ends.
type LapResult = GameResult<(WatchedRows, Vec<i128>), Option<u64>>;

impl PowersEngine<'_> {
    /// Searches a phase that begins at step `start`. `None` means that the search goes on after it.
    pub(super) fn search_phase(&mut self, phase: &Phase, start: u64) -> Result<Option<SearchEnd>> {
        let (period, problem) = (phase.period, self.problem);
        debug_assert!(start > 0 && period > 0);
        let _span = tracing::debug_span!("phase", start, period, laps = phase.laps).entered();
        if let Some(record) = &mut self.record {
            record.begin_stretch(period, phase.laps);
        }
        let phase_end =
            phase.laps.map(|laps| laps.saturating_mul(period).saturating_add(start) - 1);
        let search_end = problem.horizon().unwrap_or(LAST_STEP);
        let mut last = phase_end.unwrap_or(LAST_STEP).min(search_end);
        let (mut stop, mut for_ever) = (None, phase.laps.is_none());
        let mut line = phase.line.clone();
        for residue in 0..period {
            let first = start + residue;
            if first > last || problem.first_step() > last {
                for_ever = false;
                break;
            }
            if residue > 0 {
                line = line.step(&self.stepper)?;
            }
            for pair in 0..self.question.pair_count() {
                let Some(span) = last.checked_sub(first) else { break };
                // The first lap that is not refuted, if there is one.
                let mut open = Some(problem.first_step().saturating_sub(first).div_ceil(period));
                while let Some(lap) = open.filter(|&lap| lap <= span / period) {
                    let step = first + lap * period;
                    match self.decide_lap(&line, residue, pair, lap..=span / period, for_ever) {
                        Ok(GameResult::Unsat(through)) => {
                            open = through.map(|lap| lap + 1);
                            continue;
                        }
                        Ok(GameResult::Sat((rows, solution))) => {
                            stop = Some(Ok(SolvedStep { step, pair, rows, solution }));
                        }
                        // Another pair may still be reached before this lap.
                        Err(Error::OutOfRange) => stop = Some(Err(Error::OutOfRange)),
                        Err(error) => return Err(error),
                    }
                    // Only earlier steps matter from here on. A phase never starts at step 0.
                    last = step - 1;
                    break;
                }
                for_ever &= open.is_none();
            }
        }
        if last >= problem.first_step() {
            self.finish_step(last);
        }
        Ok(match stop {
            Some(hit) => Some(SearchEnd::Reached(hit?)),
            None if for_ever && phase.rigid && problem.shift_is_free() => {
                Some(SearchEnd::Never(Argument::Periodic { from: start, period }))
            }
            None if for_ever => {
                Some(SearchEnd::Never(Argument::LinearPhase { from: start, period }))
            }
            None if Some(last) == problem.horizon() => Some(SearchEnd::Horizon(last)),
            None if last == search_end => return Err(Error::OutOfRange),
            None => None,
        })
    }

    /// Decides the first of `laps`. If `endless`, a refutation that holds for ever is welcome.
    fn decide_lap(
        &mut self,
        line: &AffineRows,
        residue: u64,
        nth: usize,
        laps: RangeInclusive<u64>,
        endless: bool,
    ) -> Result<LapResult> {
        let (lap, pair, control) = (*laps.start(), self.question.pair(nth), self.control);
        let rows = line.rows(lap)?;
        let refutation = match self.decide(nth, &rows, pair.missed_bound(&rows))? {
            GameResult::Sat(solution) => return Ok(GameResult::Sat((rows, solution))),
            GameResult::Unsat(refutation) => refutation,
        };
        let at = |lap| {
            control.proceed()?;
            refutation
                .potentials(pair, CycleTest::Refutes, |row, column| line.entry(lap, row, column))
        };
        let at_first = at(lap)?.ok_or(Error::Internal("a refutation fails its own test"))?;
        let slope = |row, column| Ok(line.slope(row, column));
        let rates = if endless {
            refutation.potentials(pair, CycleTest::NeverWeakens, slope)?
        } else {
            None
        };
        let (through, at_last) = match rates {
            Some(rates) => (None, rates),
            None => {
                let (through, values) = last_holding(laps, at_first.clone(), at)?;
                (Some(through), values)
            }
        };
        if let Some(record) = &mut self.record {
            let ends = [(Some(lap), &at_first[..]), (through, &at_last[..])];
            record.add(residue, self.question.cover(pair, &refutation, ends)?);
        }
        self.remember(nth, refutation);
        Ok(GameResult::Unsat(through))
    }
}

/// The last of `laps` at which `test` passes, and its result there. It passes at the first, with
/// `passed`, and on an interval. Overflow counts as failing: the next game reports it.
fn last_holding<V>(
    laps: RangeInclusive<u64>,
    mut passed: V,
    test: impl Fn(u64) -> Result<Option<V>>,
) -> Result<(u64, V)> {
    let (first, last) = laps.into_inner();
    let (mut good, mut bad, mut probe) = (first, last + 1, last);
    while bad - good > 1 {
        debug_assert!(good < probe && probe < bad);
        match test(probe) {
            Ok(Some(result)) => (good, passed) = (probe, result),
            Ok(None) | Err(Error::OutOfRange) => bad = probe,
            Err(error) => return Err(error),
        }
        // Growing from the near end keeps a short interval cheap.
        probe = good + ((bad - good) / 2).min((good - first).saturating_mul(8).max(1));
    }
    Ok((good, passed))
}
