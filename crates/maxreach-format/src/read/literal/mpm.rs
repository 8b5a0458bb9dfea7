//! The `.mpm` format of the TU/e Computational Modeling Workbench.

use super::{
    brackets,
    dialect::{Dialect, Source, identifier},
    entry::Notation,
};
use crate::{
    Error, ErrorKind, Result,
    error::shown,
    limits,
    named::NamedModel,
    names::{Names, not_among},
};

pub(in crate::read) fn recognises(text: &str) -> bool {
    body(text).is_some()
}

/// The text after `max-plus model NAME: matrices`.
fn body(text: &str) -> Option<&str> {
    let skip_lines = |rest| Source::plain(text).skip_lines(rest);
    let rest = skip_lines(skip_lines(text).strip_prefix("max-plus")?).strip_prefix("model")?;
    let rest = skip_lines(identifier(skip_lines(rest)).1).strip_prefix(':')?;
    skip_lines(rest).strip_prefix("matrices")
}

/// `name (labels) = [ … ]`.
struct Definition<'a> {
    name: &'a str,
    labels: &'a str,
    text: &'a str,
}

impl Definition<'_> {
    fn is_square(&self) -> bool {
        let mut rows = self.text.split('[').skip(2);
        let first = rows.next().and_then(|row| row.split(']').next());
        first.is_some_and(|first| words(first).count() == 1 + rows.count())
    }
}

fn words(list: &str) -> impl Iterator<Item = &str> {
    list.split([' ', '\t', '\n', ',']).filter(|word| !word.is_empty())
}

pub(in crate::read) fn read(text: &str, picked: Option<&str>) -> Result<NamedModel> {
    let definitions = definitions(text)?;
    let named_a = definitions.iter().find(|definition| definition.name == picked.unwrap_or("A"));
    if let (Some(name), None) = (picked, &named_a) {
        return Err(not_among("matrix", name, definitions.iter().map(|known| known.name)));
    }
    let square = || definitions.iter().find(|definition| definition.is_square());
    let chosen = named_a.or_else(square).or(definitions.first());
    let chosen = chosen.ok_or_else(|| Error::new(ErrorKind::Shape, "the model has no matrix"))?;

    let mut notation = Notation::of_data();
    let (rows, _) =
        brackets::read(Source::plain(text), Dialect::Plain, chosen.text, &mut notation)?;
    let (lower, upper) = rows.finish()?;
    // The rows' labels come first, and the columns' follow if they differ.
    let names = Names::declared(words(chosen.labels).take(lower.rows()))?;
    let names = Some(names).filter(Names::are_declared);
    let model =
        NamedModel::of_matrix(lower, upper, names).map_err(|error| error.at(chosen.name))?;

    let others = definitions.iter().filter(|other| other.name != chosen.name);
    let others: Vec<_> = others.take(10).map(|other| shown(other.name)).collect();
    let note = (!others.is_empty()).then(|| {
        format!(
            "{} is the system's matrix; the input and output matrices and any others are ignored: {}",
            shown(chosen.name),
            others.join(", ")
        )
    });
    Ok(model.with_notes(note).with_notes(notation.notes()))
}

fn definitions(text: &str) -> Result<Vec<Definition<'_>>> {
    let skip_lines = |rest| Source::plain(text).skip_lines(rest);
    let missing =
        || Error::syntax("expected `max-plus model NAME:` and then `matrices`", skip_lines(text));
    let mut rest = body(text).ok_or_else(missing)?;
    let mut definitions: Vec<Definition<'_>> = Vec::new();
    loop {
        let (name, after) = identifier(skip_lines(rest));
        let mut after = skip_lines(after);
        if (name.is_empty() && after.is_empty())
            || (matches!(name, "vector" | "event") && after.starts_with("sequences"))
        {
            return Ok(definitions);
        }
        let mut labels = "";
        if let Some((inside, outside)) =
            after.strip_prefix('(').and_then(|list| list.split_once(')'))
        {
            (labels, after) = (inside, skip_lines(outside.strip_prefix(',').unwrap_or(outside)));
        }
        let value = after.strip_prefix('=').map(skip_lines);
        let Some(value) = value.filter(|value| !name.is_empty() && value.starts_with('[')) else {
            return Err(Error::syntax("expected a matrix, as in `A = [[2 5] [3 3]]`", after));
        };
        limits::check(definitions.len() + 1, 1_000, "matrices").map_err(|error| error.at(name))?;
        if definitions.iter().any(|known| known.name == name) {
            let message = format!("two matrices are named {}", shown(name));
            return Err(Error::new(ErrorKind::Name, message).at(name));
        }
        rest = brackets::skip(Source::plain(text), value)?;
        definitions.push(Definition { name, labels, text: &value[..value.len() - rest.len()] });
    }
}
