//! Which columns of a list of arcs hold what, by their headings.

use super::{cells::Class, extras, labels::index};
use crate::{Error, ErrorKind, Result, error::shown};

/// What the columns may be called: from, to, delay and tokens.
const HEADINGS: [&[&str]; 4] = [
    &["from", "source", "src", "origin", "tail", "von", "van"],
    &["to", "target", "dst", "dest", "destination", "head", "nach", "naar"],
    &["delay", "weight", "duration", "time"],
    &["tokens", "token", "marking", "initial tokens"],
];

fn heading(cell: &str) -> String {
    let without_unit = cell.split(['(', '[']).next().unwrap_or_default();
    without_unit.trim().to_lowercase().replace(['_', '-', '\u{a0}', '\n'], " ")
}

fn first_word(heading: &str) -> &str {
    heading.split(' ').next().unwrap_or_default()
}

/// The column for each role: the first of its names that occurs, so `delay` wins over `time`.
pub(super) fn roles(cells: &[&str]) -> [Option<usize>; 4] {
    let headings: Vec<_> = cells.iter().map(|cell| heading(cell)).collect();
    let named = |name: &&str| headings.iter().position(|heading| heading == name);
    std::array::from_fn(|role| {
        let qualified = || headings.iter().position(|it| first_word(it) == HEADINGS[role][0]);
        HEADINGS[role].iter().find_map(named).or_else(|| qualified().filter(|_| role >= 2))
    })
}

#[derive(Debug)]
pub(crate) struct Columns<'a> {
    pub(crate) ends_and_delay: [usize; 3],
    pub(crate) tokens: Option<usize>,
    pub(crate) kind: Option<usize>,
    pub(crate) mode: Option<usize>,
    pub(crate) headings: Vec<&'a str>,
    /// For each column that is ignored, whether its cells so far are all whole numbers.
    is_whole: Vec<Option<bool>>,
}

impl<'a> Columns<'a> {
    /// The names of the first column that arcs need and these cells lack.
    pub(crate) fn missing(cells: &[&str]) -> Option<&'static [&'static str]> {
        roles(cells)[..3].iter().position(Option::is_none).map(|role| HEADINGS[role])
    }

    pub(crate) fn named(cells: &[&'a str]) -> Result<Self> {
        let headings: Vec<_> = cells.iter().map(|cell| heading(cell)).collect();
        let found = roles(cells);
        let words @ [kind, mode] =
            ["kind", "mode"].map(|it| headings.iter().position(|heading| heading == it));
        for at in found.into_iter().chain(words).flatten() {
            // `delay min` beside `delay max` is as unclear as `delay` twice.
            let is_qualified = !words.contains(&Some(at))
                && !HEADINGS.iter().any(|names| names.contains(&&*headings[at]));
            let is_twin = |&other: &usize| {
                headings[other] == headings[at]
                    || (is_qualified && first_word(&headings[other]) == first_word(&headings[at]))
            };
            if let Some(twin) = (at + 1..cells.len()).find(is_twin) {
                let (one, other) = (shown(cells[at]), shown(cells[twin]));
                let message = format!("the columns {one} and {other} have the same role; keep one");
                return Err(Error::new(ErrorKind::Ambiguous, message).at(cells[twin]));
            }
        }
        Ok(Self {
            ends_and_delay: [0, 1, 2].map(|role| found[role].unwrap_or(role)),
            tokens: found[3],
            kind,
            mode,
            headings: cells.to_vec(),
            is_whole: vec![None; cells.len()],
        })
    }

    pub(crate) fn is_used(&self, column: usize) -> bool {
        self.ends_and_delay.contains(&column)
            || [self.tokens, self.kind, self.mode].contains(&Some(column))
    }

    /// Refuses a cell that would be ignored although it may matter.
    pub(crate) fn check_unused(&mut self, cells: &[&str]) -> Result<()> {
        for (at, cell) in cells.iter().enumerate() {
            if cell.is_empty() || self.is_used(at) {
                continue;
            }
            let name = self.headings.get(at).copied().unwrap_or_default();
            let is_index = || {
                self.ends_and_delay.iter().all(|&used| at < used)
                    && extras::is_index(&heading(name))
            };
            if name.is_empty() && !is_index() {
                return Err(super::unnamed_column(cell));
            }
            if let Some(tokens) = self.tokens
                && cells.get(tokens).is_none_or(|cell| cell.is_empty())
                && HEADINGS[3].contains(&&*heading(name))
            {
                let (other, own) = (shown(name), shown(self.headings[tokens]));
                let message = format!("this arc has {other}, but the tokens are read from {own}");
                return Err(Error::new(ErrorKind::Ambiguous, message).at(cell));
            }
            if self.tokens.is_none() && Class::of(cell) == Class::Number && !is_index() {
                // A column with a gap is one of floats to pandas, which then writes `2.0`.
                let is_whole =
                    cell.parse::<u32>().is_ok() || index(&cell.replace(',', ".")).is_some();
                self.is_whole[at] = Some(is_whole && self.is_whole[at] != Some(false));
            }
        }
        Ok(())
    }

    /// The headings of the columns that were ignored, unless one of them could hold the tokens.
    pub(crate) fn ignored(&self) -> Result<impl Iterator<Item = &'a str>> {
        if let Some(at) = self.is_whole.iter().position(|&whole| whole == Some(true)) {
            let message = format!(
                "the column {} could hold the tokens; name it `tokens` if it does, and else \
                 remove it or add a column `tokens`",
                shown(self.headings[at])
            );
            return Err(Error::new(ErrorKind::Ambiguous, message).at(self.headings[at]));
        }
        let all = self.headings.iter().copied().enumerate();
        Ok(all.filter(|&(at, name)| !name.is_empty() && !self.is_used(at)).map(|(_, name)| name))
    }
}
