//! Writes sets in the set language.

use std::{borrow::Cow, collections::HashMap};

use maxreach_core::{Constraint, Set, Term};

use super::{Scope, lexer};

pub(crate) fn write(set: &Set, scope: Scope<'_>) -> String {
    let alternatives: Vec<_> = set.alternatives().map(|all| conjunction(all, scope)).collect();
    if alternatives.is_empty() { "false".to_owned() } else { alternatives.join(" or ") }
}

/// A name as the set language needs it.
pub(crate) fn quoted(name: &str) -> Cow<'_, str> {
    let is_word = name.starts_with(lexer::starts_word) && name.chars().all(lexer::continues_word);
    if is_word && lexer::keyword(name).is_none() && name != "all" {
        return name.into();
    }
    let escaped = name.replace('\\', "\\\\").replace('"', "\\\"");
    format!("\"{}\"", escaped.replace('\n', "\\n").replace('\r', "\\r").replace('\t', "\\t")).into()
}

impl Scope<'_> {
    pub(crate) fn term(&self, term: Term) -> String {
        let Some(state) = term.event() else { return "0".to_owned() };
        let (event, back) = self.history.origin(state).unwrap_or((state, 0));
        let name = self.names.get(event);
        match back + usize::from(matches!(term, Term::Previous(_))) {
            0 => quoted(&name).into_owned(),
            1 => format!("prev({})", quoted(&name)),
            back => format!("prev({}, {back})", quoted(&name)),
        }
    }
}

/// A difference with its bound from below, its bound from above, or both.
struct Bounded {
    terms: (Term, Term),
    bounds: [Option<Constraint>; 2],
}

fn conjunction(constraints: &[Constraint], scope: Scope<'_>) -> String {
    let mut parts: Vec<Bounded> = Vec::new();
    let mut latest = HashMap::new();
    for &constraint in constraints {
        let (left, right) = (constraint.left(), constraint.right());
        // The earlier event comes first, and the constant last.
        let from_above = (left == Term::Zero, left) > (right == Term::Zero, right);
        let terms = if from_above { (right, left) } else { (left, right) };
        let side = usize::from(from_above);
        let open =
            latest.get(&terms).copied().filter(|&at: &usize| parts[at].bounds[side].is_none());
        let at = open.unwrap_or_else(|| {
            parts.push(Bounded { terms, bounds: [None; 2] });
            parts.len() - 1
        });
        parts[at].bounds[side] = Some(constraint);
        latest.insert(terms, at);
    }
    let parts: Vec<_> = parts.iter().map(|part| part.write(scope)).collect();
    if parts.is_empty() { "true".to_owned() } else { parts.join(" and ") }
}

impl Bounded {
    fn write(&self, scope: Scope<'_>) -> String {
        let difference = match self.terms {
            (left, Term::Zero) => scope.term(left),
            (left, right) => format!("{} - {}", scope.term(left), scope.term(right)),
        };
        let or_equal = |constraint: Constraint| if constraint.is_strict() { "" } else { "=" };
        match self.bounds {
            [Some(low), Some(high)]
                if low.bound() == -high.bound() && !low.is_strict() && !high.is_strict() =>
            {
                format!("{difference} = {}", low.bound())
            }
            [Some(low), Some(high)] => {
                format!(
                    "{} <{} {difference} <{} {}",
                    low.bound(),
                    or_equal(low),
                    or_equal(high),
                    -high.bound()
                )
            }
            [Some(low), None] => format!("{difference} >{} {}", or_equal(low), low.bound()),
            [None, Some(high)] => format!("{difference} <{} {}", or_equal(high), -high.bound()),
            [None, None] => "true".to_owned(),
        }
    }
}
