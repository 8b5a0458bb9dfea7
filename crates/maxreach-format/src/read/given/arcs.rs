//! An event graph, arc by arc.

use std::borrow::Cow;

use super::{Value, named, note_on_zero};
use crate::{
    Error, ErrorKind, Result,
    error::shown,
    named::NamedModel,
    names::{Names, plain_number},
    number::clock,
    read::{
        arcs::{self, Arcs},
        table::Columns,
    },
};

/// Collects an event graph from the rows of a table. Errors name the arc.
///
/// ```
/// use maxreach_format::{GivenArcs, Value};
///
/// let mut arcs = GivenArcs::new(&["source", "target", "weight"], None)?;
/// arcs.push(&[Value::Text("mill".into()), Value::Text("mill".into()), Value::Integer(4)])?;
/// assert_eq!(arcs.into_model()?.names(), ["mill"]);
/// # Ok::<(), maxreach_format::Error>(())
/// ```
#[derive(Debug)]
pub struct GivenArcs<'a> {
    columns: Columns<'a>,
    events: Option<Names>,
    arcs: Arcs<'static>,
    count: usize,
}

impl<'a> GivenArcs<'a> {
    /// Whether these headings have the columns `from`, `to` and `delay`, by any of their names.
    pub fn fit(headings: &[&str]) -> bool {
        Columns::missing(headings).is_none()
    }

    /// A table with the headings that a file could have. Without `events`, they are those that the
    /// arcs mention.
    pub fn new(headings: &[&'a str], events: Option<&[Value<'_>]>) -> Result<Self> {
        if let Some(names) = Columns::missing(headings) {
            let (name, others) = (names[0], names[1..].join("`, `"));
            let message = format!("the arcs have no `{name}`, nor any of `{others}`");
            return Err(Error::new(ErrorKind::Shape, message));
        }
        let (columns, events) = (Columns::named(headings)?, events.map(named).transpose()?);
        Ok(Self { columns, events, arcs: Arcs::default(), count: 0 })
    }

    /// Takes each name in the column `mode` as it stands, with no note: the caller made that column.
    #[doc(hidden)]
    #[must_use]
    pub fn with_stated_modes(mut self, are_stated: bool) -> Self {
        self.arcs.are_modes_stated = are_stated;
        self
    }

    /// Adds an arc. Where those cells are missing, it has 1 token and no kind, and is in all modes.
    pub fn push(&mut self, row: &[Value<'_>]) -> Result<()> {
        self.count += 1;
        self.add(row).map_err(|error| {
            let end = |at: usize| Some(shown(&row.get(at)?.label().ok()?));
            let [from, to, _] = self.columns.ends_and_delay;
            let ends = end(from).zip(end(to)).map(|(from, to)| format!(", from {from} to {to}"));
            error.prefixed(format_args!("arc {}{}", self.count, ends.unwrap_or_default()))
        })
    }

    fn add(&mut self, row: &[Value<'_>]) -> Result<()> {
        let cell = |at: Option<usize>| row.get(at?).filter(|&value| *value != Value::Missing);
        let needed = |at, what| {
            cell(Some(at))
                .ok_or_else(|| Error::new(ErrorKind::Shape, format!("it has no `{what}`")))
        };
        let [from, to, delay] = self.columns.ends_and_delay;
        let ends = (self.event(needed(from, "from")?)?, self.event(needed(to, "to")?)?);
        let delay = needed(delay, "delay")?.delay()?;
        let tokens = cell(self.columns.tokens).map_or(Ok(1), tokens)?;
        let word = |at| cell(at).filter(|it| !it.is_blank()).map(Value::label).transpose();
        let (kind, mode) = (word(self.columns.kind)?, word(self.columns.mode)?);
        let mode = mode.map(|mode| self.arcs.mode(&mode, "")).transpose()?;
        if (0..row.len()).any(|at| !self.columns.is_used(at)) {
            let unreadable = |it: &Value<'_>| if it.is_blank() { "" } else { "?" }.into();
            let cells: Vec<_> = row.iter().map(|it| it.label().unwrap_or(unreadable(it))).collect();
            self.columns.check_unused(&cells.iter().map(AsRef::as_ref).collect::<Vec<_>>())?;
        }
        self.arcs.push(ends, delay, tokens, &kind.unwrap_or_default(), mode)
    }

    fn event(&mut self, value: &Value<'_>) -> Result<usize> {
        let label = value.label()?;
        let Some(names) = &self.events else { return self.arcs.event(&label, "") };
        // A file may count declared events from 1, but a program may as well count them from 0.
        let by_number = || {
            let name = format!("x{}", plain_number(&label)?);
            names.find(&name).filter(|&event| names.get(event) == name)
        };
        let known = names.find_declared(&label).or_else(by_number);
        let name: Cow<'_, str> = names.get(known.map_or_else(|| names.require(&label), Ok)?);
        self.arcs.event(&name, "")
    }

    pub(crate) fn read(self) -> Result<NamedModel> {
        let model = self.arcs.into_table_model(self.events)?;
        let notes =
            self.columns.ignored()?.map(|name| format!("the arcs' {} is ignored", shown(name)));
        let on_zero = note_on_zero(&model.events.names);
        Ok(model.with_notes(notes.chain(on_zero)))
    }
}

fn tokens(value: &Value<'_>) -> Result<u32> {
    let refuse = |_| Error::new(ErrorKind::Number, "the number of tokens must be a whole number");
    match value {
        Value::Text(text) if clock::is_time(text.trim()) => arcs::tokens(text),
        _ => arcs::tokens(&value.number().map_err(refuse)?.to_string()),
    }
}
