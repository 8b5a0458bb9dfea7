//! Bounds and requirements against brute force and against reachability.

use fastrand::Rng;

use super::{Escape, Extreme, Pass, Range, range_with, ranges, ranges_in};
use crate::{
    Constraint, Control, Difference, Dynamics, EventGraph, Extras, Place, Problem, Rational, Runs,
    Set, Term,
    engines::{
        powers::tests::first_step,
        separation::tests::{
            brute_force,
            random::{Recipe, term},
        },
        unrolled,
    },
    verify::{Requirement, Status, verify},
};

fn quantity(rng: &mut Rng, runs: &Runs) -> Vec<Difference> {
    let length = 1 + usize::from(rng.u8(..6) == 0);
    let each = |_| Difference::new(term(rng, runs), term(rng, runs)).with_offset(rng.i32(-2..=2));
    (0..length).map(each).collect()
}

/// What a proof covers.
type Outline = Option<Option<(Rational, Option<u64>)>>;

fn outline(extreme: &Extreme) -> Outline {
    match extreme {
        Extreme::Finite { value, step, .. } => Some(Some((*value, *step))),
        Extreme::Unbounded(_) => Some(None),
        Extreme::NoValue => None,
        Extreme::Unknown { obstacle, .. } => panic!("unknown: {obstacle}"),
    }
}

/// The greatest value, once the searches with and without a proof agree and the proof is accepted.
fn proven_max(runs: &Runs, row: &[Difference]) -> Extreme {
    let (rows, control) = (&[row.to_vec()], Control::default());
    let extras = Extras::default().with_proof(true).with_witnesses(true);
    let mut found =
        ranges(runs, rows, extras, &control).unwrap_or_else(|it| panic!("{runs:?} {row:?}: {it}"));
    let checked = found.proof.unwrap().check(runs, rows, &control);
    let checked = checked.unwrap_or_else(|it| panic!("{runs:?} {row:?}: {it}"));
    let plain = ranges(runs, rows, Extras::default(), &control).unwrap().ranges;
    let walked = ranges(runs, rows, extras.with_witnesses(false), &control).unwrap().proof.unwrap();
    let walked = walked.check(runs, rows, &control).unwrap();
    let [a, b, c, d] = [&found.ranges, &checked, &plain, &walked]
        .map(|it| [outline(&it[0].min), outline(&it[0].max)]);
    assert!(a == b && b == c && c == d, "{runs:?} {row:?}");
    found.ranges.swap_remove(0).max
}

#[test]
fn agrees_with_brute_force() {
    let (mut rng, mut tried) = (Rng::with_seed(30), 0);
    for _ in 0..800 {
        let runs = Recipe::LISTABLE.runs(&mut rng);
        let steps = brute_force::steps(&runs, 5);
        let Some(last @ 1..) = (steps.len() as u64).checked_sub(1) else { continue };
        let runs = runs.with_steps(1, Some(last)).unwrap();
        let row = quantity(&mut rng, &runs);
        let most_at = |step: u64| {
            let pairs = steps[step as usize].iter();
            pairs
                .flat_map(|[now, before]| row.iter().map(|it| it.value(now, Some(before)).unwrap()))
                .max()
        };
        let most = (1..=last).filter_map(most_at).max().unwrap();
        let step = (1..=last).find(|&step| most_at(step) == Some(most));
        assert_eq!(outline(&proven_max(&runs, &row)), Some(Some((most, step))), "{runs:?} {row:?}");
        tried += 1;
    }
    assert!(tried > 300, "{tried}");
}

#[test]
fn agrees_with_bisection_by_the_unrolled_form() {
    let (mut rng, mut short) = (Rng::with_seed(31), 0);
    for _ in 0..400 {
        let runs = Recipe::WILD.runs(&mut rng).with_steps(rng.u64(0..3), Some(6)).unwrap();
        let row = quantity(&mut rng, &runs);
        let solve = |problem: &Problem| {
            unrolled::solve(problem, &Control::default(), false).map(|it| it.verdict)
        };
        let expected = outline(&range_with(&runs, &row, solve).unwrap().max);
        short += usize::from(matches!(expected, Some(Some((_, None)))));
        assert_eq!(outline(&proven_max(&runs, &row)), expected, "{runs:?} {row:?}");
    }
    assert!(short > 10, "{short}");
}

