//! The command line. Each command's own flags are beside its code.

mod shared;
pub(crate) mod values;

use std::path::Path;

use clap::{
    ArgAction, Parser, Subcommand,
    error::{ContextKind, ContextValue},
};

pub(crate) use shared::{
    DIRECTIONS, ENCODINGS, Expectation, Horizon, Limits, Method, Question, Reading, Sets, Timeout,
};

use crate::commands::{
    analyze::Analyze, check::Check, compare::Compare, export::Export, generate::Generate,
    reach::Reach, sets::ReachSets, simulate::Simulate, solvers::Solvers,
};

const EPILOGUE: &str = "\
Examples:
  maxreach reach railway.toml
  maxreach reach delays.csv --initial '0 <= all <= 1' --target 'x1 - x2 > 60'
  maxreach analyze delays.csv

Exit codes:
  0 answered   1 --expect not met or proof rejected   2 bad input or usage
  3 unknown    4 a solver failed or solvers disagree";

/// Exact reachability for max-plus linear systems: can a run get into the target, and when first?
#[derive(Parser)]
#[command(name = "maxreach", version, after_help = EPILOGUE, max_term_width = 100)]
// So that `--horizon -1` is a bad value, and not an unknown flag.
#[command(mut_subcommands(|command| command.allow_negative_numbers(true)))]
pub(crate) struct Cli {
    #[command(subcommand)]
    pub(crate) command: Command,
    /// Use this many threads [default: one for each core]
    #[arg(long, global = true, help_heading = "General", value_name = "N")]
    #[arg(value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub(crate) threads: Option<u16>,
    /// Log the stages of the work and their times; twice for more
    #[arg(short, long, global = true, help_heading = "General", action = ArgAction::Count)]
    pub(crate) verbose: u8,
    /// Print no notes, warnings or progress
    #[arg(short, long, global = true, help_heading = "General", conflicts_with = "verbose")]
    pub(crate) quiet: bool,
}

impl Cli {
    /// Parses the arguments, or exits with the help or a complaint.
    pub(crate) fn from_environment() -> Self {
        Self::try_parse().unwrap_or_else(|mut error| {
            if let Some(ContextValue::String(word)) = error.get(ContextKind::InvalidSubcommand)
                && Path::new(word).is_file()
            {
                let tip = "a model comes after a command, as in `maxreach reach MODEL`";
                error.insert(ContextKind::Suggested, ContextValue::StyledStrs(vec![tip.into()]));
            }
            error.exit()
        })
    }
}

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Decide whether a run can reach the target, and at which step first
    Reach(Reach),
    /// Put one question to several solvers and compare their answers and times
    Compare(Compare),
    /// Find the cycle time, the bottleneck and the transient
    Analyze(Analyze),
    /// Print the states that runs are in after each step
    Sets(ReachSets),
    /// Print one run
    Simulate(Simulate),
    /// Verify a proof written by `reach --proof`
    Check(Check),
    /// Print the SMT-LIB2 script for one step
    Export(Export),
    /// Print a random model of the paper's family
    Generate(Generate),
    /// List the solvers, and how to get those that are missing
    Solvers(Solvers),
    /// Print a completion script for a shell
    #[command(after_help = "Example:\n  source <(maxreach completions bash)")]
    Completions {
        /// The shell to complete in
        shell: clap_complete::Shell,
    },
}

#[cfg(test)]
mod tests {
    use clap::CommandFactory;

    use super::*;

    #[test]
    fn every_command_has_an_example_that_parses() {
        let cli = Cli::command();
        cli.clone().debug_assert();
        for command in cli.get_subcommands().chain([&cli]) {
            let help = command.get_after_help().unwrap().to_string();
            let calls = help.lines().filter_map(|line| Some(&line[line.find("maxreach ")?..]));
            let calls: Vec<_> = calls.collect();
            assert!(!calls.is_empty(), "{} has no example", command.get_name());
            for call in calls {
                let words = shlex::split(call.trim_end_matches(')')).unwrap();
                let words = words.iter().take_while(|word| !["|", ">"].contains(&word.as_str()));
                assert!(Cli::try_parse_from(words).is_ok(), "{call}");
            }
        }
    }
}
