//! Wrong proofs. Right ones are checked in the solver's tests.

use fastrand::Rng;

use super::{
    Certificate, Claim, Cover, Proof, ProofError, Reason, Stretch, Time, derived::is_closure,
};
use crate::{
    Constraint, Control, Dynamics, EventGraph, Matrix, Place, Problem, Rational, Set,
    builtin::prove,
    engines::powers::tests::{first_step, random},
};

/// `x2 − x1` is exactly `k` at step `k`.
fn drift(target: Set) -> Problem {
    let matrix = Matrix::from_rows([[Some(1), None], [Some(0), Some(2)]]).unwrap();
    let together = Set::all_of([Constraint::at_least(0, 1, 0), Constraint::at_most(0, 1, 0)]);
    Problem::new(matrix, together, target).unwrap()
}

fn lead_of(lead: i32) -> Problem {
    drift(Set::all_of([Constraint::at_least(1, 0, lead)]))
}

fn proof_of(problem: &Problem) -> Proof {
    prove(problem, &Control::default()).unwrap().proof().unwrap().clone()
}

fn stretches(proof: &mut Proof) -> &mut Vec<Stretch> {
    match &mut proof.evidence {
        Certificate::Phases { stretches, .. } => stretches,
        other => panic!("{other:?}"),
    }
}

fn covers(proof: &mut Proof) -> Vec<&mut Cover> {
    let Certificate::Phases { stretches, any_start, .. } = &mut proof.evidence else { panic!() };
    let in_stretches = stretches.iter_mut().flat_map(|stretch| &mut stretch.residues).flatten();
    in_stretches.chain(any_start).collect()
}

/// Ends the proof with the covers of this stretch's first step, as if they held for any start.
fn settle_at(proof: &mut Proof, nth: usize) {
    let Certificate::Phases { stretches, any_start, .. } = &mut proof.evidence else { panic!() };
    *any_start = stretches.split_off(nth).swap_remove(0).residues.into_iter().flatten().collect();
}

#[track_caller]
fn assert_rejected(proof: &Proof, problem: &Problem, why: &str) {
    match proof.check(problem, &Control::default()) {
        Err(ProofError::Rejected(said)) => assert!(said.contains(why), "{said}"),
        other => panic!("{other:?}"),
    }
}

#[test]
fn a_changed_number() {
    let problem = lead_of(1000);
    let mut proof = proof_of(&problem);
    covers(&mut proof)[0].choices[0].first = (-1_000_000).into();
    assert_rejected(&proof, &problem, "negative slack");

    let mut proof = proof_of(&problem);
    let Claim::Reachable { states, .. } = &mut proof.claim else { panic!() };
    states[0][0] = 7.into();
    assert_rejected(&proof, &problem, "starts outside");
}

#[test]
fn a_missing_step() {
    let problem = lead_of(1000);
    let mut proof = proof_of(&problem);
    stretches(&mut proof)[1].residues[0].clear();
    assert_rejected(&proof, &problem, "nothing refutes step 2");

    let mut proof = proof_of(&problem);
    stretches(&mut proof).pop();
    assert_rejected(&proof, &problem, "nothing covers step");
}

#[test]
fn a_missing_alternative() {
    let problem =
        drift(Set::any_of([[Constraint::at_least(0, 1, 0)], [Constraint::at_least(0, 1, 2)]]));
    let mut proof = proof_of(&problem);
    stretches(&mut proof).last_mut().unwrap().residues[0].retain(|cover| cover.target == 0);
    assert_rejected(&proof, &problem, "and 2 of the target");
}

#[test]
fn a_refutation_for_any_start_that_is_not_one() {
    let problem = lead_of(1000);
    let mut proof = proof_of(&problem);
    proof.claim = Claim::Unreachable;
    settle_at(&mut proof, 0);
    assert_rejected(&proof, &problem, "step 1 and later: an atom cites a constraint");

    let behind = |lead| [Constraint::at_least(0, 1, lead)];
    let proof = proof_of(&drift(Set::any_of([behind(2)])));
    assert!(
        matches!(&proof.evidence, Certificate::Phases { any_start, .. } if any_start.len() == 1)
    );
    assert_rejected(&proof, &drift(Set::any_of([behind(2), behind(-9)])), "each alternative");
    assert_rejected(&proof, &drift(Set::any_of([behind(-9)])), "step 1 and later");
    let from_the_start = drift(Set::any_of([behind(2)])).with_steps(0, None).unwrap();
    assert_rejected(&proof, &from_the_start, "starts after");
}

#[test]
fn a_lap_too_many() {
    let problem = lead_of(1000);
    let mut proof = proof_of(&problem);
    let Claim::Reachable { step, .. } = &mut proof.claim else { panic!() };
    *step += 1;
    assert_rejected(&proof, &problem, "nothing refutes step 1000");
    let cover = covers(&mut proof).pop().unwrap();
    cover.last_lap = cover.last_lap.map(|lap| lap + 1);
    assert_rejected(&proof, &problem, "the refutation for step");
}

