//! Many requirements on the same runs, in parallel and with shared work.
//!
//! ```
//! use maxreach_core::verify::{Requirement, Status, verify};
//! use maxreach_core::{Constraint, Control, Dynamics, Extras, Matrix, Runs, Set};
//!
//! let system = Dynamics::fixed(Matrix::from_rows([[2, 5], [3, 3]])?)?;
//! let runs = Runs::new(system, Set::all_of([Constraint::at_least(0, 1, 3)]))?;
//! let at_most = |most| Requirement::never(Set::all_of([Constraint::more_than(0, 1, most)]));
//! let found = verify(&runs, &[at_most(5), at_most(1)], Extras::default(), &Control::default())?;
//! assert!(matches!(found.rulings[0].status, Status::Holds(_)));
//! assert_eq!(found.rulings[0].excess.as_ref().and_then(|most| most.value()), Some((-3).into()));
//! assert_eq!(found.rulings[1].status, Status::Fails(2));
//! # Ok::<(), maxreach_core::Error>(())
//! ```

use rayon::prelude::*;

pub use crate::{problem::Requirement, proof::requirements::VerifyProof, verdict::Status};

use crate::{
    Control, Difference, Error, Extras, Problem, Result, Runs, Verdict, Witness,
    bound::{
        Extreme,
        a_priori::APrioriBound,
        greatest::{Climb, Commons},
    },
    builtin,
    engines::{
        separation::{
            self, DifferenceConstraint, Hit, Inquiry, Reply, Seeker, Separator, Sighting,
        },
        work::Work,
    },
    proof::{requirements::StatusCertificate, starts::StartTable},
};

/// The operations that all margins may take together, and that each may for each arc.
const WORK_FOR_MARGINS: u64 = 4_000_000_000;
const WORK_FOR_A_MARGIN_PER_ARC: u64 = 200;

/// What [`verify`] finds.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Verification {
    /// One for each requirement, in order.
    pub rulings: Vec<Ruling>,
    /// The proof of every status that is not unknown, if it was asked for.
    pub proof: Option<VerifyProof>,
}

/// What is found of one requirement.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Ruling {
    /// Whether it holds.
    pub status: Status,
    /// A run that breaks it, if there is one, it was asked for, and it fits in memory.
    pub witness: Option<Witness>,
    /// For a bad set that is a union of single differences: the most by which one of them exceeds
    /// its bound. A negative value is room to spare. A proof does not cover it, and it is not
    /// looked for once the work is stopped.
    pub excess: Option<Extreme>,
}

/// Decides each requirement with the built-in solver, and then finds each excess, so that those
/// cost no status its time. [`Control::progress`] counts the requirements in both passes.
///
/// If a requirement cannot be asked, [`Requirement::problem`] gives the same error for that one.
pub fn verify(
    runs: &Runs,
    requirements: &[Requirement],
    extras: Extras,
    control: &Control,
) -> Result<Verification> {
    let _span = tracing::info_span!("verify", requirements = requirements.len()).entered();
    let separator = Separator::new(runs, Requirement::shared_denominator(requirements, runs)?);
    let (starts, inner, shared) =
        (StartTable::default(), control.without_progress(), commons(&separator)?);
    let arcs = runs.dynamics().arc_count() as u64;
    let budget =
        (WORK_FOR_MARGINS / requirements.len().max(1) as u64).max(WORK_FOR_A_MARGIN_PER_ARC * arcs);
    let shares = |it: &Requirement| it.shares_walks() && separation::can_hold(runs);
    let rule = |seeker: &mut Seeker, requirement: &Requirement| {
        let problem = || requirement.problem(runs);
        // Even an engine that stops at once first lays the whole system out.
        let found = match (control.interruption(), shares(requirement)) {
            (Some(obstacle), _) => {
                let status = Status::Unknown { obstacle, checked_through: 0 };
                Ok((Ruling { status, witness: None, excess: None }, StatusCertificate::Unknown))
            }
            (None, true) => by_shared_walks(&problem()?, seeker, extras, &starts),
            (None, false) => by_itself(&problem()?, extras, &inner),
        };
        control.add_progress(1);
        found
    };
    let found = requirements.par_iter().map_init(|| separator.seeker(&inner), rule);
    let (mut rulings, bases): (Vec<_>, Vec<_>) =
        found.collect::<Result<Vec<_>>>()?.into_iter().unzip();
    let measure = |seeker: &mut Seeker, (requirement, ruling): (&Requirement, &mut Ruling)| {
        if requirement.has_excess() && control.interruption().is_none() {
            let problem = requirement.problem(runs)?;
            ruling.excess = Some(if shares(requirement) {
                excess(&problem, &shared, seeker, budget)?
            } else {
                let own = Separator::new(problem.runs(), problem.denominator());
                excess(&problem, &commons(&own)?, &mut own.seeker(&inner), budget)?
            });
        }
        control.add_progress(1);
        Ok::<_, Error>(())
    };
    let pairs = requirements.par_iter().zip(&mut rulings);
    pairs.try_for_each_init(|| separator.seeker(&inner), measure)?;
    let proof = extras.proof.then(|| {
        // Without envelopes, no shared walk was made either.
        let lateness = separator.seeker(&inner).lateness().unwrap_or_default();
        VerifyProof::new(lateness, starts, bases)
    });
    Ok(Verification { rulings, proof })
}

