//! A set that no run may be in.

use crate::{Constraint, Problem, Result, Runs, Set};

/// "No run is ever in this set." To require that a set always holds, give its negation.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Requirement {
    bad: Set,
    initial: Option<Set>,
    first_step: Option<u64>,
    horizon: Option<u64>,
}

impl Requirement {
    /// For the runs and the steps that it is verified on, unless it names its own.
    pub fn never(bad: Set) -> Self {
        Self { bad, initial: None, first_step: None, horizon: None }
    }

    /// For the runs from its own initial set.
    #[must_use]
    pub fn with_initial(self, initial: Set) -> Self {
        Self { initial: Some(initial), ..self }
    }

    /// From its own first step.
    #[must_use]
    pub fn with_first_step(self, step: u64) -> Self {
        Self { first_step: Some(step), ..self }
    }

    /// Up to its own horizon.
    #[must_use]
    pub fn with_horizon(self, step: u64) -> Self {
        Self { horizon: Some(step), ..self }
    }

    /// The question whose answer is `reachable` exactly if the requirement fails.
    pub fn problem(&self, runs: &Runs) -> Result<Problem> {
        let own = match &self.initial {
            Some(initial) => Runs::new(runs.dynamics().clone(), initial.clone())?,
            None => runs.clone(),
        };
        let first = self.first_step.unwrap_or(runs.first_step());
        own.with_steps(first, self.horizon.or(runs.horizon()))?.reaching(self.bad.clone())
    }

    /// Whether it is a union of single differences over the runs that all requirements share.
    pub(crate) fn shares_walks(&self) -> bool {
        self.initial.is_none() && self.bad.is_union_of_differences()
    }

    /// Whether each alternative of the bad set is one difference, which has a greatest excess.
    pub(crate) fn has_excess(&self) -> bool {
        self.bad.alternatives().all(|constraints| constraints.len() == 1)
    }

    /// The denominator for the walks that requirements share.
    pub(crate) fn shared_denominator(all: &[Self], runs: &Runs) -> Result<i128> {
        let sharing = all.iter().filter(|requirement| requirement.shares_walks());
        runs.denominator_with(sharing.flat_map(|it| it.bad.constraints()).map(Constraint::bound))
    }
}
