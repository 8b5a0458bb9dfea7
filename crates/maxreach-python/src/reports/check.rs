//! `check`.

use std::{path::PathBuf, sync::Arc};

use maxreach::{
    Outcome,
    maxreach_core::Error as CoreError,
    report::{StoredProof, read_proof},
};
use pyo3::{prelude::*, pybacked::PyBackedBytes};

use super::{
    Report,
    bounds::{Bounds, borrowed},
    verification::Verification,
};
use crate::{
    errors::{bad, exception},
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

/// Checks the proof in the file at `path`, or else `content` as if it were that file. `stated` is
/// whether the question has a target, whether it has requirements, and whether it has `only`.
#[pyfunction]
pub(crate) fn check(
    model: &Model,
    job: &Job,
    path: PathBuf,
    content: Option<PyBackedBytes>,
    expressions: &Bound<'_, PyAny>,
    stated: (bool, bool, bool),
) -> PyResult<Py<Check>> {
    let (py, expressions) = (expressions.py(), texts("expressions", expressions)?);
    let proof = job.supervised(py, move |_| match content {
        Some(bytes) => read_proof(&bytes[..], &path.display().to_string()),
        None => StoredProof::open(&path),
    })?;
    must_fit(&proof, !expressions.is_empty(), stated)?;
    let (model, mut check) = (model.0.clone(), Check::default());
    // Not every part of a checker looks at the clock.
    let report = match proof {
        StoredProof::Reach(proof) => {
            let it = job.supervised(py, move |question| model.check(question, &proof))?;
            check.verdict = it.proved().ok().map(Outcome::name);
            check.reason = it.proved().err().map(String::from);
            Report::of(&Arc::new(it), true)
        }
        StoredProof::Bounds(proof) => {
            let it = job.supervised(py, move |question| {
                model.check_bounds(question, &borrowed(&expressions), &proof)
            })?;
            match it.proved() {
                Ok(bounds) => check.bounds = Some(Bounds::new(py, bounds.clone(), job)?),
                Err(reason) => check.reason = Some(reason.into()),
            }
            Report::of(&Arc::new(it), false)
        }
        StoredProof::Verification(proof) => {
            let it = job.supervised(py, move |asked| model.check_verification(asked, &proof))?;
            match it.proved() {
                Ok(found) => check.verification = Some(Verification::new(py, found.clone())?),
                Err(reason) => check.reason = Some(reason.into()),
            }
            Report::of(&Arc::new(it), false)
        }
        _ => return Err(exception(CoreError::Internal("a proof has no check"))),
    };
    report.into_subclass(py, check)
}

/// Refuses arguments that the check of this kind of proof would pass over.
fn must_fit(
    proof: &StoredProof,
    has_expressions: bool,
    stated: (bool, bool, bool),
) -> PyResult<()> {
    let given = [("expressions", has_expressions), ("target", stated.0), ("always", stated.1)];
    let (command, own) = match proof {
        StoredProof::Bounds(_) if !has_expressions => {
            return Err(bad("expressions", "a proof from `bound` needs its own"));
        }
        StoredProof::Bounds(_) => ("bound", "expressions"),
        StoredProof::Verification(_) => ("verify", "always"),
        _ if stated.2 => return Err(bad("only", "a proof from `reach` has no rows to pick")),
        _ => ("reach", "target"),
    };
    match given.into_iter().find(|&(setting, is_given)| is_given && setting != own) {
        Some(("always", _)) => Err(bad(
            "always",
            format!("neither it nor any other requirement applies to a proof from `{command}`"),
        )),
        Some((setting, _)) => Err(bad(setting, format!("a proof from `{command}` has none"))),
        None => Ok(()),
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
