//! Fronts of dataflow graphs, against a file with channels back for each choice of capacities.

use fastrand::Rng;
use maxreach::{Model, Question, Rational, report::SizeBy};

/// The places beyond the first point that are tried.
const MORE: u64 = 7;

#[derive(Clone)]
struct Channel {
    ends: [usize; 2],
    /// For each end, a rate for each phase.
    rates: [Vec<u64>; 2],
    tokens: u64,
}

struct Graph {
    /// For each actor, a time for each phase.
    times: Vec<Vec<u64>>,
    /// The buffers, and then the self-loops.
    channels: Vec<Channel>,
    buffers: usize,
}

impl Graph {
    /// A chain of three actors, perhaps with a bypass or a way back.
    fn draw(rng: &mut Rng) -> Self {
        let phases = [(); 3].map(|()| [1, 1, 2, 3][rng.usize(..4)]);
        let laps = [(); 3].map(|()| rng.u64(1..=3));
        let times = phases.map(|count| (0..count).map(|_| rng.u64(1..=9)).collect()).into();
        let mut ends = vec![[0, 1], [1, 2]];
        ends.extend(rng.choice([Some([0, 2]), Some([2, 0]), None]).flatten());
        let mut channels = Vec::new();
        for &[from, to] in &ends {
            let mut spread = |actor: usize, total| {
                let mut rates = vec![0; phases[actor]];
                (0..total).for_each(|_| rates[rng.usize(..phases[actor])] += 1);
                rates
            };
            let rates = [spread(from, laps[to]), spread(to, laps[from])];
            let least = if from > to { laps[from] * laps[to] } else { 0 };
            channels.push(Channel { ends: [from, to], rates, tokens: least + rng.u64(..3) });
        }
        for actor in (0..3).filter(|&actor| actor == 1 || rng.bool()).collect::<Vec<_>>() {
            let rates = [(); 2].map(|()| vec![1; phases[actor]]);
            channels.push(Channel { ends: [actor; 2], rates, tokens: rng.u64(1..=2) });
        }
        Self { times, channels, buffers: ends.len() }
    }

    fn file(&self, capacities: &[u64]) -> String {
        let back = self.channels.iter().zip(capacities).map(|(it, capacity)| Channel {
            ends: [it.ends[1], it.ends[0]],
            rates: [it.rates[1].clone(), it.rates[0].clone()],
            tokens: capacity - it.tokens,
        });
        let list = |all: &[u64]| all.iter().map(u64::to_string).collect::<Vec<_>>().join(",");
        let (mut ports, mut channels) = (vec![String::new(); 3], String::new());
        for (nth, Channel { ends: [from, to], rates, tokens }) in
            self.channels.iter().cloned().chain(back).enumerate()
        {
            ports[from] += &format!("<port name='o{nth}' type='out' rate='{}'/>", list(&rates[0]));
            ports[to] += &format!("<port name='i{nth}' type='in' rate='{}'/>", list(&rates[1]));
            channels += &format!(
                "<channel name='c{nth}' srcActor='A{from}' srcPort='o{nth}' dstActor='A{to}' \
                 dstPort='i{nth}' initialTokens='{tokens}'/>"
            );
        }
        let actors = (0..3).map(|at| format!("<actor name='A{at}'>{}</actor>", ports[at]));
        let times = (0..3).map(|at| {
            let time = format!("<executionTime time='{}'/>", list(&self.times[at]));
            format!(
                "<actorProperties actor='A{at}'><processor>{time}</processor></actorProperties>"
            )
        });
        let [actors, times] = [actors.collect::<String>(), times.collect()];
        format!("<sdf3><csdf>{actors}{channels}</csdf>{times}</sdf3>")
    }

    fn brute_force(&self, most: u64) -> Vec<(u64, Rational)> {
        let mut all = vec![Vec::new()];
        for channel in &self.channels[..self.buffers] {
            let more = |given: Vec<u64>| {
                (channel.tokens..=most - given.iter().sum::<u64>())
                    .map(move |it| [&given[..], &[it]].concat())
            };
            all = all.into_iter().flat_map(more).collect();
        }
        let point = |it: &Vec<u64>| Some((it.iter().sum(), cycle_time(&self.file(it))?));
        let mut front: Vec<_> = all.iter().filter_map(point).collect();
        front.sort();
        front.dedup_by(|next, kept| next.1 >= kept.1);
        front
    }
}

/// `None` for a deadlock.
fn cycle_time(file: &str) -> Option<Rational> {
    let model = Model::from_text(file)
        .inspect_err(|it| assert!(it.to_string().contains("deadlock"), "{it}"));
    model.ok()?.graph(&Question::new()).unwrap().eigenvalue()
}

#[test]
fn fronts_are_those_of_brute_force_and_each_written_file_has_its_cycle_time() {
    let mut points = 0;
    for seed in 0..40 {
        let graph = Graph::draw(&mut Rng::with_seed(seed));
        let model = Model::from_text(&graph.file(&[])).unwrap();
        let sizing = model.size(&Question::new(), &SizeBy::new()).unwrap();
        let most = sizing.front().next().unwrap().size() + MORE;
        let near = sizing.front().filter(|it| it.size() <= most);
        let near: Vec<_> = near.map(|it| (it.size(), it.cycle_time())).collect();
        assert_eq!(near, graph.brute_force(most), "seed {seed}");
        for design in sizing.front() {
            let files = [graph.file(design.capacities()), design.to_file().unwrap()];
            assert_eq!(
                files.map(|it| cycle_time(&it)),
                [Some(design.cycle_time()); 2],
                "seed {seed}"
            );
        }
        assert_eq!(sizing.front().last().map(|it| it.cycle_time()), cycle_time(&graph.file(&[])));
        points += near.len();
    }
    assert!(points > 100, "{points}");
}
