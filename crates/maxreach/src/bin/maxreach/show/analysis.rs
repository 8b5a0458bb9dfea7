//! The report of `analyze`, in an engineer's words with the theory's terms beside them.

use std::{collections::BTreeSet, io::Write};

use anstyle::Style;
use maxreach_core::{
    Place, Rational, Scalar, Term, Vector,
    explicit::Region,
    spectral::{Finding, Periodicity, Spectrum},
};

use super::{
    HEADING, MARKED,
    table::Table,
    text::{counted, grouped, printable, with_decimal},
};
use crate::{failure::Result, input::Input};

const MOST_EVENTS: usize = 30;
const MOST_ARCS: usize = 20;

/// All that `analyze` finds. Uncertain delays are at their longest.
pub(crate) struct Analysis {
    pub(crate) spectrum: Spectrum,
    /// The eigenvalue with uncertain delays at their shortest.
    pub(crate) shortest_eigenvalue: Option<Rational>,
    pub(crate) eigenvector: Option<Vector>,
    pub(crate) periodicity: Finding<Periodicity>,
    pub(crate) regions: Option<Vec<Region>>,
}

pub(crate) fn write(out: &mut dyn Write, input: &Input, analysis: &Analysis) -> Result<()> {
    let spectrum = &analysis.spectrum;
    let Some(eigenvalue) = spectrum.eigenvalue() else {
        fact(out, "Cycle time", "none. The graph has no cycle, so nothing limits the rate.")?;
        fact(out, "Structure", &structure(input, spectrum))?;
        return Ok(writeln!(out, "There is no eigenvalue, bottleneck, eigenvector or transient.")?);
    };
    fact(out, "Cycle time", &cycle_time(analysis, eigenvalue))?;
    bottleneck(out, input, spectrum)?;
    fact(out, "Structure", &structure(input, spectrum))?;
    fact(out, "Settling", &settling(analysis))?;
    events(out, input, analysis)?;
    analysis.regions.as_deref().map_or(Ok(()), |all| regions(out, input, all))
}

fn fact(out: &mut dyn Write, topic: &str, text: &str) -> Result<()> {
    Ok(writeln!(out, "{HEADING}{topic}:{HEADING:#} {}", printable(text))?)
}

fn cycle_time(analysis: &Analysis, eigenvalue: Rational) -> String {
    let uniform = analysis.spectrum.cycle_times().iter().all(|&time| time == eigenvalue.into());
    let who = if uniform { "every event" } else { "the slowest events" };
    let longest = with_decimal(eigenvalue);
    match analysis.shortest_eigenvalue.map(with_decimal) {
        None => format!("{longest} per step in the long run, for {who} (the eigenvalue)."),
        Some(shortest) => format!(
            "from {shortest} to {longest} per step, for {who}. Below, delays are at their longest."
        ),
    }
}

fn bottleneck(out: &mut dyn Write, input: &Input, spectrum: &Spectrum) -> Result<()> {
    let cycle = spectrum.critical_cycle();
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
            [input.short_name(from), input.short_name(to), delay.to_string(), grouped(tokens)];
        table.push(&cells[..columns]);
    }
    table.write(out)?;
    if let more @ 1.. = cycle.len().saturating_sub(MOST_ARCS) {
        writeln!(out, "… and {}; --json lists the whole cycle.", counted(more, "more arc"))?;
    }
    let critical = critical_events(spectrum);
    let remedy = if spectrum.critical_arcs().nth(cycle.len()).is_none() {
        "Only a shorter delay or another token on this cycle lowers the cycle time.".into()
    } else {
        let events = input.listed(critical.into_iter());
        format!(
            "Other cycles are just as slow, and all must get faster. They pass through {events}."
        )
    };
    Ok(writeln!(out, "\n{}\n", printable(&remedy))?)
}

fn critical_events(spectrum: &Spectrum) -> BTreeSet<usize> {
    spectrum.critical_components().flatten().copied().collect()
}

fn structure(input: &Input, spectrum: &Spectrum) -> String {
    let size = format!("{}, {}", counted(spectrum.events(), "event"), counted(input.arcs(), "arc"));
    if spectrum.is_irreducible() {
        return format!("{size}. Each event depends on all the others (irreducible).");
    }
    let components = counted(spectrum.components().len(), "strongly connected component");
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
    match analysis.spectrum.cyclicity().found() {
        Some(cyclicity) => {
            let (pattern, cyclicity) = (pattern(cyclicity), grouped(cyclicity));
            format!("in the end, runs repeat {pattern} (cyclicity {cyclicity}); {missing}.")
        }
        None => format!("no cyclicity, and {missing}."),
    }
}

/// The events, with those of the bottleneck the last to be left out.
fn events(out: &mut dyn Write, input: &Input, analysis: &Analysis) -> Result<()> {
    let spectrum = &analysis.spectrum;
    let critical = critical_events(spectrum);
    let others = (0..spectrum.events()).filter(|event| !critical.contains(event));
    let shown: BTreeSet<_> = critical.iter().copied().chain(others).take(MOST_EVENTS).collect();
    let mut component_of = vec![0; spectrum.events()];
    for (number, events) in (1..).zip(spectrum.components()) {
        events.iter().for_each(|&event| component_of[event] = number);
    }
    let number = |value: Scalar| value.finite().map_or("-".into(), |value| value.to_string());
    let header = ["event", "component", "cycle time", "eigenvector", "bottleneck"];
    let mut table = Table::new(header, &[0, 4]);
    for &event in &shown {
        let offset = analysis.eigenvector.as_ref().map_or(Scalar::Epsilon, |vector| vector[event]);
        let (style, mark) =
            if critical.contains(&event) { (MARKED, "yes") } else { (Style::new(), "") };
        let (name, rate) = (input.short_name(event), number(spectrum.cycle_times()[event]));
        table.push_styled(
            style,
            [name, grouped(component_of[event]), rate, number(offset), mark.into()],
        );
    }
    writeln!(out)?;
    table.write(out)?;
    if let more @ 1.. = spectrum.events() - shown.len() {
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

fn regions(out: &mut dyn Write, input: &Input, regions: &[Region]) -> Result<()> {
    for (number, region) in (1..).zip(regions) {
        writeln!(out)?;
        fact(out, &format!("Region {number}"), &input.set_text(region.set()))?;
        for (event, &(source, delay)) in region.dynamics()[..input.names().len()].iter().enumerate()
        {
            let (sign, size) = if delay < Rational::ZERO { ('-', -delay) } else { ('+', delay) };
            let (name, source) = (input.short_name(event), input.term_text(Term::Event(source)));
            writeln!(out, "  {}", printable(&format!("next {name} = {source} {sign} {size}")))?;
        }
    }
    Ok(())
}
