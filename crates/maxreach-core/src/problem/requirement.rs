//! A set that no run may be in.

use crate::{Constraint, Difference, Pattern, Problem, Result, Runs, Set};

/// "No run is ever in this set." To require that a set always holds, give its negation.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Requirement {
    pub(crate) bad: Pattern,
    pub(crate) is_eventual: bool,
    initial: Option<Set>,
    first_step: Option<u64>,
    horizon: Option<u64>,
}

impl Requirement {
    /// For the runs and the steps that it is verified on, unless it names its own.
    pub fn never(bad: Set) -> Self {
        Self::never_matching(bad.into())
    }

    /// [`Self::never`], for a pattern over several steps.
    pub fn never_matching(bad: Pattern) -> Self {
        Self { bad, is_eventual: false, initial: None, first_step: None, horizon: None }
    }

    /// It need hold only from some step that counts on, which is one step for all runs.
    #[must_use]
    pub fn eventually(self) -> Self {
        Self { is_eventual: true, ..self }
    }

    /// That it holds at every step from this one on.
    pub(crate) fn holding_from(&self, step: u64) -> Self {
        Self { is_eventual: false, first_step: Some(step), ..self.clone() }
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

    /// The question whose answer is `reachable` exactly if some run breaks the requirement at
    /// some step.
    pub fn problem(&self, runs: &Runs) -> Result<Problem> {
        let own = match &self.initial {
            Some(initial) => Runs::new(runs.dynamics().clone(), initial.clone())?,
            None => runs.clone(),
        };
        let first = self.first_step.unwrap_or(runs.first_step());
        own.with_steps(first, self.horizon.or(runs.horizon()))?.matching(self.bad.clone())
    }

    pub(crate) fn has_own_runs(&self) -> bool {
        self.initial.is_some()
    }

    /// Whether it is a union of single differences over the runs that all requirements share.
    pub(crate) fn shares_walks(&self) -> bool {
        self.initial.is_none() && self.bad.as_set().is_some_and(Set::is_union_of_differences)
    }

    /// Whether each alternative of the bad set is one difference, which has a greatest excess.
    pub(crate) fn has_excess(&self) -> bool {
        let are_single = |bad: &Set| {
            bad.alternatives().all(|constraints| constraints.len() == 1) && !bad.tests_modes()
        };
        !self.is_eventual && self.bad.as_set().is_some_and(are_single)
    }

    /// The difference that breaks it, if it shares walks and has just one.
    pub(crate) fn only_difference(&self) -> Option<Difference> {
        let mut all = self.bad.constraints().map(Difference::of_constraint);
        all.next().filter(|_| self.shares_walks() && all.next().is_none())
    }

    /// The denominator for the work that requirements share. If all of theirs together are too
    /// fine, it covers the unions of single differences.
    pub(crate) fn shared_denominator(all: &[Self], runs: &Runs) -> Result<i128> {
        let of = |shares: fn(&&Self) -> bool| {
            let sharing = all.iter().filter(shares).flat_map(|it| it.bad.constraints());
            runs.denominator_with(sharing.map(Constraint::bound))
        };
        of(|it| !it.has_own_runs()).or_else(|_| of(|it| it.shares_walks()))
    }
}
