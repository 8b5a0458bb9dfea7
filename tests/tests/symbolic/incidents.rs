//! A limit on incidents: the counter against counting, and the unrolling against each set of them.

use maxreach_core::{Control, Incidents, Term, Verdict, verify::Status};
use maxreach_tests::{
    random::{Command, Recipe, Shape},
    soak::by_each_order,
};

use crate::{support::Backtracker, *};

fn first_step(verdict: &Verdict) -> Option<u64> {
    match Status::from(verdict) {
        Status::Fails(step) => Some(step),
        Status::Holds(_) | Status::HoldsWithin(_) => None,
        other => panic!("{other:?}"),
    }
}

fn assert_first_step(problem: &Problem, expected: Option<u64>, what: &str) {
    let (mut solver, control) = (Backtracker::default(), Control::default());
    for (algorithm, encoding) in sequential_settings() {
        let found = maxreach_symbolic::solve(problem, algorithm, encoding, &mut solver, &control);
        let found = found.map(|verdict| first_step(&verdict));
        assert_eq!(found, Ok(expected), "{algorithm:?} {encoding:?} {what}");
    }
}

#[test]
fn the_counter_allows_exactly_the_sets_within_the_limit() {
    for (machines, steps) in [(1, 5), (3, 2), (2, 3), (5, 1)] {
        // Each machine waits only for itself, and takes 2 or up to 1 more.
        let diagonal = |delay| {
            let row = |row| Vec::from_iter((0..machines).map(|it| (it == row).then_some(delay)));
            Matrix::from_rows((0..machines).map(row)).unwrap()
        };
        let free = Dynamics::uncertain(diagonal(2), diagonal(3)).unwrap();
        let free = free.with_history((0..machines).map(|it| (it, steps - 1))).unwrap();
        for (most, bits) in
            (0..5).flat_map(|most| (0..1 << (machines * steps)).map(move |it| (most, it)))
        {
            let slow = (0..machines * steps).filter(|nth| bits >> nth & 1 == 1);
            let slow: Vec<_> = slow.map(|nth| (nth % machines, nth / machines)).collect();
            let in_step = |back| slow.iter().filter(|it| it.1 == back).count();
            let in_a_step = (0..steps).map(in_step).max().unwrap();
            for (limit, count) in [
                (Incidents::at_most(most), slow.len()),
                (Incidents::at_most_per_step(most), in_a_step),
            ] {
                let system = free.with_incidents(limit).unwrap();
                let time = |machine, back| -> Term { system.term(machine, back).unwrap() };
                let takes_longer = |&(it, back): &(usize, usize)| {
                    Constraint::more_than(time(it, back), time(it, back + 1), 2)
                };
                let (target, last) = (Set::all_of(slow.iter().map(takes_longer)), steps as u64);
                let problem = Problem::with_dynamics(system, Set::everything(), target).unwrap();
                let problem = problem.with_steps(last, Some(last)).unwrap();
                let expected = (count <= most as usize).then_some(last);
                assert_first_step(&problem, expected, &format!("{slow:?} under {limit}"));
            }
        }
    }
}

#[test]
fn the_first_step_is_that_of_trying_each_set_of_incidents() {
    let (mut rng, mut firsts, mut changed) = (fastrand::Rng::with_seed(1), Vec::new(), 0);
    for nth in 0..2_000 {
        let recipe = Recipe {
            shape: [Shape::Matrix, Shape::Graph, Shape::Timetable][nth % 3],
            command: Command::Reach,
            events: 3,
            intervals: true,
            hard: false,
            over_time: nth % 5 == 0,
            modes: nth % 4 == 0,
            limit: true,
        };
        let case = recipe.draw(&mut rng);
        // The backtracker learns nothing, so it cannot take a third step with modes as well.
        let last = if case.has_modes() { 2 } else { 3 };
        let near = |it: Problem| it.clone().with_steps(it.first_step(), Some(last));
        let Ok(problem) = near(case.problem().unwrap()) else { continue };
        let listed = by_each_order(&case, &problem).unwrap();
        if matches!(listed, Verdict::Unknown { .. }) {
            continue;
        }
        let expected = first_step(&listed);
        let free = near(case.without_limit().problem().unwrap()).unwrap();
        let is_changed = first_step(&free.solve().unwrap()) != expected;
        if is_changed || nth < 600 {
            assert_first_step(&problem, expected, &case.to_toml());
            changed += usize::from(is_changed);
            firsts.push(expected);
        }
    }
    assert!(firsts.len() > 450 && changed > 50, "{changed} of {}", firsts.len());
    for step in [None, Some(1), Some(2), Some(3)] {
        assert!(firsts.iter().filter(|&&it| it == step).count() > 10, "{step:?}");
    }
}
