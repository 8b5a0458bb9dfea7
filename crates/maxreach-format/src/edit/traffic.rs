//! The arcs between trains that many files leave out: headways and turnarounds.
//!
//! Each new arc leads forward in the timetable and takes at most the time that it has there, so a
//! timetable that could be kept still can. Events at one time go by their numbers, as do the arcs
//! within a trip, so no cycle lacks a token.

use std::collections::{HashSet, VecDeque};

use maxreach_core::{Place, Rational, Timetable};

use super::longer::with_unit;
use crate::{
    Error, ErrorKind, Result,
    error::{counted, shown},
    limits,
    named::{Call, Delays, Form, Graph, NO_HEADWAYS, NO_TURNAROUNDS, NamedModel, periods_to_reach},
};

const HEADWAY: &str = "headway";
const TURNAROUND: &str = "turnaround";

/// A model whose events are the calls of trains.
struct Traffic<'a> {
    model: &'a NamedModel,
    graph: &'a Graph,
    timetable: &'a Timetable,
}

impl<'a> Traffic<'a> {
    fn of(model: &'a NamedModel, what: &str, least: Rational) -> Result<Self> {
        if least < Rational::ZERO {
            return Err(Error::new(ErrorKind::Number, format!("a {what} cannot be negative")));
        }
        let found = model.delays.graph().zip(model.timetable.as_deref());
        let found = found.map(|(graph, timetable)| Self { model, graph, timetable });
        let Some(traffic) = found.filter(|it| it.arcs("drive").next().is_some()) else {
            let message = format!("a {what} needs a timetable and arcs of the kind `drive`");
            return Err(Error::new(ErrorKind::Model, message));
        };
        for event in traffic.arcs("drive").flat_map(|it| [it.from, it.to]) {
            let fault = match (traffic.timetable.entry(event), model.events.calls().numbers(event))
            {
                (None, _) => "has no entry in the timetable",
                (_, None) => "tells no train and stop, as `IC1 dep Bern` does",
                _ => continue,
            };
            let name = shown(&model.name(event));
            let message = format!("a {what} cannot be placed, as the event {name} {fault}");
            return Err(Error::new(ErrorKind::Model, message));
        }
        Ok(traffic)
    }

