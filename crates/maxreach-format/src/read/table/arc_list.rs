//! Reads a table of `from, to, delay[, tokens]` as an event graph.

use super::{
    Table,
    cells::{self, Class, Delimiter, Records},
    extras::{self, Extra},
    labels::{counts_from, index},
    marks::Evidence,
    signed,
};
use crate::{
    Error, ErrorKind, Result,
    error::{counted, shown},
    limits,
    named::NamedModel,
    number::Entries,
    read::arcs::{self, Arcs},
};

/// What the columns may be called: from, to, delay and tokens.
const HEADINGS: [&[&str]; 4] = [
    &["from", "source", "src", "origin", "tail", "von", "van"],
    &["to", "target", "dst", "dest", "destination", "head", "nach", "naar"],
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
    /// R and a printout of pandas leave the column of row numbers out of the header, so that each row is a cell longer.
    fn aligned(&self, table: &Table<'a>) -> Self {
        let (mut records, mut row) = (table.records(self.rest), Vec::new());
        let mut leads = Vec::new();
        while leads.len() < 50 && matches!(records.next(&mut row), Ok(Some(_))) {
            let is_longer = row.len() == self.cells.len() + 1
                && row.last().is_some_and(|last| !last.is_empty());
            leads.extend(
                row.first()
                    .filter(|_| row.len() > 1)
                    .map(|lead| if is_longer { *lead } else { "" }),
            );
        }
        // Under `from,to,delay`, the row `1,2,5,1` could have its tokens last.
        let is_numbered = leads.len() > 1
            && (0..2).any(|start| counts_from(start, leads.iter().copied()))
            && self.first_row_has_names(table);
        let cells = is_numbered.then_some("").into_iter().chain(self.cells.iter().copied());
        Self { cells: cells.collect(), ..*self }
    }

    fn first_row_has_names(&self, table: &Table<'a>) -> bool {
        let mut row = Vec::new();
        let _first = table.records(self.rest).next(&mut row);
        row.iter().filter(|cell| matches!(Class::of(cell), Class::Word | Class::Unit)).count() >= 2
    }

    /// Looks among the first lines, and behind the `#` that NumPy puts before a header.
    ///
    /// Failing one with all its columns, it takes one that names only the two ends. Its table must
    /// not pass for a matrix with the events `from` and `to`.
    pub(super) fn find(text: &'a str, delimiters: &[Delimiter]) -> Option<Self> {
        let (mut rest, mut cells, mut in_comment) = (text, Vec::new(), None);
        let mut ends_only = None;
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
                } else if let [Some(from), Some(to)] = [0, 1].map(|role| column(&headings, role))
                    && from.abs_diff(to) == 1
                    && bare.len() == line.len()
                    && is_over_arc(&cells, Records::new(rest, delimiter))
                {
                    ends_only.get_or_insert(Self { delimiter, cells: cells.clone(), rest });
                }
            }
        }
        in_comment.or(ends_only)
    }
}

/// Whether the row below fits the header, and does not start with one of its names as a matrix's would.
fn is_over_arc(header: &[&str], mut below: Records<'_, '_>) -> bool {
    let mut row = Vec::new();
    let has_row = matches!(below.next(&mut row), Ok(Some(_)));
    let is_named = row.first().is_some_and(|lead| !lead.is_empty() && header.contains(lead));
    has_row && header.len() > 2 && row.len() == header.len() && !is_named
}

