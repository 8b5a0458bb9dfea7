//! Character sets by name, and the guess at one that a file does not state.

use std::{fmt, str::FromStr};

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, WINDOWS_1252};

use crate::{Error, ErrorKind, error::shown};

/// A text encoding, such as `utf-8`, `windows-1251` or `shift_jis`. [`FromStr`] reads the labels of
/// the WHATWG Encoding Standard, and Windows' numbers such as `cp932`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Charset(pub(super) &'static Encoding);

impl Charset {
    /// The likeliest legacy code page of bytes that are not UTF-8.
    pub(super) fn guess(bytes: &[u8]) -> Self {
        const SAMPLE: usize = 1 << 18;
        let (mut detector, mut room) = (EncodingDetector::new(Iso2022JpDetection::Deny), SAMPLE);
        // A name that a list of arcs repeats is no new evidence, but it does no harm.
        let lines = bytes.split(|byte| matches!(byte, b'\n' | b'\r'));
        for line in lines.filter(|line| !line.is_ascii()) {
            let line = &line[..line.len().min(room)];
            detector.feed(line, false);
            room -= line.len();
            if room == 0 {
                break;
            }
            detector.feed(b"\n", false);
        }
        let guess = detector.guess(None, Utf8Detection::Deny);
        // Letters that Windows-1252 has at the same place are no reason to name a rarer code page.
        let mut is_used = [false; 256];
        bytes.iter().for_each(|&byte| is_used[usize::from(byte)] = true);
        let used: Vec<u8> = (128..=255).filter(|&byte| is_used[usize::from(byte)]).collect();
        let [guessed, western] =
            [guess, WINDOWS_1252].map(|e| e.decode_without_bom_handling(&used).0);
        Self(if guessed == western { WINDOWS_1252 } else { guess })
    }
}

impl fmt::Display for Charset {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(self.0.name())
    }
}

impl FromStr for Charset {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let lower = name.trim().to_ascii_lowercase();
        let label = match lower.trim_start_matches("cp").trim_start_matches("windows-") {
            "932" => "shift_jis",
            "936" => "gbk",
            "949" => "euc-kr",
            "950" => "big5",
            "874" => "windows-874",
            "65001" | "utf-8-sig" => "utf-8",
            "latin-1" => "latin1",
            "mac-roman" | "macroman" => "macintosh",
            _ => &lower,
        };
        let labels = [label.to_owned(), label.replace('_', "-"), format!("cp{label}")];
        let known = labels.iter().find_map(|l| Encoding::for_label_no_replacement(l.as_bytes()));
        known.map(Self).ok_or_else(|| {
            let message = format!(
                "unknown character set {}; some that are known are utf-8, utf-16le, windows-1250 \
                 to windows-1258, iso-8859-2, koi8-r, macintosh, shift_jis, gbk, big5 and euc-kr",
                shown(name)
            );
            Error::new(ErrorKind::Name, message)
        })
    }
}
