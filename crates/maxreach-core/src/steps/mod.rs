//! The one loop behind the eight algorithms of Mufid, Adzkiya and Abate, *Symbolic Reachability
//! Analysis of High Dimensional Max-Plus Linear Systems* (2020).
//!
//! A [`StepEngine`] represents the sets, as unions of DBMs or as formulas. The loop moves it from
//! step to step, and alone decides when to stop.
//!
//! Invariant: when the loop asks about a step, every earlier step that counts is refuted.
//!
//! It is public only for `maxreach-symbolic`, and may change in any release.
#![doc(hidden)]

pub(crate) mod algorithm;
mod nearest;
mod power;
mod repeat;
mod stages;
#[cfg(test)]
mod tests;

pub use nearest::nearest_run;
pub use power::Power;

use crate::{
    Algorithm, Argument, Control, Direction, Error, Obstacle, Problem, Result, Unroll, Verdict,
    Witness,
};
use repeat::Repeats;

/// The steps that [`run`] takes when nothing says that it will come to an end.
const OPEN_STEP_BUDGET: u64 = 1_000;

/// The steps that [`run`] takes toward a horizon, or toward a period that is known to exist.
const BOUNDED_STEP_BUDGET: u64 = 100_000;

/// Up to this many states, the matrix of a graph costs next to nothing.
const FEW_STATES: usize = 1_000;

/// Up to this first step, single steps on a large graph cost less than its powers.
const NEAR_FIRST_STEP: u64 = 100;

/// A way to represent "the runs of `k` steps from the initial set to the target".
///
/// A new engine stands at `k = 0`.
pub trait StepEngine {
    /// Why it did not do as asked. As a [`Stop`], that tells giving up from failing.
    type Error: From<Error>;

    /// Whether [`Self::leap`] needs a row for every event, beside those of the target's terms.
    fn needs_every_event(&self) -> bool;

    /// Forgets all steps so far, and goes to `k = power.step()` at once.
    fn leap(&mut self, power: &Power) -> Result<(), Self::Error>;

    /// Goes from `k` to `k + 1` by one step of the system.
    fn step(&mut self) -> Result<(), Self::Error>;

    /// Whether no state at all is in the target after `k` steps. Only asked going backward.
    fn backward_set_is_empty(&mut self) -> Result<bool, Self::Error>;

    /// A run from the initial set that is in the target after `k` steps, if there is one.
    fn witness(&mut self) -> Result<Option<Witness>, Self::Error>;
}

/// Why a [`StepEngine`] did not do as asked.
#[derive(Debug)]
#[non_exhaustive]
pub enum Stop<E> {
    /// It gave up. The verdict is [`Verdict::Unknown`].
    GaveUp(Obstacle),
    /// An error of this crate. One of range, size or time counts as giving up.
    Core(Error),
    /// A fault of its own. There is no verdict.
    Failed(E),
}

impl<E> From<Error> for Stop<E> {
    fn from(error: Error) -> Self {
        Self::Core(error)
    }
}

/// Answers `problem` with a new `engine` that was built for it and for `algorithm`.
///
/// It proves [`Verdict::Unreachable`] by an empty set, an empty backward set, or a repeat of the
/// rows that the target watches, which comes no later than the paper's completeness threshold.
/// Failing that and a horizon, it gives up after `OPEN_STEP_BUDGET` or `BOUNDED_STEP_BUDGET`
/// steps, or after those of [`Control::with_max_steps`].
pub fn run<E: StepEngine>(
    problem: &Problem,
    algorithm: Algorithm,
    engine: &mut E,
    control: &Control,
) -> Result<Verdict, E::Error>
where
    Stop<E::Error>: From<E::Error>,
{
    if algorithm.unroll() == Unroll::OneShot {
        power::require_fixed_delays(problem)?;
    }
    let mut walk = StepLoop { problem, algorithm, engine, control, checked_through: 0 };
    let obstacle = match walk.verdict() {
        Ok(verdict) => return Ok(verdict),
        Err(Stop::GaveUp(obstacle)) => obstacle,
        Err(Stop::Core(error)) => control.obstacle(error)?,
        Err(Stop::Failed(error)) => return Err(error),
    };
    Ok(Verdict::Unknown { obstacle, checked_through: walk.checked_through })
}

