//! Questions under modes, against a list of all orders and all their runs.

use std::collections::BTreeSet;

use fastrand::Rng;

use super::{
    brute_force,
    random::{Recipe, term},
};
use crate::{
    Constraint, Control, Difference, Dynamics, Error, EventGraph, Extras, Order, Pattern, Place,
    Problem, Rational, Runs, Sequence, Set, Term, Timetable, Verdict,
    bound::{Escape, Extreme, ranges},
    builtin::prove,
    verify::{Requirement, Status, verify},
};

/// The modes of a run, and its states from step 0 on.
pub(crate) type Run = (Vec<usize>, Vec<Vec<Rational>>);

/// For each step from 0, all runs in whole numbers. It stops early if they get too many.
pub(crate) fn listed(runs: &Runs, through: usize) -> Vec<Vec<Run>> {
    let (system, order) = (runs.dynamics(), runs.dynamics().order().unwrap());
    let mut all: Vec<_> =
        brute_force::starts(runs).into_iter().map(|it| (vec![], vec![it])).collect();
    let mut steps = Vec::new();
    while steps.len() <= through && (1..1_500).contains(&all.len()) {
        let exact = |states: &[_]| states.iter().map(brute_force::exact).collect();
        steps.push(all.iter().map(|(modes, states)| (modes.clone(), exact(states))).collect());
        for (modes, states) in std::mem::take(&mut all) {
            for (mode, own) in system.modes().iter().enumerate() {
                let modes = [&modes[..], &[mode]].concat();
                let Some(next) = brute_force::next_states(own, &states[states.len() - 1]) else {
                    return steps;
                };
                let allowed = next.into_iter().filter(|_| order.allows(&modes));
                all.extend(allowed.map(|now| (modes.clone(), [&states[..], &[now]].concat())));
            }
        }
    }
    steps
}

pub(crate) fn matches(goal: &Pattern, (modes, states): &Run) -> bool {
    let (sets, step) = (goal.sets(), modes.len() as u64);
    let is_in = |set: usize, at: usize| {
        let before = at.checked_sub(1).map(|it| &states[it][..]);
        sets[set].contains_in(&states[at], before, &modes[..at]).unwrap()
    };
    goal.truth(step..step + 1, &mut |set, steps| steps.map(|at| is_in(set, at as usize)).collect())
        [0]
}

/// Whether a status is true of the steps that are listed.
pub(crate) fn is_true(status: &Status, problem: &Problem, steps: &[Vec<Run>]) -> bool {
    let counts =
        |step: u64| step >= problem.first_step() && problem.horizon().is_none_or(|it| step <= it);
    let is_hit = |&step: &u64| steps[step as usize].iter().any(|run| matches(&problem.goal(), run));
    let first = (0..steps.len() as u64).filter(|&it| counts(it)).find(is_hit);
    match *status {
        Status::Fails(step) => {
            counts(step) && first == Some(step).filter(|&it| it < steps.len() as u64)
        }
        Status::Unknown { checked_through, .. } => {
            first.is_none_or(|it| it > checked_through || it == 0)
        }
        _ => first.is_none(),
    }
}

/// Whether an extreme agrees with the steps that are listed.
pub(crate) fn is_greatest(
    extreme: &Extreme,
    gap: Difference,
    runs: &Runs,
    steps: &[Vec<Run>],
) -> bool {
    let value = |(_, states): &Run| {
        gap.value(&states[states.len() - 1], states.iter().nth_back(1).map(|it| &it[..]))
    };
    let counted = (0..).zip(steps).filter(|&(step, _)| {
        step >= runs.first_step() && runs.horizon().is_none_or(|it| step <= it)
    });
    let greatest = |(step, all): (u64, &Vec<Run>)| {
        all.iter().map(|run| (value(run).unwrap(), std::cmp::Reverse(step))).max()
    };
    let best = counted.filter_map(greatest).max();
    match *extreme {
        Extreme::Finite { value, step: Some(step), .. } if step < steps.len() as u64 => {
            best == Some((value, std::cmp::Reverse(step)))
        }
        Extreme::Finite { value, step, .. } => step.is_some() && best.is_none_or(|it| it.0 < value),
        Extreme::Unbounded(escape) => {
            matches!(escape, Escape::Drift { .. }) && runs.horizon().is_none()
        }
        Extreme::Unknown { .. } => true,
        Extreme::NoValue => best.is_none(),
    }
}

