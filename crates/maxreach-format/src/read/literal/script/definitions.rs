//! Finds every way in which a statement binds a name.

use std::collections::HashMap;

use super::{
    super::dialect::Dialect,
    lexer::Kind,
    library::{COMMANDS, EVALUATORS, LOADERS, MODULES},
    outline::{BlockKind, Outline},
    statement::{Statement, Target},
};
use crate::number;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Bound<'a> {
    /// To this expression.
    Value(&'a str),
    /// To a well-known module, or to what one exports under the same name.
    Library,
    Infinity,
    /// To the function that is this block.
    Function(usize),
    Parameter,
    /// By `global`, to the script's variable of that name.
    Shared,
    /// By `nonlocal`, to the variable of a function around this one.
    Enclosing,
    Unknown,
}

/// A statement that may bind names which it does not spell out.
pub(super) struct Opening {
    pub(super) statement: usize,
    /// Whether it may replace a value, too.
    pub(super) rebinds: bool,
}

#[derive(Default)]
pub(super) struct Definitions<'a> {
    /// For each name, the statements that bind it, in order.
    pub(super) bindings: HashMap<&'a str, Vec<(usize, Bound<'a>)>>,
    /// The names that a function claims, with the first binding there.
    pub(super) locals: HashMap<(&'a str, usize), Bound<'a>>,
    /// For each function, its name and the tokens of its parameters.
    pub(super) functions: HashMap<usize, (&'a str, Vec<usize>)>,
    pub(super) openings: Vec<Opening>,
}

impl<'a> Definitions<'a> {
    pub(super) fn of(outline: &Outline<'a>) -> Self {
        let mut found = Self::default();
        for (nth, statement) in outline.statements.iter().enumerate() {
            let block = &outline.blocks[statement.block];
            let mut bind = |name, bound| {
                if !matches!(bound, Bound::Shared | Bound::Enclosing) {
                    found.bindings.entry(name).or_default().push((nth, bound));
                }
                if statement.function != 0 && !matches!(bound, Bound::Function(_)) {
                    found.locals.entry((name, statement.function)).or_insert(bound);
                }
            };
            let is_head = block.kind == BlockKind::Function && block.head == nth;
            let mut opening = match statement.at(0) {
                _ if is_head => {
                    let (name, parameters) = signature(statement);
                    bind(name, Bound::Function(statement.block));
                    parameters.iter().for_each(|&at| bind(statement.at(at), Bound::Parameter));
                    found.functions.insert(statement.block, (name, parameters));
                    None
                }
                "import" | "from" | "using" if !outline.source.dialect.copies() => {
                    imports(statement, outline.source.dialect, &mut bind)
                }
                _ => {
                    assignments(statement, outline, &mut bind);
                    None
                }
            };
            if evaluates(statement, outline.source.dialect) {
                opening = Some(true);
            }
            found.openings.extend(opening.map(|rebinds| Opening { statement: nth, rebinds }));
        }
        if outline.source.dialect == Dialect::Matlab {
            found.add_script_calls(outline);
        }
        found
    }

    /// In MATLAB, a word on its own runs the script of that name among the caller's variables.
    fn add_script_calls(&mut self, outline: &Outline<'a>) {
        for (nth, statement) in outline.statements.iter().enumerate() {
            let (word, length) = (statement.at(0), statement.len());
            let is_known = self.bindings.contains_key(word)
                || COMMANDS.contains(&word)
                || word.starts_with("end");
            if statement.is(0, Kind::Name)
                && !is_known
                && (length == 1 || (length == 3 && statement.at(1) == "("))
            {
                self.openings.push(Opening { statement: nth, rebinds: true });
            }
        }
    }
}

/// A function's name, and the tokens of its parameters.
fn signature<'a>(head: &Statement<'a>) -> (&'a str, Vec<usize>) {
    let Some(open) = head.children(None).find(|&at| head.at(at) == "(") else {
        return (head.before(head.len()), Vec::new());
    };
    let is_parameter = |&at: &usize| {
        head.is(at, Kind::Name) && matches!(head.before(at), "(" | "," | ";" | "*" | "**")
    };
    (head.before(open), head.children(Some(open)).filter(is_parameter).collect())
}

/// Binds what is imported. If that may be more than is listed, returns whether it replaces values.
fn imports<'a>(
    statement: &Statement<'a>,
    dialect: Dialect,
    bind: &mut impl FnMut(&'a str, Bound<'a>),
) -> Option<bool> {
    let list = (1..statement.len()).find(|&at| matches!(statement.at(at), "import" | ":"));
    let mut opening = None;
    for at in list.map_or(1, |keyword| keyword + 1)..statement.len() {
        let starts_item =
            at == 1 || Some(at - 1) == list || matches!(statement.before(at), "," | "(");
        if !starts_item || statement.at(at) == "(" {
            continue;
        }
        let (name, end) = (statement.at(at), statement.path_end(at));
        let is_known = MODULES.contains(&statement.at(if list.is_some() { 1 } else { at }));
        let alias = (statement.at(end) == "as").then(|| statement.at(end + 1));
        let local = alias.unwrap_or(name);
        match (name, alias) {
            // Their `e` is Euler's number.
            ("*" | "e", None) if is_known => bind("e", Bound::Unknown),
            ("*", _) => opening = Some(true),
            _ if !is_known => {
                bind(local, Bound::Unknown);
                let exports = list.is_none() && statement.at(0) == "using" && !dialect.is_python();
                opening = opening.or(exports.then_some(false));
            }
            _ if list.is_none() => bind(local, Bound::Library),
            _ if number::is_plus_infinity(name) || name == "oo" => bind(local, Bound::Infinity),
            ("pyplot" | "linalg", _) | (_, None) => bind(local, Bound::Library),
            (_, Some(_)) => bind(local, Bound::Unknown),
        }
    }
    opening
}

