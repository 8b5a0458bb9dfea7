//! The statements around a matrix in brackets.
//!
//! Nothing is computed. A statement that could change the matrix is refused, not skipped.

use super::brackets::{self, Constants, skip_lines, skip_space};
use crate::{
    Error, ErrorKind, Model, Result,
    error::shown,
    limits,
    names::Names,
    number::{self, Entries},
};

/// Calls that leave a matrix as it is.
const WRAPPERS: &[&str] = &[
    "array", "asarray", "matrix", "Matrix", "mat", "tensor", "MP", "MaxPlus", "maxplus", "#",
    "double",
];
/// More statements than any script that only states a matrix.
const MAX_STATEMENTS: usize = 2_000;

/// `name = wrapper([…])`.
struct Literal<'a> {
    name: Option<&'a str>,
    /// From the opening bracket to the closing one.
    text: &'a str,
    /// Whether it is transposed, or the part of the statement that is not understood.
    transposed: std::result::Result<bool, &'a str>,
    constants: Constants<'a>,
}

/// The text after a prompt such as `>>` or `Out[3]:`.
pub(super) fn without_prompt(text: &str) -> &str {
    let numbered = || {
        let rest = text.strip_prefix("Out[").or(text.strip_prefix("In ["))?;
        rest.trim_start_matches(|c: char| c.is_ascii_digit()).strip_prefix("]:")
    };
    let rest = [">>>", ">>", "julia>", "-->", "const "]
        .iter()
        .find_map(|prompt| text.strip_prefix(prompt));
    skip_space(rest.or_else(numbered).unwrap_or(text))
}

pub(super) fn identifier(text: &str) -> (&str, &str) {
    text.split_at(
        text.find(|c: char| !c.is_alphanumeric() && !matches!(c, '_' | '.')).unwrap_or(text.len()),
    )
}

/// Splits `name = value`.
fn assignment(text: &str) -> Option<(&str, &str)> {
    let (name, rest) =
        if text.starts_with("State labels") { text.split_at(12) } else { identifier(text) };
    let value = skip_space(rest)
        .strip_prefix('=')
        .filter(|value| !name.is_empty() && !value.starts_with('='))?;
    // Scilab's max-plus toolbox converts with `#(…)`, which is no comment.
    let spaced = value.trim_start_matches(' ');
    Some((name, if spaced.starts_with("#([") { spaced } else { skip_lines(value) }))
}

/// Splits `np.array([…` before its bracket.
fn before_bracket(value: &str) -> Option<(&str, &str)> {
    let at = value.find(|c: char| !c.is_alphanumeric() && !"_.({}#*/+- ".contains(c))?;
    let bracket =
        if value[..at].trim_end().ends_with('(') { skip_lines(&value[at..]) } else { &value[at..] };
    bracket.starts_with('[').then(|| (value[..at].trim_end(), bracket))
}

/// Whether the bracket starts a matrix, not a unit in a title such as `Delays [min]`.
fn starts_matrix(prefix: &str, bracket: &str) -> bool {
    let inside = skip_lines(&bracket[1..]);
    let word = &inside[..brackets::word_length(inside)];
    let is_entry = number::is_numeral(word)
        || number::is_failed_number(word)
        || number::is_epsilon(word)
        || word == "e";
    let is_code = !prefix.contains(' ') || prefix.contains('*');
    is_code && (inside.starts_with('[') || (is_entry && !word.is_empty()) || prefix.ends_with('('))
}

pub(super) fn recognises(text: &str) -> bool {
    let mut rest = text;
    for _ in 0..200 {
        rest = without_prompt(skip_lines(rest));
        let found = match assignment(rest) {
            Some((_, value)) => before_bracket(value).is_some(),
            None => before_bracket(rest).is_some_and(|(prefix, bracket)| {
                starts_matrix(prefix, bracket) && !is_table_row(prefix, bracket)
            }),
        };
        if found {
            return true;
        }
        rest = &rest[statement_length(rest)..];
    }
    false
}

