//! The unrolled form against brute force, against the solver for fixed delays, and against the
//! proof checker.

mod brute_force;
mod known;
mod large;
pub(crate) mod random;

use std::mem::discriminant;

use fastrand::Rng;

use crate::{
    Argument, Constraint, Control, Problem, Proof, Set, Verdict,
    engines::powers::tests::{first_step, random as fixed},
};

/// The verdict of the unrolled form, once its proof is accepted for the same.
fn proven(problem: &Problem, control: &Control) -> Verdict {
    let finding = super::solve(problem, control, true).unwrap();
    let proof = Proof::new(&finding.verdict, finding.certificate.unwrap()).unwrap();
    if let Some(proof) = proof {
        let checked = proof.check(problem, control).unwrap_or_else(|e| panic!("{problem:?}: {e}"));
        assert_eq!(discriminant(&checked), discriminant(&finding.verdict));
        assert_eq!(first_step(&checked), first_step(&finding.verdict));
    }
    finding.verdict
}

fn counting(problem: Problem, from: u64, horizon: Option<u64>) -> Problem {
    let from = from.max(problem.target().uses_previous().into());
    problem.with_steps(from, horizon).unwrap()
}

#[test]
fn agrees_with_brute_force() {
    let (mut rng, mut late, mut never) = (Rng::with_seed(30), 0, 0);
    for _ in 0..1000 {
        let problem = counting(random::problem(&mut rng, 3, true), rng.u64(0..3), Some(5));
        let expected = brute_force::first_step(&problem);
        assert_eq!(first_step(&proven(&problem, &Control::default())), expected, "{problem:?}");
        late += u32::from(expected > Some(problem.first_step()));
        never += u32::from(expected.is_none());
    }
    assert!(late > 100 && never > 100, "{late} are first reached late, and {never} never");
}

#[test]
fn agrees_with_brute_force_on_graphs_with_sources() {
    let (mut rng, mut late, mut never, mut lossy) = (Rng::with_seed(35), 0, 0, 0);
    for nth in 0..1000 {
        // Each state multiplies the starts that brute force tries by five.
        let problem = random::graph_problem(&mut rng, if nth % 25 == 0 { 5 } else { 4 }, true);
        let problem = counting(problem, rng.u64(0..4), Some(5));
        let expected = brute_force::first_step(&problem);
        // With many events, zones hold no differences.
        let asked = random::with_idle_events(&problem, if nth % 4 == 0 { 1500 } else { 0 });
        assert_eq!(first_step(&proven(&asked, &Control::default())), expected, "{problem:?}");
        late += u32::from(expected > Some(problem.first_step()));
        never += u32::from(expected.is_none());
        lossy += u32::from(problem.dynamics().loses_times());
    }
    assert!(late > 50 && never > 100 && lossy > 400, "{late} late, {never} never, {lossy} lossy");
}

/// The first-order form has no arc with several tokens, and with fixed delays it goes to the powers.
#[test]
fn a_graph_has_the_answers_of_its_first_order_form() {
    let (mut rng, control) = (Rng::with_seed(36), Control::default().with_max_steps(60));
    let (mut backward, mut closed, mut late) = (0, 0, 0);
    for nth in 0..2000 {
        let problem = counting(random::graph_problem(&mut rng, 14, false), rng.u64(0..7), None);
        let (plain, from) = (problem.in_first_order_form().unwrap(), problem.first_step());
        let expected = counting(plain, from, Some(from + 59)).solve().unwrap();
        let asked = if nth % 8 == 0 { random::with_idle_events(&problem, 1500) } else { problem };
        let found = match proven(&asked, &control) {
            Verdict::Reachable(witness) => Some(witness.step()),
            Verdict::Unreachable(argument) => {
                backward += u32::from(matches!(argument, Argument::EmptyBackwardSet { .. }));
                closed += u32::from(matches!(argument, Argument::ClosedSet { .. }));
                None
            }
            _ => None,
        };
        assert_eq!(found, first_step(&expected), "{asked:?}");
        late += u32::from(found > Some(from));
    }
    assert!(backward > 100 && closed > 100 && late > 100, "{backward}, {closed}, {late}");
}

