//! Seeded random problems with uncertain delays.

use fastrand::Rng;

use crate::{
    Constraint, Dynamics, EventGraph, Matrix, Place, Problem, Rational, Set, Term, Timetable, Wait,
};

/// Arcs `(to, from, lower, upper)` as the two ends of a matrix of intervals.
pub(crate) fn intervals(events: usize, arcs: &[(usize, usize, i64, i64)]) -> (Matrix, Matrix) {
    let lower = arcs.iter().map(|&(to, from, lower, _)| (to, from, lower.into()));
    let upper = arcs.iter().map(|&(to, from, _, upper)| (to, from, upper.into()));
    let lower = Matrix::from_entries(events, events, lower).unwrap();
    (lower, Matrix::from_entries(events, events, upper).unwrap())
}

/// Integer delays, some of which are intervals. A third of the systems have arcs within a step.
fn dynamics(rng: &mut Rng, events: usize) -> Dynamics {
    let mut order: Vec<_> = (0..events).collect();
    rng.shuffle(&mut order);
    let (mut between, mut within, same_step) = (Vec::new(), Vec::new(), rng.u8(..3) == 0);
    for (rank, &to) in order.iter().enumerate() {
        for _ in 0..rng.usize(1..=3) {
            let lower = rng.i64(-1..6);
            let upper = lower + [0, 0, 1, 2][rng.usize(..4)];
            if same_step && rank > 0 && rng.bool() {
                within.push((to, order[rng.usize(..rank)], lower, upper));
            } else {
                let from = if rng.bool() { to } else { rng.usize(..events) };
                between.push((to, from, lower, upper));
            }
        }
    }
    let (between, within) = (intervals(events, &between), intervals(events, &within));
    match same_step {
        true => Dynamics::uncertain_within_step(between, within).unwrap(),
        false => Dynamics::uncertain(between.0, between.1).unwrap(),
    }
}

/// The system of some arcs, each given with the node that it leads to.
pub(crate) fn of_arcs(nodes: usize, arcs: &[(usize, Wait)]) -> Dynamics {
    let graph = |end: fn(&Wait) -> Rational| {
        let places = arcs.iter().map(|(to, arc)| Place::new(arc.from, *to, end(arc), arc.tokens));
        EventGraph::new(nodes, places).unwrap()
    };
    Dynamics::of_uncertain_graph(&graph(|arc| arc.lower), &graph(|arc| arc.upper)).unwrap()
}

/// Every arc of a system, with the node that it leads to.
pub(crate) fn arcs_of(dynamics: &Dynamics) -> Vec<(usize, Wait)> {
    (0..dynamics.nodes()).flat_map(|to| dynamics.arcs_into(to).map(move |arc| (to, arc))).collect()
}

/// A graph with any tokens, often with sources and events that only they feed, and with some event
/// that keeps its time. If `free_form`, it may have a timetable and history beyond its arcs'.
fn graph(rng: &mut Rng, most_states: usize, free_form: bool) -> Dynamics {
    loop {
        let nodes = rng.usize(2..=most_states.min(6));
        let (sources, fixed, mut arcs) = (rng.usize(..=nodes / 2), rng.u8(..3) == 0, Vec::new());
        for to in sources..nodes {
            for _ in 0..rng.usize(1..=3) {
                let (from, lower) = (rng.usize(..nodes), rng.i64(-1..6));
                let upper = lower + if fixed { 0 } else { [0, 0, 1, 2][rng.usize(..4)] };
                let tokens =
                    [u32::from(from >= to), u32::from(from >= to), 1, 2, 3][rng.usize(..5)];
                arcs.push((to, Wait { from, tokens, lower: lower.into(), upper: upper.into() }));
            }
        }
        let mut dynamics = of_arcs(nodes, &arcs);
        if free_form && rng.u8(..4) == 0 {
            let (event, entry) = (rng.usize(..nodes), rng.i32(0..4));
            let timetable =
                Timetable::new(rng.i32(1..8)).with_window(event, entry, entry + rng.i32(0..2));
            dynamics =
                dynamics.with_timetable(timetable.with_one_off(event, rng.i32(0..9))).unwrap();
        }
        if free_form && rng.bool() {
            dynamics = dynamics.with_history([(nodes - 1, rng.usize(..5))]).unwrap();
        }
        if dynamics.events() <= most_states && dynamics.last_step(nodes - 1).is_none() {
            return dynamics;
        }
    }
}

