//! Questions under a limit on incidents, against a list of all choices of delays.

use std::collections::BTreeMap;

use fastrand::Rng;

use super::{
    brute_force::{self, State},
    modes::{Run, is_greatest, is_true, matches},
    random::{Recipe, term},
};
use crate::{
    Constraint, Control, Difference, Dynamics, EventGraph, Extras, Incidents, Pattern, Place, Runs,
    Set, Term, Timetable, Verdict,
    bound::{Escape, Extreme, ranges},
    builtin::prove,
    verify::{Requirement, Status, verify},
};

/// Each state that some choice of whole delays leads to, with the fewest that are not at their shortest.
fn next_states(system: &Dynamics, before: &State) -> BTreeMap<State, u32> {
    let mut all = BTreeMap::from([(vec![None; before.len()], 0)]);
    for &state in system.firing_order() {
        for delay in system.delays_into(state) {
            let is_window = Some(delay.source) == system.clock().map(Term::Event);
            let [lower, upper] = [delay.lower, delay.upper].map(|it| it.numerator() as i64);
            for (now, used) in std::mem::take(&mut all) {
                let read = if matches!(delay.source, Term::Event(_)) { &now } else { before };
                for length in lower..=upper {
                    let mut next = now.clone();
                    next[state] =
                        read[delay.source.event().unwrap()].map(|it| it + length).max(now[state]);
                    let used = used + u32::from(length > lower && !is_window);
                    all.entry(next).and_modify(|it| *it = used.min(*it)).or_insert(used);
                }
            }
        }
    }
    all
}

/// For each step from 0, all runs within a limit, which the `runs` need not have. It stops early if
/// they get too many.
pub(crate) fn listed(runs: &Runs, limit: Incidents, through: usize) -> Vec<Vec<Run>> {
    let system = runs.dynamics();
    let mut all: Vec<_> =
        brute_force::starts(runs).into_iter().map(|it| (vec![], vec![it], 0)).collect();
    let (mut steps, modes) = (Vec::new(), system.modes().len().max(1));
    while steps.len() <= through && (1..1_200).contains(&all.len()) {
        let exact = |states: &[_]| states.iter().map(brute_force::exact).collect();
        steps.push(all.iter().map(|(modes, states, _)| (modes.clone(), exact(states))).collect());
        for (taken, states, used) in std::mem::take(&mut all) {
            for (mode, taken) in (0..modes).map(|mode| (mode, [&taken[..], &[mode]].concat())) {
                if system.order().is_some_and(|order| !order.allows(&taken)) || all.len() > 1_200 {
                    continue;
                }
                let own = system.modes().get(mode).unwrap_or(system);
                for (now, more) in next_states(own, &states[states.len() - 1]) {
                    let used = more + if limit.is_per_step() { 0 } else { used };
                    let states = || [&states[..], &[now]].concat();
                    all.extend((used <= limit.most()).then(|| (taken.clone(), states(), used)));
                }
            }
        }
    }
    steps
}

pub(crate) fn some_limit(rng: &mut Rng) -> Incidents {
    match rng.u32(..12) {
        0 => Incidents::at_most(0),
        1..8 => Incidents::at_most(rng.u32(1..=2)),
        _ => Incidents::at_most_per_step(rng.u32(1..=1 + u32::from(rng.clone().u8(..4) == 0))),
    }
}

/// Runs with no limit, to which this one matters. One in three has modes.
pub(crate) fn some_runs(rng: &mut Rng, recipe: Recipe, limit: Incidents) -> Runs {
    let has_modes = rng.u8(..3) == 0;
    let matters = Incidents::at_most_per_step(if limit.is_per_step() { limit.most() } else { 0 });
    loop {
        let runs = if has_modes { recipe.switching(rng) } else { recipe.runs(rng) };
        let is_listed = !recipe.boxed || (1..10).contains(&brute_force::starts(&runs).len());
        let system = runs.dynamics();
        let probe = if matters.most() == 0 { Incidents::at_most(1) } else { matters };
        if is_listed && system.with_incidents(probe).unwrap().incidents().is_some() {
            let horizon = [None, None, Some(rng.u64(3..7))][rng.usize(..3)];
            return runs.with_steps([0, 1, 1, 1, 3][rng.usize(..5)], horizon).unwrap();
        }
    }
}

