//! Requirements for a person: a count and the failures first, or one requirement with its run.

use std::io::Write;

use anstyle::{AnsiColor, Style};
use maxreach_core::{Difference, Witness};

use super::{Ruling, Standing, Verification, agenda};
use crate::{
    Result,
    report::effort::or_blank,
    show::{
        HEADING, excerpt, path,
        table::Table,
        text::{counted, grouped, printable, shortened},
        witness,
    },
};

/// A longer list is cut to the worst of each standing.
const MOST_ROWS: usize = 30;
const WORST: [(Standing, usize); 3] =
    [(Standing::Failed, 20), (Standing::Unknown, 5), (Standing::Passed, 5)];
const LONGEST_NAME: usize = 90;

pub(super) fn write(out: &mut dyn Write, report: &Verification) -> Result<()> {
    if report.agenda.is_a_choice() {
        return report.rulings().try_for_each(|ruling| write_in_full(out, report, ruling));
    }
    write_heading(out, report.standing(), &headline(report))?;
    let total = report.findings.len();
    let mut table = Table::new(["number", "status", "step", "margin", "requirement"], &[1, 4, 5]);
    let (mut left_out, mut worst_failure) = (Vec::new(), None);
    for (standing, most) in WORST {
        let mut alike: Vec<_> = report.rulings().filter(|it| it.standing() == standing).collect();
        // A requirement that the user wrote must not drown in thousands of connections.
        alike.sort_by_cached_key(|it| {
            let rank = (!it.fails_without_bound(), it.margin().is_none(), it.margin(), it.step());
            (it.is_connection(), rank)
        });
        let most = if total <= MOST_ROWS { total } else { most };
        alike.iter().take(most).for_each(|&ruling| table.push(cells(ruling)));
        if let more @ 1.. = alike.len().saturating_sub(most) {
            left_out.push(format!("{} more {}", grouped(more), standing.name()));
        }
        worst_failure = worst_failure.or(alike.first().filter(|it| it.step().is_some()).copied());
    }
    writeln!(out)?;
    table.write(out)?;
    if !left_out.is_empty() {
        writeln!(out, "… and {}; --json, --csv and --junit list them all.", left_out.join(", "))?;
    }
    writeln!(out)?;
    if let Some(worst) = worst_failure.filter(|_| report.effort.is_some()) {
        writeln!(out, "Add --show {} for the run that breaks the first.", worst.number())?;
    }
    Ok(())
}

fn write_heading(out: &mut dyn Write, standing: Standing, rest: &str) -> Result<()> {
    let (word, colour) = match standing {
        Standing::Failed => ("Failed", AnsiColor::Red),
        Standing::Unknown => ("Unknown", AnsiColor::Yellow),
        Standing::Passed => ("Passed", AnsiColor::Green),
    };
    let style: Style = HEADING.fg_color(Some(colour.into()));
    Ok(writeln!(out, "{style}{word}:{style:#} {}.", printable(rest))?)
}

fn headline(report: &Verification) -> String {
    let [failed, unknown, passed] = WORST.map(|(standing, _)| report.count(standing));
    let (noun, broken) = match report.rulings().all(Ruling::is_connection) {
        true => ("connection", "missed"),
        false => ("requirement", "broken"),
    };
    let mut holding = report.rulings().filter(|it| it.standing() == Standing::Passed);
    let first = holding.next().and_then(Ruling::checked_through);
    let until = match first {
        _ if holding.any(|it| it.checked_through() != first) => "at the steps that count".into(),
        Some(step) => format!("through step {}", grouped(step)),
        None => "for ever".into(),
    };
    let agreeing = |count, one, many| if count == 1 { one } else { many };
    let parts = [
        (failed, format!("can be {broken}")),
        (unknown, format!("{} undecided", agreeing(unknown, "is", "are"))),
        (passed, format!("{} {until}", agreeing(passed, "holds", "hold"))),
    ];
    let total = counted(report.findings.len(), noun);
    let parts = parts.into_iter().filter(|(count, _)| *count > 0).enumerate();
    let parts = parts.map(|(nth, (count, predicate))| match nth {
        0 => format!("{} of {total} {predicate}", grouped(count)),
        _ => format!("{} {predicate}", grouped(count)),
    });
    parts.collect::<Vec<_>>().join("; ")
}

fn cells(ruling: Ruling<'_>) -> [String; 6] {
    let through = ruling.checked_through().filter(|&step| step > 0 || ruling.reason().is_none());
    let through = through.map(|step| format!("holds through step {}", grouped(step)));
    [
        // No commas, so that it can be typed in.
        ruling.number().to_string(),
        ruling.standing().name().into(),
        ruling.step().map_or("-".into(), grouped),
        ruling.margin_text().unwrap_or("-".into()),
        shortened(&ruling.name(), LONGEST_NAME).into(),
        ruling.reason().into_iter().chain(through).collect::<Vec<_>>().join("; "),
    ]
}

fn write_in_full(out: &mut dyn Write, report: &Verification, ruling: Ruling<'_>) -> Result<()> {
    let (name, statement) = (ruling.name(), ruling.statement());
    write_heading(out, ruling.standing(), &format!("`{name}` {}", ruling.summary()))?;
    if name != statement {
        writeln!(out, "It requires: {}", printable(&statement))?;
    }
    if let Some(run) = ruling.replayed() {
        write_run(out, report, ruling, run)?;
    }
    Ok(writeln!(out)?)
}

fn write_run(
    out: &mut dyn Write,
    report: &Verification,
    ruling: Ruling<'_>,
    run: &Witness,
) -> Result<()> {
    let (model, bad) = (report.model(), ruling.stated.bad());
    let (now, before) = (run.end(), run.before_end());
    let single = excerpt::met(&bad, run).find_map(|all| match all {
        [only] => Some([only.left(), only.right()]),
        _ => None,
    });
    if let Some((connection, terms @ [arrival, departure])) = ruling.stated.connection().zip(single)
    {
        let left = Difference::new(departure, arrival).value(now, before)?;
        let (step, times) = (grouped(run.step()), or_blank(path::times(model, run, terms)));
        writeln!(out, "\nAt step {step}, {}.", printable(&times))?;
        writeln!(out, "That leaves {left} for a change that takes {}.", connection.delay)?;
    } else {
        let problem = agenda::in_core(ruling.stated).problem(&report.agenda.runs)?;
        witness::write(out, model, &problem, run, &report.listing)?;
    }
    single.into_iter().try_for_each(|terms| path::write(out, model, run, terms))
}
