//! The proof of a list of requirements, and its checker.
//!
//! Invariant: each status is the verdict on the requirement's own [problem](Requirement::problem).

use super::{
    Checked, Proof, ProofError,
    charts::Recurrence,
    derived, each_in_parallel,
    format::Version,
    lasso::Lasso,
    reject, require,
    separation::{Lateness, WalkChecker, Walks, differences},
    starts::{KeptRun, StartTable},
};
use crate::{
    Control, Obstacle, Problem, Rational, Result, Runs, problem::Requirement, stored::stored,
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
        /// A requirement that is more than a union of single differences over the shared runs.
        Own(Box<Proof>),
        /// One that need hold only eventually holds from `step` on, and fails at the step before.
        Settles { step: u64, before: Option<Box<StatusCertificate>>, after: Box<StatusCertificate> },
        /// Such a one fails at its horizon.
        Unsettled(Box<StatusCertificate>),
        Recurs(Box<Recurrence>),
        Repeats(Box<Lasso>),
        /// It never settles at one position of some modes that repeat from step 1 on.
        InOrder { modes: Vec<usize>, position: usize, recurs: Box<StatusCertificate> },
        Unknown,
    }
}

impl VerifyProof {
    pub(crate) fn new(
        lateness: Vec<Lateness>,
        starts: StartTable,
        mut requirements: Vec<StatusCertificate>,
    ) -> Self {
        let starts = starts.into_list(requirements.iter_mut().filter_map(StatusCertificate::run));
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
        let walks = WalkChecker::new(runs, denominator, &self.lateness, control)?;
        let checker = StatusChecker { runs, denominator, walks, starts: &self.starts, control };
        each_in_parallel(requirements.len(), |nth| {
            let status = checker.status(&requirements[nth], &self.requirements[nth]);
            status.map_err(|error| error.at(|| format!("requirement {}", nth + 1)))
        })
    }
}

struct StatusChecker<'a> {
    runs: &'a Runs,
    denominator: i128,
    walks: WalkChecker<'a>,
    starts: &'a [Vec<Rational>],
    control: &'a Control,
}

impl StatusChecker<'_> {
    fn status(
        &self,
        requirement: &Requirement,
        certificate: &StatusCertificate,
    ) -> Checked<Status> {
        let (problem, control) = (requirement.problem(self.runs)?, self.control);
        let (first, horizon) = (problem.first_step(), problem.horizon());
        let refutes = |walks, last| {
            require(requirement.shares_walks(), "the evidence is about single differences")?;
            self.walks.refutes(&differences(problem.target())?, walks, (first, last))
        };
        let from = |step, certificate| self.status(&requirement.holding_from(step), certificate);
        let fails_at = |step, certificate| {
            require(
                from(step, certificate)? == Status::Fails(step),
                "no run is shown to break it last",
            )
        };
        match (certificate, requirement.is_eventual) {
            (StatusCertificate::Holds(walks), false) => match (refutes(walks, horizon)?, horizon) {
                (Some(argument), _) => Ok(Status::Holds(argument)),
                (None, Some(horizon)) => Ok(Status::HoldsWithin(horizon)),
                (None, None) => reject("the evidence does not cover all steps"),
            },
            (StatusCertificate::Fails { run, before }, false) => {
                if run.step > first {
                    refutes(before, Some(run.step - 1))?;
                }
                Ok(Status::Fails(run.replayed(self.starts, &problem, control)?.step()))
            }
            (StatusCertificate::Own(proof), false) => {
                let is_ours =
                    !requirement.has_own_runs() && self.denominator % problem.denominator() == 0;
                Ok(Status::from(&proof.verdict(
                    &problem,
                    is_ours.then_some(&self.walks),
                    control,
                )?))
            }
            (&StatusCertificate::Settles { step, ref before, ref after }, true) => {
                match before {
                    Some(before) if step > first => fails_at(step - 1, before)?,
                    _ => require(step == first, "it is not shown to settle no sooner")?,
                }
                match from(step, after)? {
                    Status::Holds(_) => Ok(Status::Settles { step, through: None }),
                    Status::HoldsWithin(last) => Ok(Status::Settles { step, through: Some(last) }),
                    _ => reject("it is not shown to hold from that step on"),
                }
            }
            (StatusCertificate::Unsettled(last), true) => {
                let Some(step) = horizon else { return reject("the evidence is about a horizon") };
                fails_at(step, last).map(|()| Status::Unsettled { step, period: None })
            }
            (StatusCertificate::Unknown, _) => {
                Ok(Status::Unknown { obstacle: Obstacle::Unproved, checked_through: 0 })
            }
            (_, true) => certificate.recurs(&problem, control),
            _ => reject(OTHER_KIND),
        }
    }
}

const OTHER_KIND: &str = "the evidence is about another kind of requirement";

impl StatusCertificate {
    /// Verifies that runs match a goal again and again.
    fn recurs(&self, problem: &Problem, control: &Control) -> Checked<Status> {
        let (step, period) = match self {
            Self::Recurs(it) => it.check(problem, control).map(|()| (it.step, it.period))?,
            Self::Repeats(it) => it.check(problem, control).map(|()| (it.step, it.period))?,
            Self::InOrder { modes, position, recurs } => {
                let (lap, own) = problem.in_repeating(modes, *position)?;
                derived::order_and_lifetimes(own.dynamics())?;
                return Ok(recurs.recurs(&own, control)?.in_steps(&lap, *position)?);
            }
            _ => return reject(OTHER_KIND),
        };
        Ok(Status::Unsettled { step, period: Some(period) })
    }

    fn run(&mut self) -> Option<&mut KeptRun> {
        match self {
            Self::Fails { run, .. } => Some(run),
            Self::Settles { before: Some(failure), .. } | Self::Unsettled(failure) => failure.run(),
            _ => None,
        }
    }
}
