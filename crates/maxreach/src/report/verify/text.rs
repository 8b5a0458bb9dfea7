//! Requirements for a person: a count and the failures first, or one requirement with its run.

use maxreach_core::{Difference, Witness};
use maxreach_format::Requirement;

use super::{Ruling, Standing, Verification};
use crate::{
    Model, Result,
    listing::Listing,
    report::{excerpt, path, witness},
    show::{Page, Row, Tone, numbers, words},
    text::{counted, grouped, or_blank, shortened},
};

/// A longer list is cut to the worst of each standing.
const MOST_ROWS: usize = 30;
const WORST: [(Standing, usize); 3] =
    [(Standing::Failed, 20), (Standing::Unknown, 5), (Standing::Passed, 5)];
const LONGEST_NAME: usize = 90;

pub(super) fn describe<'a>(page: &mut Page<'a>, report: &'a Verification) {
    if report.agenda.chosen.is_some() {
        page.each(report.rulings(), |page, ruling| in_full(page, report, ruling));
        return;
    }
    heading(page, report, report.standing(), &headline(report));
    let total = report.findings.len();
    let (mut rows, mut left_out, mut worst_failure) = (Vec::new(), Vec::new(), None);
    for (standing, most) in WORST {
        let mut alike: Vec<_> = report.rulings().filter(|it| it.standing() == standing).collect();
        // A requirement that the user wrote must not drown in thousands of connections.
        alike.sort_by_cached_key(|it| {
            let rank = (!it.fails_without_bound(), it.margin().is_none(), it.margin(), it.step());
            (it.is_connection(), rank)
        });
        let most = if total <= MOST_ROWS { total } else { most };
        rows.extend(alike.iter().copied().take(most).map(row));
        if let more @ 1.. = alike.len().saturating_sub(most) {
            left_out.push(format!("{} more {}", grouped(more), standing.name()));
        }
        worst_failure = worst_failure.or(alike.first().filter(|it| it.step().is_some()).copied());
    }
    let columns = [numbers("number"), words("status"), numbers("step"), numbers("margin")];
    page.section().table(columns.into_iter().chain([words("requirement")]), rows);
    if !left_out.is_empty() {
        let more = left_out.join(", ");
        page.say(&format!("… and {more}; --json, --csv and --junit list them all."));
    }
    page.section();
    if let Some(worst) = worst_failure.filter(|_| report.effort.is_some()) {
        page.say(&format!("Add --show {} for the run that breaks the first.", worst.number()));
    }
}

fn heading(page: &mut Page<'_>, report: &Verification, standing: Standing, rest: &str) {
    let (tone, word) = match standing {
        Standing::Failed => (Tone::Bad, "Failed:"),
        Standing::Unknown => (Tone::Undecided, "Unknown:"),
        Standing::Passed => (Tone::Good, "Passed:"),
    };
    let limit = or_blank(report.model().limit_text().map(|limit| limit + ", "));
    page.lead(tone, word, &format!(" {limit}{rest}."));
}

fn headline(report: &Verification) -> String {
    let [failed, unknown, passed] = WORST.map(|(standing, _)| report.count(standing));
    let (noun, broken) = match report.rulings().all(Ruling::is_connection) {
        true => ("connection", "missed"),
        false => ("requirement", "broken"),
    };
    let mut holding = report.rulings().filter(|it| it.standing() == Standing::Passed);
    let takes_time = holding.clone().any(|it| it.settles_at().is_some());
    let first = holding.next().and_then(Ruling::checked_through);
    let until = match first {
        _ if takes_time => "from some step on".into(),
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

fn row(ruling: Ruling<'_>) -> Row {
    let through = ruling.checked_through().filter(|&step| step > 0 || ruling.reason().is_none());
    let through = through.map(|step| format!("holds through step {}", grouped(step)));
    let settles = ruling.settles_at().map(|step| format!("settles at step {}", grouped(step)));
    Row::new([
        // No commas, so that it can be typed in.
        ruling.number().to_string(),
        ruling.standing().name().into(),
        ruling.step().map_or("-".into(), grouped),
        ruling.margin_text().unwrap_or("-".into()),
        shortened(&ruling.name(), LONGEST_NAME).into(),
        ruling.reason().into_iter().chain(settles).chain(through).collect::<Vec<_>>().join("; "),
    ])
}

fn in_full(page: &mut Page<'_>, report: &Verification, ruling: Ruling<'_>) -> Result<()> {
    let (name, statement) = (ruling.name(), ruling.statement());
    heading(page, report, ruling.standing(), &format!("`{name}` {}", ruling.summary()));
    if name != statement {
        page.say(&format!("It requires: {statement}"));
    }
    if let Some(run) = ruling.replayed() {
        if ruling.settles_at().is_some() {
            page.say(&format!("This run still breaks it at step {}.", grouped(run.step())));
        }
        breaking_run(page, (report.model(), &report.listing), ruling.stated, run)?;
    }
    page.section();
    Ok(())
}

pub(crate) fn breaking_run(
    page: &mut Page<'_>,
    (model, listing): (&Model, &Listing),
    stated: Requirement<'_>,
    run: &Witness,
) -> Result<()> {
    let bad = stated.goal();
    let (now, before) = (run.end(), run.before_end());
    let mut met = bad.pattern().as_set().into_iter().flat_map(|it| excerpt::met(it, run));
    let single = met.find_map(|all| {
        let mut on_times = all.iter().filter(|it| it.mode_test().is_none());
        let only = on_times.next().filter(|_| on_times.next().is_none())?;
        Some([only.left(), only.right()])
    });
    if let Some((connection, terms @ [arrival, departure])) = stated.connection().zip(single) {
        let left = Difference::new(departure, arrival).value(now, before)?;
        let (step, times) = (grouped(run.step()), or_blank(path::times(model, run, terms)));
        page.section().say(&format!("At step {step}, {times}."));
        page.say(&format!("That leaves {left} for a change that takes {}.", connection.delay));
        witness::order(page, model, run);
        witness::incidents(page, model, run)?;
    } else {
        witness::describe(page, model, &bad, run, listing)?;
    }
    single.into_iter().try_for_each(|terms| path::describe(page, model, run, terms))
}
