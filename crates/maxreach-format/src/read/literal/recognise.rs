//! Tells a script or a matrix in brackets from a table.

use super::{
    brackets::word_length,
    dialect::{Dialect, Source, after_prompt, identifier, line_end},
};
use crate::number;

pub(super) fn is_script(text: &str, file: &str) -> bool {
    // Read as a table, a script's statements would be skipped as remarks.
    if Dialect::by_extension(file).is_some() && text.lines().any(|line| is_assignment(line, text)) {
        return true;
    }
    let (source, mut rest) = (Source::plain(text), text);
    for _ in 0..2_000 {
        rest = source.skip_lines(rest);
        rest =
            source.skip_space(after_prompt(rest).or(rest.strip_prefix("const ")).unwrap_or(rest));
        let found = match assigned_value(source, rest) {
            Some(value) => before_bracket(source, value).is_some(),
            None => before_bracket(source, rest).is_some_and(|(prefix, bracket)| {
                starts_matrix(source, prefix, bracket) && !is_table_row(prefix, bracket)
            }),
        };
        // No title is this long, and a table's other rows would tell no more.
        let length = rest.bytes().take(10_000).position(|byte| b";\n#%".contains(&byte));
        match length {
            Some(length) if !found && rest[length..].starts_with(';') => rest = &rest[length + 1..],
            Some(_) if !found => rest = line_end(rest),
            _ => return found,
        }
    }
    false
}

fn is_assignment(line: &str, text: &str) -> bool {
    let code = Source::plain(text).skip_space(line);
    code.starts_with(char::is_alphabetic) && code.contains('=')
}

/// The value of `name = value` or `name: type = value`.
fn assigned_value<'a>(source: Source<'a>, text: &'a str) -> Option<&'a str> {
    let (name, rest) = identifier(text.strip_prefix("State ").unwrap_or(text));
    let mut rest = source.skip_space(rest);
    if rest.starts_with(':') {
        rest = &rest[rest.bytes().take(100).position(|byte| matches!(byte, b'=' | b'\n'))?..];
    }
    let value =
        rest.strip_prefix('=').filter(|value| !name.is_empty() && !value.starts_with('='))?;
    // Scilab's max-plus toolbox converts with `#(…)`, which is no comment.
    let spaced = value.trim_start_matches(' ');
    Some(if spaced.starts_with("#([") { spaced } else { source.skip_lines(value) })
}

/// Splits `np.array([…` before its bracket.
fn before_bracket<'a>(source: Source<'a>, value: &'a str) -> Option<(&'a str, &'a str)> {
    let mut is_call = false;
    let at = value.find(|c: char| {
        is_call |= c == '(';
        !(c.is_alphanumeric() || "_.({}#*/+- ".contains(c) || (c == ',' && is_call))
    })?;
    let prefix = value[..at].trim_end();
    let bracket =
        if prefix.ends_with('(') { source.skip_lines(&value[at..]) } else { &value[at..] };
    bracket.starts_with('[').then_some((prefix, bracket))
}

/// Whether the bracket starts a matrix, not a unit in a title such as `Delays [min]`.
fn starts_matrix<'a>(source: Source<'a>, prefix: &str, bracket: &'a str) -> bool {
    let inside = source.skip_lines(&bracket[1..]);
    let word = &inside[..word_length(source, inside)];
    let is_entry = !word.is_empty() && (number::is_entry(word) || word == "e");
    let is_code = !prefix.contains(' ') || prefix.contains('*');
    is_code && (inside.starts_with('[') || is_entry || prefix.ends_with('('))
}

/// A row of a table that starts with an interval or with R's `[1,]`.
fn is_table_row(prefix: &str, bracket: &str) -> bool {
    let Some((inside, after)) = bracket.split_once(']') else { return false };
    let is_pair = !inside[1..].contains(['[', ';', '\n']) && inside.matches(',').count() == 1;
    is_pair && !prefix.ends_with('(') && !after.starts_with(')')
}
