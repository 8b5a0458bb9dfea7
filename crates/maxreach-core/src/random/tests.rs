//! Against distributions with closed forms, and against exact bounds and runs.

use fastrand::Rng;

use super::{draws::minus_log, estimate::student, *};
use crate::{
    Constraint, Difference, EventGraph, Extras, Matrix, Order, Pattern, Place, Runs, Sequence, Set,
    Term, Timetable,
    bound::ranges,
    engines::separation::tests::random::{Recipe, term},
};

fn holds(estimate: Estimate, truth: f64) -> bool {
    estimate.interval.is_some_and(|[low, high]| (low..=high).contains(&truth))
}

/// Twice the interval's reach is four standard errors.
#[track_caller]
fn assert_near(estimate: Estimate, truth: f64) {
    let [low, high] = estimate.interval.unwrap();
    assert!(
        (estimate.value - truth).abs() <= high - low && high - low < truth / 10.0,
        "{estimate:?} {truth}"
    );
}

/// A trip from event 0 to event 1, which is due 25 later.
fn trip(delays: &[RandomDelay], runs: u64) -> Trials {
    let graph = EventGraph::new(2, [Place::new(0, 1, 20, 0)]).unwrap();
    let timetable = Timetable::new(60).with_entry(0, 0).with_entry(1, 25);
    let system = Dynamics::of_graph(&graph).unwrap().with_timetable(timetable).unwrap();
    let start = system.scheduled_start().unwrap().unwrap();
    Trials::new(&system, start, runs, 4).with_delays(delays.iter().copied())
}

fn up_to(longest: i32) -> RandomDelay {
    RandomDelay::new(Place::new(0, 1, 20, 0), longest)
}

fn found(trials: Trials) -> Estimates {
    trials.run(&Control::default()).unwrap()
}

#[test]
fn uniform_and_exponential_delays_have_their_closed_forms() {
    let late = || Pattern::from(Set::all_of([Constraint::more_than(1, 0, 25)]));
    let asked = [late(), late().at_least(2, 2)].map(Requirement::never_matching);
    let arrival = |delays: &[_]| {
        found(
            trip(delays, 30_000).with_threshold(2).with_warm_up(1).with_requirements(asked.clone()),
        )
    };
    let one = arrival(&[up_to(30)]);
    assert_near(one.lateness[1].1.mean, 1.25);
    assert_near(one.lateness[1].1.punctuality, 0.7);
    assert_near(one.overall.unwrap().mean, 0.625);
    assert_near(one.frequencies[0].unwrap(), 0.5);
    assert_near(one.frequencies[1].unwrap(), 0.25);
    assert_near(arrival(&[up_to(30); 2]).frequencies[0].unwrap(), 0.75);

    let tail = arrival(&[up_to(20).with_extra(4)]);
    assert_near(tail.lateness[1].1.mean, 4.0 * (-1.25_f64).exp());
    assert_near(tail.lateness[1].1.punctuality, 1.0 - (-1.75_f64).exp());
    // The chance that U(0, 5) + Exp(4) exceeds 5.
    assert_near(
        arrival(&[up_to(25).with_extra(4)]).frequencies[0].unwrap(),
        0.8 * (1.0 - (-1.25_f64).exp()),
    );
}

#[test]
fn a_queue_has_the_mean_wait_of_its_theory() {
    // One arrival every 2 and an exponential service of mean 1 make the queue D/M/1. Its mean wait is
    // σ / (1 − σ), where σ = exp(−2(1 − σ)).
    let service = Place::new(0, 0, 0, 1);
    let system = Dynamics::of_graph(&EventGraph::new(1, [service]).unwrap()).unwrap();
    let system = system.with_timetable(Timetable::new(2).with_entry(0, 0)).unwrap();
    let trials = Trials::new(&system, vec![0.into(); 2], 2_000, 200).with_warm_up(40);
    let queue = found(trials.with_delays([RandomDelay::new(service, 0).with_extra(1)]));
    let sigma = (0..99).fold(0.0_f64, |it, _| (-2.0 * (1.0 - it)).exp());
    assert_near(queue.lateness[0].1.mean, sigma / (1.0 - sigma));
    assert_near(queue.lateness[0].1.punctuality, 1.0 - sigma);
    assert_near(queue.time_per_step.unwrap(), 2.0);
}

#[test]
fn each_choice_of_mode_is_equally_likely() {
    // `A | A | B A` has two ways to take A, and never B twice. So a third of the steps take B.
    let [a, b] = [0, 1].map(Sequence::mode);
    let order = Sequence::any_of([a.clone(), a.clone(), Sequence::chain([b, a])]);
    let mode =
        |it| Dynamics::of_graph(&EventGraph::new(1, [Place::new(0, 0, it, 1)]).unwrap()).unwrap();
    let system = Dynamics::switching([2, 5].map(mode), Order::repeating(&order).unwrap()).unwrap();
    let in_b = Pattern::from(Set::all_of([Constraint::in_mode(1)]));
    let not_b = Set::all_of([Constraint::in_mode(1).negated()]);
    let asked = [in_b.clone(), in_b.at_least(2, 2), not_b.into()].map(Requirement::never_matching);
    let mix = found(
        Trials::new(&system, vec![0.into()], 1_000, 60).with_warm_up(10).with_requirements(asked),
    );
    assert_near(mix.time_per_step.unwrap(), 3.0);
    assert_near(mix.frequencies[0].unwrap(), 1.0 / 3.0);
    assert_near(mix.frequencies[2].unwrap(), 2.0 / 3.0);
    assert_eq!(mix.frequencies[1].unwrap().value, 0.0);
}

