//! Cuts a refutation out of a lost game, and writes it in the terms of a proof.

use super::{
    game::{NONE, NodeChoice},
    graph::UnitGraph,
    layers::Layers,
    premise::Attempt,
};
use crate::{
    Error, Rational, Result,
    engines::Number,
    proof::unrolled::{Cause, Moment, TimeAtom},
};

pub(super) struct LayerRefutation {
    /// The positions of the target's constraints that it uses.
    pub(super) used: Vec<usize>,
    /// The least depth at which it holds, if it has no premise.
    pub(super) depth: u64,
    /// Empty unless a proof is wanted.
    pub(super) atoms: Vec<TimeAtom>,
}

/// A game without a solution. Its first bounds are the `constraints` of the target.
pub(super) struct LostGame<'a, T> {
    pub(super) graph: &'a UnitGraph<'a, T>,
    pub(super) layers: &'a Layers,
    pub(super) constraints: usize,
    pub(super) attempt: &'a Attempt<T>,
}

impl<T: Number> LostGame<'_, T> {
    /// `stranded` is a node that nothing holds up.
    pub(super) fn refutation(&self, stranded: u32, with_atoms: bool) -> Result<LayerRefutation> {
        let nodes = self.closed_component(stranded);
        let (mut used, mut depth) = (Vec::new(), 0);
        for &node in &nodes {
            match self.attempt.game.choices[node as usize] {
                NodeChoice::Attains => depth = depth.max(self.depth_to_attain(node)),
                NodeChoice::Feeds { follower, .. } => {
                    depth = depth.max(self.layers.occurrence(follower).back + 1);
                }
                NodeChoice::Bound(nth) => {
                    used.extend(Some(nth as usize).filter(|&nth| nth < self.constraints));
                }
                NodeChoice::Free | NodeChoice::Lost => {
                    return Err(Error::Internal("a stranded node has no atom"));
                }
            }
        }
        let atoms = if with_atoms { self.atoms(&nodes)? } else { Vec::new() };
        Ok(LayerRefutation { used, depth, atoms })
    }

    /// The least depth at which a node has sources, and those that are lost here are lost too.
    fn depth_to_attain(&self, node: u32) -> u64 {
        let (layers, game) = (self.layers, &self.attempt.game);
        let lost = layers.sources(node, self.graph).filter(|&(source, ..)| game.is_lost(source));
        let last_with_time = lost.filter_map(|(source, _, arc)| {
            Some(
                layers.occurrence(source).back
                    + self.graph.dynamics.last_step(arc.from as usize)?,
            )
        });
        last_with_time.fold(layers.occurrence(node).back, u64::max) + 1
    }

    /// Where the `nth` edge of a node's chosen atom leads. One to a lost time is no edge, and is
    /// given as a loop, which changes no component.
    fn edge(&self, node: u32, nth: usize) -> Option<u32> {
        let game = &self.attempt.game;
        if game.choices[node as usize] != NodeChoice::Attains {
            return game.single_edge(node, self.graph).filter(|_| nth == 0).map(|(to, _)| to);
        }
        let source = self.layers.source(node, nth, self.graph)?;
        Some(if game.is_lost(source) { node } else { source })
    }

    /// The first component that Tarjan's search closes. No edge leaves it, so it is a refutation,
    /// and no part of it is one.
    fn closed_component(&self, start: u32) -> Vec<u32> {
        let mut position = vec![NONE; self.attempt.game.values.len()];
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

    fn atoms(&self, nodes: &[u32]) -> Result<Vec<TimeAtom>> {
        let (game, scale) = (&self.attempt.game, self.graph.scale);
        let shift = self.harmless_shift(nodes)?;
        let atom = |&node: &u32| {
            let by = match game.choices[node as usize] {
                NodeChoice::Free | NodeChoice::Lost => {
                    return Err(Error::Internal("a stranded node has no atom"));
                }
                NodeChoice::Attains => Cause::Attains,
                NodeChoice::Feeds { follower, .. } => Cause::Feeds(self.moment(follower)),
                NodeChoice::Bound(nth) => self.cause(nth as usize),
            };
            let whole = (game.values[node as usize].into() + shift).div_euclid(scale);
            let potential = Rational::new(whole, self.graph.problem.denominator())?;
            Ok(TimeAtom { time: self.moment(node), by, potential })
        };
        nodes.iter().map(atom).collect()
    }

    /// Rounding the values down to the problem's units keeps every slack at 0 or more, unless a
    /// strict bound leads to a value that is whole. There are more shifts than strict bounds.
    fn harmless_shift(&self, nodes: &[u32]) -> Result<i128> {
        let (game, scale) = (&self.attempt.game, self.graph.scale);
        let mut harmful: Vec<i128> = (nodes.iter())
            .filter_map(|&node| game.single_edge(node, self.graph))
            .filter(|&(_, weight)| self.graph.unscaled(weight).1)
            .map(|(to, _)| (-game.values[to as usize].into()).rem_euclid(scale))
            .collect();
        harmful.sort_unstable();
        let harmless = (0..scale).find(|shift| harmful.binary_search(shift).is_err());
        harmless.ok_or(Error::Internal("a refutation has more strict bounds than the scale"))
    }

    fn cause(&self, bound: usize) -> Cause {
        let Some(nth) = bound.checked_sub(self.constraints) else { return Cause::Target(bound) };
        match self.attempt.cited.get(nth) {
            Some(&position) => Cause::Initial(position as usize),
            None => Cause::Zone(self.moment(self.attempt.game.bounds[bound].upper)),
        }
    }

    fn moment(&self, node: u32) -> Moment {
        if node == 0 {
            return Moment::Zero;
        }
        let Some(nth) = (node as usize).checked_sub(self.layers.nodes()) else {
            let time = self.layers.occurrence(node);
            return Moment::At { back: time.back, event: time.event as usize };
        };
        let state = self.attempt.further_starts[nth];
        let (event, back) = self.graph.dynamics.origin(state).unwrap_or((state, 0));
        Moment::At { back: self.layers.depth + back as u64, event }
    }
}
