//! The report of `analyze`, in an engineer's words with the theory's terms beside them.

use std::{collections::BTreeSet, io::Write};

use anstyle::Style;
use maxreach_core::{Place, Rational, Scalar, Term, explicit::Region, spectral::Finding};
use serde::Serialize;

use super::{Analysis, json::AnalysisJson};
use crate::{
    Model, Report, Result,
    render::renders,
    show::{
        MARKED, fact,
        table::Table,
        text::{counted, grouped, printable, with_decimal},
    },
};

const MOST_EVENTS: usize = 30;
const MOST_ARCS: usize = 20;

renders!(Analysis);

impl Report for Analysis {
    fn json(&self) -> Result<impl Serialize> {
        AnalysisJson::new(self)
    }

    fn write_styled(&self, out: &mut dyn Write) -> Result<()> {
        let model = &self.graph.model;
        match &self.timetable {
            Some(timetable) => timetable.write(out, &self.cycle_of_events()?)?,
            None => write(out, model, self)?,
        }
        self.regions.as_deref().map_or(Ok(()), |all| regions(out, &model.bare(), all))
    }
}

fn write(out: &mut dyn Write, model: &Model, analysis: &Analysis) -> Result<()> {
    let spectrum = analysis.spectrum();
    let Some(eigenvalue) = spectrum.eigenvalue() else {
        fact(out, "Cycle time", "none. The graph has no cycle, so nothing limits the rate.")?;
        fact(out, "Structure", &structure(model, analysis))?;
        return Ok(writeln!(out, "There is no eigenvalue, bottleneck, eigenvector or transient.")?);
    };
    fact(out, "Cycle time", &cycle_time(analysis, eigenvalue))?;
    bottleneck(out, model, analysis)?;
    fact(out, "Structure", &structure(model, analysis))?;
    fact(out, "Settling", &settling(analysis))?;
    events(out, model, analysis)
}

fn cycle_time(analysis: &Analysis, eigenvalue: Rational) -> String {
    let uniform = analysis.event_cycle_times().all(|&time| time == eigenvalue.into());
    let who = if uniform { "every event" } else { "the slowest events" };
    let longest = with_decimal(eigenvalue);
    match analysis.shortest_eigenvalue.map(with_decimal) {
        None => format!("{longest} per step in the long run, for {who} (the eigenvalue)."),
        Some(shortest) => format!(
            "from {shortest} to {longest} per step, for {who}. Below, delays are at their longest."
        ),
    }
}

fn bottleneck(out: &mut dyn Write, model: &Model, analysis: &Analysis) -> Result<()> {
    let (spectrum, cycle) = (analysis.spectrum(), analysis.cycle_of_events()?);
    let delay = cycle.iter().try_fold(Rational::ZERO, |sum, arc| sum.checked_add(arc.delay))?;
    let tokens: usize = cycle.iter().map(|arc| arc.tokens as usize).sum();
    let (events, steps) = (counted(cycle.len(), "event"), counted(tokens, "step"));
    let text = format!("this cycle of {events} takes {delay} in {steps} (a critical cycle).");
    fact(out, "Bottleneck", &text)?;
    writeln!(out)?;
    let with_tokens = cycle.iter().any(|arc| arc.tokens != 1);
    let columns = 3 + usize::from(with_tokens);
    let mut table = Table::new(&["from", "to", "delay", "tokens"][..columns], &[0, 1]);
    for &Place { from, to, delay, tokens, .. } in cycle.iter().take(MOST_ARCS) {
        let cells =
            [model.short_name(from), model.short_name(to), delay.to_string(), grouped(tokens)];
        table.push(&cells[..columns]);
    }
    table.write(out)?;
    if let more @ 1.. = cycle.len().saturating_sub(MOST_ARCS) {
        writeln!(out, "… and {}; --json lists the whole cycle.", counted(more, "more arc"))?;
    }
    let critical = analysis.critical_events();
    let remedy = if spectrum.critical_arcs().nth(spectrum.critical_cycle().len()).is_none() {
        "Only a shorter delay or another token on this cycle lowers the cycle time.".into()
    } else {
        let events = model.listed(critical.into_iter());
        format!(
            "Other cycles are just as slow, and all must get faster. They pass through {events}."
        )
    };
    Ok(writeln!(out, "\n{}\n", printable(&remedy))?)
}

