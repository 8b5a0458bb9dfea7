//! The grammar of sets.
//!
//! ```text
//! set     = all { "or" all }           chain = sum relation [ "..." relation ] sum { … }
//! all     = factor { "and" factor }    sum   = operand { ("+" | "-") operand }
//! factor  = "not" factor | "(" set ")" | "true" | "false" | chain | prev(set [, n])
//!         | [ sum relation ] count(set, n) [ relation sum ]
//! operand = ("+" | "-") operand | number | event | prev(event [, n]) | late(event) | abs(sum)
//!         | "(" sum ")"
//! ```

use super::{
    Grammar,
    lexer::{self, Kind, Token},
    syntax::{Condition, Link, Span, Sum},
};
use crate::{Error, Result, error::shown, limits};

pub(crate) struct Parser<'a> {
    pub(super) text: &'a str,
    pub(super) token: Token<'a>,
    pub(super) rest: &'a str,
    /// Where the token before `token` ends.
    pub(super) consumed: usize,
    pub(super) depth: usize,
    /// The depth of the innermost set that a comma and a number of steps may follow.
    pub(super) before_steps: Option<usize>,
    pub(super) operands: usize,
    /// Those that stand alone, outside any function.
    pub(super) names: Vec<Span>,
}

impl Grammar for Condition {
    fn read(parser: &mut Parser<'_>) -> Result<Self> {
        if parser.token.kind == Kind::End {
            return Err(Error::syntax(
                "the set is blank; write `true` for every state",
                parser.text,
            ));
        }
        let set = parser.junction(Kind::Or)?;
        parser.expect(Kind::End, "`and`, `or` or the end of the set").map(|_| set)
    }
}

impl Grammar for Sum {
    fn read(parser: &mut Parser<'_>) -> Result<Self> {
        if parser.token.kind == Kind::End {
            return Err(Error::syntax("the expression is blank", parser.text));
        }
        let sum = parser.sum()?;
        if let Kind::Relation(_) = parser.token.kind {
            let message = "an expression has no comparison: write a time or a difference of two";
            return Err(Error::syntax(message, parser.token.text));
        }
        parser.expect(Kind::End, "`+`, `-` or the end").map(|_| sum)
    }
}

impl<'a> Parser<'a> {
    pub(super) fn new(text: &'a str) -> Result<Self> {
        // So that a position fits a `Span`.
        limits::check(text.len(), u32::MAX as usize, "bytes in a set")?;
        let (token, rest) = lexer::next(text)?;
        let (consumed, depth, before_steps, operands, names) = Default::default();
        Ok(Self { text, token, rest, consumed, depth, before_steps, operands, names })
    }

    pub(super) fn advance(&mut self) -> Result<Token<'a>> {
        let passed = self.token;
        self.consumed = self.text.len() - self.rest.len();
        (self.token, self.rest) = lexer::next(self.rest)?;
        Ok(passed)
    }

    pub(super) fn accept(&mut self, kind: Kind) -> Result<bool> {
        Ok(self.token.kind == kind && self.advance().map(|_| true)?)
    }

    pub(super) fn expect(&mut self, kind: Kind, expected: &str) -> Result<Token<'a>> {
        if self.token.kind == kind { self.advance() } else { Err(self.unexpected(expected)) }
    }

    pub(super) fn unexpected(&self, expected: &str) -> Error {
        let found = match self.token.kind {
            Kind::End => "the set ends".to_owned(),
            _ => format!("found {}", shown(self.token.text)),
        };
        Error::syntax(format!("expected {expected}, but {found}"), self.token.text)
    }

    pub(super) fn position(&self) -> usize {
        self.text.len() - self.rest.len() - self.token.text.len()
    }

    /// What has been read from `start` on.
    pub(super) fn since(&self, start: usize) -> Span {
        Span { start: start as u32, end: self.consumed.max(start) as u32 }
    }

    pub(super) fn nested<T>(&mut self, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.depth += 1;
        limits::check(self.depth, limits::NESTING, "levels of nesting")
            .map_err(|e| e.at(self.token.text))?;
        let inner = read(self)?;
        self.depth -= 1;
        Ok(inner)
    }

    pub(super) fn junction(&mut self, joint: Kind) -> Result<Condition> {
        let (is_and, mut parts) = (joint == Kind::And, Vec::new());
        loop {
            let start = self.position();
            let part = if is_and { self.factor()? } else { self.junction(Kind::And)? };
            let span = self.since(start);
            let goes_on = self.accept(joint)?
                || (is_and && !self.is_at_steps() && self.accept(Kind::Comma)?);
            if !goes_on && parts.is_empty() {
                return Ok(part);
            }
            parts.push((part, span));
            if !goes_on {
                return Ok(Condition::Junction { is_and, parts: parts.into() });
            }
        }
    }

    fn factor(&mut self) -> Result<Condition> {
        match self.token.kind {
            Kind::Not => {
                self.advance()?;
                Ok(Condition::Not(self.nested(Self::factor)?.into()))
            }
            Kind::Truth(value) => self.advance().map(|_| Condition::Truth(value)),
            Kind::Open if has_set(self.rest) != Some(false) => {
                self.advance()?;
                let inner = self.nested(|parser| parser.junction(Kind::Or))?;
                self.expect(Kind::Close, "`and`, `or` or `)`").map(|_| inner)
            }
            _ if self.is_at_ago() => self.ago(),
            _ if self.after_call("count").is_some() => self.count(None),
            _ => self.chain(),
        }
    }

    fn chain(&mut self) -> Result<Condition> {
        let (start, first, mut links) = (self.position(), self.sum()?, Vec::new());
        while let Kind::Relation(relation) = self.token.kind {
            self.advance()?;
            if links.is_empty() && self.after_call("count").is_some() {
                return self.count(Some((relation.mirrored(), first)));
            }
            let is_range = self.accept(Kind::Ellipsis)?;
            if is_range {
                let expected = "the same comparison on both sides of `...`";
                self.expect(Kind::Relation(relation), expected)?;
            }
            links.push(Link { relation, is_range, right: self.sum()? });
        }
        if links.is_empty() {
            let error = self.unexpected("a comparison such as `>=`, `<` or `=`");
            let by_comma = self.text[..start].ends_with(',') || self.token.kind == Kind::Comma;
            let hint = "a comma means `and`, so write decimals with a point";
            return Err(if by_comma && first.is_constant() {
                error.with_hint(hint)
            } else {
                error
            });
        }
        Ok(Condition::Chain(first, links.into()))
    }
}

/// Whether a set, and no sum, comes before the parenthesis that is open ahead of `rest` closes.
/// `None` if it never does.
pub(super) fn has_set(mut rest: &str) -> Option<bool> {
    let mut depth = 1;
    while (1..=limits::NESTING).contains(&depth) {
        let (token, after) = lexer::next(rest).ok()?;
        match token.kind {
            Kind::Open => depth += 1,
            Kind::Close => depth -= 1,
            Kind::Relation(_) | Kind::Truth(_) | Kind::Not => return Some(true),
            Kind::End => return None,
            _ => {}
        }
        rest = after;
    }
    (depth == 0).then_some(false)
}
