//! The design questions, each against the question that checks one design.

use std::{fmt::Write, io, path::Path, time::Duration};

use anyhow::{Context, Result, ensure};
use maxreach::{
    Dates, Hold, Model, Question, Report as _,
    report::{Due, Leeway, Scenario, SizeBy, SlackOf},
};

use super::timetables::{Bench, verified};
use crate::{
    network,
    options::Options,
    report::{Report, Table, time, times},
    timing::{best_of, timed},
};

const DUE_DATES: usize = 100_000;
const MACHINES: usize = 10;

pub(super) fn run(options: &Options, report: &mut Report) -> Result<()> {
    fronts(options, report)?;
    let mut bench =
        Bench::new("design", "Slack and releases; times include reading", options, report);
    let generated = network::generate(1)?;
    for (name, path) in bench.networks(generated.path()) {
        slack(&mut bench, &name, &path)?;
    }
    releases(&mut bench)?;
    bench.finish()
}

fn fronts(options: &Options, report: &mut Report) -> Result<()> {
    let header = ["Graph", "Buffers", "Points proved", "Front", "One analyze", "Ratio"];
    let mut table = Table::new("fronts", "Whole fronts; times include reading", header);
    let question = Question::new().with_timeout(options.cap_or(Duration::from_secs(60)));
    for path in &options.sized {
        let front = || -> Result<_> {
            let sizing = Model::open(path)?.size(&question, &SizeBy::new())?;
            sizing.write_text(&mut io::sink())?;
            Ok(sizing)
        };
        let analyze = || Model::open(path)?.analyze(&question)?.write_text(&mut io::sink());
        let (sizing, once) = timed(front);
        let sizing = sizing?;
        let seconds = if once < 2.0 { best_of(5, front)?.1 } else { once };
        let ((), other) = best_of(20, analyze)?;
        let proved = sizing.front().filter(|it| it.is_proved()).count();
        table.push([
            path.file_name().context("a graph is a file")?.display().to_string(),
            sizing.buffers().len().to_string(),
            format!("{proved}, {}", if sizing.is_complete() { "all" } else { "and more to come" }),
            time(seconds),
            time(other),
            times(seconds / other),
        ]);
    }
    if options.sized.is_empty() { Ok(()) } else { report.add(table) }
}

fn slack(bench: &mut Bench<'_>, name: &str, path: &Path) -> Result<()> {
    // With every connection as it is, a network often has no slack at all, which is soon found.
    for (flag, hold) in [("", None), (" --hold 2", Some(Hold::UpTo(2.into())))] {
        let model = || hold.into_iter().try_fold(Model::open(path)?, Model::with_hold);
        let slack = || -> Result<_> {
            let found = model()?
                .slack(&Question::new(), &SlackOf::new().with_kind("drive").in_percent())?;
            ensure!(found.leeway() == Leeway::Limited, "the slack is {}", found.leeway().name());
            Ok(found.write_text(&mut io::sink())?)
        };
        let ((), seconds) = best_of(bench.runs, slack)?;
        let (_, once) = best_of(bench.runs, || verified(&model()?))?;
        let work = format!("slack drive --percent{flag}, against verify");
        bench.at_most(10.0, [name, &work], [seconds, once], None);
    }
    Ok(())
}

/// Orders that come in bunches, on a line with a buffer of two before each machine.
fn releases(bench: &mut Bench<'_>) -> Result<()> {
    let mut line = String::from("from,to,delay,tokens\norder,m1,0,0\n");
    for at in 1..=MACHINES {
        writeln!(
            line,
            "m{at},m{at},{},1\nm{at},m{},{},0\nm{},m{at},0,3",
            3 + at % 5,
            at + 1,
            4 + at % 5,
            at + 1
        )?;
    }
    let dates = (0..DUE_DATES).map(|step| format!("{}\n", 200 + 45 * (step / 5)));
    let table = format!("m{}\n{}", MACHINES + 1, dates.collect::<String>());
    let latest = || -> Result<_> {
        let due = Due::new(Dates::from_bytes(table.as_bytes(), "due.csv")?);
        let (plan, mut csv) =
            (Model::from_text(&line)?.latest(&Question::new(), &due)?, Vec::new());
        plan.write_csv(&mut csv)?;
        Ok(csv)
    };
    let (releases, seconds) = best_of(bench.runs, latest)?;
    let simulate = || -> Result<_> {
        let scenario =
            Scenario::until_on_time().with_inputs(Dates::from_bytes(&releases, "releases.csv")?);
        Ok(Model::from_text(&line)?
            .simulate(&Question::new(), &scenario)?
            .write_csv(&mut io::sink())?)
    };
    let ((), other) = best_of(bench.runs, simulate)?;
    let work = format!("latest for {DUE_DATES} due dates, against simulating its releases");
    bench.at_most(2.0, [&format!("A line of {MACHINES} machines"), &work], [seconds, other], None);
    Ok(())
}
