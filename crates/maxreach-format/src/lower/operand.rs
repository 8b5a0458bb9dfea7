//! From the names in a sum to the nodes that they stand for.

use maxreach_core::Rational;

use super::{
    comparison::Resolver,
    linear::{Group, Linear, Time},
};
use crate::{
    Error, ErrorKind, Result,
    set::{
        MODE,
        syntax::{Operand, Subject, Sum, Value},
    },
};

impl Resolver<'_> {
    pub(super) fn sum(&mut self, sum: &Sum) -> Result<Linear> {
        let mut total = None::<Linear>;
        for operand in &sum.operands {
            let value = self.value(operand).map_err(|it| it.at(operand.span.of(self.text)))?;
            let value = if operand.is_negated { value.negated() } else { value };
            let so_far = sum.span.through(operand.span).of(self.text);
            total = Some(match total {
                Some(total) => total.plus(value).map_err(|error| error.at(so_far))?,
                None => value,
            });
        }
        Ok(total.unwrap_or_default())
    }

    fn value(&mut self, operand: &Operand) -> Result<Linear> {
        match operand.value {
            Value::Number(constant) => self.constant(constant, operand.span.of(self.text)),
            Value::Time(subject, back) => self.time(subject, back).map(Linear::of),
            Value::Enclosed(ref inner) => self.sum(inner),
            Value::Magnitude(ref inner) => self.sum(inner)?.abs(),
            Value::Lateness(subject) => self.lateness_of(subject),
        }
    }

    fn constant(&self, constant: Rational, text: &str) -> Result<Linear> {
        if text.contains(':') && self.scope.model.events.names.find_declared(text).is_some() {
            let message = format!(
                "`{text}` could be a time or the event of that name; write \"{text}\" in quotes for \
                 the event, or {constant} for the time"
            );
            return Err(Error::new(ErrorKind::Ambiguous, message));
        }
        Ok(Linear { constant, ..Linear::default() })
    }

    fn lateness_of(&mut self, subject: Subject) -> Result<Linear> {
        let (Subject::Name(name) | Subject::Task { name, .. }) = subject;
        let of_many = |all| Ok(Linear::of(Time::Many(Group::Lateness { all })));
        if matches!(subject, Subject::Name(_)) && name.of(self.text) == "any" {
            return of_many(false);
        }
        match self.time(subject, 0)? {
            Time::One(node, _) => self.lateness(node),
            Time::Many(Group::Events { .. }) => of_many(true),
            _ => Err(Error::syntax("`late` takes an event, `all` or `any`", name.of(self.text))),
        }
    }

    fn time(&mut self, subject: Subject, back: usize) -> Result<Time> {
        let names = &self.scope.model.events.names;
        let node = match subject {
            Subject::Task { name, is_start } => {
                let node = self.scope.task(&name.name(self.text), is_start, &mut self.needs)?;
                // Unlike an event, it counts as named only where it does not cancel out.
                if back == 0 {
                    return Ok(Time::One(node, 0));
                }
                node
            }
            Subject::Name(span) => match span.of(self.text) {
                "all" if names.find_declared("all").is_some() => {
                    let message = "`all` could be every event or the event of that name; write \
                                   \"all\" in quotes for the event";
                    return Err(Error::new(ErrorKind::Ambiguous, message));
                }
                "all" => {
                    self.alls.push(span.start as usize);
                    return Ok(Time::Many(Group::Events { back }));
                }
                "history" if back == 0 && names.find_declared("history").is_none() => {
                    return Ok(Time::Many(Group::History));
                }
                MODE if self.scope.model.modes.is_some() && names.find(MODE).is_none() => {
                    let message = "`mode` is no time: in a target or a requirement, write \
                                   `mode = A`, `mode != A` or `prev(mode = A)`";
                    return Err(Error::new(ErrorKind::NotADifference, message));
                }
                MODE => names.require(MODE).map_err(|it| it.prefixed("the model has no modes"))?,
                _ => names.require(&span.name(self.text))?,
            },
        };
        self.term(node, back).map(|_| Time::One(node, back))
    }
}
