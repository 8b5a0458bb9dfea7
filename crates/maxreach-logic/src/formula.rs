//! The syntax of difference logic: Boolean combinations of bounds on differences.

use std::{collections::BTreeSet, fmt, ops::Not};

use crate::Number;

/// A real variable. Variables are numbered by the caller and need no declaration.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Real(u32);

impl Real {
    /// The real variable with this number. Numbers need not be consecutive.
    pub const fn new(index: u32) -> Self {
        Self(index)
    }

    /// The variable's number.
    pub const fn index(self) -> u32 {
        self.0
    }
}

/// Writes `r` and the number.
impl fmt::Display for Real {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "r{}", self.0)
    }
}

/// A Boolean variable, numbered apart from the real ones.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Boolean(u32);

impl Boolean {
    /// The Boolean variable with this number.
    pub const fn new(index: u32) -> Self {
        Self(index)
    }

    /// The variable's number.
    pub const fn index(self) -> u32 {
        self.0
    }
}

/// Writes `b` and the number.
impl fmt::Display for Boolean {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "b{}", self.0)
    }
}

/// How a difference compares with its bound. `<` and `≤` are these with the sides swapped.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Relation {
    /// `>`
    Greater,
    /// `≥`
    AtLeast,
    /// `=`, which reaches the solver as an equation and not as two inequalities.
    Equal,
}

/// `left − right ∼ bound`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Atom {
    /// The minuend.
    pub left: Real,
    /// The subtrahend.
    pub right: Real,
    /// The comparison `∼`.
    pub relation: Relation,
    /// The constant.
    pub bound: Number,
}

/// A formula, kept as it was built: nothing is simplified. `Display` writes an SMT-LIB2 term.
///
/// The variants are the whole grammar, so a solver can match on them exhaustively.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Formula {
    /// `true` or `false`.
    Constant(bool),
    /// A Boolean variable.
    Boolean(Boolean),
    /// A bound on a difference.
    Atom(Atom),
    /// `¬f`, also written `!f`.
    Not(Box<Formula>),
    /// All of them; true if there are none.
    And(Vec<Formula>),
    /// One of them at least; false if there are none.
    Or(Vec<Formula>),
    /// `premise → conclusion`.
    Implies(Box<Formula>, Box<Formula>),
    /// Both or neither.
    Iff(Box<Formula>, Box<Formula>),
}

impl Formula {
    /// `left − right > bound`.
    pub fn greater(left: Real, right: Real, bound: impl Into<Number>) -> Self {
        Self::Atom(Atom { left, right, relation: Relation::Greater, bound: bound.into() })
    }

    /// `left − right ≥ bound`.
    pub fn at_least(left: Real, right: Real, bound: impl Into<Number>) -> Self {
        Self::Atom(Atom { left, right, relation: Relation::AtLeast, bound: bound.into() })
    }

    /// `left − right = bound`.
    pub fn equal(left: Real, right: Real, bound: impl Into<Number>) -> Self {
        Self::Atom(Atom { left, right, relation: Relation::Equal, bound: bound.into() })
    }

    /// `left − right < bound`.
    pub fn less(left: Real, right: Real, bound: impl Into<Number>) -> Self {
        Self::greater(right, left, -bound.into())
    }

    /// `left − right ≤ bound`.
    pub fn at_most(left: Real, right: Real, bound: impl Into<Number>) -> Self {
        Self::at_least(right, left, -bound.into())
    }

    /// The conjunction of `parts`.
    pub fn and(parts: impl IntoIterator<Item = Self>) -> Self {
        Self::And(parts.into_iter().collect())
    }

    /// The disjunction of `parts`.
    pub fn or(parts: impl IntoIterator<Item = Self>) -> Self {
        Self::Or(parts.into_iter().collect())
    }

    /// `self → conclusion`.
    #[must_use]
    pub fn implies(self, conclusion: Self) -> Self {
        Self::Implies(Box::new(self), Box::new(conclusion))
    }

    /// `self ↔ other`.
    #[must_use]
    pub fn iff(self, other: Self) -> Self {
        Self::Iff(Box::new(self), Box::new(other))
    }

    /// The formula with every real variable `x` replaced by `replacement(x)`, all at once.
    #[must_use]
    pub fn substitute(&self, replacement: &impl Fn(Real) -> Real) -> Self {
        let inside = |part: &Self| part.substitute(replacement);
        match self {
            Self::Constant(_) | Self::Boolean(_) => self.clone(),
            Self::Atom(atom) => Self::Atom(Atom {
                left: replacement(atom.left),
                right: replacement(atom.right),
                ..*atom
            }),
            Self::Not(inner) => !inside(inner),
            Self::And(parts) => Self::and(parts.iter().map(inside)),
            Self::Or(parts) => Self::or(parts.iter().map(inside)),
            Self::Implies(premise, conclusion) => inside(premise).implies(inside(conclusion)),
            Self::Iff(one, other) => inside(one).iff(inside(other)),
        }
    }

    /// Calls `visit` on each constant, Boolean variable and atom, from left to right.
    pub fn for_each_leaf(&self, visit: &mut impl FnMut(&Self)) {
        match self {
            Self::Constant(_) | Self::Boolean(_) | Self::Atom(_) => visit(self),
            Self::Not(inner) => inner.for_each_leaf(visit),
            Self::And(parts) | Self::Or(parts) => {
                parts.iter().for_each(|part| part.for_each_leaf(visit));
            }
            Self::Implies(one, other) | Self::Iff(one, other) => {
                one.for_each_leaf(visit);
                other.for_each_leaf(visit);
            }
        }
    }

    /// The variables that occur.
    pub fn variables(&self) -> Variables {
        Variables::of([self])
    }
}

impl Not for Formula {
    type Output = Self;

    fn not(self) -> Self {
        Self::Not(Box::new(self))
    }
}

impl From<Boolean> for Formula {
    fn from(variable: Boolean) -> Self {
        Self::Boolean(variable)
    }
}

/// The variables of some formulas, in ascending order and each once.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Variables {
    reals: Vec<Real>,
    booleans: Vec<Boolean>,
}

impl Variables {
    /// The variables that occur in any of `formulas`.
    pub fn of<'a>(formulas: impl IntoIterator<Item = &'a Formula>) -> Self {
        let (mut reals, mut booleans) = (BTreeSet::new(), BTreeSet::new());
        for formula in formulas {
            formula.for_each_leaf(&mut |leaf| match leaf {
                Formula::Atom(atom) => reals.extend([atom.left, atom.right]),
                Formula::Boolean(variable) => booleans.extend([*variable]),
                _ => {}
            });
        }
        Self { reals: reals.into_iter().collect(), booleans: booleans.into_iter().collect() }
    }

    /// The real variables.
    pub fn reals(&self) -> &[Real] {
        &self.reals
    }

    /// The Boolean variables.
    pub fn booleans(&self) -> &[Boolean] {
        &self.booleans
    }
}
