//! Reads a table of `from, to, delay[, tokens]` as an event graph.

use super::{
    Table,
    cells::{self, Class, Delimiter, Records},
    columns::{Columns, roles},
    extras::Extra,
    labels::are_counted,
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

/// A row that names the columns.
pub(super) struct Header<'a> {
    pub(super) delimiter: Delimiter,
    cells: Vec<&'a str>,
    /// The text below it.
    rest: &'a str,
}

impl<'a> Header<'a> {
    fn columns(mut self, table: &Table<'a>) -> Result<Columns<'a>> {
        if let Some(names) = Columns::missing(&self.cells) {
            let names = names.join("`, `");
            let message = format!(
                "the header names the ends of arcs, but no delay; call its column `{names}`"
            );
            let place = self.cells.iter().rfind(|cell| !cell.is_empty()).unwrap_or(&"");
            return Err(Error::new(ErrorKind::Shape, message).at(place));
        }
        if self.lacks_index(table) {
            self.cells.insert(0, "");
        }
        Columns::named(&self.cells)
    }

    /// R and a printout of pandas leave the column of row numbers out of the header, so that each
    /// row is a cell longer.
    fn lacks_index(&self, table: &Table<'a>) -> bool {
        let rows = || table.records(self.rest).rows();
        let is_longer = |row: &[&str]| row.len() == self.cells.len() + 1 && row.last() != Some(&"");
        let lead = |row: Vec<&'a str>| if is_longer(&row) { row[0] } else { "" };
        let leads: Vec<_> = rows().filter(|row| row.len() > 1).take(50).map(lead).collect();
        // Under `from,to,delay`, the row `1,2,5,1` could have its tokens last.
        let is_name = |cell: &&str| matches!(Class::of(cell), Class::Word | Class::Unit);
        leads.len() > 1
            && are_counted(leads)
            && rows().take(1).flatten().filter(is_name).count() >= 2
    }

    /// Looks among the first lines, and behind the `#` that NumPy puts before a header.
    ///
    /// Failing one with all its columns, it takes one that names only the two ends. Its table must
    /// not pass for a matrix with the events `from` and `to`.
    pub(super) fn find(text: &'a str, known: Option<Delimiter>) -> Option<Self> {
        let delimiters = if known.is_some() { known.as_slice() } else { &Delimiter::ALL };
        let (mut rest, mut cells, mut in_comment) = (text, Vec::new(), None);
        let mut ends_only = None;
        for _ in 0..50 {
            let (line, below) = rest.split_once('\n').unwrap_or((rest, ""));
            rest = below;
            let comment = line.strip_prefix("# ");
            for &delimiter in delimiters.iter().filter(|_| line.len() < 2_000) {
                Records::new(comment.unwrap_or(line), delimiter).next(&mut cells).ok()?;
                let found @ [Some(from), Some(to), delay, _] = roles(&cells) else { continue };
                // Spaces part the words of a sentence too.
                let is_sentence = (delimiter == Delimiter::Spaces || comment.is_some())
                    && found.iter().flatten().count() < cells.len();
                let header = Self { delimiter, cells: cells.clone(), rest };
                match (delay.is_some() && !is_sentence, comment) {
                    (true, None) => return Some(header),
                    (true, Some(_)) => in_comment = Some(header),
                    (false, None) if from.abs_diff(to) == 1 && header.is_over_arc() => {
                        ends_only.get_or_insert(header);
                    }
                    (false, _) => {}
                }
            }
        }
        in_comment.or(ends_only)
    }

    /// Whether the row below fits, and does not start with one of these names as a matrix's would.
    fn is_over_arc(&self) -> bool {
        let row = Records::new(self.rest, self.delimiter).rows().next().unwrap_or_default();
        row.len() > 2
            && row.len() == self.cells.len()
            && (row[0].is_empty() || !self.cells.contains(&row[0]))
    }
}

/// Whether the first rows are all two names and one or two numbers, under at most one row of words.
pub(super) fn looks_like_arcs(table: &Table<'_>) -> bool {
    use Class::{Number, Unit, Word};
    let mut has_arc = false;
    for cells in Records::new(table.text, table.delimiter).rows().take(50) {
        let classes: Vec<_> = cells.iter().map(|cell| table.class(cell)).collect();
        match classes[..] {
            [Word | Unit, to @ (Word | Unit), Number, ..] if cells.len() <= 4 => {
                has_arc |= to == Word
            }
            _ if !classes.contains(&Number) => {}
            _ => return false,
        }
    }
    has_arc
}

/// With no `header`, the columns are in the usual order.
pub(super) fn read<'a>(table: &Table<'a>, header: Option<Header<'a>>) -> Result<NamedModel> {
    let has_header = header.is_some();
    let (text, mut columns) = match header {
        Some(header) => (header.rest, header.columns(table)?),
        None => (table.text, Columns::named(&["from", "to", "delay", "tokens"])?),
    };
    let [from, to, delay] = columns.ends_and_delay;
    let mut cells = Vec::new();

