//! TOML and JSON as one stream of tokens, so that neither is ever held as a tree.
//!
//! `toml` builds a tree, and `serde_json` reads decimals as doubles unless a feature is set that
//! changes it for the whole program. The tests compare this reader with both.

use std::borrow::Cow;

use toml_parser::{
    ParseError, Source, Span,
    lexer::{Lexer, TokenKind},
};

use crate::{Error, Result, error::shown, read::watch};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::read) enum Kind {
    OpenList,
    CloseList,
    OpenTable,
    CloseTable,
    Comma,
    Assign,
    Newline,
    String,
    /// A bare key, a number, or any other word.
    Atom,
    End,
}

#[derive(Clone, Copy, Debug)]
pub(in crate::read) struct Token<'a> {
    pub(in crate::read) kind: Kind,
    pub(in crate::read) text: &'a str,
}

pub(in crate::read) trait Syntax<'a> {
    /// The sign between a key and its value.
    const ASSIGN: &'static str;

    /// The next token that is no space or comment.
    fn next(&mut self) -> Token<'a>;

    /// The text after the last token.
    fn rest(&self) -> &'a str;

    /// Passes over so many bytes of the rest, the last of which is a comma.
    fn skip(&mut self, bytes: usize);

    /// What a string token stands for.
    fn decode(text: &'a str) -> Result<Cow<'a, str>>;
}

pub(super) struct Toml<'a> {
    text: &'a str,
    lexer: std::iter::Peekable<Lexer<'a>>,
    /// Where the last token ends.
    end: usize,
}

impl<'a> Toml<'a> {
    pub(super) fn new(text: &'a str) -> Self {
        Self { text, lexer: Source::new(text).lex().peekable(), end: 0 }
    }
}

impl<'a> Syntax<'a> for Toml<'a> {
    const ASSIGN: &'static str = "`=`";

    fn next(&mut self) -> Token<'a> {
        while let Some(token) = self.lexer.next() {
            let mut span: Span = token.span();
            let kind = match token.kind() {
                TokenKind::Whitespace | TokenKind::Comment => continue,
                TokenKind::Eof => break,
                TokenKind::LeftSquareBracket => Kind::OpenList,
                TokenKind::RightSquareBracket => Kind::CloseList,
                TokenKind::LeftCurlyBracket => Kind::OpenTable,
                TokenKind::RightCurlyBracket => Kind::CloseTable,
                TokenKind::Comma => Kind::Comma,
                TokenKind::Equals => Kind::Assign,
                TokenKind::Newline => Kind::Newline,
                // The lexer splits a decimal at its point.
                TokenKind::Atom | TokenKind::Dot => {
                    let joins = |kind| matches!(kind, TokenKind::Atom | TokenKind::Dot);
                    while let Some(part) = self.lexer.next_if(|next| joins(next.kind())) {
                        span = span.append(part.span());
                    }
                    Kind::Atom
                }
                _ => Kind::String,
            };
            // A no-break space, pasted from a page, is space too.
            let text = self.text.get(span.start()..span.end()).unwrap_or_default();
            let text = if kind == Kind::Atom { text.trim() } else { text };
            if !text.is_empty() {
                self.end = span.end();
                return Token { kind, text };
            }
        }
        Token { kind: Kind::End, text: &self.text[self.text.trim_end().len()..][..0] }
    }

    fn rest(&self) -> &'a str {
        &self.text[self.end..]
    }

    fn skip(&mut self, bytes: usize) {
        // It starts at the comma, as a new lexer would drop a byte order mark after that.
        *self = Self::new(&self.text[self.end + bytes - 1..]);
        self.next();
    }

    fn decode(text: &'a str) -> Result<Cow<'a, str>> {
        let source = Source::new(text);
        let (mut decoded, mut failure) = (Cow::Borrowed(""), None::<ParseError>);
        if let Some(raw) = source.lex().next().and_then(|token| source.get(token)) {
            let _string = raw.decode_scalar(&mut decoded, &mut failure);
        }
        failure.map_or(Ok(decoded), |failure| Err(Error::syntax(failure.description(), text)))
    }
}

/// The text after any leading space and comments.
pub(in crate::read) fn skip_comments(text: &str) -> &str {
    let mut text = text.trim_start();
    while let Some(end) =
        [("//", "\n"), ("#", "\n"), ("/*", "*/")].iter().find(|c| text.starts_with(c.0))
    {
        text = text.split_once(end.1).map_or(&text[text.len()..], |(_, rest)| rest.trim_start());
    }
    text
}

/// JSON, with the comments and the `-Infinity` that people and Python add to it.
pub(in crate::read) struct Json<'a>(pub(in crate::read) &'a str);

