//! `check` for the proofs of `bound` and `verify`, which may leave some of their answers open.

use maxreach_core::{bound::BoundProof, verify::VerifyProof};
use serde::Serialize;

use super::{if_finished, rejection};
use crate::{
    Model, Note, Question, Report, Result,
    render::{JSON_VERSION, renders},
    report::{
        Bounds, Standing, Verification,
        bound::{BoundsJson, Quantities},
        verify::{Agenda, VerificationJson},
    },
    show::{Page, Tone},
    text::counted,
};

/// Whether a proof of many answers holds, and the report of just what it proves.
///
/// That report has no runs, margins or rates of drift. What the proof leaves out is unknown in it.
///
/// ```
/// use maxreach::{Model, Question};
///
/// let model = Model::from_rows([[2, 5], [3, 3]])?;
/// let question = Question::new().with_initial("x1 - x2 >= 3").with_proof(true);
/// let found = model.bound(&question, &["x1 - x2"])?;
/// let checked = model.check_bounds(&question, &["x1 - x2"], found.proof().unwrap())?;
/// assert_eq!(checked.proved().unwrap().row(0).unwrap().max().value(), Some(2.into()));
/// assert!(model.check_bounds(&question, &["x2 - x1"], found.proof().unwrap())?.proved().is_err());
/// # Ok::<(), maxreach::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Checked<R>(Result<R, String>);

#[derive(Serialize)]
#[serde(untagged)]
enum CheckedJson<'a, J> {
    Holds {
        #[serde(flatten)]
        proved: J,
        valid: bool,
        complete: bool,
    },
    Rejected {
        version: u32,
        valid: bool,
        reason: &'a str,
    },
}

impl Model {
    /// [`Self::check`] for a proof from [`Self::bound`] of the same expressions.
    pub fn check_bounds(
        &self,
        question: &Question,
        expressions: &[&str],
        proof: &BoundProof,
    ) -> Result<Checked<Bounds>> {
        let control = question.start("checking");
        let asked = Quantities::new(self, question, expressions)?;
        let ranges = proof.check(&asked.runs, &asked.differences, &control);
        Ok(Checked(if_finished(ranges, &control)?.map(|it| Bounds::of(asked.into(), it))))
    }

    /// [`Self::check`] for a proof from [`Self::verify`] of the same requirements.
    pub fn check_verification(
        &self,
        question: &Question,
        proof: &VerifyProof,
    ) -> Result<Checked<Verification>> {
        let control = question.start("checking");
        let agenda = Agenda::new(self, question, &control)?;
        let statuses = proof.check(&agenda.runs, &agenda.in_core(), &control);
        Ok(Checked(if_finished(statuses, &control)?.map(|it| Verification::proved(agenda, it))))
    }
}

impl<R: Report> Checked<R> {
    /// What the proof proves, or why it is rejected.
    pub fn proved(&self) -> Result<&R, &str> {
        self.0.as_ref().map_err(String::as_str)
    }

    fn json_by<'a, J>(&'a self, json: fn(&'a R) -> J, open: fn(&R) -> usize) -> CheckedJson<'a, J> {
        match self.proved() {
            Ok(it) => CheckedJson::Holds { proved: json(it), valid: true, complete: open(it) == 0 },
            Err(reason) => CheckedJson::Rejected { version: JSON_VERSION, valid: false, reason },
        }
    }

    fn describe_by<'a>(
        &'a self,
        page: &mut Page<'a>,
        open: fn(&R) -> usize,
        noun: &str,
    ) -> Result<()> {
        let proved = match self.proved() {
            Ok(proved) => proved,
            Err(why) => {
                rejection(page, why);
                return Ok(());
            }
        };
        let but = match open(proved) {
            0 => String::new(),
            open => format!(" as far as it goes, but it leaves {} unproved", counted(open, noun)),
        };
        proved.describe(page.lead(Tone::Heading, &format!("The proof holds{but}."), ""))
    }
}

renders!(Checked<Bounds>);

impl Report for Checked<Bounds> {
    fn json(&self) -> Result<impl Serialize> {
        Ok(self.json_by(BoundsJson::new, Bounds::unknown))
    }

    fn describe<'a>(&'a self, page: &mut Page<'a>) -> Result<()> {
        self.describe_by(page, Bounds::unknown, "end")
    }

    fn notes(&self) -> &[Note] {
        self.proved().map_or(&[], Report::notes)
    }
}

fn unproved(report: &Verification) -> usize {
    report.count(Standing::Unknown)
}

renders!(Checked<Verification>);

impl Report for Checked<Verification> {
    fn json(&self) -> Result<impl Serialize> {
        Ok(self.json_by(VerificationJson::new, unproved))
    }

    fn describe<'a>(&'a self, page: &mut Page<'a>) -> Result<()> {
        self.describe_by(page, unproved, "requirement")
    }

    fn notes(&self) -> &[Note] {
        self.proved().map_or(&[], Report::notes)
    }
}
