//! Variables that a script computes, and that its author may mean by "the matrix" in place of the one
//! that is written out.

use super::{
    super::entry::Notation, bindings::Script, definitions::Bound, literal::Literal,
    statement::Statement,
};

impl<'a> Script<'a> {
    /// For a literal within a function, a statement that gives the script's own variable of that
    /// name any other value.
    pub(super) fn namesake(&self, literal: &Literal<'a>) -> Option<&'a str> {
        let name = literal.name?;
        let function = Some(self.owner(name, literal.statement)).filter(|&owner| owner != 0)?;
        let values = self.outer_bindings(name).filter(|it| !matches!(it.1, Bound::Function(_)));
        let mut statements = values.map(|(nth, _)| &self.outline.statements[nth]);
        Some(statements.find(|it| !self.takes_result(it, function, name))?.text)
    }

    /// Whether the statement is like `A = f()`, and that function hands back its `A` as it is.
    fn takes_result(&self, statement: &Statement<'a>, function: usize, name: &str) -> bool {
        let outline = &self.outline;
        let callee = self.definitions.functions.get(&function).map(|function| function.0);
        let is_call = statement.equals == Some(1)
            && callee == Some(statement.at(2))
            && (statement.len() == 3
                || (statement.at(3) == "(" && statement.mate(3) + 1 == statement.len()));
        let head = &outline.statements[outline.blocks[function].head];
        let mut returns = self.returns(function).peekable();
        is_call
            && match head.equals {
                Some(equals) if self.dialect().copies() => {
                    (1..equals).map(|at| head.at(at)).filter(|word| *word != "[").take(1).eq([name])
                }
                _ => {
                    returns.peek().is_some() && returns.all(|it| it.len() == 2 && it.at(1) == name)
                }
            }
    }

    fn returns(&self, function: usize) -> impl Iterator<Item = &Statement<'a>> {
        self.outline
            .statements
            .iter()
            .filter(move |it| it.at(0) == "return" && it.function == function)
    }

    /// Whether a function hands back a variable, by its head or in a `return`.
    fn is_result(&self, function: usize, name: &str) -> bool {
        let head = &self.outline.statements[self.outline.blocks[function].head];
        let outputs = head.equals.filter(|_| self.dialect().copies()).unwrap_or(0);
        (0..outputs).any(|at| head.at(at) == name)
            || self.returns(function).any(|it| it.tokens.iter().any(|token| token.text == name))
    }

    /// A `return` of something that is computed from a literal within its function.
    fn computed_result(&self, function: usize, name: &str) -> Option<&'a str> {
        let is_computed = |statement: &&Statement<'a>| {
            let is_bare = |at| {
                matches!(statement.before(at), "return" | ",")
                    && matches!(statement.at(at + 1), "" | ",")
                    && statement.parent(at).is_none()
            };
            (0..statement.len()).any(|at| statement.at(at) == name && !is_bare(at))
        };
        self.returns(function).find(is_computed).map(|statement| statement.text)
    }

    /// The first statement that computes a value which could be the matrix: a variable with its name
    /// in another function, a result of its own function, or any variable at all if the literal was
    /// taken for want of an `A`.
    pub(super) fn rival(&self, literal: &Literal<'a>, picked: Option<&str>) -> Option<&'a str> {
        let name = literal.name?;
        let is_guess = name != picked.unwrap_or("A");
        let function = self.owner(name, literal.statement);
        let is_local = function != 0;
        let is_computed = |nth: usize, value: &'a str| {
            let meaning = |name| self.meaning(name, nth);
            self.literal(nth).is_none_or(|other| other.wrapping.is_err())
                && Notation::of_script(self.dialect(), &meaning).value(value, 0).is_err()
        };
        let could_be = |other, nth| match other == name {
            true => is_local && ![0, function].contains(&self.owner(name, nth)),
            false => is_guess || (is_local && self.is_result(function, other)),
        };
        let rivals = self.definitions.bindings.iter().flat_map(|(&other, bindings)| {
            bindings.iter().filter_map(move |&(nth, bound)| {
                let Bound::Value(value) = bound else { return None };
                (could_be(other, nth) && is_computed(nth, value)).then_some(nth)
            })
        });
        let rival = rivals.min().map(|nth| self.outline.statements[nth].text);
        rival.or_else(|| self.computed_result(function, name).filter(|_| is_local))
    }
}
