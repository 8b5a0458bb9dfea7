//! Turns a comparison of two sums into difference constraints.

use maxreach_core::{Conjunction, Constraint, Rational, Set, Term};

use super::{
    formula::{Formula, Junction},
    linear::{Group, Linear, Time},
    scope::{Needs, Scope},
};
use crate::{
    Error, ErrorKind, Result, Role,
    error::shown,
    limits,
    named::no_timetable,
    set::{not_a_difference, syntax::Relation},
};

/// Lowers one set or expression, and counts its comparisons against the limit.
pub(super) struct Resolver<'a> {
    pub(super) text: &'a str,
    pub(super) scope: Scope<'a>,
    pub(super) needs: Needs,
    /// Where each word `all` starts.
    pub(super) alls: Vec<usize>,
    pub(super) role: Role,
    built: usize,
    /// For an initial set under a timetable, whether the text has named each state. Else empty.
    named: Vec<bool>,
}

impl<'a> Resolver<'a> {
    pub(super) fn new(text: &'a str, scope: Scope<'a>, role: Role) -> Self {
        let has_defaults = role == Role::Initial && scope.system.timetable().is_some();
        let named = vec![false; if has_defaults { scope.system.states() } else { 0 }];
        Self { text, scope, needs: Needs::default(), alls: Vec::new(), role, built: 0, named }
    }

    pub(super) fn term(&mut self, node: usize, back: usize) -> Result<Term> {
        let term = self.scope.term((node, back), self.role, &mut self.needs)?;
        mark(&mut self.named, term, true);
        Ok(term)
    }

    /// A start time is on schedule unless the set names it, and `b <= 9 or true` names `b` only in
    /// its text.
    pub(super) fn refuse_dropped_names(&mut self, set: &Set) -> Result<()> {
        if !self.named.contains(&true) || set.conjunctions().is_empty() {
            return Ok(());
        }
        let constraints = set.conjunctions().iter().flat_map(Conjunction::iter);
        let terms = constraints.flat_map(|it| [it.left(), it.right()]);
        terms.for_each(|term| mark(&mut self.named, term, false));
        let Some(state) = self.named.iter().position(|&is_dropped| is_dropped) else {
            return Ok(());
        };
        let name = self.scope.states().term_text(Term::Event(state));
        let message = format!(
            "the set names {} but holds whatever its time is, so it could be free or on schedule; \
             to start it on schedule, leave it out, and else bound it in every alternative, as in {}",
            shown(&name),
            shown(&format!("0 <= {name} <= 5"))
        );
        Err(Error::new(ErrorKind::Ambiguous, message))
    }

    /// `late(event)`. At step 0 the clock is 0, so a box of lateness is a box of times.
    pub(super) fn lateness(&self, event: usize) -> Result<Linear> {
        let constant = -self.scope.model.entry(event)?;
        let clock = (self.role == Role::Target).then_some((Time::Clock, -1));
        let times = [(Time::One(event, 0), 1)].into_iter().chain(clock).collect();
        Ok(Linear { times, constant, magnitude: None })
    }

    /// `left relation right`, or its negation.
    pub(super) fn compare(
        &mut self,
        left: &Linear,
        relation: Relation,
        right: &Linear,
        holds: bool,
    ) -> Result<Formula> {
        let sum = left.clone().plus(right.clone().negated())?;
        let Some(group) = group_of(&sum)? else { return self.relate(sum, relation, holds) };
        let members = self.members(group)?;
        if group == Group::History {
            // More history adds start times that only this comparison bounds. That matters if any
            // one of them can meet it, or if they are the first to tie other times together.
            let is_first = self.scope.base.states() == self.scope.base.nodes();
            let ties = is_first && (sum.times.len() > 1 || sum.magnitude.is_some());
            self.needs.stretches |= self.role == Role::Target || !holds || ties;
        }
        let built = self.built.saturating_add(members.len());
        limits::check(built, limits::CONSTRAINTS, "constraints")?;
        let mut each = Junction::new(holds != (group == Group::Lateness { all: false }));
        for member in members {
            let instance = self.instance(&sum, member)?;
            each.push(self.relate(instance, relation, holds)?)?;
        }
        Ok(each.finish())
    }

    /// The events that a word stands for or, for `history`, the states.
    pub(super) fn members(&self, group: Group) -> Result<Vec<usize>> {
        let Scope { model, base, system, .. } = self.scope;
        let events = 0..model.events();
        Ok(match group {
            Group::History => {
                let own = 0..system.own_events();
                let is_own = |it: &usize| system.origin(*it).is_some_and(|it| own.contains(&it.0));
                // At step 0, a task's times are those of a step before the first.
                let tasks = model.events.tasks.iter().flat_map(|it| [it.starts.start, it.end]);
                let tasks = tasks.filter(|node| own.contains(node));
                tasks.chain((system.nodes()..system.states()).filter(is_own)).collect()
            }
            // `prev(all)` speaks of the events whose arcs give them such history, if there are any.
            Group::Events { back } => {
                let depth = back.saturating_sub(usize::from(self.role == Role::Target));
                let deep: Vec<_> = events.clone().filter(|&it| base.depth(it) >= depth).collect();
                if deep.is_empty() { events.collect() } else { deep }
            }
            Group::Lateness { .. } => {
                let timetable = model.timetable.as_ref().ok_or_else(|| no_timetable("`late`"))?;
                let entries = timetable.windows().map(|(event, ..)| event);
                let scheduled: Vec<_> = entries.filter(|event| events.contains(event)).collect();
                if scheduled.is_empty() {
                    let message = "no event has an entry in the timetable, so none can be late";
                    return Err(Error::new(ErrorKind::Model, message));
                }
                scheduled
            }
        })
    }

