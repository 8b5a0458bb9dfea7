//! One statement: its tokens, and how its brackets pair up.

use std::ops::Range;

use super::lexer::{Kind, Token};

/// Signs that end in `=`, and are not like `+=`.
const NO_UPDATES: [&str; 7] = ["==", "===", "!=", "~=", "<=", ">=", ":="];

#[derive(Debug, Default)]
pub(super) struct Statement<'a> {
    pub(super) text: &'a str,
    pub(super) tokens: Vec<Token<'a>>,
    /// For each token, the innermost bracket around it.
    parents: Vec<Option<usize>>,
    /// For each bracket, the other of its pair.
    mates: Vec<usize>,
    open: Vec<usize>,
    /// The last `=` outside brackets.
    pub(super) equals: Option<usize>,
    /// Whether it holds a function with no name, which may run at any later time.
    pub(super) has_lambda: bool,
    /// Whether Julia's `@.` stands before its `=`, which makes `x = …` write into the parts.
    broadcasts: bool,
    pub(super) block: usize,
    /// The innermost of its blocks that is a function, or 0.
    pub(super) function: usize,
}

impl<'a> Statement<'a> {
    pub(super) fn push(&mut self, mut token: Token<'a>) {
        let (at, mut mate) = (self.tokens.len(), self.tokens.len());
        if token.kind == Kind::Close {
            match self.open.pop() {
                Some(open) => (self.mates[open], mate) = (at, open),
                None => token.kind = Kind::Sign,
            }
        }
        self.parents.push(self.open.last().copied());
        self.mates.push(mate);
        if token.kind == Kind::Open {
            self.open.push(at);
        } else if token.text == "=" && self.open.is_empty() {
            self.equals = Some(at);
        }
        self.has_lambda |= matches!(token.text, "lambda" | "->");
        self.broadcasts |= self.equals.is_none() && matches!(token.text, "@." | "__dot__");
        self.tokens.push(token);
    }