fn assignments<'a>(
    statement: &Statement<'a>,
    outline: &Outline<'a>,
    bind: &mut impl FnMut(&'a str, Bound<'a>),
) {
    let dialect = outline.source.dialect;
    let values = plain_values(statement, outline);
    for at in statement.names() {
        if statement.before(at) == "." || statement.is_keyword(at) {
            continue;
        }
        let name = statement.at(at);
        let is_listed = at > 0 && statement.equals.is_none_or(|equals| at < equals);
        match statement.at(0) {
            "global" if is_listed => bind(name, Bound::Shared),
            "nonlocal" if is_listed => bind(name, Bound::Enclosing),
            _ => {}
        }
        let is_declared = match statement.at(0) {
            "class" | "struct" | "catch" => at == 1,
            "syms" | "persistent" => is_listed,
            "case" => is_listed && dialect.is_python(),
            _ => false,
        };
        // The variable of a comprehension is its own.
        let in_comprehension = statement.parent(at).is_some() && statement.before(at) == "for";
        match (values.iter().find(|value| value.0 == at), statement.target(at)) {
            (Some(&(_, value)), _) => bind(name, Bound::Value(value)),
            // Elsewhere a number has no parts, and this makes no variable local.
            (None, Some(Target::Part)) if !dialect.copies() && dialect != Dialect::Plain => {}
            (None, Some(_)) if !in_comprehension => bind(name, Bound::Unknown),
            _ if is_declared => bind(name, Bound::Unknown),
            _ => {}
        }
    }
}

/// The names and the values of `e = 0`, `e: float = 0`, `e = z = 0` or `eps, e = -inf, 0`.
fn plain_values<'a>(statement: &Statement<'a>, outline: &Outline<'a>) -> Vec<(usize, &'a str)> {
    let Some(equals) = statement.equals else { return Vec::new() };
    let top: Vec<_> = statement.children(None).take(200).collect();
    let first = usize::from(matches!(statement.at(0), "const" | "local"));
    let text = |from: usize, to: usize| {
        (from < to).then(|| outline.source.span(statement.at(from), statement.before(to)))
    };
    let is_list_of = |sign| {
        (equals - first.min(equals)) % 2 == 1
            && (first..equals).all(|at| match (at - first) % 2 {
                0 => statement.is(at, Kind::Name),
                _ => statement.at(at) == sign,
            })
    };
    let names = (first..equals).step_by(2);
    let whole = text(equals + 1, statement.len());
    if is_list_of("=") {
        return names.filter_map(|name| Some((name, whole?))).collect();
    }
    let is_only_equals = !top.iter().any(|&at| at < equals && statement.at(at) == "=");
    if matches!(statement.at(first + 1), ":" | "::")
        && statement.is(first, Kind::Name)
        && is_only_equals
    {
        return whole.map(|value| (first, value)).into_iter().collect();
    }
    let commas = top.iter().copied().filter(|&at| at > equals && statement.at(at) == ",");
    let cuts: Vec<_> = [equals].into_iter().chain(commas).chain([statement.len()]).collect();
    if !is_list_of(",") || cuts.len() != names.len() + 1 {
        return Vec::new();
    }
    names
        .zip(cuts.windows(2))
        .filter_map(|(name, cut)| Some((name, text(cut[0] + 1, cut[1])?)))
        .collect()
}

/// Whether it runs code or loads variables that the script does not show.
fn evaluates(statement: &Statement<'_>, dialect: Dialect) -> bool {
    let is_call = |at: usize| {
        let is_used = at == 0
            || statement.at(at + 1) == "("
            || matches!(statement.before(at), "@" | "import" | "from");
        EVALUATORS.contains(&statement.at(at))
            && is_used
            && statement.target(at) != Some(Target::Whole)
    };
    // IPython's `%run` and Julia's `@load`.
    let command = usize::from(matches!(statement.at(0), "%" | "@"));
    let is_command =
        command == 1 || dialect.copies() || dialect == Dialect::Sage || dialect == Dialect::Plain;
    let is_prose =
        dialect == Dialect::Plain && statement.at(1) != "(" && !statement.text.contains(".m");
    let loads = is_command
        && !is_prose
        && statement.equals.is_none()
        && LOADERS.contains(&statement.at(command));
    loads || statement.names().any(is_call)
}