    /// The sum with its word replaced by one of the [members](Self::members).
    pub(super) fn instance(&self, sum: &Linear, member: usize) -> Result<Linear> {
        let mut result = Linear { constant: sum.constant, ..Linear::default() };
        for &(time, coefficient) in &sum.times {
            let one = |time| Linear { times: vec![(time, coefficient)], ..Linear::default() };
            result = result.plus(match time {
                Time::One(..) | Time::Clock => one(time),
                Time::Many(Group::Events { back }) => one(Time::One(member, back)),
                Time::Many(Group::History) => {
                    let (node, back) = self.scope.system.origin(member).unwrap_or((member, 0));
                    one(Time::One(node, back))
                }
                Time::Many(Group::Lateness { .. }) if coefficient > 0 => self.lateness(member)?,
                Time::Many(Group::Lateness { .. }) => self.lateness(member)?.negated(),
            })?;
        }
        if let Some((inner, added)) = &sum.magnitude {
            result.magnitude = Some((Box::new(self.instance(inner, member)?), *added));
        }
        Ok(result)
    }

    /// The time that a sum adds, and the one that it subtracts.
    pub(super) fn sides(&mut self, sum: &Linear) -> Result<(Term, Term)> {
        let (left, right) = match sum.times[..] {
            [] => (None, None),
            [(left, 1)] => (Some(left), None),
            [(right, -1)] => (None, Some(right)),
            [(left, 1), (right, -1)] | [(right, -1), (left, 1)] => (Some(left), Some(right)),
            [_, _, _, ..] => return Err(not_a_difference("it has more than two times")),
            _ => return Err(not_a_difference("it adds two times")),
        };
        let clock = Some(Time::Clock);
        let is_late =
            |time| matches!(time, Some(Time::One(it, 0)) if self.scope.model.entry(it).is_ok());
        if left == clock && !is_late(right) || right == clock && !is_late(left) {
            return Err(not_a_difference("it mixes `late` with a plain time"));
        }
        let mut term = |time| match time {
            Some(Time::One(node, back)) => self.term(node, back),
            Some(Time::Clock) => {
                self.scope.system.clock().map(Term::Event).ok_or_else(|| no_timetable("`late`"))
            }
            Some(Time::Many(_)) => Err(not_a_difference("it has more than two times")),
            None => Ok(Term::Zero),
        };
        Ok((term(left)?, term(right)?))
    }

    /// `sum relation 0`.
    fn relate(&mut self, sum: Linear, relation: Relation, holds: bool) -> Result<Formula> {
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
    fn positive(&mut self, mut sum: Linear, strict: bool, holds: bool) -> Result<Formula> {
        // |u| is the larger of u and −u: added, one of them must do, and subtracted, both.
        if let Some((inner, added)) = sum.magnitude.take() {
            let first = self.positive(sum.clone().plus((*inner).clone())?, strict, holds)?;
            let second = self.positive(sum.plus(inner.negated())?, strict, holds)?;
            return Formula::pair(added != holds, first, second);
        }
        self.built += 1;
        limits::check(self.built, limits::CONSTRAINTS, "constraints")?;
        if sum.times.is_empty() {
            let value =
                sum.constant > Rational::ZERO || (sum.constant == Rational::ZERO && !strict);
            return Ok(Formula::constant(value == holds));
        }
        let (left, right) = self.sides(&sum)?;
        let constraint = if strict {
            Constraint::more_than(left, right, -sum.constant)
        } else {
            Constraint::at_least(left, right, -sum.constant)
        };
        Ok(Formula::Atom(if holds { constraint } else { constraint.negated() }))
    }
}

fn mark(states: &mut [bool], term: Term, value: bool) {
    if let Some(state) = term.event().and_then(|state| states.get_mut(state)) {
        *state = value;
    }
}

/// The word in a sum that stands for many times.
pub(super) fn group_of(sum: &Linear) -> Result<Option<Group>> {
    let mut groups = sum.groups();
    let Some(first) = groups.next() else { return Ok(None) };
    let joined = |known: Group, next: Group| match (known, next) {
        (Group::Events { back }, Group::Events { back: other }) => {
            Ok(Group::Events { back: back.max(other) })
        }
        _ if known == next => Ok(known),
        (Group::Lateness { .. }, _) | (_, Group::Lateness { .. }) => {
            Err("`late(all)` and `late(any)` can be compared only with a number or one `late(…)`")
        }
        _ => Err("`all` and `history` cannot be in one comparison; compare each with one event"),
    };
    let group = groups.try_fold(first, joined);
    group.map(Some).map_err(|message| Error::new(ErrorKind::Ambiguous, message))
}