/// A finite value is that of a long horizon, and a drift shows between two horizons at its rate.
#[test]
fn all_steps_agree_with_long_horizons() {
    let (mut rng, mut counts) = (Rng::with_seed(32), [0; 3]);
    for _ in 0..700 {
        let runs = Recipe::WILD.runs(&mut rng);
        let row = quantity(&mut rng, &runs);
        let within = |horizon| {
            let runs = runs.clone().with_steps(1, Some(horizon)).unwrap();
            let found =
                ranges(&runs, std::slice::from_ref(&row), Extras::default(), &Control::default());
            found.unwrap().ranges.swap_remove(0).max
        };
        let far = within(1_000_000_000);
        match proven_max(&runs, &row) {
            Extreme::Unbounded(Escape::Drift { rate }) if far.value().is_some() => {
                let (most, rate) = (far.value().unwrap().numerator(), rate.unwrap());
                let expected = 1_000_000_000 * rate.numerator() / rate.denominator();
                assert!(
                    most > 1_000_000 && (most - expected).abs() < most / 1_000,
                    "{runs:?} {row:?} {rate} {most}"
                );
                counts[0] += 1;
            }
            most => {
                assert_eq!(outline(&most), outline(&far), "{runs:?} {row:?}");
                counts[1 + usize::from(most.value().is_some())] += 1;
            }
        }
    }
    assert!(counts.iter().all(|&count| count > 40), "{counts:?}");
}

#[test]
fn no_proof_carries_over_to_a_quantity_with_another_range() {
    let (mut rng, control, mut rejected) = (Rng::with_seed(33), Control::default(), 0);
    for _ in 0..500 {
        let runs = Recipe::WILD.runs(&mut rng);
        let row = quantity(&mut rng, &runs);
        let found =
            ranges(&runs, std::slice::from_ref(&row), Extras::default().with_proof(true), &control);
        let changed = |it: &Difference| match rng.u8(..3) {
            0 => it.with_offset(rng.i32(-3..=3)),
            1 => Difference::new(term(&mut rng, &runs), it.right()),
            _ => Difference::new(it.left(), term(&mut rng, &runs)),
        };
        let other = &[row.iter().map(changed).collect::<Vec<_>>()];
        match found.unwrap().proof.unwrap().check(&runs, other, &control) {
            Ok(checked) => {
                assert_eq!(outline(&checked[0].max), outline(&proven_max(&runs, &other[0])))
            }
            Err(_) => rejected += 1,
        }
    }
    assert!(rejected > 150, "{rejected}");
}

#[test]
fn a_critical_path_adds_up_to_its_time() {
    let (mut rng, control, mut stretched) = (Rng::with_seed(34), Control::default(), 0);
    for _ in 0..500 {
        let runs = Recipe::WILD.runs(&mut rng).with_steps(1, Some(9)).unwrap();
        let row = quantity(&mut rng, &runs);
        let Extreme::Finite { witness: Some(run), .. } = proven_max(&runs, &row) else { continue };
        let path = run.critical_path(row[0].left(), &control).unwrap();
        let mut time = path.start.value(run.start(), None).unwrap();
        for leg in &path.legs {
            assert!((leg.wait.lower..=leg.wait.upper).contains(&leg.delay));
            stretched += usize::from(leg.delay > leg.wait.lower);
            time = time.checked_add(leg.delay).unwrap();
        }
        assert_eq!(Ok(time), Term::value(row[0].left(), run.end(), run.before_end()));
        assert_eq!(run.states().last().unwrap().unwrap(), run.end());
    }
    assert!(stretched > 100, "{stretched}");
}

