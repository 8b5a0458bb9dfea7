//! Reading files. Each format has one reader, a function from text to a [`NamedModel`].

mod arcs;
mod between;
mod charset;
mod dataflow;
mod decode;
mod dimacs;
mod document;
mod doubts;
mod foreign;
mod format;
pub(crate) mod given;
mod json;
mod literal;
mod load;
mod market;
mod options;
mod petri;
mod railway;
mod rows;
mod source;
mod stated;
mod table;
mod tally;
mod watch;
mod words;
mod workbook;

use std::{io::Read, path::Path};

pub use self::{between::Between, charset::Charset, format::Format, options::ReadOptions};
use self::{
    load::{load, load_file},
    railway::{gtfs, lintim, netzgrafik},
    source::Sets,
};
pub(crate) use self::{source::Source, table::dates::DateColumns};
use crate::{Error, ErrorKind, Result, edit, error::shown, named::NamedModel};

/// A model, and where its sets stand in the file.
pub(crate) struct Reading {
    pub(crate) model: NamedModel,
    pub(crate) source: Source,
}

impl From<NamedModel> for Reading {
    fn from(model: NamedModel) -> Self {
        Self { model, source: Source::default() }
    }
}

pub(crate) fn path(path: &Path, options: &ReadOptions) -> Result<Reading> {
    let name = path.display().to_string();
    watched(&name, options, || {
        // A LinTim dataset may have a feed in a folder of its own, so only a date picks that.
        let network = lintim::Folder::of(path, options);
        if (options.date.is_some() || !matches!(network, Ok(Some(_))))
            && let Some(feed) = gtfs::Feed::at(path, options)?
        {
            return read_feed(feed, options);
        }
        match network? {
            Some(folder) => {
                refuse_matrix(Format::LinTim, options).and_then(|()| refuse_day(options))?;
                lintim::read(&folder, options).map(Reading::from)
            }
            None if path.is_dir() && options.format == Some(Format::Gtfs) => Err(no_feed()),
            None => parse(load_file(path)?, &name, options),
        }
    })
}

fn read_feed(feed: gtfs::Feed<'_>, options: &ReadOptions) -> Result<Reading> {
    refuse_matrix(Format::Gtfs, options)?;
    gtfs::read(feed, options).map(Reading::from)
}

fn no_feed() -> Error {
    let message = "this is no GTFS feed, which is a folder or a zip archive with stop_times.txt";
    Error::new(ErrorKind::Io, message)
}

fn refuse_day(options: &ReadOptions) -> Result<()> {
    let setting = match options {
        ReadOptions { date: Some(_), .. } => "date",
        ReadOptions { between: Some(_), .. } => "between",
        ReadOptions { routes, .. } if !routes.is_empty() => "route",
        _ => return Ok(()),
    };
    Err(no_feed().prefixed(format!("the setting `{setting}` does not apply")))
}

pub(crate) fn stream(
    reader: impl Read,
    expected_size: usize,
    name: &str,
    options: &ReadOptions,
) -> Result<Reading> {
    watched(name, options, || parse(load(reader, expected_size)?, name, options))
}

/// The model with the timetable and the question of a JSON object.
pub(crate) fn keys(model: NamedModel, json: &str) -> Result<Reading> {
    Source::read(json.to_owned(), None, |json, sets| document::read_keys(model, json, sets))
}

pub(crate) fn dates_at(path: &Path) -> Result<DateColumns> {
    let name = path.display().to_string();
    dates(load_file(path).map_err(|error| error.in_file(&name))?, &name)
}

pub(crate) fn dates_in(reader: impl Read, name: &str) -> Result<DateColumns> {
    dates(load(reader, 0).map_err(|error| error.in_file(name))?, name)
}

/// A table of times for events.
fn dates(bytes: Vec<u8>, name: &str) -> Result<DateColumns> {
    if workbook::recognises(&bytes) {
        let message = "times are read from text only; save the sheet as CSV";
        return Err(Error::new(ErrorKind::Syntax, message).in_file(name));
    }
    let (text, guess) = decode::decode(bytes, None).map_err(|error| error.in_file(name))?;
    let found = table::dates::read(decode::unfenced(&text));
    let mut found = found.map_err(|error| error.located(&text).in_file(name))?;
    found.notes.extend(guess);
    Ok(found)
}

fn watched(
    name: &str,
    options: &ReadOptions,
    read: impl FnOnce() -> Result<Reading>,
) -> Result<Reading> {
    let finish = |Reading { model, source }| {
        let model = if options.transpose { edit::transpose(model)? } else { model };
        Ok(Reading { model: NamedModel { file: name.to_owned(), ..model }, source })
    };
    options.watch.over(read).and_then(finish).map_err(|error| error.in_file(name))
}

fn parse(bytes: Vec<u8>, name: &str, options: &ReadOptions) -> Result<Reading> {
    if let Some(feed) = gtfs::Feed::in_bytes(&bytes, name, options)? {
        return read_feed(feed, options);
    }
    refuse_day(options)?;
    if options.format == Some(Format::Gtfs) {
        return Err(no_feed());
    }
    if workbook::recognises(&bytes)
        && matches!(options.format, None | Some(Format::Xlsx | Format::Arcs))
    {
        return workbook::read(&bytes, options).map(Reading::from);
    }
    let (whole, guess) = decode::decode(bytes, options.charset)?;
    if decode::unfenced(&whole).trim().is_empty() {
        return Err(Error::new(ErrorKind::Syntax, "the file is empty"));
    }
    Source::read(whole, guess, |whole, sets| {
        parse_text(decode::unfenced(whole), name, options, sets)
    })
}

fn parse_text(
    text: &str,
    name: &str,
    options: &ReadOptions,
    sets: &mut Sets,
) -> Result<NamedModel> {
    let format = match options.format {
        Some(format) => format,
        None => foreign::refuse(text, name).map(|()| Format::recognise(text, name))?,
    };
    refuse_matrix(format, options)?;
    let matrix = options.matrix.as_deref();
    match format {
        Format::Toml => document::read_toml(text, options.period, sets),
        Format::Json if netzgrafik::recognises(text) => netzgrafik::read(text),
        Format::Json if petri::json::recognises(text) => petri::json::read(text),
        Format::Json => document::read_json(text, options.period, sets),
        Format::Table => table::read(text),
        Format::Arcs => table::read_arcs(text),
        Format::Xlsx => Err(Error::new(ErrorKind::Syntax, "this is text, not a workbook")),
        Format::Literal => literal::read(text, name, matrix),
        Format::MatrixMarket => market::read(text),
        Format::Mpm => literal::mpm::read(text, matrix),
        Format::Dimacs => dimacs::read(text),
        Format::Teg => petri::teg::read(text),
        Format::Netzgrafik => netzgrafik::read(text),
        Format::LinTim => Err(Error::new(
            ErrorKind::Io,
            "a network in the format lintim is several files, so give the path of their folder",
        )),
        Format::Gtfs => Err(no_feed()),
        Format::Sdf3 => dataflow::read(text),
    }
}

fn refuse_matrix(format: Format, options: &ReadOptions) -> Result<()> {
    let matrix = options.matrix.as_deref();
    if let Some(matrix) = matrix.filter(|_| !matches!(format, Format::Literal | Format::Mpm)) {
        let message = format!(
            "there is no matrix or sheet {} to pick: a file in the format {format} holds one model",
            shown(matrix)
        );
        return Err(Error::new(ErrorKind::Name, message));
    }
    Ok(())
}
