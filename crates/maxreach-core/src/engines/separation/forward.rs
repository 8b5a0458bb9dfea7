//! The greatest value of `u − v` at a step, for one `v` and every `u` at once.
//!
//! With `v` at 0, each time is capped at minus its need, and each start time at minus its floor.
//! The greatest run starts at those caps, and goes on at the longest delays as far as the caps
//! allow. Every `u` is at its greatest in it.
//!
//! Each step has a run of its own. But counted back from their ends, all runs meet the same caps,
//! so those of [`STEPS`] steps in a row go through the layers together, in the lanes of a vector.
//! Invariant: after layer `j`, the lane of each step `k ≥ j` holds its run's times up to step
//! `k − j`. The lanes of earlier steps have not started.
//!
//! One more lane takes the next step from start times with no cap at all. The run of any later step
//! meets the same caps in those layers, and enters them no later. So that lane bounds them all.

use super::{
    layout::{Layout, Ring, Spot},
    length::Length,
    packed::{NeedArc, Packed, Start, TimeArc},
    start::StartSet,
};
use crate::{
    Result,
    engines::{Number, Work},
    kernel::{Lane, Width, vectorised},
};

pub(super) const STEPS: usize = 15;

/// The greatest value at each of the steps, and then a ceiling for all later ones. `None` where a
/// free start time leaves it without a bound.
pub(super) type Values = [Option<i64>; STEPS + 1];

/// A time in the run of each step. A vector that straddles two cache lines is slow to read back.
#[derive(Clone, Copy)]
#[repr(align(64))]
struct Lanes<L>([L; STEPS + 1]);

pub(super) struct GreatestRuns<'a> {
    layout: &'a Layout<i64>,
    packed: &'a Packed,
    set: &'a StartSet<i64>,
    later: &'a [Spot],
    /// The first step whose run has not been made. The needs of the layers before it are final.
    pub(super) step: usize,
    /// By layer and vertex. Any number below the range stands for no need.
    needs: Vec<i64>,
    /// The vertices that lead to a later time, in firing order. The runs leave the others out.
    leading: Vec<(u32, Ring, &'a [TimeArc])>,
    /// The start times of those vertices.
    starts: Vec<Start>,
}

impl<'a> GreatestRuns<'a> {
    pub(super) fn new(
        (layout, packed, set): (&'a Layout<i64>, &'a Packed, &'a StartSet<i64>),
        (later, earlier): (&'a [Spot], Spot),
        first: usize,
    ) -> Result<Self> {
        let vertices = layout.vertices();
        let mut needs = vec![i64::NONE; packed.pending_layers * vertices];
        needs[earlier.back as usize * vertices + earlier.vertex as usize] = 0;
        let mut leads = vec![false; vertices];
        let mut waiting: Vec<_> = later.iter().map(|spot| spot.vertex).collect();
        while let Some(vertex) = waiting.pop() {
            if !std::mem::replace(&mut leads[vertex as usize], true) {
                let sources = layout.arcs[layout.arc_range(vertex as usize)].iter();
                waiting.extend(sources.map(|it| it.from).filter(|&it| !leads[it as usize]));
            }
        }
        let with_arcs = |it| (it as u32, packed.rings[it], &packed.time_arcs[layout.arc_range(it)]);
        let leading = (0..vertices).rev().filter(|&it| leads[it]).map(with_arcs).collect();
        let starts = packed.starts.iter().copied().filter(|it| leads[it.spot.vertex as usize]);
        let starts = starts.collect();
        let mut runs = Self { layout, packed, set, later, step: 0, needs, leading, starts };
        runs.pass_needs_on(first, |_, _| Ok(()))?;
        Ok(runs)
    }

    /// The values of each later time, from the next step on.
    pub(super) fn next(&mut self, work: &mut Work) -> Result<Vec<Values>> {
        let mut floors = Vec::with_capacity(STEPS * self.starts.len());
        let paths = self.pass_needs_on(STEPS, |runs, pending| {
            let need = |start: &Start| {
                let need = pending[start.place as usize];
                (start.variable as usize, if need < -i64::LIMIT { i64::NONE } else { need })
            };
            let all = runs.set.floors(runs.packed.starts.iter().map(need), work)?;
            floors.extend(runs.starts.iter().map(need).map(|(at, need)| all.of(at, need)));
            Ok(())
        })?;
        work.spend((self.step + STEPS) * self.layout.arcs.len())?;
        let finite = floors.iter().filter(|floor| floor.exists());
        let caps = finite.fold(paths, |largest, floor| floor.abs().max(largest));
        // A time is a cap plus a path, so this keeps it apart from ε and from "no cap".
        let largest = (caps + paths).stored()?;
        Ok(vectorised(
            #[inline(always)]
            || match i128::from(largest) <= Width::I32.limit() {
                true => self.run::<i32>(&floors),
                false => self.run::<i64>(&floors),
            },
        ))
    }

    /// Makes so many more layers final, and shows `visit` the pending needs before each. No path
    /// through all final layers is longer than the result, in either sign.
    fn pass_needs_on(
        &mut self,
        layers: usize,
        mut visit: impl FnMut(&Self, &[i64]) -> Result<()>,
    ) -> Result<i64> {
        let (vertices, end) = (self.layout.vertices(), self.step + layers);
        let paths = i64::of(self.packed.stride.saturating_mul(end as i128))?;
        self.needs.resize(self.needs.len() + layers * vertices, i64::NONE);
        for layer in self.step..end {
            visit(self, &self.needs[layer * vertices..])?;
            let needs = &mut self.needs[layer * vertices..];
            // With no branch, many arcs are under way at once. No sum moves by more than `paths`.
            for &NeedArc { head, source, lower } in &self.packed.need_arcs {
                let need = needs[head as usize].wrapping_add(lower);
                needs[source as usize] = need.max(needs[source as usize]);
            }
        }
        self.step = end;
        Ok(paths)
    }

    #[inline(always)]
    fn run<L: Lane>(&self, floors: &[i64]) -> Vec<Values> {
        let (packed, vertices) = (self.packed, self.layout.vertices());
        let no_cap = L::default().minus(L::EPSILON);
        let cap = |need: i64| L::narrow(need.wrapping_neg().min(no_cap.wide() as i64).into());
        let mut times = vec![Lanes([no_cap; STEPS + 1]); packed.slots];
        let mut unstarted = floors.chunks(self.starts.len().max(1)).enumerate().rev();
        for layer in (0..self.step).rev() {
            let needs = &self.needs[layer * vertices..][..vertices];
            for &(vertex, ring, arcs) in &self.leading {
                let mut latest = [L::EPSILON; STEPS + 1];
                for arc in arcs {
                    let source = &times[arc.ring.slot((layer as u32).wrapping_add(arc.tokens))];
                    let delay = L::narrow(arc.upper.into());
                    for (latest, source) in latest.iter_mut().zip(&source.0) {
                        *latest = source.plus(delay).max(*latest);
                    }
                }
                let cap = cap(needs[vertex as usize]);
                for latest in &mut latest {
                    *latest = cap.min(*latest);
                }
                times[ring.slot(layer as u32)] = Lanes(latest);
            }
            if let Some((lane, floors)) = unstarted.next() {
                for (start, &floor) in self.starts.iter().zip(floors) {
                    times[packed.slot(start.spot, layer)].0[lane] = cap(floor);
                }
            }
        }
        let value = |time: L| (time.wide().abs() <= L::WIDTH.limit()).then_some(time.wide() as i64);
        self.later.iter().map(|&spot| times[packed.slot(spot, 0)].0.map(value)).collect()
    }
}
