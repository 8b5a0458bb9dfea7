//! A whole `reach` command on the paper's largest model, from the start of its process to the end.

use std::{ffi::OsStr, fs};

use anyhow::{Result, ensure};

use crate::{
    released::Build,
    report::{Goal, Report, Table, time, times},
    timing::best_in_turns,
};

const WORK: &str = "A whole reach command at (200, 100), against Algorithm 8 on Yices";

pub(super) fn run(report: &mut Report) -> Result<()> {
    let mut table = Table::new("command", WORK, ["Starting alone", "Built-in", "Yices", "Ratio"]);
    let words = |line: &'static str| line.split(' ').map(OsStr::new).collect::<Vec<_>>();
    let file = tempfile::Builder::new().suffix(".toml").tempfile()?;
    fs::write(&file, Build::Current.output(&words("generate --size 200"))?)?;
    let [own, rival] = ["reach", "reach --solver yices --direction backward --unroll one-shot"]
        .map(|line| [words(line), vec![file.path().as_os_str()]].concat());
    let verdict = |command: &[&OsStr]| {
        let output = Build::Current.output(command)?;
        anyhow::Ok(output.split(|&byte| byte == b'\n').next().map(Vec::from))
    };
    ensure!(verdict(&own)? == verdict(&rival)?, "{WORK}: they disagree");
    let commands = [words("--version"), own, rival];
    let [start, own, rival] = best_in_turns(20, &commands, |it| Build::Current.seconds(it))?;
    table.push([time(start), time(own), time(rival), times(rival / own)]);
    report.target(WORK, Goal::AtLeast(15.0), rival / own, "×");
    report.add(table)
}
