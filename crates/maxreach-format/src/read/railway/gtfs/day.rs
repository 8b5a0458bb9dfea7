//! The day's trips as events, and the arcs that each vehicle makes between them.
//!
//! Events are numbered trip by trip, in the order in which the trips start. So every arc leads to a
//! later time or to a greater number, and there is no cycle.

use hashbrown::HashMap;
use maxreach_core::{Place, Timetable};

use super::{
    LESS, Remarks,
    network::{Routes, Stops},
    stop_times::StopTime,
    trips::{Frequency, Trip, Trips},
};
use crate::{
    Between, Date, Error, ErrorKind, Result, Unit,
    error::{counted, shown},
    limits,
    named::{Call, Calls, Delays, Events, Form, Graph, Kinds, NamedModel},
    names::Names,
    read::{tally::Tally, watch},
};

pub(super) struct Day<'a> {
    pub(super) stops: &'a Stops,
    routes: &'a Routes,
    /// By their first departures, and then by their rows in `trips.txt`.
    pub(super) runs: Vec<Run<'a>>,
    events: usize,
}

/// A trip, or one of the repetitions of a trip that has frequencies.
#[derive(Clone, Copy)]
pub(super) struct Run<'a> {
    pub(super) trip: &'a Trip,
    /// There are at least two.
    times: &'a [StopTime],
    start: u32,
    /// It may be empty.
    block: &'a str,
    /// The arrival with which the trip before it in its block ends, unless the two overlap.
    pub(super) turns_from: Option<usize>,
    pub(super) first_event: usize,
}

/// An arrival or a departure.
#[derive(Clone, Copy)]
pub(super) struct Visit<'a> {
    pub(super) event: usize,
    pub(super) time: u32,
    pub(super) at: &'a StopTime,
}

impl<'a> Run<'a> {
    /// The departure and the arrival of each drive.
    pub(super) fn drives(self) -> impl DoubleEndedIterator<Item = [Visit<'a>; 2]> {
        let visit = move |event, time: u32, at| Visit {
            event,
            time: self.start + (time - self.times[0].departure),
            at,
        };
        self.times.windows(2).enumerate().map(move |(nth, pair)| {
            let (event, from, to) = (self.first_event + 2 * nth, &pair[0], &pair[1]);
            [visit(event, from.departure, from), visit(event + 1, to.arrival, to)]
        })
    }

    fn events(self) -> usize {
        2 * (self.times.len() - 1)
    }
}

fn runs_backward(times: &[StopTime]) -> bool {
    let inner = &times[1..times.len() - 1];
    times.windows(2).any(|it| it[0].departure > it[1].arrival)
        || inner.iter().any(|it| it.arrival > it.departure)
}

