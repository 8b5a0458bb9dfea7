//! One service day of a GTFS feed. The format has times alone: `docs/gtfs.md` states which
//! activities we read into them.

mod calendar;
mod connections;
mod day;
mod feed;
mod ids;
mod network;
mod rules;
mod stop_times;
mod table;
mod trips;

pub(in crate::read) use self::feed::Feed;
use self::{
    calendar::Services,
    day::Day,
    network::{Routes, Stops},
    rules::Rules,
    trips::Trips,
};
use crate::{
    Error, ErrorKind, ReadOptions, Result,
    named::{NO_HEADWAYS, NO_RESERVE, NamedModel},
};

const LESS: &str = "take less of the day with the setting `route` or the setting `between`";

/// What the user should hear about a feed.
#[derive(Default)]
struct Remarks {
    notes: Vec<String>,
    warnings: Vec<String>,
}

pub(in crate::read) fn read(mut feed: Feed<'_>, options: &ReadOptions) -> Result<NamedModel> {
    let (feed, remarks) = (&mut feed, &mut Remarks::default());
    feed.require_files()?;
    let services = Services::read(feed, options.date, remarks)?;
    let routes = Routes::read(feed, &options.routes, remarks)?;
    let trips = Trips::read(feed, &services, &routes, remarks)?;
    let Some(date) = options.date.filter(|_| !trips.running.is_empty()) else {
        let whose = if options.routes.is_empty() { "" } else { " of these routes" };
        let fault = match options.date {
            Some(date) => format!("no trip{whose} runs on {} {date}", date.weekday()),
            None => "a feed is read one service day at a time, so give the setting `date`".into(),
        };
        let covered = match services.span(&trips.uses_service) {
            Some((first, last)) => format!("the feed has trips{whose} from {first} to {last}"),
            None => format!("the feed has trips{whose} on no day"),
        };
        return Err(Error::new(ErrorKind::Model, fault).with_hint(covered));
    };
    let stops = Stops::read(feed, remarks)?;
    let frequencies = trips.frequencies(feed, remarks)?;
    let rules = Rules::read(feed, (&stops, &routes, &trips), remarks)?;
    let times = stop_times::read(feed, &trips, &stops, remarks)?;
    let day = Day::of((&stops, &routes, &trips), &times, frequencies, options.between, remarks)?;
    let connections = connections::of(&day, &rules, remarks)?.into();
    let model = NamedModel { connections, ..day.into_model(date, remarks)? };
    let Remarks { notes, warnings } = std::mem::take(remarks);
    let lacking = [NO_RESERVE, NO_HEADWAYS].map(String::from);
    Ok(model.with_notes(notes).with_notes(lacking).with_warnings(warnings))
}
