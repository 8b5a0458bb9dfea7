//! The report of `reach`: the verdict in a sentence, then the evidence.

use std::{collections::HashSet, io::Write, time::Duration};

use anstyle::{AnsiColor, Style};
use maxreach_core::{Argument, Obstacle, Problem, Set};

use super::{
    QUIET,
    text::{counted, duration, grouped, printable, steps_from},
    witness,
};
use crate::{
    Answer, Encoding, Model, Outcome, Result, Verifier, Via, listing::Listing, outcome::Case,
};

/// The verdict as a heading and the rest of a sentence.
fn sentence(problem: &Problem, verdict: Case<'_>) -> (String, String) {
    let from = problem.first_step();
    let (some_run, no_run) = match problem.dynamics().is_fixed() {
        true => ("a run", "no run"),
        false => ("with some choice of delays, a run", "whatever the delays, no run"),
    };
    match verdict {
        Case::Reachable(witness) => {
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
        Case::Unreachable(_) => {
            ("Unreachable".into(), format!("{no_run} is in the target {}", steps_from(from, None)))
        }
        Case::UnreachableWithin(checked_through) => (
            "Unreachable within the horizon".into(),
            format!("{no_run} is in the target {}", steps_from(from, Some(checked_through))),
        ),
        Case::Unknown(obstacle, _) => ("Unknown".into(), obstacle.to_string()),
    }
}

/// Writes the verdict in one sentence.
pub(crate) fn write_sentence(
    out: &mut dyn Write,
    problem: &Problem,
    verdict: Case<'_>,
) -> Result<()> {
    // Reachable may be good news or bad, so neither answer is green or red.
    let colour =
        if verdict.outcome() == Outcome::Unknown { AnsiColor::Yellow } else { AnsiColor::Blue };
    let style = Style::new().bold().fg_color(Some(colour.into()));
    let (heading, rest) = sentence(problem, verdict);
    Ok(writeln!(out, "{style}{heading}:{style:#} {}.", printable(&rest))?)
}

/// Writes the whole report.
pub(crate) fn write(
    out: &mut dyn Write,
    model: &Model,
    problem: &Problem,
    verifier: &Verifier,
    answer: &Answer,
    listing: &Listing,
) -> Result<()> {
    let verdict = Case::of(answer.verdict())?;
    write_sentence(out, problem, verdict)?;
    match verdict {
        Case::Reachable(run) => witness::write(out, model, problem, run, listing)?,
        Case::Unreachable(argument @ (Argument::EmptyInitialSet | Argument::EmptyTarget)) => {
            writeln!(out, "Why: {argument}.")?;
        }
        Case::Unreachable(argument) => {
            writeln!(out, "Why: {}.", printable(&why(model, problem, answer)))?;
            writeln!(out, "This holds for ever: {argument}.")?;
        }
        Case::UnreachableWithin(_) => {
            writeln!(out, "Why: up to there, {}.", printable(&why(model, problem, answer)))?;
        }
        Case::Unknown(obstacle, checked_through) => {
            if checked_through >= problem.first_step().max(1) {
                let steps = steps_from(problem.first_step(), Some(checked_through));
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
    }
    write_solver(out, verifier, problem, answer.elapsed())
}

/// Writes the last line of a report.
pub(crate) fn write_solver(
    out: &mut dyn Write,
    verifier: &Verifier,
    problem: &Problem,
    elapsed: Duration,
) -> Result<()> {
    let (solver, time) = (solver(verifier, problem), duration(elapsed));
    Ok(writeln!(out, "{QUIET}Solver: {}, {time}{QUIET:#}", printable(&solver))?)
}

/// The part of the target that is out of reach, and its events.
fn why(model: &Model, problem: &Problem, answer: &Answer) -> String {
    let conflict: HashSet<_> = answer.conflict().iter().collect();
    let part = Set::any_of(problem.target().alternatives().map(|alternative| {
        let used: Vec<_> = alternative.iter().filter(|c| conflict.contains(c)).copied().collect();
        // Not every solver says what it used. The whole alternative is out of reach in any case.
        if used.is_empty() { alternative.to_vec() } else { used }
    }));
    let events = model.events_of(&part);
    let (names, count) = (model.listed(events.iter().copied()), part.constraints().count());
    let subject = match events.len() {
        0 => "no run can meet".to_owned(),
        1 => format!("the time of {names} never meets"),
        _ => format!("the times of {names} never meet"),
    };
    let unmet = match (model.quote(&part), part.alternatives().len()) {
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
    let encoding = if verifier.encoding() == Encoding::Paper { "paper" } else { "lean" };
    format!("{name} ({route}), Algorithm {}, {encoding} encoding", algorithm.symbolic_number())
}
