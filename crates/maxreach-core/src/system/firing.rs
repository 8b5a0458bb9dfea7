//! Orders in which each node comes after those that it waits for, and the cycles that prevent them.

use std::collections::HashMap;

use super::Groups;
use crate::{Error, Result};

/// The nodes, each after those that it waits for, given the `(from, to)` of the arcs with no token.
pub(crate) fn firing_order(nodes: usize, pairs: &[(usize, usize)]) -> Result<Vec<usize>> {
    let order = before_any_cycle(nodes, pairs);
    let mut stuck = vec![true; nodes];
    order.iter().for_each(|&node| stuck[node] = false);
    let Some(first_stuck) = stuck.iter().position(|&stuck| stuck) else { return Ok(order) };
    let mut waits_for = vec![None; nodes];
    pairs.iter().filter(|pair| stuck[pair.0]).for_each(|&(from, to)| waits_for[to] = Some(from));
    Err(Error::TokenlessCycle(cycle_behind(first_stuck, |node| waits_for[node])))
}

/// The nodes that no cycle of the `(from, to)` pairs leads to, each after those that lead to it.
pub(super) fn before_any_cycle(nodes: usize, pairs: &[(usize, usize)]) -> Vec<usize> {
    let followers = Groups::new(nodes, || pairs.iter().copied());
    let mut pending = vec![0_usize; nodes];
    pairs.iter().for_each(|&(_, to)| pending[to] += 1);
    let mut order = Vec::with_capacity(nodes);
    order.extend((0..nodes).filter(|&node| pending[node] == 0));
    let mut fired = 0;
    while let Some(&node) = order.get(fired) {
        fired += 1;
        for &to in followers.get(node) {
            pending[to] -= 1;
            if pending[to] == 0 {
                order.push(to);
            }
        }
    }
    order
}

/// The cycle that a walk `back` from a node ends on, in the order of travel from its lowest node.
pub(crate) fn cycle_behind(start: usize, back: impl Fn(usize) -> Option<usize>) -> Vec<usize> {
    let (mut walk, mut left_at, mut next) = (Vec::new(), HashMap::new(), Some(start));
    while let Some(node) = next.filter(|node| !left_at.contains_key(node)) {
        left_at.insert(node, walk.len());
        walk.push(node);
        next = back(node);
    }
    let mut cycle = walk.split_off(next.map_or(walk.len(), |node| left_at[&node]));
    cycle.reverse();
    let lowest = (0..cycle.len()).min_by_key(|&at| cycle[at]);
    cycle.rotate_left(lowest.unwrap_or(0));
    cycle
}
