//! The syntax tree of sets and expressions. Names are positions in the text, and mean nothing yet.

use std::borrow::Cow;

use maxreach_core::Rational;

pub(crate) use super::lexer::Relation;

/// A range of bytes in the text.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Span {
    pub(crate) start: u32,
    pub(crate) end: u32,
}

impl Span {
    pub(crate) fn of(self, text: &str) -> &str {
        &text[self.start as usize..self.end as usize]
    }

    pub(crate) fn through(self, last: Self) -> Self {
        Self { end: last.end, ..self }
    }

    /// The name that stands here, without its quotes and escapes.
    pub(crate) fn name(self, text: &str) -> Cow<'_, str> {
        super::lexer::unquoted(self.of(text))
    }
}

#[derive(Clone, Debug)]
pub(crate) enum Condition {
    Truth(bool),
    Not(Box<Condition>),
    /// Two or more parts, joined by `and`, or else by `or`.
    Junction {
        is_and: bool,
        parts: Box<[(Condition, Span)]>,
    },
    /// `a <= b < c`: a sum, and one or more links.
    Chain(Sum, Box<[Link]>),
    /// `prev(set, steps)`.
    Ago(Box<Past>),
    /// `count(set, steps)`, which is the left side of one or two comparisons.
    Count(Box<Past>, Box<[(Relation, Sum)]>),
}

/// A set at earlier steps.
#[derive(Clone, Debug)]
pub(crate) struct Past {
    pub(crate) set: (Condition, Span),
    pub(crate) steps: u32,
    /// From `prev` or `count` to the closing parenthesis.
    pub(crate) span: Span,
}

#[derive(Clone, Debug)]
pub(crate) struct Link {
    pub(crate) relation: Relation,
    /// It is written `>= ... >=`.
    pub(crate) is_range: bool,
    pub(crate) right: Sum,
}

#[derive(Clone, Debug)]
pub(crate) struct Sum {
    pub(crate) operands: Box<[Operand]>,
    pub(crate) span: Span,
}

#[derive(Clone, Debug)]
pub(crate) struct Operand {
    pub(crate) is_negated: bool,
    pub(crate) value: Value,
    /// The value, without its signs.
    pub(crate) span: Span,
}

#[derive(Clone, Debug)]
pub(crate) enum Value {
    Number(Rational),
    /// A time so many steps ago.
    Time(Subject, usize),
    Lateness(Subject),
    Enclosed(Sum),
    Magnitude(Sum),
}

/// Whose time is meant.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Subject {
    /// An event, or a word such as `all`.
    Name(Span),
    /// The first start of a task in a step, or else its last end.
    Task { name: Span, is_start: bool },
}

impl Condition {
    /// Whether it has a `count` or a `prev` of a set, and so is no set of states.
    pub(crate) fn is_pattern(&self) -> bool {
        match self {
            Self::Truth(_) | Self::Chain(..) => false,
            Self::Not(inner) => inner.is_pattern(),
            Self::Junction { parts, .. } => parts.iter().any(|(part, _)| part.is_pattern()),
            Self::Ago(_) | Self::Count(..) => true,
        }
    }
}

impl Sum {
    pub(crate) fn is_constant(&self) -> bool {
        self.operands.iter().all(|it| it.value.is_constant())
    }
}

impl Value {
    /// Whether it names no time.
    pub(super) fn is_constant(&self) -> bool {
        match self {
            Self::Number(_) => true,
            Self::Enclosed(sum) => sum.is_constant(),
            Self::Time(..) | Self::Lateness(_) | Self::Magnitude(_) => false,
        }
    }
}
