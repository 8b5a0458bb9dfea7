//! From the tree of a set to a union of conjunctions.
//!
//! `holds` is false under an odd number of `not`s, which pushes negation down to the constraints.

use maxreach_core::Set;

use super::{
    comparison::Resolver,
    formula::{Formula, Junction},
    linear::{Group, Linear, Time},
    scope::{Needs, Scope},
};
use crate::{
    Error, ErrorKind, Result, Role,
    set::{
        StatedSet,
        syntax::{Condition, Link, Relation, Sum},
    },
};

impl Scope<'_> {
    /// A set, and the states that it needs. If the scope lacks those, the set means nothing.
    pub(crate) fn set(self, stated: &StatedSet, role: Role) -> Result<(Set, Needs)> {
        self.set_where(stated, role, true).map_err(|error| role.blame(error))
    }

    /// [`Self::set`], for the states in which the text `holds`, or else for all others.
    pub(super) fn set_where(
        self,
        stated: &StatedSet,
        role: Role,
        holds: bool,
    ) -> Result<(Set, Needs)> {
        let mut resolver = Resolver::new(&stated.text, self, role);
        let set = resolver.condition(&stated.tree, holds).map(Formula::into_set);
        let set = set.and_then(|set| resolver.refuse_dropped_names(&set).map(|()| set));
        Ok((set.map_err(|error| error.in_set(&stated.text))?, resolver.needs))
    }
}

impl Resolver<'_> {
    pub(super) fn condition(&mut self, condition: &Condition, holds: bool) -> Result<Formula> {
        match condition {
            Condition::Truth(value) => Ok(Formula::constant(*value == holds)),
            Condition::Not(inner) => self.condition(inner, !holds),
            Condition::Chain(first, links) => self.chain(first, links, holds),
            Condition::Ago(past) | Condition::Count(past, _) => {
                let message = "`count` and `prev` of a set speak of several steps, so they stand \
                               only in a target or a requirement, and not in a set of states";
                Err(Error::new(ErrorKind::Model, message).at(past.span.of(self.text)))
            }
            Condition::Junction { is_and, parts } => {
                let mut all = Junction::new(*is_and == holds);
                for (part, span) in parts {
                    let part = self.condition(part, holds)?;
                    all.push(part).map_err(|error| error.at(span.of(self.text)))?;
                }
                Ok(all.finish())
            }
        }
    }

    fn chain(&mut self, first: &Sum, links: &[Link], holds: bool) -> Result<Formula> {
        if let Some(test) = self.mode_test(first, links)? {
            return Ok(Formula::Atom(if holds { test } else { test.negated() }));
        }
        let (mut all, mut left, mut span) = (Junction::new(holds), self.sum(first)?, first.span);
        for (nth, Link { relation, is_range, right }) in links.iter().enumerate() {
            if nth > 0 && left.groups().any(|it| it == Group::Lateness { all: false }) {
                let message = "`late(any)` between two bounds could mean one event or two; \
                               give it one bound";
                return Err(Error::new(ErrorKind::Ambiguous, message).at(span.of(self.text)));
            }
            let (next, both) = (self.sum(right)?, span.through(right.span).of(self.text));
            let link = match is_range {
                true => self.range(&left, *relation, &next, holds),
                false => self.compare(&left, *relation, &next, holds),
            };
            link.and_then(|link| all.push(link)).map_err(|error| error.at(both))?;
            (left, span) = (next, right.span);
        }
        Ok(all.finish())
    }

    /// `first >= ... >= last`, through the events or the steps of history between them.
    fn range(
        &mut self,
        first: &Linear,
        relation: Relation,
        last: &Linear,
        holds: bool,
    ) -> Result<Formula> {
        let events = self.scope.model.events();
        let place = |sum: &Linear| match sum.times[..] {
            [(Time::One(event, back), 1)] if sum.magnitude.is_none() && event < events => {
                (sum.constant == 0.into()).then_some((event, back))
            }
            _ => None,
        };
        let ends = place(first).zip(place(last)).filter(|(a, b)| a.0 == b.0 || a.1 == b.1);
        let (mut at, end) = ends.ok_or_else(|| {
            Error::new(
                ErrorKind::Syntax,
                "`...` stands between two events, as in `x1 >= ... >= x9`",
            )
        })?;
        let towards =
            |from: usize, to: usize| from + usize::from(from < to) - usize::from(from > to);
        let mut links = Junction::new(holds);
        let mut left = first.clone();
        while at != end {
            at = (towards(at.0, end.0), towards(at.1, end.1));
            let right = Linear::of(Time::One(at.0, at.1));
            links.push(self.compare(&left, relation, &right, holds)?)?;
            left = right;
        }
        Ok(links.finish())
    }
}
