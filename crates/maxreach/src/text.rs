//! Keeps a user's text as text, wherever it is written, and puts numbers into words.

use std::{borrow::Cow, fmt::Display, time::Duration};

use maxreach_core::Rational;
use maxreach_format::steers;
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

/// Spells out the characters that would steer a terminal, reorder a line or break XML.
pub(crate) fn printable(text: &str) -> Cow<'_, str> {
    if !text.contains(steers) {
        return text.into();
    }
    let spelt = |it: char| if steers(it) { it.escape_default().to_string() } else { it.into() };
    text.chars().map(spelt).collect()
}

/// Text for an XML element or attribute.
pub(crate) fn xml(text: &str) -> String {
    let entities = [("&", "&amp;"), ("<", "&lt;"), (">", "&gt;"), ("\"", "&quot;")];
    replace_all(&printable(text), &entities)
}

/// Text for the inside of a quoted DOT label, where `\` and `&` both start escapes.
pub(crate) fn dot(text: &str) -> String {
    replace_all(&printable(text), &[("\\", "\\\\"), ("\"", "\\\""), ("&", "&amp;")])
}

/// A CSV field that a spreadsheet will not take for a formula.
pub(crate) fn spreadsheet(text: &str) -> String {
    let text = printable(text);
    let formula = text.trim_start().starts_with(['=', '+', '-', '@']);
    format!("{}{text}", if formula { "'" } else { "" })
}

fn replace_all(text: &str, pairs: &[(&str, &str)]) -> String {
    pairs.iter().fold(text.to_owned(), |text, (from, to)| text.replace(from, to))
}

/// The text, cut in the middle to at most `columns` wide: long names often differ at the end.
pub(crate) fn shortened(text: &str, columns: usize) -> Cow<'_, str> {
    if text.width() <= columns {
        return text.into();
    }
    let head = fitting(text.chars(), columns / 2);
    let tail = fitting(text[head..].chars().rev(), columns.saturating_sub(1) / 2);
    format!("{}…{}", &text[..head], &text[text.len() - tail..]).into()
}

/// The text, cut at its end to at most `columns` wide.
pub(crate) fn cut_off(text: &str, columns: usize) -> Cow<'_, str> {
    match text.width() <= columns {
        true => text.into(),
        false => format!("{}…", text[..fitting(text.chars(), columns - 1)].trim_end()).into(),
    }
}

/// The bytes of as many characters as fit.
fn fitting(characters: impl Iterator<Item = char>, columns: usize) -> usize {
    let mut used = 0;
    let fits = |character: &char| {
        used += character.width().unwrap_or(0);
        used <= columns
    };
    characters.take_while(fits).map(char::len_utf8).sum()
}

pub(crate) const NAME_COLUMNS: usize = 40;

/// A name that fits a table or a sentence.
pub(crate) fn short_name(name: &str) -> Cow<'_, str> {
    shortened(name, NAME_COLUMNS)
}

/// `1000000` as `1,000,000`.
pub(crate) fn grouped(number: impl Display) -> String {
    let mut digits = number.to_string();
    for place in (1..digits.len().saturating_sub(2)).rev().step_by(3) {
        digits.insert(place, ',');
    }
    digits
}

/// For a picture or a gloss, and never for a decision.
pub(crate) fn approximately(number: Rational) -> f64 {
    number.numerator() as f64 / number.denominator() as f64
}

/// `7/3 (about 2.333)`. A number that prints as a decimal needs no gloss.
pub(crate) fn with_decimal(number: Rational) -> String {
    let exact = number.to_string();
    if !exact.contains('/') {
        return exact;
    }
    let rounded = approximately(number);
    let places = (3.0 - rounded.abs().log10().floor()).max(1.0) as usize;
    format!("{exact} (about {rounded:.places$})")
}

/// A field of CSV or a cell of a table that may be blank.
pub(crate) fn or_blank(value: Option<impl ToString>) -> String {
    value.map(|value| value.to_string()).unwrap_or_default()
}

/// A time in a table.
pub(crate) fn time_or_epsilon(time: Option<impl ToString>) -> String {
    time.map_or("ε".into(), |time| time.to_string())
}

/// `at step 3`, `at any step from 1 to 9`, `at any step from 1 on`.
pub(crate) fn steps_from(first: u64, last: Option<u64>) -> String {
    match last {
        Some(last) if last == first => format!("at step {}", grouped(last)),
        Some(last) => format!("at any step from {} to {}", grouped(first), grouped(last)),
        None => format!("at any step from {} on", grouped(first)),
    }
}

/// `1 event`, `2 events`.
pub(crate) fn counted(number: usize, noun: &str) -> String {
    format!("{} {noun}{}", grouped(number), if number == 1 { "" } else { "s" })
}

/// `a`, `a and b`, `a, b and c`; past `most` items, `a, b and 7 more`.
pub(crate) fn listed(items: impl ExactSizeIterator<Item = String>, most: usize) -> String {
    let total = items.len();
    let mut items: Vec<_> = items.take(most).collect();
    if total > most {
        items.push(format!("{} more", grouped(total - most)));
    }
    match items.split_last() {
        Some((last, rest @ [_, ..])) => format!("{} and {last}", rest.join(", ")),
        _ => items.concat(),
    }
}

/// A time with two or three significant digits.
pub(crate) fn duration(time: Duration) -> String {
    let seconds = time.as_secs_f64();
    let (amount, unit) = if seconds < 1.0 { (seconds * 1e3, "ms") } else { (seconds, "s") };
    let places = [100.0, 10.0, 0.1].iter().filter(|&&limit| amount < limit).count();
    format!("{amount:.places$} {unit}")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_stay_text() {
        assert_eq!(printable("a\u{1b}[2J\n\u{202e}é"), "a\\u{1b}[2J\\n\\u{202e}é");
        assert_eq!(xml("<b>&\"\0"), "&lt;b&gt;&amp;&quot;\\u{0}");
        assert_eq!(dot(r#""a" -> \N&lt;"#), r#"\"a\" -> \\N&amp;lt;"#);
        assert_eq!(["=1+1", " @x", "a=b"].map(spreadsheet), ["'=1+1", "' @x", "a=b"]);
    }

    #[test]
    fn long_names_keep_both_ends() {
        assert_eq!(shortened("platform number 12", 9), "plat…r 12");
        assert_eq!(shortened("東京駅の一番線", 9), "東京…番線");
        assert_eq!(shortened("short", 9), "short");
    }

    #[test]
    fn numbers_and_lists_read_well() {
        let groups = [0, 999, 1000, 123_456, 1_000_000_000].map(grouped);
        assert_eq!(groups, ["0", "999", "1,000", "123,456", "1,000,000,000"]);
        let list = |count: usize| listed((0..count).map(|item| item.to_string()), 3);
        assert_eq!([1, 2, 3, 5].map(list), ["0", "0 and 1", "0, 1 and 2", "0, 1, 2 and 2 more"]);
        let times = [42, 1_500, 250_000, 61_000_000].map(Duration::from_micros).map(duration);
        assert_eq!(times, ["0.042 ms", "1.50 ms", "250 ms", "61.0 s"]);
    }
}