    /// The brackets that are still open, from the outermost.
    pub(super) fn open(&self) -> impl DoubleEndedIterator<Item = &'a str> + ExactSizeIterator {
        self.open.iter().map(|&at| self.tokens[at].text)
    }

    pub(super) fn len(&self) -> usize {
        self.tokens.len()
    }

    /// The token's text, or nothing past the end.
    pub(super) fn at(&self, at: usize) -> &'a str {
        self.tokens.get(at).map_or("", |token| token.text)
    }

    pub(super) fn before(&self, at: usize) -> &'a str {
        self.at(at.wrapping_sub(1))
    }

    pub(super) fn is(&self, at: usize, kind: Kind) -> bool {
        self.tokens.get(at).is_some_and(|token| token.kind == kind)
    }

    /// The tokens that are names.
    pub(super) fn names(&self) -> impl Iterator<Item = usize> {
        (0..self.len()).filter(|&at| self.is(at, Kind::Name))
    }

    /// The names among these tokens.
    pub(super) fn names_within(
        &self,
        tokens: Range<usize>,
    ) -> impl DoubleEndedIterator<Item = &'a str> {
        self.tokens[tokens].iter().filter(|token| token.kind == Kind::Name).map(|token| token.text)
    }

    pub(super) fn parent(&self, at: usize) -> Option<usize> {
        self.parents[at]
    }

    pub(super) fn mate(&self, bracket: usize) -> usize {
        self.mates[bracket]
    }

    /// The tokens directly within a bracket, or outside all of them.
    pub(super) fn children(&self, open: Option<usize>) -> impl Iterator<Item = usize> {
        let range = open.map_or(0..self.len(), |open| open + 1..self.mate(open));
        let within = move |at| (at < range.end).then_some(at);
        std::iter::successors(within(range.start), move |&at| within(self.mate(at).max(at) + 1))
    }

    /// Whether the bracket calls or indexes what stands before it, and does not start a list.
    pub(super) fn is_applied(&self, open: usize) -> bool {
        let follows_value =
            open > 0 && (self.tokens[open - 1].ends_value() || self.before(open) == ".");
        follows_value && !matches!(self.before(open), "for" | "del" | "function" | "with")
    }

    /// The `a.b.c` whose last name is at `last`.
    pub(super) fn path_to(&self, last: usize) -> Range<usize> {
        let mut first = last;
        while self.before(first) == "." && self.is(first.wrapping_sub(2), Kind::Name) {
            first -= 2;
        }
        first..last + 1
    }

    /// The end of the `a.b.c` that starts at `first`.
    pub(super) fn path_end(&self, first: usize) -> usize {
        let mut end = first + 1;
        while self.at(end) == "." && self.is(end + 1, Kind::Name) {
            end += 2;
        }
        end
    }

    /// The end of the indexes, calls and fields that follow a name.
    fn chain_end(&self, name: usize) -> usize {
        let mut end = name + 1;
        loop {
            match self.at(end) {
                "." if self.is(end + 1, Kind::Name) => end += 2,
                "." if self.is(end + 1, Kind::Open) => end += 1,
                "(" | "[" | "{" => end = self.mate(end) + 1,
                _ => return end,
            }
        }
    }

    /// Whether the name is that of an argument, as `out` is in `f(x, out=y)`.
    pub(super) fn is_keyword(&self, name: usize) -> bool {
        self.at(name + 1) == "="
            && matches!(self.before(name), "(" | "," | ";")
            && self.parent(name).is_some_and(|open| self.at(open) == "(" && self.is_applied(open))
    }

    /// How the statement assigns to the name, if it does.
    pub(super) fn target(&self, name: usize) -> Option<Target> {
        let end = self.chain_end(name);
        let (sign, is_whole) = (self.at(end), end == name + 1 && !self.broadcasts);
        let outside_calls = || {
            let start = self.path_to(name).start;
            std::iter::successors(self.parent(start), |&open| self.parent(open))
                .all(|open| !self.is_applied(open))
        };
        let is_listed = match self.at(0) {
            "del" => true,
            "if" | "elseif" | "while" => false,
            _ => self.equals.is_some_and(|equals| name < equals) && !self.is_annotation(name),
        };
        let is_bound = matches!(sign, "=" | ":=")
            || self.before(name) == "as"
            || (is_listed && outside_calls());
        let steps = [sign, self.before(name)].iter().any(|sign| matches!(*sign, "++" | "--"));
        let updates = self.is(end, Kind::Sign)
            && sign.len() > 1
            && sign.ends_with('=')
            && !NO_UPDATES.contains(&sign.trim_start_matches('.'));
        let is_looped =
            || self.at(name) != "in" && self.loop_start(name, &["for", "parfor"]).is_some();
        match (steps || updates, is_bound || is_looped(), is_whole) {
            (false, false, _) => None,
            (false, true, true) => Some(Target::Whole),
            // Julia's `x .= …` writes into the parts.
            (true, _, true) if !sign.starts_with('.') => Some(Target::Updated),
            _ => Some(Target::Part),
        }
    }

    /// Whether the token is in the `T` of `x: T = …`.
    fn is_annotation(&self, at: usize) -> bool {
        let colon = self.path_end(0);
        at > colon && matches!(self.at(colon), ":" | "::")
    }

    /// The keyword of the loop whose list of variables reaches up to the token.
    pub(super) fn loop_start(&self, at: usize, keywords: &[&str]) -> Option<usize> {
        let is_listed = |&at: &usize| {
            self.at(at) != "in"
                && (self.is(at, Kind::Name) || matches!(self.at(at), "," | "(" | ")"))
        };
        (0..at).rev().take(40).take_while(is_listed).find(|&at| keywords.contains(&self.at(at)))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Target {
    /// `x = …`
    Whole,
    /// `x += …`
    Updated,
    /// `x[0] = …`
    Part,
}
