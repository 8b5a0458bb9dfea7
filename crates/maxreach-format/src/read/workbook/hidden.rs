//! Rows and columns that a sheet does not show, although their cells count.

use std::{
    collections::{BTreeMap, BTreeSet},
    ops::Range,
};

use crate::read::tally::Tally;

/// The hidden rows, or the hidden columns.
#[derive(Default)]
pub(super) struct Hidden {
    /// The end of each range, by its start.
    ranges: BTreeMap<u32, u32>,
    filled: BTreeSet<u32>,
}

impl Hidden {
    pub(super) fn add(&mut self, range: Range<u32>) {
        self.ranges.insert(range.start, range.end);
    }

    /// Takes note of a filled cell in this row or column.
    pub(super) fn fill(&mut self, line: u32) {
        if self.ranges.range(..=line).next_back().is_some_and(|(_, &end)| line < end) {
            self.filled.insert(line);
        }
    }

    pub(super) fn note(&self, what: &str, name: impl Fn(u32) -> String) -> Option<String> {
        let mut tally = Tally::default();
        self.filled.iter().for_each(|&line| tally.add(|| format!("{what} {}", name(line))));
        tally.message(
            &format!("hidden {what} is read like any other"),
            &format!("hidden {what}s are read like any other"),
        )
    }
}
