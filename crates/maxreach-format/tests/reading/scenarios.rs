//! FSM-SADF.

use std::collections::VecDeque;

use fastrand::Rng;
use maxreach_core::Rational;
use maxreach_format::{ErrorKind, Model};

use crate::{assert_noted, assert_refused, assert_warned, model};

pub(crate) const PLAYER: &str = include_str!("scenarios.xml");

#[track_caller]
fn changed(from: &str, to: &str) -> String {
    assert!(PLAYER.contains(from), "{from}");
    PLAYER.replacen(from, to, 1)
}

/// The times of the tokens after some scenarios.
fn after(model: &Model, start: &[i64], modes: &[usize]) -> Vec<Rational> {
    let (system, start) = (model.dynamics().unwrap(), start.iter().map(|&it| it.into()).collect());
    system.run_in(start, modes.iter().copied()).last().unwrap().unwrap()
}

fn times<const N: usize>(times: [i64; N]) -> [Rational; N] {
    times.map(Rational::from)
}

#[test]
fn scenarios_are_modes_and_named_tokens_are_events() {
    let player = model(PLAYER);
    assert_eq!(player.names(), ["disk", "screen", "first", "second"]);
    assert_eq!(player.modes(), ["load", "plain", "zoom"]);
    assert_eq!(player.rewards().unwrap(), times([0, 2, 1]));
    assert!(player.notes().is_empty() && player.warnings().is_empty(), "{:?}", player.notes());
    assert_eq!(after(&player, &[0; 4], &[0]), times([6, 0, 3, 6]));
    assert_eq!(after(&player, &[0; 4], &[0, 1]), times([7, 11, 3, 6]));
    assert_eq!(after(&player, &[0; 4], &[0, 2]), times([7, 13, 3, 6]));
    let system = player.dynamics().unwrap();
    let allowed = [&[0, 1, 0, 2][..], &[1], &[0, 0]].map(|it| system.order().unwrap().allows(it));
    assert_eq!(allowed, [true, false, false]);
    assert_eq!(model(player.to_toml()), player);
}

