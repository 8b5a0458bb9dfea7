//! Counts questions, answers and proofs.

use std::{collections::BTreeMap, fmt};

/// What has been asked and answered so far.
#[derive(Clone, Debug, Default)]
pub struct Tally {
    questions: u64,
    with_modes: u64,
    pub(super) proofs: u64,
    /// By whether there are modes, by heading and engine, and then by outcome.
    answers: BTreeMap<(bool, &'static str, &'static str), BTreeMap<&'static str, u64>>,
}

impl Tally {
    /// The questions on which everything agreed.
    pub fn questions(&self) -> u64 {
        self.questions
    }

    /// How often an engine gave an outcome, under a heading such as `reach`, with or without modes.
    pub fn answers(&self, heading: &'static str, engine: &'static str, outcome: &str) -> u64 {
        let rows = [false, true].map(|has_modes| self.answers.get(&(has_modes, heading, engine)));
        rows.into_iter().flatten().filter_map(|row| row.get(outcome)).sum()
    }

    pub(super) fn count(&mut self, row: (bool, &'static str, &'static str), what: &'static str) {
        *self.answers.entry(row).or_default().entry(what).or_default() += 1;
    }

    /// Adds the counts of one question that has passed.
    pub(super) fn add_question(&mut self, other: Self, has_modes: bool) {
        self.questions += 1;
        self.with_modes += u64::from(has_modes);
        self.proofs += other.proofs;
        for (key, outcomes) in other.answers {
            let row = self.answers.entry(key).or_default();
            outcomes.into_iter().for_each(|(what, count)| *row.entry(what).or_default() += count);
        }
    }
}

impl fmt::Display for Tally {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { questions, with_modes, proofs, answers } = self;
        writeln!(formatter, "{questions} questions passed, and {proofs} proofs were accepted")?;
        let first_with_modes = answers.keys().find(|row| row.0);
        for (row @ (_, heading, engine), outcomes) in answers {
            if Some(row) == first_with_modes {
                writeln!(formatter, "{with_modes} of the questions had modes")?;
            }
            let total: u64 = outcomes.values().sum();
            let each: Vec<_> = outcomes.iter().map(|(what, n)| format!("{n} {what}")).collect();
            writeln!(formatter, "  {heading:<28}{engine:<18}{total:>8}: {}", each.join(", "))?;
        }
        Ok(())
    }
}
