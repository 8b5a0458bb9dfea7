//! Seeded random problems with uncertain delays.

use fastrand::Rng;

use crate::{Constraint, Delay, Dynamics, Matrix, Problem, Rational, Set, Term};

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

/// Integer bounds, with at most one strict one in an alternative. If `boxed`, every start time
/// lies between 0 and 2.
pub(crate) fn problem(rng: &mut Rng, most_events: usize, boxed: bool) -> Problem {
    let events = rng.usize(1 + most_events / 3..=most_events);
    let dynamics = dynamics(rng, events);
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
        for nth in 0..rng.usize(usize::from(is_target)..=most_events.min(4)) {
            let mut term = || match rng.u8(..8) {
                0 => Term::Zero,
                1 if is_target => Term::Previous(rng.usize(..events)),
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

/// The same question with more events, which wait only for themselves.
pub(super) fn with_idle_events(problem: &Problem, idle: usize) -> Problem {
    let (own, events) = (problem.events(), problem.events() + idle);
    let mut between: Vec<_> = (own..events).map(|event| (event, event, 1, 2)).collect();
    let mut within = Vec::new();
    let whole = |delay: Rational| delay.scaled(1).unwrap() as i64;
    for to in 0..own {
        for Delay { source, lower, upper } in problem.dynamics().delays_into(to) {
            let arcs = if matches!(source, Term::Event(_)) { &mut within } else { &mut between };
            arcs.push((to, source.event().unwrap(), whole(lower), whole(upper)));
        }
    }
    let (between, within) = (intervals(events, &between), intervals(events, &within));
    let dynamics = Dynamics::uncertain_within_step(between, within).unwrap();
    let (initial, target) = (problem.initial().clone(), problem.target().clone());
    let larger = Problem::with_dynamics(dynamics, initial, target).unwrap();
    larger.with_steps(problem.first_step(), problem.horizon()).unwrap()
}
