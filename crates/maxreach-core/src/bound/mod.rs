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

pub(crate) mod a_priori;
mod bracket;
pub(crate) mod greatest;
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
    engines::separation::{Seeker, Separator},
    proof::{
        bounds::{EndCertificate, denominator},
        starts::StartTable,
    },
};
use a_priori::APrioriBound;
use greatest::{Climb, Commons};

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
    let separator = Separator::new(runs, denominator(runs, quantities)?);
    let (starts, inner) = (StartTable::default(), control.without_progress());
    let commons = Commons {
        reach: APrioriBound::of(runs, separator.denominator())?,
        wants_witness: extras.witnesses,
        starts: extras.proof.then_some(&starts),
        slowest: Default::default(),
    };
    let both_ends = |seeker: &mut Seeker, row: &Vec<Difference>| {
        if let Some(obstacle) = control.interruption() {
            return Ok((
                Range::unknown(obstacle),
                [EndCertificate::Unknown, EndCertificate::Unknown],
            ));
        }
        let mut greatest = |row: &[Difference]| {
            seeker.renew_budget(runs.horizon());
            Climb::new(&commons, seeker, row, (runs.first_step(), runs.horizon())).greatest()
        };
        let ((max, above), (min, below)) = (greatest(row)?, greatest(&negated(row))?);
        control.add_progress(1);
        Ok((Range { min: min.negated(), max }, [below, above]))
    };
    let found = quantities.par_iter().map_init(|| separator.seeker(&inner), both_ends);
    let (ranges, grounds): (_, Vec<_>) = found.collect::<Result<Vec<_>>>()?.into_iter().unzip();
    let lateness = extras.proof.then(|| separator.seeker(&inner).lateness().ok()).flatten();
    Ok(Ranges {
        ranges,
        proof: lateness.map(|lateness| BoundProof::new(lateness, starts, grounds)),
    })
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
