//! Where a script binds each name, and what a name stands for at a statement.

use std::{cell::RefCell, collections::HashMap};

use super::{
    super::{
        dialect::Dialect,
        entry::{Meaning, Notation, Value},
    },
    definitions::{Bound, Definitions},
    outline::Outline,
};

/// How many constants in a row may be defined by another.
const LONGEST_CHAIN: usize = 20;

pub(super) struct Script<'a> {
    pub(super) outline: Outline<'a>,
    pub(super) definitions: Definitions<'a>,
    /// For each name, the statements and the tokens in which it stands.
    pub(super) mentions: HashMap<&'a str, Vec<(usize, usize)>>,
    meanings: RefCell<HashMap<(&'a str, usize), Meaning<'a>>>,
}

impl<'a> Script<'a> {
    pub(super) fn new(outline: Outline<'a>) -> Self {
        let mut mentions = HashMap::<_, Vec<_>>::new();
        for (nth, statement) in outline.statements.iter().enumerate() {
            for at in statement.names() {
                mentions.entry(statement.at(at)).or_default().push((nth, at));
            }
        }
        let definitions = Definitions::of(&outline);
        Self { outline, definitions, mentions, meanings: RefCell::default() }
    }

    pub(super) fn dialect(&self) -> Dialect {
        self.outline.source.dialect
    }

    /// The function whose variable the name is in that statement, or 0 for the script's own.
    pub(super) fn owner(&self, name: &str, statement: usize) -> usize {
        let mut functions =
            self.outline.functions(self.outline.statements[statement].block).peekable();
        while let Some(function) = functions.next() {
            let is_outermost = functions.peek().is_none();
            match self.definitions.locals.get(&(name, function)) {
                Some(Bound::Shared) => return 0,
                Some(Bound::Enclosing) => {}
                Some(Bound::Parameter) => return function,
                // Only in Python does an assignment hide the variable of a function around it.
                Some(_) if is_outermost || self.dialect().is_python() => return function,
                None if is_outermost && self.dialect().copies() => return function,
                _ => {}
            }
        }
        0
    }

    /// The statements that bind the variable that `name` is at `statement`.
    pub(super) fn bindings(
        &self,
        name: &'a str,
        statement: usize,
    ) -> impl Iterator<Item = (usize, Bound<'a>)> {
        let owner = self.owner(name, statement);
        let all = self.definitions.bindings.get(name).into_iter().flatten().copied();
        all.filter(move |&(other, bound)| {
            matches!(bound, Bound::Function(_)) || self.owner(name, other) == owner
        })
    }

    /// The statements that bind the script's own variable of that name.
    pub(super) fn outer_bindings(&self, name: &str) -> impl Iterator<Item = (usize, Bound<'a>)> {
        let all = self.definitions.bindings.get(name).into_iter().flatten().copied();
        all.filter(move |&(nth, _)| self.owner(name, nth) == 0)
    }

    pub(super) fn meaning(&self, name: &'a str, statement: usize) -> Meaning<'a> {
        self.meaning_within(name, statement, LONGEST_CHAIN)
    }

    fn meaning_within(&self, name: &'a str, statement: usize, chain: usize) -> Meaning<'a> {
        if let Some(&known) = self.meanings.borrow().get(&(name, statement)) {
            return known;
        }
        let meaning = self.work_out(name, statement, chain);
        self.meanings.borrow_mut().insert((name, statement), meaning);
        meaning
    }

    fn work_out(&self, name: &'a str, statement: usize, chain: usize) -> Meaning<'a> {
        let outline = &self.outline;
        let text = |statement: usize| outline.statements[statement].text;
        // A function sees a variable from outside as it is when the function is called.
        let is_free = self.owner(name, statement) != outline.statements[statement].function;
        let comes_unseen = |other: usize| {
            outline.is_deferred(other, statement)
                || (other > statement && (is_free || outline.share_loop(other, statement)))
        };
        let mut last = None;
        for (other, bound) in self.bindings(name, statement) {
            match bound {
                Bound::Library if last.is_none_or(|(_, last)| last == Bound::Library) => {
                    last = Some((other, bound))
                }
                _ if comes_unseen(other) => return Meaning::Unknown(text(other)),
                _ if other < statement => last = Some((other, bound)),
                _ => {}
            }
        }
        let since = last.map(|(other, _)| other);
        let unseen = self.definitions.openings.iter().find(|opening| {
            (opening.rebinds || since.is_none())
                && (comes_unseen(opening.statement)
                    || (since < Some(opening.statement) && opening.statement < statement))
        });
        let unseen = unseen.map(|opening| text(opening.statement));
        let Some((other, bound)) = last else { return Meaning::Unbound(unseen) };
        let is_certain =
            outline.encloses(outline.statements[other].block, outline.statements[statement].block);
        match (bound, unseen) {
            (Bound::Library, _) => Meaning::Library,
            (Bound::Infinity, _) if is_certain => Meaning::Value(Value::PlusInfinity),
            (Bound::Value(_), Some(unseen)) => Meaning::Unknown(unseen),
            (Bound::Value(value), None) if is_certain && chain > 0 => {
                let meaning = |name| self.meaning_within(name, other, chain - 1);
                let value = Notation::of_script(self.dialect(), &meaning).value(value, 0);
                value.map_or(Meaning::Unknown(text(other)), Meaning::Value)
            }
            _ => Meaning::Unknown(text(other)),
        }
    }
}
