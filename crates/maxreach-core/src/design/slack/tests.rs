//! Limits against `verify` on both sides of them.

use std::collections::BTreeMap;

use fastrand::Rng;

use super::{resolution::simplest_between, *};
use crate::{
    Constraint, Dynamics, EventGraph, Incidents, Order, Pattern, Set, Term, Timetable,
    engines::separation::tests::random::Recipe,
    spectral::WorstOrder,
    verify::{Status, decide_all},
};

const RECIPE: Recipe = Recipe { events: 4, delay: 6, tokens: 2, width: 2, boxed: true };

fn fraction(numerator: i128, denominator: i128) -> Rational {
    Rational::new(numerator, denominator).unwrap()
}

fn some_arcs(rng: &mut Rng, system: &Dynamics) -> Stretch {
    let (mut stretch, is_percentage) = (Stretch::default(), rng.u8(..3) == 0);
    for (mode, own) in system.each_mode().iter().enumerate() {
        for to in 0..system.own_events() {
            for arc in own.arcs_into(to).filter(|it| it.from < system.own_events() && rng.bool()) {
                let gain = if is_percentage {
                    fraction(arc.upper.numerator().abs(), 100)
                } else {
                    1.into()
                };
                stretch = stretch.with_arc_in(
                    mode,
                    Place::new(arc.from, to, arc.upper, arc.tokens),
                    gain,
                );
            }
        }
    }
    stretch
}

fn draw(seed: u64) -> (Runs, Vec<Requirement>, Stretch) {
    let rng = &mut Rng::with_seed(seed);
    let mut runs = if rng.u8(..3) == 0 { RECIPE.switching(rng) } else { RECIPE.runs(rng) };
    if rng.u8(..3) == 0 {
        let limit =
            [Incidents::at_most, Incidents::at_most_per_step][rng.usize(..2)](rng.u32(1..=2));
        runs = runs.with_dynamics(runs.dynamics().with_incidents(limit).unwrap()).unwrap();
    }
    let horizon = (rng.u8(..3) == 0).then(|| rng.u64(1..=6));
    let runs = runs.with_steps(1, horizon).unwrap();
    let requirement = |_| {
        let constraints = if horizon.is_some() { 2 } else { 1 };
        let bad = Pattern::from(Recipe { delay: 9, ..RECIPE }.target(rng, &runs, constraints));
        let is_counted = horizon.is_some() && rng.u8(..4) == 0;
        let requirement =
            Requirement::never_matching(if is_counted { bad.at_least(2, 3) } else { bad });
        if seed.is_multiple_of(5) && runs.dynamics().order().is_none() {
            requirement.eventually()
        } else {
            requirement
        }
    };
    let requirements = (0..1 + seed % 2).map(requirement).collect();
    let stretch = some_arcs(rng, runs.dynamics());
    (runs, requirements, stretch)
}

/// For each requirement, whether an amount breaks it, unless that takes more than a small budget.
fn are_broken(
    runs: &Runs,
    requirements: &[Requirement],
    stretch: &Stretch,
    amount: Rational,
) -> Vec<Option<bool>> {
    let runs = runs.with_dynamics(stretch.applied_to(runs.dynamics(), amount).unwrap()).unwrap();
    let found = decide_all(
        &runs,
        requirements,
        (Extras::default(), false),
        &Control::default().with_max_steps(300),
    );
    let is_broken = |status| match status {
        Status::Unknown { .. } => None,
        _ => Some(matches!(status, Status::Fails(_) | Status::Unsettled { .. })),
    };
    found.unwrap().rulings.into_iter().map(|it| is_broken(it.status)).collect()
}

