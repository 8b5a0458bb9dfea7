//! Targets of two to four constraints on a plant, such as people ask.
//!
//! Their numbers come from random runs and from no engine, so the questions stay as engines change.

use std::ops::RangeInclusive;

use fastrand::Rng;

use crate::plants::Plant;

const RUNS: usize = 6;
/// The last step that a question may take its numbers from.
const LAST_STEP: usize = 40;
/// Events this close in the plant's list affect each other.
const NEAR: usize = 8;

/// Where a target's numbers come from.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Aim {
    /// One step of one run, so the target is reachable.
    Seen,
    /// Each is the extreme of all runs: reachable alone, but perhaps not with the others.
    Extreme,
    /// The same, with the last one past its extreme.
    Beyond,
}

pub(crate) const AIMS: [Aim; 3] = [Aim::Seen, Aim::Extreme, Aim::Beyond];

/// An event, so many steps back.
type Time = (usize, usize);

/// A time less another, or less its own schedule.
type Quantity = (Time, Option<Time>);

pub(crate) struct Targets<'a> {
    plant: &'a Plant,
    runs: Vec<Vec<Vec<i64>>>,
}

impl<'a> Targets<'a> {
    pub(crate) fn new(plant: &'a Plant, rng: &mut Rng) -> Self {
        Self { plant, runs: (0..RUNS).map(|_| plant.run(LAST_STEP, rng)).collect() }
    }

    /// A target for these steps, the first of which is 2 or more.
    pub(crate) fn draw(&self, aim: Aim, steps: RangeInclusive<usize>, rng: &mut Rng) -> String {
        let events = self.plant.names.len();
        let (count, centre) = (rng.usize(2..=4), rng.usize(..events));
        let seen = rng.usize(..RUNS * steps.clone().count());
        let (mut constraints, mut used) = (Vec::new(), Vec::new());
        // A quantity that never changes makes a dull question, so it is a last resort.
        for attempt in 0.. {
            let reach = if rng.u8(..4) == 0 { events } else { NEAR };
            let quantity = self.quantity((centre + rng.usize(..reach)) % events, rng);
            let values = self.values(quantity, steps.clone());
            let [least, most] =
                [i64::min, i64::max].map(|extreme| values.iter().copied().fold(values[0], extreme));
            if used.contains(&quantity) || (least == most && attempt < 40) {
                continue;
            }
            used.push(quantity);
            let (text, is_upper) = (self.text(quantity), rng.u8(..4) == 0);
            let is_window = constraints.len() + 2 <= count && rng.u8(..4) == 0;
            let is_last = constraints.len() + 1 + usize::from(is_window) == count;
            let past = if aim == Aim::Beyond && is_last { rng.i64(1..=3) } else { 0 };
            let value = match aim {
                Aim::Seen => values[seen],
                _ if is_upper => least - past,
                _ => most + past,
            };
            if is_window {
                constraints.push(format!("{text} > {}", value - 1));
                constraints.push(format!("{text} < {}", value + 1));
            } else {
                constraints.push(format!("{text} {} {value}", if is_upper { "<=" } else { ">=" }));
            }
            if is_last {
                break;
            }
        }
        constraints.join(" and ")
    }

    /// A gap between steps, a lateness, a lead time, or the wait along an arc.
    fn quantity(&self, event: usize, rng: &mut Rng) -> Quantity {
        let (now, plant) = ((event, 0), self.plant);
        let into = plant.arcs.iter().filter(|arc| arc.to == event && arc.tokens <= 1);
        match (rng.u8(..8), rng.choice(into.collect::<Vec<_>>())) {
            (0, _) => ((event, 1), Some((event, 2))),
            (1 | 2, _) if event < plant.entries.len() => (now, None),
            (1, _) if !plant.entries.is_empty() => (now, Some((0, 0))),
            (3, _) if event > 0 => (now, Some((event.saturating_sub(rng.usize(1..=NEAR)), 0))),
            (4..=6, Some(arc)) => (now, Some((arc.from, arc.tokens))),
            _ => (now, Some((event, 1))),
        }
    }

    fn values(&self, (later, earlier): Quantity, steps: RangeInclusive<usize>) -> Vec<i64> {
        let states = self.runs.iter().flat_map(|run| steps.clone().map(move |step| (run, step)));
        let value = |(run, step): (&Vec<Vec<i64>>, usize)| {
            let time = |(event, back): Time| run[step - back][event];
            time(later) - earlier.map_or_else(|| self.plant.schedule(later.0, step as i64), time)
        };
        states.map(value).collect()
    }

    fn text(&self, (later, earlier): Quantity) -> String {
        let time = |(event, back): Time| match (&self.plant.names[event], back) {
            (name, 0) => name.clone(),
            (name, 1) => format!("prev({name})"),
            (name, _) => format!("prev({name}, {back})"),
        };
        match earlier {
            Some(earlier) => format!("{} - {}", time(later), time(earlier)),
            None => format!("late({})", time(later)),
        }
    }
}
