//! A small solver in plain Rust, so that the formulas are tested where no SMT solver is installed.

use maxreach_logic::{
    Boolean, Formula, Limits, Model, Number, Outcome, Real, Relation, Result, Session, Solver,
    Variables,
};

/// Values are multiples of `1/SCALE`, and a strict bound is one such unit tighter. That is exact
/// for thirds and tenths on up to 1,000 variables.
const SCALE: i128 = 30 * 1_000;

/// Backtracks over the disjunctions. It knows only atoms, `and` and `or`.
#[derive(Default)]
pub(crate) struct Backtracker {
    session: Session,
    model: Model,
}

/// The tightest known lower bound on each difference of two variables.
#[derive(Clone)]
struct Bounds(Vec<Vec<Option<i128>>>);

impl Bounds {
    fn add(&mut self, left: usize, right: usize, least: i128) -> Option<()> {
        if self.0[right][left].is_some_and(|back| back + least > 0) {
            return None;
        }
        let onward = self.0[right].clone();
        for row in &mut self.0 {
            let Some(to_left) = row[left] else { continue };
            for (bound, rest) in row.iter_mut().zip(&onward) {
                *bound = (*bound).max(rest.map(|rest| to_left + least + rest));
            }
        }
        Some(())
    }

    /// Adds the atoms that `formula` demands, and leaves its disjunctions in `open`.
    fn assume<'a>(&mut self, formula: &'a Formula, open: &mut Vec<&'a [Formula]>) -> Option<()> {
        match formula {
            Formula::And(parts) => parts.iter().try_for_each(|part| self.assume(part, open)),
            Formula::Or(parts) => {
                open.push(parts);
                Some(())
            }
            Formula::Atom(atom) => {
                let (left, right) = (atom.left.index() as usize, atom.right.index() as usize);
                assert_eq!(SCALE / 1_000 % atom.bound.denominator(), 0);
                let bound = atom.bound.numerator() * (SCALE / atom.bound.denominator());
                if atom.relation == Relation::Equal {
                    self.add(right, left, -bound)?;
                }
                self.add(left, right, bound + i128::from(atom.relation == Relation::Greater))
            }
            other => panic!("no encoding writes {other}"),
        }
    }

    fn search(self, mut open: Vec<&[Formula]>) -> Option<Self> {
        let Some(choices) = open.pop() else { return Some(self) };
        let mut branches = Vec::new();
        for choice in choices {
            let (mut bounds, mut rest) = (self.clone(), open.clone());
            if bounds.assume(choice, &mut rest).is_some() {
                if bounds.0 == self.0 && rest.len() == open.len() {
                    return self.search(open);
                }
                branches.push((bounds, rest));
            }
        }
        branches.into_iter().find_map(|(bounds, rest)| bounds.search(rest))
    }
}

impl Solver for Backtracker {
    fn assert(&mut self, formula: &Formula) -> Result<()> {
        self.session.assert(formula)
    }

    fn push(&mut self) -> Result<()> {
        self.session.push()
    }

    fn pop(&mut self) -> Result<()> {
        self.session.pop()
    }

    fn reset(&mut self) -> Result<()> {
        self.session.reset()
    }

    fn check(&mut self, limits: &Limits) -> Result<Outcome> {
        self.session.check(limits, |query| {
            let variables = Variables::of(query.assertions());
            let size = variables.reals().last().map_or(0, |last| last.index() as usize + 1);
            let row = |left| (0..size).map(|right| (left == right).then_some(0)).collect();
            let (mut bounds, mut open) = (Bounds((0..size).map(row).collect()), Vec::new());
            let demanded = query.assertions().try_for_each(|all| bounds.assume(all, &mut open));
            let Some(bounds) = demanded.and_then(|()| bounds.search(open)) else {
                return Ok(Outcome::Unsat);
            };
            for (index, row) in (0..).zip(bounds.0) {
                let least = row.into_iter().flatten().max().unwrap_or(0);
                self.model.set_real(Real::new(index), Number::new(least, SCALE)?);
            }
            Ok(Outcome::Sat)
        })
    }

    fn values(&mut self, reals: &[Real], booleans: &[Boolean]) -> Result<Model> {
        self.session.values("the backtracker", reals, booleans, |_, _| Ok(self.model.clone()))
    }
}
