//! Against all simple cycles, and against plain runs in integers.

use fastrand::Rng;

use super::*;
use crate::{Control, Dynamics, EventGraph, Place, Rational, Timetable};

const CASES: u64 = 1_500;
const STEPS: usize = 400;

#[derive(Clone, Debug)]
struct Case {
    period: i64,
    entries: Vec<Option<i64>>,
    /// From, to, delay and tokens. One with no token leads to a later event.
    arcs: Vec<(usize, usize, i64, usize)>,
}

impl Case {
    /// Most arcs get the tokens that make room for them, as in a real timetable.
    fn random(rng: &mut Rng) -> Self {
        let (events, period) = (rng.usize(1..=5), rng.i64(2..=8));
        let mut times: Vec<_> = (0..events).map(|_| rng.i64(0..period)).collect();
        times.sort_unstable();
        let arcs = (0..rng.usize(0..=8)).map(|_| {
            let (from, to, delay) = (rng.usize(..events), rng.usize(..events), rng.i64(0..=14));
            let fitting = (delay + times[from] - times[to] + period - 1).div_euclid(period);
            let tokens = (fitting - i64::from(rng.u8(..12) == 0)).max((from >= to).into());
            (from, to, delay, tokens as usize)
        });
        let arcs = arcs.collect();
        let entry = |(nth, time)| (nth == 0 || rng.u8(..4) > 0).then_some(time);
        Self { period, entries: times.into_iter().enumerate().map(entry).collect(), arcs }
    }

    fn graph(&self) -> EventGraph {
        let place = |&(from, to, delay, tokens)| Place::new(from, to, delay, tokens as u32);
        EventGraph::new(self.entries.len(), self.arcs.iter().map(place)).unwrap()
    }

    fn timetable(&self) -> Timetable {
        let entries = (0..).zip(&self.entries).filter_map(|(event, time)| Some((event, (*time)?)));
        entries.fold(Timetable::new(self.period), |it, (event, time)| it.with_entry(event, time))
    }

    fn stability(&self) -> Stability {
        Stability::of(&self.graph(), &self.timetable(), &Control::default()).unwrap()
    }

    /// The delay, the tokens and the arcs of every simple cycle.
    fn cycles(&self) -> Vec<[i64; 3]> {
        let mut open: Vec<_> = (0..self.entries.len()).map(|it| (vec![it], [0; 3])).collect();
        let mut cycles = Vec::new();
        while let Some((path, [delay, tokens, arcs])) = open.pop() {
            for arc in self.arcs.iter().filter(|arc| Some(&arc.0) == path.last()) {
                let sums = [delay + arc.2, tokens + arc.3 as i64, arcs + 1];
                if arc.1 == path[0] {
                    cycles.push(sums);
                } else if !path.contains(&arc.1) {
                    open.push(([&path[..], &[arc.1]].concat(), sums));
                }
            }
        }
        cycles
    }

    /// The times within the period at steps 1, 2, …. An event with no entry starts at `free`, and
    /// `push` is a step, an event, and a time within the period before which it does not happen.
    fn run(&self, free: i64, push: (usize, usize, i64)) -> Vec<Vec<Option<i64>>> {
        let mut run: Vec<Vec<Option<i64>>> = Vec::new();
        for step in 1..=STEPS {
            let mut now = self.entries.clone();
            for event in 0..now.len() {
                now[event] = now[event].max(((step, event) == (push.0, push.1)).then_some(push.2));
                for &(from, _, delay, tokens) in self.arcs.iter().filter(|arc| arc.1 == event) {
                    let start = free + (tokens as i64 - step as i64) * self.period;
                    let source = match tokens {
                        0 => now[from],
                        _ if tokens < step => run[step - tokens - 1][from],
                        _ => self.entries[from].or(Some(start)),
                    };
                    let arrives = source.map(|it| it + delay - tokens as i64 * self.period);
                    now[event] = now[event].max(arrives);
                }
            }
            run.push(now);
        }
        run
    }

    /// The step, the event and the lateness of each late time.
    fn late_times(&self, run: &[Vec<Option<i64>>]) -> Vec<(u64, usize, i64)> {
        let times = (1..).zip(run).flat_map(|(step, now)| (0..).zip(now).map(move |it| (step, it)));
        let late = |(step, (event, time)): (_, (usize, &Option<_>))| {
            Some((step, event, (*time)? - self.entries[event]?)).filter(|it| it.2 > 0)
        };
        times.filter_map(late).collect()
    }
}

