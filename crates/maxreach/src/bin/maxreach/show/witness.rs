//! A witness as a table by event name, with the delays chosen and what it makes of the target.

use std::io::Write;

use anstyle::Style;
use maxreach_core::{Constraint, Problem, Rational, Set, Term, Witness};

use super::{
    MARKED,
    excerpt::{Excerpt, Room, State},
    table::Table,
    text::{counted, grouped, listed, printable},
};
use crate::{delays::longer_delays, failure::Result, input::Input};

const ROOM: Room = Room { events: 30, first_steps: 4, last_steps: 9 };
/// The same on every terminal, so that a report reads the same wherever it is pasted.
const PAGE_WIDTH: usize = 100;
const MOST_DELAYS: usize = 20;
const MOST_TERMS: usize = 6;

pub(super) fn write(
    out: &mut dyn Write,
    input: &Input,
    problem: &Problem,
    witness: &Witness,
) -> Result<()> {
    let mut run = Excerpt::of_witness(input, problem.target(), witness, ROOM)?;
    while times(&run).width() > PAGE_WIDTH && run.narrow() {}
    writeln!(out)?;
    times(&run).write(out)?;
    if run.left_out > 0 {
        writeln!(out, "… and {}; --json lists them all.", counted(run.left_out, "more event"))?;
    }
    writeln!(out)?;
    if problem.dynamics().matrix().is_none() {
        delays(out, input, problem, witness)?;
    }
    arrival(out, input, problem.target(), witness)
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
        table.push_styled(style, row(lane.name.clone(), &|state| state.times[nth].to_string()));
    }
    table
}

fn delays(out: &mut dyn Write, input: &Input, problem: &Problem, witness: &Witness) -> Result<()> {
    let longer = longer_delays(input, problem, witness)?;
    if longer.is_empty() {
        return Ok(writeln!(out, "Every delay is at its shortest in this run.")?);
    }
    writeln!(out, "Delays chosen (all others are at their shortest):")?;
    let mut table = Table::new(["step", "from", "to", "delay", "allowed"], &[1, 2, 4]);
    for chosen in longer.iter().take(MOST_DELAYS) {
        let name = |event| input.short_name(event);
        let allowed = format!("{} to {}", chosen.allowed.lower, chosen.allowed.upper);
        let delay = chosen.delay.to_string();
        table.push([grouped(chosen.step), name(chosen.from), name(chosen.to), delay, allowed]);
    }
    table.write(out)?;
    if let more @ 1.. = longer.len().saturating_sub(MOST_DELAYS) {
        writeln!(out, "… and {} more; --json lists them all.", grouped(more))?;
    }
    Ok(writeln!(out)?)
}

/// The alternative of the target that the run meets, and the times that it speaks of.
fn arrival(out: &mut dyn Write, input: &Input, target: &Set, witness: &Witness) -> Result<()> {
    let (now, before) = (witness.end(), witness.before_end());
    let holds = |constraint: &Constraint| constraint.holds(now, before) == Ok(true);
    let Some(met @ [_, ..]) = target.alternatives().find(|all| all.iter().all(holds)) else {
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
    let terms: Vec<_> = met.terms().into_iter().filter_map(|t| Some((t, time(t)?))).collect();
    let step = grouped(witness.step());
    let times = terms.iter().map(|&(term, time)| format!("{} = {time}", input.term_text(term)));
    let line = match (input.quote(&met), terms.len()) {
        (Some(quote), 1..=MOST_TERMS) => {
            format!("`{quote}` holds with {}", listed(times, MOST_TERMS))
        }
        (Some(quote), _) => format!("`{quote}` holds"),
        (None, _) => format!("the run meets {} of the target", counted(count, "constraint")),
    };
    Ok(writeln!(out, "At step {step}, {}.", printable(&line))?)
}
