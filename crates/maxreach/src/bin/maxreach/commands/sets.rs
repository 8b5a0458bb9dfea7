//! `sets`: the reach sets, in the set language.

use std::path::PathBuf;

use clap::Args;
use maxreach_core::{Direction, Error, Problem, Set, explicit};
use serde::Serialize;

use crate::{
    args::{
        DIRECTIONS, Reading, Sets, Timeout,
        values::{choice, count, name_of},
    },
    failure::{Failure, Result, Status},
    input::Input,
    json, messages, output,
    show::text::{grouped, printable},
};

const EXAMPLES: &str = "\
Each set can be pasted back as --initial or --target.

Examples:
  maxreach sets railway.toml --steps 3
  maxreach sets delays.csv --steps 2 --direction backward --target 'x1 - x2 >= 5'";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct ReachSets {
    /// The model file; `-` is standard input
    model: PathBuf,
    /// Print the sets of steps 1 to N
    #[arg(long, value_name = "N", value_parser = count)]
    steps: u64,
    /// Where runs from the initial set are, or which states lead into the target
    #[arg(long, default_value = "forward", value_parser = choice(DIRECTIONS))]
    direction: Direction,
    /// Print JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    sets: Sets,
    #[command(flatten)]
    timeout: Timeout,
    #[command(flatten)]
    reading: Reading,
}

#[derive(Serialize)]
struct SetsJson<'a> {
    version: u32,
    events: &'a [String],
    direction: &'static str,
    sets: Vec<StepJson>,
}

#[derive(Serialize)]
struct StepJson {
    step: u64,
    set: String,
}

impl ReachSets {
    pub(crate) fn run(self) -> Result<Status> {
        let direction = name_of(self.direction, DIRECTIONS);
        let (flag, unused) = match self.direction {
            Direction::Forward => ("--target", &self.sets.target),
            Direction::Backward => ("--initial", &self.sets.initial),
        };
        if unused.is_some() {
            return Err(Failure::usage(format!("{flag} does not apply to {direction} sets"))
                .with_help("forward sets start from --initial, and backward sets from --target"));
        }
        let input = Input::load(&self.model, &self.reading)?.with_sets(&self.sets)?;
        if input.model().is_uncertain() {
            return Err(Error::NeedsFixedDelays("`sets`").into());
        }
        let problem = self.problem(&input)?;
        let control = self.timeout.start();
        let mut sets = explicit::reach_sets(&problem, self.direction, &control)?;
        let steps = (1..=self.steps).map_while(|step| {
            let status = || format!("computing the set of step {}", grouped(step));
            Some(match messages::with_progress(status, || sets.next())? {
                Ok(set) => Ok(StepJson { step, set: input.set_text(&set) }),
                Err(error) => Err(Failure::from(error).or_stopped_by(&control)),
            })
        });
        output::print_data(Status::Answered, |out| {
            if self.json {
                // The sets found so far are worth having even if a budget ends the list.
                let mut failure = None;
                let sets =
                    steps.map_while(|set| set.map_err(|stop| failure = Some(stop)).ok()).collect();
                let json =
                    SetsJson { version: json::VERSION, events: input.names(), direction, sets };
                output::json_line(out, &json)?;
                return failure.map_or(Ok(()), Err);
            }
            for found in steps {
                let StepJson { step, set } = found?;
                writeln!(out, "step {step}: {}", printable(&set))?;
                out.flush()?;
            }
            Ok(())
        })
    }

    /// Only the set that is moved takes part.
    fn problem(&self, input: &Input) -> Result<Problem> {
        let (model, everything) = (input.model(), Set::everything);
        let (initial, target) = match (self.direction, model.target()) {
            (Direction::Forward, _) => {
                (model.initial().cloned().unwrap_or_else(everything), everything())
            }
            (Direction::Backward, Some(target)) => (everything(), target.clone()),
            (Direction::Backward, None) => {
                return Err(Failure::usage(
                    "backward sets start from the target, and there is none",
                )
                .with_help("give one with --target, or as `target` in a model file"));
            }
        };
        Ok(Problem::with_dynamics(model.dynamics()?, initial, target)?)
    }
}
