//! The worst order against all short cyclic orders, each unrolled into one event graph.

use fastrand::Rng;

use super::{super::Spectrum, WorstOrder};
use crate::{Control, Dynamics, Error, EventGraph, Order, Place, Rational, Timetable};

struct Case {
    events: usize,
    /// At their longest. Each is 1 less at its shortest.
    modes: Vec<Vec<Place>>,
    /// Whether event 0 has an entry in a timetable.
    has_entry: bool,
    rewards: Vec<Rational>,
    order: Order,
}

fn fraction(numerator: i128, denominator: i128) -> Rational {
    Rational::new(numerator, denominator).unwrap()
}

fn system(events: usize, arcs: &[Place]) -> Dynamics {
    Dynamics::of_graph(&EventGraph::new(events, arcs.to_vec()).unwrap()).unwrap()
}

fn worst(system: &Dynamics, rewards: Option<&[Rational]>) -> Option<WorstOrder> {
    WorstOrder::of(system, rewards, &Control::default()).unwrap()
}

impl Case {
    /// Every event waits in some mode, so none loses its time.
    fn random(rng: &mut Rng) -> Self {
        let (events, count) = (rng.usize(1..=3), rng.usize(1..=3));
        let mut modes = vec![Vec::new(); count];
        // Each mode has its own direction for arcs with no token.
        let rises: Vec<_> = modes.iter().map(|_| rng.bool()).collect();
        for nth in 0..events + rng.usize(..6) {
            let (mode, from, to) = (rng.usize(..count), rng.usize(..events), nth % events);
            let may_be_at_once = from != to && (from < to) == rises[mode];
            let tokens = rng.u32(u32::from(!may_be_at_once)..=2);
            modes[mode].push(Place::new(from, to, fraction(rng.i128(-4..12), 2), tokens));
        }
        let reward = |_| fraction(rng.i128(0..4), 3);
        let rewards = (0..count).map(reward).collect();
        let states = rng.usize(1..=3);
        let way = |nth| (nth % states, rng.usize(..count), rng.usize(..states));
        let order = Order::automaton(0, (0..states + 2).map(way)).unwrap();
        Self { events, modes, has_entry: rng.bool(), rewards, order }
    }

    fn dynamics(&self, shorter: i64) -> Dynamics {
        let mode = |arcs: &Vec<Place>| {
            let at = |by: i64| {
                let less =
                    |it: &Place| Place { delay: it.delay.checked_sub(by.into()).unwrap(), ..*it };
                EventGraph::new(self.events, arcs.iter().map(less)).unwrap()
            };
            Dynamics::of_uncertain_graph(&at(shorter), &at(shorter - 1)).unwrap()
        };
        let system = Dynamics::switching(self.modes.iter().map(mode), self.order.clone()).unwrap();
        let timetable = Timetable::new(1_000).with_entry(0, 0);
        if self.has_entry { system.with_timetable(timetable).unwrap() } else { system }
    }

    /// The time that each repetition of these modes takes in the long run.
    fn time_of(&self, cycle: &[usize]) -> Option<Rational> {
        let (steps, mut arcs) = (cycle.len() as i64, Vec::new());
        for (step, &mode) in (0..).zip(cycle) {
            let given = &self.modes[mode];
            let keeps = |&it: &usize| given.iter().all(|arc| arc.to != it);
            let idle = (usize::from(self.has_entry)..self.events).filter(keeps);
            for arc in given.iter().copied().chain(idle.map(|it| Place::new(it, it, 0, 1))) {
                let read = step - i64::from(arc.tokens);
                let node = |step: i64, event| step.rem_euclid(steps) as usize * self.events + event;
                let laps = -read.div_euclid(steps) as u32;
                arcs.push(Place::new(node(read, arc.from), node(step, arc.to), arc.delay, laps));
            }
        }
        let graph = EventGraph::new(cycle.len() * self.events, arcs).unwrap();
        Spectrum::of_graph(&graph, &Control::default()).unwrap().eigenvalue()
    }

    /// The modes along all closed walks of the order, up to a length.
    fn cycles(&self, longest: usize) -> Vec<Vec<usize>> {
        let mut open: Vec<_> = (0..self.order.states()).map(|it| (it, it, Vec::new())).collect();
        let mut found = Vec::new();
        while let Some((start, state, modes)) = open.pop() {
            for (mode, to) in self.order.leaving(state).filter(|_| modes.len() < longest) {
                let modes = [&modes[..], &[mode]].concat();
                found.extend((to == start).then(|| modes.clone()));
                open.push((start, to, modes));
            }
        }
        found.sort();
        found.dedup();
        found
    }
}

fn sum(values: impl Iterator<Item = Rational>) -> Rational {
    values.fold(Rational::ZERO, |sum, it| sum.checked_add(it).unwrap())
}

