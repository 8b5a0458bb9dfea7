//! What an [`Exploration`] leaves: the modes that lead to a sat step, and a proof of the others.

use std::collections::HashMap;

use super::{
    explore::{Exploration, Node},
    layout::Spot,
    walk::{Observer, Paths, Walk},
};
use crate::{
    Error, Rational, Result,
    engines::{Number, Work},
    proof::separation::{Cycle, Explored, KeptNode, PathLength},
};

/// The cycles of one run that are tried as a reason for a drift, and the most steps that one may
/// have with those after it.
const MOST_CYCLES: usize = 3;
const LONGEST_CYCLE: usize = 1 << 12;

/// For each slot, the spot that its gain had before the layer.
struct Origins {
    of_slot: Vec<Spot>,
    last: Spot,
}

impl Origins {
    fn of_slot(&mut self, slot: usize) -> &mut Spot {
        self.of_slot.resize(self.of_slot.len().max(slot + 1), self.last);
        &mut self.of_slot[slot]
    }
}

impl<T: Number> Observer<T, T> for Origins {
    fn settled(&mut self, _: usize, slot: usize, _: Paths<T>) {
        self.last = *self.of_slot(slot);
    }

    fn gain_kept(&mut self, _: (usize, bool), slot: usize) {
        *self.of_slot(slot) = self.last;
    }
}

impl<T: Number> Exploration<'_, T> {
    /// The modes, from step 1 on, in which the newest node has its gain at a spot. With them come
    /// the cycles among them in which that gain grows, the fastest first.
    pub(super) fn trace(
        &self,
        mut spot: Spot,
        walk: &mut Walk<T>,
        work: &mut Work,
    ) -> Result<(Vec<usize>, Vec<Cycle>)> {
        let mut origins = Origins { of_slot: Vec::new(), last: spot };
        let (mut node, mut modes, mut passed) = (self.nodes.len() - 1, Vec::new(), Vec::new());
        let lost = || Error::Internal("no mode leads to a gain");
        'steps: loop {
            let Node { state, layer, gains, ways, .. } = &self.nodes[node];
            let &(_, gain) = gains.iter().find(|it| it.0 == spot).ok_or_else(lost)?;
            passed.push(((*state, spot), gain.into()));
            if *layer == 0 {
                let cycles = growing_cycles(&modes, &passed);
                return Ok((modes, cycles));
            }
            for &way @ (from, mode) in ways {
                let own = &self.modes[mode];
                let slot = |spot, layer| own.layout.slot(own.own(spot), layer);
                self.nodes[from]
                    .gains
                    .iter()
                    .for_each(|&(it, _)| *origins.of_slot(slot(it, 0)) = it);
                let [_, gains] =
                    self.normal(*state, self.advance(walk, way, &mut origins, work)?)?;
                if gains.contains(&(spot, gain)) {
                    modes.push(mode);
                    (node, spot) = (from, *origins.of_slot(slot(spot, 1)));
                    continue 'steps;
                }
            }
            return Err(lost());
        }
    }

    /// In the terms of a proof, if one was asked for.
    pub(super) fn stated(self) -> Result<Option<Explored>> {
        let (Some(roots), layout) = (self.roots, self.part.layout) else { return Ok(None) };
        let length = |&(Spot { vertex, back, lane }, length): &(Spot, T)| {
            let (node, units) = (layout.node(vertex), length.into());
            let value = Rational::new(units.div_euclid(layout.scale), layout.denominator)?;
            Ok(PathLength(node, back, value, units % layout.scale != 0, lane))
        };
        let lengths = |all: &Vec<_>| all.iter().map(length).collect::<Result<Vec<_>>>();
        let node = |Node { state, layer, class, gains, mut next, .. }| {
            next.sort_unstable();
            next.dedup();
            Ok(KeptNode { state, layer, needs: class, gains: lengths(&gains)?, next })
        };
        Ok(Some(Explored {
            initial: self.part.initial.set.position,
            target: self.part.group.position,
            needs: self.classes.iter().map(|it| lengths(&it.needs)).collect::<Result<_>>()?,
            nodes: self.nodes.into_iter().map(node).collect::<Result<_>>()?,
            roots,
        }))
    }
}

/// `passed` has the state, the spot and the gain at each step from 0 on.
fn growing_cycles(modes: &[usize], passed: &[((usize, Spot), i128)]) -> Vec<Cycle> {
    let (mut next_at, mut found) = (HashMap::new(), Vec::new());
    for (step, &(place, gain)) in passed.iter().enumerate().rev().take(LONGEST_CYCLE) {
        let again: Option<usize> = next_at.insert(place, step);
        let rise =
            |again: usize| Rational::new(gain - passed[again].1, (again - step) as i128).ok();
        let rises = again.and_then(|again| Some((rise(again)?, again)));
        found.extend(rises.filter(|it| it.0 > Rational::ZERO).map(|(rate, end)| (rate, step, end)));
    }
    found.sort_by_key(|&(rate, ..)| -rate);
    let mut cycles = Vec::<Cycle>::new();
    for (_, start, end) in found {
        if cycles.len() < MOST_CYCLES
            && cycles.iter().all(|it| it.modes[..it.period] != modes[start..end])
        {
            cycles.push(Cycle { modes: modes[start..].to_vec(), period: end - start });
        }
    }
    cycles
}
