//! The engine against brute force and the other engines, and on questions with known answers.

pub(crate) mod brute_force;
pub(crate) mod incidents;
pub(crate) mod modes;
pub(crate) mod random;

use fastrand::Rng;

use crate::{
    Constraint, Control, Dynamics, EventGraph, Obstacle, Place, Problem, Proof, Rational, Set,
    Term, Verdict, engines,
    engines::{powers, powers::tests::first_step, unrolled},
};
use random::Recipe;

/// The first step, once its proof is accepted.
fn proven_first_step(problem: &Problem) -> Option<u64> {
    let control = Control::default();
    let finding =
        super::solve(problem, &control, true).unwrap_or_else(|it| panic!("{problem:?}: {it}"));
    let step = first_step(&finding.verdict);
    let proof = Proof::new(&finding.verdict, finding.certificate.unwrap()).unwrap().unwrap();
    let checked = proof.check(problem, &control).unwrap_or_else(|it| panic!("{problem:?}: {it}"));
    assert_eq!(first_step(&checked), step);
    step
}

#[test]
fn agrees_with_brute_force() {
    let (mut rng, mut counts) = (Rng::with_seed(20), [0; 2]);
    for _ in 0..2_000 {
        let (runs, from) = (Recipe::LISTABLE.runs(&mut rng), rng.u64(0..3));
        let steps = brute_force::steps(&runs, 6);
        let Some(last) = (steps.len() as u64).checked_sub(1).filter(|&last| last >= from) else {
            continue;
        };
        let runs = runs.with_steps(from, Some(last)).unwrap();
        let problem = runs.reaching(Recipe::LISTABLE.target(&mut rng, &runs, 1)).unwrap();
        let is_hit = |[now, before]: &[Vec<Rational>; 2]| {
            problem.target().contains(now, Some(before)).unwrap()
        };
        let expected = (from..=last).find(|&step| steps[step as usize].iter().any(is_hit));
        assert_eq!(proven_first_step(&problem), expected, "{problem:?}");
        counts[usize::from(expected.is_some())] += 1;
    }
    assert!(counts.iter().all(|&count| count > 300), "{counts:?}");
}

#[test]
fn agrees_with_the_unrolled_form_and_with_powers() {
    let (mut rng, control, mut late) = (Rng::with_seed(21), Control::default(), 0);
    for nth in 0..3_000 {
        let from = [0, 1, 1, 1, 3, 1_000_000][rng.usize(..6)];
        let runs = Recipe::WILD.runs(&mut rng).with_steps(from, None).unwrap();
        let recipe = Recipe { delay: [20, 20, 500][nth % 3], ..Recipe::WILD };
        let problem = runs.reaching(recipe.target(&mut rng, &runs, 1)).unwrap();
        if problem.dynamics().matrix().is_some() {
            let by_powers = powers::solve(&problem, &control, false).unwrap();
            assert_eq!(proven_first_step(&problem), first_step(&by_powers.verdict), "{problem:?}");
        } else if from < 10 {
            let step = proven_first_step(&problem);
            late += usize::from(step > Some(50));
            let near = problem.clone().with_steps(from, Some(25)).unwrap();
            let unrolled = first_step(&unrolled::solve(&near, &control, false).unwrap().verdict);
            assert_eq!(step.filter(|&step| step <= 25), unrolled, "{problem:?}");
        }
    }
    assert!(late > 20, "{late}");
}

#[test]
fn charts_change_no_answer_and_are_proved() {
    let (mut rng, control, mut charted) = (Rng::with_seed(22), Control::default(), 0);
    for _ in 0..1_000 {
        let runs = Recipe::WILD.runs(&mut rng).with_steps(rng.u64(0..3), Some(12)).unwrap();
        let problem = runs.reaching(Recipe::WILD.target(&mut rng, &runs, 3)).unwrap();
        let expected = first_step(&unrolled::solve(&problem, &control, false).unwrap().verdict);
        let outcome = engines::prove(&problem, &control).unwrap();
        let proof = outcome.proof().unwrap();
        charted += usize::from(format!("{proof:?}").contains("Chart {"));
        let checked =
            proof.check(&problem, &control).unwrap_or_else(|it| panic!("{problem:?}: {it}"));
        assert_eq!(
            [first_step(outcome.verdict()), first_step(&checked)],
            [expected; 2],
            "{problem:?}"
        );
    }
    assert!(charted > 200, "{charted}");
}

