//! Flow lines, pallet loops and timetables of any size, as model files, and random runs of them.

use std::fmt::Write;

use fastrand::Rng;

const LINE_PERIOD: i64 = 10;
const RAILWAY_PERIOD: i64 = 60;
/// The events of one train's round trip.
const ROUND_TRIP: usize = 10;

pub(crate) struct Arc {
    pub(crate) from: usize,
    pub(crate) to: usize,
    delay: [i64; 2],
    pub(crate) tokens: usize,
}

#[derive(Default)]
pub(crate) struct Plant {
    pub(crate) names: Vec<String>,
    /// An arc with no token comes after all arcs into its `from`.
    pub(crate) arcs: Vec<Arc>,
    /// The timetable's entries, which are those of the first events.
    pub(crate) entries: Vec<i64>,
    period: i64,
    /// Each event starts up to this much after its schedule, or after 0 with no timetable.
    spread: i64,
    /// The one-off delay of the first event.
    late: i64,
}

impl Plant {
    /// Machines in a row with small buffers, fed by the periodic input `u`.
    pub(crate) fn flow_line(events: usize, varies: bool, rng: &mut Rng) -> Self {
        let input = Self { names: vec!["u".into()], entries: vec![0], ..Self::default() };
        let mut plant = Self { period: LINE_PERIOD, ..input };
        plant.arc([0, 1], [0, 0], 0);
        plant.add_machines(events / 2, varies, rng);
        // With fixed delays, nothing would ever wait.
        Self { late: if varies { 0 } else { 4 * LINE_PERIOD }, ..plant }
    }

    /// The same machines in a circle, with a pallet for every two.
    pub(crate) fn pallet_loop(events: usize, varies: bool, rng: &mut Rng) -> Self {
        let mut plant = Self { spread: if varies { 0 } else { 5 }, ..Self::default() };
        plant.arc([events - 1, 0], [1, 1], events / 4);
        plant.add_machines(events / 2, varies, rng);
        plant
    }

    fn add_machines(&mut self, machines: usize, varies: bool, rng: &mut Rng) {
        for machine in 1..=machines {
            let [start, end] = [0, 1].map(|offset| self.names.len() + offset);
            self.names.extend([format!("s{machine}"), format!("e{machine}")]);
            let (longest, leeway) = (rng.i64(7..LINE_PERIOD), rng.i64(1..=3));
            self.arc([end, start], [0, 0], 1);
            if machine < machines {
                self.arc([start + 2, start], [0, 0], rng.usize(1..=3));
            }
            self.arc([start, end], [longest - if varies { leeway } else { 0 }, longest], 0);
            if machine < machines {
                self.arc([end, start + 2], [0, 0], 0);
            }
        }
    }

    /// Trains on round trips, each of which waits at some stops for one of the trains before it.
    /// Stops have the slack to make up for the longest drive, so the timetable is stable.
    pub(crate) fn timetable(events: usize, varies: bool, rng: &mut Rng) -> Self {
        let spread = if varies { 0 } else { 12 };
        let mut plant = Self { period: RAILWAY_PERIOD, spread, ..Self::default() };
        for event in 0..events {
            plant.names.push(format!("{}{}", ["d", "a"][event % 2], event / 2 + 1));
            let entry = match plant.entries.last() {
                Some(last) if event % 2 == 1 => last + rng.i64(5..=25),
                Some(last) if event % ROUND_TRIP > 0 => last + rng.i64(4..=6),
                _ => rng.i64(0..RAILWAY_PERIOD),
            };
            plant.entries.push(entry % RAILWAY_PERIOD);
        }
        for departure in (0..events).step_by(2) {
            let (arrival, first) = (departure + 1, departure - departure % ROUND_TRIP);
            let longer = rng.i64(1..=2) * i64::from(varies);
            plant.scheduled([departure, arrival], 0, longer);
            let next = first + (arrival + 1) % ROUND_TRIP;
            plant.scheduled([arrival, next], rng.i64(2..=3), 0);
            if rng.bool() {
                let feeder = (departure + events - 2 * rng.usize(1..ROUND_TRIP / 2) - 1) % events;
                plant.scheduled([feeder, departure], rng.i64(2..=4), 0);
            }
        }
        plant.arcs.sort_by_key(|arc| plant.entries[arc.to]);
        plant
    }

    /// An arc that leaves `slack` between the entries, and may take `longer`.
    fn scheduled(&mut self, [from, to]: [usize; 2], slack: i64, longer: i64) {
        let apart = self.entries[to] - self.entries[from];
        let delay = (apart - slack - 1).rem_euclid(self.period) + 1;
        let tokens = (delay + slack - apart) / self.period;
        self.arc([from, to], [delay, delay + longer], tokens as usize);
    }

    fn arc(&mut self, [from, to]: [usize; 2], delay: [i64; 2], tokens: usize) {
        self.arcs.push(Arc { from, to, delay, tokens });
    }

    /// The model file. `keys` are further lines of it.
    pub(crate) fn file(&self, keys: &str) -> String {
        let Self { names, period, spread, late, .. } = self;
        let mut text = format!("version = 2\n{keys}events = {names:?}\narcs = [\n");
        for &Arc { from, to, delay: [least, most], tokens } in &self.arcs {
            let delay = if least == most { most.to_string() } else { format!("[{least}, {most}]") };
            let ends = format!("from = {:?}, to = {:?}", names[from], names[to]);
            let _ = writeln!(text, "  {{ {ends}, delay = {delay}, tokens = {tokens} }},");
        }
        text += "]\n";
        if self.entries.is_empty() {
            return text + &format!("initial = \"0 <= all <= {spread} and history = 0\"\n");
        }
        if *spread > 0 {
            let _ = writeln!(text, "initial = \"0 <= late(all) <= {spread}\"");
        }
        if *late > 0 {
            let _ = writeln!(text, "late = {{ {} = {late} }}", names[0]);
        }
        let _ = writeln!(text, "period = {period}\n[timetable]");
        for (name, entry) in names.iter().zip(&self.entries) {
            let _ = writeln!(text, "{name} = {entry}");
        }
        text
    }

    /// When an event is due. It is 0 if the event has no entry.
    pub(crate) fn schedule(&self, event: usize, step: i64) -> i64 {
        self.entries.get(event).map_or(0, |entry| entry + step * self.period)
    }

    /// The times at steps 0 to `last` of a run whose start and delays are at random ends.
    pub(crate) fn run(&self, last: usize, rng: &mut Rng) -> Vec<Vec<i64>> {
        let mut run: Vec<Vec<i64>> = Vec::new();
        for step in 0..=last {
            let due = (0..self.names.len()).map(|event| self.schedule(event, step as i64));
            if step == 0 {
                run.push(due.map(|time| time + self.spread * rng.i64(0..=1)).collect());
                continue;
            }
            run.push(due.collect());
            run[step][0] += if step == 1 { self.late } else { 0 };
            for &Arc { from, to, delay, tokens } in &self.arcs {
                let before = || self.schedule(from, step as i64 - tokens as i64);
                let time = step.checked_sub(tokens).map_or_else(before, |then| run[then][from]);
                run[step][to] = run[step][to].max(time + delay[rng.usize(..2)]);
            }
        }
        run
    }
}
