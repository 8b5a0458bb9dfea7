//! Witnesses, and the exact replay that every one of them passes.
//!
//! Nothing here uses an engine or a tuned kernel: a fault there cannot vouch for itself.

mod advance;
mod incidents;
mod narrow;
mod path;
mod recent;
mod rings;
mod run;

use std::collections::HashMap;

use crate::{
    Control, Dynamics, Error, Order, Problem, Rational, Result, algebra::Stowed, set::Row,
};
use advance::Stepper;
pub use path::{CriticalPath, Leg};

/// ε among times that are held as integers.
const LOST: i128 = i128::MIN;

/// A run from the initial set into the target. The only way to get one is to pass the replay.
///
/// Where a state [has no time](Dynamics::has_time), its vectors hold a placeholder.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Witness {
    dynamics: Dynamics,
    step: u64,
    /// Every state if `whole`; else the start, the state before the end, and the end, each once.
    states: Vec<Stowed<Rational>>,
    whole: bool,
    raised: Vec<Raised>,
    modes: Vec<usize>,
}

/// A run that has not been replayed yet, in which every time is as early as it can be, but for the
/// `raised` ones. They come in the order of their steps, and then in firing order.
#[derive(Clone, Default)]
pub(crate) struct RunPlan {
    pub(crate) start: Vec<Rational>,
    pub(crate) raised: Vec<Raised>,
    /// That of each step, if the system has modes.
    pub(crate) modes: Vec<usize>,
}

impl RunPlan {
    /// The longest run with uncertain delays or with modes that is written out.
    pub(crate) const MOST_STEPS: u64 = 1 << 24;
    pub(crate) const TOO_LONG: Error = Error::MemoryBudget("the run to that step");

    /// For a system with no modes.
    pub(crate) fn new(start: Vec<Rational>, raised: Vec<Raised>) -> Self {
        Self { start, raised, modes: Vec::new() }
    }
}

crate::stored::stored! {
    /// A node that happens no sooner than `time` at one step, because some delay runs longer.
    #[derive(Copy)]
    pub(crate) struct Raised {
        pub(crate) step: u64,
        pub(crate) node: usize,
        pub(crate) time: Rational,
    }
}

impl Witness {
    /// Replays the run of a system with fixed delays from `start` to `step`.
    pub fn from_start(
        problem: &Problem,
        start: Vec<Rational>,
        step: u64,
        control: &Control,
    ) -> Result<Self> {
        problem.dynamics().require_one_mode("replay from a start")?;
        if !problem.dynamics().is_fixed() {
            return Err(Error::NeedsFixedDelays("replay from a start"));
        }
        Self::from_plan(problem, RunPlan::new(start, Vec::new()), step, control)
    }

    /// Replays a run up to `step`.
    pub(crate) fn from_plan(
        problem: &Problem,
        RunPlan { start, raised, modes }: RunPlan,
        step: u64,
        control: &Control,
    ) -> Result<Self> {
        let dynamics = problem.dynamics();
        dynamics.require_all_states(&start)?;
        if raised.iter().any(|late| !(1..=step).contains(&late.step)) {
            return Err(Error::BadWitness("a late time lies outside its steps"));
        }
        let is_whole = |order: &Order| modes.len() as u64 == step && order.allows(&modes);
        if !dynamics.order().map_or(modes.is_empty(), is_whole) {
            return Err(Error::BadWitness("the order does not allow its modes"));
        }
        let (stepper, first) =
            Stepper::new((dynamics, &modes), dynamics.given_matrix(), &start, &raised)?;
        let mut states = vec![start];
        if let Some(earlier) = step.checked_sub(1) {
            let (before_end, at_end) = raised.split_at(raised.partition_point(|it| it.step < step));
            let before = stepper.advance(first, earlier, before_end, control)?;
            let times = |state: &[i128]| state.iter().map(|&time| stepper.time(time)).collect();
            states.extend((earlier > 0).then(|| times(&before)));
            let end = stepper.observed_steps(before, (earlier, 1), at_end, control, |_| ())?;
            states.push(times(&end));
        }
        // Counting its incidents takes a stepper of its own.
        drop(stepper);
        let states = states.into_iter().map(Stowed::from).collect();
        Self { dynamics: dynamics.clone(), step, states, whole: false, raised, modes }
            .joining(problem, control)
    }

    /// Replays a run given by all its states, from step 0. Some choice of delays must yield it.
    pub fn from_states(problem: &Problem, states: Vec<Vec<Rational>>) -> Result<Self> {
        let dynamics = problem.dynamics().clone();
        dynamics.require_one_mode("a run that names none")?;
        let step = states.len().checked_sub(1).ok_or(Error::BadWitness("it has no state"))?;
        states.iter().try_for_each(|state| dynamics.require_all_states(state))?;
        for (step, pair) in (1..).zip(states.windows(2)) {
            let (before, now) = (&pair[0], &pair[1]);
            for (state, &time) in now.iter().enumerate() {
                let earliest = dynamics.arrival((state, step), now, before, |delay| delay.lower)?;
                let latest = dynamics.arrival((state, step), now, before, |delay| delay.upper)?;
                if latest.is_some() && !(earliest..=latest).contains(&Some(time)) {
                    return Err(Error::BadWitness("a state does not follow from the one before"));
                }
            }
        }
        Self {
            dynamics,
            step: step as u64,
            states: states.into_iter().map(Stowed::from).collect(),
            whole: true,
            raised: Vec::new(),
            modes: Vec::new(),
        }
        .joining(problem, &Control::default())
    }

