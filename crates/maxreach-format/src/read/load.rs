//! The bytes of a file or a stream, within the limit on size.

use std::{fs::File, io::Read, path::Path};

use super::watch;
use crate::{Error, ErrorKind, Result, limits};

pub(super) fn unreadable(error: std::io::Error) -> Error {
    Error::new(ErrorKind::Io, format!("cannot read the file: {error}"))
}

pub(super) fn load_file(path: &Path) -> Result<Vec<u8>> {
    let file = File::open(path).map_err(unreadable)?;
    let size = file.metadata().map_err(unreadable)?.len();
    load(file, usize::try_from(size).unwrap_or(usize::MAX))
}

pub(super) fn load(mut reader: impl Read, expected_size: usize) -> Result<Vec<u8>> {
    let check = |size| limits::check(size, limits::FILE_BYTES, "bytes in the file");
    check(expected_size)?;
    let mut bytes = Vec::with_capacity(expected_size);
    let mut piece = [0; 1 << 16];
    loop {
        match reader.read(&mut piece) {
            Ok(0) => break,
            Ok(length) => {
                check(bytes.len() + length)?;
                bytes.extend_from_slice(&piece[..length]);
            }
            Err(error) if error.kind() == std::io::ErrorKind::Interrupted => {}
            Err(error) => return Err(unreadable(error)),
        }
        watch::proceed(piece.len())?;
    }
    bytes.shrink_to_fit();
    Ok(bytes)
}
