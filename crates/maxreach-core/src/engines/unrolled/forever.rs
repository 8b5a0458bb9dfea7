//! Looks for an argument that settles all later steps: an empty backward set, or an inductive
//! invariant from which no run gets to the target.
//!
//! Such an invariant holds the runs at some step, and a period of steps maps it into itself. So from
//! that step on, every run is in the invariant or in one of its images within a period.

use std::borrow::Cow;

use super::{
    flowpipe::{Flowpipe, InvariantZone},
    layers::MOST_BYTES,
    premise::Premise,
    search::{OpenGoal, StepSearch},
    unrolling::Unrolling,
};
use crate::{
    Result,
    engines::{GameResult, Number},
};

/// The layers that the games for all steps of a period may have together, beyond the usual ones.
const MOST_DEEP_LAYERS: u64 = 1 << 16;
/// The deepest backward set that is tried before any zone.
const DEEPEST_FIRST_TRY: usize = 16;

impl<'a, T: Number> StepSearch<'a, T> {
    pub(super) fn look_ahead(
        &mut self,
        goals: &mut [OpenGoal<'a, T>],
        pipes: &mut [Flowpipe<T>],
        step: u64,
    ) -> Result<()> {
        let _span = tracing::debug_span!("look_ahead", step).entered();
        if step == 1 && pipes.iter().any(|pipe| pipe.plan.differences) {
            self.try_shallow_backward_sets(goals)?;
        }
        let mut invariants = Vec::new();
        for pipe in pipes.iter_mut() {
            if goals.iter().any(|goal| goal.missed_from(pipe).is_none()) {
                let zones = pipe.invariants(step, &mut self.context)?;
                invariants.extend(zones.into_iter().map(|zone| (pipe.position, zone)));
            }
        }
        let is_open =
            |goal: &OpenGoal<T>| pipes.iter().any(|pipe| goal.missed_from(pipe).is_none());
        for goal in goals.iter_mut().filter(|goal| is_open(goal)) {
            let Some(unrolling) = self.take_unrolling(goal, goal.depth)? else { continue };
            self.try_zones(goal, &unrolling, &invariants, u64::MAX)?;
            self.keep_unrolling(goal, unrolling);
            // More exact steps are a stronger argument, but would slow every later step if kept.
            if goal.depth < step
                && is_open(goal)
                && let Some(deep) = self.deepened(goal, None, step, MOST_BYTES / 8)?
            {
                self.try_zones(goal, &deep, &invariants, (MOST_DEEP_LAYERS / step).max(1))?;
            }
        }
        Ok(())
    }

    /// One step of a zone of differences costs about as much as a layer for every fourth event.
    /// A goal whose backward set is empty within that many layers needs no zones at all.
    fn try_shallow_backward_sets(&mut self, goals: &mut [OpenGoal<'a, T>]) -> Result<()> {
        let affordable = self.context.graph.dynamics.states() / 4 / goals.len().max(1);
        for goal in goals.iter_mut().filter(|goal| goal.empty_from.is_none()) {
            let (mut unrolling, mut depth) = (None, 2);
            while goal.empty_from.is_none() && depth <= affordable.min(DEEPEST_FIRST_TRY) {
                unrolling = self.deepened(goal, unrolling, depth as u64, MOST_BYTES / 8)?;
                depth *= 2;
            }
            goal.exact_through = goal.exact_through.max(goal.empty_from.unwrap_or(0));
        }
        Ok(())
    }

    fn try_zones(
        &mut self,
        goal: &mut OpenGoal<T>,
        unrolling: &Unrolling<T>,
        zones: &[(usize, InvariantZone<T>)],
        longest_period: u64,
    ) -> Result<()> {
        'zones: for (initial, invariant) in zones {
            if goal.closed_from.contains_key(initial) || invariant.period > longest_period {
                continue;
            }
            let (mut zone, mut residues) = (Cow::Borrowed(&invariant.zone), Vec::new());
            for residue in 0..invariant.period {
                if residue > 0 {
                    zone.to_mut().advance(&self.context.graph, &mut self.context.work)?;
                }
                match unrolling.starting_in(Premise::Zone(&zone), &mut self.context)? {
                    GameResult::Unsat(refutation) => residues.push(refutation),
                    GameResult::Sat(_) => continue 'zones,
                }
            }
            let (pair, depth) = ((*initial, goal.position), unrolling.layers.depth);
            self.record.invariant(pair, invariant, depth, residues, &self.context.graph)?;
            goal.closed_from.insert(*initial, invariant.zone.step + depth);
        }
        Ok(())
    }
}
