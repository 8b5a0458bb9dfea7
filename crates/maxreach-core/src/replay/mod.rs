//! Witnesses, and the exact replay that every one of them passes.
//!
//! Nothing here uses an engine or a tuned kernel: a fault there cannot vouch for itself.

mod advance;
mod narrow;

use crate::{Control, Delay, Dynamics, Error, Problem, Rational, Result};
use advance::Stepper;

/// A run from the initial set into the target. The only way to get one is to pass the replay.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Witness {
    dynamics: Dynamics,
    step: u64,
    /// Every state if `whole`; else the start, the state before the end, and the end.
    states: Vec<Vec<Rational>>,
    whole: bool,
}

impl Witness {
    /// Replays the run of a system with fixed delays from `start` to `step`.
    pub fn from_start(
        problem: &Problem,
        start: Vec<Rational>,
        step: u64,
        control: &Control,
    ) -> Result<Self> {
        let dynamics = problem.dynamics();
        let matrix = dynamics.matrix().ok_or(Error::NeedsFixedDelays("replay from a start"))?;
        has_all_events(dynamics, &start)?;
        let (stepper, first) = Stepper::new(matrix, &start)?;
        let mut states = vec![start];
        if let Some(earlier) = step.checked_sub(1) {
            let before = stepper.advance(first, earlier, control)?;
            let end = stepper.step(&before)?;
            states.extend([stepper.times(&before)?, stepper.times(&end)?]);
        }
        Self { dynamics: dynamics.clone(), step, states, whole: false }.joining(problem)
    }

    /// Replays a run given by all its states, from step 0. Some choice of delays must yield it.
    pub fn from_states(problem: &Problem, states: Vec<Vec<Rational>>) -> Result<Self> {
        let dynamics = problem.dynamics();
        let step = states.len().checked_sub(1).ok_or(Error::BadWitness("it has no state"))?;
        states.iter().try_for_each(|state| has_all_events(dynamics, state))?;
        for pair in states.windows(2) {
            let (before, now) = (&pair[0], &pair[1]);
            for (event, time) in now.iter().enumerate() {
                let earliest = arrival(dynamics, event, now, before, |delay| delay.lower)?;
                let latest = arrival(dynamics, event, now, before, |delay| delay.upper)?;
                if !(earliest..=latest).contains(time) {
                    return Err(Error::BadWitness("a state does not follow from the one before"));
                }
            }
        }
        Self { dynamics: dynamics.clone(), step: step as u64, states, whole: true }.joining(problem)
    }

    fn joining(self, problem: &Problem) -> Result<Self> {
        if !(problem.first_step()..=problem.horizon().unwrap_or(u64::MAX)).contains(&self.step) {
            return Err(Error::BadWitness("it ends at a step that does not count"));
        }
        if !problem.initial().contains(self.start(), None)? {
            return Err(Error::BadWitness("it starts outside the initial set"));
        }
        if !problem.target().contains(self.end(), self.before_end())? {
            return Err(Error::BadWitness("it ends outside the target"));
        }
        Ok(self)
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

    /// Every state from step 0 to the end. With fixed delays they are computed as you go, and
    /// there may be 10¹⁸ of them.
    pub fn states(&self) -> impl Iterator<Item = Result<Vec<Rational>>> + '_ {
        let stored = if self.whole { &self.states[..] } else { &[] };
        let computed = if self.whole { 0 } else { self.step.saturating_add(1) };
        let run = self.dynamics.run(self.start().to_vec());
        stored.iter().cloned().map(Ok).chain((0..computed).zip(run).map(|(_, state)| state))
    }
}

impl Dynamics {
    /// The endless run from `start`, beginning with `start`. Uncertain delays take their lower
    /// ends. An error is the last item.
    pub fn run(&self, start: Vec<Rational>) -> impl Iterator<Item = Result<Vec<Rational>>> + '_ {
        let first = has_all_events(self, &start).map(|()| start);
        std::iter::successors(Some(first), |before| Some(self.next_state(before.as_ref().ok()?)))
    }

    /// Delays that lead from `before` to `now`, two neighbouring states of a witness: one for
    /// each item of [`Self::delays_into`] the event. Each is as short as it can be.
    pub fn chosen_delays(
        &self,
        event: usize,
        before: &[Rational],
        now: &[Rational],
    ) -> Result<Vec<(Delay, Rational)>> {
        let time = crate::Term::Event(event).value(now, None)?;
        let mut explained = arrival(self, event, now, before, |delay| delay.lower)? == time;
        let mut chosen = Vec::new();
        for delay in self.delays_into(event) {
            let gap = time.checked_sub(delay.source.value(now, Some(before))?)?;
            let stretched = !explained && (delay.lower..=delay.upper).contains(&gap);
            explained |= stretched;
            chosen.push((delay, if stretched { gap } else { delay.lower }));
        }
        Ok(chosen)
    }

    fn next_state(&self, before: &[Rational]) -> Result<Vec<Rational>> {
        let mut now = before.to_vec();
        for &event in self.firing_order() {
            now[event] = arrival(self, event, &now, before, |delay| delay.lower)?;
        }
        Ok(now)
    }
}

/// When the last thing that an event waits for arrives, if each delay takes the given end.
fn arrival(
    dynamics: &Dynamics,
    event: usize,
    now: &[Rational],
    before: &[Rational],
    end: impl Fn(&Delay) -> Rational,
) -> Result<Rational> {
    let mut latest = None;
    for delay in dynamics.delays_into(event) {
        let time = delay.source.value(now, Some(before))?.checked_add(end(&delay))?;
        latest = latest.max(Some(time));
    }
    latest.ok_or(Error::EmptyRow(event))
}

fn has_all_events(dynamics: &Dynamics, state: &[Rational]) -> Result<()> {
    let (expected, found) = (dynamics.events(), state.len());
    if expected == found { Ok(()) } else { Err(Error::SizeMismatch { expected, found }) }
}
