use fastrand::Rng;
use maxreach_core::Rational;
use maxreach_format::{ErrorKind, System};

use crate::{assert_noted, assert_refused, delays, model};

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
    assert_refused(xml(&["1", "1"], &[(0, "1", 1, "1", 0)]), ErrorKind::Model, "no channel holds");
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
