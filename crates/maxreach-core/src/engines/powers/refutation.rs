//! Refutations: atoms that mention only each other's variables, with every cycle negative.

use super::{question::Pair, rows::WatchedRows};
use crate::{
    Error, Result,
    kernel::{Lane, with_cells},
};

/// An upper bound on one variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum MaxAtom {
    /// The pair's bound with this index.
    Bound(usize),
    /// A start time `x_l ≤ y_i − B_il`, for the goal's row `i`.
    Feeds(usize),
    /// A row's time `y_i ≤ max_l (B_il + x_l)`.
    Attains,
}

/// An atom for each of some variables. One with a single edge comes after the variable that the
/// edge leads to, except where it closes a cycle.
#[derive(Clone, Debug)]
pub(super) struct RefutingAtoms(pub(super) Vec<(usize, MaxAtom)>);

/// What the weights of a cycle must add up to.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum CycleTest {
    /// Entries are times: each cycle is negative, or is 0 and has a strict edge.
    Refutes,
    /// Entries are slopes, and bounds have none: no cycle is positive.
    NeverWeakens,
}

impl RefutingAtoms {
    /// The atoms for a [missed bound](Pair::missed_bound) at this position in the goal.
    pub(super) fn of_lead(pair: Pair, position: usize, rows: &WatchedRows) -> Option<Self> {
        let bound = pair.initial.len() + position;
        let (lower, upper) = (pair.bound(bound).lower, pair.bound(bound).upper);
        let (low, high) = (pair.row_of(lower)?, pair.goal.rows[pair.row_of(upper)?]);
        let mut atoms = Vec::with_capacity(pair.events + 2);
        atoms.extend([(upper, MaxAtom::Attains), (lower, MaxAtom::Bound(bound))]);
        with_cells!(&rows.block, block => {
            let feeding = block.row(high).iter().enumerate().filter(|(_, cell)| cell.is_finite());
            atoms.extend(feeding.map(|(start, _)| (start, MaxAtom::Feeds(low))));
        });
        Some(Self(atoms))
    }

    /// The number of atoms with many edges, which is what testing it costs.
    pub(super) fn rows_attained(&self) -> usize {
        self.0.iter().filter(|(_, atom)| *atom == MaxAtom::Attains).count()
    }

    /// The positions of the target's constraints that it uses.
    pub(super) fn target_constraints(&self, pair: Pair) -> impl Iterator<Item = usize> {
        self.0.iter().filter_map(move |&(_, atom)| match atom {
            MaxAtom::Bound(nth) => nth.checked_sub(pair.initial.len()),
            _ => None,
        })
    }

    /// If the test passes on rows with these entries, a value for each atom under which no edge
    /// has negative slack. These are longest paths, found by Bellman and Ford's method.
    pub(super) fn potentials(
        &self,
        pair: Pair,
        test: CycleTest,
        entry: impl Fn(usize, usize) -> Result<Option<i128>>,
    ) -> Result<Option<Vec<i128>>> {
        // A second component breaks ties, so that a cycle of weight 0 is positive unless strict.
        let weak = i64::from(test == CycleTest::Refutes);
        let strict = -weak * self.0.len() as i64;
        let mut values = vec![None; pair.variables()];
        for &(variable, _) in &self.0 {
            values[variable] = Some((0_i128, 0_i64));
        }
        // A pass follows any run of single edges, so paths are complete after one for each row.
        for _ in 0..self.rows_attained() + 3 {
            let mut raised = false;
            for &(variable, atom) in &self.0 {
                let mut best = values[variable];
                let mut follow = |to: usize, weight: i128, tie: i64| {
                    let Some((value, ties)) = values[to] else { return Ok(false) };
                    let value = value.checked_add(weight).ok_or(Error::OutOfRange)?;
                    best = best.max(Some((value, ties.saturating_add(tie))));
                    Ok(true)
                };
                let closed = match (atom, pair.row_of(variable)) {
                    (MaxAtom::Bound(nth), _) => {
                        let bound = pair.bound(nth);
                        let weight = if test == CycleTest::Refutes { bound.weight } else { 0 };
                        follow(bound.upper, weight, if bound.strict { strict } else { weak })?
                    }
                    (MaxAtom::Feeds(row), _) => match entry(pair.goal.rows[row], variable)? {
                        Some(weight) => {
                            let weight = weight.checked_neg().ok_or(Error::OutOfRange)?;
                            follow(pair.variable_of(row), weight, weak)?
                        }
                        None => false,
                    },
                    (MaxAtom::Attains, Some(row)) => {
                        let mut closed = true;
                        for start in 0..pair.events {
                            if let Some(weight) = entry(pair.goal.rows[row], start)? {
                                closed &= follow(start, weight, weak)?;
                            }
                        }
                        closed
                    }
                    (MaxAtom::Attains, None) => false,
                };
                if !closed {
                    return Ok(None);
                }
                raised |= best != values[variable];
                values[variable] = best;
            }
            if !raised {
                let value = |&(variable, _): &(usize, MaxAtom)| Some(values[variable]?.0);
                return Ok(self.0.iter().map(value).collect());
            }
        }
        Ok(None)
    }
}
