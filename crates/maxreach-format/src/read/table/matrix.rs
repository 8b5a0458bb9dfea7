//! Reads a table as a matrix: finds its columns, then its entries.

use maxreach_core::Scalar;

use super::{
    Table, Times,
    cells::{Class, Delimiter},
    labels::{self, Labels},
    layout::{Layout, layout},
    marks::Evidence,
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
    let header_end = layout.header.as_ref().map(|header| survey.rows[header.0].last + 1);
    check_widths(table, body, &frame, layout.named_rows, header_end)?;

    let mut notes = Vec::new();
    let header = layout.header.as_ref();
    let is_skipped =
        |&nth: &usize| !layout.body.contains(&nth) && header.is_none_or(|header| header.0 != nth);
    let skipped: Vec<_> = (0..survey.rows.len()).filter(is_skipped).collect();
    if let Some(&first) = skipped.first() {
        refuse_second_table(body, skipped.iter().map(|&nth| &survey.rows[nth]))?;
        refuse_time_stamp(table, body, skipped.iter().map(|&nth| &survey.rows[nth]))?;
        if header.is_none_or(|header| header.1.len() == 1) {
            refuse_skipped_rows(table, &frame, body, skipped.iter().map(|&nth| &survey.rows[nth]))?;
        }
        let text = shown(survey.rows[first].text.trim_matches([',', ';', '\t', ' ', '"']));
        let more = if skipped.len() > 1 {
            format!(", with {} more", skipped.len() - 1)
        } else {
            String::new()
        };
        notes.push(format!("the line {text} is taken as a title or a remark and skipped{more}"));
    }
    let is_padded = frame.first_column > 0 || (survey.blanks_below > 0 && body[0].cells > events);
    if is_padded && header.is_none() && !layout.named_rows {
        notes.push("empty rows and columns around the matrix are no events; write -inf in them if they are".to_owned());
    }
    let row_labels: Option<Vec<_>> =
        layout.named_rows.then(|| body.iter().map(|row| row.lead).collect());
    let Labels { names, order, note, warning } =
        labels::reconcile(row_labels.as_deref(), header.map(|header| &header.1[..]), events)?;

    let columns = frame.first_column..frame.first_column + events;
    let (mut evidence, mut cells) = (Evidence::default(), Vec::new());
    let may_hold_comma = |text: &str| match table.delimiter {
        Delimiter::Sign(b',') => text.contains('"') || text.contains('\''),
        _ => text.contains(','),
    };
    let may_hold_durations = table.is_sheet || table.times == Times::Delays;
    for row in body.iter().filter(|row| {
        may_hold_durations
            || !row.text.is_ascii()
            || row.text.contains('.')
            || may_hold_comma(row.text)
    }) {
        table.split(row, &mut cells)?;
        cells
            .iter()
            .take(columns.end)
            .skip(columns.start)
            .for_each(|cell| evidence.add_delay(cell, table));
    }
    let marks = evidence.conclude(table.delimiter)?;

    let (mut rows, mut entries) = (Rows::default(), Entries::default());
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
    let only_count =
        |labels: &[&str]| (0..2).any(|start| labels::counts_from(start, labels.iter().copied()));
    if row_labels.is_some_and(|labels| !only_count(&labels)) {
        return Ok(model);
    }
    let top = header.map_or(body[0].text, |header| survey.rows[header.0].text);
    doubts::unless_arcs(model).map_err(|error| error.at(top))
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
        fits.then(|| {
            let spaced = body
                .iter()
                .flat_map(|row| std::iter::repeat_n(None, row.blanks_above).chain([Some(row)]));
            Frame {
                rows: spaced.chain(std::iter::repeat(None)).take(events).collect(),
                first_column,
            }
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
    header_end: Option<usize>,
) -> Result<()> {
    let (start, events) = (frame.first_column, frame.rows.len());
    let name_column = body.iter().map(|row| row.first).min().filter(|_| named_rows);
    if let Some(row) = body.iter().find(|row| name_column.is_some_and(|column| row.first != column))
    {
        return Err(Error::new(ErrorKind::Name, "this row has no name, although the others have")
            .at(row.text));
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
    let is_framed = table.is_sheet && header_end.is_some_and(|end| end >= start + events);
    if body.iter().all(|row| width(row) == events || (is_framed && width(row) < events)) {
        return refuse_matlab_rows(table, body);
    }
    let model = body.iter().position(|row| width(row) == events).unwrap_or(0);
    let expected = width(&body[model]);
    match body.iter().position(|row| width(row) != expected) {
        Some(odd) => {
            let other =
                if model == 0 { "the first row".to_owned() } else { format!("row {}", model + 1) };
            Err(rows::ragged(odd, width(&body[odd]), &other, expected).at(body[odd].text))
        }
        None => {
            let error = not_square(events, expected).at(body[0].text);
            let counts = |start| {
                table.filled_cells(&body[0]).is_ok_and(|cells| labels::counts_from(start, cells))
            };
            Err(if events == expected + 1 && (counts(0) || counts(1)) {
                error.with_hint("if the first row only numbers the columns, remove it")
            } else if table.is_sheet && expected < events {
                error.with_hint("if its last columns are empty, write -inf in them")
            } else {
                super::hint_at_arcs(error, expected)
            })
        }
    }
}

/// Rows of numbers above the matrix are no title, and either table could be the one that is meant.
fn refuse_second_table<'a>(
    body: &[Row<'_>],
    skipped: impl Iterator<Item = &'a Row<'a>>,
) -> Result<()> {
    let data: Vec<_> = skipped.filter(|row| row.is_data() && row.filled > 1).collect();
    let is_event = |row: &&&Row<'_>| body.iter().any(|own| own.lead == row.lead);
    // A line such as `Version, 3` holds one number.
    let wide = || data.iter().filter(|row| row.filled > 2 || !row.starts_with_word());
    let Some(row) = data.iter().find(is_event).or(wide().nth(1).and(wide().next())) else {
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
fn refuse_time_stamp<'a>(
    table: &Table<'_>,
    body: &[Row<'_>],
    skipped: impl Iterator<Item = &'a Row<'a>>,
) -> Result<()> {
    let is_outnumbered =
        body.len() == 1 || skipped.filter(|row| row.filled > 1).count() >= body.len();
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
fn refuse_skipped_rows<'a>(
    table: &Table<'_>,
    frame: &Frame<'_, '_>,
    body: &[Row<'_>],
    skipped: impl Iterator<Item = &'a Row<'a>>,
) -> Result<()> {
    let width = body.iter().map(|row| row.cells).min().unwrap_or(0);
    let name_columns = usize::from(body[0].first < frame.first_column);
    let spare = width.saturating_sub(frame.rows.len() + name_columns);
    let is_alike = |row: &&Row<'_>| match table.is_sheet {
        true => name_columns == 1 && row.filled > 1 && row.blanks_above == 0,
        false => row.cells == width,
    };
    let alike: Vec<_> = skipped.filter(is_alike).collect();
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