const LONG_AGO: i64 = -100;
const NO_PUSH: (usize, usize, i64) = (0, 0, 0);

fn ratio(top: i64, bottom: i64) -> Rational {
    Rational::new(top.into(), bottom.into()).unwrap()
}

#[test]
fn stability_agrees_with_all_cycles_and_with_a_run() {
    let mut seen = std::collections::BTreeSet::new();
    for seed in 0..CASES {
        let case = Case::random(&mut Rng::with_seed(seed));
        let (found, cycles) = (case.stability(), case.cycles());
        let slowest = cycles.iter().map(|&[delay, tokens, _]| ratio(delay, tokens)).max();
        let room = |&[delay, tokens, arcs]: &[i64; 3]| ratio(case.period * tokens - delay, arcs);
        let margin = cycles.iter().map(room).min();
        assert_eq!((found.shortest_period(), found.margin()), (slowest, margin), "{case:?}");
        let standing = match margin.map_or(1, |it| it.numerator().signum()) {
            1 => Standing::Stable,
            0 => Standing::Critical,
            _ => Standing::Unstable,
        };
        let is_kept = case.late_times(&case.run(LONG_AGO, NO_PUSH)).is_empty();
        assert_eq!((found.standing(), found.is_realisable()), (standing, is_kept), "{case:?}");
        let tightest = found.tightest_arcs().unwrap();
        assert!(tightest.is_sorted_by_key(|it| it.1));
        if case.entries.iter().all(Option::is_some) {
            assert_eq!(tightest.len(), case.arcs.len());
            assert_eq!(tightest.first().is_none_or(|it| it.1 >= Rational::ZERO), is_kept);
        }
        seen.insert(format!("{standing:?} {is_kept}"));
    }
    assert_eq!(seen.len(), 6);
}

#[test]
fn a_recovery_time_is_the_largest_delay_that_does_not_arrive() {
    const STEP: usize = 60;
    let mut finite = 0;
    for seed in 0..CASES / 3 {
        let case = Case::random(&mut Rng::with_seed(seed));
        let found = case.stability();
        if found.standing() != Standing::Stable {
            continue;
        }
        let calm = case.run(LONG_AGO, NO_PUSH);
        let usual = calm[STEP - 1][0].unwrap();
        let arrives = |event: usize, delay: i64| {
            let pushed = case.run(LONG_AGO, (STEP, 0, usual + delay));
            (STEP - usize::from(event > 0)..STEPS).any(|at| pushed[at][event] != calm[at][event])
        };
        for (event, recovery) in (0..).zip(found.recovery_times(0, &Control::default()).unwrap()) {
            let Some(Recovery { time, arc }) = recovery else {
                assert!(!arrives(event, 1_000), "{case:?}");
                continue;
            };
            let time = time.numerator() as i64;
            assert!(!arrives(event, time) && arrives(event, time + 1), "{case:?}");
            assert_eq!(case.arcs[arc].1, event);
            finite += 1;
        }
    }
    assert!(finite > 200);
}

