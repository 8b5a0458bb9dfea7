//! Looks for an argument that settles all later steps: an empty backward set or a closed zone.

use std::borrow::Cow;

use super::{
    layers::MOST_BYTES,
    number::Number,
    search::{Goal, Search},
    system::{Answer, Premise, System},
    track::{Closed, Track},
};
use crate::Result;

/// The layers that the games for all steps of a period may have together, beyond the usual ones.
const MOST_DEEP_LAYERS: u64 = 1 << 16;
/// The deepest backward set that is tried before any zone.
const DEEPEST_FIRST_TRY: usize = 16;

impl<'a, T: Number> Search<'a, T> {
    pub(super) fn look_ahead(
        &mut self,
        goals: &mut [Goal<'a, T>],
        tracks: &mut [Track<T>],
        step: u64,
    ) -> Result<()> {
        let _span = tracing::debug_span!("look_ahead", step).entered();
        if step == 1 && tracks.iter().any(|track| track.plan.differences) {
            self.try_shallow_backward_sets(goals)?;
        }
        let mut closed = Vec::new();
        for track in tracks.iter_mut() {
            if goals.iter().any(|goal| goal.missed_from(track).is_none()) {
                let zones = track.closed_zones(step, &mut self.context)?;
                closed.extend(zones.into_iter().map(|zone| (track.position, zone)));
            }
        }
        let is_open = |goal: &Goal<T>| tracks.iter().any(|track| goal.missed_from(track).is_none());
        for goal in goals.iter_mut().filter(|goal| is_open(goal)) {
            let Some(system) = self.take_system(goal, goal.depth)? else { continue };
            self.try_zones(goal, &system, &closed, u64::MAX)?;
            self.keep_system(goal, system);
            // More exact steps are a stronger argument, but would slow every later step if kept.
            if goal.depth < step
                && is_open(goal)
                && let Some(deep) = self.deepened(goal, None, step, MOST_BYTES / 8)?
            {
                self.try_zones(goal, &deep, &closed, (MOST_DEEP_LAYERS / step).max(1))?;
            }
        }
        Ok(())
    }

    /// One step of a zone of differences costs about as much as a layer for every fourth event.
    /// A goal whose backward set is empty within that many layers needs no zones at all.
    fn try_shallow_backward_sets(&mut self, goals: &mut [Goal<'a, T>]) -> Result<()> {
        let affordable = self.context.network.events() / 4 / goals.len().max(1);
        for goal in goals.iter_mut().filter(|goal| goal.empty_from.is_none()) {
            let (mut system, mut depth) = (None, 2);
            while goal.empty_from.is_none() && depth <= affordable.min(DEEPEST_FIRST_TRY) {
                system = self.deepened(goal, system, depth as u64, MOST_BYTES / 8)?;
                depth *= 2;
            }
            goal.exact_through = goal.exact_through.max(goal.empty_from.unwrap_or(0));
        }
        Ok(())
    }

    fn try_zones(
        &mut self,
        goal: &mut Goal<T>,
        system: &System<T>,
        zones: &[(usize, Closed<T>)],
        longest_period: u64,
    ) -> Result<()> {
        'zones: for (initial, closed) in zones {
            if goal.closed_from.contains_key(initial) || closed.period > longest_period {
                continue;
            }
            let (mut zone, mut residues) = (Cow::Borrowed(&closed.zone), Vec::new());
            for residue in 0..closed.period {
                if residue > 0 {
                    zone = Cow::Owned(zone.next(&self.context.network, &mut self.context.work)?);
                }
                match system.starting_in(Premise::Zone(&zone), &mut self.context)? {
                    Answer::Refuted(refutation) => residues.push(refutation),
                    Answer::Solved(_) => continue 'zones,
                }
            }
            let (pair, depth) = ((*initial, goal.position), system.layers.depth());
            self.record.closed(pair, closed, depth, residues, &self.context.network)?;
            goal.closed_from.insert(*initial, closed.from + depth);
        }
        Ok(())
    }
}