pub(crate) fn limited(runs: &Runs, limit: Incidents) -> Runs {
    let own = Runs::new(runs.dynamics().with_incidents(limit).unwrap(), runs.initial().clone());
    own.unwrap().with_steps(runs.first_step(), runs.horizon()).unwrap()
}

/// A goal that some run with one more incident just meets. Most of them need it.
pub(crate) fn some_goal(rng: &mut Rng, runs: &Runs, limit: Incidents) -> Pattern {
    let looser = if limit.is_per_step() { Incidents::at_most_per_step } else { Incidents::at_most };
    let steps = listed(runs, looser(limit.most() + 1), rng.usize(2..=4));
    let within = listed(runs, limit, steps.len() - 1);
    let values = |gaps: &[Difference], (_, states): &Run| {
        let (now, before) = (&states[states.len() - 1], &states[states.len().saturating_sub(2)]);
        Vec::from_iter(gaps.iter().map(|gap| gap.value(now, Some(before)).unwrap()))
    };
    let mut constraints = Vec::new();
    for _ in 0..rng.usize(1..12) {
        let gaps = Vec::from_iter(
            (0..rng.usize(1..=3)).map(|_| Difference::new(term(rng, runs), term(rng, runs))),
        );
        let all = steps[steps.len() - 1].iter().map(|run| values(&gaps, run));
        let best = all.max_by_key(|all| all.iter().map(|it| it.numerator()).sum::<i128>()).unwrap();
        let at_least =
            |(gap, &value): (&Difference, _)| Constraint::at_least(gap.left(), gap.right(), value);
        constraints = gaps.iter().zip(&best).map(at_least).collect();
        let meets = |run| values(&gaps, run).iter().zip(&best).all(|(own, best)| own >= best);
        if !within.iter().skip(1).flatten().any(meets) {
            break;
        }
    }
    let set = Pattern::from(Set::all_of(constraints));
    match rng.u8(..8) {
        0 if runs.first_step() > 0 => set.at_least(2, 3),
        1 if runs.first_step() > 0 => Pattern::all_of([set.clone().ago(2), set]),
        _ => set,
    }
}

const WIDE: Recipe = Recipe { width: 2, ..Recipe::LISTABLE };

fn budget() -> Control {
    Control::default().with_max_steps(150)
}

#[test]
fn verdicts_agree_with_a_list_of_all_runs() {
    let (mut rng, mut seen) = (Rng::with_seed(70), [0; 5]);
    for nth in 0..900 {
        let limit = some_limit(&mut rng);
        let free = some_runs(&mut rng, if nth % 3 == 0 { WIDE } else { Recipe::LISTABLE }, limit);
        let goal = some_goal(&mut rng, &free, limit);
        let problem = limited(&free, limit).matching(goal.clone()).unwrap();
        let outcome = prove(&problem, &budget()).unwrap_or_else(|it| panic!("{it} {problem:?}"));
        let status = Status::from(outcome.verdict());
        assert!(is_true(&status, &problem, &listed(&free, limit, 6)), "{status:?} {problem:?}");
        if let Some(proof) = outcome.proof() {
            let checked = proof.check(&problem, &Control::default()).map(|it| Status::from(&it));
            let kinds =
                [checked.as_ref().ok(), Some(&status)].map(|it| it.map(std::mem::discriminant));
            assert_eq!(kinds[0], kinds[1], "{checked:?} {status:?} {problem:?}");
        }
        let without = prove(&free.matching(goal).unwrap(), &budget()).unwrap();
        let differs = matches!(without.verdict(), Verdict::Reachable(run) if status != Status::Fails(run.step()));
        seen[match status {
            Status::Fails(_) => usize::from(differs),
            Status::Holds(_) | Status::HoldsWithin(_) => 2 + usize::from(differs),
            _ => 4,
        }] += 1;
    }
    assert!(seen[1] > 15 && seen[3] > 60 && seen[4] < 45, "{seen:?}");
}

