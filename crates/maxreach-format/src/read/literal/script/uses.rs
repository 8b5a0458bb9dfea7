//! What one mention of a matrix does with it, in a language where names and calls share it.

use std::ops::Range;

use super::{
    super::dialect::Dialect,
    bindings::Script,
    definitions::Bound,
    lexer::Kind,
    library::{self, Effect, FACTS, OPERATORS, READ_BY_METHOD, READING_METHODS, VIEWING_METHODS},
    statement::Statement,
};

/// A value through which the matrix can be changed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Handle {
    /// How many indexes lead from it to a number. With none left, it is harmless.
    pub(super) depth: usize,
    /// A list, whose copies share its rows.
    pub(super) is_list: bool,
}

impl Handle {
    const HARMLESS: Self = Self { depth: 0, is_list: false };

    fn indexed(self, times: usize) -> Self {
        Self { depth: self.depth.saturating_sub(times), ..self }
    }

    fn listed(self) -> Self {
        Self { depth: (self.depth + 1).min(8), is_list: true }
    }

    fn copied(self) -> Self {
        if self.is_list && self.depth > 1 { self } else { Self::HARMLESS }
    }
}

pub(super) enum Use<'a> {
    Reads,
    /// These names, as of that statement, stand for it too.
    Shares(Vec<&'a str>, usize, Handle),
    /// The function around the mention returns it.
    Returns(Handle),
    /// It is changed, or given to something that is not understood.
    MayChange,
}