fn structure(model: &Model, analysis: &Analysis) -> String {
    let between = if model.parsed().hides_events() { " through firings" } else { "" };
    let (events, arcs) = (counted(model.names().len(), "event"), counted(model.arcs(), "arc"));
    let size = format!("{events}, {arcs}{between}");
    if analysis.is_irreducible() {
        return format!("{size}. Each event depends on all the others (irreducible).");
    }
    let components =
        counted(analysis.components_of_events().count(), "strongly connected component");
    format!("{size}, {components} (reducible).")
}

fn settling(analysis: &Analysis) -> String {
    let pattern = |cyclicity| match cyclicity {
        1 => "every step".to_owned(),
        _ => format!("every {} steps", grouped(cyclicity)),
    };
    let missing = match &analysis.periodicity {
        Finding::Found(found) => {
            let (transient, cyclicity) = (grouped(found.transient()), found.cyclicity());
            return format!(
                "from step {transient} on, runs repeat {} (transient {transient}, cyclicity {}, \
                 threshold {}).",
                pattern(cyclicity),
                grouped(cyclicity),
                grouped(found.threshold())
            );
        }
        Finding::Absent(why) => format!("no transient: {why}"),
        Finding::NotReached(why) => format!("the transient was not found: {why}"),
    };
    match analysis.spectrum().cyclicity().found() {
        Some(cyclicity) => {
            let (pattern, cyclicity) = (pattern(cyclicity), grouped(cyclicity));
            format!("in the end, runs repeat {pattern} (cyclicity {cyclicity}); {missing}.")
        }
        None => format!("no cyclicity, and {missing}."),
    }
}

/// The events, with those of the bottleneck the last to be left out.
fn events(out: &mut dyn Write, model: &Model, analysis: &Analysis) -> Result<()> {
    let spectrum = analysis.spectrum();
    let critical = analysis.critical_events();
    let others = (0..model.names().len()).filter(|event| !critical.contains(event));
    let shown: BTreeSet<_> = critical.iter().copied().chain(others).take(MOST_EVENTS).collect();
    let mut component_of = vec![0; model.names().len()];
    for (number, events) in (1..).zip(analysis.components_of_events()) {
        events.for_each(|event| component_of[event] = number);
    }
    let number = |value: Scalar| value.finite().map_or("-".into(), |value| value.to_string());
    let header = ["event", "component", "cycle time", "eigenvector", "bottleneck"];
    let mut table = Table::new(header, &[0, 4]);
    for &event in &shown {
        let offset = analysis.eigenvector.as_ref().map_or(Scalar::Epsilon, |vector| vector[event]);
        let (style, mark) =
            if critical.contains(&event) { (MARKED, "yes") } else { (Style::new(), "") };
        let (name, rate) = (model.short_name(event), number(spectrum.cycle_times()[event]));
        table.push_styled(
            style,
            [name, grouped(component_of[event]), rate, number(offset), mark.into()],
        );
    }
    writeln!(out)?;
    table.write(out)?;
    if let more @ 1.. = model.names().len() - shown.len() {
        writeln!(out, "… and {}; --json lists them all.", counted(more, "more event"))?;
    }
    if analysis.eigenvector.as_ref().is_some_and(|v| v.iter().all(|t| t.finite().is_some())) {
        writeln!(
            out,
            "\nThe eigenvector is a timetable: from it, each step adds just the cycle time."
        )?;
    }
    Ok(())
}

fn regions(out: &mut dyn Write, model: &Model, regions: &[Region]) -> Result<()> {
    for (number, region) in (1..).zip(regions) {
        writeln!(out)?;
        fact(out, &format!("Region {number}"), &model.set_text(region.set()))?;
        for event in 0..model.names().len() {
            let Some((source, delay)) = region.next_time(event) else {
                writeln!(out, "  {}", printable(&format!("next {} = ε", model.short_name(event))))?;
                continue;
            };
            let (sign, size) = if delay < Rational::ZERO { ('-', -delay) } else { ('+', delay) };
            let (name, source) = (model.short_name(event), model.term_text(Term::Event(source)));
            writeln!(out, "  {}", printable(&format!("next {name} = {source} {sign} {size}")))?;
        }
    }
    Ok(())
}