#[test]
fn requirements_agree_with_reachability_and_are_proved() {
    let (mut rng, control, mut counts) = (Rng::with_seed(35), Control::default(), [0; 2]);
    for _ in 0..150 {
        let runs = Recipe::WILD.runs(&mut rng);
        let requirement = |nth: usize| {
            let never = Requirement::never(Recipe::WILD.target(&mut rng, &runs, 1 + nth / 6));
            match nth {
                0..4 => never,
                4 => never.with_first_step(3).with_horizon(5),
                _ => never.with_initial(crate::Set::everything()).with_horizon(8),
            }
        };
        let mut all: Vec<_> = (0..7).map(requirement).collect();
        let found = verify(&runs, &all, Extras::default().with_proof(true), &control).unwrap();
        let proof = found.proof.unwrap();
        let checked = proof.check(&runs, &all, &control).unwrap();
        let failing = |status: &Status| match status {
            Status::Fails(step) => Some(*step),
            Status::Holds(_) | Status::HoldsWithin(_) => None,
            other => panic!("{other:?}"),
        };
        for ((requirement, ruling), checked) in all.iter().zip(&found.rulings).zip(&checked) {
            let step = first_step(&requirement.problem(&runs).unwrap().solve().unwrap());
            assert_eq!([failing(&ruling.status), failing(checked)], [step; 2]);
            if let Some(excess) = ruling.excess.as_ref().and_then(Extreme::value) {
                assert!(if step.is_some() {
                    excess >= Rational::ZERO
                } else {
                    excess <= Rational::ZERO
                });
            }
            counts[usize::from(step.is_some())] += 1;
        }
        all.swap(0, 1);
        let differ = failing(&checked[0]) != failing(&checked[1]);
        assert!(!differ || proof.check(&runs, &all, &control).is_err());
    }
    assert!(counts.iter().all(|&count| count > 100), "{counts:?}");
}

/// What does not depend on the way in which an end was found.
fn with_reason(extreme: &Extreme) -> (Outline, Option<i128>) {
    let thousandths = |rate: &Rational| (2_000 * rate.numerator() / rate.denominator() + 1) / 2;
    match extreme {
        Extreme::Unbounded(Escape::Drift { rate }) => (Some(None), rate.as_ref().map(thousandths)),
        other => (outline(other), None),
    }
}

/// One question alone takes no survey. Long delays make records come late.
#[test]
fn many_questions_agree_with_each_alone() {
    let (mut rng, control, mut late) = (Rng::with_seed(36), Control::default(), 0);
    for nth in 0..400 {
        let delay = [20, 20, 200, 200_000_000][nth % 4];
        let horizon = [None, None, None, Some(rng.u64(3..40))][rng.usize(..4)];
        let runs = Recipe { delay, width: delay.min(200) / 4, ..Recipe::WILD }.runs(&mut rng);
        let runs = runs.with_steps([0, 1, 1, 3][rng.usize(..4)], horizon).unwrap();
        let earlier = term(&mut rng, &runs);
        let each = |_| Difference::new(term(&mut rng, &runs), earlier).with_offset(rng.i32(-2..3));
        let rows: Vec<_> = (0..8).map(each).map(|it| vec![it]).collect();
        let (plain, proving) = (Extras::default(), Extras::default().with_proof(true));
        let together = ranges(&runs, &rows, plain, &control).unwrap().ranges;
        let proof = ranges(&runs, &rows, proving, &control).unwrap().proof.unwrap();
        let checked = proof.check(&runs, &rows, &control).unwrap();
        let mut all = Vec::new();
        for ((row, together), checked) in rows.iter().zip(&together).zip(&checked) {
            let alone = ranges(&runs, std::slice::from_ref(row), plain, &control).unwrap().ranges;
            let [a, b] = [&alone[0], together].map(|it| [&it.min, &it.max].map(with_reason));
            for (a, b) in a.iter().zip(&b) {
                let rates = a.1.zip(b.1).map_or(a.1 == b.1, |(a, b)| (a - b).abs() <= 1 + a / 100);
                assert!(a.0 == b.0 && rates, "{a:?} {b:?} {runs:?} {row:?}");
            }
            assert_eq!([&checked.min, &checked.max].map(outline), a.map(|it| it.0));
            late += usize::from(matches!(a[1].0, Some(Some((_, Some(17..))))));
            let level = together.max.value().unwrap_or(50.into());
            let level = level.checked_sub(rng.i32(0..3).into()).unwrap();
            all.push(Requirement::never(Difference::any_reaching(row, level, rng.bool()).unwrap()));
        }
        let outcome = |status: &Status| match *status {
            Status::Fails(step) => Some(step),
            Status::Holds(_) | Status::HoldsWithin(_) => None,
            _ => panic!("{runs:?} {all:?}"),
        };
        let rulings = verify(&runs, &all, plain, &control).unwrap().rulings;
        for (requirement, ruling) in all.iter().zip(&rulings) {
            let alone = verify(&runs, std::slice::from_ref(requirement), plain, &control).unwrap();
            let alone = &alone.rulings[0];
            assert_eq!(outcome(&ruling.status), outcome(&alone.status), "{runs:?} {all:?}");
            let for_ever = |status: &Status| matches!(status, Status::Holds(_));
            assert!(for_ever(&ruling.status) || !for_ever(&alone.status));
            assert_eq!(ruling.excess.as_ref().map(outline), alone.excess.as_ref().map(outline));
        }
    }
    assert!(late > 30, "{late}");
}

