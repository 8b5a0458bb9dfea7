//! Moves one state any number of steps, in checked integers.
//!
//! Three plain methods: single steps, jumps along a straight line, and repeated squaring.
//!
//! A jump rests on convexity. Let `F` be `c` steps and `d = F(x) − x`. Each entry of `F(x + q·d)`
//! is a maximum of lines in `q`, so it is convex. If it meets the line `x + (q+1)·d` at `q = 0`,
//! `q = 1` and `q = Q`, it is that line all the way between, and so `F^(Q+1)(x) = x + (Q+1)·d`.

use super::narrow::NarrowState;
use crate::{Control, Error, Matrix, Rational, Result, algebra::lcm};

/// Up to here, single steps are cheaper than looking for anything better.
const FEW_STEPS: u64 = 64;
/// Squaring holds two dense matrices of 128-bit numbers.
const MOST_EVENTS_TO_SQUARE: usize = 2_000;
/// Bounds the fingerprints kept, and so the period that a jump can have.
const LONGEST_HISTORY: usize = 1 << 22;

type State = Vec<i128>;

pub(super) struct Stepper<'a> {
    matrix: &'a Matrix,
    denominator: i128,
    /// Turns the matrix's numerators into ones over `denominator`.
    factor: i128,
}

impl<'a> Stepper<'a> {
    /// A stepper for a matrix with no empty row, and `start` in its units.
    pub(super) fn new(matrix: &'a Matrix, start: &[Rational]) -> Result<(Self, State)> {
        let mut denominators = start.iter().map(|time| time.denominator());
        let denominator = denominators.try_fold(matrix.denominator(), lcm)?;
        let (factor, _) = matrix.rescaling(denominator)?;
        let state = start.iter().map(|time| time.scaled(denominator)).collect::<Result<_>>()?;
        Ok((Self { matrix, denominator, factor }, state))
    }

    pub(super) fn times(&self, state: &[i128]) -> Result<Vec<Rational>> {
        state.iter().map(|&time| Rational::new(time, self.denominator)).collect()
    }

    pub(super) fn step(&self, state: &[i128]) -> Result<State> {
        let narrow = NarrowState::new(self.matrix, self.factor, state);
        let next = |event| match narrow.as_ref().and_then(|narrow| narrow.latest(event)) {
            Some(time) => Ok(time),
            None => latest(self.delays_into(event), state)?.ok_or(Error::EmptyRow(event)),
        };
        (0..state.len()).map(next).collect()
    }

    pub(super) fn advance(
        &self,
        mut state: State,
        mut left: u64,
        control: &Control,
    ) -> Result<State> {
        let events = state.len();
        let mut affordable = if events <= MOST_EVENTS_TO_SQUARE {
            let squaring = (events as u64).pow(3) * u64::from(left.max(1).ilog2());
            squaring / self.matrix.finite_entries().max(1) as u64 / 4
        } else {
            u64::MAX
        };
        let (mut history, mut next_look) = (Vec::new(), 8);
        while left > FEW_STEPS {
            if affordable == 0 {
                return self.by_squaring(state, left, control);
            }
            history.push(fingerprint(&state));
            if history.len() == next_look {
                let before = left;
                if let Some(period) = likely_period(&history) {
                    (state, left) = self.jump(state, period, left, control)?;
                    affordable = affordable.saturating_sub(period * 64);
                }
                // Only a long jump earns another early look, so looking stays a fraction of the work.
                let long = before - left > 64 * history.len() as u64;
                next_look = if long { 8 } else { (2 * next_look).min(LONGEST_HISTORY) };
                history.clear();
                continue;
            }
            state = self.steps(state, 1, control)?;
            left -= 1;
            affordable -= 1;
        }
        self.steps(state, left, control)
    }

    fn delays_into(&self, event: usize) -> impl Iterator<Item = (usize, i128)> {
        // `new` has checked that the largest of these products fits.
        self.matrix.scaled_row(event).map(|(source, delay)| (source, delay * self.factor))
    }

