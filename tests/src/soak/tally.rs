//! Counts questions, answers and proofs.

use std::{collections::BTreeMap, fmt};

use crate::random::Case;

/// What has been asked and answered so far.
#[derive(Clone, Debug, Default)]
pub struct Tally {
    questions: BTreeMap<Group, u64>,
    pub(super) proofs: u64,
    /// By group, heading and engine, and then by outcome.
    answers: BTreeMap<(Group, &'static str, &'static str), BTreeMap<&'static str, u64>>,
}

/// The questions that are counted together.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Group {
    Plain,
    Modes,
    Limit,
    Both,
}

impl Group {
    fn of(case: &Case) -> Self {
        match (case.has_modes(), case.has_limit()) {
            (false, false) => Self::Plain,
            (true, false) => Self::Modes,
            (false, true) => Self::Limit,
            (true, true) => Self::Both,
        }
    }

    fn text(self) -> &'static str {
        match self {
            Self::Plain => "no modes and no limit on incidents",
            Self::Modes => "modes",
            Self::Limit => "a limit on incidents",
            Self::Both => "modes and a limit on incidents",
        }
    }
}

impl Tally {
    /// The questions on which everything agreed.
    pub fn questions(&self) -> u64 {
        self.questions.values().sum()
    }

    /// How often an engine gave an outcome, under a heading such as `reach`, on any kind of model.
    pub fn answers(&self, heading: &'static str, engine: &'static str, outcome: &str) -> u64 {
        let rows = self.answers.iter().filter(|(row, _)| (row.1, row.2) == (heading, engine));
        rows.filter_map(|(_, outcomes)| outcomes.get(outcome)).sum()
    }

    pub(super) fn count(&mut self, case: &Case, [heading, engine, what]: [&'static str; 3]) {
        let row = self.answers.entry((Group::of(case), heading, engine)).or_default();
        *row.entry(what).or_default() += 1;
    }

    /// Adds the counts of one question that has passed.
    pub(super) fn add_question(&mut self, other: Self, case: &Case) {
        *self.questions.entry(Group::of(case)).or_default() += 1;
        self.proofs += other.proofs;
        for (key, outcomes) in other.answers {
            let row = self.answers.entry(key).or_default();
            outcomes.into_iter().for_each(|(what, count)| *row.entry(what).or_default() += count);
        }
    }
}

impl fmt::Display for Tally {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (questions, proofs, mut before) = (self.questions(), self.proofs, None);
        writeln!(formatter, "{questions} questions passed, and {proofs} proofs were accepted")?;
        for ((group, heading, engine), outcomes) in &self.answers {
            if before.replace(group) != Some(group) {
                let count = self.questions.get(group).unwrap_or(&0);
                writeln!(formatter, "{count} of the questions had {}", group.text())?;
            }
            let total: u64 = outcomes.values().sum();
            let each: Vec<_> = outcomes.iter().map(|(what, n)| format!("{n} {what}")).collect();
            writeln!(formatter, "  {heading:<28}{engine:<18}{total:>8}: {}", each.join(", "))?;
        }
        Ok(())
    }
}
