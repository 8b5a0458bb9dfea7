//! Which times exist at which steps.
//!
//! A source has no time from step 1 on. A node that only sources feed keeps its time while one of
//! its arcs still reads one. A node that a cycle leads to has a time at every step.

use super::{Dynamics, arcs::Arcs, firing::before_any_cycle};
use crate::{Error, Result, Term};

/// The last step at which each node has a time. Empty if there is no source.
pub(super) fn last_steps(arcs: &Arcs) -> Vec<Option<u64>> {
    if (0..arcs.nodes()).all(|node| arcs.leading_to(node).next().is_some()) {
        return Vec::new();
    }
    let pairs: Vec<_> = arcs.all().map(|arc| (arc.wait.from, arc.to)).collect();
    let mut last = vec![None; arcs.nodes()];
    for node in before_any_cycle(arcs.nodes(), &pairs) {
        let reads = arcs.leading_to(node);
        let ends = reads.map(|wait| last[wait.from].unwrap_or(0) + u64::from(wait.tokens));
        last[node] = Some(ends.max().unwrap_or(0));
    }
    last
}

impl Dynamics {
    /// The [own events](Self::own_events) that wait for nothing.
    pub fn sources(&self) -> impl Iterator<Item = usize> + '_ {
        let candidates = if self.loses_times() { self.own_events() } else { 0 };
        (0..candidates).filter(|&event| self.arcs_into(event).next().is_none())
    }

    /// Whether some state has no time from some step on.
    pub fn loses_times(&self) -> bool {
        !self.0.last_steps.is_empty()
    }

    /// The last step at which a state has a time, unless it always has one.
    #[inline]
    pub fn last_step(&self, state: usize) -> Option<u64> {
        let last_steps = Some(&self.0.last_steps).filter(|_| self.loses_times())?;
        let (node, back) = self.origin(state)?;
        Some(last_steps[node]? + back as u64)
    }

    /// Whether a state has a time at a step. If not, its time is ε, and a vector of times holds a
    /// placeholder for it that means nothing.
    #[inline]
    pub fn has_time(&self, state: usize, step: u64) -> bool {
        self.last_step(state).is_none_or(|last| step <= last)
    }

    /// Whether every state that loses its time has none at this step. All later steps are alike.
    pub(crate) fn has_lost_all_by(&self, step: u64) -> bool {
        let mut nodes = self.0.last_steps.iter().enumerate();
        nodes.all(|(node, last)| last.is_none_or(|last| last + (self.depth(node) as u64) < step))
    }

    /// Whether what a term reads at a step has a time.
    #[inline]
    pub fn term_has_time(&self, term: Term, step: u64) -> bool {
        let step = step.saturating_sub(matches!(term, Term::Previous(_)).into());
        term.event().is_none_or(|state| self.has_time(state, step))
    }

    /// [`Error::LosesItsTime`] unless the term has a value at every step.
    pub fn require_lasting(&self, term: Term) -> Result<()> {
        let lost = term.event().filter(|&state| self.last_step(state).is_some());
        let Some((event, _)) = lost.and_then(|state| self.origin(state)) else {
            return Ok(());
        };
        let feeder = |&node: &usize| self.of_lifetimes().arcs_into(node).next().map(|it| it.from);
        let origin = std::iter::successors(Some(event), feeder).last().unwrap_or(event);
        Err(Error::LosesItsTime { event, origin })
    }
}
