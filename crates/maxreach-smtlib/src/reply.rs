//! Reads the content of replies.

use std::collections::HashMap;

use maxreach_logic::{Error, Model, Number, Result, Variables};
use smtlib_lowlevel::{
    Storage,
    ast::{
        Command, Identifier, QualIdentifier, SpecConstant, SpecificSuccessResponse, Term,
        ValuationPair,
    },
};

/// The most characters of a solver's text that go into a message.
const EXCERPT_CHARS: usize = 400;

/// A solver's text, cut short and on one line.
pub(crate) fn excerpt(text: &str) -> String {
    let words = text.split(|c: char| c.is_whitespace() || c.is_control());
    let line = words.filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ");
    line.chars().take(EXCERPT_CHARS).collect()
}

/// The text in a reply of the form `(keyword "text")` or `(keyword text)`.
pub(crate) fn text_after(keyword: &str, reply: &str) -> Option<String> {
    let rest = reply.strip_prefix('(')?.trim_start().strip_prefix(keyword)?;
    Some(excerpt(rest.strip_suffix(')').unwrap_or(rest).trim().trim_matches('"')))
}

/// The model in a reply to `get-value`, or `None` if it is no list of values.
pub(crate) fn model(reply: &str, variables: &Variables) -> Option<Result<Model>> {
    let storage = Storage::new();
    let response = Command::GetValue(&[]).parse_response(&storage, reply).ok()??;
    let SpecificSuccessResponse::GetValueResponse(pairs) = response else {
        return None;
    };
    let values = pairs.0.iter().map(|ValuationPair(name, value)| Some((symbol(name)?, *value)));
    Some(assign(&values.collect::<Option<_>>()?, variables))
}

fn assign(values: &HashMap<&str, &Term<'_>>, variables: &Variables) -> Result<Model> {
    let value = |name: String| values.get(&*name).copied().ok_or(Error::Unassigned(name));
    let mut model = Model::default();
    for &variable in variables.reals() {
        model.set_real(variable, number(value(variable.to_string())?)?);
    }
    for &variable in variables.booleans() {
        let truth = symbol(value(variable.to_string())?).and_then(|word| word.parse().ok());
        model.set_boolean(variable, truth.ok_or(Error::Unassigned(variable.to_string()))?);
    }
    Ok(model)
}

fn symbol<'a>(term: &Term<'a>) -> Option<&'a str> {
    match term {
        Term::Identifier(identifier) => name(identifier),
        _ => None,
    }
}

fn name<'a>(identifier: &QualIdentifier<'a>) -> Option<&'a str> {
    match identifier {
        QualIdentifier::Identifier(Identifier::Simple(symbol)) => Some(symbol.0.trim_matches('|')),
        _ => None,
    }
}

/// Solvers differ: −7/3 is `(- (/ 7.0 3.0))` to Z3 and `(/ (- 7) 3)` to cvc5.
fn number(term: &Term<'_>) -> Result<Number> {
    let no_number = || Error::NotANumber(excerpt(&term.to_string()));
    match term {
        Term::SpecConstant(SpecConstant::Numeral(numeral)) => numeral.to_string().parse(),
        Term::SpecConstant(SpecConstant::Decimal(decimal)) => decimal.0.parse(),
        // Outside the standard, but some solvers write `-2`.
        Term::Identifier(_) => symbol(term).ok_or_else(no_number)?.parse(),
        Term::Application(operator, operands) => match (name(operator), operands) {
            (Some("-"), [operand]) => Ok(-number(operand)?),
            (Some("/"), [dividend, divisor]) => number(dividend)?.checked_div(number(divisor)?),
            _ => Err(no_number()),
        },
        _ => Err(no_number()),
    }
}

#[cfg(test)]
mod tests {
    use maxreach_logic::{Formula, Real};

    use super::*;

    fn read(value: &str) -> Option<Result<Number>> {
        let x = Real::new(0);
        let model = model(&format!("((r0 {value}))"), &Formula::equal(x, x, 0).variables());
        model.map(|model| model?.real(x))
    }

    #[test]
    fn every_spelling_of_a_fraction_is_read() {
        for value in ["(- (/ 7.0 3.0))", "(/ (- 7) 3)", "(/ -7 3)", "(/ 3.5 (- 1.5))", "-7/3"] {
            assert_eq!(read(value), Some(Number::new(-7, 3)), "{value}");
        }
    }

    #[test]
    fn what_is_no_exact_number_is_refused() {
        for value in ["(/ 1 0)", "(+ 1 epsilon)", "true", "#x10", "\"1\"", "(- 1 2)", "0.33?"] {
            assert!(matches!(read(value), Some(Err(Error::NotANumber(_)))), "{value}");
        }
        assert!(matches!(read(&"9".repeat(60)), Some(Err(Error::OutOfRange(_)))));
        for value in ["", "1 2", "(", "(let", "(! 1 :a (", "(_ a)", "(as 1)"] {
            assert_eq!(read(value), None, "{value}");
        }
    }
}
