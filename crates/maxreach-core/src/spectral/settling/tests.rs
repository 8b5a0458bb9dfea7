//! Transients from a set, against the run of every start on a grid and against the matrix's powers.

use fastrand::Rng;

use super::*;
use crate::{Constraint, EventGraph, Matrix, Place, Rational, Set, Term, Timetable};

const STEPS: usize = 100;

fn settling(system: &Dynamics, initial: Set) -> Finding<(u64, u64)> {
    let runs = Runs::new(system.clone(), initial).unwrap();
    match Settling::of(&runs, system.own_events(), &Control::default()).unwrap() {
        Finding::Found(it) => Finding::Found((it.transient(), it.cyclicity())),
        Finding::Absent(absence) => Finding::Absent(absence),
        Finding::NotReached(obstacle) => panic!("{obstacle}"),
    }
}

/// Its delays are multiples of `unit`.
fn graph(rng: &mut Rng, most_events: usize, most_tokens: u32, unit: i64) -> EventGraph {
    let events = rng.usize(1..=most_events);
    let place = |rng: &mut Rng| {
        let (from, to) = (rng.usize(..events), rng.usize(..events));
        Place::new(from, to, unit * rng.i64(-1..4), rng.u32(u32::from(from >= to)..=most_tokens))
    };
    EventGraph::new(events, (0..rng.usize(1..=2 * events + 1)).map(|_| place(rng))).unwrap()
}

fn constraints(rng: &mut Rng, states: usize, unit: i64) -> Vec<Constraint> {
    let one = |rng: &mut Rng| {
        let term = |at| if at < states { Term::Event(at) } else { Term::Zero };
        let [left, right] = [(); 2].map(|()| term(rng.usize(..=states)));
        let is_strict = unit > 1 && rng.bool();
        let compare = if is_strict { Constraint::more_than } else { Constraint::at_least };
        compare(left, right, unit * rng.i64(-1..=1))
    };
    (0..rng.usize(..=states + 1)).map(|_| one(rng)).collect()
}

fn boxed(all: &[Constraint], states: usize, [least, most]: [i64; 2]) -> Vec<Constraint> {
    let sides = |at| {
        [Constraint::at_least(at, Term::Zero, least), Constraint::at_most(at, Term::Zero, most)]
    };
    (0..states).flat_map(sides).chain(all.iter().copied()).collect()
}

/// The least transient and cyclicity that fit the runs of all the starts.
fn by_simulation(system: &Dynamics, starts: Vec<Vec<Rational>>) -> Option<(u64, u64)> {
    let spectrum = spectrum_of_nodes(system, &Control::default()).unwrap();
    let run = |start| system.run(start).take(STEPS).map(Result::unwrap).collect::<Vec<_>>();
    let runs: Vec<_> = starts.into_iter().map(run).collect();
    let holds = |step: usize, lap: usize| {
        (0..system.own_events()).all(|event| match spectrum.cycle_times()[event].finite() {
            None => !system.has_time(event, step as u64),
            Some(rate) => runs.iter().all(|run| {
                let gain = run[step + lap][event].checked_sub(run[step][event]);
                gain == rate.checked_mul((lap as i64).into())
            }),
        })
    };
    let lap = (1..20).find(|&lap| (STEPS - 40..STEPS - lap).all(|step| holds(step, lap)))?;
    let last_failure = (0..STEPS - lap).rfind(|&step| !holds(step, lap));
    Some((last_failure.map_or(0, |step| step as u64 + 1), lap as u64))
}

