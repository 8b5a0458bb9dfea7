//! The grammar of `count` and of `prev` of a set.

use super::{
    lexer::{self, Kind},
    parser::{Parser, has_set},
    syntax::{Condition, Past, Relation, Sum},
};
use crate::{Error, Result};

const COUNT_IS_NO_TIME: &str = "`count` is no time: in a target or a requirement, compare it with \
                                a number, as in `count(x1 - x2 > 3, 5) <= 1`";
const AGO_IS_NO_TIME: &str = "`prev` of a set is true or false, and no time: in a target or a \
                              requirement, join it with `and`, `or` and `not`";

impl<'a> Parser<'a> {
    /// What follows `name(`, if that is at hand. With no parenthesis, the word is an event's name.
    pub(super) fn after_call(&self, name: &str) -> Option<&'a str> {
        let (next, rest) = (self.token.text == name).then(|| lexer::next(self.rest))?.ok()?;
        (next.kind == Kind::Open).then_some(rest)
    }

    pub(super) fn is_at_ago(&self) -> bool {
        self.after_call("prev").and_then(has_set) == Some(true)
    }

    /// Whether the comma at hand comes before a number of steps, and so is no `and`.
    pub(super) fn is_at_steps(&self) -> bool {
        self.token.kind == Kind::Comma
            && self.before_steps == Some(self.depth)
            && has_set(self.rest) != Some(true)
    }

    pub(super) fn refuse_past_as_time(&self) -> Result<()> {
        match self.after_call("count") {
            Some(_) => Err(Error::syntax(COUNT_IS_NO_TIME, self.token.text)),
            None if self.is_at_ago() => Err(Error::syntax(AGO_IS_NO_TIME, self.token.text)),
            None => Ok(()),
        }
    }

    pub(super) fn ago(&mut self) -> Result<Condition> {
        let past = self.past(Self::steps_back)?;
        if matches!(self.token.kind, Kind::Relation(_) | Kind::Plus | Kind::Minus | Kind::Times) {
            return Err(Error::syntax(AGO_IS_NO_TIME, past.span.of(self.text)));
        }
        Ok(Condition::Ago(past))
    }

    /// `before` is the comparison that stands ahead of the count, as seen from the count.
    pub(super) fn count(&mut self, before: Option<(Relation, Sum)>) -> Result<Condition> {
        let (past, mut bounds) = (self.past(Self::window)?, Vec::from_iter(before));
        if let Kind::Relation(relation) = self.token.kind {
            self.advance()?;
            bounds.push((relation, self.sum()?));
        }
        if bounds.is_empty() || matches!(self.token.kind, Kind::Plus | Kind::Minus | Kind::Times) {
            return Err(Error::syntax(COUNT_IS_NO_TIME, past.span.of(self.text)));
        }
        Ok(Condition::Count(past, bounds.into()))
    }

    fn past(&mut self, steps: fn(&mut Self) -> Result<usize>) -> Result<Box<Past>> {
        let start = self.position();
        self.advance()?;
        self.advance()?;
        let (first, outer) = (self.position(), self.before_steps.replace(self.depth + 1));
        let set = (self.nested(|parser| parser.junction(Kind::Or))?, self.since(first));
        self.before_steps = outer;
        let steps = steps(self)? as u32;
        self.expect(Kind::Close, "`)`")?;
        Ok(Past { set, steps, span: self.since(start) }.into())
    }

    fn window(&mut self) -> Result<usize> {
        if self.token.kind != Kind::Comma {
            return Err(self.unexpected("a comma and the number of steps to count over"));
        }
        let comma = self.position();
        match self.steps_back()? {
            0 => {
                let zero = self.since(comma + 1).of(self.text).trim_start();
                Err(Error::syntax("`count` needs at least 1 step to count over", zero))
            }
            steps => Ok(steps),
        }
    }
}
