//! Some rows of `A^k`.

use crate::{Control, Error, Matrix, MatrixBuilder, Problem, Rational, Result, Term};

/// Up to here, products with the sparse `A` are cheaper than squaring it.
const FEW_STEPS: u64 = 64;

/// The entries that a product may have, unless `A` has about as many: some hundred megabytes.
const MOST_ENTRIES: usize = 1 << 24;

/// Terms at one step `k`, each as a function of the state at step 0.
///
/// The row of [`Term::Event`] is that of `A^k`, and the row of [`Term::Previous`] is that of
/// `A^(k−1)`. The row of a term that has no time at that step is empty.
#[derive(Clone, Debug)]
pub struct Power {
    matrix: Matrix,
    step: u64,
    terms: Vec<Term>,
    rows: Matrix,
}

impl Power {
    /// The rows of the terms that the target mentions.
    pub fn watched(problem: &Problem, step: u64, control: &Control) -> Result<Self> {
        Self::new(problem, problem.target().terms(), step, control)
    }

    /// The rows of every event, and of the `prev` terms that the target mentions.
    pub fn whole(problem: &Problem, step: u64, control: &Control) -> Result<Self> {
        let mut terms = problem.target().terms();
        terms.extend((0..problem.events()).map(Term::Event));
        Self::new(problem, terms, step, control)
    }

    fn new(problem: &Problem, mut terms: Vec<Term>, step: u64, control: &Control) -> Result<Self> {
        require_fixed_delays(problem)?;
        let matrix = problem.dynamics().matrix().ok_or(Error::TooLarge)?.clone();
        terms.retain(|&term| term != Term::Zero);
        terms.sort_unstable();
        terms.dedup();
        let mut rows = MatrixBuilder::new(matrix.columns());
        for &term in &terms {
            match (term, step) {
                (Term::Previous(_), 0) => return Err(Error::NoPreviousStep),
                (Term::Event(event), 1..) => rows.push_sparse_row(matrix.row(event))?,
                _ => rows.push_sparse_row(term.event().map(|event| (event, Rational::ZERO)))?,
            }
        }
        let rows = times_power(rows.finish(), &matrix, step.saturating_sub(1), control)?;
        Ok(Self { matrix, step, terms, rows })
    }

    /// The step `k`.
    pub fn step(&self) -> u64 {
        self.step
    }

    /// The terms that have a row, in order. [`Term::Zero`] is never one of them.
    pub fn terms(&self) -> &[Term] {
        &self.terms
    }

    /// One row for each of [`Self::terms`], and one column for each event at step 0.
    pub fn rows(&self) -> &Matrix {
        &self.rows
    }

    /// The same terms, one step later.
    pub(super) fn next(&self, control: &Control) -> Result<Self> {
        let rows = product(&self.rows, &self.matrix, &self.matrix, control)?;
        Ok(Self { step: self.step + 1, rows, ..self.clone() })
    }

    /// The rows, some steps later.
    pub(super) fn rows_after(&self, steps: u64, control: &Control) -> Result<Matrix> {
        times_power(self.rows.clone(), &self.matrix, steps, control)
    }
}

pub(super) fn require_fixed_delays(problem: &Problem) -> Result<()> {
    problem.dynamics().require_one_mode("one-shot unrolling")?;
    problem.dynamics().is_fixed().then_some(()).ok_or(Error::NeedsFixedDelays("one-shot unrolling"))
}

/// `left ⊗ right`, unless it may be far larger than `matrix`: the powers of a sparse one fill up.
fn product(left: &Matrix, right: &Matrix, matrix: &Matrix, control: &Control) -> Result<Matrix> {
    let affordable = MOST_ENTRIES.max(matrix.finite_entries().saturating_mul(4));
    if left.rows().saturating_mul(right.columns()) > affordable {
        let lengths: Vec<_> = (0..right.rows()).map(|row| right.row(row).count()).collect();
        let reached = |row| left.row(row).map(|(middle, _)| lengths[middle]).sum::<usize>();
        let entries = (0..left.rows()).map(|row| reached(row).min(right.columns()));
        if entries.sum::<usize>() > affordable {
            return Err(Error::TooLarge);
        }
    }
    left.otimes_within(right, Some(control))
}

/// `rows ⊗ matrix^exponent`.
fn times_power(
    mut rows: Matrix,
    matrix: &Matrix,
    mut exponent: u64,
    control: &Control,
) -> Result<Matrix> {
    // While the rows are few, all their steps cost no more than one squaring.
    let few = FEW_STEPS.max((matrix.rows() / rows.rows().max(1)) as u64);
    let mut factor = matrix.clone();
    while exponent > 0 {
        if exponent <= few || exponent % 2 == 1 {
            rows = product(&rows, &factor, matrix, control)?;
            exponent -= 1;
        } else {
            factor = product(&factor, &factor, matrix, control)?;
            exponent /= 2;
        }
    }
    Ok(rows)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_power_that_would_fill_up_is_refused_before_it_is_made() {
        // Every event waits for the first, which waits for all: the square has no ε.
        let events = 5000;
        let arcs = (0..events).flat_map(|event| [(0, event, 1.into()), (event, 0, 1.into())]);
        let star = Matrix::from_entries(events, events, arcs).unwrap();
        let one_row = Matrix::from_entries(1, events, [(0, 1, 0.into())]).unwrap();
        let after = |steps| times_power(one_row.clone(), &star, steps, &Control::default());
        assert_eq!(after(10).unwrap().get(0, 1), Rational::from(10).into());
        assert_eq!(after(1_000_000), Err(Error::TooLarge));
    }
}
