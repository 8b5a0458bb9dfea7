//! Writes refutations down in the terms of a proof.

use super::{
    question::{Pair, Question},
    refutation::{Atom, Refutation},
};
use crate::{
    Rational, Result, Term,
    proof::{Choice, Cover, Reason, Stretch, Time},
};

pub(super) struct Record {
    pub(super) stretches: Vec<Stretch>,
    denominator: i128,
}

impl Record {
    pub(super) fn new(denominator: i128) -> Self {
        Self { stretches: Vec::new(), denominator }
    }

    pub(super) fn begin_stretch(&mut self, period: u64, laps: Option<u64>) {
        self.stretches.push(Stretch { laps, residues: vec![Vec::new(); period as usize] });
    }

    /// Adds a refutation of a single step, with its potentials.
    pub(super) fn add_step(
        &mut self,
        question: &Question,
        pair: Pair,
        refutation: &Refutation,
        values: &[i128],
    ) -> Result<()> {
        self.add_laps(question, pair, refutation, 0, [(Some(0), values); 2])
    }

    /// Adds a refutation with its potentials at its first and last lap; with no last lap, their rates.
    pub(super) fn add_laps(
        &mut self,
        question: &Question,
        pair: Pair,
        refutation: &Refutation,
        residue: u64,
        [(first_lap, at_first), (last_lap, at_last)]: [(Option<u64>, &[i128]); 2],
    ) -> Result<()> {
        let term = |row: usize| match question.watched[pair.goal.rows[row]] {
            Term::Previous(event) => Time::Previous(event),
            Term::Event(event) => Time::Event(event),
            Term::Zero => Time::Zero,
        };
        let mut choices = Vec::new();
        for (nth, &(variable, atom)) in refutation.0.iter().enumerate() {
            let time = match pair.row_of(variable) {
                Some(row) => term(row),
                None if variable == pair.zero() => Time::Zero,
                None => Time::Start(variable),
            };
            let by = match atom {
                Atom::Bound(nth) if nth < pair.initial.len() => {
                    Reason::Initial(pair.bound(nth).position)
                }
                Atom::Bound(nth) => Reason::Target(pair.bound(nth).position),
                Atom::Feeds(row) => Reason::Feeds(term(row)),
                Atom::Attains => Reason::Attains,
            };
            let exact = |values: &[i128]| Rational::new(values[nth], self.denominator);
            let last = (last_lap != first_lap).then(|| exact(at_last)).transpose()?;
            choices.push(Choice { time, by, first: exact(at_first)?, last });
        }
        let ((initial, target), first_lap) = (pair.indices, first_lap.unwrap_or(0));
        if let Some(stretch) = self.stretches.last_mut() {
            stretch.residues[residue as usize].push(Cover {
                initial,
                target,
                first_lap,
                last_lap,
                choices,
            });
        }
        Ok(())
    }
}
