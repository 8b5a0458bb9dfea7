//! The matrix of a graph with fixed delays: its history, closed over the arcs with no token.

use super::Dynamics;
use crate::{Error, Matrix, MatrixBuilder, Rational, Result, Term};

/// The entries that a matrix may have, and the additions that closing may take.
const MOST_ENTRIES: usize = 25_000_000;
const MOST_ADDITIONS: usize = 500_000_000;

/// A short graph can have a quadratic closure, so its size is found before any delay is stored.
pub(super) fn matrix(dynamics: &Dynamics) -> Result<Matrix> {
    let (states, unit) = (dynamics.states(), dynamics.denominator()?);
    let columns = pattern(dynamics)?;
    let mut delays: Vec<Vec<i128>> = vec![Vec::new(); states];
    let mut latest = vec![i128::MIN; states];
    for &state in dynamics.firing_order() {
        for delay in dynamics.delays_into(state) {
            let wait = delay.lower.scaled(unit)?;
            match delay.source {
                Term::Previous(column) => latest[column] = latest[column].max(wait),
                Term::Event(source) => {
                    for (&column, earlier) in columns[source].iter().zip(&delays[source]) {
                        let sum = earlier.checked_add(wait).ok_or(Error::OutOfRange)?;
                        latest[column as usize] = latest[column as usize].max(sum);
                    }
                }
                _ => return Err(Error::Internal("a delay has no source")),
            }
        }
        let take = |&column: &u32| std::mem::replace(&mut latest[column as usize], i128::MIN);
        delays[state] = columns[state].iter().map(take).collect();
    }

    let mut builder = MatrixBuilder::new(states);
    for (columns, delays) in columns.into_iter().zip(delays) {
        let entry = |(column, delay)| Ok((column as usize, Rational::new(delay, unit)?));
        let row: Result<Vec<_>> = columns.into_iter().zip(delays).map(entry).collect();
        builder.push_sparse_row(row?)?;
    }
    Ok(builder.finish())
}

/// The columns of the finite entries in each state's closed row.
fn pattern(dynamics: &Dynamics) -> Result<Vec<Vec<u32>>> {
    let mut columns: Vec<Vec<u32>> = vec![Vec::new(); dynamics.states()];
    let mut seen_by = vec![usize::MAX; dynamics.states()];
    let (mut entries, mut additions) = (0, 0);
    for &state in dynamics.firing_order() {
        let mut row = Vec::new();
        for delay in dynamics.delays_into(state) {
            let reached = match delay.source {
                Term::Event(source) => &columns[source][..],
                Term::Previous(column) => &[column as u32],
                _ => &[],
            };
            additions += reached.len();
            let is_new = |&&at: &&u32| std::mem::replace(&mut seen_by[at as usize], state) != state;
            row.extend(reached.iter().filter(is_new));
        }
        entries += row.len();
        if entries > MOST_ENTRIES || additions > MOST_ADDITIONS {
            return Err(Error::TooLarge);
        }
        row.sort();
        row.shrink_to_fit();
        columns[state] = row;
    }
    Ok(columns)
}
