//! One file of a feed, row by row, of which only the row in hand is in memory.

use std::{
    borrow::Cow,
    cell::Cell,
    io::{self, Read},
};

use csv::ByteRecord;
use encoding_rs::WINDOWS_1252;
use encoding_rs_io::DecodeReaderBytesBuilder;

use super::Remarks;
use crate::{
    Charset, Date, Error, ErrorKind, Result,
    error::{counted, shown},
    limits,
    read::watch,
};

const BUFFER: usize = 1 << 16;

/// A text with `\n` after every line, so that rows have their line numbers, and within its limits.
struct Lines<'a> {
    inner: Box<dyn Read + 'a>,
    /// The last byte that `inner` gave.
    last: u8,
    room: usize,
    /// The bytes since a row last ended, as the reader holds all of a row that never does.
    in_row: usize,
}

impl Read for Lines<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let (length, before) = (self.inner.read(buffer)?, self.last);
        let Some(&last) = buffer[..length].last() else {
            self.last = b'\n';
            return (&b"\n"[..usize::from(!matches!(before, b'\n' | b'\r'))]).read(buffer);
        };
        (self.last, self.in_row) = (last, self.in_row + length);
        if self.in_row > limits::ROW_BYTES + BUFFER {
            let error = limits::passed(limits::ROW_BYTES, "bytes in one row");
            return Err(io::Error::other(error.with_hint("is a quote not closed?").message()));
        }
        let too_long = || io::Error::other("the file is larger than it says, and past the limit");
        self.room = self.room.checked_sub(length).ok_or_else(too_long)?;
        let (mut kept, mut next) = (0, usize::from(before == b'\r' && buffer[0] == b'\n'));
        while let Some(end) = memchr::memchr(b'\r', &buffer[next..length]).map(|at| next + at) {
            buffer[end] = b'\n';
            buffer.copy_within(next..=end, kept);
            kept += end + 1 - next;
            next = end + 1 + usize::from(buffer[end + 1..length].starts_with(b"\n"));
        }
        if kept < next {
            buffer.copy_within(next..length, kept);
        }
        match kept + length - next {
            0 => self.read(buffer),
            length => Ok(length),
        }
    }
}

pub(super) struct Table<'a> {
    reader: csv::Reader<Lines<'a>>,
    header: Row,
    /// The cells that a row needs, up to the last column that is required.
    needed: usize,
    /// Whether a cell may go on over several lines. Where no other file would miss the rows that a
    /// stray quote swallows, none may.
    takes_breaks: bool,
}

#[derive(Clone, Copy)]
pub(super) struct Column {
    name: &'static str,
    /// Past all cells if the file has no such column.
    position: usize,
}

impl Column {
    fn is_there(self) -> bool {
        self.position != usize::MAX
    }
}

#[derive(Clone, Default)]
pub(super) struct Row {
    file: String,
    cells: ByteRecord,
    /// The line that follows it.
    next_line: u64,
    /// Whether a text so far was not UTF-8.
    has_guessed: Cell<bool>,
}

impl<'a> Table<'a> {
    pub(super) fn new(
        reader: Box<dyn Read + 'a>,
        file: String,
        most_bytes: usize,
        charset: Option<Charset>,
    ) -> Result<Self> {
        let mut decoder = DecodeReaderBytesBuilder::new();
        decoder.encoding(charset.map(|it| it.0)).bom_override(true).strip_bom(true);
        let mut text = decoder.utf8_passthru(true).build(reader);
        // A spreadsheet may have saved it with another sign between the cells.
        let mut head = Vec::new();
        text.by_ref().take(200).read_to_end(&mut head).map_err(|it| broken(it.into()))?;
        let delimiter = head.iter().copied().find(|it| b",;\t".contains(it)).unwrap_or(b',');
        let inner = Box::new(io::Cursor::new(head).chain(text));
        let lines = Lines { inner, last: b'\n', room: most_bytes, in_row: 0 };
        let mut builder = csv::ReaderBuilder::new();
        builder.delimiter(delimiter).has_headers(false).flexible(true).buffer_capacity(BUFFER);
        let mut header = Row { file, ..Row::default() };
        let mut reader = builder.from_reader(lines);
        header.advance(&mut reader)?;
        Ok(Self { reader, header, needed: 0, takes_breaks: false })
    }

    /// Whether it has not even a header.
    pub(super) fn is_empty(&self) -> bool {
        self.header.cells.is_empty()
    }

    /// For a file with descriptions, whose ids other files refer to.
    pub(super) fn with_line_breaks(self) -> Self {
        Self { takes_breaks: true, ..self }
    }

