//! Strongly connected components, by Tarjan's search (1972) with an explicit stack.
//!
//! The search follows arcs backwards, so a component is closed after all that it waits for.

use crate::system::Groups;

/// The components of a graph, each numbered after those that it waits for.
#[derive(Clone, Debug)]
pub(super) struct Components {
    /// The component of each event.
    pub(super) of: Vec<usize>,
    /// The events of each component, in rising order.
    pub(super) members: Groups<usize>,
}

const UNSET: usize = usize::MAX;
/// The position of an event whose component is complete. It is above all real ones.
const CLOSED: usize = usize::MAX - 1;

impl Components {
    /// `sources(event)` gives the events that it waits for.
    pub(super) fn new<I: Iterator<Item = usize>>(
        events: usize,
        sources: impl Fn(usize) -> I,
    ) -> Self {
        let (mut of, mut count) = (vec![UNSET; events], 0);
        // Each open event's position in `open`.
        let mut positions = vec![UNSET; events];
        let (mut open, mut path) = (Vec::with_capacity(events), Vec::new());
        for start in 0..events {
            if positions[start] != UNSET {
                continue;
            }
            positions[start] = 0;
            open.push(start);
            // The position of the event at hand, the lowest that it is known to lead back to, and the
            // sources that it has yet to try. `path` has the same for the events that led here.
            let (mut position, mut lowest, mut rest) = (0, 0, sources(start));
            loop {
                match rest.next() {
                    Some(source) if positions[source] == UNSET => {
                        path.push((position, lowest, rest));
                        (position, lowest, rest) = (open.len(), open.len(), sources(source));
                        positions[source] = position;
                        open.push(source);
                    }
                    Some(source) => lowest = lowest.min(positions[source]),
                    None => {
                        if lowest == position {
                            for &member in &open[position..] {
                                (of[member], positions[member]) = (count, CLOSED);
                            }
                            open.truncate(position);
                            count += 1;
                        }
                        let Some(parent) = path.pop() else { break };
                        (position, lowest, rest) = (parent.0, parent.1.min(lowest), parent.2);
                    }
                }
            }
        }
        let members = Groups::new(count, || of.iter().copied().zip(0..));
        Self { of, members }
    }
}