fn commons(separator: &Separator) -> Result<Commons<'static>> {
    let reach = APrioriBound::of(separator.runs(), separator.denominator())?;
    Ok(Commons { reach, wants_witness: false, starts: None, slowest: Default::default() })
}

fn by_itself(
    problem: &Problem,
    extras: Extras,
    control: &Control,
) -> Result<(Ruling, StatusCertificate)> {
    let outcome = if extras.proof { builtin::prove } else { builtin::solve }(problem, control)?;
    let basis = outcome.proof().map_or(StatusCertificate::Unknown, |proof| {
        StatusCertificate::Own(Box::new(proof.clone()))
    });
    let status = Status::from(outcome.verdict());
    let witness = match outcome.into_verdict() {
        Verdict::Reachable(witness) if extras.witnesses => Some(witness),
        _ => None,
    };
    Ok((Ruling { status, witness, excess: None }, basis))
}

fn by_shared_walks(
    problem: &Problem,
    seeker: &mut Seeker,
    extras: Extras,
    starts: &StartTable,
) -> Result<(Ruling, StatusCertificate)> {
    let (control, first, last) = (seeker.work.control, problem.first_step(), problem.horizon());
    let excesses =
        &DifferenceConstraint::of_union(problem.target(), seeker.separator.denominator())?;
    seeker.renew_budget(last);
    let mut decide = |wants_run| {
        let Reply { sighting, walks } = seeker.ask(Inquiry { excesses, first, last, wants_run })?;
        Ok::<_, Error>(match sighting {
            Sighting::Never(argument) => {
                (Status::Holds(argument), None, StatusCertificate::Holds(walks))
            }
            Sighting::Horizon(last) => {
                (Status::HoldsWithin(last), None, StatusCertificate::Holds(walks))
            }
            Sighting::Seen(Hit { step, run, .. }) => {
                let step = Hit::reported(step)?;
                let witness = run.map(|plan| plan.replayed(problem, step, control)).transpose()?;
                let basis = match witness.as_ref().filter(|_| extras.proof) {
                    Some(witness) => {
                        StatusCertificate::Fails { run: starts.keep(witness)?, before: walks }
                    }
                    None => StatusCertificate::Unknown,
                };
                (Status::Fails(step), witness.filter(|_| extras.witnesses), basis)
            }
        })
    };
    let decided = match decide(extras.witnesses || extras.proof) {
        // Only a proof needs the run, and the status must not hang on whether it is shown.
        Err(Error::MemoryBudget(_)) if !extras.proof => decide(false),
        decided => decided,
    };
    let (status, witness, basis) = decided.or_else(|error| {
        let (obstacle, checked_through) = (control.obstacle(error)?, seeker.checked_through);
        Ok((Status::Unknown { obstacle, checked_through }, None, StatusCertificate::Unknown))
    })?;
    Ok((Ruling { status, witness, excess: None }, basis))
}

fn excess(
    problem: &Problem,
    commons: &Commons,
    seeker: &mut Seeker,
    budget: u64,
) -> Result<Extreme> {
    let row: Vec<_> = problem.target().constraints().map(Difference::of_constraint).collect();
    seeker.work = Work::new(seeker.work.control, Some(budget));
    let climb = Climb::new(commons, seeker, &row, (problem.first_step(), problem.horizon()));
    Ok(climb.greatest()?.0)
}
