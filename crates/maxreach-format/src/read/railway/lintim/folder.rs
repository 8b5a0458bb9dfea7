//! Finds the files of a network, from their folder or from any one of them.

use std::{
    fs::{self, File},
    io::Read,
    path::{Path, PathBuf},
};

use super::{activities, events, rows};
use crate::{Error, ErrorKind, Format, ReadOptions, Result, number, read::decode};

/// The names of a network's events, activities and timetable.
type Layout = [&'static str; 3];

const TIMPASSLIB: Layout = ["Events.csv", "Activities.csv", "Timetable.csv"];
const LINTIM: Layout = ["Events-periodic.giv", "Activities-periodic.giv", "Timetable-periodic.tim"];

pub(in crate::read) struct Folder {
    pub(super) events: PathBuf,
    pub(super) activities: PathBuf,
    pub(super) timetable: PathBuf,
    pub(super) config: Option<PathBuf>,
    /// LinTim's names of the stops.
    pub(super) stops: Option<PathBuf>,
}

impl Folder {
    /// The network that a path stands for. `None` for a file that is a model by itself.
    pub(in crate::read) fn of(path: &Path, options: &ReadOptions) -> Result<Option<Self>> {
        let is_asked = options.format == Some(Format::LinTim);
        match is_asked || options.format.is_none() {
            true if path.is_dir() => return Self::in_folder(path).map(Some),
            true if path.is_file() => {}
            _ => return Ok(None),
        }
        let folder = path.parent().unwrap_or(Path::new(""));
        let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
        let is = |known: &str| known.eq_ignore_ascii_case(&name);
        // Any user may call a matrix `timetable.csv`, so for these names the content decides.
        let is_sibling = || {
            let mut telling = TIMPASSLIB[..2].iter().filter_map(|name| find(folder, name));
            is_asked || telling.any(|file| starts_as_part(&file, options))
        };
        // A folder often holds several timetables for one network.
        let timetable = Some(path.to_owned());
        let found = if name.ends_with(".tim") && find(folder, LINTIM[0]).is_some() {
            Self::with_layout(folder, LINTIM, timetable)
        } else if name.starts_with("timetable") && name.ends_with(".csv") && is_sibling() {
            Self::with_layout(folder, TIMPASSLIB, timetable)
        } else if LINTIM.into_iter().any(is) {
            Self::with_layout(folder, LINTIM, None)
        } else if is("Config.cnf") || is("Stop.giv") {
            let beside = folder.join("..").join("timetabling");
            Self::in_folder(if find(folder, LINTIM[0]).is_some() { folder } else { &beside })
        } else if TIMPASSLIB.into_iter().chain(["Config.csv", "OD.csv"]).any(is) && is_sibling() {
            Self::with_layout(folder, TIMPASSLIB, None)
        } else if is_asked {
            let message = format!("this is none of a network's files; {}", expected());
            Err(Error::new(ErrorKind::Name, message))
        } else {
            return Ok(None);
        };
        found.map(Some)
    }

    /// The file with the frequencies of the lines, by the name that the settings give it.
    pub(super) fn line_concept(&self, named: Option<&str>) -> Option<PathBuf> {
        let (folder, name) = (self.events.parent()?, named.unwrap_or("Line-Concept.lin"));
        find(folder, name).or_else(|| find(&folder.join("../line-planning"), name))
    }

    fn in_folder(folder: &Path) -> Result<Self> {
        let inner = folder.join("timetabling");
        let places = [(folder, TIMPASSLIB), (folder, LINTIM), (&inner, LINTIM)];
        let present = |&(folder, layout): &(&Path, Layout)| {
            layout.into_iter().filter_map(|name| find(folder, name)).count()
        };
        let most = places.iter().map(present).max().unwrap_or(0);
        match places.into_iter().filter(|place| present(place) == most).collect::<Vec<_>>()[..] {
            _ if most == 0 => {
                let message = format!(
                    "this folder holds no network; GTFS has stop_times.txt, {}",
                    expected()
                );
                Err(Error::new(ErrorKind::Io, message))
            }
            [(folder, layout)] => Self::with_layout(folder, layout, None),
            _ => {
                let message = "this folder holds several networks; give the events file of one";
                Err(Error::new(ErrorKind::Ambiguous, message))
            }
        }
    }

    fn with_layout(folder: &Path, layout: Layout, timetable: Option<PathBuf>) -> Result<Self> {
        let require = |name: &str, what: &str| {
            find(folder, name).ok_or_else(|| {
                let error = format!("this file, which holds the network's {what}, is missing");
                Error::new(ErrorKind::Io, error).in_file(&folder.join(name).display().to_string())
            })
        };
        let basis = |name| find(folder, name).or_else(|| find(&folder.join("../basis"), name));
        Ok(Self {
            events: require(layout[0], "events")?,
            activities: require(layout[1], "activities")?,
            timetable: timetable.map_or_else(|| require(layout[2], "times"), Ok)?,
            config: if layout == LINTIM { basis("Config.cnf") } else { find(folder, "Config.csv") },
            stops: if layout == LINTIM { basis("Stop.giv") } else { find(folder, "Stop.giv") },
        })
    }
}

fn expected() -> String {
    format!("TimPassLib has {}, and LinTim has {}", TIMPASSLIB.join(", "), LINTIM.join(", "))
}

/// The file of this name, in any case, as sets made on Windows do not keep to one.
fn find(folder: &Path, name: &str) -> Option<PathBuf> {
    let in_any_case = || {
        let listed = fs::read_dir(Path::new(".").join(folder)).ok()?.flatten();
        let names = listed.map(|entry| entry.file_name());
        names.filter(|it| it.eq_ignore_ascii_case(name)).min().map(|name| folder.join(name))
    };
    let exact = Some(folder.join(name)).filter(|path| path.is_file());
    exact.or_else(|| in_any_case().filter(|path| path.is_file()))
}

fn starts_as_part(path: &Path, options: &ReadOptions) -> bool {
    let mut head = Vec::new();
    File::open(path).and_then(|file| file.take(1 << 14).read_to_end(&mut head)).is_ok()
        && decode::decode(head, options.charset).is_ok_and(|(text, _)| is_part(&text))
}

/// Whether a text starts as a network's events or activities do: an id, then a type.
pub(in crate::read) fn is_part(text: &str) -> bool {
    let head = (0..=text.len().min(1 << 12)).rev().find_map(|end| text.get(..end)).unwrap_or("");
    let has_id = |cells: &Vec<&str>| cells.first().is_some_and(|id| number::is_numeral(id));
    rows::records(head).rows().find(has_id).filter(|cells| cells.len() > 4).is_some_and(|cells| {
        let kind = rows::without_kept_quotes(cells[1]);
        rows::word(kind, "", events::TYPES).is_ok()
            || rows::word(kind, "", activities::TYPES).is_ok()
    })
}
