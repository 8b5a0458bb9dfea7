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
//! Under a limit on incidents, a gain has a *lane* for each count of them that its path has used.
//! Across an arc it keeps the shortest delay, or takes the longest and moves up a lane. It is dropped
//! where a lower lane has as much. Needs lie in lane 0, and lanes are added as gains reach them.
//!
//! Under a timetable, a path is also dropped at a node that the clock's need already holds down as
//! far, by the [`Envelope`]. That changes no step's answer.

use std::ops::Range;

use super::{
    envelope::Envelope,
    layout::{InArc, Layout, Ring, Spot},
    length::{Length, StableLaps},
};
use crate::{
    Error, Result,
    engines::Number,
    kernel::{VertexSet, prefetch},
};

/// Up to here, the rings stay in a core's own cache from one layer to the next.
const SLOTS_IN_CACHE: usize = 1 << 16;
/// Beyond that, a slot is fetched this many vertices or arcs before its turn.
const FETCHED_AHEAD: usize = 24;
/// Those of all lanes together, if there are several.
const MOST_SLOTS: usize = 1 << 24;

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
    /// The paths of a vertex in a lane, which one number names, are final and about to be passed on.
    fn settled(&mut self, _number: usize, _slot: usize, _paths: Paths<L>) {}

    fn need_passed(&mut self, _arc: &InArc<T>, _need: L) {}

    fn gain_passed(&mut self, _arc: &InArc<T>, _gain: L) {}

    /// The gain that was passed along an arc, at its longest or not, is the best so far in its slot.
    fn gain_kept(&mut self, _way: (usize, bool), _slot: usize) {}
}

impl<T, L> Observer<T, L> for () {}

pub(super) struct Walk<L> {
    pub(super) layer: u128,
    pub(super) laps: StableLaps,
    /// Lane by lane. Those past the first `lanes` are empty.
    slots: Vec<Paths<L>>,
    lanes: u32,
    active: VertexSet,
    /// No gain lies this many layers ahead, or further.
    gains_end: u32,
}

impl<T: Number, L: Length<Number = T>> Walk<L> {
    pub(super) fn new(layout: &Layout<T>) -> Self {
        let slots = vec![Paths::NONE; layout.slots];
        let active = VertexSet::new(layout.vertices());
        Self { layer: 0, laps: StableLaps::default(), slots, lanes: 1, active, gains_end: 0 }
    }

    pub(super) fn has_gain(&self) -> bool {
        self.gains_end > 0
    }

    /// Forgets all paths, and stands at a layer.
    pub(super) fn restart(&mut self, layout: &Layout<T>, layer: u128) {
        for ring in self.active.iter().map(|vertex| layout.rings[vertex]) {
            in_lanes(layout, ring, self.lanes).for_each(|ring| self.slots[ring].fill(Paths::NONE));
        }
        self.active.clear();
        (self.layer, self.lanes, self.gains_end) = (layer, 1, 0);
    }

    /// Forgets all paths, and frees the lanes past the first.
    pub(super) fn shrink(&mut self, layout: &Layout<T>) {
        self.restart(layout, 0);
        self.slots.truncate(layout.slots);
        self.slots.shrink_to_fit();
    }

    /// Adds paths that end so many layers ahead.
    pub(super) fn seed(&mut self, layout: &Layout<T>, spot: Spot, paths: Paths<L>) {
        assert!(spot.back <= layout.rings[spot.vertex as usize].mask, "its ring is too short");
        if spot.lane >= self.lanes {
            self.lanes = spot.lane + 1;
            self.slots
                .resize(self.slots.len().max(self.lanes as usize * layout.slots), Paths::NONE);
        }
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
        layout.slot(spot, self.layer as u32)
    }

    /// The need of a spot's time, whatever its lane.
    pub(super) fn need(&self, layout: &Layout<T>, spot: Spot) -> L {
        self.slots[self.slot(layout, Spot { lane: 0, ..spot })].need
    }

