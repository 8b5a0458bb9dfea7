//! The values of a model file.

use std::{borrow::Cow, collections::HashSet, str::FromStr};

use maxreach_core::{Problem, Rational};

use super::tokens::{Cursor, Kind, Syntax};
use crate::{
    Error, ErrorKind, Result,
    error::shown,
    names::closest,
    number::{self, Entries},
    read::{
        arcs::{self, Arcs},
        rows::{Delay, Rows},
    },
};

/// Which of a table's keys have been read, as bits.
#[derive(Default)]
pub(super) struct Keys(u32);

impl Keys {
    /// Reads `key =`, for a key that is known and new.
    pub(super) fn read<'a, S: Syntax<'a>>(
        &mut self,
        cursor: &mut Cursor<'a, S>,
        known: &[&'static str],
    ) -> Result<&'static str> {
        let (key, text) = cursor.word("a key")?;
        let refuse = |message| Err(Error::new(ErrorKind::Name, message).at(text));
        let Some(index) = known.iter().position(|known| *known == key) else {
            let hint = match closest(&key, known.iter().copied()) {
                Some(near) => format!("did you mean `{near}`?"),
                None => format!("the keys here are `{}`", known.join("`, `")),
            };
            return refuse(format!("unknown key {}; {hint}", shown(&key)));
        };
        if self.contains(&key, known) {
            return Err(given_twice(&key, text));
        }
        self.0 |= 1 << index;
        cursor.expect(Kind::Assign, S::ASSIGN).map(|_| known[index])
    }

    pub(super) fn contains(&self, key: &str, known: &[&str]) -> bool {
        known.iter().position(|known| *known == key).is_some_and(|index| self.0 >> index & 1 == 1)
    }
}

pub(super) fn given_twice(key: &str, text: &str) -> Error {
    Error::new(ErrorKind::Name, format!("{} is given twice", shown(key))).at(text)
}

/// Reads `mode =`.
pub(super) fn mode_key<'a, S: Syntax<'a>>(cursor: &mut Cursor<'a, S>) -> Result<Label<'a>> {
    let mode = cursor.word("a mode's name")?;
    cursor.expect(Kind::Assign, S::ASSIGN).map(|_| mode)
}

/// A name in quotes, or a bare number.
pub(super) fn label<'a>(
    cursor: &mut Cursor<'a, impl Syntax<'a>>,
    expected: &str,
) -> Result<Label<'a>> {
    let is_number = cursor.token.text.bytes().all(|byte| byte.is_ascii_digit());
    if is_number { cursor.word(expected) } else { cursor.string(expected) }
}

/// A number's text, bare or in quotes, without TOML's `1_000` and `0x10`.
pub(super) fn numeral<'a>(
    cursor: &mut Cursor<'a, impl Syntax<'a>>,
) -> Result<(Cow<'a, str>, &'a str)> {
    let (word, text) = cursor.word("a number")?;
    if word.bytes().all(|byte| !matches!(byte, b'_' | b'x' | b'o' | b'b' | b' ')) {
        return Ok((word, text));
    }
    let digits = word.trim().replace('_', "");
    let in_radix = |(prefix, radix)| u128::from_str_radix(digits.strip_prefix(prefix)?, radix).ok();
    let plain = match [("0x", 16), ("0o", 8), ("0b", 2)].into_iter().find_map(in_radix) {
        Some(value) => value.to_string(),
        None if word.split('_').any(str::is_empty) || !number::is_numeral(&digits) => {
            word.trim().to_owned()
        }
        None => digits,
    };
    Ok((plain.into(), text))
}

pub(super) fn whole<'a>(cursor: &mut Cursor<'a, impl Syntax<'a>>, what: &str) -> Result<u64> {
    let (word, text) = numeral(cursor)?;
    number::whole(&word, what).map_err(|error| error.at(text))
}

/// Reads a list of names, and gives the bracket that opens it.
pub(super) fn each_name<'a>(
    cursor: &mut Cursor<'a, impl Syntax<'a>>,
    mut declare: impl FnMut(&str) -> Result<usize>,
) -> Result<&'a str> {
    cursor.sequence(Kind::OpenList, "a list of names", |cursor| {
        let (name, text) = cursor.string("a name in quotes")?;
        declare(&name).map(drop).map_err(|error| error.at(text))
    })
}

