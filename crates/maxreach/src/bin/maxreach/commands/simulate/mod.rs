//! `simulate`: one run.

mod listing;

use std::path::PathBuf;

use clap::Args;
use maxreach_core::{Dynamics, Matrix, Rational, Set, Term};

use crate::{
    args::{
        Reading, Sets,
        values::{choice, count},
    },
    failure::{Failure, Result, Status},
    input::Input,
    messages,
    output::{self, Destination},
    show::{
        excerpt::Excerpt,
        plot,
        text::{counted, grouped},
    },
};

const EXAMPLES: &str = "\
Examples:
  maxreach simulate railway.toml --steps 10
  maxreach simulate delays.csv --start 0,2.5,7/3 --steps 100 --csv > run.csv
  maxreach simulate railway.toml --steps 12 --plot run.svg";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Simulate {
    /// The model file; `-` is standard input
    model: PathBuf,
    /// Run from step 0 to step N
    #[arg(long, value_name = "N", value_parser = count)]
    steps: u64,
    /// The time of each event at step 0, or one time for all
    #[arg(long, value_name = "T,T,…", default_value = "0", allow_hyphen_values = true)]
    start: String,
    /// The times before step 0 that arcs with several tokens read, in the order of a witness's
    /// `history`, or one time for all [default: each event's start]
    #[arg(long, value_name = "T,T,…", allow_hyphen_values = true)]
    history: Option<String>,
    /// Which end of each uncertain delay to take [default: shortest]
    #[arg(long, value_name = "END", value_parser = choice([("shortest", false), ("longest", true)]))]
    delays: Option<bool>,
    /// Mark the steps that are in this set [default: the model's target]
    #[arg(long, value_name = "SET", allow_hyphen_values = true, conflicts_with = "csv")]
    target: Option<String>,
    /// Draw the run as a timing diagram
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

/// A run that is computed afresh for each listing, so that a long one takes no memory.
struct Run<'a> {
    input: &'a Input,
    dynamics: Dynamics,
    start: Vec<Rational>,
    last_step: u64,
}

struct Step {
    number: u64,
    state: Vec<Rational>,
    in_target: bool,
}

impl Simulate {
    pub(crate) fn run(self) -> Result<Status> {
        let plot = self.plot.as_deref().map(|path| Destination::svg(path, &[&self.model]));
        let plot = plot.transpose()?;
        let sets = Sets { initial: None, target: self.target.clone() };
        let input = Input::load(&self.model, &self.reading)?.with_sets(&sets)?;
        let (dynamics, start) = (self.dynamics(&input)?, self.start(&input)?);
        let run = Run { input: &input, dynamics, start, last_step: self.steps };
        if let Some(file) = plot {
            let (excerpt, hit) = messages::with_progress(|| "drawing".into(), || run.excerpt())?;
            let mut title = format!("{}: a run to step {}", input.title(), grouped(self.steps));
            title.extend(hit.map(|hit| format!(", first in the target at step {}", grouped(hit))));
            let hit = hit.filter(|&hit| excerpt.shows(hit));
            file.write(|out| plot::write(out, &title, &excerpt, hit))?;
        }
        output::print_as(self.csv || self.json, Status::Answered, |out| match self {
            Self { csv: true, .. } => listing::csv(out, &run),
            Self { json: true, .. } => listing::json(out, &run),
            _ => listing::table(out, &run),
        })
    }

    fn dynamics(&self, input: &Input) -> Result<Dynamics> {
        let dynamics = input.model().dynamics()?;
        match (dynamics.matrix(), self.delays) {
            (Some(_), Some(_)) => {
                return Err(Failure::usage(
                    "--delays does not apply: this model's delays are fixed",
                ));
            }
            (None, Some(true)) => return at_longest(&dynamics),
            (None, None) => messages::note("uncertain delays are at their shortest; see --delays"),
            _ => {}
        }
        Ok(dynamics)
    }

