//! This build against release 9849f47, both as commands.

use std::{ffi::OsStr, path::Path};

use anyhow::{Context, Result, ensure};
use serde_json::Value;

use crate::{
    options::Options,
    released::{self, Build},
    report::{Goal, Report, Table, time, times},
    timing::{best_in_turns, geometric_mean, mean},
};

const TABLE3: (&str, Goal) = ("Table 3, against the release", Goal::AtLeast(1.0));
const DATAFLOW: (&str, Goal) =
    ("Reading and analysing a dataflow graph, against the release", Goal::AtLeast(20.0));

pub(super) fn run(options: &Options, report: &mut Report) -> Result<()> {
    let Some(binary) = &options.released else {
        for (measure, goal) in [TABLE3, DATAFLOW] {
            report.not_measured(measure, goal, "×", released::MISSING);
        }
        return Ok(());
    };
    let builds = [Build::Current, Build::Released(binary)];
    let mut table =
        Table::new("release", "Against release 9849f47", ["Work", "Now", "9849f47", "Ratio"]);
    let mut add = |work: String, [now, then]: [f64; 2]| {
        table.push([work, time(now), time(then), times(then / now)]);
        then / now
    };
    let mut ratios = Vec::new();
    for size in [50, 100, 200] {
        ratios.push(add(format!("Table 3 at ({size}, {})", size / 2), row(builds, size, options)?));
    }
    report.target(TABLE3.0, TABLE3.1, geometric_mean(ratios), "×");
    if let Some(path) = &options.dataflow {
        let arguments = ["analyze".as_ref(), path.as_os_str(), "--json".as_ref()];
        let seconds = best_in_turns(1, &builds, |build| build.seconds(&arguments))?;
        let name = path.file_name().unwrap_or_default().display();
        let ratio = add(format!("Read and analyse {name}"), seconds);
        report.target(DATAFLOW.0, DATAFLOW.1, ratio, "×");
    } else {
        report.not_measured(DATAFLOW.0, DATAFLOW.1, "×", "no --dataflow file");
    }
    report.add(table)
}

/// The mean of the solving times that each build reports for a row of Table 3.
fn row(builds: [Build; 2], size: usize, options: &Options) -> Result<[f64; 2]> {
    let (file, mut seconds) = (tempfile::Builder::new().suffix(".toml").tempfile()?, Vec::new());
    for seed in 0..options.instances() {
        let generate = format!("generate --size {size} --seed {seed}");
        let generate: Vec<&OsStr> = generate.split(' ').map(OsStr::new).collect();
        std::fs::write(&file, Build::Current.output(&generate)?)?;
        let [now, then] = builds.map(|build| answer(build, file.path()));
        ensure!(now?["step"] == then?["step"], "the release disagrees at {size}, seed {seed}");
        let solving = |&build: &Build| {
            answer(build, file.path())?["seconds"].as_f64().context("the answer has no time")
        };
        seconds.push(best_in_turns(5, &builds, solving)?);
    }
    Ok([0, 1].map(|side| mean(seconds.iter().map(|both| both[side]))))
}

fn answer(build: Build, model: &Path) -> Result<Value> {
    let output = build.output(&["reach".as_ref(), model.as_os_str(), "--json".as_ref()])?;
    Ok(serde_json::from_slice(&output)?)
}