    /// The start times that have a need or a gain, in a fixed order and each lane by lane.
    pub(super) fn pending<'a>(
        &'a self,
        layout: &'a Layout<T>,
    ) -> impl Iterator<Item = (Spot, Paths<L>)> + 'a {
        self.active.iter().flat_map(move |vertex| {
            let (ring, now) = (layout.rings[vertex], self.layer as u32);
            let mut next = Spot::new(vertex as u32, 0);
            std::iter::from_fn(move || {
                while next.back <= ring.mask {
                    let spot @ Spot { back, lane, .. } = next;
                    (next.back, next.lane) =
                        if lane + 1 < self.lanes { (back, lane + 1) } else { (back + 1, 0) };
                    let slot = lane as usize * layout.slots + ring.slot(now.wrapping_add(back));
                    debug_assert!(back < self.gains_end || !self.slots[slot].gain.exists());
                    if self.slots[slot].exist() {
                        return Some((spot, self.slots[slot]));
                    }
                }
                None
            })
        })
    }

    /// The slots that [`Self::pending`] looks at.
    pub(super) fn pending_slots(&self, layout: &Layout<T>) -> usize {
        let lengths = self.active.iter().map(|vertex| layout.rings[vertex].mask as usize + 1);
        self.active.overhead() + lengths.sum::<usize>() * self.lanes as usize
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
        match layout.most {
            None => self.advance_in::<false>(layout, anchored, observer),
            Some(_) => self.advance_in::<true>(layout, anchored, observer),
        }
    }

    /// With no limit there is one lane, and all that is about the others is compiled away.
    #[inline]
    fn advance_in<const IS_LIMITED: bool>(
        &mut self,
        layout: &Layout<T>,
        anchored: Option<(&Envelope<T>, L)>,
        observer: &mut impl Observer<T, L>,
    ) -> Result<usize> {
        let Self { slots: all_slots, active, laps, lanes, .. } = self;
        let (mut slots, mut next_word) = (&mut all_slots[..], 0);
        let (now, mut gains_end, mut operations) = (self.layer as u32, self.gains_end, 0);
        let most = layout.most.filter(|_| IS_LIMITED);
        while let Some(word) = active.next_word(next_word) {
            next_word = word + 1;
            let fetches = layout.slots > SLOTS_IN_CACHE && active.word(word).count_ones() >= 32;
            // An arc with no token wakes a later vertex, perhaps of this same word.
            let mut ahead = u64::MAX;
            while active.word(word) & ahead != 0 {
                let bit = (active.word(word) & ahead).trailing_zeros();
                ahead = u64::MAX << bit << 1;
                let vertex = 64 * word + bit as usize;
                if fetches && let Some(ring) = layout.rings.get(vertex + FETCHED_AHEAD) {
                    prefetch(&slots[ring.slot(now)]);
                }
                // A gain must exceed the need, and the gains that have used fewer incidents.
                let (ring, mut bar) = (layout.rings[vertex], L::NONE);
                for lane in 0..if IS_LIMITED { *lanes } else { 1 } {
                    let own = lane as usize * layout.slots + ring.slot(now);
                    let Paths { mut need, mut gain } =
                        std::mem::replace(&mut slots[own], Paths::NONE);
                    operations += 1;
                    if !need.exists() && !gain.exists() {
                        continue;
                    }
                    debug_assert!(gains_end > 0 || !gain.exists());
                    need.in_range()?;
                    gain.in_range()?;
                    bar = if lane == 0 { need } else { bar };
                    match gain.exceeds(bar, laps) {
                        true => bar = gain,
                        false => gain = L::NONE,
                    }
                    if let Some((envelope, anchor)) = anchored
                        && let Some(worst) = envelope.worst_besides_clock(vertex, lane)
                    {
                        for length in [&mut need, &mut gain] {
                            if length.exists() && !length.plus(worst).exceeds(anchor, laps) {
                                *length = L::NONE;
                            }
                        }
                    }
                    observer.settled(
                        lane as usize * layout.vertices() + vertex,
                        own,
                        Paths { need, gain },
                    );
                    if !need.exists() && !gain.exists() {
                        continue;
                    }
                    if gain.exists() && lane + 1 == *lanes && Some(lane) < most {
                        *lanes += 1;
                        slots = with_room(all_slots, *lanes as usize * layout.slots)?;
                    }
                    let range = layout.arc_range(vertex);
                    operations += range.len();
                    for (index, arc) in range.clone().zip(&layout.arcs[range]) {
                        if fetches && let Some(next) = layout.arcs.get(index + FETCHED_AHEAD) {
                            prefetch(&slots[next.ring.slot(now.wrapping_add(next.tokens))]);
                        }
                        let slot = arc.ring.slot(now.wrapping_add(arc.tokens));
                        if need.exists() {
                            raise(&mut slots[slot].need, need.plus(arc.lower), laps);
                            observer.need_passed(arc, need.plus(arc.lower));
                        }
                        if gain.exists() {
                            for way in arc.ways(lane, most) {
                                let Some((lane, is_longest)) = way else { continue };
                                let slot = lane as usize * layout.slots + slot;
                                let gain = gain.plus(arc.delay(is_longest));
                                if raise(&mut slots[slot].gain, gain, laps) {
                                    observer.gain_kept((index, is_longest), slot);
                                }
                                observer.gain_passed(arc, gain);
                            }
                            gains_end = gains_end.max(arc.tokens + 1);
                        }
                        active.insert(arc.from as usize);
                    }
                }
                // Looking once in each turn of the ring keeps this at one slot for each layer.
                if !bar.exists() && now & ring.mask == 0 {
                    let mut rings = in_lanes(layout, ring, if IS_LIMITED { *lanes } else { 1 });
                    if !rings.any(|ring| slots[ring].iter().any(Paths::exist)) {
                        active.remove(vertex);
                    }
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
        let [clock, earlier] = [envelope.clock, earlier].map(|vertex| Spot::new(vertex, 0));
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

/// The slots of a ring in each of some lanes.
#[inline(always)]
fn in_lanes<T>(layout: &Layout<T>, ring: Ring, lanes: u32) -> impl Iterator<Item = Range<usize>> {
    let firsts = (0..lanes as usize).map(move |lane| lane * layout.slots + ring.slot(0));
    firsts.map(move |first| first..first + ring.mask as usize + 1)
}

fn with_room<L: Length>(slots: &mut Vec<Paths<L>>, count: usize) -> Result<&mut [Paths<L>]> {
    if count > slots.len() {
        if count > MOST_SLOTS {
            return Err(Error::MemoryBudget("a lane for each count of incidents"));
        }
        slots.resize(count, Paths::NONE);
    }
    Ok(slots)
}
