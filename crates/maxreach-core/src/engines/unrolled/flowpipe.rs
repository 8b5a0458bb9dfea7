//! The zones that hold the runs from one alternative of the initial set, step by step, and
//! inductive invariants that hold them for ever.
//!
//! Invariant: the zone kept under a step holds every state that a run is in at that step.

use std::collections::BTreeMap;

use super::{initial::InitialAlternative, unrolling::Context, zone::RunZone};
use crate::{
    Problem, Result,
    engines::{Fingerprint, Number, PeriodGuesser},
    proof::unrolled::LAST_ZONE,
};

/// Bounds the entries that all flowpipes keep, and the operations in one step of a zone.
const MOST_ENTRIES: usize = 1 << 23;
const LONGEST_WINDOW: usize = 1 << 12;
/// Bounds the fingerprints kept, and so the period that can be guessed.
const MOST_FINGERPRINTS: usize = 1 << 16;
/// Differences cost the square of the history, which the layers do not pay for. They are kept for
/// this much of it, or for three times the events.
const SHORT_HISTORY: usize = 256;

/// How much the flowpipes of one search can afford.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct ZonePlan {
    /// Whether zones bound all differences, or only each time's earliest and latest.
    pub(super) differences: bool,
    /// The zones that a flowpipe keeps. With none, no zones are used.
    window: usize,
    /// The steps from one zone that is kept to the next, so that copying stays a fraction of the work.
    stride: u64,
}

impl ZonePlan {
    /// Exact steps alone, with no look at later ones.
    pub(super) const EXACT: Self = Self { differences: false, window: 0, stride: 0 };

    pub(super) fn new(problem: &Problem) -> Self {
        let dynamics = problem.dynamics();
        let (times, history) = (dynamics.states() + 1, dynamics.states() - dynamics.nodes());
        let each = MOST_ENTRIES / problem.initial().alternatives().len().max(1);
        let differences = times.saturating_mul(dynamics.arc_count() + history) <= MOST_ENTRIES
            && history <= SHORT_HISTORY.max(3 * dynamics.nodes())
            && each / times / times >= 4;
        let window = each / times / if differences { times } else { 2 };
        let stride = if differences { 1 } else { 8 + 8 * history / (dynamics.arc_count() + 1) };
        Self { differences, window: window.min(LONGEST_WINDOW), stride: stride as u64 }
    }
}

/// A zone that holds the runs at its step, and that `period` steps map into itself.
pub(super) struct InvariantZone<T> {
    pub(super) period: u64,
    pub(super) zone: RunZone<T>,
}

/// For an alternative of the initial set that holds a state.
pub(super) struct Flowpipe<'a, T> {
    pub(super) position: usize,
    pub(super) initial: &'a InitialAlternative<'a>,
    pub(super) plan: ZonePlan,
    /// Zones of the latest steps, a stride apart, and one for each lag at which they are asked for.
    zones: BTreeMap<u64, RunZone<T>>,
    /// The furthest step that a zone has been at.
    furthest: u64,
    guesser: PeriodGuesser,
}

impl<'a, T: Number> Flowpipe<'a, T> {
    pub(super) fn new(
        position: usize,
        initial: &'a InitialAlternative<'a>,
        plan: ZonePlan,
    ) -> Self {
        let guesser = PeriodGuesser::new(MOST_FINGERPRINTS);
        Self { position, initial, plan, zones: BTreeMap::new(), furthest: 0, guesser }
    }

    /// The zone at a step, unless it is too far to step to. Before the window, spans are made again
    /// from the start; differences would cost too much.
    pub(super) fn zone(
        &mut self,
        step: u64,
        context: &mut Context<T>,
    ) -> Result<Option<&RunZone<T>>> {
        let Context { graph, work, .. } = context;
        let ZonePlan { differences, window, stride } = self.plan;
        if window == 0 || step > LAST_ZONE {
            return Ok(None);
        }
        let nearest = self.zones.range(..=step).next_back().map(|(&at, _)| at);
        let mut zone = match nearest.and_then(|at| self.zones.remove(&at)) {
            Some(zone) => zone,
            None if differences && !self.zones.is_empty() => return Ok(None),
            None => RunZone::around(self.initial.constraints, differences, graph, work)?,
        };
        while zone.step < step {
            if zone.step % stride == 0 {
                self.keep(zone.clone());
            }
            zone.advance(graph, work)?;
            if zone.step > self.furthest {
                self.furthest = zone.step;
                self.guesser.note(Fingerprint::linear(zone.fingerprint()));
            }
        }
        debug_assert_eq!(zone.step, step);
        self.keep(zone);
        Ok(self.zones.get(&step))
    }

    fn keep(&mut self, zone: RunZone<T>) {
        if self.zones.len() >= self.plan.window && !self.zones.contains_key(&zone.step) {
            self.zones.pop_first();
        }
        self.zones.insert(zone.step, zone);
    }

    /// Inductive invariants from `step`, at a few times the cost of stepping there.
    pub(super) fn invariants(
        &mut self,
        step: u64,
        context: &mut Context<T>,
    ) -> Result<Vec<InvariantZone<T>>> {
        // While some time is yet to be lost, not all steps are the same map.
        if !context.graph.dynamics.has_lost_all_by(step) {
            return Ok(Vec::new());
        }
        let Some(zone) = self.zone(step, context)?.cloned() else {
            return Ok(Vec::new());
        };
        // With no period in sight, a long lap still lets every time that advances get ahead.
        let lap = self.guesser.guess().unwrap_or((step / 2).clamp(1, MOST_FINGERPRINTS as u64));
        let mut found = Vec::new();
        for period in if lap == 1 { vec![1] } else { vec![1, lap] } {
            let widened = self.widened(zone.clone(), period, context)?;
            found.extend(widened.map(|zone| InvariantZone { period, zone }));
        }
        Ok(found)
    }

    /// Loosens a zone until `period` steps map it into itself. Bounds that still move after half
    /// of the affordable laps are dropped (Cousot and Cousot's widening).
    fn widened(
        &self,
        mut zone: RunZone<T>,
        period: u64,
        context: &mut Context<T>,
    ) -> Result<Option<RunZone<T>>> {
        let Context { graph, work, .. } = context;
        // A lap of spans also copies its history, which may cost as much as many steps.
        let history = graph.dynamics.states() - graph.dynamics.nodes();
        let copying = if self.plan.differences { 0 } else { history / (graph.arcs.len() + 1) };
        let patience = zone.step / (period + copying as u64);
        for lap in 0..patience + 4 {
            work.spend(history)?;
            let mut later = zone.clone();
            (0..period).try_for_each(|_| later.advance(graph, work))?;
            if !zone.admit(&later, lap >= (patience / 2).min(64)) {
                return Ok(Some(zone));
            }
        }
        Ok(None)
    }
}
