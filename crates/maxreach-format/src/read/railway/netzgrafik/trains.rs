//! The trains of one period: an event at each end of a section, and the drive between the two.

use maxreach_core::Rational;
use num_integer::Integer;

use super::{
    joints::Joints,
    plan::{End, Plan},
    times::{self, HOUR},
};
use crate::{
    ErrorKind, Result, limits,
    named::{Call, periods_to_reach},
    read::{railway::network::Network, watch},
};

/// The departures, or the arrivals, of a run at one end of a section.
#[derive(Clone, Copy)]
pub(super) struct Series {
    first_event: usize,
    count: usize,
    /// The time of the first, which is not reduced to the period.
    pub(super) start: Rational,
    pub(super) frequency: Rational,
}

impl Series {
    fn event(self, repetition: usize) -> usize {
        self.first_event + 2 * repetition
    }

    pub(super) fn events(self) -> impl Iterator<Item = usize> {
        (0..self.count).map(move |repetition| self.event(repetition))
    }

    /// The event that comes first at or after a time.
    pub(super) fn first_from(self, time: Rational) -> Result<usize> {
        let (repetition, _) = periods_to_reach(time.checked_sub(self.start)?, self.frequency)?;
        Ok(self.event(repetition.rem_euclid(self.count as i128) as usize))
    }
}

/// By [`End::index`], the departures there and their arrivals at the opposite end.
pub(super) struct Trains(Vec<Option<[Series; 2]>>);

/// The least common multiple of an hour and the frequencies in use.
pub(super) fn period(plan: &Plan<'_>) -> Result<Rational> {
    let period = plan.ends().try_fold(HOUR as u32, |period, end| {
        // A whole number is a multiple of 15/2 if it is one of 15.
        let minutes = u32::try_from(plan.run(end).frequency.numerator()).ok();
        let common = minutes.map(|minutes| u64::from(period).lcm(&minutes.into()));
        common.and_then(|common| u32::try_from(common).ok()).ok_or_else(|| {
            let message = "the frequencies have no common period of a sensible length";
            plan.sections[end.section].value.error(ErrorKind::Limit, message)
        })
    })?;
    Ok(i64::from(period).into())
}

impl Trains {
    pub(super) fn add(plan: &Plan<'_>, joints: &Joints, network: &mut Network) -> Result<Self> {
        let period = network.period();
        let count = |end| {
            let trains = period.checked_div(plan.run(end).frequency).map(Rational::numerator);
            trains.ok().and_then(|trains| usize::try_from(trains).ok()).unwrap_or(usize::MAX)
        };
        let leaving = plan.ends().filter(|&end| plan.departs(end));
        let events = leaving.map(count).fold(0, usize::saturating_add).saturating_mul(2);
        limits::check(events, limits::EVENTS, "events")?;

        let (destinations, times) =
            (joints.destinations(plan), times::read(plan, joints, network)?);
        let (mut trains, mut first_event) = (Vec::new(), 0);
        for (end, times) in plan.ends().zip(times) {
            let Some([leaves, arrives]) = times else {
                trains.push(None);
                continue;
            };
            let (run, count) = (plan.run(end), count(end));
            let frequency = run.frequency;
            let series = [(first_event, leaves), (first_event + 1, arrives)]
                .map(|(first_event, start)| Series { first_event, count, start, frequency });
            let line = format!("{} to {}", run.name, plan.stations[destinations[end.index()]]);
            for repetition in 0..count {
                watch::proceed(2)?;
                let later = frequency.checked_mul((repetition as i64).into())?;
                let mut add = |kind, end, time: Rational| {
                    let trip = (count > 1).then(|| (repetition + 1).to_string());
                    let station = &*plan.stations[plan.node(end)];
                    let call =
                        Call { train: &line, route: &run.name, block: "", station, stop: station };
                    network.add_event(call, (kind, trip.as_deref()), time.checked_add(later)?)
                };
                let (from, to) = (add("dep", end, leaves)?, add("arr", end.opposite(), arrives)?);
                let drive = network.activity(from, to, arrives.checked_sub(leaves)?);
                let drive =
                    drive.map_err(|error| error.at(plan.sections[end.section].value.text))?;
                network.add_arc(drive.arc, "drive")?;
            }
            first_event += 2 * count;
            trains.push(Some(series));
        }
        Ok(Self(trains))
    }

    pub(super) fn departures(&self, end: End) -> Option<Series> {
        self.0[end.index()].map(|[departures, _]| departures)
    }

    pub(super) fn arrivals(&self, end: End) -> Option<Series> {
        self.0[end.opposite().index()].map(|[_, arrivals]| arrivals)
    }
}
