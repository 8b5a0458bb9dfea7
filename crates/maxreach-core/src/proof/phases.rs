//! Checks that a list of stretches is how the watched rows really move, and that their
//! refutations leave no step and no pair of alternatives out.
//!
//! The proof holds no rows: they are computed here by the plainest product. Every step computed is
//! listed in the proof, so the work is bounded by the proof's size times the model's.
//!
//! In a stretch, laps 0 and 1 are computed and so fix a line for each entry. An entry one step on
//! is convex in the lap. If it also meets its line at the last lap, or has the line's slope in the
//! limit, it is that line throughout.

use std::collections::HashMap;

use super::{
    Checked, Cover, Stretch, Time,
    cover::{Premises, at_end},
    reject, require,
};
use crate::{Argument, Constraint, Control, Error, Problem, Term};

type Row = Vec<Option<i128>>;

/// `base + lap · slope`, for each watched row.
struct Line {
    base: Vec<Row>,
    slope: Vec<Row>,
}

struct Checker<'a> {
    problem: &'a Problem,
    control: &'a Control,
    /// The finite entries of each row of the matrix.
    delays: Vec<Vec<(usize, i128)>>,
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
    through: Option<u64>,
    control: &Control,
) -> Checked<Option<Argument>> {
    let matrix = problem.dynamics().matrix().ok_or(Error::NeedsFixedDelays("this proof"))?;
    require(
        first_step <= problem.first_step().min(1),
        "the proof starts after the first step that counts",
    )?;
    let (events, denominator) = (problem.events(), problem.denominator());
    let row =
        |event| matrix.row(event).map(|(at, delay)| Ok((at, delay.scaled(denominator)?))).collect();
    let terms: Vec<_> =
        problem.target().terms().into_iter().filter(|&term| term != Term::Zero).collect();
    let checker = Checker {
        problem,
        control,
        delays: (0..events).map(row).collect::<Checked<_>>()?,
        watched: terms.iter().map(|&term| at_end(term)).zip(0..).collect(),
        initial: problem.initial().alternatives().collect(),
        target: problem.target().alternatives().collect(),
        through,
    };
    let first_row = |&term: &Term| {
        let unit: Row =
            (0..events).map(|event| (Some(event) == term.event()).then_some(0)).collect();
        match (term, first_step) {
            (Term::Previous(_), 0) => Err(Error::NoPreviousStep.into()),
            (Term::Event(_), 1) => checker.times_matrix(&unit, true),
            _ => Ok(unit),
        }
    };
    let (mut rows, mut step) =
        (terms.iter().map(first_row).collect::<Checked<Vec<_>>>()?, first_step);
    for stretch in stretches {
        let period = stretch.residues.len() as u64;
        let line = checker.stretch(stretch, rows, step)?;
        let Some(laps) = stretch.laps else {
            return Ok(Some(Argument::LinearPhase { from: step, period }));
        };
        step = laps.saturating_mul(period).saturating_add(step);
        if through.is_some_and(|through| step > through) {
            return Ok(None);
        }
        require(step < u64::MAX / 2, "a stretch ends past the last step that can be counted")?;
        rows = line.at(laps)?;
    }
    reject(&format!("nothing covers step {step}"))
}

