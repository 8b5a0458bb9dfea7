//! The earliest and the latest that each time can be: a zone that costs one look at each arc.
//!
//! Each event has a ring with its latest steps, so nothing moves along the history.
//! Invariant: the slot `back` places after an event's head bounds its time that many steps ago.

use std::rc::Rc;

use super::graph::UnitGraph;
use crate::{
    Result,
    engines::{Number, Work},
};

/// Upper bounds on `0 − time` and on `time − 0`. A time that is lost has none.
type Span<T> = [T; 2];

#[derive(Clone)]
pub(super) struct SpanZone<T> {
    /// Where each event's ring starts, and where the last one ends. A ring has a slot for each of
    /// the event's states, and one for the step being made.
    rings: Rc<[usize]>,
    /// The slot of each event at the present step. Earlier steps follow it, round the ring.
    heads: Vec<usize>,
    spans: Vec<Span<T>>,
}

impl<T: Number> SpanZone<T> {
    pub(super) fn new(graph: &UnitGraph<T>, of_state: impl Fn(usize) -> Span<T>) -> Self {
        let (mut rings, mut spans) = (vec![0], Vec::new());
        for event in 0..graph.dynamics.nodes() {
            spans.extend((0..).map_while(|back| graph.dynamics.state(event, back)).map(&of_state));
            spans.push([T::INFINITE; 2]);
            rings.push(spans.len());
        }
        Self { heads: rings[..rings.len() - 1].to_vec(), rings: rings.into(), spans }
    }

    #[inline]
    fn slot(&self, event: usize, back: usize) -> usize {
        let (slot, first, end) =
            (self.heads[event] + back, self.rings[event], self.rings[event + 1]);
        debug_assert!(back < end - first);
        if slot < end { slot } else { slot - (end - first) }
    }

    pub(super) fn of_state(&self, state: usize, graph: &UnitGraph<T>) -> Span<T> {
        let origin = graph.dynamics.origin(state);
        origin.map_or([T::INFINITE; 2], |(event, back)| self.spans[self.slot(event, back)])
    }

    /// The spans of the events at the present step.
    pub(super) fn present(&self) -> impl Iterator<Item = &Span<T>> {
        self.heads.iter().map(|&slot| &self.spans[slot])
    }

    /// Visits each bound on a state, with the same bound of `other`.
    pub(super) fn pair_with(&mut self, other: &Self, mut visit: impl FnMut(&mut T, T)) {
        for event in 0..self.heads.len() {
            for back in 0..self.rings[event + 1] - self.rings[event] - 1 {
                let (slot, others) = (self.slot(event, back), other.spans[other.slot(event, back)]);
                self.spans[slot].iter_mut().zip(others).for_each(|(own, other)| visit(own, other));
            }
        }
    }

    /// Moves on to `step`, which is the next.
    pub(super) fn advance(
        &mut self,
        step: u64,
        graph: &UnitGraph<T>,
        work: &mut Work,
    ) -> Result<()> {
        work.spend(2 * (graph.arcs.len() + self.heads.len()) + 16)?;
        for (head, ring) in self.heads.iter_mut().zip(self.rings.windows(2)) {
            *head = if *head == ring[0] { ring[1] } else { *head } - 1;
        }
        for &event in graph.dynamics.node_order() {
            let mut span = None;
            for arc in graph.arcs_into(event).iter().filter(|arc| graph.carries(arc, step)) {
                let [early, late] = self.spans[self.slot(arc.from as usize, arc.tokens as usize)];
                let [least, most] = span.unwrap_or([T::INFINITE, -T::INFINITE]);
                span = Some([least.min(early - arc.lower), most.max(late + arc.upper)]);
            }
            let [early, late] = span.unwrap_or([T::INFINITE; 2]);
            debug_assert!(-early <= late, "a span holds the time of some run");
            self.spans[self.heads[event]] = [early.stored_bound()?, late.stored_bound()?];
        }
        Ok(())
    }
}
