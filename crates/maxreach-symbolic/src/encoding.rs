//! One maximum, or one set, as a formula.
//!
//! `y = max_j (x_j + a_j)` holds when `y − x_j ≥ a_j` for every `j` and `y − x_j = a_j` for some
//! `j`. Beside the first part, `≤` may stand for that `=`. With intervals for the `a_j`, the first
//! part takes their lower ends and the second their upper ends. With modes, each `j` counts only
//! in those that have it.

use maxreach_core::{Constraint, Rational, Set};
use maxreach_logic::{Formula, Number, Real};

use crate::Result;

/// The formulas that a solver gets. Both give the same answers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Encoding {
    /// Only what the target depends on and the sets leave open, with `≤` for `=` in the
    /// disjunctions.
    #[default]
    Lean,
    /// The paper's own, formula for formula.
    Paper,
}

/// One half of the equation for a maximum.
///
/// The step is monotone, so a time that the target only wants late needs only its ceiling: the true
/// time is no earlier than the solver's. Likewise, one that is only wanted early needs its floor.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Half {
    /// The time is no earlier than any arrival.
    Floor,
    /// The time is no later than some arrival.
    Ceiling,
}

/// Something that an event waits for: it comes between `lower` and `upper` after `source`.
pub(crate) struct Arrival {
    pub(crate) source: Real,
    pub(crate) lower: Rational,
    pub(crate) upper: Rational,
    /// That the step's mode has it, or that it is an incident, unless it is there anyway.
    pub(crate) guard: Option<Formula>,
}

impl Encoding {
    /// One half of "`time` is the latest of the arrivals".
    pub(crate) fn maximum(self, half: Half, time: Real, arrivals: Vec<Arrival>) -> Result<Formula> {
        let atom = |Arrival { source, lower, upper, guard }| {
            let atom = match half {
                Half::Floor => Formula::at_least(time, source, number(lower)?),
                Half::Ceiling if self == Self::Paper && lower == upper => {
                    Formula::equal(time, source, number(upper)?)
                }
                Half::Ceiling => Formula::at_most(time, source, number(upper)?),
            };
            Ok(match (guard, half) {
                (None, _) => atom,
                (Some(guard), Half::Floor) => guard.implies(atom),
                (Some(guard), Half::Ceiling) => Formula::and([guard, atom]),
            })
        };
        let atoms = arrivals.into_iter().map(atom).collect::<Result<_>>()?;
        Ok(if half == Half::Floor { Formula::And(atoms) } else { Formula::Or(atoms) })
    }
}

/// A constraint on times, with these variables for its two terms.
pub(crate) fn constraint(constraint: &Constraint, left: Real, right: Real) -> Result<Formula> {
    let compare = if constraint.is_strict() { Formula::greater } else { Formula::at_least };
    Ok(compare(left, right, number(constraint.bound())?))
}

/// The set, with `atom` for each of its constraints.
pub(crate) fn set(
    set: &Set,
    mut atom: impl FnMut(&Constraint) -> Result<Formula>,
) -> Result<Formula> {
    let all = |constraints: &[Constraint]| {
        constraints.iter().map(&mut atom).collect::<Result<_>>().map(Formula::And)
    };
    let mut alternatives = set.alternatives().map(all).collect::<Result<Vec<_>>>()?;
    Ok(if alternatives.len() == 1 { alternatives.remove(0) } else { Formula::Or(alternatives) })
}

fn number(value: Rational) -> Result<Number> {
    Ok(Number::new(value.numerator(), value.denominator())?)
}
