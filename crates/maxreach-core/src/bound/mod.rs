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
mod pass;
#[cfg(test)]
mod tests;

use std::time::Instant;

use rayon::prelude::*;

pub use crate::{
    proof::bounds::BoundProof,
    verdict::{Escape, Extreme, Range},
};

use crate::{
    Control, Difference, Error, Extras, Obstacle, Problem, Result, Runs, Term, Verdict,
    engines::{Solver, separation::Approach},
    proof::{
        bounds::{EndCertificate, denominator},
        starts::StartTable,
    },
    set::Row,
};
use pass::Pass;

type End = (Extreme, EndCertificate);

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
    ranges_in(&Pass::all(control.deadline()), runs, quantities, extras, control)
}

fn ranges_in(
    passes: &[Pass],
    runs: &Runs,
    quantities: &[Vec<Difference>],
    extras: Extras,
    control: &Control,
) -> Result<Ranges> {
    let _span = tracing::info_span!("bound", quantities = quantities.len()).entered();
    let (starts, inner) = (StartTable::default(), control.without_progress());
    let mut solver = Solver::new(runs, denominator(runs, quantities)?, extras, &inner);
    let mut terms = quantities.iter().flatten().flat_map(|it| [it.left(), it.right()]);
    if !terms.any(|term| matches!(term, Term::Previous(_))) {
        solver.never_look_back();
    }
    let single = quantities.iter().filter(|row| row.len() == 1).flatten();
    solver.expect(single.flat_map(|&it| [it, it.negated()]));
    // For each quantity, the greatest value of its negative and its own.
    let untried = Range::unknown(Obstacle::Timeout).max;
    let mut found =
        vec![[(); 2].map(|()| (untried.clone(), EndCertificate::Unknown)); quantities.len()];
    for (left, &pass) in (0..passes.len()).rev().zip(passes) {
        let both_ends = |solver: &mut Solver, (row, ends): (&Vec<_>, &mut [End; 2])| {
            pursue(solver, Row::of(row), &mut ends[1], pass, (&starts, control))?;
            pursue(solver, Row::of(row).negated(), &mut ends[0], pass, (&starts, control))?;
            control.add_progress((left == 0 || !has_unknown(ends)).into());
            Ok::<_, Error>(())
        };
        let open = quantities.par_iter().zip(&mut found).filter(|(_, ends)| has_unknown(ends));
        open.try_for_each_init(|| solver.fork(), both_ends)?;
        if !found.iter().any(has_unknown) {
            break;
        }
    }
    let split = |[(min, below), (max, above)]: [End; 2]| {
        let ends = [below, above];
        (Range::shown_by(min.negated(), max, &ends), ends)
    };
    let (ranges, ends): (_, Vec<_>) = found.into_iter().map(split).unzip();
    let lateness = extras.proof.then(|| solver.lateness().ok()).flatten();
    Ok(Ranges { ranges, proof: lateness.map(|lateness| BoundProof::new(lateness, starts, ends)) })
}

fn has_unknown(ends: &[End; 2]) -> bool {
    ends.iter().any(|(end, _)| matches!(end, Extreme::Unknown { .. }))
}

/// Gives the greatest value of `row` one more pass, if it is unknown.
fn pursue(
    solver: &mut Solver,
    row: Row,
    (end, certificate): &mut End,
    Pass { covers, budget, until }: Pass,
    (starts, control): (&StartTable, &Control),
) -> Result<()> {
    let Extreme::Unknown { obstacle, .. } = end else { return Ok(()) };
    if let Some(interruption) = control.interruption() {
        *obstacle = interruption;
        return Ok(());
    }
    if until.is_some_and(|until| Instant::now() > until) {
        return Ok(());
    }
    let approach = if covers { Approach::Cover(obstacle) } else { Approach::Bisect };
    let (found, evidence) = solver.greatest(row, (approach, budget), starts)?;
    (*end, *certificate) = (found.after(end), evidence);
    Ok(())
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
    let negated = Vec::from_iter(Row::of(quantity).negated().iter());
    Ok(Range::new(oracle::greatest(runs, &negated, &mut solve)?.negated(), max))
}
