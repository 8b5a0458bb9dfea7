//! All rows, as JSON and as CSV.

use std::io::Write;

use serde::{Serialize, Serializer};

use super::{Bound, Bounds, End};
use crate::{
    Model, Rational, Result,
    listing::Listing,
    render::JSON_VERSION,
    report::effort::{Effort, EffortJson, WitnessJson},
    show::csv,
    terms::ClockJson,
    text::{or_blank, spreadsheet},
};

#[derive(Serialize)]
struct BoundsJson<'a> {
    version: u32,
    #[serde(serialize_with = "Model::serialize_names")]
    events: &'a Model,
    #[serde(flatten)]
    effort: Option<EffortJson<'a>>,
    #[serde(serialize_with = "rows")]
    bounds: &'a Bounds,
    #[serde(flatten)]
    clock: ClockJson,
    model: &'a str,
}

#[derive(Serialize)]
struct RowJson<'a> {
    of: &'a str,
    min: EndJson<'a>,
    max: EndJson<'a>,
}

#[derive(Serialize)]
struct EndJson<'a> {
    kind: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    value: Option<Rational>,
    #[serde(skip_serializing_if = "Option::is_none")]
    attained: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    step: Option<u64>,
    #[serde(flatten)]
    witness: WitnessJson<'a>,
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    checked_through: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    seen: Option<Rational>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    drifts_in: Vec<&'a str>,
}

pub(super) fn json(bounds: &Bounds) -> impl Serialize {
    let (model, effort) = (bounds.model(), bounds.effort.as_ref().map(Effort::json));
    BoundsJson {
        version: JSON_VERSION,
        events: model,
        effort,
        bounds,
        clock: model.clock_json(),
        model: model.label(),
    }
}

fn rows<S: Serializer>(bounds: &&Bounds, to: S) -> Result<S::Ok, S::Error> {
    let (rows, end) = (bounds.rows(), |it| end(it, &bounds.listing));
    to.collect_seq(rows.map(|it| RowJson { of: it.of(), min: end(it.min()), max: end(it.max()) }))
}

fn end<'a>(end: End<'a>, listing: &'a Listing) -> EndJson<'a> {
    EndJson {
        kind: end.kind().name(),
        value: end.value(),
        attained: end.value().map(|_| end.is_attained()),
        step: end.step(),
        witness: WitnessJson(end.witness(), listing),
        reason: end.reason(),
        checked_through: end.checked_through(),
        seen: end.seen(),
        drifts_in: end.drifts_in(),
    }
}

impl Bounds {
    /// Writes a line of CSV for each row, under a header.
    pub fn write_csv(&self, out: &mut dyn Write) -> Result<()> {
        let fields = |row: Bound<'_>| {
            let (of, min, max) = (spreadsheet(row.of()), row.min(), row.max());
            [of, min.in_a_word(), or_blank(min.step()), max.in_a_word(), or_blank(max.step())]
        };
        Ok(csv::write(out, ["of", "min", "min_step", "max", "max_step"], self.rows().map(fields))?)
    }
}