#[test]
fn a_phase_that_is_claimed_to_last_too_long() {
    let matrix = Matrix::from_rows([[0, -1000], [0, -1]]).unwrap();
    let (initial, target) = (Constraint::at_least(0, 1, 0), Constraint::at_least(1, 0, 1));
    let problem = Problem::new(matrix, Set::all_of([initial]), Set::all_of([target])).unwrap();
    for longer in [|laps| Some(laps + 1), |_| None] {
        let mut proof = proof_of(&problem);
        let finite =
            stretches(&mut proof).iter_mut().find(|stretch| stretch.laps > Some(1)).unwrap();
        finite.laps = finite.laps.and_then(longer);
        finite.residues[0].iter_mut().for_each(|cover| {
            cover.choices.iter_mut().for_each(|c| c.last = c.last.or(Some(c.first)))
        });
        assert!(matches!(proof.check(&problem, &Control::default()), Err(ProofError::Rejected(_))));
    }
}

#[test]
fn another_questions_proof() {
    let bounded = lead_of(1000).with_steps(5, Some(100)).unwrap();
    let proof = proof_of(&bounded);
    assert_rejected(&proof, &lead_of(1000), "stops at step 100");
    assert_rejected(
        &proof,
        &lead_of(1000).with_steps(1, Some(100)).unwrap(),
        "nothing refutes step 1",
    );
    assert_rejected(&proof, &lead_of(50).with_steps(5, Some(100)).unwrap(), "the refutation for");
    assert_rejected(
        &proof_of(&lead_of(9)),
        &lead_of(9).with_steps(0, None).unwrap(),
        "starts after",
    );
}

fn mutate(rng: &mut Rng, proof: &mut Proof) {
    let laps = [None, Some(0), Some(1), Some(rng.u64(..300)), Some(u64::MAX)][rng.usize(..5)];
    let number =
        Rational::new([rng.i128(-9..9), i128::MAX][usize::from(rng.u8(..9) == 0)], 1).unwrap();
    let index = [rng.usize(..3), usize::MAX][usize::from(rng.u8(..9) == 0)];
    let time =
        [Time::Zero, Time::Start(index), Time::Event(index), Time::Previous(index)][rng.usize(..4)];
    let all = stretches(proof);
    let nth = rng.choice(0..all.len());
    match (rng.u8(..14), nth) {
        (0, Some(nth)) => drop(all.remove(nth)),
        (1 | 2, Some(nth)) => all[nth].laps = laps,
        (3, Some(nth)) => drop(all[nth].residues.pop()),
        (12 | 13, Some(nth)) => settle_at(proof, nth),
        (kind, _) => {
            let Some(cover) = rng.choice(covers(proof)) else { return };
            let Some(nth) = rng.choice(0..cover.choices.len()) else { return };
            match kind {
                4 => cover.last_lap = laps,
                5 => cover.first_lap = laps.unwrap_or(0),
                6 => cover.target = index,
                7 => drop(cover.choices.remove(nth)),
                8 => cover.choices[nth].first = number,
                9 => cover.choices[nth].last = Some(number),
                10 => cover.choices[nth].time = time,
                _ => {
                    cover.choices[nth].by = [
                        Reason::Initial(index),
                        Reason::Target(index),
                        Reason::Feeds(time),
                        Reason::Attains,
                    ][rng.usize(..4)]
                }
            }
        }
    }
}

/// A damaged or borrowed proof may happen to hold, but never for a verdict that is wrong.
#[test]
fn no_forgery_proves_a_wrong_verdict() {
    let (mut rng, mut rejected) = (Rng::with_seed(20), 0);
    for _ in 0..500 {
        let problem = random::problem(&mut rng, random::Shape::DRIFTING);
        let truth = first_step(&problem.solve().unwrap());
        // A proof for a slightly smaller target is the likeliest to slip through.
        let tighten = |c: &Constraint| Constraint::more_than(c.left(), c.right(), c.bound());
        let smaller =
            Set::any_of(problem.target().alternatives().map(|all| all.iter().map(tighten)));
        let nearby =
            Problem::with_dynamics(problem.dynamics().clone(), problem.initial().clone(), smaller)
                .unwrap();
        for honest in [proof_of(&problem), proof_of(&nearby)] {
            for mutations in [0, 0, 1, 1, 1, 2, 3] {
                let mut proof = honest.clone();
                if rng.bool() {
                    proof.claim = Claim::Unreachable;
                }
                if matches!(proof.evidence, Certificate::Phases { .. }) {
                    (0..mutations).for_each(|_| mutate(&mut rng, &mut proof));
                }
                match proof.check(&problem, &Control::default()) {
                    Ok(verdict) => assert_eq!(first_step(&verdict), truth, "{problem:?} {proof:?}"),
                    Err(_) => rejected += 1,
                }
            }
        }
    }
    assert!(rejected > 2000, "only {rejected} of 7000 were rejected");
}

#[test]
fn a_matrix_that_is_not_that_of_the_arcs() {
    let arcs = [Place::new(0, 1, 3, 0), Place::new(1, 0, 4, 2), Place::new(1, 1, 2, 1)];
    let system = Dynamics::of_graph(&EventGraph::new(2, arcs).unwrap()).unwrap();
    let right = [[None, None, Some(4)], [None, Some(2), Some(7)], [None, Some(0), None]];
    let fits = |rows: [[Option<i32>; 3]; 3]| {
        is_closure(&Matrix::from_rows(rows).unwrap(), &system, &Control::default()).is_ok()
    };
    assert!(fits(right));
    for (row, column) in (0..9).map(|at| (at / 3, at % 3)) {
        let entry = right[row][column];
        for other in [None, Some(entry.unwrap_or(0) - 1), Some(entry.unwrap_or(0) + 1)] {
            let mut rows = right;
            rows[row][column] = other;
            assert_eq!(fits(rows), other == entry, "{rows:?}");
        }
    }
}
