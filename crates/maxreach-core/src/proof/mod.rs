//! Proofs and their checker, which uses no engine and no tuned kernel.

mod cover;
mod format;
mod phases;
mod refutation;
#[cfg(test)]
mod tests;
pub(crate) mod unrolled;

pub use format::Proof;
pub(crate) use format::{Choice, Cover, Evidence, Reason, Stretch, Time};
use format::{Claim, Version};

use crate::{Argument, Control, Error, Problem, Verdict, Witness};

/// Why a proof is not accepted.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ProofError {
    /// It does not prove its verdict for this model and question. The text says where it fails.
    #[error("{0}")]
    Rejected(String),
    /// The [`Control`] stopped the check, so nothing is known about the proof.
    #[error("the check was interrupted")]
    Interrupted,
}

impl From<Error> for ProofError {
    fn from(error: Error) -> Self {
        match error {
            Error::Interrupted => Self::Interrupted,
            other => Self::Rejected(other.to_string()),
        }
    }
}

impl ProofError {
    /// Says where in the proof the fault is.
    fn at(self, place: impl FnOnce() -> String) -> Self {
        match self {
            Self::Rejected(why) => Self::Rejected(format!("{}: {why}", place())),
            other => other,
        }
    }
}

type Checked<T = ()> = Result<T, ProofError>;

fn reject<T>(why: &str) -> Checked<T> {
    Err(ProofError::Rejected(why.to_owned()))
}

fn require(condition: bool, otherwise: &str) -> Checked {
    if condition { Ok(()) } else { reject(otherwise) }
}

impl Proof {
    /// `None` for a verdict that claims nothing.
    pub(crate) fn new(
        problem: &Problem,
        verdict: &Verdict,
        evidence: Evidence,
    ) -> crate::Result<Option<Self>> {
        let claim = match verdict {
            Verdict::Reachable(witness) => {
                let states = match problem.dynamics().matrix() {
                    Some(_) => vec![witness.start().to_vec()],
                    None => witness.states().collect::<crate::Result<_>>()?,
                };
                Claim::Reachable { step: witness.step(), states }
            }
            Verdict::Unreachable(_) => Claim::Unreachable,
            Verdict::UnreachableWithin { checked_through } => {
                Claim::UnreachableWithin { through: *checked_through }
            }
            Verdict::Unknown { .. } => return Ok(None),
        };
        Ok(Some(Self { version: Version, claim, evidence }))
    }

    /// Verifies the proof against `problem`, and returns the verdict that it proves.
    ///
    /// For `reachable` that is both the run and that no earlier step that counts is in the target.
    pub fn check(&self, problem: &Problem, control: &Control) -> Result<Verdict, ProofError> {
        match &self.claim {
            Claim::Reachable { step, states } => {
                // The refutations go first: they bound how far a small proof can make us replay.
                if *step > problem.first_step() {
                    self.refutes(problem, Some(step - 1), control)?;
                }
                let witness = match (&states[..], problem.dynamics().matrix()) {
                    ([start], Some(_)) => {
                        Witness::from_start(problem, start.clone(), *step, control)?
                    }
                    _ => Witness::from_states(problem, states.clone())?,
                };
                require(witness.step() == *step, "the run does not end at the step claimed")?;
                Ok(Verdict::Reachable(witness))
            }
            Claim::Unreachable => match self.refutes(problem, None, control)? {
                Some(argument) => Ok(Verdict::Unreachable(argument)),
                None => reject("the evidence does not cover all steps"),
            },
            Claim::UnreachableWithin { through } => {
                let Some(horizon) = problem.horizon().filter(|horizon| horizon <= through) else {
                    return reject(&format!(
                        "the proof stops at step {through}, but the question goes on"
                    ));
                };
                self.refutes(problem, Some(horizon), control)?;
                Ok(Verdict::UnreachableWithin { checked_through: horizon })
            }
        }
    }

    /// Verifies that no step that counts, up to `through` or without end, is in the target.
    /// Without end, it returns the argument.
    fn refutes(
        &self,
        problem: &Problem,
        through: Option<u64>,
        control: &Control,
    ) -> Checked<Option<Argument>> {
        match &self.evidence {
            Evidence::EmptyInitialSet(cycles) => {
                cover::set_is_empty(problem, problem.initial(), cycles)?;
                Ok(Some(Argument::EmptyInitialSet))
            }
            Evidence::EmptyTarget(cycles) => {
                cover::set_is_empty(problem, problem.target(), cycles)?;
                Ok(Some(Argument::EmptyTarget))
            }
            Evidence::Phases { first_step, stretches } => {
                phases::check(problem, *first_step, stretches, through, control)
            }
            Evidence::Unrolled(parts) => unrolled::check(problem, parts, through, control),
        }
    }
}
