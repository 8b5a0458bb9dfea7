//! How a step's cost grows on large sparse networks.

use anyhow::{Result, ensure};
use maxreach_core::{Control, Verdict, builtin};

use crate::{
    families, memory,
    report::{Goal, Report, Table, figure, time},
    timing::{best_in_turns, best_of},
};

pub(super) fn run(report: &mut Report) -> Result<()> {
    let mut table = Table::new(
        "sparse",
        "Railway-like networks with four watched events",
        ["Events", "Steps taken", "Whole run", "Each step", "Memory"],
    );
    let [small, medium, large] = [1_000, 10_000, 100_000].map(families::railway);
    let problems = [small?, medium?, large?];
    let solve = |problem: &_| builtin::solve(problem, &Control::default());
    let seconds = best_in_turns(10, &problems, |problem| Ok(best_of(1, || solve(problem))?.1))?;
    let mut costs = Vec::new();
    for (problem, seconds) in problems.iter().zip(seconds) {
        let (events, outcome) = (problem.events(), solve(problem)?);
        let verdict = outcome.verdict();
        let refuted =
            matches!(verdict, Verdict::Unreachable(_) | Verdict::UnreachableWithin { .. });
        ensure!(refuted, "the network of {events} events was built to stay out of its target");
        let each = seconds / outcome.single_steps() as f64;
        let megabytes = memory::megabytes(&[&"railway", &events])?;
        let (steps, memory) = (outcome.single_steps().to_string(), figure(megabytes) + " MB");
        table.push([figure(events as f64), steps, time(seconds), time(each), memory]);
        costs.push([each, megabytes]);
    }
    for (nth, cost) in ["time for each step", "memory"].into_iter().enumerate() {
        let measure = format!("100,000 sparse events against 10,000, {cost}");
        report.target(&measure, Goal::AtMost(15.0), costs[2][nth] / costs[1][nth], "×");
    }
    report.add(table)
}
