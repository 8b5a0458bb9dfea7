//! Bytes to text: the one place that knows of encodings and line ends.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::{Charset, watch};
use crate::{Error, ErrorKind, Result, error::shown, invisible, limits};

/// The text with `\n` for every line end, and a note if its encoding is a guess.
pub(super) fn decode(bytes: Vec<u8>, stated: Option<Charset>) -> Result<(String, Option<String>)> {
    let (mut text, guessed) = characters(bytes, stated)?;
    // DOS ends a file with Ctrl-Z, and some programs pad it.
    text.truncate(text.trim_end_matches(['\x1a', '\0']).len());
    if text.contains('\0') {
        let message = "this is no text file and no workbook; save the model as CSV or xlsx";
        return Err(Error::new(ErrorKind::Syntax, message));
    }
    let text = invisible::unmarked(text).into_owned();
    let note = guessed.map(|charset| guess_note(&text, charset));
    Ok((unify_line_ends(text), note))
}

/// The text, and its character set if that is a guess.
fn characters(mut bytes: Vec<u8>, stated: Option<Charset>) -> Result<(String, Option<Charset>)> {
    if let Some(text) = utf32(&bytes) {
        return Ok((text?, None));
    }
    let marked = Encoding::for_bom(&bytes);
    let known = marked.map(|mark| mark.0).or(stated.map(|charset| charset.0));
    if let Some(encoding) = known.or_else(|| unmarked_utf16(&bytes)).filter(|&e| e != UTF_8) {
        return Ok((convert(encoding, &bytes)?, None));
    }
    bytes.drain(..marked.map_or(0, |(_, length)| length));
    let bytes = match String::from_utf8(bytes) {
        Ok(text) => return Ok((text, None)),
        Err(error) => error.into_bytes(),
    };
    if let Some(encoding) = stated.map(|charset| charset.0).or_else(|| declared_encoding(&bytes)) {
        return Ok((convert(encoding, &bytes)?, None));
    }
    let guess = Charset::guess(&bytes);
    // Double-byte code pages form some UTF-8 by chance, and UTF-8 passes for them as easily.
    if is_mostly_utf8(&bytes, if guess.0.is_single_byte() { 1 } else { 3 }) {
        return Ok((mend_utf8(&bytes)?, Some(Charset(WINDOWS_1252))));
    }
    let text = convert(guess.0, &bytes)
        .map_err(|e| e.with_hint("name its own with the setting `charset`"))?;
    Ok((text, Some(guess)))
}

fn guess_note(text: &str, charset: Charset) -> String {
    let mut cells = text.split([',', ';', '\t', '|', '"', '\n', '\r']);
    let sample = cells.find(|cell| !cell.is_ascii()).unwrap_or_default();
    format!(
        "what is not UTF-8 in the file is read as {charset}, which gives {}; if that is wrong, name \
         the character set with the setting `charset`",
        shown(sample.trim())
    )
}

/// Whether it is UTF-8 with a few stray bytes, as when two files are joined.
fn is_mostly_utf8(bytes: &[u8], majority: usize) -> bool {
    let (mut sound, mut stray) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        sound += chunk.valid().chars().filter(|character| !character.is_ascii()).count();
        stray += chunk.invalid().len();
    }
    sound >= majority * stray
}

fn mend_utf8(bytes: &[u8]) -> Result<String> {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.extend([chunk.valid(), &WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0]);
        limits::check(text.len(), limits::FILE_BYTES, "bytes of text")?;
    }
    Ok(text)
}

fn convert(encoding: &'static Encoding, mut bytes: &[u8]) -> Result<String> {
    // In pieces, because the library would reserve three times the input at once.
    let mut decoder = encoding.new_decoder_with_bom_removal();
    let (mut text, mut piece) = (String::new(), String::with_capacity(1 << 16));
    let damaged =
        || Error::new(ErrorKind::Syntax, format!("the file is not valid {}", encoding.name()));
    loop {
        watch::proceed(piece.capacity())?;
        piece.clear();
        let (result, read) = decoder.decode_to_string_without_replacement(bytes, &mut piece, true);
        bytes = &bytes[read..];
        limits::check(text.len() + piece.len(), limits::FILE_BYTES, "bytes of text")?;
        if text.capacity() - text.len() < piece.len() {
            text.reserve_exact(piece.len() + text.len() / 8);
        }
        text.push_str(&piece);
        match result {
            encoding_rs::DecoderResult::InputEmpty => return Ok(text),
            encoding_rs::DecoderResult::OutputFull => {}
            encoding_rs::DecoderResult::Malformed(..) => return Err(damaged()),
        }
    }
}

fn utf32(bytes: &[u8]) -> Option<Result<String>> {
    let unit = match bytes.first_chunk()? {
        [0xff, 0xfe, 0, 0] => u32::from_le_bytes,
        [0, 0, 0xfe, 0xff] => u32::from_be_bytes,
        _ => return None,
    };
    let text = bytes.chunks(4).map(|chunk| char::from_u32(unit(chunk.try_into().ok()?)));
    let damaged = || Error::new(ErrorKind::Syntax, "the file is not valid UTF-32");
    Some(text.collect::<Option<_>>().ok_or_else(damaged))
}

/// Mostly ASCII text in UTF-16 has a zero in every other byte.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let pairs = || bytes.chunks_exact(2).take(256);
    let mostly_zero =
        |at: usize| pairs().filter(|p| p[at] == 0 && p[1 - at] != 0).count() * 2 > pairs().count();
    (0..2).find(|&at| mostly_zero(at)).map(|at| [UTF_16BE, UTF_16LE][at])
}

/// The text inside a Markdown code fence, if all of it is in one.
pub(super) fn unfenced(text: &str) -> &str {
    let inside = || text.trim().strip_prefix("```")?.split_once('\n')?.1.strip_suffix("```");
    inside().unwrap_or(text)
}

/// The encoding in `<?xml … encoding="…"?>`.
fn declared_encoding(bytes: &[u8]) -> Option<&'static Encoding> {
    let head = String::from_utf8_lossy(&bytes[..bytes.len().min(200)]);
    let (_, rest) = head.strip_prefix("<?xml")?.split_once("encoding")?;
    let label = rest.split(['"', '\'']).nth(1)?;
    Encoding::for_label(label.as_bytes()).filter(|encoding| encoding.output_encoding() != UTF_8)
}

/// Works in place, as the text may be most of the memory in use.
fn unify_line_ends(text: String) -> String {
    let text = if !text.is_ascii() && text.contains(invisible::LINE_ENDS) {
        text.replace(invisible::LINE_ENDS, "\n")
    } else {
        text
    };
    if !text.contains('\r') {
        return text;
    }
    let mut bytes = text.into_bytes();
    let mut after_return = false;
    bytes.retain_mut(|byte| {
        let is_second_half = after_return && *byte == b'\n';
        after_return = *byte == b'\r';
        if after_return {
            *byte = b'\n';
        }
        !is_second_half
    });
    String::from_utf8(bytes)
        .unwrap_or_else(|error| String::from_utf8_lossy(error.as_bytes()).into_owned())
}