/// A proof about a slightly different question is accepted only where its verdict is right.
#[test]
fn no_proof_carries_over_to_a_question_with_another_answer() {
    let (mut rng, control, mut rejected) = (Rng::with_seed(23), Control::default(), 0);
    for nth in 0..1_500 {
        let runs = Recipe::WILD.runs(&mut rng).with_steps(1, (nth % 2 == 1).then_some(10)).unwrap();
        let problem = runs.reaching(Recipe::WILD.target(&mut rng, &runs, 1 + nth % 2)).unwrap();
        let outcome = engines::prove(&problem, &control).unwrap();
        let mut eased = |c: &Constraint| {
            let bound = c.bound().checked_sub(rng.i32(0..30).into()).unwrap();
            Constraint::at_least(c.left(), c.right(), bound)
        };
        let target = problem
            .target()
            .alternatives()
            .map(|all| all.iter().map(&mut eased).collect::<Vec<_>>());
        let other = runs.reaching(Set::any_of(target)).unwrap();
        match outcome.proof().unwrap().check(&other, &control) {
            Ok(verdict) => assert_eq!(first_step(&verdict), first_step(&other.solve().unwrap())),
            Err(_) => rejected += 1,
        }
    }
    assert!(rejected > 150, "{rejected}");
}

/// Every state starts at 0.
fn from_zero(system: Dynamics, target: Constraint) -> Problem {
    let pin =
        |state| [Constraint::at_least, Constraint::at_most].map(|it| it(state, Term::Zero, 0));
    let initial = Set::all_of((0..system.events()).flat_map(pin));
    Problem::with_dynamics(system, initial, Set::all_of([target])).unwrap()
}

/// Two loops that gain 7 in 5 steps and 4 in 3, so that the second falls behind slowly.
fn two_loops() -> Dynamics {
    let arcs = [Place::new(0, 0, 7, 5), Place::new(1, 1, 4, 3)];
    Dynamics::of_graph(&EventGraph::new(2, arcs).unwrap()).unwrap()
}

#[test]
fn jumps_to_a_late_step() {
    let lead = |step: u64| 7 * step.div_ceil(5) as i64 - 4 * step.div_ceil(3) as i64;
    let bound = 1_000_000_000_000;
    let expected = (15 * (bound as u64 - 20)..).find(|&step| lead(step) >= bound);
    assert_eq!(
        proven_first_step(&from_zero(two_loops(), Constraint::at_least(0, 1, bound))),
        expected
    );
}

#[test]
fn a_budget_or_an_overflow_gives_no_verdict() {
    let obstacle = |bound, control| {
        let problem = from_zero(two_loops(), Constraint::at_least(0, 1, bound));
        match super::solve(&problem, &control, false).unwrap().verdict {
            Verdict::Unknown { obstacle, .. } => obstacle,
            verdict => panic!("{verdict:?}"),
        }
    };
    assert_eq!(
        obstacle(Rational::from(100), Control::default().with_max_steps(9)),
        Obstacle::StepBudget(9)
    );
    let far = Rational::new(Problem::MAX_NUMBER, 1).unwrap();
    assert_eq!(obstacle(far, Control::default()), Obstacle::OutOfRange);
}

/// The trail of this run is tidied several times.
#[test]
fn finds_a_long_path_of_late_delays() {
    let ring = |delay| {
        let arcs =
            (0..300).flat_map(|at| [1, 299].map(|on| Place::new(at, (at + on) % 300, delay, 1)));
        EventGraph::new(300, arcs).unwrap()
    };
    let system = Dynamics::of_uncertain_graph(&ring(1), &ring(2)).unwrap();
    let problem = from_zero(system, Constraint::at_least(0, Term::Zero, 10_000));
    assert_eq!(first_step(&problem.solve().unwrap()), Some(5_000));
}
