//! Writes sets in the set language.

use std::collections::HashMap;

use maxreach_core::{Constraint, Dynamics, ModeTest, Rational, Set, Term};

use super::states::States;
use crate::set::{MODE, quoted};

impl States<'_> {
    pub(crate) fn set_text(self, set: &Set) -> String {
        let alternatives: Vec<_> = set.alternatives().map(|all| conjunction(all, self)).collect();
        if alternatives.is_empty() { "false".to_owned() } else { alternatives.join(" or ") }
    }

    pub(crate) fn term_text(self, term: Term) -> String {
        let Some(state) = term.event() else {
            return if term == Term::Zero { "0" } else { MODE }.to_owned();
        };
        let (node, back) = self.origin(state).unwrap_or((state, 0));
        let clock = self.system.and_then(Dynamics::clock);
        let name = match clock.and_then(|clock| node.checked_sub(clock)) {
            Some(0) => "(clock)".to_owned(),
            Some(1) => "(one-off delays)".to_owned(),
            _ => self.model.events.name_in_sets(node),
        };
        match back + usize::from(matches!(term, Term::Previous(_))) {
            0 => name,
            1 => format!("prev({name})"),
            back => format!("prev({name}, {back})"),
        }
    }

    fn mode_text(self, ModeTest { mode, back, is_equal, .. }: ModeTest) -> String {
        let name = self.model.mode_names().get(mode).map_or("?".into(), |name| quoted(name));
        let test = format!("{MODE} {} {name}", if is_equal { "=" } else { "!=" });
        if back == 0 { test } else { format!("prev({test}, {back})") }
    }

    /// `left − right` in the set language, and by how much that text is less.
    fn difference_text(self, left: Term, right: Term) -> (String, Rational) {
        let clock = self.system.and_then(Dynamics::clock);
        if let (Term::Event(event), Term::Event(other)) = (left, right)
            && Some(other) == clock
            && let Ok(entry) = self.model.entry(event)
        {
            let name = self.term_text(left);
            let name = if name == "any" { "\"any\"" } else { &name };
            return (format!("late({name})"), entry);
        }
        let text = match right {
            Term::Zero => self.term_text(left),
            _ => format!("{} - {}", self.term_text(left), self.term_text(right)),
        };
        (text, Rational::ZERO)
    }
}

/// A difference with its bound from below, its bound from above, or both.
struct Bounded {
    terms: (Term, Term),
    bounds: [Option<Constraint>; 2],
}

fn conjunction(constraints: &[Constraint], states: States<'_>) -> String {
    let mut parts: Vec<Bounded> = Vec::new();
    let mut latest = HashMap::new();
    for &constraint in constraints.iter().filter(|it| it.mode_test().is_none()) {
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
    let tests = constraints.iter().filter_map(Constraint::mode_test).map(|it| states.mode_text(it));
    let parts: Vec<_> = tests.chain(parts.iter().map(|part| part.write(states))).collect();
    if parts.is_empty() { "true".to_owned() } else { parts.join(" and ") }
}

impl Bounded {
    fn write(&self, states: States<'_>) -> String {
        let (difference, less) = states.difference_text(self.terms.0, self.terms.1);
        let shifted = |bound: Rational| match bound.checked_sub(less) {
            Ok(bound) => bound.to_string(),
            Err(_) => format!("{bound} - ({less})"),
        };
        let or_equal = |constraint: Constraint| if constraint.is_strict() { "" } else { "=" };
        match self.bounds {
            [Some(low), Some(high)]
                if low.bound() == -high.bound() && !low.is_strict() && !high.is_strict() =>
            {
                format!("{difference} = {}", shifted(low.bound()))
            }
            [Some(low), Some(high)] => {
                format!(
                    "{} <{} {difference} <{} {}",
                    shifted(low.bound()),
                    or_equal(low),
                    or_equal(high),
                    shifted(-high.bound())
                )
            }
            [Some(low), None] => {
                format!("{difference} >{} {}", or_equal(low), shifted(low.bound()))
            }
            [None, Some(high)] => {
                format!("{difference} <{} {}", or_equal(high), shifted(-high.bound()))
            }
            [None, None] => "true".to_owned(),
        }
    }
}
