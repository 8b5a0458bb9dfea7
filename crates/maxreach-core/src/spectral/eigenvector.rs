//! Eigenvectors: the heaviest paths from critical events, once each token costs the eigenvalue.
//!
//! Under Howard's values no arc gains weight, so a path's shortfall from them never shrinks, and
//! Dijkstra's search finds those paths.

use std::{cmp::Reverse, collections::BinaryHeap};

use super::{Spectrum, howard::PolicyIteration, part::PartView, unscaled, weight::TokenPrice};
use crate::{Control, Error, Rational, Result, Scalar, Vector};

impl Spectrum {
    /// The heaviest paths from `roots`, shifted to start at 0. `ratio` is the largest.
    pub(super) fn paths_from(
        &self,
        roots: impl Iterator<Item = usize>,
        ratio: Rational,
        control: &Control,
    ) -> Result<Vector> {
        // The values at hand hold only within each component.
        let potentials = if self.is_irreducible() {
            self.ratios.values.clone()
        } else {
            let members: &Vec<_> = &(0..self.events()).collect();
            let whole = PartView { graph: &self.graph, members, place: |event| Some(event as u32) };
            PolicyIteration::new(control).potentials(&whole, ratio)?
        };
        let weights = self.heaviest_paths(roots, &potentials, ratio, control)?;
        let least = weights.iter().flatten().min().copied().unwrap_or(0);
        let entry = |weight: &Option<i128>| {
            let Some(weight) = weight else { return Ok(Scalar::Epsilon) };
            let offset = weight.checked_sub(least).ok_or(Error::OutOfRange)?;
            unscaled(Rational::new(offset, ratio.denominator())?, &self.graph).map(Scalar::from)
        };
        weights.iter().map(entry).collect()
    }

    fn heaviest_paths(
        &self,
        roots: impl Iterator<Item = usize>,
        potentials: &[i128],
        ratio: Rational,
        control: &Control,
    ) -> Result<Vec<Option<i128>>> {
        let (mut weights, mut done) = (vec![None; self.events()], vec![false; self.events()]);
        // Events by how far their path falls short of their potential.
        let mut heap = BinaryHeap::new();
        for root in roots {
            weights[root] = Some(0);
            heap.push(Reverse((potentials[root], root)));
        }
        let (price, mut followers) = (TokenPrice::new(ratio)?, Vec::new());
        while let Some(Reverse((shortfall, event))) = heap.pop() {
            if std::mem::replace(&mut done[event], true) {
                continue;
            }
            if event % 64 == 0 {
                control.proceed()?;
            }
            self.graph.for_each_follower(event, |to| followers.extend((!done[to]).then_some(to)));
            followers.dedup();
            for to in followers.drain(..) {
                for arc in self.graph.arcs_between(event, to) {
                    let offer =
                        price.extended(potentials[event] - shortfall, arc.delay, arc.tokens);
                    let offer = offer.ok_or(Error::OutOfRange)?;
                    if Some(offer) > weights[to] {
                        debug_assert!(potentials[to].saturating_sub(offer) >= shortfall);
                        weights[to] = Some(offer);
                        let shortfall = potentials[to].checked_sub(offer);
                        heap.push(Reverse((shortfall.ok_or(Error::OutOfRange)?, to)));
                    }
                }
            }
        }
        Ok(weights)
    }
}
