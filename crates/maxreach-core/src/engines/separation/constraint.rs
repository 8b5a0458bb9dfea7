//! A difference constraint in whole numbers, as the engine is asked about it.

use crate::{Constraint, Difference, Error, Result, Set, Term};

/// `later − earlier ≥ bound`, or `>` if it is strict. The bound is a numerator.
#[derive(Clone, Copy, Debug)]
pub(crate) struct DifferenceConstraint {
    pub(crate) later: Term,
    pub(crate) earlier: Term,
    pub(crate) bound: i128,
    pub(crate) strict: bool,
}

impl DifferenceConstraint {
    pub(crate) fn of(constraint: &Constraint, denominator: i128) -> Result<Self> {
        let (later, earlier, strict) =
            (constraint.left(), constraint.right(), constraint.is_strict());
        Ok(Self { later, earlier, bound: constraint.bound().scaled(denominator)?, strict })
    }

    /// Each difference of a row against a level, which is a numerator.
    pub(crate) fn of_row(
        row: &[Difference],
        level: i128,
        strict: bool,
        denominator: i128,
    ) -> Result<Vec<Self>> {
        let each = |it: &Difference| {
            let bound =
                level.checked_sub(it.offset().scaled(denominator)?).ok_or(Error::OutOfRange)?;
            Ok(Self { later: it.left(), earlier: it.right(), bound, strict })
        };
        row.iter().map(each).collect()
    }

    /// One for each alternative of a set in which none has more than one constraint.
    pub(crate) fn of_union(set: &Set, denominator: i128) -> Result<Vec<Self>> {
        let each = |constraints: &[Constraint]| match constraints {
            [] => Ok(Self { later: Term::Zero, earlier: Term::Zero, bound: 0, strict: false }),
            [constraint] => Self::of(constraint, denominator),
            _ => Err(Error::Internal("the target is no union of single differences")),
        };
        set.alternatives().map(each).collect()
    }
}
