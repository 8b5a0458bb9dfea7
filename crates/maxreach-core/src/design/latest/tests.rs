//! Releases against runs in every order, and against the residual of the whole transfer matrix.

use fastrand::Rng;

use super::*;
use crate::{
    Constraint, Dynamics, EventGraph, Matrix, Place, Scalar, Set, Term,
    engines::separation::tests::random::Recipe,
};

const STEPS: usize = 4;

/// The latest time of each state at each step, over all orders and at the longest delays.
fn worst(system: &Dynamics, start: &[Rational], inputs: &Dates) -> Vec<Vec<Option<Rational>>> {
    let longest = system.with_delays(|_, arc| {
        arc.wait.lower = arc.wait.upper;
        Ok(())
    });
    let (longest, count) = (longest.unwrap(), system.each_mode().len());
    let mut latest = vec![vec![None; start.len()]; STEPS + 1];
    for number in 0..count.pow(STEPS as u32) {
        let modes: Vec<_> =
            (0..STEPS as u32).map(|step| number / count.pow(step) % count).collect();
        if system.order().is_none_or(|order| order.allows(&modes)) {
            for (all, own) in
                latest.iter_mut().zip(longest.run_fed(start.to_vec(), modes.into_iter(), inputs))
            {
                all.iter_mut().zip(own.unwrap()).for_each(|(all, own)| *all = own.max(*all));
            }
        }
    }
    latest
}

#[test]
fn releases_meet_all_dates_that_can_be_met_and_none_can_come_later() {
    let (mut releases, mut misses) = (0, 0);
    for seed in 0..400 {
        let (rng, recipe) = (&mut Rng::with_seed(seed), Recipe { events: 4, ..Recipe::LISTABLE });
        let system =
            if seed % 2 == 0 { recipe.switching(rng) } else { recipe.runs(rng) }.dynamics().clone();
        let mut start =
            system.scheduled_start().unwrap().unwrap_or(vec![Rational::ZERO; system.states()]);
        let own =
            (0..start.len()).filter(|&state| system.origin(state).unwrap().0 < system.own_events());
        let caps = Vec::from_iter(own.map(|state| (state, Rational::from(rng.i32(-9..=9)))));
        caps.iter().for_each(|&(state, most)| start[state] = most);
        let initial = Set::all_of(
            caps.iter().map(|&(state, most)| Constraint::at_most(state, Term::Zero, most)),
        );
        let events = 0..system.own_events();
        let mut date = |step| {
            (rng.u8(..3) > 0).then(|| Rational::new(rng.i128(0..=40) + 9 * step, 2).unwrap())
        };
        let mut due = Dates::default();
        for event in events.clone().step_by(2) {
            due = due.with_times(event, (1..=STEPS as i128).map(&mut date));
        }
        let inputs = Vec::from_iter(events.filter(|_| rng.bool()));
        let found = latest(&system, &initial, &inputs, &due, &Control::default()).unwrap();

        let unfed = worst(&system, &start, &Dates::default());
        let dates = Vec::from_iter(
            (1..=STEPS).flat_map(|step| due.at(step).map(move |it| (step, it.0, it.1))),
        );
        let missed = dates.iter().filter_map(|&(step, event, due)| {
            Some(Miss {
                event,
                step: step as u64,
                due,
                earliest: unfed[step][event].filter(|&it| it > due)?,
            })
        });
        assert_eq!(found.misses, Vec::from_iter(missed), "seed {seed}");
        // The due dates that are missed when one release, or none, comes at another time.
        let missed_with = |moved: Option<(usize, usize, Rational)>| {
            let given =
                inputs.iter().zip(&found.inputs).fold(Dates::default(), |all, (&input, own)| {
                    let time = |(step, it): (usize, &Option<Release>)| {
                        moved
                            .filter(|it| (it.0, it.1) == (input, step))
                            .map(|it| it.2)
                            .or(it.map(|it| it.time))
                    };
                    all.with_times(input, own.iter().enumerate().map(time))
                });
            let times = worst(&system, &start, &given);
            let late = dates.iter().filter(|&&(step, event, due)| {
                times[step][event] > Some(due).max(unfed[step][event])
            });
            Vec::from_iter(late.map(|&(step, event, _)| (event, step as u64)))
        };
        assert_eq!(missed_with(None), [], "seed {seed}");
        for (&input, own) in inputs.iter().zip(&found.inputs) {
            for (step, release) in own.iter().enumerate() {
                let later = release.map_or(1_000.into(), |it| {
                    it.time.checked_add(Rational::new(1, 9).unwrap()).unwrap()
                });
                let first = missed_with(Some((input, step, later))).first().copied();
                assert_eq!(first, release.map(|it| (it.event, it.step)), "seed {seed}");
            }
        }
        assert!(found.starts.is_empty());
        (releases, misses) = (
            releases + found.inputs.concat().iter().flatten().count(),
            misses + found.misses.len(),
        );
    }
    assert!(releases > 800 && misses > 200, "{releases} {misses}");
}

