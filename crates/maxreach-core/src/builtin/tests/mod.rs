//! The solver against brute force, against plain stepping, and on questions with known answers.

mod brute_force;
mod known;
pub(crate) mod random;

use fastrand::Rng;

use super::{
    game::{Answer, Game, exact_scale},
    prove,
    question::Question,
    rows::Rows,
    solve,
};
use crate::{Constraint, Control, Matrix, Problem, Set, Verdict};
use random::Shape;

pub(crate) fn first_step(verdict: &Verdict) -> Option<u64> {
    match verdict {
        Verdict::Reachable(witness) => Some(witness.step()),
        Verdict::Unreachable(_) | Verdict::UnreachableWithin { .. } => None,
        Verdict::Unknown { obstacle, .. } => panic!("unknown: {obstacle}"),
    }
}

/// The first step, once solving with and without a proof agree and the proof is accepted.
fn proven_first_step(problem: &Problem) -> Option<u64> {
    let control = Control::default();
    let outcome = prove(problem, &control).unwrap();
    let checked = outcome.proof().map(|proof| proof.check(problem, &control));
    let checked = checked.unwrap_or_else(|| panic!("{problem:?}: {outcome:?}"));
    let checked = checked.unwrap_or_else(|error| panic!("{problem:?}: {error}"));
    assert_eq!(std::mem::discriminant(&checked), std::mem::discriminant(outcome.verdict()));
    assert_eq!(first_step(&checked), first_step(outcome.verdict()));
    assert_eq!(first_step(&checked), first_step(&problem.solve().unwrap()), "{problem:?}");
    first_step(&checked)
}

/// One game for each step and pair, on naive powers: no phase, no shortcut.
fn by_plain_stepping(problem: &Problem, through: u64) -> Option<u64> {
    let (question, mut game) = (Question::new(problem).unwrap(), Game::default());
    let mut steps = brute_force::powers(problem).take_while(|powers| powers.step <= through);
    let reached = |powers: &brute_force::Powers| {
        let shape = (question.watched.len(), question.events);
        let rows =
            Rows::from_entries(shape, |row, at| Ok(powers.row(question.watched[row])[at])).unwrap();
        (0..question.pair_count()).map(|nth| question.pair(nth)).any(|pair| {
            let answer = game.solve(pair, Some(&rows), exact_scale(pair), &Control::default());
            matches!(answer.unwrap(), Answer::Solution(_))
        })
    };
    steps.find(reached).map(|powers| powers.step)
}

#[test]
fn agrees_with_brute_force() {
    let (mut rng, mut reached) = (Rng::with_seed(10), 0);
    for _ in 0..1500 {
        let from = rng.u64(0..4);
        let problem = random::problem(&mut rng, Shape::SMALL);
        let from = from.max(problem.target().uses_previous().into());
        let problem = problem.with_steps(from, Some(10)).unwrap();
        let expected = brute_force::first_step(&problem, 10);
        assert_eq!(proven_first_step(&problem), expected, "{problem:?}");
        reached += u32::from(expected.is_some());
    }
    assert!((400..1100).contains(&reached), "{reached} of 1500 are reachable");
}

#[test]
fn phases_agree_with_plain_stepping() {
    const STEPPED: u64 = 150;
    let (mut rng, mut late, mut never) = (Rng::with_seed(11), 0, 0);
    for _ in 0..4000 {
        let from = [1, 1, rng.u64(1..60)][rng.usize(..3)];
        let problem = random::problem(&mut rng, Shape::DRIFTING).with_steps(from, None).unwrap();
        let found = proven_first_step(&problem);
        let early = found.filter(|&step| step <= STEPPED);
        assert_eq!(early, by_plain_stepping(&problem, STEPPED), "{problem:?}");
        late += u32::from(early > Some(from + 15));
        never += u32::from(found.is_none());
    }
    assert!(late > 1000 && never > 300, "{late} are first reached late, and {never} never");
}

#[test]
fn larger_games_have_checkable_answers() {
    let mut rng = Rng::with_seed(12);
    let shape = Shape { events: 45, constraints: 40, ..Shape::SMALL };
    for nth in 0..60 {
        let problem = match nth % 3 {
            0 => random::problem(&mut rng, shape),
            _ => random::chains(&mut rng, 56, [20, 1_000_000][nth % 2]),
        };
        let found = proven_first_step(&problem).filter(|&step| step <= 12);
        assert_eq!(found, by_plain_stepping(&problem, 12));
    }
}

#[test]
fn units_change_neither_the_answer_nor_the_rounds() {
    let mut rng = Rng::with_seed(13);
    let billion = |value: crate::Rational| value.checked_mul(1_000_000_000.into()).unwrap();
    for nth in 0..600 {
        let events = [4, 12][nth % 2];
        let problem =
            random::problem(&mut rng, Shape { events, constraints: events, ..Shape::SMALL });
        let matrix = problem.dynamics().matrix().unwrap();
        let n = problem.events();
        let entries =
            (0..n).flat_map(|i| matrix.row(i).map(move |(j, delay)| (i, j, billion(delay))));
        let constraint = |c: &Constraint| match c.is_strict() {
            true => Constraint::more_than(c.left(), c.right(), billion(c.bound())),
            false => Constraint::at_least(c.left(), c.right(), billion(c.bound())),
        };
        let set = |set: &Set| Set::any_of(set.alternatives().map(|all| all.iter().map(constraint)));
        let matrix = Matrix::from_entries(n, n, entries).unwrap();
        let scaled = Problem::new(matrix, set(problem.initial()), set(problem.target())).unwrap();
        let [small, large] = [&problem, &scaled].map(|p| solve(p, &Control::default()).unwrap());
        assert_eq!(first_step(small.verdict()), first_step(large.verdict()));
        assert_eq!(small.rounds(), large.rounds(), "{problem:?}");
    }
}
