//! What the refutations add up to: the conflict and, if it is wanted, the evidence.

use std::collections::BTreeSet;

use super::{graph::UnitGraph, refutation::LayerRefutation, track::InvariantZone};
use crate::{
    Error, Result,
    engines::number::Number,
    proof::unrolled::{
        EmptyBackward, EmptyStart, InductiveInvariant, RefutedLaps, RefutedStep, TimeAtom, Unrolled,
    },
};

/// About 700 MB.
const MOST_ATOMS: usize = 1 << 23;

#[derive(Default)]
pub(super) struct Ledger {
    /// The target's alternative and the position in it of each constraint used.
    pub(super) used: BTreeSet<(usize, usize)>,
    pub(super) evidence: Option<Unrolled>,
    atoms: usize,
}

impl Ledger {
    pub(super) fn keep_evidence(&mut self, differences: bool) {
        let (empty, backward, steps, closed) = Default::default();
        self.evidence = Some(Unrolled { differences, empty, backward, steps, closed });
    }

    pub(super) fn empty_start(&mut self, initial: usize, refutation: LayerRefutation) {
        if let Some(evidence) = &mut self.evidence {
            evidence.empty.push(EmptyStart { initial, atoms: refutation.atoms });
        }
    }

    pub(super) fn backward(&mut self, target: usize, refutation: LayerRefutation) -> Result<()> {
        let (depth, atoms) = (refutation.depth, self.note(target, refutation)?);
        if let Some(evidence) = &mut self.evidence {
            evidence.backward.push(EmptyBackward { target, depth, atoms });
        }
        Ok(())
    }

    pub(super) fn step(
        &mut self,
        (initial, target): (usize, usize),
        step: u64,
        depth: u64,
        refutation: LayerRefutation,
    ) -> Result<()> {
        let atoms = self.note(target, refutation)?;
        if let Some(evidence) = &mut self.evidence {
            evidence.steps.push(RefutedStep { initial, target, step, depth, atoms });
        }
        Ok(())
    }

    /// `residues` has a refutation for each step of the zone's period.
    pub(super) fn closed<T: Number>(
        &mut self,
        (initial, target): (usize, usize),
        closed: &InvariantZone<T>,
        depth: u64,
        residues: Vec<LayerRefutation>,
        graph: &UnitGraph<T>,
    ) -> Result<()> {
        let residues = residues.into_iter().map(|refutation| self.note(target, refutation));
        let laps = RefutedLaps { target, depth, residues: residues.collect::<Result<_>>()? };
        let Some(evidence) = &mut self.evidence else { return Ok(()) };
        let (from, period) = (closed.zone.step, closed.period);
        let mut recent = evidence.closed.iter_mut().rev().take_while(|known| known.from == from);
        match recent.find(|known| (known.initial, known.period) == (initial, period)) {
            Some(known) => known.targets.push(laps),
            None => {
                let (limits, targets) = (closed.zone.limits(graph)?, vec![laps]);
                evidence.closed.push(InductiveInvariant { initial, from, period, limits, targets });
            }
        }
        Ok(())
    }

    fn note(&mut self, target: usize, refutation: LayerRefutation) -> Result<Vec<TimeAtom>> {
        self.used.extend(refutation.used.iter().map(|&position| (target, position)));
        self.atoms += refutation.atoms.len();
        if self.atoms > MOST_ATOMS {
            Err(Error::MemoryBudget("the proof"))
        } else {
            Ok(refutation.atoms)
        }
    }
}
