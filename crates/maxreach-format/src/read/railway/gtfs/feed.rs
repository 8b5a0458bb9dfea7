//! Finds a feed's files in a folder or a zip archive, and opens them as streams.

use std::{
    collections::BTreeMap,
    fs::{self, File},
    io::{Cursor, Read, Seek},
    path::{Path, PathBuf},
};

use zip::ZipArchive;

use super::table::Table;
use crate::{
    Charset, Error, ErrorKind, Format, ReadOptions, Result, limits,
    read::{load::unreadable, workbook::ZIP},
};

const NEEDED: [&str; 4] = ["stop_times.txt", "trips.txt", "stops.txt", "routes.txt"];
const CALENDARS: [&str; 2] = ["calendar.txt", "calendar_dates.txt"];
const OTHERS: [&str; 3] = ["frequencies.txt", "transfers.txt", "agency.txt"];

trait Seekable: Read + Seek {}

impl<T: Read + Seek> Seekable for T {}

pub(in crate::read) struct Feed<'a> {
    archive: Option<ZipArchive<Box<dyn Seekable + 'a>>>,
    /// What errors call the folder that holds the files.
    place: PathBuf,
    /// By their usual names.
    files: BTreeMap<&'static str, Member>,
    charset: Option<Charset>,
}

/// A file, and its position if it is in an archive.
struct Member {
    path: PathBuf,
    position: usize,
}

fn damaged(error: zip::result::ZipError) -> Error {
    Error::new(ErrorKind::Syntax, format!("the zip archive cannot be read: {error}"))
}

/// The usual name of a feed's file, which a path has in any case.
fn usual_name(path: &Path) -> Option<&'static str> {
    let name = path.file_name()?;
    NEEDED.into_iter().chain(CALENDARS).chain(OTHERS).find(|it| name.eq_ignore_ascii_case(it))
}

fn listed(folder: &Path) -> impl Iterator<Item = PathBuf> + use<'_> {
    let entries = fs::read_dir(Path::new(".").join(folder)).into_iter().flatten().flatten();
    entries.map(|entry| folder.join(entry.file_name()))
}

impl<'a> Feed<'a> {
    /// The feed that a folder, an archive or one of a feed's files stands for, if it is one.
    pub(in crate::read) fn at(path: &Path, options: &ReadOptions) -> Result<Option<Self>> {
        let members = |folder| listed(folder).map(|path| Member { path, position: 0 }).collect();
        let (mut start, mut found) = ([0; ZIP.len()], None);
        if options.format.is_some_and(|format| format != Format::Gtfs) {
            return Ok(None);
        } else if path.is_dir() {
            found = Self::among(members(path), options)?;
            if found.is_none() {
                let inner = listed(path).flat_map(|it| listed(&it).collect::<Vec<_>>());
                found =
                    Self::among(inner.map(|path| Member { path, position: 0 }).collect(), options)?;
            }
        } else if path.is_file() && usual_name(path).is_some() {
            // Any user may call a table `stops.txt`, so the files beside it decide.
            let feed = Self::among(members(path.parent().unwrap_or(Path::new(""))), options)?;
            found = feed.filter(|it| it.files.contains_key(NEEDED[0]) && it.files.len() > 2);
        } else if path.is_file() {
            let mut file = File::open(path).map_err(unreadable)?;
            if file.read_exact(&mut start).is_ok() && start == ZIP {
                found = Self::in_archive(Box::new(file), path, options)?;
            }
        }
        Ok(found)
    }

    /// The same for a file's content.
    pub(in crate::read) fn in_bytes(
        bytes: &'a [u8],
        name: &str,
        options: &ReadOptions,
    ) -> Result<Option<Self>> {
        match bytes.starts_with(ZIP) && options.format.is_none_or(|format| format == Format::Gtfs) {
            true => Self::in_archive(Box::new(Cursor::new(bytes)), Path::new(name), options),
            false => Ok(None),
        }
    }

