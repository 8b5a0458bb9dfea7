//! What the two kinds of `compare` share: who takes part, and how each did.

use std::time::Duration;

use maxreach_core::Dynamics;
use serde::Serialize;

use crate::{
    Backend, Error, Question, Result, Verifier,
    show::{Column, Page, Row, numbers, words},
    text::{duration, grouped},
};

#[derive(Serialize)]
pub(super) struct CompareJson<R> {
    pub(super) version: u32,
    pub(super) agree: bool,
    pub(super) results: Vec<R>,
}

/// What one solver found.
pub(super) struct Entry<const N: usize> {
    pub(super) cells: [String; N],
    pub(super) remark: String,
    pub(super) is_decided: bool,
    pub(super) elapsed: Duration,
}

/// The solvers with the question's settings or, with none given, all that can take the system.
pub(super) fn verifiers(
    question: &Question,
    solvers: &[Backend],
    system: &Dynamics,
) -> Result<Vec<Verifier>> {
    let suits = |it: &Backend| {
        (system.is_fixed() || it.name() != Backend::explicit().name())
            && it.check_available().is_ok()
    };
    let backends =
        if solvers.is_empty() { Backend::all().filter(suits).collect() } else { solvers.to_vec() };
    question.must_apply_to(&backends)?;
    Ok(backends.into_iter().map(|backend| question.verifier_on(backend)).collect())
}

pub(super) fn describe<const N: usize>(
    page: &mut Page<'_>,
    columns: [Column; N],
    results: &[(&Backend, Result<Entry<N>, &Error>)],
    contradiction: Option<String>,
) {
    let decided = results.iter().flat_map(|(_, entry)| entry).filter(|it| it.is_decided);
    let fastest = decided.clone().map(|it| it.elapsed).min().filter(|time| !time.is_zero());
    let rows = results.iter().map(|(backend, result)| {
        let mut row = vec![backend.name().to_owned(), backend.via().to_string()];
        match result {
            Ok(Entry { cells, remark, is_decided, elapsed }) => {
                let ratio = fastest.filter(|_| *is_decided).map(|it| ratio(*elapsed, it));
                row.extend_from_slice(cells);
                row.extend([duration(*elapsed), ratio.unwrap_or("-".into()), remark.clone()]);
            }
            Err(error) => {
                row.push("failed".into());
                row.extend(vec!["-".into(); N + 1]);
                row.push(error.to_string());
            }
        }
        Row::new(row)
    });
    let columns = ["solver", "via"].map(words).into_iter().chain(columns);
    page.table(columns.chain(["time", "ratio"].map(numbers)), rows);
    page.section().say(&match (contradiction, decided.count()) {
        (Some(contradiction), _) => format!("The solvers disagree: {contradiction}."),
        (None, 0) => "No solver has an answer.".into(),
        (None, 1) => "One solver has an answer.".into(),
        (None, answers) => format!("The {answers} answers agree."),
    });
}

fn ratio(time: Duration, fastest: Duration) -> String {
    let ratio = time.div_duration_f64(fastest);
    if ratio < 9.95 { format!("{ratio:.1}×") } else { format!("{}×", grouped(ratio.round())) }
}
