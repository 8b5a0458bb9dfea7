//! The built-in, explicit and SMT engines give the same answers to seeded random problems.

mod support;

use fastrand::Rng;
use maxreach_core::{Algorithm, Control, Obstacle, Problem, Verdict, builtin, explicit};
use maxreach_logic::Solver;
use maxreach_symbolic::Encoding;
use maxreach_tests::random::{Command, Recipe, Shape};

/// Enough for most small matrices to repeat, and few enough that drift costs little.
const MOST_STEPS: u64 = 14;
const MATRICES: &[Shape] = &[Shape::Matrix];
const GRAPHS: &[Shape] = &[Shape::Graph, Shape::Graph, Shape::Timetable];

fn first_step(verdict: &Verdict) -> Option<u64> {
    match verdict {
        Verdict::Reachable(witness) => Some(witness.step()),
        _ => None,
    }
}

/// How many problems ended in each way, to show that the generator is not trivial.
#[derive(Debug, Default)]
struct Tally {
    at_once: u64,
    later: u64,
    never: u64,
}

/// The built-in solver's verdict, once its proof is accepted for the same step.
fn proven(problem: &Problem) -> Verdict {
    let outcome =
        builtin::prove(problem, &Control::default()).expect("the built-in solver answers");
    let checked = outcome.proof().map(|proof| proof.check(problem, &Control::default()));
    let proved = checked.map(|checked| checked.map(|verdict| first_step(&verdict)));
    assert_eq!(proved, Some(Ok(first_step(outcome.verdict()))), "{problem:?}");
    outcome.into_verdict()
}

/// Holds `engine` to the built-in solver, on each of the problems.
fn assert_agrees(
    problems: impl Iterator<Item = Problem>,
    algorithms: &[Algorithm],
    mut engine: impl FnMut(&Problem, Algorithm, &Control) -> Verdict,
) {
    let mut tally = Tally::default();
    for problem in problems {
        let reference = proven(&problem);
        assert!(!matches!(reference, Verdict::Unknown { .. }), "{reference:?} on {problem:?}");
        let expected = first_step(&reference);
        for &algorithm in algorithms {
            let verdict =
                engine(&problem, algorithm, &Control::default().with_max_steps(MOST_STEPS));
            let agrees = match &verdict {
                Verdict::Unknown { obstacle: Obstacle::StepBudget(_), checked_through } => {
                    expected.is_none_or(|step| step > *checked_through)
                }
                Verdict::Unknown { .. } => false,
                Verdict::Unreachable(_) => {
                    tally.never += 1;
                    expected.is_none() && never_reached_later(&problem)
                }
                _ => first_step(&verdict) == expected,
            };
            assert!(agrees, "{algorithm:?} gave {verdict:?}, not {reference:?}, on {problem:?}");
        }
        tally.at_once += u64::from(expected == Some(problem.first_step()));
        tally.later += u64::from(expected > Some(problem.first_step()));
    }
    assert!(tally.at_once > 0 && tally.later > 0 && tally.never > 0, "{tally:?}");
}

/// `unreachable` speaks of the steps past the horizon too.
fn never_reached_later(problem: &Problem) -> bool {
    let far = (!problem.dynamics().is_fixed()).then_some(problem.first_step() + 20);
    let longer = problem.clone().with_steps(problem.first_step(), far);
    first_step(&longer.and_then(|longer| longer.solve()).expect("a verdict")).is_none()
}

/// Problems of each of the shapes in turn, with at most 3 states of history or of a timetable.
/// Few are first reached after the first step that counts, so every eighth is picked to be.
fn problems(
    count: usize,
    events: usize,
    shapes: &'static [Shape],
    intervals: bool,
) -> impl Iterator<Item = Problem> {
    let mut rng = Rng::with_seed(count as u64);
    let draw = move |&shape| {
        let recipe = Recipe {
            shape,
            command: Command::Reach,
            events,
            intervals,
            hard: false,
            over_time: false,
            modes: false,
            limit: false,
        };
        recipe.draw(&mut rng).problem().expect("a valid problem")
    };
    let mut small = shapes.iter().cycle().map(draw).filter(move |it| it.events() <= events + 3);
    let is_late = |it: &Problem| first_step(&proven(it)) > Some(it.first_step());
    (1..=count).filter_map(move |nth| small.find(|it| nth % 8 != 0 || is_late(it)))
}

/// One solver answers all the problems, so what one leaves behind must not reach the next.
fn assert_symbolic_agrees(mut solver: impl Solver, count: usize, events: usize) {
    let sequential = [Algorithm::ALL[0], Algorithm::ALL[2]];
    for encoding in [Encoding::Paper, Encoding::Lean] {
        let mut engine = |problem: &Problem, algorithm, control: &Control| {
            maxreach_symbolic::solve(problem, algorithm, encoding, &mut solver, control)
                .unwrap_or_else(|error| panic!("{error}: {algorithm:?} {encoding:?} {problem:?}"))
        };
        for shapes in [MATRICES, GRAPHS] {
            assert_agrees(problems(count, events, shapes, false), &Algorithm::ALL, &mut engine);
            assert_agrees(problems(count, events, shapes, true), &sequential, &mut engine);
        }
    }
}

#[test]
fn the_explicit_algorithms_agree_with_the_built_in_solver() {
    let problems = problems(1_500, 5, MATRICES, false).chain(problems(1_000, 4, GRAPHS, false));
    assert_agrees(problems, &Algorithm::ALL, |problem, algorithm, control| {
        explicit::solve(problem, algorithm, control).expect("the explicit engine answers")
    });
}

#[test]
fn the_symbolic_algorithms_agree_with_the_built_in_solver() {
    assert_symbolic_agrees(support::Backtracker::default(), 150, 3);
}

#[cfg(feature = "z3")]
#[test]
fn linked_z3_agrees_with_the_built_in_solver() {
    assert_symbolic_agrees(maxreach_z3::Z3Solver::new(), 100, 5);
}

#[cfg(feature = "yices")]
#[test]
fn linked_yices_agrees_with_the_built_in_solver() {
    assert_symbolic_agrees(maxreach_yices::YicesSolver::new(), 300, 5);
}

#[cfg(feature = "executables")]
mod piped {
    use maxreach_smtlib::{PipeSolver, Program};

    fn assert_agrees(program: Program, count: usize) {
        let solver = PipeSolver::start(program).expect("the executable is on PATH");
        super::assert_symbolic_agrees(solver, count, 5);
    }

    #[test]
    fn z3_agrees_with_the_built_in_solver() {
        assert_agrees(Program::z3(), 60);
    }

    #[test]
    fn yices_agrees_with_the_built_in_solver() {
        assert_agrees(Program::yices(), 300);
    }

    #[test]
    fn cvc5_agrees_with_the_built_in_solver() {
        assert_agrees(Program::cvc5(), 30);
    }
}
