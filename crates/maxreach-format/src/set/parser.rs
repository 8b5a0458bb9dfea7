//! The grammar of sets.
//!
//! ```text
//! set     = all { "or" all }           chain = sum relation [ "..." relation ] sum { … }
//! all     = factor { "and" factor }    sum   = operand { ("+" | "-") operand }
//! factor  = "not" factor | "(" set ")" | "true" | "false" | chain
//! operand = ("+" | "-") operand | number | event | prev(event [, n]) | abs(sum) | "(" sum ")"
//! ```
//!
//! `holds` is false under an odd number of `not`s, which pushes negation down to the constraints.

use maxreach_core::Term;

use super::{
    Role, Scope,
    comparison::Comparisons,
    formula::{Formula, Junction},
    lexer::{self, Kind, Relation, Token},
    sum::{Sum, Time, not_a_difference},
};
use crate::{Error, ErrorKind, Result, error::shown, limits, number};

pub(super) fn parse(text: &str, scope: Scope<'_>, role: Role) -> Result<Formula> {
    let (token, rest) = lexer::next(text)?;
    if token.kind == Kind::End {
        return Err(Error::syntax("the set is blank; write `true` for every state", text));
    }
    let comparisons = Comparisons::new(scope, role);
    let mut parser = Parser { text, token, rest, consumed: 0, depth: 0, comparisons };
    let formula = parser.junction(Kind::Or, true)?;
    parser.expect(Kind::End, "`and`, `or` or the end of the set")?;
    Ok(formula)
}

struct Parser<'a> {
    text: &'a str,
    token: Token<'a>,
    rest: &'a str,
    /// Where the token before `token` ends.
    consumed: usize,
    depth: usize,
    comparisons: Comparisons<'a>,
}

