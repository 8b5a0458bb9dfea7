//! Sixteen runs at once, in the lanes of a vector.
//!
//! Invariant: each time that a step reads is an operand of its [`Lane`] type, or the batch ends in an
//! error. A time and the three parts of a delay then add up with no wrap.

use std::array::from_fn;

use super::{
    draws::{Draws, LANES, Lanes, exponential, uniform},
    plan::{Atom, Plan, Step},
    tally::{Punctuality, Tally},
};
use crate::{
    Control, Error, Result,
    kernel::{Lane, vectorised},
};

/// A bit for each run.
type Mask = u16;

/// What an event has summed up in each run.
#[derive(Clone, Copy)]
struct Sums<L> {
    lateness: Lanes<f64>,
    unpunctual: Lanes<u32>,
    worst: Lanes<L>,
}

pub(super) struct Batch<'a, L> {
    plan: &'a Plan<L>,
    times: Vec<Lanes<L>>,
    bits: Vec<Lanes<u32>>,
    sums: Vec<Sums<L>>,
    /// For each requirement, where its counts are among those that are `broken` in some run.
    places: Vec<Option<u32>>,
    broken: Vec<(usize, [u32; LANES])>,
    /// Step by step from 1, the runs that are in each set of the patterns.
    history: Vec<Mask>,
    /// How far the latest event has moved since the warm-up.
    advance: [L; LANES],
}

impl<'a, L: Lane> Batch<'a, L> {
    pub(super) fn new(plan: &'a Plan<L>) -> Self {
        let draws = plan.modes.iter().map(|it| it.draws).max().unwrap_or(0);
        let (times, sums, broken, history, advance) = Default::default();
        let (bits, places) =
            (vec![Lanes([0; LANES]); draws], vec![None; plan.frame.steps_of.len()]);
        Self { plan, times, bits, sums, places, broken, history, advance }
    }

    /// Makes the runs of a seed's batch with this number.
    pub(super) fn run(&mut self, batch: (u64, u64), control: &Control) -> Result<()> {
        let (Plan { frame, start, entries, .. }, nothing) =
            (self.plan, Lanes([L::default(); LANES]));
        self.times.clear();
        self.times.resize(frame.slots, nothing);
        start.iter().for_each(|&(time, value)| self.times[time.slot(0)] = Lanes([value; LANES]));
        self.sums.clear();
        let (lateness, unpunctual) = (Lanes([0.0; LANES]), Lanes([0; LANES]));
        self.sums.resize(entries.len(), Sums { lateness, unpunctual, worst: nothing });
        self.broken.drain(..).for_each(|(requirement, _)| self.places[requirement] = None);
        self.history.clear();
        vectorised(
            #[inline(always)]
            || self.take_steps(Draws::new(batch), control),
        )?;
        self.count_patterns();
        Ok(())
    }

    #[inline(always)]
    fn take_steps(&mut self, mut draws: Draws, control: &Control) -> Result<()> {
        let (plan, frame) = (self.plan, &self.plan.frame);
        // In each run, the states of the order that its modes can have led to.
        let mut states: [_; LANES] = from_fn(|_| vec![0]);
        for step in 1..frame.counted.end {
            control.proceed()?;
            if step == frame.counted.start {
                self.advance = self.latest(step - 1);
            }
            let mut modes = [0; LANES];
            for (mode, states) in modes.iter_mut().zip(&mut states) {
                let Some(order) = &frame.order else { break };
                let mut open: Vec<_> =
                    states.iter().flat_map(|&it| order.leaving(it)).map(|it| it.0).collect();
                open.sort_unstable();
                open.dedup();
                *mode = open[draws.below(open.len())];
                *states = order.after(std::mem::take(states), &[*mode]);
            }
            let taken = (0..LANES)
                .filter(|&lane| !modes[..lane].contains(&modes[lane]))
                .map(|it| modes[it]);
            for mode in taken.clone() {
                let in_mode =
                    from_fn(|lane| if modes[lane] == mode { plan.unit } else { L::default() });
                self.times[frame.first_mode + mode] = Lanes(in_mode);
                draws.fill(&mut self.bits[..plan.modes[mode].draws]);
                self.fire(&plan.modes[mode], step, in_mode)?;
            }
            self.observe(step);
            taken.for_each(|mode| {
                self.times[frame.first_mode + mode] = Lanes([L::default(); LANES])
            });
        }
        let last = self.latest(frame.counted.end - 1);
        self.advance = from_fn(|lane| last[lane].minus(self.advance[lane]));
        Ok(())
    }

