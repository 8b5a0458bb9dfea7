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

use crate::{
    Control, Error, Extras, Problem, Result, Runs, Verdict,
    engines::{Solver, settling},
    proof::starts::StartTable,
};
pub use crate::{
    problem::Requirement,
    proof::requirements::VerifyProof,
    verdict::{Ruling, Status},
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
    decide_all(runs, requirements, (extras, true), control)
}

/// [`verify`], which finds excesses only if it `wants_margins`.
pub(crate) fn decide_all(
    runs: &Runs,
    requirements: &[Requirement],
    (extras, wants_margins): (Extras, bool),
    control: &Control,
) -> Result<Verification> {
    let _span = tracing::info_span!("verify", requirements = requirements.len()).entered();
    let (starts, inner) = (StartTable::default(), control.without_progress());
    let denominator = Requirement::shared_denominator(requirements, runs)?;
    let mut solver = Solver::new(runs, denominator, extras, &inner);
    solver.expect(requirements.iter().filter_map(Requirement::only_difference));
    let decide = |solver: &mut Solver, requirement| {
        let found = solver.decide(requirement, &starts);
        control.add_progress(1);
        // Certificates are large, and collecting copies each result a few times.
        found.map(|(ruling, certificate)| (ruling, extras.proof.then(|| Box::new(certificate))))
    };
    let found = requirements.par_iter().map_init(|| solver.fork(), decide);
    let (mut rulings, certificates): (Vec<_>, Vec<_>) =
        found.collect::<Result<Vec<_>>>()?.into_iter().unzip();

    let arcs = runs.dynamics().arc_count() as u64;
    let budget =
        (WORK_FOR_MARGINS / requirements.len().max(1) as u64).max(WORK_FOR_A_MARGIN_PER_ARC * arcs);
    let measure = |solver: &mut Solver, (requirement, ruling): (&Requirement, &mut Ruling)| {
        if requirement.has_excess() && control.interruption().is_none() {
            ruling.excess = Some(solver.excess(requirement, budget)?);
        }
        control.add_progress(1);
        Ok::<_, Error>(())
    };
    if wants_margins {
        requirements.par_iter().zip(&mut rulings).try_for_each_init(|| solver.fork(), measure)?;
    }
    // If the lateness could not be found, no certificate rests on it.
    let lateness = extras.proof.then(|| solver.lateness().unwrap_or_default());
    let certificates = certificates.into_iter().flatten().map(|it| *it).collect();
    let proof = lateness.map(|lateness| VerifyProof::new(lateness, starts, certificates));
    Ok(Verification { rulings, proof })
}

/// Decides one requirement with any exact solver of reachability. The ruling has no excess.
///
/// Without a horizon, it can show that a requirement settles, but not that one never does.
pub fn ruling_with<E: From<Error>>(
    runs: &Runs,
    requirement: &Requirement,
    extras: Extras,
    mut solve: impl FnMut(&Problem) -> Result<Verdict, E>,
) -> Result<Ruling, E> {
    let problem = requirement.problem(runs)?;
    if !requirement.is_eventual {
        return Ok(Ruling::of(solve(&problem)?, extras));
    }
    let mut latest: Option<crate::Witness> = None;
    let status = settling::settle(&problem, |from| {
        let found =
            Ruling::of(solve(&problem.clone().with_steps(from, problem.horizon())?)?, extras);
        latest = latest.take().into_iter().chain(found.witness).max_by_key(|run| run.step());
        Ok::<_, E>(found.status)
    })?;
    let breach = status.breach(problem.first_step());
    Ok(Ruling::new(status, latest.filter(|run| Some(run.step()) == breach)))
}