/// Like [`problem`], on a graph with tokens and sources.
pub(crate) fn graph_problem(rng: &mut Rng, most_states: usize, boxed: bool) -> Problem {
    let dynamics = graph(rng, most_states, !boxed);
    question(rng, dynamics, 3, boxed)
}

/// Integer bounds, with at most one strict one in an alternative. If `boxed`, every start time
/// lies between 0 and 2.
pub(crate) fn problem(rng: &mut Rng, most_events: usize, boxed: bool) -> Problem {
    let events = rng.usize(1 + most_events / 3..=most_events);
    let dynamics = dynamics(rng, events);
    question(rng, dynamics, most_events.min(4), boxed)
}

fn question(rng: &mut Rng, dynamics: Dynamics, most_constraints: usize, boxed: bool) -> Problem {
    let events = dynamics.events();
    let lasting: Vec<_> = (0..events).filter(|&it| dynamics.last_step(it).is_none()).collect();
    let run: Vec<_> = dynamics.run(vec![0.into(); events]).take(6).flatten().collect();
    let mut alternative = |is_target: bool| {
        let mut all = Vec::new();
        if !is_target && (boxed || rng.u8(..4) > 0) {
            let anchor = if boxed || rng.bool() { Term::Zero } else { Term::Event(0) };
            for event in 0..events {
                all.push(Constraint::at_least(event, anchor, 0));
                all.push(Constraint::at_most(event, anchor, rng.i32(0..=2)));
            }
        }
        let step = rng.usize(1..6);
        for nth in 0..rng.usize(usize::from(is_target)..=most_constraints) {
            let mut term = || match rng.u8(..8) {
                0 => Term::Zero,
                1 if is_target => Term::Previous(lasting[rng.usize(..lasting.len())]),
                _ if is_target => Term::Event(lasting[rng.usize(..lasting.len())]),
                _ => Term::Event(rng.usize(..events)),
            };
            let (left, right) = (term(), term());
            let value = |term: Term| term.value(&run[step], Some(&run[step - 1])).unwrap();
            let gap = value(left).checked_sub(value(right)).unwrap();
            let bound = match (is_target, left == right) {
                (true, false) => gap.checked_add(rng.i32(-1..5).into()).unwrap(),
                _ => rng.i32(-4..=0).into(),
            };
            let strict = nth == 0 && rng.bool();
            let make = if strict { Constraint::more_than } else { Constraint::at_least };
            all.push(make(left, right, bound));
        }
        (all, rng.u8(..3) == 0)
    };
    let [initial, target] = [false, true].map(|is_target| {
        let (first, more) = alternative(is_target);
        Set::any_of(std::iter::once(first).chain(more.then(|| alternative(is_target).0)))
    });
    Problem::with_dynamics(dynamics, initial, target).unwrap()
}

/// The same question on other arcs, whose first nodes are the problem's and have the same tokens.
pub(crate) fn on_arcs(problem: &Problem, nodes: usize, arcs: &[(usize, Wait)]) -> Problem {
    let old = problem.dynamics();
    let depths = (0..old.nodes()).map(|node| (node, old.depth(node)));
    let new = of_arcs(nodes, arcs).with_history(depths).unwrap();
    let state = |state| old.origin(state).and_then(|(node, back)| new.state(node, back)).unwrap();
    let term = |term| match term {
        Term::Event(old) => Term::Event(state(old)),
        Term::Previous(old) => Term::Previous(state(old)),
        other => other,
    };
    let moved = |c: &Constraint| {
        let make = if c.is_strict() { Constraint::more_than } else { Constraint::at_least };
        make(term(c.left()), term(c.right()), c.bound())
    };
    let [initial, target] = [problem.initial(), problem.target()]
        .map(|set| Set::any_of(set.alternatives().map(|all| all.iter().map(moved))));
    let moved = Problem::with_dynamics(new, initial, target).unwrap();
    moved.with_steps(problem.first_step(), problem.horizon()).unwrap()
}

/// The same question with more events, which wait only for themselves.
pub(crate) fn with_idle_events(problem: &Problem, idle: usize) -> Problem {
    let (own, mut arcs) = (problem.dynamics().nodes(), arcs_of(problem.dynamics()));
    let own_loop = |from| (from, Wait { from, tokens: 1, lower: 1.into(), upper: 2.into() });
    arcs.extend((own..own + idle).map(own_loop));
    on_arcs(problem, own + idle, &arcs)
}
