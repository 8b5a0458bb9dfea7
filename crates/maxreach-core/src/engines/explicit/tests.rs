use std::{collections::HashSet, time::Instant};

use fastrand::Rng;

use super::*;
use crate::{
    Argument, Constraint, Obstacle, Term, Vector,
    dbm::tests::{fine_plane, plane, random_conjunction},
};

fn random_matrix(rng: &mut Rng, events: usize, weight: i32) -> Matrix {
    let row = |_| {
        let finite = rng.usize(0..events);
        let entry = |at| (at == finite || rng.u8(0..4) > 0).then(|| rng.i32(-weight..=weight));
        (0..events).map(entry).collect::<Vec<_>>()
    };
    Matrix::from_rows((0..events).map(row)).unwrap()
}

fn random_set(rng: &mut Rng) -> Set {
    Set::any_of((0..rng.usize(1..=2)).map(|_| random_conjunction(rng, 2, 3)))
}

fn apply(matrix: &Matrix, state: &[Rational]) -> Vec<Rational> {
    let next = matrix.apply(&state.iter().copied().collect::<Vector>()).unwrap();
    next.iter().map(|time| time.finite().unwrap()).collect()
}

fn gap_at_least(bound: i32) -> Set {
    Set::all_of([Constraint::at_least(0, 1, bound)])
}

fn gap_between(least: i32, most: i32) -> Set {
    Set::all_of([Constraint::at_least(0, 1, least), Constraint::at_most(0, 1, most)])
}

fn paper_example() -> Problem {
    let matrix = Matrix::from_rows([[2, 5], [3, 3]]).unwrap();
    Problem::new(matrix, gap_at_least(3), gap_at_least(5)).unwrap()
}

fn sets(problem: &Problem, direction: Direction, steps: usize) -> Vec<Set> {
    let control = Control::default();
    reach_sets(problem, direction, &control).unwrap().take(steps).map(Result::unwrap).collect()
}

#[test]
fn the_papers_regions() {
    let problem = paper_example();
    let found = regions(problem.dynamics().matrix().unwrap(), &Control::default()).unwrap();
    let region = |set, dynamics: [(usize, i32); 2]| Region {
        sources: Vec::new(),
        set,
        dynamics: dynamics.map(|(source, delay)| (source, delay.into())).to_vec(),
    };
    let expected = [
        region(gap_at_least(3), [(0, 2), (0, 3)]),
        region(gap_between(0, 3), [(1, 5), (0, 3)]),
        // The paper prints x2 + 3 for the first event.
        region(Set::all_of([Constraint::at_most(0, 1, 0)]), [(1, 5), (1, 3)]),
    ];
    assert_eq!(found, expected);
}

#[test]
fn the_papers_reach_sets_and_verdict() {
    let problem = paper_example();
    // The paper prints −1, 0, 2.
    let forward = [-1, 2, 0].map(|gap| gap_between(gap, gap));
    assert_eq!(sets(&problem, Direction::Forward, 3), forward);
    assert_eq!(sets(&problem, Direction::Backward, 1)[0].alternatives().len(), 0);
    for algorithm in Algorithm::ALL {
        let argument = match algorithm.direction() {
            Direction::Forward => Argument::Periodic { from: 2, period: 2 },
            Direction::Backward => Argument::EmptyBackwardSet { step: 1 },
        };
        let verdict = solve(&problem, algorithm, &Control::default());
        assert_eq!(verdict, Ok(Verdict::Unreachable(argument)));
    }
}

#[test]
fn regions_cover_the_space_and_their_dynamics_equal_the_product() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..60 {
        let events = rng.usize(1..=4);
        let matrix = random_matrix(&mut rng, events, 3);
        let regions = regions(&matrix, &Control::default()).unwrap();
        for _ in 0..60 {
            let point: Vec<Rational> = (0..events).map(|_| rng.i32(-5..=5).into()).collect();
            let holds = |region: &&Region| region.set().contains(&point, None).unwrap();
            let affine = |region: &Region| -> Vec<_> {
                let next = |&(at, delay): &(usize, _)| point[at].checked_add(delay).unwrap();
                region.dynamics().iter().map(next).collect()
            };
            let images: HashSet<_> = regions.iter().filter(holds).map(affine).collect();
            assert_eq!(images, HashSet::from([apply(&matrix, &point)]), "{matrix:?}");
        }
    }
}