#[test]
fn no_short_order_is_slower_and_the_one_found_is_as_slow() {
    let (mut rng, mut seen) = (Rng::with_seed(22), [0; 3]);
    for round in 0..1_500 {
        let mut case = Case::random(&mut rng);
        if round % 2 == 0 {
            case.rewards.fill(1.into());
        }
        let rewards = (round % 2 == 1).then_some(&case.rewards[..]);
        // Whether the cycle time is infinite, and else its value.
        let rate = |cycle: &[usize]| {
            let (time, reward) =
                (case.time_of(cycle)?, sum(cycle.iter().map(|&it| case.rewards[it])));
            let finite = time.checked_div(reward).ok();
            (finite.is_some() || time > Rational::ZERO).then_some((finite.is_none(), finite))
        };
        let found = worst(&case.dynamics(1), rewards);
        let claimed = found.as_ref().map(|it| (it.cycle_time().is_none(), it.cycle_time()));
        let shortest = WorstOrder::at_shortest(&case.dynamics(0), rewards, &Control::default());
        assert_eq!(shortest.unwrap().map(|it| it.cycle_time()), claimed.map(|it| it.1));
        assert!(case.cycles(4).iter().all(|cycle| rate(cycle) <= claimed), "round {round}");
        seen[claimed.map_or(0, |it| 1 + usize::from(it.0))] += 1;
        let Some(found) = found else { continue };

        assert_eq!(rate(found.modes()), claimed, "round {round}");
        let states = Vec::from_iter(0..case.order.states());
        assert!(!case.order.after(states, &found.modes().repeat(4)).is_empty());
        let arcs = found.bottleneck();
        for ((mode, arc), (_, next)) in arcs.iter().zip(arcs.iter().cycle().skip(1)) {
            let given =
                arc.id().map_or(Place::new(arc.to, arc.to, 0, 1), |id| case.modes[*mode][id]);
            assert_eq!((given, arc.to), (*arc, next.from));
        }
        let laps = arcs.iter().map(|it| i128::from(it.1.tokens)).sum();
        let laps = fraction(laps, found.modes().len() as i128);
        let each = sum(arcs.iter().map(|it| it.1.delay)).checked_div(laps).ok();
        assert!(
            laps.denominator() == 1 && (claimed.unwrap().0 || each == case.time_of(found.modes()))
        );
    }
    assert!(seen.iter().all(|&count| count > 20), "{seen:?}");
}

/// With one token on each arc, the pairs can be written out with one copy of a mode for each transition.
#[test]
fn larger_orders_agree_with_their_pairs_written_out() {
    let mut rng = Rng::with_seed(23);
    for round in 0..200 {
        let (events, count, states) = (rng.usize(1..6), rng.usize(1..5), rng.usize(1..40));
        // Past 64 bits in one round of four.
        let scale = if round % 4 == 0 { 1 << 70 } else { 1 };
        let mut arc = |nth: usize| {
            let delay = fraction(scale * rng.i128(-20..100), 1);
            Place::new(rng.usize(..events), nth % events, delay, 1)
        };
        let modes =
            Vec::from_iter((0..count).map(|_| Vec::from_iter((0..2 * events).map(&mut arc))));
        let way = |nth| (nth % states, rng.usize(..count), rng.usize(..states));
        let order = Order::automaton(0, (0..2 * states).map(way)).unwrap();
        let copies = order.transitions().flat_map(|(before, mode, after)| {
            let copy = move |it: &Place| {
                Place::new(before * events + it.from, after * events + it.to, it.delay, 1)
            };
            modes[mode].iter().map(copy)
        });
        let pairs = EventGraph::new(order.states() * events, copies).unwrap();
        let expected = Spectrum::of_graph(&pairs, &Control::default()).unwrap().eigenvalue();
        let whole = Dynamics::switching(modes.iter().map(|it| system(events, it)), order).unwrap();
        let found = worst(&whole, None).unwrap();
        assert_eq!(found.cycle_time(), expected, "round {round}");
        let steps = fraction(found.bottleneck().len() as i128, 1);
        let mean = sum(found.bottleneck().iter().map(|it| it.1.delay)).checked_div(steps);
        assert_eq!(mean.ok(), expected, "round {round}");
    }
}

#[test]
fn a_cycle_counts_only_if_a_time_gets_to_it() {
    // In mode 0 only the source 0 feeds event 1, which loses its time if that happens twice.
    let modes = [[Place::new(0, 1, 1, 1)], [Place::new(1, 1, 7, 1)]].map(|arcs| system(2, &arcs));
    for (ways, time) in [
        (vec![(0, 0, 1), (1, 1, 1)], Some(7.into())),
        (vec![(0, 0, 1), (1, 0, 2), (2, 1, 2)], None),
    ] {
        let system =
            Dynamics::switching(modes.clone(), Order::automaton(0, ways).unwrap()).unwrap();
        assert_eq!(worst(&system, None).and_then(|it| it.cycle_time()), time);
        let fed = system.with_timetable(Timetable::new(9).with_entry(1, 0)).unwrap();
        assert_eq!(worst(&fed, None).unwrap().cycle_time(), Some(7.into()));
    }
}

#[test]
fn rewards_must_fit_the_modes() {
    let system = system(1, &[Place::new(0, 0, 3, 2)]);
    assert_eq!(worst(&system, Some(&[fraction(1, 4)])).unwrap().cycle_time(), Some(6.into()));
    let refusal =
        |rewards: &[Rational]| WorstOrder::of(&system, Some(rewards), &Control::default());
    assert_eq!(refusal(&[(-1).into()]).unwrap_err(), Error::NegativeReward(0));
    assert_eq!(refusal(&[]).unwrap_err(), Error::SizeMismatch { expected: 1, found: 0 });
}
