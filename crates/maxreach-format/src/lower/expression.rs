//! Expressions: a time or a difference of two, with or without a constant.

use maxreach_core::{Rational, Term};

use super::{
    Query,
    comparison::{Resolver, group_of},
    linear::{Group, Linear},
    scope::{Needs, Scope},
};
use crate::{
    Error, ErrorKind, Result, Role,
    error::shown,
    set::{StatedExpression, quoted},
};

/// `left − right + offset`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Difference {
    /// The time that is added.
    pub left: Term,
    /// The time that is subtracted.
    pub right: Term,
    /// The constant.
    pub offset: Rational,
}

/// One row of a report on bounds.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Expression {
    /// The user's text, with an event's name in place of `all`.
    pub label: String,
    /// One difference or, for `late(any)`, all those over which the extremes are taken.
    pub differences: Vec<Difference>,
}

/// With the events, in order, that `all` and `any` are kept to.
impl Query for (&StatedExpression, Option<&[usize]>) {
    type Lowered = Vec<Expression>;

    fn lower(&self, scope: Scope<'_>) -> Result<(Self::Lowered, Needs)> {
        let &(stated, among) = self;
        let mut resolver = Resolver::new(&stated.text, scope, Role::Target);
        let mut lower = || -> Result<_> {
            let sum = resolver.sum(&stated.tree)?;
            let rows = rows(&sum, among, &mut resolver).map_err(|error| error.at(&stated.text))?;
            let differences = rows.iter().flat_map(|row| &row.differences);
            scope.require_lasting(differences.flat_map(|it| [it.left, it.right]))?;
            Ok(rows)
        };
        let rows =
            lower().map_err(|error| in_expression(error.in_set(&stated.text), &stated.text))?;
        Ok((rows, resolver.needs))
    }
}

pub(crate) fn in_expression(error: Error, text: &str) -> Error {
    error.prefixed(format!("in the expression {}", shown(text)))
}

fn rows(
    sum: &Linear,
    among: Option<&[usize]>,
    resolver: &mut Resolver<'_>,
) -> Result<Vec<Expression>> {
    let text = resolver.text;
    let row = |label: &str, differences| Expression { label: label.trim().to_owned(), differences };
    let refuse = |message| Err(Error::new(ErrorKind::NotADifference, message));
    let group = match group_of(sum)? {
        _ if sum.magnitude.is_some() => {
            return refuse("`abs` is not needed here: the difference itself gets both its bounds");
        }
        Some(Group::History) => return refuse("`history` belongs in an initial set; use `prev`"),
        Some(group) => group,
        None if among.is_some() => {
            return Err(Error::new(ErrorKind::Name, "it has no `all` or `any` to choose among"));
        }
        None => return Ok(vec![row(text, vec![difference(sum, resolver)?])]),
    };
    let mut members = resolver.members(group)?;
    if let Some(among) = among {
        members.retain(|event| among.binary_search(event).is_ok());
        if members.is_empty() {
            return Err(Error::new(ErrorKind::Name, "it speaks of none of the chosen events"));
        }
    }
    let of_member = |&event: &usize| difference(&resolver.instance(sum, event)?, resolver);
    let differences = members.iter().map(of_member).collect::<Result<Vec<_>>>()?;
    if group == (Group::Lateness { all: false }) {
        return Ok(vec![row(text, differences)]);
    }
    let own_row = |(event, difference)| {
        let (name, mut label) = (resolver.scope.model.events.name(event), text.to_owned());
        let name = if name == "any" { "\"any\"".into() } else { quoted(&name) };
        resolver.alls.iter().rev().for_each(|&at| label.replace_range(at..at + "all".len(), &name));
        row(&label, vec![difference])
    };
    Ok(members.into_iter().zip(differences).map(own_row).collect())
}

fn difference(sum: &Linear, resolver: &mut Resolver<'_>) -> Result<Difference> {
    let (left, right) = resolver.sides(sum)?;
    Ok(Difference { left, right, offset: sum.constant })
}
