//! The test that makes a set of atoms a refutation.
//!
//! Each of some variables has an atom `v ≤ max (u + w)` over its edges, all of which lead to
//! variables of the same set, and a potential `p`. An edge's slack is `p(v) − p(u) − w`.
//!
//! Suppose a solution `s` existed, and take a variable at which `s − p` is largest. One of its
//! edges holds under `s`. With no negative slack, that edge has slack 0, is not strict, and leads
//! to another variable at which `s − p` is largest. Going on closes a cycle of such edges. So if
//! there is no such cycle, there is no solution.

use std::{collections::HashMap, hash::Hash};

use super::{Checked, reject, require};
use crate::Error;

/// One atom for each of some times, which are the variables from 0 on.
pub(super) struct Atoms<T> {
    variables: HashMap<T, usize>,
    /// `(from, to, weight, strict)`, for the term `to + weight` in the atom of `from`.
    edges: Vec<(usize, usize, i128, bool)>,
}

impl<T: Hash + Eq> Atoms<T> {
    pub(super) fn on(times: impl ExactSizeIterator<Item = T>) -> Checked<Self> {
        let (count, variables) = (times.len(), times.zip(0..).collect::<HashMap<_, _>>());
        require(variables.len() == count, "a time has two atoms")?;
        Ok(Self { variables, edges: Vec::new() })
    }

    /// Adds a term to an atom. Every term of each must be added.
    pub(super) fn add(&mut self, from: usize, (time, weight, strict): (T, i128, bool)) -> Checked {
        let Some(&to) = self.variables.get(&time) else {
            return reject("an atom mentions a time that has no atom");
        };
        self.edges.push((from, to, weight, strict));
        Ok(())
    }

    /// Checks that no slack is negative, and returns where each atom's tight, weak edges lead.
    pub(super) fn tight_edges(&self, potentials: &[i128]) -> Checked<Vec<Vec<usize>>> {
        let mut leaving = vec![Vec::new(); potentials.len()];
        for &(from, to, weight, strict) in &self.edges {
            let allowed = potentials[to].checked_add(weight).ok_or(Error::OutOfRange)?;
            let fits = potentials[from] >= allowed;
            require(fits, "its numbers do not fit this model and question (negative slack)")?;
            leaving[from].extend((potentials[from] == allowed && !strict).then_some(to));
        }
        Ok(leaving)
    }

    pub(super) fn are_refuted_by(&self, potentials: &[i128]) -> Checked {
        require(!potentials.is_empty(), "a refutation has no atoms")?;
        let (leaving, mut entering) =
            (self.tight_edges(potentials)?, vec![0_usize; potentials.len()]);
        leaving.iter().flatten().for_each(|&to| entering[to] += 1);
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
}
