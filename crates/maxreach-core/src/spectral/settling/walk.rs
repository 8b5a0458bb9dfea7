//! Follows one run, whose start may hold ε, until it repeats.
//!
//! Beside its time, a state carries a *rate*: the largest mean of a component that some path from
//! the start to it has met. A *lap* is some steps after which each rate is as before and each time
//! has gained its rate for each step. If every maximum in a lap is attained by a source of the
//! state's own rate, the lap repeats for ever, as no other source gains faster. Every run comes to
//! such a lap, and Brent's search finds the shortest. A rate in it that is below the event's cycle
//! time means that starts near this one take as long as one likes. Otherwise two runs a lap apart
//! show the last step at which the equation fails.

use num_integer::Integer;

use super::{Settling, Spectrum};
use crate::{Control, Error, Rational, Result, Runs, Vector};

/// A step counts as this many more additions, so that a small system does not take the longest.
const STEP_COST: usize = 100;

/// A scaled time and the rank of its rate, or ε. The rank 0 stands for no cycle.
type Time = Option<(i128, u32)>;

/// Where a run keeps a node's time of so many steps back. Each node has a ring, whose length is a
/// power of two, so a step does not move its history.
#[derive(Clone, Copy)]
struct Slot {
    ring: u32,
    mask: u32,
    back: u32,
}

impl Slot {
    fn at(self, step: u64) -> usize {
        (self.ring + ((step as u32).wrapping_sub(self.back) & self.mask)) as usize
    }
}

#[derive(Clone)]
struct Run {
    times: Vec<Time>,
    step: u64,
}

impl Run {
    fn get(&self, slot: Slot) -> Time {
        self.times[slot.at(self.step)]
    }
}

pub(super) struct Walk<'a> {
    /// One for each state.
    slots: Vec<Slot>,
    /// The length of all rings.
    room: usize,
    /// Each node in firing order, and how many of the arcs lead to it.
    order: Vec<(usize, usize)>,
    /// The source and the scaled delay.
    arcs: Vec<(Slot, i128)>,
    denominator: i128,
    /// The scaled rates, in rising order. The first has the rank 1.
    rates: Vec<Rational>,
    /// For each state, the rank of its component's own rate.
    own: Vec<u32>,
    /// For each event that counts, the rank of its cycle time.
    due: Vec<u32>,
    left: u64,
    control: &'a Control,
}

impl<'a> Walk<'a> {
    pub(super) fn new(
        runs: &Runs,
        spectrum: &Spectrum,
        events: usize,
        left: u64,
        control: &'a Control,
    ) -> Result<Self> {
        let (system, denominator) = (runs.dynamics(), runs.denominator_with([].into_iter())?);
        let (mut slots, mut room) = (Vec::<Slot>::new(), 0);
        for (node, back) in (0..system.states()).filter_map(|state| system.origin(state)) {
            if back == 0 {
                // An arc reads one step further back than the states hold.
                let length = (system.depth(node) + 2).next_power_of_two();
                slots.push(Slot { ring: room as u32, mask: length as u32 - 1, back: 0 });
                room += length;
            } else {
                slots.push(Slot { back: back as u32, ..slots[node] });
            }
        }
        let (mut order, mut arcs) = (Vec::new(), Vec::new());
        for &node in system.node_order() {
            let first = arcs.len();
            for wait in system.arcs_into(node) {
                let source = Slot { back: wait.tokens, ..slots[wait.from] };
                arcs.push((source, wait.upper.scaled(denominator)?));
            }
            order.push((node, arcs.len() - first));
        }
        let mut rates: Vec<_> = spectrum.own_rates.iter().map(|&(_, rate)| rate).collect();
        rates.sort_unstable();
        rates.dedup();
        let rank = |rate| rates.partition_point(|&other| Some(other) <= rate) as u32;
        let mut own = vec![0; system.states()];
        for &(component, rate) in &spectrum.own_rates {
            let members = spectrum.components.members.get(component);
            members.iter().for_each(|&node| own[node] = rank(Some(rate)));
        }
        let due = spectrum.cycle_times().iter().take(events).map(|it| rank(it.finite())).collect();
        let scale = Rational::new(denominator, 1)?;
        let rates = rates.iter().map(|rate| rate.checked_mul(scale)).collect::<Result<_>>()?;
        Ok(Self { slots, room, order, arcs, denominator, rates, own, due, left, control })
    }

