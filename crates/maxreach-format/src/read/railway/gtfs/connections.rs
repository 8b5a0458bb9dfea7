//! From each arrival to the next departure that can be caught, of each other route and direction.

use hashbrown::HashMap;
use maxreach_core::Place;

use super::{
    LESS, Remarks,
    day::{Day, Visit},
    rules::{Change, Rules},
};
use crate::{
    Connection, Result,
    error::{counted, shown},
    limits,
    read::{tally::Tally, watch},
};

/// The day's last departure is just missed if it lacks at most so many seconds.
const NEAR: u64 = 180;
const NONE: &str = "there are no connections: only a parent station, or a transfer of type 1 or 2, \
    makes one between two routes";

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Departure {
    /// Its route, and its direction or else its next station.
    line: (u32, Result<u32, u32>),
    time: u32,
    event: usize,
    trip: u32,
    run: usize,
    /// The arrival of the same vehicle, if this starts its next trip.
    turns_from: Option<usize>,
}

/// A departure, and when the passengers of an arrival are there.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Offer {
    departure: Departure,
    ready: u64,
}

impl Offer {
    fn is_caught(self) -> bool {
        self.ready <= self.departure.time.into()
    }
}

/// The passengers of one arrival, on their way to the departures at one stop.
struct Changing<'a> {
    arrival: Visit<'a>,
    run: usize,
    change: Change<'a>,
}

impl Changing<'_> {
    fn offer(&self, &departure: &Departure) -> Option<Offer> {
        let least = self.change.least([departure.trip, departure.line.0]);
        let least = least.filter(|_| departure.run != self.run)?;
        let stays_aboard = departure.turns_from == Some(self.arrival.event);
        let ready = u64::from(self.arrival.time) + if stays_aboard { 0 } else { least.into() };
        Some(Offer { departure, ready })
    }

    /// Of one line's departures, the first that is caught and the one before it.
    fn offers(&self, line: &[Departure]) -> [Option<Offer>; 2] {
        let least = line.first().and_then(|it| self.change.least([it.trip, it.line.0]));
        if least.is_none() && self.change.goes_by_routes() {
            return [None; 2];
        }
        let later = line.partition_point(|it| it.time < self.arrival.time);
        let first =
            (later..line.len()).find(|&at| self.offer(&line[at]).is_some_and(Offer::is_caught));
        let before = line[..first.unwrap_or(line.len())].last().and_then(|it| self.offer(it));
        [first.and_then(|at| self.offer(&line[at])), before.filter(|it| !it.is_caught())]
    }
}

/// The departures at each stop that passengers change to, by line and then by time.
fn departures(day: &Day<'_>, onward: &[Vec<u32>]) -> Vec<Vec<Departure>> {
    let mut all = vec![None; onward.len()];
    onward.iter().flatten().for_each(|&stop| all[stop as usize] = Some(Vec::new()));
    for (nth, run) in day.runs.iter().enumerate() {
        for [Visit { event, time, at }, to] in run.drives().filter(|it| it[0].at.picks_up) {
            let Some(here) = &mut all[at.stop as usize] else { continue };
            let line = (run.trip.route, run.trip.direction.ok_or(day.stops.station(to.at.stop)));
            let turns_from = run.turns_from.filter(|_| event == run.first_event);
            here.push(Departure { line, time, event, trip: at.trip, run: nth, turns_from });
        }
    }
    all.iter_mut().flatten().for_each(|here| here.sort_unstable());
    all.into_iter().map(Option::unwrap_or_default).collect()
}

