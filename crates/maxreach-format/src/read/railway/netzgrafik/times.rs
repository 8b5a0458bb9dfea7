//! When the first train of each run leaves and arrives, counted through its whole trip.
//!
//! The editor works `consecutiveTime` out from the minutes in `time`, the whole hours of
//! `travelTime` and the frequency's offset. So it is read as it stands, and only what a converter
//! has left out of it is added.

use maxreach_core::Rational;

use super::{
    REMEDY,
    joints::Joints,
    plan::{End, Plan},
    value::Value,
};
use crate::{
    Error, ErrorKind, Result,
    error::shown,
    named::periods_to_reach,
    read::{railway::network::Network, tally::Tally},
};

pub(super) const HOUR: i64 = 60;
/// By [`End::side`]: the departure from there, and the arrival at the opposite end.
const KEYS: [[&str; 2]; 2] =
    [["sourceDeparture", "targetArrival"], ["targetDeparture", "sourceArrival"]];

/// By [`End::index`]: when the train leaves there, and when it reaches the opposite end.
pub(super) type Times = Vec<Option<[Rational; 2]>>;

struct Reader<'a> {
    plan: &'a Plan<'a>,
    joints: &'a Joints,
    stale: Tally,
    lengthened: Tally,
    other_travel_time: Tally,
    shifted: Tally,
}

pub(super) fn read(plan: &Plan<'_>, joints: &Joints, network: &mut Network) -> Result<Times> {
    let [stale, lengthened, other_travel_time, shifted] = Default::default();
    let mut reader = Reader { plan, joints, stale, lengthened, other_travel_time, shifted };
    let stated = plan.ends().map(|end| plan.departs(end).then(|| reader.stated(end)).transpose());
    let mut times = stated.collect::<Result<Times>>()?;
    // Each drive has two times. If most disagree, `consecutiveTime` was never worked out.
    if reader.stale.count() > times.iter().flatten().count() {
        let cases = reader.stale.message("time disagrees", "times disagree").unwrap_or_default();
        let message = format!("between `time` and `consecutiveTime`, {cases}; {REMEDY}");
        return Err(Error::new(ErrorKind::Ambiguous, message));
    }
    reader.add_offsets(&mut times)?;
    reader.add_hours(&mut times)?;
    reader.report(network);
    Ok(times)
}

/// The whole hours in a time, as minutes.
fn whole_hours(time: Rational) -> Result<Rational> {
    Ok(time.checked_sub(periods_to_reach(-time, HOUR.into())?.1)?)
}

