//! Moves one state any number of steps, in checked integers.
//!
//! Three plain methods: single steps, jumps along a straight line, and repeated squaring.
//!
//! A jump rests on convexity. Let `F` be `c` steps and `d = F(x) − x`. Each entry of `F(x + q·d)`
//! is a maximum of lines in `q`, so it is convex. If it meets the line `x + (q+1)·d` at `q = 0`,
//! `q = 1` and `q = Q`, it is that line all the way between, and so `F^(Q+1)(x) = x + (Q+1)·d`.

use rayon::prelude::*;

use super::{LOST, Raised, after, narrow::NarrowState, rings::Rings};
use crate::{Control, Dynamics, Error, Matrix, Rational, Result, algebra::lcm};

/// Up to here, single steps are cheaper than looking for anything better.
const FEW_STEPS: u64 = 64;
/// A step over fewer entries is done before another thread has woken.
const ENTRIES_WORTH_SHARING: usize = 1 << 18;
/// Squaring holds two dense matrices of 128-bit numbers.
const MOST_EVENTS_TO_SQUARE: usize = 2_000;
/// Bounds the fingerprints kept, and so the period that a jump can have.
const LONGEST_HISTORY: usize = 1 << 22;

type State = Vec<i128>;

pub(super) struct Stepper<'a> {
    dynamics: &'a Dynamics,
    denominator: i128,
    form: Form<'a>,
}

