//! Splits a script into statements, and finds the block that each lies in.

use std::collections::HashSet;

use super::{
    super::{
        brackets::unclosed,
        dialect::{Dialect, Source},
    },
    lexer::{Kind, Lexer, Token},
    statement::Statement,
};
use crate::{Error, ErrorKind, Result, error::shown, limits, number, read::watch};

/// Past this many tokens, a statement keeps only the first use of each name in its square brackets.
/// The entries of a matrix are read from the text, not from the tokens.
const THINNED_AFTER: usize = 2_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum BlockKind {
    Branch,
    Loop,
    Function,
    Class,
}

#[derive(Debug)]
pub(super) struct Block {
    pub(super) kind: BlockKind,
    parent: usize,
    /// The statement that opens it.
    pub(super) head: usize,
    indent: usize,
}

/// Block 0 is the whole script.
pub(super) struct Outline<'a> {
    pub(super) source: Source<'a>,
    pub(super) statements: Vec<Statement<'a>>,
    pub(super) blocks: Vec<Block>,
    current: usize,
    indent: usize,
    tokens: usize,
}

impl<'a> Outline<'a> {
    pub(super) fn of(source: Source<'a>) -> Result<Self> {
        let blocks = vec![Block { kind: BlockKind::Branch, parent: 0, head: 0, indent: 0 }];
        let mut outline =
            Self { source, statements: Vec::new(), blocks, current: 0, indent: 0, tokens: 0 };
        outline.split(source.text, true)?;
        Ok(outline)
    }