    fn start(&self, input: &Input) -> Result<Vec<Rational>> {
        let mut start = times("--start", &self.start, input.names().len(), "event")?;
        match (&self.history, input.history().len()) {
            (None, 0) => {}
            (Some(_), 0) => {
                return Err(Failure::usage(
                    "--history does not apply: no arc holds several tokens",
                ));
            }
            (Some(history), wanted) => {
                start.extend(times("--history", history, wanted, "earlier time")?)
            }
            (None, _) => {
                messages::note("before step 0, each event has its time at step 0; see --history");
                let events = input.history().filter_map(|state| input.meaning(Term::Event(state)));
                start.extend(events.map(|(event, _)| start[event]).collect::<Vec<_>>());
            }
        }
        Ok(start)
    }
}

/// A list of `wanted` times, or one for all. It may be pasted from JSON or a printed vector.
fn times(flag: &str, list: &str, wanted: usize, noun: &str) -> Result<Vec<Rational>> {
    let parse = |(nth, time): (usize, &str)| {
        maxreach_format::parse_number(time.trim().trim_matches('"'))
            .map_err(|error| Failure::usage(format!("time {nth} of {flag}: {}", error.message())))
    };
    let list = list.trim();
    let list = list.strip_prefix('[').and_then(|list| list.strip_suffix(']')).unwrap_or(list);
    let words: Vec<_> = match list.contains(',') {
        true => list.split(',').collect(),
        false => list.split_whitespace().collect(),
    };
    let times: Vec<_> = (1..).zip(words).map(parse).collect::<Result<_>>()?;
    match times[..] {
        [time] => Ok(vec![time; wanted]),
        _ if times.len() == wanted => Ok(times),
        _ => {
            let (given, wanted) = (counted(times.len(), "time"), counted(wanted, noun));
            Err(Failure::usage(format!("{flag} has {given}, but the model has {wanted}")))
        }
    }
}

/// The same system with each delay at its longest.
fn at_longest(dynamics: &Dynamics) -> Result<Dynamics> {
    let states = dynamics.events();
    let bounds = |within_step: bool| {
        let entries = (0..states).flat_map(|to| {
            let delays = dynamics.delays_into(to);
            delays
                .filter(move |delay| matches!(delay.source, Term::Event(_)) == within_step)
                .filter_map(move |delay| Some((to, delay.source.event()?, delay.upper)))
        });
        Matrix::from_entries(states, states, entries).map(|matrix| (matrix.clone(), matrix))
    };
    Ok(Dynamics::uncertain_within_step(bounds(false)?, bounds(true)?)?)
}

impl Run<'_> {
    fn target(&self) -> Option<&Set> {
        self.input.model().target()
    }

    fn steps(&self) -> impl Iterator<Item = Result<Step>> {
        let mut before: Option<Vec<Rational>> = None;
        (0..=self.last_step).zip(self.dynamics.run(self.start.clone())).map(
            move |(number, state)| {
                let at_step =
                    |error| Failure::from(error).about(&format!("step {}", grouped(number)));
                let state = state.map_err(at_step)?;
                let target = self.target().filter(|target| number > 0 || !target.uses_previous());
                let contains = |target: &Set| target.contains(&state, before.as_deref());
                let in_target = target.map_or(Ok(false), contains).map_err(at_step)?;
                before = Some(state.clone());
                Ok(Step { number, state, in_target })
            },
        )
    }

    /// What a picture shows, and the first step after the start that is in the target.
    fn excerpt(&self) -> Result<(Excerpt, Option<u64>)> {
        let (mut excerpt, mut hit) = (Excerpt::new(self.input, self.target(), plot::ROOM), None);
        for step in self.steps() {
            let Step { number, state, in_target } = step?;
            excerpt.push(number, &state);
            hit = hit.or((in_target && number > 0).then_some(number));
        }
        Ok((excerpt, hit))
    }
}
