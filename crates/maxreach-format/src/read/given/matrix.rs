//! A matrix, entry by entry.

use super::{Value, named, note_on_zero};
use crate::{
    Result, edit,
    named::NamedModel,
    read::{
        doubts::{self, Axis},
        rows::Rows,
    },
};

/// Collects a matrix. Errors name the cell.
///
/// ```
/// use maxreach_format::{GivenMatrix, Value};
///
/// let mut matrix = GivenMatrix::default();
/// for row in [[0.1, f64::NEG_INFINITY], [3.0, 3.0]] {
///     row.into_iter().try_for_each(|entry| matrix.push(&Value::Double(entry)))?;
///     matrix.end_row()?;
/// }
/// assert!(matrix.into_model(None, false)?.to_toml().contains("[0.1, -inf]"));
/// # Ok::<(), maxreach_format::Error>(())
/// ```
#[derive(Debug, Default)]
pub struct GivenMatrix {
    rows: Rows,
    frame: Option<Frame>,
}

/// What a data frame says beside its entries and the names of its events.
#[derive(Debug)]
struct Frame {
    headings: [Option<String>; 2],
    has_named_rows: bool,
}

impl GivenMatrix {
    /// A data frame, which is doubted as the same table in a file would be. `headings` are the names
    /// of its index and of its columns.
    #[doc(hidden)]
    pub fn of_frame(headings: [Option<String>; 2], has_named_rows: bool) -> Self {
        Self { rows: Rows::default(), frame: Some(Frame { headings, has_named_rows }) }
    }

    /// Adds the next entry of the row.
    #[inline]
    pub fn push(&mut self, entry: &Value<'_>) -> Result<()> {
        self.rows.push(entry.delay(), "")
    }

    /// Ends the row.
    pub fn end_row(&mut self) -> Result<()> {
        self.rows.end_row("")
    }

    pub(crate) fn read(self, events: Option<&[Value<'_>]>, transpose: bool) -> Result<NamedModel> {
        let mut model = self.rows.into_model(events.map(named).transpose()?)?;
        if let Some(Frame { headings, has_named_rows }) = &self.frame {
            let names = model.names();
            let labels: Vec<_> = names.iter().map(String::as_str).collect();
            let [rows, columns] =
                headings.each_ref().map(|it| Axis { heading: it.as_deref(), labels: &labels });
            model = if *has_named_rows { model } else { doubts::unless_arcs(model)? };
            model = model.with_notes(doubts::note_on_direction(rows, columns));
        }
        let note = note_on_zero(&model.events.names);
        Ok(if transpose { edit::transpose(model)? } else { model }.with_notes(note))
    }
}
