//! The greatest value of `u − v` at a step, for one `v` and every `u` at once.
//!
//! With `v` at 0, each time is capped at minus its need, and each start time at minus its floor.
//! The greatest run starts at those caps, and goes on at the longest delays as far as the caps
//! allow. Every `u` is at its greatest in it.
//!
//! Each step has a run of its own. But counted back from their ends, all runs meet the same caps,
//! so those of [`STEPS`] steps in a row go through the layers together, in the lanes of a vector.
//! Invariant: after layer `j`, the lane of each step `k ≥ j` holds its run's times up to step
//! `k − j`. The lanes of earlier steps have not started, and hold ε.

use super::{
    layout::{Layout, Spot},
    length::Length,
    start::StartSet,
};
use crate::{
    Result,
    engines::{Number, Work},
    kernel::{Lane, Width, vectorised},
};

pub(super) const STEPS: usize = 16;

/// For each of the steps; `None` where a free start time leaves the value without a bound.
pub(super) type Values = [Option<i64>; STEPS];

/// A time in the run of each step. A vector that straddles two cache lines is slow to read back.
#[derive(Clone, Copy)]
#[repr(align(64))]
struct Lanes<L>([L; STEPS]);

pub(super) struct GreatestRuns<'a> {
    layout: &'a Layout<i64>,
    set: &'a StartSet<i64>,
    later: &'a [Spot],
    /// The first step whose run has not been made. The needs of the layers before it are final.
    pub(super) step: usize,
    /// By layer and vertex.
    needs: Vec<i64>,
    /// No need of a final layer is larger, in either sign.
    largest_need: i64,
    /// The vertices that lead to a later time, in firing order. The runs leave the others out.
    leading: Vec<usize>,
    /// Each start time and its number. So many of them, the first, belong to those vertices.
    starts: Vec<(Spot, usize)>,
    leading_starts: usize,
    /// No path within one layer is longer at the longest delays, in either sign.
    stride: i128,
}

impl<'a> GreatestRuns<'a> {
    /// The layers of needs that are kept beyond the last final one.
    pub(super) fn pending_layers(layout: &Layout<i64>) -> usize {
        layout.rings.iter().map(|ring| ring.mask as usize + 1).max().unwrap_or(0)
    }

