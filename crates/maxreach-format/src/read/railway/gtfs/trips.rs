//! `trips.txt` and `frequencies.txt`.

use std::hash::BuildHasher;

use hashbrown::{DefaultHashBuilder, HashSet};

use super::{Remarks, calendar::Services, feed::Feed, ids::Ids, network::Routes, table::Row};
use crate::{
    ErrorKind, Result,
    error::{counted, shown},
    limits,
    read::tally::Tally,
};

pub(super) struct Trips {
    pub(super) ids: Ids,
    /// For each id, its position among those that are running.
    positions: Vec<Option<u32>>,
    /// Those of the chosen routes that run on the day, in the order of their rows.
    pub(super) running: Vec<Trip>,
    /// For each service, whether a trip of those routes has it.
    pub(super) uses_service: Vec<bool>,
}

pub(super) struct Trip {
    pub(super) id: String,
    pub(super) route: u32,
    pub(super) direction: Option<u32>,
    /// This and the next two may be empty.
    pub(super) block: String,
    /// Such as a train's number.
    pub(super) short_name: String,
    pub(super) headsign: String,
}

/// A running trip that starts every so often, from one time up to another.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Frequency {
    pub(super) trip: u32,
    pub(super) times: [u32; 2],
    pub(super) every: u32,
}

impl Trips {
    pub(super) fn read(
        feed: &mut Feed<'_>,
        services: &Services,
        routes: &Routes,
        remarks: &mut Remarks,
    ) -> Result<Self> {
        let mut table = feed.open("trips.txt")?;
        let [id, route, service_id] = table.columns(["trip_id", "route_id", "service_id"])?;
        let [direction, block, short_name, headsign] =
            table.optional(["direction_id", "block_id", "trip_short_name", "trip_headsign"])?;
        let (mut ids, mut other_blocks) = (Ids::of("trips.txt"), HashSet::new());
        let (mut positions, mut running) = (Vec::new(), Vec::new());
        let (mut uses_service, mut values) = (vec![false; services.len()], Vec::new());
        let (hasher, mut dayless) = (DefaultHashBuilder::default(), Tally::default());
        table.each(remarks, |row| {
            let (route, service) =
                (routes.ids.require(row, route)?, services.ids.require(row, service_id)?);
            let direction = row.code(direction, [0, 1])?;
            let value = (route, service, direction, hasher.hash_one(row.bytes(block)));
            if !ids.define((row, id), &mut values, value)? {
                return Ok(false);
            }
            let is_chosen = routes.all[route as usize].is_chosen;
            let is_first =
                is_chosen && !std::mem::replace(&mut uses_service[service as usize], true);
            if is_first && services.is_only_removed(service) {
                dayless.add(|| shown(&row.text(service_id)));
            }
            let runs = is_chosen && services.runs(service);
            positions.push(runs.then_some(running.len() as u32));
            if runs {
                let [id, short_name, headsign] = [id, short_name, headsign].map(|it| row.name(it));
                let block = row.text(block).into();
                running.push(Trip { id, route, direction, block, short_name, headsign });
            } else if services.runs(service) && !row.bytes(block).is_empty() {
                other_blocks.insert(row.text(block).into_owned());
            }
            Ok(true)
        })?;
        remarks.warnings.extend(dayless.message(
            "service has days removed and none given, so its trips never run",
            "services have days removed and none given, so their trips never run",
        ));
        let shared = running.iter().filter(|it| other_blocks.contains(&it.block)).count();
        remarks.notes.extend((shared > 0).then(|| {
            let trips = counted(shared, "trip shares its vehicle", "trips share their vehicles");
            format!(
                "{trips} with routes that are left out, so less delay is handed on than would be"
            )
        }));
        Ok(Self { ids, positions, running, uses_service })
    }

    /// The position among those that are running of the trip that has this number among all.
    pub(super) fn position(&self, trip: u32) -> Option<u32> {
        self.positions[trip as usize]
    }

    pub(super) fn frequencies(
        &self,
        feed: &mut Feed<'_>,
        remarks: &mut Remarks,
    ) -> Result<Vec<Frequency>> {
        let mut table = feed.open("frequencies.txt")?;
        let [id, start, end, headway] =
            table.columns(["trip_id", "start_time", "end_time", "headway_secs"])?;
        let [exact] = table.optional(["exact_times"])?;
        let (mut all, mut loose) = (HashSet::new(), 0);
        table.each(remarks, |row| {
            let trip = self.position(self.ids.require(row, id)?);
            let times = [row.required(start, Row::time)?, row.required(end, Row::time)?];
            let (every, is_exact) =
                (row.required(headway, Row::whole)?, row.code(exact, [0, 1])? == Some(1));
            if times[0] > times[1] {
                return Err(row.fault(
                    end,
                    ErrorKind::Number,
                    "is before the start_time; after midnight, hours go on from 24",
                ));
            }
            if every == 0 {
                return Err(row.fault(headway, ErrorKind::Number, "must be more than 0"));
            }
            let Some(trip) = trip else { return Ok(true) };
            limits::check(all.len() + 1, limits::EVENTS, "frequencies on the day")?;
            let is_new = all.insert(Frequency { trip, times, every });
            loose += usize::from(is_new && !is_exact);
            Ok(is_new)
        })?;
        remarks.notes.extend((loose > 0).then(|| {
            let rows = counted(loose, "frequency has", "frequencies have");
            format!("{rows} no exact times, and trips are taken to start at even intervals")
        }));
        Ok(all.into_iter().collect())
    }
}