impl<'a> Syntax<'a> for Json<'a> {
    const ASSIGN: &'static str = "`:`";

    fn next(&mut self) -> Token<'a> {
        let text = skip_comments(self.0);
        let (kind, length) = match text.bytes().next() {
            None => (Kind::End, 0),
            Some(b'[') => (Kind::OpenList, 1),
            Some(b']') => (Kind::CloseList, 1),
            Some(b'{') => (Kind::OpenTable, 1),
            Some(b'}') => (Kind::CloseTable, 1),
            Some(b',') => (Kind::Comma, 1),
            Some(b':') => (Kind::Assign, 1),
            Some(quote @ (b'"' | b'\'')) => {
                let mut escaped = false;
                let end = text.bytes().skip(1).position(|byte| {
                    let closes = !escaped && byte == quote;
                    escaped = !escaped && byte == b'\\';
                    closes
                });
                (Kind::String, end.map_or(text.len(), |end| end + 2))
            }
            Some(_) => {
                let ends =
                    |c: char| c.is_whitespace() || matches!(c, '[' | ']' | '{' | '}' | ',' | ':');
                (Kind::Atom, text.find(ends).unwrap_or(text.len()))
            }
        };
        let (text, rest) = text.split_at(length);
        self.0 = rest;
        Token { kind, text }
    }

    fn rest(&self) -> &'a str {
        self.0
    }

    fn skip(&mut self, bytes: usize) {
        self.0 = &self.0[bytes..];
    }

    fn decode(text: &'a str) -> Result<Cow<'a, str>> {
        let (quote, rest) = text.split_at(1);
        match rest.strip_suffix(quote) {
            Some(plain) if !plain.contains('\\') => Ok(plain.into()),
            _ => serde_json::from_str::<String>(text).map(Cow::Owned).map_err(|_| {
                Error::syntax("this string is never closed, or has an unknown escape", text)
            }),
        }
    }
}

/// The bytes of decimals, `-inf` and `null`.
const IS_PLAIN: [bool; 256] = {
    let (mut table, mut bytes) = ([false; 256], b"0123456789.-inful".as_slice());
    while let [byte, rest @ ..] = bytes {
        (table[*byte as usize], bytes) = (true, rest);
    }
    table
};

/// A position in the tokens.
pub(in crate::read) struct Cursor<'a, S> {
    syntax: S,
    pub(in crate::read) token: Token<'a>,
}

impl<'a, S: Syntax<'a>> Cursor<'a, S> {
    pub(in crate::read) fn new(mut syntax: S) -> Self {
        Self { token: syntax.next(), syntax }
    }

    pub(in crate::read) fn advance(&mut self) -> Token<'a> {
        std::mem::replace(&mut self.token, self.syntax.next())
    }

    pub(super) fn accept(&mut self, kind: Kind) -> bool {
        self.token.kind == kind && self.advance().kind == kind
    }

    pub(super) fn skip_newlines(&mut self) {
        while self.accept(Kind::Newline) {}
    }

    pub(in crate::read) fn expect(&mut self, kind: Kind, expected: &str) -> Result<Token<'a>> {
        if self.token.kind == kind { Ok(self.advance()) } else { Err(self.unexpected(expected)) }
    }

    pub(in crate::read) fn unexpected(&self, expected: &str) -> Error {
        let found = match self.token.kind {
            Kind::End => "the file ends".to_owned(),
            Kind::Newline => "the line ends".to_owned(),
            _ => format!("found {}", shown(self.token.text)),
        };
        let error = Error::syntax(format!("expected {expected}, but {found}"), self.token.text);
        if self.token.text.starts_with(['“', '”', '‘', '’', '„']) {
            return error.with_hint("use straight quotes");
        }
        error
    }

    pub(in crate::read) fn string(&mut self, expected: &str) -> Result<(Cow<'a, str>, &'a str)> {
        let text = self.expect(Kind::String, expected)?.text;
        Ok((S::decode(text)?, text))
    }

    /// A string's content or an atom, with its text in the file.
    pub(super) fn word(&mut self, expected: &str) -> Result<(Cow<'a, str>, &'a str)> {
        if self.token.kind != Kind::Atom {
            return self.string(expected);
        }
        let text = self.advance().text;
        Ok((text.into(), text))
    }

    /// At a comma, hands over the plain numbers and ε that follow, as far as each has a comma after
    /// it. They are atoms in either syntax, and nearly all of a matrix, so they need no tokens.
    #[inline]
    pub(super) fn plain_atoms(
        &mut self,
        mut atom: impl FnMut(&'a str) -> Result<()>,
    ) -> Result<()> {
        if self.token.kind != Kind::Comma {
            return Ok(());
        }
        let (rest, mut start, mut done) = (self.syntax.rest(), 0, 0);
        for (at, byte) in rest.bytes().enumerate() {
            match byte {
                _ if IS_PLAIN[usize::from(byte)] => {}
                b' ' if at == start => start += 1,
                b',' if at > start => {
                    atom(&rest[start..at])?;
                    (start, done) = (at + 1, at + 1);
                }
                _ => break,
            }
        }
        if done > 0 {
            self.syntax.skip(done);
        }
        Ok(())
    }

    /// Reads `[item, item]`, or `{item, item}` if `open` is a table's.
    pub(in crate::read) fn sequence(
        &mut self,
        open: Kind,
        expected: &str,
        mut item: impl FnMut(&mut Self) -> Result<()>,
    ) -> Result<&'a str> {
        let (close, after_item) = match open {
            Kind::OpenList => (Kind::CloseList, "`,` or `]`"),
            _ => (Kind::CloseTable, "`,` or `}`"),
        };
        let start = self.expect(open, expected)?.text;
        loop {
            watch::proceed(1)?;
            self.skip_newlines();
            if self.accept(close) {
                return Ok(start);
            }
            item(self)?;
            self.skip_newlines();
            if !self.accept(Kind::Comma) {
                return self.expect(close, after_item).map(|_| start);
            }
        }
    }
}
