//! Proofs by screens, as format 2 has them. No engine writes them, but stored ones must stay sound.

use super::{Method, prove_by};
use crate::{
    Control, Problem, Proof, Set, Verdict,
    proof::{
        Certificate,
        format::Claim,
        separation::{Screened, Separated, format::Screen},
    },
};

/// Each alternative is screened by its first constraint.
pub(super) fn proof(problem: &Problem, control: &Control) -> Option<Proof> {
    let (mut screens, mut open, mut from, mut lateness) =
        (Vec::new(), Vec::new(), u64::MAX, Vec::new());
    let solve =
        |method, problem: &Problem| prove_by(method, problem, control)?.ok()?.proof().cloned();
    for constraints in problem.target().alternatives() {
        let single = problem.runs().reaching(Set::all_of([constraints[0]])).ok()?;
        let proof = solve(Method::Separation, &single)?;
        let is_open = match proof.check(&single, control).ok()? {
            Verdict::Reachable(run) => {
                from = from.min(run.step());
                open.push(constraints.to_vec());
                true
            }
            _ => false,
        };
        let Certificate::Separation(Separated { lateness: own, walks }) = proof.evidence else {
            return None;
        };
        screens.push(Screen { constraint: Some(0), is_open, walks });
        lateness = own;
    }
    let from = if open.is_empty() { problem.first_step() } else { from };
    let is_left = !open.is_empty();
    let rest = problem.runs().clone().with_steps(from, problem.horizon()).ok()?;
    let rest = solve(Method::Unrolled, &rest.reaching(Set::any_of(open)).ok()?)?;
    let claim = match problem.horizon() {
        Some(through) if !matches!(rest.claim, Claim::Reachable { .. }) => {
            Claim::UnreachableWithin { through }
        }
        _ => rest.claim,
    };
    let screened =
        Screened { lateness, screens, from, rest: is_left.then(|| rest.evidence.into()) };
    Some(Proof { claim, evidence: Certificate::Screened(screened), version: rest.version })
}
