//! A witness as a table by event name, with the delays chosen and what it makes of the target.

use std::io::Write;

use anstyle::Style;
use maxreach_core::{Problem, Rational, Set, Term, Witness};

use super::{
    MARKED,
    excerpt::{self, Excerpt, Room, State},
    table::Table,
    text::{counted, grouped, listed, printable, short_name, time_or_epsilon},
};
use crate::{Model, Result, Run, listing::Listing, run::Choices};

const ROOM: Room = Room { events: 30, first_steps: 4, last_steps: 9 };
/// The same on every terminal, so that a report reads the same wherever it is pasted.
const PAGE_WIDTH: usize = 100;
const MOST_DELAYS: usize = 20;
const MOST_TERMS: usize = 6;

pub(crate) fn write(
    out: &mut dyn Write,
    model: &Model,
    problem: &Problem,
    witness: &Witness,
    listing: &Listing,
) -> Result<()> {
    let mut run = Excerpt::of_witness(model, problem.target(), witness, ROOM)?;
    while times(&run).width() > PAGE_WIDTH && run.narrow() {}
    writeln!(out)?;
    times(&run).write(out)?;
    if run.left_out > 0 {
        writeln!(out, "… and {}; --json lists them all.", counted(run.left_out, "more event"))?;
    }
    writeln!(out)?;
    let run = Run::new(model, problem.dynamics(), witness);
    if let Some(choices) = run.choices(listing)? {
        delays(out, &choices)?;
    }
    arrival(out, model, problem.target(), witness)
}

/// A row for each event and a column for each step.
fn times(run: &Excerpt) -> Table {
    let stretches = run.stretches();
    let row = |first: String, cell: &dyn Fn(&State) -> String| {
        let cells =
            stretches.iter().map(|states| states.iter().map(|&state| cell(state)).collect());
        [vec![first], cells.collect::<Vec<Vec<_>>>().join(&"…".to_owned())].concat()
    };
    let mut table = Table::new(row("step".into(), &|state| grouped(state.step)), &[0]);
    for (nth, lane) in run.lanes.iter().enumerate() {
        let style = if lane.in_target { MARKED } else { Style::new() };
        table
            .push_styled(style, row(lane.name.clone(), &|state| time_or_epsilon(state.times[nth])));
    }
    table
}

fn delays(out: &mut dyn Write, choices: &Choices<'_>) -> Result<()> {
    let Choices { delays: longer, releases, cut_after } = choices;
    if let Some(step) = cut_after.map(grouped) {
        writeln!(
            out,
            "The run is too large to go through, so its delays are cut after step {step}."
        )?;
    }
    if !releases.is_empty() {
        writeln!(out, "Released late (all others as their windows open):")?;
        let mut table = Table::new(["step", "event", "late"], &[1]);
        for it in releases.iter().take(MOST_DELAYS) {
            table.push([grouped(it.step), short_name(it.event).into_owned(), it.late.to_string()]);
        }
        end_table(out, table, releases.len())?;
    }
    if longer.is_empty() {
        let part = if cut_after.is_some() { "up to there" } else { "in this run" };
        return Ok(writeln!(out, "Every delay is at its shortest {part}.")?);
    }
    writeln!(out, "Delays chosen (all others are at their shortest):")?;
    let mut table = Table::new(["step", "from", "to", "delay", "allowed"], &[1, 2, 4]);
    for chosen in longer.iter().take(MOST_DELAYS) {
        let name = |event| short_name(event).into_owned();
        let allowed = format!("{} to {}", chosen.allowed.0, chosen.allowed.1);
        let delay = chosen.delay.to_string();
        table.push([grouped(chosen.step), name(chosen.from), name(chosen.to), delay, allowed]);
    }
    end_table(out, table, longer.len())
}

fn end_table(out: &mut dyn Write, mut table: Table, rows: usize) -> Result<()> {
    table.write(out)?;
    if let more @ 1.. = rows.saturating_sub(MOST_DELAYS) {
        writeln!(out, "… and {} more; --json lists them all.", grouped(more))?;
    }
    Ok(writeln!(out)?)
}

/// The alternative of the target that the run meets, and the times that it speaks of.
fn arrival(out: &mut dyn Write, model: &Model, target: &Set, witness: &Witness) -> Result<()> {
    let (now, before) = (witness.end(), witness.before_end());
    let Some(met @ [_, ..]) = excerpt::met(target, witness).next() else {
        return Ok(());
    };
    let (count, met) = (met.len(), Set::all_of(met.iter().copied()));
    let time = |term| -> Option<Rational> {
        match term {
            Term::Event(state) => now.get(state).copied(),
            Term::Previous(state) => before?.get(state).copied(),
            _ => None,
        }
    };
    let clock = witness.dynamics().clock().map(Term::Event);
    let terms = met.terms().into_iter().filter(|&term| Some(term) != clock);
    let terms: Vec<_> = terms.filter_map(|term| Some((term, time(term)?))).collect();
    let step = grouped(witness.step());
    // Only `late` speaks of the clock, and it means little without the schedule.
    let timetable = witness
        .dynamics()
        .timetable()
        .filter(|_| clock.is_some_and(|it| met.terms().contains(&it)));
    let schedule = |term| match term {
        Term::Event(event) => timetable?.schedule(event, witness.step().try_into().ok()?).ok(),
        _ => None,
    };
    let times = terms.iter().map(|&(term, time)| {
        let due = schedule(term).map_or(String::new(), |due| format!(" (due at {due})"));
        format!("{} = {time}{due}", model.term_text(term))
    });
    let line = match (model.quote(&met), terms.len()) {
        (Some(quote), 1..=MOST_TERMS) => {
            format!("`{quote}` holds with {}", listed(times, MOST_TERMS))
        }
        (Some(quote), _) => format!("`{quote}` holds"),
        (None, _) => format!("the run meets {} of the target", counted(count, "constraint")),
    };
    Ok(writeln!(out, "At step {step}, {}.", printable(&line))?)
}
