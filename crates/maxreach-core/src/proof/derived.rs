//! Verifies what a system derives from its arcs, since the engines rest on the same results.
//!
//! Invariant: each result meets, at every node, an equation over that node's own arcs. Every cycle
//! holds a token, so the lifetimes and the matrix have no other solution.

use std::collections::BTreeSet;

use super::{Checked, numerator, require};
use crate::{Control, Dynamics, Error, Matrix, Term};

/// Each state fires once and after all that it waits for within a step, the nodes first, and a
/// node has a time for as long as one of its arcs reads one. That holds in each mode.
pub(super) fn order_and_lifetimes(dynamics: &Dynamics) -> Checked {
    if let Some(order) = dynamics.order() {
        let taken: BTreeSet<_> = order.transitions().map(|(_, mode, _)| mode).collect();
        return taken.into_iter().map(|mode| &dynamics.modes()[mode]).try_for_each(|mode| {
            let is_even = (0..mode.nodes()).all(|it| mode.last_step(it) == dynamics.last_step(it));
            require(is_even, "a lifetime depends on the modes")
                .and_then(|()| order_and_lifetimes(mode))
        });
    }
    let (nodes, mut has_fired) = (dynamics.nodes(), vec![false; dynamics.events()]);
    // All arcs of a matrix hold a token, so it takes one arc to show that a time lasts.
    let matrix = dynamics.given_matrix().filter(|_| !dynamics.loses_times());
    for (turn, &state) in dynamics.firing_order().iter().enumerate() {
        let mut fits = !has_fired[state] && (turn < nodes) == (state < nodes);
        if state < nodes && matrix.is_none_or(|it| it.scaled_row(state).next().is_none()) {
            let mut last = Some(0);
            dynamics.for_each_scaled_arc(state, |from, tokens, _| {
                fits &= tokens > 0 || has_fired[from];
                let both = last.zip(dynamics.last_step(from));
                last = both.map(|(last, read)| last.max(read + u64::from(tokens)));
                Ok(())
            })?;
            fits &= last == dynamics.last_step(state);
        }
        require(fits, "the firing order or a lifetime does not fit the arcs")?;
        has_fired[state] = true;
    }
    Ok(())
}

/// The system's [matrix](Dynamics::matrix), if it has one.
pub(super) fn matrix_form<'a>(
    dynamics: &'a Dynamics,
    control: &Control,
) -> Checked<Option<&'a Matrix>> {
    if let Some(matrix) = dynamics.matrix().filter(|_| dynamics.given_matrix().is_none()) {
        is_closure(matrix, dynamics, control)?;
    }
    Ok(dynamics.matrix())
}

/// Each row is the latest of its state's delays: from the step before, or after another row.
pub(super) fn is_closure(matrix: &Matrix, dynamics: &Dynamics, control: &Control) -> Checked {
    let (denominator, mut row) = (dynamics.denominator()?, vec![None; dynamics.events()]);
    let (factor, _) = matrix.rescaling(denominator)?;
    let entries = |state| matrix.scaled_row(state).map(move |(at, entry)| (at, entry * factor));
    for state in 0..row.len() {
        control.proceed()?;
        let mut finite = 0;
        for delay in dynamics.delays_into(state) {
            let wait = numerator(delay.lower, denominator)?;
            let mut raise = |(column, entry): (usize, i128)| {
                finite += usize::from(row[column].is_none());
                row[column] = row[column].max(Some(entry.checked_add(wait)?));
                Some(())
            };
            let fits = match delay.source {
                Term::Event(source) => entries(source).try_for_each(raise),
                earlier => earlier.event().and_then(|column| raise((column, 0))),
            };
            fits.ok_or(Error::OutOfRange)?;
        }
        let is_row = entries(state).all(|(column, entry)| row[column].take() == Some(entry));
        require(is_row && entries(state).count() == finite, "the matrix does not fit its arcs")?;
    }
    Ok(())
}