#[test]
fn knock_on_agrees_with_a_long_run() {
    let (control, mut endings) = (Control::default(), [0; 3]);
    for seed in 0..CASES {
        let mut rng = Rng::with_seed(seed);
        let (case, delay) = (Case::random(&mut rng), rng.i64(0..=12));
        let system = Dynamics::of_graph(&case.graph()).unwrap();
        let system = system.with_timetable(case.timetable().with_one_off(0, delay)).unwrap();
        let start = system.scheduled_start().unwrap().unwrap();
        let follow = |last_step| KnockOn::of(&system, start.clone(), last_step, &control).unwrap();
        let run = case.run(0, (1, 0, case.entries[0].unwrap() + delay));
        let (found, all) = (follow(None), case.late_times(&run));
        let is_lasting = all.last().is_some_and(|it| it.0 > STEPS as u64 - 50);
        assert_eq!(found.ending() != Ending::OnTime, is_lasting, "{case:?}");
        let late: Vec<_> = all.iter().filter(|it| it.0 <= found.steps()).collect();
        assert_eq!(
            (found.late_times(), found.total(), found.last_step()),
            (
                late.len() as u64,
                late.iter().map(|it| it.2).sum::<i64>().into(),
                late.last().map(|it| it.0)
            ),
        );
        for it in found.late_events() {
            let own = late.iter().filter(|late| late.1 == it.event);
            let worst = own.min_by_key(|late| -late.2).unwrap();
            assert_eq!((it.worst_step, it.worst), (worst.0, worst.2.into()));
            let Some(arc) = it.through else {
                assert_eq!((it.event, it.worst_step, it.worst), (0, 1, delay.into()));
                continue;
            };
            if let Some(before) = it.worst_step.checked_sub(u64::from(arc.tokens) + 1) {
                let gap = run[worst.0 as usize - 1][it.event].unwrap()
                    - run[before as usize][arc.from].unwrap();
                assert_eq!(arc.delay, (gap + i64::from(arc.tokens) * case.period).into());
            }
        }
        match found.ending() {
            Ending::OnTime => {
                assert_eq!(
                    (late.len(), found.steps()),
                    (all.len(), found.last_step().unwrap_or(0))
                );
                let cut = found.steps().checked_sub(1).map(|step| follow(Some(step)).ending());
                assert!(cut.is_none_or(|ending| ending == Ending::Open), "{case:?}");
                endings[0] += 1;
            }
            Ending::Unrealisable => endings[1] += usize::from(!case.stability().is_realisable()),
            Ending::Circulates(_) => endings[2] += usize::from(case.stability().is_realisable()),
            Ending::Open => panic!("{case:?}"),
        }
    }
    assert!(endings.iter().all(|&count| count > 50), "{endings:?}");
    assert_eq!(endings.iter().sum::<usize>(), CASES as usize);
}

#[test]
fn the_longest_delays_and_the_budget_count() {
    let ring = |delay: i32| EventGraph::new(1, [Place::new(0, 0, delay, 1)]).unwrap();
    let system = Dynamics::of_uncertain_graph(&ring(4), &ring(9)).unwrap();
    let follow = |timetable: Timetable, steps| {
        let system = system.with_timetable(timetable.with_one_off(0, 12)).unwrap();
        let start = system.scheduled_start().unwrap().unwrap();
        [KnockOn::of, KnockOn::at_longest].map(|follow| {
            let control = Control::default().with_max_steps(steps);
            let found = follow(&system, start.clone(), None, &control).unwrap();
            (found.steps(), found.ending())
        })
    };
    let (plain, window) =
        (Timetable::new(10).with_entry(0, 0), Timetable::new(10).with_window(0, 0, 1));
    assert_eq!(follow(plain.clone(), 99), [(2, Ending::OnTime), (12, Ending::OnTime)]);
    assert_eq!(follow(plain, 5), [(2, Ending::OnTime), (5, Ending::Open)]);
    assert_eq!(follow(window, 99), [(2, Ending::OnTime), (12, Ending::OnTime)]);
}

#[test]
fn events_with_no_entry_are_followed_until_they_catch_up() {
    // Event 1 follows event 0 at once, and its own last time by `gap`. The period is 10.
    let held_up = |gap: i32| {
        let graph = EventGraph::new(2, [Place::new(0, 1, 0, 0), Place::new(1, 1, gap, 1)]).unwrap();
        let timetable = Timetable::new(10).with_entry(0, 0).with_one_off(0, 7);
        let system = Dynamics::of_graph(&graph).unwrap().with_timetable(timetable).unwrap();
        let (start, control) =
            (system.scheduled_start().unwrap().unwrap(), Control::default().with_max_steps(200));
        let found = KnockOn::of(&system, start, None, &control).unwrap();
        assert_eq!((found.ending(), found.last_step()), (Ending::OnTime, Some(1)));
        found.held_up().map(|it| (it.events.clone(), it.last_step, it.is_over))
    };
    assert_eq!(held_up(8), Some((vec![1], 4, true)));
    assert_eq!(held_up(10), Some((vec![1], 21, false)));
    assert_eq!(held_up(17), None);
}

