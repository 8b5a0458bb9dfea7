//! All releases, as JSON and CSV.

use std::{borrow::Cow, io::Write};

use maxreach_core::design::Release;
use serde::{Serialize, Serializer};

use super::Latest;
use crate::{Result, render::JSON_VERSION, show::csv, text::spreadsheet};

#[derive(Serialize)]
struct LatestJson<'a> {
    version: u32,
    #[serde(serialize_with = "times")]
    latest: &'a Latest,
    #[serde(serialize_with = "causes")]
    bound_by: &'a Latest,
    #[serde(serialize_with = "impossible")]
    impossible: &'a Latest,
    #[serde(serialize_with = "starts")]
    start_by: &'a Latest,
    model: &'a str,
}

#[derive(Serialize)]
struct CauseJson<'a> {
    event: Cow<'a, str>,
    step: u64,
}

/// A list that is made as it is written.
struct Each<'a, F>(&'a [Option<Release>], F);

impl<T: Serialize, F: Fn(&Release) -> T> Serialize for Each<'_, F> {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        to.collect_seq(self.0.iter().map(|it| it.as_ref().map(&self.1)))
    }
}

fn times<S: Serializer>(report: &&Latest, to: S) -> Result<S::Ok, S::Error> {
    to.collect_map(
        report.inputs.iter().map(|(name, own)| (name, Each(own, |it: &Release| it.time))),
    )
}

fn causes<S: Serializer>(report: &&Latest, to: S) -> Result<S::Ok, S::Error> {
    let cause = |it: &Release| CauseJson { event: report.deadline(it).bound_by, step: it.step };
    to.collect_map(report.inputs.iter().map(|(name, own)| (name, Each(own, cause))))
}

fn impossible<S: Serializer>(report: &&Latest, to: S) -> Result<S::Ok, S::Error> {
    to.collect_seq(report.impossible())
}

fn starts<S: Serializer>(report: &&Latest, to: S) -> Result<S::Ok, S::Error> {
    to.collect_map(report.starts().map(|(name, deadline)| (name, deadline.time)))
}

pub(super) fn json(report: &Latest) -> impl Serialize {
    let (latest, model) = (report, report.model.label());
    LatestJson {
        version: JSON_VERSION,
        latest,
        bound_by: report,
        impossible: report,
        start_by: report,
        model,
    }
}

impl Latest {
    /// Writes the releases as CSV, with a column for each input. [`Dates`](crate::Dates) reads it back.
    pub fn write_csv(&self, out: &mut dyn Write) -> Result<()> {
        let header = ["step".to_owned()].into_iter().chain(self.inputs().map(spreadsheet));
        csv::write(out, header, None::<Vec<_>>)?;
        // Numbers need no quotes, so the rows go out with no copy of each field.
        for step in 0..self.steps() {
            write!(out, "{}", step + 1)?;
            self.inputs.iter().try_for_each(|(_, releases)| match releases[step] {
                Some(release) => write!(out, ",{}", release.time),
                None => write!(out, ","),
            })?;
            writeln!(out)?;
        }
        Ok(())
    }
}