pub(super) fn parsed<T: FromStr<Err = Error>>((word, text): Label<'_>) -> Result<T> {
    word.parse().map_err(|error: Error| error.at(text))
}

/// One value as a flag would take it, or a list of them.
pub(super) fn one_or_more<'a, S: Syntax<'a>, T: FromStr<Err = Error>>(
    cursor: &mut Cursor<'a, S>,
    read: impl Fn(&mut Cursor<'a, S>) -> Result<Label<'a>>,
) -> Result<Vec<T>> {
    let mut all = Vec::new();
    let mut one = |cursor: &mut Cursor<'a, S>| parsed(read(cursor)?).map(|it| all.push(it));
    match cursor.token.kind {
        Kind::OpenList => drop(cursor.sequence(Kind::OpenList, "a list", one)?),
        _ => one(cursor)?,
    }
    Ok(all)
}

/// A delay or its failure, and its text. The outer error is one of syntax.
pub(super) fn delay<'a>(
    cursor: &mut Cursor<'a, impl Syntax<'a>>,
    entries: &mut Entries,
) -> Result<(Result<Delay>, &'a str)> {
    if cursor.token.kind != Kind::OpenList {
        let (word, text) = numeral(cursor)?;
        return Ok((Delay::parse(&word, entries), text));
    }
    let mut ends = Vec::new();
    let text = cursor.sequence(Kind::OpenList, "an interval", |cursor| {
        if ends.len() == 2 {
            return Err(cursor.unexpected("`]` after the two ends of an interval"));
        }
        numeral(cursor).map(|end| ends.push(end))
    })?;
    let [lower, upper] = &ends[..] else {
        return Err(Error::syntax("an interval has two ends, as in [3, 4.5]", text));
    };
    let mut end =
        |(word, text): &(Cow<'a, str>, &'a str)| entries.number(word).map_err(|e| (e, *text));
    Ok(match end(lower).and_then(|lower| Ok((lower, end(upper)?))) {
        Ok((lower, upper)) => (Delay::interval(lower, upper), text),
        Err((error, text)) => (Err(error.prefixed("in an interval")), text),
    })
}

/// The rows, and the bracket that opens them.
pub(super) fn matrix<'a>(
    cursor: &mut Cursor<'a, impl Syntax<'a>>,
    entries: &mut Entries,
) -> Result<(Rows, &'a str)> {
    let mut rows = Rows::default();
    let start =
        cursor.sequence(Kind::OpenList, "a list of rows, such as [[2, 5], [3, 3]]", |cursor| {
            let start = cursor.sequence(Kind::OpenList, "a row, such as [2, 5]", |cursor| {
                let (delay, text) = delay(cursor, entries)?;
                rows.push(delay, text)?;
                cursor.plain_atoms(|text| rows.push_text(text, entries))
            })?;
            rows.end_row(start)
        })?;
    Ok((rows, start))
}

pub(super) fn arcs<'a>(
    cursor: &mut Cursor<'a, impl Syntax<'a>>,
    entries: &mut Entries,
) -> Result<Arcs<'a>> {
    let mut arcs = Arcs::default();
    cursor.sequence(Kind::OpenList, "a list of arcs", |cursor| {
        let mut arc = ArcFields::default();
        let expected = "an arc, such as { from = \"a\", to = \"b\", delay = 3 }";
        let start =
            cursor.sequence(Kind::OpenTable, expected, |cursor| arc.read(cursor, entries))?;
        arc.finish(&mut arcs).map_err(|error| error.at_least(start))
    })?;
    Ok(arcs)
}

/// A name or a set, and its text in the file.
pub(super) type Label<'a> = (Cow<'a, str>, &'a str);

pub(super) fn number<'a>(
    cursor: &mut Cursor<'a, impl Syntax<'a>>,
    entries: &mut Entries,
) -> Result<Rational> {
    let (word, text) = numeral(cursor)?;
    entries.number(&word).map_err(|error| error.at(text))
}

pub(super) fn step<'a>(cursor: &mut Cursor<'a, impl Syntax<'a>>, what: &str) -> Result<u64> {
    let text = cursor.token.text;
    match whole(cursor, what)? {
        step @ ..=Problem::MAX_STEP => Ok(step),
        step => Err(Error::from(maxreach_core::Error::StepOutOfRange(step)).at(text)),
    }
}