    /// The block, and then those around it.
    fn around(&self, block: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(block), |&block| (block > 0).then(|| self.blocks[block].parent))
    }

    pub(super) fn encloses(&self, outer: usize, inner: usize) -> bool {
        self.around(inner).any(|block| block == outer)
    }

    /// The functions that the block lies in, from the innermost.
    pub(super) fn functions(&self, block: usize) -> impl Iterator<Item = usize> {
        self.around(block).filter(|&block| self.blocks[block].kind == BlockKind::Function)
    }

    /// Whether the statement `other` may run after the statement `first`.
    pub(super) fn may_follow(&self, other: usize, first: usize) -> bool {
        other > first || self.is_deferred(other, first)
    }

    /// Whether `other` lies in a function that `first` does not, and so may run at any time.
    pub(super) fn is_deferred(&self, other: usize, first: usize) -> bool {
        let other = &self.statements[other];
        other.has_lambda || !self.encloses(other.function, self.statements[first].block)
    }

    pub(super) fn share_loop(&self, one: usize, other: usize) -> bool {
        self.around(self.statements[one].block).any(|block| {
            self.blocks[block].kind == BlockKind::Loop
                && self.encloses(block, self.statements[other].block)
        })
    }

    fn split(&mut self, text: &'a str, is_whole: bool) -> Result<()> {
        let (mut lexer, mut statement) = (Lexer::new(self.source, text), Statement::default());
        let (mut names, mut thinned) = (HashSet::new(), HashSet::new());
        // The brackets that are open, among the tokens that are left out.
        let mut hidden = 0_usize;
        loop {
            watch::proceed(1)?;
            let token = lexer.next();
            if let Some(comment) = lexer.like_operator.take() {
                refuse_operator(comment, &names)?;
            }
            let ends = token
                .is_none_or(|token| statement.open().len() == 0 && self.ends(&statement, token));
            if let Some(open) = statement.open().next().filter(|_| ends && is_whole) {
                return Err(unclosed(open));
            }
            if ends {
                self.finish(std::mem::take(&mut statement), is_whole)?;
                thinned.clear();
                for code in std::mem::take(&mut lexer.embedded).into_iter().filter(|_| is_whole) {
                    self.split(code, false)?;
                }
            }
            let Some(token) = token else { return Ok(()) };
            if statement.len() > THINNED_AFTER && statement.open().any(|open| open == "[") {
                lexer.skip_numbers();
                let is_kept = match token.kind {
                    Kind::Name => thinned.insert(token.text),
                    Kind::Close => hidden.checked_sub(1).map(|outer| hidden = outer).is_none(),
                    kind => {
                        hidden += usize::from(kind == Kind::Open);
                        false
                    }
                };
                if !is_kept {
                    continue;
                }
            }
            if !ends && token.kind != Kind::Newline {
                names.extend((token.kind == Kind::Name).then_some(token.text));
                statement.push(token);
                self.tokens += 1;
                let check = |count, limit, what| {
                    limits::check(count, limit, what).map_err(|error| error.at(token.text))
                };
                check(self.tokens, limits::SCRIPT_TOKENS, "words and signs in a script")?;
                check(statement.open().len(), limits::NESTING, "brackets within each other")?;
            }
        }
    }

    /// Whether the token, outside all brackets, ends the statement.
    fn ends(&self, statement: &Statement<'_>, token: Token<'_>) -> bool {
        let dialect = self.source.dialect;
        match token.text {
            "\n" => match statement.tokens.last() {
                Some(last) if dialect == Dialect::Julia => {
                    last.kind != Kind::Sign || last.ends_value()
                }
                last => last.is_none_or(|last| last.text != "="),
            },
            ";" => true,
            "," => dialect.copies() || (dialect == Dialect::Plain && statement.equals == Some(1)),
            ":" => {
                dialect.is_python() && !statement.has_lambda && python_block(statement).is_some()
            }
            _ => false,
        }
    }

    fn finish(&mut self, mut statement: Statement<'a>, is_whole: bool) -> Result<()> {
        let (Some(first), Some(last)) = (statement.tokens.first(), statement.tokens.last()) else {
            return Ok(());
        };
        statement.text = self.source.span(first.text, last.text);
        statement.block = match is_whole {
            false => self.current,
            true if self.source.dialect.is_python() => self.place_by_indent(&statement),
            true => self.place_by_keywords(&statement),
        };
        statement.function = self.functions(statement.block).next().unwrap_or(0);
        let depth = self.around(statement.block).count();
        limits::check(self.statements.len() + 1, limits::STATEMENTS, "statements in a script")
            .and(limits::check(depth, limits::NESTING, "blocks within each other"))
            .map_err(|error| error.at(statement.text))?;
        self.statements.push(statement);
        Ok(())
    }

    fn open(&mut self, kind: BlockKind) {
        let (parent, head, indent) = (self.current, self.statements.len(), self.indent);
        self.blocks.push(Block { kind, parent, head, indent });
        self.current = self.blocks.len() - 1;
    }

    fn close(&mut self) {
        self.current = self.blocks[self.current].parent;
    }

    fn place_by_indent(&mut self, statement: &Statement<'_>) -> usize {
        if let Some(indent) = statement.tokens[0].indent {
            self.indent = indent;
            while self.current > 0 && self.blocks[self.current].indent >= indent {
                self.close();
            }
        }
        python_block(statement).inspect(|&kind| self.open(kind));
        self.current
    }

    /// A statement that opens a block lies in it, with its loop variable or its parameters.
    fn place_by_keywords(&mut self, statement: &Statement<'_>) -> usize {
        let is_julia = self.source.dialect == Dialect::Julia;
        if is_julia && statement.at(1) == "(" && statement.equals == Some(statement.mate(1) + 1) {
            self.open(BlockKind::Function);
            let function = self.current;
            self.close();
            return function;
        }
        let mut innermost = None;
        let words =
            statement.children(None).filter(|&at| !matches!(statement.before(at), "." | ":"));
        // In a text that may be prose, only a first word counts.
        for at in words.take(if self.source.dialect == Dialect::Plain { 1 } else { usize::MAX }) {
            let opened = match statement.at(at) {
                "if" | "switch" | "try" | "unwind_protect" => BlockKind::Branch,
                "select" if self.source.dialect == Dialect::Scilab && at == 0 => BlockKind::Branch,
                "begin" | "let" | "quote" | "struct" | "module" if is_julia => BlockKind::Branch,
                "do" if self.source.dialect == Dialect::Scilab => continue,
                "for" | "parfor" | "while" | "do" => BlockKind::Loop,
                "function" | "macro" => BlockKind::Function,
                "else" | "elseif" | "case" | "otherwise" | "catch" | "finally" => {
                    self.close();
                    BlockKind::Branch
                }
                "end" | "endif" | "endfor" | "endwhile" | "endfunction" | "endswitch" | "until"
                | "end_try_catch" | "end_unwind_protect" => {
                    innermost.get_or_insert(self.current);
                    self.close();
                    continue;
                }
                _ => continue,
            };
            self.open(opened);
            innermost = Some(self.current);
        }
        innermost.unwrap_or(self.current)
    }
}

fn python_block(statement: &Statement<'_>) -> Option<BlockKind> {
    match statement.at(usize::from(statement.at(0) == "async")) {
        "if" | "elif" | "else" | "try" | "except" | "finally" | "with" => Some(BlockKind::Branch),
        "match" | "case" if statement.len() > 1 && statement.equals.is_none() => {
            Some(BlockKind::Branch)
        }
        "for" | "while" => Some(BlockKind::Loop),
        "def" => Some(BlockKind::Function),
        "class" => Some(BlockKind::Class),
        _ => None,
    }
}

/// `7 % 2` and `A //= n` hold a comment in one language and an operator in another.
fn refuse_operator(comment: &str, names: &HashSet<&str>) -> Result<()> {
    let operand = comment.trim_start_matches(['%', '/']);
    let first = operand.split([',', ';', ']', ')']).next().unwrap_or_default().trim();
    if !(operand.starts_with('=') || number::is_numeral(first) || names.contains(first)) {
        return Ok(());
    }
    let message = format!(
        "{} is a comment in some languages and arithmetic in others; remove it, or give the file \
         its language's extension",
        shown(comment)
    );
    Err(Error::new(ErrorKind::Ambiguous, message).at(comment))
}