/// A row of a table that starts with an interval or with R's `[1,]`.
fn is_table_row(prefix: &str, bracket: &str) -> bool {
    let Some((inside, after)) = bracket.split_once(']') else { return false };
    let is_pair = !inside[1..].contains(['[', ';', '\n']) && inside.matches(',').count() == 1;
    is_pair && !prefix.ends_with('(') && !after.starts_with(')')
}

/// The length up to and including the next `;` or line end.
fn statement_length(text: &str) -> usize {
    let end = text.find([';', '\n', '#', '%']).map_or(text.len(), |end| end + 1);
    match text[..end].ends_with(['#', '%']) {
        true => text.find('\n').map_or(text.len(), |end| end + 1),
        false => end,
    }
}

/// Reads what follows the closing bracket of `wrappers` open calls, to the end of the statement.
fn ending(text: &str, mut wrappers: usize) -> (std::result::Result<bool, &str>, &str) {
    let (mut rest, mut transposed) = (text, false);
    loop {
        rest = if wrappers > 0 { skip_lines(rest) } else { skip_space(rest) };
        if let Some(after) =
            ["'", ".'", ".T", ".transpose()"].iter().find_map(|sign| rest.strip_prefix(sign))
        {
            (rest, transposed) = (after, !transposed);
        } else if let Some(after) = rest.strip_prefix(')').filter(|_| wrappers > 0) {
            (rest, wrappers) = (after, wrappers - 1);
        } else if let Some(after) = rest.strip_prefix(',').filter(|_| wrappers > 0) {
            let argument = skip_lines(after);
            let is_type =
                ["dtype", "float", "np.float"].iter().any(|name| argument.starts_with(name));
            rest = if is_type {
                &argument[argument.find([')', ',']).unwrap_or(0)..]
            } else {
                argument
            };
        } else {
            let length = statement_length(rest);
            let is_done = wrappers == 0 && rest[..length].trim_matches([';', ',', '\n']).is_empty();
            return (
                if is_done { Ok(transposed) } else { Err(rest[..length].trim_end()) },
                &rest[length..],
            );
        }
    }
}

fn is_plain_prefix(prefix: &str) -> bool {
    let mut calls = prefix.split('(').map(str::trim);
    // Julia puts a type before the bracket.
    let typed = calls.next_back().is_some_and(|last| {
        ["", "Float64", "Float32", "Int64", "Int", "Any", "MP"].contains(&last)
            || last.starts_with("Rational")
    });
    typed && calls.all(|call| call.rsplit('.').next().is_some_and(|name| WRAPPERS.contains(&name)))
}

#[derive(Default)]
struct Script<'a> {
    literals: Vec<Literal<'a>>,
    constants: Constants<'a>,
    labels: Option<&'a str>,
    /// Other statements that assign, each with the name that it starts with.
    changes: Vec<(&'a str, &'a str)>,
}

