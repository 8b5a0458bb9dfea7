//! The solver against brute force, against plain stepping, and on questions with known answers.

mod brute_force;
mod known;
pub(crate) mod random;

use fastrand::Rng;

use super::{game::DenseGame, question::IntegerQuestion, rows::WatchedRows};
use crate::{
    Argument, Constraint, Control, Matrix, Problem, Set, Verdict,
    engines::{GameResult, prove, solve},
};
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
    let (question, mut game) = (IntegerQuestion::new(problem).unwrap(), DenseGame::default());
    let mut steps = brute_force::powers(problem).take_while(|powers| powers.step <= through);
    let reached = |powers: &brute_force::Powers| {
        let shape = (question.watched.len(), question.events);
        let rows =
            WatchedRows::from_entries(shape, |row, at| Ok(powers.row(question.watched[row])[at]))
                .unwrap();
        (0..question.pair_count()).map(|nth| question.pair(nth)).any(|pair| {
            let answer = game.solve(pair, Some(&rows), pair.deciding_scale(), &Control::default());
            matches!(answer.unwrap(), GameResult::Sat(_))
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

/// The problem with some rows made ε, unless its target then names an event that loses its time.
fn with_sources(rng: &mut Rng, problem: &Problem) -> Option<Problem> {
    let (n, matrix) = (problem.events(), problem.dynamics().matrix().unwrap());
    let sources = [rng.usize(..n), rng.usize(..2 * n)];
    let kept = (0..n).filter(|row| !sources.contains(row));
    let entries = kept.flat_map(|i| matrix.row(i).map(move |(j, delay)| (i, j, delay)));
    let matrix = Matrix::from_entries(n, n, entries).unwrap();
    Problem::new(matrix, problem.initial().clone(), problem.target().clone()).ok()
}

#[test]
fn sources_agree_with_brute_force_and_plain_stepping() {
    let (mut rng, mut asked, mut reached) = (Rng::with_seed(14), 0, 0);
    for nth in 0..6000 {
        let shape = [Shape { events: 6, ..Shape::SMALL }, Shape::DRIFTING][nth % 2];
        let whole = random::problem(&mut rng, shape);
        let Some(problem) = with_sources(&mut rng, &whole) else { continue };
        let from = rng.u64(0..4).max(problem.target().uses_previous().into());
        let problem = problem.with_steps(from, None).unwrap();
        let found = proven_first_step(&problem);
        let by = |last| found.filter(|&step| step <= last);
        assert_eq!(by(8), brute_force::first_step(&problem, 8), "{problem:?}");
        assert_eq!(by(100), by_plain_stepping(&problem, 100), "{problem:?}");
        (asked, reached) = (asked + 1, reached + u32::from(found.is_some()));
    }
    assert!(reached > 200 && asked - reached > 200, "{reached} of {asked} are reachable");
}

#[test]
fn no_start_at_all_reaches_a_target_that_is_settled_for_any_start() {
    let (mut rng, mut settled, mut with_prev, mut anchored) = (Rng::with_seed(15), 0, 0, 0);
    for nth in 0..4000 {
        let whole = random::problem(&mut rng, Shape { constraints: 3, ..Shape::SMALL });
        let problem = with_sources(&mut rng, &whole).filter(|_| nth % 2 == 0).unwrap_or(whole);
        let problem = problem.with_steps([1, 50][rng.usize(..2)], None).unwrap();
        let Ok(Verdict::Unreachable(Argument::EmptyBackwardSet { step })) = problem.solve() else {
            continue;
        };
        assert_eq!(proven_first_step(&problem), None);
        let (dynamics, target) = (problem.dynamics().clone(), problem.target());
        let free = Problem::with_dynamics(dynamics, Set::everything(), target.clone()).unwrap();
        let free = free.with_steps(step, None).unwrap();
        assert_eq!(brute_force::first_step(&free, step + 6), None, "{problem:?}");
        settled += 1;
        with_prev += u32::from(target.uses_previous());
        anchored += u32::from(target.has_absolute_bound());
    }
    assert!(with_prev > 30 && anchored > 30, "{settled} are settled: {with_prev}, {anchored}");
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