pub(super) fn of(day: &Day<'_>, rules: &Rules, remarks: &mut Remarks) -> Result<Vec<Connection>> {
    let onward = onward_stops(day, rules);
    let departures = departures(day, &onward);
    let lines =
        departures.iter().map(|here| Vec::from_iter(here.chunk_by(|a, b| a.line == b.line)));
    let lines = Vec::from_iter(lines);
    let (mut all, mut found, mut named) = (Vec::new(), Vec::new(), Vec::new());
    let [mut stranded, mut broken]: [Tally; 2] = Default::default();
    for (nth, run) in day.runs.iter().enumerate() {
        for [_, arrival] in run.drives().filter(|it| it[1].at.drops_off) {
            let (stop, before) = (arrival.at.stop, all.len());
            for &next in &onward[stop as usize] {
                let change =
                    rules.for_arrival(day.stops, [stop, next], [arrival.at.trip, run.trip.route]);
                let changing = Changing { arrival, run: nth, change };
                watch::proceed(lines[next as usize].len())?;
                found.extend(
                    lines[next as usize].iter().flat_map(|it| changing.offers(it)).flatten(),
                );
                for trip in changing.change.named_trips() {
                    let own = departures[next as usize].iter().filter(|it| it.trip == trip);
                    named.extend(own.filter_map(|it| changing.offer(it)));
                }
            }
            let case = |offer: &Offer| {
                let [from, to] =
                    [run, &day.runs[offer.departure.run]].map(|it| shown(&day.train(it)));
                format!("{from} at {}, for {to}", shown(day.stops.station_name(stop)))
            };
            found.sort_unstable();
            for line in found.chunk_by(|a: &Offer, b| a.departure.line == b.departure.line) {
                let missed = line.iter().take_while(|it| !it.is_caught());
                let lacking = missed.map(|it| it.ready - u64::from(it.departure.time)).min();
                match line.iter().find(|it| it.is_caught()) {
                    Some(&offer) => all.push(connection(arrival, offer, lacking)?),
                    None if lacking.is_some_and(|it| it <= NEAR) => stranded.add(|| case(&line[0])),
                    None => {}
                }
            }
            // A pair of trips that the feed names is a connection, even behind an earlier train.
            named.sort_unstable_by_key(|it: &Offer| (it.departure.trip, it.departure.time));
            for trip in named.chunk_by(|a, b| a.departure.trip == b.departure.trip) {
                match trip.iter().find(|it| it.is_caught()) {
                    Some(offer)
                        if all[before..].iter().any(|it| it.to == offer.departure.event) => {}
                    Some(&offer) => all.push(connection(arrival, offer, None)?),
                    None => broken.add(|| case(&trip[0])),
                }
            }
            found.clear();
            named.clear();
            limits::check(all.len(), limits::ARCS, "connections")
                .map_err(|it| it.with_hint(LESS))?;
        }
    }
    remarks.warnings.extend(broken.message(
        "transfer between two named trips cannot be made even on time, and is no connection",
        "transfers between two named trips cannot be made even on time, and are no connections",
    ));
    remarks.notes.extend(stranded.message(
        "arrival just misses the last departure of a route, and so has no connection to it",
        "arrivals just miss the last departure of a route, and so have no connection to it",
    ));
    let instant = all.iter().filter(|it| it.delay == 0.into()).count();
    remarks.notes.extend(match (instant, counted(all.len(), "connection", "connections")) {
        _ if all.is_empty() => Some(NONE.into()),
        (0, _) => None,
        (_, all) => {
            Some(format!("{instant} of {all} need no time to change, as the feed gives them none"))
        }
    });
    Ok(all)
}

fn connection(arrival: Visit<'_>, offer: Offer, lacking: Option<u64>) -> Result<Connection> {
    let Offer { departure, ready } = offer;
    let [least, slack] =
        [ready - u64::from(arrival.time), u64::from(departure.time) - ready].map(|it| it as i64);
    let connection =
        Connection::new(Place::new(arrival.event, departure.event, least, 0), slack.into());
    let near = lacking.map(|lacking| connection.near_miss((slack + lacking as i64).into()));
    Ok(connection.with_just_missed_by(near.transpose()?.flatten()))
}

/// For each stop that is served, those to which passengers may change.
fn onward_stops(day: &Day<'_>, rules: &Rules) -> Vec<Vec<u32>> {
    let (stops, mut is_served) = (&day.stops.all, vec![false; day.stops.all.len()]);
    day.runs
        .iter()
        .flat_map(|run| run.drives())
        .flatten()
        .for_each(|it| is_served[it.at.stop as usize] = true);
    let served = || (0..).zip(stops).filter(|it| is_served[it.0 as usize]);
    let mut within = HashMap::<u32, Vec<u32>>::new();
    for (number, stop) in served() {
        stop.parent
            .into_iter()
            .chain([number])
            .for_each(|place| within.entry(place).or_default().push(number));
    }
    let mut onward = vec![Vec::new(); stops.len()];
    for (number, stop) in served() {
        let linked =
            stop.parent.iter().chain([&number]).filter_map(|it| rules.links.get(it)).flatten();
        let all = &mut onward[number as usize];
        all.extend(linked.chain(&stop.parent).filter_map(|place| within.get(place)).flatten());
        all.sort_unstable();
        all.dedup();
    }
    onward
}
