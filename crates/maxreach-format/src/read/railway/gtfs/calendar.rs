//! `calendar.txt` and `calendar_dates.txt`: which services run on the day.

use super::{Remarks, feed::Feed, ids::Ids, table::Row};
use crate::{Date, ErrorKind, Result, error::shown, read::tally::Tally};

const WEEKDAYS: [&str; 7] =
    ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"];

pub(super) struct Services {
    pub(super) ids: Ids,
    all: Vec<Service>,
}

#[derive(Default, PartialEq)]
struct Service {
    /// Its weekdays, and the dates between which it runs on them.
    week: Option<([bool; 7], [Date; 2])>,
    /// The first and the last date that is added to those.
    added: Option<[Date; 2]>,
    /// Of the day: whether its week has it, whether it is added, and whether it is removed.
    is_regular: bool,
    is_added: bool,
    is_removed: bool,
}

fn is_in(week: &([bool; 7], [Date; 2]), date: Date) -> bool {
    let (days, [first, last]) = *week;
    days[usize::from(date.weekday().number_days_from_monday())] && (first..=last).contains(&date)
}

impl Services {
    pub(super) fn read(
        feed: &mut Feed<'_>,
        day: Option<Date>,
        remarks: &mut Remarks,
    ) -> Result<Self> {
        let (mut ids, mut all) = (Ids::of("calendar.txt or calendar_dates.txt"), Vec::new());
        let mut table = feed.open("calendar.txt")?;
        let [id, start, end] = table.columns(["service_id", "start_date", "end_date"])?;
        let weekdays = table.columns(WEEKDAYS)?;
        table.each(remarks, |row| {
            let mut days = [false; 7];
            for (runs, column) in days.iter_mut().zip(weekdays) {
                *runs = row.required(column, |row, it| row.code(it, [0, 1]))? == 1;
            }
            let week = (days, [row.required(start, Row::date)?, row.required(end, Row::date)?]);
            if week.1[0] > week.1[1] {
                return Err(row.fault(end, ErrorKind::Number, "is before the start_date"));
            }
            let is_regular = day.is_some_and(|day| is_in(&week, day));
            ids.define(
                (row, id),
                &mut all,
                Service { week: Some(week), is_regular, ..Service::default() },
            )
        })?;

        let (mut table, mut torn) = (feed.open("calendar_dates.txt")?, Tally::default());
        let [id, date, exception] = table.columns(["service_id", "date", "exception_type"])?;
        table.each(remarks, |row| {
            let (number, is_new) = ids.declare(row, id)?;
            all.extend(is_new.then(Service::default));
            let (service, date) = (&mut all[number], row.required(date, Row::date)?);
            let adds = row.required(exception, |row, it| row.code(it, [1, 2]))? == 1;
            if adds {
                let [first, last] = service.added.unwrap_or([date; 2]);
                service.added = Some([first.min(date), last.max(date)]);
            }
            if Some(date) != day {
                return Ok(true);
            }
            let own = if adds { &mut service.is_added } else { &mut service.is_removed };
            let is_new = !std::mem::replace(own, true);
            if is_new && service.is_added && service.is_removed {
                torn.add(|| shown(&row.text(id)));
            }
            Ok(is_new)
        })?;
        remarks.warnings.extend(torn.message(
            "service is both added and removed on this day, and is taken not to run",
            "services are both added and removed on this day, and are taken not to run",
        ));
        Ok(Self { ids, all })
    }

    pub(super) fn len(&self) -> usize {
        self.all.len()
    }

    /// Whether calendar_dates.txt takes days from it, and nothing gives it any.
    pub(super) fn is_only_removed(&self, service: u32) -> bool {
        let it = &self.all[service as usize];
        it.week.is_none() && it.added.is_none()
    }

    pub(super) fn runs(&self, service: u32) -> bool {
        let it = &self.all[service as usize];
        (it.is_regular || it.is_added) && !it.is_removed
    }

    /// The first and the last day of the services that are used, whatever is removed from them.
    pub(super) fn span(&self, is_used: &[bool]) -> Option<(Date, Date)> {
        let days = self.all.iter().zip(is_used).filter(|it| *it.1).flat_map(|(service, _)| {
            let regular = service.week.iter().flat_map(|week| {
                let near_ends =
                    (0..7).flat_map(|days| [week.1[0].after(days), week.1[1].after(-days)]);
                near_ends.flatten().filter(|&date| is_in(week, date))
            });
            regular.chain(service.added.into_iter().flatten())
        });
        days.clone().min().zip(days.max())
    }
}
