//! Which time a term stands for, and whether it exists.

use maxreach_core::{Dynamics, Term, Unroll};

use crate::variables::Occurrence;

/// The steps of a run. Going backward, its start moves.
#[derive(Clone, Copy)]
pub(crate) struct Timeline<'a> {
    dynamics: &'a Dynamics,
    /// Whether history is read from earlier steps. One shot has a row for each state instead.
    on_graph: bool,
    /// The step of the initial set.
    pub(crate) start: i64,
    /// The step of the target.
    pub(crate) end: i64,
}

impl<'a> Timeline<'a> {
    /// The runs of no step.
    pub(crate) fn new(dynamics: &'a Dynamics, unroll: Unroll) -> Self {
        Self { dynamics, on_graph: unroll == Unroll::Sequential, start: 0, end: 0 }
    }

    /// The number of steps `k`.
    pub(crate) fn steps(self) -> u64 {
        self.end.abs_diff(self.start)
    }

    /// The number of events that have a time of their own at each step.
    pub(crate) fn events(self) -> usize {
        if self.on_graph { self.dynamics.nodes() } else { self.dynamics.states() }
    }

    /// What a term means at a step, unless it is the constant.
    pub(crate) fn occurrence(self, term: Term, step: i64) -> Option<Occurrence> {
        let (event, back) = match self.on_graph {
            true => self.dynamics.term_origin(term)?,
            false => (term.event()?, usize::from(matches!(term, Term::Previous(_)))),
        };
        Some(Occurrence { step: step - back as i64, event })
    }

    /// The place of a time in the state at the start, unless it comes later.
    pub(crate) fn start_state(self, time: Occurrence) -> Option<usize> {
        match usize::try_from(self.start - time.step).ok()? {
            0 => Some(time.event),
            back => self.dynamics.state(time.event, back),
        }
    }

    /// The latest start from which a time is lost, if there is one.
    pub(crate) fn lost_from(self, time: Occurrence) -> Option<i64> {
        Some(time.step.saturating_sub_unsigned(self.dynamics.last_step(time.event)?) - 1)
    }

    pub(crate) fn has_time(self, time: Occurrence) -> bool {
        self.lost_from(time).is_none_or(|start| start < self.start)
    }
}
