//! Algorithms 5 to 8, as an engine for the step loop.
//!
//! Invariant: between calls the solver holds the set that stays in place (the initial set going
//! forward, the target going backward) and formulas of steps. Only a one-shot algorithm leaves
//! more, as its next leap resets the solver.

use maxreach_core::{
    Algorithm, Direction, Error as CoreError, Obstacle, Rational, Unroll, Witness,
    steps::{self, Power, StepEngine, Stop},
};
use maxreach_logic::{Error as SolverError, Limits, Outcome, Reason, Solver};
use rustc_hash::FxHashMap;

use crate::{
    Encoding, Error, Result,
    unrolling::Unrolling,
    variables::{Choice, Occurrence, Variables},
};

pub(crate) struct Symbolic<'a> {
    unrolling: Unrolling<'a>,
    solver: &'a mut dyn Solver,
    limits: Limits,
    /// Whether the solver holds the set that stays in place, over the unrolling's variables.
    anchored: bool,
}

impl<'a> Symbolic<'a> {
    pub(crate) fn new(mut unrolling: Unrolling<'a>, solver: &'a mut dyn Solver) -> Self {
        let limits = Limits::default()
            .with_deadline(unrolling.control.deadline())
            .with_interrupt(unrolling.control.cancel_flag().clone());
        unrolling.first_question = unrolling.problem.first_step();
        Self { unrolling, solver, limits, anchored: false }
    }

    fn anchor(&mut self) -> Result<()> {
        if !std::mem::replace(&mut self.anchored, true) {
            self.solver.reset()?;
            self.solver.assert(&match self.unrolling.algorithm.direction() {
                Direction::Forward => self.unrolling.initial()?,
                Direction::Backward => self.unrolling.target()?,
            })?;
        }
        Ok(())
    }

    fn assert_new_steps(&mut self) -> Result<()> {
        let steps = self.unrolling.new_order().into_iter().chain(self.unrolling.new_steps()?);
        for formula in steps.chain(self.unrolling.new_counts()) {
            self.solver.assert(&formula)?;
        }
        Ok(())
    }

    fn satisfiable(&mut self) -> Result<bool> {
        match self.solver.check(&self.limits)? {
            Outcome::Sat => Ok(true),
            Outcome::Unsat => Ok(false),
            Outcome::Unknown(reason) => Err(SolverError::Stopped(reason).into()),
        }
    }

    /// With fixed delays the model gives only the start. Otherwise it picks delays and modes.
    fn replay_model(&mut self) -> Result<Witness> {
        let Unrolling { problem, control, timeline, ref variables, .. } = self.unrolling;
        let mut reals: Vec<_> = variables.iter().map(|(_, real)| real).collect();
        reals.push(Variables::ZERO);
        reals.sort_unstable();
        let mut choices: Vec<_> =
            variables.choices().filter(|it| matches!(it.1, Choice::Mode(_))).collect();
        choices.sort_unstable_by_key(|&(step, _, boolean)| (step, boolean));
        let booleans: Vec<_> = choices.iter().map(|&(.., boolean)| boolean).collect();
        let model = self.solver.values(&reals, &booleans)?;
        let mut modes = Vec::new();
        for (_, choice, boolean) in choices {
            if let Choice::Mode(mode) = choice
                && model.boolean(boolean)?
            {
                modes.push(mode);
            }
        }
        let value = |real| -> Result<Rational> {
            let number = model.real(real)?;
            Ok(Rational::new(number.numerator(), number.denominator())?)
        };
        let times = variables.iter().map(|(time, real)| Ok((time, value(real)?)));
        let mut times = times.collect::<Result<FxHashMap<_, _>>>()?;
        let at_start = |(&time, &value)| Some((timeline.start_state(time)?, value));
        let given: Vec<(usize, Rational)> = times.iter().filter_map(at_start).collect();
        // If no bound fixes the time 0, the run starts there.
        let origin =
            if problem.initial().has_absolute_bound() || problem.target().has_absolute_bound() {
                value(Variables::ZERO)?
            } else {
                given.iter().map(|&(_, value)| value).min().unwrap_or(Rational::ZERO)
            };
        let mut start = vec![Rational::ZERO; problem.events()];
        for (state, value) in given {
            start[state] = value.checked_sub(origin)?;
        }
        let witness = if problem.dynamics().is_fixed() {
            Witness::from_start(problem, start, timeline.steps(), control)
        } else {
            for value in times.values_mut() {
                *value = value.checked_sub(origin)?;
            }
            let wanted = |step, event| {
                let time = Occurrence { step: timeline.start.saturating_add_unsigned(step), event };
                times.get(&time).copied().filter(|_| self.unrolling.may_be_late(time))
            };
            steps::nearest_run(problem, start, timeline.steps(), modes, wanted, control)
        };
        witness.map_err(|error| match error {
            CoreError::BadWitness(reason) => Error::BadModel { step: timeline.steps(), reason },
            other => other.into(),
        })
    }
}

impl StepEngine for Symbolic<'_> {
    type Error = Error;

    fn needs_every_event(&self) -> bool {
        self.unrolling.algorithm == Algorithm::new(Direction::Forward, Unroll::Sequential)
            || self.unrolling.encoding == Encoding::Paper
    }

    fn leap(&mut self, power: &Power) -> Result<()> {
        self.anchored = false;
        self.unrolling.leap(power)
    }

    fn step(&mut self) -> Result<()> {
        self.unrolling.extend(1)
    }

    fn backward_set_is_empty(&mut self) -> Result<bool> {
        self.anchor()?;
        self.assert_new_steps()?;
        Ok(!self.satisfiable()?)
    }

    fn witness(&mut self) -> Result<Option<Witness>> {
        self.anchor()?;
        let moving_set = match self.unrolling.algorithm.direction() {
            Direction::Forward => self.unrolling.target()?,
            Direction::Backward => self.unrolling.initial()?,
        };
        self.assert_new_steps()?;
        let incremental = self.unrolling.algorithm.unroll() == Unroll::Sequential;
        if incremental {
            self.solver.push()?;
        }
        self.solver.assert(&moving_set)?;
        let witness = self.satisfiable()?.then(|| self.replay_model()).transpose()?;
        if incremental {
            self.solver.pop()?;
        }
        Ok(witness)
    }
}

#[doc(hidden)]
impl From<Error> for Stop<Error> {
    fn from(error: Error) -> Self {
        Self::GaveUp(match error {
            Error::Core(error) => return Self::Core(error),
            Error::FormulaTooLarge | Error::FirstStepTooLate => {
                Obstacle::SizeBudget(error.to_string())
            }
            Error::Solver(SolverError::OutOfRange(_)) => Obstacle::OutOfRange,
            Error::Solver(SolverError::Stopped(reason)) => match reason {
                Reason::Timeout => Obstacle::Timeout,
                Reason::Interrupted => Obstacle::Cancelled,
                Reason::GaveUp(why) => Obstacle::SolverGaveUp(why),
                other => Obstacle::SolverGaveUp(other.to_string()),
            },
            Error::Solver(_) | Error::BadModel { .. } => return Self::Failed(error),
        })
    }
}
