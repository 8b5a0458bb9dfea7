//! `routes.txt` and `stops.txt`.

use super::{
    Remarks,
    feed::Feed,
    table::{Column, Ids, Row},
};
use crate::{Result, Wildcard, error::shown, names::not_among, read::tally::Tally};

pub(super) struct Routes {
    pub(super) ids: Ids,
    pub(super) all: Vec<Route>,
}

#[derive(PartialEq)]
pub(super) struct Route {
    pub(super) name: String,
    pub(super) is_chosen: bool,
}

/// The first of these cells that is not blank.
fn first_name(row: &Row, columns: &[Column]) -> String {
    columns.iter().map(|&it| row.name(it)).find(|name| !name.is_empty()).unwrap_or_default()
}

impl Routes {
    /// A route is chosen if one of the patterns matches its id or a name, or if there is none.
    pub(super) fn read(
        feed: &mut Feed<'_>,
        patterns: &[Wildcard],
        remarks: &mut Remarks,
    ) -> Result<Self> {
        let mut table = feed.open("routes.txt")?.with_line_breaks();
        let [id] = table.columns(["route_id"])?;
        let [short, long] = table.optional(["route_short_name", "route_long_name"])?;
        let (mut ids, mut all) = (Ids::of("routes.txt"), Vec::new());
        let mut is_met = vec![false; patterns.len()];
        table.each(remarks, |row| {
            let mut is_chosen = patterns.is_empty();
            for (pattern, is_met) in patterns.iter().zip(&mut is_met) {
                let matches = |name: String| !name.is_empty() && pattern.matches(&name);
                if [short, long, id].into_iter().any(|it| matches(row.name(it))) {
                    (is_chosen, *is_met) = (true, true);
                }
            }
            ids.define(
                (row, id),
                &mut all,
                Route { name: first_name(row, &[short, long, id]), is_chosen },
            )
        })?;
        if let Some((pattern, _)) = patterns.iter().zip(is_met).find(|it| !it.1) {
            return Err(not_among("route", pattern.text(), all.iter().map(|it| &*it.name)));
        }
        Ok(Self { ids, all })
    }
}

pub(super) struct Stops {
    pub(super) ids: Ids,
    pub(super) all: Vec<Stop>,
}

#[derive(Default, PartialEq)]
pub(super) struct Stop {
    pub(super) id: String,
    name: String,
    parent_id: Box<[u8]>,
    pub(super) parent: Option<u32>,
}

impl Stops {
    pub(super) fn read(feed: &mut Feed<'_>, remarks: &mut Remarks) -> Result<Self> {
        let mut table = feed.open("stops.txt")?.with_line_breaks();
        let [id] = table.columns(["stop_id"])?;
        let [name, parent] = table.optional(["stop_name", "parent_station"])?;
        let (mut ids, mut all) = (Ids::of("stops.txt"), Vec::new());
        table.each(remarks, |row| {
            let (name, parent_id) = (first_name(row, &[name, id]), row.bytes(parent).into());
            ids.define(
                (row, id),
                &mut all,
                Stop { id: row.text(id).into(), name, parent_id, parent: None },
            )
        })?;
        // A station may come after its platforms. Tools that cut a feed down drop the stations, whose
        // ids still say which stops belong together; and pandas writes `20.0` in a column with blanks.
        let mut missing = Tally::default();
        for stop in 0..all.len() {
            let id = std::mem::take(&mut all[stop].parent_id);
            let known = ids.get(&id).or_else(|| ids.get(id.strip_suffix(b".0")?));
            all[stop].parent = known.or_else(|| (!id.is_empty()).then(|| ids.number(&id)));
            if all[stop].parent == Some(all.len() as u32) {
                let id = String::from_utf8_lossy(&id).into_owned();
                missing.add(|| format!("{} of the stop {}", shown(&id), shown(&all[stop].id)));
                all.push(Stop { id, ..Stop::default() });
            }
        }
        let missing = missing.message(
            "parent_station has no row, and only ties its stops together",
            "parent stations have no rows, and only tie their stops together",
        );
        remarks.warnings.extend(missing.map(|it| format!("{}: {it}", feed.label("stops.txt"))));
        Ok(Self { ids, all })
    }

    /// The stop's parent, or else itself.
    pub(super) fn station(&self, stop: u32) -> u32 {
        self.all[stop as usize].parent.unwrap_or(stop)
    }

    pub(super) fn station_name(&self, stop: u32) -> &str {
        let [station, own] = [self.station(stop), stop].map(|it| &self.all[it as usize].name);
        if station.is_empty() { own } else { station }
    }
}
