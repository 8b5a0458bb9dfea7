//! The statements around a matrix in brackets.
//!
//! Nothing is computed. A matrix is read only if all that could affect it is understood: the names
//! in its entries, what is wrapped around it, and every later use of it, of its aliases and of the
//! parameters that it is passed to. Anything else is refused, with the statement.

mod bindings;
mod changes;
mod definitions;
mod lexer;
mod library;
mod literal;
mod outline;
mod rivals;
mod statement;
mod uses;

use self::{
    bindings::Script, changes::Change, lexer::Kind, literal::Literal, outline::Outline,
    uses::Handle,
};
use super::{
    brackets,
    dialect::{Dialect, Source},
    entry::{Notation, unquoted},
    printout,
};
use crate::{
    Error, ErrorKind, Result, edit,
    error::shown,
    limits,
    named::{NamedModel, not_square},
    names::{Names, not_among},
    read::{doubts, rows::Rows},
};

/// What a list of the events' names may be called. SDF3 writes `State labels`.
const LABELS: [&str; 3] = ["events", "names", "labels"];

pub(super) fn read(source: Source<'_>, picked: Option<&str>) -> Result<NamedModel> {
    let script = Script::new(Outline::of(source)?);
    let all = (0..script.outline.statements.len()).filter_map(|nth| script.literal(nth));
    let (labels, literals): (Vec<_>, Vec<_>) = all.partition(|literal| {
        literal.name.is_some_and(|name| LABELS.contains(&name) && Some(name) != picked)
    });
    let (literal, (rows, mut notes)) = script.choose(&literals, picked)?;
    let wrapping = literal.wrapping.map_err(computed)?;
    let handle = Handle { depth: 2, is_list: !wrapping.is_converted && literal.is_nested };
    match script.change(literal, handle)? {
        Some(Change::Assigns(statement)) => return Err(computed(statement)),
        Some(Change::May(statement)) => return Err(not_followed(statement)),
        None => {}
    }
    if let Some(statement) = script.namesake(literal) {
        return Err(computed(statement));
    }

    let (lower, upper) = rows.finish()?;
    if let Some(whole_type) = wrapping.whole_type {
        let is_whole = |row| {
            lower.row(row).filter(|(_, delay)| delay.denominator() == 1).count() == lower.columns()
        };
        if upper.is_some() || !(0..lower.rows()).all(is_whole) {
            let message = format!(
                "the type {} holds neither fractions nor -inf; use a float type",
                shown(whole_type)
            );
            return Err(Error::new(ErrorKind::Number, message).at(whole_type));
        }
    }
    let names = labels.last().map(|list| script.names(list, &mut notes)).transpose()?.flatten();
    let model =
        NamedModel::of_matrix(lower, upper, names).map_err(|error| error.at(literal.bracket()))?;
    let is_mere_list = literal.name.is_some() && !wrapping.is_converted;
    if literal.has_tuples
        && literal.name != Some(picked.unwrap_or("A"))
        && (is_mere_list || doubts::could_be_arcs(&model))
    {
        let message = "these tuples could be arcs, points or the rows of a matrix; call a matrix `A`, and save arcs as CSV under the header from,to,delay,tokens";
        return Err(Error::new(ErrorKind::Ambiguous, message).at(literal.bracket()));
    }
    let has_others = picked.is_none() && literals.iter().any(|other| other.name != literal.name);
    let choice = literal.name.map(shown).and_then(|name| match has_others {
        true => Some(format!(
            "{name} is the matrix; the file's other arrays are ignored, unless the setting `matrix` names one"
        )),
        false => script.rival(literal, picked).map(shown).map(|rival| {
            format!("the matrix is {name} as it is written out; {rival} is not computed")
        }),
    });
    let mut words = literal.text.split(['[', ']', ',', ' ', '\n']);
    let is_printed = literal.name.is_none() && !literal.text.contains([',', ';']);
    let rounded = (is_printed && words.any(printout::may_be_rounded)).then_some(printout::ROUNDED);
    let model = model.with_notes(notes).with_notes(choice).with_notes(rounded.map(str::to_owned));
    if wrapping.transposed { edit::transpose(model) } else { Ok(model) }
}

fn computed(part: &str) -> Error {
    let message = format!(
        "{} would change the matrix, and nothing is computed here; write out the result",
        shown(part)
    );
    Error::syntax(message, part)
}

fn not_followed(statement: &str) -> Error {
    let message = format!(
        "{} could change the matrix, and nothing is run here; remove the statement, or let the \
         script save the matrix as CSV",
        shown(statement)
    );
    Error::syntax(message, statement)
}

/// The names of those that are laid out as matrices.
fn written<'a>(literals: &[Literal<'a>]) -> impl Iterator<Item = &'a str> + Clone {
    literals.iter().filter(|literal| literal.has_rows).filter_map(|literal| literal.name)
}

/// A literal's entries, and notes on them.
type Content = (Rows, Vec<String>);

