//! The built-in, explicit and SMT engines give the same answers to seeded random problems.

mod support;

use fastrand::Rng;
use maxreach_core::{
    Algorithm, Constraint, Control, Dynamics, Matrix, Obstacle, Problem, Rational, Set, Term,
    Verdict, explicit,
};
use maxreach_logic::Solver;
use maxreach_symbolic::Encoding;

/// Enough for most small matrices to repeat, and few enough that drift costs little.
const MOST_STEPS: u64 = 14;

/// Makes small problems with strict and absolute bounds, `prev`, unions, fractions, late first
/// steps and reducible matrices.
struct Generator {
    rng: Rng,
    events: usize,
    denominator: i128,
}

impl Generator {
    fn new(seed: u64, most_events: usize) -> Self {
        let mut rng = Rng::with_seed(seed);
        Self { events: rng.usize(2..=most_events), denominator: [1, 1, 3, 10][rng.usize(..4)], rng }
    }

    fn number(&mut self, least: i128, most: i128) -> Rational {
        Rational::new(self.rng.i128(least..=most), self.denominator).expect("a small fraction")
    }

    fn matrix(&mut self) -> Matrix {
        let (events, density) = (self.events, self.rng.u8(1..=6));
        let mut entries = Vec::new();
        for row in 0..events {
            let finite = self.rng.usize(..events);
            for column in 0..events {
                if column == finite || self.rng.u8(..8) < density {
                    entries.push((row, column, self.number(-2, 9)));
                }
            }
        }
        Matrix::from_entries(events, events, entries).expect("entries inside the matrix")
    }

    fn at_least(&mut self, left: Term, right: Term, least: i128, most: i128) -> Constraint {
        let make = if self.rng.bool() { Constraint::more_than } else { Constraint::at_least };
        make(left, right, self.number(least, most))
    }

    /// Most events are tied to one anchor, as a loose set meets nearly any target at once.
    fn initial_alternative(&mut self) -> Vec<Constraint> {
        let anchor = if self.rng.u8(..3) == 0 { Term::Zero } else { Term::Event(0) };
        let mut all = Vec::new();
        for event in (0..self.events).map(Term::Event).filter(|&event| event != anchor) {
            for (left, right) in [(event, anchor), (anchor, event)] {
                if self.rng.u8(..8) > 0 {
                    all.push(self.at_least(left, right, -3, 0));
                }
            }
        }
        all
    }

    fn target_constraint(&mut self, looks_back: bool) -> Constraint {
        let event = self.rng.usize(..self.events);
        let other = (event + self.rng.usize(1..self.events)) % self.events;
        let constraint = match self.rng.u8(..6) {
            0 => self.at_least(event.into(), Term::Zero, 0, 60),
            1 if looks_back => self.at_least(event.into(), Term::Previous(event), 0, 10),
            2 if looks_back => self.at_least(Term::Previous(event), other.into(), -10, 0),
            _ => return self.at_least(event.into(), other.into(), -2, 9),
        };
        if self.rng.bool() { constraint.negated() } else { constraint }
    }

    fn problem(&mut self, dynamics: Dynamics, from: u64, horizon: Option<u64>) -> Problem {
        let initial = Set::any_of((0..self.rng.u8(1..=2)).map(|_| self.initial_alternative()));
        let target = Set::any_of((0..self.rng.u8(1..=2)).map(|_| {
            (0..self.rng.u8(1..=3)).map(|_| self.target_constraint(from > 0)).collect::<Vec<_>>()
        }));
        let problem = Problem::with_dynamics(dynamics, initial, target);
        problem.and_then(|problem| problem.with_steps(from, horizon)).expect("a valid problem")
    }

    fn fixed_problem(&mut self) -> Problem {
        let dynamics = Dynamics::fixed(self.matrix()).expect("no empty row");
        let from = [0, 1, 1, 1, 1, 2, 7, 1_000_003][self.rng.usize(..8)];
        let horizon = self.rng.bool().then(|| from + self.rng.u64(..10));
        self.problem(dynamics, from, horizon)
    }

    /// The ends of intervals: those of `lower`, about half of them stretched.
    fn intervals(&mut self, lower: Matrix) -> (Matrix, Matrix) {
        let mut upper = Vec::new();
        for row in 0..self.events {
            for (column, delay) in lower.row(row) {
                let slack = self.number(-2, 3).max(Rational::ZERO);
                upper.push((row, column, delay.checked_add(slack).expect("a small sum")));
            }
        }
        (lower, Matrix::from_entries(self.events, self.events, upper).expect("the same places"))
    }

    /// Each event also waits, within a step, for at most one of those after it.
    fn uncertain_problem(&mut self) -> Problem {
        let (events, mut waits) = (self.events, Vec::new());
        for event in 0..events - 1 {
            if self.rng.u8(..4) == 0 {
                waits.push((event, self.rng.usize(event + 1..events), self.number(0, 3)));
            }
        }
        let within = Matrix::from_entries(events, events, waits).expect("entries inside");
        let [between, within] = [self.matrix(), within].map(|lower| self.intervals(lower));
        let dynamics = Dynamics::uncertain_within_step(between, within).expect("no cycle");
        let from = [0, 1, 1, 1, 3][self.rng.usize(..5)];
        let horizon = from + self.rng.u64(..5);
        self.problem(dynamics, from, Some(horizon))
    }
}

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

/// Holds `engine` to the built-in solver, on each of the problems.
fn assert_agrees(
    problems: impl Iterator<Item = Problem>,
    algorithms: &[Algorithm],
    mut engine: impl FnMut(&Problem, Algorithm, &Control) -> Verdict,
) {
    let mut tally = Tally::default();
    for problem in problems {
        let reference = problem.solve().expect("the built-in solver answers");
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
    let far = problem.dynamics().matrix().is_none().then_some(problem.first_step() + 20);
    let longer = problem.clone().with_steps(problem.first_step(), far);
    first_step(&longer.and_then(|longer| longer.solve()).expect("a verdict")).is_none()
}

fn fixed_problems(count: u64, most_events: usize) -> impl Iterator<Item = Problem> {
    (0..count).map(move |seed| Generator::new(seed, most_events).fixed_problem())
}

/// One solver answers all the problems, so what one leaves behind must not reach the next.
fn assert_symbolic_agrees(mut solver: impl Solver, count: u64, most_events: usize) {
    let sequential = [Algorithm::ALL[0], Algorithm::ALL[2]];
    for encoding in [Encoding::Paper, Encoding::Lean] {
        let mut engine = |problem: &Problem, algorithm, control: &Control| {
            maxreach_symbolic::solve(problem, algorithm, encoding, &mut solver, control)
                .unwrap_or_else(|error| panic!("{error}: {algorithm:?} {encoding:?} {problem:?}"))
        };
        assert_agrees(fixed_problems(count, most_events), &Algorithm::ALL, &mut engine);
        let uncertain = |seed| Generator::new(seed, most_events).uncertain_problem();
        assert_agrees((0..count).map(uncertain), &sequential, &mut engine);
    }
}

#[test]
fn the_explicit_algorithms_agree_with_the_built_in_solver() {
    assert_agrees(fixed_problems(1_500, 5), &Algorithm::ALL, |problem, algorithm, control| {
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

    fn assert_agrees(program: Program, count: u64) {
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
