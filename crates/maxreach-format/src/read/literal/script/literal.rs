//! A statement that writes out a matrix: `name = wrapper([…])`.

use std::ops::Range;

use super::{
    super::{
        dialect::Dialect,
        entry::{Meaning, is_usual_module, unquoted},
    },
    bindings::Script,
    lexer::Kind,
    library::{REAL_TYPES, WHOLE_TYPES, WRAPPERS},
    statement::Statement,
};

const TRANSPOSES: [&[&str]; 4] = [&["'"], &[".'"], &[".", "T"], &[".", "transpose", "(", ")"]];

pub(super) struct Literal<'a> {
    pub(super) statement: usize,
    pub(super) name: Option<&'a str>,
    /// The tokens of its name, if it has one.
    pub(super) path: Range<usize>,
    /// From its opening bracket to the closing one.
    pub(super) text: &'a str,
    /// Whether its rows are in brackets of their own, and whether those are round.
    pub(super) is_nested: bool,
    pub(super) has_tuples: bool,
    /// Whether it is laid out as a matrix, and not as a list or a comprehension.
    pub(super) has_rows: bool,
    /// What is done to it, or the part of the statement that is not understood.
    pub(super) wrapping: Result<Wrapping<'a>, &'a str>,
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Wrapping<'a> {
    pub(super) transposed: bool,
    /// A type that holds only whole numbers.
    pub(super) whole_type: Option<&'a str>,
    pub(super) is_converted: bool,
}

impl<'a> Wrapping<'a> {
    /// Takes note of a type, and returns whether it is known to keep the entries.
    fn convert_to(&mut self, name: &'a str) -> bool {
        let name = unquoted(name);
        let is_whole = WHOLE_TYPES.contains(&name);
        self.whole_type = is_whole.then_some(name).or(self.whole_type);
        is_whole || REAL_TYPES.contains(&name)
    }
}

impl<'a> Literal<'a> {
    /// The opening bracket, which stands for it in errors.
    pub(super) fn bracket(&self) -> &'a str {
        &self.text[..1]
    }
}

