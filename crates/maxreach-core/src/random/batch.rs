//! Sixteen runs at once, in the lanes of a vector.
//!
//! Invariant: each time that a step reads is an operand of its [`Lane`] type, or the batch ends in an
//! error. A time and the three parts of a delay then add up with no wrap.

use std::array::from_fn;

use super::{
    draws::{Draws, LANES, Lanes, exponential, uniform},
    plan::{Arc, Atom, Frame, Plan, Step},
    slots::Gap,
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

/// At how many steps each run has broken the requirements that any has.
struct Breaches {
    /// For each requirement, where its counts are.
    places: Vec<Option<u32>>,
    counts: Vec<(usize, [u32; LANES])>,
}

impl Breaches {
    /// Takes how deep each run is in a requirement's bad set at a step.
    #[inline(always)]
    fn count<L: Lane>(
        &mut self,
        requirement: usize,
        depths: [L; LANES],
        (frame, step): (&Frame, u32),
    ) {
        let is_in = |depth: L| depth >= L::default();
        let in_some = depths.into_iter().fold(false, |any, it| any | is_in(it));
        if in_some && frame.steps_of[requirement].contains(&step) {
            let counts = self.of(requirement);
            *counts = zip(*counts, depths, |count, it| count.wrapping_add(is_in(it).into()));
        }
    }

    #[inline(always)]
    fn of(&mut self, requirement: usize) -> &mut [u32; LANES] {
        let place = *self.places[requirement].get_or_insert_with(|| {
            self.counts.push((requirement, [0; LANES]));
            self.counts.len() as u32 - 1
        });
        &mut self.counts[place as usize].1
    }
}

pub(super) struct Batch<'a, L> {
    plan: &'a Plan<L>,
    times: Vec<Lanes<L>>,
    bits: Vec<Lanes<u32>>,
    sums: Vec<Sums<L>>,
    /// For each feeder, its greatest lateness so far in any run.
    peaks: Vec<L>,
    breaches: Breaches,
    /// Step by step from 1, the runs that are in each set of the patterns.
    history: Vec<Mask>,
    /// How far the latest event has moved since the warm-up.
    advance: [L; LANES],
}

impl<'a, L: Lane> Batch<'a, L> {
    pub(super) fn new(plan: &'a Plan<L>) -> Self {
        let draws = plan.modes.iter().map(|it| it.draws).max().unwrap_or(0);
        let (times, sums, counts, history, advance) = Default::default();
        let (bits, peaks) =
            (vec![Lanes([0; LANES]); draws], vec![L::default(); plan.feeders.len()]);
        let breaches = Breaches { places: vec![None; plan.frame.steps_of.len()], counts };
        Self { plan, times, bits, sums, peaks, breaches, history, advance }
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
        self.peaks.fill(L::default());
        let Breaches { places, counts } = &mut self.breaches;
        counts.drain(..).for_each(|(requirement, _)| places[requirement] = None);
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
        let is_in_all = !in_mode.contains(&nothing);
        for &(head, count) in &mode.heads {
            let own;
            (own, arcs) = arcs.split_at(count as usize);
            let (mut latest, mut has_time) = ([L::FLOOR; LANES], false);
            for arc @ &Arc { lower, width, mean, .. } in own {
                if step > arc.until {
                    continue;
                }
                let mut arrival = times[arc.source.slot(step)].0;
                if width > nothing
                    && let Some(&Lanes(bits)) = bits.next()
                {
                    arrival = zip(arrival, bits, |time, bits| time.plus(uniform(bits, width)));
                }
                if mean > nothing
                    && let Some(&Lanes(bits)) = bits.next()
                {
                    arrival = zip(arrival, bits, |time, bits| time.plus(exponential(bits, mean)));
                }
                latest = zip(latest, arrival, |latest, time| time.plus(lower).max(latest));
                has_time = true;
            }
            if has_time {
                let Lanes(time) = &mut times[head.slot(step)];
                let before = std::mem::replace(time, latest);
                if !is_in_all {
                    restore(time, &before, &in_mode);
                }
                (lowest, highest) = (zip(lowest, *time, L::min), zip(highest, *time, L::max));
            }
        }
        let fits = |it: &L| it.wide().unsigned_abs() <= L::WIDTH.limit() as u128;
        if lowest.iter().chain(&highest).all(fits) { Ok(()) } else { Err(Error::OutOfRange) }
    }

