//! The walk back from the two times of a difference, one layer for each step.
//!
//! A node `j` steps before the step in question lies in layer `j`. The walk takes a layer's
//! vertices in reverse firing order. Each passes its need and its gain along every arc into it, to
//! the arc's source, as many layers further back as the arc holds tokens. The paths in later layers
//! are *pending*: in a run of as many steps as layers were walked, they begin at start times.
//!
//! Invariants, after `layer` layers:
//!
//! 1. Slot `layer + back` of a vertex's ring holds the longest paths from that start time whose
//!    other nodes all lie in the layers walked. Every other slot is empty. A ring is longer than
//!    any arc from its vertex has tokens, so two pending layers never share a slot.
//! 2. An arc with no token comes from a later vertex, so a slot is final when its turn comes.
//! 3. A gain has passed only nodes at which it exceeds the need. Any other node is capped too early
//!    to carry the later time past its bound.
//! 4. Every vertex with a pending path is active, and no gain is `gains_end` or more layers ahead.
//!
//! Under a timetable, a path is also dropped at a node that the clock's need already holds down as
//! far, by the [`Envelope`]. That changes no step's answer.

use super::{
    envelope::Envelope,
    layout::{InArc, Layout, Spot},
    length::{Length, StableLaps},
    vertex_set::VertexSet,
};
use crate::{Result, engines::Number, kernel::prefetch};

/// Up to here, the rings stay in a core's own cache from one layer to the next.
const SLOTS_IN_CACHE: usize = 1 << 16;
/// Beyond that, a slot is fetched this many vertices or arcs before its turn.
const FETCHED_AHEAD: usize = 24;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Paths<L> {
    /// The longest path to the earlier time, at the shortest delays.
    pub(super) need: L,
    /// The longest live path to the later time, at the longest delays, less the bound to exceed.
    pub(super) gain: L,
}

impl<L: Length> Paths<L> {
    pub(super) const NONE: Self = Self { need: L::NONE, gain: L::NONE };

    #[inline(always)]
    fn exist(&self) -> bool {
        self.need.exists() || self.gain.exists()
    }
}

/// What else a walk does as it goes. Each method does nothing unless it is replaced.
pub(super) trait Observer<T, L> {
    /// The paths of a vertex are final, and it is about to pass them on.
    fn settled(&mut self, _vertex: usize, _slot: usize, _paths: Paths<L>) {}

    fn need_passed(&mut self, _arc: &InArc<T>, _need: L) {}

    fn gain_passed(&mut self, _arc: &InArc<T>, _gain: L) {}

    /// The gain that was passed along an arc is the best so far in its slot.
    fn gain_kept(&mut self, _arc: usize, _slot: usize) {}
}

impl<T, L> Observer<T, L> for () {}

pub(super) struct Walk<L> {
    pub(super) layer: u128,
    pub(super) laps: StableLaps,
    slots: Vec<Paths<L>>,
    active: VertexSet,
    /// No gain lies this many layers ahead, or further.
    gains_end: u32,
}

impl<T: Number, L: Length<Number = T>> Walk<L> {
    pub(super) fn new(layout: &Layout<T>) -> Self {
        let slots = vec![Paths::NONE; layout.slots];
        let active = VertexSet::new(layout.vertices());
        Self { layer: 0, laps: StableLaps::default(), slots, active, gains_end: 0 }
    }

    pub(super) fn has_gain(&self) -> bool {
        self.gains_end > 0
    }

    /// Forgets all paths, and stands at a layer.
    pub(super) fn restart(&mut self, layout: &Layout<T>, layer: u128) {
        for ring in self.active.iter().map(|vertex| layout.rings[vertex]) {
            self.slots[ring.slot(0)..=ring.slot(ring.mask)].fill(Paths::NONE);
        }
        self.active.clear();
        (self.layer, self.gains_end) = (layer, 0);
    }

    /// Adds paths that end so many layers ahead.
    pub(super) fn seed(&mut self, layout: &Layout<T>, spot: Spot, paths: Paths<L>) {
        let at = self.slot(layout, spot);
        raise(&mut self.slots[at].need, paths.need, &mut self.laps);
        raise(&mut self.slots[at].gain, paths.gain, &mut self.laps);
        self.active.insert(spot.vertex as usize);
        if paths.gain.exists() {
            self.gains_end = self.gains_end.max(spot.back + 1);
        }
    }

    pub(super) fn slot(&self, layout: &Layout<T>, spot: Spot) -> usize {
        // Rings are shorter than 2³², so the low bits of a layer find its slot.
        layout.rings[spot.vertex as usize].slot((self.layer as u32).wrapping_add(spot.back))
    }

