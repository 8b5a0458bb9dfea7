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

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Departure {
    /// Its route, and its direction or else its next station.
    line: (u32, Result<u32, u32>),
    time: u32,
    event: usize,
    trip: u32,
    run: usize,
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

/// Of one line's departures at a stop, the first that is caught and the one before it.
fn offers(
    line: &[Departure],
    change: &Change<'_>,
    arrival: Visit<'_>,
    run: usize,
) -> [Option<Offer>; 2] {
    let offer = |&departure: &Departure| {
        let least =
            change.least([departure.trip, departure.line.0]).filter(|_| departure.run != run)?;
        Some(Offer { departure, ready: u64::from(arrival.time) + u64::from(least) })
    };
    let later = line.partition_point(|it| it.time < arrival.time);
    // With no rule, what holds for one trip of a route holds for all.
    let end = if change.has_rules() { line.len() } else { line.len().min(later + 1) };
    let first = (later..end).find(|&at| offer(&line[at]).is_some_and(Offer::is_caught));
    let before = line[..first.unwrap_or(line.len())].last().and_then(offer);
    [first.and_then(|at| offer(&line[at])), before.filter(|it| !it.is_caught())]
}

pub(super) fn of(day: &Day<'_>, rules: &Rules, remarks: &mut Remarks) -> Result<Vec<Connection>> {
    let (stops, onward) = (day.stops, onward_stops(day, rules));
    let mut departures = vec![None; stops.all.len()];
    onward.iter().flatten().for_each(|&stop| departures[stop as usize] = Some(Vec::new()));
    for (nth, run) in day.runs.iter().enumerate() {
        for [from, to] in run.drives().filter(|it| it[0].at.picks_up) {
            let Some(here) = &mut departures[from.at.stop as usize] else { continue };
            let line = (run.trip.route, run.trip.direction.ok_or(stops.station(to.at.stop)));
            here.push(Departure {
                line,
                time: from.time,
                event: from.event,
                trip: from.at.trip,
                run: nth,
            });
        }
    }
    departures.iter_mut().flatten().for_each(|here| here.sort_unstable());
    let lines = departures
        .iter()
        .map(|here| here.iter().flat_map(|it| it.chunk_by(|a, b| a.line == b.line)));
    let lines: Vec<Vec<_>> = lines.map(Vec::from_iter).collect();

    let (mut all, mut found, mut stranded) = (Vec::new(), Vec::new(), Tally::default());
    for (nth, run) in day.runs.iter().enumerate() {
        for [_, arrival] in run.drives().filter(|it| it[1].at.drops_off) {
            let stop = arrival.at.stop;
            for &next in &onward[stop as usize] {
                let change =
                    rules.for_arrival(stops, [stop, next], [arrival.at.trip, run.trip.route]);
                for line in &lines[next as usize] {
                    watch::proceed(1)?;
                    found.extend(offers(line, &change, arrival, nth).into_iter().flatten());
                }
            }
            found.sort_unstable();
            for line in found.chunk_by(|a: &Offer, b| a.departure.line == b.departure.line) {
                let missed = line.iter().take_while(|it| !it.is_caught());
                let lacking = missed.map(|it| it.ready - u64::from(it.departure.time)).min();
                match line.iter().find(|it| it.is_caught()) {
                    Some(&offer) => all.push(connection(arrival, offer, lacking)?),
                    None if lacking.is_some_and(|it| it <= NEAR) => stranded.add(|| {
                        let [from, to] =
                            [run, &day.runs[line[0].departure.run]].map(|it| shown(&day.train(it)));
                        format!("{from} at {}, for {to}", shown(stops.station_name(stop)))
                    }),
                    None => {}
                }
            }
            found.clear();
            limits::check(all.len(), limits::ARCS, "connections")
                .map_err(|it| it.with_hint(LESS))?;
        }
    }
    remarks.notes.extend(stranded.message(
        "arrival just misses the last departure of a route, and so has no connection to it",
        "arrivals just miss the last departure of a route, and so have no connection to it",
    ));
    let instant = all.iter().filter(|it| it.delay == 0.into()).count();
    remarks.notes.extend((instant > 0).then(|| {
        let all = counted(all.len(), "connection", "connections");
        format!("the feed gives no time to change for {instant} of {all}, so that is taken to be 0")
    }));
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
