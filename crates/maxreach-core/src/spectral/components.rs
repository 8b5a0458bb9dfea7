//! Strongly connected components, by Tarjan's search (1972) with an explicit stack.
//!
//! The search follows arcs backwards, so a component is closed after all that it waits for.

use super::graph::Groups;
use crate::{Control, Result};

/// The components of a graph, each numbered after those that it waits for.
#[derive(Clone, Debug)]
pub(super) struct Components {
    /// The component of each event.
    pub(super) of: Vec<usize>,
    /// The events of each component, in rising order.
    pub(super) members: Groups<usize>,
}

const UNSET: usize = usize::MAX;

impl Components {
    /// `sources(event)` gives the events that it waits for.
    pub(super) fn new<I: Iterator<Item = usize>>(
        events: usize,
        sources: impl Fn(usize) -> I,
        control: &Control,
    ) -> Result<Self> {
        let (mut of, mut count) = (vec![UNSET; events], 0);
        // The lowest position in `open` that each open event is known to lead back to.
        let mut lowest = vec![UNSET; events];
        let (mut open, mut path) = (Vec::new(), Vec::new());
        for start in 0..events {
            let mut entering = (lowest[start] == UNSET).then_some(start);
            loop {
                if let Some(event) = entering.take() {
                    if event % 1024 == 0 {
                        control.proceed()?;
                    }
                    lowest[event] = open.len();
                    path.push((event, open.len(), sources(event)));
                    open.push(event);
                }
                let Some((event, position, rest)) = path.last_mut() else { break };
                let (event, position) = (*event, *position);
                entering = rest.find(|&source| {
                    if of[source] == UNSET {
                        lowest[event] = lowest[event].min(lowest[source]);
                    }
                    lowest[source] == UNSET
                });
                if entering.is_some() {
                    continue;
                }
                path.pop();
                if lowest[event] == position {
                    open.drain(position..).for_each(|member| of[member] = count);
                    count += 1;
                } else if let Some(&(parent, ..)) = path.last() {
                    lowest[parent] = lowest[parent].min(lowest[event]);
                }
            }
        }
        let members = Groups::new(count, || of.iter().copied().zip(0..));
        Ok(Self { of, members })
    }

    /// Some cycle of the graph that gave these components, in the order of travel from its lowest
    /// event.
    pub(super) fn any_cycle<I: Iterator<Item = usize>>(
        &self,
        sources: impl Fn(usize) -> I,
    ) -> Option<Vec<usize>> {
        let back = |event| sources(event).find(|&source| self.of[source] == self.of[event]);
        let mut event = (0..self.of.len()).find(|&event| back(event).is_some())?;
        let (mut walk, mut seen_at) = (Vec::new(), vec![UNSET; self.of.len()]);
        while seen_at[event] == UNSET {
            seen_at[event] = walk.len();
            walk.push(event);
            event = back(event)?;
        }
        let mut cycle = walk.split_off(seen_at[event]);
        cycle.reverse();
        let lowest = (0..cycle.len()).min_by_key(|&at| cycle[at])?;
        cycle.rotate_left(lowest);
        Some(cycle)
    }
}