#[test]
fn intervals_hold_the_truth_in_19_of_20_seeds() {
    let mut held = [0; 2];
    for seed in 0..600 {
        let (_, arrival) = found(trip(&[up_to(30)], 50).with_seed(seed)).lateness[1];
        held[0] += u32::from(holds(arrival.mean, 1.25));
        held[1] += u32::from(holds(arrival.punctuality, 0.5));
    }
    assert!(held.iter().all(|it| (552..=588).contains(it)), "{held:?}");
    let (_, departure) = found(trip(&[up_to(30)], 100)).lateness[0];
    assert!(holds(departure.punctuality, 1.0) && holds(departure.punctuality, 0.97));
    assert_eq!(found(trip(&[up_to(30)], 1)).lateness[1].1.mean.interval, None);
}

#[test]
fn no_run_passes_a_bound_and_fixed_delays_give_their_one_run() {
    let (mut rng, mut fixed, mut tight) = (Rng::with_seed(80), 0, 0);
    for nth in 0..400 {
        let system = if nth % 3 == 0 {
            Recipe::WILD.switching(&mut rng)
        } else {
            Recipe::WILD.runs(&mut rng)
        };
        let system = system.dynamics();
        let start = system.scheduled_start().unwrap().unwrap_or(vec![0.into(); system.events()]);
        let pins = start.iter().enumerate().flat_map(|(state, &time)| {
            [Constraint::at_least, Constraint::at_most].map(|pin| pin(state, Term::Zero, time))
        });
        let runs =
            Runs::new(system.clone(), Set::all_of(pins)).unwrap().with_steps(2, Some(5)).unwrap();
        let gap = Difference::new(term(&mut rng, &runs), term(&mut rng, &runs));
        let entries = system.timetable().into_iter().flat_map(|it| it.windows());
        let late = |(event, entry, _): (usize, Rational, _)| {
            Difference::new(event, system.clock().unwrap()).with_offset(-entry)
        };
        let rows: Vec<_> = [gap].into_iter().chain(entries.map(late)).map(|it| vec![it]).collect();
        let exact = ranges(&runs, &rows, Extras::default(), &Control::default()).unwrap().ranges;
        let [least, most] = [&exact[0].min, &exact[0].max].map(|it| it.value().unwrap());
        let (left, right) = (gap.left(), gap.right());
        let near = most.checked_sub(1.into()).unwrap();
        let bad =
            [Constraint::more_than(left, right, most), Constraint::less_than(left, right, least)];
        let asked = [
            Set::any_of(bad.map(|it| [it])),
            Set::all_of([Constraint::at_least(left, right, most)]),
            Set::all_of([Constraint::more_than(left, right, near)]),
        ];
        let sampled = found(
            Trials::new(system, start, 40, 5)
                .with_warm_up(1)
                .with_requirements(asked.map(Requirement::never)),
        );
        let shares = Vec::from_iter(sampled.frequencies.iter().map(|it| it.unwrap().value));
        assert!(
            shares[0] == 0.0 && (shares[1] > 0.0 || !system.is_fixed()),
            "{shares:?} {gap:?} {runs:?}"
        );
        for ((_, lateness), range) in sampled.lateness.iter().zip(&exact[1..]) {
            let (seen, most) = (Some(lateness.worst), range.max.value());
            assert!(
                seen <= most && (seen == most || !system.is_fixed()),
                "{seen:?} {most:?} {runs:?}"
            );
        }
        fixed += u32::from(system.is_fixed());
        tight += u32::from(shares[2] > 0.0 && !system.is_fixed());
    }
    assert!(fixed > 40 && tight > 60, "{fixed} {tight}");
}