    /// The least lap of the run from `start`, and its transient or `known` if that is later. `None`
    /// if some event of it falls short of its cycle time.
    pub(super) fn settle(&mut self, start: &Vector, known: u64) -> Result<Option<Settling>> {
        let mut then = Run { times: vec![None; self.room], step: 0 };
        for ((time, slot), &own) in start.iter().zip(&self.slots).zip(&self.own) {
            let scaled = time.finite().map(|time| in_range(time.scaled(self.denominator)?));
            then.times[slot.at(0)] = scaled.transpose()?.zip(Some(own));
        }
        let mut now = then.clone();
        let lap = self.first_lap(&mut now)?;
        let first = now.step - lap;
        for _ in 0..lap {
            self.step(&mut now)?;
            let mut events = self.slots.iter().zip(&self.due);
            if events.any(|(&slot, &due)| now.get(slot).is_some_and(|(_, rank)| rank != due)) {
                return Ok(None);
            }
        }
        let mut found = Settling { transient: known, cyclicity: lap };
        if first > known {
            now.clone_from(&then);
            (0..lap).try_for_each(|_| self.step(&mut now).map(drop))?;
            while then.step < first {
                let mut events = self.slots.iter().zip(&self.due);
                if !events.all(|(&slot, &due)| self.gains(then.get(slot), now.get(slot), lap, due))
                {
                    found.transient = known.max(then.step + 1);
                }
                self.step(&mut then)?;
                self.step(&mut now)?;
            }
        }
        Ok(Some(found))
    }

    /// Takes the run to the end of a lap that repeats for ever, and gives its length.
    fn first_lap(&mut self, now: &mut Run) -> Result<u64> {
        loop {
            let (anchor, mut is_steady) = (now.clone(), true);
            for lap in 1..=anchor.step + 1 {
                is_steady &= self.step(now)?;
                let repeats = |&&slot: &&Slot| {
                    let (then, now) = (anchor.get(slot), now.get(slot));
                    let rank = then.map_or(0, |(_, rank)| rank);
                    now.is_none_or(|now| now.1 == rank) && self.gains(then, now, lap, rank)
                };
                match self.slots.iter().take_while(|slot| is_steady && repeats(slot)).count() {
                    alike if alike == self.slots.len() => return Ok(lap),
                    alike => self.spend(alike)?,
                }
            }
        }
    }

    /// Whether `now` is `then` and the rate of this rank for each of the steps.
    fn gains(&self, then: Time, now: Time, steps: u64, rank: u32) -> bool {
        let (Some(then), Some(now), Some(rate)) = (then, now, rank.checked_sub(1)) else {
            return then.is_none() && now.is_none();
        };
        let rate = self.rates[rate as usize];
        let (rounds, rest) = i128::from(steps).div_rem(&rate.denominator());
        // Times are in range, so they differ by no product that overflows.
        rest == 0 && rate.numerator().checked_mul(rounds) == Some(now.0 - then.0)
    }

    /// Takes a step, and says whether each maximum came from a source of the node's own rate.
    fn step(&mut self, run: &mut Run) -> Result<bool> {
        self.spend(STEP_COST + self.arcs.len() + self.order.len())?;
        run.step += 1;
        let (mut arcs, mut is_steady) = (self.arcs.iter(), true);
        for &(node, count) in &self.order {
            let (mut latest, mut rank) = (None, self.own[node]);
            for &(source, delay) in arcs.by_ref().take(count) {
                let Some((time, source_rank)) = run.get(source) else { continue };
                latest = latest.max(Some((time + delay, source_rank)));
                rank = rank.max(source_rank);
            }
            is_steady &= latest.is_none_or(|it| it.1 == rank);
            let time = latest.map(|it| in_range(it.0)).transpose()?;
            run.times[self.slots[node].at(run.step)] = time.zip(Some(rank));
        }
        Ok(is_steady)
    }

    pub(super) fn spend(&mut self, additions: usize) -> Result<()> {
        let left = self.left.checked_sub(additions as u64).ok_or(Error::TooLarge)?;
        // The step of a small system takes less time than a look at the clock.
        let is_due = std::mem::replace(&mut self.left, left) >> 16 != left >> 16;
        if is_due { self.control.proceed() } else { Ok(()) }
    }
}

/// Leaves room to add a delay, and to subtract one time from another.
fn in_range(time: i128) -> Result<i128> {
    if time.unsigned_abs() < 1 << 125 { Ok(time) } else { Err(Error::OutOfRange) }
}
