//! Writes refutations down in the terms of a proof.

use super::{
    question::{IntegerQuestion, Pair},
    refutation::{CycleTest, MaxAtom, RefutingAtoms},
    rows::WatchedRows,
};
use crate::{
    Error, Rational, Result, Term,
    proof::{Certificate, Choice, Cover, Reason, Stretch, Time},
};

/// A lap and a refutation's potentials there; or no lap, and their gains for each lap.
type Potentials<'a> = (Option<u64>, &'a [i128]);

#[derive(Default)]
pub(super) struct StretchWriter {
    stretches: Vec<Stretch>,
    /// For each alternative of the target, a refutation for any start of the step after those.
    pub(super) any_start: Vec<Cover>,
}

impl StretchWriter {
    pub(super) fn finish(self, first_step: u64) -> Certificate {
        Certificate::Phases { first_step, stretches: self.stretches, any_start: self.any_start }
    }

    pub(super) fn begin_stretch(&mut self, period: u64, laps: Option<u64>) {
        self.stretches.push(Stretch { laps, residues: vec![Vec::new(); period as usize] });
    }

    pub(super) fn add(&mut self, residue: u64, cover: Cover) {
        debug_assert!(!self.stretches.is_empty());
        if let Some(stretch) = self.stretches.last_mut() {
            stretch.residues[residue as usize].push(cover);
        }
    }
}

impl IntegerQuestion {
    /// A refutation of a single step, or with no rows of a set that is empty by itself.
    pub(super) fn step_cover(
        &self,
        pair: Pair,
        refutation: &RefutingAtoms,
        rows: Option<&WatchedRows>,
    ) -> Result<Cover> {
        let entry = |row, column| Ok(rows.and_then(|rows| rows.entry(row, column)));
        let values = refutation.potentials(pair, CycleTest::Refutes, entry)?;
        let values = values.ok_or(Error::Internal("a refutation fails its own test"))?;
        self.cover(pair, refutation, [(Some(0), &values); 2])
    }

    /// A refutation with its potentials at its first and its last lap.
    pub(super) fn cover(
        &self,
        pair: Pair,
        refutation: &RefutingAtoms,
        [(first_lap, at_first), (last_lap, at_last)]: [Potentials; 2],
    ) -> Result<Cover> {
        let term = |row: usize| match self.watched[pair.goal.rows[row]] {
            Term::Previous(event) => Time::Previous(event),
            Term::Event(event) => Time::Event(event),
            Term::Zero | Term::Mode(..) => Time::Zero,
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
