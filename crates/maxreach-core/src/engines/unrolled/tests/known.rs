//! Questions whose answers are known by construction.

use std::time::Instant;

use super::{proven, random::intervals};
use crate::{
    Argument, Constraint, Control, Dynamics, Matrix, Obstacle, Problem, Rational, Set, Term,
    Verdict, Witness, engines, engines::powers::tests::first_step,
};

pub(super) fn all_between(events: usize, earliest: i32, latest: i32) -> Set {
    Set::all_of((0..events).flat_map(|event| {
        [
            Constraint::at_least(event, Term::Zero, earliest),
            Constraint::at_most(event, Term::Zero, latest),
        ]
    }))
}

/// The runs from 0 of the arcs `(to, from, lower, upper)`.
fn from_zero(arcs: &[(usize, usize, i64, i64)], target: &[Constraint]) -> Problem {
    let events = 1 + arcs.iter().map(|arc| arc.0).max().unwrap();
    let (lower, upper) = intervals(events, arcs);
    let (initial, target) = (all_between(events, 0, 0), Set::all_of(target.to_vec()));
    Problem::with_dynamics(Dynamics::uncertain(lower, upper).unwrap(), initial, target).unwrap()
}

fn verdict(problem: &Problem) -> Verdict {
    proven(problem, &Control::default())
}

fn witness(problem: &Problem) -> Witness {
    match verdict(problem) {
        Verdict::Reachable(witness) => witness,
        other => panic!("{other:?}"),
    }
}

fn run(problem: &Problem) -> String {
    format!("{:?}", witness(problem).states().flatten().collect::<Vec<_>>())
}

fn is_closed(problem: &Problem) -> bool {
    matches!(verdict(problem), Verdict::Unreachable(Argument::ClosedSet { .. }))
}

#[test]
fn events_that_follow_one_delay_share_it() {
    // The squares of the two ends would let the last two events differ by 4.
    let fork = [(0, 0, 1, 5), (1, 0, 1, 1), (2, 0, 1, 1)];
    let verdict = verdict(&from_zero(&fork, &[Constraint::more_than(1, 2, 0)]));
    assert_eq!(verdict, Verdict::Unreachable(Argument::EmptyBackwardSet { step: 1 }));
}

#[test]
fn a_witness_is_round_and_stretches_only_what_it_must() {
    let pair = [(0, 0, 2, 4), (1, 1, 2, 4)];
    let ahead = Constraint::more_than(0, 1, 4);
    assert_eq!(run(&from_zero(&pair, &[ahead])), "[[0, 0], [3, 2], [7, 4], [11, 6]]");
    let narrow = [ahead, Constraint::less_than(0, 1, 5)];
    assert_eq!(run(&from_zero(&pair, &narrow)), "[[0, 0], [2.5, 2], [6.5, 4], [10.5, 6]]");
}

#[test]
fn a_deadline_that_the_earliest_times_have_passed_is_missed_for_ever() {
    let ring = [(0, 1, 10, 11), (1, 0, 1, 2)];
    let between = |earliest, latest| {
        [Constraint::at_least(0, Term::Zero, earliest), Constraint::at_most(0, Term::Zero, latest)]
    };
    // The first event is at 10 to 11, 11 to 13, 21 to 24, and so on.
    assert!(is_closed(&from_zero(&ring, &between(14, 20))));
    assert_eq!(witness(&from_zero(&ring, &between(14, 21))).step(), 3);
    let late = from_zero(&ring, &between(0, 5000)).with_steps(Problem::MAX_STEP, None).unwrap();
    assert!(is_closed(&late));
}

#[test]
fn a_bounded_difference_is_found_after_a_long_transient() {
    // The second event can gain 1 a step on the first, whose lead is then at most 3000.
    let chase = [(0, 0, 1, 1), (0, 1, -3000, -3000), (1, 1, 1, 2)];
    assert!(is_closed(&from_zero(&chase, &[Constraint::more_than(0, 1, 0)])));
    assert_eq!(witness(&from_zero(&chase, &[Constraint::at_least(1, 0, 3002)])).step(), 3002);
    let capped = [(0, 0, 1, 1), (1, 0, 3000, 3001), (1, 1, 1, 1), (2, 2, 5, 6)];
    assert!(is_closed(&from_zero(&capped, &[Constraint::more_than(1, 0, 3000)])));
}

