//! Dataflow graphs, against actors that fire one by one on queues of tokens.

use std::collections::{BTreeMap, VecDeque};

use fastrand::Rng;
use maxreach_core::{Control, Difference, Dynamics, Extras, Rational, Runs, Term, bound::ranges};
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
    /// One for all firings, or one for each as its phase.
    durations: Vec<Time>,
    /// How much longer a firing may take.
    extra: Time,
}

/// A step, an actor, and one of its firings in that step.
type Firing = (i64, usize, usize);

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
        let actor = |&firings| Actor { firings, durations: vec![4 * rng.i64(1..=6)], extra: 0 };
        let actors = counts.iter().map(actor).collect();
        let mut graph = Self { actors, channels, period, late: None };
        if period.is_some() && graph.is_input(0) && rng.bool() {
            graph.late = Some(4 * rng.i64(1..=20));
        }
        graph
    }

    /// Gives some actors phases, and lets the times of some vary.
    fn vary(&mut self, rng: &mut Rng) {
        let surely = rng.usize(..self.actors.len());
        for (at, actor) in self.actors.iter_mut().enumerate() {
            if chance(rng, 30) {
                actor.durations = (0..actor.firings).map(|_| 4 * rng.i64(1..=6)).collect();
            }
            if at == surely || rng.bool() {
                actor.extra = 4 * rng.i64(1..=12);
            }
        }
    }

    /// The model, with its times made longer before or after it gets its timetable.
    fn model(&self, is_longer_first: bool) -> Model {
        let varying = self.actors.iter().enumerate().filter(|it| it.1.extra > 0);
        let amount = |(at, it): (_, &Actor)| format!("A{at}={}", exact(it.extra)).parse().unwrap();
        let amounts: Vec<_> = varying.map(amount).collect();
        let (first, last) = amounts.split_at(if is_longer_first { amounts.len() } else { 0 });
        let model = Model::from_bytes(self.file().as_bytes(), "g.xml", &ReadOptions::default());
        let mut model = model.unwrap().with_longer(first).unwrap();
        if let Some(period) = self.period {
            model = model.with_period(exact(period)).unwrap();
        }
        if let Some(late) = self.late {
            model = model.with_late("A0", exact(late)).unwrap();
        }
        model.with_longer(last).unwrap()
    }

    fn varying_firings(&self, steps: i64) -> impl Iterator<Item = Firing> {
        let varying = self.actors.iter().enumerate().filter(|it| it.1.extra > 0);
        let each = varying.flat_map(|(at, actor)| (0..actor.firings).map(move |nth| (at, nth)));
        each.flat_map(move |(at, nth)| (1..=steps).map(move |step| (step, at, nth)))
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
                actor
                    .durations
                    .iter()
                    .map(|&it| exact(it).to_string())
                    .collect::<Vec<_>>()
                    .join(",")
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
            "<sdf3 type='csdf' version='1.0'><applicationGraph name='g'><sdf name='g' type='G'>\n\
             {graph}</sdf><sdfProperties>\n{times}</sdfProperties></applicationGraph></sdf3>"
        )
    }

    /// For each step from 0, the times of the tokens, and from step 1 those of `start` and `end`.
    /// Some firings take `longer`.
    fn run(&self, steps: i64, longer: &BTreeMap<Firing, Time>) -> Vec<BTreeMap<String, Time>> {
        let mut queues: Vec<_> =
            self.channels.iter().map(|it| VecDeque::from(it.tokens.clone())).collect();
        let (mut run, mut started) = (vec![named_tokens(&queues)], vec![0; self.actors.len()]);
        let mut ended = started.clone();
        for step in 1..=steps {
            let mut firings = BTreeMap::new();
            for (at, actor) in self.actors.iter().enumerate() {
                let (start, end) = (&mut started[at], &mut ended[at]);
                if let Some(period) = self.period.filter(|_| self.is_input(at)) {
                    let late = self.late.filter(|_| (at, step) == (0, 1));
                    *start = (step * period + late.unwrap_or(0)).max(*start);
                }
                for nth in 0..actor.firings {
                    for (channel, queue) in self.channels.iter().zip(&mut queues) {
                        let taken = if channel.ends[1] == at { channel.rates[1] } else { 0 };
                        *start = queue.drain(..taken).fold(*start, Time::max);
                    }
                    let duration = actor.durations[nth % actor.durations.len()];
                    *end =
                        (*start + duration + longer.get(&(step, at, nth)).unwrap_or(&0)).max(*end);
                    for (channel, queue) in self.channels.iter().zip(&mut queues) {
                        let made = if channel.ends[0] == at { channel.rates[0] } else { 0 };
                        queue.extend(vec![*end; made]);
                    }
                    firings.entry(format!("start(A{at})")).or_insert(*start);
                    firings.insert(format!("end(A{at})"), *end);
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
        let (file, expected) = (graph.file(), graph.run(STEPS, &BTreeMap::new()));
        let case =
            format!("seed {seed}, period {:?}, late {:?}:\n{file}", graph.period, graph.late);
        let model = graph.model(true);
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

/// A state's time at a step, where each interval arc is as much longer as `longer` says of its end.
fn time_with(
    system: &Dynamics,
    state: usize,
    before: &[Rational],
    longer: &impl Fn(usize) -> Rational,
) -> Rational {
    let arrivals = system.delays_into(state).map(|delay| {
        let departure = match delay.source {
            Term::Previous(source) => before[source],
            same_step => time_with(system, same_step.event().unwrap(), before, longer),
        };
        let extra = if delay.lower < delay.upper { longer(state) } else { Rational::ZERO };
        departure.checked_add(delay.lower).and_then(|it| it.checked_add(extra)).unwrap()
    });
    arrivals.max().unwrap_or_default()
}

#[test]
fn each_firing_takes_its_own_time_and_ends_in_order() {
    let mut ordered = 0;
    for seed in 0..300 {
        let rng = &mut Rng::with_seed(seed);
        let mut graph = Graph::draw(rng);
        graph.vary(rng);
        let model = graph.model(rng.bool());
        let draw = |firing: Firing| (firing, rng.i64(0..=graph.actors[firing.1].extra));
        let longer: BTreeMap<_, _> = graph.varying_firings(STEPS).map(draw).collect();
        let (system, expected) = (model.dynamics().unwrap(), graph.run(STEPS, &longer));
        let start = |state| exact(expected[0].get(&*model.name(state)).map_or(0, |&time| time));
        let mut now: Vec<_> = (0..model.states()).map(start).collect();
        for (step, times) in (0..).zip(&expected).skip(1) {
            let end = |(&(_, at, nth), &extra): (&Firing, &Time)| {
                let is_last = nth + 1 == graph.actors[at].firings;
                let number = if is_last { String::new() } else { format!(", {}", nth + 1) };
                (format!("end(A{at}{number})"), exact(extra))
            };
            let ends: BTreeMap<_, _> = longer.iter().filter(|it| it.0.0 == step).map(end).collect();
            let extra = |node| ends[&*model.node_name(node)];
            now = (0..now.len()).map(|state| time_with(&system, state, &now, &extra)).collect();
            let nodes = (0..system.own_events()).map(|node| (model.node_name(node), now[node]));
            let found: BTreeMap<_, _> = nodes.collect();
            for (name, &time) in times {
                assert_eq!(found[&**name], exact(time), "seed {seed}: {name} at step {step}");
            }
        }
        ordered += usize::from(model.names().iter().any(|name| name.ends_with("_end")));
    }
    assert!((150..290).contains(&ordered), "{ordered}");
}

/// A difference is greatest where one path is at its longest and all else at its shortest.
#[test]
fn the_range_of_a_difference_is_that_over_all_choices_of_times() {
    const LAST: i64 = 2;
    for seed in 0..60 {
        let rng = &mut Rng::with_seed(seed);
        let mut graph = Graph::draw(rng);
        graph.vary(rng);
        let firings: Vec<_> = graph.varying_firings(LAST).collect();
        let choice = |bits: usize| {
            let slow = firings.iter().enumerate().filter(|it| bits >> it.0 & 1 == 1);
            graph.run(LAST, &slow.map(|(_, &it)| (it, graph.actors[it.1].extra)).collect())
        };
        let runs: Vec<_> = (0..1 << firings.len()).map(choice).collect();
        let names: Vec<_> = runs[0][1].keys().collect();
        let pairs: Vec<_> = (0..12).map(|_| [pick(rng, &names), pick(rng, &names)]).collect();
        let pairs: Vec<_> = pairs.into_iter().filter(|[left, right]| left != right).collect();
        let texts: Vec<_> = pairs.iter().map(|[left, right]| format!("{left} - {right}")).collect();

        let model = graph.model(rng.bool());
        let start =
            |name: &String| format!("{name} = {}", exact(*runs[0][0].get(name).unwrap_or(&0)));
        let starts: Vec<_> =
            model.names().iter().map(start).chain(["history = 0".into()]).collect();
        let model = model.with_initial(&starts.join(" and ")).unwrap();
        let asked =
            model.expressions(&texts.iter().map(String::as_str).collect::<Vec<_>>()).unwrap();
        let rows = asked.rows().iter().map(|row| &row.differences[0]);
        let rows: Vec<_> = rows.map(|it| vec![Difference::new(it.left, it.right)]).collect();
        let all = Runs::new(asked.dynamics().clone(), asked.initial()).unwrap();
        let all = all.with_steps(LAST as u64, Some(LAST as u64)).unwrap();
        let found = ranges(&all, &rows, Extras::default(), &Control::default()).unwrap();
        for ([left, right], range) in pairs.iter().zip(&found.ranges) {
            let at_last = runs.iter().map(|run| &run[LAST as usize]);
            let values = at_last.map(|times| exact(times[*left] - times[*right]));
            assert_eq!(
                (range.min.value(), range.max.value()),
                (values.clone().min(), values.max()),
                "seed {seed}: {left} - {right}"
            );
        }
    }
}
