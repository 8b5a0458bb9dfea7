//! What every engine of the built-in solver returns.

use crate::{Constraint, Proof, Result, Verdict, proof::Certificate};

/// A verdict, with what the solver learned on the way.
#[derive(Clone, Debug)]
pub struct Outcome {
    pub(crate) verdict: Verdict,
    pub(super) conflict: Vec<Constraint>,
    /// What rules steps out, until [`Self::with_proof`] makes a proof of it.
    pub(crate) evidence: Option<Certificate>,
    pub(super) proof: Option<Proof>,
    pub(super) rounds: u64,
    pub(super) single_steps: u64,
}

impl Outcome {
    pub(super) fn new(verdict: Verdict, evidence: Option<Certificate>) -> Self {
        Self { verdict, conflict: Vec::new(), evidence, proof: None, rounds: 0, single_steps: 0 }
    }

    pub(super) fn with_proof(mut self) -> Result<Self> {
        let proof = self.evidence.take().map(|evidence| Proof::new(&self.verdict, evidence));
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