enum Form<'a> {
    /// A matrix with no empty row, and what turns its numerators into ones over the denominator.
    Matrix(&'a Matrix, i128),
    Graph(Rings<'a>),
    /// The rings of each mode, and the mode of each step.
    Modes(Vec<Rings<'a>>, &'a [usize]),
}

impl<'a> Stepper<'a> {
    /// A stepper for the shortest delays, and `start` in its units. It uses the arcs, unless it is
    /// given the system's `matrix`. If there are `modes`, it takes no more steps than those.
    pub(super) fn new(
        (dynamics, modes): (&'a Dynamics, &'a [usize]),
        matrix: Option<&'a Matrix>,
        start: &[Rational],
        raised: &[Raised],
    ) -> Result<(Self, State)> {
        let times = start.iter().chain(raised.iter().map(|late| &late.time));
        let denominator =
            times.map(|time| time.denominator()).try_fold(dynamics.denominator()?, lcm)?;
        let form = match matrix {
            Some(matrix) if raised.is_empty() && !dynamics.loses_times() => {
                Form::Matrix(matrix, matrix.rescaling(denominator)?.0)
            }
            _ if dynamics.order().is_some() => {
                let rings = dynamics.modes().iter().map(|mode| Rings::new(mode, denominator));
                Form::Modes(rings.collect::<Result<_>>()?, modes)
            }
            _ => Form::Graph(Rings::new(dynamics, denominator)?),
        };
        let state: State = start.iter().map(|it| it.scaled(denominator)).collect::<Result<_>>()?;
        if state.contains(&LOST) {
            return Err(Error::OutOfRange);
        }
        Ok((Self { dynamics, denominator, form }, state))
    }

    /// A time in the stepper's units as a fraction, with 0 for ε.
    pub(super) fn time(&self, time: i128) -> Rational {
        Rational::reduced(if time == LOST { 0 } else { time }, self.denominator)
    }

    /// The state `left` steps after the start.
    pub(super) fn advance(
        &self,
        start: State,
        mut left: u64,
        raised: &[Raised],
        control: &Control,
    ) -> Result<State> {
        let mut state = start;
        if let Form::Modes(..) = self.form {
            return self.observed_steps(state, (0, left), raised, control, |_| ());
        }
        if let Some(last) = raised.iter().map(|late| late.step).max() {
            state = self.observed_steps(state, (0, last), raised, control, |_| ())?;
            left = left
                .checked_sub(last)
                .ok_or(Error::BadWitness("its late times are out of order"))?;
        }
        let events = state.len();
        let mut affordable = if events <= MOST_EVENTS_TO_SQUARE && self.dynamics.is_fixed() {
            let squaring = (events as u64).pow(3) * u64::from(left.max(1).ilog2());
            squaring / self.dynamics.arc_count().max(1) as u64 / 4
        } else {
            u64::MAX
        };
        // Leaving the rings for a look costs as much as a step over all states.
        let first_look = 8.max(4 * events / (self.dynamics.arc_count() + 1));
        let mut next_look = first_look;
        while left > FEW_STEPS {
            if affordable == 0 {
                return self.by_squaring(state, left, control);
            }
            let count = (next_look as u64).min(left - FEW_STEPS).min(affordable);
            let mut history = Vec::new();
            state = self.observed_steps(state, (0, count), &[], control, |times| {
                history.push(fingerprint(times));
            })?;
            (left, affordable) = (left - count, affordable - count);
            let before = left;
            if let Some(period) = likely_period(&history) {
                (state, left) = self.jump(state, period, left, control)?;
                affordable = affordable.saturating_sub(period * 64);
            }
            // Only a long jump earns another early look, so looking stays a fraction of the work.
            let long = before - left > 64 * count;
            next_look = if long { first_look } else { (2 * next_look).min(LONGEST_HISTORY) };
        }
        self.steps(state, left, control)
    }

    fn steps(&self, state: State, count: u64, control: &Control) -> Result<State> {
        self.observed_steps(state, (0, count), &[], control, |_| ())
    }

    /// Takes `(done, count)` steps singly, from step `done + 1` on. The `raised` times come
    /// in the order of their steps and of firing. `observe` sees the nodes after each step.
    pub(super) fn observed_steps(
        &self,
        mut state: State,
        steps @ (done, count): (u64, u64),
        mut raised: &[Raised],
        control: &Control,
        mut observe: impl FnMut(&mut dyn Iterator<Item = i128>),
    ) -> Result<State> {
        let (matrix, factor) = match &self.form {
            Form::Graph(rings) => return rings.steps(state, steps, raised, control, observe),
            Form::Modes(rings, modes) => {
                let mut done = done;
                for same in modes[done as usize..][..count as usize].chunk_by(usize::eq) {
                    control.proceed()?;
                    let steps @ (_, count) = (done, same.len() as u64);
                    done += count;
                    let own;
                    (own, raised) =
                        raised.split_at(raised.iter().take_while(|it| it.step <= done).count());
                    state = rings[same[0]].steps(state, steps, own, control, &mut observe)?;
                }
                return match raised {
                    [] => Ok(state),
                    _ => Err(Error::BadWitness("its late times are out of order")),
                };
            }
            Form::Matrix(matrix, factor) => (matrix, *factor),
        };
        for _ in 0..count {
            control.proceed()?;
            let narrow = NarrowState::new(matrix, factor, &state);
            let next = |event| match narrow.as_ref().and_then(|narrow| narrow.latest(event)) {
                Some(time) => Ok(time),
                None => latest(scaled_row(matrix, factor, event), &state),
            };
            state = match matrix.finite_entries() {
                ..ENTRIES_WORTH_SHARING => (0..state.len()).map(next).collect::<Result<_>>()?,
                _ => (0..state.len()).into_par_iter().map(next).collect::<Result<_>>()?,
            };
            observe(&mut state.iter().copied());
        }
        Ok(state)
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
        if state.iter().zip(&next).any(|(&x, &y)| (x == LOST) != (y == LOST)) {
            return Ok((next, left - period));
        }
        let on_line = |laps: u64| -> Option<State> {
            let at = |(&x, &y): (&i128, &i128)| match x {
                LOST => Some(LOST),
                _ => after(x, y.checked_sub(x)?.checked_mul(laps.into())?).ok(),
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
        let matrix = self.dynamics.matrix().ok_or(Error::TooLarge)?;
        let (factor, _) = matrix.rescaling(self.denominator)?;
        let mut power: Vec<Vec<(usize, i128)>> =
            (0..events).map(|event| scaled_row(matrix, factor, event).collect()).collect();
        loop {
            if left & 1 == 1 {
                let next = |row: &Vec<_>| latest(row.iter().copied(), &state);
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

/// A row's numerators times `factor`, which `rescaling` has found to fit.
fn scaled_row(matrix: &Matrix, factor: i128, event: usize) -> impl Iterator<Item = (usize, i128)> {
    matrix.scaled_row(event).map(move |(source, delay)| (source, delay * factor))
}

fn latest(mut delays: impl Iterator<Item = (usize, i128)>, state: &[i128]) -> Result<i128> {
    delays.try_fold(LOST, |latest, (source, delay)| Ok(latest.max(after(state[source], delay)?)))
}

/// Linear in the times, so states on a line have fingerprints on a line.
fn fingerprint(times: &mut dyn Iterator<Item = i128>) -> u64 {
    times
        .fold(0, |sum: u64, time| sum.wrapping_mul(0x2545_F491_4F6C_DD1D).wrapping_add(time as u64))
}

/// The least distance at which the last third of the fingerprints lie on lines.
/// It is only a guess: the jump checks it.
fn likely_period(history: &[u64]) -> Option<u64> {
    let last = history.len().checked_sub(1)?;
    let straight = |end: usize, gap: usize| {
        let [a, b, c] = [end - 2 * gap, end - gap, end].map(|at| history[at]);
        c.wrapping_sub(b) == b.wrapping_sub(a)
    };
    // Many tokens make long straight stretches, which every gap fits. Few fit the last bend.
    let (first, bend) = (last - last / 3, (2..=last).rev().find(|&end| !straight(end, 1)));
    let at_bend = bend.into_iter().flat_map(|bend| (bend - 2).max(first)..=bend);
    let ends = at_bend.chain((first..=last).rev());
    let fits = |&gap: &usize| ends.clone().all(|end| straight(end, gap));
    (1..=last / 3).find(fits).map(|gap| gap as u64)
}
