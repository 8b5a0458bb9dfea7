//! The entries that the lean one-shot formulas leave out change no verdict.

use fastrand::Rng;
use maxreach_core::{Control, Term, Verdict, explicit};

use crate::{support::Backtracker, *};

/// Small numbers and equations make the ties in which entries could be dropped for each other.
fn tied_set(rng: &mut Rng, terms: &[Term]) -> Set {
    let mut alternative = |_| {
        let mut all = Vec::new();
        for _ in 0..rng.u8(1..=4) {
            let [left, right] = [(); 2].map(|()| terms[rng.usize(..terms.len())]);
            let bound = if left == right { -1 } else { rng.i32(-1..=1) };
            all.push(Constraint::at_least(left, right, bound));
            match rng.u8(..5) {
                0 | 1 if left != right => all.push(Constraint::at_most(left, right, bound)),
                2 => all.push(Constraint::more_than(left, right, bound)),
                _ => {}
            }
        }
        all
    };
    let mut alternatives: Vec<_> = (0..2).map(&mut alternative).collect();
    alternatives.truncate(rng.usize(1..=2));
    Set::any_of(alternatives)
}

fn tied_problem(rng: &mut Rng) -> Problem {
    let events = rng.usize(2..=4);
    let row = |row| {
        let entry = |at| (at == (row + 1) % events || rng.u8(..4) > 0).then(|| rng.i32(0..=2));
        (0..events).map(entry).collect::<Vec<_>>()
    };
    let matrix = Matrix::from_rows((0..events).map(row)).unwrap();
    let mut terms: Vec<_> = (0..events).map(Term::Event).chain([Term::Zero]).collect();
    let initial = tied_set(rng, &terms);
    terms.push(Term::Previous(0));
    Problem::new(matrix, initial, tied_set(rng, &terms)).unwrap().with_steps(1, Some(4)).unwrap()
}

#[test]
fn lean_gives_the_verdict_of_the_explicit_algorithm() {
    let (mut rng, control) = (Rng::with_seed(1), Control::default());
    let mut reached = 0;
    for _ in 0..1_500 {
        let problem = tied_problem(&mut rng);
        for algorithm in [ALGORITHM_6, ALGORITHM_8] {
            let solver = &mut Backtracker::default();
            let lean =
                maxreach_symbolic::solve(&problem, algorithm, Encoding::Lean, solver, &control);
            match (lean, explicit::solve(&problem, algorithm, &control).unwrap()) {
                (Ok(Verdict::Reachable(one)), Verdict::Reachable(other)) => {
                    assert_eq!(one.step(), other.step(), "{algorithm:?} {problem:?}");
                    reached += 1;
                }
                (lean, expected) => assert_eq!(lean, Ok(expected), "{algorithm:?} {problem:?}"),
            }
        }
    }
    assert!((600..2_400).contains(&reached), "{reached} of 3,000 were reachable");
}