    /// Replays the same run for a question whose states are the first of this run's.
    pub(crate) fn replayed_for(self, problem: &Problem, control: &Control) -> Result<Self> {
        let Self { step, states, whole, raised, modes, .. } = self;
        let first = |state: Stowed<_>| state.iter().copied().take(problem.events()).collect();
        let mut states: Vec<_> = states.into_iter().map(first).collect();
        match whole {
            true => Self::from_states(problem, states),
            false => Self::from_plan(
                problem,
                RunPlan { start: states.swap_remove(0), raised, modes },
                step,
                control,
            ),
        }
    }

    fn joining(self, problem: &Problem, control: &Control) -> Result<Self> {
        if !(problem.first_step()..=problem.horizon().unwrap_or(u64::MAX)).contains(&self.step) {
            return Err(Error::BadWitness("it ends at a step that does not count"));
        }
        if !problem.initial().contains(self.start(), None)? {
            return Err(Error::BadWitness("it starts outside the initial set"));
        }
        if !problem.target().contains_in(self.end(), self.before_end(), &self.modes)? {
            return Err(Error::BadWitness("it ends outside the target"));
        }
        if let Some(limit) = problem.dynamics().limit()
            && self.excess(limit, control)?.is_some()
        {
            return Err(Error::BadWitness("it has more incidents than the limit allows"));
        }
        if !problem.pattern().map_or(Ok(true), |pattern| self.matches(pattern, control))? {
            return Err(Error::BadWitness("its last steps do not match the pattern"));
        }
        Ok(self)
    }

    /// The run, if at its end one of the differences is at least `level`, or more if `strict`.
    /// As a target, a row with one for each event would take more memory than the system.
    pub(crate) fn reaching(self, row: Row, level: Rational, strict: bool) -> Result<Self> {
        for difference in row.iter() {
            if difference.reaching(level, strict)?.holds(self.end(), self.before_end())? {
                return Ok(self);
            }
        }
        Err(Error::BadWitness("it ends outside the target"))
    }

    /// The same run in less memory, for as long as nobody looks at its states.
    pub(crate) fn stowed(self) -> Self {
        let states = self.states.into_iter().map(|state| state.column().iter().collect()).collect();
        Self { states, ..self }
    }

    /// The step at which the run is in the target.
    pub fn step(&self) -> u64 {
        self.step
    }

    /// The state at step 0.
    pub fn start(&self) -> &[Rational] {
        &self.states[0]
    }

    /// The state at [`Self::step`].
    pub fn end(&self) -> &[Rational] {
        &self.states[self.states.len() - 1]
    }

    /// The state one step before the end, unless the run ends at step 0.
    pub fn before_end(&self) -> Option<&[Rational]> {
        Some(&self.states[self.states.len().checked_sub(2)?])
    }

    /// The system that it is a run of.
    pub fn dynamics(&self) -> &Dynamics {
        &self.dynamics
    }

    /// The modes of steps 1 to [`Self::step`]. There are none if the system has none.
    pub fn modes(&self) -> &[usize] {
        &self.modes
    }

    /// The system whose arcs lead into one of its steps: that step's mode, if there are modes.
    pub fn dynamics_at(&self, step: u64) -> &Dynamics {
        self.dynamics.at_step(step, &self.modes)
    }

    /// The times that are later than they must be, unless the run is held state by state.
    pub(crate) fn raised(&self) -> Option<&[Raised]> {
        (!self.whole).then_some(&self.raised)
    }

    /// Every state from step 0 to the end. They may be computed as you go, and there may be 10¹⁸
    /// of them.
    pub fn states(&self) -> impl Iterator<Item = Result<Vec<Rational>>> + '_ {
        let stored = if self.whole { &self.states[..] } else { &[] };
        let computed = if self.whole { 0 } else { self.step.saturating_add(1) };
        let run = (0..computed).zip(self.onward()).map(|(_, state)| state);
        stored.iter().map(|state| Ok(state.to_vec())).chain(run)
    }

    /// The states of a run that is not held state by state. Past its end, delays are at their shortest.
    fn onward(&self) -> impl Iterator<Item = Result<Vec<Rational>>> + '_ {
        self.calm_after(self.step)
    }

    /// [`Self::onward`], with all delays at their shortest after a step.
    pub(crate) fn calm_after(&self, last: u64) -> impl Iterator<Item = Result<Vec<Rational>>> + '_ {
        let raised = self.raised.iter().filter(|it| it.step <= last);
        let raised: HashMap<_, _> = raised.map(|it| ((it.step, it.node), it.time)).collect();
        let steps = (1..).map(|step| Ok(self.dynamics_at(step)));
        self.dynamics.run_with(self.start().to_vec(), steps, move |step, state, earliest| {
            raised.get(&(step, state)).map_or(earliest, |&time| time.max(earliest))
        })
    }
}

/// `source + delay`, where the source may have no time. That is the least integer, as [`LOST`] is.
#[inline(always)]
fn after<T: num_traits::PrimInt>(source: T, delay: T) -> Result<T> {
    if source == T::min_value() {
        return Ok(source);
    }
    source.checked_add(&delay).filter(|&time| time != T::min_value()).ok_or(Error::OutOfRange)
}
