//! Requirements for a person: a count and the failures first, or one requirement with its run.

use maxreach_core::{Difference, Witness};
use maxreach_format::Requirement;

use super::{Ruling, Standing, Verification};
use crate::{
    Model, Rational, Result,
    listing::Listing,
    report::{excerpt, path, witness},
    show::{Column, Page, Row, Tone, numbers, words},
    terms::REQUIREMENT_COLUMNS,
    text::{counted, grouped, or_blank, shortened},
};

/// A longer list is cut to the worst of each standing.
const MOST_ROWS: usize = 30;
const WORST: [(Standing, usize); 3] =
    [(Standing::Failed, 20), (Standing::Unknown, 5), (Standing::Passed, 5)];
const MOST_NEAR_MISSES: usize = 5;

pub(super) fn describe<'a>(page: &mut Page<'a>, report: &'a Verification) {
    if report.agenda.is_in_full {
        page.each(report.rulings(), |page, ruling| in_full(page, report, ruling));
        return;
    }
    heading(page, report, report.standing(), &headline(report));
    passengers(page, report);
    let (model, total) = (report.model(), report.findings.len());
    let (mut rows, mut left_out, mut worst_failure) = (Vec::new(), Vec::new(), None);
    for (standing, most) in WORST {
        let mut alike: Vec<_> = report.rulings().filter(|it| it.standing() == standing).collect();
        // A requirement that the user wrote must not drown in thousands of connections.
        alike.sort_by_cached_key(|it| {
            let rank = (!it.fails_without_bound(), it.margin().is_none(), it.margin(), it.step());
            // Of those that hold, the tightest that anyone uses are the ones to watch.
            let load = it.passengers().unwrap_or_default();
            let weight = (standing != Standing::Passed).then_some(-load);
            (it.is_connection(), load <= Rational::ZERO, weight, rank)
        });
        let most = if total <= MOST_ROWS { total } else { most };
        rows.extend(alike.iter().copied().take(most));
        if let more @ 1.. = alike.len().saturating_sub(most) {
            left_out.push(format!("{} more {}", grouped(more), standing.name()));
        }
        worst_failure = worst_failure.or(alike.first().filter(|it| it.step().is_some()).copied());
    }
    let columns = [numbers("number"), words("status"), model.steps("step"), model.spans("margin")];
    let columns =
        columns.into_iter().chain(change_columns(model, &rows)).chain([words("requirement")]);
    page.section().table(columns, rows.iter().map(|&it| row(model, it)));
    if !left_out.is_empty() {
        let more = left_out.join(", ");
        page.say(&format!("… and {more}; --json, --csv and --junit list them all."));
    }
    near_misses(page, report);
    page.section();
    if let Some(worst) = worst_failure.filter(|_| report.effort.is_some()) {
        page.say(&format!("Add --show {} for the run that breaks the first.", worst.number()));
    }
}

/// Who is hit by the connections that can be missed, if the file says.
fn passengers(page: &mut Page<'_>, report: &Verification) {
    let failed = report.rulings().filter(|it| it.standing() == Standing::Failed);
    let loads = Vec::from_iter(failed.filter_map(Ruling::passengers));
    let total = loads.iter().try_fold(Rational::ZERO, |sum, &it| sum.checked_add(it));
    if let Some(total) = total.ok().filter(|_| !loads.is_empty()) {
        let used = loads.iter().filter(|&&it| it > Rational::ZERO).count();
        let (used, idle) = (grouped(used), grouped(loads.len() - used));
        let text =
            format!("{total} change at {used} of those that can be missed, and nobody at {idle}.");
        page.fact("Passengers", &text);
    }
}

/// These pass with ease, which would hide that the timetable has lost them already.
fn near_misses(page: &mut Page<'_>, report: &Verification) {
    let mut all = Vec::from_iter(report.rulings().filter(|it| it.just_missed_by().is_some()));
    if all.is_empty() {
        return;
    }
    all.sort_by_cached_key(|it| (-it.passengers().unwrap_or_default(), it.just_missed_by()));
    let (model, count, more) = (
        report.model(),
        counted(all.len(), "connection"),
        all.len().saturating_sub(MOST_NEAR_MISSES),
    );
    let text = format!("at {count}, the timetable just misses one train and waits for the next.");
    all.truncate(MOST_NEAR_MISSES);
    let columns =
        [numbers("number"), model.spans("lacks")].into_iter().chain(change_columns(model, &all));
    let rows = all.iter().map(|&it| {
        let figures = [it.number().to_string(), or_blank(it.just_missed_by())];
        Row::new(figures.into_iter().chain(change_cells(model, it)).chain([name(model, it)]))
    });
    page.section().fact("Just missed", &text).table(columns.chain([words("connection")]), rows);
    page.left_out(more, None, "--json and --csv list them all");
}

