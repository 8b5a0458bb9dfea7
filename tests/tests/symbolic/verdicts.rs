//! Questions whose answers are known by hand.

use maxreach_core::{Argument, Control, Direction, Error, Obstacle, Rational, Term, Verdict};

use crate::{support::Backtracker, *};

fn solve(problem: &Problem, algorithm: Algorithm, encoding: Encoding) -> Verdict {
    let (solver, control) = (&mut Backtracker::default(), Control::default().with_max_steps(12));
    maxreach_symbolic::solve(problem, algorithm, encoding, solver, &control).unwrap()
}

fn assert_first_step(problem: &Problem, step: u64) {
    for (algorithm, encoding) in every_setting() {
        match solve(problem, algorithm, encoding) {
            Verdict::Reachable(run) => assert_eq!(run.step(), step, "{algorithm:?} {encoding:?}"),
            other => panic!("{algorithm:?} {encoding:?} gave {other:?}"),
        }
    }
}

fn sequential_settings() -> impl Iterator<Item = (Algorithm, Encoding)> {
    every_setting().filter(|(algorithm, _)| [ALGORITHM_5, ALGORITHM_7].contains(algorithm))
}

#[test]
fn the_papers_target_is_never_reached() {
    for (algorithm, encoding) in every_setting() {
        let argument = match algorithm.direction() {
            // Steps 1 to 3 are checked, as by the paper's threshold.
            Direction::Forward => Argument::Periodic { from: 2, period: 2 },
            Direction::Backward => Argument::EmptyBackwardSet { step: 1 },
        };
        let verdict = solve(&example(gap_at_least(5)), algorithm, encoding);
        assert_eq!(verdict, Verdict::Unreachable(argument));
    }
}

#[test]
fn the_papers_gaps_come_in_the_corrected_order() {
    // The paper prints −1, 0, 2.
    for (gap, step) in [(-1, 1), (2, 2), (0, 3)] {
        assert_first_step(&example(gap_of(gap)), step);
    }
}

#[test]
fn a_transient_of_zero_does_not_cut_the_period_short() {
    let matrix = Matrix::from_rows([[None, Some(7)], [Some(1), None]]).unwrap();
    assert_first_step(&Problem::new(matrix, gap_of(0), gap_of(0)).unwrap(), 2);
}

#[test]
fn absolute_bounds_on_both_sets_outlast_the_threshold() {
    let initial = Set::all_of([0, 1].map(|event| Constraint::at_most(event, Term::Zero, 0)));
    let target = Set::all_of([Constraint::at_least(0, Term::Zero, 25)]);
    // x1 is at most 5, 8, 13, 16, 21, 24, 29.
    let matrix = Matrix::from_rows([[2, 5], [3, 3]]).unwrap();
    assert_first_step(&Problem::new(matrix, initial, target).unwrap(), 7);
}

#[test]
fn counting_may_start_at_zero_or_very_late() {
    assert_first_step(&example(gap_of(4)).with_steps(0, None).unwrap(), 0);
    let from = Problem::MAX_STEP;
    assert_first_step(&example(gap_of(0)).with_steps(from, None).unwrap(), from + 1);
    // x1 gains 5 at even steps and 3 at odd ones.
    let slow = example(Set::all_of([Constraint::more_than(0, Term::Previous(0), 4)]));
    assert_first_step(&slow.clone().with_steps(100, None).unwrap(), 100);
    assert_first_step(&slow.with_steps(101, None).unwrap(), 102);
}

#[test]
fn uncertain_delays_are_chosen_afresh_at_each_step() {
    let hurried = Constraint::at_most(0, Term::Previous(0), 2);
    let problem = uncertain(Set::all_of([Constraint::at_least(0, 1, 3), hurried]));
    for (algorithm, encoding) in sequential_settings() {
        let Verdict::Reachable(run) = solve(&problem, algorithm, encoding) else { panic!() };
        let first_event: Vec<_> = run.states().map(|state| state.unwrap()[0]).collect();
        assert_eq!(first_event, [0, 3, 6, 9, 11].map(Rational::from));
    }
}

#[test]
fn uncertain_delays_are_settled_for_good_only_by_an_empty_set() {
    let too_slow = uncertain(Set::all_of([Constraint::more_than(0, Term::Previous(0), 3)]));
    for (algorithm, encoding) in sequential_settings() {
        let open = Verdict::Unknown { obstacle: Obstacle::StepBudget(12), checked_through: 12 };
        assert_eq!(solve(&uncertain(gap_of(-1)), algorithm, encoding), open);
        let expected = match algorithm.direction() {
            Direction::Forward => open,
            Direction::Backward => Verdict::Unreachable(Argument::EmptyBackwardSet { step: 1 }),
        };
        assert_eq!(solve(&too_slow, algorithm, encoding), expected);
    }
}

#[test]
fn uncertain_delays_have_no_one_shot() {
    for algorithm in [ALGORITHM_6, ALGORITHM_8] {
        let (problem, solver) = (uncertain(gap_of(1)), &mut Backtracker::default());
        let control = Control::default();
        let result =
            maxreach_symbolic::solve(&problem, algorithm, Encoding::Lean, solver, &control);
        assert_eq!(result, Err(Error::NeedsFixedDelays("one-shot unrolling").into()));
    }
}
