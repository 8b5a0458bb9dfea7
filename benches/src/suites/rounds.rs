//! Single games that need many rounds of strategy iteration.

use anyhow::{Result, ensure};
use maxreach_core::{Control, Verdict, builtin};

use crate::{
    families,
    report::{Report, Table, figure, time},
    timing::best_of,
};

pub(super) fn run(report: &mut Report) -> Result<()> {
    let mut table = Table::new(
        "rounds",
        "One dense game, built to need many rounds",
        ["Events", "Rounds", "Time", "Each round"],
    );
    for links in [100, 300, 1_000] {
        let problem = families::relay(links)?;
        let (outcome, seconds) = best_of(10, || builtin::solve(&problem, &Control::default()))?;
        let refuted = matches!(outcome.verdict(), Verdict::UnreachableWithin { .. });
        ensure!(refuted, "the relay of {links} links was built to have no solution");
        let (events, rounds) = (problem.events() as f64, outcome.rounds() as f64);
        table.push([figure(events), figure(rounds), time(seconds), time(seconds / rounds)]);
    }
    report.add(table)
}