impl<'a> Parser<'a> {
    fn advance(&mut self) -> Result<Token<'a>> {
        let passed = self.token;
        self.consumed = self.text.len() - self.rest.len();
        (self.token, self.rest) = lexer::next(self.rest)?;
        Ok(passed)
    }

    fn accept(&mut self, kind: Kind) -> Result<bool> {
        Ok(self.token.kind == kind && self.advance().map(|_| true)?)
    }

    fn expect(&mut self, kind: Kind, expected: &str) -> Result<Token<'a>> {
        if self.token.kind == kind { self.advance() } else { Err(self.unexpected(expected)) }
    }

    fn unexpected(&self, expected: &str) -> Error {
        let found = match self.token.kind {
            Kind::End => "the set ends".to_owned(),
            _ => format!("found {}", shown(self.token.text)),
        };
        Error::syntax(format!("expected {expected}, but {found}"), self.token.text)
    }

    fn position(&self) -> usize {
        self.text.len() - self.rest.len() - self.token.text.len()
    }

    /// The text that has been read from `start` on.
    fn since(&self, start: usize) -> &'a str {
        &self.text[start..self.consumed.max(start)]
    }

    fn nested<T>(&mut self, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.depth += 1;
        limits::check(self.depth, limits::NESTING, "levels of nesting")
            .map_err(|e| e.at(self.token.text))?;
        let inner = read(self)?;
        self.depth -= 1;
        Ok(inner)
    }

    fn junction(&mut self, joint: Kind, holds: bool) -> Result<Formula> {
        let mut parts = Junction::new((joint == Kind::And) == holds);
        loop {
            let start = self.position();
            let part = match joint {
                Kind::Or => self.junction(Kind::And, holds)?,
                _ => self.factor(holds)?,
            };
            parts.push(part).map_err(|error| error.at(self.since(start)))?;
            if !(self.accept(joint)? || (joint == Kind::And && self.accept(Kind::Comma)?)) {
                return Ok(parts.finish());
            }
        }
    }

    fn factor(&mut self, holds: bool) -> Result<Formula> {
        match self.token.kind {
            Kind::Not => {
                self.advance()?;
                self.nested(|parser| parser.factor(!holds))
            }
            Kind::Truth(value) => self.advance().map(|_| Formula::constant(value == holds)),
            Kind::Open if self.opens_set() => {
                self.advance()?;
                let inner = self.nested(|parser| parser.junction(Kind::Or, holds))?;
                self.expect(Kind::Close, "`and`, `or` or `)`").map(|_| inner)
            }
            _ => self.chain(holds),
        }
    }

    /// Whether the parenthesis at hand holds a set, not a sum.
    fn opens_set(&self) -> bool {
        let (mut rest, mut depth) = (self.rest, 1);
        while depth > 0 {
            let Ok((token, after)) = lexer::next(rest) else { return true };
            match token.kind {
                Kind::Open => depth += 1,
                Kind::Close => depth -= 1,
                Kind::Relation(_) | Kind::Truth(_) | Kind::Not | Kind::End => return true,
                _ => {}
            }
            if depth > limits::NESTING {
                return true;
            }
            rest = after;
        }
        false
    }

    fn chain(&mut self, holds: bool) -> Result<Formula> {
        let mut links = Junction::new(holds);
        let mut start = self.position();
        let mut left = self.sum()?;
        if !matches!(self.token.kind, Kind::Relation(_)) {
            let error = self.unexpected("a comparison such as `>=`, `<` or `=`");
            let by_comma = self.text[..start].ends_with(',') || self.token.kind == Kind::Comma;
            let is_number = left.times.is_empty() && left.magnitude.is_none();
            let hint = "a comma means `and`, so write decimals with a point";
            return Err(if by_comma && is_number { error.with_hint(hint) } else { error });
        }
        while let Kind::Relation(relation) = self.token.kind {
            self.advance()?;
            let is_range = self.accept(Kind::Ellipsis)?;
            if is_range {
                self.expect(
                    Kind::Relation(relation),
                    "the same comparison on both sides of `...`",
                )?;
            }
            let next_start = self.position();
            let right = self.sum()?;
            let link = if is_range {
                self.range(&left, relation, &right, holds)
            } else {
                self.comparisons.compare(&left, relation, &right, holds)
            };
            link.and_then(|link| links.push(link)).map_err(|error| error.at(self.since(start)))?;
            (left, start) = (right, next_start);
        }
        Ok(links.finish())
    }

    /// `first >= ... >= last`, through the events or the steps of history between them.
    fn range(
        &mut self,
        first: &Sum,
        relation: Relation,
        last: &Sum,
        holds: bool,
    ) -> Result<Formula> {
        let history = self.comparisons.scope.history;
        let place = |sum: &Sum| match sum.times[..] {
            [(Time::One(term), 1)] if sum.magnitude.is_none() && sum.constant == 0.into() => {
                let state = term.event()?;
                let (event, back) = history.origin(state).unwrap_or((state, 0));
                Some((event, back + usize::from(matches!(term, Term::Previous(_)))))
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
            let right = Sum::of(Time::One(self.comparisons.term(at.0, at.1)?));
            links.push(self.comparisons.compare(&left, relation, &right, holds)?)?;
            left = right;
        }
        Ok(links.finish())
    }

    fn sum(&mut self) -> Result<Sum> {
        let start = self.position();
        let mut sum = self.operand()?;
        loop {
            match self.token.kind {
                Kind::Plus | Kind::Minus => {
                    let next = self.operand()?;
                    sum = sum.plus(next).map_err(|error| error.at(self.since(start)))?;
                }
                Kind::Times => {
                    return Err(not_a_difference("it multiplies or divides").at(self.token.text));
                }
                // As in `2x1`.
                Kind::Word if sum.times.is_empty() && self.position() == self.consumed => {
                    return Err(not_a_difference("a number runs into a name").at(self.token.text));
                }
                _ => return Ok(sum),
            }
        }
    }

    fn operand(&mut self) -> Result<Sum> {
        let start = self.position();
        if !matches!(
            self.token.kind,
            Kind::Plus | Kind::Minus | Kind::Number | Kind::Open | Kind::Word | Kind::Quoted
        ) {
            return Err(self.unexpected("an event or a number"));
        }
        let token = self.advance()?;
        let operand = match token.kind {
            Kind::Plus => self.nested(Self::operand),
            Kind::Minus => self.nested(Self::operand).map(Sum::negated),
            Kind::Number => Ok(Sum { constant: number::exact(token.text)?, ..Sum::default() }),
            Kind::Open => Ok(self.enclosed_sum()?),
            Kind::Word if self.accept(Kind::Open)? => match token.text {
                "abs" => self.enclosed_sum()?.abs(),
                "prev" => self.previous(start).map(Sum::of),
                name => {
                    let message =
                        format!("unknown function {}; there are `prev` and `abs`", shown(name));
                    Err(Error::new(ErrorKind::Name, message).at(name))
                }
            },
            _ => self.time(token, 0).map(Sum::of),
        };
        operand.map_err(|error| match error.kind() {
            ErrorKind::Syntax | ErrorKind::Limit => error,
            _ => error.at(self.since(start)),
        })
    }

    fn enclosed_sum(&mut self) -> Result<Sum> {
        let inner = self.nested(Self::sum)?;
        self.expect(Kind::Close, "`)`").map(|_| inner)
    }

    fn previous(&mut self, start: usize) -> Result<Time> {
        let event = match self.token.kind {
            Kind::Quoted => self.advance()?,
            _ => self.expect(Kind::Word, "an event")?,
        };
        let mut back = 1;
        if self.accept(Kind::Comma)? {
            back = number::count(
                self.expect(Kind::Number, "a number of steps")?.text,
                "the number of steps",
            )?;
        }
        self.expect(Kind::Close, "`)`")?;
        self.time(event, back).map_err(|error| error.at(self.since(start)))
    }

    fn time(&self, token: Token<'a>, back: usize) -> Result<Time> {
        let names = self.comparisons.scope.names;
        let name = token.name();
        match (token.text, names.find_declared(&name)) {
            ("all", None) => Ok(Time::EveryEvent { back }),
            ("history", None) if back == 0 => Ok(Time::EveryHistoryState),
            ("all", Some(_)) => {
                let message = "`all` could be every event or the event of that name; write \"all\" in quotes for the event";
                Err(Error::new(ErrorKind::Ambiguous, message))
            }
            _ => self.comparisons.term(names.require(&name)?, back).map(Time::One),
        }
    }
}
