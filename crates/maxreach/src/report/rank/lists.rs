//! All rows of a ranking, as JSON and CSV.

use std::io::Write;

use serde::Serialize;

use super::{Ranked, Ranking};
use crate::{
    Rational, Result,
    render::JSON_VERSION,
    show::csv,
    terms::ClockJson,
    text::{or_blank, spreadsheet},
};

#[derive(Serialize)]
struct RankingJson<'a> {
    version: u32,
    delay: Rational,
    unkept: Vec<&'a str>,
    ranking: Vec<RowJson<'a>>,
    #[serde(flatten)]
    clock: ClockJson,
    model: &'a str,
}

#[derive(Serialize)]
struct RowJson<'a> {
    event: &'a str,
    total: Option<Rational>,
    late_times: Option<u64>,
    last_step: Option<u64>,
    missed: usize,
    late_events: usize,
    trains: Option<usize>,
    due: Option<Rational>,
    on_time_after: Option<Rational>,
    on_time_again: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    checked_through: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    hit_trains: Option<&'a [String]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    missed_connections: Option<&'a [String]>,
}

pub(super) fn json(report: &Ranking) -> impl Serialize {
    let rows = report.rows().map(|it| RowJson {
        event: it.event(),
        total: it.total(),
        late_times: it.late_times(),
        last_step: it.last_step(),
        missed: it.missed(),
        late_events: it.late_events(),
        trains: it.trains(),
        due: it.due(),
        on_time_after: it.on_time_after(),
        on_time_again: it.is_on_time_again(),
        checked_through: it.checked_through(),
        hit_trains: it.hit_trains(),
        missed_connections: it.missed_connections(),
    });
    RankingJson {
        version: JSON_VERSION,
        delay: report.delay,
        unkept: report.unkept().collect(),
        ranking: rows.collect(),
        clock: report.model.clock_json(),
        model: report.model.label(),
    }
}

impl Ranking {
    /// Writes a line of CSV for each event, under a header.
    pub fn write_csv(&self, out: &mut dyn Write) -> Result<()> {
        let header = "event total late_times last_step missed late_events trains on_time_again \
            checked_through due on_time_after";
        let fields = |it: Ranked<'_>| {
            [
                spreadsheet(it.event()),
                or_blank(it.total()),
                or_blank(it.late_times()),
                or_blank(it.last_step()),
                it.missed().to_string(),
                it.late_events().to_string(),
                or_blank(it.trains()),
                or_blank(it.is_on_time_again()),
                or_blank(it.checked_through()),
                or_blank(it.due()),
                or_blank(it.on_time_after()),
            ]
        };
        Ok(csv::write(out, header.split(' '), self.rows().map(fields))?)
    }
}
