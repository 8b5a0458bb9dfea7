//! Reads a table as a matrix: finds its columns, then its entries.

use std::{
    iter::{repeat, repeat_n},
    ops::Range,
};

use maxreach_core::Scalar;

use super::{
    Table, Times,
    cells::{Class, Delimiter},
    labels::{self, Labels},
    layout::{Layout, layout},
    marks::{Evidence, Marks},
    survey::{Row, Survey},
    unnamed_column,
};
use crate::{
    Error, ErrorKind, Result,
    error::shown,
    named::{NamedModel, not_square},
    number::{Entries, clock, short_decimal},
    read::{
        doubts,
        rows::{self, Rows},
    },
};

/// Where the entries lie.
struct Frame<'a, 'r> {
    /// `None` is a row of empty cells.
    rows: Vec<Option<&'r Row<'a>>>,
    first_column: usize,
}

pub(super) fn read<'a>(table: &Table<'a>, survey: &Survey<'a>) -> Result<NamedModel> {
    let mut layout = layout(table, &survey.rows)?;
    let body = &survey.rows[layout.body.clone()];
    let frame = frame(table, survey, &mut layout)?;
    let events = frame.rows.len();
    rows::check_dense(events)?;
    let header = layout.header.as_ref().map(|(nth, labels)| (&survey.rows[*nth], &labels[..]));
    let (header, column_labels) = header.unzip();
    check_widths(table, body, &frame, layout.named_rows, header)?;

    let mut notes = Vec::new();
    let around = survey.rows[..layout.body.start].iter().chain(&survey.rows[layout.body.end..]);
    let skipped: Vec<_> =
        around.filter(|&row| header.is_none_or(|it| !std::ptr::eq(it, row))).collect();
    if let [first, others @ ..] = &skipped[..] {
        refuse_second_table(body, &skipped)?;
        refuse_time_stamp(table, body, &skipped)?;
        if column_labels.is_none_or(|labels| labels.len() == 1) {
            refuse_skipped_rows(table, &frame, body, &skipped)?;
        }
        let text = shown(first.text.trim_matches([',', ';', '\t', ' ', '"']));
        let more = if others.is_empty() { "" } else { &format!(", with {} more", others.len()) };
        notes.push(format!("the line {text} is taken as a title or a remark and skipped{more}"));
    }
    let is_padded = frame.first_column > 0 || (survey.blanks_below > 0 && body[0].cells > events);
    if is_padded && header.is_none() && !layout.named_rows {
        notes.push("empty rows and columns around the matrix are no events; write -inf in them if they are".to_owned());
    }
    let row_labels: Option<Vec<_>> =
        layout.named_rows.then(|| body.iter().map(|row| row.lead).collect());
    let Labels { names, order, note, warning } =
        labels::reconcile(row_labels.as_deref(), column_labels, events)?;

    let columns = frame.first_column..frame.first_column + events;
    let marks = marks(table, body, &columns)?;
    let (mut rows, mut entries, mut cells) = (Rows::default(), Entries::default(), Vec::new());
    for row in &frame.rows {
        cells.clear();
        row.map(|row| table.split(row, &mut cells)).transpose()?;
        let mut passed_over =
            cells.iter().take(columns.start).filter(|cell| !cell.is_empty()).skip(1);
        if let Some(cell) = passed_over.find(|cell| table.class(cell) != Class::Word) {
            return Err(unnamed_column(cell));
        }
        for &column in &order {
            let cell = cells.get(columns.start + column).copied().unwrap_or_default();
            match short_decimal(cell) {
                Some((integer, 0)) => rows.push(Ok(Scalar::from(integer).into()), cell),
                _ => rows.push(marks.delay(cell, table, &mut entries), cell),
            }?;
        }
        rows.end_row(row.map_or("", |row| row.text))?;
    }
    let model = rows.into_model(names)?.with_notes(notes).with_notes(note);
    let has_times = table.times == Times::Delays;
    let warning = warning.or_else(|| has_times.then(|| doubts::on_rising_times(&model))?);
    let model = model.with_notes(marks.note()).with_remarks_on(&entries);
    let model = model.with_warnings(warning.into_iter().chain(marks.warning()));
    if row_labels.is_some_and(|labels| !labels::are_counted(labels)) {
        return Ok(model);
    }
    doubts::unless_arcs(model).map_err(|error| error.at(header.unwrap_or(&body[0]).text))
}

