//! Modes: against each order in turn, the automaton in both directions, and the names in a script.

use maxreach_core::{Argument, Control, Error as CoreError, Order, Term, Verdict, verify::Status};
use maxreach_tests::{
    random::{Command, Recipe, Shape},
    soak::by_each_order,
};

use crate::{
    formulas::{assertions, script},
    support::Backtracker,
    *,
};

/// One event that starts at 0, and takes 2 in the first mode and 5 in the second.
fn machine(transitions: &[(usize, usize, usize)], target: &[Constraint]) -> Problem {
    let mode = |delay| Dynamics::fixed(Matrix::from_rows([[delay]]).unwrap()).unwrap();
    let order = Order::automaton(0, transitions.iter().copied()).unwrap();
    let system = Dynamics::switching([2, 5].map(mode), order).unwrap();
    let start = [Constraint::at_least, Constraint::at_most].map(|it| it(0, Term::Zero, 0));
    Problem::with_dynamics(system, Set::all_of(start), Set::all_of(target.to_vec())).unwrap()
}

fn solve(problem: &Problem, algorithm: Algorithm, encoding: Encoding) -> Verdict {
    let (mut solver, control) = (Backtracker::default(), Control::default().with_max_steps(6));
    maxreach_symbolic::solve(problem, algorithm, encoding, &mut solver, &control).unwrap()
}

#[test]
fn the_first_step_is_that_of_trying_each_order() {
    let (mut rng, mut firsts) = (fastrand::Rng::with_seed(1), Vec::new());
    for nth in 0..600 {
        let shape = [Shape::Matrix, Shape::Graph, Shape::Timetable][nth % 3];
        let (intervals, over_time) = (nth % 2 == 0, nth % 5 == 0);
        let command = Command::Reach;
        let recipe = Recipe {
            shape,
            command,
            events: 3,
            intervals,
            hard: false,
            over_time,
            modes: true,
            limit: false,
        };
        let case = recipe.draw(&mut rng);
        let problem = case.problem().unwrap();
        let Ok(problem) = problem.clone().with_steps(problem.first_step(), Some(3)) else {
            continue;
        };
        let first_step = |verdict: Verdict| match Status::from(&verdict) {
            Status::Fails(step) => Some(step),
            Status::Holds(_) | Status::HoldsWithin(_) => None,
            other => panic!("{other:?} on {}", case.to_toml()),
        };
        let expected = first_step(by_each_order(&case, &problem).unwrap());
        for (algorithm, encoding) in sequential_settings() {
            let found = first_step(solve(&problem, algorithm, encoding));
            assert_eq!(found, expected, "{algorithm:?} {encoding:?} {}", case.to_toml());
        }
        firsts.push(expected);
    }
    for step in [None, Some(0), Some(1), Some(2), Some(3)] {
        assert!(firsts.iter().filter(|&&it| it == step).count() > 10, "{step:?}");
    }
}

#[test]
fn a_mode_that_comes_only_late_is_not_ruled_out_by_the_first_steps() {
    let late = machine(&[(0, 0, 1), (1, 0, 2), (2, 0, 3), (3, 1, 0)], &[Constraint::in_mode(1)]);
    for (algorithm, encoding) in sequential_settings() {
        let verdict = solve(&late, algorithm, encoding);
        assert!(matches!(verdict, Verdict::Reachable(run) if run.modes() == [0, 0, 0, 1]));
    }
}

#[test]
fn the_order_can_empty_the_backward_set() {
    // Two steps take 10 only if both are in the second mode.
    let mut problem = machine(&[(0, 0, 0), (0, 1, 1), (1, 0, 0)], &[]);
    let system = problem.dynamics().with_history([(0, 1)]).unwrap();
    let slow = Set::all_of([Constraint::at_least(0, system.term(0, 2).unwrap(), 10)]);
    problem = Problem::with_dynamics(system, Set::everything(), slow).unwrap();
    for encoding in ENCODINGS {
        let verdict = solve(&problem.clone().with_steps(2, None).unwrap(), ALGORITHM_7, encoding);
        assert!(matches!(verdict, Verdict::Unreachable(Argument::EmptyBackwardSet { step: 2 })));
    }
}

#[test]
fn a_script_names_the_modes_and_keeps_their_names_as_text() {
    let problem = machine(&[(0, 0, 0), (0, 1, 0)], &[Constraint::less_than(0, Term::Zero, 3)]);
    let (events, modes) = (["mode_A".into()], ["A".into(), "B)\n(assert false".into()]);
    let (lean, control) = (Encoding::Lean, Control::default());
    let named = maxreach_symbolic::script_with_modes;
    let text =
        named(&problem, ALGORITHM_5, lean, 1, &events, &modes, &control).unwrap().to_string();
    let expected = [
        "(and (or mode_A_1!b0 mode_B___assert_false_1) (or (not mode_A_1!b0) (not mode_B___assert_false_1)))",
        "(and (=> mode_A_1!b0 (>= (- mode_A_1 mode_A_0) 2)) (=> mode_B___assert_false_1 (>= (- mode_A_1 mode_A_0) 5)))",
    ];
    assert_eq!(assertions(&text)[1..3], expected);
    assert_eq!(assertions(&text).len(), 4, "{text}");
}

#[test]
fn a_script_needs_single_steps_and_a_step_that_has_a_mode() {
    let problem = machine(&[(0, 0, 0), (0, 1, 0)], &[Constraint::in_mode(1)]);
    for encoding in ENCODINGS {
        let at = |algorithm, step| script(&problem, algorithm, encoding, step);
        assert!(at(ALGORITHM_7, 2).unwrap().contains("(assert mode_2_2)"));
        assert_eq!(at(ALGORITHM_5, 0), Err(CoreError::NoModeAtStart.into()));
        assert_eq!(at(ALGORITHM_6, 1), Err(CoreError::NeedsOneMode("one-shot unrolling").into()));
    }
}
