//! The first-order view and the matrix against the definition of an event graph.

use std::collections::HashMap;

use fastrand::Rng;

use super::{Dynamics, EventGraph, Place, Timetable};
use crate::{
    Constraint, Control, Error, Leg, Matrix, Problem, Rational, Scalar, Set, Term, Vector, Witness,
    spectral::Spectrum,
};

/// Tokenless arcs lead to later events, so there is no deadlock. Some events are sources.
fn random_graph(rng: &mut Rng) -> EventGraph {
    let events = rng.usize(1..=5);
    let arc = |_| {
        let (from, to) = (rng.usize(..events), rng.usize(..events));
        Place::new(from, to, rng.i32(-3..=9), rng.u32(u32::from(from >= to)..=3))
    };
    EventGraph::new(events, (0..events + 2).map(arc).collect::<Vec<_>>()).unwrap()
}

#[test]
fn runs_and_matrices_follow_the_arcs() {
    let (mut rng, mut lost) = (Rng::with_seed(1), 0);
    for _ in 0..500 {
        let graph = random_graph(&mut rng);
        let deeper = [0, 1].map(|_| (rng.usize(..graph.events()), rng.usize(..6)));
        let system = Dynamics::of_graph(&graph).unwrap().with_history(deeper).unwrap();
        let start: Vec<Rational> = (0..system.states()).map(|_| rng.i32(-9..=9).into()).collect();
        let mut times = HashMap::new();
        for (state, &time) in start.iter().enumerate() {
            let (event, back) = system.origin(state).unwrap();
            assert_eq!(system.state(event, back), Some(state));
            times.insert((event, -(back as i64)), Scalar::from(time));
        }
        let mut by_matrix: Vector = start.iter().copied().collect();
        for (step, state) in (0..).zip(system.run(start)).skip(1).take(12) {
            for event in 0..graph.events() {
                let arcs = graph.places().iter().filter(|arc| arc.to == event);
                let arrival = |arc: &Place| {
                    times[&(arc.from, step - i64::from(arc.tokens))].otimes(arc.delay.into())
                };
                let latest = arcs.map(|arc| arrival(arc).unwrap()).max();
                times.insert((event, step), latest.unwrap_or(Scalar::Epsilon));
            }
            by_matrix = system.matrix().unwrap().apply(&by_matrix).unwrap();
            for (nth, time) in state.unwrap().into_iter().enumerate() {
                let (event, back) = system.origin(nth).unwrap();
                let expected = times[&(event, step - back as i64)];
                assert_eq!(system.has_time(nth, step as u64).then_some(time), expected.finite());
                assert_eq!(by_matrix[nth], expected);
                lost += usize::from(expected == Scalar::Epsilon);
            }
        }
    }
    assert!(lost > 1000, "{lost}");
}

#[test]
fn deeper_history_renumbers_nothing() {
    let graph = EventGraph::new(3, [Place::new(2, 0, 1, 2), Place::new(0, 2, 1, 3)]).unwrap();
    let system =
        Dynamics::of_graph(&graph).unwrap().with_history([(2, 3), (1, 1), (2, 2)]).unwrap();
    let system = system.with_history([(0, 3), (0, 4)]).unwrap();
    let history: Vec<_> = (3..system.states()).map(|state| system.origin(state).unwrap()).collect();
    assert_eq!(history, [(0, 1), (0, 2), (2, 1), (2, 2), (2, 3), (1, 1), (0, 3), (0, 4)]);
    assert_eq!([0, 1, 2, usize::MAX].map(|node| system.depth(node)), [4, 1, 3, 0]);
    assert_eq!((system.state(2, 4), system.origin(11)), (None, None));
    assert_eq!(system.with_history([(1, usize::MAX); 2]).unwrap_err(), Error::TooLarge);
}

#[test]
fn names_the_cycle_with_no_token() {
    let arcs = [(0, 1), (3, 1), (1, 2), (2, 3), (3, 4)].map(|(a, b)| Place::new(a, b, 1, 0));
    let error = Dynamics::of_graph(&EventGraph::new(5, arcs).unwrap()).unwrap_err();
    assert_eq!(error, Error::TokenlessCycle(vec![1, 2, 3]));
}

#[test]
fn a_target_cannot_name_a_time_that_gets_lost() {
    let graph = EventGraph::new(3, [Place::new(2, 1, 1, 4), Place::new(0, 0, 1, 1)]).unwrap();
    let system = Dynamics::of_graph(&graph).unwrap();
    assert_eq!(system.sources().collect::<Vec<_>>(), [2]);
    let ask = |system| {
        let target = Set::all_of([Constraint::at_least(0, 1, 0)]);
        Problem::with_dynamics(system, Set::everything(), target).map(|_| ())
    };
    assert_eq!(ask(system.clone()), Err(Error::LosesItsTime { event: 1, origin: 2 }));
    assert_eq!(ask(system.with_timetable(Timetable::new(5).with_entry(2, 0)).unwrap()), Ok(()));
}