    let (signed_rows, commented) = signed::arcs(text, table.delimiter, columns.ends_and_delay)?;
    let table = &Table { signed_rows: &signed_rows, ..*table };

    // This pass stores no arc, so too many are refused at little cost.
    let (mut records, mut evidence) = (table.records(text), Evidence::default());
    let (mut count, mut skipped) = (0, Vec::new());
    while let Some(row) = records.next(&mut cells)? {
        let is_below_header = has_header && count == 0;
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
            || Extra::of(&cells, columns.ends_and_delay, has_header && is_first).is_some()
        {
            continue;
        }
        let filled = |at: usize| cells.get(at).copied().filter(|cell| !cell.is_empty());
        let lacks = |what| {
            let filled = counted((0..cells.len()).filter_map(filled).count(), "cell", "cells");
            let message = format!("this arc has no `{what}`: its row has {filled} filled");
            Error::new(ErrorKind::Shape, message).at(row)
        };
        let cell = |at, what| filled(at).ok_or_else(|| lacks(what));
        let (from, to, delay) = (cell(from, "from")?, cell(to, "to")?, cell(delay, "delay")?);
        let parsed = marks.delay(delay, table, &mut entries).map_err(|error| {
            let is_header = !has_header && is_first && Class::of(delay) == Class::Word;
            let hint = "if this is the header, name the columns from, to, delay and tokens";
            if is_header { error.with_hint(hint) } else { error }.at(delay)
        })?;
        columns.check_unused(&cells)?;
        let tokens = columns.tokens.and_then(filled);
        token_cells[usize::from(tokens.is_some())] = true;
        let tokens = tokens.map_or(Ok(1), |cell| {
            arcs::tokens(&marks.of_cell(cell, table)).map_err(|error| error.at(cell))
        })?;
        cut = cut.or([from, to].into_iter().find(|name| table.is_cut_by_comment(row, name)));
        let (from, to) = (arcs.event(&cells::name(from), from)?, arcs.event(&cells::name(to), to)?);
        let kind = cells::name(columns.kind.and_then(filled).unwrap_or_default());
        let mode = columns.mode.and_then(filled).map(|it| arcs.mode(&cells::name(it), it));
        arcs.push((from, to), parsed, tokens, &kind, mode.transpose()?)
            .map_err(|error| error.at(row))?;
    }

    let notes = [
        (!has_header).then(|| {
            "with no header, the columns are read as from, to, delay and tokens".to_owned()
        }),
        (token_cells == [true; 2])
            .then(|| "an arc whose `tokens` cell is empty holds 1 token".to_owned()),
        commented,
        cut.map(shown).map(|name| {
            format!(
                "what follows the name {name} is taken as a comment; quotes keep it in the name"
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
