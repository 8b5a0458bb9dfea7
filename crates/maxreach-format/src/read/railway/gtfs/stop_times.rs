//! `stop_times.txt`, of which every row is checked and only the day's are kept.

use super::{LESS, Remarks, feed::Feed, network::Stops, table::Row, trips::Trips};
use crate::{
    Error, ErrorKind, Result,
    error::{counted, shown},
    limits,
};

/// A stop of a running trip that has a time, in seconds.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct StopTime {
    pub(super) trip: u32,
    sequence: u32,
    pub(super) stop: u32,
    pub(super) arrival: u32,
    pub(super) departure: u32,
    pub(super) picks_up: bool,
    pub(super) drops_off: bool,
}

/// They come by trip, and then in its order.
pub(super) fn read(
    feed: &mut Feed<'_>,
    trips: &Trips,
    stops: &Stops,
    remarks: &mut Remarks,
) -> Result<Vec<StopTime>> {
    let mut table = feed.open("stop_times.txt")?;
    let [trip, arrival, departure, stop, sequence] =
        table.columns(["trip_id", "arrival_time", "departure_time", "stop_id", "stop_sequence"])?;
    let [pickup, drop_off, zone, group] =
        table.optional(["pickup_type", "drop_off_type", "location_id", "location_group_id"])?;
    let (mut all, mut untimed) = (Vec::new(), 0);
    // Nearly every row has the trip of the one before.
    let (mut last_id, mut position) = (None::<Vec<u8>>, None);
    table.each(remarks, |row| {
        if last_id.as_deref() != Some(row.bytes(trip)) {
            position = trips.position(trips.ids.require(row, trip)?);
            row.bytes(trip).clone_into(last_id.get_or_insert_default());
        }
        let times = [row.time(arrival)?, row.time(departure)?];
        let sequence = row.required(sequence, Row::whole)?;
        let is_on_demand = || [zone, group].into_iter().any(|it| !row.bytes(it).is_empty());
        let stop = (times != [None; 2] || !is_on_demand()).then(|| stops.ids.require(row, stop));
        let (Some(trip), stop) = (position, stop.transpose()?) else { return Ok(true) };
        let (Some(stop), Some(arrival)) = (stop, times[0].or(times[1])) else {
            untimed += 1;
            return Ok(true);
        };
        let picks_up = row.code(pickup, [0, 3])? != Some(1);
        let drops_off = row.code(drop_off, [0, 3])? != Some(1);
        let departure = times[1].unwrap_or(arrival);
        all.push(StopTime { trip, sequence, stop, arrival, departure, picks_up, drops_off });
        let room = limits::check(all.len(), limits::STOP_TIMES, "stop times on the day");
        room.map(|()| true).map_err(|error| error.with_hint(LESS))
    })?;
    all.sort_unstable_by_key(|it| (it.trip, it.sequence));
    let (rows, file) = (all.len(), feed.label("stop_times.txt"));
    all.dedup();
    if let Some(pair) =
        all.windows(2).find(|it| (it[0].trip, it[0].sequence) == (it[1].trip, it[1].sequence))
    {
        let (trip, sequence) = (shown(&trips.running[pair[0].trip as usize].id), pair[0].sequence);
        let message =
            format!("the trip {trip} has two different rows with the stop_sequence {sequence}");
        return Err(Error::new(ErrorKind::Ambiguous, message).in_file(&file));
    }
    remarks.notes.extend((rows > all.len()).then(|| {
        let rows = counted(
            rows - all.len(),
            "row stands twice, and counts",
            "rows stand twice, and count",
        );
        format!("{file}: {rows} once")
    }));
    remarks.notes.extend((untimed > 0).then(|| {
        let stops = counted(untimed, "stop has no time, and is", "stops have no time, and are");
        format!("{stops} no event: the drive goes on to the next one that has")
    }));
    Ok(all)
}