pub(crate) fn some_runs(rng: &mut Rng, recipe: Recipe) -> Runs {
    let horizon = [None, None, Some(rng.u64(3..7))][rng.usize(..3)];
    recipe.switching(rng).with_steps([0, 1, 1, 1, 3][rng.usize(..5)], horizon).unwrap()
}

pub(crate) fn some_goal(rng: &mut Rng, runs: &Runs) -> Pattern {
    let (longest, tests) = (rng.usize(1..=2), runs.first_step() > 0 && rng.bool());
    let set = Recipe { delay: 3, ..Recipe::LISTABLE }.target(rng, runs, longest);
    let mut with_test = |all: &[Constraint]| {
        let test = Constraint::in_mode(rng.usize(..runs.dynamics().modes().len()));
        let test = [test, test.negated()].into_iter().nth(rng.usize(..3)).filter(|_| tests);
        all.iter().copied().chain(test).collect::<Vec<_>>()
    };
    let set =
        Pattern::from(Set::any_of(set.alternatives().map(&mut with_test).collect::<Vec<_>>()));
    match rng.u8(..8) {
        _ if runs.first_step() == 0 => set,
        0 => set.at_least(2, 3),
        1 => Pattern::all_of([set.clone().negated().ago(1), set]),
        _ => set,
    }
}

fn budget() -> Control {
    Control::default().with_max_steps(150)
}

#[test]
fn verdicts_agree_with_a_list_of_all_runs() {
    let (mut rng, mut seen) = (Rng::with_seed(60), [0; 4]);
    for _ in 0..1_200 {
        let runs = some_runs(&mut rng, Recipe::LISTABLE);
        let problem = runs.matching(some_goal(&mut rng, &runs)).unwrap();
        let outcome = prove(&problem, &budget()).unwrap();
        let status = Status::from(outcome.verdict());
        assert!(is_true(&status, &problem, &listed(&runs, 5)), "{status:?} {problem:?}");
        if let Some(proof) = outcome.proof() {
            let checked = proof.check(&problem, &Control::default()).map(|it| Status::from(&it));
            let kinds =
                [checked.as_ref().ok(), Some(&status)].map(|it| it.map(std::mem::discriminant));
            assert_eq!(kinds[0], kinds[1], "{checked:?} {status:?} {problem:?}");
        }
        seen[match status {
            Status::Fails(step) => usize::from(step > problem.first_step()),
            Status::Holds(_) | Status::HoldsWithin(_) => 2,
            _ => 3,
        }] += 1;
    }
    assert!(seen[..3].iter().all(|&it| it > 100) && seen[3] < 60, "{seen:?}");
}

#[test]
fn ranges_agree_with_a_list_of_all_runs_and_their_proofs_check() {
    let (mut rng, mut seen) = (Rng::with_seed(61), [0; 4]);
    for nth in 0..900 {
        let is_listable = nth % 2 == 0;
        let runs = some_runs(
            &mut rng,
            if is_listable { Recipe::LISTABLE } else { Recipe { events: 4, ..Recipe::WILD } },
        );
        let gap = Difference::new(term(&mut rng, &runs), term(&mut rng, &runs));
        let extras = Extras::default().with_proof(true).with_witnesses(nth % 3 > 0);
        let found = ranges(&runs, &[vec![gap]], extras, &budget()).unwrap();
        let checked = found.proof.unwrap().check(&runs, &[vec![gap]], &Control::default());
        let checked = checked.unwrap_or_else(|error| panic!("{error} {gap:?} {runs:?}"));
        let ends = |it: &crate::bound::Range| [it.max.clone(), it.min.clone().negated()];
        let steps = if is_listable { listed(&runs, 5) } else { Vec::new() };
        for ((end, proved), gap) in
            ends(&found.ranges[0]).iter().zip(ends(&checked[0])).zip([gap, gap.negated()])
        {
            assert!(
                !is_listable || is_greatest(end, gap, &runs, &steps),
                "{end:?} {gap:?} {runs:?}"
            );
            assert_eq!(
                (std::mem::discriminant(end), end.value()),
                (std::mem::discriminant(&proved), proved.value())
            );
            seen[match end {
                Extreme::Unbounded(Escape::Drift { .. }) => 1,
                Extreme::Unbounded(_) => 2,
                Extreme::Unknown { .. } => 3,
                _ => 0,
            }] += 1;
        }
    }
    assert!(seen[..3].iter().all(|&it| it > 20) && seen[3] < 90, "{seen:?}");
}

