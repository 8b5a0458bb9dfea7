//! Closes a step over the arcs that hold no token.

use maxreach_core::{Matrix, MatrixBuilder, Rational};

use crate::{Result, limits, number};

/// `within* ⊗ between`, where `order` lists each event after those that it waits for in `within`.
///
/// A short graph can have a quadratic closure, so its size is found before any delay is stored.
pub(super) fn close(between: &Matrix, within: &Matrix, order: &[usize]) -> Result<Matrix> {
    let states = between.rows();
    let columns = pattern(between, within, order)?;
    let unit = common_denominator(between, within)?;
    let scaled = |delay| number::numerator_over(delay, unit);

    let mut delays: Vec<Vec<i128>> = vec![Vec::new(); states];
    let mut latest = vec![i128::MIN; states];
    for &event in order {
        for (column, delay) in between.row(event) {
            latest[column] = scaled(delay)?;
        }
        for (source, wait) in within.row(event) {
            let wait = scaled(wait)?;
            for (&column, delay) in columns[source].iter().zip(&delays[source]) {
                let sum = delay.checked_add(wait).ok_or(maxreach_core::Error::OutOfRange)?;
                latest[column as usize] = latest[column as usize].max(sum);
            }
        }
        let take = |&column: &u32| std::mem::replace(&mut latest[column as usize], i128::MIN);
        delays[event] = columns[event].iter().map(take).collect();
    }

    let mut builder = MatrixBuilder::new(states);
    for (state, (columns, delays)) in columns.into_iter().zip(delays).enumerate() {
        if state >= order.len() {
            builder.push_sparse_row(between.row(state))?;
            continue;
        }
        let entry = |(column, delay)| Ok((column as usize, Rational::new(delay, unit)?));
        let row: Result<Vec<_>> = columns.into_iter().zip(delays).map(entry).collect();
        builder.push_sparse_row(row?)?;
    }
    Ok(builder.finish())
}

/// The columns of the finite entries in each event's closed row.
fn pattern(between: &Matrix, within: &Matrix, order: &[usize]) -> Result<Vec<Vec<u32>>> {
    let mut columns: Vec<Vec<u32>> = vec![Vec::new(); between.rows()];
    let mut seen_by = vec![usize::MAX; between.rows()];
    let (mut entries, mut additions) = (0, 0);
    for &event in order {
        additions += within.row(event).map(|(source, _)| columns[source].len()).sum::<usize>();
        limits::check(
            additions,
            limits::ADDITIONS,
            "additions to close over the arcs with no token",
        )?;
        let inherited = within.row(event).flat_map(|(source, _)| columns[source].iter().copied());
        let all = inherited.chain(between.row(event).map(|(column, _)| column as u32));
        let is_new =
            |&column: &u32| std::mem::replace(&mut seen_by[column as usize], event) != event;
        let mut row: Vec<_> = all.filter(is_new).collect();
        entries += row.len();
        limits::check(
            entries,
            limits::DERIVED_ENTRIES,
            "entries from closing over the arcs with no token",
        )?;
        row.sort();
        row.shrink_to_fit();
        columns[event] = row;
    }
    Ok(columns)
}

fn common_denominator(between: &Matrix, within: &Matrix) -> Result<i128> {
    let entries = (0..between.rows()).flat_map(|row| between.row(row).chain(within.row(row)));
    number::common_denominator(entries.map(|(_, delay)| delay))
}
