//! Values of variables, and the exact truth of a formula under them.

use std::collections::BTreeMap;

use crate::{Boolean, Error, Formula, Number, Real, Relation, Result};

/// Values for some variables.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Model {
    reals: BTreeMap<Real, Number>,
    booleans: BTreeMap<Boolean, bool>,
}

impl Model {
    /// Gives a real variable its value.
    pub fn set_real(&mut self, variable: Real, value: Number) {
        self.reals.insert(variable, value);
    }

    /// Gives a Boolean variable its value.
    pub fn set_boolean(&mut self, variable: Boolean, value: bool) {
        self.booleans.insert(variable, value);
    }

    /// The value of a real variable, or [`Error::Unassigned`].
    pub fn real(&self, variable: Real) -> Result<Number> {
        self.reals.get(&variable).copied().ok_or_else(|| Error::Unassigned(variable.to_string()))
    }

    /// The value of a Boolean variable, or [`Error::Unassigned`].
    pub fn boolean(&self, variable: Boolean) -> Result<bool> {
        self.booleans.get(&variable).copied().ok_or_else(|| Error::Unassigned(variable.to_string()))
    }

    /// Whether `formula` is true. Exact for all numbers; fails only if a value is missing.
    pub fn satisfies(&self, formula: &Formula) -> Result<bool> {
        Ok(match formula {
            Formula::Constant(value) => *value,
            Formula::Boolean(variable) => self.boolean(*variable)?,
            Formula::Atom(atom) => {
                let (left, right) = (self.real(atom.left)?, self.real(atom.right)?);
                let order = left.compare_difference(right, atom.bound);
                match atom.relation {
                    Relation::Greater => order.is_gt(),
                    Relation::AtLeast => order.is_ge(),
                    Relation::Equal => order.is_eq(),
                }
            }
            Formula::Not(inner) => !self.satisfies(inner)?,
            Formula::And(parts) => self.count_satisfied(parts)? == parts.len(),
            Formula::Or(parts) => self.count_satisfied(parts)? > 0,
            Formula::Implies(premise, conclusion) => {
                !self.satisfies(premise)? | self.satisfies(conclusion)?
            }
            Formula::Iff(one, other) => self.satisfies(one)? == self.satisfies(other)?,
        })
    }

    /// Takes no short cut, so that a missing value is an error wherever it stands.
    fn count_satisfied(&self, parts: &[Formula]) -> Result<usize> {
        parts.iter().map(|part| self.satisfies(part).map(usize::from)).sum()
    }
}
