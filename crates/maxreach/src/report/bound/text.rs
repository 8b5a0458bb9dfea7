//! Bounds for a person: the range first, and then what causes each end.

use maxreach_core::Difference;

use super::{Bound, Bounds, End, EndKind};
use crate::{
    Model, Rational, Result,
    report::{path, witness},
    show::{Page, Row, Tone, words},
    text::{counted, grouped, or_blank, short_name, shortened, with_decimal},
};

const MOST_ROWS: usize = 20;
const LONGEST_LABEL: usize = 60;

pub(super) fn describe(page: &mut Page<'_>, bounds: &Bounds) -> Result<()> {
    let runs = &bounds.asked.runs;
    let limit = or_blank(bounds.model().limit_text().map(|limit| limit + " "));
    let only = or_blank(bounds.asked.only.as_ref().map(|it| format!(", of the events {it}")));
    let during = bounds.model().during(runs.first_step(), runs.horizon());
    let scope = format!("all runs {limit}{during}{only}");
    if bounds.rows().len() > bounds.asked.groups.len().min(MOST_ROWS) {
        return many(page, bounds, &scope);
    }
    for row in bounds.rows() {
        if row.max().kind() == EndKind::Empty {
            page.fact(row.of(), &format!("no value, because {}.", or_blank(row.max().reason())));
        } else {
            page.fact(row.of(), &format!("{}, in {scope}.", range(row)));
            one_end(page, bounds, row.max(), "Greatest")?;
            one_end(page, bounds, row.min(), "Least")?;
        }
        page.section();
    }
    Ok(())
}

/// Both ends in a few words.
pub(super) fn range(row: Bound<'_>) -> String {
    let alone = |end: End<'_>, side, limit| match (end.value(), end.kind()) {
        (Some(value), _) => format!("{limit} {}", row.in_words(value)),
        (_, EndKind::Unbounded) => format!("no {side} bound"),
        (_, EndKind::Empty) => "no value".into(),
        _ => format!("{side} bound unknown"),
    };
    let (min, max) = (alone(row.min(), "lower", "at least"), alone(row.max(), "upper", "at most"));
    match (row.min().value(), row.max().value()) {
        (Some(min), Some(max)) if min == max => format!("always {}", row.in_words(min)),
        (Some(min), Some(max)) if min == Rational::ZERO => {
            format!("from 0 to {}", row.in_words(max))
        }
        (Some(min), Some(max)) => format!("from {} to {}", row.in_words(min), row.in_words(max)),
        (None, Some(_)) => format!("{max}, {min}"),
        _ if min == max => min,
        _ => format!("{min}, {max}"),
    }
}

fn one_end(page: &mut Page<'_>, bounds: &Bounds, end: End<'_>, topic: &str) -> Result<()> {
    let reason = or_blank(end.reason());
    let model = bounds.model();
    let value = |it| if model.unit().is_some() { end.of.in_words(it) } else { with_decimal(it) };
    let finding = match (end.value().map(value), end.step(), end.seen()) {
        (Some(value), Some(step), _) => {
            value + &or_blank(model.at_step(step).map(|at| format!(", first {at}")))
        }
        (Some(value), None, _) => format!(
            "runs come as close to {value} as one likes, but a strict bound of the initial set \
             keeps them short of it"
        ),
        _ if end.kind() != EndKind::Unknown => format!("none, because {reason}"),
        (.., None) => format!("unknown ({reason})"),
        (.., Some(seen)) => match end.checked_through().filter(|&step| step > 0).map(grouped) {
            Some(step) => {
                format!(
                    "unknown ({reason}); runs get to {seen}, and none goes beyond that by step {step}"
                )
            }
            None => format!("unknown ({reason}); runs were seen to get to {seen}"),
        },
    };
    let traced = end.replayed().and_then(|run| {
        let has_it = |it: &&Difference| it.value(run.end(), run.before_end()).ok() == end.value();
        end.differences().iter().find(has_it).map(|it| (run, [it.left(), it.right()]))
    });
    let times = traced.and_then(|(run, terms)| path::times(bounds.model(), run, terms));
    let times = or_blank(times.map(|times| format!(", with {times}")));
    page.section().fact(topic, &format!("{finding}{times}."));
    let Some((run, terms @ [first, second])) = traced else { return Ok(()) };
    witness::order(page, bounds.model(), run);
    witness::incidents(page, bounds.model(), run)?;
    // An extreme comes of making one time late, and for the least value that is the second.
    path::describe(page, bounds.model(), run, if end.is_greatest { terms } else { [second, first] })
}

