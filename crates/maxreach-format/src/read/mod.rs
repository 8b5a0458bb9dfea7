//! Reading files. Each format has one reader, a function from text to a [`Model`].

mod arcs;
mod dataflow;
mod decode;
mod dimacs;
mod document;
mod format;
mod literal;
mod market;
mod rows;
mod table;
mod words;
mod workbook;

use std::{fs::File, io::Read, path::Path};

pub use self::format::Format;
use crate::{Error, ErrorKind, Model, Result, limits};

/// How to read a file. By default its format is recognised and its rows are the events that wait.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct ReadOptions {
    format: Option<Format>,
    transpose: bool,
}

impl ReadOptions {
    /// Reads the file in this format, whatever it looks like.
    #[must_use]
    pub fn with_format(self, format: Option<Format>) -> Self {
        Self { format, ..self }
    }

    /// Takes a matrix's rows as the sources of the delays.
    #[must_use]
    pub fn with_transpose(self, transpose: bool) -> Self {
        Self { transpose, ..self }
    }
}

impl Model {
    /// Reads a file in any [`Format`].
    pub fn read(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Self> {
        let name = path.as_ref().display().to_string();
        let load = || {
            let file = File::open(&path).map_err(unreadable)?;
            let size = file.metadata().map_err(unreadable)?.len();
            load(file, usize::try_from(size).unwrap_or(usize::MAX))
        };
        Self::from_loaded(load(), &name, options)
    }

    /// Reads a stream to its end. `name` is shown in errors, and its extension hints at the format.
    pub fn from_reader(reader: impl Read, name: &str, options: &ReadOptions) -> Result<Self> {
        Self::from_loaded(load(reader, 0), name, options)
    }

    /// Reads a file's content. `name` is shown in errors, and its extension hints at the format.
    pub fn from_bytes(bytes: &[u8], name: &str, options: &ReadOptions) -> Result<Self> {
        Self::from_loaded(load(bytes, bytes.len()), name, options)
    }

    fn from_loaded(bytes: Result<Vec<u8>>, name: &str, options: &ReadOptions) -> Result<Self> {
        let model = bytes.and_then(|bytes| parse(bytes, name, options));
        let model = if options.transpose { model.and_then(Self::transposed) } else { model };
        let mut model = model.map_err(|error| error.in_file(name))?;
        name.clone_into(&mut model.file);
        Ok(model)
    }
}

fn unreadable(error: std::io::Error) -> Error {
    Error::new(ErrorKind::Io, format!("cannot read the file: {error}"))
}

fn load(reader: impl Read, expected_size: usize) -> Result<Vec<u8>> {
    let check = |size| limits::check(size, limits::FILE_BYTES, "bytes in the file");
    check(expected_size)?;
    let mut bytes = Vec::with_capacity(expected_size);
    reader.take(limits::FILE_BYTES as u64 + 1).read_to_end(&mut bytes).map_err(unreadable)?;
    check(bytes.len())?;
    bytes.shrink_to_fit();
    Ok(bytes)
}

fn parse(bytes: Vec<u8>, name: &str, options: &ReadOptions) -> Result<Model> {
    if workbook::recognises(&bytes)
        && matches!(options.format, None | Some(Format::Xlsx | Format::Arcs))
    {
        return workbook::read(&bytes, options.format == Some(Format::Arcs));
    }
    let (whole, note) = decode::decode(bytes)?;
    let text = decode::unfenced(&whole);
    if text.trim().is_empty() {
        return Err(Error::new(ErrorKind::Syntax, "the file is empty"));
    }
    let model = match options.format.unwrap_or_else(|| Format::recognise(text, name)) {
        Format::Toml => document::read_toml(text),
        Format::Json => document::read_json(text),
        Format::Table => table::read(text),
        Format::Arcs => table::read_arcs(text),
        Format::Xlsx => Err(Error::new(ErrorKind::Syntax, "this is text, not an xlsx workbook")),
        Format::Literal => literal::read(text),
        Format::MatrixMarket => market::read(text),
        Format::Mpm => literal::mpm::read(text),
        Format::Dimacs => dimacs::read(text),
        Format::Sdf3 => dataflow::read(text),
    };
    Ok(model.map_err(|error| error.located(&whole))?.with_notes(note))
}