    fn arcs(&self, kind: &'static str) -> impl Iterator<Item = Place> + use<'a> {
        let (all, kinds) = (self.graph.lower().arcs().enumerate(), self.graph.kinds());
        all.filter(move |&(nth, _)| kinds.of(nth) == Some(kind)).map(|it| it.1)
    }

    /// Whether each event is at one of these ends of an arc of some kinds.
    fn marked(&self, kinds: &[&'static str], ends: fn(Place) -> [usize; 2]) -> Vec<bool> {
        let mut is_marked = vec![false; self.graph.lower().events()];
        let arcs = kinds.iter().flat_map(|kind| self.arcs(kind));
        arcs.flat_map(ends).for_each(|event| is_marked[event] = true);
        is_marked
    }

    fn repeats(&self) -> bool {
        self.model.date.is_none()
    }

    /// The time that is so long after an event's, within the period if the timetable repeats.
    fn time(&self, event: usize, later: Rational) -> Result<Rational> {
        let time = self.timetable.schedule(event, 0)?.checked_add(later)?;
        Ok(if self.repeats() { periods_to_reach(-time, self.timetable.period())?.1 } else { time })
    }

    /// The arc that the timetable gives `gap`.
    fn arc(&self, [from, to]: [usize; 2], delay: Rational, gap: Rational) -> Result<Place> {
        let [start, end] = [self.timetable.schedule(from, 0)?, self.timetable.schedule(to, 0)?];
        let beyond = start.checked_add(gap)?.checked_sub(end)?;
        let Ok(tokens) = usize::try_from(periods_to_reach(beyond, self.timetable.period())?.0)
        else {
            let [from, to] = [from, to].map(|event| shown(&self.model.name(event)));
            let message = format!(
                "{to} would wait for {from} of a later step; give both entries within one period"
            );
            return Err(Error::new(ErrorKind::Model, message));
        };
        limits::check(tokens, limits::TOKENS, "periods in one activity")?;
        Ok(Place::new(from, to, delay, tokens as u32))
    }

    /// The new arcs, and how many ends of sections have headways of their own.
    fn headways(&self, least: Rational) -> Result<(Vec<Place>, usize)> {
        let stop = |event| self.model.events.calls().numbers(event).map(|[_, stop]| stop);
        let drives = self.arcs("drive").map(|it| ([it.from, it.to].map(stop), [it.from, it.to]));
        let mut drives: Vec<_> = drives.collect();
        drives.sort_unstable_by_key(|it| it.0);
        let has_own = self.marked(&[HEADWAY], |it| [it.from, it.to]);
        let (mut arcs, mut kept) = (Vec::new(), 0);
        for section in drives.chunk_by(|a, b| a.0 == b.0) {
            for end in 0..2 {
                let events = section.iter().map(|it| it.1[end]);
                if events.clone().any(|event| has_own[event]) {
                    kept += 1;
                    continue;
                }
                let timed = events.map(|event| Ok((self.time(event, Rational::ZERO)?, event)));
                let mut queue = timed.collect::<Result<Vec<_>>>()?;
                queue.sort_unstable();
                queue.dedup();
                if let ([(time, first), _, ..], true) = (&queue[..], self.repeats()) {
                    queue.push((time.checked_add(self.timetable.period())?, *first));
                }
                for (&(ahead, from), &(behind, to)) in queue.iter().zip(&queue[1..]) {
                    let gap = behind.checked_sub(ahead)?;
                    arcs.push(self.arc([from, to], least.min(gap), gap)?);
                }
            }
        }
        Ok((arcs, kept))
    }

    /// The first departure and the last arrival of each trip that has no turnaround at either, and no block.
    fn loose_trips(&self) -> Vec<[usize; 2]> {
        let mut next = vec![None; self.graph.lower().events()];
        self.arcs("drive").chain(self.arcs("wait")).for_each(|it| next[it.from] = Some(it.to));
        let is_reached = self.marked(&["drive", "wait"], |it| [it.to; 2]);
        let turns = self.marked(&[TURNAROUND], |it| [it.from, it.to]);
        let mut trips = Vec::new();
        let is_free = |&event: &usize| {
            !is_reached[event]
                && self.model.events.calls().get(event).is_none_or(|it| it.block.is_empty())
        };
        for first in self.arcs("drive").map(|it| it.from).filter(is_free) {
            let mut last = first;
            // Taking each link once ends the walk even where a trip runs into a loop.
            while let Some(onward) = next[last].take() {
                last = onward;
            }
            trips.extend((last != first && !turns[first] && !turns[last]).then_some([first, last]));
        }
        trips
    }

    /// At each station, the trips of a route that end there take those that start, first in, first
    /// out. Where a route only ends or only starts, the way back is taken to be another route's.
    fn links(&self, least: Rational) -> Result<Vec<Place>> {
        let call = |event| self.timetable.entry(event).and(self.model.events.calls().get(event));
        let mut ends = Vec::new();
        for [first, last] in self.loose_trips() {
            if let Some((from, to)) = call(first).zip(call(last)) {
                ends.extend([(first, true, from, to.station), (last, false, to, from.station)]);
            }
        }
        let served: HashSet<_> = ends.iter().map(|it| (it.2.route, it.2.station, it.1)).collect();
        let mut moves = Vec::new();
        for (event, starts, Call { route, station, .. }, far_end) in ends {
            let fleet =
                if served.contains(&(route, station, !starts)) { Ok(route) } else { Err(far_end) };
            // With no time to turn, a trip could follow one that follows it, unless numbers decide.
            let tie = if least > Rational::ZERO { usize::from(starts) } else { event };
            let time = self.time(event, if starts { Rational::ZERO } else { least })?;
            moves.push(((station, fleet), time, tie, starts, event));
        }
        moves.sort_unstable();
        let mut arcs = Vec::new();
        for at_station in moves.chunk_by(|a, b| a.0 == b.0) {
            // A period is gone through from the moment at which the fewest vehicles stand there.
            let standing = at_station.iter().scan(0, |count, it| {
                *count += if it.3 { -1 } else { 1 };
                Some(*count)
            });
            let fewest = standing.zip(1..).min().filter(|it| it.0 < 0 && self.repeats());
            let (wrapped, rest) = at_station.split_at(fewest.map_or(0, |it| it.1));
            let laps = [(rest, Rational::ZERO), (wrapped, self.timetable.period())];
            let mut ready = VecDeque::new();
            for (moves, lap) in laps {
                for &(_, time, _, starts, event) in moves {
                    let time = time.checked_add(lap)?;
                    if !starts {
                        ready.push_back((time, event));
                    } else if let Some((since, from)) = ready.pop_front() {
                        let gap = time.checked_sub(since)?.checked_add(least)?;
                        arcs.push(self.arc([from, event], least, gap)?);
                    }
                }
            }
        }
        Ok(arcs)
    }
}

fn with_arcs(model: NamedModel, graph: &Graph, arcs: &[Place], kind: &str) -> Result<NamedModel> {
    limits::check(graph.lower().arcs().len() + arcs.len(), limits::ARCS, "arcs")?;
    let graph = graph.with_arcs(arcs, kind)?;
    let live = graph.require_live(&model.events.names, model.mode_names());
    live.map_err(|error| error.prefixed(format!("with the {kind}s added")))?;
    Ok(NamedModel { delays: Delays::of(Form::Graph(graph)), ..model })
}

/// Keeps successive trains from one stop to the same next one apart, where they leave and where they
/// arrive, unless the model does so itself.
pub(crate) fn headway(model: NamedModel, least: Rational) -> Result<NamedModel> {
    let traffic = Traffic::of(&model, HEADWAY, least)?;
    let (arcs, kept) = traffic.headways(least)?;
    let mut note = format!(
        "trains from one stop to the same next one are taken to keep their order, {} apart: {} added",
        with_unit(least, model.unit),
        counted(arcs.len(), "headway is", "headways are")
    );
    if let closer @ 1.. = arcs.iter().filter(|it| it.delay < least).count() {
        note += &format!(", {closer} of them as the shorter gap of the timetable");
    }
    if kept > 0 {
        note += &format!(
            "; {} the file's own",
            counted(kept, "end of a section keeps", "ends of sections keep")
        );
    }
    let edited = with_arcs(model.clone(), traffic.graph, &arcs, HEADWAY)?;
    Ok(edited.without_note(NO_HEADWAYS).with_notes([note]))
}

/// Gives each turnaround that takes no time the `least`, but at most what the timetable leaves it.
/// With `links`, and in any timetable that repeats, trips that have none get turnarounds too.
pub(crate) fn turnaround(model: NamedModel, least: Rational, links: bool) -> Result<NamedModel> {
    let traffic = Traffic::of(&model, TURNAROUND, least)?;
    let (mut timed, mut shorter, mut kept) = (0, 0, 0);
    let graph = traffic.graph.with_shortest(|arc, kind| {
        if kind != Some(TURNAROUND) || arc.delay != Rational::ZERO {
            kept += usize::from(kind == Some(TURNAROUND));
            return Ok(arc.delay);
        }
        let gap = crate::Connection::slack_of(*arc, traffic.timetable).unwrap_or(least);
        (timed, shorter) = (timed + 1, shorter + usize::from(gap < least));
        Ok(least.min(gap).max(Rational::ZERO))
    })?;
    let links = links || traffic.repeats();
    let arcs = if links { traffic.links(least)? } else { Vec::new() };
    let unlinked = if links { 0 } else { traffic.loose_trips().len() };
    let parts = [
        (timed, "that had no time gets it", "that had no time get it"),
        (
            shorter,
            "of them gets the timetable's shorter gap",
            "of them get the timetable's shorter gap",
        ),
        (
            arcs.len(),
            "is added, to the next free departure back",
            "are added, each to the next free departure back",
        ),
        (kept, "keeps the file's own time", "keep the file's own time"),
        (
            unlinked,
            "trip has none, unless the setting `link_trips` is on",
            "trips have none, unless the setting `link_trips` is on",
        ),
    ];
    let parts =
        parts.into_iter().filter(|it| it.0 > 0).map(|(count, one, many)| counted(count, one, many));
    let found = Some(parts.collect::<Vec<_>>().join("; ")).filter(|it| !it.is_empty());
    let note = format!(
        "a turnaround is taken to need {}: {}",
        with_unit(least, model.unit),
        found.as_deref().unwrap_or("no trip ends where another starts back")
    );
    let edited = with_arcs(model.clone(), &graph, &arcs, TURNAROUND)?;
    let edited = if arcs.is_empty() { edited } else { edited.without_note(NO_TURNAROUNDS) };
    Ok(edited.with_notes([note]))
}
