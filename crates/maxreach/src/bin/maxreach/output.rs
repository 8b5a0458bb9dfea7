//! Where results go: standard output, or a file that is written whole or not at all.

use std::{
    fmt, fs,
    io::{self, BufWriter, Write},
    path::{Path, PathBuf},
    sync::Mutex,
};

use anstream::{AutoStream, ColorChoice};
use maxreach_format::{Format, Model, ReadOptions};

use crate::{
    failure::{Failure, Result, Status},
    interrupt,
};

/// Held while a temporary file exists, so that a forced exit can wait until it is gone.
pub(crate) static WRITING: Mutex<()> = Mutex::new(());

/// Writes a result to standard output, and ends with `status` even if the reader has left.
///
/// Styles are stripped unless it is a terminal that wants them.
pub(crate) fn print(
    status: Status,
    write: impl FnOnce(&mut dyn Write) -> Result<()>,
) -> Result<Status> {
    finish(AutoStream::auto(io::stdout()), status, write)
}

/// [`print`] for data, which has no styles and passes byte for byte.
pub(crate) fn print_data(
    status: Status,
    write: impl FnOnce(&mut dyn Write) -> Result<()>,
) -> Result<Status> {
    finish(io::stdout(), status, write)
}

/// [`print_data`] for JSON, else [`print`].
pub(crate) fn print_as(
    json: bool,
    status: Status,
    write: impl FnOnce(&mut dyn Write) -> Result<()>,
) -> Result<Status> {
    if json { print_data(status, write) } else { print(status, write) }
}

fn finish(
    stream: impl Write,
    status: Status,
    write: impl FnOnce(&mut dyn Write) -> Result<()>,
) -> Result<Status> {
    let mut out = BufWriter::with_capacity(1 << 16, stream);
    let written = write(&mut out).and(out.flush().map_err(Failure::from));
    written.map(|()| status).map_err(|failure| failure.at_least(status))
}

/// Whether messages on standard error may be coloured.
pub(crate) fn stderr_has_colour() -> bool {
    AutoStream::choice(&io::stderr()) != ColorChoice::Never
}

/// Writes `value` as one line of JSON.
pub(crate) fn json_line(out: &mut dyn Write, value: &impl serde::Serialize) -> io::Result<()> {
    serde_json::to_writer(&mut *out, value)?;
    writeln!(out)
}

/// A file to be written once the work is done.
pub(crate) struct Destination(PathBuf);

impl Destination {
    /// Refuses now, before any long work, a path that cannot be written, is in `taken`, or would
    /// cost a model.
    pub(crate) fn new(path: &Path, taken: &[&Path]) -> Result<Self> {
        let refuse = |why: &str| Failure::usage(format!("cannot write {}: {why}", path.display()));
        if path == Path::new("-") {
            return Err(refuse("standard output carries the report; name a file"));
        }
        let ends_as_folder = path.to_string_lossy().ends_with(std::path::is_separator);
        if path.is_dir() || path.file_name().is_none() || ends_as_folder {
            return Err(refuse("it is a folder"));
        }
        if path.is_symlink() && !path.exists() {
            return Err(refuse("it is a link that leads nowhere"));
        }
        let real = resolve(path).map_err(|_| refuse("its folder does not exist"))?;
        if taken.iter().any(|other| resolve(other).is_ok_and(|other| other == real)) {
            return Err(refuse("this command uses that file for something else"));
        }
        // The model may have come through a pipe, or `--proof *.toml` may have taken one for a name.
        if holds_model(&real) {
            return Err(refuse("it holds a model"));
        }
        if fs::metadata(&real).is_ok_and(|old| old.permissions().readonly()) {
            return Err(refuse("it is read-only"));
        }
        Ok(Self(path.to_owned()))
    }

    /// [`Self::new`] for a picture. Under the name of another format, no viewer would open it.
    pub(crate) fn svg(path: &Path, taken: &[&Path]) -> Result<Self> {
        let destination = Self::new(path, taken)?;
        if path.extension().is_some_and(|extension| !extension.eq_ignore_ascii_case("svg")) {
            return Err(Failure::usage(format!("cannot write {destination}: a plot is SVG"))
                .with_help(format!("name it {}", path.with_extension("svg").display())));
        }
        Ok(destination)
    }

    pub(crate) fn write(&self, fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
        // From here on a signal must wait until the temporary file is gone.
        interrupt::cancel_flag();
        replace(&self.0, fill)
            .map_err(|error| Failure::usage(format!("cannot write {self}: {error}")))
    }
}

impl fmt::Display for Destination {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.display().fmt(formatter)
    }
}

/// A model with a typo does not read, so its extension counts too, unless a proof might have it.
fn holds_model(file: &Path) -> bool {
    let extension = file.extension().unwrap_or_default().to_string_lossy().to_lowercase();
    let is_named_so =
        extension.parse::<Format>().is_ok() && !["json", "txt"].contains(&&*extension);
    file.is_file() && (is_named_so || Model::read(file, &ReadOptions::default()).is_ok())
}

/// The file that a path leads to through any links, whether or not it exists yet.
fn resolve(path: &Path) -> io::Result<PathBuf> {
    fs::canonicalize(path).or_else(|_| {
        let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty());
        let folder = fs::canonicalize(folder.unwrap_or(Path::new(".")).join("."))?;
        Ok(folder.join(path.file_name().unwrap_or_default()))
    })
}

fn replace(path: &Path, fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let fill = |file: &fs::File| {
        let mut out = BufWriter::new(file);
        fill(&mut out).and_then(|()| out.flush())
    };
    let old = fs::metadata(path).ok();
    if old.as_ref().is_some_and(|old| !old.is_file()) {
        // A device or a pipe is written to, never replaced.
        return fill(&fs::OpenOptions::new().write(true).open(path)?);
    }
    let path = resolve(path)?;
    let _writing = WRITING.lock();
    // `create_new` gives the usual permissions, where a plain temporary file would be private.
    let draft = tempfile::Builder::new()
        .prefix(".maxreach")
        .make_in(path.parent().unwrap_or(&path), |draft| fs::File::create_new(draft))?;
    if let Some(old) = old {
        draft.as_file().set_permissions(old.permissions())?;
    }
    fill(draft.as_file())?;
    draft.as_file().sync_all()?;
    draft.persist(&path)?;
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_failed_write_leaves_the_old_file_and_nothing_else() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("plot.svg");
        fs::write(&path, "old").unwrap();
        let failed = replace(&path, |out| {
            out.write_all(&[b'x'; 100_000])?;
            Err(io::ErrorKind::StorageFull.into())
        });
        assert_eq!(failed.unwrap_err().kind(), io::ErrorKind::StorageFull);
        assert_eq!(fs::read_to_string(&path).unwrap(), "old");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }

    #[cfg(unix)]
    #[test]
    fn a_link_stays_a_link_and_permissions_stay_too() {
        use std::os::unix::fs::{PermissionsExt, symlink};
        let folder = tempfile::tempdir().unwrap();
        let [file, link] = ["file", "link"].map(|name| folder.path().join(name));
        fs::write(&file, "old").unwrap();
        fs::set_permissions(&file, fs::Permissions::from_mode(0o640)).unwrap();
        symlink(&file, &link).unwrap();
        replace(&link, |out| out.write_all(b"new")).unwrap();
        assert!(link.is_symlink());
        assert_eq!(fs::read_to_string(&file).unwrap(), "new");
        assert_eq!(fs::metadata(&file).unwrap().permissions().mode() & 0o777, 0o640);
    }
}
