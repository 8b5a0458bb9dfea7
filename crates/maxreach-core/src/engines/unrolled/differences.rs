//! Bounds on the differences of a state's times, and bounds on the next state that follow.
//!
//! If `x_l − x_m ≤ D_lm`, the next state has `y_i − y_j ≤ max_l min_m (U_il + D_lm − L_jm)`: some
//! source of `i` decides it, and `j` waits for all of its own.

use super::graph::UnitGraph;
use crate::{
    Result,
    engines::{Number, Work},
};

/// Entry `(left, right)` is an upper bound on `left − right`. Time 0 is the constant, and time
/// `s + 1` is state `s`. A state that has no time has no bounds.
#[derive(Clone)]
pub(super) struct DifferenceZone<T> {
    times: usize,
    pub(super) entries: Vec<T>,
}

impl<T: Number> DifferenceZone<T> {
    pub(super) fn from_rows(rows: Vec<Vec<T>>) -> Self {
        debug_assert!(rows.iter().all(|row| row.len() == rows.len()));
        Self { times: rows.len(), entries: rows.concat() }
    }

    #[inline]
    pub(super) fn row(&self, left: usize) -> &[T] {
        &self.entries[left * self.times..][..self.times]
    }

    /// A zone that holds every state at `step` that follows one of this zone.
    pub(super) fn next(&self, step: u64, graph: &UnitGraph<T>, work: &mut Work) -> Result<Self> {
        // First the old times against the new ones, then the new times against each other.
        let (times, mut across) = (self.times, self.clone());
        for (left, row) in across.entries.chunks_mut(times).enumerate() {
            work.spend(graph.arcs.len() + times + 16)?;
            row[1..].fill(T::INFINITE);
            wait_for_sources(row, Some(self.row(left)), graph)?;
        }
        let (mut next, mut row) = (across.clone(), vec![T::ZERO; times]);
        for &state in graph.dynamics.firing_order() {
            let arcs = graph.arcs_into(state);
            work.spend((arcs.len() + 1) * times)?;
            row.fill(if graph.dynamics.has_time(state, step) { -T::INFINITE } else { T::INFINITE });
            for arc in arcs.iter().filter(|arc| graph.carries(arc, step)) {
                let source = if arc.tokens == 0 { &next } else { &across };
                for (most, &bound) in row.iter_mut().zip(source.row(arc.state as usize + 1)) {
                    *most = (*most).max(bound + arc.upper);
                }
            }
            if graph.dynamics.has_time(state, step) {
                row[state + 1] = T::ZERO;
            }
            for bound in &mut row {
                *bound = bound.stored_bound()?;
            }
            if graph.has_tokenless_arcs {
                work.spend(graph.arcs.len())?;
                wait_for_sources(&mut row, None, graph)?;
            }
            next.entries[(state + 1) * times..][..times].copy_from_slice(&row);
        }
        Ok(next)
    }
}

/// Tightens the bounds of one time against the new times, each of which waits for its sources.
/// `old` holds its bounds against the old times, if they are known.
#[inline]
fn wait_for_sources<T: Number>(
    row: &mut [T],
    old: Option<&[T]>,
    graph: &UnitGraph<T>,
) -> Result<()> {
    for &event in graph.dynamics.firing_order() {
        let mut least = row[event + 1];
        for arc in graph.arcs_into(event) {
            if let Some(source) = if arc.tokens == 0 { Some(&*row) } else { old } {
                least = least.min(source[arc.state as usize + 1] - arc.lower);
            }
        }
        // An infinite bound less a delay is still infinite.
        row[event + 1] = least.stored_bound()?;
    }
    Ok(())
}