/// The keys of an arc, or of a connection.
#[derive(Default)]
pub(super) struct ArcFields<'a> {
    keys: Keys,
    from: Option<Label<'a>>,
    to: Option<Label<'a>>,
    delay: Option<Delay>,
    /// In place of `delay`.
    by_mode: Vec<(Label<'a>, Delay)>,
    tokens: Option<u32>,
    /// An arc's `kind`, or a connection's `name`.
    pub(super) word: Option<Cow<'a, str>>,
    pub(super) slack: Option<Rational>,
    pub(super) passengers: Option<Rational>,
    pub(super) just_missed_by: Option<Rational>,
}

impl<'a> ArcFields<'a> {
    pub(super) fn read(
        &mut self,
        cursor: &mut Cursor<'a, impl Syntax<'a>>,
        entries: &mut Entries,
    ) -> Result<()> {
        self.read_among(&["from", "to", "delay", "tokens", "kind"], cursor, entries)
    }

    pub(super) fn read_among(
        &mut self,
        known: &[&'static str],
        cursor: &mut Cursor<'a, impl Syntax<'a>>,
        entries: &mut Entries,
    ) -> Result<()> {
        match self.keys.read(cursor, known)? {
            "delay" if cursor.token.kind == Kind::OpenTable => {
                let start = cursor.sequence(Kind::OpenTable, "a table", |cursor| {
                    let (mode, (delay, text)) = (mode_key(cursor)?, delay(cursor, entries)?);
                    self.by_mode.push((mode, delay.map_err(|error| error.at(text))?));
                    Ok(())
                })?;
                if self.by_mode.is_empty() {
                    let message = "this table names no mode, as `{ A = 3, B = 8 }` does";
                    return Err(Error::syntax(message, start));
                }
            }
            "delay" => {
                let (delay, text) = delay(cursor, entries)?;
                self.delay = Some(delay.map_err(|error| error.at(text))?);
            }
            "tokens" => {
                let (word, text) = numeral(cursor)?;
                self.tokens = Some(arcs::tokens(&word).map_err(|error| error.at(text))?);
            }
            "kind" | "name" if cursor.token.text == "null" => drop(cursor.advance()),
            "kind" | "name" => self.word = Some(cursor.string("a word in quotes")?.0),
            "slack" => self.slack = Some(number(cursor, entries)?),
            "passengers" => self.passengers = Some(number(cursor, entries)?),
            "just_missed_by" => self.just_missed_by = Some(number(cursor, entries)?),
            end => {
                let label = label(cursor, "an event's name in quotes")?;
                *(if end == "from" { &mut self.from } else { &mut self.to }) = Some(label);
            }
        }
        Ok(())
    }

    /// The two ends, the delay unless it is given by mode, and the tokens of this `what`.
    pub(super) fn parts(&self, what: &str) -> Result<([&Label<'a>; 2], Option<Delay>, u32)> {
        let missing = |key| Error::new(ErrorKind::Syntax, format!("this {what} has no `{key}`"));
        let from = self.from.as_ref().ok_or_else(|| missing("from"))?;
        let to = self.to.as_ref().ok_or_else(|| missing("to"))?;
        if self.delay.is_none() && self.by_mode.is_empty() {
            return Err(missing("delay"));
        }
        Ok(([from, to], self.delay, self.tokens.unwrap_or(1)))
    }

    pub(super) fn finish(self, arcs: &mut Arcs<'a>) -> Result<()> {
        let ([from, to], delay, tokens) = self.parts("arc")?;
        let ends = (arcs.event(&from.0, from.1)?, arcs.event(&to.0, to.1)?);
        let kind = self.word.as_deref().unwrap_or_default();
        if let Some(delay) = delay {
            return arcs.push(ends, delay, tokens, kind, None);
        }
        let mut named = HashSet::new();
        self.by_mode.iter().try_for_each(|((name, text), delay)| match arcs.mode(name, text)? {
            mode if named.insert(mode) => arcs.push(ends, *delay, tokens, kind, Some(mode)),
            _ => Err(given_twice(name, text)),
        })
    }
}