    fn in_archive(
        reader: Box<dyn Seekable + 'a>,
        path: &Path,
        options: &ReadOptions,
    ) -> Result<Option<Self>> {
        let is_meant = options.format.is_some()
            || options.date.is_some()
            || path.extension().is_some_and(|it| it.eq_ignore_ascii_case("zip"));
        let archive = match ZipArchive::new(reader) {
            Err(_) if !is_meant => return Ok(None),
            archive => archive.map_err(damaged)?,
        };
        let member = |position| {
            let name = archive.name_for_index(position)?.ok()?.replace('\\', "/");
            Some(Member { path: path.join(name.trim_start_matches('/')), position })
        };
        let members: Vec<_> = (0..archive.len()).filter_map(member).collect();
        let inner = members.iter().find(|it| it.path.extension().is_some_and(|it| it == "zip"));
        let inner = inner.map(|it| it.path.display().to_string());
        match (Self::among(members, options)?, inner.filter(|_| is_meant)) {
            (Some(feed), _) => Ok(Some(Self { archive: Some(archive), ..feed })),
            (None, Some(inner)) => {
                let message = "an archive within another is not read; unpack the outer one";
                Err(Error::new(ErrorKind::Io, message).in_file(&inner))
            }
            (None, None) => Ok(None),
        }
    }

    /// The feed in the one folder that has some of its telling files.
    fn among(members: Vec<Member>, options: &ReadOptions) -> Result<Option<Self>> {
        let mut folders = BTreeMap::<PathBuf, BTreeMap<_, _>>::new();
        for member in members {
            let Some((name, folder)) = usual_name(&member.path).zip(member.path.parent()) else {
                continue;
            };
            // macOS keeps a file's attributes under its name there.
            if folder.iter().any(|part| part == "__MACOSX") {
                continue;
            }
            let label = member.path.display().to_string();
            if folders.entry(folder.to_owned()).or_default().insert(name, member).is_some() {
                let message = "the feed has two files of this name";
                return Err(Error::new(ErrorKind::Ambiguous, message).in_file(&label));
            }
        }
        folders.retain(|_, files| files.len() > 1 || files.contains_key(NEEDED[0]));
        let mut folders = folders.into_iter();
        let Some((place, files)) = folders.next() else { return Ok(None) };
        if let Some((other, _)) = folders.next() {
            let (one, other) = (place.display(), other.display());
            let message = format!("there are several feeds, such as {one} and {other}; give one");
            return Err(Error::new(ErrorKind::Ambiguous, message));
        }
        Ok(Some(Self { archive: None, place, files, charset: options.charset }))
    }

    pub(super) fn require_files(&self) -> Result<()> {
        let has = |name: &&str| self.files.contains_key(name);
        let (name, message) = match NEEDED.iter().find(|it| !has(it)) {
            Some(name) => (name, "this file of the feed is missing"),
            None if CALENDARS.iter().any(has) => return Ok(()),
            None => {
                (&CALENDARS[0], "this file of the feed is missing, and so is calendar_dates.txt")
            }
        };
        Err(Error::new(ErrorKind::Io, message).in_file(&self.label(name)))
    }

    /// What errors call a file.
    pub(super) fn label(&self, name: &str) -> String {
        let path = self.files.get(name).map(|it| it.path.clone());
        path.unwrap_or_else(|| self.place.join(name)).display().to_string()
    }

    /// A file that is missing has no columns and no rows.
    pub(super) fn open(&mut self, name: &str) -> Result<Table<'_>> {
        let (label, charset) = (self.label(name), self.charset);
        let opened = match (self.files.get(name), &mut self.archive) {
            (None, _) => Ok((0, Box::new(std::io::empty()) as Box<dyn Read>)),
            (Some(member), Some(archive)) => {
                let file = archive.by_index(member.position).map_err(damaged);
                file.map(|file| (file.size(), Box::new(file) as _))
            }
            (Some(member), None) => File::open(&member.path)
                .and_then(|file| Ok((file.metadata()?.len(), Box::new(file) as _)))
                .map_err(unreadable),
        };
        let table = opened.and_then(|(size, reader)| {
            let most =
                if name == NEEDED[0] { limits::STOP_TIMES_BYTES } else { limits::FILE_BYTES };
            let size = usize::try_from(size).unwrap_or(usize::MAX);
            limits::check(size, most, "bytes in the file")?;
            let table = Table::new(reader, label.clone(), most, charset)?;
            match table.is_empty() && NEEDED.contains(&name) {
                true => Err(Error::new(ErrorKind::Syntax, "the file is empty")),
                false => Ok(table),
            }
        });
        table.map_err(|error| error.in_file(&label))
    }
}
