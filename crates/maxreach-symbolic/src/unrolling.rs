//! The runs of `k` steps, as formulas that are handed out once each.
//!
//! Invariant: a formula for a step only defines a time from earlier ones, and rules out no run.
//! So it may stay in the solver for all later steps.
//!
//! Going backward, a time is lost once the start has moved far enough from it. Each ceiling that
//! names it is then written again without it. The old formulas stay true, with that time low enough.

use std::collections::{BTreeMap, BinaryHeap};

use maxreach_core::{
    Algorithm, Constraint, Control, Direction, Dynamics, Error as CoreError, Problem, Rational,
    Set, Term, Unroll, steps::Power,
};
use maxreach_logic::Formula;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::{
    Encoding, Error, Result,
    counting::Counter,
    encoding::{self, Arrival, Half},
    ordering::Ordering,
    pruning::{Pruning, Rows},
    timeline::Timeline,
    variables::{Occurrence, Variables},
};

/// The most atoms that the steps of one formula may have.
pub(crate) const MOST_ATOMS: u64 = 10_000_000;

/// The most atoms in single steps up to a first step that is later than [`NEAR_FIRST_STEP`]. A solver
/// takes gigabytes for a long chain of steps, and seldom ends.
const MOST_ATOMS_BEFORE_FIRST: u64 = 100_000;
const NEAR_FIRST_STEP: u64 = 100;

/// One half of the equation for one time.
type Need = (Occurrence, Half);

/// A source, the shortest and longest delay from it, and its modes, unless it is there in all that
/// the step can take.
type Wait = (Occurrence, Rational, Rational, Option<Vec<usize>>);

pub(crate) struct Unrolling<'a> {
    pub(crate) problem: &'a Problem,
    pub(crate) algorithm: Algorithm,
    pub(crate) encoding: Encoding,
    pub(crate) control: &'a Control,
    /// Worked out for the first leap, and kept for the others.
    pruning: Option<Pruning>,
    pub(crate) timeline: Timeline<'a>,
    /// The first step at which a solver is asked about the initial set. It is 0 for a script, and
    /// after a leap, which leaves no way to go.
    pub(crate) first_question: u64,
    leap: Option<Leap>,
    ordering: Option<Ordering<'a>>,
    /// The order's formulas that are not handed out yet.
    new_order: Vec<Formula>,
    counter: Option<Counter>,
    pub(crate) variables: Variables,
    /// Each need that has come up. It is written once it lies after the start.
    known: FxHashSet<Need>,
    unwritten: BinaryHeap<Need>,
    /// Ceilings to write again, by the start from which one of their sources is lost.
    expiring: BinaryHeap<(i64, Need)>,
    atoms: u64,
}