#[test]
fn a_late_first_step_costs_little_for_each_step() {
    let problem = from_zero(&[(0, 0, 1, 2)], &[Constraint::more_than(0, Term::Zero, 100_000)]);
    assert_eq!(witness(&problem).step(), 50_001);
}

#[test]
fn says_how_far_it_got_when_it_stops() {
    let far = from_zero(&[(0, 0, 1, 2)], &[Constraint::at_least(0, Term::Zero, 1_000_000_000)]);
    let unknown = |obstacle, checked_through| Verdict::Unknown { obstacle, checked_through };
    let spent = super::super::solve(&far, &Control::default(), false).unwrap();
    assert_eq!(spent.verdict, unknown(Obstacle::StepBudget(100_000), 100_000));
    let expired = Control::default().with_deadline(Instant::now());
    let stopped = super::super::solve(&far, &expired, false).unwrap();
    assert_eq!(stopped.verdict, unknown(Obstacle::Timeout, 0));
    let within = far.with_steps(1, Some(120_000)).unwrap().solve().unwrap();
    assert_eq!(within, Verdict::UnreachableWithin { checked_through: 120_000 });
}

#[test]
fn a_small_budget_of_steps_does_not_leave_the_way_to_a_late_start_unbounded() {
    let problem = from_zero(&[(0, 0, 1, 2)], &[Constraint::at_least(0, Term::Zero, 0)]);
    let is_bounded = |from, steps| {
        let problem = problem.clone().with_steps(from, None).unwrap();
        super::super::work_budget(&problem, &Control::default().with_max_steps(steps), 1).is_some()
    };
    assert!(is_bounded(Problem::MAX_STEP, 10));
    assert!(!is_bounded(1, 10) && !is_bounded(5_000, 5_000));
}

#[test]
fn widens_to_128_bits_and_then_refuses() {
    let huge = |digits: u32| Rational::new(10_i128.pow(digits), 1).unwrap();
    let problem = |delay: Rational, target| {
        let [lower, upper] = [huge(28), delay].map(|end| Matrix::from_rows([[end]]).unwrap());
        let dynamics = Dynamics::uncertain(lower, upper).unwrap();
        Problem::with_dynamics(dynamics, all_between(1, 0, 0), target).unwrap()
    };
    let past = Constraint::more_than(0, Term::Zero, huge(30));
    assert_eq!(witness(&problem(huge(29), Set::all_of([past]))).step(), 11);
    // So many strict bounds need a finer unit, and then 1,000 steps no longer fit.
    let far = problem(huge(30), Set::all_of(vec![past; 10_000])).with_steps(1000, None).unwrap();
    assert!(matches!(
        super::super::solve(&far, &Control::default(), false).unwrap().verdict,
        Verdict::Unknown { obstacle: Obstacle::OutOfRange, .. }
    ));
}

#[test]
fn takes_fixed_delays_whose_watched_rows_would_be_too_large() {
    let events = 6000;
    let arcs =
        (0..events).flat_map(|to| [(to, to, 9.into()), (to, (7 * to + 1) % events, 10.into())]);
    let matrix = Matrix::from_entries(events, events, arcs).unwrap();
    let first = |target: Set| {
        let problem = Problem::new(matrix.clone(), all_between(events, 0, 1), target).unwrap();
        assert!(super::super::suits_fixed_delays(&problem, &matrix));
        let outcome = engines::prove(&problem, &Control::default()).unwrap();
        first_step(&outcome.proof().unwrap().check(&problem, &Control::default()).unwrap())
    };
    assert_eq!(first(all_between(events, 41, 49)), Some(4));
    assert_eq!(first(all_between(events, 42, 49)), None);
}
