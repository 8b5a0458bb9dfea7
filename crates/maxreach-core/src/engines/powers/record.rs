//! Writes refutations down in the terms of a proof.

use super::{
    question::{IntegerQuestion, Pair},
    refutation::{MaxAtom, RefutingAtoms},
};
use crate::{
    Rational, Result, Term,
    proof::{Certificate, Choice, Cover, Reason, Stretch, Time},
};

/// A lap and a refutation's potentials there; or no lap, and their gains for each lap.
type Potentials<'a> = (Option<u64>, &'a [i128]);

pub(super) struct StretchWriter {
    pub(super) stretches: Vec<Stretch>,
    /// Refutations for any start, of the step after the stretches.
    any_start: Vec<Cover>,
    denominator: i128,
}

impl StretchWriter {
    pub(super) fn new(denominator: i128) -> Self {
        Self { stretches: Vec::new(), any_start: Vec::new(), denominator }
    }

    pub(super) fn finish(self, first_step: u64) -> Certificate {
        let Self { stretches, any_start, .. } = self;
        Certificate::Phases { first_step, stretches, any_start }
    }

    pub(super) fn begin_stretch(&mut self, period: u64, laps: Option<u64>) {
        self.stretches.push(Stretch { laps, residues: vec![Vec::new(); period as usize] });
    }

    /// Adds a refutation of a single step, with its potentials.
    pub(super) fn add_step(
        &mut self,
        question: &IntegerQuestion,
        pair: Pair,
        refutation: &RefutingAtoms,
        values: &[i128],
    ) -> Result<()> {
        self.add_laps(question, pair, refutation, 0, [(Some(0), values); 2])
    }

    /// Adds a refutation with its potentials at its first and its last lap.
    pub(super) fn add_laps(
        &mut self,
        question: &IntegerQuestion,
        pair: Pair,
        refutation: &RefutingAtoms,
        residue: u64,
        ends: [Potentials; 2],
    ) -> Result<()> {
        let cover = self.cover(question, pair, refutation, ends)?;
        debug_assert!(!self.stretches.is_empty());
        if let Some(stretch) = self.stretches.last_mut() {
            stretch.residues[residue as usize].push(cover);
        }
        Ok(())
    }

    /// Adds the refutation of the target's next alternative for any start.
    pub(super) fn add_for_any_start(
        &mut self,
        question: &IntegerQuestion,
        pair: Pair,
        refutation: &RefutingAtoms,
        values: &[i128],
    ) -> Result<()> {
        debug_assert!(pair.initial.is_empty() && pair.indices.1 == self.any_start.len());
        self.any_start.push(self.cover(question, pair, refutation, [(Some(0), values); 2])?);
        Ok(())
    }

    fn cover(
        &self,
        question: &IntegerQuestion,
        pair: Pair,
        refutation: &RefutingAtoms,
        [(first_lap, at_first), (last_lap, at_last)]: [Potentials; 2],
    ) -> Result<Cover> {
        let term = |row: usize| match question.watched[pair.goal.rows[row]] {
            Term::Previous(event) => Time::Previous(event),
            Term::Event(event) => Time::Event(event),
            Term::Zero => Time::Zero,
        };
        let mut choices = Vec::with_capacity(refutation.0.len());
        for (nth, &(variable, atom)) in refutation.0.iter().enumerate() {
            let time = match pair.row_of(variable) {
                Some(row) => term(row),
                None if variable == pair.zero() => Time::Zero,
                None => Time::Start(variable),
            };
            let by = match atom {
                MaxAtom::Bound(nth) if nth < pair.initial.len() => Reason::Initial(nth),
                MaxAtom::Bound(nth) => Reason::Target(nth - pair.initial.len()),
                MaxAtom::Feeds(row) => Reason::Feeds(term(row)),
                MaxAtom::Attains => Reason::Attains,
            };
            let exact = |values: &[i128]| Rational::new(values[nth], self.denominator);
            let last = (last_lap != first_lap).then(|| exact(at_last)).transpose()?;
            choices.push(Choice { time, by, first: exact(at_first)?, last });
        }
        let ((initial, target), first_lap) = (pair.indices, first_lap.unwrap_or(0));
        Ok(Cover { initial, target, first_lap, last_lap, choices })
    }
}