/// The steps after `from` and up to `to`, taken in one shot.
struct Leap {
    from: i64,
    to: i64,
    row_of: FxHashMap<Occurrence, usize>,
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
        Self {
            problem,
            algorithm,
            encoding,
            control,
            pruning: None,
            timeline: Timeline::new(problem.dynamics(), algorithm.unroll()),
            first_question: 0,
            leap: None,
            ordering: problem.dynamics().order().map(|it| Ordering::new(it, algorithm.direction())),
            new_order: Vec::new(),
            counter: problem.dynamics().incidents().map(Counter::new),
            variables: Variables::default(),
            known: FxHashSet::default(),
            unwritten: BinaryHeap::new(),
            expiring: BinaryHeap::new(),
            atoms: 0,
        }
    }

    /// Starts again, with the runs of `power.step()` steps.
    pub(crate) fn leap(&mut self, power: &Power) -> Result<()> {
        let Self { problem, algorithm, encoding, control, .. } = *self;
        let pruning = self.pruning.take().unwrap_or_else(|| match (encoding, algorithm.unroll()) {
            (Encoding::Lean, Unroll::OneShot) => {
                Pruning::new(problem, algorithm.direction(), control)
            }
            _ => Pruning::default(),
        });
        let rows = pruning.prune(power.rows());
        *self = Self { pruning: Some(pruning), ..Self::new(problem, algorithm, encoding, control) };
        self.extend(i64::try_from(power.step()).map_err(|_| CoreError::OutOfRange)?)?;
        let Timeline { start: from, end: to, .. } = self.timeline;
        let times = power.terms().iter().filter_map(|&term| self.timeline.occurrence(term, to));
        self.leap = Some(Leap { from, to, row_of: times.zip(0..).collect(), rows });
        Ok(())
    }

    /// Adds steps at the end that moves. With modes, it is one at a time.
    pub(crate) fn extend(&mut self, steps: i64) -> Result<()> {
        let Timeline { start, end, .. } = &mut self.timeline;
        let last = match self.algorithm.direction() {
            Direction::Forward => {
                *end = end.checked_add(steps).ok_or(CoreError::OutOfRange)?;
                *end
            }
            Direction::Backward => {
                std::mem::replace(start, start.checked_sub(steps).ok_or(CoreError::OutOfRange)?)
            }
        };
        if self.encoding == Encoding::Paper {
            for event in 0..self.timeline.events() {
                self.need((Occurrence { step: last, event }, Half::Floor));
            }
        }
        if let Some(ordering) = &mut self.ordering {
            let formula = ordering.extend(last, &mut self.variables)?;
            formula.for_each_leaf(&mut |_| self.atoms += 1);
            self.new_order.push(formula);
        }
        self.afford(self.unwritten.len() as u64)
    }

    /// Fails if the atoms so far and `more` are past a budget.
    fn afford(&self, more: u64) -> Result<()> {
        let on_the_way =
            (NEAR_FIRST_STEP + 1..=self.first_question).contains(&self.timeline.steps());
        match self.atoms + more {
            atoms if atoms > MOST_ATOMS_BEFORE_FIRST && on_the_way => Err(Error::FirstStepTooLate),
            atoms if atoms > MOST_ATOMS => Err(Error::FormulaTooLarge),
            _ => Ok(()),
        }
    }

    pub(crate) fn initial(&mut self) -> Result<Formula> {
        let times = self.set(self.problem.initial(), self.timeline.start)?;
        let Some(ordering) = &self.ordering else { return Ok(times) };
        let start = ordering.start(self.timeline.start, &mut self.variables)?;
        Ok(Formula::and([times].into_iter().chain(start)))
    }

    /// The target. Call [`Self::new_steps`] after it, for the times that it mentions.
    pub(crate) fn target(&mut self) -> Result<Formula> {
        for constraint in self.problem.target().constraints() {
            let sides = [(constraint.left(), Half::Ceiling), (constraint.right(), Half::Floor)];
            for (term, half) in sides {
                if let Some(time) = self.timeline.occurrence(term, self.timeline.end) {
                    self.need((time, half));
                }
            }
        }
        self.set(self.problem.target(), self.timeline.end)
    }

    /// The order's formulas for the steps that have been added since the last call.
    pub(crate) fn new_order(&mut self) -> Vec<Formula> {
        std::mem::take(&mut self.new_order)
    }

    /// Those that count the incidents of the steps which have been handed out since the last call.
    pub(crate) fn new_counts(&mut self) -> Vec<Formula> {
        self.counter.iter_mut().flat_map(|it| std::mem::take(&mut it.new_formulas)).collect()
    }

    /// Whether a run may take a solver's time that is later than it need be. With no ceiling, nothing
    /// has counted that incident.
    pub(crate) fn may_be_late(&self, time: Occurrence) -> bool {
        self.counter.is_none() || self.known.contains(&(time, Half::Ceiling))
    }

    /// The formulas of the steps that are needed now and were not before, earliest first.
    pub(crate) fn new_steps(&mut self) -> Result<Vec<Formula>> {
        while let Some(&(start, need)) = self.expiring.peek()
            && start >= self.timeline.start
        {
            self.expiring.pop();
            self.unwritten.push(need);
        }
        // Those at the start stay. Going backward, later calls put steps before them.
        let mut formulas = Vec::new();
        while let Some(&need @ (time, _)) = self.unwritten.peek()
            && time.step > self.timeline.start
        {
            self.unwritten.pop();
            if self.timeline.has_time(time) {
                formulas.push((need, self.write(need)?));
            }
        }
        formulas.sort_unstable_by_key(|&(need, _)| need);
        Ok(formulas.into_iter().map(|(_, formula)| formula).collect())
    }

    /// The formula for a need, whose sources are then needed in the same way.
    fn write(&mut self, need @ (time, half): Need) -> Result<Formula> {
        if self.control.interruption().is_some() {
            return Err(CoreError::Interrupted.into());
        }
        let mut waits = self.waits(need)?;
        waits.retain(|&(source, ..)| self.timeline.has_time(source));
        let atoms = waits.iter().map(|(.., modes)| 1 + modes.as_ref().map_or(0, Vec::len) as u64);
        let atoms = atoms.sum();
        self.afford(atoms)?;
        self.atoms += atoms;
        if (half, self.algorithm.direction()) == (Half::Ceiling, Direction::Backward) {
            let losses = waits.iter().filter_map(|&(source, ..)| self.timeline.lost_from(source));
            self.expiring.extend(losses.max().map(|start| (start, need)));
        }
        let mut arrivals = Vec::with_capacity(waits.len());
        for (source, lower, upper, modes) in waits {
            self.need((source, half));
            let guard = modes.map(|modes| self.in_any_of(time.step, &modes)).transpose()?;
            let is_window = Some(source.event) == self.problem.dynamics().clock();
            let counts = half == Half::Ceiling && lower < upper && !is_window;
            let mut arrival = Arrival { source: self.variables.of(source)?, lower, upper, guard };
            if let Some(counter) = self.counter.as_mut().filter(|_| counts) {
                let (incident, atoms) = counter.incident(time, &mut self.variables)?;
                self.atoms += atoms + 2;
                arrivals.push(Arrival { upper: lower, guard: arrival.guard.clone(), ..arrival });
                arrival.guard = Some(Formula::and(arrival.guard.into_iter().chain([incident])));
            }
            arrivals.push(arrival);
        }
        self.encoding.maximum(half, self.variables.of(time)?, arrivals)
    }

    /// What a time after the start is the maximum of.
    fn waits(&self, (time @ Occurrence { step, .. }, half): Need) -> Result<Vec<Wait>> {
        let Some(leap) = self.leap.as_ref().filter(|leap| leap.from < step && step <= leap.to)
        else {
            return Ok(self.arcs_into(time));
        };
        let row = leap.row_of.get(&time);
        let row = *row.ok_or(CoreError::Internal("a power lacks a row that is needed"))?;
        let rows = if half == Half::Floor { &leap.rows.floors } else { &leap.rows.ceilings };
        let wait = |(state, delay)| {
            Some((self.timeline.occurrence(Term::Event(state), leap.from)?, delay, delay, None))
        };
        Ok(rows.row(row).filter_map(wait).collect())
    }

    /// The waits of a single step. An arc that several modes have is there once.
    fn arcs_into(&self, Occurrence { step, event }: Occurrence) -> Vec<Wait> {
        let waits_in = |system: &'a Dynamics| {
            system.arcs_into(event).map(move |arc| {
                let source = Occurrence { step: step - i64::from(arc.tokens), event: arc.from };
                (source, arc.lower, arc.upper, None)
            })
        };
        let dynamics = self.problem.dynamics();
        let Some(ordering) = &self.ordering else { return waits_in(dynamics).collect() };
        let (possible, mut arcs) = (ordering.modes(step), BTreeMap::<Wait, Vec<_>>::new());
        for &mode in possible {
            waits_in(&dynamics.modes()[mode]).for_each(|it| arcs.entry(it).or_default().push(mode));
        }
        let guarded = |((source, lower, upper, _), modes): (Wait, Vec<_>)| {
            (source, lower, upper, (modes != possible).then_some(modes))
        };
        arcs.into_iter().map(guarded).collect()
    }

    fn in_any_of(&mut self, step: i64, modes: &[usize]) -> Result<Formula> {
        Ok(Formula::Or(self.variables.modes(step, modes)?))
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
        if set.uses_previous() && step == self.timeline.start {
            return Err(CoreError::NoPreviousStep.into());
        }
        encoding::set(set, |constraint| self.constraint(constraint, step))
    }

    /// Going backward, a mode that is tested is free until the start has moved past its step.
    fn constraint(&mut self, constraint: &Constraint, step: i64) -> Result<Formula> {
        if let Some(test) = constraint.mode_test() {
            let step = step - test.back as i64;
            let possible = self.ordering.iter().flat_map(|it| it.modes(step));
            let passing: Vec<_> = possible.copied().filter(|&mode| test.holds(mode)).collect();
            return self.in_any_of(step, &passing);
        }
        let mut variable = |term| match self.timeline.occurrence(term, step) {
            Some(time) => self.variables.of(time),
            None => Ok(Variables::ZERO),
        };
        encoding::constraint(
            constraint,
            variable(constraint.left())?,
            variable(constraint.right())?,
        )
    }
}