    /// Takes a step in the runs for which `in_mode` is not 0.
    #[inline(always)]
    fn fire(&mut self, mode: &Step<L>, step: u32, in_mode: [L; LANES]) -> Result<()> {
        let (nothing, times) = (L::default(), &mut self.times[..]);
        let (mut arcs, mut bits) = (&mode.arcs[..], self.bits.iter());
        let (mut lowest, mut highest) = ([nothing; LANES], [nothing; LANES]);
        for &(head, count) in &mode.heads {
            let own;
            (own, arcs) = arcs.split_at(count as usize);
            let (mut latest, mut has_time) = ([L::FLOOR; LANES], false);
            for arc in own {
                if step > arc.until {
                    continue;
                }
                let mut arrival = times[arc.source.slot(step)].0;
                if arc.width > nothing
                    && let Some(Lanes(bits)) = bits.next()
                {
                    each_lane(|it| arrival[it] = arrival[it].plus(uniform(bits[it], arc.width)));
                }
                if arc.mean > nothing
                    && let Some(Lanes(bits)) = bits.next()
                {
                    each_lane(|it| arrival[it] = arrival[it].plus(exponential(bits[it], arc.mean)));
                }
                each_lane(|it| latest[it] = arrival[it].plus(arc.lower).max(latest[it]));
                has_time = true;
            }
            if has_time {
                let Lanes(time) = &mut times[head.slot(step)];
                each_lane(|it| {
                    time[it] = if in_mode[it] == nothing { time[it] } else { latest[it] };
                    (lowest[it], highest[it]) =
                        (lowest[it].min(time[it]), highest[it].max(time[it]));
                });
            }
        }
        let fits = lowest
            .iter()
            .chain(&highest)
            .all(|it| it.wide().unsigned_abs() <= L::WIDTH.limit() as u128);
        if fits { Ok(()) } else { Err(Error::OutOfRange) }
    }

    #[inline(always)]
    fn observe(&mut self, step: u32) {
        let Self { plan, times, sums, places, broken, history, .. } = self;
        each_set(&plan.atoms[1], times, step, |_, runs| history.push(runs));
        if step < plan.frame.counted.start {
            return;
        }
        each_set(&plan.atoms[0], times, step, |set, runs| {
            if runs != 0 && plan.frame.steps_of[plan.frame.plain[set]].contains(&step) {
                let counts = counts_of(plan.frame.plain[set], places, broken);
                each_lane(|it| counts[it] = counts[it].wrapping_add(u32::from(runs) >> it & 1));
            }
        });
        let (clock, threshold) = (times[plan.frame.clock.slot(step)].0, plan.threshold);
        for (&(_, time, entry), Sums { lateness, unpunctual, worst }) in
            plan.entries.iter().zip(sums)
        {
            let time = times[time.slot(step)].0;
            each_lane(|it| {
                let late = time[it].minus(clock[it]).minus(entry);
                lateness.0[it] += late.wide() as f64;
                unpunctual.0[it] = unpunctual.0[it].wrapping_add((late > threshold).into());
                worst.0[it] = late.max(worst.0[it]);
            });
        }
    }