struct StepLoop<'a, E> {
    problem: &'a Problem,
    algorithm: Algorithm,
    engine: &'a mut E,
    control: &'a Control,
    checked_through: u64,
}

impl<E: StepEngine> StepLoop<'_, E>
where
    Stop<E::Error>: From<E::Error>,
{
    fn verdict(&mut self) -> Result<Verdict, Stop<E::Error>> {
        let (problem, control) = (self.problem, self.control);
        if problem.initial().is_empty()? {
            return Ok(Verdict::Unreachable(Argument::EmptyInitialSet));
        }
        if problem.target().is_empty()? {
            return Ok(Verdict::Unreachable(Argument::EmptyTarget));
        }
        let from = problem.first_step();
        let with_powers = self.takes_powers();
        // Powers go straight to the first step that counts.
        let first = if with_powers { from } else { from.min(1) };
        let mut repeats = with_powers.then(|| Repeats::new(problem, control)).transpose()?;
        let mut whole = None;
        let mut step = first;
        loop {
            let _span = tracing::debug_span!("step", step).entered();
            debug_assert!(step <= from || step == self.checked_through + 1);
            control.proceed()?;
            self.afford_step(step - first)?;
            let leaps = self.algorithm.unroll() == Unroll::OneShot || (step == first && step > 1);
            match &repeats {
                _ if step == 0 => {}
                Some(repeats) if leaps => self.leap(&repeats.watched, &mut whole)?,
                _ => self.engine.step()?,
            }
            let backward = self.algorithm.direction() == Direction::Backward;
            if backward && self.engine.backward_set_is_empty()? {
                return Ok(Verdict::Unreachable(Argument::EmptyBackwardSet { step }));
            }
            if step >= from {
                if let Some(witness) = self.engine.witness()? {
                    return Ok(Verdict::Reachable(witness));
                }
                self.checked_through = step;
            }
            control.report_progress(step);
            let repeat = repeats.as_mut().map_or(Ok(None), |repeats| repeats.advance(control));
            match repeat {
                Ok(Some(argument)) => return Ok(Verdict::Unreachable(argument)),
                // At the horizon the answer stands, whatever the look ahead ran into.
                _ if problem.horizon() == Some(step) => {
                    return Ok(Verdict::UnreachableWithin { checked_through: step });
                }
                repeat => repeat?,
            };
            step += 1;
        }
    }

    /// Whether to use the matrix: for one shot, to leap to a late step, or to see a repeat. Uncertain
    /// delays have none, and that of a large graph is not built for a few steps near the start.
    fn takes_powers(&self) -> bool {
        let (problem, dynamics) = (self.problem, self.problem.dynamics());
        let cheap = dynamics.given_matrix().is_some() || dynamics.states() <= FEW_STATES;
        let needed = problem.horizon().is_none() || problem.first_step() > NEAR_FIRST_STEP;
        self.algorithm.unroll() == Unroll::OneShot
            || ((cheap || needed) && dynamics.matrix().is_some())
    }

    /// Leaps to the step of `watched`. `whole` keeps the last full power, if the engine needs one.
    fn leap(&mut self, watched: &Power, whole: &mut Option<Power>) -> Result<(), E::Error> {
        if !self.engine.needs_every_event() {
            return self.engine.leap(watched);
        }
        let power = match whole.take() {
            Some(before) => before.next(self.control)?,
            None => Power::whole(self.problem, watched.step(), self.control)?,
        };
        self.engine.leap(whole.insert(power))
    }

    /// Gives up if the steps `taken` are all that the budget allows.
    fn afford_step(&self, taken: u64) -> Result<()> {
        let spent = match self.control.max_steps() {
            Some(budget) => taken >= budget,
            None if taken == OPEN_STEP_BUDGET && self.problem.horizon().is_none() => {
                !repeat::must_repeat(self.problem, self.control)?
            }
            None => taken >= BOUNDED_STEP_BUDGET,
        };
        if spent { Err(Error::StepBudget(taken)) } else { Ok(()) }
    }
}
