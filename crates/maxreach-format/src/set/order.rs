//! The grammar of an order of modes.
//!
//! ```text
//! choice = chain { "|" chain }       part = (name | "(" choice ")") [ times ]
//! chain  = part { part }             times = "*" | "+" | "?" | "{" n [ "," [ n ] ] "}"
//! ```

use maxreach_core::{Order, Sequence};

use super::lexer;
use crate::{Error, ErrorKind, Result, error::shown, limits};

/// `mode` gives the number of the mode with a name.
pub(crate) fn parse_order(text: &str, mode: &dyn Fn(&str) -> Result<usize>) -> Result<Order> {
    let mut parser = OrderParser { rest: text.trim(), mode };
    let pattern = parser.choice(0)?;
    if !parser.rest.is_empty() {
        return Err(parser.unexpected("a mode, `|` or the end of the order"));
    }
    Order::repeating(&pattern).map_err(|error| match error {
        maxreach_core::Error::NoEndlessOrder => {
            Error::new(ErrorKind::Model, "it holds no mode, so no step could be taken").at(text)
        }
        other => Error::from(other).at(text),
    })
}

struct OrderParser<'a> {
    /// It starts with no space.
    rest: &'a str,
    mode: &'a dyn Fn(&str) -> Result<usize>,
}

impl<'a> OrderParser<'a> {
    fn take(&mut self, length: usize) -> &'a str {
        let (taken, rest) = self.rest.split_at(length);
        self.rest = rest.trim_start();
        taken
    }

    fn accept(&mut self, sign: char) -> bool {
        self.rest.starts_with(sign) && !self.take(1).is_empty()
    }

    fn word(&mut self) -> &'a str {
        self.take(self.rest.find(|it| !lexer::continues_word(it)).unwrap_or(self.rest.len()))
    }

    fn unexpected(&self, expected: &str) -> Error {
        let sign = &self.rest[..self.rest.chars().next().map_or(0, char::len_utf8)];
        let found = match sign {
            "" => "the order ends".to_owned(),
            _ => format!("found {}", shown(sign)),
        };
        Error::syntax(format!("expected {expected}, but {found}"), sign)
    }

    fn choice(&mut self, depth: usize) -> Result<Sequence> {
        limits::check(depth, limits::NESTING, "levels of nesting").map_err(|e| e.at(self.rest))?;
        let mut chains = Vec::new();
        while chains.is_empty() || self.accept('|') {
            let mut parts = Vec::new();
            while let Some(part) = self.part(depth)? {
                parts.push(self.repeated(part)?);
            }
            if parts.is_empty() {
                return Err(self.unexpected("a mode or `(`"));
            }
            chains.push(Sequence::chain(parts));
        }
        Ok(Sequence::any_of(chains))
    }

    fn part(&mut self, depth: usize) -> Result<Option<Sequence>> {
        if self.accept('(') {
            let inner = self.choice(depth + 1)?;
            return self.accept(')').then_some(Some(inner)).ok_or_else(|| self.unexpected("`)`"));
        }
        let (text, name) = match self.word() {
            "" if self.rest.starts_with(lexer::QUOTES) => {
                let (token, _) = lexer::next(self.rest)?;
                (self.take(token.text.len()), lexer::unquoted(token.text))
            }
            "" => return Ok(None),
            word => (word, word.into()),
        };
        Ok(Some(Sequence::mode((self.mode)(&name).map_err(|error| error.at(text))?)))
    }

    fn repeated(&mut self, part: Sequence) -> Result<Sequence> {
        let signs = [('*', (0, None)), ('+', (1, None)), ('?', (0, Some(1)))];
        let (least, most) = match signs.into_iter().find(|it| self.accept(it.0)) {
            Some((_, times)) => times,
            None if self.rest.starts_with('{') => self.braces()?,
            None => return Ok(part),
        };
        Ok(part.times(least, most))
    }

    fn braces(&mut self) -> Result<(u32, Option<u32>)> {
        let whole = self.rest.split_inclusive('}').next().unwrap_or_default();
        self.accept('{');
        let least = self.count()?;
        let most = match self.accept(',') {
            true if self.rest.starts_with('}') => None,
            true => Some(self.count()?),
            false => Some(least),
        };
        if !self.accept('}') {
            return Err(self.unexpected("`}`"));
        }
        if most.is_some_and(|most| most < least) {
            return Err(Error::syntax("the smaller number of times comes first", whole));
        }
        Ok((least, most))
    }

    fn count(&mut self) -> Result<u32> {
        let digits = self.rest.bytes().take_while(u8::is_ascii_digit).count();
        if digits == 0 {
            return Err(self.unexpected("a number of times"));
        }
        let text = self.take(digits);
        text.parse().map_err(|_| Error::from(maxreach_core::Error::OrderTooLarge).at(text))
    }
}