/// Ties each run to the one before it in its block, and warns of those that overlap.
fn tie_blocks(runs: &mut [Run<'_>]) -> Option<String> {
    let (mut latest, mut overlaps) = (HashMap::new(), Tally::default());
    for run in runs.iter_mut().filter(|it| !it.block.is_empty()) {
        let Some(before) = latest.insert(run.block, *run) else { continue };
        let end = before.drives().next_back().map(|[_, arrival]| arrival);
        run.turns_from = end.filter(|it| it.time <= run.start).map(|it| it.event);
        if run.turns_from.is_none() {
            overlaps.add(|| format!("{} and {}", shown(&before.trip.id), shown(&run.trip.id)));
        }
    }
    overlaps.message(
        "pair of trips in one block overlaps, and passes no delay on",
        "pairs of trips in one block overlap, and pass no delay on",
    )
}

impl<'a> Day<'a> {
    pub(super) fn of(
        (stops, routes, trips): (&'a Stops, &'a Routes, &'a Trips),
        mut times: &'a [StopTime],
        mut frequencies: Vec<Frequency>,
        between: Option<Between>,
        remarks: &mut Remarks,
    ) -> Result<Self> {
        let [from, until] = between.map_or([0, u32::MAX], Between::seconds);
        frequencies.sort_unstable_by_key(|it| it.trip);
        let (mut frequencies, mut runs, mut events) = (&frequencies[..], Vec::new(), 0);
        let [mut brief, mut backward, mut overlaid]: [Tally; 3] = Default::default();
        for (position, trip) in (0..).zip(&trips.running) {
            let (own, repeats);
            (own, times) =
                times.split_at(times.iter().take_while(|it| it.trip == position).count());
            (repeats, frequencies) =
                frequencies.split_at(frequencies.partition_point(|it| it.trip == position));
            if own.len() < 2 || runs_backward(own) {
                if own.len() < 2 { &mut brief } else { &mut backward }.add(|| shown(&trip.id));
                continue;
            }
            let (first, block) =
                (own[0].departure, if repeats.is_empty() { &*trip.block } else { "" });
            let once = repeats.is_empty().then_some(([first, first + 1], 1));
            let before = runs.len();
            for ([start, end], every) in repeats.iter().map(|it| (it.times, it.every)).chain(once) {
                let start = u64::from(start)
                    + u64::from(from.saturating_sub(start)).next_multiple_of(every.into());
                for start in (start..end.min(until).into()).step_by(every as usize) {
                    let run = Run {
                        trip,
                        times: own,
                        start: start as u32,
                        block,
                        turns_from: None,
                        first_event: 0,
                    };
                    events += run.events();
                    // The clock is a state too.
                    limits::check(events + 1, limits::EVENTS, "events")
                        .map_err(|it| it.with_hint(LESS))?;
                    runs.push(run);
                }
            }
            runs[before..].sort_unstable_by_key(|it| it.start);
            if runs[before..].windows(2).any(|it| it[0].start == it[1].start) {
                overlaid.add(|| shown(&trip.id));
            }
        }
        runs.dedup_by_key(|it| (it.times[0].trip, it.start));
        runs.sort_by_key(|it| it.start);
        let events = runs.iter_mut().fold(0, |events, run| {
            run.first_event = events;
            events + run.events()
        });
        remarks.warnings.extend(tie_blocks(&mut runs));
        remarks.warnings.extend(
            [
                backward.message(
                    "trip is left out, as its times run backward",
                    "trips are left out, as their times run backward",
                ),
                brief.message(
                    "trip is left out, as it has fewer than two stops with times",
                    "trips are left out, as they have fewer than two stops with times",
                ),
                overlaid.message(
                    "trip has frequencies that share a start, which counts once",
                    "trips have frequencies that share a start, which counts once",
                ),
            ]
            .into_iter()
            .flatten(),
        );
        if runs.is_empty() {
            let fault = match between {
                Some(between) => format!("no trip of this day starts in {between}"),
                None => "no trip of this day can be read".into(),
            };
            return Err(remarks
                .warnings
                .iter()
                .fold(Error::new(ErrorKind::Model, fault), Error::with_hint));
        }
        Ok(Self { stops, routes, runs, events })
    }

    /// `08:04 IC 1 to Bern`, with its id if another has that name too.
    pub(super) fn train(&self, run: &Run<'_>) -> String {
        let (Run { trip, start, .. }, route) =
            (*run, &self.routes.all[run.trip.route as usize].name);
        let mut name = Unit::Seconds.on_clock(i64::from(start).into());
        name.truncate(name.len() - if start % 60 == 0 { ":00".len() } else { 0 });
        let last = run.times[run.times.len() - 1].stop;
        let end =
            if trip.headsign.is_empty() { self.stops.station_name(last) } else { &trip.headsign };
        name.extend([" ", route]);
        if !trip.short_name.is_empty() && trip.short_name != *route {
            name.extend([" ", &trip.short_name]);
        }
        name + " to " + end
    }

    fn named_events(&self) -> Result<Events> {
        let (mut names, mut calls) =
            (Names::with_capacity(self.events), Calls::with_capacity(self.events));
        let (trains, mut uses) =
            (Vec::from_iter(self.runs.iter().map(|it| self.train(it))), HashMap::new());
        trains.iter().for_each(|train| *uses.entry(train).or_insert(0) += 1);
        let (mut stops, mut name) = (vec![None; self.stops.all.len()], String::new());
        for (run, train) in self.runs.iter().zip(&trains) {
            watch::proceed(run.events())?;
            let own = (uses[train] > 1).then(|| format!("{train} ({})", run.trip.id));
            let (train, route) =
                (own.as_ref().unwrap_or(train), &self.routes.all[run.trip.route as usize].name);
            let number = calls.train([train, route, run.block]);
            for (visit, kind) in run.drives().flat_map(|[from, to]| [(from, "dep"), (to, "arr")]) {
                let at = visit.at.stop;
                let (stop, station) =
                    (&*self.stops.all[at as usize].id, self.stops.station_name(at));
                let stop_number =
                    *stops[at as usize].get_or_insert_with(|| calls.stop(stop, station));
                calls.add_numbered(number, stop_number);
                let (call, mut nth) = (Call { train, route, block: run.block, station, stop }, 1);
                call.write_name(&mut name, kind, None);
                // A trip may call at a station more than once.
                while names.declare_if_free(&name)?.is_none() {
                    watch::proceed(1)?;
                    nth += 1;
                    call.write_name(&mut name, kind, Some(&nth.to_string()));
                }
            }
        }
        Ok(Events { names: names.stowed(), calls: calls.into(), ..Events::default() })
    }

    fn graph(&self) -> Result<Graph> {
        let (mut places, mut kinds) = (Vec::with_capacity(self.events), Kinds::default());
        let mut add = |[from, to]: [usize; 2], delay: u32, kind| {
            kinds.set(places.len(), kind);
            places.push(Place::new(from, to, i64::from(delay), 0));
        };
        for [from, to] in self.runs.iter().flat_map(|run| run.drives()) {
            add([from.event, to.event], to.time - from.time, "drive");
        }
        for ([_, from], [to, _]) in
            self.runs.iter().flat_map(|it| it.drives().zip(it.drives().skip(1)))
        {
            add([from.event, to.event], to.time - from.time, "wait");
        }
        for ends in self.runs.iter().filter_map(|run| Some([run.turns_from?, run.first_event])) {
            add(ends, 0, "turnaround");
        }
        Ok(Graph::new(self.events, places, &[])?.with_kinds(kinds))
    }

    pub(super) fn into_model(self, date: Date, remarks: &mut Remarks) -> Result<NamedModel> {
        let blockless = match self.runs.iter().filter(|it| it.block.is_empty()).count() {
            0 => String::new(),
            all if all == self.runs.len() => {
                "; none has a block, which would tie it to its vehicle's next".into()
            }
            some => format!(
                "; {some} of them without a block, which would tie it to its vehicle's next"
            ),
        };
        let (trips, events) = (counted(self.runs.len(), "trip", "trips"), self.events);
        remarks.notes.insert(
            0,
            format!("{} {date} has {trips}, with {events} events{blockless}", date.weekday()),
        );
        let (unit, graph) = (Unit::Seconds, self.graph()?);
        let mut timetable = Timetable::new(unit.in_a_day());
        for visit in self.runs.iter().flat_map(|run| run.drives()).flatten() {
            timetable = timetable.with_entry(visit.event, i64::from(visit.time) - Unit::DAY);
        }
        let mut model =
            NamedModel::with_made_names(self.named_events()?, Delays::of(Form::Graph(graph)));
        model.question.horizon = Some(1);
        Ok(NamedModel {
            timetable: Some(timetable.into()),
            unit: Some(unit),
            date: Some(date),
            ..model
        })
    }
}
