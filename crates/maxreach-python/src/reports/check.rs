//! `check`.

use std::{fs::File, path::PathBuf, sync::Arc};

use maxreach::{
    Error, Outcome,
    report::{self, Checked, StoredProof, read_proof},
};
use pyo3::{prelude::*, pybacked::PyBackedBytes};

use super::{
    Report,
    bounds::{Bounds, borrowed},
    verification::Verification,
};
use crate::{
    errors::{FileError, bad},
    job::Job,
    model::Model,
    settings::texts,
};

/// Whether a proof holds, and what it proves. It is true if the proof holds.
#[pyclass(frozen, get_all, extends = Report, module = "maxreach")]
#[derive(Default)]
pub(crate) struct Check {
    /// Why the proof is rejected.
    reason: Option<String>,
    /// The verdict that a proof from `reach` proves.
    verdict: Option<&'static str>,
    /// What a proof from `bound` proves.
    bounds: Option<Py<Bounds>>,
    /// What a proof from `verify` proves.
    verification: Option<Py<Verification>>,
}

enum Found {
    Reach(Arc<report::Check>),
    Bounds(Arc<Checked<report::Bounds>>),
    Verification(Arc<Checked<report::Verification>>),
}

/// Checks the proof in the file at `path`, or else `content` as if it were that file. `stated` is
/// whether the question has a target, and whether it has requirements.
#[pyfunction]
pub(crate) fn check(
    model: &Model,
    job: &Job,
    path: PathBuf,
    content: Option<PyBackedBytes>,
    expressions: &Bound<'_, PyAny>,
    stated: (bool, bool),
) -> PyResult<Py<Check>> {
    let (py, expressions) = (expressions.py(), texts("expressions", expressions)?);
    let label = path.display().to_string();
    let proof = job.supervised(py, move |_| match &content {
        Some(bytes) => read_proof(&bytes[..], &label).map(Ok),
        None => match File::open(&path) {
            Ok(file) => read_proof(file, &label).map(Ok),
            Err(error) => Ok(Err(format!("cannot read {label}: {error}"))),
        },
    })?;
    let (proof, model) = (proof.map_err(FileError::new_err)?, model.0.clone());
    must_fit(&proof, !expressions.is_empty(), stated)?;
    // Not every part of a checker looks at the clock.
    let found = job.supervised(py, move |question| match &proof {
        StoredProof::Reach(proof) => model.check(question, proof).map(Arc::new).map(Found::Reach),
        StoredProof::Bounds(proof) => model
            .check_bounds(question, &borrowed(&expressions), proof)
            .map(Arc::new)
            .map(Found::Bounds),
        StoredProof::Verification(proof) => {
            model.check_verification(question, proof).map(Arc::new).map(Found::Verification)
        }
        _ => Err(Error::Core(maxreach::maxreach_core::Error::Internal("a proof has no check"))),
    })?;
    Check::new(py, found, job)
}

/// Refuses arguments that the check of this kind of proof would pass over.
fn must_fit(proof: &StoredProof, has_expressions: bool, stated: (bool, bool)) -> PyResult<()> {
    let given = [("expressions", has_expressions), ("target", stated.0), ("always", stated.1)];
    let (command, own) = match proof {
        StoredProof::Bounds(_) if !has_expressions => {
            return Err(bad("expressions", "a proof from `bound` needs its own"));
        }
        StoredProof::Bounds(_) => ("bound", "expressions"),
        StoredProof::Verification(_) => ("verify", "always"),
        _ => ("reach", "target"),
    };
    match given.into_iter().find(|&(setting, is_given)| is_given && setting != own) {
        Some(("always", _)) => Err(bad(
            "always",
            format!("neither it nor `never` applies to a proof from `{command}`"),
        )),
        Some((setting, _)) => Err(bad(setting, format!("a proof from `{command}` has none"))),
        None => Ok(()),
    }
}

impl Check {
    fn new(py: Python<'_>, found: Found, job: &Job) -> PyResult<Py<Self>> {
        let mut check = Self::default();
        let (report, reason) = match &found {
            Found::Reach(it) => {
                check.verdict = it.proved().ok().map(Outcome::name);
                (Report::of(it, true), it.proved().err())
            }
            Found::Bounds(it) => {
                check.bounds =
                    it.proved().ok().map(|it| Bounds::new(py, it.clone(), job)).transpose()?;
                (Report::of(it, false), it.proved().err())
            }
            Found::Verification(it) => {
                check.verification =
                    it.proved().ok().map(|it| Verification::new(py, it.clone())).transpose()?;
                (Report::of(it, false), it.proved().err())
            }
        };
        check.reason = reason.map(String::from);
        report.into_subclass(py, check)
    }
}

#[pymethods]
impl Check {
    /// Whether the proof holds.
    #[getter]
    fn valid(&self) -> bool {
        self.reason.is_none()
    }

    fn __bool__(&self) -> bool {
        self.valid()
    }
}