impl<'a> Script<'a> {
    /// The use of the value that the tokens `span` stand for.
    pub(super) fn use_of(&self, nth: usize, mut span: Range<usize>, mut handle: Handle) -> Use<'a> {
        let statement = &self.outline.statements[nth];
        loop {
            let Some(followed) = self.follow_fields(statement, &mut span, handle) else {
                return Use::MayChange;
            };
            handle = followed;
            let (before, after) = (statement.before(span.start), statement.at(span.end));
            let is_binary = span.start > 1 && statement.tokens[span.start - 2].ends_value();
            let signs = [if is_binary || before == "-" { before } else { "" }, after];
            let joins_lists =
                handle.copied().depth > 0 && signs.iter().any(|sign| matches!(*sign, "+" | "*"));
            if handle.depth == 0 || (signs.into_iter().any(is_operator) && !joins_lists) {
                return Use::Reads;
            }
            if matches!(before, "in" | "=" | "∈")
                && let Some(keyword) = statement.loop_start(span.start - 1, &["for"])
            {
                let names = statement.names_within(keyword + 1..span.start - 1);
                let is_flat = self.dialect() == Dialect::Julia && !handle.is_list;
                let item = if is_flat { Handle::HARMLESS } else { handle.indexed(1) };
                return Use::Shares(names.rev().collect(), nth, item);
            }
            if matches!(before, "in" | "not")
                || (matches!(before, "if" | "elif" | "while") && span.end == statement.len())
            {
                return Use::Reads;
            }
            let Some(open) = statement.parent(span.start) else {
                return self.use_in_statement(nth, span, handle);
            };
            let group = open..statement.mate(open) + 1;
            if !statement.is_applied(open) {
                let is_lone = statement.at(open) == "(" && group.len() == span.len() + 2;
                (span, handle) = (group, if is_lone { handle } else { handle.listed() });
                continue;
            }
            if statement.at(open) != "(" {
                return Use::Reads;
            }
            // Julia's `f.(x)`.
            let last = open - 1 - usize::from(statement.before(open) == "." && open > 1);
            let (function, path) = (statement.at(last), statement.path_to(last));
            let inside = || statement.children(Some(open));
            let commas = |end| inside().filter(|&at| at < end && statement.at(at) == ",").count();
            let position = commas(span.start);
            let is_whole = matches!(before, "(" | ",") && matches!(after, "," | ")");
            let is_known = self.is_well_known(nth, path.clone());
            if !is_known && statement.before(last) != "." {
                let spreads =
                    |at| statement.at(at) == "*" && matches!(statement.before(at), "(" | ",");
                let parameter = self.parameter(function, nth, position, handle);
                return parameter
                    .filter(|_| is_whole && !inside().any(spreads))
                    .unwrap_or(Use::MayChange);
            }
            let effect = match function {
                "format" => Some(Effect::Reads),
                _ if !is_known && position == 0 && READ_BY_METHOD.contains(&function) => {
                    Some(Effect::Reads)
                }
                _ if !is_known || has_output(statement, open) => None,
                _ => library::effect(function, position, path.len() == 1),
            };
            handle = match effect {
                None => return Use::MayChange,
                Some(Effect::Reads) if function == "copy" && statement.at(path.start) != "np" => {
                    handle.copied()
                }
                Some(Effect::Reads) => return Use::Reads,
                Some(Effect::Picks) => {
                    handle.indexed(usize::from(is_whole && commas(group.end) == 0))
                }
                Some(Effect::Views) if matches!(function, "eachrow" | "eachcol") => {
                    Handle { is_list: true, ..handle }
                }
                Some(Effect::Views) => handle,
            };
            span = path.start..group.end;
        }
    }

    /// Takes the indexes, fields and methods that follow into the span. `None` is a method that is
    /// not known to leave the matrix alone.
    fn follow_fields(
        &self,
        statement: &Statement<'a>,
        span: &mut Range<usize>,
        mut handle: Handle,
    ) -> Option<Handle> {
        while handle.depth > 0 {
            let at = span.end;
            match statement.at(at) {
                "'" | ".'" => span.end += 1,
                "[" | "(" => {
                    let inside = || statement.children(Some(at)).map(|at| statement.at(at));
                    let indexes = 1 + inside().filter(|&sign| sign == ",").count();
                    let is_view =
                        || statement.tokens.iter().any(|it| matches!(it.text, "view" | "views"));
                    let is_slice = |sign| matches!(sign, ":" | "::" | "..." | "None" | "newaxis");
                    handle = match self.dialect() == Dialect::Julia {
                        true if is_view() => handle,
                        true if !handle.is_list => Handle::HARMLESS,
                        false if inside().any(is_slice) => handle,
                        _ => handle.indexed(indexes),
                    };
                    span.end = statement.mate(at) + 1;
                }
                "." if statement.is(at + 1, Kind::Name) => {
                    let (field, call) =
                        (statement.at(at + 1), (statement.at(at + 2) == "(").then_some(at + 2));
                    span.end = call.map_or(at + 2, |open| statement.mate(open) + 1);
                    let reads = READING_METHODS.contains(&field)
                        && call.is_some_and(|open| !has_output(statement, open));
                    handle = match field {
                        "copy" if reads => handle.copied(),
                        _ if reads || FACTS.contains(&field) => Handle::HARMLESS,
                        _ if VIEWING_METHODS.contains(&field) => handle,
                        _ => return None,
                    };
                }
                _ => break,
            }
        }
        Some(handle)
    }

    /// The use of a value outside all brackets.
    fn use_in_statement(&self, nth: usize, span: Range<usize>, handle: Handle) -> Use<'a> {
        let statement = &self.outline.statements[nth];
        let is_shown =
            matches!([statement.at(0), statement.at(1)], ["@", "show" | "info"] | ["print", _]);
        let start =
            statement.equals.map_or(usize::from(statement.at(0) == "return"), |equals| equals + 1);
        let is_item = (span.start == start || statement.before(span.start) == ",")
            && matches!(statement.at(span.end), "" | ",");
        let handle = if span == (start..statement.len()) { handle } else { handle.listed() };
        let is_plain =
            |at| statement.is(at, Kind::Name) || matches!(statement.at(at), "," | "=" | ":");
        match statement.equals {
            None if is_shown => Use::Reads,
            _ if !is_item => Use::MayChange,
            // Julia returns the last value of a function.
            None if statement.function != 0 && (start == 1 || !self.dialect().is_python()) => {
                Use::Returns(handle)
            }
            None => Use::Reads,
            Some(equals) if (0..equals).all(is_plain) => {
                Use::Shares(statement.names_within(0..equals).collect(), nth, handle)
            }
            Some(_) => Use::MayChange,
        }
    }

    /// The parameter that gets the argument, if the script defines the function once.
    fn parameter(
        &self,
        function: &'a str,
        nth: usize,
        position: usize,
        handle: Handle,
    ) -> Option<Use<'a>> {
        let mut bindings = self.bindings(function, nth);
        let (Some((head, Bound::Function(block))), None) = (bindings.next(), bindings.next())
        else {
            return None;
        };
        let statement = &self.outline.statements[head];
        let parameters = self.definitions.functions.get(&block)?.1.get(..=position)?;
        let is_plain = |&at: &usize| {
            matches!(statement.before(at), "(" | ",") && statement.at(at + 1) != "..."
        };
        let is_decorated = head > 0
            && self.outline.statements[head - 1].at(0) == "@"
            && self.dialect().is_python();
        let name = statement.at(parameters[position]);
        (parameters.iter().all(is_plain) && !is_decorated)
            .then(|| Use::Shares(vec![name], head, handle))
    }
}

fn is_operator(sign: &str) -> bool {
    OPERATORS.contains(&sign.strip_prefix('.').unwrap_or(sign))
}

/// Whether a call says where to write its result, or not to copy.
fn has_output(statement: &Statement<'_>, open: usize) -> bool {
    let is_output = |word: &str| matches!(word, "out" | "copy") || word.starts_with("overwrite");
    statement.children(Some(open)).any(|at| is_output(statement.at(at)) && statement.is_keyword(at))
}
