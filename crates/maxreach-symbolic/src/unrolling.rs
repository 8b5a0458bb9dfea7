//! The runs of `k` steps, as formulas that are handed out once each.
//!
//! Invariant: a formula for a step only defines a time from earlier ones, and rules out no run.
//! So it may stay in the solver for all later steps.

use maxreach_core::{
    Algorithm, Control, Delay, Direction, Error as CoreError, Problem, Rational, Set, Term, Unroll,
    steps::Power,
};
use maxreach_logic::Formula;
use rustc_hash::FxHashSet;

use crate::{
    Encoding, Error, Result,
    encoding::{self, Arrival, Half},
    pruning::{Pruning, Rows},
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
    algorithm: Algorithm,
    encoding: Encoding,
    control: &'a Control,
    pruning: Pruning,
    /// The step of the initial set.
    start: i64,
    /// The step of the target.
    end: i64,
    leap: Option<Leap>,
    variables: Variables,
    /// Each need that has come up. It is written once it lies after the start.
    known: FxHashSet<Need>,
    unwritten: Vec<Need>,
    atoms: u64,
}

/// The steps after `from` and up to `to`, taken in one shot.
struct Leap {
    from: i64,
    to: i64,
    terms: Vec<Term>,
    rows: Rows,
}

impl<'a> Unrolling<'a> {
    /// The runs of no step.
    pub(crate) fn new(
        problem: &'a Problem,
        algorithm: Algorithm,
        encoding: Encoding,
        control: &'a Control,
    ) -> Self {
        let pruning = match (encoding, algorithm.unroll()) {
            (Encoding::Lean, Unroll::OneShot) => {
                Pruning::new(problem, algorithm.direction(), control)
            }
            _ => Pruning::default(),
        };
        Self::with_pruning(problem, algorithm, encoding, control, pruning)
    }

    fn with_pruning(
        problem: &'a Problem,
        algorithm: Algorithm,
        encoding: Encoding,
        control: &'a Control,
        pruning: Pruning,
    ) -> Self {
        Self {
            problem,
            algorithm,
            encoding,
            control,
            pruning,
            start: 0,
            end: 0,
            leap: None,
            variables: Variables::default(),
            known: FxHashSet::default(),
            unwritten: Vec::new(),
            atoms: 0,
        }
    }

    /// Starts again, with the runs of `power.step()` steps.
    pub(crate) fn leap(&mut self, power: &Power) -> Result<()> {
        let (rows, pruning) = (self.pruning.prune(power.rows()), std::mem::take(&mut self.pruning));
        *self =
            Self::with_pruning(self.problem, self.algorithm, self.encoding, self.control, pruning);
        self.extend(i64::try_from(power.step()).map_err(|_| CoreError::OutOfRange)?)?;
        self.leap =
            Some(Leap { from: self.start, to: self.end, terms: power.terms().into(), rows });
        Ok(())
    }

    /// Makes the runs one step longer.
    pub(crate) fn step(&mut self) -> Result<()> {
        self.extend(1)
    }

    /// Adds steps at the end that moves.
    fn extend(&mut self, steps: i64) -> Result<()> {
        let last = match self.algorithm.direction() {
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
                self.need((Occurrence { step: last, event }, Half::Floor));
            }
        }
        Ok(())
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
                if let Some(time) = occurrence(term, self.end) {
                    self.need((time, half));
                }
            }
        }
        self.set(self.problem.target(), self.end)
    }

    /// The formulas of the steps that are needed now and were not before, earliest first.
    pub(crate) fn new_steps(&mut self) -> Result<Vec<Formula>> {
        let (mut formulas, mut at_start) = (Vec::new(), Vec::new());
        while let Some(need @ (time, _)) = self.unwritten.pop() {
            if time.step == self.start {
                at_start.push(need);
            } else {
                formulas.push((need, self.write(need)?));
            }
        }
        // Going backward, the next step comes before these.
        self.unwritten = at_start;
        formulas.sort_unstable_by_key(|&(need, _)| need);
        Ok(formulas.into_iter().map(|(_, formula)| formula).collect())
    }

    /// The formula for a need, whose sources are then needed in the same way.
    fn write(&mut self, need @ (time, half): Need) -> Result<Formula> {
        if self.control.interruption().is_some() {
            return Err(CoreError::Interrupted.into());
        }
        let waits = self.waits(need)?;
        self.atoms += waits.len() as u64;
        if self.atoms > MOST_ATOMS {
            return Err(Error::FormulaTooLarge);
        }
        let mut arrivals = Vec::with_capacity(waits.len());
        for (source, lower, upper) in waits {
            self.need((source, half));
            arrivals.push(Arrival { source: self.variables.of(source)?, lower, upper });
        }
        self.encoding.maximum(half, self.variables.of(time)?, &arrivals)
    }

    /// What a time after the start is the maximum of.
    fn waits(&self, (Occurrence { step, event }, half): Need) -> Result<Vec<Wait>> {
        let Some(leap) = self.leap.as_ref().filter(|leap| leap.from < step && step <= leap.to)
        else {
            let wait =
                |delay: Delay| Some((occurrence(delay.source, step)?, delay.lower, delay.upper));
            return Ok(self.problem.dynamics().delays_into(event).filter_map(wait).collect());
        };
        let term = if step == leap.to { Term::Event(event) } else { Term::Previous(event) };
        let row = leap.terms.binary_search(&term);
        let row = row.map_err(|_| CoreError::Internal("a power lacks a row that is needed"))?;
        let rows = if half == Half::Floor { &leap.rows.floors } else { &leap.rows.ceilings };
        let wait = |(event, delay)| (Occurrence { step: leap.from, event }, delay, delay);
        Ok(rows.row(row).map(wait).collect())
    }

    /// In a sequence of steps a ceiling brings its floor, which the answer may not need. Without
    /// the floors, a solver tries each of the exponentially many paths through the ceilings.
    fn need(&mut self, (time, half): Need) {
        let halves = match (self.encoding, self.algorithm.unroll(), half) {
            (Encoding::Lean, Unroll::OneShot, _) | (Encoding::Lean, _, Half::Floor) => &[half][..],
            _ => &[Half::Floor, Half::Ceiling],
        };
        let new = halves.iter().map(|&half| (time, half)).filter(|&need| self.known.insert(need));
        self.unwritten.extend(new);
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
