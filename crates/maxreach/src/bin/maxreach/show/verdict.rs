//! The report of `reach`: the verdict in a sentence, then the evidence.

use std::{collections::HashSet, io::Write};

use anstyle::{AnsiColor, Style};
use maxreach::{Answer, Verifier, Via};
use maxreach_core::{Argument, Obstacle, Problem, Set, Verdict};

use super::{
    QUIET,
    text::{counted, duration, grouped, printable},
    witness,
};
use crate::{
    args::{ENCODINGS, values::name_of},
    failure::Result,
    input::Input,
};

/// The verdict's name in JSON and in tables.
pub(crate) fn name(verdict: &Verdict) -> &'static str {
    match verdict {
        Verdict::Reachable(_) => "reachable",
        Verdict::Unreachable(_) => "unreachable",
        Verdict::UnreachableWithin { .. } => "unreachable-within",
        _ => "unknown",
    }
}

/// The verdict as a heading and the rest of a sentence.
fn sentence(problem: &Problem, verdict: &Verdict) -> (String, String) {
    let from = problem.first_step();
    let (some_run, no_run) = match problem.dynamics().matrix() {
        Some(_) => ("a run", "no run"),
        None => ("with some choice of delays, a run", "whatever the delays, no run"),
    };
    match verdict {
        Verdict::Reachable(witness) => {
            let counted = match from {
                0 | 1 => String::new(),
                _ => format!(", counting from step {}", grouped(from)),
            };
            let step = grouped(witness.step());
            (
                "Reachable".into(),
                format!("{some_run} is first in the target at step {step}{counted}"),
            )
        }
        Verdict::Unreachable(_) => (
            "Unreachable".into(),
            format!("{no_run} is in the target at any step from {} on", grouped(from)),
        ),
        Verdict::UnreachableWithin { checked_through } => (
            "Unreachable within the horizon".into(),
            format!("{no_run} is in the target {}", at_steps(from, *checked_through)),
        ),
        Verdict::Unknown { obstacle, .. } => ("Unknown".into(), obstacle.to_string()),
        _ => ("Unknown".into(), "this release cannot show the verdict".into()),
    }
}

fn at_steps(first: u64, last: u64) -> String {
    if first == last {
        return format!("at step {}", grouped(last));
    }
    format!("at any step from {} to {}", grouped(first), grouped(last))
}

/// Writes the verdict in one sentence.
pub(crate) fn write_sentence(
    out: &mut dyn Write,
    problem: &Problem,
    verdict: &Verdict,
) -> Result<()> {
    // Reachable may be good news or bad, so neither answer is green or red.
    let colour = if name(verdict) == "unknown" { AnsiColor::Yellow } else { AnsiColor::Blue };
    let style = Style::new().bold().fg_color(Some(colour.into()));
    let (heading, rest) = sentence(problem, verdict);
    Ok(writeln!(out, "{style}{heading}:{style:#} {}.", printable(&rest))?)
}

/// Writes the whole report.
pub(crate) fn write(
    out: &mut dyn Write,
    input: &Input,
    problem: &Problem,
    verifier: &Verifier,
    answer: &Answer,
) -> Result<()> {
    write_sentence(out, problem, answer.verdict())?;
    match answer.verdict() {
        Verdict::Reachable(run) => witness::write(out, input, problem, run)?,
        Verdict::Unreachable(argument @ (Argument::EmptyInitialSet | Argument::EmptyTarget)) => {
            writeln!(out, "Why: {argument}.")?;
        }
        Verdict::Unreachable(argument) => {
            writeln!(out, "Why: {}.", printable(&why(input, problem, answer)))?;
            writeln!(out, "This holds for ever: {argument}.")?;
        }
        Verdict::UnreachableWithin { .. } => {
            writeln!(out, "Why: up to there, {}.", printable(&why(input, problem, answer)))?;
        }
        Verdict::Unknown { obstacle, checked_through } => {
            if *checked_through >= problem.first_step().max(1) {
                let steps = at_steps(problem.first_step(), *checked_through);
                writeln!(out, "No run is in the target {steps}; later steps are open.")?;
            }
            if let Obstacle::StepBudget(_) = obstacle {
                let or_bound = match problem.horizon() {
                    None => ", or bound the question with --horizon",
                    Some(_) => "",
                };
                writeln!(out, "Raise the budget with --max-steps{or_bound}.")?;
            }
        }
        _ => {}
    }
    let (solver, time) = (solver(verifier, problem), duration(answer.elapsed()));
    Ok(writeln!(out, "{QUIET}Solver: {}, {time}{QUIET:#}", printable(&solver))?)
}

/// The part of the target that is out of reach, and its events.
fn why(input: &Input, problem: &Problem, answer: &Answer) -> String {
    let conflict: HashSet<_> = answer.conflict().iter().collect();
    let part = Set::any_of(problem.target().alternatives().map(|alternative| {
        let used: Vec<_> = alternative.iter().filter(|c| conflict.contains(c)).copied().collect();
        // Not every solver says what it used. The whole alternative is out of reach in any case.
        if used.is_empty() { alternative.to_vec() } else { used }
    }));
    let events = input.events_of(&part);
    let (names, count) = (input.listed(events.iter().copied()), part.constraints().count());
    let subject = match events.len() {
        0 => "no run can meet".to_owned(),
        1 => format!("the time of {names} never meets"),
        _ => format!("the times of {names} never meet"),
    };
    let unmet = match (input.quote(&part), part.alternatives().len()) {
        (Some(quote), _) => format!("`{quote}`"),
        (None, 1) => format!("{} of the target together", counted(count, "constraint")),
        (None, alternatives) => {
            format!("any of the target's {} alternatives", grouped(alternatives))
        }
    };
    format!("{subject} {unmet}")
}

/// The back end, how it is reached, and the paper's algorithm if it runs one.
fn solver(verifier: &Verifier, problem: &Problem) -> String {
    let backend = verifier.backend();
    let name = backend.name();
    let Some(algorithm) = verifier.algorithm(problem) else { return name.to_owned() };
    if !backend.is_smt() {
        return format!("{name}, Algorithm {}", algorithm.explicit_number());
    }
    let route = match (backend.via(), backend.executable()) {
        (Via::Pipe, Some(executable)) => format!("pipe to {executable}"),
        (via, _) => via.to_string(),
    };
    let encoding = name_of(verifier.encoding(), ENCODINGS);
    format!("{name} ({route}), Algorithm {}, {encoding} encoding", algorithm.symbolic_number())
}