/// How the entries write their numbers. A row that can show nothing of that is not split.
fn marks<'a>(table: &Table<'a>, body: &[Row<'a>], columns: &Range<usize>) -> Result<Marks> {
    let may_hold_comma = |text: &str| match table.delimiter {
        Delimiter::Sign(b',') => text.contains('"') || text.contains('\''),
        _ => text.contains(','),
    };
    let may_hold_marks =
        |text: &str| !text.is_ascii() || text.contains('.') || may_hold_comma(text);
    let may_hold_durations = table.is_sheet || table.times == Times::Delays;
    let (mut evidence, mut cells) = (Evidence::default(), Vec::new());
    for row in body.iter().filter(|row| may_hold_durations || may_hold_marks(row.text)) {
        table.split(row, &mut cells)?;
        let entries = cells.iter().take(columns.end).skip(columns.start);
        entries.for_each(|cell| evidence.add_delay(cell, table));
    }
    evidence.conclude(table.delimiter)
}

/// Places the square, and drops from the layout a header that turns out to be a title.
fn frame<'a, 'r>(
    table: &Table<'_>,
    survey: &'r Survey<'a>,
    layout: &mut Layout<'a>,
) -> Result<Frame<'a, 'r>> {
    let body = &survey.rows[layout.body.clone()];
    let first = body.iter().map(|row| row.first).min().unwrap_or(0);
    let end = body.iter().map(|row| row.last + 1).max().unwrap_or(0);
    let width =
        if table.is_sheet { end } else { body.iter().map(|row| row.cells).min().unwrap_or(0) };
    let blanks_below =
        survey.rows.get(layout.body.end).map_or(survey.blanks_below, |row| row.blanks_above);
    let plain = |first_column| Frame { rows: body.iter().map(Some).collect(), first_column };
    // The frame in which blank rows are rows of ε, if that makes `events` of them.
    let with_blanks = |first_column, events: usize| {
        let counted = body.len() + body.iter().map(|row| row.blanks_above).sum::<usize>();
        let fits = counted == events || (counted < events && counted + blanks_below == events);
        let spaced =
            body.iter().flat_map(|row| repeat_n(None, row.blanks_above).chain([Some(row)]));
        fits.then(|| Frame {
            rows: spaced.chain(repeat(None)).take(events).collect(),
            first_column,
        })
    };

    if let Some((header, labels)) = &layout.header {
        let header = &survey.rows[*header];
        let corners = 0..=usize::from(layout.named_rows);
        if corners.into_iter().any(|corner| labels.len() == body.len() + corner) {
            let aligned = (header.last + 1).saturating_sub(body.len());
            return Ok(plain(if layout.named_rows { aligned.max(first + 1) } else { aligned }));
        }
        let is_as_wide = table.is_sheet || header.cells == body[0].cells;
        if is_as_wide && header.last + 1 >= end && header.first <= first + 1 {
            let columns =
                header.last + 1 - if layout.named_rows { first + 1 } else { header.first };
            let frame = with_blanks(header.first, columns).filter(|_| !layout.named_rows);
            if columns != body.len() {
                return frame.ok_or_else(|| not_square(body.len(), columns).at(header.text));
            }
            let message = "a column of the header has no name";
            return Err(Error::new(ErrorKind::Shape, message).at(header.text));
        }
        layout.header = None;
    }
    if layout.named_rows {
        return Ok(plain(first + 1));
    }

    let events = body.len();
    let has_gaps = body[1..].iter().any(|row| row.blanks_above > 0);
    if width == events && end <= width {
        return Ok(plain(0));
    }
    if end - first > events {
        return Ok(with_blanks(0, width).unwrap_or_else(|| plain(first)));
    }
    let ambiguous = |cause: &str| {
        let message = format!("{cause}; write -inf in them, or remove them");
        Err(Error::new(ErrorKind::Ambiguous, message).at(body[0].text))
    };
    if width > events && (has_gaps || end - first < events) && with_blanks(0, width).is_some() {
        return ambiguous("the empty rows and columns could be events with no arcs, or mere gaps");
    }
    if end - first < events && first > 0 && width > events {
        return ambiguous("it is not clear which of the empty columns belong to the matrix");
    }
    Ok(plain(first))
}

