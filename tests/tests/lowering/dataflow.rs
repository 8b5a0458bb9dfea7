//! Synchronous dataflow graphs, against actors that fire one by one on queues of tokens.

use std::collections::{BTreeMap, VecDeque};

use fastrand::Rng;
use maxreach_core::Dynamics;
use maxreach_format::{Model, ReadOptions};

use crate::{
    draw::{chance, pick},
    lowered,
    named::Time,
    text::exact,
};

const STEPS: i64 = 4;

struct Actor {
    firings: usize,
    duration: Time,
}

struct Channel {
    ends: [usize; 2],
    /// The tokens that one firing makes, and that one takes.
    rates: [usize; 2],
    /// When each initial token is there.
    tokens: Vec<Time>,
}

struct Graph {
    actors: Vec<Actor>,
    channels: Vec<Channel>,
    period: Option<Time>,
    /// A one-off delay of the first actor.
    late: Option<Time>,
}

impl Graph {
    /// A chain with more channels. One that leads back holds a whole iteration's tokens, so the
    /// actors can fire in their order. Initial tokens are older than any that is made.
    fn draw(rng: &mut Rng) -> Self {
        let mut counts = vec![1, rng.usize(1..=3), rng.usize(1..=3)];
        counts.truncate(rng.usize(2..=3));
        rng.shuffle(&mut counts);
        let (last, period) = (counts.len() - 1, chance(rng, 50).then(|| 4 * rng.i64(3..=12)));
        let mut ends: Vec<_> = (0..last).map(|from| [from, from + 1]).collect();
        ends.extend((0..rng.usize(1..=3)).map(|_| [rng.usize(..=last), rng.usize(..=last)]));
        ends.extend((period.is_none() || rng.bool()).then(|| [pick(rng, &[0, last]), 0]));
        let channel = |ends @ [from, to]: [usize; 2]| {
            let rates = if from == to { [1, 1] } else { [counts[to], counts[from]] };
            let least = if from > to { counts[from] * counts[to] } else { usize::from(from == to) };
            let mut tokens: Vec<_> = (0..least + rng.usize(..3)).map(|_| rng.i64(0..=4)).collect();
            tokens.sort_unstable();
            Channel { ends, rates, tokens }
        };
        let channels = ends.into_iter().map(channel).collect();
        let actor = |&firings| Actor { firings, duration: 4 * rng.i64(1..=6) };
        let actors = counts.iter().map(actor).collect();
        let mut graph = Self { actors, channels, period, late: None };
        if period.is_some() && graph.is_input(0) && rng.bool() {
            graph.late = Some(4 * rng.i64(1..=20));
        }
        graph
    }

    fn is_input(&self, actor: usize) -> bool {
        self.channels.iter().all(|it| it.ends[1] != actor || it.ends[0] == actor)
    }

    fn file(&self) -> String {
        let (mut graph, mut times) = (String::new(), String::new());
        for (at, actor) in self.actors.iter().enumerate() {
            graph += &format!("<actor name='A{at}' type='A'>\n");
            for (nth, Channel { ends, rates, .. }) in self.channels.iter().enumerate() {
                for (side, way) in ["out", "in"].iter().enumerate().filter(|it| ends[it.0] == at) {
                    graph +=
                        &format!("<port name='{way}{nth}' type='{way}' rate='{}'/>\n", rates[side]);
                }
            }
            graph += "</actor>\n";
            times += &format!(
                "<actorProperties actor='A{at}'><processor type='p' default='true'>\
                 <executionTime time='{}'/></processor></actorProperties>\n",
                exact(actor.duration)
            );
        }
        for (nth, Channel { ends: [from, to], tokens, .. }) in self.channels.iter().enumerate() {
            graph += &format!(
                "<channel name='c{nth}' srcActor='A{from}' srcPort='out{nth}' dstActor='A{to}' \
                 dstPort='in{nth}' initialTokens='{}'/>\n",
                tokens.len()
            );
        }
        format!(
            "<sdf3 type='sdf' version='1.0'><applicationGraph name='g'><sdf name='g' type='G'>\n\
             {graph}</sdf><sdfProperties>\n{times}</sdfProperties></applicationGraph></sdf3>"
        )
    }