#[test]
fn agrees_with_the_solver_for_fixed_delays() {
    let (mut rng, control) = (Rng::with_seed(31), Control::default().with_max_steps(200));
    let (mut never, mut shown_never) = (0, 0);
    for nth in 0..1500 {
        let shape = [fixed::Shape::SMALL, fixed::Shape::DRIFTING][nth % 2];
        let from = [0, 1, rng.u64(1..60)][rng.usize(..3)];
        let problem = counting(fixed::problem(&mut rng, shape), from, None);
        let expected = first_step(&problem.solve().unwrap());
        never += u32::from(expected.is_none());
        match proven(&problem, &control) {
            Verdict::Unknown { checked_through, .. } => {
                assert!(expected.is_none_or(|step| step > checked_through), "{problem:?}");
            }
            verdict => {
                assert_eq!(first_step(&verdict), expected, "{problem:?}");
                shown_never += u32::from(expected.is_none());
            }
        }
    }
    assert!(never > 200 && shown_never * 10 > never * 9, "{shown_never} of {never} are proved");
}

#[test]
fn most_questions_without_a_horizon_get_a_checked_answer() {
    let (mut rng, control) = (Rng::with_seed(32), Control::default().with_max_steps(150));
    let (mut backward, mut closed, mut unknown) = (0, 0, 0);
    for nth in 0..2000 {
        let problem = random::problem(&mut rng, [4, 9][nth % 2], false);
        match proven(&counting(problem, rng.u64(0..12), None), &control) {
            Verdict::Unreachable(Argument::EmptyBackwardSet { .. }) => backward += 1,
            Verdict::Unreachable(_) => closed += 1,
            Verdict::Unknown { .. } => unknown += 1,
            _ => {}
        }
    }
    assert!(backward > 100 && closed > 100 && unknown < 40, "{backward}, {closed}, {unknown}");
}

#[test]
fn idle_events_change_the_search_but_not_the_answer() {
    let (mut rng, control) = (Rng::with_seed(34), Control::default().with_max_steps(40));
    let (mut late, mut closed) = (0, 0);
    let reached_at = |verdict: &Verdict| match verdict {
        Verdict::Reachable(witness) => Some(witness.step()),
        _ => None,
    };
    for nth in 0..750 {
        let small = counting(random::problem(&mut rng, 4, false), rng.u64(0..6), None);
        // With 64, backward sets are tried first. With 1,500, zones hold no differences.
        let large = random::with_idle_events(&small, [64, 1500, 1500][nth % 3]);
        let (expected, verdict) = (proven(&small, &control), proven(&large, &control));
        // Coarser zones may leave the later steps open, but within the budget the steps are exact.
        assert_eq!(reached_at(&verdict), reached_at(&expected), "{small:?}");
        late += u32::from(reached_at(&verdict) > Some(small.first_step()));
        closed += u32::from(matches!(verdict, Verdict::Unreachable(Argument::ClosedSet { .. })));
    }
    assert!(late > 10 && closed > 10, "{late} are first reached late, and {closed} are closed");
}

#[test]
fn the_conflict_alone_keeps_runs_out() {
    let (mut rng, control, mut smaller) = (Rng::with_seed(33), Control::default(), 0);
    for _ in 0..600 {
        let problem = counting(random::problem(&mut rng, 6, false), 1, Some(12));
        let finding = super::solve(&problem, &control, false).unwrap();
        if first_step(&finding.verdict).is_some() || problem.initial().is_empty().unwrap() {
            continue;
        }
        let used = |c: &&Constraint| finding.conflict.contains(c);
        let kept = problem.target().alternatives().map(|all| all.iter().filter(used).copied());
        let (dynamics, initial) = (problem.dynamics().clone(), problem.initial().clone());
        let looser = Problem::with_dynamics(dynamics, initial, Set::any_of(kept)).unwrap();
        smaller += u32::from(looser.target() != problem.target());
        assert_eq!(first_step(&proven(&counting(looser, 1, Some(12)), &control)), None);
    }
    assert!(smaller > 50, "{smaller}");
}