#[test]
fn matches_the_runs_of_all_starts_in_a_bounded_set() {
    let (mut rng, mut late, mut empty) = (Rng::with_seed(1), 0, 0);
    for _ in 0..1_500 {
        // Where three states have strict bounds, a grid of quarters meets every open region.
        let (unit, most_states, width) = if rng.u8(..4) == 0 { (4, 3, 4) } else { (1, 4, 2) };
        let mut system = Dynamics::of_graph(&graph(&mut rng, 4, 2, unit)).unwrap();
        if rng.u8(..4) == 0 {
            let timetable = Timetable::new(unit * rng.i64(1..4)).with_entry(0, 0);
            system = system.with_timetable(timetable.with_one_off(0, 5 * unit)).unwrap();
        }
        let (states, events) = (system.states(), system.own_events());
        let free = if system.timetable().is_some() { events } else { states };
        if free > most_states {
            continue;
        }
        let alternative = |rng: &mut Rng| boxed(&constraints(rng, free, unit), free, [0, width]);
        let initial = Set::any_of((0..rng.usize(1..=2)).map(|_| alternative(&mut rng)));
        let rest = system.scheduled_start().unwrap().unwrap_or_default();
        let point = |number: i64| {
            let time = |at| Rational::from(number / (width + 1).pow(at as u32) % (width + 1));
            (0..free).map(time).chain(rest.iter().copied().skip(free)).collect::<Vec<_>>()
        };
        let grid = (0..(width + 1).pow(free as u32)).map(point);
        let starts: Vec<_> = grid.filter(|it| initial.contains(it, None).unwrap()).collect();
        match settling(&system, initial.clone()) {
            Finding::Absent(Absence::NoCycle) => {}
            Finding::Absent(Absence::NoStart) if starts.is_empty() => empty += 1,
            found => {
                assert!(!starts.is_empty(), "{initial:?}");
                let expected = by_simulation(&system, starts).unwrap();
                assert_eq!(found, Finding::Found(expected), "{system:?} {initial:?}");
                late += usize::from(expected.0 > 2);
            }
        }
    }
    assert!(late > 100 && empty > 50, "{late} {empty}");
}

#[test]
fn an_unbounded_set_is_the_limit_of_ever_larger_boxes() {
    let (mut rng, mut endless) = (Rng::with_seed(2), 0);
    for _ in 0..1_000 {
        let system = Dynamics::of_graph(&graph(&mut rng, 5, 3, 1)).unwrap();
        let all = constraints(&mut rng, system.states(), 1);
        let within = |side: i64| Set::all_of(boxed(&all, system.states(), [-side, side]));
        let [small, large] = [100, 400].map(|side| settling(&system, within(side)));
        match settling(&system, Set::all_of(all.clone())) {
            Finding::Absent(Absence::NoLatestStep) => {
                assert!(small.found().unwrap().0 < large.found().unwrap().0, "{system:?} {all:?}");
                endless += 1;
            }
            found => assert_eq!([&found; 2], [&small, &large], "{system:?} {all:?}"),
        }
    }
    assert!(endless > 50, "{endless}");
}

#[test]
fn every_start_gives_the_transient_of_the_matrix() {
    let (mut rng, control, mut compared) = (Rng::with_seed(3), Control::default(), 0);
    for _ in 0..1_000 {
        let graph = graph(&mut rng, 6, 1, 1);
        let spectrum = Spectrum::of_graph(&graph, &control).unwrap();
        if let Some(powers) = spectrum.periodicity(&control).unwrap().found() {
            let found = settling(&Dynamics::of_graph(&graph).unwrap(), Set::everything());
            assert_eq!(found.found(), Some((powers.transient(), powers.cyclicity())), "{graph:?}");
            compared += usize::from(graph.places().iter().any(|arc| arc.tokens == 0));
        }
    }
    assert!(compared > 100, "{compared}");
}

#[test]
fn says_what_stopped_it() {
    let within_budget = |rows: [[i128; 2]; 2]| {
        let rows = rows.map(|row| row.map(|delay| Rational::new(delay, 1).unwrap()));
        let system = Dynamics::fixed(Matrix::from_rows(rows).unwrap()).unwrap();
        let runs = Runs::new(system, Set::everything()).unwrap();
        Settling::within(100_000, &runs, 2, &Control::default()).unwrap()
    };
    assert_eq!(within_budget([[0, -50], [0, -1]]).found().map(|it| it.transient()), Some(50));
    let slow = within_budget([[0, -1_000_000], [0, -1]]);
    assert!(matches!(slow, Finding::NotReached(Obstacle::SizeBudget(_))));
}
