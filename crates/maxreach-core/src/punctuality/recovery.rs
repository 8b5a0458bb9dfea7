//! Recovery times: the least slack along any path, by Dijkstra's search.
//!
//! The steady times keep every arc, so no slack between them is negative.

use std::{cmp::Reverse, collections::BinaryHeap};

use super::{Stability, pace};
use crate::{
    Control, Rational, Result,
    system::{Groups, require_event},
};

/// How much delay is made up on the way to an event.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Recovery {
    /// The largest delay at the origin that does not reach this event.
    pub time: Rational,
    /// The position of the last arc on a path over which a larger one does.
    pub arc: usize,
}

impl Stability {
    /// For each event, the largest delay at `origin` that never reaches it, or that never comes
    /// back if it is the origin. `None` where no delay does, or there is no steady time.
    ///
    /// Delays count from the [steady times](Self::steady_time), which in a realisable timetable
    /// are its entries.
    pub fn recovery_times(
        &self,
        origin: usize,
        control: &Control,
    ) -> Result<Vec<Option<Recovery>>> {
        let (arcs, events) = (self.graph.places(), self.graph.events());
        require_event(origin, events)?;
        let leaving = Groups::new(events, || arcs.iter().map(|arc| arc.from).zip(0_usize..));
        let (mut found, mut done) = (vec![None::<Recovery>; events], vec![false; events]);
        let mut heap = BinaryHeap::from([Reverse((Rational::ZERO, origin))]);
        while let Some(Reverse((so_far, event))) = heap.pop() {
            if std::mem::replace(&mut done[event], true) {
                continue;
            }
            control.proceed()?;
            for &arc in leaving.get(event) {
                let Some(slack) = pace::slack(&arcs[arc], &self.steady, self.period())? else {
                    continue;
                };
                debug_assert!(slack >= Rational::ZERO);
                let (to, time) = (arcs[arc].to, so_far.checked_add(slack)?);
                if found[to].is_none_or(|known| time < known.time) {
                    found[to] = Some(Recovery { time, arc });
                    heap.push(Reverse((time, to)));
                }
            }
        }
        Ok(found)
    }
}
