//! An actor's firings start in order and end in order.

use std::collections::VecDeque;

use fastrand::Rng;
use maxreach_core::{Control, Difference, Extras, Rational, Runs, bound::ranges};
use maxreach_format::Model;

use crate::{assert_noted, dataflow::xml, model, read};

/// The greatest value of an expression over these steps.
fn greatest(model: &Model, expression: &str, first: u64, last: u64) -> Rational {
    let asked = model.expressions(&[expression]).unwrap();
    let runs = Runs::new(asked.dynamics().clone(), asked.initial()).unwrap();
    let row = asked.rows()[0].differences.iter();
    let row = row.map(|it| Difference::new(it.left, it.right).with_offset(it.offset)).collect();
    let runs = runs.with_steps(first, Some(last)).unwrap();
    let found = ranges(&runs, &[row], Extras::default(), &Control::default()).unwrap();
    found.ranges[0].max.value().unwrap()
}

#[test]
fn a_short_phase_does_not_overtake_a_long_one() {
    let graph = model(xml(&["7,2", "3"], &[(0, "1,1", 1, "1", 0)]));
    assert_noted(&graph, "`a0_end`");
    let graph = graph.with_period(30.into()).unwrap();
    assert_eq!(greatest(&graph, "end(a1) - start(a0)", 1, 5), 10.into());
    assert_eq!(greatest(&graph, "end(a0) - start(a0)", 1, 5), 7.into());
    assert_eq!(model(graph.to_toml()).dynamics().unwrap(), graph.dynamics().unwrap());
}

#[test]
fn no_firing_overtakes_one_that_is_late() {
    let chain = model(xml(&["2", "3"], &[(0, "1", 1, "2", 0)])).with_period(10.into()).unwrap();
    let late = chain.with_late("a0", 14.into()).unwrap();
    let ends = [1, 2, 3].map(|step| greatest(&late, "end(a0)", step, step));
    assert_eq!(ends, [26, 26, 32].map(Rational::from));
}

#[test]
fn the_order_of_edits_leaves_no_trace_in_the_queues() {
    let graph = model(xml(&["2", "2", "3"], &[(0, "1", 2, "2", 0), (1, "1", 2, "2", 0)]));
    let late = |model: Model, actor| model.with_late(actor, 5.into()).unwrap();
    let period = |model: Model, period: i64| model.with_period(period.into()).unwrap();
    let direct = late(late(period(graph.clone(), 10), "a0"), "a1");
    let roundabout = period(late(late(period(graph, 4), "a1"), "a0"), 10);
    assert_eq!(roundabout.firing_graph(), direct.firing_graph());
    assert!(direct.firing_graph().unwrap().places().iter().all(|arc| arc.tokens == 0));
}

struct Channel {
    ends: [usize; 2],
    /// What each of the two phases makes, and takes.
    rates: [[u64; 2]; 2],
    tokens: u64,
}

/// When each actor ends its firings. It counts tokens from one tick of a clock to the next, and only
/// an actor's oldest firing can end.
fn self_timed(times: &[[i64; 2]], channels: &[Channel], firings: usize) -> Vec<Vec<i64>> {
    let mut tokens: Vec<_> = channels.iter().map(|it| it.tokens).collect();
    let (mut running, mut ends) =
        (vec![VecDeque::new(); times.len()], vec![Vec::new(); times.len()]);
    for now in 0..1_000 {
        for (actor, (running, ends)) in running.iter_mut().zip(&mut ends).enumerate() {
            while running.front().is_some_and(|&due| due <= now) {
                for (held, it) in tokens.iter_mut().zip(channels).filter(|it| it.1.ends[0] == actor)
                {
                    *held += it.rates[0][ends.len() % 2];
                }
                running.pop_front();
                ends.push(now);
            }
        }
        for (actor, (running, ends)) in running.iter_mut().zip(&ends).enumerate() {
            for phase in (ends.len() + running.len()..firings).map(|firing| firing % 2) {
                let taken = |it: &Channel| if it.ends[1] == actor { it.rates[1][phase] } else { 0 };
                if tokens.iter().zip(channels).any(|(&held, it)| held < taken(it)) {
                    break;
                }
                tokens.iter_mut().zip(channels).for_each(|(held, it)| *held -= taken(it));
                running.push_back(now + times[actor][phase]);
            }
        }
    }
    ends
}

#[test]
fn firings_end_as_in_a_run_that_counts_tokens() {
    const STEPS: usize = 4;
    let (mut rng, mut compared) = (Rng::with_seed(19), 0);
    for _ in 0..200 {
        let times: Vec<_> =
            (0..rng.usize(1..4)).map(|_| [rng.i64(1..12), rng.i64(1..12)]).collect();
        let channel = |_| Channel {
            ends: [(); 2].map(|()| rng.usize(..times.len())),
            rates: [(); 2].map(|()| [[1, 1], [2, 0], [0, 2]][rng.usize(..3)]),
            tokens: rng.u64(..5),
        };
        let channels: Vec<_> = (0..4).map(channel).collect();
        let rates: Vec<_> =
            channels.iter().map(|it| it.rates.map(|[a, b]| format!("{a},{b}"))).collect();
        let listed = channels.iter().zip(&rates);
        let listed: Vec<_> = listed
            .map(|(it, [made, taken])| (it.ends[0], &**made, it.ends[1], &**taken, it.tokens))
            .collect();
        let texts: Vec<_> = times.iter().map(|[a, b]| format!("{a},{b}")).collect();
        let Ok(graph) = read(xml(&texts.iter().map(String::as_str).collect::<Vec<_>>(), &listed))
        else {
            continue;
        };
        let graph = graph.with_initial("all = 0").unwrap();
        for (actor, ends) in self_timed(&times, &channels, 2 * STEPS).iter().enumerate() {
            for step in 1..=STEPS {
                let found = greatest(&graph, &format!("end(a{actor})"), step as u64, step as u64);
                assert_eq!(found, ends[2 * step - 1].into(), "{texts:?} {listed:?}");
            }
        }
        compared += 1;
    }
    assert!(compared > 80, "{compared}");
}
