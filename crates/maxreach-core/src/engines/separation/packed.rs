//! The graph as the greatest runs of all surveys read it, small enough to stay in a core's cache.
//!
//! A time in those runs fills a cache line. So a vertex keeps only the past that an arc reads or a
//! difference names, which in a timetable is none for most.

use super::layout::{InArc, Layout, Ring, Spot};

/// An arc on the way forward, with the ring of its source.
pub(super) struct TimeArc {
    pub(super) ring: Ring,
    pub(super) tokens: u32,
    pub(super) upper: i64,
}

/// An arc on the way back, between two places in a table by layer and vertex. They count from the
/// layer of its head.
#[derive(Clone, Copy)]
pub(super) struct NeedArc {
    pub(super) head: u32,
    pub(super) source: u32,
    pub(super) lower: i64,
}

#[derive(Clone, Copy)]
pub(super) struct Start {
    pub(super) spot: Spot,
    /// Its number in the initial set.
    pub(super) variable: u32,
    /// Its place in a table by layer and vertex, from the first pending layer.
    pub(super) place: u32,
}

pub(super) struct Packed {
    pub(super) rings: Vec<Ring>,
    pub(super) slots: usize,
    /// Both in the layout's order.
    pub(super) time_arcs: Vec<TimeArc>,
    pub(super) need_arcs: Vec<NeedArc>,
    /// The start times that an arc reads or a difference names.
    pub(super) starts: Vec<Start>,
    /// A layer, and all that its arcs and the named times reach back to.
    pub(super) pending_layers: usize,
    /// No path within one layer is longer, at either end of the delays and in either sign.
    pub(super) stride: i128,
}

impl Packed {
    /// `None` if the pending layers alone would have more than `most_needs` places.
    pub(super) fn new(
        layout: &Layout<i64>,
        (named, first_step): (impl Iterator<Item = Spot>, u64),
        most_needs: u32,
    ) -> Option<Self> {
        let vertices = layout.vertices();
        let into =
            |head| layout.arcs[layout.arc_range(head)].iter().map(move |it| (head as u32, it));
        let arcs = || (0..vertices).flat_map(into);
        // For each vertex, how many of its start times are read, and how many slots it needs.
        let mut kept = vec![(0, 1); vertices];
        let mut keep = |vertex: u32, starts: u32, slots: u32| {
            let it = &mut kept[vertex as usize];
            *it = (starts.max(it.0), slots.max(it.1));
        };
        // An arc whose head fires first reads the oldest slot before the new time takes it.
        arcs()
            .for_each(|(head, it)| keep(it.from, it.tokens, it.tokens + u32::from(head < it.from)));
        named.for_each(|it| keep(it.vertex, it.back + u32::from(first_step == 0), it.back + 1));
        let pending_layers = kept.iter().max()?.0 as usize + 1;
        if pending_layers.checked_mul(vertices)? > most_needs as usize {
            return None;
        }
        let place = |Spot { vertex, back, .. }| back * vertices as u32 + vertex;
        let start =
            |spot| Start { spot, variable: layout.variable(spot) as u32, place: place(spot) };
        let (mut rings, mut slots, mut starts) = (Vec::new(), 0, Vec::new());
        for (vertex, &(count, length)) in (0..).zip(&kept) {
            let length = length.next_power_of_two();
            rings.push(Ring { base: slots, mask: length - 1 });
            // Without a gap, the slots of one layer would all fall into the same few cache sets.
            slots += length + length / 8;
            starts.extend((0..count).map(|back| start(Spot::new(vertex, back))));
        }
        let both_ways = |(head, &InArc { from, tokens, lower, upper, .. })| {
            let source = place(Spot::new(from, tokens));
            (TimeArc { ring: rings[from as usize], tokens, upper }, NeedArc { head, source, lower })
        };
        let (time_arcs, need_arcs) = arcs().map(both_ways).unzip();
        let (slots, stride) = (slots as usize, stride(layout));
        Some(Self { rings, slots, time_arcs, need_arcs, starts, pending_layers, stride })
    }

    /// The slot of a time that lies so many layers behind this one.
    #[inline(always)]
    pub(super) fn slot(&self, Spot { vertex, back, .. }: Spot, layer: usize) -> usize {
        self.rings[vertex as usize].slot(layer as u32 + back)
    }
}

fn stride(layout: &Layout<i64>) -> i128 {
    let mut longest = vec![0; layout.vertices()];
    for vertex in (0..layout.vertices()).rev() {
        let lengths = layout.arcs[layout.arc_range(vertex)].iter().map(|arc| {
            let before = if arc.tokens == 0 { longest[arc.from as usize] } else { 0 };
            before + i128::from(arc.lower.abs().max(arc.upper.abs()))
        });
        longest[vertex] = lengths.max().unwrap_or(0);
    }
    longest.into_iter().max().unwrap_or(0)
}
