//! The languages that a matrix is written in, and what each takes for a comment.

use std::path::Path;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Dialect {
    Python,
    Sage,
    /// MATLAB or Octave.
    Matlab,
    Scilab,
    Julia,
    /// Any of them, or none. It has the comments of all, and only what they agree on is read.
    Plain,
}

/// What starts a line, and what stands anywhere in the code, in one language only.
const SIGNS: [(Dialect, &[&str], &[&str]); 4] = [
    (
        Dialect::Python,
        &["import ", "def ", ">>>", "In [", "\"\"\""],
        &["np.", "numpy", " import ", "float("],
    ),
    (
        Dialect::Matlab,
        &[">> ", "% ", "%%", "%{", "clc", "octave:"],
        &["fprintf(", "endfor", "endif"],
    ),
    (Dialect::Scilab, &["-->"], &["#([", "%0 ", "%0,", "%0;", "%0]", "%inf"]),
    (
        Dialect::Julia,
        &["using ", "julia>", "#= "],
        &["println(", "Tropical.(", "MP(", "MP.(", "Float64"],
    ),
];

impl Dialect {
    /// The extension decides, and else signs of one language and of no other.
    pub(super) fn of(text: &str, file: &str) -> Self {
        if let Some(dialect) = Self::by_extension(file) {
            return dialect;
        }
        let mut found = Vec::new();
        for line in text.lines().take(2_000).map(str::trim_start) {
            if line.starts_with("sage:") {
                return Self::Sage;
            }
            let line = line.get(..200).unwrap_or(line);
            let comment = ["# ", "% ", "// "].iter().filter_map(|sign| line.find(sign)).min();
            let code = &line[..comment.unwrap_or(line.len())];
            for (dialect, leads, marks) in SIGNS {
                let is_shown = leads.iter().any(|lead| line.starts_with(lead))
                    || marks.iter().any(|mark| code.contains(mark));
                if is_shown && !found.contains(&dialect) {
                    found.push(dialect);
                }
            }
        }
        if let [only] = found[..] { only } else { Self::Plain }
    }

    pub(super) fn by_extension(file: &str) -> Option<Self> {
        match &*Path::new(file).extension()?.to_str()?.to_ascii_lowercase() {
            "py" => Some(Self::Python),
            "sage" => Some(Self::Sage),
            "m" => Some(Self::Matlab),
            "sce" | "sci" => Some(Self::Scilab),
            "jl" => Some(Self::Julia),
            _ => None,
        }
    }

    pub(super) fn is_python(self) -> bool {
        matches!(self, Self::Python | Self::Sage)
    }

    /// Whether `(2, 5)` may be a row.
    pub(super) fn has_tuples(self) -> bool {
        self.is_python() || self == Self::Plain
    }

    /// Whether an assignment or a call copies a matrix, so that only its own name can change it.
    pub(super) fn copies(self) -> bool {
        matches!(self, Self::Matlab | Self::Scilab)
    }

    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Python => "Python",
            Self::Sage => "Sage",
            Self::Matlab => "MATLAB and Octave",
            Self::Scilab => "Scilab",
            Self::Julia => "Julia",
            Self::Plain => "some languages",
        }
    }
}

/// A whole text. Its methods take a slice of it, and return what is left of that slice.
#[derive(Clone, Copy)]
pub(super) struct Source<'a> {
    pub(super) text: &'a str,
    pub(super) dialect: Dialect,
}

impl<'a> Source<'a> {
    pub(super) fn plain(text: &'a str) -> Self {
        Self { text, dialect: Dialect::Plain }
    }

    fn offset(self, part: &str) -> usize {
        part.as_ptr().addr().saturating_sub(self.text.as_ptr().addr())
    }

    /// The text from the start of `first` to the end of `last`.
    pub(super) fn span(self, first: &'a str, last: &str) -> &'a str {
        self.text.get(self.offset(first)..self.offset(last) + last.len()).unwrap_or(first)
    }

    fn before(self, part: &str) -> &'a str {
        self.text.get(..self.offset(part)).unwrap_or_default()
    }