impl Checker<'_> {
    /// Checks a stretch that starts at step `start` with `rows`, and returns its line there.
    fn stretch(&self, stretch: &Stretch, rows: Vec<Row>, start: u64) -> Checked<Line> {
        let period = stretch.residues.len() as u64;
        require(period > 0 && stretch.laps != Some(0), "a stretch has no steps")?;
        let second = (0..period).try_fold(rows.clone(), |rows, _| self.step(&rows, true))?;
        if (period, stretch.laps) == (1, Some(1)) {
            // A single step may change the ε pattern, so it lies on no line.
            self.residue(&stretch.residues[0], &Line::through(&rows, &rows)?, start, 1, Some(0))?;
            return Line::through(&second, &second);
        }
        // Laps past the last step to be covered prove nothing, so they need not be true.
        let needed = self.through.map(|through| through.saturating_sub(start) / period);
        let last_lap = stretch.laps.map(|laps| laps - 1).into_iter().chain(needed).min();
        let first = Line::through(&rows, &second)?;
        let mut line = Line::through(&rows, &second)?;
        for (step, covers) in (start..).zip(&stretch.residues) {
            self.residue(covers, &line, step, period, last_lap)?;
            let next =
                Line::through(&self.step(&line.base, true)?, &self.step(&line.at(1)?, true)?)?;
            let stays = match last_lap {
                Some(lap) => self.step(&line.at(lap)?, true)? == next.at(lap)?,
                None => self.step(&line.slope, false)? == next.slope,
            };
            require(
                stays,
                &format!("the phase from step {start} does not last as long as claimed"),
            )?;
            line = next;
        }
        require(
            line.slope == first.slope,
            &format!("the rows from step {start} on are not linear"),
        )?;
        Ok(first)
    }

    /// Checks that every pair is refuted at each step `step + lap · period` that must be covered.
    fn residue(
        &self,
        covers: &[Cover],
        line: &Line,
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
            self.cover(cover, line).map_err(|error| {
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

    fn cover(&self, cover: &Cover, line: &Line) -> Checked {
        self.control.proceed()?;
        let (Some(initial), Some(target)) =
            (self.initial.get(cover.initial), self.target.get(cover.target))
        else {
            return reject("it cites an alternative that the question lacks");
        };
        let premises = Premises { initial, target, denominator: self.problem.denominator() };
        let row = |time| match self.watched.get(&time) {
            Some(&row) => Ok(row),
            None => reject("it cites a time that the target does not mention"),
        };
        premises.at_first_lap(cover, &|time| line.row_at(row(time)?, cover.first_lap))?;
        match cover.last_lap {
            Some(lap) if lap == cover.first_lap => Ok(()),
            Some(lap) if lap < cover.first_lap => reject("it ends before it begins"),
            Some(lap) => premises.at_last_lap(cover, &|time| line.row_at(row(time)?, lap)),
            None => premises.for_ever(cover, &|time| Ok(line.slope[row(time)?].clone())),
        }
    }

    fn step(&self, rows: &[Row], with_delays: bool) -> Checked<Vec<Row>> {
        rows.iter().map(|row| self.times_matrix(row, with_delays)).collect()
    }

    /// `row ⊗ A`; without delays, every finite entry of `A` counts as 0.
    fn times_matrix(&self, row: &Row, with_delays: bool) -> Checked<Row> {
        self.control.proceed()?;
        let mut product = vec![None; row.len()];
        for (entry, delays) in row.iter().zip(&self.delays) {
            let Some(entry) = entry else { continue };
            for &(column, delay) in delays {
                let Some(sum) = entry.checked_add(if with_delays { delay } else { 0 }) else {
                    return Err(Error::OutOfRange.into());
                };
                product[column] = product[column].max(Some(sum));
            }
        }
        Ok(product)
    }
}

impl Line {
    /// The line that has these rows at laps 0 and 1.
    fn through(first: &[Row], second: &[Row]) -> Checked<Self> {
        let slope = |(a, b): (&Row, &Row)| combine(a, b, |a, b| b.checked_sub(a));
        Ok(Self {
            base: first.to_vec(),
            slope: first.iter().zip(second).map(slope).collect::<Checked<_>>()?,
        })
    }

    fn at(&self, lap: u64) -> Checked<Vec<Row>> {
        (0..self.base.len()).map(|row| self.row_at(row, lap)).collect()
    }

    fn row_at(&self, row: usize, lap: u64) -> Checked<Row> {
        combine(&self.base[row], &self.slope[row], |base, slope| {
            slope.checked_mul(lap.into())?.checked_add(base)
        })
    }
}

fn combine(a: &Row, b: &Row, operation: impl Fn(i128, i128) -> Option<i128>) -> Checked<Row> {
    let entry = |pair| match pair {
        (&Some(a), &Some(b)) => Ok(Some(operation(a, b).ok_or(Error::OutOfRange)?)),
        (None, None) => Ok(None),
        _ => reject("the rows of a phase have ε in different places from lap to lap"),
    };
    a.iter().zip(b).map(entry).collect()
}