    fn steps(&self, state: State, count: u64, control: &Control) -> Result<State> {
        (0..count).try_fold(state, |state, _| control.proceed().and_then(|()| self.step(&state)))
    }

    /// Goes as many whole periods along a straight line as is right and as `left` allows.
    fn jump(
        &self,
        state: State,
        period: u64,
        left: u64,
        control: &Control,
    ) -> Result<(State, u64)> {
        let most_laps = left / period;
        if most_laps < 2 {
            return Ok((state, left));
        }
        let next = self.steps(state.clone(), period, control)?;
        let on_line = |laps: u64| -> Option<State> {
            let at = |(x, y): (&i128, &i128)| {
                y.checked_sub(*x)?.checked_mul(laps.into())?.checked_add(*x)
            };
            state.iter().zip(&next).map(at).collect()
        };
        let arrives = |laps: u64| match (on_line(laps - 1), on_line(laps)) {
            (Some(from), Some(to)) => match self.steps(from, period, control) {
                Err(Error::OutOfRange) => Ok(false),
                reached => Ok(reached? == to),
            },
            _ => Ok(false),
        };
        let (mut right, mut wrong) = (1, 2);
        if arrives(2)? {
            (right, wrong) = (2, most_laps + 1);
            let mut probe = most_laps;
            while wrong - right > 1 {
                if arrives(probe)? {
                    right = probe
                } else {
                    wrong = probe
                }
                probe = (right + (wrong - right) / 2).min(right.saturating_mul(4));
            }
        }
        debug_assert_eq!(right + 1, wrong);
        Ok((on_line(right).ok_or(Error::OutOfRange)?, left - right * period))
    }

    fn by_squaring(&self, mut state: State, mut left: u64, control: &Control) -> Result<State> {
        let events = state.len();
        let mut power: Vec<Vec<(usize, i128)>> =
            (0..events).map(|event| self.delays_into(event).collect()).collect();
        loop {
            if left & 1 == 1 {
                let next =
                    |row: &Vec<_>| latest(row.iter().copied(), &state)?.ok_or(Error::OutOfRange);
                state = power.iter().map(next).collect::<Result<_>>()?;
            }
            left >>= 1;
            if left == 0 {
                return Ok(state);
            }
            let twice = |row: &Vec<(usize, i128)>| {
                control.proceed()?;
                let mut sums = vec![None; events];
                for &(middle, late) in row {
                    for &(source, early) in &power[middle] {
                        let sum = late.checked_add(early).ok_or(Error::OutOfRange)?;
                        sums[source] = sums[source].max(Some(sum));
                    }
                }
                Ok((0..).zip(sums).filter_map(|(source, sum)| Some((source, sum?))).collect())
            };
            power = power.iter().map(twice).collect::<Result<_>>()?;
        }
    }
}

fn latest(delays: impl Iterator<Item = (usize, i128)>, state: &[i128]) -> Result<Option<i128>> {
    let mut latest = None;
    for (source, delay) in delays {
        let Some(time) = state[source].checked_add(delay) else {
            return Err(Error::OutOfRange);
        };
        latest = latest.max(Some(time));
    }
    Ok(latest)
}

/// Linear in the state, so states on a line have fingerprints on a line.
fn fingerprint(state: &[i128]) -> i128 {
    state
        .iter()
        .fold(0, |sum: i128, &time| sum.wrapping_mul(0x2545_F491_4F6C_DD1D).wrapping_add(time))
}

/// The least distance at which the fingerprints lie on lines, in the middle and at the end.
/// It is only a guess: the jump checks it.
fn likely_period(history: &[i128]) -> Option<u64> {
    let last = history.len() - 1;
    let straight = |end: usize, gap: usize| {
        let [a, b, c] = [end - 2 * gap, end - gap, end].map(|at| history[at]);
        c.wrapping_sub(b) == b.wrapping_sub(a)
    };
    let fits = |&gap: &usize| straight(last, gap) && straight(last - last / 3, gap);
    (1..=last / 3).find(fits).map(|gap| gap as u64)
}
