//! `routes.txt` and `stops.txt`.

use super::{
    Remarks,
    feed::Feed,
    ids::Ids,
    table::{Column, Row},
};
use crate::{ErrorKind, Result, Wildcard, error::shown, names::not_among};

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
        let (mut ids, mut all, mut children) = (Ids::of("stops.txt"), Vec::new(), Vec::new());
        table.each(remarks, |row| {
            let (name, parent_id) = (first_name(row, &[name, id]), row.bytes(parent).into());
            let stop = Stop { id: row.text(id).into(), name, parent_id, parent: None };
            let is_new = ids.define((row, id), &mut all, stop)?;
            children.extend((is_new && !row.bytes(parent).is_empty()).then(|| all.len() - 1));
            Ok(is_new)
        })?;
        // A station may come after its platforms. pandas writes `20.0` in a column with blanks.
        for &child in &children {
            let id = &all[child].parent_id;
            all[child].parent = ids.get(id).or_else(|| ids.get(id.strip_suffix(b".0")?));
        }
        let orphans =
            Vec::from_iter(children.iter().copied().filter(|&it| all[it].parent.is_none()));
        if let Some(&first) = orphans.first() {
            let complaint = "is not in stops.txt";
            if orphans.len() < children.len() {
                // The file is read again for the place.
                let at_fault = all[first].parent_id.clone();
                feed.open("stops.txt")?.with_line_breaks().each(remarks, |row| {
                    match row.bytes(parent) {
                        id if *id == *at_fault => {
                            Err(row.fault(parent, ErrorKind::Name, complaint))
                        }
                        _ => Ok(true),
                    }
                })?;
            }
            // Tools that cut a feed down drop all stations, whose ids still tell what belongs together.
            let (file, stop) = (feed.label("stops.txt"), shown(&all[first].id));
            remarks.warnings.push(format!(
                "{file}: no parent_station has a row, not that of {stop} either, so each only ties its \
                 stops together"
            ));
        }
        for orphan in orphans {
            let station = ids.number(&all[orphan].parent_id);
            all[orphan].parent = Some(station);
            all.extend((station as usize == all.len()).then(Stop::default));
        }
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
