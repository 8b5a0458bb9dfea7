//! The zip archive of an xlsx or ods workbook, and its XML as a stream.

use std::io::{self, BufReader, Cursor, Read};

use quick_xml::{XmlVersion, events::Event};
use zip::ZipArchive;

use super::damaged;
use crate::{Result, limits, read::watch};

/// What the names of the parts that are held in memory contain.
const HELD: [&str; 4] = ["sharedstrings", "styles", "workbook", "theme"];

pub(super) struct Archive<'a>(ZipArchive<Cursor<&'a [u8]>>);

/// A piece of XML. Names come without their namespace's prefix.
pub(super) enum Piece<'p> {
    Start(&'p str, &'p Attributes<'p>),
    End(&'p str),
    Text(&'p str),
}

pub(super) struct Attributes<'p>(&'p quick_xml::events::BytesStart<'p>);

impl Attributes<'_> {
    /// The values of the attributes with this name in any namespace.
    pub(super) fn all(&self, name: &str) -> impl Iterator<Item = String> {
        let mut attributes = self.0.attributes();
        attributes.with_checks(false);
        let named = attributes
            .map_while(Result::ok)
            .filter(move |found| found.key.local_name().as_ref() == name);
        named.map(|found| {
            found
                .normalized_value(XmlVersion::Implicit1_0)
                .map_or_else(|_| found.value.to_string(), Into::into)
        })
    }

    pub(super) fn get(&self, name: &str) -> Option<String> {
        self.all(name).next()
    }
}

impl<'a> Archive<'a> {
    /// Sheets are streamed, but the other parts are held in memory. The stated sizes are checked
    /// first, and then that they are true.
    pub(super) fn open(bytes: &'a [u8]) -> Result<Self> {
        let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
        let (mut all, mut held) = (0_usize, 0_usize);
        for index in 0..archive.len() {
            let part = archive.by_index_raw(index).map_err(damaged)?;
            let size = usize::try_from(part.size()).unwrap_or(usize::MAX);
            let name = String::from_utf8_lossy(part.name_raw()).to_lowercase();
            all = all.saturating_add(size);
            if HELD.iter().any(|kind| name.contains(kind)) {
                held = held.saturating_add(size);
            }
        }
        limits::check(all, limits::FILE_BYTES, "bytes in the unpacked workbook")?;
        limits::check(
            held,
            limits::WORKBOOK_TEXT_BYTES,
            "bytes of texts and styles in the workbook",
        )?;
        for index in 0..archive.len() {
            let mut part = archive.by_index(index).map_err(damaged)?;
            let mut room = part.size();
            loop {
                let read =
                    io::copy(&mut part.by_ref().take(1 << 20), &mut io::sink()).map_err(damaged)?;
                room = room
                    .checked_sub(read)
                    .ok_or_else(|| damaged("a part is larger than it says"))?;
                watch::proceed(read as usize)?;
                if read == 0 {
                    break;
                }
            }
        }
        Ok(Self(archive))
    }

    fn index(&self, path: &str) -> Option<usize> {
        (0..self.0.len()).find(|&index| {
            let name = self.0.name_for_index(index).and_then(Result::ok);
            name.is_some_and(|name| name.replace('\\', "/").eq_ignore_ascii_case(path))
        })
    }

    pub(super) fn has(&self, path: &str) -> bool {
        self.index(path).is_some()
    }

    /// [`Self::stream`], for a part that may be absent and a `visit` that cannot fail.
    pub(super) fn scan(&mut self, path: &str, mut visit: impl FnMut(Piece<'_>)) -> Result<()> {
        if !self.has(path) {
            return Ok(());
        }
        self.stream(path, &mut |piece| {
            visit(piece);
            Ok(())
        })
    }

    /// Calls `visit` with each piece of a part. An empty element starts and ends.
    pub(super) fn stream(
        &mut self,
        path: &str,
        visit: &mut dyn FnMut(Piece<'_>) -> Result<()>,
    ) -> Result<()> {
        let index = self.index(path).ok_or_else(|| damaged(format_args!("it has no {path}")))?;
        let part = self.0.by_index(index).map_err(damaged)?;
        let (mut reader, mut buffer) =
            (quick_xml::Reader::from_reader(BufReader::new(part)), Vec::new());
        reader.config_mut().expand_empty_elements = true;
        let mut depth = 0_usize;
        loop {
            watch::proceed(1)?;
            buffer.clear();
            match reader.read_event_into(&mut buffer).map_err(damaged)? {
                Event::Start(tag) => {
                    depth += 1;
                    limits::check(depth, limits::NESTING, "elements within each other")?;
                    visit(Piece::Start(tag.local_name().as_ref(), &Attributes(&tag)))?;
                }
                Event::End(tag) => {
                    depth = depth.saturating_sub(1);
                    visit(Piece::End(tag.local_name().as_ref()))?;
                }
                Event::Text(text) => visit(Piece::Text(&text.xml10_content()))?,
                Event::CData(text) => visit(Piece::Text(&text.xml10_content()))?,
                Event::GeneralRef(name) => {
                    let reference = format!("&{};", name.xml10_content());
                    visit(Piece::Text(&quick_xml::escape::unescape(&reference).map_err(damaged)?))?;
                }
                Event::Eof if depth > 0 => {
                    return Err(damaged(format_args!("{path} is cut short")));
                }
                Event::Eof => return Ok(()),
                _ => {}
            }
        }
    }
}
