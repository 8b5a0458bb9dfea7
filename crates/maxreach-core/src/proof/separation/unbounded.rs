//! Checks that a difference exceeds a level, or has no bound.
//!
//! Invariant: a walk is exact, so a step that it finds sat has a run. A path to the later time is
//! a skeleton and closed walks, and the skeleton's margin over the needs has an a priori bound. If
//! the whole path has more, repeating its closed walks takes the difference past any level.
//! `docs/separation.md` has the proof, under "Why the level is high enough".

use super::{WalkChecker, Walks, by_walk, laps::LastLap, walk::Decision};
use crate::{
    Constraint, Term,
    proof::{Checked, reject, require},
    verdict::Escape,
};

impl WalkChecker<'_> {
    /// Verifies that a difference with the earlier time of `target` is past its bound at a step.
    /// It returns how, and the differences that have that earlier time.
    pub(super) fn decision(
        &self,
        differences: &[Constraint],
        walks: &Walks,
        (initial, target, step): (usize, usize, u128),
    ) -> Checked<(Decision, Vec<Constraint>)> {
        let Some((_, group)) = self.groups(differences).into_iter().find(|it| it.0 == target)
        else {
            return reject("the proof cites a difference that the question does not have");
        };
        let decision = match &self.orders {
            Some(orders) => Some(orders.decision(
                self,
                (differences, &group),
                walks,
                (initial, target, step),
            )?),
            None => {
                let mut walk = self.begin(initial, group[0].right(), &group)?;
                let jumps = by_walk(walks).remove(&(initial, target)).unwrap_or_default();
                walk.follow(walks.single_steps, &jumps, (u128::MAX, Some(step)))?;
                (walk.layer == step).then(|| walk.decide(LastLap::SINGLE_STEP)).transpose()?
            }
        };
        match decision {
            None | Some(Decision::Unsat) => reject("no run is shown to get that far"),
            Some(decision) => Ok((decision, group)),
        }
    }

    /// Verifies that some run has a difference past its bound at a step.
    pub(in crate::proof) fn sat(
        &self,
        differences: &[Constraint],
        walks: &Walks,
        at: (usize, usize, u128),
    ) -> Checked {
        self.decision(differences, walks, at).map(drop)
    }

    /// Verifies that, and that it would be past any. With the walk of the earlier time's `needs`,
    /// the reason is a drift.
    pub(in crate::proof) fn escapes(
        &self,
        differences: &[Constraint],
        (walks, needs): (&Walks, Option<&Walks>),
        at @ (initial, ..): (usize, usize, u128),
    ) -> Checked<Escape> {
        let (decision, group) = self.decision(differences, walks, at)?;
        let term = |(node, back)| self.graph.dynamics.term(node, back).unwrap_or(Term::Zero);
        match (decision, needs) {
            (Decision::Free { ahead, behind }, None) => {
                Ok(Escape::FreeStart { ahead: term(ahead), behind: term(behind) })
            }
            (Decision::Free { .. }, Some(_)) => reject("a free start time is no drift"),
            (_, Some(needs)) => self.drifts(initial, &group, needs),
            (_, None) => reject("no start time is shown to be free"),
        }
    }

    /// Verifies that no skeleton has a margin above these bounds.
    fn drifts(&self, initial: usize, group: &[Constraint], needs: &Walks) -> Checked<Escape> {
        let (graph, mut walk) = (&self.graph, self.begin(initial, group[0].right(), &[])?);
        walk.follow(needs.single_steps, &needs.jumps, (0, None))?;
        let Some(phase) = needs.jumps.iter().find(|jump| jump.laps.is_none()) else {
            return reject("the needs have no last phase");
        };
        let nodes = graph.arcs.len() as u128;
        let classes = nodes * (u128::from(graph.most.unwrap_or(0)) + 1);
        for difference in group {
            let stride = graph.past(difference.left()).1.max(graph.most_tokens as usize) as u128;
            let skeleton = (classes * u128::from(phase.period) + 1).saturating_mul(stride);
            let layers = phase.at.saturating_add(skeleton);
            let paths = layers.saturating_mul(2 * nodes).saturating_mul(graph.longest_delay);
            let bound = u128::try_from(graph.units(difference.bound())?);
            let is_high = bound.is_ok_and(|bound| bound >= paths.saturating_add(walk.start.total));
            require(is_high, "a bounded difference could exceed that level too")?;
        }
        Ok(Escape::Drift { rate: None })
    }

    /// Verifies that `later − earlier` is a lateness that a slow cycle makes grow without end.
    pub(in crate::proof) fn overruns(&self, later: Term, earlier: Term) -> Checked<Escape> {
        let [(later, _), (earlier, _)] = [later, earlier].map(|term| self.graph.past(term));
        require(self.graph.dynamics.clock() == Some(earlier), "the difference is no lateness")?;
        let shown = self.starts.values().filter_map(|(_, envelope)| envelope.as_ref());
        let checks = shown.map(|envelope| envelope.overruns(&self.graph, later));
        checks.reduce(Checked::or).unwrap_or_else(|| reject("the proof names no slow cycle"))?;
        Ok(Escape::Drift { rate: None })
    }
}
