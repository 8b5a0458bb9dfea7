//! Reads a table of `from, to, delay[, tokens]` as an event graph.

use std::collections::HashSet;

use super::{
    Table,
    cells::{self, Class, Delimiter, Records},
    marks::Evidence,
};
use crate::{
    Error, ErrorKind, Model, Result,
    error::{counted, shown},
    number::Entries,
    read::{
        arcs::{self, Arcs},
        rows::Delay,
    },
};

/// What the columns may be called: from, to, delay and tokens.
const HEADINGS: [&[&str]; 4] = [
    &["from", "source", "src", "origin", "tail"],
    &["to", "target", "dst", "dest", "destination", "head"],
    &["delay", "weight", "duration", "time"],
    &["tokens", "token", "marking", "initial tokens"],
];

/// A row that names the columns.
pub(super) struct Header<'a> {
    pub(super) delimiter: Delimiter,
    cells: Vec<&'a str>,
    /// The text below it.
    rest: &'a str,
}

fn heading(cell: &str) -> String {
    let without_unit = cell.split(['(', '[']).next().unwrap_or_default();
    without_unit.trim().to_lowercase().replace(['_', '-', '\u{a0}', '\n'], " ")
}

/// The column for a role: the first of its names that occurs, so `delay` wins over `time`.
fn column(headings: &[String], role: usize) -> Option<usize> {
    let named = |name: &&str| headings.iter().position(|heading| heading == name);
    let qualified =
        || headings.iter().position(|heading| heading.split(' ').next() == Some(HEADINGS[role][0]));
    HEADINGS[role].iter().find_map(named).or_else(|| qualified().filter(|_| role >= 2))
}

impl<'a> Header<'a> {
    /// Looks among the first lines, and behind the `#` that NumPy puts before a header.
    pub(super) fn find(text: &'a str, delimiters: &[Delimiter]) -> Option<Self> {
        let (mut rest, mut cells, mut in_comment) = (text, Vec::new(), None);
        for _ in 0..50 {
            let (line, below) = rest.split_once('\n').unwrap_or((rest, ""));
            rest = below;
            let bare = line.strip_prefix("# ").unwrap_or(line);
            for &delimiter in delimiters.iter().filter(|_| line.len() < 2_000) {
                Records::new(bare, delimiter).next(&mut cells).ok()?;
                let headings: Vec<_> = cells.iter().map(|cell| heading(cell)).collect();
                // Spaces part the words of a sentence too.
                let is_sentence = (delimiter == Delimiter::Spaces || bare.len() < line.len())
                    && (0..4).filter_map(|role| column(&headings, role)).count() < cells.len();
                if !is_sentence && (0..3).all(|role| column(&headings, role).is_some()) {
                    let header = Self { delimiter, cells: cells.clone(), rest };
                    if bare.len() == line.len() {
                        return Some(header);
                    }
                    in_comment = Some(header);
                }
            }
        }
        in_comment
    }
}

/// Whether the first rows are all two names and one or two numbers, under at most one row of words.
pub(super) fn looks_like_arcs(table: &Table<'_>) -> bool {
    let (mut records, mut cells) = (Records::new(table.text, table.delimiter), Vec::new());
    let mut arcs = 0;
    for _ in 0..50 {
        let Ok(Some(_)) = records.next(&mut cells) else { break };
        let classes: Vec<_> = cells.iter().map(|cell| Class::of(cell)).collect();
        match classes[..] {
            [
                Class::Word | Class::Unit,
                Class::Word | Class::Unit,
                Class::Number,
                ref more @ ..,
            ] if more.len() <= 1 => {
                arcs += usize::from(classes[1] == Class::Word);
            }
            _ if !classes.contains(&Class::Number) => {}
            _ => return false,
        }
    }
    arcs > 0
}

struct Columns<'a> {
    ends_and_delay: [usize; 3],
    tokens: Option<usize>,
    headings: Vec<&'a str>,
}

impl<'a> Columns<'a> {
    fn of(header: Option<&Header<'a>>) -> Result<Self> {
        let Some(Header { cells, .. }) = header else {
            return Ok(Self { ends_and_delay: [0, 1, 2], tokens: Some(3), headings: vec![""; 4] });
        };
        let headings: Vec<_> = cells.iter().map(|cell| heading(cell)).collect();
        let found = [0, 1, 2, 3].map(|role| column(&headings, role));
        for at in found.into_iter().flatten() {
            // `delay min` beside `delay max` is as unclear as `delay` twice.
            let first_word = |heading: &str| heading.split(' ').next().map(str::to_owned);
            let is_qualified = !HEADINGS.iter().any(|names| names.contains(&&*headings[at]));
            let is_twin = |&other: &usize| {
                headings[other] == headings[at]
                    || (is_qualified && first_word(&headings[other]) == first_word(&headings[at]))
            };
            if let Some(twin) = (at + 1..cells.len()).find(is_twin) {
                let message = format!(
                    "the columns {} and {} have the same role; keep one",
                    shown(cells[at]),
                    shown(cells[twin])
                );
                return Err(Error::new(ErrorKind::Ambiguous, message).at(cells[twin]));
            }
        }
        Ok(Self {
            ends_and_delay: [0, 1, 2].map(|role| found[role].unwrap_or(role)),
            tokens: found[3],
            headings: cells.clone(),
        })
    }

