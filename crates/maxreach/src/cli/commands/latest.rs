//! The flags of `latest`.

use std::path::PathBuf;

use clap::Args;

use crate::{
    Question, Report,
    cli::{
        changes::unquoted,
        failure::{Result, Status},
        flags::{self, Timeout},
        input::{self, Reading},
        interrupt, messages, output,
    },
    report::Due,
};

const EXAMPLES: &str = "\
Exits with 1 if some due date is impossible.

Examples:
  maxreach latest line.toml --due packed=40,52,55
  maxreach latest line.toml --due orders.csv --initial 'all = 0 and history = 0' --csv > releases.csv";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Latest {
    /// The model file; `-` is standard input
    model: PathBuf,
    /// An event's due dates at steps 1, 2, …, or a table with a column for each event; repeatable
    #[arg(long, value_name = "EVENT=T,T,…|FILE", required = true, allow_hyphen_values = true)]
    due: Vec<String>,
    /// Give the releases of this event; repeatable [default: each that waits for no other]
    #[arg(long, value_name = "EVENT")]
    release: Vec<String>,
    /// The states that runs start in [default: the model's, else any that is early enough]
    #[arg(long, value_name = "SET", allow_hyphen_values = true)]
    initial: Option<String>,
    /// Print the releases as CSV, which `simulate --input` reads
    #[arg(long, conflicts_with = "json")]
    csv: bool,
    /// Print JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    timeout: Timeout,
    #[command(flatten)]
    reading: Reading,
}

impl Latest {
    pub(crate) fn run(self) -> Result<Status> {
        let mut question =
            flags::question(&[&self.timeout]).given(self.initial, Question::with_initial);
        let due = Due::new(input::dates("--due", &self.due, &self.model)?);
        let due = self.release.iter().map(|name| unquoted(name)).fold(due, Due::with_release);
        let model = self.reading.load_fed(&self.model, &mut question)?;
        let report = interrupt::work(&question, |question| model.latest(question, &due))?;
        let misses = report.impossible().len();
        let status = if misses > 0 { Status::Unmet } else { Status::Answered };
        messages::notes("", report.notes());
        if !self.csv {
            return output::report(&report, self.json, status);
        }
        messages::notes("", &report.caveats());
        output::print_as(true, status, |out| report.write_csv(out))
    }
}
