//! A ranking for a person: the worst delays as a table or as bars, and whom the very worst hits.

use maxreach_core::punctuality::Ending;

use super::{Ranked, Ranking};
use crate::{
    show::{
        Page, Row, Tone,
        bars::{self, Bar},
        numbers, words,
    },
    text::{approximately, counted, grouped, listed, or_blank, short_name, shortened},
};

const MOST_TRAINS: usize = 8;
const MOST_CONNECTIONS: usize = 5;
const LONGEST_NAME: usize = 90;

pub(super) fn describe(page: &mut Page<'_>, report: &Ranking) {
    let Some(worst) = report.rows().next() else { return };
    let endless = report.rows().filter(|it| it.is_on_time_again() == Some(false)).count();
    let (delay, events) = (report.delay, counted(report.rows().len(), "event"));
    match worst.total().filter(|_| !report.gave_up()) {
        Some(total) => {
            let name = short_name(worst.event());
            let rest = format!(
                " of {events}, a delay of {delay} hurts most at {name}, by {total} in all."
            );
            page.lead(Tone::Heading, "Worst:", &rest)
        }
        None if endless > 0 => {
            let rest =
                format!(" at {} of {events}, a delay of {delay} never dies out.", grouped(endless));
            page.lead(Tone::Bad, "Worst:", &rest)
        }
        None => page.lead(
            Tone::Undecided,
            "Unknown:",
            &format!(" a delay of {delay} outlasts the budget of steps."),
        ),
    };
    let hit = if report.has_trains { "trains" } else { "events" };
    let columns = ["total", "late times", "last step", hit, "missed"].map(numbers);
    let rows = report.top().map(|it| {
        let figures = [
            it.total().map(|it| it.to_string()),
            it.late_times().map(grouped),
            it.last_step().map(grouped),
        ];
        let counts = [it.trains().unwrap_or(it.late_events()), it.missed()].map(grouped);
        let cells = [short_name(it.event()).into()]
            .into_iter()
            .chain(figures.map(|it| it.unwrap_or("-".into())));
        Row::new(cells.chain(counts).chain([or_blank(remark(it))]))
    });
    page.section().table([words("event")].into_iter().chain(columns), rows);
    page.left_out(
        report.rows().len() - report.victims.len(),
        Some("event"),
        "--json and --csv list them all",
    );
    page.section();
    if let Some(trains @ [_, ..]) = worst.hit_trains() {
        let names = listed(trains.iter().map(|it| short_name(it).into()), MOST_TRAINS);
        page.fact("Trains that the worst hits", &format!("{names}."));
    }
    if let Some(missed @ [_, ..]) = worst.missed_connections() {
        let rows = missed
            .iter()
            .take(MOST_CONNECTIONS)
            .map(|it| Row::new([shortened(it, LONGEST_NAME).into()]));
        page.table([words("Connections that the worst loses:")], rows);
        page.left_out(missed.len().saturating_sub(MOST_CONNECTIONS), None, crate::report::IN_JSON);
    }
}

/// Why a row's figures do not cover all steps.
fn remark(row: Ranked<'_>) -> Option<String> {
    let steps = grouped(row.checked_through()?);
    Some(match row.impact.ending {
        Ending::Circulates(event) => {
            let name = row.ranking.model.short_name(event);
            format!("never dies out: no slack on a cycle through {name}; counts to step {steps}")
        }
        _ => format!("more is late after step {steps}"),
    })
}

impl Ranking {
    fn top(&self) -> impl Iterator<Item = Ranked<'_>> {
        self.rows().take(self.victims.len())
    }

    /// The total lateness of the worst delays, as bars.
    pub fn to_svg(&self) -> String {
        let bar = |it: Ranked<'_>| {
            let total = match (it.total(), it.checked_through()) {
                (None, _) => "never dies out".into(),
                (Some(total), None) => total.to_string(),
                (Some(total), Some(_)) => format!("over {total}"),
            };
            let hit =
                it.trains().map_or(counted(it.late_events(), "event"), |it| counted(it, "train"));
            let remark = format!("{total}; {hit}, {} missed", grouped(it.missed()));
            Bar {
                name: it.event().into(),
                length: it.total().map(approximately),
                interval: None,
                remark,
            }
        };
        let title = format!("{}: where a delay of {} hurts most", self.model.title(), self.delay);
        let (shown, events) = (grouped(self.victims.len()), counted(self.rows().len(), "event"));
        let legend = format!(
            "The lateness that follows from it, in all, for the worst {shown} of {events}."
        );
        bars::draw(&title, &legend, &self.top().map(bar).collect::<Vec<_>>())
    }
}
