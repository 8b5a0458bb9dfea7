//! The kinds of a graph's arcs, such as `drive`.

use std::{collections::HashMap, num::NonZeroU32};

use crate::{
    error::shown,
    names::{identity, outline},
};

/// The most pairs of look-alikes that a message lists.
const SHOWN: usize = 5;

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Kinds {
    names: Vec<String>,
    numbers: HashMap<String, NonZeroU32>,
    /// They count from 1. It ends with the last arc that has a kind.
    of_arcs: Vec<Option<NonZeroU32>>,
}

fn position(number: NonZeroU32) -> usize {
    number.get() as usize - 1
}

impl Kinds {
    /// Gives a kind to the arc at this position. A blank one is none.
    pub(crate) fn set(&mut self, arc: usize, kind: &str) {
        // Most arcs are of the kind of the one before.
        let last = self.of_arcs.last().copied().flatten();
        let same = last.filter(|&number| self.names[position(number)] == kind);
        let Some(number) = same.or_else(|| self.number(&identity(kind))) else { return };
        self.of_arcs.resize(self.of_arcs.len().max(arc + 1), None);
        self.of_arcs[arc] = Some(number);
    }

    fn number(&mut self, kind: &str) -> Option<NonZeroU32> {
        if !kind.is_empty() && !self.numbers.contains_key(kind) {
            self.numbers
                .insert(kind.to_owned(), NonZeroU32::MIN.saturating_add(self.names.len() as u32));
            self.names.push(kind.to_owned());
        }
        self.numbers.get(kind).copied()
    }

    pub(crate) fn of(&self, arc: usize) -> Option<&str> {
        Some(&self.names[position((*self.of_arcs.get(arc)?)?)])
    }

    pub(crate) fn names(&self) -> &[String] {
        &self.names
    }

    /// For each kind, the first one that a reader would take for the same word.
    fn first_spellings(&self) -> Vec<&str> {
        let mut firsts = HashMap::new();
        self.names.iter().map(|name| *firsts.entry(outline(name)).or_insert(&**name)).collect()
    }

    /// `` `drive` and `Drive` ``, if any kinds differ only in case, width, spacing or a full stop.
    pub(crate) fn look_alikes(&self) -> Option<String> {
        let pairs = self.first_spellings().into_iter().zip(&self.names).filter(|it| it.0 != it.1);
        let pair =
            |(first, other): (&str, &String)| format!("{} and {}", shown(first), shown(other));
        let mut pairs: Vec<_> = pairs.take(SHOWN + 1).map(pair).collect();
        if let Some(beyond) = pairs.get_mut(SHOWN) {
            "and more".clone_into(beyond);
        }
        (!pairs.is_empty()).then(|| pairs.join("; "))
    }

    /// The kinds with each of the [look-alikes](Self::look_alikes) in its first spelling.
    pub(crate) fn respelt(&self) -> Self {
        let (spellings, mut kinds) = (self.first_spellings(), Self::default());
        for (arc, number) in self.of_arcs.iter().enumerate() {
            kinds.set(arc, number.map_or("", |number| spellings[position(number)]));
        }
        kinds
    }
}
