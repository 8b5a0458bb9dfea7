//! The runs of `k` steps, as formulas that are handed out once each.
//!
//! Invariant: a formula for a step only defines a time from earlier ones, and rules out no run.
//! So it may stay in the solver for all later steps.

use std::collections::{BTreeSet, HashSet};

use maxreach_core::{
    Control, Direction, Error as CoreError, Problem, Rational, Set, Term, steps::Power,
};
use maxreach_logic::Formula;

use crate::{
    Encoding, Error, Result,
    encoding::{self, Arrival, Half},
    variables::{Occurrence, Variables},
};

/// The most atoms that the steps of one formula may have.
pub(crate) const MOST_ATOMS: u64 = 10_000_000;

/// One half of the equation for one time.
type Need = (Occurrence, Half);

/// A source, and the shortest and longest delay from it.
type Wait = (Occurrence, Rational, Rational);

pub(crate) struct Unrolling<'a> {
    problem: &'a Problem,
    direction: Direction,
    encoding: Encoding,
    /// The step of the initial set.
    start: i64,
    /// The step of the target.
    end: i64,
    /// Steps taken in one shot, and the step at which they end.
    leap: Option<(Power, i64)>,
    variables: Variables,
    written: HashSet<Need>,
    /// Needs that wait for the next call of [`Self::new_steps`].
    pending: Vec<Need>,
    atoms: u64,
}

impl<'a> Unrolling<'a> {
    /// The runs of no step.
    pub(crate) fn new(problem: &'a Problem, direction: Direction, encoding: Encoding) -> Self {
        let (variables, written, pending) = Default::default();
        let (start, end, leap, atoms) = (0, 0, None, 0);
        Self { problem, direction, encoding, start, end, leap, variables, written, pending, atoms }
    }

    /// Starts again, with the runs of `power.step()` steps.
    pub(crate) fn leap(&mut self, power: &Power) -> Result<()> {
        *self = Self::new(self.problem, self.direction, self.encoding);
        let last = self.extend(i64::try_from(power.step()).map_err(|_| CoreError::OutOfRange)?)?;
        self.leap = Some((power.clone(), last));
        Ok(())
    }

    /// Makes the runs one step longer.
    pub(crate) fn step(&mut self) -> Result<()> {
        self.extend(1).map(|_| ())
    }

    /// Adds steps at the end that moves, and returns the last of them.
    fn extend(&mut self, steps: i64) -> Result<i64> {
        let last = match self.direction {
            Direction::Forward => {
                self.end = self.end.checked_add(steps).ok_or(CoreError::OutOfRange)?;
                self.end
            }
            Direction::Backward => {
                let earlier = self.start.checked_sub(steps).ok_or(CoreError::OutOfRange)?;
                std::mem::replace(&mut self.start, earlier)
            }
        };
        if self.encoding == Encoding::Paper {
            for event in 0..self.problem.events() {
                self.need_both_halves(Occurrence { step: last, event });
            }
        }
        Ok(last)
    }

    pub(crate) fn start(&self) -> i64 {
        self.start
    }

    /// The number of steps `k`.
    pub(crate) fn steps(&self) -> u64 {
        self.end.abs_diff(self.start)
    }

    pub(crate) fn variables(&self) -> &Variables {
        &self.variables
    }

    pub(crate) fn initial(&mut self) -> Result<Formula> {
        self.set(self.problem.initial(), self.start)
    }

    /// The target. Call [`Self::new_steps`] after it, for the times that it mentions.
    pub(crate) fn target(&mut self) -> Result<Formula> {
        for constraint in self.problem.target().constraints() {
            let sides = [(constraint.left(), Half::Ceiling), (constraint.right(), Half::Floor)];
            for (term, half) in sides {
                match occurrence(term, self.end) {
                    Some(time) if self.encoding == Encoding::Paper => self.need_both_halves(time),
                    time => self.pending.extend(time.map(|time| (time, half))),
                }
            }
        }
        self.set(self.problem.target(), self.end)
    }

    /// The formulas of the steps that are needed now and were not before, earliest first.
    pub(crate) fn new_steps(&mut self, control: &Control) -> Result<Vec<Formula>> {
        let needs = self.new_needs(control)?;
        let mut formulas = Vec::with_capacity(needs.len());
        for (time, half) in needs {
            proceed(control)?;
            let mut arrivals = Vec::new();
            for (source, lower, upper) in self.waits(time)? {
                arrivals.push(Arrival { source: self.variables.of(source)?, lower, upper });
            }
            formulas.push(self.encoding.maximum(half, self.variables.of(time)?, &arrivals)?);
        }
        Ok(formulas)
    }

    /// Follows the pending needs back to the start, where they wait for an earlier step.
    fn new_needs(&mut self, control: &Control) -> Result<BTreeSet<Need>> {
        let (mut needs, mut at_start) = (BTreeSet::new(), BTreeSet::new());
        while let Some(need @ (time, half)) = self.pending.pop() {
            if time.step == self.start {
                at_start.insert(need);
            } else if self.written.insert(need) {
                proceed(control)?;
                let waits = self.waits(time)?;
                self.atoms += waits.len() as u64;
                if self.atoms > MOST_ATOMS {
                    return Err(Error::FormulaTooLarge);
                }
                self.pending.extend(waits.into_iter().map(|(source, ..)| (source, half)));
                needs.insert(need);
            }
        }
        if self.direction == Direction::Backward {
            self.pending.extend(at_start);
        }
        Ok(needs)
    }

    /// What a time after the start is the maximum of.
    fn waits(&self, Occurrence { step, event }: Occurrence) -> Result<Vec<Wait>> {
        if let Some((power, last)) = &self.leap
            && step <= *last
            && last.abs_diff(step) < power.step()
        {
            let term = if step == *last { Term::Event(event) } else { Term::Previous(event) };
            let row = power.terms().binary_search(&term);
            let row = row.map_err(|_| CoreError::Internal("a power lacks a row that is needed"))?;
            let step = last.wrapping_sub_unsigned(power.step());
            let wait = |(event, delay)| (Occurrence { step, event }, delay, delay);
            return Ok(power.rows().row(row).map(wait).collect());
        }
        let delays = self.problem.dynamics().delays_into(event);
        Ok(delays
            .filter_map(|delay| Some((occurrence(delay.source, step)?, delay.lower, delay.upper)))
            .collect())
    }

    fn need_both_halves(&mut self, time: Occurrence) {
        self.pending.extend([(time, Half::Floor), (time, Half::Ceiling)]);
    }

    fn set(&mut self, set: &Set, step: i64) -> Result<Formula> {
        encoding::set(set, |term| match occurrence(term, step) {
            Some(time) if time.step < self.start => Err(CoreError::NoPreviousStep.into()),
            Some(time) => Ok(self.variables.of(time)?),
            None => Ok(Variables::ZERO),
        })
    }
}

/// What a term means at a step, unless it is the constant.
fn occurrence(term: Term, step: i64) -> Option<Occurrence> {
    let step = step - i64::from(matches!(term, Term::Previous(_)));
    Some(Occurrence { step, event: term.event()? })
}

fn proceed(control: &Control) -> Result<()> {
    control.interruption().map_or(Ok(()), |_| Err(CoreError::Interrupted.into()))
}