#[test]
fn ranges_agree_with_a_list_of_all_runs_and_with_a_far_horizon() {
    let (mut rng, mut seen) = (Rng::with_seed(71), [0; 4]);
    for nth in 0..900 {
        let (is_listable, limit) = (nth % 2 == 0, some_limit(&mut rng));
        let free = some_runs(
            &mut rng,
            if is_listable { WIDE } else { Recipe { events: 5, ..Recipe::WILD } },
            limit,
        );
        let (runs, gap) =
            (limited(&free, limit), Difference::new(term(&mut rng, &free), term(&mut rng, &free)));
        let (rows, extras) =
            (&[vec![gap]], Extras::default().with_proof(true).with_witnesses(nth % 3 > 0));
        let found = ranges(&runs, rows, extras, &budget()).unwrap();
        let checked = found.proof.unwrap().check(&runs, rows, &Control::default());
        let checked = checked.unwrap_or_else(|error| panic!("{error} {gap:?} {runs:?}"));
        let (end, proved) = (&found.ranges[0].max, &checked[0].max);
        assert!(
            !is_listable || is_greatest(end, gap, &runs, &listed(&free, limit, 6)),
            "{end:?} {gap:?} {runs:?}"
        );
        assert_eq!(
            (std::mem::discriminant(end), end.value()),
            (std::mem::discriminant(proved), proved.value())
        );
        let up_to = |last| {
            let runs = runs.clone().with_steps(runs.first_step(), Some(last)).unwrap();
            ranges(&runs, rows, Extras::default(), &Control::default()).unwrap().ranges[0]
                .max
                .value()
        };
        let is_far = runs.horizon().is_none() && runs.dynamics().order().is_none();
        seen[match end {
            Extreme::Unbounded(Escape::Drift { .. }) => {
                assert!(
                    !is_far || up_to(500) < up_to(2_000) || up_to(2_000).is_none(),
                    "{gap:?} {runs:?}"
                );
                1
            }
            Extreme::Unbounded(_) => 2,
            Extreme::Unknown { .. } => 3,
            _ => {
                assert!(!is_far || up_to(2_000) == end.value(), "{gap:?} {runs:?}");
                0
            }
        }] += 1;
    }
    assert!(seen[..3].iter().all(|&it| it > 15) && seen[3] < 45, "{seen:?}");
}

#[test]
fn a_requirement_settles_exactly_after_its_last_breach() {
    let (mut rng, mut seen) = (Rng::with_seed(72), [0; 3]);
    for _ in 0..200 {
        let limit = some_limit(&mut rng);
        let free = some_runs(&mut rng, Recipe::LISTABLE, limit).with_steps(1, None).unwrap();
        let (goal, runs) = (some_goal(&mut rng, &free, limit), limited(&free, limit));
        // No lasso shows that one of these recurs, so it would use a whole budget to stay unknown.
        let constraints = || goal.sets().into_iter().flat_map(Set::constraints);
        if !goal.as_set().is_some_and(Set::is_union_of_differences)
            && constraints().any(|it| [it.left(), it.right()].contains(&Term::Zero))
        {
            continue;
        }
        let asked = [Requirement::never_matching(goal.clone()).eventually()];
        let found = verify(&runs, &asked, Extras::default().with_proof(true), &budget()).unwrap();
        let (status, steps) = (&found.rulings[0].status, listed(&free, limit, 7));
        let checked = found.proof.unwrap().check(&runs, &asked, &Control::default()).unwrap();
        let is_hit =
            |step: u64| steps.get(step as usize).map(|all| all.iter().any(|it| matches(&goal, it)));
        let (kind, is_true) = match *status {
            Status::Settles { step, .. } => {
                let is_last = step == 1 || is_hit(step - 1) != Some(false);
                (0, is_last && (step..8).all(|it| is_hit(it) != Some(true)))
            }
            Status::Unsettled { step, period: Some(period) } => {
                (1, (step..8).step_by(period as usize).all(|it| is_hit(it) != Some(false)))
            }
            _ => (2, true),
        };
        assert!(is_true && (kind == 2 || checked[0] == *status), "{status:?} {goal:?} {runs:?}");
        seen[kind] += 1;
    }
    assert!(seen[0] > 20 && seen[1] > 40 && seen[2] < 30, "{seen:?}");
}