    /// Columns that a file may lack. Their cells are then blank.
    pub(super) fn optional<const N: usize>(&self, names: [&'static str; N]) -> Result<[Column; N]> {
        let mut columns = names.map(|name| Column { name, position: usize::MAX });
        for (position, heading) in self.header.cells.iter().enumerate() {
            let heading = heading.trim_ascii();
            let heading = heading
                .strip_prefix(b"\"")
                .and_then(|it| it.strip_suffix(b"\""))
                .unwrap_or(heading);
            for column in
                columns.iter_mut().filter(|it| heading.eq_ignore_ascii_case(it.name.as_bytes()))
            {
                if std::mem::replace(&mut column.position, position) != usize::MAX {
                    return Err(self.header.fault(
                        *column,
                        ErrorKind::Name,
                        "is the name of two columns",
                    ));
                }
            }
        }
        Ok(columns)
    }

    /// Columns that a file must have, unless it is empty.
    pub(super) fn columns<const N: usize>(
        &mut self,
        names: [&'static str; N],
    ) -> Result<[Column; N]> {
        let columns = self.optional(names)?;
        for column in columns.iter().filter(|_| !self.header.cells.is_empty()) {
            if !column.is_there() {
                let message = format!("the column `{}` is missing", column.name);
                return Err(self.header.blame(None, Error::new(ErrorKind::Name, message)));
            }
            self.needed = self.needed.max(column.position + 1);
        }
        Ok(columns)
    }

    /// Calls `read` with each row. It answers whether the row is new, and not one that stands twice.
    pub(super) fn each(
        mut self,
        remarks: &mut Remarks,
        mut read: impl FnMut(&Row) -> Result<bool>,
    ) -> Result<()> {
        let (mut row, width) = (self.header.clone(), self.header.cells.len());
        let (mut short, mut repeated) = (0, 0);
        loop {
            let line = row.next_line;
            if !row.advance(&mut self.reader)? {
                break;
            }
            let refuse = |message| Err(row.blame(None, Error::new(ErrorKind::Shape, message)));
            if row.next_line != line + 1 && !self.takes_breaks && row.breaks() > 0 {
                return refuse("a quote in this row is not closed on its line".into());
            }
            let cells = row.cells.len();
            if cells < self.needed
                || row.cells.iter().skip(width).any(|it| !it.trim_ascii().is_empty())
            {
                let cells = counted(cells, "cell", "cells");
                return refuse(format!("this row has {cells}, but the header has {width}"));
            }
            short += usize::from(cells < width);
            repeated += usize::from(!read(&row).map_err(|error| row.blame(None, error))?);
        }
        let found = [
            (
                short,
                "row is short, and its last cells are taken to be blank",
                "rows are short, and their last cells are taken to be blank",
            ),
            (repeated, "row stands twice, and counts once", "rows stand twice, and count once"),
        ];
        let found = found
            .into_iter()
            .filter(|it| it.0 > 0)
            .map(|(count, one, many)| counted(count, one, many));
        let guess = "what is not UTF-8 is read as windows-1252; if that is wrong, name the character \
                     set with the setting `charset`";
        let found = found.chain(row.has_guessed.get().then(|| guess.into()));
        remarks.notes.extend(found.map(|note| format!("{}: {note}", row.file)));
        Ok(())
    }
}

fn broken(error: csv::Error) -> Error {
    Error::new(ErrorKind::Io, format!("cannot read the file: {error}"))
}

impl Row {
    /// Moves on to the next row that is not blank, if there is one.
    fn advance(&mut self, reader: &mut csv::Reader<Lines<'_>>) -> Result<bool> {
        loop {
            watch::proceed(1)?;
            let read = reader.read_byte_record(&mut self.cells).map_err(|error| {
                broken(error)
                    .prefixed(format!("from line {}", self.next_line.max(1)))
                    .in_file(&self.file)
            })?;
            (self.next_line, reader.get_mut().in_row) = (reader.position().line(), 0);
            // DOS ends a file with Ctrl-Z.
            if !read
                || self.cells.as_slice().iter().any(|&it| it != 0x1a && !it.is_ascii_whitespace())
            {
                return Ok(read);
            }
        }
    }

    fn breaks(&self) -> usize {
        memchr::memchr_iter(b'\n', self.cells.as_slice()).count()
    }

    /// Puts an error at a cell or at the whole row, unless it has its place.
    fn blame(&self, column: Option<Column>, mut error: Error) -> Error {
        if error.location().is_some() {
            return error;
        }
        let (mut text, mut span) = (String::new(), None);
        for (position, cell) in self.cells.iter().enumerate() {
            text.extend((position > 0).then_some(','));
            let start = text.len();
            text += &String::from_utf8_lossy(cell);
            span = span.or(column.filter(|it| it.position == position).map(|_| start..text.len()));
        }
        error = error.at(span.map_or(&text, |span| &text[span]));
        // A quote that stays open takes the last line's end too.
        let is_open = self.cells.as_slice().ends_with(b"\n");
        let line = (self.next_line as usize).saturating_sub(self.breaks() + usize::from(!is_open));
        error.located_from_line(&text, line.max(1)).in_file(&self.file)
    }

    /// ``stop_id `7` {complaint}``.
    pub(super) fn fault(&self, column: Column, kind: ErrorKind, complaint: &str) -> Error {
        let message = match self.bytes(column) {
            [] => format!("`{}` is blank", column.name),
            _ => format!("{} {} {complaint}", column.name, shown(&self.text(column))),
        };
        self.blame(Some(column), Error::new(kind, message))
    }

    #[inline]
    pub(super) fn bytes(&self, column: Column) -> &[u8] {
        self.cells.get(column.position).unwrap_or_default().trim_ascii()
    }

    pub(super) fn text(&self, column: Column) -> Cow<'_, str> {
        let bytes = self.bytes(column);
        str::from_utf8(bytes).map(Cow::from).unwrap_or_else(|_| {
            self.has_guessed.set(true);
            WINDOWS_1252.decode_without_bom_handling(bytes).0
        })
    }

    /// A text on one line, with single spaces.
    pub(super) fn name(&self, column: Column) -> String {
        crate::names::tidy(&self.text(column)).split_whitespace().collect::<Vec<_>>().join(" ")
    }

    /// A cell that must not be blank.
    pub(super) fn required<T>(
        &self,
        column: Column,
        read: impl FnOnce(&Self, Column) -> Result<Option<T>>,
    ) -> Result<T> {
        read(self, column)?.ok_or_else(|| self.fault(column, ErrorKind::Syntax, "is blank"))
    }

    #[inline]
    fn parsed<T>(
        &self,
        column: Column,
        parse: impl FnOnce(&[u8]) -> Option<T>,
        complaint: &str,
    ) -> Result<Option<T>> {
        match self.bytes(column) {
            [] => Ok(None),
            cell => parse(cell)
                .map(Some)
                .ok_or_else(|| self.fault(column, ErrorKind::Number, complaint)),
        }
    }

    #[inline]
    pub(super) fn whole(&self, column: Column) -> Result<Option<u32>> {
        self.parsed(column, whole, "is no whole number from 0 to 4,294,967,295")
    }

    /// One of the numbers in a range.
    #[inline]
    pub(super) fn code(&self, column: Column, [least, most]: [u32; 2]) -> Result<Option<u32>> {
        match self.whole(column) {
            Ok(code) if code.is_none_or(|it| (least..=most).contains(&it)) => Ok(code),
            _ => Err(self.fault(
                column,
                ErrorKind::Number,
                &format!("is no number from {least} to {most}"),
            )),
        }
    }

    /// In seconds from the start of the day.
    #[inline]
    pub(super) fn time(&self, column: Column) -> Result<Option<u32>> {
        let parse = |cell: &[u8]| {
            let (hours, &[b':', m, n, b':', s, t]) = cell.split_last_chunk()? else { return None };
            let (minutes, seconds) = (digits(&[m, n])?, digits(&[s, t])?);
            let hours = digits(hours).filter(|&it| it < 1_000 && minutes < 60 && seconds < 60)?;
            Some(3600 * hours + 60 * minutes + seconds)
        };
        self.parsed(column, parse, "is no time, such as 08:04:00 or 25:30:00")
    }

    pub(super) fn date(&self, column: Column) -> Result<Option<Date>> {
        let parse = |cell: &[u8]| str::from_utf8(cell).ok()?.parse().ok();
        self.parsed(column, parse, "is no date, such as 20260304")
    }
}

#[inline]
fn digits(text: &[u8]) -> Option<u32> {
    let append =
        |sum: u32, &digit: &u8| sum.checked_mul(10)?.checked_add(char::from(digit).to_digit(10)?);
    text.iter().try_fold(0, append).filter(|_| !text.is_empty())
}

/// pandas writes `1.0` in a column that has blanks.
#[inline]
fn whole(text: &[u8]) -> Option<u32> {
    digits(text.strip_suffix(b".0").unwrap_or(text))
}