#[test]
fn a_scenario_overrides_the_defaults_and_those_the_graph() {
    let own = "<actorProperties actor='show' repetitions='1'><port name='data' rate='2'/>";
    let zoom = r#"<actorProperties actor="show"><processor type="cpu" default="true"><executionTime time="5"/>"#;
    let at_once = changed(zoom, &zoom.replace(r#"<actorProperties actor="show">"#, own));
    assert_eq!(after(&model(at_once), &[0; 4], &[0, 2]), times([7, 11, 3, 6]));
    let thrice = changed(r#"actor="wake">"#, r#"actor="wake" repetitions="3">"#);
    assert_eq!(after(&model(thrice), &[0; 4], &[0, 1]), times([9, 11, 3, 6]));

    // The processor that one scenario marks last counts for the other too.
    let gpu = changed(zoom, &zoom.replace("cpu", "gpu"));
    assert_refused(&gpu, ErrorKind::Model, "scenario `plain`: the actor `show` has no");
    let slow = r#"<executionTime time="4"/></processor>"#;
    let gpu = model(gpu.replace(
        slow,
        &format!("{slow}<processor type='gpu'><executionTime time='1'/></processor>"),
    ));
    assert_eq!(after(&gpu, &[0; 4], &[0, 1]), times([7, 7, 3, 6]));
    assert_noted(&gpu, "several types");
}

#[test]
fn what_is_skipped_or_assumed_is_said() {
    let extras = "</scenarios><graphProperties><throughput>1</throughput></graphProperties>";
    let extras = model(changed("</scenarios>", extras));
    assert_noted(&extras, "ignored: `<graphProperties>`");
    assert_noted(&extras, "is a requirement");
    assert_warned(
        &model(changed(
            r#"actor="show"><processor type="cpu" default="true"><executionTime time="5""#,
            r#"actor="shw"><processor><executionTime time="5""#,
        )),
        "`shw`",
    );
    let again = "<actorProperties actor='read'><processor type='cpu' default='true'>\
                 <executionTime time='2'/></processor></actorProperties></defaultProperties>";
    let again = model(changed("</defaultProperties>", again));
    assert_warned(&again, "the last counts, as for `read`");
    assert_eq!(after(&again, &[0; 4], &[0]), times([4, 0, 2, 4]));
    assert_noted(&model(changed(r#"<transition destination="zoomed"/>"#, "")), "such as `zoomed`");
    let stuck = changed(r#""zoom"><transition destination="loaded"/>"#, r#""zoom">"#);
    assert_noted(&model(stuck), "comes to the state `zoomed`");
}

#[test]
fn a_token_that_is_made_from_no_named_one_does_not_keep_its_time() {
    let file = changed(r#"persistentTokenNames="disk""#, "persistentFinalTokenNames='disk'");
    let waking = r#"persistentTokenNames="disk""#;
    let lost = model(file.replace(waking, &format!("{waking} persistentFinalTokenNames=''")));
    assert_noted(&lost, "as on `reading`");
    assert_noted(&lost, "the scenario `load` makes `disk` from no named token");
    let (system, disk) = (lost.dynamics().unwrap(), lost.event("disk").unwrap());
    assert!(!system.modes()[0].has_time(disk, 1));
}

#[test]
fn a_fault_is_named_with_its_scenario_or_its_token() {
    use ErrorKind::{Deadlock, InconsistentRates, Limit, Model, Name, Number};
    let ring = r#"initialTokens="1" persistentTokenNames="disk""#;
    for (from, to, kind, cause) in [
        (r#"repetitions="2""#, "repetitions='3'", InconsistentRates, "`load`: the rates are"),
        (ring, "", Deadlock, "`load`: deadlock: the cycle `read` → `read`"),
        (r#" repetitions="0""#, "", Model, "`show` has no `repetitions`"),
        (r#"repetitions="2""#, "repetitions='1e12'", Limit, "firings"),
        (ring, "initialTokens='1e12'", Limit, "tokens"),
        ("first,second", "first,third", Model, "leaves the token `third`"),
        ("first,second", "first", Model, "takes the token `second`"),
        ("first,second", "first,first", Name, "two tokens are named `first`"),
        ("first,second", "first,second,third", Name, "more names"),
        ("persistentTokenNames", "persistantTokenNames", Name, "`persistentTokenNames`?"),
        ("<transition", "<transtion", Name, "did you mean `transition`?"),
        ("<transition", "<transition probability='1'", Name, "no `probability`"),
        (r#"destination="shown""#, "destination='show'", Name, "unknown state `show`"),
        (r#"scenario="zoom""#, "scenario='zom'", Name, "did you mean `zoom`?"),
        (r#"graph="fetch""#, "graph='get'", Name, "no graph named `get`"),
        (r#"reward="2""#, "reward='-2'", Number, "a reward is negative"),
        (r#"type="fsmsadf""#, "type='sadf'", Model, "probabilistic SADF"),
    ] {
        let error = assert_refused(changed(from, to), kind, cause);
        assert!(error.location().is_some(), "{error}");
    }
    let regex = changed("<fsm ", "<regex string='load' ").replace("</fsm>", "</regex>");
    assert_refused(regex, Model, "`<regex>`");
    let longer = model(PLAYER).with_longer(&["1".parse().unwrap()]);
    for refused in [longer, model(PLAYER).with_period(9.into())] {
        assert!(refused.unwrap_err().message().contains("FSM-SADF"));
    }
}

/// A ring of two actors that each fire one at a time, with the named tokens dealt out anew.
struct Ring {
    firings: [usize; 2],
    times: [i64; 2],
    /// For each channel, the named tokens at the start and at the end. The last two are the ring's.
    tokens: [[Vec<usize>; 4]; 2],
}

impl Ring {
    const TOKENS: usize = 9;
    const ENDS: [[usize; 2]; 4] = [[0, 0], [1, 1], [0, 1], [1, 0]];

    fn draw(rng: &mut Rng) -> Self {
        let (firings, ahead) = ([1, rng.usize(1..=3)], rng.usize(..=4));
        let tokens = [(); 2].map(|()| {
            let mut all: Vec<_> = (0..Self::TOKENS).collect();
            rng.shuffle(&mut all);
            [1, 1, ahead, Self::TOKENS - 2 - ahead].map(|count| all.drain(..count).collect())
        });
        Self { firings, times: [(); 2].map(|()| rng.i64(0..9)), tokens }
    }

    fn rates(&self, [from, to]: [usize; 2]) -> [usize; 2] {
        if from == to { [1, 1] } else { [self.firings[to], self.firings[from]] }
    }

    /// Its `<scenariograph>` and its `<scenario>`. The repetitions are left to the reader.
    fn xml(&self, name: usize) -> [String; 2] {
        let (mut ports, mut channels) = ([String::new(), String::new()], String::new());
        for (at, ends @ [from, to]) in Self::ENDS.into_iter().enumerate() {
            let [made, taken] = self.rates(ends);
            ports[from] += &format!("<port name='o{at}' type='out' rate='{made}'/>");
            ports[to] += &format!("<port name='i{at}' type='in' rate='{taken}'/>");
            let [before, after] = self.tokens.each_ref().map(|all| {
                all[at].iter().map(|token| format!("t{token}")).collect::<Vec<_>>().join(",")
            });
            channels += &format!(
                "<channel name='c{at}' srcActor='a{from}' srcPort='o{at}' dstActor='a{to}' \
                 dstPort='i{at}' initialTokens='{}' persistentTokenNames='{before}' \
                 persistentFinalTokenNames='{after}'/>",
                self.tokens[0][at].len()
            );
        }
        let actors = [0, 1].map(|at| format!("<actor name='a{at}'>{}</actor>", ports[at])).concat();
        let times = [0, 1].map(|at| {
            let time = format!("<executionTime time='{}'/>", self.times[at]);
            format!(
                "<actorProperties actor='a{at}'><processor>{time}</processor></actorProperties>"
            )
        });
        [
            format!("<scenariograph name='g{name}'>{actors}{channels}</scenariograph>"),
            format!("<scenario name='s{name}' graph='g{name}'>{}</scenario>", times.concat()),
        ]
    }

    fn fire(&self, times: &mut [i64]) {
        let queue =
            |tokens: &Vec<usize>| tokens.iter().map(|&it| times[it]).collect::<VecDeque<_>>();
        let mut queues = self.tokens[0].each_ref().map(queue);
        for actor in (0..2).flat_map(|actor| vec![actor; self.firings[actor]]) {
            let mut start = i64::MIN;
            for (queue, ends) in queues.iter_mut().zip(Self::ENDS).filter(|it| it.1[1] == actor) {
                start = queue.drain(..self.rates(ends)[1]).fold(start, i64::max);
            }
            for (queue, ends) in queues.iter_mut().zip(Self::ENDS).filter(|it| it.1[0] == actor) {
                queue.extend(vec![start + self.times[actor]; self.rates(ends)[0]]);
            }
        }
        for (&token, time) in self.tokens[1].iter().flatten().zip(queues.into_iter().flatten()) {
            times[token] = time;
        }
    }
}

#[test]
fn tokens_pass_between_scenarios_by_name_as_in_a_run_on_queues() {
    let rng = &mut Rng::with_seed(22);
    for _ in 0..100 {
        let rings = [(); 3].map(|()| Ring::draw(rng));
        let [graphs, scenarios] = [0, 1].map(|part| {
            (0..).zip(&rings).map(|(name, it)| it.xml(name)[part].clone()).collect::<String>()
        });
        let any = [0, 1, 2].map(|to| format!("<transition destination='q{to}'/>")).concat();
        let states =
            [0, 1, 2].map(|at| format!("<state name='q{at}' scenario='s{at}'>{any}</state>"));
        let file = format!(
            "<sdf3><fsmsadf>{graphs}</fsmsadf><fsmsadfProperties><scenarios>{scenarios}</scenarios>\
             </fsmsadfProperties><fsm initialstate='q0'>{}</fsm></sdf3>",
            states.concat()
        );
        let read = model(&file);
        let tokens: Vec<usize> = read.names().iter().map(|it| it[1..].parse().unwrap()).collect();
        let mut now = [(); Ring::TOKENS].map(|()| rng.i64(0..20));
        let start: Vec<_> = tokens.iter().map(|&token| now[token]).collect();
        let modes = [(); 5].map(|()| rng.usize(..3));
        modes.iter().for_each(|&mode| rings[mode].fire(&mut now));
        let expected: Vec<_> = tokens.iter().map(|&token| Rational::from(now[token])).collect();
        assert_eq!(after(&read, &start, &modes), expected, "{modes:?} in {file}");
    }
}
