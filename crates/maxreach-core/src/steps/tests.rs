//! When the loop stops, seen through the explicit engine.

use super::*;
use crate::{Constraint, Matrix, Set, Term, explicit};

const ZERO: Term = Term::Zero;

fn equal(left: usize, right: impl Into<Term> + Copy, value: i64) -> [Constraint; 2] {
    [Constraint::at_least(left, right, value), Constraint::at_most(left, right, value)]
}

/// From `x1 = x2`, the gap `x1 − x2` is 6 at odd steps and 0 at even ones.
fn swap(target: Set) -> Problem {
    let matrix = Matrix::from_rows([[None, Some(7)], [Some(1), None]]).unwrap();
    Problem::new(matrix, Set::all_of(equal(0, 1, 0)), target).unwrap()
}

/// From `x1 = x2`, the gap `x2 − x1` is the step.
fn drift(gap: i64) -> Problem {
    let matrix = Matrix::from_rows([[Some(1), None], [Some(0), Some(2)]]).unwrap();
    Problem::new(matrix, Set::all_of(equal(0, 1, 0)), Set::all_of(equal(1, 0, gap))).unwrap()
}

fn assert_first_step(problem: &Problem, step: u64) {
    for algorithm in Algorithm::ALL {
        match explicit::solve(problem, algorithm, &Control::default()).unwrap() {
            Verdict::Reachable(witness) => assert_eq!(witness.step(), step, "{algorithm:?}"),
            other => panic!("{algorithm:?} gave {other:?}"),
        }
    }
}

fn assert_verdict(problem: &Problem, control: &Control, expected: &Verdict) {
    for algorithm in Algorithm::ALL {
        let verdict = explicit::solve(problem, algorithm, control);
        assert_eq!(verdict.as_ref(), Ok(expected), "{algorithm:?}");
    }
}

#[test]
fn the_algorithms_have_the_papers_numbers() {
    assert_eq!(Algorithm::ALL.map(Algorithm::explicit_number), [1, 2, 3, 4]);
    assert_eq!(Algorithm::ALL.map(Algorithm::symbolic_number), [5, 6, 7, 8]);
}

#[test]
fn a_transient_of_zero_does_not_cut_the_period_short() {
    assert_first_step(&swap(Set::all_of(equal(0, 1, 0))), 2);
}

#[test]
fn step_zero_counts_on_request() {
    assert_first_step(&swap(Set::all_of(equal(0, 1, 0))).with_steps(0, None).unwrap(), 0);
    assert_first_step(&swap(Set::all_of(equal(0, 1, 6))).with_steps(0, None).unwrap(), 1);
}

#[test]
fn a_late_first_step_is_reached_by_powers_and_a_whole_period_is_covered() {
    let from = Problem::MAX_STEP - 2;
    assert_first_step(&swap(Set::all_of(equal(0, 1, 6))).with_steps(from, None).unwrap(), from + 1);
    let never = swap(Set::all_of(equal(0, 1, 3))).with_steps(from, None).unwrap();
    let periodic = Verdict::Unreachable(Argument::Periodic { from, period: 2 });
    assert_verdict(&never, &Control::default(), &periodic);
    assert_first_step(
        &drift(1_000_000_003).with_steps(1_000_000_000, None).unwrap(),
        1_000_000_003,
    );
}

#[test]
fn the_row_of_a_prev_term_must_repeat_too() {
    // The row of x1 repeats from step 1, but the gap to the step before is 1 only from step 2.
    let matrix = Matrix::from_rows([[None, Some(1)], [None, Some(1)]]).unwrap();
    let target = Set::all_of(equal(0, Term::Previous(0), 1));
    assert_first_step(&Problem::new(matrix, Set::all_of(equal(0, 1, 5)), target).unwrap(), 2);
}

#[test]
fn a_repeat_proves_nothing_if_an_alternative_of_each_set_is_absolute() {
    let empty = [Constraint::more_than(0, 0, 0); 2];
    let initial = Set::any_of([empty, equal(0, ZERO, 0)]);
    let target = Set::any_of([empty, equal(0, ZERO, 50)]);
    let problem = Problem::new(Matrix::from_rows([[5]]).unwrap(), initial, target).unwrap();
    assert_first_step(&problem, 10);
}

#[test]
fn a_repeat_without_a_shift_settles_absolute_bounds() {
    let [initial, target] = [0, 1].map(|time| Set::all_of(equal(0, ZERO, time)));
    let problem = Problem::new(Matrix::from_rows([[0]]).unwrap(), initial, target).unwrap();
    let periodic = Verdict::Unreachable(Argument::Periodic { from: 1, period: 1 });
    assert_verdict(&problem, &Control::default(), &periodic);
}

#[test]
fn drift_ends_at_the_horizon_or_the_budget() {
    let unknown =
        |steps| Verdict::Unknown { obstacle: Obstacle::StepBudget(steps), checked_through: steps };
    let control = Control::default();
    assert_verdict(&drift(5_000), &control, &unknown(OPEN_STEP_BUDGET));
    assert_verdict(&drift(5_000), &control.clone().with_max_steps(7), &unknown(7));
    let within = Verdict::UnreachableWithin { checked_through: 1_200 };
    assert_verdict(&drift(5_000).with_steps(1, Some(1_200)).unwrap(), &control, &within);
    assert_eq!(control.progress(), 1_200);
}

#[test]
fn a_valid_threshold_past_the_open_budget_is_reached() {
    let matrix = Matrix::from_rows([[0, -1_500], [0, -1]]).unwrap();
    let target = Set::all_of([Constraint::less_than(1, 0, -2_000)]);
    let problem = Problem::new(matrix, Set::everything(), target).unwrap();
    let verdict = explicit::solve(&problem, Algorithm::default(), &Control::default());
    assert_eq!(verdict, Ok(Verdict::Unreachable(Argument::Periodic { from: 1_500, period: 1 })));
}
