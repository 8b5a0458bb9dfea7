//! Formulas with no negation, which know their multiplied-out size before it is allocated.

use maxreach_core::{Conjunction, Constraint, Set};

use crate::{Result, limits};

/// More than these are not copied to join others, since each level of parentheses would do so.
const FEW_ATOMS: usize = 4;

#[derive(Debug)]
pub(super) enum Formula {
    Atom(Constraint),
    /// Atoms that follow each other in an `and`.
    Atoms(Conjunction),
    Junction(Junction),
}

/// An `and` or an `or` of parts, none of which is `true`, `false` or a junction of the same kind.
#[derive(Debug)]
pub(super) struct Junction {
    is_and: bool,
    parts: Vec<Formula>,
    /// In a finished `or`, the number of each part's first alternative.
    firsts: Vec<usize>,
    /// A part has decided it: `false` in an `and`, or `true` in an `or`.
    decided: bool,
    alternatives: usize,
    constraints: usize,
}

/// A union of single constraints may have one for each event, as `late(any) > 5` does.
pub(super) fn most_alternatives(alternatives: usize, constraints: usize) -> usize {
    if constraints <= alternatives { limits::EVENTS } else { limits::ALTERNATIVES }
}

impl Junction {
    pub(super) fn new(is_and: bool) -> Self {
        let alternatives = usize::from(is_and);
        Self {
            is_and,
            parts: Vec::new(),
            firsts: Vec::new(),
            decided: false,
            alternatives,
            constraints: 0,
        }
    }

    pub(super) fn push(&mut self, part: Formula) -> Result<()> {
        let (alternatives, constraints) = part.size();
        let is_constant = constraints == 0;
        self.decided |= is_constant && (alternatives == 0) == self.is_and;
        if is_constant || self.decided {
            return Ok(());
        }
        if self.is_and {
            let inherited = self.constraints.saturating_mul(alternatives);
            self.constraints =
                inherited.saturating_add(constraints.saturating_mul(self.alternatives));
            self.alternatives = self.alternatives.saturating_mul(alternatives);
        } else {
            self.constraints += constraints;
            self.alternatives += alternatives;
        }
        limits::check(
            self.alternatives,
            most_alternatives(self.alternatives, self.constraints),
            "alternatives once the set is multiplied out",
        )?;
        limits::check(
            self.constraints,
            limits::CONSTRAINTS,
            "constraints once the set is multiplied out",
        )?;
        match part {
            Formula::Junction(same) if same.is_and == self.is_and => {
                if self.parts.is_empty() {
                    self.parts = same.parts;
                } else {
                    same.parts.into_iter().for_each(|part| self.append(part));
                }
            }
            part => self.append(part),
        }
        Ok(())
    }

    /// Atoms of an `and` are gathered, so that a bound on every state takes no room.
    fn append(&mut self, part: Formula) {
        let last = self.parts.last_mut().filter(|_| self.is_and);
        match (last, part) {
            (Some(Formula::Atoms(all)), Formula::Atom(next)) => all.push(next),
            (Some(Formula::Atoms(all)), Formula::Atoms(more)) if more.count() <= FEW_ATOMS => {
                more.iter().for_each(|next| all.push(next));
            }
            (_, Formula::Atom(first)) if self.is_and => {
                self.parts.push(Formula::Atoms([first].into_iter().collect()));
            }
            (_, part) => self.parts.push(part),
        }
    }

    pub(super) fn finish(mut self) -> Formula {
        match self.parts.len() {
            _ if self.decided => Formula::constant(!self.is_and),
            1 => self.parts.remove(0),
            _ if self.is_and => Formula::Junction(self),
            _ => {
                let mut next = 0;
                for part in &self.parts {
                    self.firsts.push(next);
                    next += part.size().0;
                }
                Formula::Junction(self)
            }
        }
    }
}

impl Formula {
    pub(super) fn constant(value: bool) -> Self {
        Self::Junction(Junction::new(value))
    }

    pub(super) fn pair(is_and: bool, first: Self, second: Self) -> Result<Self> {
        let mut both = Junction::new(is_and);
        both.push(first)?;
        both.push(second)?;
        Ok(both.finish())
    }

    /// The number of alternatives, and of constraints in all of them.
    fn size(&self) -> (usize, usize) {
        match self {
            Self::Atom(_) => (1, 1),
            Self::Atoms(all) => (1, all.count()),
            Self::Junction(junction) => (junction.alternatives, junction.constraints),
        }
    }

    pub(super) fn into_set(self) -> Set {
        Set::of_conjunctions((0..self.size().0).map(|nth| {
            let mut alternative = Conjunction::default();
            self.collect(nth, &mut alternative);
            alternative
        }))
    }

    /// Adds the constraints of the `nth` alternative.
    fn collect(&self, nth: usize, out: &mut Conjunction) {
        match self {
            Self::Atom(constraint) => out.push(*constraint),
            Self::Atoms(all) => all.iter().for_each(|constraint| out.push(constraint)),
            // `nth` is read as digits, one for each part, with the first part changing slowest.
            Self::Junction(all) if all.is_and => {
                let mut place_value = all.alternatives;
                for part in &all.parts {
                    place_value /= part.size().0;
                    part.collect(nth / place_value % part.size().0, out);
                }
            }
            Self::Junction(any) => {
                let index = any.firsts.partition_point(|&first| first <= nth) - 1;
                any.parts[index].collect(nth - any.firsts[index], out);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_union_of_single_constraints_may_pass_the_limit_on_alternatives() {
        let atom = |event: usize| Formula::Atom(Constraint::more_than(event, 0, 5));
        let mut any = Junction::new(false);
        (0..=limits::ALTERNATIVES).for_each(|event| any.push(atom(event)).unwrap());
        assert!(Formula::pair(true, any.finish(), atom(1)).is_err());
    }
}
