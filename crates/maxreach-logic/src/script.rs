//! Formulas as SMT-LIB2 text, in the logic `QF_RDL`.

use std::{
    collections::{BTreeMap, BTreeSet},
    fmt::{self, Display, Formatter},
};

use crate::{Boolean, Formula, Number, Real, Relation, Variables};

/// A whole SMT-LIB2 script with one `check-sat`, written by `Display`. Any text is safe in its
/// names and comments.
#[derive(Clone, Debug, Default)]
pub struct Script {
    header: Vec<String>,
    items: Vec<Item>,
    names: BTreeMap<Variable, String>,
}

#[derive(Clone, Debug)]
enum Item {
    Comment(String),
    Assertion(Formula),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Variable {
    Real(Real),
    Boolean(Boolean),
}

type Symbols = BTreeMap<Variable, String>;

impl Script {
    /// Adds a comment at the top of the script.
    pub fn header(&mut self, text: &str) {
        self.header.push(text.to_owned());
    }

    /// Adds a comment before the next assertion.
    pub fn comment(&mut self, text: &str) {
        self.items.push(Item::Comment(text.to_owned()));
    }

    /// Adds an assertion.
    pub fn assert(&mut self, formula: Formula) {
        self.items.push(Item::Assertion(formula));
    }

    /// Names a variable. A name like `x1_0` is its symbol. Any other is changed into a symbol that
    /// is legal and free, and stands as given in a comment beside the declaration.
    pub fn name(&mut self, variable: Real, name: &str) {
        self.names.insert(Variable::Real(variable), name.to_owned());
    }

    /// Names a Boolean variable, as [`Self::name`] does a real one.
    pub fn name_boolean(&mut self, variable: Boolean, name: &str) {
        self.names.insert(Variable::Boolean(variable), name.to_owned());
    }

    fn symbols(&self) -> Symbols {
        let mut taken = BTreeSet::new();
        let mut symbols = Symbols::new();
        for (&variable, name) in &self.names {
            let mut symbol = name.replace(|c: char| !c.is_ascii_alphanumeric(), "_");
            if !symbol.starts_with(|c: char| c.is_ascii_alphabetic()) {
                symbol.insert(0, 'x');
            }
            // No reserved word and no default symbol has a `_` and ends in a digit.
            let free = symbol.contains('_') && symbol.ends_with(|c: char| c.is_ascii_digit());
            if !free || !taken.insert(symbol.clone()) {
                symbol = match variable {
                    Variable::Real(real) => format!("{symbol}!{}", real.index()),
                    Variable::Boolean(boolean) => format!("{symbol}!{boolean}"),
                };
            }
            symbols.insert(variable, symbol);
        }
        symbols
    }
}

impl Display for Script {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let symbols = &self.symbols();
        let variables = Variables::of(self.items.iter().filter_map(|item| match item {
            Item::Assertion(formula) => Some(formula),
            Item::Comment(_) => None,
        }));
        self.header.iter().try_for_each(|text| write_comment(f, text))?;
        writeln!(f, "(set-option :produce-models true)\n(set-logic QF_RDL)")?;
        let reals = variables.reals().iter().map(|&it| (Variable::Real(it), "Real"));
        let booleans = variables.booleans().iter().map(|&it| (Variable::Boolean(it), "Bool"));
        for (variable, sort) in reals.chain(booleans) {
            write!(f, "(declare-fun {} () {sort})", Symbol { variable, symbols })?;
            match self.names.get(&variable).filter(|&name| Some(name) != symbols.get(&variable)) {
                Some(name) => writeln!(f, " ; {}", on_one_line(name))?,
                None => writeln!(f)?,
            }
        }
        for item in &self.items {
            match item {
                Item::Comment(text) => write_comment(f, text)?,
                Item::Assertion(formula) => writeln!(f, "(assert {})", Term { formula, symbols })?,
            }
        }
        writeln!(f, "(check-sat)")
    }
}

fn write_comment(f: &mut Formatter<'_>, text: &str) -> fmt::Result {
    text.lines().try_for_each(|line| writeln!(f, "; {}", on_one_line(line)))
}

/// Spells out what would end the comment, steer a terminal or reorder the line.
fn on_one_line(text: &str) -> String {
    let mut line = String::new();
    for character in text.chars() {
        match character {
            _ if character.is_ascii_whitespace() => line.push(' '),
            '\0'..' ' | '\u{7f}'..='\u{9f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => {
                line.extend(character.escape_unicode())
            }
            _ => line.push(character),
        }
    }
    line
}

impl Display for Formula {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        Term { formula: self, symbols: &Symbols::new() }.fmt(f)
    }
}

struct Term<'a> {
    formula: &'a Formula,
    symbols: &'a Symbols,
}

impl Term<'_> {
    fn apply<'a>(
        &self,
        f: &mut Formatter<'_>,
        operator: &str,
        operands: impl IntoIterator<Item = &'a Formula>,
    ) -> fmt::Result {
        write!(f, "({operator}")?;
        for formula in operands {
            write!(f, " {}", Term { formula, symbols: self.symbols })?;
        }
        f.write_str(")")
    }
}

impl Display for Term<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let symbols = self.symbols;
        match self.formula {
            Formula::Constant(value) => write!(f, "{value}"),
            Formula::Boolean(it) => Symbol { variable: Variable::Boolean(*it), symbols }.fmt(f),
            Formula::Atom(atom) => {
                let operator = match atom.relation {
                    Relation::Greater => ">",
                    Relation::AtLeast => ">=",
                    Relation::Equal => "=",
                };
                let [left, right] = [atom.left, atom.right]
                    .map(|it| Symbol { variable: Variable::Real(it), symbols });
                write!(f, "({operator} (- {left} {right}) {})", Constant(atom.bound))
            }
            Formula::Not(inner) => self.apply(f, "not", [&**inner]),
            // The standard's `and` and `or` take two operands or more.
            Formula::And(parts) if parts.is_empty() => f.write_str("true"),
            Formula::Or(parts) if parts.is_empty() => f.write_str("false"),
            Formula::And(parts) | Formula::Or(parts) if parts.len() == 1 => {
                Term { formula: &parts[0], symbols }.fmt(f)
            }
            Formula::And(parts) => self.apply(f, "and", parts),
            Formula::Or(parts) => self.apply(f, "or", parts),
            Formula::Implies(premise, conclusion) => self.apply(f, "=>", [&**premise, conclusion]),
            Formula::Iff(one, other) => self.apply(f, "=", [&**one, other]),
        }
    }
}

struct Symbol<'a> {
    variable: Variable,
    symbols: &'a Symbols,
}

impl Display for Symbol<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match (self.symbols.get(&self.variable), self.variable) {
            (Some(symbol), _) => f.write_str(symbol),
            (None, Variable::Real(real)) => real.fmt(f),
            (None, Variable::Boolean(boolean)) => boolean.fmt(f),
        }
    }
}

/// A number as a term. The standard has no negative numerals: `-2` would be a symbol.
struct Constant(Number);

impl Display for Constant {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let magnitude = self.0.numerator().unsigned_abs();
        match (self.0.numerator() < 0, self.0.denominator()) {
            (false, 1) => write!(f, "{magnitude}"),
            (true, 1) => write!(f, "(- {magnitude})"),
            (false, denominator) => write!(f, "(/ {magnitude} {denominator})"),
            (true, denominator) => write!(f, "(/ (- {magnitude}) {denominator})"),
        }
    }
}