fn many(page: &mut Page<'_>, bounds: &Bounds, scope: &str) -> Result<()> {
    let (asked, total) = (&bounds.asked, bounds.rows().len());
    let Some(first) = bounds.row(0) else { return Ok(()) };
    if bounds.rows().all(|row| row.max().kind() == EndKind::Empty) {
        page.fact("No value", &format!("{}.", or_blank(first.max().reason())));
        return Ok(());
    }
    let is_lateness = asked.groups.len() == 1 && asked.is_lateness(0..total);
    let heading = match is_lateness {
        true => format!("{}, worst first", counted(total, "event")),
        false => counted(total, "expression"),
    };
    page.lead(Tone::Heading, &format!("{heading},"), &format!(" in {scope}:"));
    let model = bounds.model();
    let columns =
        [model.spans("least"), model.steps("step"), model.spans("greatest"), model.steps("step")];
    let rows = bounds.rows().take(MOST_ROWS).map(|row| {
        let step = |end: End<'_>| match (end.step(), end.value()) {
            (Some(step), _) => grouped(step),
            (None, Some(_)) => "never".into(),
            (None, None) => "-".into(),
        };
        let (label, min, max) = (label(model, row), row.min(), row.max());
        let remark = or_blank(max.reason().or_else(|| min.reason()));
        Row::new([label, min.in_a_word(), step(min), max.in_a_word(), step(max), remark])
    });
    page.section().table([words("of")].into_iter().chain(columns), rows);
    if let more @ 1.. = total.saturating_sub(MOST_ROWS) {
        page.left_out(more, None, "--json and --csv list them all").say(&tally(bounds));
    }
    let first = bounds.first_in_full.as_ref().map_or(first, |range| Bound { range, ..first });
    if first.max().replayed().is_some() {
        let topic = format!("Greatest {}", label(model, first));
        one_end(page, bounds, first.max(), &topic)?;
    }
    page.section();
    Ok(())
}

/// The expression, in which a long name is cut as it is in other tables.
fn label(model: &Model, row: Bound<'_>) -> String {
    let parts = Vec::from_iter(row.of().split('"'));
    match parts[..] {
        [before, name, after]
            if row.of().len() > LONGEST_LABEL && model.parsed().event(name).is_some() =>
        {
            format!("{}\"{}\"{}", short_name(before), model.fitted(name), short_name(after))
        }
        _ => shortened(row.of(), LONGEST_LABEL).into(),
    }
}

/// What the rows that are not shown could hide.
fn tally(bounds: &Bounds) -> String {
    let ends = bounds.rows().map(Bound::max);
    let of_kind = |kind| ends.clone().filter(|end| end.kind() == kind).count();
    let above = ends.clone().filter(|end| end.value() > Some(Rational::ZERO)).count();
    let unbounded = of_kind(EndKind::Unbounded);
    let mut tally = format!("{} can be above 0", grouped(above + unbounded));
    if unbounded > 0 {
        tally += &format!(", {} of them without bound", grouped(unbounded));
    }
    if let unknown @ 1.. = bounds.unknown() {
        tally += &format!("; unknown: {}", counted(unknown, "end"));
        let mut both = bounds.rows().flat_map(|row| [row.max(), row.min()]);
        let first = both.find(|end| end.kind() == EndKind::Unknown).and_then(End::reason);
        tally.extend(first.map(|reason| format!(", the first because {reason}")));
    }
    format!("Of all {}, {tally}.", grouped(ends.len()))
}