/// Two shuttles that never meet. Each takes 50 to 65 for a round, and leaves every 60.
fn shuttles(limit: Incidents) -> Runs {
    let graph = |trip| EventGraph::new(2, [0, 1].map(|it| Place::new(it, it, trip, 1))).unwrap();
    let system = Dynamics::of_uncertain_graph(&graph(50), &graph(65)).unwrap();
    let system = system.with_incidents(limit).unwrap();
    let timetable = Timetable::new(60).with_entry(0, 0).with_entry(1, 0);
    Runs::new(system.with_timetable(timetable).unwrap(), Set::everything()).unwrap()
}

fn late(event: usize) -> Constraint {
    Constraint::more_than(event, 2, 0)
}

fn proved(runs: &Runs, requirement: Requirement) -> Status {
    let asked = [requirement];
    let found =
        verify(runs, &asked, Extras::default().with_proof(true), &Control::default()).unwrap();
    let checked = found.proof.unwrap().check(runs, &asked, &Control::default()).unwrap();
    assert_eq!(checked[0], found.rulings[0].status);
    checked[0].clone()
}

#[test]
fn what_needs_two_incidents_never_comes_of_one() {
    let both = || Requirement::never(Set::all_of([late(0), late(1)]));
    let twice =
        || Requirement::never_matching(Pattern::from(Set::all_of([late(0)])).at_least(2, 5));
    let [one, two, each] =
        [Incidents::at_most(1), Incidents::at_most(2), Incidents::at_most_per_step(1)]
            .map(shuttles);
    assert!(matches!(
        [proved(&one, both()), proved(&one, twice())],
        [Status::Holds(_), Status::Holds(_)]
    ));
    assert_eq!([proved(&two, both()), proved(&two, twice())], [Status::Fails(1), Status::Fails(2)]);
    // Three incidents in a row leave 15, of which 5 are left a step later.
    assert_eq!(proved(&each, both()), Status::Fails(4));
    // The two incidents can come at any time.
    assert!(matches!(proved(&two, both().eventually()), Status::Unsettled { .. }));
}

#[test]
fn lateness_grows_with_the_incidents_until_every_step_has_one() {
    let worst = |limit| {
        let (runs, rows) = (shuttles(limit), [vec![Difference::new(0, 2)]]);
        let found =
            ranges(&runs, &rows, Extras::default().with_proof(true), &Control::default()).unwrap();
        let checked = found.proof.unwrap().check(&runs, &rows, &Control::default()).unwrap();
        (checked[0].max.value(), matches!(checked[0].max, Extreme::Unbounded(_)))
    };
    for most in [0, 1, 3, 40] {
        assert_eq!(worst(Incidents::at_most(most)), (Some((5 * most as i32).into()), false));
    }
    assert_eq!(worst(Incidents::at_most_per_step(1)), (None, true));
}

#[test]
fn a_run_with_too_many_incidents_is_no_witness() {
    let states = |last: i32| {
        [[0, 0, 0], [62, 60, 60], [120, last, 120]].map(|it| it.map(Into::into).to_vec()).to_vec()
    };
    let replay = |limit, last| {
        let problem = shuttles(limit).reaching(Set::everything()).unwrap();
        crate::Witness::from_states(&problem, states(last))?.incidents(&Control::default())
    };
    let found = replay(Incidents::at_most_per_step(1), 121).unwrap();
    assert_eq!(
        Vec::from_iter(found.iter().map(|it| (it.step, it.to, it.delay))),
        [(1, 0, 62.into()), (2, 1, 61.into())]
    );
    assert_eq!(replay(Incidents::at_most(1), 120).map(|it| it.len()), Ok(1));
    assert!(matches!(replay(Incidents::at_most(1), 121), Err(crate::Error::BadWitness(_))));
}