    #[inline(always)]
    fn latest(&self, step: u32) -> [L; LANES] {
        let mut latest = [L::FLOOR; LANES];
        for time in &self.plan.frame.lasting {
            each_lane(|it| latest[it] = self.times[time.slot(step)].0[it].max(latest[it]));
        }
        latest
    }

    fn count_patterns(&mut self) {
        let Self { plan: Plan { frame, .. }, history, places, broken, .. } = self;
        let (sets, mut first) = (history.len() / (frame.counted.end as usize - 1), 0);
        for (requirement, pattern) in &frame.over_time {
            let steps = &frame.steps_of[*requirement];
            for lane in (0..LANES).filter(|_| !steps.is_empty()) {
                let is_in =
                    |set, step| history[(step as usize - 1) * sets + first + set] >> lane & 1 == 1;
                let truth = pattern
                    .truth(steps.start.into()..steps.end.into(), &mut |set, steps| {
                        steps.map(|step| is_in(set, step)).collect()
                    });
                counts_of(*requirement, places, broken)[lane] =
                    truth.into_iter().map(u32::from).sum();
            }
            first += pattern.sets().len();
        }
    }

    /// Adds the first `runs`.
    pub(super) fn add_to(&self, tally: &mut Tally, runs: usize) {
        let (mut lateness, mut unpunctual) = ([0.0; LANES], [0.0; LANES]);
        for (own, sums) in tally.events.iter_mut().zip(&self.sums) {
            let Punctuality { lateness: own_lateness, unpunctual: own_unpunctual, worst } = own;
            for lane in 0..runs {
                let (late, count) = (sums.lateness.0[lane], f64::from(sums.unpunctual.0[lane]));
                own_lateness.add(late);
                own_unpunctual.add(count);
                (lateness[lane], unpunctual[lane]) =
                    (lateness[lane] + late, unpunctual[lane] + count);
            }
            *worst = sums.worst.0[..runs].iter().max().map_or(0, |it| it.wide()).max(*worst);
        }
        for lane in 0..runs {
            tally.overall.lateness.add(lateness[lane]);
            tally.overall.unpunctual.add(unpunctual[lane]);
            tally.advance.add(self.advance[lane].wide() as f64);
        }
        for (requirement, counts) in &self.broken {
            counts[..runs].iter().for_each(|&count| tally.broken[*requirement].add(count.into()));
        }
    }
}

#[inline(always)]
fn each_lane(mut work: impl FnMut(usize)) {
    for lane in 0..LANES {
        work(lane);
    }
}

/// Visits each set by its number, with the runs that are in it at a step.
#[inline(always)]
fn each_set<L: Lane>(
    atoms: &[Atom<L>],
    times: &[Lanes<L>],
    step: u32,
    mut visit: impl FnMut(usize, Mask),
) {
    let (mut set, mut all, mut any) = (0_usize, Mask::MAX, 0);
    for atom in atoms {
        let (Lanes(left), Lanes(right)) =
            (&times[atom.left.slot(step)], &times[atom.right.slot(step)]);
        let (mut holds, mut in_some) = (0, false);
        // Most hold in no run, and that is the quicker to see.
        each_lane(|it| in_some |= left[it].minus(right[it]) >= atom.least);
        if in_some {
            each_lane(|it| holds |= Mask::from(left[it].minus(right[it]) >= atom.least) << it);
        }
        all &= holds;
        if atom.ends_alternative {
            any |= std::mem::replace(&mut all, Mask::MAX);
        }
        if atom.ends_set {
            visit(set, std::mem::take(&mut any));
            set = set.wrapping_add(1);
        }
    }
}

#[inline(always)]
fn counts_of<'a>(
    requirement: usize,
    places: &mut [Option<u32>],
    broken: &'a mut Vec<(usize, [u32; LANES])>,
) -> &'a mut [u32; LANES] {
    let place = *places[requirement].get_or_insert_with(|| {
        broken.push((requirement, [0; LANES]));
        broken.len() as u32 - 1
    });
    &mut broken[place as usize].1
}
