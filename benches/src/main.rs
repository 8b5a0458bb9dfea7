//! The benchmarks. `cargo xtask bench` runs them with all solvers; `docs/benchmarks.md` explains them.

mod families;
mod memory;
mod plot;
mod race;
mod report;
mod suites;
mod timing;
mod vector;

use std::{path::PathBuf, time::Duration};

use anyhow::Result;
use clap::{Parser, ValueEnum};

use report::Report;
use suites::Suite;

/// Measures maxreach. Run it on an idle machine.
#[derive(Parser)]
#[command(bin_name = "cargo xtask bench")]
struct Options {
    /// What to measure [default: everything]
    suites: Vec<Suite>,
    /// Fewer instances and sizes, and a shorter cap: a few minutes in all
    #[arg(long)]
    quick: bool,
    /// The longest that one run may take [default: 10s, or 2s with --quick]
    #[arg(long, value_parser = humantime::parse_duration)]
    cap: Option<Duration>,
    /// Start no more instances in a cell once it has taken this long [default: no limit, or 1s
    /// with --quick]
    #[arg(long, value_parser = humantime::parse_duration)]
    cell_budget: Option<Duration>,
    /// The instances in each row of the paper's tables [default: 20, or 3 with --quick]
    #[arg(long, value_parser = clap::value_parser!(u64).range(1..))]
    instances: Option<u64>,
    /// An SMT back end for the paper's tables; repeat for several
    #[arg(long = "solver", default_values = ["z3", "yices"])]
    solvers: Vec<String>,
    /// Add the row (9, 9) to Tables 1 and 2
    #[arg(long)]
    nine: bool,
    /// An event graph to read and analyse, in place of a generated one
    #[arg(long)]
    graph: Option<PathBuf>,
    /// The folder for the CSV, Markdown and SVG files
    #[arg(long, default_value = "target/bench")]
    out: PathBuf,
    /// Runs one job and prints this process's peak memory
    #[arg(long, hide = true, num_args = 1..)]
    probe: Vec<String>,
}

impl Options {
    fn cap(&self) -> Duration {
        self.cap.unwrap_or(Duration::from_secs(if self.quick { 2 } else { 10 }))
    }

    fn cell_budget(&self) -> Duration {
        self.cell_budget.unwrap_or(if self.quick { Duration::from_secs(1) } else { Duration::MAX })
    }

    fn titled(&self, title: &str) -> String {
        let (instances, cap) = (self.instances(), humantime::format_duration(self.cap()));
        format!("{title} ({instances} instances, each run capped at {cap})")
    }

    fn instances(&self) -> u64 {
        self.instances.unwrap_or(if self.quick { 3 } else { 20 })
    }
}

fn main() -> Result<()> {
    let options = Options::parse();
    if !options.probe.is_empty() {
        return memory::serve(&options.probe);
    }
    let mut report = Report::new(&options.out)?;
    let chosen = if options.suites.is_empty() { Suite::value_variants() } else { &options.suites };
    for suite in chosen {
        suite.run(&options, &mut report)?;
    }
    report.finish()
}