/// The columns about connections that some of these rows can fill.
fn change_columns(model: &Model, rows: &[Ruling<'_>]) -> [Column; 3] {
    let has_changes = rows.iter().any(|it| it.is_connection());
    [
        model.spans("planned").only_if(has_changes),
        numbers("passengers").only_if(rows.iter().any(|it| it.passengers().is_some())),
        numbers("arrives").only_if(has_changes && model.is_one_day()),
    ]
}

fn change_cells(model: &Model, ruling: Ruling<'_>) -> [String; 3] {
    let due = ruling
        .stated
        .connection()
        .and_then(|it| model.parsed().timetable()?.schedule(it.from, 1).ok());
    let [planned, load] =
        [ruling.planned(), ruling.passengers()].map(|it| it.map(|it| it.to_string()));
    [planned, load, due.map(|due| model.instant(due))].map(|it| it.unwrap_or("-".into()))
}

fn name(model: &Model, ruling: Ruling<'_>) -> String {
    let stated = || shortened(&ruling.name(), REQUIREMENT_COLUMNS).into();
    ruling.stated.connection().map_or_else(stated, |it| model.short_connection(it))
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
        _ if report.model().is_one_day() => "all day".into(),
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
    let only = or_blank(report.agenda.only.as_ref().map(|it| format!(" {it}")));
    let total = counted(report.findings.len(), noun) + &only;
    let parts = parts.into_iter().filter(|(count, _)| *count > 0).enumerate();
    let parts = parts.map(|(nth, (count, predicate))| match nth {
        0 => format!("{} of {total} {predicate}", grouped(count)),
        _ => format!("{} {predicate}", grouped(count)),
    });
    parts.collect::<Vec<_>>().join("; ")
}

fn row(model: &Model, ruling: Ruling<'_>) -> Row {
    let is_settled = ruling.reason().is_none();
    let through = ruling.checked_through().filter(|&step| step > 0 || is_settled);
    let through = through.filter(|_| !(is_settled && model.is_one_day()));
    let through = through.map(|step| format!("holds through step {}", grouped(step)));
    let settles = ruling.settles_at().map(|step| format!("settles at step {}", grouped(step)));
    let near = ruling.just_missed_by().map(|_| "just misses the train before".into());
    let remarks = ruling.reason().into_iter().chain(settles).chain(through).chain(near);
    let figures = [
        // No commas, so that it can be typed in.
        ruling.number().to_string(),
        ruling.standing().name().into(),
        ruling.step().map_or("-".into(), grouped),
        ruling.margin_text().unwrap_or("-".into()),
    ];
    let words = [name(model, ruling), remarks.collect::<Vec<_>>().join("; ")];
    Row::new(figures.into_iter().chain(change_cells(model, ruling)).chain(words))
}

fn in_full(page: &mut Page<'_>, report: &Verification, ruling: Ruling<'_>) -> Result<()> {
    let (name, statement) = (ruling.name(), ruling.statement());
    heading(page, report, ruling.standing(), &format!("`{name}` {}", ruling.summary()));
    if name != statement {
        page.say(&format!("It requires: {statement}"));
    }
    if let Some(planned) = ruling.planned().map(|it| report.model().exact_span(it)) {
        let load = or_blank(ruling.passengers().map(|it| format!(", for {it} passengers")));
        let near = ruling.just_missed_by().map(|it| report.model().exact_span(it));
        let near = or_blank(near.map(|it| format!(", as it misses the train before by {it}")));
        page.say(&format!("The timetable plans {planned} for the change{load}{near}."));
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
        page.section()
            .say(&model.sentence_at(run.step(), &or_blank(path::times(model, run, terms))));
        let [left, needed] = [left, connection.delay].map(|it| model.exact_span(it));
        page.say(&format!("That leaves {left} for a change that takes {needed}."));
        witness::order(page, model, run);
        witness::incidents(page, model, run)?;
    } else {
        witness::describe(page, model, &bad, run, listing)?;
    }
    single.into_iter().try_for_each(|terms| path::describe(page, model, run, terms))
}
