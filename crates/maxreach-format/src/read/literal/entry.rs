//! One entry of a matrix in a script or a printout: a number, a name, or a conversion of one.

use maxreach_core::{Rational, Scalar};

use super::dialect::{Dialect, identifier};
use crate::{
    Error, ErrorKind, Result,
    error::shown,
    number::{self, Entries, MINUS},
};

/// What a name stands for where a script uses it.
#[derive(Clone, Copy, Debug)]
pub(super) enum Meaning<'a> {
    /// Nothing in the text binds it, unless this statement does so unseen.
    Unbound(Option<&'a str>),
    Value(Value),
    /// A well-known module, or what one exports under this name.
    Library,
    /// This statement gives it a value that is not understood.
    Unknown(&'a str),
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Value {
    Scalar(Scalar),
    PlusInfinity,
}

impl Value {
    fn negated(self) -> Self {
        match self {
            Self::Scalar(Scalar::Finite(value)) => Self::Scalar((-value).into()),
            Self::Scalar(Scalar::Epsilon) => Self::PlusInfinity,
            Self::PlusInfinity => Self::Scalar(Scalar::Epsilon),
        }
    }
}

/// Calls that keep a number's value.
const CONVERSIONS: &[&str] = &[
    "float",
    "float64",
    "float32",
    "double",
    "Float64",
    "Decimal",
    "MP",
    "Tropical",
    "TropicalF64",
];

pub(super) struct Notation<'a, 's> {
    pub(super) dialect: Dialect,
    /// Whether `7//2` is a fraction, as in Julia, and not Python's 3.
    pub(super) has_double_slash: bool,
    pub(super) entries: Entries,
    /// A name that the text never defines, and that is read by max-plus custom.
    assumed: Option<(String, Scalar)>,
    meaning: Option<&'s dyn Fn(&'a str) -> Meaning<'a>>,
}

impl<'a, 's> Notation<'a, 's> {
    /// For data, in which nothing defines a name.
    pub(super) fn of_data() -> Self {
        let (entries, assumed, meaning) = (Entries::default(), None, None);
        Self { dialect: Dialect::Plain, has_double_slash: true, entries, assumed, meaning }
    }

    pub(super) fn of_script(dialect: Dialect, meaning: &'s dyn Fn(&'a str) -> Meaning<'a>) -> Self {
        let has_double_slash = dialect == Dialect::Julia;
        Self { dialect, has_double_slash, meaning: Some(meaning), ..Self::of_data() }
    }

    pub(super) fn notes(self) -> impl Iterator<Item = String> + use<> {
        let assumed = self.assumed.map(|(name, value)| {
            let value = if value == Scalar::Epsilon { "ε, no arc" } else { "0" };
            format!("{name} is not defined in the file, and is read as {value}")
        });
        assumed.into_iter().chain(self.entries.notes()).chain(self.entries.warning())
    }

    #[inline]
    pub(super) fn scalar(&mut self, word: &'a str) -> Result<Scalar> {
        if let Some((integer, 0)) = number::short_decimal(word) {
            return Ok(integer.into());
        }
        match self.value(word, 0).map_err(|error| error.at(word))? {
            Value::Scalar(scalar) => Ok(scalar),
            Value::PlusInfinity => Err(number::plus_infinity(word)),
        }
    }

    pub(super) fn value(&mut self, word: &'a str, depth: usize) -> Result<Value> {
        let signed = word.strip_prefix(MINUS).or(word.strip_prefix('+'));
        let unsigned = signed.map_or(word, str::trim_start);
        let call = unsigned.strip_suffix(')').and_then(|call| call.split_once('('));
        let value = match call {
            _ if matches!(word, "..." | "…" | "⋮" | "⋱") => return Err(elided(word)),
            Some((function, argument)) if depth < 3 => {
                self.call(function, argument.trim(), word, depth)?
            }
            _ if unquoted(word).len() < word.len() => return self.text(word),
            _ if unsigned.starts_with(|c: char| c.is_alphabetic() || c == '_')
                && identifier(unsigned).1.is_empty() =>
            {
                self.name(unsigned)?
            }
            _ if word.contains("//") && !self.has_double_slash => {
                let message = format!(
                    "{} divides and rounds down in Python, and is a fraction in Julia; write the \
                     number, or a fraction with one slash",
                    shown(word)
                );
                return Err(Error::new(ErrorKind::Ambiguous, message).at(word));
            }
            _ if unsigned == "%inf" => Value::PlusInfinity,
            // `1:30` is a range here, and no time.
            _ if word.is_empty() || word.contains(':') => return Err(not_understood(word)),
            _ => return self.entries.scalar(word).map(Value::Scalar),
        };
        Ok(if word.starts_with(MINUS) { value.negated() } else { value })
    }

    fn text(&mut self, word: &'a str) -> Result<Value> {
        if self.dialect.copies() || self.dialect == Dialect::Julia {
            let message =
                format!("{} is text in {}, not a number", shown(word), self.dialect.name());
            return Err(Error::new(ErrorKind::Number, message).at(word));
        }
        match unquoted(word).trim() {
            text if number::is_plus_infinity(text) => Ok(Value::PlusInfinity),
            text => self.entries.scalar(text).map(Value::Scalar),
        }
    }

    fn meaning(&self, path: &'a str) -> Result<Meaning<'a>> {
        let root = path.split('.').next().unwrap_or(path);
        match self.meaning.map_or(Meaning::Unbound(None), |meaning| meaning(root)) {
            Meaning::Unknown(statement) => Err(bound_by(root, "gets its value", statement)),
            Meaning::Value(_) if root.len() < path.len() => Err(not_understood(path)),
            Meaning::Unbound(_) if root.len() < path.len() && !is_usual_module(root) => {
                Err(not_understood(path))
            }
            meaning => Ok(meaning),
        }
    }

    fn call(
        &mut self,
        path: &'a str,
        argument: &'a str,
        word: &'a str,
        depth: usize,
    ) -> Result<Value> {
        if matches!(self.meaning(path)?, Meaning::Value(_)) {
            return Err(not_understood(word));
        }
        let mut finite = |text: &'a str| match self.value(text.trim(), depth + 1)? {
            Value::Scalar(Scalar::Finite(value)) => Ok(value),
            _ => Err(not_understood(word)),
        };
        let value = match (path.rsplit('.').next().unwrap_or(path), argument.split_once(',')) {
            ("Fraction", Some((top, bottom))) => finite(top)?.checked_div(finite(bottom)?)?,
            ("Fraction", None) => finite(argument)?,
            ("int" | "int64", None) => Some(finite(argument)?)
                .filter(|value: &Rational| value.denominator() == 1)
                .ok_or_else(|| not_understood(word))?,
            (name, None) if CONVERSIONS.contains(&name) => return self.value(argument, depth + 1),
            _ => return Err(not_understood(word)),
        };
        Ok(Value::Scalar(value.into()))
    }

    fn name(&mut self, path: &'a str) -> Result<Value> {
        let meaning = self.meaning(path)?;
        let name = path.rsplit('.').next().unwrap_or(path);
        let unseen = match meaning {
            Meaning::Value(value) => return Ok(value),
            _ if number::is_plus_infinity(name) => return Ok(Value::PlusInfinity),
            _ if name == "NINF" => return Ok(Value::Scalar(Scalar::Epsilon)),
            Meaning::Unbound(unseen) if name == path => unseen,
            _ => return Err(not_understood(path)),
        };
        let scalar = match (name, self.dialect) {
            ("oo", Dialect::Sage) => return Ok(Value::PlusInfinity),
            ("None", _) | ("mp0", Dialect::Julia) => return Ok(Value::Scalar(Scalar::Epsilon)),
            ("mp1", Dialect::Julia) => return Ok(Value::Scalar(Rational::ZERO.into())),
            ("eps", Dialect::Matlab) | ("e", Dialect::Matlab | Dialect::Sage) => {
                let value = if name == "e" { "Euler's number" } else { "2.2e-16" };
                let message = format!(
                    "the script does not define `{name}`, so in {} it is {value}; define it above \
                     the matrix, as in `{name} = {}`",
                    self.dialect.name(),
                    if name == "e" { "0" } else { "-Inf" }
                );
                return Err(Error::new(ErrorKind::Ambiguous, message).at(name));
            }
            _ => self.entries.scalar(name)?,
        };
        if let Some(statement) = unseen {
            return Err(bound_by(name, "may get a value", statement));
        }
        if self.meaning.is_some()
            && self.assumed.is_none()
            && matches!(name, "e" | "eps" | "epsilon")
        {
            self.assumed = Some((shown(name), scalar));
        }
        Ok(Value::Scalar(scalar))
    }
}

/// A module that a fragment of a script may use without its import.
pub(super) fn is_usual_module(name: &str) -> bool {
    matches!(name, "np" | "numpy" | "math" | "torch" | "plt")
}

fn bound_by(name: &str, how: &str, statement: &str) -> Error {
    let message = format!(
        "{} {how} from {}, and only a plain number or -inf is followed",
        shown(name),
        shown(statement)
    );
    Error::new(ErrorKind::Number, message).at(name)
}

fn not_understood(word: &str) -> Error {
    let message = format!("the value of {} is not a plain number or -inf", shown(word));
    Error::new(ErrorKind::Number, message).at(word)
}

pub(super) fn elided(at: &str) -> Error {
    let message = "this printout leaves out entries; print the matrix in full, or save it as CSV";
    Error::new(ErrorKind::Shape, message).at(at)
}

pub(super) fn unquoted(word: &str) -> &str {
    let within = |quote| word.strip_prefix(quote)?.strip_suffix(quote);
    within('"').or_else(|| within('\'')).unwrap_or(word)
}