    /// The start times that have a need or a gain, in a fixed order.
    pub(super) fn pending<'a>(
        &'a self,
        layout: &'a Layout<T>,
    ) -> impl Iterator<Item = (Spot, Paths<L>)> + 'a {
        self.active.iter().flat_map(move |vertex| {
            let (ring, now) = (layout.rings[vertex], self.layer as u32);
            (0..=ring.mask).filter_map(move |back| {
                let paths = self.slots[ring.slot(now.wrapping_add(back))];
                debug_assert!(back < self.gains_end || !paths.gain.exists());
                let spot = Spot { vertex: vertex as u32, back };
                paths.exist().then_some((spot, paths))
            })
        })
    }

    /// The slots that [`Self::pending`] looks at.
    pub(super) fn pending_slots(&self, layout: &Layout<T>) -> usize {
        let lengths = self.active.iter().map(|vertex| layout.rings[vertex].mask as usize + 1);
        self.active.overhead() + lengths.sum::<usize>()
    }

    /// Goes one step further back, and returns the operations that it took.
    #[inline]
    pub(super) fn advance(
        &mut self,
        layout: &Layout<T>,
        envelope: Option<(&Envelope<T>, u32)>,
        observer: &mut impl Observer<T, L>,
    ) -> Result<usize> {
        let anchored = match envelope {
            Some((envelope, earlier)) => self.anchor(layout, envelope, earlier)?,
            None => None,
        };
        let Self { slots, active, laps, .. } = self;
        let (slots, mut next_word) = (&mut slots[..], 0);
        let (now, mut gains_end, mut operations) = (self.layer as u32, self.gains_end, 0);
        while let Some(word) = active.next_word(next_word) {
            next_word = word + 1;
            let fetches = slots.len() > SLOTS_IN_CACHE && active.word(word).count_ones() >= 32;
            // An arc with no token wakes a later vertex, perhaps of this same word.
            let mut ahead = u64::MAX;
            while active.word(word) & ahead != 0 {
                let bit = (active.word(word) & ahead).trailing_zeros();
                ahead = u64::MAX << bit << 1;
                let vertex = 64 * word + bit as usize;
                if fetches && let Some(ring) = layout.rings.get(vertex + FETCHED_AHEAD) {
                    prefetch(&slots[ring.slot(now)]);
                }
                let ring = layout.rings[vertex];
                let Paths { mut need, mut gain } =
                    std::mem::replace(&mut slots[ring.slot(now)], Paths::NONE);
                operations += 1;
                if !need.exists() && !gain.exists() {
                    // Looking once in each turn of the ring keeps this at one slot for each layer.
                    let whole = ring.slot(0)..=ring.slot(ring.mask);
                    if now & ring.mask == 0 && !slots[whole].iter().any(Paths::exist) {
                        active.remove(vertex);
                    }
                    continue;
                }
                debug_assert!(gains_end > 0 || !gain.exists());
                need.in_range()?;
                gain.in_range()?;
                if !gain.exceeds(need, laps) {
                    gain = L::NONE;
                }
                if let Some((envelope, anchor)) = anchored
                    && let Some(worst) = envelope.worst_besides_clock(vertex)
                {
                    for length in [&mut need, &mut gain] {
                        if length.exists() && !length.plus(worst).exceeds(anchor, laps) {
                            *length = L::NONE;
                        }
                    }
                }
                observer.settled(vertex, ring.slot(now), Paths { need, gain });
                if !need.exists() && !gain.exists() {
                    continue;
                }
                let range = layout.arc_range(vertex);
                operations += range.len();
                for (index, arc) in range.clone().zip(&layout.arcs[range]) {
                    if fetches && let Some(next) = layout.arcs.get(index + FETCHED_AHEAD) {
                        prefetch(&slots[next.ring.slot(now.wrapping_add(next.tokens))]);
                    }
                    let slot = arc.ring.slot(now.wrapping_add(arc.tokens));
                    let source = &mut slots[slot];
                    if need.exists() {
                        raise(&mut source.need, need.plus(arc.lower), laps);
                        observer.need_passed(arc, need.plus(arc.lower));
                    }
                    if gain.exists() {
                        if raise(&mut source.gain, gain.plus(arc.upper), laps) {
                            observer.gain_kept(index, slot);
                        }
                        observer.gain_passed(arc, gain.plus(arc.upper));
                        gains_end = gains_end.max(arc.tokens + 1);
                    }
                    active.insert(arc.from as usize);
                }
            }
        }
        (self.layer, self.gains_end) = (self.layer + 1, gains_end.saturating_sub(1));
        Ok(operations + self.active.overhead() + 8)
    }

    /// The clock's need in this layer, once the entry of the `earlier` vertex has raised it.
    fn anchor<'a>(
        &mut self,
        layout: &Layout<T>,
        envelope: &'a Envelope<T>,
        earlier: u32,
    ) -> Result<Option<(&'a Envelope<T>, L)>> {
        let [clock, earlier] = [envelope.clock, earlier].map(|vertex| Spot { vertex, back: 0 });
        let need = self.slots[self.slot(layout, earlier)].need;
        if let Some(entry) = envelope.entry(layout, earlier.vertex).filter(|_| need.exists()) {
            need.in_range()?;
            self.seed(layout, clock, Paths { need: need.plus(entry), gain: L::NONE });
        }
        let anchor = self.slots[self.slot(layout, clock)].need;
        Ok(anchor.exists().then_some((envelope, anchor)))
    }
}

/// Keeps the larger length, and tells whether that is the new one.
#[inline(always)]
fn raise<L: Length>(kept: &mut L, length: L, laps: &mut StableLaps) -> bool {
    let larger = length.exceeds(*kept, laps);
    // A branch here would wait for each cache miss in turn.
    *kept = std::hint::select_unpredictable(larger, length, *kept);
    larger
}
