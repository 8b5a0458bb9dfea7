//! What the refutations add up to: the conflict and, if it is wanted, the certificate.

use std::collections::BTreeSet;

use super::{flowpipe::InvariantZone, graph::UnitGraph, refutation::LayerRefutation};
use crate::{
    Error, Result,
    engines::Number,
    proof::unrolled::{
        EmptyBackward, EmptyStart, InductiveInvariant, RefutedLaps, RefutedStep, TimeAtom, Unrolled,
    },
};

/// About 700 MB.
const MOST_ATOMS: usize = 1 << 23;

pub(super) struct CertificateWriter {
    /// The target's alternative and the position in it of each constraint used.
    pub(super) used: BTreeSet<(usize, usize)>,
    pub(super) certificate: Option<Unrolled>,
    atoms: usize,
}

impl CertificateWriter {
    pub(super) fn new(keep_proof: bool, differences: bool) -> Self {
        let (empty, backward, steps, closed) = Default::default();
        let certificate = Unrolled { differences, empty, backward, steps, closed };
        Self { used: BTreeSet::new(), certificate: keep_proof.then_some(certificate), atoms: 0 }
    }

    pub(super) fn empty_start(&mut self, initial: usize, refutation: LayerRefutation) {
        if let Some(certificate) = &mut self.certificate {
            certificate.empty.push(EmptyStart { initial, atoms: refutation.atoms });
        }
    }

    pub(super) fn backward(&mut self, target: usize, refutation: LayerRefutation) -> Result<()> {
        let (depth, atoms) = (refutation.depth, self.note(target, refutation)?);
        if let Some(certificate) = &mut self.certificate {
            certificate.backward.push(EmptyBackward { target, depth, atoms });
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
        if let Some(certificate) = &mut self.certificate {
            certificate.steps.push(RefutedStep { initial, target, step, depth, atoms });
        }
        Ok(())
    }

    /// `residues` has a refutation for each step of the zone's period.
    pub(super) fn invariant<T: Number>(
        &mut self,
        (initial, target): (usize, usize),
        invariant: &InvariantZone<T>,
        depth: u64,
        residues: Vec<LayerRefutation>,
        graph: &UnitGraph<T>,
    ) -> Result<()> {
        let residues = residues.into_iter().map(|refutation| self.note(target, refutation));
        let laps = RefutedLaps { target, depth, residues: residues.collect::<Result<_>>()? };
        let Some(certificate) = &mut self.certificate else { return Ok(()) };
        let (from, period) = (invariant.zone.step, invariant.period);
        let mut recent = certificate.closed.iter_mut().rev().take_while(|known| known.from == from);
        match recent.find(|known| (known.initial, known.period) == (initial, period)) {
            Some(known) => known.targets.push(laps),
            None => {
                let (limits, targets) = (invariant.zone.limits(graph)?, vec![laps]);
                certificate.closed.push(InductiveInvariant {
                    initial,
                    from,
                    period,
                    limits,
                    targets,
                });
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
