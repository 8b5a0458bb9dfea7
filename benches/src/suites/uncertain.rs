//! The built-in solver's unrolled form against both sequential algorithms on Yices.

use anyhow::Result;
use maxreach::Encoding;

use crate::{
    Options, families,
    race::{Row, Runner},
    report::{Goal, Report, Table, times},
};

pub(super) fn run(options: &Options, report: &mut Report) -> Result<()> {
    let mut table = Table::new(
        "uncertain",
        options.titled("Uncertain (50, 5) models over 50 steps"),
        ["Engine", "Mean time", "Over built-in"],
    );
    let row = Row::new((0..options.instances()).map(families::uncertain).collect::<Result<_>>()?)?;
    table.push(["Built-in".to_owned(), row.builtin.to_string(), "1×".to_owned()]);
    let mut least = f64::INFINITY;
    for number in [5, 7] {
        let runner = Runner::new("yices", number, Encoding::Lean)?;
        let cell = row.race(&runner, options)?;
        let (ratio, bound) = (cell.ratio_to(&row.builtin), if cell.is_exact() { "" } else { "> " });
        table.push([runner.label, cell.to_string(), bound.to_owned() + &times(ratio)]);
        least = least.min(ratio);
    }
    report.target("Uncertain delays, against Yices", Goal::AtLeast(30.0), least, "×");
    report.add(table)
}