#[test]
fn a_value_that_no_target_could_state_is_proved() {
    let (delay, step) = (Problem::MAX_NUMBER / 10_000, 15_000);
    let graph = EventGraph::new(1, [Place::new(0, 0, Rational::new(delay, 1).unwrap(), 1)]);
    let start = Set::any_of([[Constraint::at_least(0, Term::Zero, 0)]]);
    let runs = Runs::new(Dynamics::of_graph(&graph.unwrap()).unwrap(), start).unwrap();
    let max = proven_max(&runs.with_steps(step, None).unwrap(), &[Difference::new(Term::Zero, 0)]);
    assert_eq!(max.value(), Rational::new(-delay * i128::from(step), 1).ok());
}

#[test]
fn a_search_that_gives_up_has_the_best_value_of_the_steps_that_it_covered() {
    let (mut rng, control, mut covered) = (Rng::with_seed(37), Control::default(), 0);
    for _ in 0..600 {
        let runs = Recipe::WILD.runs(&mut rng);
        let (rows, extras) = (&[quantity(&mut rng, &runs)], Extras::default());
        let max = |runs: &Runs, control: &Control| {
            ranges(runs, rows, extras, control).unwrap().ranges.swap_remove(0).max
        };
        match max(&runs, &Control::default().with_max_steps(rng.u64(2..40))) {
            Extreme::Unknown { checked_through: 0, .. } => {}
            Extreme::Unknown { checked_through, seen, .. } => {
                let within = runs.clone().with_steps(1, Some(checked_through)).unwrap();
                let (most, ever) = (max(&within, &control).value(), max(&runs, &control).value());
                assert!(most.is_some() && most <= seen, "{runs:?} {rows:?}");
                assert!(ever.is_none() || seen <= ever, "{runs:?} {rows:?}");
                covered += 1;
            }
            known => assert_eq!(outline(&known), outline(&max(&runs, &control))),
        }
    }
    assert!(covered > 50, "{covered}");
}

#[test]
fn brief_passes_keep_what_they_learn_and_change_no_answer() {
    let (mut rng, mut counts) = (Rng::with_seed(38), [0; 2]);
    let long_ago = std::time::Instant::now();
    for _ in 0..400 {
        let horizon = rng.bool().then(|| rng.u64(1..5_000));
        let runs = Recipe::WILD.runs(&mut rng).with_steps(1, horizon).unwrap();
        let (rows, extras) = (&[quantity(&mut rng, &runs)], Extras::default().with_proof(true));
        let brief = |covers, most| Pass { covers, budget: Some(most), until: None };
        let (first, second) = (brief(false, rng.u64(..300)), brief(true, 1 << rng.u8(10..18)));
        let by = |passes: &[Pass]| {
            let control = Control::default();
            let found = ranges_in(passes, &runs, rows, extras, &control).unwrap();
            assert_eq!(control.progress(), 1);
            found.proof.unwrap().check(&runs, rows, &control).unwrap();
            let Range { min, max, .. } = found.ranges[0].clone();
            [min.negated(), max]
        };
        let (whole, after) =
            (by(&Pass::all(None)), by(&[first, second, Pass::BISECT, Pass::COVER]));
        assert_eq!(after.each_ref().map(outline), whole.each_ref().map(outline));
        let skipped = Pass { until: Some(long_ago), ..second };
        let after = by(&[skipped, Pass::BISECT, Pass::COVER]);
        assert_eq!(after.each_ref().map(outline), whole.each_ref().map(outline));
        let (covered, cut_short) = (by(&[first, second]), by(&[first, second, first]));
        for (side, (covered, cut_short)) in covered.iter().zip(&cut_short).enumerate() {
            match (covered, cut_short) {
                (
                    Extreme::Unknown { checked_through: steps, seen: value, .. },
                    Extreme::Unknown { checked_through, seen, .. },
                ) => {
                    assert_eq!((checked_through, seen), (steps, value));
                    assert!(whole[side].value().is_none_or(|most| *seen <= Some(most)));
                    counts[0] += usize::from(*steps > 0);
                }
                _ => {
                    assert_eq!(outline(covered), outline(&whole[side]));
                    counts[1] += 1;
                }
            }
        }
    }
    assert!(counts.iter().all(|&count| count > 20), "{counts:?}");
}
