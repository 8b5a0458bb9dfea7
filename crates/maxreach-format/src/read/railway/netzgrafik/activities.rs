//! What ties the drives together: stops, turnarounds, headways and connections.

use std::collections::{BTreeMap, BTreeSet, HashSet};

use maxreach_core::Rational;

use super::{
    REMEDY,
    joints::{Joints, Transition},
    plan::{End, Plan},
    trains::{Series, Trains},
    value::Value,
};
use crate::{
    Conflict, ErrorKind, Result,
    error::shown,
    read::{
        railway::network::{Activity, Network},
        tally::Tally,
        watch,
    },
};

/// The editor has minutes alone, so to it a train that leaves before it arrives waits for nearly an
/// hour. Longer stops than this are taken for that.
const LONGEST_STOP: i64 = 50;

struct Activities<'a> {
    plan: &'a Plan<'a>,
    joints: &'a Joints,
    trains: &'a Trains,
    network: &'a mut Network,
    /// The settings that the file lacks, each with its value.
    defaults: BTreeSet<String>,
    long_stops: Tally,
}

pub(super) fn add(
    plan: &Plan<'_>,
    joints: &Joints,
    trains: &Trains,
    network: &mut Network,
) -> Result<()> {
    let (defaults, long_stops) = Default::default();
    let mut activities = Activities { plan, joints, trains, network, defaults, long_stops };
    activities.add_stops_and_turnarounds()?;
    activities.add_headways()?;
    activities.add_connections()?;
    let mut defaults = Tally::default();
    activities.defaults.into_iter().for_each(|setting| defaults.add(|| setting));
    network.notes.extend(defaults.message(
        "setting is missing, and is taken as the editor takes it",
        "settings are missing, and are taken as the editor takes them",
    ));
    Ok(())
}

