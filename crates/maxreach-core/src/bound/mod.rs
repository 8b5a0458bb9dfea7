//! The exact least and greatest value of a difference, over all runs and all steps that count.
//!
//! ```
//! use maxreach_core::{Constraint, Control, Difference, Dynamics, Extras, Matrix, Runs, Set, bound};
//!
//! let system = Dynamics::fixed(Matrix::from_rows([[2, 5], [3, 3]])?)?;
//! let runs = Runs::new(system, Set::all_of([Constraint::at_least(0, 1, 3)]))?;
//! let gap = vec![Difference::new(0, 1)];
//! let found = bound::ranges(&runs, &[gap], Extras::default(), &Control::default())?;
//! let range = &found.ranges[0];
//! assert_eq!((range.min.value(), range.max.value()), (Some((-1).into()), Some(2.into())));
//! # Ok::<(), maxreach_core::Error>(())
//! ```

mod oracle;
#[cfg(test)]
mod tests;

use rayon::prelude::*;

pub use crate::{
    proof::bounds::BoundProof,
    verdict::{Escape, Extreme, Range},
};

use crate::{
    Control, Difference, Error, Extras, Problem, Result, Runs, Verdict,
    engines::Solver,
    proof::{
        bounds::{EndCertificate, denominator},
        starts::StartTable,
    },
};

/// What [`ranges`] finds.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Ranges {
    /// One for each quantity, in order.
    pub ranges: Vec<Range>,
    /// The proof of every end that is not unknown, if it was asked for.
    pub proof: Option<BoundProof>,
}

/// The range of each quantity, by the built-in solver and in parallel.
///
/// A quantity is one difference, or several: then its range spans the values of all of them.
/// [`Control::progress`] counts the quantities that are done.
pub fn ranges(
    runs: &Runs,
    quantities: &[Vec<Difference>],
    extras: Extras,
    control: &Control,
) -> Result<Ranges> {
    let _span = tracing::info_span!("bound", quantities = quantities.len()).entered();
    let (starts, inner) = (StartTable::default(), control.without_progress());
    let mut solver = Solver::new(runs, denominator(runs, quantities)?, extras, &inner);
    let single = quantities.iter().filter(|row| row.len() == 1).flatten();
    solver.expect(single.flat_map(|&it| [it, it.negated()]));
    let both_ends = |solver: &mut Solver, row: &Vec<Difference>| {
        if let Some(obstacle) = control.interruption() {
            return Ok((Range::unknown(obstacle), [const { EndCertificate::Unknown }; 2]));
        }
        let (max, above) = solver.greatest(row, &starts)?;
        let (min, below) = solver.greatest(&negated(row), &starts)?;
        control.add_progress(1);
        Ok((Range { min: min.negated(), max }, [below, above]))
    };
    let found = quantities.par_iter().map_init(|| solver.fork(), both_ends);
    let (ranges, ends): (_, Vec<_>) = found.collect::<Result<Vec<_>>>()?.into_iter().unzip();
    let lateness = extras.proof.then(|| solver.lateness().ok()).flatten();
    Ok(Ranges { ranges, proof: lateness.map(|lateness| BoundProof::new(lateness, starts, ends)) })
}

/// The range of a quantity up to the horizon of `runs`, from any exact solver of reachability.
///
/// It asks `solve` whether runs exceed one level after another, and is exact as well.
pub fn range_with<E: From<Error>>(
    runs: &Runs,
    quantity: &[Difference],
    mut solve: impl FnMut(&Problem) -> Result<Verdict, E>,
) -> Result<Range, E> {
    denominator(runs, &[quantity.to_vec()])?;
    let max = oracle::greatest(runs, quantity, &mut solve)?;
    Ok(Range { min: oracle::greatest(runs, &negated(quantity), &mut solve)?.negated(), max })
}

fn negated(row: &[Difference]) -> Vec<Difference> {
    row.iter().map(|difference| difference.negated()).collect()
}