#[test]
fn a_requirement_settles_exactly_after_its_last_breach() {
    let (mut rng, mut seen) = (Rng::with_seed(62), [0; 3]);
    for _ in 0..250 {
        let runs = Recipe::LISTABLE.switching(&mut rng);
        let goal = some_goal(&mut rng, &runs);
        let asked = [Requirement::never_matching(goal.clone()).eventually()];
        let found = verify(&runs, &asked, Extras::default().with_proof(true), &budget()).unwrap();
        let (status, steps) = (&found.rulings[0].status, listed(&runs, 5));
        let checked = found.proof.unwrap().check(&runs, &asked, &Control::default()).unwrap();
        let is_hit = |step: u64| {
            steps.get(step as usize).map(|all| all.iter().any(|run| matches(&goal, run)))
        };
        match *status {
            Status::Settles { step, .. } => {
                assert!(
                    (step == 1 || is_hit(step - 1) != Some(false))
                        && (step..6).all(|it| is_hit(it) != Some(true))
                );
                seen[0] += 1;
            }
            Status::Unsettled { step, period: Some(period) } => {
                assert!((step..6).step_by(period as usize).all(|it| is_hit(it) != Some(false)));
                seen[1] += 1;
            }
            _ => {
                seen[2] += 1;
                continue;
            }
        }
        assert_eq!(checked[0], *status);
    }
    assert!(seen[0] > 50 && seen[1] > 50 && seen[2] < 40, "{seen:?}");
}

/// From each mode's `(from, to, delay, tokens)`.
fn system(events: usize, modes: &[&[(usize, usize, i32, u32)]], order: Order) -> Dynamics {
    let place =
        |&(from, to, delay, tokens): &(usize, usize, i32, u32)| Place::new(from, to, delay, tokens);
    let mode = |arcs: &&[_]| {
        Dynamics::of_graph(&EventGraph::new(events, arcs.iter().map(place)).unwrap()).unwrap()
    };
    Dynamics::switching(modes.iter().map(mode), order).unwrap()
}

fn from_zero(system: Dynamics) -> Runs {
    let pins =
        |state| [Constraint::at_least, Constraint::at_most].map(|pin| pin(state, Term::Zero, 0));
    Runs::new(system.clone(), Set::all_of((0..system.states()).flat_map(pins))).unwrap()
}

fn greatest(runs: &Runs, gap: Difference) -> Extreme {
    let found = ranges(runs, &[vec![gap]], Extras::default().with_proof(true), &Control::default())
        .unwrap();
    let checked = found.proof.unwrap().check(runs, &[vec![gap]], &Control::default()).unwrap();
    assert_eq!(checked[0].max.value(), found.ranges[0].max.value());
    found.ranges[0].max.clone()
}

