//! All points of a front, as JSON and CSV.

use std::io::Write;

use serde::{Serialize, Serializer};

use super::{Design, Sizing};
use crate::{Rational, Result, render::JSON_VERSION, show::csv, text::spreadsheet};

#[derive(Serialize)]
struct SizingJson<'a> {
    version: u32,
    front: Vec<PointJson<'a>>,
    complete: bool,
    unbounded_cycle_time: Option<Rational>,
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    next_size_at_least: Option<u64>,
    model: &'a str,
}

#[derive(Serialize)]
struct PointJson<'a> {
    size: u64,
    cycle_time: Rational,
    #[serde(serialize_with = "capacities")]
    capacities: Design<'a>,
    proved: bool,
}

fn capacities<S: Serializer>(design: &Design<'_>, to: S) -> Result<S::Ok, S::Error> {
    to.collect_map(design.sizing.buffers().iter().zip(design.capacities()))
}

pub(super) fn json(report: &Sizing) -> impl Serialize {
    let front = report.front().map(|it| PointJson {
        size: it.size(),
        cycle_time: it.cycle_time(),
        capacities: it,
        proved: it.is_proved(),
    });
    SizingJson {
        version: JSON_VERSION,
        front: front.collect(),
        complete: report.is_complete(),
        unbounded_cycle_time: report.fastest,
        reason: report.reason(),
        next_size_at_least: report.stop.as_ref().map(|stop| stop.1),
        model: report.model.label(),
    }
}

impl Sizing {
    /// Writes a line of CSV for each point, under a header, with a column for each buffer.
    pub fn write_csv(&self, out: &mut dyn Write) -> Result<()> {
        let names = self.buffers().iter().map(|name| spreadsheet(name));
        let header = ["size", "cycle_time", "proved"].map(String::from).into_iter().chain(names);
        let rows = self.front().map(|it| {
            let figures = [it.size().to_string(), it.cycle_time().to_string()];
            let capacities = it.capacities().iter().map(u64::to_string);
            figures.into_iter().chain([it.is_proved().to_string()]).chain(capacities)
        });
        Ok(csv::write(out, header, rows)?)
    }
}
