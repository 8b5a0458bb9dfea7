//! Linear phases: stretches of steps in which every watched entry grows at its own fixed rate.
//!
//! Invariant: `r` steps into lap `q` of a phase, the rows are `base_r + q·slope_r`.
//!
//! An entry one step later is a maximum of lines in `q`, and so convex. By construction it meets
//! its claimed line at laps 0 and 1, so from there on it is never below that line, and it leaves
//! the line only when a steeper term overtakes. The first such crossing ends the phase.

use super::{rows::WatchedRows, stepper::RowStepper};
use crate::{Control, Error, Result};

/// The rows at one residue as affine functions of the lap, given by laps 0 and 1.
#[derive(Clone, Debug)]
pub(super) struct AffineRows {
    first: WatchedRows,
    second: WatchedRows,
}

impl AffineRows {
    /// An entry's base and slope.
    #[inline]
    fn parts(&self, row: usize, column: usize) -> Option<(i128, i128)> {
        let base = self.first.entry(row, column)?;
        Some((base, self.second.entry(row, column)? - base))
    }

    #[inline]
    pub(super) fn slope(&self, row: usize, column: usize) -> Option<i128> {
        self.parts(row, column).map(|(_, slope)| slope)
    }

    #[inline]
    pub(super) fn entry(&self, lap: u64, row: usize, column: usize) -> Result<Option<i128>> {
        let at_lap = |(base, slope): (i128, i128)| slope.checked_mul(lap.into())?.checked_add(base);
        self.parts(row, column).map(|parts| at_lap(parts).ok_or(Error::OutOfRange)).transpose()
    }

    pub(super) fn rows(&self, lap: u64) -> Result<WatchedRows> {
        if lap == 0 {
            return Ok(self.first.clone());
        }
        WatchedRows::from_entries(self.first.shape(), |row, column| self.entry(lap, row, column))
    }

    /// The line one step further into the lap.
    pub(super) fn step(&self, stepper: &RowStepper) -> Result<Self> {
        Ok(Self { first: stepper.step(&self.first)?, second: stepper.step(&self.second)? })
    }

    fn cells(&self) -> impl Iterator<Item = (usize, usize)> + use<> {
        let (rows, columns) = self.first.shape();
        (0..rows).flat_map(move |row| (0..columns).map(move |column| (row, column)))
    }

    /// The last lap at which one step maps this line to `next`; `None` if it always does.
    fn last_lap_into(
        &self,
        next: &Self,
        stepper: &RowStepper,
        control: &Control,
    ) -> Result<Option<i128>> {
        let (rows, columns) = self.first.shape();
        let mut last = None;
        for row in 0..rows {
            control.proceed()?;
            let claimed: Vec<_> = (0..columns).map(|column| next.parts(row, column)).collect();
            let flattest = claimed.iter().flatten().map(|&(_, slope)| slope).min();
            for middle in 0..columns {
                let steep = |&(_, slope): &(i128, i128)| Some(slope) > flattest;
                let Some((base, slope)) = self.parts(row, middle).filter(steep) else { continue };
                for (column, delay) in stepper.delays_into(middle) {
                    if let Some((top, top_slope)) = claimed[column]
                        && slope > top_slope
                    {
                        let gain = slope.checked_sub(top_slope).ok_or(Error::OutOfRange)?;
                        let crossing = (top - base - delay) / gain;
                        debug_assert!(crossing >= 1, "no term is above a maximum at laps 0 and 1");
                        last = Some(last.map_or(crossing, |last: i128| last.min(crossing)));
                    }
                }
            }
        }
        Ok(last)
    }
}

#[derive(Debug)]
pub(super) struct Phase {
    /// The rows at the start of each lap.
    pub(super) line: AffineRows,
    pub(super) period: u64,
    /// The number of whole laps, after which `line` still gives the rows; `None` for no end.
    pub(super) laps: Option<u64>,
    /// Whether all entries have one slope, so that a lap only shifts the rows.
    pub(super) rigid: bool,
}

impl Phase {
    /// The phase with this period that starts with `rows`, if there is one.
    pub(super) fn prove(
        rows: &WatchedRows,
        period: u64,
        stepper: &RowStepper,
        control: &Control,
    ) -> Result<Option<Self>> {
        let second = (1..period).try_fold(stepper.step(rows)?, |rows, _| stepper.step(&rows))?;
        let line = AffineRows { first: rows.clone(), second };
        if line.first.has_shape_of(&line.second) {
            // A shifted row steps to the shifted result, so this goes on for ever.
            let mut shifts = line.second.offsets.iter().zip(&rows.offsets).map(|(b, a)| b - a);
            let first_shift = shifts.next();
            let rigid = shifts.all(|shift| Some(shift) == first_shift);
            return Ok(Some(Self { line, period, laps: None, rigid }));
        }
        let finite_in = |rows: &WatchedRows, (row, column)| rows.entry(row, column).is_some();
        if line.cells().any(|cell| finite_in(&line.first, cell) != finite_in(&line.second, cell)) {
            return Ok(None);
        }
        let (mut current, mut last_lap) = (line.clone(), None);
        for _ in 0..period {
            let next = current.step(stepper)?;
            let crossing = current.last_lap_into(&next, stepper, control)?;
            last_lap = last_lap.into_iter().chain(crossing).min();
            if last_lap == Some(1) {
                return Ok(None);
            }
            current = next;
        }
        // After a whole lap the line must be itself again, one lap on.
        if line.cells().any(|(row, column)| current.slope(row, column) != line.slope(row, column)) {
            return Ok(None);
        }
        let laps = last_lap.map(|last| u64::try_from(last + 1).unwrap_or(u64::MAX));
        Ok(Some(Self { line, period, laps, rigid: false }))
    }
}