    /// Skips spaces and comments, but no line end.
    pub(super) fn skip_space(self, mut rest: &'a str) -> &'a str {
        loop {
            rest = rest.trim_start_matches(|c: char| c.is_whitespace() && c != '\n');
            match self.after_comment(rest) {
                Some(after) => rest = after,
                None => return rest,
            }
        }
    }

    pub(super) fn skip_lines(self, mut rest: &'a str) -> &'a str {
        loop {
            rest = self.skip_space(rest);
            match rest.strip_prefix('\n') {
                Some(below) => rest = below,
                None => return rest,
            }
        }
    }

    pub(super) fn after_comment(self, rest: &'a str) -> Option<&'a str> {
        use Dialect::*;
        match (rest.as_bytes(), self.dialect) {
            ([b'/', b'*', ..], Scilab | Plain) => {
                Some(rest[2..].split_once("*/").map_or(&rest[rest.len()..], |(_, after)| after))
            }
            ([b'#', b'=', ..], Julia) | ([b'#', b'=', b' ' | b'\n', ..], Plain) => {
                Some(after_nested(rest))
            }
            ([b'%' | b'#', b'{', ..], Matlab | Plain) if self.is_alone_on_line(rest) => {
                Some(after_block(rest))
            }
            ([b'%', ..], Plain) if is_scilab_constant(rest) => None,
            // Julia's 7//3.
            ([b'/', b'/', ..], Plain)
                if self.before(rest).ends_with(|c: char| c.is_ascii_digit()) =>
            {
                None
            }
            ([b'#', ..], Python | Sage | Matlab | Julia | Plain)
            | ([b'%', ..], Matlab | Plain)
            | ([b'/', b'/', ..], Scilab | Plain) => Some(line_end(rest)),
            _ => None,
        }
    }

    fn is_alone_on_line(self, sign: &str) -> bool {
        let before = self.before(sign).trim_end_matches([' ', '\t']);
        let after = sign[2..].trim_start_matches([' ', '\t']);
        (before.is_empty() || before.ends_with('\n'))
            && (after.is_empty() || after.starts_with('\n'))
    }

    /// The next line, if a sign at the start of `rest` joins it to this one.
    pub(super) fn continued(self, rest: &'a str) -> Option<&'a str> {
        let after = match self.dialect {
            Dialect::Python | Dialect::Sage => rest.strip_prefix('\\')?,
            Dialect::Matlab => line_end(rest.strip_prefix("...")?),
            Dialect::Scilab => self.skip_space(rest.strip_prefix("..")?.trim_start_matches('.')),
            Dialect::Plain => self.skip_space(rest.strip_prefix("...")?),
            Dialect::Julia => return None,
        };
        after.strip_prefix('\n')
    }
}

pub(super) fn line_end(text: &str) -> &str {
    &text[text.find('\n').unwrap_or(text.len())..]
}

/// Julia's `#= … =#`, which nests.
fn after_nested(comment: &str) -> &str {
    let (bytes, mut at, mut depth) = (comment.as_bytes(), 2, 1_usize);
    while depth > 0 && at < bytes.len() {
        match bytes[at..] {
            [b'#', b'=', ..] => (at, depth) = (at + 2, depth + 1),
            [b'=', b'#', ..] => (at, depth) = (at + 2, depth - 1),
            _ => at += 1,
        }
    }
    &comment[at..]
}

/// MATLAB's `%{` and `%}`, which have lines of their own and nest.
fn after_block(comment: &str) -> &str {
    let (mut rest, mut depth) = (line_end(comment), 1_usize);
    while let Some(line) = rest.strip_prefix('\n').filter(|_| depth > 0) {
        rest = line_end(line);
        match line[..line.len() - rest.len()].trim() {
            "%{" | "#{" => depth += 1,
            "%}" | "#}" => depth -= 1,
            _ => {}
        }
    }
    rest
}

fn is_scilab_constant(text: &str) -> bool {
    ["%0", "%1", "%inf", "%nan", "%eps"]
        .iter()
        .filter_map(|name| text.strip_prefix(name))
        .any(|after| after.chars().next().is_none_or(|c| c.is_whitespace() || ",;])".contains(c)))
}

/// The text after a prompt such as `>>` or `Out[3]:`, if it starts with one.
pub(super) fn after_prompt(line: &str) -> Option<&str> {
    let numbered = |(start, end): (&str, &str)| {
        line.strip_prefix(start)?.trim_start_matches(|c: char| c.is_ascii_digit()).strip_prefix(end)
    };
    [">>>", ">>", "julia>", "-->", "sage:"]
        .iter()
        .find_map(|prompt| line.strip_prefix(prompt))
        .or_else(|| {
            [("Out[", "]:"), ("In [", "]:"), ("octave:", ">")].into_iter().find_map(numbered)
        })
}

/// Splits a name, perhaps with points in it, from what follows.
pub(super) fn identifier(text: &str) -> (&str, &str) {
    text.split_at(
        text.find(|c: char| !c.is_alphanumeric() && !matches!(c, '_' | '.')).unwrap_or(text.len()),
    )
}
