//! `mode = A` and `mode != A`. The word is no keyword, since an event may have that name.

use maxreach_core::Constraint;

use super::comparison::Resolver;
use crate::{
    Error, ErrorKind, Result, Role,
    error::shown,
    set::{
        MODE,
        syntax::{Link, Operand, Relation, Subject, Sum, Value},
    },
};

impl Resolver<'_> {
    /// The constraint of a chain, unless that compares times.
    pub(super) fn mode_test(&self, first: &Sum, links: &[Link]) -> Result<Option<Constraint>> {
        let (model, text) = (self.scope.model, self.text);
        let (Some(modes), [Link { relation, is_range: false, right }]) = (&model.modes, links)
        else {
            return Ok(None);
        };
        let other = match (relation, [first, right].map(|sum| sum.span.of(text) == MODE)) {
            (Relation::Equal | Relation::Unequal, [true, _]) => right,
            (Relation::Equal | Relation::Unequal, [_, true]) => first,
            _ => return Ok(None),
        };
        let [Operand { is_negated: false, ref value, span }] = other.operands[..] else {
            return Ok(None);
        };
        let has_event = model.event(MODE).is_some();
        let name = match *value {
            Value::Time(Subject::Name(name), 0) if name.start == span.start => name.name(text),
            Value::Number(_) if !has_event => span.of(text).into(),
            _ => return Ok(None),
        };
        let refuse = |kind, message: String| {
            Err(Error::new(kind, message).at(first.span.through(right.span).of(text)))
        };
        let mode = match modes.names.require(&name) {
            Err(_) if has_event => return Ok(None),
            mode => mode.map_err(|error| error.at(span.of(text)))?,
        };
        if has_event && model.event(&name).is_some() {
            let message = format!(
                "this could test the mode or compare the events `mode` and {}; write \"mode\" in \
                 quotes for the event, and rename it to test the mode",
                shown(&name)
            );
            return refuse(ErrorKind::Ambiguous, message);
        }
        if self.role == Role::Initial {
            let message = "step 0 has no mode, so only a target or a requirement can test it; \
                           the order says which modes step 1 may take";
            return refuse(ErrorKind::Model, message.to_owned());
        }
        let test = Constraint::in_mode(mode);
        Ok(Some(if *relation == Relation::Equal { test } else { test.negated() }))
    }
}