impl<'a> Script<'a> {
    /// The literal that is asked for or named `A`, or else the only square one.
    fn choose<'l>(
        &self,
        literals: &'l [Literal<'a>],
        picked: Option<&str>,
    ) -> Result<(&'l Literal<'a>, Content)> {
        let wanted = picked.unwrap_or("A");
        let named: Vec<_> = literals.iter().filter(|it| it.name == Some(wanted)).collect();
        // The script's own variable comes before those of its functions.
        let is_own = |literal: &Literal<'a>| self.owner(wanted, literal.statement) == 0;
        let own = named.iter().find(|literal| is_own(literal));
        if let [first, second, ..] = named[..]
            && (own.is_none() || (is_own(first) && is_own(second)))
        {
            let message =
                format!("this is a second square matrix named {}; keep only one", shown(wanted));
            return Err(Error::new(ErrorKind::Ambiguous, message).at(second.bracket()));
        }
        if let Some(literal) = own.or(named.first()) {
            return Ok((literal, self.content(literal)?));
        }
        if let Some((nth, _)) = self.outer_bindings(wanted).next() {
            let statement = self.outline.statements[nth].text;
            let message =
                format!("{} is not written out here, and nothing is computed", shown(wanted));
            let hint = written(literals)
                .next()
                .map(|name| format!("the setting `matrix` picks another, such as {}", shown(name)));
            return Err(hint.into_iter().fold(Error::syntax(message, statement), Error::with_hint));
        }
        match picked {
            Some(name) => Err(not_among("matrix", name, written(literals))),
            None => self.only_square(literals),
        }
    }

    fn only_square<'l>(&self, literals: &'l [Literal<'a>]) -> Result<(&'l Literal<'a>, Content)> {
        // A prompt shows the value again after the statement that makes it. Beside a list of lists,
        // one of tuples holds something else, such as edges.
        let rank =
            |it: &Literal<'a>| (it.has_rows && !it.has_tuples, it.has_rows, it.name.is_some());
        let best = literals.iter().map(rank).max();
        let candidates: Vec<_> =
            literals.iter().filter(|literal| Some(rank(literal)) == best).collect();
        let names = written(literals).take(20).map(shown).collect::<Vec<_>>().join(", ");
        let pick = |error: Error| match candidates.len() > 1 && !names.is_empty() {
            true => error.with_hint(format!("pick one of {names} with the setting `matrix`")),
            false => error,
        };
        let mut square = None;
        for &literal in &candidates {
            let content = self.content(literal).map_err(pick)?;
            match content.0.shape() {
                (rows, columns) if rows != columns && candidates.len() == 1 => {
                    return Err(not_square(rows, columns).at(literal.bracket()));
                }
                (rows, columns) if rows != columns => {}
                _ if square.is_none() => square = Some((literal, content)),
                _ => {
                    let error = Error::new(ErrorKind::Ambiguous, "this is a second square matrix");
                    return Err(pick(error).at(literal.bracket()));
                }
            }
        }
        square.ok_or_else(|| Error::new(ErrorKind::Shape, "found no square matrix in brackets"))
    }

    fn content(&self, literal: &Literal<'a>) -> Result<Content> {
        let meaning = |name| self.meaning(name, literal.statement);
        let mut notation = Notation::of_script(self.dialect(), &meaning);
        // With no name it may be a printout, which has no commas.
        let grammar = if literal.name.is_some() { self.dialect() } else { Dialect::Plain };
        let (rows, rest) =
            brackets::read(self.outline.source, grammar, literal.text, &mut notation)?;
        if !rest.is_empty() {
            return Err(computed(rest));
        }
        Ok((rows, notation.notes().collect()))
    }

    /// The names in a list, in which SDF3 repeats a channel's name for each of its tokens.
    fn names(&self, list: &Literal<'a>, notes: &mut Vec<String>) -> Result<Option<Names>> {
        let statement = &self.outline.statements[list.statement];
        let is_sdf3 = statement.at(0) == "State";
        let mut labels = Vec::new();
        if is_sdf3 || (self.dialect() == Dialect::Plain && !list.text.contains(['"', '\''])) {
            let parts = list.text[1..list.text.len() - 1].split([',', ';']).map(str::trim);
            labels.extend(parts.filter(|label| !label.is_empty()).take(limits::DENSE_EVENTS + 1));
        } else {
            let tokens = lexer::Lexer::new(self.outline.source, list.text);
            for token in tokens.take(4 * limits::DENSE_EVENTS) {
                match token.kind {
                    Kind::Text if !token.text.contains('\\') => labels.push(unquoted(token.text)),
                    _ if matches!(token.text, "[" | "]" | "," | ";" | "\n") => {}
                    _ => return Ok(None),
                }
            }
        }
        let doubt = match self.change(list, Handle { depth: 1, is_list: true })? {
            _ if is_sdf3 => None,
            Some(Change::Assigns(statement) | Change::May(statement)) => Some(statement),
            None => list.wrapping.err(),
        };
        if let Some(statement) = doubt.map(shown) {
            notes.push(format!("the list of names is ignored, since {statement} could change it"));
            return Ok(None);
        }
        Names::of_groups(labels.chunk_by(|a, b| a == b).map(|group| (group[0], group.len())))
            .map(Some)
    }
}