#[test]
fn the_textbooks_system_has_the_residual_of_its_transfer_matrix() {
    for seed in 0..50 {
        let mut rng = Rng::with_seed(seed);
        let mut matrix = |rows, columns| {
            let mut entry = |_| (rng.u8(..3) > 0).then(|| rng.i32(0..9));
            Matrix::from_rows(Vec::from_iter(
                (0..rows).map(|_| Vec::from_iter((0..columns).map(&mut entry))),
            ))
            .unwrap()
        };
        let (a, b, c) = (matrix(3, 3), matrix(3, 1), matrix(1, 3));
        let markov = |lag: usize| {
            c.otimes(&a.power(lag as u64).unwrap()).unwrap().otimes(&b).unwrap().get(0, 0)
        };
        let row =
            |k: usize| (0..STEPS).map(move |j| k.checked_sub(j).map_or(Scalar::Epsilon, markov));
        let due = Vec::from_iter((0..STEPS).map(|_| Rational::from(rng.i32(0..60))));
        let limits = Vec::from_iter(due.iter().map(|&it| Some(it.into())));
        let expected = Matrix::from_rows((0..STEPS).map(row)).unwrap().residual(&limits).unwrap();

        let arcs = [(&a, [0, 0], 1), (&b, [3, 0], 0), (&c, [0, 4], 0)].into_iter().flat_map(
            |(it, [from, to], tokens)| {
                (0..it.rows()).flat_map(move |i| {
                    it.row(i).map(move |(j, delay)| Place::new(from + j, to + i, delay, tokens))
                })
            },
        );
        let system = Dynamics::of_graph(&EventGraph::new(5, arcs).unwrap()).unwrap();
        let due = Dates::default().with_times(4, due.into_iter().map(Some));
        let found = latest(&system, &Set::everything(), &[3], &due, &Control::default()).unwrap();
        assert_eq!(
            Vec::from_iter(found.inputs[0].iter().map(|it| it.map(|it| it.time.into()))),
            expected
        );
    }
}

#[test]
fn a_start_counts_at_its_latest_or_else_at_its_earliest() {
    let graph = EventGraph::new(2, [Place::new(0, 0, 0, 1), Place::new(1, 1, 5, 1)]).unwrap();
    let ask = |initial| {
        let system = Dynamics::of_graph(&graph).unwrap();
        let found = latest(
            &system,
            &initial,
            &[1],
            &Dates::default().with_times(1, [Some(10.into())]),
            &Control::default(),
        )?;
        Ok((found.misses.first().map(|it| it.earliest), found.starts.first().map(|it| it.1.time)))
    };
    let (first_by_4, zero) = (Constraint::at_most(0, Term::Zero, 4), Term::Zero);
    assert_eq!(ask(Set::everything()), Ok((None, Some(5.into()))));
    assert_eq!(
        ask(Set::all_of([first_by_4, Constraint::at_most(1, 0, 3)])),
        Ok((Some(12.into()), None))
    );
    assert_eq!(
        ask(Set::all_of([first_by_4, Constraint::at_least(1, 0, 2)])),
        Ok((Some(11.into()), Some(6.into())))
    );
    let from_5 =
        [Constraint::at_least, Constraint::more_than].map(|it| Set::all_of([it(1, zero, 5)]));
    assert_eq!(
        from_5.map(ask),
        [Ok((None, Some(5.into()))), Ok((Some(10.into()), Some(5.into())))]
    );
    assert_eq!(ask(Set::all_of([Constraint::less_than(1, zero, 5)])), Ok((None, None)));
    let empty = [Constraint::at_least(1, zero, 99), Constraint::less_than(1, zero, 99)];
    assert_eq!(ask(Set::any_of([empty, [Constraint::at_most(1, zero, 5); 2]])), Ok((None, None)));
    assert_eq!(ask(Set::all_of(empty)), Err(Error::NoRuns));
}
