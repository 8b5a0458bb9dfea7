//! Cuts a refutation out of a lost game, and writes it in the terms of a proof.

use super::{
    game::{Choice, NONE},
    network::Network,
    number::Number,
    system::{Context, Played, Premise, System},
};
use crate::{
    Error, Rational, Result,
    proof::unrolled::{Atom, Cause, Moment},
};

pub(super) struct Refutation {
    /// The positions of the target's constraints that it uses.
    pub(super) used: Vec<usize>,
    /// The steps before the target that it looks at.
    pub(super) depth: u64,
    /// Empty unless a proof is wanted.
    pub(super) atoms: Vec<Atom>,
}

impl Refutation {
    /// `stranded` is a node that nothing holds up.
    pub(super) fn new<T: Number>(
        system: &System<T>,
        played: &Played<T>,
        premise: Premise<T>,
        stranded: u32,
        context: &mut Context<T>,
    ) -> Result<Self> {
        let lost = Lost { system, played, premise, network: &context.network };
        context.work.spend(2 * played.game.values.len() + 32)?;
        let nodes = lost.closed_component(stranded);
        let (mut used, mut depth) = (Vec::new(), 0);
        for &node in &nodes {
            let layers = &system.layers;
            depth = depth.max(match played.game.choices[node as usize] {
                Choice::Attains => layers.back(node) + 1,
                Choice::Feeds { follower, .. } => layers.back(follower) + 1,
                Choice::Free | Choice::Bound(_) => layers.back(node),
            });
            if let Choice::Bound(nth) = played.game.choices[node as usize] {
                used.extend(Some(nth as usize).filter(|&nth| nth < system.target.len()));
            }
        }
        let atoms = if context.keep_proof { lost.atoms(&nodes)? } else { Vec::new() };
        Ok(Self { used, depth: depth as u64, atoms })
    }
}

struct Lost<'a, T> {
    system: &'a System<'a, T>,
    played: &'a Played<T>,
    premise: Premise<'a, T>,
    network: &'a Network<'a, T>,
}

impl<T: Number> Lost<'_, T> {
    /// Where the `nth` edge of a node's chosen atom leads.
    fn edge(&self, node: u32, nth: usize) -> Option<u32> {
        if let Some((to, _)) = self.played.game.single_edge(node, self.network) {
            return (nth == 0).then_some(to);
        }
        let layer = self.system.layers.steps.get(self.system.layers.back(node))?;
        Some(layer.base + layer.shape.sources(node - layer.base).get(nth)?.node)
    }

    /// The first component that Tarjan's search closes. No edge leaves it, so it is a refutation,
    /// and no part of it is one.
    fn closed_component(&self, start: u32) -> Vec<u32> {
        let mut position = vec![NONE; self.played.game.values.len()];
        position[start as usize] = 0;
        // For each node on the path: its next edge, and the lowest position that it leads to.
        let (mut visited, mut path) = (vec![start], vec![(start, 0, 0)]);
        while let Some((node, nth, lowest)) = path.pop() {
            let own = position[node as usize];
            match (self.edge(node, nth), path.last_mut()) {
                (Some(next), _) => {
                    path.push((node, nth + 1, lowest.min(position[next as usize])));
                    if position[next as usize] == NONE {
                        position[next as usize] = visited.len() as u32;
                        path.push((next, 0, visited.len() as u32));
                        visited.push(next);
                    }
                }
                (None, Some(parent)) if lowest < own => parent.2 = lowest.min(parent.2),
                (None, _) => return visited.split_off(own as usize),
            }
        }
        visited
    }

    fn atoms(&self, nodes: &[u32]) -> Result<Vec<Atom>> {
        let (game, scale) = (&self.played.game, self.network.scale);
        let shift = self.harmless_shift(nodes)?;
        let atom = |&node: &u32| {
            let by = match game.choices[node as usize] {
                Choice::Free => return Err(Error::Internal("a stranded node is at its cap")),
                Choice::Attains => Cause::Attains,
                Choice::Feeds { follower, .. } => Cause::Feeds(self.moment(follower)),
                Choice::Bound(nth) => self.cause(nth as usize),
            };
            let whole = (game.values[node as usize].into() + shift).div_euclid(scale);
            let potential = Rational::new(whole, self.network.problem.denominator())?;
            Ok(Atom { time: self.moment(node), by, potential })
        };
        nodes.iter().map(atom).collect()
    }

    /// Rounding the values down to the problem's units keeps every slack at 0 or more, unless a
    /// strict bound leads to a value that is whole. There are more shifts than strict bounds.
    fn harmless_shift(&self, nodes: &[u32]) -> Result<i128> {
        let (game, scale) = (&self.played.game, self.network.scale);
        let mut harmful: Vec<i128> = (nodes.iter())
            .filter_map(|&node| game.single_edge(node, self.network))
            .filter(|&(_, weight)| self.network.unscaled(weight).1)
            .map(|(to, _)| (-game.values[to as usize].into()).rem_euclid(scale))
            .collect();
        harmful.sort_unstable();
        let harmless = (0..scale).find(|shift| harmful.binary_search(shift).is_err());
        harmless.ok_or(Error::Internal("a refutation has more strict bounds than the scale"))
    }

    fn cause(&self, bound: usize) -> Cause {
        match (bound.checked_sub(self.system.target.len()), self.premise) {
            (None, _) => Cause::Target(bound),
            (Some(nth), Premise::Initial(_)) => Cause::Initial(nth),
            (Some(_), _) => Cause::Zone(self.moment(self.played.game.bounds[bound].upper)),
        }
    }

    fn moment(&self, node: u32) -> Moment {
        let layers = &self.system.layers;
        let event = match (node as usize).checked_sub(layers.nodes()) {
            _ if node == 0 => return Moment::Zero,
            Some(nth) => self.played.further_starts[nth] as usize,
            None => layers.event(node),
        };
        Moment::At { back: layers.back(node) as u64, event }
    }
}