    pub(super) fn new(
        (layout, set): (&'a Layout<i64>, &'a StartSet<i64>),
        (later, earlier): (&'a [Spot], Spot),
        first: usize,
    ) -> Result<Self> {
        let vertices = layout.vertices();
        let mut needs = vec![i64::NONE; Self::pending_layers(layout) * vertices];
        needs[earlier.back as usize * vertices + earlier.vertex as usize] = 0;
        let (mut leads, mut waiting) = (vec![false; vertices], Vec::new());
        waiting.extend(later.iter().map(|spot| spot.vertex as usize));
        while let Some(vertex) = waiting.pop() {
            if !std::mem::replace(&mut leads[vertex], true) {
                waiting.extend(
                    layout.arcs[layout.arc_range(vertex)].iter().map(|it| it.from as usize),
                );
            }
        }
        let leading: Vec<_> = (0..vertices).rev().filter(|&vertex| leads[vertex]).collect();
        let mut longest = vec![0; vertices];
        for &vertex in &leading {
            let before = |from: u32, tokens| if tokens == 0 { longest[from as usize] } else { 0 };
            let arcs = layout.arcs[layout.arc_range(vertex)].iter();
            let lengths = arcs.map(|it| before(it.from, it.tokens) + i128::from(it.upper.abs()));
            longest[vertex] = lengths.max().unwrap_or(0);
        }
        let stride = longest.into_iter().max().unwrap_or(0);
        let of_vertex =
            |vertex| (0..).map(move |back| Spot { vertex, back }).zip(layout.variables(vertex));
        let (mut starts, others): (Vec<_>, Vec<_>) =
            (0..vertices as u32).flat_map(of_vertex).partition(|it| leads[it.0.vertex as usize]);
        let leading_starts = starts.len();
        starts.extend(others);
        let (step, largest_need) = (0, 0);
        let mut runs = Self {
            layout,
            set,
            later,
            step,
            needs,
            largest_need,
            leading,
            starts,
            leading_starts,
            stride,
        };
        (0..first).try_for_each(|_| runs.pass_needs_on())?;
        Ok(runs)
    }

    /// The greatest value of each later time, at the next steps.
    pub(super) fn next(&mut self, work: &mut Work) -> Result<Vec<Values>> {
        let vertices = self.layout.vertices();
        let (mut floors, mut largest) = (Vec::with_capacity(STEPS * self.leading_starts), 0);
        for _ in 0..STEPS {
            let pending = &self.needs[self.step * vertices..];
            let needs = self.starts.iter().map(|&(Spot { vertex, back }, variable)| {
                (variable, pending[back as usize * vertices + vertex as usize])
            });
            let all = self.set.floors(needs.clone(), work)?;
            let needs = needs.take(self.leading_starts);
            floors.extend(needs.map(|(variable, need)| all.of(variable, need)));
            self.pass_needs_on()?;
        }
        for floor in floors.iter().filter(|floor| floor.exists()) {
            largest = floor.abs().max(largest);
        }
        work.spend((self.step + STEPS) * self.layout.arcs.len())?;
        // A time is a cap plus a path, so this keeps it apart from ε and from "no cap".
        let paths = self.stride.saturating_mul(self.step as i128);
        let largest = paths.saturating_add(largest.max(self.largest_need).into());
        i64::of(largest)?;
        Ok(vectorised(
            #[inline(always)]
            || match largest <= Width::I32.limit() {
                true => self.run::<i32>(&floors),
                false => self.run::<i64>(&floors),
            },
        ))
    }

    fn pass_needs_on(&mut self) -> Result<()> {
        let (layout, vertices) = (self.layout, self.layout.vertices());
        self.needs.resize(self.needs.len() + vertices, i64::NONE);
        let (needs, mut largest) = (&mut self.needs[self.step * vertices..], self.largest_need);
        for vertex in 0..vertices {
            let need = needs[vertex];
            if need.exists() {
                largest = need.stored()?.abs().max(largest);
                for arc in &layout.arcs[layout.arc_range(vertex)] {
                    let kept = &mut needs[arc.tokens as usize * vertices + arc.from as usize];
                    *kept = (need + arc.lower).max(*kept);
                }
            }
        }
        (self.step, self.largest_need) = (self.step + 1, largest);
        Ok(())
    }

    #[inline(always)]
    fn run<L: Lane>(&self, floors: &[i64]) -> Vec<Values> {
        let (layout, vertices) = (self.layout, self.layout.vertices());
        let no_cap = L::default().minus(L::EPSILON);
        let cap = |need: i64| if need.exists() { L::narrow((-need).into()) } else { no_cap };
        let slot = |Spot { vertex, back }, layer: usize| {
            layout.rings[vertex as usize].slot(layer as u32 + back)
        };
        let mut times = vec![Lanes([L::EPSILON; STEPS]); layout.slots];
        let mut unstarted = floors.chunks(self.leading_starts).enumerate().rev();
        for layer in (0..self.step).rev() {
            let needs = &self.needs[layer * vertices..][..vertices];
            for &vertex in &self.leading {
                let mut latest = [L::EPSILON; STEPS];
                for arc in &layout.arcs[layout.arc_range(vertex)] {
                    let source = &times[arc.ring.slot((layer as u32).wrapping_add(arc.tokens))];
                    let delay = L::narrow(arc.upper.into());
                    for (latest, source) in latest.iter_mut().zip(&source.0) {
                        *latest = source.plus(delay).max(*latest);
                    }
                }
                let cap = cap(needs[vertex]);
                for latest in &mut latest {
                    *latest = cap.min(*latest);
                }
                times[layout.rings[vertex].slot(layer as u32)] = Lanes(latest);
            }
            if let Some((lane, floors)) = unstarted.next() {
                for (&(spot, _), &floor) in self.starts.iter().zip(floors) {
                    times[slot(spot, layer)].0[lane] = cap(floor);
                }
            }
        }
        let value = |time: L| (time.wide().abs() <= L::WIDTH.limit()).then_some(time.wide() as i64);
        self.later.iter().map(|&spot| times[slot(spot, 0)].0.map(value)).collect()
    }
}
