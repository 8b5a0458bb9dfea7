//! The grammar of sums and of the times in them.

use super::{
    comparison::Comparisons,
    lexer::{Kind, Token},
    parser::Parser,
    sum::{Group, Sum, Time, not_a_difference},
};
use crate::{Error, ErrorKind, Result, error::shown, limits, number};

impl<'a> Parser<'a> {
    pub(super) fn sum(&mut self) -> Result<Sum> {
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
            Kind::Number => Ok(self.constant(token.text)?),
            Kind::Open => Ok(self.enclosed_sum()?),
            Kind::Word if self.accept(Kind::Open)? => match token.text {
                "abs" => self.enclosed_sum()?.abs(),
                "prev" => self.previous(start).map(Sum::of),
                "start" | "end" => self.firing(token.text).map(|node| Sum::of(Time::One(node, 0))),
                "late" => self.lateness(),
                name => {
                    let message = format!(
                        "unknown function {}; there are `prev`, `late`, `start`, `end` and `abs`",
                        shown(name)
                    );
                    Err(Error::new(ErrorKind::Name, message).at(name))
                }
            },
            _ => self.time(token, start, 0).map(Sum::of),
        };
        operand.map_err(|error| match error.kind() {
            ErrorKind::Syntax | ErrorKind::Limit => error,
            _ => error.at(self.since(start)),
        })
    }

    fn constant(&self, text: &str) -> Result<Sum> {
        let constant = number::time(text)?;
        if text.contains(':') && self.comparisons.scope.model.names.find_declared(text).is_some() {
            let message = format!(
                "`{text}` could be a time or the event of that name; write \"{text}\" in quotes for \
                 the event, or {constant} for the time"
            );
            return Err(Error::new(ErrorKind::Ambiguous, message).at(text));
        }
        Ok(Sum { constant, ..Sum::default() })
    }

    fn enclosed_sum(&mut self) -> Result<Sum> {
        let inner = self.nested(Self::sum)?;
        self.expect(Kind::Close, "`)`").map(|_| inner)
    }

    /// A name, and where it starts.
    fn name(&mut self, expected: &str) -> Result<(Token<'a>, usize)> {
        let start = self.position();
        match self.token.kind {
            Kind::Quoted => Ok((self.advance()?, start)),
            _ => Ok((self.expect(Kind::Word, expected)?, start)),
        }
    }

    /// Reads what follows `start(` or `end(`.
    fn firing(&mut self, word: &str) -> Result<usize> {
        let (actor, _) = self.name("an actor")?;
        self.expect(Kind::Close, "`)`")?;
        let Comparisons { scope, needs, .. } = &mut self.comparisons;
        scope.firing(word, &actor.name(), needs)
    }

    /// The firing that goes on from this word, if one does.
    fn firing_after(&mut self, word: Token<'a>) -> Result<Option<usize>> {
        let is_firing = matches!(word.text, "start" | "end") && self.accept(Kind::Open)?;
        is_firing.then(|| self.firing(word.text)).transpose()
    }

    fn previous(&mut self, start: usize) -> Result<Time> {
        let ((event, position), mut back) = (self.name("an event")?, 1);
        let firing = self.firing_after(event)?;
        if self.accept(Kind::Comma)? {
            let steps = self.expect(Kind::Number, "a number of steps")?.text;
            back = number::count(steps, "the number of steps")?;
            limits::check(back, limits::TOKENS, "steps back").map_err(|error| error.at(steps))?;
        }
        self.expect(Kind::Close, "`)`")?;
        let time =
            firing.map(|node| self.comparisons.term(node, back).map(|_| Time::One(node, back)));
        time.unwrap_or_else(|| self.time(event, position, back))
            .map_err(|error| error.at(self.since(start)))
    }

    fn lateness(&mut self) -> Result<Sum> {
        let (event, position) = self.name("an event, `all` or `any`")?;
        let firing = self.firing_after(event)?;
        self.expect(Kind::Close, "`)`")?;
        if let Some(node) = firing {
            return self.comparisons.lateness(node);
        }
        if event.text == "any" {
            return Ok(Sum::of(Time::Many(Group::Lateness { all: false })));
        }
        match self.time(event, position, 0)? {
            Time::One(event, _) => self.comparisons.lateness(event),
            Time::Many(Group::Events { .. }) => {
                Ok(Sum::of(Time::Many(Group::Lateness { all: true })))
            }
            Time::Many(_) => {
                Err(Error::syntax("`late` takes an event, `all` or `any`", event.text))
            }
        }
    }

    fn time(&mut self, token: Token<'a>, position: usize, back: usize) -> Result<Time> {
        let names = &self.comparisons.scope.model.names;
        let name = token.name();
        match (token.text, names.find_declared(&name)) {
            ("all", None) => {
                self.alls.push(position);
                Ok(Time::Many(Group::Events { back }))
            }
            ("history", None) if back == 0 => Ok(Time::Many(Group::History)),
            ("all", Some(_)) => {
                let message = "`all` could be every event or the event of that name; write \"all\" in quotes for the event";
                Err(Error::new(ErrorKind::Ambiguous, message))
            }
            _ => {
                let event = names.require(&name)?;
                self.comparisons.term(event, back).map(|_| Time::One(event, back))
            }
        }
    }
}