#[test]
fn a_ranking_agrees_with_a_run_for_each_delay() {
    let (control, mut seen) = (Control::default(), [0; 4]);
    for seed in 0..CASES {
        let mut rng = Rng::with_seed(seed);
        let (case, delay) = (Case::random(&mut rng), rng.i64(0..12));
        let listed: Vec<_> =
            (0..case.entries.len()).filter(|&it| case.entries[it].is_some()).collect();
        let mut end = || listed[rng.usize(..listed.len())];
        let ends = [(); 4].map(|()| (end(), end()));
        let changes = ends.map(|(from, to)| (from, to, rng.i64(0..4), rng.usize(0..2)));
        let connections =
            changes.map(|(from, to, delay, tokens)| Place::new(from, to, delay, tokens as u32));
        let system = |timetable| {
            Dynamics::of_graph(&case.graph()).unwrap().with_timetable(timetable).unwrap()
        };
        let ranker = Ranker::new(&system(case.timetable()), delay).with_connections(connections);
        let steady = case.run(LONG_AGO, NO_PUSH).pop().unwrap();
        let ranking = match ranker.with_trains([Some(0), Some(0), None, Some(1)]).rank(&control) {
            Err(crate::Error::FallsBehind(event)) => {
                let halfway = case.run(LONG_AGO, NO_PUSH).swap_remove(STEPS / 2);
                assert!(steady[event] > halfway[event], "{case:?}");
                seen[3] += 1;
                continue;
            }
            ranking => ranking.unwrap(),
        };
        assert!(ranking.impacts().is_sorted_by_key(|it| (it.ending == Ending::OnTime, -it.total)));
        assert_eq!(ranking.impacts().len(), listed.len());
        assert_eq!(
            ranking.unkept(),
            Vec::from_iter(listed.iter().copied().filter(|&it| steady[it] > case.entries[it]))
        );
        for impact in ranking.impacts() {
            let run = case.run(0, (1, impact.event, case.entries[impact.event].unwrap() + delay));
            let entries = (0..steady.len()).map(|it| case.entries[it].and(steady[it])).collect();
            let mut late = Case { entries, ..case.clone() }.late_times(&run);
            let is_over = impact.ending == Ending::OnTime;
            if !ranking.unkept().is_empty() {
                assert!(
                    !is_over
                        || late.iter().map(|it| it.2).sum::<i64>()
                            == impact.total.numerator() as i64,
                    "{case:?}"
                );
                seen[2] += 1;
                continue;
            }
            assert_eq!(is_over, late.iter().all(|it| it.0 < STEPS as u64 / 2), "{case:?}");
            late.retain(|it| it.0 <= impact.steps);
            let found = (impact.total, impact.late_times, impact.last_step);
            assert_eq!(
                found,
                (
                    late.iter().map(|it| it.2).sum::<i64>().into(),
                    late.len() as u64,
                    late.last().map(|it| it.0)
                )
            );
            let delayed = system(case.timetable().with_one_off(impact.event, delay));
            let one =
                KnockOn::of(&delayed, delayed.scheduled_start().unwrap().unwrap(), None, &control)
                    .unwrap();
            let alone = (one.total(), one.late_times(), one.last_step());
            assert!(!is_over || found == alone, "{case:?}");

            let mut victims = ranking.victims(impact.event, &control).unwrap();
            victims.events.sort_unstable();
            victims.connections.sort_unstable();
            let is_late = |events: &[usize]| late.iter().any(|it| events.contains(&it.1));
            assert_eq!(victims.events, Vec::from_iter((0..5).filter(|&it| is_late(&[it]))));
            assert_eq!(
                (impact.late_events, impact.missed),
                (victims.events.len(), victims.connections.len())
            );
            assert_eq!(impact.trains, usize::from(is_late(&[0, 1])) + usize::from(is_late(&[3])));
            let is_missed = |&nth: &usize| {
                let (from, to, delay, tokens) = changes[nth];
                let arrival = |step: usize| {
                    step.checked_sub(tokens).map_or(case.entries[from], |it| run[it][from])
                };
                (0..if is_over { STEPS } else { impact.steps as usize }).any(|it| {
                    arrival(it).unwrap() + delay - tokens as i64 * case.period
                        > run[it][to].unwrap()
                })
            };
            assert_eq!(victims.connections, Vec::from_iter((0..4).filter(is_missed)), "{case:?}");
            seen[usize::from(is_over)] += 1;
        }
    }
    assert!(seen.iter().all(|&it| it > 50), "{seen:?}");
}
