//! The `maxreach` command line.

mod advice;
mod args;
mod commands;
mod delays;
mod failure;
mod input;
mod interrupt;
mod json;
mod messages;
mod output;
mod show;

use std::process::ExitCode;

use clap::CommandFactory;

use args::{Cli, Command};
use failure::{Failure, Result, Status};

fn main() -> ExitCode {
    let cli = Cli::from_environment();
    messages::init(cli.verbose, cli.quiet);
    let status = run(cli).unwrap_or_else(|failure| {
        failure.report();
        failure.status
    });
    interrupt::die_if_signalled();
    status.into()
}

fn run(cli: Cli) -> Result<Status> {
    if let Some(threads) = cli.threads {
        rayon::ThreadPoolBuilder::new()
            .num_threads(threads.into())
            .build_global()
            .map_err(|error| Failure::usage(format!("cannot start {threads} threads: {error}")))?;
    }
    match cli.command {
        Command::Reach(command) => command.run(),
        Command::Compare(command) => command.run(),
        Command::Analyze(command) => command.run(),
        Command::Sets(command) => command.run(),
        Command::Simulate(command) => command.run(),
        Command::Check(command) => command.run(),
        Command::Export(command) => command.run(),
        Command::Generate(command) => command.run(),
        Command::Solvers(command) => command.run(),
        Command::Completions { shell } => {
            // The generator panics on a failed write, so it gets a buffer.
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "maxreach", &mut script);
            output::print(Status::Answered, |out| Ok(out.write_all(&script)?))
        }
    }
}
