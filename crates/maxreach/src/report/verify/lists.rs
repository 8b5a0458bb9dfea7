//! All requirements, as JSON, CSV and JUnit XML.

use std::{borrow::Cow, collections::HashSet, io::Write};

use serde::{Serialize, Serializer};

use super::{Ruling, Standing, Verification};
use crate::{
    Model, Rational, Result,
    render::JSON_VERSION,
    report::effort::{Effort, EffortJson, WitnessJson},
    show::csv,
    terms::ClockJson,
    text::{or_blank, spreadsheet, xml},
};

#[derive(Serialize)]
struct VerificationJson<'a> {
    version: u32,
    passed: usize,
    failed: usize,
    unknown: usize,
    #[serde(serialize_with = "rulings")]
    requirements: &'a Verification,
    #[serde(serialize_with = "Model::serialize_names")]
    events: &'a Model,
    #[serde(flatten)]
    effort: Option<EffortJson<'a>>,
    #[serde(flatten)]
    clock: ClockJson,
    model: &'a str,
}

#[derive(Serialize)]
struct RulingJson<'a> {
    name: Cow<'a, str>,
    status: &'static str,
    number: usize,
    requires: String,
    connection: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    planned: Option<Rational>,
    #[serde(skip_serializing_if = "Option::is_none")]
    passengers: Option<Rational>,
    #[serde(skip_serializing_if = "Option::is_none")]
    just_missed_by: Option<Rational>,
    #[serde(skip_serializing_if = "Option::is_none")]
    step: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    settles_at: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    recurs_every: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    margin: Option<Rational>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    unbounded: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    checked_through: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<String>,
    #[serde(flatten)]
    witness: WitnessJson<'a>,
}

pub(super) fn json(report: &Verification) -> impl Serialize {
    VerificationJson {
        version: JSON_VERSION,
        passed: report.count(Standing::Passed),
        failed: report.count(Standing::Failed),
        unknown: report.count(Standing::Unknown),
        requirements: report,
        events: report.model(),
        effort: report.effort.as_ref().map(Effort::json),
        clock: report.model().clock_json(),
        model: report.model().label(),
    }
}

fn rulings<S: Serializer>(report: &&Verification, to: S) -> Result<S::Ok, S::Error> {
    to.collect_seq(report.rulings().map(|it| RulingJson {
        name: it.name(),
        status: it.standing().name(),
        number: it.number(),
        requires: it.statement(),
        connection: it.is_connection(),
        planned: it.planned(),
        passengers: it.passengers(),
        just_missed_by: it.just_missed_by(),
        step: it.step(),
        settles_at: it.settles_at(),
        recurs_every: it.recurs_every(),
        margin: it.margin(),
        unbounded: it.fails_without_bound(),
        checked_through: it.checked_through(),
        reason: it.reason(),
        witness: WitnessJson(it.witness(), &report.listing),
    }))
}

impl Verification {
    /// Writes a line of CSV for each requirement, under a header.
    pub fn write_csv(&self, out: &mut dyn Write) -> Result<()> {
        let header = [
            "number",
            "name",
            "status",
            "step",
            "margin",
            "checked_through",
            "reason",
            "requires",
            "settles_at",
            "planned",
            "passengers",
            "just_missed_by",
        ];
        let fields = |it: Ruling<'_>| {
            [
                it.number().to_string(),
                spreadsheet(&it.name()),
                it.standing().name().into(),
                or_blank(it.step()),
                or_blank(it.margin_text()),
                or_blank(it.checked_through()),
                spreadsheet(&or_blank(it.reason())),
                spreadsheet(&it.statement()),
                or_blank(it.settles_at()),
                or_blank(it.planned()),
                or_blank(it.passengers()),
                or_blank(it.just_missed_by()),
            ]
        };
        Ok(csv::write(out, header, self.rulings().map(fields))?)
    }

    /// Writes JUnit XML, with a test case for each requirement. One that is unknown is an error.
    pub fn write_junit(&self, out: &mut dyn Write) -> Result<()> {
        let (suite, tests) = (xml(self.model().title()), self.findings.len());
        let [failures, errors] = [Standing::Failed, Standing::Unknown].map(|it| self.count(it));
        let time = self.effort.as_ref().map_or(0.0, |effort| effort.elapsed.as_secs_f64());
        // Jenkins' schema allows three decimals.
        let totals =
            format!(r#"tests="{tests}" failures="{failures}" errors="{errors}" time="{time:.3}""#);
        writeln!(out, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
        writeln!(out, "<testsuites {totals}>\n  <testsuite name=\"{suite}\" {totals}>")?;
        let mut names = HashSet::new();
        for ruling in self.rulings() {
            // GitLab shows one test case for each name.
            let mut name = xml(&ruling.name());
            while !names.insert(name.clone()) {
                name += &format!(" (requirement {})", ruling.number());
            }
            write!(out, r#"    <testcase classname="{suite}" name="{name}""#)?;
            let element = match ruling.standing() {
                Standing::Failed => "failure",
                Standing::Unknown => "error",
                Standing::Passed => {
                    writeln!(out, "/>")?;
                    continue;
                }
            };
            let (message, text) = (xml(&ruling.summary()), xml(&ruling.statement()));
            writeln!(out, r#"><{element} message="{message}">{text}</{element}></testcase>"#)?;
        }
        Ok(writeln!(out, "  </testsuite>\n</testsuites>")?)
    }
}
