//! Reading files. Each format has one reader, a function from text to a [`Model`].

mod arcs;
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
mod stated;
mod table;
mod tally;
mod watch;
mod words;
mod workbook;

use std::{io::Read, path::Path};

pub(crate) use self::dataflow::Firings;
pub use self::{charset::Charset, format::Format, options::ReadOptions};
use self::{
    load::{load, load_file},
    railway::{lintim, netzgrafik},
};
use crate::{Error, ErrorKind, Model, Result, error::shown};

impl Model {
    /// Reads a file in any [`Format`], or the folder of a LinTim or TimPassLib network.
    pub fn read(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Self> {
        let (path, name) = (path.as_ref(), path.as_ref().display().to_string());
        let read = || match lintim::Folder::of(path, options)? {
            Some(folder) => {
                refuse_matrix(Format::LinTim, options).and_then(|()| lintim::read(&folder, options))
            }
            None => parse(load_file(path)?, &name, options),
        };
        Self::named(read, &name, options)
    }

    /// Reads a stream to its end. `name` is shown in errors, and its extension hints at the format.
    pub fn from_reader(reader: impl Read, name: &str, options: &ReadOptions) -> Result<Self> {
        Self::named(|| parse(load(reader, 0)?, name, options), name, options)
    }

    /// Reads a file's content. `name` is shown in errors, and its extension hints at the format.
    pub fn from_bytes(bytes: &[u8], name: &str, options: &ReadOptions) -> Result<Self> {
        Self::named(|| parse(load(bytes, bytes.len())?, name, options), name, options)
    }

    fn named(
        read: impl FnOnce() -> Result<Self>,
        name: &str,
        options: &ReadOptions,
    ) -> Result<Self> {
        let model = options.watch.over(read);
        let model = if options.transpose { model.and_then(Self::transposed) } else { model };
        let mut model = model.map_err(|error| error.in_file(name))?;
        name.clone_into(&mut model.file);
        Ok(model)
    }
}

fn parse(bytes: Vec<u8>, name: &str, options: &ReadOptions) -> Result<Model> {
    if workbook::recognises(&bytes)
        && matches!(options.format, None | Some(Format::Xlsx | Format::Arcs))
    {
        return workbook::read(&bytes, options);
    }
    let (whole, note) = decode::decode(bytes, options.charset)?;
    let text = decode::unfenced(&whole);
    if text.trim().is_empty() {
        return Err(Error::new(ErrorKind::Syntax, "the file is empty"));
    }
    match parse_text(text, name, options) {
        Ok(model) => Ok(model.with_notes(note)),
        // A wrong guess of the character set may be the cause.
        Err(error) => Err(note.into_iter().fold(error.located(&whole), Error::with_hint)),
    }
}

fn parse_text(text: &str, name: &str, options: &ReadOptions) -> Result<Model> {
    let format = match options.format {
        Some(format) => format,
        None => foreign::refuse(text, name).map(|()| Format::recognise(text, name))?,
    };
    refuse_matrix(format, options)?;
    let matrix = options.matrix.as_deref();
    match format {
        Format::Toml => document::read_toml(text, options.period),
        Format::Json if netzgrafik::recognises(text) => netzgrafik::read(text),
        Format::Json if petri::json::recognises(text) => petri::json::read(text),
        Format::Json => document::read_json(text, options.period),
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
