//! `export`: the question at one step, for any SMT solver.

use std::path::PathBuf;

use clap::Args;
use maxreach::Backend;
use maxreach_symbolic::Error;

use crate::{
    args::{Horizon, Method, Question, Reading, Sets, Timeout, values::count},
    failure::{Failure, Result, Status},
    input::Input,
    messages, output,
};

const EXAMPLES: &str = "\
The script is satisfiable exactly if some run is in the target at that step.

Examples:
  maxreach export railway.toml --step 10 | z3 -in
  maxreach export railway.toml --step 3 --encoding paper --unroll sequential > step3.smt2";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Export {
    /// The model file; `-` is standard input
    model: PathBuf,
    /// The step to ask about; step 0 is the start itself
    #[arg(long, value_name = "K", value_parser = count)]
    step: u64,
    #[command(flatten)]
    sets: Sets,
    #[command(flatten)]
    timeout: Timeout,
    #[command(flatten)]
    method: Method,
    #[command(flatten)]
    reading: Reading,
}

impl Export {
    pub(crate) fn run(self) -> Result<Status> {
        let question = Question { sets: self.sets, from: self.step, horizon: Some(Horizon(None)) };
        let (input, problem) = Input::load(&self.model, &self.reading)?.ask(&question)?;
        let names: Vec<_> = (0..problem.events()).map(|s| input.model().name(s).into()).collect();
        // Every back end that runs the paper's algorithms has the same defaults.
        let verifier = self.method.verifier(Backend::explicit());
        let (algorithm, encoding) =
            (verifier.algorithm(&problem).unwrap_or_default(), verifier.encoding());
        let control = self.timeout.start();
        let script = || {
            maxreach_symbolic::script(&problem, algorithm, encoding, self.step, &names, &control)
        };
        let script =
            messages::with_progress(|| "encoding".into(), script).map_err(|error| match error {
                Error::Core(error) => Failure::from(error).or_stopped_by(&control),
                too_large @ Error::FormulaTooLarge => Failure::new(Status::Unknown, too_large)
                    .with_help("the smallest script comes from --unroll one-shot --encoding lean"),
                other => Failure::usage(other),
            })?;
        output::print_data(Status::Answered, |out| Ok(write!(out, "{script}")?))
    }
}