#[test]
fn a_change_that_is_passed_over_is_never_broken() {
    let (mut rng, mut seen) = (Rng::with_seed(81), 0);
    for nth in 0..2_000 {
        let runs = if nth % 3 == 0 {
            Recipe::WILD.switching(&mut rng)
        } else {
            Recipe::WILD.runs(&mut rng)
        };
        let Some(start) = runs.dynamics().scheduled_start().unwrap() else { continue };
        let start = start.iter().map(|it| it.checked_add(rng.i32(-3..=3).into()).unwrap());
        let trials =
            Trials::new(runs.dynamics(), start.collect(), 20, 6).with_warm_up(rng.u64(..3));
        let (left, right) = (term(&mut rng, &runs), term(&mut rng, &runs));
        // A second constraint that adds nothing keeps a requirement from the feeders.
        let shares = |slacker: &[i32]| {
            let bad = |least: i32| {
                Set::all_of(slacker.iter().map(|by| Constraint::at_least(left, right, least - by)))
            };
            found(trials.clone().with_requirements((-30..30).map(bad).map(Requirement::never)))
                .frequencies
        };
        let alone = shares(&[0]);
        assert_eq!(alone, shares(&[0, 1]), "{left:?} {right:?} {trials:?}");
        let has_entry = |term| {
            let origin = runs.dynamics().term_origin(term);
            origin.and_then(|it| runs.dynamics().timetable()?.entry(it.0)).is_some()
        };
        seen += u32::from(has_entry(left) && has_entry(right) && alone[0] != alone[59]);
    }
    assert!(seen > 60, "{seen}");
}

#[test]
fn an_interval_has_its_width_however_large_the_times_and_none_if_all_runs_are_alike() {
    let pace = |shortest: i64, longest: i64| {
        let [lower, upper] = [shortest, longest].map(|it| Matrix::from_rows([[it]]).unwrap());
        let trials =
            Trials::new(&Dynamics::uncertain(lower, upper).unwrap(), vec![0.into()], 1_000, 12);
        trials.run(&Control::default()).unwrap().time_per_step.unwrap().interval
    };
    for shortest in [1, 1_000_000_000] {
        // Twelve uniform steps have the variance 1.
        let [low, high] = pace(shortest, shortest + 1).unwrap();
        let expected = 2.0 * 1.96 / 12.0 / 1_000_f64.sqrt();
        assert!(((high - low) / expected - 1.0).abs() < 0.1, "{low} to {high}");
    }
    assert_eq!(pace(3, 3), None);
}

#[test]
fn an_error_ends_all_runs_however_many() {
    let system = Dynamics::fixed(Matrix::from_rows([[1]]).unwrap()).unwrap();
    let control = Control::default().with_deadline(std::time::Instant::now());
    let trials = Trials::new(&system, vec![0.into()], u64::MAX, 5);
    assert_eq!(trials.run(&control), Err(crate::Error::Interrupted));
}

#[test]
fn a_seed_gives_the_same_figures_on_any_threads_and_in_any_integers() {
    let trials = trip(&[up_to(30).with_extra(3)], 1_001).with_seed(7);
    let on = |threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| found(trials.clone()))
    };
    assert!(on(1) == on(3) && on(1) != found(trials.clone().with_seed(8)));
    for overflows in [1, 2] {
        let (widest, (narrow, wide)) = (Plan::new(&trials.setting).unwrap(), Default::default());
        let (trials, control, overflows) = (&trials, &Control::default(), overflows.into());
        let sampler =
            Sampler { trials, control, widest, narrow, wide, overflows, failure: OnceLock::new() };
        assert_eq!(sampler.tally(0..63).unwrap().estimates(&sampler.widest, 1_001), Ok(on(1)));
    }
    // Any machine must give these very figures.
    let (_, arrival) = on(1).lateness[1];
    assert_eq!(
        (arrival.mean.value, arrival.worst.to_string()),
        (3.5042272180944054, "27.333984375".into())
    );
}

#[test]
fn times_that_outgrow_their_integers_are_made_again_or_refused() {
    let pace = |delay: i128, steps| {
        let graph = |extra| {
            EventGraph::new(1, [Place::new(0, 0, Rational::new(delay + extra, 1).unwrap(), 1)])
                .unwrap()
        };
        let system = Dynamics::of_uncertain_graph(&graph(0), &graph(2)).unwrap();
        Trials::new(&system, vec![0.into()], 20, steps)
            .run(&Control::default())
            .map(|it| it.time_per_step.unwrap().value)
    };
    for delay in [1_000, 10_i128.pow(13)] {
        assert!((pace(delay, 500).unwrap() - delay as f64 - 1.0).abs() < 0.05);
    }
    assert_eq!(pace(10_i128.pow(30) - 2, 20_000), Err(Error::OutOfRange));
    assert_eq!(pace(1, 0), Err(Error::NoSamples));
}

#[test]
fn the_logarithm_and_the_quantiles_agree_with_published_ones() {
    let mut rng = Rng::with_seed(81);
    for bits in (0..100_000).map(|_| rng.u32(..) >> rng.u32(..32)).chain([0, u32::MAX]) {
        let exact = -((f64::from(bits >> 1) + 0.5) / 2_f64.powi(31)).ln();
        assert!(
            (f64::from(minus_log(bits)) - exact).abs() < 3e-6 && exact < draws::LONGEST_TAIL as f64,
            "{bits}"
        );
    }
    for (freedom, quantile) in [(1, 12.706), (5, 2.571), (10, 2.228), (30, 2.042), (1 << 40, 1.960)]
    {
        assert!((student(freedom) - quantile).abs() < 0.004, "{freedom}");
    }
}
