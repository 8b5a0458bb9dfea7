//! All rows of a slack, as JSON and CSV.

use std::{borrow::Cow, io::Write};

use serde::Serialize;

use super::{Allowance, Leeway, Slack};
use crate::{
    Rational, Result,
    render::JSON_VERSION,
    report::effort::{EffortJson, WitnessJson},
    show::csv,
    text::{or_blank, spreadsheet},
};

#[derive(Serialize)]
struct SlackJson<'a> {
    version: u32,
    status: &'static str,
    percent: bool,
    slack: Vec<RowJson<'a>>,
    #[serde(flatten)]
    effort: EffortJson<'a>,
    model: &'a str,
}

#[derive(Serialize)]
struct RowJson<'a> {
    kind: Option<&'a str>,
    #[serde(flatten)]
    arc: Option<ArcJson<'a>>,
    status: &'static str,
    /// `null` says that there is no limit, so a row that has no answer leaves it out.
    #[serde(skip_serializing_if = "Option::is_none")]
    amount: Option<Option<Rational>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    attained: Option<bool>,
    #[serde(flatten)]
    range: Option<RangeJson>,
    limited_by: Option<Cow<'a, str>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    cycle: Vec<Cow<'a, str>>,
    #[serde(flatten)]
    breach: Option<BreachJson<'a>>,
}

#[derive(Serialize)]
struct ArcJson<'a> {
    from: &'a str,
    to: &'a str,
    delay: Rational,
    tokens: u32,
    #[serde(skip_serializing_if = "Option::is_none")]
    mode: Option<&'a str>,
}

#[derive(Serialize)]
struct RangeJson {
    at_least: Option<Rational>,
    at_most: Option<Rational>,
    reason: String,
}

#[derive(Serialize)]
struct BreachJson<'a> {
    broken_by: Rational,
    step: u64,
    /// Those of the witness.
    #[serde(skip_serializing_if = "Option::is_none")]
    events: Option<&'a [String]>,
    #[serde(flatten)]
    witness: WitnessJson<'a>,
}

pub(super) fn json(report: &Slack) -> impl Serialize {
    let rows = report.rows().map(|it| {
        let [at_least, at_most] = it.range();
        let arc = it.ends().zip(it.group.arc).map(|([from, to], (arc, _))| ArcJson {
            from,
            to,
            delay: arc.delay,
            tokens: arc.tokens,
            mode: it.mode(),
        });
        RowJson {
            kind: it.kind(),
            arc,
            status: it.leeway().name(),
            amount: (it.leeway() >= Leeway::Limited).then(|| it.amount()),
            attained: it.amount().map(|_| it.is_attained()),
            range: it.reason().map(|reason| RangeJson { at_least, at_most, reason }),
            limited_by: it.limited_by(),
            cycle: it.cycle(),
            breach: it.breaks_at().map(|(broken_by, step)| BreachJson {
                broken_by,
                step,
                events: it.witness().map(|_| it.subject.model.names()),
                witness: WitnessJson(it.witness(), &report.listing),
            }),
        }
    });
    SlackJson {
        version: JSON_VERSION,
        status: report.leeway().name(),
        percent: report.is_percentage,
        slack: rows.collect(),
        effort: report.effort.json(),
        model: report.model.label(),
    }
}

impl Slack {
    /// Writes a line of CSV for each row, under a header.
    pub fn write_csv(&self, out: &mut dyn Write) -> Result<()> {
        let header = "kind from to mode status amount attained at_least at_most limited_by";
        let fields = |it: Allowance<'_>| {
            let text = |text: Option<&str>| or_blank(text.map(spreadsheet));
            [
                text(it.kind()),
                text(it.ends().map(|ends| ends[0])),
                text(it.ends().map(|ends| ends[1])),
                text(it.mode()),
                it.leeway().name().into(),
                or_blank(it.amount()),
                or_blank(it.amount().map(|_| it.is_attained())),
                or_blank(it.range()[0]),
                or_blank(it.range()[1]),
                text(it.limited_by().as_deref()),
            ]
        };
        Ok(csv::write(out, header.split(' '), self.rows().map(fields))?)
    }
}
