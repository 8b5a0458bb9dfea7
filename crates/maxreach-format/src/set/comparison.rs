//! Turns a comparison of two sums into difference constraints.

use maxreach_core::{Constraint, Rational, Term};

use super::{
    Role, Scope,
    formula::{Formula, Junction},
    lexer::Relation,
    sum::{Sum, Time, not_a_difference},
};
use crate::{
    Error, ErrorKind, Result,
    error::{counted, shown},
    limits,
};

/// Builds the comparisons of one set, and counts them against the limit.
pub(super) struct Comparisons<'a> {
    pub(super) scope: Scope<'a>,
    role: Role,
    built: usize,
}

impl<'a> Comparisons<'a> {
    pub(super) fn new(scope: Scope<'a>, role: Role) -> Self {
        Self { scope, role, built: 0 }
    }

    /// The term for an event `back` steps ago, if a set of this role can see that far.
    fn find_term(&self, event: usize, back: usize) -> Option<Term> {
        let history = self.scope.history;
        match back.checked_sub(history.depth(event)) {
            None | Some(0) => Some(Term::Event(history.state(event, back))),
            Some(1) if self.role == Role::Target => {
                Some(Term::Previous(history.state(event, back - 1)))
            }
            Some(_) => None,
        }
    }

    pub(super) fn term(&self, event: usize, back: usize) -> Result<Term> {
        self.find_term(event, back).ok_or_else(|| {
            let name = shown(&self.scope.names.get(event));
            let depth = self.scope.history.depth(event) + usize::from(self.role == Role::Target);
            let cause = match depth {
                0 => format!("step 0 has no step before it, so `prev` cannot be used for {name}"),
                _ => format!(
                    "`prev` can look only {} back for {name}",
                    counted(depth, "step", "steps")
                ),
            };
            let hint = "an event has more history only where an arc from it holds more tokens";
            Error::new(ErrorKind::Model, cause).with_hint(hint)
        })
    }

    /// `left relation right`, or its negation.
    pub(super) fn compare(
        &mut self,
        left: &Sum,
        relation: Relation,
        right: &Sum,
        holds: bool,
    ) -> Result<Formula> {
        let sum = left.clone().plus(right.clone().negated())?;
        let inner = sum.magnitude.iter().flat_map(|(inner, _)| &inner.times);
        let times: Vec<_> = sum.times.iter().chain(inner).map(|&(time, _)| time).collect();
        let every_event = times.iter().any(|time| matches!(time, Time::EveryEvent { .. }));
        let cases = match (every_event, times.contains(&Time::EveryHistoryState)) {
            (false, false) => return self.relate(sum, relation, holds),
            (true, false) => 0..self.scope.names.len(),
            (false, true) => self.scope.names.len()..self.scope.history.states(),
            (true, true) => {
                let message =
                    "`all` and `history` cannot be in one comparison; compare each with one event";
                return Err(Error::new(ErrorKind::Ambiguous, message));
            }
        };
        limits::check(self.built.saturating_add(cases.len()), limits::CONSTRAINTS, "constraints")?;
        let mut each = Junction::new(holds);
        let (mut any_case, mut last_failure) = (false, None);
        for case in cases {
            match self.instance(&sum, case) {
                Ok(sum) => {
                    any_case = true;
                    each.push(self.relate(sum, relation, holds)?)?;
                }
                // `prev(all)` speaks of the events that have such history.
                Err(error) if error.kind() == ErrorKind::Model => last_failure = Some(error),
                Err(error) => return Err(error),
            }
        }
        last_failure.filter(|_| !any_case).map_or_else(|| Ok(each.finish()), Err)
    }

    /// The sum with `all` or `history` replaced by one event or state.
    fn instance(&self, sum: &Sum, case: usize) -> Result<Sum> {
        let mut result = Sum { constant: sum.constant, ..Sum::default() };
        for &(time, coefficient) in &sum.times {
            let term = match time {
                Time::One(term) => term,
                Time::EveryEvent { back } => self.term(case, back)?,
                Time::EveryHistoryState => Term::Event(case),
            };
            result = result
                .plus(Sum { times: vec![(Time::One(term), coefficient)], ..Sum::default() })?;
        }
        if let Some((inner, added)) = &sum.magnitude {
            result.magnitude = Some((Box::new(self.instance(inner, case)?), *added));
        }
        Ok(result)
    }

    /// `sum relation 0`.
    fn relate(&mut self, sum: Sum, relation: Relation, holds: bool) -> Result<Formula> {
        match relation {
            Relation::AtLeast => self.positive(sum, false, holds),
            Relation::MoreThan => self.positive(sum, true, holds),
            Relation::AtMost => self.positive(sum.negated(), false, holds),
            Relation::LessThan => self.positive(sum.negated(), true, holds),
            Relation::Unequal => self.relate(sum, Relation::Equal, !holds),
            Relation::Equal => {
                let above = self.positive(sum.clone(), false, holds)?;
                Formula::pair(holds, above, self.positive(sum.negated(), false, holds)?)
            }
        }
    }

    /// `sum ≥ 0`, or `sum > 0` if it is strict.
    fn positive(&mut self, mut sum: Sum, strict: bool, holds: bool) -> Result<Formula> {
        // |u| is the larger of u and −u: added, one of them must do, and subtracted, both.
        if let Some((inner, added)) = sum.magnitude.take() {
            let first = self.positive(sum.clone().plus((*inner).clone())?, strict, holds)?;
            let second = self.positive(sum.plus(inner.negated())?, strict, holds)?;
            return Formula::pair(added != holds, first, second);
        }
        self.built += 1;
        limits::check(self.built, limits::CONSTRAINTS, "constraints")?;
        let (left, right) = match sum.times[..] {
            [] => {
                let value =
                    sum.constant > Rational::ZERO || (sum.constant == Rational::ZERO && !strict);
                return Ok(Formula::constant(value == holds));
            }
            [(Time::One(left), 1)] => (left, Term::Zero),
            [(Time::One(right), -1)] => (Term::Zero, right),
            [(Time::One(left), 1), (Time::One(right), -1)]
            | [(Time::One(right), -1), (Time::One(left), 1)] => (left, right),
            [_, _, _, ..] => return Err(not_a_difference("it has more than two times")),
            _ => return Err(not_a_difference("it adds two times")),
        };
        let constraint = if strict {
            Constraint::more_than(left, right, -sum.constant)
        } else {
            Constraint::at_least(left, right, -sum.constant)
        };
        Ok(Formula::Atom(if holds { constraint } else { constraint.negated() }))
    }
}
