//! The benchmarks. `cargo xtask bench` runs them with all solvers; `docs/benchmarks.md` explains them.

mod conjunctions;
mod families;
mod feed;
mod memory;
mod network;
mod one_run;
mod options;
mod plants;
mod plot;
mod probe;
mod race;
mod released;
mod report;
mod rivals;
mod suites;
mod timing;
mod vector;

use anyhow::Result;
use clap::{Parser, ValueEnum};

use options::Options;
use report::Report;
use suites::Suite;

/// Measures maxreach. Run it on an idle machine.
#[derive(Parser)]
#[command(bin_name = "cargo xtask bench")]
struct Arguments {
    /// What to measure [default: everything]
    suites: Vec<Suite>,
    #[command(flatten)]
    options: Options,
    /// Runs one job and prints this process's peak memory
    #[arg(long, hide = true, num_args = 1..)]
    probe: Vec<String>,
    /// Acts as the maxreach command, so that this build can be timed as the release is
    #[arg(long, hide = true, num_args = 1.., allow_hyphen_values = true)]
    command: Vec<String>,
}

fn main() -> Result<()> {
    let Arguments { suites, options, probe, command } = Arguments::parse();
    if !command.is_empty() {
        std::process::exit(maxreach::cli::run(command).into());
    }
    if !probe.is_empty() {
        return probe::serve(&probe);
    }
    let mut report = Report::new(&options.out)?;
    let chosen = if suites.is_empty() { Suite::value_variants() } else { &suites };
    for suite in chosen {
        suite.run(&options, &mut report)?;
    }
    report.finish()
}
