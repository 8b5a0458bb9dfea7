//! The test that makes a set of atoms a refutation.
//!
//! Each of some variables has an atom `v ≤ max (u + w)` over its edges, all of which lead to
//! variables of the same set, and a potential `p`. An edge's slack is `p(v) − p(u) − w`.
//!
//! Suppose a solution `s` existed, and take a variable at which `s − p` is largest. One of its
//! edges holds under `s`. With no negative slack, that edge has slack 0, is not strict, and leads
//! to another variable at which `s − p` is largest. Going on closes a cycle of such edges. So if
//! there is no such cycle, there is no solution.

use super::{Checked, require};
use crate::Error;

/// `from ≤ to + weight`, or `<` if strict, as one term of the atom of `from`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Edge {
    pub(super) from: usize,
    pub(super) to: usize,
    pub(super) weight: i128,
    pub(super) strict: bool,
}

/// Checks that no slack is negative, and returns the edges that are tight and not strict.
pub(super) fn tight_edges(potentials: &[i128], edges: &[Edge]) -> Checked<Vec<Edge>> {
    let mut tight = Vec::new();
    for edge in edges {
        let allowed = potentials[edge.to].checked_add(edge.weight).ok_or(Error::OutOfRange)?;
        require(
            potentials[edge.from] >= allowed,
            "its numbers do not fit this model and question (negative slack)",
        )?;
        if potentials[edge.from] == allowed && !edge.strict {
            tight.push(*edge);
        }
    }
    Ok(tight)
}

/// Checks a refutation on the variables `0..potentials.len()`. `edges` must hold every term of
/// one atom for each variable.
pub(super) fn refutes(potentials: &[i128], edges: &[Edge]) -> Checked {
    require(!potentials.is_empty(), "a refutation has no atoms")?;
    let mut leaving = vec![Vec::new(); potentials.len()];
    let mut entering = vec![0_usize; potentials.len()];
    for edge in tight_edges(potentials, edges)? {
        leaving[edge.from].push(edge.to);
        entering[edge.to] += 1;
    }
    let mut free: Vec<_> = (0..entering.len()).filter(|&node| entering[node] == 0).collect();
    while let Some(node) = free.pop() {
        for &next in &leaving[node] {
            entering[next] -= 1;
            if entering[next] == 0 {
                free.push(next);
            }
        }
    }
    require(
        entering.iter().all(|&count| count == 0),
        "it shows no contradiction (a cycle of its atoms is not negative)",
    )
}
