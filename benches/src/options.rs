//! How long and on what the suites run.

use std::{path::PathBuf, time::Duration};

#[derive(clap::Args)]
pub(crate) struct Options {
    /// Fewer instances and sizes, and a shorter cap: a few minutes in all
    #[arg(long)]
    pub(crate) quick: bool,
    /// The longest that one run may take [default: 10s, or 2s with --quick; 500ms in the sweep, 60s for a front]
    #[arg(long, value_parser = humantime::parse_duration)]
    cap: Option<Duration>,
    /// Start no more instances in a cell once it has taken this long [default: no limit, or 1s
    /// with --quick]
    #[arg(long, value_parser = humantime::parse_duration)]
    cell_budget: Option<Duration>,
    /// The instances in each row of the paper's tables [default: 20, or 3 with --quick], and the
    /// questions on each model of the sweep [default: 6]
    #[arg(long, value_parser = clap::value_parser!(u64).range(1..))]
    instances: Option<u64>,
    /// An SMT back end for the paper's tables and the sweep; repeat for several
    #[arg(long = "solver", default_values = ["z3", "yices"])]
    pub(crate) solvers: Vec<String>,
    /// Ask only the sweep's questions whose names contain this, such as loop-100-
    #[arg(long, value_name = "TEXT")]
    pub(crate) only: Option<String>,
    /// Add the row (9, 9) to Tables 1 and 2
    #[arg(long)]
    pub(crate) nine: bool,
    /// An event graph to read, analyse and ask about, in place of a generated one
    #[arg(long)]
    pub(crate) graph: Option<PathBuf>,
    /// A folder of DIMACS graphs (*.d), such as the ISCAS circuits, for the suite cycle-ratio
    #[arg(long, value_name = "FOLDER")]
    pub(crate) graphs: Option<PathBuf>,
    /// A timetable with its period, such as a TimPassLib folder, for the suite timetables
    #[arg(long, value_name = "FOLDER")]
    pub(crate) network: Option<PathBuf>,
    /// A dataflow graph with thousands of tokens, such as kiter's Echo.xml, for the suite release
    #[arg(long, value_name = "FILE")]
    pub(crate) dataflow: Option<PathBuf>,
    /// An FSM-SADF file for the suite modes; repeat for several
    #[arg(long, value_name = "FILE")]
    pub(crate) scenarios: Vec<PathBuf>,
    /// A dataflow graph whose buffers the suite design sizes; repeat for several
    #[arg(long, value_name = "FILE")]
    pub(crate) sized: Vec<PathBuf>,
    /// A GTFS feed, as a zip or a folder, for the suite gtfs
    #[arg(long, value_name = "PATH", requires = "date")]
    pub(crate) feed: Option<PathBuf>,
    /// The service day of that feed
    #[arg(long, value_name = "YYYY-MM-DD", requires = "feed")]
    pub(crate) date: Option<String>,
    /// The binary of release 9849f47, for the targets that are stated against it
    #[arg(long)]
    pub(crate) released: Option<PathBuf>,
    /// The folder for the CSV, Markdown and SVG files
    #[arg(long, default_value = "target/bench")]
    pub(crate) out: PathBuf,
}

impl Options {
    pub(crate) fn cap(&self) -> Duration {
        self.cap_or(Duration::from_secs(if self.quick { 2 } else { 10 }))
    }

    pub(crate) fn cap_or(&self, default: Duration) -> Duration {
        self.cap.unwrap_or(default)
    }

    pub(crate) fn cell_budget(&self) -> Duration {
        self.cell_budget.unwrap_or(if self.quick { Duration::from_secs(1) } else { Duration::MAX })
    }

    pub(crate) fn titled(&self, title: &str) -> String {
        let (instances, cap) = (self.instances(), humantime::format_duration(self.cap()));
        format!("{title} ({instances} instances, each run capped at {cap})")
    }

    pub(crate) fn instances(&self) -> u64 {
        self.instances_or(if self.quick { 3 } else { 20 })
    }

    pub(crate) fn instances_or(&self, default: u64) -> u64 {
        self.instances.unwrap_or(default)
    }
}
