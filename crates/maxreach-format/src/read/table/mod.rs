//! Delimited text, which holds a matrix or a list of arcs.

mod arc_list;
pub(super) mod cells;
mod class;
mod columns;
pub(super) mod dates;
mod extras;
mod labels;
mod layout;
mod margin;
mod marks;
mod matrix;
mod signed;
mod survey;
mod totals;

use self::{
    arc_list::Header,
    cells::{Class, Delimiter, Records},
    margin::Margin,
    survey::Row,
};
pub(super) use self::{
    columns::Columns,
    marks::{Evidence, Marks},
};
use crate::{Error, ErrorKind, Result, System, error::shown, named::NamedModel, number::clock};

/// What a sheet's duration starts with, which leaves it a number.
pub(super) const DURATION: char = '+';

#[derive(Clone, Copy)]
struct Table<'a> {
    text: &'a str,
    delimiter: Delimiter,
    /// From a workbook, whose rows end at their last filled cell.
    is_sheet: bool,
    times: Times,
    margin: Option<Margin>,
    /// The lines that are rows although they start with a comment sign.
    signed_rows: &'a [&'a str],
}

/// What cells such as `6:04` are in a table.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Times {
    Absent,
    Delays,
    /// Those of trains that are known by their departures.
    Names,
}

impl<'a> Table<'a> {
    fn new(text: &'a str, delimiter: Delimiter) -> Self {
        let follows_digit = |(at, _)| text[..at].ends_with(char::is_numeric);
        let has_times = text.match_indices(':').any(follows_digit)
            || text.match_indices(" day").any(follows_digit);
        let times = if has_times { Times::Delays } else { Times::Absent };
        Self { text, delimiter, is_sheet: false, times, margin: None, signed_rows: &[] }
    }

    #[inline]
    fn class(&self, cell: &str) -> Class {
        if self.is_time_as_name(cell) { Class::Word } else { Class::of(cell) }
    }

    fn is_time_as_name(&self, cell: &str) -> bool {
        self.times == Times::Names && clock::is_time(cell)
    }

    fn records(&self, part: &'a str) -> Records<'a, 'a> {
        Records::new(part, self.delimiter).with_signed_rows(self.signed_rows)
    }

    /// Whether the row ends in this cell, with no quotes, and a comment follows it.
    fn is_cut_by_comment(&self, row: &str, cell: &str) -> bool {
        let end = |part: &str| part.as_ptr().addr() + part.len();
        let after = self.text.get(end(row).wrapping_sub(self.text.as_ptr().addr())..);
        end(cell) == end(row.trim_end())
            && after.is_some_and(|after| after.starts_with(['#', '%', '/']))
    }

    /// Whether the cell is a sheet's number, which has no locale. A sheet's texts are in quotes.
    fn is_numeric(&self, cell: &str) -> bool {
        let offset = cell.as_ptr().addr().wrapping_sub(self.text.as_ptr().addr());
        self.is_sheet && self.text.get(..offset).is_some_and(|before| !before.ends_with('"'))
    }

    fn split(&self, row: &Row<'a>, cells: &mut Vec<&'a str>) -> Result<()> {
        self.records(row.text).next(cells)?;
        self.margin.inspect(|margin| margin.arrange(cells));
        Ok(())
    }

    fn filled_cells(&self, row: &Row<'a>) -> Result<Vec<&'a str>> {
        let mut cells = Vec::new();
        self.split(row, &mut cells)?;
        cells.retain(|cell| !cell.is_empty());
        Ok(cells)
    }
}

/// Reads a matrix, or arcs if the header or the rows say so.
pub(super) fn read(text: &str) -> Result<NamedModel> {
    read_file(text, false)
}

/// Reads arcs, even if they look like a matrix.
pub(super) fn read_arcs(text: &str) -> Result<NamedModel> {
    read_file(text, true)
}

fn read_file(text: &str, as_arcs: bool) -> Result<NamedModel> {
    let (stated, text) = Delimiter::stated(text);
    let header = Header::find(text, stated);
    let delimiter = header.as_ref().map(|header| header.delimiter).or(stated);
    let delimiter = delimiter.unwrap_or_else(|| Delimiter::guess(text));
    read_table(Table::new(text, delimiter), header, as_arcs)
}

/// Reads a sheet that has been written out with commas, one row a line. Its texts are in quotes, and
/// its durations are seconds that start with [`DURATION`].
pub(super) fn read_sheet(text: &str, has_merged_time: bool, as_arcs: bool) -> Result<NamedModel> {
    let table = Table { is_sheet: true, ..Table::new(text, Delimiter::Sign(b',')) };
    // A time in merged cells could stand for one delay or for each, so it is only ever a name.
    let times = if has_merged_time { Times::Names } else { table.times };
    read_table(Table { times, ..table }, Header::find(text, Some(table.delimiter)), as_arcs)
}

/// Whether a cell holds a number, in any notation that a table allows.
pub(super) fn is_number(cell: &str) -> bool {
    Class::of(cell) == Class::Number
}

fn read_table<'a>(
    table: Table<'a>,
    header: Option<Header<'a>>,
    as_arcs: bool,
) -> Result<NamedModel> {
    if as_arcs || header.is_some() {
        return arc_list::read(&table, header);
    }
    // Times are names only around delays that are all plain numbers.
    let as_names = (table.times == Times::Delays)
        .then(|| read_unheaded(&Table { times: Times::Names, ..table }));
    let is_sound = |model: &NamedModel| model.warnings.is_empty() && clock::is_time(&model.name(0));
    match as_names.and_then(Result::ok) {
        Some(model) if has_delay(&model) && (model.events() > 1 || is_sound(&model)) => Ok(model),
        doubtful => read_unheaded(&table)
            .or_else(|error| doubtful.filter(|it| has_delay(it) || is_sound(it)).ok_or(error)),
    }
}

/// Whether any delay is neither ε nor 0, which need no unit.
fn has_delay(model: &NamedModel) -> bool {
    match model.system() {
        System::Matrix { upper, .. } => {
            (0..upper.rows()).flat_map(|row| upper.row(row)).any(|it| it.1 != 0.into())
        }
        System::Graph { upper, .. } => upper.places().iter().any(|it| it.delay != 0.into()),
    }
}

/// Reads a table that has no header of arcs.
fn read_unheaded(table: &Table<'_>) -> Result<NamedModel> {
    match arc_list::looks_like_arcs(table) {
        true => arc_list::read(table, None),
        false => signed::read_matrix(table, read_matrix),
    }
}

fn read_matrix(table: &Table<'_>) -> Result<NamedModel> {
    let beside = |margin: Margin| {
        let model = totals::read(&Table { margin: Some(margin), ..*table }).ok()?;
        Some(model.with_notes([margin.note.to_owned()]))
    };
    match totals::read(table) {
        Err(error) if matches!(error.kind(), ErrorKind::Shape | ErrorKind::Name) => {
            let finders = [Margin::find, Margin::find_index];
            finders.iter().find_map(|find| beside(find(table)?)).ok_or(error)
        }
        read => read,
    }
}

fn unnamed_column(cell: &str) -> Error {
    Error::new(ErrorKind::Shape, format!("{} lies in a column that has no name", shown(cell)))
        .at(cell)
}

fn hint_at_arcs(error: Error, columns: usize) -> Error {
    match columns {
        3 | 4 => error.with_hint(
            "if the rows are arcs, add the header from,to,delay,tokens or name their format, arcs, with the setting `format`",
        ),
        _ => error,
    }
}
