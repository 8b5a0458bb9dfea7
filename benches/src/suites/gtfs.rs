//! GTFS feeds: reading one, ranking its departures, and a bound on a very large one.

use std::{
    fs::File,
    io::{self, Read},
    path::Path,
};

use anyhow::{Context, Result, bail, ensure};
use maxreach::{Model, Question, ReadOptions, Report as _, report::RankBy};
use maxreach_core::Incidents;

use super::timetables::Bench;
use crate::{
    feed, memory,
    options::Options,
    report::{Goal, Report},
    timing::{best_in_turns, best_of, timed},
};

/// The stop times of the usual feed. The large one has ten times as many.
const STOP_TIMES: usize = 1_000_000;
/// The files that the reader reads, where a feed has them.
const READ: [&str; 8] = [
    "calendar.txt",
    "calendar_dates.txt",
    "frequencies.txt",
    "routes.txt",
    "stop_times.txt",
    "stops.txt",
    "transfers.txt",
    "trips.txt",
];
/// What `job` knows, as the command line would say it.
const JOBS: [&str; 3] = [
    "bound 'late(any)' --at-most 2",
    "the same with --supplement drive=5% --longer drive=300",
    "and with --headway 90 --turnaround 180",
];

pub(super) fn run(options: &Options, report: &mut Report) -> Result<()> {
    let mut bench = Bench::new("gtfs", "GTFS feeds; times include reading", options, report);
    let size = if options.quick { STOP_TIMES / 5 } else { STOP_TIMES };
    let (usual, large) = (feed::generate(size)?, feed::generate(10 * size)?);
    against_reading(&mut bench, "Generated", usual.path(), feed::DATE)?;
    if let Some((path, date)) = options.feed.as_ref().zip(options.date.as_ref()) {
        let name = path.file_name().context("a feed has a name")?.display().to_string();
        against_reading(&mut bench, &name, path, date)?;
    }
    for work in JOBS {
        let mut peaks = [0.0; 2];
        let seconds = |&nth: &usize| {
            let path = [&usual, &large][nth].path().display();
            let (peak, seconds) = timed(|| memory::megabytes(&[&"feed", &work, &path]));
            peaks[nth] = peak?;
            Ok(seconds)
        };
        let seconds = best_in_turns(2, &[0, 1], seconds)?;
        bench.ten_times(work, [0, 1].map(|nth| [seconds[nth], peaks[nth]]));
        if work != JOBS[2] {
            let (measure, goal) = (format!("10 million stop times: {work}"), Goal::AtMost(1_000.0));
            match options.quick {
                true => bench.report.not_measured(&measure, goal, " MB", "--quick"),
                false => bench.report.target(&measure, goal, peaks[1], " MB"),
            }
        }
    }
    bench.finish()
}

/// All that the command does on a generated feed: reading, the work and writing the report.
pub(crate) fn job(work: &str, path: &Path) -> Result<()> {
    let model = match JOBS.iter().position(|&it| it == work) {
        Some(0) => open(path, feed::DATE)?,
        Some(1) => with_reserve(path, feed::DATE)?,
        Some(2) => {
            with_reserve(path, feed::DATE)?.with_headway(90.into())?.with_turnaround(180.into())?
        }
        _ => bail!("no such job: {work}"),
    };
    let model = if work == JOBS[0] { model } else { model.with_longer(&["drive=300".parse()?])? };
    let model = model.with_at_most(Some(Incidents::at_most(2)))?;
    let bounds = model.bound(&Question::new(), &["late(any)"])?;
    let is_shown =
        |row: maxreach::report::Bound| row.max().witness().and(row.min().witness()).is_some();
    ensure!(bounds.rows().all(is_shown), "an end has no run");
    Ok(bounds.write_text(&mut io::sink())?)
}

fn against_reading(bench: &mut Bench<'_>, name: &str, path: &Path, date: &str) -> Result<()> {
    let read = || open(path, date).map(drop);
    let rank = || -> Result<()> {
        let model = with_reserve(path, date)?.with_headway(90.into())?;
        let ranking = model.rank(&Question::new(), &RankBy::delay(300))?;
        ensure!(!ranking.gave_up(), "some delays were not followed to their end");
        Ok(ranking.write_text(&mut io::sink())?)
    };
    let jobs: [&dyn Fn() -> Result<()>; 3] = [&|| bare_pass(path), &read, &rank];
    let [bare, reading, ranking] = best_in_turns(3, &jobs, |job| Ok(best_of(bench.runs, job)?.1))?;
    bench.at_most(3.0, [name, "reading, against a bare pass of csv"], [reading, bare], None);
    let work = "rank --supplement drive=5% --headway 90 --delay 300, against reading";
    bench.at_most(30.0, [name, work], [ranking, reading], None);
    Ok(())
}

fn open(path: &Path, date: &str) -> Result<Model> {
    Ok(Model::open_with(path, &ReadOptions::default().with_date(Some(date.parse()?)))?)
}

fn with_reserve(path: &Path, date: &str) -> Result<Model> {
    Ok(open(path, date)?.with_supplement(&["drive=5%".parse()?])?)
}

/// Splits each record into its fields, and does nothing with them.
fn bare_pass(path: &Path) -> Result<()> {
    let pass = |file: &mut dyn Read| -> Result<()> {
        let mut reader = csv::ReaderBuilder::new().flexible(true).from_reader(file);
        let mut record = csv::ByteRecord::new();
        while reader.read_byte_record(&mut record)? {}
        Ok(())
    };
    if path.is_dir() {
        let mut present = READ.iter().map(|name| path.join(name)).filter(|it| it.exists());
        return present.try_for_each(|it| pass(&mut File::open(it)?));
    }
    let mut archive = zip::ZipArchive::new(File::open(path)?)?;
    for nth in 0..archive.len() {
        let mut file = archive.by_index(nth)?;
        if file.name()?.rsplit('/').next().is_some_and(|name| READ.contains(&name)) {
            pass(&mut file)?;
        }
    }
    Ok(())
}
