//! Checks that a list of stretches is how the watched rows really move, and that their
//! refutations leave no step and no pair of alternatives out.
//!
//! The proof holds no rows: they are computed here by the checker's own product. Every step computed is
//! listed in the proof, so the work is bounded by the proof's size times the model's.
//!
//! Invariant: the rows at hand are those of `A^step`. In a stretch, laps 0 and 1 are computed and so
//! fix a line for each entry. An entry one step on is convex in the lap. If it also meets its line
//! at the last lap, or has the line's slope in the limit, it is that line throughout.

use std::collections::HashMap;

use super::{
    Checked, Cover, Stretch, Time,
    affine::AffineRows,
    cover::{CitedRows, Premises, at_end},
    derived,
    product::{PlainRow, RowProduct},
    reject, require,
};
use crate::{Argument, Constraint, Control, Error, Problem, Term};

/// The watched rows at the steps that one list of covers speaks of.
#[derive(Clone, Copy)]
enum StepRows<'a> {
    /// A single step may change the places of ε, so it lies on no line.
    Single(&'a dyn Fn(usize, usize) -> Checked<Option<i128>>),
    Laps(&'a AffineRows),
}

struct PhaseChecker<'a> {
    problem: &'a Problem,
    control: &'a Control,
    product: RowProduct<'a>,
    /// Which row gives each time that the target mentions.
    watched: HashMap<Time, usize>,
    initial: Vec<&'a [Constraint]>,
    target: Vec<&'a [Constraint]>,
    through: Option<u64>,
}

pub(super) fn check(
    problem: &Problem,
    first_step: u64,
    stretches: &[Stretch],
    any_start: &[Cover],
    through: Option<u64>,
    control: &Control,
) -> Checked<Option<Argument>> {
    let matrix = derived::matrix_form(problem.dynamics(), control)?;
    let matrix = matrix.ok_or(Error::NeedsFixedDelays("this proof"))?;
    require(
        first_step <= problem.first_step().min(1),
        "the proof starts after the first step that counts",
    )?;
    let (events, denominator) = (problem.events(), problem.denominator());
    let terms: Vec<_> =
        problem.target().terms().into_iter().filter(|&term| term != Term::Zero).collect();
    let checker = PhaseChecker {
        problem,
        control,
        product: RowProduct::new(matrix, denominator, control)?,
        watched: terms.iter().map(|&term| at_end(term)).zip(0..).collect(),
        initial: problem.initial().alternatives().collect(),
        target: problem.target().alternatives().collect(),
        through,
    };
    if first_step == 0 && problem.target().uses_previous() {
        return Err(Error::NoPreviousStep.into());
    }
    let first_entry = |row: usize, column| match (terms[row], first_step) {
        (Term::Event(event), 1) => {
            let delay = matrix.get(event, column).finite();
            Ok(delay.map(|delay| delay.scaled(denominator)).transpose()?)
        }
        (term, _) => Ok((Some(column) == term.event()).then_some(0)),
    };
    if stretches.is_empty() {
        // Writing out all rows would take far longer than reading the entries that are cited.
        return checker.any_start(any_start, StepRows::Single(&first_entry), first_step).map(Some);
    }
    let first_row = |row| (0..events).map(|column| first_entry(row, column)).collect();
    let mut rows: Vec<PlainRow> = (0..terms.len()).map(first_row).collect::<Checked<_>>()?;
    let mut step = first_step;
    for stretch in stretches {
        let period = stretch.residues.len() as u64;
        require(period > 0 && stretch.laps != Some(0), "a stretch has no steps")?;
        let line = if (period, stretch.laps) == (1, Some(1)) {
            checker.residue(
                &stretch.residues[0],
                StepRows::Single(&|row, column| Ok(rows[row][column])),
                step,
                1,
                Some(0),
            )?;
            None
        } else {
            Some(checker.phase(stretch, std::mem::take(&mut rows), step)?)
        };
        let Some(laps) = stretch.laps else {
            return Ok(Some(Argument::LinearPhase { from: step, period }));
        };
        step = laps.saturating_mul(period).saturating_add(step);
        if through.is_some_and(|through| step > through) {
            return Ok(None);
        }
        require(step < u64::MAX / 2, "a stretch ends past the last step that can be counted")?;
        rows = match line {
            Some(line) => line.at(laps)?,
            None => checker.product.of(&rows, true)?,
        };
    }
    checker
        .any_start(any_start, StepRows::Single(&|row, column| Ok(rows[row][column])), step)
        .map(Some)
}

