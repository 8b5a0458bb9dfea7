//! The flags of `simulate`.

use std::path::PathBuf;

use clap::Args;

use crate::{
    Question, Rational, Report,
    cli::{
        destination::Destination,
        failure::{Failure, Result, Status},
        input::Reading,
        messages, output,
        values::{choice, count},
    },
    parse_number,
    report::{Delays, Scenario},
};

const EXAMPLES: &str = "\
Examples:
  maxreach simulate railway.toml --steps 10
  maxreach simulate delays.csv --start 0,2.5,7/3 --steps 100 --csv > run.csv
  maxreach simulate railway.toml --steps 12 --plot run.svg
  maxreach simulate swiss/ --hold 2 --late x1=10 --plot spread.svg";

const DELAYS: [(&str, Delays); 2] = [("shortest", Delays::Shortest), ("longest", Delays::Longest)];

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Simulate {
    /// The model file; `-` is standard input
    model: PathBuf,
    /// Run from step 0 to step N [default: after a one-off delay, until all is on time again]
    #[arg(long, value_name = "N", value_parser = count)]
    steps: Option<u64>,
    /// The time of each event at step 0, or one time for all [default: on schedule, else 0]
    #[arg(long, value_name = "T,T,…", allow_hyphen_values = true)]
    start: Option<String>,
    /// The times before step 0 that arcs with several tokens read, in the order of a witness's
    /// `history`, or one time for all [default: on schedule, else each event's start]
    #[arg(long, value_name = "T,T,…", allow_hyphen_values = true)]
    history: Option<String>,
    /// Which end of each uncertain delay to take [default: shortest]
    #[arg(long, value_name = "END", value_parser = choice(DELAYS))]
    delays: Option<Delays>,
    /// Mark the steps that are in this set [default: the model's target]
    #[arg(long, value_name = "SET", allow_hyphen_values = true, conflicts_with = "csv")]
    target: Option<String>,
    /// Draw the run as a timing diagram or, after a one-off delay, its lateness over time
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,
    /// Print CSV
    #[arg(long, conflicts_with = "json")]
    csv: bool,
    /// Print JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    reading: Reading,
}

impl Simulate {
    pub(crate) fn run(self) -> Result<Status> {
        let plot = Destination::svg(self.plot.as_deref(), &[&self.model])?;
        let mut question = Question::new().given(self.target.as_ref(), Question::with_target);
        let model = self.reading.load(&self.model, &mut question)?;
        let scenario = self.scenario()?;
        let report =
            messages::with_progress(question.progress(), || model.simulate(&question, &scenario))?;
        let status = if report.gave_up() { Status::Unknown } else { Status::Answered };
        messages::notes("", report.notes());
        if let Some(file) = plot {
            file.write_text(&messages::with_progress(question.progress(), || report.to_svg())?)?;
        }
        match self.csv {
            true => output::print_as(true, status, |out| report.write_csv(out)),
            false => output::report(&report, self.json, status),
        }
    }

    fn scenario(&self) -> Result<Scenario> {
        let start = self.start.as_ref().map(|list| times("--start", list)).transpose()?;
        let scenario = self.steps.map_or_else(Scenario::until_on_time, Scenario::new);
        let scenario = start.into_iter().fold(scenario, Scenario::with_start);
        let history = self.history.as_ref().map(|list| times("--history", list)).transpose()?;
        let scenario = history.into_iter().fold(scenario, Scenario::with_history);
        Ok(self.delays.into_iter().fold(scenario, Scenario::with_delays))
    }
}

/// A list of times, which may be pasted from JSON or a printed vector.
fn times(flag: &str, list: &str) -> Result<Vec<Rational>> {
    let parse = |(nth, time): (usize, &str)| {
        parse_number(time.trim().trim_matches('"'))
            .map_err(|error| Failure::usage(format!("time {nth} of {flag}: {}", error.message())))
    };
    let list = list.trim();
    let list = list.strip_prefix('[').and_then(|list| list.strip_suffix(']')).unwrap_or(list);
    let words: Vec<_> = match list.contains(',') {
        true => list.split(',').collect(),
        false => list.split_whitespace().collect(),
    };
    (1..).zip(words).map(parse).collect()
}