impl<'a> Script<'a> {
    pub(super) fn literal(&self, nth: usize) -> Option<Literal<'a>> {
        let (statement, source) = (&self.outline.statements[nth], self.outline.source);
        let first = usize::from(matches!(statement.at(0), "const" | "global" | "local" | "State"));
        let end = statement.path_end(first);
        let equals = statement.children(None).find(|&at| statement.at(at) == "=");
        let is_named = statement.is(first, Kind::Name)
            && equals
                .is_some_and(|equals| equals == end || matches!(statement.at(end), ":" | "::"));
        let name = is_named.then(|| source.span(statement.at(first), statement.before(end)));
        let start = match equals {
            Some(equals) if is_named => equals + 1,
            Some(_) => return None,
            None => 0,
        };
        let starts_list = |&at: &usize| {
            statement.at(at) == "[" && (!statement.is_applied(at) || self.is_typed(statement, at))
        };
        let open = (start..statement.len()).find(starts_list)?;
        let close = statement.mate(open);
        let wrapping = self.wrapping(nth, start, open..close + 1);
        // With no name, a list in some other call or sentence is not the script's matrix.
        let is_known = |name| WRAPPERS.contains(&name) || is_usual_module(name);
        let is_stray =
            !is_named && wrapping.is_err() && !statement.names_within(0..open).all(is_known);
        if is_stray || close <= open + 1 {
            return None;
        }
        let text = source.span(statement.at(open), statement.at(close));
        let has_tuples = statement.at(open + 1) == "(" && self.dialect().has_tuples();
        let is_nested = statement.at(open + 1) == "[" || has_tuples;
        let is_stacked = || !self.dialect().is_python() && text.contains([';', '\n']);
        let is_computed = statement.children(Some(open)).any(|at| statement.at(at) == "for");
        let has_rows = !is_computed && (is_nested || is_stacked());
        let path = first..end;
        Some(Literal {
            statement: nth,
            name,
            path,
            text,
            is_nested,
            has_tuples,
            has_rows,
            wrapping,
        })
    }

    /// Whether the bracket is that of Julia's `T[…]` or `T{…}[…]`.
    fn is_typed(&self, statement: &Statement<'a>, open: usize) -> bool {
        let end = if statement.before(open) == "}" { statement.mate(open - 1) } else { open };
        let name = statement.before(end);
        let starts = ["Int", "UInt", "Float", "Bool", "Tropical", "MI"];
        let is_type = WRAPPERS.contains(&name)
            || WHOLE_TYPES.contains(&name)
            || starts.iter().any(|start| name.starts_with(start));
        let may_be_julia = matches!(self.dialect(), Dialect::Julia | Dialect::Plain);
        may_be_julia && is_type && !statement.tokens[open].spaced
    }

    /// Whether the path is a language's or a library's own, and not the script's.
    pub(super) fn is_well_known(&self, nth: usize, path: Range<usize>) -> bool {
        let statement = &self.outline.statements[nth];
        match self.meaning(statement.at(path.start), nth) {
            _ if statement.before(path.start) == "." => false,
            Meaning::Library => true,
            Meaning::Unbound(_) => path.len() == 1 || is_usual_module(statement.at(path.start)),
            Meaning::Value(_) | Meaning::Unknown(_) => false,
        }
    }

    /// Reads what the statement does to the tokens `inner`, from the token `start` to its end.
    pub(super) fn wrapping(
        &self,
        nth: usize,
        start: usize,
        inner: Range<usize>,
    ) -> Result<Wrapping<'a>, &'a str> {
        let (statement, source) = (&self.outline.statements[nth], self.outline.source);
        let mut wrapping = Wrapping { is_converted: start < inner.start, ..Wrapping::default() };
        let span = |from: usize, to: usize| source.span(statement.at(from), statement.before(to));
        let (mut at, mut calls) = (start, 0);
        while at < inner.start {
            let unknown = || span(start, inner.start);
            let end = statement.path_end(at);
            let name = statement.before(end);
            if !statement.is(at, Kind::Name) || !self.is_well_known(nth, at..end) {
                return Err(unknown());
            }
            at = end;
            if statement.at(at) == "{" {
                at = statement.mate(at) + 1;
            }
            at += usize::from(statement.at(at) == ".");
            match statement.at(at) {
                _ if WHOLE_TYPES.contains(&name) => wrapping.whole_type = Some(name),
                // Sage's ring.
                "," if calls > 0 && REAL_TYPES.contains(&name) => {}
                "(" | "[" if WRAPPERS.contains(&name) => {}
                _ => return Err(unknown()),
            }
            match statement.at(at) {
                "(" => (at, calls) = (at + 1, calls + 1),
                "," if calls > 0 => at += 1,
                _ if at == inner.start => {}
                _ => return Err(unknown()),
            }
        }
        at = inner.end;
        while at < statement.len() {
            let ahead = [0, 1, 2, 3].map(|offset| statement.at(at + offset));
            let transpose = TRANSPOSES.iter().find(|signs| ahead.starts_with(signs));
            wrapping.transposed ^= transpose.is_some();
            at += match ahead {
                [".", "astype", "(", _] => {
                    let end = statement.mate(at + 2);
                    let is_path = statement.path_end(at + 3) == end || at + 4 == end;
                    if !is_path || !wrapping.convert_to(statement.before(end)) {
                        return Err(span(at, statement.len()));
                    }
                    end + 1 - at
                }
                [")", ..] | [",", ")", ..] if calls > 0 => {
                    calls -= usize::from(ahead[0] == ")");
                    1
                }
                [",", ..] if calls > 0 => {
                    let first = at + if ahead[1..3] == ["dtype", "="] { 3 } else { 1 };
                    let end = statement.path_end(first).min(statement.len());
                    if !wrapping.convert_to(statement.before(end)) {
                        return Err(span(at + 1, end));
                    }
                    end - at
                }
                _ => transpose.ok_or_else(|| span(at, statement.len()))?.len(),
            };
        }
        Ok(wrapping)
    }
}
