//! Faults that may come by the thousand, told once.

use crate::error::counted;

/// How often something was found, and the first few cases.
#[derive(Default)]
pub(super) struct Tally {
    count: usize,
    first: Vec<String>,
}

impl Tally {
    const SHOWN: usize = 3;

    pub(super) fn add(&mut self, case: impl FnOnce() -> String) {
        self.count += 1;
        if self.first.len() < Self::SHOWN {
            self.first.push(case());
        }
    }

    pub(super) fn count(&self) -> usize {
        self.count
    }

    /// `5 {many}: a; b; c; and 2 more`, unless there was no case.
    pub(super) fn message(&self, one: &str, many: &str) -> Option<String> {
        let more = match self.count - self.first.len() {
            0 => String::new(),
            more => format!("; and {more} more"),
        };
        let (count, first) = (counted(self.count, one, many), self.first.join("; "));
        (self.count > 0).then(|| format!("{count}: {first}{more}"))
    }
}