#[test]
fn a_drift_that_only_a_later_mode_shows_is_unbounded() {
    // In mode 0, event 2 gains 3 a step on event 1. Only mode 1 lets event 0 see it, and evens all out.
    let hidden: &[_] = &[(0, 0, 1, 1), (1, 1, 1, 1), (2, 2, 4, 1)];
    let shown: &[_] = &[(2, 0, 1, 1), (1, 1, 1, 1), (1, 2, 1, 1)];
    let drift = Extreme::Unbounded(Escape::Drift { rate: Some(3.into()) });
    let gap = Difference::new(0, 1);
    assert_eq!(
        greatest(&from_zero(system(3, &[hidden, shown], Order::any(2).unwrap())), gap),
        drift
    );
    let [a, b] = [0, 1].map(Sequence::mode);
    let seldom = Order::repeating(&Sequence::chain([a.times(0, Some(5)), b])).unwrap();
    assert_eq!(
        greatest(&from_zero(system(3, &[hidden, shown], seldom)), gap).value(),
        Some(15.into())
    );
}

#[test]
fn a_far_first_step_is_reached_past_more_orders_than_can_be_kept() {
    // Event 5 waits for four machines that never meet, so each count of the modes has its own needs.
    let delays = [[97, 13, 29, 7], [11, 89, 19, 43], [23, 37, 83, 5], [31, 17, 41, 79]];
    let modes = delays.map(|all| {
        let machines = (0..4).flat_map(|it| [(it, it, all[it], 1), (it, 5, 0, 0)]);
        Vec::from_iter(machines.chain([(4, 4, 50, 1)]))
    });
    let runs = from_zero(system(6, &modes.each_ref().map(|it| &it[..]), Order::any(4).unwrap()));
    let problem = runs.reaching(Set::all_of([Constraint::at_least(4, 5, 0)])).unwrap();
    let problem = problem.with_steps(100, None).unwrap();
    let outcome = prove(&problem, &Control::default().with_max_steps(2_000)).unwrap();
    let checked = outcome.proof().unwrap().check(&problem, &Control::default()).unwrap();
    assert_eq!(Status::from(&checked), Status::Fails(100));
}

#[test]
fn an_order_with_no_choice_is_decided_at_any_step() {
    let order = Order::repeating(&Sequence::chain([0, 0, 1].map(Sequence::mode))).unwrap();
    let runs = from_zero(system(1, &[&[(0, 0, 2, 1)], &[(0, 0, 5, 1)]], order));
    let late = Requirement::never(Set::all_of([Constraint::at_least(
        0,
        Term::Zero,
        9_000_000_000_003_i64,
    )]));
    let found = verify(&runs, &[late], Extras::default(), &Control::default()).unwrap();
    assert_eq!(found.rulings[0].status, Status::Fails(3_000_000_000_002));
}

#[test]
fn an_event_with_no_arc_keeps_its_time_unless_it_has_an_entry() {
    let system = system(2, &[&[(0, 0, 3, 1), (1, 1, 4, 1)], &[]], Order::any(2).unwrap());
    let run = |system: &Dynamics, start| {
        let states = system.run_in(start, [0, 1].into_iter()).map(|it| it.unwrap()[..2].to_vec());
        states.last().unwrap()
    };
    assert_eq!(run(&system, vec![0.into(); 2]), [3.into(), 4.into()]);
    let timed = system.with_timetable(Timetable::new(1).with_entry(1, 0)).unwrap();
    assert_eq!(run(&timed, vec![0.into(); 3]), [3.into(), 2.into()]);
}

