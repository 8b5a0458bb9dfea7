//! Drops the entries of `B = A^k` that the two sets already settle.
//!
//! - If the initial set has `x_l − x_j ≥ d` and `B_il + d ≥ B_ij`, then entry `l` of row `i` is
//!   never earlier than entry `j`, which is dropped.
//! - If the target has `y_a − y_b ≥ d`, then `y_a ≥ x_j + B_bj + d`. Where that is at least
//!   `x_j + B_aj`, the floor of row `a` needs no atom for `j`. Where it is more, entry `j` is never
//!   the maximum, so the ceiling needs none either.
//!
//! An entry is only dropped in favour of another, and [`order`] has no cycle of weight 0, so no
//! two entries are dropped in favour of each other.

use maxreach_core::{
    Control, Direction, Error, Matrix, MatrixBuilder, Problem, Result, Scalar, Set, Term,
};

/// The largest `alternatives × terms³` of a set whose consequences are worked out.
const MOST_WORK: usize = 1 << 27;

/// What the sets say about differences. The default says nothing, and so drops nothing.
#[derive(Default)]
pub(crate) struct Pruning {
    /// Between the events at step 0.
    initial: Option<Matrix>,
    /// Between the terms that the target watches.
    target: Option<Matrix>,
}

/// The entries that are left for each half of the rows' equations.
pub(crate) struct Rows {
    pub(crate) floors: Matrix,
    pub(crate) ceilings: Matrix,
}

impl Pruning {
    /// For the watched rows, in formulas that always hold the target. Going backward, they are also
    /// checked without the initial set.
    pub(crate) fn new(problem: &Problem, direction: Direction, control: &Control) -> Self {
        let mut watched = problem.target().terms();
        watched.retain(|&term| term != Term::Zero);
        let row = |term| watched.binary_search(&term).ok();
        let target = order(problem.target(), watched.len(), row, control);
        let initial = (direction == Direction::Forward)
            .then(|| order(problem.initial(), problem.events(), Term::event, control));
        Self { initial: initial.flatten(), target }
    }

    /// Pruning is optional, so a number that it cannot hold only leaves the rows whole.
    pub(crate) fn prune(&self, rows: &Matrix) -> Rows {
        self.try_prune(rows)
            .unwrap_or_else(|_| Rows { floors: rows.clone(), ceilings: rows.clone() })
    }

    fn try_prune(&self, rows: &Matrix) -> Result<Rows> {
        let rows = match &self.initial {
            Some(order) => entries(rows, Scalar::gt, &rows.otimes(order)?)?,
            None => rows.clone(),
        };
        let Some(order) = &self.target else {
            return Ok(Rows { floors: rows.clone(), ceilings: rows });
        };
        let implied = order.otimes(&rows)?;
        let floors = entries(&rows, Scalar::gt, &implied)?;
        Ok(Rows { floors, ceilings: entries(&rows, Scalar::ge, &implied)? })
    }
}

/// The entries of `rows` that `exceed` those of `rival`.
fn entries(rows: &Matrix, exceed: fn(&Scalar, &Scalar) -> bool, rival: &Matrix) -> Result<Matrix> {
    let mut kept = MatrixBuilder::new(rows.columns());
    for row in 0..rows.rows() {
        let stays = |&(column, value): &_| exceed(&Scalar::from(value), &rival.get(row, column));
        kept.push_sparse_row(rows.row(row).filter(stays))?;
    }
    Ok(kept.finish())
}

/// Lower bounds on `left − right` that hold in all of `set`, at the terms' places. Where a
/// difference is fixed, only one of its two bounds is kept. `None` if they cost too much.
fn order(
    set: &Set,
    size: usize,
    place: impl Fn(Term) -> Option<usize>,
    control: &Control,
) -> Option<Matrix> {
    let terms = set.terms();
    let bounds = hull(set, &terms, control)?;
    let mut kept = Vec::new();
    for (left, right) in (0..terms.len()).flat_map(|a| (0..terms.len()).map(move |b| (a, b))) {
        let Some(bound) = bounds[left][right].finite() else { continue };
        let fixed = bounds[right][left] == Scalar::from(-bound);
        if let (Some(row), Some(column)) = (place(terms[left]), place(terms[right]))
            && (!fixed || left > right)
        {
            kept.push((row, column, bound));
        }
    }
    Matrix::from_entries(size, size, kept).ok()
}

/// For each pair of terms, the weakest of the alternatives' tightest bounds. A strict bound counts
/// as a weak one.
fn hull(set: &Set, terms: &[Term], control: &Control) -> Option<Vec<Vec<Scalar>>> {
    let size = terms.len();
    if size.saturating_pow(3).saturating_mul(set.alternatives().len()) > MOST_WORK {
        return None;
    }
    let index = |term| terms.partition_point(|&other| other < term);
    let mut hull: Option<Vec<Vec<Scalar>>> = None;
    for all in set.alternatives() {
        let bounds = all.iter().map(|one| (index(one.left()), index(one.right()), one.bound()));
        let tightest = match Matrix::from_entries(size, size, bounds).and_then(|all| all.star()) {
            Ok(tightest) if control.interruption().is_none() => tightest,
            Err(Error::PositiveCycle(_)) => continue,
            _ => return None,
        };
        let weakest = |left: usize, right: usize| {
            let own = tightest.get(left, right);
            hull.as_ref().map_or(own, |hull| own.min(hull[left][right]))
        };
        hull = Some((0..size).map(|a| (0..size).map(|b| weakest(a, b)).collect()).collect());
    }
    hull
}