#[test]
fn what_no_alternative_names_starts_on_schedule() {
    let graph = EventGraph::new(2, [Place::new(0, 1, 1, 2), Place::new(1, 0, 1, 1)]).unwrap();
    let timetable = Timetable::new(10).with_entry(0, 3);
    let system = Dynamics::of_graph(&graph).unwrap().with_timetable(timetable).unwrap();
    let given = Set::any_of([0, 1].map(|event| [Constraint::at_least(event, Term::Zero, 20)]));
    let initial = system.completed(given).unwrap();
    let holds = |state: [i32; 4]| initial.contains(&state.map(Rational::from), None).unwrap();
    assert!(holds([25, 0, 0, -7]) && holds([3, 25, 0, -7]) && holds([25, 9, 0, -7]));
    assert!(!holds([3, 0, 0, -7]) && !holds([25, 0, 1, -7]) && !holds([25, 0, 0, 3]));
    assert_eq!(system.completed(initial.clone()).unwrap(), initial);
}

#[test]
fn refuses_a_timetable_that_means_nothing() {
    let system = Dynamics::of_graph(&EventGraph::new(1, []).unwrap()).unwrap();
    let error = |timetable| system.with_timetable(timetable).unwrap_err();
    assert_eq!(error(Timetable::new(0)), Error::BadPeriod);
    assert_eq!(error(Timetable::new(1).with_window(0, 2, 1)), Error::BadWindow(0));
    assert_eq!(error(Timetable::new(1).with_one_off(0, 1)), Error::NoEntry(0));
    assert_eq!(
        error(Timetable::new(1).with_entry(1, 0)),
        Error::UnknownEvent { event: 1, events: 1 }
    );
}

/// Parallel arcs into event 1, of which the second gives the shortest delay and the third the
/// longest. The last ties with both.
fn parallel_arcs() -> [EventGraph; 2] {
    let arcs = [(1, 0, [1, 1], 1), (0, 1, [5, 6], 0), (0, 1, [2, 8], 0), (0, 1, [5, 8], 0)];
    [0, 1].map(|end| {
        let places = arcs.map(|(from, to, delay, tokens)| Place::new(from, to, delay[end], tokens));
        EventGraph::new(2, places).unwrap()
    })
}

#[test]
fn a_critical_path_names_the_parallel_arc_that_decides() {
    let [lower, upper] = parallel_arcs();
    let system = Dynamics::of_uncertain_graph(&lower, &upper).unwrap();
    let system = system.with_timetable(Timetable::new(10).with_entry(0, 0)).unwrap();
    let problem = Problem::with_dynamics(system, Set::everything(), Set::everything()).unwrap();
    for (time, id) in [(15, 1), (17, 2), (18, 2)] {
        let states = [[0, 0, 0], [10, time, 10]].map(|state| state.map(Rational::from).to_vec());
        let run = Witness::from_states(&problem, states.into()).unwrap();
        let legs = run.critical_path(Term::Event(1), &Control::default()).unwrap().legs;
        assert_eq!(legs.iter().map(Leg::arc_id).collect::<Vec<_>>(), [None, None, Some(id)]);
    }
}

#[test]
fn critical_arcs_keep_their_ids_and_entries_have_none() {
    let ([graph, _], control) = (parallel_arcs(), Control::default());
    let ids = |arcs: Vec<Place>| arcs.iter().map(Place::id).collect::<Vec<_>>();
    let spectrum = Spectrum::of_graph(&graph, &control).unwrap();
    assert_eq!(spectrum.critical_cycle(), [Place::new(0, 1, 5, 0), Place::new(1, 0, 1, 1)]);
    assert_eq!(ids(spectrum.critical_cycle()), [Some(1), Some(0)]);
    assert_eq!(ids(spectrum.critical_arcs().collect()), [Some(0), Some(1), Some(3)]);
    let spectrum = Spectrum::of_matrix(&Matrix::from_rows([[1]]).unwrap(), &control).unwrap();
    assert_eq!(ids(spectrum.critical_cycle()), [None]);
}

#[test]
fn a_timetable_holds_what_a_map_holds() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..500 {
        let (mut timetable, mut map) = (Timetable::new(60), std::collections::BTreeMap::new());
        for next in 0..rng.usize(..12) {
            let event = if rng.u8(..8) == 0 { rng.usize(..14) } else { next };
            let earliest = rng.i64(-9..9) << if rng.u8(..20) == 0 { 40 } else { 0 };
            let latest = earliest + i64::from(rng.u8(..12) == 0);
            timetable = timetable.with_window(event, earliest, latest);
            map.insert(event, (event, Rational::from(earliest), Rational::from(latest)));
        }
        assert!(timetable.windows().eq(map.values().copied()));
        assert!((0..15).all(|event| timetable.entry(event) == map.get(&event).map(|it| it.1)));
        let backwards = map.values().rev();
        let again = backwards.fold(Timetable::new(60), |all, it| all.with_window(it.0, it.1, it.2));
        assert_eq!(timetable, again);
    }
}

#[test]
fn a_large_graph_gives_its_arcs_back() {
    let mut rng = Rng::with_seed(1);
    for last in [1, 1 << 40] {
        let mut arc = |delay| Place::new(rng.usize(..9), rng.usize(..9), delay, rng.u32(..));
        let given: Vec<_> = (0..70_000).chain([last]).map(|delay: i64| arc(delay)).collect();
        let graph = EventGraph::new(9, given.clone()).unwrap();
        assert!(graph.arcs().eq(given.iter().copied()) && graph.places() == given);
        assert!(graph.arcs().enumerate().all(|(position, arc)| arc.id() == Some(position)));
    }
}
