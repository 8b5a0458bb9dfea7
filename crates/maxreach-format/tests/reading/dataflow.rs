use fastrand::Rng;
use maxreach_core::{Rational, Verdict};
use maxreach_format::{ErrorKind, Model, System};

use crate::{assert_noted, assert_refused, delays, model, read};

pub(crate) const PIPELINE: &str = include_str!("../../../../examples/pipeline.xml");

/// The source, its rates, the target, its rates, and the initial tokens.
type Channel<'a> = (usize, &'a str, usize, &'a str, u64);

/// A graph with the actors `a0`, `a1`, … and the channels `c0`, `c1`, ….
pub(crate) fn xml(times: &[&str], channels: &[Channel<'_>]) -> String {
    let (mut ports, mut links) = (vec![String::new(); times.len()], String::new());
    for (n, &(from, produced, to, consumed, tokens)) in channels.iter().enumerate() {
        ports[from] += &format!("<port name='o{n}' type='out' rate='{produced}'/>");
        ports[to] += &format!("<port name='i{n}' type='in' rate='{consumed}'/>");
        links += &format!(
            "<channel name='c{n}' srcActor='a{from}' srcPort='o{n}' dstActor='a{to}' dstPort='i{n}' \
             initialTokens='{tokens}'/>\n"
        );
    }
    let (mut actors, mut properties) = (String::new(), String::new());
    for (n, (ports, time)) in ports.iter().zip(times).enumerate() {
        actors += &format!("<actor name='a{n}'>{ports}</actor>\n");
        properties += &format!(
            "<actorProperties actor='a{n}'><processor><executionTime time='{time}'/></processor>\
             </actorProperties>\n"
        );
    }
    format!(
        "<sdf3><csdf>\n{actors}{links}</csdf><csdfProperties>\n{properties}</csdfProperties></sdf3>"
    )
}

#[test]
fn the_pipeline_s_matrix_is_the_one_worked_out_on_paper() {
    let model = model(PIPELINE);
    assert_eq!(model.names(), ["camera", "filter", "encoder", "room_1", "room_2"]);
    assert_eq!(delays(&model), "4 . . 4 .; 18 14 . 18 .; 24 20 6 24 .; . . . . 0; 24 20 6 24 .");
}

#[test]
fn phases_take_their_own_times() {
    let channels = [(0, "1", 0, "1", 1), (0, "1,0", 1, "1", 0), (1, "1", 0, "0,1", 0)];
    assert_eq!(delays(&model(xml(&["1,2.5", "10"], &channels))), "13.5");
}

#[test]
fn a_phase_that_takes_no_token_still_follows_the_one_before() {
    let model = model(xml(&["1,2"], &[(0, "0,1", 0, "1,0", 1)]));
    assert_eq!(
        (delays(&model), model.names().join(" ")),
        ("2 2; 0 0".into(), "c0 a0_start".into())
    );
    assert_noted(&model, "`a0_start`");
}

#[test]
fn the_last_default_processor_counts() {
    let second = r#"time="4"/></processor><processor default="true"><executionTime time="5"/>"#;
    let two = PIPELINE.replace(r#"time="4"/>"#, second);
    assert!(delays(&model(&two)).starts_with("5 "));
    assert_refused(
        two.replace(r#" default="true""#, ""),
        ErrorKind::Ambiguous,
        "several processors",
    );
}

#[test]
fn a_graph_that_cannot_run_says_why() {
    let ring = |back, tokens| xml(&["1", "1"], &[(0, "2", 1, "3", 0), (1, back, 0, "2", tokens)]);
    assert_refused(ring("2", 9), ErrorKind::InconsistentRates, "`c1`");
    assert_refused(ring("0", 9), ErrorKind::InconsistentRates, "`c1`");
    assert_refused(ring("3", 3), ErrorKind::Deadlock, "`a0` → `a1` → `a0`");
    assert_eq!(model(ring("3", 4)).events(), 4);
    let stuck = [(0, "1", 1, "1", 0), (1, "1", 0, "1", 0), (1, "1", 1, "1", 999)];
    assert_refused(xml(&["1", "1"], &stuck), ErrorKind::Deadlock, "`a0` → `a1` → `a0`");
    assert_refused(xml(&["1,2"], &[(0, "1,1,1", 0, "1", 1)]), ErrorKind::Shape, "3 phases");
}

#[test]
fn a_slip_in_the_xml_is_placed() {
    for (right, wrong, kind, cause) in [
        (r#"dstActor="filter""#, r#"dstActor="filtre""#, ErrorKind::Name, "did you mean `filter`?"),
        (r#"srcPort="tiles""#, r#"srcPort="tile""#, ErrorKind::Name, "does not exist"),
        (r#"srcPort="tiles""#, r#"srcPort="room""#, ErrorKind::Name, "not of type `out`"),
        ("initialTokens", "initialtokens", ErrorKind::Name, "did you mean `initialTokens`?"),
        (r#"time="7""#, r#"time="7,5""#, ErrorKind::Ambiguous, "decimal with a point"),
        (r#"<executionTime time="7"/>"#, "", ErrorKind::Model, "no `<executionTime>`"),
        (r#"time="7"/>"#, r#"time="7"/><executionTime time="8"/>"#, ErrorKind::Ambiguous, "twice"),
        ("</actor>", "</actors>", ErrorKind::Syntax, "not well-formed"),
    ] {
        let error = assert_refused(PIPELINE.replacen(right, wrong, 1), kind, cause);
        assert!(error.location().is_some_and(|place| place.line() > 7), "{error}");
    }
}

/// Firing `n` waits for the firings that make its tokens: a recursion with no queue and no symbol.
#[test]
fn the_matrix_gives_the_times_of_a_numeric_run() {
    let mut rng = Rng::with_seed(4);
    for _ in 0..200 {
        let actors = rng.usize(1..5);
        let firings: Vec<_> =
            (0..actors).map(|actor| if actor == 0 { 1 } else { rng.usize(1..4) }).collect();
        let durations: Vec<_> = (0..actors).map(|_| rng.i64(0..20)).collect();
        let mut channels = Vec::new();
        for nth in 0..actors + 2 {
            let (from, to) = if nth < actors {
                (nth, (nth + 1) % actors)
            } else {
                (rng.usize(..actors), rng.usize(..actors))
            };
            let tokens = rng.usize(..3) + if from >= to { firings[from] * firings[to] } else { 0 };
            channels.push((from, to, (0..tokens).map(|_| rng.i64(0..50)).collect::<Vec<_>>()));
        }
        let mut ends: Vec<Vec<i64>> = Vec::new();
        let token =
            |ends: &[Vec<i64>], (from, to, initial): &(usize, usize, Vec<i64>), nth: usize| {
                initial
                    .get(nth)
                    .copied()
                    .unwrap_or_else(|| ends[*from][(nth - initial.len()) / firings[*to]])
            };
        for actor in 0..actors {
            let start = |firing: usize| {
                let inputs = channels.iter().filter(|channel| channel.1 == actor);
                let taken =
                    inputs.flat_map(|input| (0..firings[input.0]).map(move |nth| (input, nth)));
                taken
                    .map(|(input, nth)| token(&ends, input, firing * firings[input.0] + nth))
                    .max()
                    .unwrap()
            };
            ends.push((0..firings[actor]).map(|firing| start(firing) + durations[actor]).collect());
        }
        let left =
            channels.iter().flat_map(|channel| (0..channel.2.len()).map(move |nth| (channel, nth)));
        let expected = left.map(|(channel, nth)| {
            token(&ends, channel, firings[channel.0] * firings[channel.1] + nth)
        });

        let rates = |actor: usize| ["", "1", "2", "3"][firings[actor]];
        let listed: Vec<_> = channels
            .iter()
            .map(|(from, to, initial)| (*from, rates(*to), *to, rates(*from), initial.len() as u64))
            .collect();
        let times: Vec<_> = durations.iter().map(i64::to_string).collect();
        let model = model(xml(&times.iter().map(String::as_str).collect::<Vec<_>>(), &listed));
        let System::Matrix { lower, .. } = model.system() else { panic!("not a matrix") };
        let start: Vec<_> = channels.iter().flat_map(|channel| &channel.2).collect();
        for (row, expected) in expected.enumerate() {
            let terms = lower
                .row(row)
                .map(|(from, delay)| delay.checked_add((*start[from]).into()).unwrap());
            assert_eq!(terms.max(), Some(Rational::from(expected)));
        }
    }
}

/// The times of the events at some steps, from these times at step 0. `None` is ε.
fn run(model: &Model, start: &[Rational]) -> Vec<Vec<Option<Rational>>> {
    let system = model.dynamics().unwrap();
    let mut first = vec![Rational::from(1_000_000); system.events()];
    first[..start.len()].copy_from_slice(start);
    let times = |(step, state): (u64, maxreach_core::Result<Vec<Rational>>)| {
        let events = state.unwrap().into_iter().enumerate().take(start.len());
        events.map(|(event, time)| system.has_time(event, step).then_some(time)).collect()
    };
    (0..5).zip(system.run(first)).map(times).collect()
}

#[test]
fn the_graph_of_firings_runs_as_the_matrix_does() {
    // Each list of rates has two phases, and moves this many tokens in both.
    const RATES: [&[&str]; 4] = [&["0,0"], &["1,0", "0,1"], &["1,1", "0,2"], &["1,2", "3,0"]];
    let (mut rng, mut compared) = (Rng::with_seed(8), 0);
    for _ in 0..400 {
        let laps: Vec<_> = (0..rng.usize(1..5)).map(|_| rng.usize(1..4)).collect();
        let mut channels = Vec::new();
        for _ in 0..rng.usize(1..7) {
            let (from, to) = (rng.usize(..laps.len()), rng.usize(..laps.len()));
            let moves = usize::from(rng.u8(..9) > 0);
            let [produced, consumed] =
                [to, from].map(|actor| *rng.choice(RATES[moves * laps[actor]]).unwrap());
            channels.push((from, produced, to, consumed, rng.u64(..12)));
        }
        let times: Vec<_> = laps.iter().map(|_| ["1,2", "7,0", "2.5,3"][rng.usize(..3)]).collect();
        let Ok(matrix) = read(xml(&times, &channels)) else { continue };
        let graph = matrix.clone().with_target("end(a0) > 0").unwrap();
        assert!(matrix.states() == matrix.events() && graph.states() > graph.events());
        let start: Vec<_> = (0..matrix.events()).map(|_| rng.i64(0..30).into()).collect();
        assert_eq!(run(&graph, &start), run(&matrix, &start), "{channels:?}");
        compared += 1;
    }
    assert!(compared > 200, "{compared}");
}

fn first_step(model: &Model, target: &str) -> Option<u64> {
    let problem = model.clone().with_target(target).unwrap().with_horizon(Some(30)).problem(1);
    match problem.unwrap().solve().unwrap() {
        Verdict::Reachable(run) => Some(run.step()),
        Verdict::Unknown { .. } => panic!("{target} is unknown"),
        _ => None,
    }
}

#[test]
fn firings_can_be_named_and_written() {
    let pipeline = model(PIPELINE).with_initial("all = 0 and history = 0").unwrap();
    assert_eq!(first_step(&pipeline, "end(encoder) - start(camera) >= 34"), Some(2));
    assert_eq!(first_step(&pipeline, "end(encoder) - start(camera) > 34"), None);
    assert_eq!(first_step(&pipeline, "start(camera) - prev(start(camera), 2) > 33"), Some(4));
    let asked = pipeline.clone().with_target("end(filter) - all >= 14").unwrap();
    let plain = model(asked.to_toml());
    assert_eq!((plain.initial(), plain.target()), (asked.initial(), asked.target()));
    assert_eq!(plain.dynamics().unwrap(), asked.dynamics().unwrap());
    let often = "1 < count(end(encoder) - start(camera) >= 34, 4) and not prev(end(filter) > 99 or all < 0)";
    let asked = pipeline.clone().with_target(often).unwrap();
    assert_eq!(model(asked.to_toml()).problem(1).unwrap(), asked.problem(1).unwrap());
    let error = pipeline.with_target("end(filtre) > 0").unwrap_err();
    assert!(error.message().contains("did you mean `filter`?"), "{error}");
}

#[test]
fn a_timetable_on_tokens_holds_when_a_set_names_a_firing() {
    // The camera's token is held to 100 at step 1, so its next firing starts then.
    let timed =
        model(PIPELINE).with_keys(r#"{"period": 100, "timetable": {"camera": 0}}"#).unwrap();
    assert_eq!(first_step(&timed, "start(camera) >= 100"), Some(2));
    assert_eq!(first_step(&timed, "start(camera) = 50"), None);
}

#[test]
fn a_graph_with_no_token_takes_a_periodic_input() {
    let chain = model(xml(&["2", "3"], &[(0, "1", 1, "2", 0)]));
    assert_eq!((chain.events(), chain.sources().len()), (0, 1));
    let error = chain.clone().with_target("end(a1) > 0").unwrap().problem(1).unwrap_err();
    assert!(error.message().contains("`start(a0"), "{error}");
    let fed = chain.with_period(10.into()).unwrap();
    assert_eq!(first_step(&fed, "end(a1) = 35"), Some(3));
    assert_eq!(first_step(&fed, "end(a1) - start(a0) != 5"), None);
}

#[test]
fn a_buffer_costs_little() {
    let ring = |rate, tokens| {
        model(xml(&["3", "4"], &[(0, rate, 1, rate, 0), (1, rate, 0, rate, tokens)]))
    };
    let large = ring("9000", 9_000);
    assert_eq!((large.events(), &*large.name(8_999)), (9_000, "c1_9000"));
    assert!(large.firing_graph().unwrap().places().len() < 20_000);
    assert_eq!(first_step(&large.with_initial("all = 0").unwrap(), "c1_77 > 20"), Some(3));

    let huge = ring("4000000", 9_000_000).with_initial("all = 0").unwrap();
    assert_eq!(huge.names(), ["c1_1", "c1_1000001", "c1_4000001", "c1_5000001", "c1_8000001"]);
    assert_noted(&huge, "move together");
    let small = ring("4", 9).with_initial("all = 0").unwrap();
    for (batch, token) in [("c1_1", "c1_1"), ("c1_4000001", "c1_5"), ("c1_5000001", "c1_9")] {
        let first = |model, name| first_step(model, &format!("{name} > 30"));
        assert_eq!(first(&huge, batch).unwrap(), first(&small, token).unwrap());
    }
}
