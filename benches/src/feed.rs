//! A GTFS feed of shuttle routes, with ten services of which one runs on [`DATE`].

use std::{
    fs::File,
    io::{BufWriter, Write},
};

use anyhow::Result;
use fastrand::Rng;
use tempfile::TempDir;

pub(crate) const DATE: &str = "2026-03-04";
/// Each runs for one month, from January on.
const SERVICES: usize = 10;
const STOPS: usize = 20;
/// So many routes share the stops of a trunk, where headways pass delays from one to the next.
const ON_A_TRUNK: usize = 5;
const TRUNK: std::ops::Range<usize> = 8..12;
const ROUND_TRIPS: usize = 100;
/// In seconds.
const FIRST_DEPARTURE: usize = 5 * 3_600;
const INTERVAL: usize = 600;
const DWELL: usize = 20;
const LAYOVER: usize = 240;

const FILES: [(&str, &str); 6] = [
    ("agency", "agency_name,agency_url,agency_timezone\nShuttles,https://example.org,Etc/UTC"),
    (
        "calendar",
        "service_id,monday,tuesday,wednesday,thursday,friday,saturday,sunday,start_date,end_date",
    ),
    ("stops", "stop_id,stop_name,stop_lat,stop_lon"),
    ("routes", "route_id,route_short_name,route_type"),
    ("trips", "route_id,service_id,trip_id,direction_id,block_id"),
    ("stop_times", "trip_id,arrival_time,departure_time,stop_id,stop_sequence"),
];

/// A folder with about so many stop times, in whole routes of 40,000.
pub(crate) fn generate(stop_times: usize) -> Result<TempDir> {
    let (folder, mut rng) = (tempfile::tempdir()?, Rng::with_seed(1));
    let count = stop_times.div_ceil(SERVICES * ROUND_TRIPS * 2 * STOPS);
    let [agency, calendar, stops, routes, trips, times] = FILES.map(|(name, header)| {
        let mut file = BufWriter::new(File::create(folder.path().join(format!("{name}.txt")))?);
        writeln!(file, "{header}").map(|()| file)
    });
    let mut files = [agency?, calendar?, stops?, routes?, trips?, times?];
    let [_, calendar, stops, routes, trips, times] = &mut files;
    for month in 1..=SERVICES {
        writeln!(calendar, "M{month},1,1,1,1,1,1,1,2026{month:02}01,2026{month:02}28")?;
    }
    for route in 0..count {
        writeln!(routes, "R{route},L{route},3")?;
        let owner = |nth| if TRUNK.contains(&nth) { route - route % ON_A_TRUNK } else { route };
        let stop = |nth| owner(nth) * STOPS + nth;
        for nth in (0..STOPS).filter(|&nth| owner(nth) == route) {
            writeln!(stops, "S{0},Stop {0},47.{route:03},8.{nth:02}", stop(nth))?;
        }
        // No route overtakes another on their trunk.
        let drive = |nth| if TRUNK.contains(&nth) { 120 } else { rng.usize(60..180) };
        let drives: Vec<_> = (1..STOPS).map(drive).collect();
        let one_way = drives.iter().sum::<usize>() + (STOPS - 2) * DWELL + LAYOVER;
        let (vehicles, offset) = ((2 * one_way).div_ceil(INTERVAL), rng.usize(..INTERVAL));
        for (month, nth) in (1..=SERVICES).flat_map(|it| (0..2 * ROUND_TRIPS).map(move |n| (it, n)))
        {
            let (round, direction, trip) = (nth / 2, nth % 2, format!("T{route}-{month}-{nth}"));
            let block = round % vehicles;
            writeln!(trips, "R{route},M{month},{trip},{direction},B{route}-{month}-{block}")?;
            let mut time = FIRST_DEPARTURE + offset + round * INTERVAL + direction * one_way;
            for call in 0..STOPS {
                let at = if direction == 0 { call } else { STOPS - 1 - call };
                let arrival = time + if call == 0 { 0 } else { drives[at + direction - 1] };
                time = arrival + if call == 0 || call == STOPS - 1 { 0 } else { DWELL };
                let [arrival, departure] = [arrival, time].map(clock);
                writeln!(times, "{trip},{arrival},{departure},S{},{}", stop(at), call + 1)?;
            }
        }
    }
    files.iter_mut().try_for_each(Write::flush)?;
    Ok(folder)
}

fn clock(seconds: usize) -> String {
    format!("{:02}:{:02}:{:02}", seconds / 3_600, seconds / 60 % 60, seconds % 60)
}