#[test]
fn a_point_is_in_a_reach_set_exactly_when_a_run_says_so() {
    let mut rng = Rng::with_seed(2);
    for _ in 0..40 {
        let (matrix, set) = (random_matrix(&mut rng, 2, 1), random_set(&mut rng));
        let problem = Problem::new(matrix.clone(), set.clone(), set.clone()).unwrap();
        let [forward, backward] =
            [Direction::Forward, Direction::Backward].map(|way| sets(&problem, way, 2));
        let inside = |set: &Set, point: &[Rational]| set.contains(point, None).unwrap();
        let mut reached: HashSet<_> =
            fine_plane(7).iter().filter(|x| inside(&set, *x)).map(|x| x.to_vec()).collect();
        for step in 0..2 {
            reached = reached.iter().map(|state| apply(&matrix, state)).collect();
            for point in plane(2) {
                let end = (0..=step).fold(point.to_vec(), |state, _| apply(&matrix, &state));
                assert_eq!(inside(&backward[step], &point), inside(&set, &end), "{problem:?}");
                assert_eq!(inside(&forward[step], &point), reached.contains(&point[..]));
            }
        }
    }
}

#[test]
fn first_steps_agree_with_running_every_grid_point() {
    let mut rng = Rng::with_seed(3);
    let boxed = |event| {
        [Constraint::at_least(event, Term::Zero, -2), Constraint::at_most(event, Term::Zero, 2)]
    };
    let mut late = 0;
    for _ in 0..200 {
        let matrix = random_matrix(&mut rng, 2, 2);
        let initial =
            Set::all_of([&random_conjunction(&mut rng, 2, 2), &boxed(0)[..], &boxed(1)].concat());
        let gap = Constraint::more_than(rng.usize(0..2), Term::Previous(0), rng.i32(-3..=2));
        let target = random_set(&mut rng);
        let with_gap = |all: &[Constraint]| [all, &[gap][..rng.usize(0..2)]].concat();
        let target = Set::any_of(target.alternatives().map(with_gap));
        let from = rng.u64(1..=3);
        let problem = Problem::new(matrix.clone(), initial, target).unwrap();
        let problem = problem.with_steps(from, Some(6)).unwrap();

        let first_hit = |start: &[Rational; 2]| {
            let run: Vec<_> = problem.dynamics().run(start.to_vec()).take(7).flatten().collect();
            let hits = |at: usize| problem.target().contains(&run[at], Some(&run[at - 1])).unwrap();
            (from..=6).find(|&step| hits(step as usize))
        };
        let starts = plane(2).into_iter().filter(|x| problem.initial().contains(x, None).unwrap());
        let expected = starts.filter_map(|start| first_hit(&start)).min();
        late += u64::from(expected.is_none_or(|step| step > from));
        for algorithm in Algorithm::ALL {
            let found = match solve(&problem, algorithm, &Control::default()).unwrap() {
                Verdict::Reachable(witness) => Some(witness.step()),
                Verdict::Unknown { obstacle, .. } => panic!("{obstacle}"),
                _ => None,
            };
            assert_eq!(found, expected, "{algorithm:?} on {problem:?}");
        }
    }
    assert!((20..180).contains(&late), "{late} of 200 were not settled by their first step");
}

#[test]
fn a_system_past_the_budget_is_unknown_and_names_the_way_out() {
    let problem = Problem::new(Matrix::identity(5_000).unwrap(), gap_at_least(1), gap_at_least(2));
    for algorithm in Algorithm::ALL {
        let verdict = solve(problem.as_ref().unwrap(), algorithm, &Control::default()).unwrap();
        let Verdict::Unknown { obstacle: Obstacle::SizeBudget(why), checked_through: 0 } = verdict
        else {
            panic!("{verdict:?}");
        };
        assert!(why.contains("256 MB") && why.contains("builtin"), "{why}");
    }
}

#[test]
fn a_passed_deadline_is_unknown() {
    let control = Control::default().with_deadline(Instant::now());
    for algorithm in Algorithm::ALL {
        let unknown = Verdict::Unknown { obstacle: Obstacle::Timeout, checked_through: 0 };
        assert_eq!(solve(&paper_example(), algorithm, &control), Ok(unknown));
    }
}

#[test]
fn uncertain_delays_are_refused() {
    let [lower, upper] = [1, 2].map(|delay| Matrix::from_rows([[delay]]).unwrap());
    let dynamics = Dynamics::uncertain(lower, upper).unwrap();
    let problem = Problem::with_dynamics(dynamics, Set::everything(), Set::everything()).unwrap();
    for algorithm in Algorithm::ALL {
        let refusal = crate::Error::NeedsFixedDelays("the explicit method");
        assert_eq!(solve(&problem, algorithm, &Control::default()), Err(refusal));
    }
}
