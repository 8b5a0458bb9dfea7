//! The states that remember earlier steps.
//!
//! An arc with `t` tokens reads its source `t` steps back. One of those is the step itself, so the
//! source needs `t − 1` more states, each a copy of the one before it at the step before.

use maxreach_core::{EventGraph, Problem, Rational};

/// Where each event's history lies among the states: after all events, nearest step first.
#[derive(Clone, Debug)]
pub(crate) struct History {
    events: usize,
    /// Each event's first history state, and the end of the last. Empty if there is no history.
    starts: Vec<usize>,
}

impl History {
    pub(crate) fn none(events: usize) -> Self {
        Self { events, starts: Vec::new() }
    }

    pub(crate) fn of(graph: &EventGraph) -> Self {
        let events = graph.events();
        if graph.places().iter().all(|place| place.tokens <= 1) {
            return Self::none(events);
        }
        let mut starts = vec![0; events + 1];
        for place in graph.places() {
            let depth = &mut starts[place.from + 1];
            *depth = (place.tokens as usize).saturating_sub(1).max(*depth);
        }
        starts[0] = events;
        for event in 0..events {
            starts[event + 1] = starts[event + 1].saturating_add(starts[event]);
        }
        Self { events, starts }
    }

    pub(crate) fn states(&self) -> usize {
        self.starts.last().copied().unwrap_or(self.events)
    }

    /// How many earlier steps of the event a state holds.
    pub(crate) fn depth(&self, event: usize) -> usize {
        self.starts.get(event + 1).map_or(0, |end| end - self.starts[event])
    }

    /// The state that holds the event `back` steps ago, which must be within its depth.
    pub(crate) fn state(&self, event: usize, back: usize) -> usize {
        if back == 0 { event } else { self.starts[event] + back - 1 }
    }

    /// The inverse of [`Self::state`], for history states.
    pub(crate) fn origin(&self, state: usize) -> Option<(usize, usize)> {
        (self.events..self.states()).contains(&state).then(|| {
            let event = self.starts.partition_point(|&start| start <= state) - 1;
            (event, state - self.starts[event] + 1)
        })
    }

    /// The history that the first `step` steps or the target read, less what is mentioned by the
    /// alternative of the initial set that holds at `start` and leaves the least free.
    pub(crate) fn free(
        &self,
        graph: &EventGraph,
        problem: &Problem,
        start: &[Rational],
        step: u64,
    ) -> Vec<usize> {
        if self.starts.is_empty() || problem.events() != self.states() {
            return Vec::new();
        }
        let step = usize::try_from(step).unwrap_or(usize::MAX);
        // Ranges of states are summed from their ends, so that many deep arcs stay cheap.
        let mut opened = vec![0_isize; self.states() + 1];
        let mut mark = |event, nearest: usize, furthest: usize| {
            let (nearest, furthest) = (nearest.max(1), furthest.min(self.depth(event)));
            if nearest <= furthest {
                opened[self.state(event, nearest)] += 1;
                opened[self.state(event, furthest) + 1] -= 1;
            }
        };
        for place in graph.places() {
            let tokens = place.tokens as usize;
            mark(place.from, tokens.saturating_sub(step), tokens.saturating_sub(1));
        }
        for term in problem.target().terms() {
            if let Some((event, back)) = term.event().and_then(|state| self.origin(state)) {
                let back = back + usize::from(matches!(term, maxreach_core::Term::Previous(_)));
                mark(event, back.saturating_sub(step), back.saturating_sub(step));
            }
        }
        let mut open = 0;
        let mut is_read = |&state: &usize| {
            open += opened[state];
            open > 0
        };
        let read: Vec<_> = (self.events..self.states()).filter(&mut is_read).collect();

        let holding = problem.initial().alternatives().filter(|constraints| {
            constraints.iter().all(|constraint| constraint.holds(start, None) == Ok(true))
        });
        let mentions = holding.map(|constraints| {
            let terms = constraints.iter().flat_map(|c| [c.left(), c.right()]);
            let mut states: Vec<_> = terms.filter_map(|term| term.event()).collect();
            states.retain(|state| read.binary_search(state).is_ok());
            states.sort_unstable();
            states.dedup();
            states
        });
        let mentioned = mentions.max_by_key(Vec::len).unwrap_or_default();
        read.into_iter().filter(|state| mentioned.binary_search(state).is_err()).collect()
    }
}