impl Activities<'_> {
    /// A duration, or the editor's default for it. `owner` names the object that lacks it.
    fn setting(
        &mut self,
        object: &Value<'_>,
        key: &str,
        owner: &str,
        default: i64,
    ) -> Result<Rational> {
        object.optional(key).map(Value::duration).unwrap_or_else(|| {
            self.defaults.insert(format!("`{key}` of {} is {default}", shown(owner)));
            Ok(default.into())
        })
    }

    /// A setting of the run's category.
    fn of_category(&mut self, end: End, key: &str, default: i64) -> Result<Rational> {
        let category = self.plan.run(end).category;
        self.setting(category, key, category.label("shortName")?, default)
    }

    fn headway(&mut self, end: End) -> Result<Rational> {
        let is_freight = matches!(self.plan.run(end).category.label("shortName")?, "G" | "GEX");
        self.of_category(end, "sectionHeadway", if is_freight { 3 } else { 2 })
    }

    /// What each train does once it has arrived: it goes on, or it turns round.
    fn add_stops_and_turnarounds(&mut self) -> Result<()> {
        let (plan, mut seen, mut broken) = (self.plan, HashSet::new(), Tally::default());
        for end in plan.ends() {
            let transition = self.joints.transition(end);
            if transition.is_none()
                && !seen.insert((plan.sections[end.section].run, plan.node(end)))
            {
                broken.add(|| plan.describe(end));
            }
            let onward = transition.map_or(end, |transition| transition.onward);
            let Some(series) = self.series(end, onward) else { continue };
            if let Some(transition) = transition {
                self.add_stops(end, transition, series)?;
                continue;
            }
            // Both series are evenly spaced, so the next departure is first in, first out.
            let least = self.of_category(end, "minimalTurnaroundTime", 8)?;
            for turnaround in self.to_next_departures(series, least)? {
                self.network.add_arc(turnaround.arc, "turnaround")?;
            }
        }
        self.network.notes.extend(broken.message(
            "run ends twice in one node with no transition, and passes no delay through it",
            "runs end twice in one node with no transition, and pass no delay through it",
        ));
        self.network.warnings.extend(self.long_stops.message(
            "train stands where it has no stop, or for nearly an hour, and makes up delay there",
            "trains stand where they have no stop, or for nearly an hour, and make up delay there",
        ));
        Ok(())
    }

    fn series(&self, arrive: End, leave: End) -> Option<(Series, Series)> {
        self.trains.arrivals(arrive).zip(self.trains.departures(leave))
    }

    fn add_stops(
        &mut self,
        end: End,
        transition: Transition,
        (arrivals, departures): (Series, Series),
    ) -> Result<()> {
        let plan = self.plan;
        let scheduled = departures.start.checked_sub(arrivals.start)?;
        if scheduled < Rational::ZERO {
            let message = format!(
                "by `consecutiveTime`, {} leaves before it has arrived; {REMEDY}",
                plan.describe(end)
            );
            let section = plan.sections[transition.onward.section].value;
            return Err(section.error(ErrorKind::Number, message));
        }
        if scheduled > if transition.is_non_stop { 0 } else { LONGEST_STOP }.into() {
            self.long_stops.add(|| format!("{} for {scheduled}", plan.describe(end)));
        }
        let mut least = Rational::ZERO;
        if !transition.is_non_stop && scheduled > least {
            let class = plan.run(end).category.get("fachCategory")?.word()?;
            let stops = plan.nodes[plan.node(end)].get("trainrunCategoryHaltezeiten")?;
            least = stops.get(class)?.get("haltezeit")?.duration()?.min(scheduled);
        }
        for (from, to) in arrivals.events().zip(departures.events()) {
            self.network.add_arc(self.network.lasting(from, to, least, scheduled)?.arc, "wait")?;
        }
        Ok(())
    }

    /// From each arrival to the first departure that is at least `least` later.
    fn to_next_departures(
        &self,
        (arrivals, departures): (Series, Series),
        least: Rational,
    ) -> Result<Vec<Activity>> {
        let activity = |from| {
            watch::proceed(1)?;
            let to = departures.first_from(self.network.time(from).checked_add(least)?)?;
            self.network.activity(from, to, least)
        };
        arrivals.events().map(activity).collect()
    }

    fn add_connections(&mut self) -> Result<()> {
        let (plan, joints, mut passing) = (self.plan, self.joints, Tally::default());
        for &[a, b] in &joints.connections {
            if let Some(end) = [a, b].into_iter().find(|&end| joints.passes(end)) {
                passing.add(|| plan.describe(end));
                continue;
            }
            for (arrive, leave) in [(a, b), (b, a)] {
                let Some(series) = self.series(arrive, leave) else { continue };
                let node = plan.node(arrive);
                let least =
                    self.setting(&plan.nodes[node], "connectionTime", &plan.stations[node], 0)?;
                for connection in self.to_next_departures(series, least)? {
                    self.network.add_connection(connection, series.1.frequency, None)?;
                }
            }
        }
        self.network.warnings.extend(passing.message(
            "connection is left out, as a train does not stop for it",
            "connections are left out, as a train does not stop for them",
        ));
        Ok(())
    }

    /// Between successive trains from one node to another, where they enter and where they leave.
    fn add_headways(&mut self) -> Result<()> {
        let (plan, mut queues) = (self.plan, BTreeMap::<_, Vec<_>>::new());
        for end in plan.ends() {
            let Some((exits, entries)) = self.series(end.opposite(), end) else { continue };
            let (headway, run) = (self.headway(end)?, plan.sections[end.section].run);
            for (is_exit, series) in [(false, entries), (true, exits)] {
                let passes = series.events().map(|it| (self.network.time(it), run, it, headway));
                let track = (plan.node(end), plan.node(end.opposite()), is_exit);
                queues.entry(track).or_default().extend(passes);
            }
        }
        let (network, mut violated) = (&mut *self.network, Tally::default());
        for mut queue in queues.into_values().filter(|queue| queue.len() > 1) {
            queue.sort_unstable();
            for (position, &(time, _, from, least)) in queue.iter().enumerate() {
                let wraps = position + 1 == queue.len();
                let (next, _, to, _) = queue[if wraps { 0 } else { position + 1 }];
                let next = if wraps { next.checked_add(network.period())? } else { next };
                let scheduled = next.checked_sub(time)?;
                // However close the two are, a late train still holds up the one behind.
                network.add_arc(
                    network.lasting(from, to, least.min(scheduled), scheduled)?.arc,
                    "headway",
                )?;
                if scheduled < least {
                    let [ahead, behind] = [from, to].map(|event| network.shown(event));
                    violated.add(|| format!("{behind} is {scheduled} after {ahead}, not {least}"));
                    network.conflicts.push(Conflict {
                        from,
                        to,
                        kind: "headway",
                        scheduled,
                        least,
                        most: None,
                    });
                }
            }
        }
        network.warnings.extend(violated.message(
            "headway is violated by the timetable, and is read as the gap that it leaves",
            "headways are violated by the timetable, and are read as the gaps that it leaves",
        ));
        Ok(())
    }
}
