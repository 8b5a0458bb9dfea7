//! How a search ends, and what every engine of the built-in solver makes of that.

use std::collections::BTreeSet;

use crate::{
    Argument, Constraint, Control, Problem, Proof, Result, Verdict, Witness, proof::Certificate,
};

/// How a search for the first step in the target ends. One that has to give up ends in an error.
pub(super) enum SearchResult<T> {
    /// What the search holds at that step.
    Reached(T),
    Never(Argument),
    /// No step up to the last that counts, which is this one, is in the target.
    Horizon(u64),
}

impl<T> SearchResult<T> {
    pub(super) fn try_map<U>(self, map: impl FnOnce(T) -> Result<U>) -> Result<SearchResult<U>> {
        Ok(match self {
            Self::Reached(found) => SearchResult::Reached(map(found)?),
            Self::Never(argument) => SearchResult::Never(argument),
            Self::Horizon(last) => SearchResult::Horizon(last),
        })
    }
}

/// A verdict, with what the solver learned on the way.
#[derive(Clone, Debug)]
pub struct Outcome {
    pub(crate) verdict: Verdict,
    pub(super) conflict: Vec<Constraint>,
    /// What rules steps out, until [`Self::with_proof`] makes a proof of it.
    pub(crate) certificate: Option<Certificate>,
    pub(super) proof: Option<Proof>,
    pub(super) rounds: u64,
    pub(super) single_steps: u64,
}

impl Outcome {
    /// That of another solver, which gives nothing beside its verdict.
    #[doc(hidden)]
    pub fn bare(verdict: Verdict) -> Self {
        Self::new(verdict, None)
    }

    pub(super) fn new(verdict: Verdict, certificate: Option<Certificate>) -> Self {
        Self { verdict, conflict: Vec::new(), certificate, proof: None, rounds: 0, single_steps: 0 }
    }

    /// An error that stands for an obstacle leaves the steps after `checked_through` unknown. Any
    /// other comes back.
    pub(super) fn of(
        result: Result<SearchResult<Witness>>,
        checked_through: u64,
        control: &Control,
    ) -> Result<Self> {
        let verdict = match result {
            Ok(SearchResult::Reached(witness)) => Verdict::Reachable(witness),
            Ok(SearchResult::Never(argument)) => Verdict::Unreachable(argument),
            Ok(SearchResult::Horizon(last)) => Verdict::UnreachableWithin { checked_through: last },
            Err(error) => Verdict::Unknown { obstacle: control.obstacle(error)?, checked_through },
        };
        Ok(Self::bare(verdict))
    }

    /// `used` has the alternative of the target, and the position in it, of each constraint.
    pub(super) fn with_conflict(self, problem: &Problem, used: &BTreeSet<(usize, usize)>) -> Self {
        let alternatives: Vec<_> = problem.target().alternatives().collect();
        Self { conflict: used.iter().map(|&(goal, nth)| alternatives[goal][nth]).collect(), ..self }
    }

    pub(super) fn with_proof(mut self) -> Result<Self> {
        let proof =
            self.certificate.take().map(|certificate| Proof::new(&self.verdict, certificate));
        Ok(Self { proof: proof.transpose()?.flatten(), ..self })
    }

    /// The answer.
    pub fn verdict(&self) -> &Verdict {
        &self.verdict
    }

    /// The answer, by value.
    pub fn into_verdict(self) -> Verdict {
        self.verdict
    }

    /// The target's constraints that the refutations use. These alone keep runs out of the target
    /// at every refuted step.
    pub fn conflict(&self) -> &[Constraint] {
        &self.conflict
    }

    /// The proof, if [`prove`](super::prove) was called and the verdict is not unknown.
    pub fn proof(&self) -> Option<&Proof> {
        self.proof.as_ref()
    }

    /// The rounds of strategy iteration. This is a measure of work, and may change between releases.
    pub fn rounds(&self) -> u64 {
        self.rounds
    }

    /// The steps taken one at a time. This is a measure of work, and may change between releases.
    pub fn single_steps(&self) -> u64 {
        self.single_steps
    }
}