fn check_widths(
    table: &Table<'_>,
    body: &[Row<'_>],
    frame: &Frame<'_, '_>,
    named_rows: bool,
    header: Option<&Row<'_>>,
) -> Result<()> {
    let (start, events) = (frame.first_column, frame.rows.len());
    let name_column = body.iter().map(|row| row.first).min().unwrap_or(0);
    if let Some(row) = body.iter().find(|row| named_rows && row.first != name_column) {
        let message = "this row has no name, although the others have";
        return Err(Error::new(ErrorKind::Name, message).at(row.text));
    }
    let reach = body.iter().map(|row| row.last + 1).max().unwrap_or(0);
    let width = |row: &Row<'_>| {
        // Empty cells past the matrix are padding, and a sheet stores none.
        let cells =
            if table.is_sheet { reach } else { row.cells.min((row.last + 1).max(start + events)) };
        cells.saturating_sub(start)
    };
    if let Some(row) = body.iter().find(|row| !named_rows && row.first < start) {
        return Err(unnamed_column(row.lead));
    }
    let is_framed = table.is_sheet && header.is_some_and(|it| it.last + 1 >= start + events);
    if body.iter().all(|row| width(row) == events || (is_framed && width(row) < events)) {
        return refuse_matlab_rows(table, body);
    }
    let model = body.iter().position(|row| width(row) == events).unwrap_or(0);
    let expected = width(&body[model]);
    if let Some(odd) = body.iter().position(|row| width(row) != expected) {
        let other = if model == 0 { "the first row" } else { &format!("row {}", model + 1) };
        return Err(rows::ragged(odd, width(&body[odd]), other, expected).at(body[odd].text));
    }
    let error = not_square(events, expected).at(body[0].text);
    Err(if events == expected + 1 && table.filled_cells(&body[0]).is_ok_and(labels::are_counted) {
        error.with_hint("if the first row only numbers the columns, remove it")
    } else if table.is_sheet && expected < events {
        error.with_hint("if its last columns are empty, write -inf in them")
    } else {
        super::hint_at_arcs(error, expected)
    })
}

/// Rows of numbers above the matrix are no title, and either table could be the one that is meant.
fn refuse_second_table(body: &[Row<'_>], skipped: &[&Row<'_>]) -> Result<()> {
    let data = || skipped.iter().filter(|row| row.is_data() && row.filled > 1);
    let namesake = data().find(|row| body.iter().any(|own| own.lead == row.lead));
    // A line such as `Version, 3` holds one number.
    let wide = || data().filter(|row| row.filled > 2 || !row.starts_with_word());
    let Some(row) = namesake.or(wide().nth(1).and(wide().next())) else {
        return Ok(());
    };
    let message = format!(
        "this row belongs to another table than the one that starts with {}; keep one table in a \
         file or a sheet",
        shown(body[0].text)
    );
    Err(Error::new(ErrorKind::Ambiguous, message).at(row.text))
}

/// A line such as `Saved, 12:30` must not be all that is read of a table of text.
fn refuse_time_stamp(table: &Table<'_>, body: &[Row<'_>], skipped: &[&Row<'_>]) -> Result<()> {
    let is_outnumbered =
        body.len() == 1 || skipped.iter().filter(|row| row.filled > 1).count() >= body.len();
    if table.times != Times::Delays || !is_outnumbered {
        return Ok(());
    }
    let Some(time) = table.filled_cells(&body[0])?.into_iter().find(|cell| clock::is_time(cell))
    else {
        return Ok(());
    };
    let message = "this time could be a remark, and the lines around it hold no numbers; if it is a delay, remove them";
    Err(Error::new(ErrorKind::Ambiguous, message).at(time))
}

/// Lines of text and as many empty columns could together be more events.
fn refuse_skipped_rows(
    table: &Table<'_>,
    frame: &Frame<'_, '_>,
    body: &[Row<'_>],
    skipped: &[&Row<'_>],
) -> Result<()> {
    let width = body.iter().map(|row| row.cells).min().unwrap_or(0);
    let name_columns = usize::from(body[0].first < frame.first_column);
    let spare = width.saturating_sub(frame.rows.len() + name_columns);
    let is_alike = |row: &&Row<'_>| match table.is_sheet {
        true => name_columns == 1 && row.filled > 1 && row.blanks_above == 0,
        false => row.cells == width,
    };
    let alike: Vec<_> = skipped.iter().copied().filter(is_alike).collect();
    // A sheet always has more empty columns.
    if !(1..=alike.len()).contains(&if table.is_sheet { 1 } else { spare }) {
        return Ok(());
    }
    let message = "this line could be a remark or a row of the matrix; remove it, or write -inf in the empty cells";
    Err(Error::new(ErrorKind::Ambiguous, message).at(alike[0].text))
}

/// `1,2;` over `3,4;` is MATLAB without brackets, or decimal commas beside an empty column.
fn refuse_matlab_rows(table: &Table<'_>, body: &[Row<'_>]) -> Result<()> {
    let is_pair = |row: &Row<'_>| row.cells == 2 && row.last == 0 && row.lead.contains(',');
    if table.delimiter == Delimiter::Sign(b';') && body.len() == 2 && body.iter().all(is_pair) {
        let message = "the commas could part the entries or be decimal commas; put the matrix in \
                       brackets, or write -inf in the empty cells";
        return Err(Error::new(ErrorKind::Ambiguous, message).at(body[0].text));
    }
    Ok(())
}
