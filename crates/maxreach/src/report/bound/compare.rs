//! `compare` for a bound: the same expressions on several back ends.

use std::sync::Arc;

use serde::Serialize;

use super::{Bounds, End, EndKind, Quantities, text};
use crate::{
    Backend, Model, Note, Question, Report, Result, Verifier,
    job::{Job, require_horizon},
    render::{JSON_VERSION, renders},
    report::contest::{self, CompareJson, Entry},
    show::{Page, words},
    text::counted,
};

/// What several solvers made of the same expressions, and how long each took.
///
/// ```
/// use maxreach::{Backend, Model, Question};
///
/// let question = Question::new().with_initial("x1 - x2 >= 3").with_horizon(Some(5));
/// let solvers = [Backend::builtin(), Backend::explicit()];
/// let model = Model::from_rows([[2, 5], [3, 3]])?;
/// let report = model.compare_bounds(&question, &["x1 - x2"], &solvers)?;
/// assert!(report.agree() && report.is_decided());
/// # Ok::<(), maxreach::Error>(())
/// ```
#[derive(Debug)]
pub struct CompareBounds {
    results: Vec<(Backend, Result<Bounds>)>,
}

#[derive(Serialize)]
#[serde(untagged)]
enum ResultJson<'a> {
    Answered(&'a Bounds),
    Failed { version: u32, error: String, solver: &'a str, via: String },
}

impl Model {
    /// [`Self::compare`] for the ranges of expressions. Any solver but the built-in one needs a
    /// horizon.
    pub fn compare_bounds(
        &self,
        question: &Question,
        expressions: &[&str],
        solvers: &[Backend],
    ) -> Result<CompareBounds> {
        let asked = Arc::new(Quantities::new(self, question, expressions)?);
        let verifiers = contest::verifiers(question, solvers, asked.runs.dynamics())?;
        verifiers.iter().try_for_each(|it| require_horizon(&asked.runs, it.backend()))?;
        let answer = |verifier: Verifier| {
            let backend = verifier.backend().clone();
            let job = Job::start(question, verifier, backend.name());
            (backend, Bounds::find(asked.clone(), job))
        };
        let mut results: Vec<_> = verifiers.into_iter().map(answer).collect();
        let listing = question.listing(&question.start("listing"));
        results.iter_mut().flat_map(|it| &mut it.1).for_each(|it| it.listing = listing.clone());
        Ok(CompareBounds { results })
    }
}

impl CompareBounds {
    /// Whether all ends that are known have the same value and first step, and no solver that gave
    /// up had seen a value beyond them.
    pub fn agree(&self) -> bool {
        self.contradiction().is_none()
    }

    /// Whether the solvers agree, and one of them knows every end.
    pub fn is_decided(&self) -> bool {
        self.agree() && self.answers().any(|(_, bounds)| bounds.unknown() == 0)
    }

    /// Each solver, with its answer or its failure.
    pub fn results(&self) -> impl Iterator<Item = (&Backend, &Result<Bounds>)> {
        self.results.iter().map(|(backend, result)| (backend, result))
    }

    fn answers(&self) -> impl Iterator<Item = (&str, &Bounds)> + Clone {
        self.results.iter().filter_map(|(it, result)| Some((it.name(), result.as_ref().ok()?)))
    }

    /// The first disagreement, in words.
    fn contradiction(&self) -> Option<String> {
        let mut pairs = self.answers().flat_map(|a| self.answers().map(move |b| (a, b)));
        pairs.find_map(|((name, bounds), (other_name, other))| {
            bounds.rows().find_map(|row| {
                let theirs = other.as_asked(row.row);
                let ends = [(row.min(), theirs.min()), (row.max(), theirs.max())];
                let (end, _) = ends.into_iter().find(|&(ours, theirs)| refutes(theirs, ours))?;
                let (side, of) = (if end.is_greatest { "greatest" } else { "least" }, row.of());
                Some(format!("{name} and {other_name} differ on the {side} {of}"))
            })
        })
    }
}

fn refutes(found: End<'_>, claim: End<'_>) -> bool {
    let outline = |end: End<'_>| (end.kind(), end.value(), end.step());
    match (claim.kind(), found.kind(), claim.value().zip(found.seen())) {
        (EndKind::Unknown, ..) => false,
        (_, _, Some((value, seen))) if claim.is_greatest => seen > value,
        (_, _, Some((value, seen))) => seen < value,
        (_, EndKind::Unknown, None) => false,
        _ => outline(claim) != outline(found),
    }
}

renders!(CompareBounds);

impl Report for CompareBounds {
    fn json(&self) -> Result<impl Serialize> {
        let results = self.results().map(|(backend, result)| match result {
            Ok(bounds) => ResultJson::Answered(bounds),
            Err(error) => ResultJson::Failed {
                version: JSON_VERSION,
                error: error.to_string(),
                solver: backend.name(),
                via: backend.via().to_string(),
            },
        });
        Ok(CompareJson { version: JSON_VERSION, agree: self.agree(), results: results.collect() })
    }

    fn note_on_listing(&self) -> Option<Note> {
        self.results.iter().find_map(|(_, bounds)| bounds.as_ref().ok()?.note_on_listing())
    }

    fn describe<'a>(&'a self, page: &mut Page<'a>) -> Result<()> {
        let results =
            Vec::from_iter(self.results().map(|(it, result)| (it, result.as_ref().map(entry))));
        contest::describe(page, [words("range")], &results, self.contradiction());
        Ok(())
    }

    fn notes(&self) -> &[Note] {
        self.answers().next().map_or(&[], |(_, bounds)| bounds.notes())
    }
}

fn entry(bounds: &Bounds) -> Entry<1> {
    let range = match (bounds.row(0), bounds.rows().len()) {
        (Some(only), 1) => text::range(only),
        (_, rows) => counted(rows, "row"),
    };
    let open = bounds.ends().find(|end| end.kind() == EndKind::Unknown);
    let remark = open.and_then(End::reason).unwrap_or_default();
    let elapsed = bounds.effort.as_ref().map(|it| it.elapsed).unwrap_or_default();
    Entry { cells: [range], remark, is_decided: open.is_none(), elapsed }
}
