//! Looks for a statement that could change a matrix, under its own name or under any other.

use std::collections::HashSet;

use super::{
    bindings::Script,
    definitions::Bound,
    literal::Literal,
    outline::BlockKind,
    statement::Target,
    uses::{Handle, Use},
};
use crate::{Result, read::watch};

/// How many names are followed for one matrix.
const MOST_ALIASES: usize = 500;

/// A statement, and how sure it is to change the matrix.
pub(super) enum Change<'a> {
    Assigns(&'a str),
    May(&'a str),
}

/// A name that stands for the matrix, or for a function that returns it, from a statement on.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Alias<'a> {
    name: &'a str,
    since: usize,
    handle: Handle,
    is_function: bool,
}

impl<'a> Script<'a> {
    /// The first statement that stands in the way of reading the literal as it is written.
    pub(super) fn change(
        &self,
        literal: &Literal<'a>,
        handle: Handle,
    ) -> Result<Option<Change<'a>>> {
        let (outline, home) = (&self.outline, literal.statement);
        let text = |nth: usize| outline.statements[nth].text;
        if literal.name.is_none() {
            return Ok(None);
        }
        let (statement, path) = (&outline.statements[home], &literal.path);
        let (root, name) = (statement.at(path.start), statement.before(path.end));
        // A field may be reached through any name for its object.
        let in_class = outline.blocks[statement.block].kind == BlockKind::Class;
        let is_field = path.len() > 1 || in_class;

        // An earlier value matters if the literal may not come to replace it.
        let rebinding = self.bindings(root, home).find(|&(other, bound)| {
            let is_kept = || {
                path.len() == 1
                    && !outline.encloses(statement.block, outline.statements[other].block)
            };
            other != home
                && !(path.len() > 1 && outline.statements[other].at(1) == ".")
                && !self.is_rewrapped(other, name)
                && (outline.may_follow(other, home) || (is_kept() && bound != Bound::Library))
        });
        if let Some((other, _)) = rebinding {
            return Ok(Some(Change::Assigns(text(other))));
        }

        let own = Alias { name, since: home, handle, is_function: false };
        let (mut pending, mut seen) = (vec![own], HashSet::from([own]));
        while let Some(alias) = pending.pop() {
            let owner = self.owner(alias.name, alias.since);
            for &(nth, at) in self.mentions.get(alias.name).into_iter().flatten() {
                let other = &outline.statements[nth];
                watch::proceed(other.len())?;
                let is_dotted = other.before(at) == ".";
                let is_same = match alias == own && is_field {
                    true => is_dotted || in_class,
                    false if alias.is_function => true,
                    false => !is_dotted && self.owner(alias.name, nth) == owner,
                };
                let is_later = outline.may_follow(nth, alias.since)
                    || (alias != own
                        && (nth == alias.since
                            || alias.is_function
                            || outline.share_loop(nth, alias.since)));
                if !is_same
                    || !is_later
                    || nth == home
                    || other.is_keyword(at)
                    || self.is_declaration(nth, at)
                    || self.is_rewrapped(nth, alias.name)
                {
                    continue;
                }
                let span = other.path_to(at);
                let used = match other.target(at) {
                    Some(Target::Whole) if alias != own => Use::Reads,
                    Some(_) => return Ok(Some(Change::Assigns(other.text))),
                    // A matrix has no methods there, so one would show that the language is another.
                    None if self.dialect().copies() && other.at(at + 1) != "." => Use::Reads,
                    None if !alias.is_function => self.use_of(nth, span, alias.handle),
                    None if other.at(at + 1) == "(" => {
                        self.use_of(nth, span.start..other.mate(at + 1) + 1, alias.handle)
                    }
                    None => Use::MayChange,
                };
                let (names, since, handle, is_function) = match used {
                    Use::Reads => continue,
                    Use::MayChange => return Ok(Some(Change::May(other.text))),
                    Use::Shares(names, since, handle) => (names, since, handle, false),
                    Use::Returns(handle) => {
                        let name = self.definitions.functions.get(&other.function).map(|it| it.0);
                        (Vec::from_iter(name), outline.blocks[other.function].head, handle, true)
                    }
                };
                let aliases =
                    names.into_iter().map(|name| Alias { name, since, handle, is_function });
                pending.extend(aliases.filter(|&alias| handle.depth > 0 && seen.insert(alias)));
                if seen.len() > MOST_ALIASES {
                    return Ok(Some(Change::May(other.text)));
                }
            }
        }

        let hands_on_object = |&&(nth, at): &&(usize, usize)| {
            let other = &outline.statements[nth];
            nth > home && other.at(at + 1) != "." && !self.is_declaration(nth, at)
        };
        let objects =
            self.mentions.get(root).filter(|_| path.len() > 1 && !self.dialect().copies());
        let handed_on =
            objects.into_iter().flatten().find(hands_on_object).map(|mention| mention.0);
        let mut openings = self.definitions.openings.iter().filter(|opening| opening.rebinds);
        let opening = openings.find(|opening| outline.may_follow(opening.statement, home));
        Ok(handed_on.or(opening.map(|opening| opening.statement)).map(|nth| Change::May(text(nth))))
    }

    /// Whether the token only names a function, a parameter or a global.
    fn is_declaration(&self, nth: usize, at: usize) -> bool {
        let statement = &self.outline.statements[nth];
        let is_head = self.outline.blocks[statement.block].head == nth;
        let function = self.definitions.functions.get(&statement.block).filter(|_| is_head);
        function
            .is_some_and(|(name, parameters)| *name == statement.at(at) || parameters.contains(&at))
            || (matches!(statement.at(0), "global" | "nonlocal") && statement.equals.is_none())
    }

    /// Whether the statement is like `A = np.array(A)`.
    fn is_rewrapped(&self, nth: usize, name: &str) -> bool {
        let statement = &self.outline.statements[nth];
        let inner = || (2..statement.len()).find(|&at| statement.at(at) == name);
        statement.at(0) == name
            && statement.equals == Some(1)
            && inner().is_some_and(|at| {
                let wrapping = self.wrapping(nth, 2, at..at + 1);
                wrapping.is_ok_and(|wrapping| !wrapping.transposed && wrapping.whole_type.is_none())
            })
    }
}