#[test]
fn each_limit_parts_the_amounts_that_verify_from_those_that_do_not() {
    let mut counts = BTreeMap::<_, u32>::new();
    for seed in 0..3_000 {
        let (runs, requirements, stretch) = draw(seed);
        let (extras, stretches) = (Extras::default().with_witnesses(true), [stretch.clone()]);
        let found = slack(&runs, &requirements, &stretches, extras, &Control::default());
        let Slack { room, breach, .. } = found.unwrap().remove(0);
        let near = |amount: Rational, side| amount.checked_add(fraction(side, 997)).unwrap();
        let (name, safe, past) = match room {
            Room::Broken => ("broken", None, Some(Rational::ZERO)),
            Room::UpTo(most) => ("up to", Some(most), Some(near(most, 1))),
            Room::Below(limit) => ("below", Some(near(limit, -1)), Some(limit)),
            Room::Unlimited => ("unlimited", Some(1_000_000.into()), None),
            Room::Unknown { at_least, at_most, .. } => {
                ("unknown", at_least, at_most.map(|it| near(it, 1)))
            }
        };
        let at = |amount| are_broken(&runs, &requirements, &stretch, amount);
        let mut checks = Vec::from_iter(safe.into_iter().flat_map(at).map(|it| (it, false)));
        assert_eq!(past.is_some(), breach.is_some(), "seed {seed}");
        if let Some((amount, breach)) = past.zip(breach) {
            checks.extend([amount, breach.amount].map(|it| (at(it)[breach.requirement], true)));
            assert_eq!(breach.witness.map(|run| run.step()), Some(breach.step), "seed {seed}");
            *counts.entry("drifts").or_default() += u32::from(breach.drifts);
        }
        assert!(checks.iter().all(|&(is, claim)| is != Some(!claim)), "seed {seed}: {room:?}");
        assert!(name != "unknown" || runs.horizon().is_none(), "seed {seed}");
        let is_checked = checks.iter().all(|it| it.0.is_some());
        *counts.entry(if is_checked { name } else { "unchecked" }).or_default() += 1;
    }
    let count = |name| counts.get(name).copied().unwrap_or(0);
    assert!(
        ["up to", "below", "unlimited", "drifts"].map(count).iter().all(|&it| it >= 40),
        "{counts:?}"
    );
    assert!(count("unknown") < 10 && count("unchecked") < 60, "{counts:?}");
}

#[test]
fn any_solver_finds_the_same_up_to_a_horizon() {
    let (control, mut compared) = (Control::default(), 0);
    for (runs, requirements, stretch) in (0..600).map(draw).filter(|it| it.0.horizon().is_some()) {
        let (stretches, extras) = ([stretch], Extras::default());
        let own = slack(&runs, &requirements, &stretches, extras, &control).unwrap();
        let other =
            slack_with(&runs, &requirements, &stretches, (extras, &control), Problem::solve);
        assert_eq!(other.unwrap()[0].room, own[0].room);
        compared += 1;
    }
    assert!(compared > 100);
}

/// A job comes every 10, and a machine that takes 4 does one at a time.
fn machine() -> (Runs, Stretch) {
    let work = Place::new(1, 2, 4, 0);
    let graph = EventGraph::new(3, [Place::new(0, 1, 0, 0), work, Place::new(2, 1, 0, 1)]).unwrap();
    let system =
        Dynamics::of_graph(&graph).unwrap().with_timetable(Timetable::new(10).with_entry(0, 0));
    (Runs::new(system.unwrap(), Set::everything()).unwrap(), Stretch::default().with_arc(work, 1))
}

fn room(runs: &Runs, requirement: Requirement, stretch: &Stretch) -> Room {
    let stretches = std::slice::from_ref(stretch);
    slack(runs, &[requirement], stretches, Extras::default(), &Control::default())
        .unwrap()
        .remove(0)
        .room
}

#[test]
fn a_queue_has_the_limits_that_follow_from_its_load() {
    let ((runs, work), late) = (machine(), Set::all_of([Constraint::more_than(2, 0, 100)]));
    let in_time = || Requirement::never(late.clone());
    assert_eq!(room(&runs, in_time(), &work), Room::UpTo(6.into()));
    assert_eq!(room(&runs, in_time().eventually(), &work), Room::UpTo(6.into()));
    let counted = Requirement::never_matching(Pattern::from(late.clone()).at_least(3, 5));
    assert_eq!(room(&runs, counted, &work), Room::UpTo(6.into()));
    // The last of n jobs that each take 4 + a is done 10 + n·(a − 6) after it comes.
    let after = |jobs: i128| Room::UpTo(fraction(6 * jobs + 90, jobs));
    assert_eq!(room(&runs, in_time().with_horizon(1_000), &work), after(1_000));
    let limited =
        |limit| runs.with_dynamics(runs.dynamics().with_incidents(limit).unwrap()).unwrap();
    assert_eq!(room(&limited(Incidents::at_most(7)), in_time(), &work), after(7));
    assert_eq!(
        room(&limited(Incidents::at_most_per_step(1)), in_time(), &work),
        Room::UpTo(6.into())
    );
    assert_eq!(room(&limited(Incidents::at_most(0)), in_time(), &work), Room::Unlimited);
}