    fn is_used(&self, column: usize) -> bool {
        self.ends_and_delay.contains(&column) || self.tokens == Some(column)
    }

    /// Refuses a cell that would be ignored although it may matter.
    fn check_unused(&self, cells: &[&str]) -> Result<()> {
        let unused =
            cells.iter().enumerate().filter(|&(at, cell)| !cell.is_empty() && !self.is_used(at));
        for (at, cell) in unused {
            let name = self.headings.get(at).copied().unwrap_or_default();
            let is_index = || {
                at < self.ends_and_delay[0]
                    && ["", "#", "id", "index", "no", "nr"].contains(&&*heading(name))
            };
            if name.is_empty() && !is_index() {
                return Err(super::unnamed_column(cell));
            }
            if self.tokens.is_none() && cell.parse::<u32>().is_ok() && !is_index() {
                let message = format!(
                    "the column {} could hold the tokens; name it `tokens` if it does, and else \
                     remove it or add a column `tokens`",
                    shown(name)
                );
                return Err(Error::new(ErrorKind::Ambiguous, message).at(name));
            }
        }
        Ok(())
    }
}

/// With no `header`, the columns are in the usual order.
pub(super) fn read<'a>(table: &Table<'a>, header: Option<&Header<'a>>) -> Result<Model> {
    let columns = Columns::of(header)?;
    let [from, to, delay] = columns.ends_and_delay;
    let text = header.map_or(table.text, |header| header.rest);
    let mut cells = Vec::new();

    let (mut records, mut evidence) = (Records::new(text, table.delimiter), Evidence::default());
    while records.next(&mut cells)?.is_some() {
        evidence.add(cells.get(delay).copied().unwrap_or_default());
    }
    let marks = evidence.conclude(table.delimiter)?;

    let mut like_comments = HashSet::new();
    let (mut arcs, mut entries) = (Arcs::default(), Entries::default());
    let (mut records, mut token_cells) = (Records::new(text, table.delimiter), [false; 2]);
    while let Some(row) = records.next(&mut cells)? {
        if cells.iter().all(|cell| cell.is_empty()) {
            continue;
        }
        let cell = |at: usize, what| {
            cells.get(at).copied().filter(|cell| !cell.is_empty()).ok_or_else(|| {
                let filled =
                    counted(cells.iter().filter(|cell| !cell.is_empty()).count(), "cell", "cells");
                Error::new(
                    ErrorKind::Shape,
                    format!("this arc has no `{what}`: its row has {filled} filled"),
                )
                .at(row)
            })
        };
        let (from, to, delay) = (cell(from, "from")?, cell(to, "to")?, cell(delay, "delay")?);
        let parsed = Delay::parse(&marks.plain(delay), &mut entries).map_err(|error| {
            let is_header =
                header.is_none() && !token_cells.contains(&true) && Class::of(delay) == Class::Word;
            let hint = "if this is the header, name the columns from, to, delay and tokens";
            if is_header { error.with_hint(hint) } else { error }.at(delay)
        })?;
        columns.check_unused(&cells)?;
        let tokens = columns.tokens.and_then(|at| cells.get(at)).filter(|cell| !cell.is_empty());
        token_cells[usize::from(tokens.is_some())] = true;
        let tokens = tokens.map_or(Ok(1), |cell| {
            arcs::tokens(&marks.plain(cell)).map_err(|error| error.at(cell))
        })?;
        like_comments.extend(to.starts_with(['#', '%']).then_some(to));
        let (from, to) = (arcs.event(&cells::name(from), from)?, arcs.event(&cells::name(to), to)?);
        arcs.push(from, to, parsed, tokens).map_err(|error| error.at(row))?;
    }

    refuse_commented_events(text, table.delimiter, &like_comments)?;
    let ignored = columns
        .headings
        .iter()
        .enumerate()
        .filter(|&(at, name)| !name.is_empty() && !columns.is_used(at));
    let notes = [
        header.is_none().then(|| {
            "with no header, the columns are read as from, to, delay and tokens".to_owned()
        }),
        (token_cells == [true; 2])
            .then(|| "an arc whose `tokens` cell is empty holds 1 token".to_owned()),
        entries.note(),
    ];
    let ignored = ignored.map(|(_, name)| format!("the column {} is ignored", shown(name)));
    Ok(arcs.into_model(None)?.with_notes(ignored).with_notes(notes.into_iter().flatten()))
}

/// An arc from an event such as `#2` looks like a comment.
fn refuse_commented_events(text: &str, delimiter: Delimiter, events: &HashSet<&str>) -> Result<()> {
    let ends_cell = |character: char| match delimiter {
        Delimiter::Sign(sign) => character == char::from(sign),
        Delimiter::Spaces => character.is_whitespace(),
    };
    let lines = text.lines().take_while(|_| !events.is_empty());
    let mut leads = lines.filter_map(|line| line.trim_start().split(ends_cell).next());
    match leads.find(|lead| events.contains(lead.trim_end())) {
        None => Ok(()),
        Some(lead) => {
            let message = format!(
                "this could be a comment or an arc from {}; put the name in quotes",
                shown(lead)
            );
            Err(Error::new(ErrorKind::Ambiguous, message).at(lead))
        }
    }
}
