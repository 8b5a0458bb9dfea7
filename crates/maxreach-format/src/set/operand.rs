//! The grammar of sums and of the times in them.

use super::{
    lexer::Kind,
    not_a_difference,
    parser::Parser,
    syntax::{Operand, Span, Subject, Sum, Value},
};
use crate::{Error, ErrorKind, Result, error::shown, limits, number};

impl Parser<'_> {
    pub(super) fn sum(&mut self) -> Result<Sum> {
        let start = self.position();
        let mut operands = vec![self.operand()?];
        while matches!(self.token.kind, Kind::Plus | Kind::Minus) {
            operands.push(self.operand()?);
        }
        let is_adjacent = self.position() == self.consumed;
        let complaint = match self.token.kind {
            Kind::Times => "it multiplies or divides",
            // As in `2x1`.
            Kind::Word if is_adjacent && operands.iter().all(|it| it.value.is_constant()) => {
                "a number runs into a name"
            }
            _ => return Ok(Sum { operands: operands.into(), span: self.since(start) }),
        };
        Err(not_a_difference(complaint).at(self.token.text))
    }

    fn operand(&mut self) -> Result<Operand> {
        let (start, token) = (self.position(), self.token);
        if !matches!(
            token.kind,
            Kind::Plus | Kind::Minus | Kind::Number | Kind::Open | Kind::Word | Kind::Quoted
        ) {
            return Err(self.unexpected("an event or a number"));
        }
        self.refuse_past_as_time()?;
        self.advance()?;
        let value = match token.kind {
            Kind::Plus | Kind::Minus => {
                let signed = self.nested(Self::operand)?;
                let is_negated = signed.is_negated != (token.kind == Kind::Minus);
                return Ok(Operand { is_negated, ..signed });
            }
            Kind::Number => Value::Number(number::time(token.text)?),
            Kind::Open => Value::Enclosed(self.enclosed_sum()?),
            Kind::Word if self.accept(Kind::Open)? => self.function(token.text)?,
            _ => {
                self.names.push(self.since(start));
                Value::Time(Subject::Name(self.since(start)), 0)
            }
        };
        self.operands += 1;
        limits::check(self.operands, limits::OPERANDS, "times and numbers in a set")?;
        Ok(Operand { is_negated: false, value, span: self.since(start) })
    }

    /// Reads what follows `name(`.
    fn function(&mut self, name: &str) -> Result<Value> {
        let value = match name {
            "abs" => return self.enclosed_sum().map(Value::Magnitude),
            "start" | "end" => return self.task(name).map(|task| Value::Time(task, 0)),
            "late" => Value::Lateness(self.subject("an event, `all` or `any`")?),
            "prev" => Value::Time(self.subject("an event")?, self.steps_back()?),
            _ => {
                let message = format!(
                    "unknown function {}; there are `prev`, `late`, `start`, `end`, `abs` and `count`",
                    shown(name)
                );
                return Err(Error::new(ErrorKind::Name, message).at(name));
            }
        };
        self.expect(Kind::Close, "`)`").map(|_| value)
    }

    fn enclosed_sum(&mut self) -> Result<Sum> {
        let inner = self.nested(Self::sum)?;
        self.expect(Kind::Close, "`)`").map(|_| inner)
    }

    fn name(&mut self, expected: &str) -> Result<Span> {
        let start = self.position();
        if !self.accept(Kind::Quoted)? {
            self.expect(Kind::Word, expected)?;
        }
        Ok(self.since(start))
    }

    /// Reads what follows `start(` or `end(`.
    fn task(&mut self, word: &str) -> Result<Subject> {
        let name = self.name("an actor")?;
        self.expect(Kind::Close, "`)`").map(|_| Subject::Task { name, is_start: word == "start" })
    }

    fn subject(&mut self, expected: &str) -> Result<Subject> {
        let (word, name) = (self.token.text, self.name(expected)?);
        let is_task = matches!(word, "start" | "end") && self.accept(Kind::Open)?;
        if is_task { self.task(word) } else { Ok(Subject::Name(name)) }
    }

    pub(super) fn steps_back(&mut self) -> Result<usize> {
        if !self.accept(Kind::Comma)? {
            return Ok(1);
        }
        let steps = self.expect(Kind::Number, "a number of steps")?.text;
        let back = number::count(steps, "the number of steps")?;
        limits::check(back, limits::TOKENS, "steps back").map_err(|error| error.at(steps))?;
        Ok(back)
    }
}
