//! The proof of a list of requirements, and its checker.
//!
//! Invariant: each status is the verdict on the requirement's own [problem](Requirement::problem).

use super::{
    Checked, Proof, ProofError, derived, each_in_parallel,
    format::Version,
    reject, require,
    separation::{Lateness, WalkChecker, Walks, differences},
    starts::{KeptRun, StartTable},
};
use crate::{
    Control, Obstacle, Rational, Result, Runs, problem::Requirement, stored::stored,
    verdict::Status,
};

stored! {
    /// A certificate for each of some requirements, which [`VerifyProof::check`] verifies without search.
    ///
    /// [`verify`](crate::verify::verify) makes one. The `serde` feature lets it be stored.
    pub struct VerifyProof {
        pub(super) version: Version,
        pub(super) requirements: Vec<StatusCertificate>,
        pub(super) lateness: Vec<Lateness>,
        pub(super) starts: Vec<Vec<Rational>>,
    }

    pub(crate) enum StatusCertificate {
        Holds(Walks),
        Fails { run: KeptRun, before: Walks },
        /// A requirement that shares no work with the others.
        Own(Box<Proof>),
        Unknown,
    }
}

impl VerifyProof {
    pub(crate) fn new(
        lateness: Vec<Lateness>,
        starts: StartTable,
        mut requirements: Vec<StatusCertificate>,
    ) -> Self {
        let runs = requirements.iter_mut().filter_map(|certificate| match certificate {
            StatusCertificate::Fails { run, .. } => Some(run),
            _ => None,
        });
        let starts = starts.into_list(runs);
        Self { version: Version::CURRENT, requirements, lateness, starts }
    }

    /// Verifies the proof, and returns the status that it proves of each requirement.
    /// One that it says nothing of is [`Status::Unknown`].
    pub fn check(
        &self,
        runs: &Runs,
        requirements: &[Requirement],
        control: &Control,
    ) -> Result<Vec<Status>, ProofError> {
        require(
            self.requirements.len() == requirements.len(),
            "the proof is about other requirements",
        )?;
        derived::order_and_lifetimes(runs.dynamics())?;
        let denominator = Requirement::shared_denominator(requirements, runs)?;
        let checker = WalkChecker::new(runs, denominator, &self.lateness, control)?;
        let status = |requirement: &Requirement,
                      certificate: &StatusCertificate|
         -> Checked<Status> {
            let problem = requirement.problem(runs)?;
            let (first, horizon) = (problem.first_step(), problem.horizon());
            let refutes = |walks, last| {
                require(requirement.shares_walks(), "the evidence is about single differences")?;
                checker.refutes(&differences(problem.target())?, walks, (first, last))
            };
            match certificate {
                StatusCertificate::Holds(walks) => match (refutes(walks, horizon)?, horizon) {
                    (Some(argument), _) => Ok(Status::Holds(argument)),
                    (None, Some(horizon)) => Ok(Status::HoldsWithin(horizon)),
                    (None, None) => reject("the evidence does not cover all steps"),
                },
                StatusCertificate::Fails { run, before } => {
                    if run.step > first {
                        refutes(before, Some(run.step - 1))?;
                    }
                    Ok(Status::Fails(run.replayed(&self.starts, &problem, control)?.step()))
                }
                StatusCertificate::Own(proof) => {
                    Ok(Status::from(&proof.verdict(&problem, control)?))
                }
                StatusCertificate::Unknown => {
                    Ok(Status::Unknown { obstacle: Obstacle::Unproved, checked_through: 0 })
                }
            }
        };
        each_in_parallel(requirements.len(), |nth| {
            let status = status(&requirements[nth], &self.requirements[nth]);
            status.map_err(|error| error.at(|| format!("requirement {}", nth + 1)))
        })
    }
}
