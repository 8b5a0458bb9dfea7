//! Which constraints of a target keep runs out of it.

use std::ops::Range;

use super::Search;
use crate::Constraint;

impl Search<'_, '_> {
    /// For each alternative: one constraint that never holds at these steps, or else all that the
    /// charts and the parts may rest on. A pattern has none.
    pub(super) fn conflict(&self, steps: Range<u64>) -> Vec<Constraint> {
        if self.problem.pattern().is_some() || steps.is_empty() {
            return Vec::new();
        }
        let atlas = &self.rounds.atlas;
        let is_open = |subjects: &[usize]| {
            let mut initials = self.initials.iter();
            initials.any(|&it| atlas.can_meet(it, subjects, steps.clone(), self.control))
        };
        let of_alternative = |(constraints, needs): (&[Constraint], &Vec<usize>)| {
            let alone = constraints.iter().zip(needs).find(|(_, subject)| !is_open(&[**subject]));
            let is_used = |it: &&Constraint| match alone.filter(|_| self.skipped) {
                Some((only, _)) => only == *it,
                None => self.skipped || self.used.contains(it),
            };
            constraints.iter().filter(is_used).copied().collect::<Vec<_>>()
        };
        self.problem.target().alternatives().zip(&atlas.needs[0]).flat_map(of_alternative).collect()
    }
}