    /// For each step from 0, the times of the tokens, and from step 1 those of `start` and `end`.
    fn run(&self) -> Vec<BTreeMap<String, Time>> {
        let mut queues: Vec<_> =
            self.channels.iter().map(|it| VecDeque::from(it.tokens.clone())).collect();
        let (mut run, mut started) = (vec![named_tokens(&queues)], vec![0; self.actors.len()]);
        for step in 1..=STEPS {
            let mut firings = BTreeMap::new();
            for (at, actor) in self.actors.iter().enumerate() {
                let start = &mut started[at];
                if let Some(period) = self.period.filter(|_| self.is_input(at)) {
                    let late = self.late.filter(|_| (at, step) == (0, 1));
                    *start = (step * period + late.unwrap_or(0)).max(*start);
                }
                for _ in 0..actor.firings {
                    for (channel, queue) in self.channels.iter().zip(&mut queues) {
                        let taken = if channel.ends[1] == at { channel.rates[1] } else { 0 };
                        *start = queue.drain(..taken).fold(*start, Time::max);
                    }
                    for (channel, queue) in self.channels.iter().zip(&mut queues) {
                        let made = if channel.ends[0] == at { channel.rates[0] } else { 0 };
                        queue.extend(vec![*start + actor.duration; made]);
                    }
                    firings.entry(format!("start(A{at})")).or_insert(*start);
                    firings.insert(format!("end(A{at})"), *start + actor.duration);
                }
            }
            run.push(named_tokens(&queues).into_iter().chain(firings).collect());
        }
        run
    }
}

fn named_tokens(queues: &[VecDeque<Time>]) -> BTreeMap<String, Time> {
    let mut times = BTreeMap::new();
    for (nth, queue) in queues.iter().enumerate() {
        for (place, &time) in (1..).zip(queue) {
            let suffix = if queue.len() == 1 { String::new() } else { format!("_{place}") };
            times.insert(format!("c{nth}{suffix}"), time);
        }
    }
    times
}

#[test]
fn dataflow_runs_as_its_actors_fire() {
    let (mut periodic, mut late, mut multirate) = (0, 0, 0);
    for seed in 0..300 {
        let graph = Graph::draw(&mut Rng::with_seed(seed));
        let (file, expected) = (graph.file(), graph.run());
        let case =
            format!("seed {seed}, period {:?}, late {:?}:\n{file}", graph.period, graph.late);
        let mut model =
            Model::from_bytes(file.as_bytes(), "g.xml", &ReadOptions::default()).expect(&case);
        if let Some(period) = graph.period {
            model = model.with_period(exact(period)).expect(&case);
        }
        if let Some(late) = graph.late {
            model = model.with_late("A0", exact(late)).expect(&case);
        }
        let mut names = model.names();
        names.sort();
        assert!(names.iter().eq(expected[0].keys()), "{names:?} in {case}");
        let run = |model: &Model, system: &Dynamics| {
            let time = |state| expected[0].get(&*model.name(state)).map_or(0, |&time| time);
            lowered::run(system, (0..model.states()).map(time).map(exact).collect(), 0, STEPS)
        };
        for (state, times) in run(&model, &model.dynamics().unwrap()).iter().zip(&expected) {
            for (name, &time) in model.names().iter().zip(state) {
                assert_eq!(time, exact(times[name]), "{name} in {case}");
            }
        }

        let texts: Vec<_> = expected[1].keys().map(String::as_str).collect();
        let all = model
            .expressions(&[&texts[..], &["end(A1) - prev(start(A0), 2)"]].concat())
            .expect(&case);
        let states = run(all.model(), all.dynamics());
        for (step, times) in (0..).zip(&expected).skip(1) {
            let found = |row: usize| lowered::value(&all.rows()[row].differences[0], &states, step);
            for (row, &text) in texts.iter().enumerate() {
                assert_eq!(found(row), exact(times[text]), "{text} at step {step} in {case}");
            }
            if step > 2 {
                let latency = times["end(A1)"] - expected[step as usize - 2]["start(A0)"];
                assert_eq!(found(texts.len()), exact(latency), "step {step} in {case}");
            }
        }
        periodic += usize::from(graph.period.is_some() && graph.is_input(0));
        late += usize::from(graph.late > graph.period);
        multirate += usize::from(graph.actors.iter().any(|actor| actor.firings > 1));
    }
    assert!(periodic > 50 && late > 15 && multirate > 200, "{periodic}, {late}, {multirate}");
}