/// Whether the first rows are all two names and one or two numbers, under at most one row of words.
pub(super) fn looks_like_arcs(table: &Table<'_>) -> bool {
    let (mut records, mut cells) = (Records::new(table.text, table.delimiter), Vec::new());
    let mut arcs = 0;
    for _ in 0..50 {
        let Ok(Some(_)) = records.next(&mut cells) else { break };
        let classes: Vec<_> = cells.iter().map(|cell| table.class(cell)).collect();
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

#[derive(Debug)]
pub(crate) struct Columns<'a> {
    pub(crate) ends_and_delay: [usize; 3],
    pub(crate) tokens: Option<usize>,
    pub(crate) kind: Option<usize>,
    pub(crate) headings: Vec<&'a str>,
    /// For each column that is ignored, whether its cells so far are all whole numbers.
    is_whole: Vec<Option<bool>>,
}

impl<'a> Columns<'a> {
    fn of(header: Option<&Header<'a>>) -> Result<Self> {
        let Some(Header { cells, .. }) = header else {
            return Ok(Self {
                ends_and_delay: [0, 1, 2],
                tokens: Some(3),
                kind: None,
                headings: vec![""; 4],
                is_whole: Vec::new(),
            });
        };
        if let Some(names) = Self::missing(cells) {
            let message = format!(
                "the header names the ends of arcs, but no delay; call its column `{}`",
                names.join("`, `")
            );
            let place = cells.iter().rfind(|cell| !cell.is_empty()).unwrap_or(&"");
            return Err(Error::new(ErrorKind::Shape, message).at(place));
        }
        Self::named(cells)
    }

    /// The names of the first column that arcs need and these cells lack.
    pub(crate) fn missing(cells: &[&str]) -> Option<&'static [&'static str]> {
        let headings: Vec<_> = cells.iter().map(|cell| heading(cell)).collect();
        (0..3).find(|&role| column(&headings, role).is_none()).map(|role| HEADINGS[role])
    }

    pub(crate) fn named(cells: &[&'a str]) -> Result<Self> {
        let headings: Vec<_> = cells.iter().map(|cell| heading(cell)).collect();
        let found = [0, 1, 2, 3].map(|role| column(&headings, role));
        let kind = headings.iter().position(|heading| heading == "kind");
        for at in found.into_iter().flatten().chain(kind) {
            // `delay min` beside `delay max` is as unclear as `delay` twice.
            let first_word = |heading: &str| heading.split(' ').next().map(str::to_owned);
            let is_qualified =
                Some(at) != kind && !HEADINGS.iter().any(|names| names.contains(&&*headings[at]));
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
            kind,
            headings: cells.to_vec(),
            is_whole: vec![None; cells.len()],
        })
    }

    pub(crate) fn is_used(&self, column: usize) -> bool {
        self.ends_and_delay.contains(&column) || [self.tokens, self.kind].contains(&Some(column))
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

/// With no `header`, the columns are in the usual order.
pub(super) fn read<'a>(table: &Table<'a>, header: Option<&Header<'a>>) -> Result<NamedModel> {
    let header = header.map(|header| header.aligned(table));
    let header = header.as_ref();
    let mut columns = Columns::of(header)?;
    let [from, to, delay] = columns.ends_and_delay;
    let text = header.map_or(table.text, |header| header.rest);
    let mut cells = Vec::new();

    let (signed_rows, commented) = signed::arcs(text, table.delimiter, columns.ends_and_delay)?;
    let table = &Table { signed_rows: &signed_rows, ..*table };

    // This pass stores no arc, so too many are refused at little cost.
    let (mut records, mut evidence) = (table.records(text), Evidence::default());
    let (mut count, mut skipped) = (0, Vec::new());
    while let Some(row) = records.next(&mut cells)? {
        let is_below_header = header.is_some() && count == 0;
        if let Some(extra) = Extra::of(&cells, columns.ends_and_delay, is_below_header) {
            skipped.push((extra, row));
            limits::check(skipped.len(), 1_000, "rows of totals").map_err(|error| error.at(row))?;
        } else if let Some(cell) = cells.get(delay).filter(|cell| !cell.is_empty()) {
            evidence.add_delay(cell, table);
            count += 1;
            limits::check(count, limits::ARCS, "arcs").map_err(|error| error.at(row))?;
        }
    }
    let marks = evidence.conclude(table.delimiter)?;

    let (mut arcs, mut entries, mut cut) = (Arcs::default(), Entries::default(), None);
    let (mut records, mut token_cells) = (table.records(text), [false; 2]);
    while let Some(row) = records.next(&mut cells)? {
        let is_first = !token_cells.contains(&true);
        if cells.iter().all(|cell| cell.is_empty())
            || Extra::of(&cells, columns.ends_and_delay, header.is_some() && is_first).is_some()
        {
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
        let parsed = marks.delay(delay, table, &mut entries).map_err(|error| {
            let is_header = header.is_none() && is_first && Class::of(delay) == Class::Word;
            let hint = "if this is the header, name the columns from, to, delay and tokens";
            if is_header { error.with_hint(hint) } else { error }.at(delay)
        })?;
        columns.check_unused(&cells)?;
        let tokens = columns.tokens.and_then(|at| cells.get(at)).filter(|cell| !cell.is_empty());
        token_cells[usize::from(tokens.is_some())] = true;
        let tokens = tokens.map_or(Ok(1), |cell| {
            arcs::tokens(&marks.of_cell(cell, table)).map_err(|error| error.at(cell))
        })?;
        if let Some(name) = [from, to].into_iter().find(|name| table.is_cut_by_comment(row, name)) {
            cut.get_or_insert(name);
        }
        let (from, to) = (arcs.event(&cells::name(from), from)?, arcs.event(&cells::name(to), to)?);
        let kind = cells::name(columns.kind.and_then(|at| cells.get(at)).unwrap_or(&""));
        arcs.push((from, to), parsed, tokens, &kind).map_err(|error| error.at(row))?;
    }

    let notes = [
        header.is_none().then(|| {
            "with no header, the columns are read as from, to, delay and tokens".to_owned()
        }),
        (token_cells == [true; 2])
            .then(|| "an arc whose `tokens` cell is empty holds 1 token".to_owned()),
        commented,
        cut.map(|name| {
            format!(
                "what follows the name {} is taken as a comment; quotes keep it in the name",
                shown(name)
            )
        }),
        marks.note(),
    ];
    let ignored = columns.ignored()?.map(|name| format!("the column {} is ignored", shown(name)));
    let model =
        arcs.into_table_model(None)?.with_remarks_on(&entries).with_warnings(marks.warning());
    let skipped: Result<Vec<_>> =
        skipped.iter().map(|(extra, row)| extra.note(row, &model)).collect();
    Ok(model.with_notes(skipped?).with_notes(ignored).with_notes(notes.into_iter().flatten()))
}
