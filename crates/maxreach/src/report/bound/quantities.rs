//! Expressions in the core's terms, and their ranges from any back end.

use std::ops;

use maxreach_core::{
    Control, Difference, Extras, Runs, Term,
    bound::{self, BoundProof, Range},
};

use crate::{Backend, Error, Model, Question, Result, Verifier, progress::Tally};

/// What a bound is asked of.
#[derive(Debug)]
pub(crate) struct Quantities {
    pub(super) model: Model,
    pub(crate) runs: Runs,
    pub(super) labels: Vec<String>,
    pub(crate) differences: Vec<Vec<Difference>>,
    /// The rows of each expression.
    pub(super) groups: Vec<ops::Range<usize>>,
}

impl Quantities {
    pub(crate) fn new(model: &Model, question: &Question, texts: &[&str]) -> Result<Self> {
        let model = model.clone().with_question(question)?;
        let all = model.parsed().expressions(texts)?;
        if all.rows().is_empty() {
            return Err(Error::NothingToBound);
        }
        let in_core = |it: &maxreach_format::Difference| {
            Difference::new(it.left, it.right).with_offset(it.offset)
        };
        let rows = all.rows().iter();
        Ok(Self {
            runs: question.runs(&model, all.dynamics(), all.initial())?,
            labels: rows.clone().map(|row| row.label.clone()).collect(),
            differences: rows.map(|row| row.differences.iter().map(in_core).collect()).collect(),
            groups: all.groups().to_vec(),
            model: model.with_states_of(all.model().clone()),
        })
    }

    pub(super) fn is_lateness(&self, rows: ops::Range<usize>) -> bool {
        let clock = self.runs.dynamics().clock().map(Term::Event);
        self.differences[rows].iter().flatten().all(|it| Some(it.right()) == clock)
    }
}

pub(super) fn require_horizon(runs: &Runs, backend: &Backend) -> Result<()> {
    if backend.is_builtin() || runs.horizon().is_some() {
        return Ok(());
    }
    let name = backend.name();
    let complaint = format!("is needed for a bound by {name}: only builtin bounds all steps");
    Err(Error::bad_setting("horizon", complaint))
}

/// Other solvers than the built-in one give their runs whether or not `extras` asks for them.
pub(super) fn ranges(
    runs: &Runs,
    rows: &[Vec<Difference>],
    verifier: &Verifier,
    extras: Extras,
    control: &Control,
    tally: &Tally,
) -> Result<(Vec<Range>, Option<BoundProof>)> {
    require_horizon(runs, verifier.backend())?;
    if verifier.backend().is_builtin() {
        let found = bound::ranges(runs, rows, extras, control)?;
        return Ok((found.ranges, found.proof));
    }
    let range = |row: &Vec<Difference>| {
        let range = match control.interruption() {
            Some(obstacle) => Ok(Range::unknown(obstacle)),
            None => bound::range_with(runs, row, |problem| verifier.verdict(problem, control)),
        };
        tally.add_one();
        range
    };
    Ok((rows.iter().map(range).collect::<Result<_>>()?, None))
}