#[test]
fn what_has_no_meaning_is_refused() {
    let uneven = system(2, &[&[(0, 1, 1, 1)], &[]], Order::any(2).unwrap());
    let refusal = Error::LosesItsTimeInMode { event: 1, mode: 0 };
    // In the other mode the event keeps its time, which leads to no source.
    let lost = Error::LosesItsTime { event: 2, origin: 1 };
    let fed = system(3, &[&[(1, 2, 1, 1)], &[(0, 2, 1, 1), (2, 2, 0, 1)]], Order::any(1).unwrap());
    assert_eq!(fed.require_lasting(Term::Event(2)), Err(lost));
    let unfed = system(2, &[&[(1, 0, 1, 1)], &[]], Order::any(2).unwrap());
    assert_eq!(unfed.require_lasting(0.into()), Err(Error::LosesItsTime { event: 0, origin: 1 }));
    assert_eq!(Runs::new(uneven, Set::everything()).err(), Some(refusal));
    let runs = from_zero(system(1, &[&[(0, 0, 1, 1)]], Order::any(1).unwrap()));
    let in_mode = |mode| Set::all_of([Constraint::in_mode(mode)]);
    assert_eq!(runs.reaching(in_mode(1)).err(), Some(Error::UnknownMode { mode: 1, modes: 1 }));
    assert_eq!(
        runs.reaching(in_mode(0)).unwrap().with_steps(0, None).err(),
        Some(Error::NoModeAtStart)
    );
    assert_eq!(Runs::new(runs.dynamics().clone(), in_mode(0)).err(), Some(Error::NoModeAtStart));
    assert!(matches!(runs.reaching(in_mode(0)).unwrap().solve(), Ok(Verdict::Reachable(_))));
    assert_eq!(Order::automaton(0, [(0, 0, 1)]), Err(Error::NoEndlessOrder));
    let huge = Sequence::mode(0).times(u32::MAX, None);
    assert_eq!(Order::repeating(&huge), Err(Error::OrderTooLarge));
}

/// A pattern, and its words of at most `LONG` modes.
fn some_pattern(rng: &mut Rng, depth: u32) -> (Sequence, BTreeSet<Vec<usize>>) {
    let mut part = || some_pattern(rng, depth - 1);
    match if depth == 0 { (3, None) } else { (0, Some((part(), part()))) } {
        (_, Some(((a, first), (b, second)))) => match rng.u8(..3) {
            0 => (Sequence::chain([a, b]), chained(&first, &second)),
            1 => (Sequence::any_of([a, b]), &first | &second),
            _ => {
                let least = rng.u32(..3);
                let most = rng.bool().then(|| least + rng.u32(..3));
                (a.times(least, most), repeated(&first, least, most))
            }
        },
        (modes, None) => {
            let mode = rng.usize(..modes);
            (Sequence::mode(mode), [vec![mode]].into())
        }
    }
}

/// Words are cut to this length, and then stand for all that begin so.
const LONG: usize = 5;

fn chained(first: &BTreeSet<Vec<usize>>, second: &BTreeSet<Vec<usize>>) -> BTreeSet<Vec<usize>> {
    let both = |a: &Vec<usize>, b: &Vec<usize>| a.iter().chain(b).copied().take(LONG).collect();
    first.iter().flat_map(|a| second.iter().map(move |b| both(a, b))).collect()
}

fn repeated(words: &BTreeSet<Vec<usize>>, least: u32, most: Option<u32>) -> BTreeSet<Vec<usize>> {
    let powers = std::iter::successors(Some([vec![]].into()), |it| Some(chained(it, words)));
    powers.take(most.unwrap_or(8) as usize + 1).skip(least as usize).flatten().collect()
}

#[test]
fn an_order_allows_the_words_of_its_pattern() {
    let (mut rng, mut without_choice) = (Rng::with_seed(63), 0);
    for nth in 0..300 {
        let (pattern, words) = some_pattern(&mut rng, 1 + nth % 3);
        let mut words = repeated(&words, 0, None);
        words.retain(|it| it.len() == LONG);
        let Ok(order) = Order::repeating(&pattern) else {
            assert!(words.is_empty(), "{pattern:?}");
            continue;
        };
        for number in 0..3_usize.pow(LONG as u32) {
            let word: Vec<_> = (0..LONG as u32).map(|at| number / 3_usize.pow(at) % 3).collect();
            assert_eq!(order.allows(&word), words.contains(&word), "{pattern:?} {word:?}");
        }
        if let Some((first, cycle)) = order.without_choice() {
            let only = first.iter().chain(cycle.iter().cycle()).copied().take(LONG).collect();
            assert_eq!(words, [only].into());
            without_choice += 1;
        }
    }
    assert!(without_choice > 50, "{without_choice}");
}