impl Reader<'_> {
    fn stated(&mut self, end: End) -> Result<[Rational; 2]> {
        let section = self.plan.sections[end.section].value;
        let [departure, arrival] = KEYS[end.side];
        let leaves = self.time(section.get(departure)?, end)?;
        let arrives = self.time(section.get(arrival)?, end.opposite())?;
        if arrives < leaves {
            let message = format!(
                "by `consecutiveTime`, {} arrives before it has left the node before; {REMEDY}",
                self.plan.describe(end.opposite())
            );
            return Err(section.get(arrival)?.error(ErrorKind::Number, message));
        }
        Ok([leaves, arrives])
    }

    fn time(&mut self, lock: &Value<'_>, end: End) -> Result<Rational> {
        // The editor counts it as minute 0, and so its `consecutiveTime` means nothing.
        if let (Some(null), None) = (lock.member("time"), lock.optional("time")) {
            let message = format!(
                "{} has no time; give it one, or remove the node from the run",
                self.plan.describe(end)
            );
            return Err(null.error(ErrorKind::Model, message));
        }
        let consecutive = lock.get("consecutiveTime").map_err(|error| error.with_hint(REMEDY))?;
        let time = consecutive.minutes()?;
        if let Some(minute) = lock.optional("time").map(Value::minutes).transpose()?
            && periods_to_reach(time.checked_sub(minute)?, HOUR.into())?.1 != Rational::ZERO
        {
            let case = format!("{minute} and {time} for {}", self.plan.describe(end));
            // The editor works `consecutiveTime` out on import, so a converter need not.
            if self.joints.are_inferred {
                let message = format!("`time` and `consecutiveTime` disagree: {case}; {REMEDY}");
                return Err(consecutive.error(ErrorKind::Ambiguous, message));
            }
            self.stale.add(|| case);
        }
        Ok(time)
    }

    fn terminals(&self) -> impl Iterator<Item = End> {
        self.plan.ends().filter(|&end| self.joints.transition(end).is_none())
    }

    /// The editor starts a run from one of its terminals in the hour of its offset, even against the
    /// direction of a one-way run. A converter's later times may be that late without the offset, so
    /// there the first trip decides.
    fn add_offsets(&mut self, times: &mut Times) -> Result<()> {
        let (plan, is_converted) = (self.plan, self.joints.are_inferred);
        let mut has_offset = vec![None; plan.runs.len()];
        for end in self.terminals().filter(|&end| !is_converted || plan.departs(end)) {
            let (section, offset) = (&plan.sections[end.section], plan.run(end).offset);
            let departure = section.value.optional(KEYS[end.side][0]);
            let leaves = departure.and_then(|it| it.optional("consecutiveTime")?.minutes().ok());
            let has_it = offset == Rational::ZERO || leaves.is_none_or(|it| it >= offset);
            let known = has_offset[section.run].get_or_insert(has_it);
            *known |= has_it && !is_converted;
        }
        let lacks_offset: Vec<_> = has_offset.into_iter().map(|it| it == Some(false)).collect();
        for end in plan.ends().filter(|end| lacks_offset[plan.sections[end.section].run]) {
            for time in times[end.index()].iter_mut().flatten() {
                *time = time.checked_add(plan.run(end).offset)?;
            }
        }
        for (run, _) in plan.runs.iter().zip(lacks_offset).filter(|it| it.1) {
            self.shifted.add(|| format!("{} by {}", shown(&run.name), run.offset));
        }
        Ok(())
    }

    /// Gives each drive the whole hours of its `travelTime`, and moves the rest of its trip on.
    fn add_hours(&mut self, times: &mut Times) -> Result<()> {
        let mut is_done = vec![false; times.len()];
        // A run that goes round in a ring has no terminal.
        let starts: Vec<_> = self.terminals().chain(self.plan.ends()).collect();
        for start in starts {
            let (mut next, mut added, mut arrived) = (Some(start), Rational::ZERO, Rational::ZERO);
            while let Some(end) = next
                && let Some([leaves, arrives]) = times[end.index()]
                && !std::mem::replace(&mut is_done[end.index()], true)
            {
                // Later times may have those hours already.
                let needed = -whole_hours(leaves.checked_sub(arrived)?)?;
                added = added.min(needed.max(Rational::ZERO));
                let leaves_at = leaves.checked_add(added)?;
                added =
                    added.checked_add(self.lacking_hours(end, arrives.checked_sub(leaves)?)?)?;
                arrived = arrives.checked_add(added)?;
                times[end.index()] = Some([leaves_at, arrived]);
                next = self.joints.transition(end.opposite()).map(|it| it.onward);
            }
        }
        Ok(())
    }

    /// The whole hours of a section's `travelTime` that a drive of this length lacks.
    fn lacking_hours(&mut self, end: End, drive: Rational) -> Result<Rational> {
        let plan = self.plan;
        let stated = |key| plan.sections[end.section].value.optional(key)?.optional("time");
        let backward = stated("backwardTravelTime").filter(|_| end.side == 1);
        let Some(travel) = backward.or_else(|| stated("travelTime")) else {
            return Ok(Rational::ZERO);
        };
        let travel = travel.minutes()?;
        // A drive of 59 that should take 60 lacks a minute, and no hour.
        let nearest = whole_hours(travel.checked_sub(drive)?.checked_add((HOUR / 2).into())?)?;
        let lacking = whole_hours(travel)?.checked_sub(whole_hours(drive)?)?;
        let lacking = lacking.min(nearest).max(Rational::ZERO);
        let read = drive.checked_add(lacking)?;
        let case = |other| format!("{} drives on for {read}, not {other}", plan.describe(end));
        if lacking > Rational::ZERO {
            self.lengthened.add(|| case(drive));
        }
        if read != travel {
            self.other_travel_time.add(|| case(travel));
        }
        Ok(lacking)
    }

    fn report(&self, network: &mut Network) {
        network.warnings.extend(self.stale.message(
            "`time` is another minute than its `consecutiveTime`, which is the one that is read",
            "values of `time` are another minute than their `consecutiveTime`, which is the one \
             that is read",
        ));
        network.warnings.extend(self.other_travel_time.message(
            "drive goes by its times, which disagree with its `travelTime`",
            "drives go by their times, which disagree with their `travelTime`",
        ));
        network.notes.extend(self.lengthened.message(
            "drive gets the whole hours of its `travelTime`",
            "drives get the whole hours of their `travelTime`",
        ));
        network.warnings.extend(self.shifted.message(
            "run is moved by its frequency's offset, which its times lack",
            "runs are moved by their frequency's offset, which their times lack",
        ));
    }
}
