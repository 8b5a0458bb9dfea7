//! Which of Yices' arithmetic solvers gets a query.

use std::ffi::CStr;

use maxreach_logic::{Formula, Number, Query, Relation, Result, Variables};
use num_integer::Integer;

/// The integer solver adds distances in 32 bits and does not look for overflow. This is the bound
/// on a path's length up to which Yices itself would choose it.
const MAX_PATH: i128 = 1 << 30;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Engine {
    /// Simplex: the only one with `push` and `pop`.
    Simplex,
    /// Floyd–Warshall on fractions, for one check.
    Reals,
    /// Floyd–Warshall on machine integers, for one check. Each variable stands for `scale` times
    /// the real one.
    Integers { scale: i64 },
}

impl Engine {
    pub(crate) fn choose(query: Query<'_>) -> Self {
        let variables = Variables::of(query.assertions()).reals().len();
        if !query.stands_alone() || variables >= 1000 {
            return Self::Simplex;
        }
        integer_scale(query, variables).map_or(Self::Reals, |scale| Self::Integers { scale })
    }

    pub(crate) fn logic(self) -> Option<&'static CStr> {
        (self == Self::Simplex).then_some(c"QF_RDL")
    }

    pub(crate) fn settings(self) -> Vec<(&'static CStr, &'static CStr)> {
        let (solver, fragment) = match self {
            Self::Simplex => return vec![(c"mode", c"push-pop")],
            Self::Reals => (c"rfw", c"RDL"),
            Self::Integers { .. } => (c"ifw", c"IDL"),
        };
        let mut settings =
            vec![(c"mode", c"one-shot"), (c"arith-solver", solver), (c"arith-fragment", fragment)];
        settings.extend([c"uf-solver", c"bv-solver", c"array-solver"].map(|key| (key, c"none")));
        settings
    }

    /// A constant as this engine gets it.
    pub(crate) fn scaled(self, number: Number) -> Result<Number> {
        match self {
            Self::Integers { scale } if scale != 1 => {
                number.checked_div(Number::new(1, scale.into())?)
            }
            _ => Ok(number),
        }
    }

    /// The real value that a value of this engine stands for.
    pub(crate) fn unscaled(self, number: Number) -> Result<Number> {
        match self {
            Self::Integers { scale } => number.checked_div(scale.into()),
            _ => Ok(number),
        }
    }
}

/// A scale at which the query has a model in integers if it has one at all, and at which the
/// integer solver cannot overflow.
///
/// With whole constants, an atom's truth depends only on the whole parts of the variables and on
/// the order of their fractional parts. So `variables` evenly spaced fractions are enough. If the
/// formula only asks for weak bounds to hold, rounding all values down keeps them, and no fraction
/// is needed.
fn integer_scale(query: Query<'_>, variables: usize) -> Option<i64> {
    let mut denominator = Some(1_i128);
    let mut largest = 0;
    for formula in query.assertions() {
        formula.for_each_leaf(&mut |leaf| {
            if let Formula::Atom(atom) = leaf {
                let (above, below) = (atom.bound.numerator().abs(), atom.bound.denominator());
                if below == 1 {
                    largest = largest.max(above);
                } else {
                    largest = largest.max(above / below + 1);
                    denominator = denominator.and_then(|d| (d / d.gcd(&below)).checked_mul(below));
                }
            }
        });
    }
    let variables = i128::try_from(variables.max(1)).ok()?;
    let fractions = if query.assertions().all(is_closed) { 1 } else { variables };
    let scale = denominator?.checked_mul(fractions)?;
    // A negated bound is longer by 1, and Yices may add a variable for 0.
    let path = largest.checked_mul(scale)?.checked_add(1)?.checked_mul(variables + 1)?;
    i64::try_from(scale).ok().filter(|_| path < MAX_PATH)
}

/// Whether no atom is strict or can be asked to fail.
fn is_closed(formula: &Formula) -> bool {
    match formula {
        Formula::Constant(_) | Formula::Boolean(_) => true,
        Formula::Atom(atom) => atom.relation != Relation::Greater,
        Formula::And(parts) | Formula::Or(parts) => parts.iter().all(is_closed),
        Formula::Not(_) | Formula::Implies(..) | Formula::Iff(..) => false,
    }
}