#[test]
fn limits_that_no_single_run_shows_are_exact_too() {
    let (runs, work) = machine();
    let settles = Requirement::never(Set::all_of([Constraint::more_than(2, 0, 7)])).eventually();
    assert_eq!(room(&runs, settles, &work), Room::UpTo(3.into()));
    let both = Set::all_of([Constraint::at_least(2, 0, 100), Constraint::at_least(1, 0, 50)]);
    assert_eq!(room(&runs, Requirement::never(both), &work), Room::UpTo(6.into()));

    // Two trains share a loop, so the one can fall ever further behind the other.
    let trip = Place::new(0, 0, 17, 2);
    let system = Dynamics::of_graph(&EventGraph::new(1, [trip]).unwrap()).unwrap();
    let system = system.with_timetable(Timetable::new(10).with_entry(0, 0)).unwrap();
    let gap = Requirement::never(Set::all_of([Constraint::more_than(0, Term::Previous(0), 15)]));
    let runs = Runs::new(system, Set::everything()).unwrap();
    assert_eq!(room(&runs, gap, &Stretch::default().with_arc(trip, 1)), Room::UpTo(3.into()));
}

#[test]
fn a_limit_with_no_argument_is_bracketed_and_never_claimed() {
    let (runs, work) = machine();
    let twice = Pattern::from(Set::all_of([Constraint::at_least(2, 0, 7)])).at_least(2, 3);
    let found = room(&runs, Requirement::never_matching(twice), &work);
    let Room::Unknown { at_least, at_most, obstacle: None } = found else { panic!("{found:?}") };
    assert!(
        at_most == Some(3.into()) && at_least < at_most && at_least > Some(fraction(2_999, 1_000))
    );
}

#[test]
fn the_cycle_time_grows_exactly_past_the_limit() {
    let (control, mut limited) = (Control::default(), 0);
    for seed in 0..600 {
        let (runs, _, stretch) = draw(seed);
        let system = runs.dynamics();
        let rewards: Vec<_> =
            (0..system.modes().len() as i64).map(|mode| Rational::from(mode + 1)).collect();
        let rewards =
            Some(&rewards[..]).filter(|it| !it.is_empty() && system.timetable().is_none());
        let time_at = |amount| {
            let worst =
                WorstOrder::of(&stretch.applied_to(system, amount).unwrap(), rewards, &control);
            worst.unwrap().and_then(|it| it.cycle_time())
        };
        let limit = system.timetable().map(Timetable::period).or(time_at(Rational::ZERO));
        match cycle_time_slack(system, rewards, std::slice::from_ref(&stretch), &control)
            .map(|mut it| it.remove(0).room)
        {
            Ok(Room::UpTo(most)) => {
                let more = most.checked_add(fraction(1, 997)).unwrap();
                assert!(time_at(most) <= limit && time_at(more) > limit, "seed {seed}");
                limited += 1;
            }
            Ok(Room::Unlimited) => assert!(time_at(1_000_000.into()) <= limit, "seed {seed}"),
            Ok(Room::Broken) => assert!(time_at(Rational::ZERO) > limit, "seed {seed}"),
            other => assert_eq!((other, limit), (Err(Error::NoCycleTime), None), "seed {seed}"),
        }
    }
    assert!(limited > 200, "{limited}");
}

#[test]
fn arcs_that_the_system_lacks_are_refused() {
    let (runs, _) = machine();
    let modes = Dynamics::switching([runs.dynamics().clone()], Order::any(1).unwrap()).unwrap();
    let refusal =
        |stretch| cycle_time_slack(&modes, None, &[stretch], &Control::default()).unwrap_err();
    let work = Place::new(1, 2, 4, 0);
    assert_eq!(refusal(Stretch::default().with_arc(work, -1)), Error::NegativeGain);
    assert!(matches!(
        refusal(Stretch::default().with_arc_in(1, work, 1)),
        Error::UnknownMode { .. }
    ));
    assert!(matches!(
        refusal(Stretch::default().with_arc(Place::new(1, 2, 4, 1), 1)),
        Error::UnknownArc { .. }
    ));
    let unreadable = Requirement::never(Set::all_of([Constraint::more_than(9, Term::Zero, 0)]));
    assert!(slack(&runs, &[unreadable], &[], Extras::default(), &Control::default()).is_err());
}

#[test]
fn no_fraction_between_two_is_simpler_than_the_simplest() {
    let all =
        Vec::from_iter((1..=7).flat_map(|bottom| (0..=12).map(move |top| fraction(top, bottom))));
    for (&low, &high) in
        all.iter().flat_map(|low| all.iter().map(move |high| (low, high))).filter(|it| it.0 < it.1)
    {
        let mut fractions =
            (1..).flat_map(|bottom| (0..=13 * bottom).map(move |top| fraction(top, bottom)));
        assert_eq!(simplest_between(low, high).ok(), fractions.find(|&it| low < it && it < high));
    }
}