    #[inline(always)]
    fn observe(&mut self, step: u32) {
        let Self { plan, times, sums, peaks, breaches, history, .. } = self;
        let (frame, times, nothing) = (&plan.frame, &times[..], L::default());
        let (clock, threshold) = (times[frame.clock.slot(step)].0, plan.threshold);
        each_set(&plan.atoms[1], times, step, |_, depths| {
            let with = |runs: Mask, &depth: &L| runs << 1 | Mask::from(depth >= nothing);
            history.push(depths.iter().rev().fold(0, with));
        });
        for (feeder, peak) in plan.feeders.iter().zip(&mut *peaks) {
            let behind = zip(times[feeder.time.slot(step)].0, clock, L::minus);
            *peak = behind.into_iter().fold(behind[0], L::max).minus(feeder.entry).max(*peak);
        }
        if step < frame.counted.start {
            return;
        }
        each_set(
            &plan.atoms[0],
            times,
            step,
            #[inline(always)]
            |set, depths| breaches.count(frame.plain[set], depths, (frame, step)),
        );
        for (feeder, &peak) in plan.feeders.iter().zip(&*peaks) {
            for change in &feeder.changes {
                if change.slack > peak && step > frame.deepest {
                    break;
                }
                let depths = depths(times, change.gap, step);
                breaches.count(change.requirement, depths, (frame, step));
            }
        }
        for (&(_, time, entry), sums) in plan.entries.iter().zip(sums) {
            let late =
                zip(times[time.slot(step)].0, clock, |time, now| time.minus(now).minus(entry));
            let Sums { lateness: Lanes(sum), unpunctual: Lanes(count), worst: Lanes(worst) } = sums;
            *sum = zip(*sum, late, |sum, late| sum + late.wide() as f64);
            *count = zip(*count, late, |count, late| count.wrapping_add((late > threshold).into()));
            *worst = zip(*worst, late, L::max);
        }
    }

    #[inline(always)]
    fn latest(&self, step: u32) -> [L; LANES] {
        let mut latest = [L::FLOOR; LANES];
        for time in &self.plan.frame.lasting {
            latest = zip(latest, self.times[time.slot(step)].0, L::max);
        }
        latest
    }

    fn count_patterns(&mut self) {
        let Self { plan: Plan { frame, .. }, history, breaches, .. } = self;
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
                breaches.of(*requirement)[lane] = truth.into_iter().map(u32::from).sum();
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
        for (requirement, counts) in &self.breaches.counts {
            counts[..runs].iter().for_each(|&count| tally.broken[*requirement].add(count.into()));
        }
    }
}

/// Lane by lane. It takes copies, since the compiler makes no vectors of what may overlap.
#[inline(always)]
fn zip<A: Copy, B: Copy>(mut a: [A; LANES], b: [B; LANES], join: impl Fn(A, B) -> A) -> [A; LANES] {
    for lane in 0..LANES {
        a[lane] = join(a[lane], b[lane]);
    }
    a
}

/// Gives the runs that are in another mode their times back. Inlined, it would slow down all others.
#[inline(never)]
fn restore<L: Lane>(times: &mut [L; LANES], before: &[L; LANES], in_mode: &[L; LANES]) {
    for ((time, &before), &in_mode) in times.iter_mut().zip(before).zip(in_mode) {
        *time = if in_mode == L::default() { before } else { *time };
    }
}

/// How far `left − right` is past `least` in each run.
#[inline(always)]
fn depths<L: Lane>(
    times: &[Lanes<L>],
    Gap { left, right, least }: Gap<L>,
    step: u32,
) -> [L; LANES] {
    let [Lanes(left), Lanes(right)] = [times[left.slot(step)], times[right.slot(step)]];
    zip(left, right, |left, right| left.minus(right).minus(least))
}

/// Visits each set by its number, with how deep each run is in it at a step. Below 0 it is outside.
#[inline(always)]
fn each_set<L: Lane>(
    atoms: &[Atom<L>],
    times: &[Lanes<L>],
    step: u32,
    mut visit: impl FnMut(usize, [L; LANES]),
) {
    let (inside, outside) = ([L::default(); LANES], [L::FLOOR; LANES]);
    let (mut set, mut all, mut any) = (0_usize, inside, outside);
    for &Atom { gap, ends_alternative, ends_set } in atoms {
        all = zip(all, depths(times, gap, step), L::min);
        if ends_alternative {
            any = zip(any, std::mem::replace(&mut all, inside), L::max);
        }
        if ends_set {
            visit(set, std::mem::replace(&mut any, outside));
            set = set.wrapping_add(1);
        }
    }
}
