//! The solver's variables, numbered as they are first needed.

use maxreach_core::{Error, Result};
use maxreach_logic::{Boolean, Formula, Real};
use rustc_hash::FxHashMap;

/// An event at one step. Going backward, the target is at step 0 and the steps are negative.
///
/// In a sequence of steps it is a node of the graph, and history is that node at an earlier step.
/// In one shot it is any state.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Occurrence {
    pub(crate) step: i64,
    pub(crate) event: usize,
}

/// What a Boolean variable says of a step.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Choice {
    /// It takes this mode.
    Mode(usize),
    /// It can leave the order's automaton in this state.
    State(usize),
    /// A delay into this event is longer than its shortest.
    Incident(usize),
    /// More than so many incidents have been counted, with that of this event.
    MoreThan(usize, usize),
}

#[derive(Default)]
pub(crate) struct Variables {
    times: FxHashMap<Occurrence, Real>,
    choices: FxHashMap<(i64, Choice), Boolean>,
}

impl Variables {
    /// Stands for the time 0, as difference logic has no bounds on single variables.
    pub(crate) const ZERO: Real = Real::new(0);

    pub(crate) fn of(&mut self, occurrence: Occurrence) -> Result<Real> {
        let next = u32::try_from(self.times.len() + 1).map_err(|_| Error::TooLarge)?;
        Ok(*self.times.entry(occurrence).or_insert(Real::new(next)))
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = (Occurrence, Real)> + '_ {
        self.times.iter().map(|(&occurrence, &variable)| (occurrence, variable))
    }

    pub(crate) fn choice(&mut self, step: i64, choice: Choice) -> Result<Formula> {
        let next = u32::try_from(self.choices.len()).map_err(|_| Error::TooLarge)?;
        Ok((*self.choices.entry((step, choice)).or_insert(Boolean::new(next))).into())
    }

    /// For each of the modes, that the step takes it.
    pub(crate) fn modes(&mut self, step: i64, modes: &[usize]) -> Result<Vec<Formula>> {
        modes.iter().map(|&mode| self.choice(step, Choice::Mode(mode))).collect()
    }

    pub(crate) fn choices(&self) -> impl Iterator<Item = (i64, Choice, Boolean)> + '_ {
        self.choices.iter().map(|(&(step, choice), &variable)| (step, choice, variable))
    }
}