impl<'a> Script<'a> {
    /// Takes in one statement, and returns the text after it.
    fn statement(&mut self, text: &'a str) -> Result<&'a str> {
        let (name, value) = assignment(text).unzip();
        let value = value.unwrap_or(text);
        let literal = before_bracket(value).filter(|(prefix, bracket)| match name {
            Some(_) => !prefix.ends_with(char::is_alphanumeric) || is_plain_prefix(prefix),
            None => {
                starts_matrix(prefix, bracket)
                    && (!prefix.ends_with(char::is_alphanumeric) || is_plain_prefix(prefix))
            }
        });
        if let Some((prefix, bracket)) = literal {
            let after = brackets::skip(bracket)?;
            let text = &bracket[..bracket.len() - after.len()];
            let (transposed, rest) = ending(after, prefix.matches('(').count());
            if matches!(name, Some("State labels" | "events" | "names" | "labels")) {
                self.labels = Some(&text[1..text.len() - 1]);
            } else {
                let transposed = if is_plain_prefix(prefix) { transposed } else { Err(prefix) };
                self.literals.push(Literal {
                    name,
                    text,
                    transposed,
                    constants: self.constants.clone(),
                });
            }
            return Ok(rest);
        }
        let (statement, rest) = text.split_at(text.len() - value.len() + statement_length(value));
        if let Some(name) = name {
            let (word, after) = value.split_at(brackets::word_length(value));
            let is_alone = !word.is_empty() && ending(after, 0).0 == Ok(false);
            let known = brackets::scalar(word, &self.constants, &mut Entries::default()).ok();
            self.constants.insert(name, known.filter(|_| is_alone));
            limits::check(
                self.constants.len(),
                500,
                "variables for a script that states a matrix",
            )?;
        }
        if statement.split(['#', '%']).next().is_some_and(|code| code.contains('=')) {
            let after_literals = !self.literals.is_empty();
            self.changes
                .extend(after_literals.then_some((identifier(text).0, statement.trim_end())));
            // As in `e, eps = 0, -inf`.
            let targets = statement.split('=').next().unwrap_or_default().split(',');
            self.constants.extend(
                targets.filter(|_| name.is_none()).take(20).map(|target| (target.trim(), None)),
            );
        }
        Ok(rest)
    }

    fn model(&self, literal: &Literal<'a>) -> Result<Model> {
        let computed = |part: &str| {
            let message = format!(
                "{} would change the matrix, and nothing is computed here; write out the result",
                shown(part)
            );
            Error::syntax(message, part)
        };
        let transposed = literal.transposed.map_err(computed)?;
        if let Some((_, change)) =
            self.changes.iter().find(|change| change.0.split('.').next() == literal.name)
        {
            return Err(computed(change));
        }
        let mut entries = Entries::default();
        let rows = brackets::read(literal.text, &literal.constants, &mut entries)?;
        let names = self.labels.map(labels).transpose()?;
        let model = rows
            .into_model(names)
            .map_err(|error| error.at(&literal.text[..1]))?
            .with_notes(entries.note());
        if transposed { model.transposed() } else { Ok(model) }
    }
}

/// SDF3 repeats a channel's name for each of its tokens.
fn labels(list: &str) -> Result<Names> {
    let labels = list
        .split([',', ';'])
        .map(|label| brackets::unquoted(label.trim()))
        .filter(|label| !label.is_empty());
    let labels: Vec<_> = labels.take(limits::DENSE_EVENTS + 1).collect();
    Names::of_groups(labels.chunk_by(|a, b| a == b).map(|group| (group[0], group.len())))
}

pub(super) fn read(text: &str) -> Result<Model> {
    let (mut script, mut rest, mut statements) = (Script::default(), skip_lines(text), 0);
    while !rest.is_empty() {
        statements += 1;
        limits::check(statements, MAX_STATEMENTS, "statements for a script that states a matrix")
            .map_err(|error| error.at(rest))?;
        rest = skip_lines(script.statement(without_prompt(rest))?);
    }
    // A prompt shows the value again after the statement that makes it.
    let any_named = script.literals.iter().any(|literal| literal.name.is_some());
    let has_a = script.literals.iter().any(|literal| literal.name == Some("A"));
    let is_candidate = |literal: &&Literal<'_>| {
        if has_a { literal.name == Some("A") } else { literal.name.is_some() == any_named }
    };
    let candidates: Vec<_> = script.literals.iter().filter(is_candidate).collect();
    let mut square = None;
    for &literal in &candidates {
        match (script.model(literal), &square) {
            (Ok(model), None) => square = Some((literal, model)),
            (Ok(_), Some(_)) => {
                let message =
                    "this is a second square matrix; keep only one, or name only one of them A";
                return Err(Error::new(ErrorKind::Ambiguous, message).at(&literal.text[..1]));
            }
            // A vector beside the matrix.
            (Err(error), _)
                if candidates.len() > 1
                    && !has_a
                    && error.message().starts_with(crate::model::NOT_SQUARE) => {}
            (Err(error), _) => return Err(error),
        }
    }
    let (literal, model) =
        square.ok_or_else(|| Error::new(ErrorKind::Shape, "found no square matrix in brackets"))?;
    let others = script.literals.iter().any(|other| other.name != literal.name);
    let note = literal
        .name
        .filter(|_| others)
        .map(|name| format!("{} is the matrix; the file's other arrays are ignored", shown(name)));
    Ok(model.with_notes(note))
}
