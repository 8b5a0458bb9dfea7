//! The solver's variables, numbered as they are first needed.

use maxreach_core::{Error, Result};
use maxreach_logic::Real;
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

#[derive(Default)]
pub(crate) struct Variables(FxHashMap<Occurrence, Real>);

impl Variables {
    /// Stands for the time 0, as difference logic has no bounds on single variables.
    pub(crate) const ZERO: Real = Real::new(0);

    pub(crate) fn of(&mut self, occurrence: Occurrence) -> Result<Real> {
        let next = u32::try_from(self.0.len() + 1).map_err(|_| Error::TooLarge)?;
        Ok(*self.0.entry(occurrence).or_insert(Real::new(next)))
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = (Occurrence, Real)> + '_ {
        self.0.iter().map(|(&occurrence, &variable)| (occurrence, variable))
    }
}