impl PhaseChecker<'_> {
    /// Checks a stretch that starts at step `start` with `rows`, and returns its line there.
    fn phase(&self, stretch: &Stretch, rows: Vec<PlainRow>, start: u64) -> Checked<AffineRows> {
        let (period, step_on) =
            (stretch.residues.len() as u64, |rows: &[_]| self.product.of(rows, true));
        let second = (1..period).try_fold(step_on(&rows)?, |rows, _| step_on(&rows))?;
        // Laps past the last step to be covered prove nothing, so they need not be true.
        let needed = self.through.map(|through| through.saturating_sub(start) / period);
        let last_lap = stretch.laps.map(|laps| laps - 1).into_iter().chain(needed).min();
        let (first, mut later) = (AffineRows::through(rows, &second)?, None);
        for (step, covers) in (start..).zip(&stretch.residues) {
            let line = later.as_ref().unwrap_or(&first);
            self.residue(covers, StepRows::Laps(line), step, period, last_lap)?;
            let next = AffineRows::through(step_on(&line.base)?, &step_on(&line.at(1)?)?)?;
            let stays = match last_lap {
                Some(lap) => step_on(&line.at(lap)?)? == next.at(lap)?,
                None => self.product.of(&line.slope, false)? == next.slope,
            };
            require(
                stays,
                &format!("the phase from step {start} does not last as long as claimed"),
            )?;
            later = Some(next);
        }
        require(
            later.is_some_and(|line| line.slope == first.slope),
            &format!("the rows from step {start} on are not linear"),
        )?;
        Ok(first)
    }

    /// Checks that no start at all is in the target at `step`. Any later state of a run is such a
    /// start, with a time that is early enough in place of each ε.
    fn any_start(&self, covers: &[Cover], rows: StepRows, step: u64) -> Checked<Argument> {
        require(!covers.is_empty(), &format!("nothing covers step {step}"))?;
        require(
            covers.iter().map(|cover| cover.target).eq(0..self.target.len()),
            "each alternative of the target needs one refutation for any start",
        )?;
        for cover in covers {
            let place = || format!("the refutation for step {step} and later");
            self.cover(cover, Some(&[]), rows).map_err(|error| error.at(place))?;
        }
        Ok(Argument::EmptyBackwardSet { step })
    }

    /// Checks that every pair is refuted at each step `step + lap · period` that must be covered.
    fn residue(
        &self,
        covers: &[Cover],
        rows: StepRows,
        step: u64,
        period: u64,
        last_lap: Option<u64>,
    ) -> Checked {
        let first_lap = self.problem.first_step().saturating_sub(step).div_ceil(period);
        let last_lap = match self.through {
            Some(through) if through < step => return Ok(()),
            Some(through) => last_lap.map(|last| last.min((through - step) / period)),
            None => last_lap,
        };
        // For each pair, the first lap that is not covered yet; `None` once all are.
        let open = |lap: Option<u64>| lap.filter(|&lap| last_lap.is_none_or(|last| lap <= last));
        let mut uncovered = HashMap::new();
        for cover in covers {
            self.cover(cover, self.initial.get(cover.initial).copied(), rows).map_err(|error| {
                error.at(|| format!("the refutation for step {step}, lap {}", cover.first_lap))
            })?;
            let next = uncovered.entry((cover.initial, cover.target)).or_insert(Some(first_lap));
            if let Some(lap) = next.filter(|&lap| cover.first_lap <= lap) {
                *next = cover.last_lap.map(|last| last.saturating_add(1).max(lap));
            }
        }
        if open(Some(first_lap)).is_none() {
            return Ok(());
        }
        for pair in
            (0..self.initial.len()).flat_map(|i| (0..self.target.len()).map(move |t| (i, t)))
        {
            if let Some(lap) = open(uncovered.get(&pair).copied().unwrap_or(Some(first_lap))) {
                let (step, initial, target) = (
                    u128::from(step) + u128::from(lap) * u128::from(period),
                    pair.0 + 1,
                    pair.1 + 1,
                );
                return reject(&format!(
                    "nothing refutes step {step} for alternative {initial} of the initial set and {target} of the target"
                ));
            }
        }
        Ok(())
    }

    fn cover(&self, cover: &Cover, initial: Option<&[Constraint]>, rows: StepRows) -> Checked {
        self.control.proceed()?;
        let (Some(initial), Some(target)) = (initial, self.target.get(cover.target)) else {
            return reject("it cites an alternative that the question lacks");
        };
        let premises = Premises { initial, target, denominator: self.problem.denominator() };
        let row = &|time| match self.watched.get(&time) {
            Some(&row) => Ok(row),
            None => reject("it cites a time that the target does not mention"),
        };
        let cited = |entry| CitedRows { events: self.problem.events(), row, entry };
        let line = match rows {
            StepRows::Single(entry) => return premises.at_first_lap(cover, cited(entry)),
            StepRows::Laps(line) => line,
        };
        let first = |row, column| line.entry(cover.first_lap, row, column);
        let last = |row: usize, column: usize| match cover.last_lap {
            Some(lap) => line.entry(lap, row, column),
            None => Ok(line.slope[row][column]),
        };
        premises.at_first_lap(cover, cited(&first))?;
        match cover.last_lap {
            Some(lap) if lap == cover.first_lap => Ok(()),
            Some(lap) if lap < cover.first_lap => reject("it ends before it begins"),
            Some(_) => premises.at_last_lap(cover, cited(&last)),
            None => premises.for_ever(cover, cited(&last)),
        }
    }
}
