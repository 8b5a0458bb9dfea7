//! Proofs and their checker, which uses no engine and no tuned kernel.
//!
//! Invariant: a verdict is returned only once its certificate rules out every step that counts
//! before the one claimed, and the run to that step has been replayed. `docs/proofs.md` lists what
//! that relies on.

mod affine;
pub(crate) mod bounds;
pub(crate) mod branches;
pub(crate) mod charts;
mod cover;
mod derived;
mod format;
pub(crate) mod lasso;
mod phases;
pub(crate) mod placements;
mod product;
mod refutation;
pub(crate) mod requirements;
pub(crate) mod separation;
pub(crate) mod starts;
#[cfg(test)]
mod tests;
pub(crate) mod unrolled;

use rayon::prelude::*;

pub use format::Proof;
pub(crate) use format::{Certificate, Choice, Cover, Reason, Stretch, Time};
use format::{Claim, Version};
use separation::WalkChecker;

use crate::{
    Argument, Control, Error, Obstacle, Problem, Rational, Verdict, Witness, replay::RunPlan,
};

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
    /// A number or the memory outgrew the checker's limits, so nothing is known about the proof.
    #[error("the check could not be finished: {0}")]
    Undecided(Obstacle),
}

impl From<Error> for ProofError {
    fn from(error: Error) -> Self {
        match error {
            Error::Interrupted => Self::Interrupted,
            other => match Control::default().obstacle(other) {
                Ok(obstacle) => Self::Undecided(obstacle),
                Err(fault) => Self::Rejected(fault.to_string()),
            },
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

/// A number's numerator over `denominator`, which must make it whole.
fn numerator(value: Rational, denominator: i128) -> Checked<i128> {
    let is_whole = denominator % value.denominator() == 0;
    require(is_whole, "a number in the proof is finer than the model's")?;
    Ok(value.scaled(denominator)?)
}

/// All results in order, or the first fault in that order, so that no race of threads shows.
fn each_in_parallel<T: Send>(
    count: usize,
    check: impl Fn(usize) -> Checked<T> + Send + Sync,
) -> Checked<Vec<T>> {
    let checked: Vec<_> = (0..count).into_par_iter().map(check).collect();
    checked.into_iter().collect()
}

impl Proof {
    /// `None` for a verdict that claims nothing.
    pub(crate) fn new(verdict: &Verdict, evidence: Certificate) -> crate::Result<Option<Self>> {
        let claim = match verdict {
            Verdict::Reachable(witness) => {
                let (states, raised) = match witness.raised() {
                    Some(raised) => (vec![witness.start().to_vec()], raised.to_vec()),
                    None => (witness.states().collect::<crate::Result<_>>()?, Vec::new()),
                };
                Claim::Reachable {
                    step: witness.step(),
                    states,
                    raised,
                    modes: witness.modes().to_vec(),
                }
            }
            Verdict::Unreachable(_) => Claim::Unreachable,
            Verdict::UnreachableWithin { checked_through } => {
                Claim::UnreachableWithin { through: *checked_through }
            }
            Verdict::Unknown { .. } => return Ok(None),
        };
        Ok(Some(Self { version: Version::CURRENT, claim, evidence }))
    }

    /// The version of the stored format that it was made in.
    pub fn version(&self) -> u64 {
        self.version.into()
    }

    /// Verifies the proof against `problem`, and returns the verdict that it proves.
    ///
    /// For `reachable` that is both the run and that no earlier step that counts is in the target.
    pub fn check(&self, problem: &Problem, control: &Control) -> Result<Verdict, ProofError> {
        derived::order_and_lifetimes(problem.dynamics())?;
        self.verdict(problem, None, control)
    }

    /// `shared` checks the walks of a list of requirements that this proof is in.
    fn verdict(
        &self,
        problem: &Problem,
        shared: Option<&WalkChecker>,
        control: &Control,
    ) -> Checked<Verdict> {
        match &self.claim {
            Claim::Reachable { step, states, raised, modes } => {
                // The refutations go first: they bound how far a small proof can make us replay.
                if *step > problem.first_step() {
                    self.refutes(problem, Some(step - 1), shared, control)?;
                }
                let witness = match &states[..] {
                    [start] => {
                        let (start, raised, modes) = (start.clone(), raised.clone(), modes.clone());
                        Witness::from_plan(
                            problem,
                            RunPlan { start, raised, modes },
                            *step,
                            control,
                        )?
                    }
                    _ => Witness::from_states(problem, states.clone())?,
                };
                require(witness.step() == *step, "the run does not end at the step claimed")?;
                Ok(Verdict::Reachable(witness))
            }
            Claim::Unreachable => match self.refutes(problem, None, shared, control)? {
                Some(argument) => Ok(Verdict::Unreachable(argument)),
                None => reject("the evidence does not cover all steps"),
            },
            Claim::UnreachableWithin { through } => {
                let Some(horizon) = problem.horizon().filter(|horizon| horizon <= through) else {
                    return reject(&format!(
                        "the proof stops at step {through}, but the question goes on"
                    ));
                };
                self.refutes(problem, Some(horizon), shared, control)?;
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
        shared: Option<&WalkChecker>,
        control: &Control,
    ) -> Checked<Option<Argument>> {
        match &self.evidence {
            Certificate::Unrolled(_) if self.version == Version::FIRST => {
                problem.dynamics().require_one_mode("a proof of format 1")?;
                derived::matrix_form(problem.dynamics(), control)?;
                let problem = problem.in_first_order_form()?;
                derived::order_and_lifetimes(problem.dynamics())?;
                self.evidence.refutes(&problem, through, None, control)
            }
            evidence => evidence.refutes(problem, through, shared, control),
        }
    }
}

impl Certificate {
    fn refutes(
        &self,
        problem: &Problem,
        through: Option<u64>,
        shared: Option<&WalkChecker>,
        control: &Control,
    ) -> Checked<Option<Argument>> {
        let fits_modes = match self {
            Self::Separation(_) | Self::Stages(_) => true,
            Self::EmptyTarget(_) => !problem.target().tests_modes(),
            _ => false,
        };
        let has_modes = problem.dynamics().order().is_some();
        require(fits_modes || !has_modes, "the evidence takes no modes into account")?;
        match self {
            Certificate::Stages(stages) => branches::check(problem, stages, through, control),
            Certificate::EmptyInitialSet(cycles) => {
                cover::set_is_empty(problem, problem.initial(), cycles)?;
                Ok(Some(Argument::EmptyInitialSet))
            }
            Certificate::EmptyTarget(cycles) => {
                cover::set_is_empty(problem, problem.target(), cycles)?;
                Ok(Some(Argument::EmptyTarget))
            }
            Certificate::Phases { first_step, stretches, any_start } => {
                phases::check(problem, *first_step, stretches, any_start, through, control)
            }
            Certificate::Separation(walks) => separation::check(problem, walks, through, control),
            Certificate::Screened(screened) => {
                let rest =
                    |problem: &Problem, rest: &Self| rest.refutes(problem, through, None, control);
                separation::check_screens(problem, screened, through, control, rest)
            }
            Certificate::Charted(charted) => charted.refutes(problem, through, shared, control),
            Certificate::Placed(placed) => placed.refutes(problem, through, control),
            Certificate::Unrolled(parts) => unrolled::check(problem, parts, through, control),
        }
    }
}
