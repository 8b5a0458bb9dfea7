//! How a search ends, and what every engine of the built-in solver makes of that.

use std::collections::BTreeSet;

use crate::{
    Argument, Constraint, Control, Error, Obstacle, Problem, Proof, Result, Verdict, Witness,
    proof::Certificate,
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
    pub(super) fn map<U>(self, map: impl FnOnce(T) -> U) -> SearchResult<U> {
        match self {
            Self::Reached(found) => SearchResult::Reached(map(found)),
            Self::Never(argument) => SearchResult::Never(argument),
            Self::Horizon(last) => SearchResult::Horizon(last),
        }
    }

    pub(super) fn try_map<U>(self, map: impl FnOnce(T) -> Result<U>) -> Result<SearchResult<U>> {
        Ok(match self {
            Self::Reached(found) => SearchResult::Reached(map(found)?),
            Self::Never(argument) => SearchResult::Never(argument),
            Self::Horizon(last) => SearchResult::Horizon(last),
        })
    }
}

/// The first step in the target, with a run if one was asked for.
pub(super) struct Reached {
    pub(super) step: u64,
    pub(super) run: Option<Witness>,
}

/// An [`Outcome`] whose hit may lack its run, which takes a look at every event.
pub(super) struct Finding {
    /// Without an answer, the obstacle and the last step that is ruled out.
    pub(super) result: Result<SearchResult<Reached>, (Obstacle, u64)>,
    pub(super) conflict: Vec<Constraint>,
    pub(super) certificate: Option<Certificate>,
    pub(super) rounds: u64,
    pub(super) single_steps: u64,
}

impl Finding {
    /// As [`Outcome::of`].
    pub(super) fn new(
        result: Result<SearchResult<Reached>>,
        checked_through: u64,
        control: &Control,
    ) -> Result<Self> {
        let result = match result {
            Ok(result) => Ok(result),
            Err(error) => Err((control.obstacle(error)?, checked_through)),
        };
        Ok(Self { result, conflict: Vec::new(), certificate: None, rounds: 0, single_steps: 0 })
    }

    pub(super) fn into_outcome(self) -> Result<Outcome> {
        let Self { result, conflict, certificate, rounds, single_steps } = self;
        let verdict = match result {
            Ok(result) => {
                let run = |hit: Reached| hit.run.ok_or(Error::Internal("a run was asked for"));
                result.try_map(run)?.into()
            }
            Err((obstacle, checked_through)) => Verdict::Unknown { obstacle, checked_through },
        };
        Ok(Outcome { verdict, conflict, certificate, proof: None, rounds, single_steps })
    }
}

impl From<Outcome> for Finding {
    fn from(Outcome { verdict, conflict, certificate, rounds, single_steps, .. }: Outcome) -> Self {
        let result = match verdict {
            Verdict::Reachable(run) => {
                Ok(SearchResult::Reached(Reached { step: run.step(), run: Some(run) }))
            }
            Verdict::Unreachable(argument) => Ok(SearchResult::Never(argument)),
            Verdict::UnreachableWithin { checked_through } => {
                Ok(SearchResult::Horizon(checked_through))
            }
            Verdict::Unknown { obstacle, checked_through } => Err((obstacle, checked_through)),
        };
        Self { result, conflict, certificate, rounds, single_steps }
    }
}

impl From<SearchResult<Witness>> for Verdict {
    fn from(result: SearchResult<Witness>) -> Self {
        match result {
            SearchResult::Reached(witness) => Self::Reachable(witness),
            SearchResult::Never(argument) => Self::Unreachable(argument),
            SearchResult::Horizon(last) => Self::UnreachableWithin { checked_through: last },
        }
    }
}

/// `used` has the alternative of the target, and the position in it, of each constraint.
pub(super) fn cited(problem: &Problem, used: &BTreeSet<(usize, usize)>) -> Vec<Constraint> {
    let alternatives: Vec<_> = problem.target().alternatives().collect();
    used.iter().map(|&(goal, nth)| alternatives[goal][nth]).collect()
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
            Ok(result) => result.into(),
            Err(error) => Verdict::Unknown { obstacle: control.obstacle(error)?, checked_through },
        };
        Ok(Self::bare(verdict))
    }

    pub(super) fn with_conflict(self, problem: &Problem, used: &BTreeSet<(usize, usize)>) -> Self {
        Self { conflict: cited(problem, used), ..self }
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
