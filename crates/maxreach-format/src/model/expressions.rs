//! The quantities whose least and greatest value can be asked for.

use std::ops::Range;

use maxreach_core::{Dynamics, Set};

use super::Model;
use crate::{Expression, Result, lower::in_expression, set::StatedExpression};

/// Expressions over one system.
///
/// ```
/// use maxreach_format::{Model, ReadOptions};
///
/// let file = "matrix = [[2, 5], [3, 3]]\nperiod = 6\ntimetable = { x1 = 0, x2 = 1 }";
/// let model = Model::from_bytes(file.as_bytes(), "line.toml", &ReadOptions::default())?;
/// let all = model.expressions(&["x1 - prev(x2, 4)", "late(all)"])?;
/// let labels: Vec<_> = all.rows().iter().map(|row| &row.label).collect();
/// assert_eq!(labels, ["x1 - prev(x2, 4)", "late(x1)", "late(x2)"]);
/// # Ok::<(), maxreach_format::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Expressions {
    model: Model,
    dynamics: Dynamics,
    rows: Vec<Expression>,
    groups: Vec<Range<usize>>,
}

impl Model {
    /// Reads times and differences of two, each with or without a constant. `all` gives a row for
    /// each event, `late(all)` one for each that has an entry, and `late(any)` one row over these.
    pub fn expressions(&self, texts: &[&str]) -> Result<Expressions> {
        self.expressions_among(texts, None)
    }

    /// [`Self::expressions`], in each of which `all` or `any` stands for some events alone, given in order.
    #[doc(hidden)]
    pub fn expressions_among(
        &self,
        texts: &[&str],
        among: Option<&[usize]>,
    ) -> Result<Expressions> {
        let parse = |&text: &&str| {
            self.named().events.parse(text).map_err(|error| in_expression(error, text))
        };
        let stated = texts.iter().map(parse).collect::<Result<Vec<StatedExpression>>>()?;
        let (lowered, each) = self.0.ask(stated.iter().map(|it| (it, among)), || false)?;
        let (mut rows, mut groups) = (Vec::new(), Vec::new());
        for more in each {
            groups.push(rows.len()..rows.len() + more.len());
            rows.extend(more);
        }
        Ok(Expressions { dynamics: lowered.dynamics()?, model: Model(lowered), rows, groups })
    }
}

impl Expressions {
    /// The model whose states and initial set are those of [`Self::dynamics`]. It has no target.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// A system with enough history for every expression.
    pub fn dynamics(&self) -> &Dynamics {
        &self.dynamics
    }

    /// The model's initial set over that system.
    pub fn initial(&self) -> Set {
        self.model.0.starts()
    }

    /// The rows, in the order given.
    pub fn rows(&self) -> &[Expression] {
        &self.rows
    }

    /// For each text, the positions of its rows.
    pub fn groups(&self) -> &[Range<usize>] {
        &self.groups
    }
}
