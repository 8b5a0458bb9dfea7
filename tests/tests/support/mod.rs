//! A small solver in plain Rust, so that the formulas are tested where no SMT solver is installed.

use maxreach_logic::{
    Atom, Boolean, Formula, Limits, Model, Number, Outcome, Real, Relation, Result, Session,
    Solver, Variables,
};

/// Values are multiples of `1/SCALE`, and a strict bound is one such unit tighter. That is exact
/// for thirds and tenths on up to 1,000 variables.
const SCALE: i128 = 30 * 1_000;

/// Backtracks over the disjunctions. It knows only the formulas that the encodings write.
#[derive(Default)]
pub(crate) struct Backtracker {
    session: Session,
    model: Model,
}

/// The tightest known lower bound on each difference of two variables, and the known Booleans.
#[derive(Clone)]
struct Bounds(Vec<Vec<Option<i128>>>, Vec<Option<bool>>);

impl Bounds {
    fn add(&mut self, left: usize, right: usize, least: i128) -> Option<()> {
        if self.0[right][left].is_some_and(|back| back + least > 0) {
            return None;
        }
        let onward = self.0[right].clone();
        for row in &mut self.0 {
            // The bounds are closed, so a row that gains nothing on `right` gains nothing beyond it.
            let to_left = row[left].filter(|to_left| Some(to_left + least) > row[right]);
            let Some(to_left) = to_left else { continue };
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
                let (left, right, least) = scaled(atom);
                if atom.relation == Relation::Equal {
                    self.add(right, left, -least)?;
                }
                self.add(left, right, least)
            }
            other => {
                let (variable, value) = literal(other);
                (*self.1[variable].get_or_insert(value) == value).then_some(())
            }
        }
    }

    /// Whether the bounds imply `formula` or rule it out, if one look shows either.
    fn truth(&self, formula: &Formula) -> Option<bool> {
        let implies = |left: usize, right: usize, least| self.0[left][right] >= Some(least);
        let any_is = |parts: &[Formula], decisive: bool| {
            let each = || parts.iter().map(|part| self.truth(part));
            let is_decided = each().any(|truth| truth == Some(decisive));
            (is_decided || each().all(|truth| truth.is_some())).then_some(is_decided == decisive)
        };
        match formula {
            Formula::And(parts) => any_is(parts, false),
            Formula::Or(parts) => any_is(parts, true),
            Formula::Atom(atom) => {
                let ((left, right, least), is_equal) =
                    (scaled(atom), atom.relation == Relation::Equal);
                if implies(right, left, 1 - least) || (is_equal && implies(left, right, least + 1))
                {
                    return Some(false);
                }
                let holds =
                    implies(left, right, least) && (!is_equal || implies(right, left, -least));
                holds.then_some(true)
            }
            other => {
                let (variable, value) = literal(other);
                self.1[variable].map(|known| known == value)
            }
        }
    }

    /// Takes the disjunction with the fewest choices left first, and never tries a region twice.
    fn search(mut self, mut open: Vec<&[Formula]>) -> Option<Self> {
        open.retain(|choices| choices.iter().all(|it| self.truth(it) != Some(true)));
        let left_over = |at: &usize| open[*at].iter().filter(|it| self.truth(it).is_none()).count();
        // A counter's flags follow from the rest, so guessing them first only multiplies the search.
        let urgency = |at: &usize| match left_over(at) {
            forced @ ..2 => (false, forced),
            more => (!open[*at].iter().any(has_atom), more),
        };
        let Some(fewest) = (0..open.len()).min_by_key(urgency) else { return Some(self) };
        for choice in open.remove(fewest) {
            if self.truth(choice) == Some(false) {
                continue;
            }
            let (mut bounds, mut rest) = (self.clone(), open.clone());
            if let Some(found) = bounds.assume(choice, &mut rest).and_then(|()| bounds.search(rest))
            {
                return Some(found);
            }
            if let Formula::Atom(atom) = choice
                && atom.relation != Relation::Equal
            {
                let (left, right, least) = scaled(atom);
                self.add(right, left, 1 - least)?;
            }
            if let Formula::Boolean(_) | Formula::Not(_) = choice {
                let (variable, value) = literal(choice);
                self.1[variable] = Some(!value);
            }
        }
        None
    }
}

fn has_atom(formula: &Formula) -> bool {
    match formula {
        Formula::And(parts) | Formula::Or(parts) => parts.iter().any(has_atom),
        other => matches!(other, Formula::Atom(_)),
    }
}

/// The two variables of an atom, and the least that their difference can be.
fn scaled(atom: &Atom) -> (usize, usize, i128) {
    assert_eq!(SCALE / 1_000 % atom.bound.denominator(), 0);
    let bound = atom.bound.numerator() * (SCALE / atom.bound.denominator());
    let least = bound + i128::from(atom.relation == Relation::Greater);
    (atom.left.index() as usize, atom.right.index() as usize, least)
}

/// The Boolean variable of a literal, and the value that makes it true.
fn literal(formula: &Formula) -> (usize, bool) {
    match formula {
        Formula::Boolean(variable) => (variable.index() as usize, true),
        Formula::Not(inner) => (literal(inner).0, !literal(inner).1),
        other => panic!("no encoding writes {other}"),
    }
}

/// The same formula, of `and` and `or` over atoms and literals. Only Booleans are negated.
fn without_implications(formula: &Formula) -> Formula {
    match formula {
        Formula::And(parts) if parts.len() == 1 => without_implications(&parts[0]),
        Formula::And(parts) => Formula::and(parts.iter().map(without_implications)),
        Formula::Or(parts) => Formula::or(parts.iter().map(without_implications)),
        Formula::Implies(premise, conclusion) => {
            Formula::or([&negated(premise), conclusion].map(without_implications))
        }
        Formula::Not(inner) if !matches!(**inner, Formula::Boolean(_)) => {
            without_implications(&negated(inner))
        }
        other => other.clone(),
    }
}

fn negated(formula: &Formula) -> Formula {
    match formula {
        Formula::And(parts) | Formula::Or(parts) if parts.len() == 1 => negated(&parts[0]),
        Formula::And(parts) => Formula::or(parts.iter().map(negated)),
        Formula::Or(parts) => Formula::and(parts.iter().map(negated)),
        Formula::Boolean(_) => !formula.clone(),
        other => panic!("no encoding negates {other}"),
    }
}

impl Solver for Backtracker {
    fn assert(&mut self, formula: &Formula) -> Result<()> {
        self.session.assert(&without_implications(formula))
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
            let booleans = variables.booleans().last().map_or(0, |last| last.index() as usize + 1);
            let mut bounds = Bounds((0..size).map(row).collect(), vec![None; booleans]);
            let mut open = Vec::new();
            let demanded = query.assertions().try_for_each(|all| bounds.assume(all, &mut open));
            let Some(bounds) = demanded.and_then(|()| bounds.search(open)) else {
                return Ok(Outcome::Unsat);
            };
            for (index, row) in (0..).zip(bounds.0) {
                let least = row.into_iter().flatten().max().unwrap_or(0);
                self.model.set_real(Real::new(index), Number::new(least, SCALE)?);
            }
            for (index, value) in (0..).zip(bounds.1) {
                self.model.set_boolean(Boolean::new(index), value == Some(true));
            }
            Ok(Outcome::Sat)
        })
    }

    fn values(&mut self, reals: &[Real], booleans: &[Boolean]) -> Result<Model> {
        self.session.values("the backtracker", reals, booleans, |_, _| Ok(self.model.clone()))
    }
}
